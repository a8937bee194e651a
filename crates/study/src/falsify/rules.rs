//! Learning the rules that tell some failures from the passes, by sequential covering: the best
//! rule is grown a condition at a time, the failures that it covers are set aside, and so on.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use lanebench_core::Interval;
use lanebench_scenarios::Parameter;

use super::condition::{Condition, Rule};
use super::probe::Probe;
use super::space::Space;

const MOST_RULES: usize = 5;
const MOST_CONDITIONS: usize = 3;
/// A rule covers at least this many failures that no earlier one does, and this share of all.
pub(super) const FEWEST_FINDS: usize = 5;
const SMALLEST_SHARE: f64 = 0.05;
/// The G statistic that a condition needs. It is high because hundreds are tried, and because
/// trials that descend from one another are not independent.
const MIN_EVIDENCE: f64 = 20.0;
/// What a second bound must add to it.
const SECOND_BOUND_COST: f64 = 15.0;
/// A further condition keeps this share of its rule's failures.
const KEPT_SHARE: f64 = 0.8;
/// A family's passes together weigh at most this many times its failures. Otherwise a condition
/// could gain by telling the families apart.
const PASSES_PER_FIND: f64 = 10.0;
/// Rules use what the families with this share of the failures have in common.
const MAIN_SHARE: f64 = 0.9;
/// A range is cut at round numbers into at most this many bins.
const MOST_BINS: f64 = 50.0;
/// A whole number with at most this many values is taken for a choice, whose values have no order.
const MOST_CHOICES: f64 = 5.0;

