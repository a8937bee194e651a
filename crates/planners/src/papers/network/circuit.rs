//! The network as a circuit, solved by nodal analysis.
//!
//! Nodes stand in columns, one node a lane. The source is one node of the first column, and the
//! whole last column is the sink. The currents are those of the paper's eq. 12, from a system with
//! a row for each inner node and a band no wider than a column.

/// The paper's V_s. It scales every current alike, so no decision depends on it.
const SOURCE_VOLTS: f64 = 50.0;
/// From every inner node to the sink, so that a node with no open edge still has a voltage.
const LEAK_SIEMENS: f64 = 1e-12;

/// An edge from one column to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// Counted from the ego.
    pub cell: usize,
    pub from_lane: usize,
    pub to_lane: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    lanes: usize,
    cells: usize,
    source_lane: usize,
    /// Three for each node but the sink's: to the right, straight on, to the left.
    conductances: Vec<f64>,
    /// For each inner node, its row of the matrix from the diagonal rightwards.
    band: Vec<f64>,
    volts: Vec<f64>,
}

impl Circuit {
    /// Gives it its shape, ready for [`Self::connect_all`].
    pub(super) fn reset(&mut self, lanes: usize, cells: usize, source_lane: usize) {
        (self.lanes, self.cells, self.source_lane) = (lanes, cells, source_lane);
        self.conductances.resize(3 * lanes * cells, 0.0);
    }

    #[inline]
    pub(super) fn cells(&self) -> usize {
        self.cells
    }

    /// The edges that leave a node.
    #[inline]
    pub(super) fn leaving(&self, cell: usize, lane: usize) -> impl Iterator<Item = Branch> + use<> {
        let to_lanes = lane.saturating_sub(1)..(lane + 2).min(self.lanes);
        to_lanes.map(move |to_lane| Branch { cell, from_lane: lane, to_lane })
    }

    /// The lanes in which a cell's edges start.
    #[inline]
    pub(super) fn lanes_of(&self, cell: usize) -> std::ops::Range<usize> {
        if cell == 0 { self.source_lane..self.source_lane + 1 } else { 0..self.lanes }
    }

    /// Every edge that is not cut.
    pub fn branches(&self) -> impl Iterator<Item = Branch> {
        (0..self.cells)
            .flat_map(move |cell| {
                self.lanes_of(cell).flat_map(move |lane| self.leaving(cell, lane))
            })
            .filter(|&branch| self.conductance(branch) > 0.0)
    }

    /// A place of its own for each edge, below `3 × lanes × cells`.
    #[inline]
    pub(super) fn slot(&self, branch: Branch) -> usize {
        3 * (branch.cell * self.lanes + branch.from_lane) + branch.to_lane + 1 - branch.from_lane
    }

    /// Takes a resistance for each slot; an infinite one cuts its edge.
    #[inline]
    pub(super) fn connect_all(&mut self, resistances: impl Iterator<Item = f64>) {
        for (conductance, resistance) in self.conductances.iter_mut().zip(resistances) {
            *conductance = 1.0 / resistance;
        }
    }

    /// Zero for an edge that is cut.
    #[inline]
    pub(super) fn conductance(&self, branch: Branch) -> f64 {
        self.conductances[self.slot(branch)]
    }

    /// Positive away from the ego.
    #[inline]
    pub fn current(&self, branch: Branch) -> f64 {
        let Branch { cell, from_lane, to_lane } = branch;
        self.conductance(branch) * (self.voltage(cell, from_lane) - self.voltage(cell + 1, to_lane))
    }

    #[inline]
    fn voltage(&self, column: usize, lane: usize) -> f64 {
        match column {
            0 => SOURCE_VOLTS,
            _ if column == self.cells => 0.0,
            _ => self.volts[(column - 1) * self.lanes + lane],
        }
    }

    /// Finds the voltages.
    pub(super) fn solve(&mut self) {
        let Self { lanes, cells, ref conductances, ref mut band, ref mut volts, .. } = *self;
        volts.resize(lanes * (cells - 1), 0.0);
        // For the usual networks the loops are unrolled, and the band stays in registers.
        match (lanes, cells) {
            (2, 3) => eliminate((2, 3), conductances, &mut [0.0; 4 * 4], volts),
            (3, 3) => eliminate((3, 3), conductances, &mut [0.0; 6 * 5], volts),
            (4, 3) => eliminate((4, 3), conductances, &mut [0.0; 8 * 6], volts),
            _ => {
                band.clear();
                band.resize(volts.len() * (lanes + 2), 0.0);
                eliminate((lanes, cells), conductances, band, volts);
            }
        }
    }
}

/// Gaussian elimination within the band, which arrives as zeros. The matrix is symmetric and
/// diagonally dominant, so it needs neither its lower half nor pivoting.
#[inline(always)]
fn eliminate(shape: (usize, usize), conductances: &[f64], band: &mut [f64], volts: &mut [f64]) {
    let (lanes, cells) = shape;
    let (nodes, width) = (lanes * (cells - 1), lanes + 2);
    let volts = &mut volts[..nodes];
    assemble(shape, &conductances[..3 * lanes * cells], band, volts);
    for node in 0..nodes {
        let row = node * width;
        band[row] = 1.0 / band[row];
        for step in 1..width {
            if node + step < nodes {
                let factor = band[row + step] * band[row];
                for place in step..width {
                    band[row + step * width + place - step] -= factor * band[row + place];
                }
                volts[node + step] -= factor * volts[node];
            }
        }
    }
    for node in (0..nodes).rev() {
        for step in (1..width).rev() {
            if node + step < nodes {
                volts[node] -= band[node * width + step] * volts[node + step];
            }
        }
        volts[node] *= band[node * width];
    }
}

