//! Driving a scenario of the `papers` suite, and reading the trace.

use lanebench_core::Scenario;
use lanebench_planners::situation::{Nearby, Situation};
use lanebench_runner::execute::{Conditions, Timing, drive};
use lanebench_runner::interrupt;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry, ResolvedEntrant};
use lanebench_scenarios::{built_in_files, parse_scenario};
use lanebench_sim::{Episode, Frame, Outcome, Trace};

use crate::{Error, Result};

/// A planner and a tracker, with the parameters that differ from their defaults.
#[derive(Clone, Copy)]
pub(super) struct Driver<'a> {
    planner: &'a str,
    tracker: &'a str,
    params: &'a [(&'a str, f64)],
    /// Replaces that of the scenario's vehicle.
    steer_lag_s: Option<f64>,
}

impl<'a> Driver<'a> {
    pub const fn new(planner: &'a str) -> Self {
        Self { planner, tracker: "mpc", params: &[], steer_lag_s: None }
    }

    pub const fn tracked_by(self, tracker: &'a str) -> Self {
        Self { tracker, ..self }
    }

    pub const fn steering_at_once(self) -> Self {
        Self { steer_lag_s: Some(1e-3), ..self }
    }

    pub const fn with(self, params: &'a [(&'a str, f64)]) -> Self {
        Self { params, ..self }
    }
}

/// It knows the built-in planners alone, as the claims are about those.
#[derive(Default)]
pub(super) struct EpisodeRunner {
    registry: Registry,
}

impl EpisodeRunner {
    pub fn resolve(&self, driver: Driver<'_>) -> Result<ResolvedEntrant> {
        let params = driver.params.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        let planner = PlannerSpec { params, ..PlannerSpec::registered(driver.planner) };
        self.registry.resolve(&Entrant { planner, tracker: driver.tracker.to_owned() })
    }

    pub fn drive(&self, scenario_id: &str, driver: Driver<'_>) -> Result<Drive> {
        interrupt::check()?;
        let (path, text) = (built_in_files(format!("papers/{scenario_id}.toml")).pop())
            .ok_or_else(|| Error::refused(format!("the `papers` suite has no `{scenario_id}`")))?;
        let (scenario, resolved) = (parse_scenario(path, text)?, self.resolve(driver)?);
        let (mut timing, mut trace) = (Timing::default(), Trace::default());
        let mut vehicle = scenario.vehicle.unwrap_or_default();
        vehicle.steer_lag_s = driver.steer_lag_s.unwrap_or(vehicle.steer_lag_s);
        let conditions = Conditions { vehicle: Some(vehicle), ..Conditions::default() };
        let episode = drive(&scenario, &resolved, &conditions, &mut timing, Some(&mut trace));
        Ok(Drive { scenario, episode, frames: trace.frames })
    }
}

/// An episode that starts in lane 0 of a straight road.
pub(super) struct Drive {
    pub scenario: Scenario,
    pub episode: Episode,
    /// Never empty.
    pub frames: Vec<Frame>,
}

impl Drive {
    pub fn lane_width_m(&self) -> f64 {
        self.scenario.road.lanes[0].width_m(0.0)
    }

    /// The start, as a method is told of it.
    pub fn situation(&self) -> Situation {
        let (start, vehicle) = (&self.frames[0], self.scenario.vehicle.unwrap_or_default());
        let open = Situation::open_road(start.ego.speed_mps, self.lane_width_m());
        let mut situation = Situation { ego_mass_kg: vehicle.mass_kg, ..open };
        for other in &start.others {
            let nearby = Nearby::car(other.s_m, other.speed_mps);
            if other.s_m > 0.0 {
                situation = situation.behind(nearby);
            } else {
                situation.follower = Some(nearby);
            }
        }
        situation
    }

    /// 1 if it collided, left the road or failed to plan, and else 0.
    pub fn mishaps(&self) -> u32 {
        u32::from(self.episode.outcome != Outcome::Completed)
    }

    pub fn path(&self) -> Vec<(f64, f64)> {
        self.frames.iter().map(|frame| (frame.ego.s_m, frame.ego.d_m)).collect()
    }

    pub fn over_time(&self, value: impl Fn(&Frame) -> f64) -> Vec<(f64, f64)> {
        self.frames.iter().map(|frame| (frame.time_s, value(frame))).collect()
    }

    pub fn greatest(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        self.frames.iter().map(value).fold(f64::MIN, f64::max)
    }

    pub fn least(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        -self.greatest(|frame| -value(frame))
    }

    /// The mean over the last second.
    pub fn at_end(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        let from_s = self.episode.metrics.duration_s - 1.0;
        let last = &self.frames[self.frames.partition_point(|frame| frame.time_s <= from_s)..];
        last.iter().map(value).sum::<f64>() / last.len() as f64
    }

    /// The value when the ego first is `share` of the way to the next lane; NaN if it never is.
    pub fn when_across(&self, share: f64, value: impl Fn(&Frame) -> f64) -> f64 {
        let d_m = share * self.lane_width_m();
        let crossing = self.frames.array_windows().find(|[_, after]| after.ego.d_m >= d_m);
        crossing.map_or(f64::NAN, |[before, after]| {
            let part = (d_m - before.ego.d_m) / (after.ego.d_m - before.ego.d_m);
            value(before) + part * (value(after) - value(before))
        })
    }

    /// From the start until the ego is within 1% of the next lane's centre.
    pub fn change_time_s(&self) -> f64 {
        self.when_across(0.99, |frame| frame.time_s)
    }
}

pub(super) fn lateral_accel_mps2(frame: &Frame) -> f64 {
    frame.ego.lateral_accel_mps2
}
