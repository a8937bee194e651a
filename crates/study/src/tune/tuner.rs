//! Driving sets of values, and judging them as the gate does.

use std::collections::HashMap;

use lanebench_core::seed;
use lanebench_runner::execute::{Conditions, Job};
use lanebench_scenarios::ScenarioRef;
use lanebench_sim::ScoreSettings;

use super::budget::Allowance;
use super::reading::{Reading, at_fault_collisions};
use super::record::Trial;
use super::splits::Case;
use super::{Settings, Study};
use crate::gate::{self, Check, EpisodePair, GateSettings};
use crate::optimiser::Evaluator;
use crate::stats::mean;
use crate::{Error, Result, ScenarioInfo};

/// With fewer validation scenarios than this, a hint of a loss in one family is mostly chance.
const FORESEEING_FROM: usize = 600;

/// Evaluates a study's candidates under one weighting of the score.
pub(super) struct Tuner<'a, 'e> {
    pub study: &'a Study,
    pub settings: &'a Settings,
    pub evaluator: &'a mut Evaluator<'e, Reading>,
    pub weights: ScoreSettings,
    pub allowance: Allowance,
    /// By id, of the validation and test scenarios that have been judged.
    infos: HashMap<String, ScenarioInfo>,
}

impl<'a, 'e> Tuner<'a, 'e> {
    pub fn new(study: &'a Study, evaluator: &'a mut Evaluator<'e, Reading>) -> Self {
        let settings = &study.settings;
        let allowance = Allowance::new(settings.budget, study.test_plan, settings.searches());
        Self {
            study,
            settings,
            evaluator,
            weights: settings.score,
            allowance,
            infos: HashMap::new(),
        }
    }

    /// Each of these sets of values on each scenario, under the study's own conditions.
    pub fn job<'v>(
        &self,
        values: impl IntoIterator<Item = &'v [f64]>,
        scenarios: Vec<ScenarioRef>,
    ) -> Job {
        Job {
            scenarios,
            entrants: values.into_iter().map(|values| self.settings.entrant(values)).collect(),
            conditions: self.settings.conditions,
            judge_avoidable: false,
            record_courses: false,
        }
    }

    /// For each job and each of its scenarios, each entrant's episode.
    pub fn run(&mut self, jobs: &[Job]) -> Result<Vec<Vec<Vec<Reading>>>> {
        let reader = seed::fingerprint(&serde_json::to_vec(&self.weights).map_err(Error::refused)?);
        self.evaluator.look_up(jobs, reader, |episode, avoidable| {
            let judged = self.weights.judge(episode.clone());
            Reading::new(&judged, avoidable, self.settings.objective.quantities())
        })
    }

    fn run_alone(&mut self, job: Job) -> Result<Vec<Reading>> {
        Ok(self.run(&[job])?.into_iter().flatten().flatten().collect())
    }

    pub fn drive(
        &mut self,
        values: &[f64],
        scenarios: &[ScenarioRef],
        conditions: Conditions,
    ) -> Result<Vec<Reading>> {
        self.run_alone(Job { conditions, ..self.job([values], scenarios.to_vec()) })
    }

    /// On the first `count` validation scenarios, or on all if there are fewer.
    pub fn validate(&mut self, values: &[f64], count: usize) -> Result<Vec<Reading>> {
        let cases = self.study.splits.validation.iter().take(count);
        self.run_alone(self.job([values], cases.map(|case| case.scenario.clone()).collect()))
    }

    pub fn test_scenarios(&self) -> &'a [ScenarioRef] {
        &self.study.splits.test[..self.study.test_plan.scenarios(self.allowance.episodes)]
    }

    /// Collisions are searched for a way through, as the gate counts the avoidable ones apart.
    pub fn test(&mut self, values: &[f64]) -> Result<Vec<Reading>> {
        let job = self.job([values], self.test_scenarios().to_vec());
        self.run_alone(Job { judge_avoidable: true, ..job })
    }

    pub fn trial(
        &self,
        generation: usize,
        values: &[f64],
        own: &[Reading],
        start: &[Reading],
    ) -> Trial {
        let objective = &self.settings.objective;
        Trial {
            generation,
            values: values.to_vec(),
            episodes: own.len(),
            objective: objective.value(own),
            gain: mean(objective.gains(own, start)),
            at_fault_collisions: at_fault_collisions(own),
            limit_excess: objective.excess(own, start),
        }
    }

    pub fn info(&mut self, scenario: &ScenarioRef) -> Result<&ScenarioInfo> {
        if !self.infos.contains_key(scenario.id()) {
            let info = ScenarioInfo::new(scenario, &*scenario.resolve()?);
            self.infos.insert(scenario.id().to_owned(), info);
        }
        Ok(&self.infos[scenario.id()])
    }

    /// Why the gate would fail these test episodes, a sentence for each reason.
    pub fn gate_on_test(&mut self, before: &[Reading], after: &[Reading]) -> Result<Vec<String>> {
        let episodes: Vec<_> = self.test_scenarios().iter().zip(before.iter().zip(after)).collect();
        let found = self.gate(&episodes, &self.settings.gate)?;
        Ok(found.into_iter().map(|(_, sentence)| sentence).collect())
    }

    /// Whether the gate passes these episodes, and seems likely to pass the test's too.
    pub fn passes_gate_on_validation(
        &mut self,
        before: &[Reading],
        after: &[Reading],
    ) -> Result<bool> {
        let cases = self.study.splits.validation.iter().zip(before.iter().zip(after));
        let seen = |(case, pair): (&'a Case, _)| (!case.is_added).then_some((&case.scenario, pair));
        let (episodes, gate): (Vec<_>, _) = (cases.filter_map(seen).collect(), &self.settings.gate);
        if !self.gate(&episodes, gate)?.is_empty() {
            return Ok(false);
        }
        if !(FORESEEING_FROM..self.test_scenarios().len()).contains(&episodes.len()) {
            return Ok(true);
        }
        // The test has more scenarios, and will be sure of a loss of which these only hint.
        let keener =
            GateSettings { significance: (10.0 * gate.significance).min(0.5), ..gate.clone() };
        Ok(self.gate(&episodes, &keener)?.iter().all(|(check, _)| *check != Check::Score))
    }

    fn gate(
        &mut self,
        episodes: &[(&ScenarioRef, (&Reading, &Reading))],
        settings: &GateSettings,
    ) -> Result<Vec<(Check, String)>> {
        for (scenario, _) in episodes {
            self.info(scenario)?;
        }
        let pairs = episodes.iter().map(|(scenario, (before, after))| EpisodePair {
            scenario: &self.infos[scenario.id()],
            before: before.for_gate(),
            after: after.for_gate(),
        });
        Ok(gate::regressions(pairs.collect(), settings))
    }
}
