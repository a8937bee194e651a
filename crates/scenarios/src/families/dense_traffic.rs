//! A commanded lane change among drivers who change lanes themselves.

use crate::generate::{Flow, Stage, family};

family! {
    "dense-traffic", revision 1, VARIED, "Change lanes in dense traffic that reacts and changes lanes too";
    /// The ego's speed at the start.
    speed_mps = 6.0..=32.0 within 1.0..=50.0;
    /// The mean time gap in every lane.
    gap_s = 1.2..=2.6 within 0.5..=20.0;
    /// How far the drivers' desired speeds differ, as a share.
    speed_spread = 0.05..=0.3 within 0.0..=0.6;
    /// The vehicles in each lane.
    per_lane = 3.0..=5.0 within 1.0..=50.0, whole;
}

fn arrange(values: Values, stage: &mut Stage) {
    stage.desired_speed_mps = 1.1 * stage.speed_mps;
    let flow = Flow {
        speed_spread: values.speed_spread,
        changes_lanes: true,
        ..Flow::steady(stage.speed_mps, values.gap_s)
    };
    stage.fill_lanes(values.per_lane as usize * stage.lanes().len(), flow);
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 20.0;
}
