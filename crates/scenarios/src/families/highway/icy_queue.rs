//! A stretch of ice, such as a bridge, on which traffic stands in one lane or both.

use lanebench_core::{ActorKind, Change};

use crate::generate::{Stage, Vehicle, family};

family! {
    "icy-queue", revision 1, TWO_LANES, "Brake before a stretch of ice, if traffic on it turns out to be in the way";
    /// The ego's speed at the start.
    speed_mps = 18.0..=28.0 within 1.0..=50.0;
    /// Traffic stands in the ego's lane (0), the side lane (1), or both (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The ice's friction over the road's.
    ice_ratio = 0.12..=0.3 within 0.05..=1.0;
    /// The share of the way from first sight of the traffic that is ice.
    ice_share = 0.3..=0.6 within 0.0..=1.0;
    /// When the traffic comes within the sensors' range.
    wait_s = 0.5..=2.0 within 0.1..=20.0;
}
twists!(Own, Side, Both);

const LEAST_FRICTION: f64 = 0.08;
/// How far the ice goes on beyond the traffic.
const BEYOND_M: f64 = 40.0;

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let ice = (values.ice_ratio * stage.friction()).max(LEAST_FRICTION).min(stage.friction());
    let sight_m = stage.sensor_range_m();
    let gap_m = sight_m + 3.0 + values.wait_s * speed_mps;
    stage.road.frictions = vec![
        Change { start_m: (gap_m - values.ice_share * sight_m).floor(), value: ice },
        Change { start_m: (gap_m + BEYOND_M).ceil(), value: stage.friction() },
    ];
    stage.road.straight_m = gap_m + BEYOND_M;
    for (stands_in, lane, kind) in
        [(Twist::Own, stage.ego_lane, stage.kind()), (Twist::Side, stage.side_lane, ActorKind::Car)]
    {
        if twist == stands_in || twist == Twist::Both {
            stage.add(Vehicle::new(format!("standing-{lane}"), kind, lane, 0.0).ahead(gap_m));
        }
    }
    stage.duration_s = 10.0 + 1.3 * gap_m / speed_mps;
}
