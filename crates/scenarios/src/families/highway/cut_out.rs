//! The leader leaves the lane, and uncovers what it hid.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-out", revision 2, HIGHWAY, "The leader swerves away, and may uncover a stopped vehicle";
    /// The ego's speed at the start.
    speed_mps = 22.0..=38.0 within 1.0..=50.0;
    /// It uncovers nothing (0), a stopped or slow car (1), or one that comes the wrong way (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The share of the grip that stopping takes, once the leader is a third of the way over.
    brake_demand = 0.85..=1.3 within 0.05..=3.0;
    /// The slow car's speed over the ego's.
    speed_ratio = 0.0..=0.3 within 0.0..=0.9, usually(0.0);
    /// The time gap to the leader.
    headway_s = 0.6..=1.0 within 0.1..=20.0;
    /// How long its lane change takes, if the grip allows that.
    change_s = 1.6..=2.8 within 0.5..=10.0;
    /// When it starts.
    wait_s = 0.3..=1.5 within 0.0..=20.0;
}
twists!(Nothing, Slow, WrongWay);

const WRONG_WAY_MPS: f64 = 10.0;

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let (change_s, swerve) = (stage.within_grip_s(values.change_s), Trigger::Time(values.wait_s));
    let leader_gap_m = stage.following_gap_m(values.headway_s);
    let leader = Vehicle::new("leader", stage.wide_kind(), stage.ego_lane, speed_mps)
        .ahead(leader_gap_m)
        .changing_to(stage.side_lane, swerve, change_s);
    let front_m = leader_gap_m + leader.length_m() + 1.0;
    stage.add(leader);
    stage.add_company(Some(stage.side_lane));
    stage.add_company(stage.far_lane());
    let reveal_s = values.wait_s + change_s / 3.0;
    if twist != Twist::Nothing {
        let hidden_mps =
            if twist == Twist::Slow { values.speed_ratio * speed_mps } else { -WRONG_WAY_MPS };
        let closing_mps = speed_mps - hidden_mps;
        // The leader is clear of it after two thirds of its change.
        let clear_m = front_m + closing_mps * change_s / 3.0;
        let reveal_m = stage.braking_gap_m(closing_mps, values.brake_demand).max(clear_m);
        let hidden = Vehicle::new("uncovered", ActorKind::Car, stage.ego_lane, hidden_mps.abs());
        let hidden = hidden.ahead(reveal_m + reveal_s * closing_mps);
        stage.add(if twist == Twist::WrongWay { hidden.oncoming() } else { hidden });
    }
    stage.duration_s = reveal_s + 12.0 + stage.stopping_s();
}
