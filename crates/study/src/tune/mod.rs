//! A tuning study: search on train, pick on validation, and report once on test.

mod ablation;
mod budget;
mod conclusion;
mod failures;
mod findings;
mod front;
mod generation;
mod guide;
mod limits;
mod model;
mod objective;
mod pareto;
mod race;
mod random;
mod reading;
mod record;
mod repair;
mod repeats;
mod run;
mod search;
mod selection;
mod settings;
mod space;
mod splits;
mod tuner;

use budget::TestPlan;
pub use budget::{Budget, MAX_EPISODES, MIN_EPISODES, parse_duration};
use conclusion::Judgement;
pub use conclusion::{Comparison, Conclusion, PartGain};
pub use findings::{Findings, ParameterFinding, Rival};
pub use front::{Front, FrontPoint};
use guide::Aim;
use lanebench_runner::execute::Conditions;
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_sim::ScoreSettings;
pub use limits::{Limit, LimitCheck, Side};
pub use objective::{Objective, Target};
pub use pareto::MAX_FRONT_POINTS;
pub use reading::Reading;
pub use record::{Ablation, Checkpoint, Generation, Search, Step, Stop, Trial};
pub use repeats::{Repeat, Repeats};
use serde::Serialize;
pub use settings::{
    MAX_GENERATIONS, MAX_REPEATS, POPULATIONS, Request, SWEEP_SIZES, Sampling, Stress,
};
pub use space::{Dimension, Space};
pub use splits::LoadScenarios;
use splits::Splits;
use tuner::Tuner;

use crate::bench::{DEFAULT_SEED, Machine};
use crate::gate::GateSettings;
use crate::optimiser::Evaluator;
use crate::{Error, PROGRAM_VERSION, Result};

const FORMAT_VERSION: u32 = 2;

/// All that a study's findings depend on, but for the program.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    pub start: Entrant,
    pub space: Space,
    pub seed: u64,
    pub train_count: usize,
    pub validation_count: usize,
    pub test_count: usize,
    pub also_count: usize,
    pub also_share: f64,
    pub scenarios_fingerprint: String,
    pub budget: Budget,
    pub sampling: Sampling,
    pub repeats: usize,
    pub gate: GateSettings,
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
        for (dimension, &value) in self.space.dimensions.iter().zip(values) {
            let (planner, name) = (&mut entrant.planner, dimension.name.clone());
            match dimension.choice_at(value) {
                Some(choice) => drop(planner.choices.insert(name, choice.to_owned())),
                None => drop(planner.params.insert(name, value)),
            }
        }
        entrant
    }

    /// The planner with these values, and with `suffix` after its name.
    pub fn planner_named(&self, suffix: &str, values: &[f64]) -> PlannerSpec {
        let planner = self.entrant(values).planner;
        PlannerSpec { name: format!("{}-{suffix}", planner.name), ..planner }
    }

    /// These without what may change when a study is extended. Its journal holds for any of those.
    pub fn without_budget(&self) -> Self {
        Self {
            budget: Budget::default(),
            test_count: 0,
            repeats: 1,
            random_search: false,
            ..self.clone()
        }
    }

    fn searches(&self) -> usize {
        self.repeats + usize::from(self.random_search) + self.sweep.unwrap_or(0)
    }

    /// About the most episodes that the study drives, if its budget says.
    pub fn planned_episodes(&self) -> Option<usize> {
        self.budget.episodes.map(|episodes| episodes * self.searches())
    }
}

