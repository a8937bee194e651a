//! A failure mode: its name, its conditions and its examples.

use std::collections::BTreeMap;

use super::check::{Check, check};
use super::condition::{Condition, Rule};
use super::evidence::Evidence;
use super::group::Group;
use super::probe::{Probe, Prober};
use super::rules::counted;
use super::simplify::{drop_repeats, needs, simplify};
use super::space::Space;
use super::symptom::{Symptom, Wording};
use super::trial::most_varied;
use crate::Result;

/// A mode is named for an event or a response that this share of its failures have.
const NAMING_SHARE: f64 = 0.75;
/// A mode is given at most this many rules, each of which adds this share of its failures.
const MOST_RULES: usize = 3;
const SMALLEST_SHARE: f64 = 0.15;
/// Of a mode in several families, the main ones get a rule of their own.
const FAMILIES_WITH_RULES: usize = 3;
/// The examples in all, unless the user says otherwise or there are more modes.
pub(super) const DEFAULT_KEEP: usize = 20;

pub struct Mode {
    /// Its name is its value in the `mode` column, and is unique in its search.
    pub wording: Wording,
    /// Indices into [`super::Findings::trials`], in rising order.
    pub finds: Vec<usize>,
    /// Each with its number of finds, the commonest first.
    pub symptoms: Vec<(Symptom, usize)>,
    pub families: Vec<Occurrence>,
    /// Alternatives, each confirmed by a fresh scenario. Empty if nothing sets its finds apart.
    pub rules: Vec<CheckedRule>,
    /// Simplified, the simplest first.
    pub examples: Vec<Probe>,
}

impl Mode {
    /// Orders its finds: the typical ones first, and among those the plainest.
    fn oddness(&self, spaces: &[Space], find: &Probe) -> (bool, bool, bool, usize) {
        let is_outside = self.rules.first().is_some_and(|it| !it.rule.chief().holds(spaces, find));
        let is_rare = find.reading.failure() != Some(&self.symptoms[0].0);
        let is_elsewhere = find.space != self.families[0].space;
        (is_outside, is_rare, is_elsewhere, needs(&spaces[find.space], find).len())
    }
}

/// A mode in one family.
pub struct Occurrence {
    pub space: usize,
    pub finds: usize,
    /// It may use the family's own parameters, which a rule for several families cannot.
    pub rule: Option<Rule>,
}

pub struct CheckedRule {
    pub rule: Rule,
    /// How many of the mode's finds meet it.
    pub finds: usize,
    pub check: Check,
}

pub(super) fn modes(prober: &mut Prober, evidence: &Evidence) -> Result<Vec<Mode>> {
    let groups = evidence.groups(prober)?;
    let modes = groups.iter().map(|group| describe(prober, evidence, group));
    let mut modes: Vec<Mode> = modes.collect::<Result<_>>()?;
    name_apart(&mut modes);
    add_examples(prober, evidence, &groups, &mut modes)?;
    Ok(modes)
}

