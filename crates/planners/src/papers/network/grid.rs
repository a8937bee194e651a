//! The network laid on the road: its resistances from the field, and its path from the currents.

use fearless_simd::{Level, dispatch};
use lanebench_core::{Profile, Road, lesser};

use super::circuit::{Branch, Circuit};
use super::edge::Shape;
use super::field::{FieldParams, Oval};
use super::sampler::{SAMPLES, Sampler, Shares};

/// Near the map's end, where lanes stop raggedly, the road is taken to go on as it was.
const MAP_EDGE_M: f64 = 10.0;
/// Less current than this is the circuit's leak, not a way to the sink.
const MIN_CURRENT: f64 = 1e-6;

/// Where the network lies, and what it is asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    pub start_m: f64,
    pub cell_m: f64,
    pub source_lane: usize,
    pub target_lane: Option<usize>,
}

/// What resists on an edge, besides the field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resistances {
    pub base: f64,
    /// For each lane between an edge and the target lane.
    pub off_target: f64,
    /// The most that an obstructed new lane may resist, as a share of the old.
    pub worthwhile_share: f64,
}

#[derive(Clone, Debug)]
pub struct Grid {
    field: FieldParams,
    resistances: Resistances,
    cells: usize,
    shares: Shares,
    /// The mean of the road's field on a crossing edge. On a lane's centre it is zero.
    ridge: f64,
    layout: Layout,
    /// The mean of the ovals' fields on each edge, in the circuit's slots.
    obstruction: Vec<f64>,
    /// Each edge's resistance with no ovals, in the same slots; infinite if it is off the road.
    clear: Vec<f64>,
    /// The source and target lanes of `clear`, if it holds for them anywhere along the road.
    clear_for: Option<(usize, Option<usize>)>,
    circuit: Circuit,
}

