//! No controller at all, to show a planner without tracking error.

use lanebench_core::{Command, Tracker, TrackerDef, TrackerInput};

pub const TRACKER: TrackerDef = TrackerDef {
    name: "ideal",
    summary: "Puts the vehicle exactly on the plan, whatever physics says",
    params: Vec::new,
    build: |_, _, _| Box::new(Ideal),
};

struct Ideal;

impl Tracker for Ideal {
    fn track(&mut self, _: &TrackerInput<'_>) -> Command {
        Command::FollowExactly
    }
}
