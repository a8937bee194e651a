//! A benchmark: every planner with every tracker on every scenario.

mod config;
mod config_text;
mod journal;
mod record;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub(crate) use config::read_paths;
pub(crate) use config::read_planner;
pub use config::{Config, MAX_THREADS, ScenarioSource, latency_ms};
pub use config_text::anchored;
pub use journal::open_journal;
use lanebench_core::{Scenario, names};
use lanebench_runner::execute::{
    Conditions, Executor, Job, JobResult, ScenarioResult, Timing, drive, has_way_through,
};
use lanebench_runner::registry::{Entrant, PlannerSource, PlannerSpec, Registry};
use lanebench_runner::{DIGEST_VERSION, interrupt};
use lanebench_scenarios::input::vehicle_values;
use lanebench_scenarios::{ReadCorpus, ScenarioRef, ScenarioSet, Suite};
use lanebench_sim::{Frame, Rates, ScoreSettings, Sketch, Trace};
pub use record::{Corpus, Machine, RUN_FILE, RUN_FORMAT_VERSION, RerunFlags, RunRecord, Settings};

use crate::manoeuvres;
use crate::{Error, PROGRAM_VERSION, Result, Row, ScenarioInfo, ScenarioRows};

pub const DEFAULT_SEED: u64 = 0;

impl Config {
    /// The scenarios that it asks for; with no source, those of the default suite.
    pub fn scenarios(&self, read_corpus: ReadCorpus) -> Result<ScenarioSet> {
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        Ok(match self.source_or_default() {
            ScenarioSource::Suite(suite) => {
                let suite = Suite::load_with_ego(&suite, self.ego.as_deref())?;
                ScenarioSet::from_suite(&suite, seed, self.count, self.split)?
            }
            ScenarioSource::Paths(paths) => {
                let ego = self.ego.as_deref();
                ScenarioSet::from_paths_with_ego(&paths, self.count, self.split, ego, read_corpus)?
            }
        })
    }

    /// Whether it asks for the built-in `manoeuvres` suite.
    pub fn is_manoeuvres(&self) -> bool {
        matches!(&self.source, Some(ScenarioSource::Suite(suite))
            if names::same(&suite.to_string_lossy(), manoeuvres::SUITE))
    }

    fn source_or_default(&self) -> ScenarioSource {
        self.source.clone().unwrap_or_else(|| ScenarioSource::Suite("default".into()))
    }

    /// `base` with what the `[score]` table sets.
    pub fn score_over(&self, base: &ScoreSettings) -> Result<ScoreSettings> {
        base.with(self.score.as_deref().unwrap_or_default()).map_err(Error::refused)
    }

    pub fn conditions(&self) -> Conditions {
        Conditions {
            vehicle: self.vehicle,
            traffic: self.traffic,
            rates: Rates {
                latency_ms: self.latency_ms.unwrap_or(0),
                ..self.rates.unwrap_or_default()
            },
            ..Conditions::default()
        }
    }
}

/// A benchmark with every default filled in and every name checked.
pub struct Bench {
    pub record: RunRecord,
    pub scenarios: ScenarioSet,
    pub entrants: Arc<[Entrant]>,
    pub conditions: Conditions,
    /// The most episodes that any entrant takes at once.
    batch: usize,
}

