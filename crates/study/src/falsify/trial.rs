//! The scenarios that the methods have tried, and which of their finds lie apart.

use super::probe::Probe;
use super::reading::Ending;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Search,
    Even,
}

impl Method {
    /// Its value in the `method` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Even => "even",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    pub method: Method,
    /// Among its method's trials, from 1.
    pub number: usize,
    pub probe: Probe,
    /// Whether it was drawn as a suite draws, so that such trials give a failure rate.
    pub is_ordinary: bool,
    /// Whether it is a failure or a near miss that lies apart from its method's earlier distinct
    /// ones with the same ending.
    pub is_distinct: bool,
    /// For a failure, an index into [`super::Findings::modes`].
    pub mode: Option<usize>,
}

/// Takes each probe with whether it is ordinary.
pub(super) fn trials(method: Method, probes: Vec<(Probe, bool)>, apart: f64) -> Vec<Trial> {
    let (mut trials, mut distinct) = (Vec::<Trial>::new(), Vec::<usize>::new());
    for (index, (probe, is_ordinary)) in probes.into_iter().enumerate() {
        let ending = probe.reading.ending;
        let mut earlier = distinct.iter().map(|&index| &trials[index].probe);
        let is_distinct = (probe.reading.failure().is_some() || ending == Ending::NearMiss)
            && !earlier.any(|old| old.reading.ending == ending && old.distance(&probe) < apart);
        if is_distinct {
            distinct.push(index);
        }
        trials.push(Trial {
            method,
            number: index + 1,
            probe,
            is_ordinary,
            is_distinct,
            mode: None,
        });
    }
    trials
}

/// Up to `count` of them: the first, and then always the one least like those taken.
pub(super) fn most_varied(probes: Vec<&Probe>, count: usize) -> Vec<&Probe> {
    let mut left: Vec<_> = probes.into_iter().rev().map(|probe| (f64::INFINITY, probe)).collect();
    let mut taken = Vec::new();
    while taken.len() < count
        && let Some((_, next)) = left.pop()
    {
        for (nearest, probe) in &mut left {
            *nearest = nearest.min(probe.distance(next));
        }
        left.sort_by(|a, b| a.0.total_cmp(&b.0));
        taken.push(next);
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::super::reading::{Detail, Reading};
    use super::super::symptom::Event;
    use super::*;

    #[test]
    fn only_finds_that_lie_apart_from_their_own_kind_are_distinct() {
        let cases = [
            (Ending::Failure, [0.5, 0.5], true),
            (Ending::Failure, [0.5, 0.75], false),
            (Ending::Failure, [0.5, 0.8], true),
            (Ending::NearMiss, [0.5, 0.5], true),
            (Ending::Unavoidable, [0.0, 1.0], false),
            (Ending::Failure, [0.0, 0.0], true),
        ];
        let probes = cases.map(|(ending, place, _)| {
            let (symptom, avoidable) = (Event::CutOffFollower.into(), ending == Ending::Failure);
            let reading = Reading {
                ending,
                fault: None,
                impact_speed_mps: None,
                min_gap_m: None,
                min_ttc_s: None,
                detail: Detail {
                    symptom: Some(symptom),
                    avoidable: Some(avoidable),
                    ..Detail::default()
                },
            };
            let (scenario_id, place) = (String::new(), place.to_vec());
            (Probe { space: 0, scenario_id, values: vec![], reading, place }, false)
        });
        let trials = trials(Method::Search, probes.to_vec(), 0.2);
        assert!(trials.iter().map(|trial| trial.is_distinct).eq(cases.map(|case| case.2)));

        let varied = most_varied(trials[..3].iter().map(|trial| &trial.probe).collect(), 2);
        assert_eq!([&varied[0].place, &varied[1].place], [&[0.5, 0.5], &[0.5, 0.8]]);
    }
}
