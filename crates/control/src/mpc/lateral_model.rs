//! The lateral QP at one speed: a linear single-track model behind a steering lag.

use nalgebra::{RowSVector, SMatrix};

use super::design::Design;
use super::program::{Linear, Program, ProgramBuilder, TERMS, horizon};
use crate::chassis::{slips_rad_per_mps2, steer_per_curvature_m};

/// (duration, move) for each interval: 1.5 s in all, finest where it matters most.
const LAYOUT: [(f64, usize); INTERVALS] = [
    (0.05, 0),
    (0.05, 1),
    (0.1, 1),
    (0.1, 2),
    (0.1, 2),
    (0.1, 3),
    (0.15, 3),
    (0.15, 4),
    (0.15, 4),
    (0.15, 5),
    (0.2, 5),
    (0.2, 5),
];
const INTERVALS: usize = 12;
pub const MOVES: usize = 6;
/// For each move: steering rate, steering angle, front force, rear force.
const ROWS: usize = 4 * MOVES;
/// The cost of asking an axle for 1 m/s² more than its bound, against an offset of 1 m.
const OVERLOAD_WEIGHT: f64 = 3.0;

const STATES: usize = 8;
const OFFSET: usize = 0;
const HEADING: usize = 1;
const DRIFT: usize = 2;
const YAW: usize = 3;
const STEER: usize = 4;
const COMMAND: usize = 5;
const FRONT_LOSS: usize = 6;
const REAR_LOSS: usize = 7;

type OfState = RowSVector<f64, STATES>;

pub struct LateralModel {
    pub speed_mps: f64,
    /// The distance driven in each interval.
    pub lengths_m: [f64; INTERVALS],
    /// Its state is in the order of the indices above; it previews the path's directions.
    pub program: Program<STATES, INTERVALS, MOVES, ROWS>,
}

impl LateralModel {
    pub fn new(design: &Design, speed_mps: f64) -> Self {
        let Design { settings, vehicle, step_s } = design;
        let intervals = horizon(LAYOUT, *step_s);
        let axle_accels = axle_accels_mps2(design);
        let dynamics = dynamics(design, speed_mps, axle_accels);
        let accel_per_steer = speed_mps.powi(2) / steer_per_curvature_m(vehicle, speed_mps);
        let rate_weight =
            settings.steer_rate_weight + settings.lateral_jerk_weight * accel_per_steer.powi(2);
        let angle_weight =
            settings.heading_weight + settings.offset_rate_weight * speed_mps.powi(2);
        let overload_weight = OVERLOAD_WEIGHT * settings.offset_weight;

        let mut builder = ProgramBuilder::new();
        let mut state = SMatrix::<f64, STATES, TERMS>::identity();
        let (mut transition, mut transition_s) = (SMatrix::identity(), 0.0);
        for (index, interval) in intervals.iter().enumerate() {
            let (duration_s, block) = (interval.duration_s, interval.block);
            if duration_s != transition_s {
                (transition, transition_s) = (exact_step(&dynamics, duration_s), duration_s);
            }
            let length_m = speed_mps * duration_s;
            let rate = builder.rate(block);
            let command = state.row(COMMAND) + rate * interval.ramp_s;
            let offset_before: Linear = state.row(OFFSET).into();
            state.set_row(COMMAND, &command);
            state = transition * state;
            let offset = state.row(OFFSET) - builder.preview(index) * length_m;
            state.set_row(OFFSET, &offset);

            builder.penalise(offset, settings.offset_weight * duration_s);
            builder.penalise((offset - offset_before) / length_m, angle_weight * duration_s);
            builder.penalise(rate, rate_weight * interval.ramp_s);
            if interval.ends_block {
                builder.bound(block, rate);
                builder.bound(MOVES + block, command);
                builder.bound_softly(2 * MOVES + block, axle_accels[0] * state, overload_weight);
                builder.bound_softly(3 * MOVES + block, axle_accels[1] * state, overload_weight);
            }
        }
        let lengths_m = intervals.map(|interval| speed_mps * interval.duration_s);
        Self { speed_mps, lengths_m, program: builder.finish() }
    }
}

fn unit(state: usize) -> OfState {
    OfState::from_fn(|_, index| f64::from(index == state))
}

/// Each axle's lateral force over the mass that it carries.
fn axle_accels_mps2(Design { vehicle, .. }: &Design) -> [OfState; 2] {
    let front_slip = unit(STEER) - unit(DRIFT) - unit(YAW) * vehicle.front_axle_m;
    let rear_slip = unit(YAW) * vehicle.rear_axle_m - unit(DRIFT);
    let [front, rear] = slips_rad_per_mps2(vehicle);
    [(front_slip - unit(FRONT_LOSS)) / front, (rear_slip - unit(REAR_LOSS)) / rear]
}

/// The states' rates. The command and the tyres' losses are constant within an interval.
fn dynamics(
    Design { vehicle, .. }: &Design,
    speed_mps: f64,
    [front, rear]: [OfState; 2],
) -> SMatrix<f64, STATES, STATES> {
    let (front_m, rear_m) = (vehicle.front_axle_m, vehicle.rear_axle_m);
    let lateral_accel = (front * rear_m + rear * front_m) / vehicle.wheelbase_m();
    let moment_arm_kgm = vehicle.mass_kg * front_m * rear_m / vehicle.wheelbase_m();
    let yaw_accel = (front - rear) * moment_arm_kgm / vehicle.yaw_inertia_kgm2;
    let mut rates = SMatrix::<f64, STATES, STATES>::zeros();
    rates.set_row(OFFSET, &((unit(HEADING) + unit(DRIFT)) * speed_mps));
    rates.set_row(HEADING, &(unit(YAW) * speed_mps));
    rates.set_row(DRIFT, &(lateral_accel / speed_mps - unit(YAW) * speed_mps));
    rates.set_row(YAW, &(yaw_accel / speed_mps));
    rates.set_row(STEER, &((unit(COMMAND) - unit(STEER)) / vehicle.steer_lag_s.max(1e-3)));
    rates
}

/// The matrix exponential, which unlike Euler's rule is stable at any speed and step.
fn exact_step(
    dynamics: &SMatrix<f64, STATES, STATES>,
    duration_s: f64,
) -> SMatrix<f64, STATES, STATES> {
    // nalgebra's exponential panics on values that overflow; NaN leads to the fallback instead.
    if dynamics.iter().all(|rate| (rate * duration_s).abs() < 1e9) {
        (dynamics * duration_s).exp()
    } else {
        SMatrix::repeat(f64::NAN)
    }
}
