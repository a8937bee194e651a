//! A trajectory made continuous, for trackers to follow and for tracking error to be measured on.

use crate::{Trajectory, TrajectoryPoint};

/// Points closer than this along the road say nothing reliable about the path's direction.
const MIN_KNOT_SPACING_M: f64 = 0.02;

/// The planned path at one s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PathSample {
    /// Along the road.
    pub s_m: f64,
    /// To the left of the road's reference line.
    pub d_m: f64,
    /// dd/ds.
    pub slope: f64,
    /// d²d/ds².
    pub bend_per_m: f64,
}

/// The planned motion at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SpeedSample {
    /// Along the road.
    pub s_m: f64,
    /// Along the path.
    pub speed_mps: f64,
    /// The rate of `speed_mps`.
    pub accel_mps2: f64,
}

/// A point of the path, with the cubic that leads on from it. After the last, that is a line.
#[derive(Clone, Copy, Debug, Default)]
struct Knot {
    at: PathSample,
    /// One over the distance to the next knot, and the slope of the straight line to it.
    per_run: f64,
    chord: f64,
    /// The cubic's higher coefficients, in the share of the way to the next knot.
    square: f64,
    cube: f64,
}

impl Knot {
    #[inline]
    fn d_m(&self, s_m: f64) -> f64 {
        let into_m = s_m - self.at.s_m;
        let share = into_m.max(0.0) * self.per_run;
        self.at.d_m + into_m * (self.at.slope + share * (self.square + share * self.cube))
    }
}

/// A plan made continuous: a path over s, and a speed over time.
#[derive(Clone, Debug, Default)]
pub struct Reference {
    points: Vec<TrajectoryPoint>,
    knots: Vec<Knot>,
}

impl Reference {
    /// Loads a trajectory that has passed [`Trajectory::validate`], in the memory of the last.
    #[doc(hidden)]
    pub fn load(&mut self, trajectory: &Trajectory) {
        self.points.clear();
        self.points.extend_from_slice(trajectory.points());
        self.knots.clear();
        let mut last_s_m = f64::MIN;
        for point in &self.points {
            if point.s_m - last_s_m >= MIN_KNOT_SPACING_M {
                last_s_m = point.s_m;
                let at = PathSample { s_m: point.s_m, d_m: point.d_m, ..Default::default() };
                self.knots.push(Knot { at, ..Default::default() });
            }
        }
        self.join_knots();
    }

    /// Gives each knot the slope and bend of the parabola through it and its neighbours, and then
    /// the cubic that meets the next knot at its slope.
    fn join_knots(&mut self) {
        let knots = self.knots.as_mut_slice();
        if knots.len() < 2 {
            return;
        }
        let last = knots.len() - 1;
        for index in 0..last {
            let (from, to) = (knots[index].at, knots[index + 1].at);
            knots[index].per_run = 1.0 / (to.s_m - from.s_m);
            knots[index].chord = (to.d_m - from.d_m) * knots[index].per_run;
        }
        for index in 1..last {
            let (before, after_m) = (knots[index - 1], knots[index + 1].at.s_m);
            let knot = &mut knots[index];
            let half_bend = (knot.chord - before.chord) / (after_m - before.at.s_m);
            knot.at.slope = before.chord + half_bend * (knot.at.s_m - before.at.s_m);
            knot.at.bend_per_m = 2.0 * half_bend;
        }
        for (end, inner) in [(0, 1), (last, last - 1)] {
            let (chord, inner) = (knots[end.min(inner)].chord, knots[inner].at);
            let end = &mut knots[end].at;
            end.bend_per_m = inner.bend_per_m;
            end.slope = chord + 0.5 * inner.bend_per_m * (end.s_m - inner.s_m);
        }
        for index in 0..last {
            let (next_slope, knot) = (knots[index + 1].at.slope, &mut knots[index]);
            knot.square = 3.0 * knot.chord - 2.0 * knot.at.slope - next_slope;
            knot.cube = knot.at.slope + next_slope - 2.0 * knot.chord;
        }
    }

    /// The planner's own points.
    pub fn points(&self) -> &[TrajectoryPoint] {
        &self.points
    }

    /// The path at `s_m`: cubic between knots, straight beyond the ends.
    #[inline]
    pub fn path_at(&self, s_m: f64) -> PathSample {
        let [knot, later @ ..] = knots_from(&self.knots, s_m) else { return PathSample::default() };
        let (from, d_m) = (knot.at, knot.d_m(s_m));
        let into_m = s_m - from.s_m;
        let Some(to) = later.first().filter(|_| into_m >= 0.0) else {
            // Rounding can put the vehicle just behind the first knot, so keep its curvature there.
            let bend_per_m = if (-1.0..0.0).contains(&into_m) { from.bend_per_m } else { 0.0 };
            return PathSample { s_m, d_m, slope: from.slope, bend_per_m };
        };
        let share = into_m * knot.per_run;
        PathSample {
            s_m,
            d_m,
            slope: from.slope + share * (2.0 * knot.square + 3.0 * share * knot.cube),
            bend_per_m: from.bend_per_m + (to.at.bend_per_m - from.bend_per_m) * share,
        }
    }

    /// The path's d as a function for a rising series of s. Each search starts where the last ended.
    #[doc(hidden)]
    #[inline]
    pub fn rising_offsets_m(&self) -> impl FnMut(f64) -> f64 {
        let mut knots = self.knots.as_slice();
        move |s_m| {
            knots = knots_from(knots, s_m);
            knots.first().map_or(0.0, |knot| knot.d_m(s_m))
        }
    }

    /// The motion `time_s` after the plan was made: speed is linear between points, level beyond.
    #[inline]
    pub fn speed_at(&self, time_s: f64) -> SpeedSample {
        self.speed_from(&mut 0, time_s)
    }

    /// [`Self::speed_at`] for a rising series of times; `cursor` starts at zero.
    #[doc(hidden)]
    #[inline]
    pub fn speed_from(&self, cursor: &mut usize, time_s: f64) -> SpeedSample {
        while self.points.get(*cursor + 1).is_some_and(|point| point.time_s <= time_s) {
            *cursor += 1;
        }
        let Some(from) = self.points.get(*cursor) else { return SpeedSample::default() };
        let into_s = time_s - from.time_s;
        let Some(to) = self.points.get(*cursor + 1).filter(|_| into_s >= 0.0) else {
            let speed_mps = from.speed_mps.max(0.0);
            return SpeedSample { s_m: from.s_m + speed_mps * into_s, speed_mps, accel_mps2: 0.0 };
        };
        let per_span = 1.0 / (to.time_s - from.time_s);
        let accel_mps2 = (to.speed_mps - from.speed_mps) * per_span;
        SpeedSample {
            s_m: from.s_m + (to.s_m - from.s_m) * into_s * per_span,
            speed_mps: (from.speed_mps + accel_mps2 * into_s).max(0.0),
            accel_mps2,
        }
    }
}

/// The knots from the last that is not beyond `s_m`; all of them if none is.
#[inline]
fn knots_from(mut knots: &[Knot], s_m: f64) -> &[Knot] {
    while let [_, next, ..] = knots
        && next.at.s_m <= s_m
    {
        knots = &knots[1..];
    }
    knots
}
