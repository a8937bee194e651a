//! The two halves of a trajectory, a longitudinal motion and a lateral one, and how they are joined.

use lanebench_core::curve::{Boundary, Polynomial};

use crate::cost::{Motions, Waypoint};
use crate::outlook::{Line, Outlook};
use crate::vector::*;

/// Over distance, a second of a lateral motion stands for at least this much road.
pub(super) const SLOWEST_PACE_MPS: f32 = 4.0;
/// Below this speed, rates say too little about the direction of travel.
const CRAWL_MPS: f32 = 0.5;

/// How a longitudinal motion ends, which is what is kept of it from cycle to cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Longitudinal {
    /// A quartic to a steady speed, wherever that is reached.
    Speed { speed_mps: f32, in_s: f32 },
    /// A quintic to a place and a speed.
    Place { ahead_m: f32, speed_mps: f32, in_s: f32 },
    /// Emergency braking at a steady rate, to a stop.
    Braking { brake_mps2: f32 },
}

/// A quintic to a line, which may begin after a wait.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lateral {
    pub line: Line,
    pub wait_s: f32,
    pub duration_s: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Candidate {
    pub longitudinal: Longitudinal,
    pub lateral: Lateral,
    /// Whether the lateral motion is a function of the distance driven and not of time, so that a
    /// slow vehicle is not asked to move sideways.
    pub is_over_distance: bool,
}

impl Longitudinal {
    /// The distance over time, and for how long that holds. After that the speed is steady.
    pub fn polynomial(self, speed_mps: f32, accel_mps2: f32) -> (Polynomial, f32) {
        let start = Boundary { value: 0.0, first: speed_mps.into(), second: accel_mps2.into() };
        match self {
            Self::Speed { speed_mps, in_s } => {
                (Polynomial::quartic(start, speed_mps.into(), 0.0, in_s.into()), in_s)
            }
            Self::Place { ahead_m, speed_mps, in_s } => {
                let end = Boundary { value: ahead_m.into(), first: speed_mps.into(), second: 0.0 };
                (Polynomial::quintic(start, end, in_s.into()), in_s)
            }
            Self::Braking { brake_mps2 } => {
                let half_mps2 = f64::from(-0.5 * brake_mps2);
                (Polynomial([0.0, start.first, half_mps2, 0.0, 0.0, 0.0]), speed_mps / brake_mps2)
            }
        }
    }

    pub fn end_speed_mps(self) -> f32 {
        match self {
            Self::Speed { speed_mps, .. } | Self::Place { speed_mps, .. } => speed_mps,
            Self::Braking { .. } => 0.0,
        }
    }
}

/// Sixteen polynomials, each up to its span and a straight line from there.
#[derive(Default)]
struct Pieces {
    coefficients: [Row; 6],
    spans: Row,
}

impl Pieces {
    fn set(&mut self, slot: usize, (polynomial, span): (Polynomial, f32)) {
        for (row, coefficient) in self.coefficients.iter_mut().zip(polynomial.0) {
            row.0[slot] = coefficient as f32;
        }
        self.spans.0[slot] = span;
    }

    /// The value and its first two derivatives.
    #[inline(always)]
    fn at<S: Simd>(&self, at: Vector<S>) -> [Vector<S>; 3] {
        let (simd, [c0, c1, c2, c3, c4, c5]) = (at.simd, &self.coefficients);
        let (c2, c3, c4, c5) = (c2.load(simd), c3.load(simd), c4.load(simd), c5.load(simd));
        let (c1, x) = (c1.load(simd), at.min(self.spans.load(simd)));
        let value = c0.load(simd) + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5))));
        let first = c1 + x * (c2 * 2.0 + x * (c3 * 3.0 + x * (c4 * 4.0 + x * c5 * 5.0)));
        let second = c2 * 2.0 + x * (c3 * 6.0 + x * (c4 * 12.0 + x * c5 * 20.0));
        [value + first * (at - x), first, second]
    }
}

/// Works out the motions of up to sixteen candidates from `start`, where the body has `heading`.
pub(super) fn join(
    outlook: &Outlook,
    (start, heading): (Waypoint, f32),
    candidates: &[Candidate],
    motions: &mut Motions,
) {
    let (mut along, mut across, speed_mps) =
        (Pieces::default(), Pieces::default(), outlook.speed_mps);
    for slot in 0..WIDTH {
        let Candidate { longitudinal, lateral, is_over_distance } =
            candidates[slot.min(candidates.len() - 1)];
        along.set(slot, longitudinal.polynomial(speed_mps, start.accel_mps2));
        let road = outlook.road.here(lateral.line.lane);
        let road_per_m = road.curvature_per_m / (1.0 - road.curvature_per_m * start.d_m).max(0.25);
        let (course, bend_per_m) = (start.course - road.slope, start.curvature_per_m - road_per_m);
        let bend_per_m = bend_per_m * (1.0 - 0.5 * course * course);
        let (first, second, span) = if is_over_distance {
            (course, bend_per_m, lateral.duration_s * speed_mps.max(SLOWEST_PACE_MPS))
        } else {
            (
                course * speed_mps,
                bend_per_m * speed_mps * speed_mps + course * start.accel_mps2,
                lateral.duration_s,
            )
        };
        let mut from = Boundary::at_rest((start.d_m - road.centre_m).into());
        if lateral.wait_s == 0.0 {
            (from.first, from.second) = (first.into(), second.into());
        }
        across.set(
            slot,
            (
                Polynomial::quintic(
                    from,
                    Boundary::at_rest(lateral.line.offset_m.into()),
                    span.into(),
                ),
                span,
            ),
        );
    }
    dispatch!(outlook.level, simd => sample(simd, outlook, (start, heading), candidates, [&along, &across], motions));
}

