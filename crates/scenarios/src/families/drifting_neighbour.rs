//! A vehicle beside the ego drifts partly into its lane, and stays there.

use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Stage, Vehicle, family};

family! {
    "drifting-neighbour", revision 1, VARIED, "A vehicle alongside drifts over the lane line";
    /// The ego's speed at the start.
    speed_mps = 12.0..=36.0 within 1.0..=50.0;
    /// How much slower the neighbour is.
    closing_mps = 0.0..=4.0 within 0.0..=20.0;
    /// Its gap ahead of the ego as it starts to drift; negative is alongside.
    gap_m = -2.0..=6.0 within -20.0..=100.0;
    /// How far it comes into the ego's lane.
    intrusion_m = 0.6..=1.3 within 0.0..=2.0;
    /// How long the drift takes.
    drift_s = 2.5..=5.0 within 0.5..=10.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let drift_at_s = 1.0;
    let closing_mps = values.closing_mps.min(stage.speed_mps);
    let other =
        Vehicle::new("drifting", stage.kind(), stage.side_lane, stage.speed_mps - closing_mps)
            .ahead(values.gap_m + drift_at_s * closing_mps);
    let to_line_m = 0.5 * (stage.lane_width_m() - other.width_m());
    let drift = Action::ChangeLane {
        lane: stage.side_lane,
        offset_m: -stage.side() * (to_line_m + values.intrusion_m),
        duration_s: values.drift_s,
    };
    stage.add(other.on(Trigger::Time(drift_at_s), 0.0, drift));
    stage.duration_s = 9.0 + values.drift_s;
}
