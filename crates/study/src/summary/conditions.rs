//! Failure rates against the parameters that generated scenarios share.

use super::Event;
use crate::ScenarioRows;

/// A parameter's name, its axis's title, and where its bins meet.
const PARAMETERS: [(&str, &str, &[f64]); 8] = [
    ("speed_mps", "Ego's starting speed (m/s)", &[5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0]),
    ("start_gap_m", "Starting gap to the first vehicle (m)", &[15.0, 30.0, 50.0, 80.0, 120.0]),
    ("friction", "Road friction coefficient", &[0.35, 0.5, 0.65, 0.8]),
    (
        "brake_demand",
        "Share of the grip that braking would take",
        &[0.3, 0.45, 0.6, 0.75, 0.9, 1.1],
    ),
    ("curvature_per_m", "Road curvature, either way (1/m)", &[1e-4, 1e-3, 2e-3, 4e-3]),
    ("noise_m", "Sensor noise (m)", &[0.01, 0.1, 0.2]),
    ("delay_s", "Sensor delay (s)", &[0.01, 0.1, 0.2]),
    ("load_kg", "Load (kg)", &[1.0, 170.0, 340.0]),
];
/// A rate among fewer scenarios than this says nothing.
const MIN_IN_BIN: u64 = 5;

#[derive(Clone)]
struct Bin {
    scenarios: u64,
    sum: f64,
    /// One for each column.
    failures: Vec<u64>,
}

pub struct Condition {
    name: &'static str,
    pub title: &'static str,
    edges: &'static [f64],
    bins: Vec<Bin>,
}

impl Condition {
    pub(super) fn all(columns: usize) -> Vec<Self> {
        let empty = Bin { scenarios: 0, sum: 0.0, failures: vec![0; columns] };
        let condition = |(name, title, edges): (_, _, &'static [f64])| Self {
            name,
            title,
            edges,
            bins: vec![empty.clone(); edges.len() + 1],
        };
        PARAMETERS.map(condition).into()
    }

    pub(super) fn push(&mut self, result: &ScenarioRows) {
        let found = result.scenario.parameters.iter().find(|(name, _)| name == self.name);
        let Some(size) = found.map(|(_, value)| value.abs()) else { return };
        let bin = &mut self.bins[self.edges.partition_point(|&edge| edge <= size)];
        bin.scenarios += 1;
        bin.sum += size;
        for (failures, row) in bin.failures.iter_mut().zip(&result.rows) {
            *failures += u64::from(Event::Failure.is_in(row));
        }
    }

    fn usable_bins(&self) -> impl Iterator<Item = &Bin> {
        self.bins.iter().filter(|bin| bin.scenarios >= MIN_IN_BIN)
    }

    /// Each bin's mean value, with the share of its scenarios that a column failed.
    pub fn failure_rates(&self, column: usize) -> impl Iterator<Item = (f64, f64)> {
        self.usable_bins().map(move |Bin { scenarios, sum, failures }| {
            (sum / *scenarios as f64, failures[column] as f64 / *scenarios as f64)
        })
    }

    /// The number of scenarios behind each point.
    pub fn bin_sizes(&self) -> Vec<u64> {
        self.usable_bins().map(|bin| bin.scenarios).collect()
    }
}