#[inline(always)]
fn sample<S: Simd>(
    simd: S,
    outlook: &Outlook,
    (start, heading): (Waypoint, f32),
    candidates: &[Candidate],
    [along, across]: [&Pieces; 2],
    motions: &mut Motions,
) {
    let (zero, body) = (splat(simd, 0.0), &outlook.body);
    let lane = Row::of(candidates, |it| it.lateral.line.lane as f32).load(simd);
    let start_m =
        Row::of(candidates, |it| outlook.lanes.all[it.lateral.line.lane].centre_m).load(simd);
    let wait_s = Row::of(candidates, |it| it.lateral.wait_s).load(simd);
    let over_distance =
        Row::of(candidates, |it| it.is_over_distance.into()).load(simd).simd_gt(0.0);
    let waited_m = along.at(wait_s)[0];
    let mut road = outlook.road.gather(lane, zero);
    let (mut s_m, mut driven_m, mut d_m) = (zero, zero, splat(simd, start.d_m));
    let (mut speed_mps, mut accel_mps2) =
        (splat(simd, outlook.speed_mps), splat(simd, start.accel_mps2));
    let (mut course, mut heading) = (splat(simd, start.course), splat(simd, heading));
    let mut curvature_per_m = splat(simd, start.curvature_per_m);
    let mut has_stopped = zero.simd_gt(0.0);
    for index in 0..=outlook.steps.len() {
        if let Some(step) = outlook.steps[..index].last() {
            let [distance_m, rate_mps, rate_mps2] = along.at(splat(simd, step.end_s));
            // A motion that would reverse stops instead.
            has_stopped |= rate_mps.simd_lt(-0.05);
            let (moved_m, rate_mps) = (
                (distance_m - driven_m).positive().when(!has_stopped),
                rate_mps.positive().when(!has_stopped),
            );
            // Braking that ends within the step is asked for in full.
            let mean_mps2 = (rate_mps - speed_mps) * step.per_duration;
            accel_mps2 = (rate_mps.simd_lt(1e-3) & speed_mps.simd_gt(1e-3))
                .select(mean_mps2.min(rate_mps2), mean_mps2);
            (driven_m, speed_mps) = (driven_m + moved_m, rate_mps);

            let [offset_m, first, second] = across
                .at(over_distance.select(driven_m - waited_m, step.end_s - wait_s).positive());
            let per_speed = 1.0 / speed_mps.max(CRAWL_MPS);
            let own = over_distance.select(first, first * per_speed).within(splat(simd, 0.95));
            let bend_per_m =
                over_distance.select(second, (second - own * rate_mps2) * per_speed.squared());
            let stretch = (1.0 - road.curvature_per_m * d_m).max(0.25);
            s_m += moved_m * (1.0 - (own.squared() + course.squared()) * 0.25) / stretch;
            if !outlook.road.is_uniform() {
                road = outlook.road.gather(lane, s_m);
            }
            d_m = road.centre_m + offset_m;
            let road_per_m = road.curvature_per_m / (1.0 - road.curvature_per_m * d_m).max(0.25);
            curvature_per_m = bend_per_m * (own.squared() * 0.7 + 1.0) + road_per_m;
            // The body trails the path, as the rear axle is drawn along behind the centre.
            let lever_m = (body.rear_axle_m - speed_mps.squared() * body.slip_s2_per_m).max(0.01);
            let (before, share) = (course, moved_m / (moved_m + lever_m));
            course = own + road.slope;
            heading +=
                (before + (course - before) * (share * 0.5 + 0.5) - lever_m * road_per_m - heading)
                    * share;
        }
        let ego = &mut motions.moments[index];
        (ego.s_m, ego.d_m, ego.lane_d_m) =
            (s_m.row(), d_m.row(), (d_m - road.centre_m + start_m).row());
        (ego.speed_mps, ego.accel_mps2) = (speed_mps.row(), accel_mps2.row());
        (ego.course, ego.heading, ego.curvature_per_m) =
            (course.row(), heading.row(), curvature_per_m.row());
        ego.set_road(&road);
    }
}
