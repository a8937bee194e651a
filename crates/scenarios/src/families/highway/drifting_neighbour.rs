//! A vehicle beside the ego drifts towards it, by a little or all the way.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "drifting-neighbour", revision 2, HIGHWAY, "A vehicle alongside drifts, up to the line or all the way over";
    /// The ego's speed at the start.
    speed_mps = 14.0..=36.0 within 1.0..=50.0;
    /// It stops at the line (0), comes over and returns (1), or slows as it stays over it (2) or changes lanes (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// How much slower the neighbour is.
    closing_mps = 0.0..=2.0 within 0.0..=20.0;
    /// Its gap ahead of the ego as it starts to drift; negative is alongside.
    gap_m = -3.0..=3.0 within -20.0..=100.0;
    /// How far it comes into the ego's lane.
    intrusion_m = 0.9..=1.5 within 0.0..=2.0;
    /// How long the drift takes, on a dry road.
    drift_s = 2.3..=3.8 within 0.5..=10.0;
}
twists!(StopsAtLine, Returns, Stays, ChangesLanes);

fn arrange(values: Values, stage: &mut Stage) {
    let (drift_at_s, closing_mps) = (1.0, values.closing_mps.min(stage.speed_mps));
    let other =
        Vehicle::new("drifting", stage.kind(), stage.side_lane, stage.speed_mps - closing_mps)
            .ahead(values.gap_m + drift_at_s * closing_mps);
    // Dropping back takes longer on a slippery road, and the ego has to have the time.
    let drift_s = values.drift_s * (0.9 / stage.friction()).sqrt();
    let (drift, to_line_m) =
        (Trigger::Time(drift_at_s), 0.5 * (stage.lane_width_m() - other.width_m()));
    let over_m = -stage.side() * (to_line_m + values.intrusion_m);
    let slowing = |other: Vehicle| {
        other.reaching(0.8 * stage.speed_mps, drift, 1.5 * drift_s, 0.5 * stage.easy_mps2())
    };
    stage.add(match Twist::of(values.twist) {
        Twist::StopsAtLine => other.shifting(-stage.side() * to_line_m, drift, 0.0, 0.7 * drift_s),
        Twist::Returns => {
            other.shifting(over_m, drift, 0.0, drift_s).shifting(0.0, drift, drift_s + 0.5, 2.5)
        }
        Twist::Stays => slowing(other).shifting(over_m, drift, 0.0, drift_s),
        Twist::ChangesLanes => slowing(other).changing_to(stage.ego_lane, drift, 1.3 * drift_s),
    });
    stage.add_company(stage.far_lane());
    stage.add_follower(stage.ego_lane, 1.0);
    stage.duration_s = 11.0 + drift_s;
}
