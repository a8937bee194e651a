//! One episode's exchange of messages with a planner's process.

use std::sync::Arc;

use lanebench_core::{Observation, Params, PlanError, Planner, PlannerDef, Trajectory};
use lanebench_planners::prediction::Prediction;

use super::packed;
use super::prediction::Predictor;
use super::program::Program;
use super::reply::{Frame, Reply, Thinking, excerpt};
use super::request::{InForce, Request};
use crate::child::{Child, Complaint, Failure, Patience};
use crate::registry::FrameCheck;

const ANSWERS_TO_RESET: &str = r#"{"type":"ready"}"#;
const ANSWERS_TO_PLAN: &str = concat!(
    r#"{"type":"trajectory","cycle":N,"points":[[time,s,d,speed],…]}"#,
    r#" or {"type":"controls","cycle":N,"steer_rad":…,"accel_mps2":…}"#
);

impl Program {
    pub fn definition(self: Arc<Self>) -> PlannerDef {
        let (shown, mut params) = (self.command.shown(), self.params.clone());
        if let Some(policy) = self.policy() {
            return PlannerDef::new("command", &shown, params, move |_| policy.planner());
        }
        if self.prediction.is_some() {
            params.extend(Prediction::specs());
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
    takes_packed: bool,
    /// As the planner was last told it.
    in_force: Option<InForce>,
    frame_check: FrameCheck,
    predictor: Option<Predictor>,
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
        Self {
            predictor: program.prediction.as_ref().map(|wanted| Predictor::new(wanted, params)),
            program,
            params: params.clone(),
            child: None,
            cycle: 0,
            line: Vec::new(),
            takes_packed: false,
            in_force: None,
            frame_check: FrameCheck::default(),
        }
    }

    fn begin(&mut self, observation: &Observation, thinking: bool) -> Result<Child, PlanError> {
        Request::reset(&self.program.params, &self.params, observation, thinking)
            .write_line(&mut self.line);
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

    fn reset(&mut self, child: &mut Child) -> Result<(), Fault> {
        child.restart_log(self.program.shows_log());
        let Reply::Ready { packing } =
            self.program.exchange(child, &self.line, ANSWERS_TO_RESET)?
        else {
            return Err(broken(child, "answered `reset` with a plan, not `ready`".to_owned()));
        };
        self.takes_packed = packing == Some(packed::VERSION);
        Ok(())
    }

    fn write_request(&mut self, observation: &Observation) {
        let before = self.in_force.replace(InForce::at(observation));
        let tracks = self.predictor.as_mut().map(|predictor| predictor.update(observation));
        if self.takes_packed && before == self.in_force && tracks.is_none() {
            packed::write_plan(self.cycle, observation, &mut self.line);
        } else {
            Request::plan(self.cycle, observation, tracks).write_line(&mut self.line);
        }
    }

    fn ask(
        &mut self,
        child: &mut Child,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> Result<(), Fault> {
        self.write_request(observation);
        let (cycle, fallbacks, thinking) =
            match self.program.exchange(child, &self.line, ANSWERS_TO_PLAN)? {
                Reply::Trajectory { cycle, points, frame, fallbacks, thinking } => {
                    for [time_s, along_m, across_m, speed_mps] in points {
                        match frame {
                            Frame::Road => trajectory.push(time_s, along_m, across_m, speed_mps),
                            Frame::World => trajectory.push_world(
                                observation,
                                time_s,
                                along_m,
                                across_m,
                                speed_mps,
                            ),
                        }
                    }
                    (cycle, fallbacks, thinking)
                }
                Reply::Controls { cycle, steer_rad, accel_mps2, fallbacks, thinking } => {
                    trajectory.set_controls(steer_rad, accel_mps2);
                    (cycle, fallbacks, thinking)
                }
                _ => {
                    let cause = format!("answered `plan` with `ready`; expected {ANSWERS_TO_PLAN}");
                    return Err(broken(child, cause));
                }
            };
        if cycle != self.cycle {
            return Err(broken(child, format!("answered cycle {cycle} in cycle {}", self.cycle)));
        }
        fallbacks.into_iter().for_each(|fallback| trajectory.mark(fallback.into()));
        if let (Some(given), Some(page)) = (thinking, trajectory.thinking()) {
            match serde_json::from_value::<Thinking>(given) {
                Ok(thinking) => thinking.show(page),
                Err(error) => self.program.warn_of_thinking(&error),
            }
        }
        let checked = self.frame_check.check(observation, trajectory);
        (checked.and_then(|()| trajectory.validate()))
            .map_err(|error| Fault::Unusable(format!("gave an unusable plan: {error}")))
    }
}

impl Program {
    /// Sends a request, and reads the answer. `expected` shows its form, for a planner that errs.
    pub(super) fn exchange(
        &self,
        child: &mut Child,
        request: &[u8],
        expected: &str,
    ) -> Result<Reply, Fault> {
        let mut patience = Patience::new(self.time_limit());
        let sent = child.send(request, &mut patience);
        let answer = sent.and_then(|()| read_reply(child, &mut patience, expected));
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

/// The inner error says what it wrote in place of the `expected` answer.
fn read_reply(
    child: &mut Child,
    patience: &mut Patience,
    expected: &str,
) -> Result<Result<Reply, String>, Failure> {
    let line = child.read_line(patience)?;
    if let Some(count) = packed::announced_bytes(line) {
        let reply = packed::read_trajectory(child.read_bytes(count, patience)?);
        return Ok(reply.ok_or_else(|| "wrote a packed answer of a wrong length".to_owned()));
    }
    Ok(serde_json::from_slice(line).map_err(|error| {
        let line = excerpt(line);
        format!("wrote {line} to standard output, which is no answer: {error}; expected {expected}")
    }))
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
            None => self.begin(observation, trajectory.thinking().is_some())?,
        };
        if let Err(fault) = self.ask(&mut child, observation, trajectory) {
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
