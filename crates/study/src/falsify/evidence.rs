//! The rules for some of a search's failures, less the conditions that an experiment refutes.

use std::collections::HashMap;

use super::check::break_condition;
use super::condition::{Condition, Rule};
use super::probe::{Probe, Prober};
use super::rules::learn;
use super::space::Space;
use super::trial::Trial;
use crate::Result;

/// A refuted condition may have hidden a true one, so rules are learnt up to this many times.
const ATTEMPTS: usize = 3;

pub(super) struct Evidence<'a> {
    pub spaces: &'a [Space],
    pub trials: &'a [Trial],
    passes: Vec<&'a Probe>,
}

impl<'a> Evidence<'a> {
    pub fn new(spaces: &'a [Space], trials: &'a [Trial]) -> Self {
        let probes = trials.iter().map(|trial| &trial.probe);
        Self { spaces, trials, passes: probes.filter(|probe| probe.reading.is_pass()).collect() }
    }

    /// Takes indices of trials.
    pub fn probes(&self, finds: &[usize]) -> Vec<&'a Probe> {
        finds.iter().map(|&index| &self.trials[index].probe).collect()
    }

    pub fn rules(&self, prober: &mut Prober, finds: &[usize]) -> Result<Vec<Rule>> {
        self.rules_without(prober, finds, Vec::new())
    }

    /// `ignored` names the parameters that they may not use.
    pub fn rules_without(
        &self,
        prober: &mut Prober,
        finds: &[usize],
        mut ignored: Vec<&'static str>,
    ) -> Result<Vec<Rule>> {
        let finds = self.probes(finds);
        let (mut upheld, mut verdicts) = (Vec::new(), HashMap::new());
        for _ in 0..ATTEMPTS {
            let learnt = learn(self.spaces, &finds, &self.passes, &ignored);
            let mut refuted = Vec::new();
            upheld.clear();
            for rule in &learnt {
                let (own, mut kept) = (self.own_finds(rule, &learnt, &finds), Vec::new());
                for condition in &rule.0 {
                    let key = (rule.chief().to_string(), condition.to_string());
                    let matters = match verdicts.get(&key) {
                        Some(&known) => known,
                        None => matters(prober, condition, &own)?,
                    };
                    verdicts.insert(key, matters);
                    if matters {
                        kept.push(*condition)
                    } else {
                        refuted.push(condition.parameter.name)
                    }
                }
                upheld.extend((!kept.is_empty()).then_some(Rule(kept)));
            }
            let in_use = upheld.iter().flat_map(|rule: &Rule| &rule.0);
            refuted.retain(|name| in_use.clone().all(|it| it.parameter.name != *name));
            if refuted.is_empty() {
                break;
            }
            ignored.extend(refuted);
        }
        Ok(upheld)
    }

    /// The finds that a rule covers; if possible only those that no unrelated rule could explain.
    fn own_finds(&self, rule: &Rule, all: &[Rule], finds: &[&'a Probe]) -> Vec<&'a Probe> {
        let covered = finds.iter().copied().filter(|find| rule.holds(self.spaces, find));
        let rivals = all.iter().filter(|other| !other.is_related(rule));
        let is_own = |find: &&Probe| rivals.clone().all(|it| !it.chief().holds(self.spaces, find));
        let own: Vec<_> = covered.clone().filter(is_own).collect();
        if own.is_empty() { covered.collect() } else { own }
    }
}

/// Whether breaking the condition does away with at least half of the failures.
fn matters(prober: &mut Prober, condition: &Condition, finds: &[&Probe]) -> Result<bool> {
    let broken = break_condition(prober, condition, finds)?;
    Ok(2 * broken.alike <= broken.scenarios && broken.passes > 0)
}
