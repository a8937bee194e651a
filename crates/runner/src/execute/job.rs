//! A piece of work that stands alone: some scenarios, each driven by some entrants.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Scenario, VehicleParams};
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::{
    Episode, Outcome, Rates, Recorder, ReferenceDrive, Setup, Simulation, is_avoidable,
    run_episode_against, run_human,
};
use serde::{Deserialize, Deserializer, Serialize};

use super::course::{Course, CourseRecorder};
use super::guard::{Guarded, GuardedTracker};
use super::together::drive_together;
use super::{MemoryClaim, Timing};
use crate::registry::{Entrant, Registry, ResolvedEntrant};
use crate::{Result, ScenarioInfo, interrupt};

/// The settings that a study applies to every scenario.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conditions {
    /// Replaces each scenario's own vehicle.
    pub vehicle: Option<VehicleParams>,
    pub rates: Rates,
    /// Multiplies the road's friction.
    pub friction_scale: f64,
    pub extra_load_kg: f64,
    /// Replaces each scenario's own.
    pub traffic: Option<TrafficMode>,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            vehicle: None,
            rates: Rates::default(),
            friction_scale: 1.0,
            extra_load_kg: 0.0,
            traffic: None,
        }
    }
}

impl Conditions {
    pub fn vehicle_for(&self, scenario: &Scenario) -> VehicleParams {
        self.vehicle.or(scenario.vehicle).unwrap_or_default()
    }

    /// An episode that borrows nothing.
    pub fn start(&self, scenario: Scenario) -> Simulation<'static> {
        let vehicle = self.vehicle_for(&scenario);
        Simulation::new(self.apply(Cow::Owned(scenario)), &vehicle, self.rates)
    }

    fn applied_to<'a>(&self, scenario: &'a Scenario) -> Cow<'a, Scenario> {
        self.apply(Cow::Borrowed(scenario))
    }

    fn apply<'a>(&self, mut scenario: Cow<'a, Scenario>) -> Cow<'a, Scenario> {
        if self.friction_scale != 1.0 || self.extra_load_kg != 0.0 {
            scenario.to_mut().road.scale_friction(self.friction_scale);
            scenario.to_mut().load_kg += self.extra_load_kg;
        }
        if let Some(traffic) = self.traffic.filter(|&traffic| traffic != scenario.traffic) {
            scenario.to_mut().traffic = traffic;
        }
        scenario
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub scenarios: Vec<ScenarioRef>,
    pub entrants: Arc<[Entrant]>,
    pub conditions: Conditions,
    /// Whether to search for a way through the scenarios in which an entrant collides.
    pub judge_avoidable: bool,
    /// Whether to record each episode's course. A departure or a doomed end is then judged as a
    /// collision is.
    pub record_courses: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScenarioResult {
    pub scenario: ScenarioInfo,
    /// One for each entrant.
    pub episodes: Vec<Episode>,
    /// `None` if there was no crash to judge, or the job did not ask.
    pub avoidable: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobResult {
    /// One for each scenario.
    pub scenarios: Vec<ScenarioResult>,
    /// One for each entrant.
    pub timings: Vec<Timing>,
    /// One for each episode, if the job asked. Without any, as in a benchmark's journal, the
    /// record ends before this field.
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "or_empty")]
    pub courses: Vec<Course>,
}

fn or_empty<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Vec<Course>, D::Error> {
    Ok(Vec::deserialize(from).unwrap_or_default())
}

