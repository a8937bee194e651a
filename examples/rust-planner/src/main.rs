//! The whole lanebench command line, with one more planner:
//! `cargo run --release -- bench --planners follower,lane-keep --out results`

use std::process::ExitCode;

use lanebench::{Cli, Observation, ParamSpec, PlanError, Planner, PlannerDef, Trajectory};

/// Keeps its lane, and its distance from the car ahead.
struct Follower {
    headway_s: f64,
    gain: f64,
}

impl Planner for Follower {
    fn plan(&mut self, seen: &Observation, trajectory: &mut Trajectory) -> Result<(), PlanError> {
        let ego = &seen.ego;
        let (mut s_m, mut speed_mps) = (ego.s_m, ego.speed_mps.max(0.0));
        let mut accel_mps2 = (0.5 * (seen.cruise_speed_mps() - speed_mps)).clamp(-2.0, 1.5);
        if let Some(ahead) = seen.others.iter().find(|o| o.lane == Some(ego.lane) && o.s_m > s_m) {
            let gap_m = ahead.s_m - s_m - 0.5 * (ahead.length_m + seen.vehicle.length_m);
            let spare_m = gap_m - 4.0 - self.headway_s * speed_mps;
            let following = 0.2 * spare_m + self.gain * (ahead.s_dot_mps - speed_mps);
            accel_mps2 = accel_mps2.min(following).max(-8.0);
        }
        let lane = &seen.road.lanes[ego.lane];
        for step in 0..16 {
            trajectory.push(0.2 * f64::from(step), s_m, lane.centre_m(s_m), speed_mps);
            speed_mps = (speed_mps + 0.2 * accel_mps2).max(0.0);
            s_m += 0.2 * speed_mps;
        }
        Ok(())
    }
}

pub fn follower() -> PlannerDef {
    let params = vec![
        ParamSpec::new("headway_s", "s", 1.5, 0.5..=3.0, "Time gap to the car ahead"),
        ParamSpec::new("gain", "1/s", 0.9, 0.2..=4.0, "How hard it matches that car's speed").log(),
    ];
    PlannerDef::new("follower", "Keeps its lane and its distance", params, |params| Follower {
        headway_s: params.get("headway_s"),
        gain: params.get("gain"),
    })
}

fn main() -> ExitCode {
    Cli::new().planner(follower()).run()
}
