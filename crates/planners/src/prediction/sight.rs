//! Whether something that is no longer reported may still be there.

use lanebench_core::{Observation, OtherVehicle, Point, greater, lesser};

/// Sensors lose a track for up to this long with nothing in the way.
const DROPOUT_S: f64 = 0.9;
/// A remembered place is only roughly right, so bodies count as this much larger.
const MARGIN_M: f64 = 0.8;

/// Whether it was seen a moment ago, or a body that is in sight could hide it.
pub(super) fn may_be_there(
    observation: &Observation<'_>,
    lost: &OtherVehicle,
    unseen_s: f64,
) -> bool {
    unseen_s < DROPOUT_S || {
        let eye = observation.ego.pose.position;
        let place = observation.road.to_world(lost.s_m, lost.d_m).position;
        observation.others.iter().any(|other| lies_between(other, eye, place))
    }
}

fn lies_between(body: &OtherVehicle, from: Point, to: Point) -> bool {
    let forward = Point::unit(body.pose.heading_rad);
    let (start, run) =
        ((from - body.pose.position).resolved(forward), (to - from).resolved(forward));
    // The shares of the way between which the line is within the body, on one axis.
    let within = |start_m: f64, run_m: f64, size_m: f64| {
        let (half_m, run_m) = (0.5 * size_m + MARGIN_M, greater(run_m.abs(), 1e-9).copysign(run_m));
        let (one, other) = ((-half_m - start_m) / run_m, (half_m - start_m) / run_m);
        (lesser(one, other), greater(one, other))
    };
    let along = within(start.x_m, run.x_m, body.length_m);
    let across = within(start.y_m, run.y_m, body.width_m);
    greater(greater(along.0, across.0), 0.0) < lesser(lesser(along.1, across.1), 1.0)
}
