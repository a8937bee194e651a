//! One step of the steering controller.

use fearless_simd::Simd;
use lanebench_core::TrackerInput;
use lanebench_core::geometry::atan_small;

use super::design::{Design, SLOWEST_MPS};
use super::lateral_model::MOVES;
use super::models::Models;
use super::output::Output;
use super::tyre_observer::TyreObserver;
use crate::chassis::{Grip, Turning, within};
use crate::path::{PathView, angle_rad};

/// Slower than this, the wheels still turn as they would at this speed, ready to pull away.
const CREEPING_MPS: f64 = 1.5;

/// Steering is carried as the tangent of its angle throughout.
pub struct Lateral {
    tyres: TyreObserver,
    lock: f64,
    command: Option<f64>,
    cornering_mps2: f64,
}

impl Lateral {
    pub fn new(Design { vehicle, step_s, .. }: &Design) -> Self {
        Self {
            tyres: TyreObserver::new(vehicle, *step_s),
            lock: vehicle.max_steer_rad.min(1.5).tan(),
            command: None,
            cornering_mps2: 0.0,
        }
    }

    /// The lateral acceleration that braking and driving should leave grip for.
    pub fn cornering_mps2(&self) -> f64 {
        self.cornering_mps2
    }

    /// Makes the next step start from the wheels' measured angle.
    pub fn release(&mut self) {
        self.command = None;
    }

    #[inline(always)]
    pub fn steer_rad<S: Simd>(
        &mut self,
        simd: S,
        models: &Models,
        input: &TrackerInput<'_>,
    ) -> Output {
        let Design { settings, vehicle, step_s } = &models.design;
        let (ego, grip) = (input.ego, Grip::new(input.road.friction));
        let model = models.lateral(ego.speed_mps);
        let turning = Turning::measure(ego, vehicle);
        let losses_rad = self.tyres.update(ego, turning.slips_rad(vehicle), grip);
        let previous = within(self.command.unwrap_or(turning.steer), self.lock);

        // The model is built for the middle of a speed band. Adding the lateral force for the
        // difference in speed keeps the command continuous from one band to the next.
        let extra_mps2 = (model.speed_mps.powi(2) - ego.speed_mps.powi(2)) * turning.yaw_per_m;
        let compliances = self.tyres.slips_rad_per_mps2;
        let loss_rad = |axle: usize| losses_rad[axle] - compliances[axle] * extra_mps2;
        let view = PathView::new(input);
        let directions_rad = view.directions_rad(&model.lengths_m);
        let state = [
            view.limited_offset_m(),
            ego.relative_heading_rad + angle_rad(turning.drift) - turning.drift,
            turning.drift,
            turning.yaw_per_m,
            turning.steer,
            previous,
            loss_rad(0),
            loss_rad(1),
        ];
        let planned_mps2 =
            ego.speed_mps.powi(2) * near_curvature(&directions_rad, &model.lengths_m);
        self.cornering_mps2 = planned_mps2.abs().max(ego.lateral_accel_mps2.abs());

        let force_scale = (model.speed_mps / ego.speed_mps.max(CREEPING_MPS)).powi(2);
        let axle_mps2 = force_scale * settings.grip_share * grip.beside(ego.accel_mps2);
        let limits = [vehicle.max_steer_rate_radps, self.lock, axle_mps2, axle_mps2];
        let bounds = |row: usize| (-limits[row / MOVES], limits[row / MOVES]);
        let solved = model.program.solve(simd, &state, &directions_rad, bounds);
        let rate = match solved {
            Ok(rates) => rates[0],
            Err(free) if free[0].is_finite() => within(free[0], vehicle.max_steer_rate_radps),
            Err(_) => 0.0,
        };
        // Below the slowest model's speed, a step covers less road than the model's does.
        let distance_share = ego.speed_mps.max(CREEPING_MPS) / ego.speed_mps.max(SLOWEST_MPS);
        let command = within(previous + rate * step_s * distance_share, self.lock);
        self.command = Some(command);
        let steer_rad = atan_small(command);
        if solved.is_ok() { Output::Optimal(steer_rad) } else { Output::Fallback(steer_rad) }
    }
}

/// The path's mean curvature over the first third of the horizon.
#[inline(always)]
fn near_curvature(directions_rad: &[f64], lengths_m: &[f64]) -> f64 {
    const LAST: usize = 5;
    let between_m = lengths_m[..=LAST].iter().sum::<f64>() - 0.5 * (lengths_m[0] + lengths_m[LAST]);
    (directions_rad[LAST] - directions_rad[0]) / between_m
}
