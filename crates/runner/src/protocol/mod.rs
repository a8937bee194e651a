//! Planners that run as programs of their own, and speak the protocol of `docs/own-planner.md`.

mod command;
mod episode;
mod packed;
mod policy;
mod prediction;
mod program;
mod reply;
mod request;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub use command::PlannerCommand;
pub(crate) use policy::Policy;
pub(crate) use program::Program;

use crate::Result;

/// The programs that have been started so far. Their processes end when this is dropped.
#[derive(Debug, Default)]
pub(crate) struct Programs {
    started: Mutex<Vec<Arc<Program>>>,
    echo: Arc<AtomicBool>,
}

impl Programs {
    /// The first call for a command starts it, to learn its parameters.
    pub fn get(&self, command: &PlannerCommand) -> Result<Arc<Program>> {
        let mut started = self.started.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = started.iter().find(|program| program.command.runs_like(command)) {
            return Ok(program.clone());
        }
        let program = Arc::new(Program::start(command, self.echo.clone())?);
        started.push(program.clone());
        Ok(program)
    }

    /// From now on, what planners write to standard error during episodes is shown.
    pub fn show_logs(&self) {
        self.echo.store(true, Ordering::Relaxed);
    }
}
