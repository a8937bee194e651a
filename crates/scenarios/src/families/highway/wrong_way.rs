//! A driver comes the wrong way, from beyond the sensors' range.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "wrong-way", revision 1, HIGHWAY, "A driver comes the wrong way, in either lane";
    /// The ego's speed at the start.
    speed_mps = 18.0..=34.0 within 1.0..=50.0;
    /// It comes in the ego's lane (0) or the side lane (1), stops in the ego's (2), or veers into it (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// Its speed.
    oncoming_mps = 10.0..=25.0 within 1.0..=40.0;
    /// The share of the grip that dodging takes, if it veers.
    steer_demand = 0.3..=0.95 within 0.05..=2.0;
    /// When it comes within the sensors' range.
    wait_s = 0.5..=3.0 within 0.1..=20.0;
}
twists!(ComesAhead, ComesBeside, StopsAhead, Veers);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, closing_mps) = (Twist::of(values.twist), stage.speed_mps + values.oncoming_mps);
    let is_ahead = matches!(twist, Twist::ComesAhead | Twist::StopsAhead);
    let lane = if is_ahead { stage.ego_lane } else { stage.side_lane };
    stage.least_sensor_range_m =
        stage.steering_gap_m(closing_mps, stage.lane_width_m(), 0.25).ceil().clamp(200.0, 2000.0);
    let sight_m = stage.sensor_range_m();
    let other = Vehicle::new("wrong-way", stage.kind(), lane, values.oncoming_mps)
        .oncoming()
        .ahead(sight_m + values.wait_s * closing_mps);
    let change_s = stage.within_grip_s(2.5);
    let dodge_m = stage.steering_gap_m(closing_mps, 2.2, values.steer_demand);
    let veer = Trigger::GapBelow(0.3 * change_s * closing_mps + dodge_m);
    stage.add(match twist {
        Twist::ComesAhead | Twist::ComesBeside => other,
        Twist::StopsAhead => {
            other.stopping(Trigger::GapBelow(0.8 * sight_m), 0.0, 0.6 * stage.grip_mps2())
        }
        Twist::Veers => other.changing_to(stage.ego_lane, veer, change_s),
    });
    stage.add_company(stage.far_lane());
    stage.duration_s = values.wait_s + 4.0 + sight_m / stage.speed_mps;
}
