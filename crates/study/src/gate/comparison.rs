//! The paired differences between two runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::results::EntrantResults;
use super::{Ending, GateSettings, Mark, RunResults};
use crate::ScenarioInfo;
use crate::stats::{Estimate, Moments, Sample, holm};

/// The safety term is about a third of the score, so it may fall by this many of the score's margins.
const SAFETY_MARGINS: f64 = 3.0;

/// Which way a score moved, beyond its margin and with statistical support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Worse,
    Same,
    Better,
}

/// The change in an entrant's mean score, overall or within one family.
#[derive(Clone, Debug)]
pub struct Change {
    pub family: Option<Arc<str>>,
    pub base_score: f64,
    /// New less base, for each scenario.
    pub differences: Moments,
    /// The mean change in each of the score's terms.
    pub term_changes: [f64; 4],
    /// One-sided, in the direction of the change, and corrected for the number of tests.
    pub p_value: f64,
    pub shift: Shift,
    /// The same differences in the score's safety margin alone.
    pub safety_differences: Moments,
    /// The corrected p of a fall in that, if it fell beyond its margin and bought no better score.
    pub safety_lost_p: Option<f64>,
}

/// An episode that came out differently.
#[derive(Clone, Debug)]
pub struct Flip {
    pub scenario: ScenarioInfo,
    pub before: Mark,
    pub after: Mark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub before: u64,
    pub after: u64,
}

#[derive(Clone, Debug)]
pub struct EntrantComparison {
    pub planner: String,
    pub tracker: String,
    /// The overall change first, and then each family's.
    pub changes: Vec<Change>,
    /// The overall change with its 95% interval.
    pub interval: Estimate,
    pub collisions: Count,
    pub errors: Count,
    /// Episodes with another ending, from the greatest fall in score to the greatest rise.
    pub flips: Vec<Flip>,
    /// Of the episodes with the same ending, the one in each family whose score fell most.
    pub greatest_falls: Vec<Flip>,
    /// The base's scenarios for which it has no new row.
    pub missing: Vec<Arc<str>>,
    /// Base and new median planning time.
    pub plan_time_s: Option<(f64, f64)>,
}

pub(super) fn compare_entrant(
    base: &EntrantResults,
    new: &EntrantResults,
    new_run: &RunResults,
    base_scenarios: &[ScenarioInfo],
    places: &[Option<usize>],
    subset: bool,
) -> EntrantComparison {
    let mut changes = BTreeMap::from([(None, Change::new(None))]);
    let mut greatest_falls: BTreeMap<Arc<str>, Flip> = BTreeMap::new();
    let (mut overall, mut flips, mut missing) = (Sample::default(), Vec::new(), Vec::new());
    let (mut collisions, mut errors) = (Count::default(), Count::default());
    for ((own, before), &place) in base_scenarios.iter().zip(&base.marks).zip(places) {
        let Some(before) = *before else { continue };
        let Some((place, after)) = place.and_then(|place| Some((place, new.marks[place]?))) else {
            if !subset || place.is_some() {
                missing.push(own.id.clone());
            }
            continue;
        };
        overall.push(after.score - before.score);
        for family in [None, Some(own.family.clone())] {
            changes
                .entry(family.clone())
                .or_insert_with(|| Change::new(family))
                .add(&before, &after);
        }
        collisions.add(Ending::AVOIDABLE_AT_FAULT, &before, &after);
        errors.add(Ending::PlannerError, &before, &after);
        let flip = || Flip { scenario: new_run.scenarios[place].clone(), before, after };
        if before.ending != after.ending {
            flips.push(flip());
        } else if after.score - before.score
            < greatest_falls.get(&own.family).map_or(0.0, Flip::change)
        {
            greatest_falls.insert(own.family.clone(), flip());
        }
    }
    let mut greatest_falls: Vec<Flip> = greatest_falls.into_values().collect();
    for list in [&mut flips, &mut greatest_falls] {
        list.sort_by(|a, b| a.change().total_cmp(&b.change()));
    }
    let mut changes: Vec<Change> = changes.into_values().collect();
    // A lone family would be the overall test over again.
    if changes.len() == 2 {
        changes.pop();
    }
    EntrantComparison {
        planner: base.planner.clone(),
        tracker: base.tracker.clone(),
        changes,
        interval: overall.estimate(0),
        collisions,
        errors,
        flips,
        greatest_falls,
        missing,
        plan_time_s: base.median_plan_s.zip(new.median_plan_s),
    }
}

/// Falls and rises are each corrected by Holm's method over all entrants and families.
pub(super) fn test_changes(entrants: &mut [EntrantComparison], settings: &GateSettings) {
    let changes = || entrants.iter().flat_map(|entrant| &entrant.changes);
    let count = changes().count();
    let falls = changes()
        .map(|change| &change.differences)
        .chain(changes().map(|change| &change.safety_differences));
    let falls = holm(&falls.map(|differences| differences.p_below(0.0)).collect::<Vec<_>>());
    let rises = holm(&changes().map(|change| change.differences.p_above(0.0)).collect::<Vec<_>>());

    let mut has_gained_overall = false;
    for (index, change) in entrants.iter_mut().flat_map(|entrant| &mut entrant.changes).enumerate()
    {
        let mean = change.differences.mean();
        let margin = if change.family.is_some() { settings.family_margin } else { settings.margin };
        let (p_value, shift) =
            if mean < 0.0 { (falls[index], Shift::Worse) } else { (rises[index], Shift::Better) };
        change.p_value = p_value;
        change.shift = if mean.abs() > margin && p_value < settings.significance {
            shift
        } else {
            Shift::Same
        };
        if change.family.is_none() {
            has_gained_overall = change.shift == Shift::Better;
        }
        // Driving closer gains progress, which can hide the loss of safety from the score.
        let is_hidden = change.shift == Shift::Same && !has_gained_overall;
        let has_fallen = change.safety_differences.mean() < -SAFETY_MARGINS * margin;
        change.safety_lost_p = Some(falls[count + index])
            .filter(|&p| is_hidden && has_fallen && p < settings.significance);
    }
}

impl Change {
    fn new(family: Option<Arc<str>>) -> Self {
        let differences = Moments::default();
        Self {
            family,
            base_score: 0.0,
            differences,
            term_changes: [0.0; 4],
            p_value: 1.0,
            shift: Shift::Same,
            safety_differences: differences,
            safety_lost_p: None,
        }
    }

    fn add(&mut self, before: &Mark, after: &Mark) {
        self.differences.push(after.score - before.score);
        self.safety_differences.push(after.safety() - before.safety());
        let weight = 1.0 / self.differences.count() as f64;
        self.base_score += (before.score - self.base_score) * weight;
        for (term, mean) in self.term_changes.iter_mut().enumerate() {
            *mean += (f64::from(after.terms[term] - before.terms[term]) - *mean) * weight;
        }
    }

    pub fn new_score(&self) -> f64 {
        self.base_score + self.differences.mean()
    }
}

impl Flip {
    /// New score less base score.
    pub fn change(&self) -> f64 {
        self.after.score - self.before.score
    }
}

impl Count {
    fn add(&mut self, ending: Ending, before: &Mark, after: &Mark) {
        self.before += u64::from(before.ending == ending);
        self.after += u64::from(after.ending == ending);
    }
}