impl Grid {
    pub(super) fn new(
        shape: Shape,
        field: FieldParams,
        resistances: Resistances,
        cells: usize,
    ) -> Self {
        let along: [f64; SAMPLES] = std::array::from_fn(|k| (k as f64 + 0.5) / SAMPLES as f64);
        let across = along.map(|along| shape.share(along));
        let ridge = across.iter().map(|&share| field.ridge(share)).sum::<f64>() / SAMPLES as f64;
        let [along, across] = [along, across].map(|all| all.map(|one| one as f32));
        let (layout, obstruction, clear, clear_for, circuit) = Default::default();
        Self {
            field,
            resistances,
            cells,
            shares: Shares { along, across },
            ridge,
            layout,
            obstruction,
            clear,
            clear_for,
            circuit,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub(super) fn field(&self) -> &FieldParams {
        &self.field
    }

    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Gives every edge its resistance, and finds the currents. A grid keeps to one road.
    pub(super) fn solve(
        &mut self,
        road: &Road,
        lane_ends: &[(usize, f64)],
        layout: Layout,
        ovals: &[Oval],
    ) {
        self.layout = layout;
        self.circuit.reset(road.lanes.len(), self.cells, layout.source_lane);
        let slots = 3 * road.lanes.len() * self.cells;
        let is_even = lane_ends.is_empty() && self.is_even(road);
        let clear_for = is_even.then_some((layout.source_lane, layout.target_lane));
        if clear_for.is_none() || clear_for != self.clear_for {
            self.clear.clear();
            self.clear.resize(slots, f64::INFINITY);
            (0..self.cells).for_each(|cell| self.lay_cell(road, lane_ends, cell));
            self.clear_for = clear_for;
        }
        self.obstruction.clear();
        self.obstruction.resize(slots, 0.0);
        if !ovals.is_empty() {
            let (field, shares) = (&self.field, &self.shares);
            dispatch!(Level::new(), simd => {
                Sampler::new(simd, field, shares, &self.circuit, layout)
                    .add_ovals(road, ovals, &mut self.obstruction);
            });
        }
        let both = self.clear.iter().zip(&self.obstruction);
        self.circuit.connect_all(both.map(|(clear, obstruction)| clear + obstruction));
        self.circuit.solve();
    }

    /// Whether every lane runs unchanged through the whole network.
    pub(super) fn is_even(&self, road: &Road) -> bool {
        let Layout { start_m, cell_m, .. } = self.layout;
        road.lanes.iter().all(|lane| {
            matches!((&lane.right, &lane.left), (Profile::Constant(_), Profile::Constant(_)))
                && lane.start_m <= lesser(start_m, road.end_m - MAP_EDGE_M)
                && lane.end_m >= start_m + self.cells as f64 * cell_m
        })
    }

    /// The edge that carries the most current away from a node, of those that `allowed` passes.
    /// Ties go straight on, and then to the left.
    pub(super) fn strongest(
        &self,
        cell: usize,
        lane: usize,
        mut allowed: impl FnMut(Branch) -> bool,
    ) -> Option<Branch> {
        let straight = Branch { cell, from_lane: lane, to_lane: lane };
        let straight_current = self.circuit.current(straight);
        let mut best = (straight_current > MIN_CURRENT).then_some(straight);
        let mut to_beat = straight_current.max(MIN_CURRENT);
        for branch in self.circuit.leaving(cell, lane).filter(|&branch| branch != straight) {
            let current = self.circuit.current(branch);
            if current > to_beat && allowed(branch) {
                (best, to_beat) = (Some(branch), current - MIN_CURRENT);
            }
        }
        best
    }

    /// Whether a crossing carries more current than the edge straight on from its node.
    pub(super) fn prefers(&self, crossing: Branch) -> bool {
        self.strongest(crossing.cell, crossing.from_lane, |it| it == crossing) == Some(crossing)
    }

    /// The path of largest currents, from the source as far as it goes.
    pub fn path(&self) -> impl Iterator<Item = Branch> {
        let first = self.strongest(0, self.layout.source_lane, |_| true);
        std::iter::successors(first, |last| {
            (last.cell + 1 < self.cells)
                .then(|| self.strongest(last.cell + 1, last.to_lane, |_| true))?
        })
    }

    /// Between two obstacles abreast the field has a saddle, and the largest current takes it.
    /// Such an edge only swaps one obstacle for another.
    pub(super) fn is_slalom(&self, branch: Branch) -> bool {
        let along = |lane| Branch { from_lane: lane, to_lane: lane, ..branch };
        let (old, new) = (along(branch.from_lane), along(branch.to_lane));
        self.circuit.conductance(old) > 0.0
            && self.obstruction[self.circuit.slot(new)] > self.resistances.base
            && self.resistance(new) > self.resistances.worthwhile_share * self.resistance(old)
    }

    #[inline]
    fn resistance(&self, branch: Branch) -> f64 {
        self.clear_resistance(branch) + self.obstruction[self.circuit.slot(branch)]
    }

    #[inline]
    fn clear_resistance(&self, branch: Branch) -> f64 {
        let Branch { from_lane, to_lane, .. } = branch;
        let lanes_off = self.layout.target_lane.map_or(0.0, |target| {
            0.5 * (from_lane.abs_diff(target) + to_lane.abs_diff(target)) as f64
        });
        let ridge = if from_lane == to_lane { 0.0 } else { self.ridge };
        self.resistances.base + ridge + self.resistances.off_target * lanes_off
    }

    /// Lays the edges that are on the road.
    fn lay_cell(&mut self, road: &Road, lane_ends: &[(usize, f64)], cell: usize) {
        let start_m = self.layout.start_m + cell as f64 * self.layout.cell_m;
        let end_m = start_m + self.layout.cell_m;
        let mapped_m = lesser(start_m, road.end_m - MAP_EDGE_M);
        let nodes = self.circuit.lanes_of(cell);
        let mut right_goes_on = false;
        for (lane, strip) in road.lanes.iter().enumerate() {
            let goes_on = !lane_ends.iter().any(|&(ending, at_m)| ending == lane && at_m < end_m);
            if nodes.contains(&lane) && goes_on && (cell == 0 || strip.start_m <= start_m) {
                self.lay(Branch { cell, from_lane: lane, to_lane: lane });
            }
            if lane > 0 && road.can_cross(lane - 1, lane, mapped_m) {
                // The first edge can be cut short to leave a lane that ends; later ones need their room.
                if nodes.contains(&(lane - 1)) && goes_on && (cell == 0 || right_goes_on) {
                    self.lay(Branch { cell, from_lane: lane - 1, to_lane: lane });
                }
                if nodes.contains(&lane) && right_goes_on && (cell == 0 || goes_on) {
                    self.lay(Branch { cell, from_lane: lane, to_lane: lane - 1 });
                }
            }
            right_goes_on = goes_on;
        }
    }

    #[inline]
    fn lay(&mut self, branch: Branch) {
        let slot = self.circuit.slot(branch);
        self.clear[slot] = self.clear_resistance(branch);
    }
}

#[cfg(test)]
mod tests {
    use lanebench_core::ReferenceLine;

    use super::*;

    const CELL_M: f64 = 57.0;

    fn road(lanes: usize) -> Road {
        Road::uniform(ReferenceLine::straight(), lanes, 4.0)
    }

    fn solved(road: &Road, source_lane: usize, target_lane: Option<usize>, ovals: &[Oval]) -> Grid {
        let resistances = Resistances { base: 0.5, off_target: 1.0, worthwhile_share: 0.5 };
        let mut grid = Grid::new(Shape::Sine, FieldParams::default(), resistances, 3);
        let ends: Vec<_> = road.lanes.iter().map(|lane| lane.end_m).enumerate().collect();
        let layout = Layout { start_m: 0.0, cell_m: CELL_M, source_lane, target_lane };
        grid.solve(road, &ends, layout, ovals);
        grid
    }

    fn lanes_of_path(grid: &Grid) -> Vec<usize> {
        grid.path().map(|branch| branch.to_lane).collect()
    }

    #[test]
    fn resistance_is_the_base_and_the_mean_of_equation_6() {
        let road = road(3);
        let ovals = [Oval { s_m: 50.0, d_m: 0.4 }, Oval { s_m: -5.0, d_m: 7.0 }];
        let grid = solved(&road, 1, None, &ovals);
        for branch in grid.circuit.branches() {
            let potential = |share: f64| {
                let across = 0.5 - 0.5 * (std::f64::consts::PI * share).cos();
                let (from, to) = (branch.from_lane as f64, branch.to_lane as f64);
                let s_m = (branch.cell as f64 + share) * CELL_M;
                grid.field.potential(&road, &ovals, s_m, 4.0 * (from + (to - from) * across))
            };
            let mean = (0..1000).map(|k| potential((f64::from(k) + 0.5) / 1e3)).sum::<f64>() / 1e3;
            let ratio = grid.resistance(branch) / (0.5 + mean);
            assert!((ratio - 1.0).abs() < 0.01, "{branch:?} is off by a factor of {ratio}");
        }
    }

    #[test]
    fn the_first_edge_follows_the_largest_current() {
        let car = |lane: f64| Oval { s_m: 40.0, d_m: 4.0 * lane };
        let cases: [(_, _, _, _, &[Oval], _); 7] = [
            ("a free outer lane", 3, 0, None, &[], 0),
            ("a free road", 6, 4, None, &[], 4),
            ("a car ahead", 2, 0, None, &[car(0.0)], 1),
            ("a car ahead, on the left lane", 2, 1, None, &[car(1.0)], 0),
            ("both sides free", 3, 1, None, &[car(1.0)], 2),
            ("only the right free", 3, 1, None, &[car(1.0), car(2.0)], 0),
            ("a target two lanes away", 4, 3, Some(1), &[], 2),
        ];
        for (name, lanes, source, target, ovals, expected) in cases {
            let path = lanes_of_path(&solved(&road(lanes), source, target, ovals));
            assert_eq!(path[0], expected, "{name}");
        }
    }

    #[test]
    fn between_two_cars_abreast_the_largest_current_is_a_slalom() {
        let grid = solved(&road(2), 0, None, &[0.0, 4.0].map(|d_m| Oval { s_m: 30.0, d_m }));
        let first = grid.path().next().unwrap();
        assert!(first.to_lane == 1 && grid.is_slalom(first));
    }

    #[test]
    fn the_path_leaves_a_lane_before_it_ends() {
        let mut road = road(2);
        road.lanes[0].end_m = 1.5 * CELL_M;
        assert_eq!(lanes_of_path(&solved(&road, 0, None, &[])), [1, 1, 1]);
        road.lanes[1].end_m = 1.5 * CELL_M;
        assert_eq!(lanes_of_path(&solved(&road, 0, None, &[])), []);
    }
}
