//! Lateral and longitudinal model predictive control, after Huang, Pan, Sun and Gao 2022.

mod lateral;
mod lateral_model;
mod longitudinal;
mod models;
mod program;
mod tyre_observer;

use std::rc::Rc;

use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput, parameters};

use crate::pedals::Pedals;
use lateral::Lateral;
use longitudinal::Longitudinal;
use models::{Design, Models};

pub const TRACKER: TrackerDef = TrackerDef {
    name: "mpc",
    summary: "Constrained lateral and longitudinal MPC that respects friction; the default",
    params: Settings::specs,
    build: |params, vehicle, step_s| {
        let design = Design { settings: Settings::read(params), vehicle: *vehicle, step_s };
        Box::new(Mpc {
            lateral: Lateral::new(&design),
            longitudinal: Longitudinal::default(),
            pedals: Pedals::new(vehicle, step_s),
            models: Models::shared(&design),
        })
    },
};

parameters! {
    struct Settings in "mpc" {
        /// Cost of distance from the path; more tracks tighter and steers harder.
        offset_weight = 30.0, "1/m²", 1.0..=1000.0, log;
        /// Cost of the angle between travel and path, which damps the approach at low speed.
        heading_weight = 280.0, "1/rad²", 10.0..=5000.0, log;
        /// Cost of sideways speed against the path, which damps the approach at high speed.
        offset_rate_weight = 2.0, "s²/m²", 0.01..=100.0, log;
        /// Cost of the steering rate, which smooths the steering at low speed.
        steer_rate_weight = 1.0, "s²/rad²", 0.1..=300.0, log;
        /// Cost of the lateral jerk that the steering rate causes; more is smoother at high speed.
        lateral_jerk_weight = 0.0005, "s⁶/m²", 0.00005..=0.1, log;
        /// The share of each axle's grip that steering may use; more leaves less in hand.
        grip_share = 0.9, "", 0.3..=1.0;
        /// Cost of the speed error.
        speed_weight = 100.0, "s²/m²", 1.0..=1000.0, log;
        /// Cost of the difference from the plan's acceleration.
        accel_weight = 30.0, "s⁴/m²", 1.0..=1000.0, log;
        /// Cost of the rate of the acceleration demand; more is smoother and later.
        jerk_weight = 0.5, "s⁶/m²", 0.01..=30.0, log;
    }
}

/// One controller's output.
#[derive(Clone, Copy)]
enum Answer {
    Optimal(f64),
    /// The QP gave no solution.
    Fallback(f64),
}

impl Answer {
    fn value(self) -> f64 {
        let (Self::Optimal(value) | Self::Fallback(value)) = self;
        value
    }
}

struct Mpc {
    models: Rc<Models>,
    lateral: Lateral,
    longitudinal: Longitudinal,
    pedals: Pedals,
}

impl Tracker for Mpc {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        self.pedals.observe(input);
        if let Some(hold) = self.pedals.hold(input) {
            self.lateral.release();
            self.longitudinal = Longitudinal::default();
            return hold;
        }
        let steer = self.lateral.steer_rad(&self.models, input);
        let limits_mps2 = self.pedals.limits_mps2(input, self.lateral.cornering_mps2());
        let model = self.models.longitudinal(self.pedals.is_braking());
        let accel = self.longitudinal.accel_mps2(model, input, limits_mps2);
        Command::Actuate {
            steer_rad: steer.value(),
            accel_mps2: self.pedals.demand(accel.value()),
            fallback: !matches!((steer, accel), (Answer::Optimal(_), Answer::Optimal(_))),
        }
    }
}
