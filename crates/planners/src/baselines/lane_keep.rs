//! `lane-keep`: the behaviour layer's speed control with no lane changes.

use lanebench_core::PlannerDef;

use crate::behaviour::{self, Method};
use crate::shape::Shape;
use crate::situation::Situation;

struct LaneKeep;

impl Method for LaneKeep {
    const CHANGES_LANES: bool = false;

    fn shape(&mut self, _situation: &Situation) -> Option<Shape> {
        None
    }
}

pub(crate) fn planner() -> PlannerDef {
    let summary = "Follows and brakes in its lane, and never leaves it";
    behaviour::planner("lane-keep", summary, Vec::new(), |_| LaneKeep)
}
