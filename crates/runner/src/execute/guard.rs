//! Wrappers around a planner and a user's tracker. Panics become errors, and cycles are timed.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::time::Instant;

use lanebench_core::{
    Command, Observation, PlanError, Planner, Tracker, TrackerInput, Trajectory, VehicleParams,
};

use super::Timing;
use crate::registry::ResolvedEntrant;

thread_local! {
    /// `Some` while this thread runs a planner's code; it then receives the place of a panic.
    static PANIC_PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

static HOOK: Once = Once::new();

/// Keeps planners' panics off the terminal, where there might be a million of them.
fn install_hook() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let place = info.location().map(|at| format!(" at {}:{}", at.file(), at.line()));
        let is_planners = PANIC_PLACE
            .with_borrow_mut(|slot| slot.as_mut().map(|slot| *slot = place.unwrap_or_default()));
        if is_planners.is_none() {
            previous(info);
        }
    }));
}

fn contained<T>(work: impl FnOnce() -> T) -> Result<T, PlanError> {
    PANIC_PLACE.set(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let place = PANIC_PLACE.take().unwrap_or_default();
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        PlanError::new(format!("panicked{place}: {message}"))
    })
}

pub(super) struct Guarded<'a> {
    planner: Result<Box<dyn Planner>, PlanError>,
    timing: &'a mut Timing,
}

impl<'a> Guarded<'a> {
    pub fn new(entrant: &ResolvedEntrant, timing: &'a mut Timing) -> Self {
        HOOK.call_once(install_hook);
        Self { planner: contained(|| entrant.planner.build(&entrant.params)), timing }
    }
}

impl Planner for Guarded<'_> {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let planner = self.planner.as_mut().map_err(|error| error.clone())?;
        let started = Instant::now();
        let planned = contained(|| planner.plan(observation, trajectory));
        self.timing.add_cycle(started.elapsed());
        planned?
    }
}

impl Drop for Guarded<'_> {
    fn drop(&mut self) {
        let planner = std::mem::replace(&mut self.planner, Err(PlanError::new(String::new())));
        // The episode is over, so a panic in the planner's clean-up has nothing to spoil.
        let _ = contained(|| drop(planner));
    }
}

/// After a panic it answers NaN, at which the simulator ends the episode.
pub(super) struct GuardedTracker(Result<Box<dyn Tracker>, PlanError>);

impl GuardedTracker {
    pub fn new(entrant: &ResolvedEntrant, vehicle: &VehicleParams, step_s: f64) -> Self {
        HOOK.call_once(install_hook);
        Self(contained(|| entrant.tracker.build(&entrant.params, vehicle, step_s)))
    }

    /// The panic, if there was one.
    pub fn finish(self) -> Option<PlanError> {
        let panic = self.0.map(|tracker| contained(|| drop(tracker))).err()?;
        Some(PlanError::new(format!("the tracker {panic}")))
    }
}

impl Tracker for GuardedTracker {
    fn track(&mut self, input: &TrackerInput) -> Command {
        if let Ok(tracker) = &mut self.0 {
            match contained(|| tracker.track(input)) {
                Ok(command) => return command,
                Err(panic) => {
                    let broken = std::mem::replace(&mut self.0, Err(panic));
                    let _ = contained(|| drop(broken));
                }
            }
        }
        Command::Actuate { steer_rad: f64::NAN, accel_mps2: f64::NAN, fallback: false }
    }
}
