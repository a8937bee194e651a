//! One episode, an action at a time.

use std::sync::Arc;

use lanebench_control::Mpc;
use lanebench_core::{Observation, OtherVehicle, Planner, Trajectory};
use lanebench_planners::policy::{Action, COLUMNS, Interface, Pilot};
use lanebench_runner::Result;
use lanebench_runner::execute::{Conditions, has_way_through};
use lanebench_runner::registry::Registry;
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::{Outcome, ReferenceDrive, ScoreSettings, Simulation};
use lanebench_study::Row;

const CLOCK_ROUNDING_S: f64 = 1e-6;

/// What all the episodes of an environment share.
pub struct Settings {
    pub interface: Interface,
    pub conditions: Conditions,
    pub score: ScoreSettings,
    /// Given if a collision's row is to say whether it was avoidable.
    pub judge: Option<Registry>,
}

pub struct Ending {
    pub row: Row,
    /// Whether it only ran out of time.
    pub is_truncated: bool,
}

/// A scenario, and its reference drive, which all its episodes share.
#[derive(Clone)]
pub struct Start {
    pub scenario: ScenarioRef,
    pub reference_drive: Arc<ReferenceDrive>,
}

pub struct Drive {
    start: Start,
    pub simulation: Simulation<'static>,
    pilot: Pilot,
    tracker: Mpc,
    trajectory: Trajectory,
    /// When the sensors last reported.
    sensed_at_s: f64,
    /// The sum of the rewards so far.
    earned: f64,
    pub has_ended: bool,
}

impl Drive {
    pub fn new(start: Start, settings: &Settings) -> Result<Self> {
        let (scenario, conditions) = (start.scenario.resolve()?, &settings.conditions);
        let vehicle = conditions.vehicle_for(&scenario);
        Ok(Self {
            start,
            simulation: conditions.start(Arc::unwrap_or_clone(scenario)),
            pilot: Pilot::new(&settings.interface),
            tracker: Mpc::with_defaults(&vehicle, conditions.rates.tracker_step_s()),
            trajectory: Trajectory::default(),
            sensed_at_s: 0.0,
            earned: 0.0,
            has_ended: false,
        })
    }

    /// Returns the reward: what the score so far has gained. So an episode's rewards sum to its score.
    pub fn step(
        &mut self,
        action: Action,
        settings: &Settings,
    ) -> Result<(f64, Option<Box<Ending>>)> {
        self.pilot.act(&self.simulation.observe(), action);
        while !self.simulation.is_over() {
            let observation = self.simulation.observe();
            if self.pilot.is_due(observation.time_s) {
                break;
            }
            self.sensed_at_s = observation.time_s;
            self.trajectory.clear();
            let planned = self.pilot.plan(&observation, &mut self.trajectory);
            self.simulation.step(planned.map(|()| &self.trajectory), &mut self.tracker, None);
        }
        self.has_ended = self.simulation.is_over();
        let ending = self.has_ended.then(|| self.ending(settings)).transpose()?;
        let score = match &ending {
            Some(ending) => ending.row.score,
            None => settings.score.score(&self.simulation.so_far(&self.start.reference_drive)),
        };
        Ok((score.total - std::mem::replace(&mut self.earned, score.total), ending))
    }

    pub fn observe(&self, rows: &mut [[f32; COLUMNS]]) {
        let seen = self.simulation.observe();
        if !self.has_ended {
            return self.pilot.observe(&seen, rows);
        }
        // No sensor reports at the end, but a learner takes the value of that last state.
        let age_s = seen.time_s - self.sensed_at_s;
        let mut others: Vec<OtherVehicle> = seen.others.to_vec();
        for other in &mut others {
            other.s_m += other.s_dot_mps * age_s;
            other.d_m += other.d_dot_mps * age_s;
        }
        others.sort_by(|a, b| a.s_m.total_cmp(&b.s_m));
        let Observation { time_s, road, task, vehicle, ego, .. } = seen;
        self.pilot.observe(&Observation::new(time_s, road, task, vehicle, ego, &others), rows);
    }

    fn ending(&self, settings: &Settings) -> Result<Box<Ending>> {
        let scenario = self.simulation.scenario();
        let episode = self.simulation.finish_against(&self.start.reference_drive);
        let (episode, score) = settings.score.judge(episode);
        let avoidable = match settings.judge.as_ref().filter(|_| episode.outcome.is_collision()) {
            Some(registry) => Some(has_way_through(
                registry,
                &*self.start.scenario.resolve()?,
                &settings.conditions,
            )),
            None => None,
        };
        let is_truncated = episode.outcome == Outcome::Completed
            && episode.metrics.duration_s + CLOCK_ROUNDING_S >= scenario.duration_s;
        let row = Row {
            scenario_id: scenario.id.as_str().into(),
            family: scenario.family.as_str().into(),
            split: scenario.split(),
            planner: "policy".into(),
            tracker: "mpc".into(),
            episode,
            avoidable,
            score,
        };
        Ok(Box::new(Ending { row, is_truncated }))
    }
}