/// Each different item with its count, the commonest first.
pub(super) fn counted<Item: Ord>(items: impl Iterator<Item = Item>) -> Vec<(Item, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<(Item, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

/// The rules do without the parameters that `ignored` names.
pub(super) fn learn(
    spaces: &[Space],
    finds: &[&Probe],
    passes: &[&Probe],
    ignored: &[&str],
) -> Vec<Rule> {
    let (mut main, mut samples, mut found) = (Vec::new(), Vec::new(), 0);
    for (space, count) in counted(finds.iter().map(|find| find.space)) {
        if found as f64 >= MAIN_SHARE * finds.len() as f64 {
            break;
        }
        found += count;
        main.push(space);
        let passes = passes.iter().filter(|probe| probe.space == space);
        let weight = (PASSES_PER_FIND * count as f64 / passes.clone().count() as f64).min(1.0);
        samples.extend(passes.map(|&probe| (probe, Tally { finds: 0.0, passes: weight })));
        let finds = finds.iter().filter(|probe| probe.space == space);
        samples.extend(finds.map(|&probe| (probe, Tally { finds: 1.0, passes: 0.0 })));
    }
    let Some(&first) = main.first() else { return Vec::new() };
    let parameters = spaces[first].parameters.iter().filter(|it| !ignored.contains(&it.0.name));
    // Of two equally good conditions the later wins, and that on the plain value is simpler.
    let both = |parameter| [true, false].map(|it| Bins::new(parameter, it, spaces, &main));
    let scales: Vec<Bins> = parameters.flat_map(|it| both(it.0)).flatten().collect();

    let fewest = (SMALLEST_SHARE * found as f64).max(FEWEST_FINDS as f64);
    let mut rules = Vec::new();
    while rules.len() < MOST_RULES
        && let Some(rule) = grow(spaces, &scales, samples.clone(), fewest)
    {
        samples.retain(|(probe, _)| !rule.holds(spaces, probe));
        rules.push(rule);
    }
    rules
}

type Sample<'a> = (&'a Probe, Tally);

fn grow(spaces: &[Space], scales: &[Bins], mut samples: Vec<Sample>, fewest: f64) -> Option<Rule> {
    let (mut conditions, mut needed) = (Vec::<Condition>::new(), fewest);
    while conditions.len() < MOST_CONDITIONS {
        let is_free = |bins: &&Bins| conditions.iter().all(|it| it.parameter != bins.parameter);
        let offers = scales.iter().filter(is_free).filter_map(|bins| bins.best(&samples, needed));
        let Some((_, best)) = offers.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        samples.retain(|(probe, _)| best.holds(spaces, probe));
        needed = fewest.max(KEPT_SHARE * samples.iter().map(|it| it.1.finds).sum::<f64>());
        conditions.push(best);
    }
    (!conditions.is_empty()).then_some(Rule(conditions))
}

#[derive(Clone, Copy, Default)]
struct Tally {
    finds: f64,
    passes: f64,
}

impl Tally {
    fn add(&mut self, other: Self) {
        *self = Self { finds: self.finds + other.finds, passes: self.passes + other.passes };
    }

    fn log_likelihood(self) -> f64 {
        let all = self.finds + self.passes;
        let term = |count: f64| if count > 1e-9 { count * (count / all).ln() } else { 0.0 };
        term(self.finds) + term(self.passes)
    }

    /// The G statistic for failures being likelier in this part of `whole` than in the rest.
    fn evidence(self, whole: Self) -> f64 {
        let rest = Self { finds: whole.finds - self.finds, passes: whole.passes - self.passes };
        if self.finds * rest.passes <= rest.finds * self.passes {
            return 0.0;
        }
        2.0 * (self.log_likelihood() + rest.log_likelihood() - whole.log_likelihood())
    }
}

/// One parameter's range in some spaces, or that of its magnitude, cut into bins.
struct Bins {
    parameter: &'static Parameter,
    /// For a magnitude, the greatest that the range has on both sides of zero.
    mirrored: Option<f64>,
    /// The parameter's index in each space.
    indices: Vec<Option<usize>>,
    /// Each bin's lower end, and then the last one's upper end.
    edges: Vec<f64>,
}

impl Bins {
    /// `None` unless all the `main` spaces have it, with more than one value among them. A
    /// magnitude needs values on both sides of zero.
    fn new(
        parameter: &'static Parameter,
        is_magnitude: bool,
        spaces: &[Space],
        main: &[usize],
    ) -> Option<Self> {
        let indices: Vec<_> = spaces.iter().map(|space| space.index_of(parameter)).collect();
        let (mut min, mut max) = (f64::INFINITY, f64::NEG_INFINITY);
        for &space in main {
            let range = spaces[space].parameters[indices[space]?].1;
            (min, max) = (min.min(range.min), max.max(range.max));
        }
        let mirrored = is_magnitude.then_some(max.min(-min));
        if min >= max || mirrored.is_some_and(|it| it <= 0.0) {
            return None;
        }
        if is_magnitude {
            (min, max) = (0.0, max.max(-min));
        }
        max += f64::from(parameter.whole);
        let finest = ((max - min) / MOST_BINS).max(if parameter.whole { 1.0 } else { 0.001 });
        let decade = 10_f64.powf(finest.log10().floor());
        let step =
            [1.0, 2.0, 5.0, 10.0].map(|it| it * decade).into_iter().find(|&it| it >= finest)?;
        let multiples = (0..=MOST_BINS as u32 + 1).map(|n| (min / step).floor() + f64::from(n));
        let inner =
            multiples.map(|n| parameter.rounded(n * step)).filter(|&it| min < it && it < max);
        let edges = [min].into_iter().chain(inner).chain([max]).collect();
        Some(Self { parameter, mirrored, indices, edges })
    }

    /// The run of bins with the most evidence among those that hold `needed` failures.
    fn best(&self, samples: &[Sample], needed: f64) -> Option<(f64, Condition)> {
        let count = self.edges.len() - 1;
        let (mut bins, mut whole) = (vec![Tally::default(); count], Tally::default());
        for (probe, tally) in samples {
            let value = probe.values[self.indices[probe.space]?];
            let value = if self.mirrored.is_some() { value.abs() } else { value };
            bins[self.edges[1..count].partition_point(|&edge| edge <= value)].add(*tally);
            whole.add(*tally);
        }
        let Parameter { whole: is_whole, limits, .. } = *self.parameter;
        let is_choice = is_whole && limits.max - limits.min < MOST_CHOICES;
        let longest = if is_choice { 1 } else { count };
        let mut best = None;
        for first in 0..count {
            let mut run = Tally::default();
            for (last, bin) in bins.iter().enumerate().skip(first).take(longest) {
                run.add(*bin);
                let has_two_bounds = longest > 1 && first > 0 && last + 1 < count;
                let evidence = run.evidence(whole) - f64::from(has_two_bounds) * SECOND_BOUND_COST;
                let is_best = evidence > best.map_or(MIN_EVIDENCE, |(most, _)| most);
                if run.finds >= needed && is_best && self.can_state(first, last) {
                    best = Some((evidence, self.condition(first, last)));
                }
            }
        }
        best
    }

    /// Whether a condition would say truly and plainly what this run of bins holds.
    fn can_state(&self, first: usize, last: usize) -> bool {
        let (min, max) = (self.edges[first], self.edges[last + 1]);
        let is_open = last + 2 == self.edges.len();
        // A bin lacks its upper edge, but `≤` has it, and with the usual value half of all draws.
        let adds_usual = !is_open && !self.parameter.whole && self.parameter.usual == Some(max);
        let bound = if is_open { min } else { max - f64::from(self.parameter.whole) };
        !adds_usual && self.mirrored.is_none_or(|mirrored| bound <= mirrored)
    }

    fn condition(&self, first: usize, last: usize) -> Condition {
        let (edges, end) = (&self.edges, self.edges.len() - 1);
        let (min, max) = (edges[first], edges[last + 1] - f64::from(self.parameter.whole));
        let within = Interval::new(
            if first > 0 || min == max { min } else { f64::NEG_INFINITY },
            if last + 1 < end || min == max { max } else { f64::INFINITY },
        );
        // Magnitudes up to `mirrored` lie in the range twice.
        let below = |edge: f64| edge + self.mirrored.map_or(0.0, |mirrored| edge.min(mirrored));
        let share = (below(edges[last + 1]) - below(edges[first])) / (below(edges[end]) - edges[0]);
        let is_magnitude = self.mirrored.is_some();
        Condition { parameter: self.parameter, within, is_magnitude, share }
    }
}
