//! The speed controller: speed and acceleration behind a first-order lag.

use fearless_simd::Simd;
use lanebench_core::TrackerInput;

use super::design::Design;
use super::output::Output;
use super::program::{Program, ProgramBuilder, horizon};
use crate::chassis::{lag_share, speed_rate_mps2};
use crate::pedals::STANDING_MPS;

/// (duration, move) for each interval: 0.6 s in all.
const LAYOUT: [(f64, usize); INTERVALS] =
    [(0.05, 0), (0.05, 1), (0.1, 1), (0.1, 2), (0.15, 2), (0.15, 2)];
const INTERVALS: usize = 6;
const MOVES: usize = 3;
/// For each move: the command's rate, and the command.
const ROWS: usize = 2 * MOVES;
/// The speed error, the acceleration and the last command.
const STATES: usize = 3;

const MAX_JERK_MPS3: f64 = 60.0;
/// A plan that brakes harder than this share of the limit is obeyed at once, with no easing in.
const URGENT_SHARE: f64 = 0.6;
/// The minimum braking with which a stop is finished.
const STOPPING_MPS2: f64 = -0.3;

pub struct LongitudinalModel {
    durations_s: [f64; INTERVALS],
    /// It previews the plan's mean acceleration in each interval.
    program: Program<STATES, INTERVALS, MOVES, ROWS>,
}

impl LongitudinalModel {
    pub fn new(Design { settings, step_s, .. }: &Design, lag_s: f64) -> Self {
        let intervals = horizon(LAYOUT, *step_s);
        let mut builder = ProgramBuilder::new();
        let [mut speed_error, mut accel, mut command] = [0, 1, 2].map(|index| builder.state(index));
        for (index, interval) in intervals.iter().enumerate() {
            let (duration_s, rate) = (interval.duration_s, builder.rate(interval.block));
            command += rate * interval.ramp_s;
            // The lag's exact solution over the interval.
            let accel_change = (command - accel) * lag_share(duration_s, lag_s);
            let accel_error =
                command - accel_change * (lag_s / duration_s) - builder.preview(index);
            accel += accel_change;
            speed_error += accel_error * duration_s;

            builder.penalise(speed_error, settings.speed_weight * duration_s);
            builder.penalise(accel_error, settings.accel_weight * duration_s);
            builder.penalise(rate, settings.jerk_weight * interval.ramp_s);
            if interval.ends_block {
                builder.bound(interval.block, rate);
                builder.bound(MOVES + interval.block, command);
            }
        }
        Self {
            durations_s: intervals.map(|interval| interval.duration_s),
            program: builder.finish(),
        }
    }

    /// The plan's present speed and its mean accelerations. Seeing a stop ahead, the controller
    /// eases off the brakes; so braking beyond `urgent_mps2` is made to run on past the stop.
    #[inline(always)]
    fn preview(&self, input: &TrackerInput<'_>, urgent_mps2: f64) -> (f64, [f64; INTERVALS]) {
        let (mut cursor, mut time_s) = (0, input.plan_age_s);
        let now = input.reference.speed_from(&mut cursor, time_s);
        let mut speed_mps = now.speed_mps;
        let mut accel_mps2 = now.accel_mps2;
        let mut accels_mps2 = [0.0; INTERVALS];
        for (slot_mps2, duration_s) in accels_mps2.iter_mut().zip(self.durations_s) {
            time_s += duration_s;
            let next_mps = input.reference.speed_from(&mut cursor, time_s).speed_mps;
            let mean_mps2 = (next_mps - speed_mps) / duration_s;
            let stands = next_mps < STANDING_MPS && mean_mps2 <= 0.0;
            let stopping_mps2 = if accel_mps2 < urgent_mps2 { accel_mps2 } else { STOPPING_MPS2 };
            accel_mps2 = if stands { mean_mps2.min(stopping_mps2) } else { mean_mps2 };
            (speed_mps, *slot_mps2) = (next_mps, accel_mps2);
        }
        (now.speed_mps, accels_mps2)
    }
}

#[derive(Default)]
pub struct Longitudinal {
    command_mps2: f64,
}

impl Longitudinal {
    #[inline(always)]
    pub fn accel_mps2<S: Simd>(
        &mut self,
        simd: S,
        model: &LongitudinalModel,
        input: &TrackerInput<'_>,
        (min_mps2, max_mps2): (f64, f64),
    ) -> Output {
        let urgent_mps2 = URGENT_SHARE * min_mps2;
        let (planned_mps, accels_mps2) = model.preview(input, urgent_mps2);
        let speed_error_mps = input.ego.speed_mps - planned_mps;
        let limit = |accel_mps2: f64| accel_mps2.max(min_mps2).min(max_mps2);
        let is_urgent = accels_mps2[0] < urgent_mps2 && speed_error_mps > -0.05;
        let mut previous_mps2 = self.command_mps2;
        if is_urgent {
            previous_mps2 = previous_mps2.min(accels_mps2[0]);
        }
        previous_mps2 = limit(previous_mps2);

        let state = [speed_error_mps, speed_rate_mps2(input.ego), previous_mps2];
        let bounds = [(-MAX_JERK_MPS3, MAX_JERK_MPS3), (min_mps2, max_mps2)];
        let output =
            match model.program.solve(simd, &state, &accels_mps2, |row| bounds[row / MOVES]) {
                Ok(rates) => Output::Optimal(previous_mps2 + rates[0] * model.durations_s[0]),
                Err(_) => Output::Fallback(limit(accels_mps2[0])),
            };
        self.command_mps2 = output.value();
        output
    }
}
