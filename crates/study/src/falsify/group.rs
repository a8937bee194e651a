//! Grouping failures. Their symptoms propose the groups, and their conditions correct them: one
//! symptom with separate causes is split, and like symptoms with one cause are joined.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::check::check;
use super::condition::{Condition, Rule};
use super::evidence::Evidence;
use super::probe::Prober;
use super::rules::FEWEST_FINDS;
use super::symptom::{Kind, Symptom};
use crate::Result;

/// A condition is typical of a group if this share of its failures meet it.
const TYPICAL_SHARE: f64 = 0.85;
/// A group lacks a condition if less than this share of its failures meet it.
const LACKING_SHARE: f64 = 0.6;
/// The widest that a condition may be, as a share of its range, to keep two groups apart, and to
/// join groups with different events.
const WIDEST_TO_PART: f64 = 0.6;
const WIDEST_TO_JOIN: f64 = 0.4;
/// A lone cause that explains less than this share of a symptom's failures is split from the rest.
const WHOLE_STORY_SHARE: f64 = 0.75;
/// The failures that no cause of a split explains are a group if they are this share of all.
const REMAINDER_SHARE: f64 = 0.05;

pub(super) struct Group {
    /// Indices of trials.
    pub finds: Vec<usize>,
    /// Those of the largest part, which comes first.
    pub rules: Vec<Rule>,
    pub symptoms: Vec<Symptom>,
    /// If it was split from others with its symptom: its own cause, and theirs.
    pub cause: Option<Condition>,
    pub other_causes: Vec<Condition>,
}

