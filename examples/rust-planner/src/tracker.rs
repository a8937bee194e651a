//! Pure pursuit: steers along the arc that meets the path a little way ahead.

use lanebench::{Command, ParamSpec, Tracker, TrackerDef, TrackerInput, VehicleParams};

struct Pursuit {
    look_ahead_s: f64,
    vehicle: VehicleParams,
}

impl Tracker for Pursuit {
    fn track(&mut self, input: &TrackerInput) -> Command {
        let (ego, plan) = (input.ego, input.reference);
        let s_m = ego.s_m + (self.look_ahead_s * ego.speed_mps).max(4.0);
        let aim = input.road.to_world(s_m, plan.path_at(s_m).d_m).position;
        let (east_m, north_m) = (aim.x_m - ego.pose.position.x_m, aim.y_m - ego.pose.position.y_m);
        let course_rad = ego.pose.heading_rad + ego.lateral_speed_mps.atan2(ego.speed_mps.max(1.0));
        let left_m = north_m * course_rad.cos() - east_m * course_rad.sin();
        let curvature_per_m = 2.0 * left_m / (east_m * east_m + north_m * north_m);

        let wanted = plan.speed_at(input.plan_age_s);
        Command::Actuate {
            steer_rad: (curvature_per_m * self.vehicle.wheelbase_m()).atan(),
            accel_mps2: wanted.accel_mps2 + (wanted.speed_mps - ego.speed_mps),
            fallback: false,
        }
    }
}

pub fn pursuit() -> TrackerDef {
    let meaning = "How far ahead it aims";
    let params = vec![ParamSpec::new("pursuit.look_ahead_s", "s", 0.9, 0.3..=2.0, meaning)];
    TrackerDef::new("pursuit", "Pure pursuit", params, |params, vehicle, _step_s| Pursuit {
        look_ahead_s: params.get("pursuit.look_ahead_s"),
        vehicle: *vehicle,
    })
}
