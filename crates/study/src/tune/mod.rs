//! A tuning study: search on train, pick on validation, and report once on test.

mod conclusion;
mod findings;
mod importance;
mod objective;
mod proposer;
mod search;
mod selection;
mod settings;
mod space;
mod splits;

pub use conclusion::{Comparison, Conclusion};
pub use findings::{Findings, Front, FrontPoint, ParameterFinding, Rival, Tradeoff};
use lanebench_runner::execute::Conditions;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_sim::ScoreSettings;
pub use objective::{Limit, LimitCheck, Objective, Reading, Side, Target};
use proposer::{Evolution, RandomSearch};
use search::Tuner;
pub use search::{Generation, Search, Trial};
use serde::Serialize;
pub use settings::{Budget, MAX_GENERATIONS, POPULATIONS, Request, SWEEP_SIZES, Stress};
pub use space::{Dimension, Space};
pub use splits::LoadScenarios;
use splits::Splits;

use crate::bench::{DEFAULT_SEED, Machine};
use crate::optimiser::Evaluator;
use crate::stats::mean;
use crate::{Error, PROGRAM_VERSION, Result};

const FORMAT_VERSION: u32 = 1;
/// The test under stress decides nothing, so a large test gives it only a part of its scenarios.
const FULLY_STRESSED_UP_TO: usize = 1000;

/// All that a study's findings depend on, but for the program.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    pub start: Entrant,
    pub space: Space,
    pub seed: u64,
    pub train_count: usize,
    pub validation_count: usize,
    pub test_count: usize,
    pub scenarios_fingerprint: String,
    pub budget: Budget,
    pub objective: Objective,
    pub score: ScoreSettings,
    pub conditions: Conditions,
    pub stress: Stress,
    pub random_search: bool,
    pub sweep: Option<usize>,
}

impl Settings {
    fn entrant(&self, values: &[f64]) -> Entrant {
        let mut entrant = self.start.clone();
        let names = self.space.dimensions.iter().map(|dimension| dimension.name.clone());
        entrant.planner.params.extend(names.zip(values.iter().copied()));
        entrant
    }

    /// The planner with these values, and with `suffix` after its name.
    pub fn planner_named(&self, suffix: &str, values: &[f64]) -> PlannerSpec {
        let planner = self.entrant(values).planner;
        PlannerSpec { name: format!("{}-{suffix}", planner.name), ..planner }
    }

    /// How many episodes the study drives; restarts add a few.
    pub fn planned_episodes(&self) -> usize {
        let Budget { generations, population, batch, validate_every, .. } = self.budget;
        let checkpoints = 1 + generations.div_ceil(validate_every);
        let search = generations * (population + 1) * batch + checkpoints * self.validation_count;
        let searches = 1 + usize::from(self.random_search) + self.sweep.unwrap_or(0);
        searches * (search + self.test_count) + self.test_count + 2 * self.stressed_count()
    }

    fn stressed_count(&self) -> usize {
        self.test_count.min(FULLY_STRESSED_UP_TO).max(self.test_count / 3)
    }
}

/// A study with every default filled in and every name checked.
pub struct Study {
    pub settings: Settings,
    splits: Splits,
}

impl Study {
    pub fn new(request: &Request, registry: &Registry, load: LoadScenarios) -> Result<Self> {
        let config = &request.config;
        let planner = request.planner.clone().ok_or_else(|| {
            Error::refused("name the planner to tune, with --planner or in the study file")
        })?;
        let start = crate::optimiser::entrant(planner, config, registry)?;
        let resolved = registry.resolve(&start)?;
        let space = Space::new(&request.selection.applied_to(&resolved)?, &resolved.params)?;
        if space.dimensions.is_empty() {
            return Err(Error::refused(format!(
                "`{}` has no parameters of its own to tune; choose among those that \
                 `lanebench list params` names, with --params",
                start.planner.name
            )));
        }
        let score = config.score_over(&ScoreSettings::default())?;
        if request.sweep.is_some()
            && score.common.comfort_weight + score.common.progress_weight == 0.0
        {
            return Err(Error::refused("a sweep needs some weight on comfort or on progress"));
        }
        if request.sweep.is_some() && request.objective.target.is_some() {
            return Err(Error::refused(
                "a sweep varies the score's weights, so its objective must be the score",
            ));
        }
        let splits = Splits::new(request, load)?;
        let settings = Settings {
            start,
            space,
            seed: config.seed.unwrap_or(DEFAULT_SEED),
            train_count: splits.train.len(),
            validation_count: splits.validation.len(),
            test_count: splits.test.len(),
            scenarios_fingerprint: format!("{:016x}", splits.fingerprint),
            budget: Budget {
                batch: request.budget.batch.min(splits.train.len()),
                ..request.budget
            },
            objective: request.objective.clone(),
            score,
            conditions: config.conditions(),
            stress: request.stress,
            random_search: request.random_search,
            sweep: request.sweep,
        };
        Ok(Self { settings, splits })
    }

