//! A slower vehicle in the side lane drifts partly into the ego's, and stays there.

use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "drifting-neighbour", revision 1, VARIED, "A slower neighbour drifts over the lane line";
    /// The ego's speed at the start.
    speed_mps = 12.0..=36.0 within 1.0..=50.0;
    /// The share of the grip that slowing to its speed takes.
    brake_demand = 0.2..=0.9 within 0.05..=3.0;
    /// Its speed over the ego's.
    speed_ratio = 0.5..=0.85 within 0.1..=0.98;
    /// How far it comes into the ego's lane.
    intrusion_m = 0.4..=1.4 within 0.0..=2.0;
    /// How long the drift takes.
    drift_s = 1.5..=4.0 within 0.5..=10.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let other_mps = values.speed_ratio * stage.speed_mps;
    let closing_mps = stage.speed_mps - other_mps;
    let to_line_m = 0.5 * (stage.lane_width_m() - stage.kind().usual_size_m().1);
    let drift = Action::ChangeLane {
        lane: stage.side_lane,
        offset_m: -stage.side() * (to_line_m + values.intrusion_m),
        duration_s: values.drift_s,
    };
    let unnoticed_m = 0.4 * values.drift_s * closing_mps;
    let gap_m = unnoticed_m + stage.braking_gap_m(closing_mps, values.brake_demand);
    let other = Vehicle::new("drifting", stage.kind(), stage.side_lane, other_mps)
        .ahead(gap_m + 1.5 * closing_mps);
    stage.add(other.on(Trigger::GapBelow(gap_m), 0.0, drift));
    stage.duration_s = 8.0 + 2.0 * gap_m / closing_mps;
}
