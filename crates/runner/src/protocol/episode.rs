//! One episode's exchange of messages with a planner's process.

use std::sync::Arc;

use lanebench_core::{Observation, Params, PlanError, Planner, PlannerDef, Trajectory};

use super::program::Program;
use super::reply::{Reply, excerpt};
use super::request::Request;
use crate::child::{Child, Complaint, Patience};

impl Program {
    pub fn definition(self: Arc<Self>) -> PlannerDef {
        let (shown, params) = (self.command.shown(), self.params.clone());
        if let Some(policy) = self.policy() {
            return PlannerDef::new("command", &shown, params, move |_| policy.planner());
        }
        PlannerDef::new("command", &shown, params, move |params| Episode::new(self.clone(), params))
    }
}

struct Episode {
    program: Arc<Program>,
    params: Params,
    /// `None` before the reset, and after the process has failed.
    child: Option<Child>,
    cycle: u64,
    line: Vec<u8>,
}

/// But for `Reported`, each holds what the planner did, worded to follow "the planner".
pub(super) enum Fault {
    /// It reported an error with this message, and can take another episode.
    Reported(String),
    /// Its plan was invalid, and it can take another episode.
    Unusable(String),
    /// It broke the protocol, and its process has been ended.
    Broken(String),
}

impl Episode {
    fn new(program: Arc<Program>, params: &Params) -> Self {
        Self { program, params: params.clone(), child: None, cycle: 0, line: Vec::new() }
    }

    fn begin(&mut self, observation: &Observation) -> Result<Child, PlanError> {
        Request::reset(&self.program.params, &self.params, observation).write_line(&mut self.line);
        // A process that served before may have broken since, which is not this episode's doing.
        if let Some(mut child) = self.program.take_idle()
            && self.reset(&mut child).is_ok()
        {
            return Ok(child);
        }
        let mut child = self.program.another().map_err(blame)?;
        match self.reset(&mut child) {
            Ok(()) => Ok(child),
            Err(fault) => Err(self.program.give_up(child, fault)),
        }
    }

    fn reset(&self, child: &mut Child) -> Result<(), Fault> {
        child.restart_log(self.program.shows_log());
        match self.program.exchange(child, &self.line)? {
            Reply::Ready {} => Ok(()),
            _ => Err(broken(child, "answered `reset` with a trajectory, not `ready`".to_owned())),
        }
    }

    fn ask(&self, child: &mut Child, trajectory: &mut Trajectory) -> Result<(), Fault> {
        match self.program.exchange(child, &self.line)? {
            Reply::Trajectory { cycle, points, fallbacks } if cycle == self.cycle => {
                for [time_s, s_m, d_m, speed_mps] in points {
                    trajectory.push(time_s, s_m, d_m, speed_mps);
                }
                fallbacks.into_iter().for_each(|fallback| trajectory.mark(fallback.into()));
                let unusable = |error| Fault::Unusable(format!("gave an unusable plan: {error}"));
                trajectory.validate().map_err(unusable)
            }
            Reply::Trajectory { cycle, .. } => {
                Err(broken(child, format!("answered cycle {cycle} in cycle {}", self.cycle)))
            }
            _ => Err(broken(child, "answered `plan` with `ready`, not a trajectory".to_owned())),
        }
    }
}

impl Program {
    /// Sends a request, and reads the answer.
    pub(super) fn exchange(&self, child: &mut Child, request: &[u8]) -> Result<Reply, Fault> {
        let mut patience = Patience::new(self.time_limit());
        let answer = child.send(request, &mut patience).and_then(|()| {
            let line = child.read_line(&mut patience)?;
            Ok(serde_json::from_slice(line).map_err(|error| {
                format!("wrote {} to standard output, which is no answer: {error}", excerpt(line))
            }))
        });
        match answer {
            Ok(Ok(Reply::Error { message })) => {
                let message: String = message.chars().take(1000).collect();
                Err(Fault::Reported(message))
            }
            Ok(Ok(reply)) => Ok(reply),
            Ok(Err(cause)) => Err(broken(child, cause)),
            Err(failure) => Err(Fault::Broken(child.stop_after(failure))),
        }
    }

    pub(super) fn give_up(&self, child: Child, fault: Fault) -> PlanError {
        let error = match &fault {
            Fault::Reported(message) => {
                self.warn_once(&format!("failed: {message}"));
                PlanError::reported(message).with_log(&self.explain(message, &child).log)
            }
            Fault::Unusable(cause) | Fault::Broken(cause) => {
                self.warn_once(cause);
                blame(self.explain(cause, &child))
            }
        };
        if !matches!(fault, Fault::Broken(_)) {
            self.give_back(child);
        }
        error
    }
}

/// Lets the process finish its log, so that the row does not depend on who was quicker.
pub(super) fn broken(child: &mut Child, cause: String) -> Fault {
    child.stop();
    Fault::Broken(cause)
}

pub(super) fn blame(Complaint { cause, log }: Complaint) -> PlanError {
    PlanError::new(format!("the planner {cause}")).with_log(&log)
}

impl Planner for Episode {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let mut child = match self.child.take() {
            Some(child) => child,
            None => self.begin(observation)?,
        };
        Request::plan(self.cycle, observation).write_line(&mut self.line);
        if let Err(fault) = self.ask(&mut child, trajectory) {
            return Err(self.program.give_up(child, fault));
        }
        self.cycle += 1;
        self.child = Some(child);
        Ok(())
    }
}

impl Drop for Episode {
    fn drop(&mut self) {
        if let Some(child) = self.child.take() {
            self.program.give_back(child);
        }
    }
}
