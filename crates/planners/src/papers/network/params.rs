//! What `srn` and `drn` declare.

use lanebench_core::{ParamSpec, parameters};

use super::field::FieldParams;
use super::sampler::MOST_CELLS;
use crate::behaviour::{ChangeParams, Layer};

parameters! {
    pub(super) struct NetworkParams {
        /// λ: an oval moves by this times the difference in speed; the paper allows up to 1.5.
        bias_s = 0.8, "s", 0.0..=3.0, studied_in(0.01, 1.5);
        /// A cell's length, as a time at the ego's speed; more is a gentler driver.
        cell_s = 4.1, "s", 2.0..=7.0;
        /// The minimum length of a cell, which it has at a crawl.
        min_cell_m = 20.0, "m", 12.0..=40.0;
        /// How many cells the network reaches ahead.
        cells = 3.0, "", 2.0..=MOST_CELLS as f64, integer;
        /// The resistance of an edge where there is no field. Resistances act only as ratios to it.
        base_resistance = 0.5, "", 0.05..=5.0, log, on_request;
        /// The resistance added for each lane between an edge and the task's target lane.
        off_target_resistance = 1.0, "", 0.1..=20.0, log;
        /// To leave one obstacle's lane for another's, the new lane may resist this share of the old.
        worthwhile_share = 0.5, "", 0.1..=1.0, on_request;
        /// A vehicle has an oval when it and the ego close on each other faster than this.
        closing_speed_mps = 1.0, "m/s", 0.0..=6.0;
        /// An edge is cut short to clear the car ahead only until it asks for this lateral acceleration.
        max_lateral_accel_mps2 = 3.0, "m/s²", 1.0..=7.0;
    }
}

pub(super) fn specs() -> Vec<ParamSpec> {
    // No edge runs beyond the outer lanes' centres, so tuning α1 would move nothing.
    let field = (FieldParams::specs().into_iter())
        .map(|spec| if spec.name == "road_edge_gain" { spec.on_request() } else { spec });
    field.chain(NetworkParams::specs()).chain(Layer::specs(ChangeParams::gap_specs())).collect()
}
