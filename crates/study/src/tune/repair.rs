//! Taking back the changes that would make the gate fail a gain for one family's loss.
//!
//! Only that family's scenarios are needed to find them, so it costs little.

use std::collections::BTreeMap;
use std::sync::Arc;

use lanebench_scenarios::ScenarioRef;

use super::guide::{Aim, Guide, WORTHWHILE};
use super::reading::Reading;
use super::tuner::Tuner;
use crate::Result;
use crate::optimiser::Place;
use crate::stats::Moments;

/// With fewer of a family's scenarios than this, chance would decide which change is blamed.
const LEAST_SCENARIOS: usize = 20;
/// A family is at risk if it loses this share of the gate's margin, with a p-value below this.
const AT_RISK: (f64, f64) = (0.7, 0.02);

/// One family's change in score, taken both ways that the gate takes it.
struct Loss {
    all: Moments,
    /// In the episodes that ended as before.
    steady: Moments,
}

impl Loss {
    fn new<'r>(pairs: impl Iterator<Item = (&'r Reading, &'r Reading)> + Clone) -> Self {
        let change = |(before, after): (&Reading, &Reading)| after.score - before.score;
        let is_steady = |(a, b): &(&Reading, &Reading)| a.for_gate().ending == b.for_gate().ending;
        Self {
            all: pairs.clone().map(change).collect(),
            steady: pairs.filter(is_steady).map(change).collect(),
        }
    }

    fn mean(&self, is_steady: bool) -> f64 {
        if is_steady { self.steady.mean() } else { self.all.mean() }
    }

    /// If the gate might find it on other scenarios: the p-value, and whether it is the steady one's.
    fn risk(&self, margin: f64) -> Option<(f64, bool)> {
        let may_fall = self.all.mean() - self.all.standard_error() < -margin;
        [(&self.steady, true), (&self.all, false)]
            .into_iter()
            .filter(|(sample, _)| may_fall && sample.mean() < -AT_RISK.0 * margin)
            .map(|(sample, is_steady)| (sample.p_below(0.0), is_steady))
            .find(|(p_value, _)| *p_value < AT_RISK.1)
    }
}

/// `place`, cut back for each family that is at risk in the first `count` validation scenarios.
/// Beside those, which the race drives anyway, it drives at most `episodes`.
pub(super) fn repair(
    tuner: &mut Tuner,
    (guide, aim): (&Guide, &Aim),
    mut place: Place,
    count: usize,
    episodes: usize,
) -> Result<Place> {
    let (space, margin) = (&tuner.settings.space, tuner.settings.gate.family_margin);
    let before = tuner.validate(&space.start_values(), count)?;
    let after = tuner.validate(&space.values_at(&place), count)?;
    let end = tuner.evaluator.episodes() + episodes;

    let cases = &tuner.study.splits.validation;
    let mut families: BTreeMap<Arc<str>, Vec<usize>> = BTreeMap::new();
    for (index, case) in cases.iter().enumerate().take(2 * count).filter(|one| !one.1.is_added) {
        families.entry(tuner.info(&case.scenario)?.family.clone()).or_default().push(index);
    }
    let at_risk = |members: &'_ Vec<usize>| {
        let pairs = members.iter().filter_map(|&index| before.get(index).zip(after.get(index)));
        Some((Loss::new(pairs).risk(margin)?.0, members.clone()))
    };
    let mut suspects: Vec<_> = families.values().filter_map(at_risk).collect();
    suspects.sort_by(|a, b| a.0.total_cmp(&b.0));

    for (_, members) in suspects {
        let moved = space.levers.iter().filter(|lever| lever.set(&place, &space.home) != place);
        let affordable = end.saturating_sub(tuner.evaluator.episodes()) / (2 * moved.count() + 3);
        let scenarios: Vec<_> =
            members.iter().take(affordable).map(|&at| cases[at].scenario.clone()).collect();
        if scenarios.len() >= LEAST_SCENARIOS {
            place = cut_back(tuner, (guide, aim), place, &scenarios)?;
        }
    }
    Ok(place)
}

/// Halves or undoes changes until one family is safe, first those that cost it most for their worth.
fn cut_back(
    tuner: &mut Tuner,
    (guide, aim): (&Guide, &Aim),
    mut place: Place,
    scenarios: &[ScenarioRef],
) -> Result<Place> {
    let settings = tuner.settings;
    let (space, margin) = (&settings.space, settings.gate.family_margin);
    let start = tuner.drive(&space.start_values(), scenarios, settings.conditions)?;
    let mut loss_at = |place: &[f64]| -> Result<Loss> {
        let own = tuner.drive(&space.values_at(place), scenarios, settings.conditions)?;
        Ok(Loss::new(start.iter().zip(&own)))
    };
    let loss = loss_at(&place)?;
    let Some((_, is_steady)) = loss.risk(margin) else { return Ok(place) };

    let mut culprits = Vec::new();
    for lever in space.levers.iter().filter(|lever| !lever.must_move) {
        let without = lever.set(&place, &space.home);
        let regained = loss_at(&without)?.mean(is_steady) - loss.mean(is_steady);
        if regained > -0.15 * loss.mean(is_steady) {
            culprits
                .push((regained / guide.change(aim, &without, &place).0.max(WORTHWHILE), lever));
        }
    }
    culprits.sort_by(|a, b| b.0.total_cmp(&a.0));
    let moved = space.levers.iter().filter(|lever| lever.set(&place, &space.home) != place).count();
    let (whole, tries) =
        (place.clone(), culprits.iter().flat_map(|one| [(one.1, 0.5), (one.1, 0.0)]));
    for (lever, share) in tries.take(moved + 1) {
        place = lever.set(&place, &space.towards(&whole, share));
        let left = loss_at(&place)?.mean(is_steady);
        // A loss of rare episodes need not be gone, as the gate is then no longer sure of it.
        if left > -AT_RISK.0 * margin || !is_steady && left > loss.all.mean() / 3.0 {
            break;
        }
    }
    Ok(place)
}