/// Runs a job on this thread.
pub fn run_job(registry: &Registry, job: &Job) -> Result<JobResult> {
    let entrants: Vec<ResolvedEntrant> =
        job.entrants.iter().map(|entrant| registry.resolve(entrant)).collect::<Result<_>>()?;
    let mut timings = vec![Timing::default(); entrants.len()];
    let mut batched = Vec::with_capacity(entrants.len());
    for (entrant, timing) in entrants.iter().zip(&mut timings) {
        let together = |it| drive_together(it, job, entrant, timing);
        batched.push(entrant.policy.as_ref().map(together).transpose()?.into_iter().flatten());
    }
    let mut scenarios = Vec::with_capacity(job.scenarios.len());
    let mut courses = Vec::new();
    for reference in &job.scenarios {
        let _claim = MemoryClaim::for_episodes(reference, job.conditions.rates, 0);
        let scenario = reference.resolve()?;
        let mut episodes = Vec::with_capacity(entrants.len());
        let shared = ReferenceDrive::default();
        for ((entrant, timing), batched) in entrants.iter().zip(&mut timings).zip(&mut batched) {
            let (episode, course) = batched.next().flatten().unwrap_or_else(|| {
                let mut recorder = job.record_courses.then(|| CourseRecorder::new(&scenario));
                let trace = recorder.as_mut().map(|recorder| recorder as &mut dyn Recorder);
                let episode =
                    drive_against(&shared, &scenario, entrant, &job.conditions, timing, trace);
                let course = recorder.map(|recorder| recorder.finish(&episode.outcome));
                (episode, course)
            });
            courses.extend(course);
            episodes.push(episode);
            // After the episode, as Ctrl-C also reaches planners' processes and spoils their rows.
            interrupt::check()?;
        }
        let crashed = episodes.iter().any(|episode| {
            episode.outcome.is_collision()
                || job.record_courses
                    && (episode.outcome == Outcome::OffRoad || episode.is_doomed())
        });
        let avoidable = (crashed && job.judge_avoidable)
            .then(|| has_way_through(registry, &scenario, &job.conditions));
        scenarios.push(ScenarioResult {
            scenario: ScenarioInfo::new(reference, &scenario),
            episodes,
            avoidable,
        });
    }
    Ok(JobResult { scenarios, timings, courses })
}

/// One episode. A planner or a user's tracker that panics gives a `planner_error`.
pub fn drive(
    scenario: &Scenario,
    entrant: &ResolvedEntrant,
    conditions: &Conditions,
    timing: &mut Timing,
    trace: Option<&mut (dyn Recorder + '_)>,
) -> Episode {
    drive_against(&ReferenceDrive::default(), scenario, entrant, conditions, timing, trace)
}

fn drive_against(
    shared: &ReferenceDrive,
    scenario: &Scenario,
    entrant: &ResolvedEntrant,
    conditions: &Conditions,
    timing: &mut Timing,
    trace: Option<&mut (dyn Recorder + '_)>,
) -> Episode {
    let started = Instant::now();
    let (scenario, vehicle) = (conditions.applied_to(scenario), conditions.vehicle_for(scenario));
    let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates: conditions.rates };
    if entrant.is_human {
        let episode =
            run_human(&Setup { vehicle: &scenario.vehicle.unwrap_or(vehicle), ..setup }, trace);
        timing.add_episode(started.elapsed(), episode.metrics.duration_s);
        return episode;
    }
    let step_s = setup.rates.tracker_step_s();
    let mut planner = Guarded::new(entrant, timing);
    let episode = if entrant.has_own_tracker {
        let mut tracker = GuardedTracker::new(entrant, &vehicle, step_s);
        let mut episode = run_episode_against(shared, &setup, &mut planner, &mut tracker, trace);
        if let (Outcome::PlannerError(error), Some(panic)) =
            (&mut episode.outcome, tracker.finish())
        {
            *error = panic;
        }
        episode
    } else {
        let mut tracker = entrant.tracker.build(&entrant.params, &vehicle, step_s);
        run_episode_against(shared, &setup, &mut planner, tracker.as_mut(), trace)
    };
    drop(planner);
    timing.add_episode(started.elapsed(), episode.metrics.duration_s);
    episode
}

/// The search drives with the default tracker and rates, so that its verdict belongs to the
/// scenario and the vehicle, whoever else ran.
pub fn has_way_through(registry: &Registry, scenario: &Scenario, conditions: &Conditions) -> bool {
    let (scenario, vehicle) = (conditions.applied_to(scenario), conditions.vehicle_for(scenario));
    let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates: Rates::default() };
    let tracker = registry.default_tracker();
    is_avoidable(&setup, &|| {
        tracker.build(tracker.defaults(), &vehicle, setup.rates.tracker_step_s())
    })
}
