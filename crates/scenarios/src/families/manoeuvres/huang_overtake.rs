//! Huang's figures 9 and 10, which give speeds (50, 20, and 60 or 80 km/h) but no gaps.

use crate::generate::{Stage, Vehicle, family};

family! {
    "huang-overtake", revision 1, WIDE_TRACK, "A slow car ahead and a faster one in the next lane, around Huang's figures 9 and 10";
    /// The ego's speed at the start.
    speed_mps = 11.0..=17.0 within 1.0..=50.0;
    /// The gap to the slow car ahead.
    gap_m = 20.0..=70.0 within 1.0..=300.0;
    /// The slow car's speed over the ego's.
    leader_ratio = 0.3..=0.5 within 0.0..=1.0;
    /// From the ego's centre to that of the car in the next lane; negative behind.
    neighbour_m = -40.0..=50.0 within -300.0..=300.0;
    /// That car's speed over the ego's.
    neighbour_ratio = 1.1..=1.8 within 0.0..=2.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    let car = |id, lane, ratio: f64| Vehicle::new(id, stage.kind(), lane, ratio * stage.speed_mps);
    let leader = car("leader", stage.ego_lane, values.leader_ratio).ahead(values.gap_m);
    let neighbour =
        car("neighbour", stage.side_lane, values.neighbour_ratio).at(values.neighbour_m);
    stage.add(leader);
    stage.add(neighbour);
    stage.duration_s = 15.0;
}
