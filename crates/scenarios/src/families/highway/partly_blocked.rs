//! A parked vehicle juts into a kerbside lane that may be wide enough to pass it in.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "partly-blocked", revision 1, TWO_LANES, "Pass a parked vehicle that juts into the lane, and may open a door or pull out";
    /// The ego's speed at the start.
    speed_mps = 8.0..=22.0 within 1.0..=50.0;
    /// It stays as it is (0), opens a door (1), or pulls out (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// How much wider than the other the ego's lane is.
    extra_width_m = 0.0..=2.0 within 0.0..=3.0, usually(0.0);
    /// The width of the lane that it leaves free.
    room_m = 2.2..=2.8 within 0.0..=5.0;
    /// The share of the grip that stopping takes when the door opens or it pulls out.
    brake_demand = 0.5..=0.9 within 0.05..=3.0;
    /// Whether the other lane is an oncoming one (1) or not (0).
    two_way = 0.0..=1.0 within 0.0..=1.0, whole;
    /// When either happens, if the ego keeps its speed.
    wait_s = 2.0..=4.0 within 0.0..=20.0;
}
twists!(Stays, OpensDoor, PullsOut);

const DOOR_WIDTH_M: f64 = 0.9;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    if values.two_way > 0.0 {
        stage.make_two_way();
    }
    stage.widen_ego_lane(values.extra_width_m);
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let near_m = stage.braking_gap_m(speed_mps, values.brake_demand);
    let gap_m = near_m + values.wait_s * speed_mps;
    let jut_m = stage.lane_width_m() + values.extra_width_m - values.room_m;
    let parked = Vehicle::new("parked", stage.wide_kind(), stage.ego_lane, 0.0).ahead(gap_m);
    let (half_width_m, door_m) = (0.5 * parked.width_m(), gap_m + 0.6 * parked.length_m());
    let parked = parked.offset(stage.kerb_offset_m(jut_m - half_width_m));
    let (near, easy_mps2) = (Trigger::GapBelow(near_m + 0.7 * speed_mps), stage.easy_mps2());
    stage.add(match twist {
        Twist::Stays | Twist::OpensDoor => parked,
        Twist::PullsOut => {
            parked.reaching(0.7 * speed_mps, near, 0.0, easy_mps2).shifting(0.0, near, 0.0, 3.0)
        }
    });
    stage.add_side_traffic(gap_m);
    if twist == Twist::OpensDoor {
        let door = Vehicle::new("door", ActorKind::Obstacle, stage.ego_lane, 0.0)
            .sized(0.2, DOOR_WIDTH_M - 0.4);
        let door = door.ahead(door_m).offset(stage.kerb_offset_m(jut_m + 0.2 + 0.5 * DOOR_WIDTH_M));
        stage.add(door.hidden_until(Trigger::GapBelow(near_m)));
    }
    stage.duration_s = 13.0 + gap_m / speed_mps;
}
