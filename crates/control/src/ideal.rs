//! No controller at all, to show a planner without tracking error.

use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput};

pub fn tracker() -> TrackerDef {
    let summary = "Puts the vehicle exactly on the plan, whatever physics says";
    let params = Vec::new();
    TrackerDef::new("ideal", summary, params, |_, _, _| Ideal)
}

struct Ideal;

impl Tracker for Ideal {
    fn track(&mut self, _: &TrackerInput<'_>) -> Command {
        Command::FollowExactly
    }
}
