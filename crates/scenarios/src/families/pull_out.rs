//! From a standstill or a crawl behind a parked vehicle, into a lane with traffic.

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "pull-out", revision 1, VARIED, "Pull out from behind a parked vehicle into passing traffic";
    /// The ego's speed at the start.
    speed_mps = 0.0..=3.0 within 0.0..=50.0, usually(0.0);
    /// The room ahead, beyond what stopping takes.
    room_m = 5.0..=25.0 within 0.5..=200.0;
    /// The speed of the passing traffic, which the ego wants too.
    traffic_mps = 7.0..=18.0 within 1.0..=40.0;
    /// The mean time gap in that traffic.
    gap_s = 2.0..=6.0 within 0.5..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let gap_m = values.room_m + stage.braking_gap_m(stage.speed_mps, 0.5);
    stage.add(Vehicle::new("parked", stage.kind(), stage.ego_lane, 0.0).ahead(gap_m));
    stage.add_column(stage.side_lane, 0, 2, Flow::steady(values.traffic_mps, values.gap_s));
    stage.desired_speed_mps = values.traffic_mps;
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 18.0;
}
