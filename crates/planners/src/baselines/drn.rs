//! `drn`: the diamond resistance network, which Huang et al. 2022 compare `srn` with.

use lanebench_core::PlannerDef;

use crate::papers::network::{self, Shape};

pub(crate) fn planner() -> PlannerDef {
    let summary = "Huang's baseline: the same network with straight diagonal edges";
    network::planner_with(Shape::Diamond, "drn", summary)
}
