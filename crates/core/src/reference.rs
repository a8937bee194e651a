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
    /// One over the distance to the next knot.
    per_run: f64,
    /// The cubic's higher coefficients, in the share of the way to the next knot.
    square: f64,
    cube: f64,
}

impl Knot {
    /// Takes its slope and bend, and the cubic that meets the next knot at that one's slope.
    #[inline]
    fn shape(&mut self, chord: Chord, bent: Bent, next_slope: f64) {
        (self.at.slope, self.at.bend_per_m) = (bent.slope, bent.bend_per_m);
        self.per_run = chord.per_run;
        self.square = 3.0 * chord.slope - 2.0 * bent.slope - next_slope;
        self.cube = bent.slope + next_slope - 2.0 * chord.slope;
    }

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
        // Most plans keep one offset, and a lone knot goes straight on.
        let is_level = self.points.iter().all(|point| point.d_m == self.points[0].d_m);
        let points = self.points.get(..1).filter(|_| is_level).unwrap_or(&self.points);
        self.knots.resize(points.len(), Knot::default());
        let (mut count, mut last_s_m) = (0, f64::MIN);
        for point in points {
            if point.s_m - last_s_m >= MIN_KNOT_SPACING_M {
                let at = &mut self.knots[count].at;
                (at.s_m, at.d_m) = (point.s_m, point.d_m);
                (count, last_s_m) = (count + 1, point.s_m);
            }
        }
        self.knots.truncate(count);
        join(&mut self.knots);
    }

    /// Whether the path keeps one offset.
    #[doc(hidden)]
    #[inline]
    pub fn is_level(&self) -> bool {
        self.knots.len() < 2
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

/// The straight line from one knot to the next.
#[derive(Clone, Copy)]
struct Chord {
    run_m: f64,
    per_run: f64,
    slope: f64,
}

#[derive(Clone, Copy)]
struct Bent {
    slope: f64,
    bend_per_m: f64,
}

/// Gives each knot the slope and bend of the parabola through it and its neighbours; at an end,
/// through the three nearest.
fn join(knots: &mut [Knot]) {
    let chord_from = |knots: &[Knot], index: usize| {
        let (from, to) = (&knots[index].at, &knots[index + 1].at);
        let (run_m, per_run) = (to.s_m - from.s_m, 1.0 / (to.s_m - from.s_m));
        Chord { run_m, per_run, slope: (to.d_m - from.d_m) * per_run }
    };
    let half_bend = |from: Chord, to: Chord| (to.slope - from.slope) / (from.run_m + to.run_m);
    let bent = |chord: Chord, half_bend: f64, side: f64| Bent {
        slope: chord.slope + side * half_bend * chord.run_m,
        bend_per_m: 2.0 * half_bend,
    };
    let Some(last) = knots.len().checked_sub(1) else { return };
    let mut here = Bent { slope: 0.0, bend_per_m: 0.0 };
    if last > 0 {
        let mut chord = chord_from(knots, 0);
        let mut half = if last > 1 { half_bend(chord, chord_from(knots, 1)) } else { 0.0 };
        here = bent(chord, half, -1.0);
        for index in 0..last {
            let mut next_chord = chord;
            if index + 1 < last {
                next_chord = chord_from(knots, index + 1);
                half = half_bend(chord, next_chord);
            }
            let next = bent(chord, half, 1.0);
            knots[index].shape(chord, here, next.slope);
            (chord, here) = (next_chord, next);
        }
    }
    let at = PathSample { slope: here.slope, bend_per_m: here.bend_per_m, ..knots[last].at };
    knots[last] = Knot { at, ..Knot::default() };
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
