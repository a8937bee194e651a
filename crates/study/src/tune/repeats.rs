//! Several searches, which show how much of a gain is one search's luck.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::conclusion::{Comparison, Conclusion, Judgement};
use super::record::Search;
use super::tuner::Tuner;
use crate::Result;
use crate::stats::{Estimate, Moments, SIGNIFICANCE, mean};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Repeats {
    pub each: Vec<Repeat>,
    /// The one that did best on validation, whose values the study reports.
    pub chosen: usize,
    /// The mean gain on test. Its interval allows for the searches' spread and for the scenarios'.
    pub gain: Estimate,
    /// The standard deviation between the searches' gains.
    pub spread: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Repeat {
    pub search: Search,
    pub test: Comparison,
    pub verdict: Conclusion,
}

impl Repeats {
    /// Of two searches or more.
    pub(super) fn new(tuner: &mut Tuner, searches: Vec<Search>) -> Result<Self> {
        let chosen = best_on_validation(tuner, &searches)?;
        let (count, mut each) = (searches.len() as f64, Vec::new());
        let mut by_scenario = vec![0.0; tuner.test_scenarios().len()];
        for search in searches {
            let Judgement { test, verdict, before, after, .. } =
                Judgement::new(tuner, search.pick())?;
            let gains = tuner.settings.objective.gains(&after, &before);
            by_scenario.iter_mut().zip(gains).for_each(|(mean, gain)| *mean += gain / count);
            each.push(Repeat { search, test, verdict });
        }
        let gains: Moments = each.iter().map(|repeat| repeat.test.gain.value).collect();
        let reach = |moments: &Moments| {
            let student = StudentsT::new(0.0, 1.0, moments.count() as f64 - 1.0);
            let errors =
                student.map_or(0.0, |student| student.inverse_cdf(1.0 - SIGNIFICANCE / 2.0));
            errors * moments.standard_error()
        };
        let (value, reach) =
            (gains.mean(), reach(&gains).hypot(reach(&by_scenario.into_iter().collect())));
        let gain = Estimate { value, low: value - reach, high: value + reach };
        Ok(Self { each, chosen, gain, spread: gains.standard_error() * count.sqrt() })
    }
}

/// On the scenarios that all picks have driven: by the limits, then the gate, then the gain.
fn best_on_validation(tuner: &mut Tuner, searches: &[Search]) -> Result<usize> {
    let (space, objective) = (&tuner.settings.space, &tuner.settings.objective);
    let count = searches.iter().map(|search| search.pick().episodes).min().unwrap_or(1);
    let start = tuner.validate(&space.start_values(), count)?;
    let mut best = (0, (f64::NEG_INFINITY, false, 0.0));
    for (index, search) in searches.iter().enumerate() {
        let own = tuner.validate(&search.pick().values, count)?;
        let gain = mean(objective.gains(&own, &start));
        let holds = gain > 0.0 && search.checkpoints[search.picked].passes_gate;
        let standing = (-objective.excess(&own, &start), holds, gain);
        if standing > best.1 {
            best = (index, standing);
        }
    }
    Ok(best.0)
}