impl Bench {
    pub fn new(config: &Config, scenarios: ScenarioSet, registry: &Registry) -> Result<Self> {
        let mut planners =
            config.planners.clone().unwrap_or_else(|| all_planners(registry, &scenarios));
        let unrecorded = scenarios.len() - scenarios.recorded_count();
        if unrecorded > 0 && planners.iter().any(|planner| planner.source == PlannerSource::Human) {
            return Err(Error::refused(format!(
                "{unrecorded} of the scenarios have no recorded driver, so `human` cannot drive \
                 them; `lanebench import` makes scenarios that have one"
            )));
        }
        if config.is_manoeuvres() {
            let unassisted = planners.into_iter().map(|it| manoeuvres::unassisted(it, registry));
            planners = unassisted.collect::<Result<_>>()?;
        }
        let trackers = config
            .trackers
            .clone()
            .unwrap_or_else(|| vec![registry.default_tracker().name().to_owned()]);
        refuse_repeats("planner", planners.iter().map(|planner| planner.name.as_str()).collect())?;
        refuse_repeats("tracker", trackers.iter().map(String::as_str).collect())?;

        let conditions = config.conditions();
        let owned = |(key, value): (&str, f64)| (key.to_owned(), value);
        let mut settings = Settings {
            scenarios: corpus(config, &scenarios),
            planners,
            trackers,
            resolved_params: BTreeMap::new(),
            resolved_choices: BTreeMap::new(),
            vehicle: conditions
                .vehicle
                .map(|vehicle| vehicle_values(vehicle).into_iter().map(owned).collect()),
            traffic: conditions.traffic,
            rates: conditions.rates,
            score: config.score_over(&ScoreSettings::default())?,
        };
        let entrants = settings.entrants();
        let mut batch = 1;
        for entrant in &entrants {
            let resolved = registry.resolve(entrant)?;
            batch = resolved.batch().max(batch);
            let own = resolved.planner.defaults().iter().map(|(spec, _)| spec.clone());
            let label = &entrant.planner.name;
            for spec in own.chain(resolved.tracker.specs()) {
                let value = resolved.params.get(&spec.name);
                if let Some(choice) = spec.choice_at(value) {
                    let choices = settings.resolved_choices.entry(label.clone()).or_default();
                    choices.insert(spec.name.clone(), choice.to_owned());
                } else {
                    settings
                        .resolved_params
                        .entry(label.clone())
                        .or_default()
                        .insert(spec.name, value);
                }
            }
        }
        let record = RunRecord {
            format_version: RUN_FORMAT_VERSION,
            program_version: PROGRAM_VERSION.to_owned(),
            score_version: settings.score.version(),
            digest_version: DIGEST_VERSION,
            seed: config.seed.unwrap_or(DEFAULT_SEED),
            settings,
            rerun_flags: RerunFlags::default(),
            machine: Machine::here(),
            skipped: scenarios.skipped().to_vec(),
            warnings: scenarios.warnings().to_vec(),
        };
        Ok(Self { record, scenarios, entrants: entrants.into(), conditions, batch })
    }

    /// Gives `sink` every scenario's rows in order, and returns each entrant's timing. With a
    /// journal, the work that it holds is not done again.
    pub fn run(
        &self,
        executor: &dyn Executor,
        journal: Option<&Path>,
        sink: &mut dyn FnMut(ScenarioRows) -> Result<()>,
    ) -> Result<Vec<Timing>> {
        let labels = labels(&self.entrants);
        let mut timings = vec![Timing::default(); self.entrants.len()];
        let mut take = |result: JobResult| {
            timings.iter_mut().zip(&result.timings).for_each(|(total, part)| total.merge(part));
            result.scenarios.into_iter().try_for_each(|scenario| sink(self.rows(scenario, &labels)))
        };

        let mut done = 0;
        let replay = |result: JobResult| {
            interrupt::check()?;
            done += result.scenarios.len();
            take(result)
        };
        let mut journal = journal.map(|path| open_journal(path, replay)).transpose()?;

        let total = self.scenarios.len();
        let per_job = (executor.episodes_per_job() / self.entrants.len()).max(self.batch);
        let mut jobs = (done..total).step_by(per_job).map(|first| Job {
            scenarios: (first..total.min(first + per_job))
                .map(|index| self.scenarios.get(index))
                .collect(),
            entrants: self.entrants.clone(),
            conditions: self.conditions,
            judge_avoidable: true,
            record_courses: false,
        });
        executor.run(&mut jobs, &mut |result| {
            journal.as_mut().map(|journal| journal.append(&result)).transpose()?;
            take(result)
        })?;
        Ok(timings)
    }

    fn rows(&self, result: ScenarioResult, labels: &[(Arc<str>, Arc<str>)]) -> ScenarioRows {
        let ScenarioResult { scenario, episodes, avoidable } = result;
        let rows = episodes.into_iter().zip(labels).map(|(episode, (planner, tracker))| {
            let (episode, score) = self.record.settings.score.judge(episode);
            Row {
                scenario_id: scenario.id.clone(),
                family: scenario.family.clone(),
                split: scenario.split,
                planner: planner.clone(),
                tracker: tracker.clone(),
                avoidable: avoidable.filter(|_| episode.outcome.is_collision()),
                score,
                episode,
            }
        });
        ScenarioRows { rows: rows.collect(), scenario }
    }