impl Evidence<'_> {
    /// The largest first.
    pub fn groups(&self, prober: &mut Prober) -> Result<Vec<Group>> {
        let mut by_symptom: BTreeMap<&Symptom, Vec<usize>> = BTreeMap::new();
        for (index, trial) in self.trials.iter().enumerate() {
            if let Some(symptom) = trial.probe.reading.failure() {
                by_symptom.entry(symptom).or_default().push(index);
            }
        }
        let mut parts = Vec::new();
        for (symptom, finds) in by_symptom {
            parts.extend(self.split(prober, symptom, finds)?);
        }
        parts.sort_by_key(|part| Reverse(part.finds.len()));

        let mut groups: Vec<Group> = Vec::new();
        for part in parts {
            match groups.iter_mut().find(|group| self.belong_together(group, &part)) {
                Some(group) => {
                    group.finds.extend(part.finds);
                    group.symptoms.extend(part.symptoms);
                }
                None => groups.push(part),
            }
        }
        groups.iter_mut().for_each(|group| group.finds.sort_unstable());
        groups.sort_by_key(|group| Reverse(group.finds.len()));
        Ok(groups)
    }

    /// A part for each cause, and one for what they leave unexplained.
    fn split(
        &self,
        prober: &mut Prober,
        symptom: &Symptom,
        finds: Vec<usize>,
    ) -> Result<Vec<Group>> {
        let rules = self.rules(prober, &finds)?;
        let causes = self.causes(prober, &rules, &finds)?;
        let part = |finds: Vec<usize>, rules, own: Option<usize>| Group {
            rules,
            finds,
            symptoms: vec![symptom.clone()],
            cause: own.map(|own| causes[own].chief()),
            other_causes: chiefs_but(&causes, own),
        };
        if causes.is_empty() {
            return Ok(vec![part(finds, rules, None)]);
        }
        // For each find, how far it lies from the cause that suits it best, and which that is.
        let nearest = |&index: &usize| {
            let probe = &self.trials[index].probe;
            let fits = causes.iter().enumerate().map(|(cause, rule)| {
                let shortfall = rule.chief().shortfall(&self.spaces[probe.space], &probe.values);
                (shortfall, !rule.holds(self.spaces, probe), cause)
            });
            let best = fits.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            best.map_or((0.0, 0), |(shortfall, _, cause)| (shortfall, cause))
        };
        let fits: Vec<(f64, usize)> = finds.iter().map(nearest).collect();
        let unexplained = fits.iter().filter(|fit| fit.0 > 0.0).count();
        let has_remainder = unexplained >= FEWEST_FINDS
            && unexplained as f64 >= REMAINDER_SHARE * finds.len() as f64;
        let mut parts: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
        for (find, (shortfall, cause)) in finds.into_iter().zip(fits) {
            let own = (shortfall == 0.0 || !has_remainder).then_some(cause);
            parts.entry(own).or_default().push(find);
        }
        let parts = parts.into_iter().map(|(own, finds)| {
            let rules = self.rules(prober, &finds)?;
            Ok(part(finds, rules, own))
        });
        parts.collect()
    }

    /// The unrelated rules that each bring the failure about without the others. There are none if
    /// one such rule is the whole story.
    fn causes(&self, prober: &mut Prober, rules: &[Rule], finds: &[usize]) -> Result<Vec<Rule>> {
        let probes = self.probes(finds);
        let (mut candidates, mut potent) = (rules.to_vec(), Vec::<Rule>::new());
        let mut next = 0;
        while let Some(rule) = candidates.get(next).cloned() {
            if !potent.iter().any(|earlier| earlier.is_related(&rule)) {
                if check(prober, &rule, &[], &probes)?.is_potent() {
                    potent.push(rule);
                } else if next == 0 {
                    // A wide, weak rule may cover a narrow, strong one.
                    let others =
                        self.rules_without(prober, finds, vec![rule.chief().parameter.name])?;
                    candidates.extend(others.into_iter().take(1));
                }
            }
            next += 1;
        }
        let mut causes = Vec::new();
        for (index, rule) in potent.iter().enumerate() {
            let others = chiefs_but(&potent, Some(index));
            if others.is_empty() || check(prober, rule, &others, &probes)?.is_potent() {
                causes.push(rule.clone());
            }
        }
        if let [only] = &causes[..]
            && self.share(finds, &only.chief()) >= WHOLE_STORY_SHARE
        {
            causes.clear();
        }
        Ok(causes)
    }

    fn belong_together(&self, group: &Group, part: &Group) -> bool {
        let symptom = &part.symptoms[0];
        let kind = symptom.event.kind();
        // Parts with one symptom have just been told apart.
        if group.symptoms[0].event.kind() != kind || group.symptoms.contains(symptom) {
            return false;
        }
        let is_same_event = group.symptoms.iter().any(|known| known.event == symptom.event);
        let sets_apart = |one: &Group, other: &Group| {
            let mark = self.mark(one, WIDEST_TO_PART);
            let mut theirs = other.rules.iter().take(1).flat_map(|rule| &rule.0);
            mark.is_some_and(|mark| {
                self.share(&other.finds, &mark) < LACKING_SHARE
                    && !theirs.any(|it| it.overlaps(&mark))
            })
        };
        let shares_mark = |one: &Group, other: &Group| {
            let mark = self.mark(one, WIDEST_TO_JOIN);
            mark.is_some_and(|mark| self.share(&other.finds, &mark) >= TYPICAL_SHARE)
        };
        if is_same_event {
            !sets_apart(group, part) && !sets_apart(part, group)
        } else {
            kind != Kind::Error && shares_mark(group, part) && shares_mark(part, group)
        }
    }

    /// A group's chief condition, if it is typical of the group and narrow enough.
    fn mark(&self, group: &Group, widest: f64) -> Option<Condition> {
        let chief = group.cause.or(group.rules.first().map(Rule::chief))?;
        (chief.share <= widest && self.share(&group.finds, &chief) >= TYPICAL_SHARE)
            .then_some(chief)
    }

    fn share(&self, finds: &[usize], condition: &Condition) -> f64 {
        let probes = finds.iter().map(|&index| &self.trials[index].probe);
        let meeting = probes.filter(|probe| condition.holds(self.spaces, probe));
        meeting.count() as f64 / finds.len() as f64
    }
}

fn chiefs_but(rules: &[Rule], own: Option<usize>) -> Vec<Condition> {
    let others = rules.iter().enumerate().filter(|(index, _)| Some(*index) != own);
    others.map(|(_, rule)| rule.chief()).collect()
}
