//! A trajectory made continuous, for trackers to follow and for tracking error to be measured on.

use crate::{Trajectory, TrajectoryPoint};

/// Points closer than this along the road say nothing reliable about the path's direction.
const MIN_KNOT_SPACING_M: f64 = 0.02;

/// The planned path at one s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PathSample {
    pub s_m: f64,
    pub d_m: f64,
    /// dd/ds.
    pub slope: f64,
    /// d²d/ds².
    pub bend_per_m: f64,
}

/// The planned motion at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SpeedSample {
    pub s_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
}

/// Reloading one reuses its memory.
#[derive(Clone, Debug, Default)]
pub struct Reference {
    points: Vec<TrajectoryPoint>,
    knots: Vec<PathSample>,
}

impl Reference {
    /// Takes on a trajectory that has passed [`Trajectory::validate`].
    pub fn load(&mut self, trajectory: &Trajectory) {
        self.points.clear();
        self.points.extend_from_slice(trajectory.points());
        self.knots.clear();
        let mut last_s_m = f64::MIN;
        for point in &self.points {
            if point.s_m - last_s_m >= MIN_KNOT_SPACING_M {
                last_s_m = point.s_m;
                self.knots.push(PathSample {
                    s_m: point.s_m,
                    d_m: point.d_m,
                    ..Default::default()
                });
            }
        }
        self.differentiate();
    }

    /// Gives each knot the slope and bend of the parabola through it and its neighbours.
    fn differentiate(&mut self) {
        let knots = self.knots.as_mut_slice();
        if knots.len() < 2 {
            return;
        }
        let chord = |from: &PathSample, to: &PathSample| {
            (to.s_m - from.s_m, (to.d_m - from.d_m) / (to.s_m - from.s_m))
        };
        let first = chord(&knots[0], &knots[1]);
        let (mut run_m, mut slope) = first;
        let last = knots.len() - 1;
        for index in 1..last {
            let (next_run_m, next_slope) = chord(&knots[index], &knots[index + 1]);
            let half_bend = (next_slope - slope) / (run_m + next_run_m);
            knots[index].slope = slope + half_bend * run_m;
            knots[index].bend_per_m = 2.0 * half_bend;
            (run_m, slope) = (next_run_m, next_slope);
        }
        knots[0].bend_per_m = knots[1].bend_per_m;
        knots[0].slope = first.1 - 0.5 * knots[0].bend_per_m * first.0;
        knots[last].bend_per_m = knots[last - 1].bend_per_m;
        knots[last].slope = slope + 0.5 * knots[last].bend_per_m * run_m;
    }

    pub fn points(&self) -> &[TrajectoryPoint] {
        &self.points
    }

    /// The path at `s_m`: cubic between knots, straight beyond the ends.
    #[inline]
    pub fn path_at(&self, s_m: f64) -> PathSample {
        self.path_from(&mut 0, s_m)
    }

    /// [`Self::path_at`] for a rising series of `s_m`; `cursor` starts at zero and saves the search.
    #[inline]
    pub fn path_from(&self, cursor: &mut usize, s_m: f64) -> PathSample {
        while self.knots.get(*cursor + 1).is_some_and(|knot| knot.s_m <= s_m) {
            *cursor += 1;
        }
        let Some(from) = self.knots.get(*cursor) else { return PathSample::default() };
        let into_m = s_m - from.s_m;
        let Some(to) = self.knots.get(*cursor + 1).filter(|_| into_m >= 0.0) else {
            let d_m = from.d_m + from.slope * into_m;
            // Just behind the first knot is where a vehicle is after rounding, so keep its bend.
            let bend_per_m = if (-1.0..0.0).contains(&into_m) { from.bend_per_m } else { 0.0 };
            return PathSample { s_m, d_m, slope: from.slope, bend_per_m };
        };
        let per_run = 1.0 / (to.s_m - from.s_m);
        let share = into_m * per_run;
        let chord = (to.d_m - from.d_m) * per_run;
        let square = 3.0 * chord - 2.0 * from.slope - to.slope;
        let cube = from.slope + to.slope - 2.0 * chord;
        PathSample {
            s_m,
            d_m: from.d_m + into_m * (from.slope + share * (square + share * cube)),
            slope: from.slope + share * (2.0 * square + 3.0 * share * cube),
            bend_per_m: from.bend_per_m + (to.bend_per_m - from.bend_per_m) * share,
        }
    }

    /// The motion `time_s` after the plan was made: speed is linear between points, level beyond.
    #[inline]
    pub fn speed_at(&self, time_s: f64) -> SpeedSample {
        self.speed_from(&mut 0, time_s)
    }

    /// [`Self::speed_at`] for a rising series of times; `cursor` starts at zero.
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
