//! The controller of Bae, Kim, Moon and Kim: feedback on the lateral and heading errors and their
//! rates, curvature feed-forward, and PD cruise control.

use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput, VehicleParams, parameters};

use crate::chassis::{
    Grip, TrailingYaw, drift_per_curvature_m, steer_per_curvature_m, steer_within_grip, within,
};
use crate::cruise::Cruise;
use crate::path::PathView;

pub fn tracker() -> TrackerDef {
    let summary = "State feedback with curvature feed-forward, and PD cruise control (Bae et al.)";
    let params = [Settings::specs(), Cruise::specs(Settings::PREFIX)].concat();
    TrackerDef::new("state-feedback", summary, params, |params, vehicle, step_s| {
        let settings = Settings::read(params);
        let cruise = Cruise::new(Settings::PREFIX, params, vehicle, step_s);
        StateFeedback { settings, vehicle: *vehicle, step_s, cruise, yaw: TrailingYaw::default() }
    })
}

parameters! {
    struct Settings in "state-feedback" {
        /// Steering for each metre of lateral error.
        offset_gain = 0.3, "rad/m", 0.01..=1.0, log;
        /// Steering for the lateral error's rate.
        offset_rate_gain = 0.03, "rad·s/m", 0.0..=0.2;
        /// Steering for the heading error.
        heading_gain = 2.0, "", 0.2..=5.0, log;
        /// Steering for the heading error's rate.
        heading_rate_gain = 0.01, "s", 0.0..=0.5;
        /// The gains are scaled by this over the speed, so that the loop cannot outrun the steering.
        schedule_speed_mps = 7.0, "m/s", 2.0..=30.0, log;
        /// 1 gives the paper's law: fixed gains and kinematic feed-forward, unstable at high speed.
        fixed_gains = 0.0, "", 0.0..=1.0, integer;
    }
}

/// At low speed the full gains outrun the steering's rate limit, and swing from side to side.
const LARGEST_SCALE: f64 = 0.6;

struct StateFeedback {
    settings: Settings,
    vehicle: VehicleParams,
    step_s: f64,
    cruise: Cruise,
    yaw: TrailingYaw,
}

impl StateFeedback {
    /// The paper's law, with its equation 3 as the feed-forward.
    fn fixed_steer_rad(&self, input: &TrackerInput<'_>) -> f64 {
        const NEARBY_M: f64 = 0.1;
        let (vehicle, view) = (&self.vehicle, PathView::new(input));
        let (direction_rad, curvature_per_m) = view.direction_and_curvature(NEARBY_M);
        let drift_rad = within(vehicle.rear_axle_m * curvature_per_m, 1.0).asin();
        let forward_rad = (vehicle.wheelbase_m() / vehicle.rear_axle_m * drift_rad.tan()).atan();
        let errors = errors(input, view.offset_m, direction_rad, curvature_per_m);
        within(forward_rad - self.feedback_rad(errors, 1.0), vehicle.max_steer_rad)
    }

    /// Feeds forward the steady turn that lies one response time ahead.
    fn scheduled_steer_rad(&mut self, input: &TrackerInput<'_>) -> f64 {
        let (vehicle, view) = (&self.vehicle, PathView::new(input));
        let speed_mps = input.ego.speed_mps.max(0.0);
        let ahead_m = (speed_mps * (vehicle.steer_lag_s + self.step_s)).max(1.5);
        let (direction_rad, curvature_per_m) = view.direction_and_curvature(ahead_m);
        let limit_per_m = Grip::new(input.road.friction).safe_curvature_per_m(input.ego);
        let trail_m = drift_per_curvature_m(vehicle, speed_mps);
        let yaw_per_m =
            self.yaw.follow(within(curvature_per_m, limit_per_m), speed_mps * self.step_s, trail_m);

        let mut errors = errors(input, view.limited_offset_m(), direction_rad, yaw_per_m);
        errors.heading_rad += trail_m * yaw_per_m;
        let scale = (self.settings.schedule_speed_mps / speed_mps).min(1.0);
        let steer_per_curvature_m = steer_per_curvature_m(vehicle, speed_mps);
        let steer = steer_per_curvature_m * yaw_per_m
            - scale.min(LARGEST_SCALE) * self.feedback_rad(errors, scale);
        steer_within_grip(within(steer, steer_per_curvature_m * limit_per_m).atan(), input, vehicle)
    }

    /// Steering moves the offset with the square of speed and the heading in proportion to it,
    /// so the offset's gains have a scale of their own.
    fn feedback_rad(&self, errors: Errors, offset_scale: f64) -> f64 {
        let gains = &self.settings;
        let offset_rad =
            gains.offset_gain * errors.offset_m + gains.offset_rate_gain * errors.offset_rate_mps;
        let heading_rad = gains.heading_gain * errors.heading_rad
            + gains.heading_rate_gain * errors.heading_rate_radps;
        offset_scale * offset_rad + heading_rad
    }
}

struct Errors {
    offset_m: f64,
    offset_rate_mps: f64,
    heading_rad: f64,
    heading_rate_radps: f64,
}

fn errors(input: &TrackerInput, offset_m: f64, direction_rad: f64, curvature_per_m: f64) -> Errors {
    let ego = input.ego;
    let heading_rad = ego.relative_heading_rad - direction_rad;
    Errors {
        offset_m,
        offset_rate_mps: ego.lateral_speed_mps + ego.speed_mps * heading_rad,
        heading_rad,
        heading_rate_radps: ego.yaw_rate_radps - ego.speed_mps * curvature_per_m,
    }
}

impl Tracker for StateFeedback {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        let steer_rad = if self.settings.fixed_gains == 1.0 {
            self.fixed_steer_rad(input)
        } else {
            self.scheduled_steer_rad(input)
        };
        self.cruise.command(input, steer_rad)
    }
}
