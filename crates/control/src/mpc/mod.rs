//! Lateral and longitudinal model predictive control, after Huang, Pan, Sun and Gao 2022.

mod design;
mod lateral;
mod lateral_model;
mod longitudinal;
mod models;
mod output;
mod program;
mod tyre_observer;

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput, VehicleParams};

use crate::pedals::Pedals;
use design::{Design, Settings};
use lateral::Lateral;
use longitudinal::Longitudinal;
use models::Models;
use output::Output;

pub fn tracker() -> TrackerDef {
    let summary = "Constrained lateral and longitudinal MPC that respects friction; the default";
    let params = Settings::specs();
    TrackerDef::new("mpc", summary, params, |params, vehicle, step_s| {
        Mpc::new(&Design { settings: Settings::read(params), vehicle: *vehicle, step_s })
    })
}

/// Unlike a boxed tracker, it can move between threads, as an environment's episodes do.
pub struct Mpc {
    models: Arc<Models>,
    lateral: Lateral,
    longitudinal: Longitudinal,
    pedals: Pedals,
}

impl Mpc {
    pub fn with_defaults(vehicle: &VehicleParams, step_s: f64) -> Self {
        Self::new(&Design { settings: Settings::default(), vehicle: *vehicle, step_s })
    }

    fn new(design: &Design) -> Self {
        Self {
            lateral: Lateral::new(design),
            longitudinal: Longitudinal::default(),
            pedals: Pedals::new(&design.vehicle, design.step_s),
            models: Models::shared(design),
        }
    }
}

impl Tracker for Mpc {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        dispatch!(Level::new(), simd => self.step(simd, input))
    }
}

impl Mpc {
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, input: &TrackerInput<'_>) -> Command {
        self.pedals.observe(input);
        if let Some(hold) = self.pedals.hold(input) {
            self.lateral.release();
            self.longitudinal = Longitudinal::default();
            return hold;
        }
        let steer = self.lateral.steer_rad(simd, &self.models, input);
        let limits_mps2 = self.pedals.limits_mps2(input, self.lateral.cornering_mps2());
        let model = self.models.longitudinal(self.pedals.is_braking());
        let accel = self.longitudinal.accel_mps2(simd, model, input, limits_mps2);
        Command::Actuate {
            steer_rad: steer.value(),
            accel_mps2: self.pedals.demand(accel.value()),
            fallback: !matches!((steer, accel), (Output::Optimal(_), Output::Optimal(_))),
        }
    }
}