fn describe(prober: &mut Prober, evidence: &Evidence, group: &Group) -> Result<Mode> {
    let (spaces, probes) = (evidence.spaces, evidence.probes(&group.finds));
    let learnt = match group.symptoms.len() {
        1 => group.rules.clone(),
        _ => evidence.rules(prober, &group.finds)?,
    };
    let (mut rules, mut uncovered) = (Vec::new(), probes.clone());
    for rule in learnt.into_iter().take(MOST_RULES) {
        let added = uncovered.iter().filter(|probe| rule.holds(spaces, probe)).count();
        if added as f64 >= SMALLEST_SHARE * probes.len() as f64 {
            let finds = probes.iter().filter(|probe| rule.holds(spaces, probe)).count();
            let check = check(prober, &rule, &group.other_causes, &probes)?;
            if check.confirms() {
                uncovered.retain(|probe| !rule.holds(spaces, probe));
                rules.push(CheckedRule { rule, finds, check });
            }
        }
    }
    let mut families = Vec::new();
    for (space, finds) in counted(probes.iter().map(|probe| probe.space)) {
        let mut there = group.finds.clone();
        there.retain(|&index| evidence.trials[index].probe.space == space);
        let is_wanted = finds < probes.len() && families.len() < FAMILIES_WITH_RULES;
        let rules = if is_wanted { evidence.rules(prober, &there)? } else { Vec::new() };
        let mut rule = rules.into_iter().next();
        if let Some(first) = &rule
            && !check(prober, first, &group.other_causes, &evidence.probes(&there))?.confirms()
        {
            rule = None;
        }
        families.push(Occurrence { space, finds, rule });
    }

    let all = || probes.iter().filter_map(|probe| probe.reading.failure());
    let symptoms = counted(all().cloned());
    let is_typical = |count: usize| count as f64 >= NAMING_SHARE * probes.len() as f64;
    let (event, with_event) = counted(all().map(|symptom| &symptom.event))[0];
    let (response, with_response) = counted(all().map(|symptom| symptom.response))[0];
    let wording = if is_typical(with_event) { event.wording() } else { event.kind().wording() };
    let wording = wording.with(response.filter(|_| is_typical(with_response)));
    Ok(Mode {
        wording,
        finds: group.finds.clone(),
        symptoms,
        families,
        rules,
        examples: Vec::new(),
    })
}

/// Modes of one name get their chief parameter's name after it, and if need be a number.
fn name_apart(modes: &mut [Mode]) {
    let plain: Vec<String> = modes.iter().map(|mode| mode.wording.name.clone()).collect();
    let mut uses: BTreeMap<String, usize> = BTreeMap::new();
    for mode in modes {
        let name = &mut mode.wording.name;
        let is_shared = plain.iter().filter(|other| *other == name).count() > 1;
        if let Some(first) = mode.rules.first().filter(|_| is_shared) {
            *name += &format!("/{}", first.rule.chief().parameter.name);
        }
        let number = uses.entry(name.clone()).or_default();
        *number += 1;
        if *number > 1 {
            *name += &format!("/{number}");
        }
    }
}

/// Every mode gets an example before any gets a second.
fn add_examples(
    prober: &mut Prober,
    evidence: &Evidence,
    groups: &[Group],
    modes: &mut [Mode],
) -> Result<()> {
    let spaces = evidence.spaces;
    let keep = prober.falsifier.settings.keep.unwrap_or(DEFAULT_KEEP.max(modes.len()));
    let mut starts = Vec::new();
    for (index, mode) in modes.iter().enumerate() {
        let mut finds = evidence.probes(&mode.finds);
        finds.sort_by_cached_key(|find| mode.oddness(spaces, find));
        let varied = most_varied(finds, keep).into_iter().enumerate();
        starts.extend(varied.map(|(rank, find)| (rank, index, find)));
    }
    starts.sort_by_key(|&(rank, index, _)| (rank, index));
    starts.truncate(keep);

    let stays_in_mode = |start: usize, old: &Probe, new: &Probe| {
        let group = &groups[starts[start].1];
        let (was, is) =
            (|it: &Condition| it.holds(spaces, old), |it: &Condition| it.holds(spaces, new));
        new.reading.failure() == old.reading.failure()
            && group.cause.iter().all(|it| is(it) || !was(it))
            && group.other_causes.iter().all(|it| was(it) || !is(it))
    };
    let finds = starts.iter().map(|&(_, _, find)| find.clone()).collect();
    for (&(_, index, _), example) in starts.iter().zip(simplify(prober, finds, stays_in_mode)?) {
        modes[index].examples.push(example);
    }
    for mode in modes {
        let mut examples = std::mem::take(&mut mode.examples);
        examples.sort_by_cached_key(|find| mode.oddness(spaces, find));
        drop_repeats(&mut examples);
        mode.examples = examples;
    }
    Ok(())
}