/// A study with every default filled in and every name checked.
pub struct Study {
    pub settings: Settings,
    splits: Splits,
    test_plan: TestPlan,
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
        refuse_clashes(request, &score)?;
        let splits = Splits::new(request, load)?;
        let test_plan = TestPlan {
            most_scenarios: splits.test.len(),
            is_given: request.test_count.is_some() || request.budget == Budget::default(),
            drivers: 1
                + space.parts().len()
                + pareto::directions(request.objective.columns()).len(),
            added: splits.added.len(),
        };
        let episodes = Some(test_plan.default_budget(splits.train.len()));
        let budget = request.budget.or(Budget { episodes, ..Budget::default() });
        if let Some(episodes) = budget.episodes
            && test_plan.left_of(episodes) < 2 * request.sampling.population.max(30)
        {
            return Err(Error::refused(format!(
                "{episodes} episodes leave too few for a generation of {} after the test's {}; \
                 raise --episodes, or lower the population or `test_count`",
                request.sampling.population,
                test_plan.episodes(test_plan.scenarios(Some(episodes)))
            )));
        }
        let settings = Settings {
            start,
            space,
            seed: config.seed.unwrap_or(DEFAULT_SEED),
            train_count: splits.train.len(),
            validation_count: splits.validation.len(),
            test_count: test_plan.scenarios(budget.episodes),
            also_count: splits.added.len(),
            also_share: splits.added_share,
            scenarios_fingerprint: format!("{:016x}", splits.fingerprint),
            budget,
            sampling: request.sampling,
            repeats: request.repeats.unwrap_or(1),
            gate: request.gate.clone(),
            objective: request.objective.clone(),
            score,
            conditions: config.conditions(),
            stress: request.stress,
            random_search: request.random_search,
            sweep: request.sweep,
        };
        Ok(Self { settings, splits, test_plan })
    }

    pub fn run(&self, evaluator: &mut Evaluator<Reading>) -> Result<Findings> {
        let (settings, tuner) = (&self.settings, &mut Tuner::new(self, evaluator));
        let (mut searches, mut on_front) = (Vec::new(), None);
        if settings.objective.columns() > 1 {
            let (search, front) = pareto::search(tuner)?;
            (searches, on_front) = (vec![search], Some(front));
        }
        for repeat in searches.len()..settings.repeats {
            searches.push(search::search(tuner, &Aim::GainThatHolds, repeat)?);
        }
        let repeats =
            (searches.len() > 1).then(|| Repeats::new(tuner, searches.clone())).transpose()?;
        let search = searches.swap_remove(repeats.as_ref().map_or(0, |repeats| repeats.chosen));

        let pick = search.pick();
        let judgement = Judgement::new(tuner, pick)?;
        let (parts, families) =
            (judgement.by_part(tuner, &pick.values)?, judgement.by_family(tuner)?);
        let stressed = test_under_stress(tuner, pick)?;
        let random_search = settings.random_search.then(|| rival(tuner, &search)).transpose()?;
        let front = match on_front {
            Some(points) => Some(Front::of_search(tuner, &search, &points)?),
            None => settings.sweep.map(|size| Front::sweep(tuner, size)).transpose()?,
        };
        let dimensions = settings.space.dimensions.iter().enumerate();
        Ok(Findings {
            format_version: FORMAT_VERSION,
            program_version: PROGRAM_VERSION,
            score_version: settings.score.version(),
            machine: Machine::here(),
            settings: Settings { test_count: judgement.test.scenarios, ..settings.clone() },
            episodes: tuner.evaluator.episodes(),
            verdict: judgement.verdict,
            regressions: judgement.regressions,
            parameters: dimensions
                .map(|(at, one)| ParameterFinding::new(at, one, &search))
                .collect(),
            test: judgement.test,
            parts,
            families,
            stressed,
            also: judgement.added,
            limits: judgement.limits,
            search,
            repeats,
            random_search,
            front,
        })
    }
}

fn refuse_clashes(request: &Request, score: &ScoreSettings) -> Result<()> {
    let (has_sweep, objective) = (request.sweep.is_some(), &request.objective);
    let has_other_searches =
        request.random_search || request.repeats.is_some_and(|count| count > 1);
    let clash = if has_sweep && score.common.comfort_weight + score.common.progress_weight == 0.0 {
        "a sweep needs some weight on comfort or on progress"
    } else if has_sweep && !objective.targets.is_empty() {
        "a sweep varies the score's weights, so its objective must be the score"
    } else if has_other_searches && objective.columns() > 1 {
        "--repeats and --random-search compare gains in one column, and a Pareto search has several"
    } else if request.also_share.is_some() && request.also.is_empty() {
        "`also_share` needs scenarios to train on; name them with --also"
    } else {
        return Ok(());
    };
    Err(Error::refused(clash))
}

fn test_under_stress(tuner: &mut Tuner, pick: &Trial) -> Result<Comparison> {
    let Stress { friction_scale, extra_load_kg } = tuner.settings.stress;
    let harder = Conditions { friction_scale, extra_load_kg, ..tuner.settings.conditions };
    let scenarios = tuner.test_scenarios();
    Comparison::under(
        tuner,
        &pick.values,
        &scenarios[..TestPlan::stressed(scenarios.len())],
        harder,
    )
}

fn rival(tuner: &mut Tuner, own: &Search) -> Result<Rival> {
    let search = random::search(tuner, own.episodes)?;
    Ok(Rival { test: Judgement::new(tuner, search.pick())?.test, search })
}
