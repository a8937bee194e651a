//! The tracker of Yang, Li and Zhou 2022: sliding mode on a previewed point.
//!
//! The paper gives only the preview time. Here the arc to the previewed point sets a yaw rate,
//! and the error in that yaw rate is the sliding variable.

use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput, VehicleParams, parameters};

use crate::chassis::{
    Grip, TrailingYaw, drift_per_curvature_m, slips_rad_per_mps2, steer_per_curvature_m,
    steer_within_grip, within,
};
use crate::cruise::Cruise;
use crate::path::PathView;

pub fn tracker() -> TrackerDef {
    let summary = "Sliding mode on a previewed point, and PD cruise control (Yang et al. 2022)";
    let params = [Settings::specs(), Cruise::specs(Settings::PREFIX)].concat();
    TrackerDef::new("sliding-mode", summary, params, |params, vehicle, step_s| {
        let settings = Settings::read(params);
        let cruise = Cruise::new(Settings::PREFIX, params, vehicle, step_s);
        SlidingMode { settings, vehicle: *vehicle, step_s, cruise, yaw: TrailingYaw::default() }
    })
}

parameters! {
    struct Settings in "sliding-mode" {
        /// How far ahead the previewed point lies; more is smoother and cuts corners.
        preview_s = 0.6, "s", 0.3..=2.0, log;
        /// The minimum distance to the previewed point, for low speeds.
        min_preview_m = 4.0, "m", 1.0..=10.0, log;
        /// The steering that the switching term adds outside the boundary layer.
        switching_rad = 0.03, "rad", 0.0..=0.2;
        /// The boundary layer's half width, as an error in yaw rate; less chatters.
        boundary_radps = 0.15, "rad/s", 0.01..=1.0, log;
    }
}

struct SlidingMode {
    settings: Settings,
    vehicle: VehicleParams,
    step_s: f64,
    cruise: Cruise,
    yaw: TrailingYaw,
}

impl SlidingMode {
    /// The curvature of the arc that meets the previewed point, as far as grip allows.
    fn wanted_curvature_per_m(&self, input: &TrackerInput<'_>, speed_mps: f64) -> f64 {
        let view = PathView::new(input);
        let preview_m = (speed_mps * self.settings.preview_s).max(self.settings.min_preview_m);
        let [near_rad, far_rad] = view.directions_rad(&[0.5 * preview_m; 2]);
        let bearing_rad = 0.5 * (near_rad + far_rad) - view.limited_offset_m() / preview_m;
        // The measured slip lags the yaw and would undamp the loop, so take the path's steady one.
        let path_curvature_per_m = 2.0 * (far_rad - near_rad) / preview_m;
        let limit_per_m = Grip::new(input.road.friction).safe_curvature_per_m(input.ego);
        let rear_slip_rad = slips_rad_per_mps2(&self.vehicle)[1]
            * speed_mps.powi(2)
            * within(path_curvature_per_m, limit_per_m);
        // The arc starts at the rear axle, whose direction of travel steering cannot jerk about.
        let course_rad = input.ego.relative_heading_rad - rear_slip_rad;
        within(
            (bearing_rad - course_rad) / (self.vehicle.rear_axle_m + 0.5 * preview_m),
            limit_per_m,
        )
    }
}

impl Tracker for SlidingMode {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        let Settings { switching_rad, boundary_radps, .. } = self.settings;
        let speed_mps = input.ego.speed_mps.max(0.0);
        let arc_per_m = self.wanted_curvature_per_m(input, speed_mps);
        // Aiming from the rear axle already makes up about half of the yaw's lag.
        let trail_m = 0.5 * drift_per_curvature_m(&self.vehicle, speed_mps);
        let wanted_per_m = self.yaw.follow(arc_per_m, speed_mps * self.step_s, trail_m);
        let steer_per_curvature_m = steer_per_curvature_m(&self.vehicle, speed_mps);
        let sliding_radps = input.ego.yaw_rate_radps - speed_mps * wanted_per_m;
        let equivalent_rad = (steer_per_curvature_m * wanted_per_m).atan();
        let steer_rad =
            equivalent_rad - switching_rad * within(sliding_radps / boundary_radps, 1.0);
        self.cruise.command(input, steer_within_grip(steer_rad, input, &self.vehicle))
    }
}