    pub fn run(&self, evaluator: &mut Evaluator<Reading>) -> Result<Findings> {
        let Self { settings, splits } = self;
        let Settings { space, objective, .. } = settings;
        let mut tuner = Tuner { study: self, evaluator, weights: settings.score };

        let search = tuner.search(&mut self.evolution())?;
        let pick = search.pick();
        let before = tuner.drive_one(&space.start_values(), &splits.test)?;
        let after = self.test(&mut tuner, pick, &before)?;
        let test = Comparison::new(objective, &before, &after);
        let limits = objective.check(&after, &before);
        let verdict = match pick.generation {
            0 => Conclusion::NothingBetterFound,
            _ => Conclusion::of(&test, &objective.check(&before, &before), &limits),
        };

        let stressed = self.test_under_stress(&mut tuner, pick)?;
        let random_search = settings.random_search.then(|| self.rival(&mut tuner, &before));
        let random_search = random_search.transpose()?;
        let front = settings.sweep.map(|size| self.sweep(&mut tuner, size, &before)).transpose()?;
        Ok(Findings {
            format_version: FORMAT_VERSION,
            program_version: PROGRAM_VERSION,
            score_version: settings.score.version(),
            machine: Machine::here(),
            settings: settings.clone(),
            episodes: evaluator.episodes(),
            verdict,
            parameters: self.parameters(&search),
            test,
            families: conclusion::compare_by_family(objective, &splits.test, &before, &after)?,
            stressed,
            limits,
            search,
            random_search,
            front,
        })
    }

    fn evolution(&self) -> Evolution {
        let Settings { space, budget, seed, .. } = &self.settings;
        Evolution::new(space.place_of(&space.start_values()), *budget, *seed)
    }

    fn test(&self, tuner: &mut Tuner, pick: &Trial, before: &[Reading]) -> Result<Vec<Reading>> {
        match pick.generation {
            0 => Ok(before.to_vec()),
            _ => tuner.drive_one(&pick.values, &self.splits.test),
        }
    }

    fn test_under_stress(&self, tuner: &mut Tuner, pick: &Trial) -> Result<Comparison> {
        let Settings { space, objective, conditions, stress, .. } = &self.settings;
        let Stress { friction_scale, extra_load_kg } = *stress;
        let mut candidates = vec![space.start_values(), pick.values.clone()];
        candidates.dedup();
        let harder = Conditions { friction_scale, extra_load_kg, ..*conditions };
        let scenarios = &self.splits.test[..self.settings.stressed_count()];
        let readings = tuner.drive(&candidates, scenarios, harder)?;
        Ok(Comparison::new(objective, &readings[0], &readings[candidates.len() - 1]))
    }

    fn rival(&self, tuner: &mut Tuner, before: &[Reading]) -> Result<Rival> {
        let Settings { space, budget, seed, objective, .. } = &self.settings;
        let mut proposer = RandomSearch::new(space.dimensions.len(), budget.population, *seed);
        let search = tuner.search(&mut proposer)?;
        let after = self.test(tuner, search.pick(), before)?;
        Ok(Rival { test: Comparison::new(objective, before, &after), search })
    }

    /// Searches under `size` splits of the weight between comfort and progress, from all on
    /// progress to all on comfort.
    fn sweep(&self, tuner: &mut Tuner, size: usize, before: &[Reading]) -> Result<Front> {
        let tradeoff = |readings: &[Reading]| Tradeoff {
            comfort: mean(readings.iter().map(|reading| reading.comfort)),
            progress: mean(readings.iter().map(|reading| reading.progress)),
            at_fault_collisions: readings.iter().filter(|reading| reading.at_fault).count(),
        };
        let score = self.settings.score.common;
        let together = score.comfort_weight + score.progress_weight;
        let mut points = Vec::new();
        for comfort_percent in (0..size).map(|step| 100 * step / (size - 1)) {
            let comfort_weight = together * (comfort_percent as f64 / 100.0);
            tuner.weights.common.comfort_weight = comfort_weight;
            tuner.weights.common.progress_weight = together - comfort_weight;
            let search = tuner.search(&mut self.evolution())?;
            let tradeoff = tradeoff(&self.test(tuner, search.pick(), before)?);
            points.push(FrontPoint { comfort_percent, tradeoff, search });
        }
        Ok(Front { start: tradeoff(before), points })
    }

    fn parameters(&self, search: &Search) -> Vec<ParameterFinding> {
        let space = &self.settings.space;
        let importance = importance::importance(space, &search.generations);
        let finding = |(index, dimension)| {
            let importance = importance.as_ref().map(|shares: &Vec<f64>| shares[index]);
            ParameterFinding::new(dimension, search.pick().values[index], importance)
        };
        space.dimensions.iter().enumerate().map(finding).collect()
    }
}
