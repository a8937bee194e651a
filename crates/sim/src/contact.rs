//! Contact in continuous time, so that nothing passes through anything between steps.

use lanebench_core::Footprint;
use lanebench_core::geometry::Outline;

/// The minimum relative motion in one step of the search, which is its precision.
const PRECISION_M: f64 = 0.002;

/// The footprint `share` of the way from one to another.
#[inline]
pub(crate) fn between(from: &Footprint, to: &Footprint, share: f64) -> Footprint {
    let forward = from.forward + (to.forward - from.forward) * share;
    let length = forward.length();
    Footprint {
        centre: from.centre + (to.centre - from.centre) * share,
        forward: if length > 1e-6 { forward * (1.0 / length) } else { to.forward },
        ..if share < 0.5 { *from } else { *to }
    }
}

/// The distance from the ego to a shape that is `outline` if given, or else all of `other`.
#[inline]
pub(crate) fn distance_m(ego: &Footprint, other: &Footprint, outline: Option<&Outline>) -> f64 {
    match outline {
        Some(outline) => outline.distance_m(&Footprint {
            centre: other.to_body(ego.centre),
            forward: ego.forward.resolved(other.forward),
            ..*ego
        }),
        None => ego.distance_m(other),
    }
}

/// The share of a step at which the ego first touches another shape, if it does. `ego` holds its
/// footprints at even times through the step, both ends included; the other moves evenly.
///
/// This is conservative advancement: time moves on by as much as the present gap makes safe.
pub fn first_contact(
    ego: &[Footprint],
    (from, to): (&Footprint, &Footprint),
    outline: Option<&Outline>,
) -> Option<f64> {
    let pieces = (ego.len() - 1) as f64;
    let other_moved = to.centre - from.centre;
    let taxicab = |v: lanebench_core::Point| v.x_m.abs() + v.y_m.abs();
    let swing_m = |from: &Footprint, to: &Footprint| {
        taxicab(to.forward - from.forward) * (to.half_length_m + to.half_width_m)
    };
    let piece_closing_m = |pair: &[Footprint]| {
        taxicab((pair[1].centre - pair[0].centre) * pieces - other_moved)
            + swing_m(&pair[0], &pair[1]) * pieces
    };
    let closing_m = ego.windows(2).map(piece_closing_m).fold(0.0, f64::max) + swing_m(from, to);
    let gap_m = |ego: &Footprint, other: &Footprint| match ego.separation_m(other) {
        separation_m if separation_m > 0.0 || outline.is_none() => separation_m,
        _ => distance_m(ego, other, outline),
    };

    let (mut share, mut present_gap_m) = (0.0_f64, gap_m(&ego[0], from));
    while present_gap_m > 0.0 {
        if share >= 1.0 || present_gap_m > closing_m * (1.0 - share) {
            return None;
        }
        // The floor bounds the work when a vehicle jumps, as in a faulty recording.
        share = (share + (present_gap_m.max(PRECISION_M) / closing_m).max(1e-4)).min(1.0);
        present_gap_m = gap_m(&along(ego, share), &between(from, to, share));
    }
    (present_gap_m <= 0.0).then_some(share)
}

/// The footprint at `share` of the way through a series of them.
pub(crate) fn along(series: &[Footprint], share: f64) -> Footprint {
    let place = share * (series.len() - 1) as f64;
    let index = (place as usize).min(series.len() - 2);
    between(&series[index], &series[index + 1], place - index as f64)
}
