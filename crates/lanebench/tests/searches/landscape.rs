//! An executor that drives nothing, and works each episode out from a formula.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use lanebench_core::{
    Observation, ParamSpec, PlanError, Planner, PlannerDef, Split, Trajectory, seed,
};
use lanebench_runner::execute::{Conditions, Executor, Job, JobResult, ScenarioResult};
use lanebench_runner::registry::Registry;
use lanebench_sim::{Collision, Episode, Fault, Metrics, Outcome};
use lanebench_study::optimiser::Evaluator;
use lanebench_study::tune::{Findings, Request, Study};
use lanebench_study::{Result, ScenarioInfo};

/// One episode that was asked for.
#[derive(Clone)]
pub struct Asked {
    pub params: BTreeMap<String, f64>,
    pub choices: BTreeMap<String, String>,
    pub scenario_id: String,
    pub conditions: Conditions,
}

impl Asked {
    pub fn split(&self) -> Split {
        Split::of(&self.scenario_id)
    }

    /// From 0 to 1, and another for any other values or scenario.
    pub fn noise(&self) -> f64 {
        (seed::derive(2, &format!("{:?}{}", self.params, self.scenario_id)) % 1000) as f64 / 1000.0
    }

    /// From 0 to 1, and fixed by the scenario.
    pub fn chance(&self) -> f64 {
        (seed::derive(1, &self.scenario_id) % 1000) as f64 / 1000.0
    }
}

pub type Formula = fn(&Asked) -> Episode;

pub struct Landscape {
    formula: Formula,
    pub episodes_per_job: usize,
    pub asked: RefCell<Vec<Asked>>,
}

impl Landscape {
    pub fn new(formula: Formula) -> Self {
        Self { formula, episodes_per_job: 32, asked: RefCell::default() }
    }

    /// Runs the study of `bowl` that this text describes, with its journal in `folder`.
    pub fn study_in(&self, folder: &Path, text: &str) -> Result<Findings> {
        let study = read_study(folder, text)?;
        study.run(&mut Evaluator::open(&folder.join("journal"), self, &|_| ())?)
    }

    pub fn study(&self, text: &str) -> Findings {
        self.study_in(tempfile::tempdir().unwrap().path(), text).unwrap()
    }
}

impl Executor for Landscape {
    fn episodes_per_job(&self) -> usize {
        self.episodes_per_job
    }

    fn run(
        &self,
        jobs: &mut dyn Iterator<Item = Job>,
        sink: &mut dyn FnMut(JobResult) -> Result<()>,
    ) -> Result<()> {
        for job in jobs {
            let scenarios = job.scenarios.iter().map(|scenario| {
                let asked = job.entrants.iter().map(|entrant| Asked {
                    params: entrant.planner.params.clone(),
                    choices: entrant.planner.choices.clone(),
                    scenario_id: scenario.id().to_owned(),
                    conditions: job.conditions,
                });
                let episodes: Vec<_> = asked.clone().map(|asked| (self.formula)(&asked)).collect();
                let info = ScenarioInfo {
                    id: scenario.id().into(),
                    family: "".into(),
                    split: scenario.split(),
                    digest: 0,
                    file: None,
                    labels: Vec::new(),
                    parameters: Vec::new(),
                };
                self.asked.borrow_mut().extend(asked);
                let has_failed = episodes.iter().any(|one| one.outcome != Outcome::Completed);
                ScenarioResult {
                    scenario: info,
                    episodes,
                    avoidable: has_failed.then_some(job.judge_avoidable),
                }
            });
            sink(JobResult {
                scenarios: scenarios.collect(),
                timings: Vec::new(),
                courses: Vec::new(),
            })?;
        }
        Ok(())
    }
}

/// An episode with this progress term, and every other term at 1.
pub fn with_progress(progress: f64) -> Episode {
    let metrics = Metrics {
        distance_m: 1000.0 * progress - 1.0,
        attainable_distance_m: 999.0,
        task_completion: 1.0,
        ..Metrics::default()
    };
    Episode { outcome: Outcome::Completed, goal_reached: true, metrics }
}

pub fn crash() -> Episode {
    let hit = Collision {
        other: "car".into(),
        fault: Fault::HitWithFront,
        v1_fault: Fault::HitWithFront,
        impact_speed_mps: 1.0,
    };
    Episode { outcome: Outcome::Collision(hit), ..with_progress(0.5) }
}

struct NeverDriven;

impl Planner for NeverDriven {
    fn plan(&mut self, _: &Observation, _: &mut Trajectory) -> std::result::Result<(), PlanError> {
        unreachable!("a landscape drives nothing")
    }
}

/// A study file's text, read for `bowl`, a planner with every kind of parameter.
pub fn read_study(folder: &Path, text: &str) -> Result<Study> {
    let share = |name, default| ParamSpec::new(name, "", default, 0.1..=0.8, "").share_of("mix");
    let params = vec![
        ParamSpec::new("x", "m/s", 0.2, 0.0..=1.0, ""),
        ParamSpec::new("gain", "", 1.0, 0.01..=100.0, "").log(),
        ParamSpec::new("cells", "", 2.0, 1.0..=6.0, "").integer(),
        ParamSpec::new("edge", "", 0.5, 0.0..=1.0, ""),
        ParamSpec::new("idle", "", 0.5, 0.0..=1.0, ""),
        share("a", 0.3),
        share("b", 0.3),
        share("c", 0.4),
        ParamSpec::new("rare", "", 0.5, 0.0..=1.0, "").on_request(),
        ParamSpec::choice("style", "plain", &["bold", "plain", "wild", "shy"], ""),
        ParamSpec::new("behaviour.gap", "", 0.5, 0.0..=1.0, ""),
        ParamSpec::new("part.one", "", 0.5, 0.0..=1.0, ""),
    ];
    let mut registry = Registry::default();
    registry.add(PlannerDef::new("bowl", "", params, |_| NeverDriven))?;
    let path = folder.join("study.toml");
    std::fs::write(&path, format!("planner = 'bowl'\n{text}")).unwrap();
    let load = |config: &lanebench_study::bench::Config| config.scenarios(&|_, _| unreachable!());
    Study::new(&Request::read(&path, &registry)?, &registry, &load)
}
