//! Records what a tracker is told in closed loop, to tell it again without the simulator.
//! The benchmark shares this file.

use lanebench_core::{Command, EgoState, Reference, Road, Tracker, TrackerInput};

use crate::rig::Case;

pub struct Step {
    road: Road,
    pub ego: EgoState,
    reference: Reference,
    plan_age_s: f64,
    pub command: Command,
}

impl Step {
    pub fn replay(&self, tracker: &mut dyn Tracker) -> Command {
        let Self { road, ego, reference, plan_age_s, .. } = self;
        tracker.track(&TrackerInput::new(road, ego, reference, *plan_age_s))
    }
}

struct Recorder {
    tracker: Box<dyn Tracker>,
    steps: Vec<Step>,
}

impl Tracker for Recorder {
    fn track(&mut self, input: &TrackerInput<'_>) -> Command {
        let command = self.tracker.track(input);
        self.steps.push(Step {
            road: input.road.clone(),
            ego: *input.ego,
            reference: input.reference.clone(),
            plan_age_s: input.plan_age_s,
            command,
        });
        command
    }
}

pub fn record(case: &Case) -> Vec<Step> {
    let mut recorder = Recorder { tracker: case.build_tracker(), steps: Vec::new() };
    case.drive_with(&mut recorder);
    recorder.steps
}
