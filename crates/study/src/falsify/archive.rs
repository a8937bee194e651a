//! The scenarios that one method has tried, and which of its finds are distinct.

use super::reading::{Ending, Reading};
use super::space::distance;
use crate::optimiser::Place;

/// One scenario, driven.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    pub scenario_id: String,
    /// One for each of the family's parameters.
    pub values: Vec<f64>,
    pub reading: Reading,
    pub(super) place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Archive {
    apart: f64,
    pub probes: Vec<Probe>,
    /// The indices of the failures and near misses that lie apart from all earlier distinct ones
    /// of their kind, in rising order.
    distinct: Vec<usize>,
}

impl Archive {
    pub(super) fn new(apart: f64) -> Self {
        Self { apart, probes: Vec::new(), distinct: Vec::new() }
    }

    /// Returns the probe's fitness in a search: its danger, and for a failure also how far it
    /// lies from the known ones, so that the search spreads through a region that fails.
    pub(super) fn add(&mut self, probe: Probe) -> f64 {
        let ending = probe.reading.ending;
        let mut fitness = probe.reading.danger();
        if matches!(ending, Ending::Failure | Ending::NearMiss) {
            let novelty = self.novelty(ending, &probe.place);
            if novelty >= self.apart {
                self.distinct.push(self.probes.len());
            }
            if ending == Ending::Failure {
                fitness += novelty;
            }
        }
        self.probes.push(probe);
        fitness
    }

    /// The distance to the nearest distinct find of a kind, or 1 if there is none.
    pub(super) fn novelty(&self, ending: Ending, place: &[f64]) -> f64 {
        self.distinct(ending).map(|(_, known)| distance(&known.place, place)).fold(1.0, f64::min)
    }

    /// Each with its index among the probes.
    pub fn distinct(&self, ending: Ending) -> impl Iterator<Item = (usize, &Probe)> {
        let all = self.distinct.iter().map(|&index| (index, &self.probes[index]));
        all.filter(move |(_, probe)| probe.reading.ending == ending)
    }

    pub fn is_distinct(&self, index: usize) -> bool {
        self.distinct.binary_search(&index).is_ok()
    }

    pub fn distinct_count(&self, ending: Ending) -> usize {
        self.distinct(ending).count()
    }

    pub fn count(&self, ending: Ending) -> usize {
        self.probes.iter().filter(|probe| probe.reading.ending == ending).count()
    }

    /// Up to `count` distinct finds: the most severe, and then always the one least like those taken.
    pub fn most_varied(&self, ending: Ending, count: usize) -> Vec<Probe> {
        let severity = |reading: &Reading| reading.impact_speed_mps.unwrap_or(reading.danger());
        let mut left: Vec<(f64, &Probe)> =
            self.distinct(ending).map(|(_, probe)| (f64::INFINITY, probe)).collect();
        left.sort_by(|a, b| severity(&a.1.reading).total_cmp(&severity(&b.1.reading)));
        let mut taken = Vec::new();
        while taken.len() < count
            && let Some((_, next)) = left.pop()
        {
            for (nearest, probe) in &mut left {
                *nearest = nearest.min(distance(&probe.place, &next.place));
            }
            left.sort_by(|a, b| a.0.total_cmp(&b.0));
            taken.push(next.clone());
        }
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_finds_that_lie_apart_from_their_own_kind_are_distinct() {
        // Each with its impact speed, and whether it is distinct.
        let cases = [
            (Ending::Failure, [0.5, 0.5], 1.0, true),
            (Ending::Failure, [0.5, 0.75], 9.0, false),
            (Ending::Failure, [0.5, 0.8], 3.0, true),
            (Ending::NearMiss, [0.5, 0.5], 0.0, true),
            (Ending::Unavoidable, [0.0, 1.0], 9.0, false),
            (Ending::Failure, [0.0, 0.0], 2.0, true),
        ];
        let mut archive = Archive::new(0.2);
        for (index, (ending, place, impact, is_distinct)) in cases.into_iter().enumerate() {
            let impact_speed_mps = Some(impact);
            let reading =
                Reading { ending, fault: None, impact_speed_mps, min_gap_m: None, min_ttc_s: None };
            let scenario_id = index.to_string();
            archive.add(Probe { scenario_id, values: vec![], reading, place: place.to_vec() });
            assert_eq!(archive.is_distinct(index), is_distinct, "case {index}");
        }
        let varied = archive.most_varied(Ending::Failure, 2);
        assert_eq!([&varied[0].scenario_id, &varied[1].scenario_id], ["2", "5"]);
    }
}
