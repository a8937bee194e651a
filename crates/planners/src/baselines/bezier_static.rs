//! `bezier-static`: the baseline of Li et al. 2025, which builds the cubic of `bezier-adaptive` once.

use lanebench_core::PlannerDef;

use crate::behaviour;
use crate::papers::bezier_adaptive::{BezierAdaptive, Cubic};

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-static",
        "Baseline: the cubic of bezier-adaptive, built once",
        BezierAdaptive::specs(),
        |params| Cubic { geometry: BezierAdaptive::read(params), adapts: false },
    )
}
