//! The PD cruise control of Bae, Kim, Moon and Kim, which both classical trackers use.

use lanebench_core::{Command, ParamSpec, Params, TrackerInput, VehicleParams};

use crate::chassis::speed_rate_mps2;
use crate::pedals::{Pedals, STANDING_MPS};

/// Proportional control alone would creep towards a stop for ever.
const STOPPING_MPS2: f64 = -0.5;

pub struct Cruise {
    speed_gain: f64,
    accel_gain: f64,
    pedals: Pedals,
}

impl Cruise {
    /// Its parameters under a tracker's `prefix`, with the paper's gains as defaults.
    pub fn specs(prefix: &str) -> Vec<ParamSpec> {
        let named = |spec: ParamSpec| {
            let mut spec = spec.on_request();
            spec.name.insert_str(0, prefix);
            spec
        };
        let speed = ParamSpec::new(
            "speed_gain",
            "1/s",
            1.0,
            0.1..=5.0,
            "Acceleration for each m/s of speed error.",
        );
        let accel = ParamSpec::new(
            "accel_gain",
            "",
            0.1,
            0.0..=1.0,
            "Acceleration for the speed error's rate.",
        );
        vec![named(speed.log()), named(accel)]
    }

    pub fn new(prefix: &str, params: &Params, vehicle: &VehicleParams, step_s: f64) -> Self {
        Self {
            speed_gain: params.get_prefixed(prefix, "speed_gain", &mut 0),
            accel_gain: params.get_prefixed(prefix, "accel_gain", &mut 0),
            pedals: Pedals::new(vehicle, step_s),
        }
    }

    /// The plan's acceleration is fed forward, as a plan made from the measured speed has no
    /// speed error to act on.
    pub fn command(&mut self, input: &TrackerInput<'_>, steer_rad: f64) -> Command {
        self.pedals.observe(input);
        if let Some(hold) = self.pedals.hold(input) {
            return hold;
        }
        let (ego, plan) = (input.ego, input.reference.speed_at(input.plan_age_s));
        let mut accel_mps2 = plan.accel_mps2
            + self.speed_gain * (plan.speed_mps - ego.speed_mps)
            + self.accel_gain * (plan.accel_mps2 - speed_rate_mps2(ego));
        if plan.speed_mps < STANDING_MPS && plan.accel_mps2 <= 0.0 {
            accel_mps2 = accel_mps2.min(ego.accel_mps2).min(STOPPING_MPS2);
        }
        let (least_mps2, greatest_mps2) = self.pedals.limits_mps2(input, ego.lateral_accel_mps2);
        let accel_mps2 = self.pedals.demand(accel_mps2.max(least_mps2).min(greatest_mps2));
        Command::Actuate { steer_rad, accel_mps2, fallback: false }
    }
}
