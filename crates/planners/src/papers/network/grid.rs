//! The network laid on the road: its resistances from the field, and its path from the currents.

use lanebench_core::{Road, greater, lesser};

use super::circuit::{Branch, Circuit};
use super::edge::Shape;
use super::field::{FieldParams, Oval, REACH, quick_bell};

/// The field is read at the middles of this many equal parts of an edge.
const SAMPLES: usize = 16;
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
    /// How far along an edge is at each sample, and how far across a crossing edge is.
    shares_along: [f32; SAMPLES],
    shares_across: [f32; SAMPLES],
    /// The mean of the road's field on a crossing edge. On a lane's centre it is zero.
    ridge: f64,
    layout: Layout,
    /// The mean of the ovals' fields on each edge, in the circuit's slots.
    obstruction: Vec<f64>,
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
        let [shares_along, shares_across] = [along, across].map(|all| all.map(|one| one as f32));
        let (layout, obstruction, circuit) = Default::default();
        Self {
            field,
            resistances,
            cells,
            shares_along,
            shares_across,
            ridge,
            layout,
            obstruction,
            circuit,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Gives every edge its resistance, and finds the currents.
    pub(super) fn solve(
        &mut self,
        road: &Road,
        lane_ends: &[(usize, f64)],
        layout: Layout,
        ovals: &[Oval],
    ) {
        self.layout = layout;
        self.circuit.reset(road.lanes.len(), self.cells, layout.source_lane);
        self.obstruction.clear();
        self.obstruction.resize(3 * road.lanes.len() * self.cells, 0.0);
        for oval in ovals {
            self.add_oval(road, oval);
        }
        for cell in 0..self.cells {
            for lane in self.circuit.lanes_of(cell) {
                for branch in self.circuit.leaving(cell, lane) {
                    if self.is_on_road(road, lane_ends, branch) {
                        self.circuit.connect(branch, self.resistance(branch));
                    }
                }
            }
        }
        self.circuit.solve();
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
        let Branch { from_lane, to_lane, .. } = branch;
        let lanes_off = self.layout.target_lane.map_or(0.0, |target| {
            0.5 * (from_lane.abs_diff(target) + to_lane.abs_diff(target)) as f64
        });
        let ridge = if from_lane == to_lane { 0.0 } else { self.ridge };
        let field = ridge + self.obstruction[self.circuit.slot(branch)];
        self.resistances.base + field + self.resistances.off_target * lanes_off
    }

    /// Near the map's end, where lanes stop raggedly, the road is taken to go on as it was.
    #[inline]
    fn is_on_road(&self, road: &Road, lane_ends: &[(usize, f64)], branch: Branch) -> bool {
        const MAP_EDGE_M: f64 = 10.0;
        let Branch { cell, from_lane, to_lane } = branch;
        let start_m = self.layout.start_m + cell as f64 * self.layout.cell_m;
        let end_m = start_m + self.layout.cell_m;
        let ends = |lane| lane_ends.iter().any(|&(ending, at_m)| ending == lane && at_m < end_m);
        let mapped_m = start_m.min(road.end_m - MAP_EDGE_M);
        if from_lane == to_lane {
            return !ends(to_lane) && (cell == 0 || road.lanes[to_lane].start_m <= start_m);
        }
        // The first edge can be cut short to leave a lane that ends; later ones need their room.
        !ends(to_lane)
            && (cell == 0 || !ends(from_lane))
            && road.can_cross(from_lane, to_lane, mapped_m)
    }

    /// An oval is a bell along the road times a bell across it. The first is the same for every
    /// edge of a cell, and both are read only where they reach.
    fn add_oval(&mut self, road: &Road, oval: &Oval) {
        let Self { field, layout, circuit, obstruction, shares_along, shares_across, .. } = self;
        let (per_width, per_length) = (1.0 / field.oval_width_m, 1.0 / field.oval_length_m);
        let offset = |lane: usize| (road.lanes[lane].centre_m(oval.s_m) - oval.d_m) * per_width;
        let reaches = |from: f64, to: f64| lesser(from, to) < REACH && greater(from, to) > -REACH;
        for cell in 0..self.cells {
            let start = (layout.start_m + cell as f64 * layout.cell_m - oval.s_m) * per_length;
            let end = start + layout.cell_m * per_length;
            if !reaches(start, end) {
                continue;
            }
            let along = bells(start, end, shares_along);
            let mut add = |from_lane: usize, to_lane: usize, across: &[f32; SAMPLES]| {
                let slot = circuit.slot(Branch { cell, from_lane, to_lane });
                obstruction[slot] += field.mean_oval_height(&along, across);
            };
            // Beside the source there are no edges, but the test for a slalom reads the lanes.
            let is_node = |lane: usize| cell > 0 || lane == layout.source_lane;
            let mut on_the_right = None;
            for lane in 0..road.lanes.len() {
                let here = offset(lane);
                if reaches(here, here) {
                    add(lane, lane, &[quick_bell(here as f32); SAMPLES]);
                }
                if let Some(right) =
                    on_the_right.replace(here).filter(|&right| reaches(right, here))
                {
                    if is_node(lane - 1) {
                        add(lane - 1, lane, &bells(right, here, shares_across));
                    }
                    if is_node(lane) {
                        add(lane, lane - 1, &bells(here, right, shares_across));
                    }
                }
            }
        }
    }
}

/// The bell at these shares of the way between two places, which are in standard deviations.
#[inline]
fn bells(from: f64, to: f64, shares: &[f32; SAMPLES]) -> [f32; SAMPLES] {
    let (mut bells, from, span) = (*shares, from as f32, (to - from) as f32);
    for bell in &mut bells {
        *bell = quick_bell(from + span * *bell);
    }
    bells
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
