//! The network as a replay shows it.

use lanebench_core::{Observation, Road, Thinking};

use super::chooser::Chooser;
use super::circuit::Branch;

/// A crossing edge is drawn in this many straight pieces.
const PIECES: usize = 4;

impl Chooser {
    /// The field, the currents and the path of largest currents, as the network was last solved.
    /// So they stay on the road while the ego crosses, when the network is not asked.
    pub fn show(&self, observation: &Observation<'_>, thinking: &mut Thinking) {
        let (road, grid, layout) = (observation.road, &self.grid, self.grid.layout());
        if layout.cell_m == 0.0 {
            return;
        }
        let end_m = layout.start_m + self.params.cells * layout.cell_m;
        let across_m = crate::thinking::road_span_m(road, layout.start_m);
        let (field, is_even, mut of_road) = (grid.field(), grid.is_even(road), None);
        thinking.field("potential", layout.start_m..=end_m, across_m, |s_m, offsets_m| {
            let read = || offsets_m.map(|d_m| field.potential(road, &[], s_m, d_m));
            let mut row = if is_even { *of_road.get_or_insert_with(read) } else { read() };
            self.ovals.iter().for_each(|oval| field.add_oval(oval, s_m, offsets_m, &mut row));
            row
        });
        for branch in grid.circuit().branches() {
            let (current, points) = (grid.circuit().current(branch), self.points(road, branch));
            for piece in points.windows(2) {
                thinking.current(piece[0], piece[1], current.abs());
            }
            if branch.cell == 0 {
                let side = ["right", "straight", "left"][1 + branch.to_lane - branch.from_lane];
                thinking.value(&format!("current_{side}"), current);
            }
        }
        thinking.candidate(grid.path().flat_map(|branch| self.points(road, branch)), 0.0);
    }

    fn points(&self, road: &Road, branch: Branch) -> Vec<(f64, f64)> {
        let (layout, Branch { cell, from_lane, to_lane }) = (self.grid.layout(), branch);
        let pieces = if from_lane == to_lane && road.line.is_straight() { 1 } else { PIECES };
        let point = |piece: usize| {
            let along = piece as f64 / pieces as f64;
            let s_m = layout.start_m + (cell as f64 + along) * layout.cell_m;
            let [from_m, to_m] = [from_lane, to_lane].map(|lane| road.lanes[lane].centre_m(s_m));
            (s_m, from_m + (to_m - from_m) * self.shape.share(along))
        };
        (0..=pieces).map(point).collect()
    }
}
