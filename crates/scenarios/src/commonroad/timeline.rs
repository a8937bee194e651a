//! Which of a file's steps an episode covers.

use std::ops::RangeInclusive;

use super::file::{File, Prediction, Problem};

const MAX_DURATION_S: f64 = 600.0;
/// For a problem with neither a goal nor moving traffic to say how long it lasts.
const USUAL_DURATION_S: f64 = 10.0;

pub struct Timeline {
    step_s: f64,
    first_step: u32,
    last_step: u32,
}

impl Timeline {
    /// From the ego's start until the last goal closes or, without a goal, the recording ends.
    pub fn of(problem: &Problem, file: &File, warnings: &mut Vec<String>) -> Result<Self, String> {
        let (first_step, step_s) = (problem.first_step, file.step_s);
        let after = |time_s: f64| first_step + (time_s / step_s).round() as u32;
        let limit = after(MAX_DURATION_S);
        let recorded = file.obstacles.iter().filter_map(|obstacle| match &obstacle.prediction {
            Prediction::Static => None,
            Prediction::Trajectory(states) => states.iter().map(|state| state.step).max(),
            Prediction::Occupancies(all) => all.iter().map(|occupied| occupied.last_step).max(),
        });
        let last_step = match problem.goals.iter().map(|goal| goal.last_step).max() {
            Some(step) if step < first_step => {
                return Err("the goal closes before the ego starts".into());
            }
            Some(_) if problem.goals.iter().all(|goal| goal.first_step > limit) => {
                return Err(format!(
                    "the goal opens after the longest episode, {MAX_DURATION_S} s"
                ));
            }
            Some(step) => step.max(first_step + 1),
            None => {
                recorded.max().filter(|&step| step > first_step).unwrap_or(after(USUAL_DURATION_S))
            }
        };
        if last_step > limit {
            warnings.push(format!("the episode is cut to the longest allowed, {MAX_DURATION_S} s"));
        }
        Ok(Self { step_s, first_step, last_step: last_step.min(limit) })
    }

    pub fn steps(&self) -> RangeInclusive<u32> {
        self.first_step..=self.last_step
    }

    /// The episode's steps from `first` to `last`.
    pub fn within(&self, first: u32, last: u32) -> RangeInclusive<u32> {
        first.max(self.first_step)..=last.min(self.last_step)
    }

    /// Since the start of the episode; zero for an earlier step.
    pub fn time_s(&self, step: u32) -> f64 {
        f64::from(step.saturating_sub(self.first_step)) * self.step_s
    }

    pub fn duration_s(&self) -> f64 {
        self.time_s(self.last_step)
    }
}
