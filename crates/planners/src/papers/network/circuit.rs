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
    /// Starts a circuit with every edge cut.
    pub(super) fn reset(&mut self, lanes: usize, cells: usize, source_lane: usize) {
        (self.lanes, self.cells, self.source_lane) = (lanes, cells, source_lane);
        self.conductances.clear();
        self.conductances.resize(3 * lanes * cells, 0.0);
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

    #[inline]
    pub(super) fn connect(&mut self, branch: Branch, resistance: f64) {
        let slot = self.slot(branch);
        self.conductances[slot] = 1.0 / resistance;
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

    /// Finds the voltages, by Gaussian elimination within the band. The matrix is symmetric and
    /// diagonally dominant, so it needs neither its lower half nor pivoting.
    pub(super) fn solve(&mut self) {
        let (nodes, width) = (self.lanes * (self.cells - 1), self.lanes + 2);
        self.assemble(nodes, width);
        let Self { band, volts, .. } = self;
        for node in 0..nodes {
            let (row, below) = band[node * width..].split_at_mut(width);
            row[0] = 1.0 / row[0];
            for (step, target) in (1..width).zip(below.chunks_exact_mut(width)) {
                let factor = row[step] * row[0];
                for (entry, above) in target.iter_mut().zip(&row[step..]) {
                    *entry -= factor * above;
                }
                volts[node + step] -= factor * volts[node];
            }
        }
        for node in (0..nodes).rev() {
            let row = &band[node * width..][..width];
            let known: f64 = row[1..].iter().zip(&volts[node + 1..]).map(|(a, v)| a * v).sum();
            volts[node] = (volts[node] - known) * row[0];
        }
    }

    /// Kirchhoff's current law at each inner node. `volts` takes the right-hand side.
    fn assemble(&mut self, nodes: usize, width: usize) {
        self.volts.clear();
        self.volts.resize(nodes, 0.0);
        self.band.clear();
        self.band.resize(nodes * width, 0.0);
        for branch in self.leaving(0, self.source_lane).filter(|_| nodes > 0) {
            let conductance = self.conductance(branch);
            self.band[branch.to_lane * width] = conductance;
            self.volts[branch.to_lane] = conductance * SOURCE_VOLTS;
        }
        for cell in 1..self.cells {
            for lane in 0..self.lanes {
                let from = (cell - 1) * self.lanes + lane;
                self.band[from * width] += LEAK_SIEMENS;
                for branch in self.leaving(cell, lane) {
                    let conductance = self.conductance(branch);
                    let to = cell * self.lanes + branch.to_lane;
                    self.band[from * width] += conductance;
                    if to < nodes {
                        self.band[to * width] += conductance;
                        self.band[from * width + to - from] = -conductance;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use lanebench_core::seed;
    use nalgebra::{DMatrix, DVector};

    use super::*;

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
        for (lanes, cells, source_lane) in [(1, 3, 0), (2, 1, 0), (2, 3, 1), (3, 4, 0), (6, 5, 2)] {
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