    /// Drives one episode and records it. Both are given by their index in this benchmark.
    pub fn drive_traced(
        &self,
        registry: &Registry,
        scenario: usize,
        entrant: usize,
    ) -> Result<(Arc<Scenario>, Row, Trace)> {
        self.drive_watched(registry, scenario, entrant, &mut |_| {})
    }

    /// As [`Self::drive_traced`], whose trace is a [`Sketch`]. `watch` is shown every frame.
    pub fn drive_watched(
        &self,
        registry: &Registry,
        scenario: usize,
        entrant: usize,
        watch: &mut dyn FnMut(&Frame),
    ) -> Result<(Arc<Scenario>, Row, Trace)> {
        self.drive_entrant(registry, scenario, &self.entrants[entrant], watch)
    }

    /// The recorded drive of a scenario that has one, to show beside an entrant that is not it.
    pub fn human_ghost(
        &self,
        registry: &Registry,
        scenario: usize,
        beside: usize,
    ) -> Result<Option<(Row, Trace)>> {
        let beside = &self.entrants[beside];
        let is_recorded = matches!(self.scenarios.get(scenario), ScenarioRef::Recorded(_));
        if !is_recorded || beside.planner.source == PlannerSource::Human {
            return Ok(None);
        }
        let human = Entrant { planner: PlannerSpec::human(), tracker: beside.tracker.clone() };
        self.drive_entrant(registry, scenario, &human, &mut |_| {})
            .map(|(_, row, trace)| Some((row, trace)))
    }

    fn drive_entrant(
        &self,
        registry: &Registry,
        scenario: usize,
        entrant: &Entrant,
        watch: &mut dyn FnMut(&Frame),
    ) -> Result<(Arc<Scenario>, Row, Trace)> {
        let reference = self.scenarios.get(scenario);
        let scenario = reference.resolve()?;
        let resolved = registry.resolve(entrant)?;
        let mut trace = Sketch::new(watch);
        let episode =
            drive(&scenario, &resolved, &self.conditions, &mut Timing::default(), Some(&mut trace));
        interrupt::check()?;
        let result = ScenarioResult {
            scenario: ScenarioInfo::new(&reference, &scenario),
            avoidable: episode
                .outcome
                .is_collision()
                .then(|| has_way_through(registry, &scenario, &self.conditions)),
            episodes: vec![episode],
        };
        let row = self.rows(result, &labels(std::slice::from_ref(entrant))).rows.remove(0);
        Ok((scenario, row, trace.finish()))
    }
}

/// Every registered planner, and the human if all the scenarios have one.
fn all_planners(registry: &Registry, scenarios: &ScenarioSet) -> Vec<PlannerSpec> {
    let mut all: Vec<_> =
        registry.planners().iter().map(|p| PlannerSpec::registered(p.name())).collect();
    let human = PlannerSpec::human();
    if scenarios.recorded_count() == scenarios.len()
        && !all.iter().any(|p| names::same(&p.name, &human.name))
    {
        all.push(human);
    }
    all
}

/// Each entrant's planner and tracker, in the form that rows share.
fn labels(entrants: &[Entrant]) -> Vec<(Arc<str>, Arc<str>)> {
    entrants.iter().map(|e| (e.planner.name.as_str().into(), e.tracker.as_str().into())).collect()
}

fn corpus(config: &Config, scenarios: &ScenarioSet) -> Corpus {
    let text = |path: &Path| path.to_string_lossy().into_owned();
    let (suite, paths) = match config.source_or_default() {
        ScenarioSource::Suite(suite) => (Some(text(&suite)), Vec::new()),
        ScenarioSource::Paths(paths) => (None, paths.iter().map(|path| text(path)).collect()),
    };
    let fingerprint = format!("{:016x}", scenarios.fingerprint());
    Corpus { suite, paths, count: scenarios.len(), split: config.split, fingerprint }
}

fn refuse_repeats(kind: &str, labels: Vec<&str>) -> Result<()> {
    let repeated =
        (1..labels.len()).find(|&i| labels[..i].iter().any(|other| names::same(other, labels[i])));
    repeated.map_or(Ok(()), |index| {
        Err(Error::refused(format!(
            "the {kind} name `{}` is used twice, so its rows could not be told apart",
            labels[index]
        )))
    })
}
