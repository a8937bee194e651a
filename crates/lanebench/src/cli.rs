//! The command line as a library: arguments in, exit code out.

use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use lanebench_core::{PlannerDef, TrackerDef};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Registry;
use lanebench_study::{Error, Result};

use crate::commands::{Command, Status};
use crate::terminal;

const EXIT_FAILED: u8 = 1;
const EXIT_BAD_INPUT: u8 = 2;
const EXIT_INTERRUPTED: u8 = 130;

/// Benchmarks and tunes lane-change and obstacle-avoidance planners in closed loop.
#[derive(Parser)]
#[command(
    name = "lanebench",
    version,
    after_help = "Example:\n  lanebench bench --planners srn,bezier-comfort --count 500 --out results\n\n\
                  Exit codes: 0 done; 1 a regression or a failed claim; 2 bad input; 130 interrupted."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// The whole `lanebench` command line, with any planners and trackers of your own.
#[derive(Debug, Default)]
#[must_use]
pub struct Cli {
    planners: Vec<PlannerDef>,
    trackers: Vec<TrackerDef>,
}

impl Cli {
    /// The command line with the built-in planners and trackers alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a planner. It replaces any built-in one of the same name.
    pub fn planner(mut self, planner: PlannerDef) -> Self {
        self.planners.push(planner);
        self
    }

    /// Adds a tracker, which `--tracker` pairs with any planner. It replaces any built-in one of
    /// the same name.
    pub fn tracker(mut self, tracker: TrackerDef) -> Self {
        self.trackers.push(tracker);
        self
    }

    /// Does what the process's arguments say. Return the result from `main`.
    ///
    /// Some commands start this same program again as a helper, so `main` should do little else.
    pub fn run(self) -> ExitCode {
        match self.dispatch(Arguments::parse().command) {
            Ok(Status::Done) => ExitCode::SUCCESS,
            Ok(Status::Failed) => ExitCode::from(EXIT_FAILED),
            Err(Error::Interrupted) => {
                terminal::note(
                    "interrupted; a bench or a study goes on from here if given the same command",
                );
                ExitCode::from(EXIT_INTERRUPTED)
            }
            Err(error) => {
                terminal::note(format_args!("error: {error}"));
                ExitCode::from(EXIT_BAD_INPUT)
            }
        }
    }

    fn dispatch(self, command: Command) -> Result<Status> {
        crate::allocator::fit_address_space();
        let mut registry = Registry::default();
        self.trackers.into_iter().try_for_each(|tracker| registry.add_tracker(tracker))?;
        self.planners.into_iter().try_for_each(|planner| registry.add(planner))?;
        // It fails only if the host program has a handler of its own, which then stays in charge.
        let _ = ctrlc::set_handler(|| {
            if interrupt::request() {
                std::process::exit(EXIT_INTERRUPTED.into());
            }
        });
        command.run(&Arc::new(registry))
    }
}
