//! Paths and lanes in the road frame.

use lanebench_core::Observation;
use lanebench_core::curve::Boundary;

/// The path that the ego is driving, as d and its derivatives by s.
pub(crate) fn driven_path(observation: &Observation<'_>) -> Boundary {
    let ego = &observation.ego;
    Boundary { value: ego.d_m, first: ego.path_slope, second: ego.path_bend_per_m }
}

/// A path at the ego's s, measured from a lane's centre instead of the reference line.
pub(crate) fn from_centre(observation: &Observation<'_>, lane: usize, path: Boundary) -> Boundary {
    let centre = centre_line(&observation.road.lanes[lane], observation.ego.s_m);
    Boundary { value: path.value - centre.value, first: path.first - centre.first, ..path }
}

/// A lane's centre and its slope. Its bend is left out, as that of a mapped lane is mostly noise.
pub(crate) fn centre_line(lane: &lanebench_core::Lane, s_m: f64) -> Boundary {
    let first = 0.5 * (lane.centre_m(s_m + 1.0) - lane.centre_m(s_m - 1.0));
    Boundary { value: lane.centre_m(s_m), first, second: 0.0 }
}

/// The ego's lane, and those beside it that can be entered within `ahead_m`.
pub(crate) fn lanes_in_reach(
    observation: &Observation<'_>,
    ahead_m: f64,
) -> impl Iterator<Item = usize> + Clone {
    let (road, own, s_m) = (observation.road, observation.ego.lane, observation.ego.s_m);
    let is_open = move |lane: usize| {
        [0.0, 0.5, 1.0].iter().any(|share| road.can_cross(own, lane, s_m + share * ahead_m))
    };
    [own, own + 1, own.wrapping_sub(1)].into_iter().filter(move |&l| l == own || is_open(l))
}
