//! Trying rules by experiment. The search's own trials descend from one another, so they share
//! values that play no part, and cannot say how often a rule leads to a failure.

use lanebench_core::{Interval, Scale, seed};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::condition::{Condition, Rule};
use super::probe::{Point, Probe, Prober};
use super::space::Space;
use crate::Result;
use crate::optimiser::Axis;

const FRESH_SCENARIOS: usize = 20;
/// A rule that fewer of them bear out is no cause, even if other failures leave few passes.
const FEWEST_ALIKE: usize = 7;
/// The finds that are driven again with a condition broken.
const ALTERED_FINDS: usize = 10;
const MOST_DRAWS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Check {
    pub scenarios: usize,
    /// Those that failed as the finds did, and those that passed. The rest went wrong another way.
    pub alike: usize,
    pub passes: usize,
}

impl Check {
    /// Whether any fresh scenario failed as the finds did.
    pub(super) fn confirms(self) -> bool {
        self.alike > 0
    }

    /// Whether such failures were no rarer than passes.
    pub(super) fn is_potent(self) -> bool {
        self.alike >= self.passes.max(FEWEST_ALIKE)
    }
}

/// Drives ordinary draws that meet `rule` and none of `excluded`, in the families of `finds`.
pub(super) fn check(
    prober: &mut Prober,
    rule: &Rule,
    excluded: &[Condition],
    finds: &[&Probe],
) -> Result<Check> {
    let (spaces, settings) = (&prober.falsifier.spaces, &prober.falsifier.settings);
    let rng = &mut Pcg64Mcg::seed_from_u64(seed::derive(settings.seed, &rule.to_string()));
    let covered: Vec<_> = finds.iter().filter(|find| rule.holds(spaces, find)).collect();
    let is_wanted = |(space, values): &Point| {
        let space = &spaces[*space];
        excluded.iter().all(|it| it.shortfall(space, values) > 0.0) && space.admits(values)
    };
    let draws = (0..MOST_DRAWS).filter_map(|_| {
        let space = covered.choose(rng)?.space;
        Some((space, draw_within(&spaces[space], rule, rng)?))
    });
    let probes = prober.probe(draws.filter(is_wanted).take(FRESH_SCENARIOS).collect())?;
    Ok(tally(&probes, finds))
}

/// Drives some of `finds` again, each with a value that breaks `condition` and nothing else changed.
pub(super) fn break_condition(
    prober: &mut Prober,
    condition: &Condition,
    finds: &[&Probe],
) -> Result<Check> {
    let (spaces, settings) = (&prober.falsifier.spaces, &prober.falsifier.settings);
    let rng = &mut Pcg64Mcg::seed_from_u64(seed::derive(settings.seed, &condition.to_string()));
    let draws = (0..MOST_DRAWS).filter_map(|_| {
        let find = finds.choose(rng)?;
        let (space, mut values) = (&spaces[find.space], find.values.clone());
        let index = space.index_of(condition.parameter)?;
        // A magnitude is most plainly broken by zero, which only an ordinary draw gives.
        values[index] = space.draw(rng, condition.is_magnitude)[index];
        let is_wanted = condition.shortfall(space, &values) > 0.0 && space.admits(&values);
        is_wanted.then_some((find.space, values))
    });
    Ok(tally(&prober.probe(draws.take(ALTERED_FINDS).collect())?, finds))
}

fn tally(probes: &[Probe], finds: &[&Probe]) -> Check {
    let symptoms = finds.iter().filter_map(|find| find.reading.failure());
    let failures = probes.iter().filter_map(|probe| probe.reading.failure());
    Check {
        scenarios: probes.len(),
        alike: failures.filter(|new| symptoms.clone().any(|old| old.event == new.event)).count(),
        passes: probes.iter().filter(|probe| probe.reading.is_pass()).count(),
    }
}

fn draw_within(space: &Space, rule: &Rule, rng: &mut impl Rng) -> Option<Vec<f64>> {
    let mut values = space.draw(rng, true);
    for condition in &rule.0 {
        let (parameter, index) = (condition.parameter, space.index_of(condition.parameter)?);
        if condition.shortfall(space, &values) == 0.0 {
            continue;
        }
        let Interval { min, max } = space.parameters[index].1;
        let scale = if parameter.whole { Scale::Integer } else { Scale::Linear };
        let clipped = |it: Interval| Axis { min: min.max(it.min), max: max.min(it.max), scale };
        let mut axes: Vec<Axis> = condition.intervals().into_iter().map(clipped).collect();
        axes.retain(|axis| axis.min <= axis.max);
        let axis = if let [only] = &axes[..] { only } else { axes.choose(rng)? };
        values[index] = parameter.rounded(axis.value_at(rng.random()));
    }
    Some(values)
}