/// Kirchhoff's current law at each inner node. `volts` takes the right-hand side.
#[inline(always)]
fn assemble(shape: (usize, usize), conductances: &[f64], band: &mut [f64], volts: &mut [f64]) {
    let (lanes, cells) = shape;
    for cell in 1..cells {
        for lane in 0..lanes {
            let node = (cell - 1) * lanes + lane;
            // The first slots of the node before this one in its lane, and of this one.
            let (before, own, row) = (3 * node, 3 * (node + lanes), node * (lanes + 2));
            let from_right = if lane > 0 { conductances[before - 1] } else { 0.0 };
            let from_left = if lane + 1 < lanes { conductances[before + 3] } else { 0.0 };
            let arriving = from_right + from_left + conductances[before + 1];
            let leaving = conductances[own] + conductances[own + 2] + conductances[own + 1];
            if cell + 1 < cells {
                for side in 0..3 {
                    band[row + lanes - 1 + side] = -conductances[own + side];
                }
            }
            band[row] = arriving + leaving + LEAK_SIEMENS;
            volts[node] = if cell == 1 { arriving * SOURCE_VOLTS } else { 0.0 };
        }
    }
}

#[cfg(test)]
mod tests {
    use lanebench_core::seed;
    use nalgebra::{DMatrix, DVector};

    use super::*;

    impl Circuit {
        fn connect(&mut self, branch: Branch, resistance: f64) {
            let slot = self.slot(branch);
            self.conductances[slot] = 1.0 / resistance;
        }
    }

    /// Eq. 12: the current law at all nodes but one, and the voltage law round independent loops.
    /// The last branch is the voltage source, from the sink back to the first node.
    fn currents_by_meshes(circuit: &Circuit) -> DVector<f64> {
        let sink = 1 + circuit.lanes * (circuit.cells - 1);
        let node = |column: usize, lane: usize| match column {
            0 => 0,
            _ if column == circuit.cells => sink,
            _ => 1 + (column - 1) * circuit.lanes + lane,
        };
        let mut ends: Vec<_> = circuit
            .branches()
            .map(|b| (node(b.cell, b.from_lane), node(b.cell + 1, b.to_lane)))
            .collect();
        let mut ohms: Vec<_> = circuit.branches().map(|b| 1.0 / circuit.conductance(b)).collect();
        ends.push((sink, 0));
        ohms.push(0.0);
        let count = ends.len();
        let incidence = DMatrix::from_fn(sink, count, |node, branch| {
            f64::from(ends[branch].0 == node) - f64::from(ends[branch].1 == node)
        });
        // The loops are the null space of the incidence matrix.
        let eigen = (incidence.transpose() * &incidence).symmetric_eigen();
        let null: Vec<_> = (0..count).filter(|&i| eigen.eigenvalues[i].abs() < 1e-9).collect();
        assert_eq!(null.len(), count - sink, "the paper's b = g + n − 1");
        let loops = eigen.eigenvectors.select_columns(&null).transpose();

        let mut system = DMatrix::zeros(count, count);
        system.rows_mut(0, sink).copy_from(&incidence);
        let drops = &loops * DMatrix::from_diagonal(&DVector::from_vec(ohms));
        system.rows_mut(sink, null.len()).copy_from(&drops);
        let mut driving = DVector::zeros(count);
        driving.rows_mut(sink, null.len()).copy_from(&(loops.column(count - 1) * SOURCE_VOLTS));
        system.lu().solve(&driving).expect("a connected circuit has one solution")
    }

    #[test]
    fn nodal_analysis_gives_the_currents_of_equation_12() {
        for (lanes, cells, source_lane) in
            [(1, 3, 0), (2, 1, 0), (2, 3, 1), (3, 3, 1), (4, 3, 3), (3, 4, 0), (6, 5, 2)]
        {
            let mut circuit = Circuit::default();
            circuit.reset(lanes, cells, source_lane);
            for cell in 0..cells {
                for lane in circuit.lanes_of(cell) {
                    for branch in circuit.leaving(cell, lane) {
                        let draw = seed::derive(lanes as u64, &format!("{branch:?}")) % 1000;
                        circuit.connect(branch, 0.5 + 0.03 * draw as f64);
                    }
                }
            }
            circuit.solve();
            for (branch, expected) in circuit.branches().zip(&currents_by_meshes(&circuit)) {
                let found = circuit.current(branch);
                assert!((found - expected).abs() < 1e-7, "{branch:?}: {found}, not {expected}");
            }
        }
    }

    #[test]
    fn a_dead_end_carries_no_current() {
        let branch = |cell, from_lane, to_lane| Branch { cell, from_lane, to_lane };
        let mut circuit = Circuit::default();
        circuit.reset(3, 2, 0);
        circuit.connect(branch(0, 0, 0), 1.0);
        circuit.connect(branch(0, 0, 1), 2.0);
        circuit.connect(branch(1, 1, 1), 3.0);
        circuit.solve();
        assert!(circuit.current(branch(0, 0, 0)).abs() < 1e-9);
        assert!((circuit.current(branch(0, 0, 1)) - 50.0 / 5.0).abs() < 1e-9);
    }
}
