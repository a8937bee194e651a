//! A learned policy's episodes, driven side by side so that one call to it serves them all.

use std::time::Instant;

use lanebench_core::{Planner, Scenario, Trajectory};
use lanebench_planners::policy::Pilot;
use lanebench_sim::{Episode, Outcome, Recorder, Simulation};

use super::course::{Course, CourseRecorder};
use super::guard::GuardedTracker;
use super::{Job, Timing};
use crate::protocol::Policy;
use crate::registry::ResolvedEntrant;
use crate::{Result, interrupt};

/// Larger scenarios are driven alone, under a claim to their memory.
const MOST_BYTES: usize = 256 << 10;
const MOST_ACTORS: usize = 100;

struct Drive<'a> {
    simulation: Simulation<'static>,
    pilot: Pilot,
    tracker: GuardedTracker,
    recorder: Option<CourseRecorder<'a>>,
    has_failed: bool,
}

/// With its course, if the job asks for that.
type Driven = (Episode, Option<Course>);

/// An episode for each scenario, or `None` for one that is still to be driven alone. Those in which
/// anything failed are among them, so that no episode suffers for the others in its batch.
pub(super) fn drive_together(
    policy: &Policy,
    job: &Job,
    entrant: &ResolvedEntrant,
    timing: &mut Timing,
) -> Result<Vec<Option<Driven>>> {
    let (references, conditions) = (&job.scenarios, &job.conditions);
    let mut episodes = vec![None; references.len()];
    let is_small = |index: &usize| {
        let size = references[*index].size();
        size.bytes <= MOST_BYTES && size.actors <= MOST_ACTORS
    };
    for batch in (0..references.len()).filter(is_small).collect::<Vec<_>>().chunks(policy.batch) {
        let (started, step_s) = (Instant::now(), conditions.rates.tracker_step_s());
        let scenarios = batch.iter().map(|&index| Ok(references[index].resolve()?));
        let scenarios = scenarios.collect::<Result<Vec<_>>>()?;
        let drives = scenarios.iter().map(|scenario| Drive {
            simulation: conditions.start(Scenario::clone(scenario)),
            pilot: Pilot::new(&policy.interface),
            tracker: GuardedTracker::new(entrant, &conditions.vehicle_for(scenario), step_s),
            recorder: job.record_courses.then(|| CourseRecorder::new(scenario)),
            has_failed: false,
        });
        let mut drives: Vec<Drive> = drives.collect();
        while step(policy, &mut drives, timing) {
            interrupt::check()?;
        }
        let share = started.elapsed() / batch.len() as u32;
        for (&index, drive) in batch.iter().zip(drives) {
            let episode = drive.simulation.finish();
            if !drive.has_failed && !matches!(episode.outcome, Outcome::PlannerError(_)) {
                timing.add_episode(share, episode.metrics.duration_s);
                let course = drive.recorder.map(|recorder| recorder.finish(&episode.outcome));
                episodes[index] = Some((episode, course));
            }
        }
    }
    Ok(episodes)
}

/// One action in each episode that is under way. Returns whether there were any.
fn step(policy: &Policy, drives: &mut [Drive], timing: &mut Timing) -> bool {
    let mut active: Vec<&mut Drive> =
        drives.iter_mut().filter(|it| !it.has_failed && !it.simulation.is_over()).collect();
    if active.is_empty() {
        return false;
    }
    let Ok(answer) = policy.ask(active.iter().map(|it| (&it.pilot, it.simulation.observe())))
    else {
        active.iter_mut().for_each(|drive| drive.has_failed = true);
        return false;
    };
    timing.add_cycles(answer.took, active.len() as u64);
    let mut trajectory = Trajectory::default();
    for (drive, action) in active.into_iter().zip(answer.actions) {
        let Drive { simulation, pilot, tracker, recorder, has_failed } = drive;
        match action {
            Ok(action) => pilot.act(&simulation.observe(), action),
            Err(_) => *has_failed = true,
        }
        while !simulation.is_over() && !pilot.is_due(simulation.observe().time_s) {
            trajectory.clear();
            let planned = pilot.plan(&simulation.observe(), &mut trajectory);
            let trace = recorder.as_mut().map(|recorder| recorder as &mut dyn Recorder);
            simulation.step(planned.map(|()| &trajectory), tracker, trace);
        }
    }
    true
}
