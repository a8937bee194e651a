//! Measures the gate: whether it catches planted faults, and how often a change of 0.5% in one
//! parameter sets it off.
//!
//! The arguments are any of `faults`, `faults=TEXT` for those whose description has that text,
//! `noise`, a number of scenarios and a suite. An entrant's verdict does not depend on the others,
//! so only the changed planner is run. It prints Markdown, and the details to standard error.

mod faults;
mod plant;

use std::collections::HashMap;
use std::sync::Arc;

use lanebench_core::{Scale, seed};
use lanebench_runner::execute::LocalExecutor;
use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_study::Result;
use lanebench_study::bench::{Bench, Config, ScenarioSource};
use lanebench_study::gate::{
    Comparison, EpisodeResult, FailureKind, GateSettings, RunResults, compare,
};
use plant::{Defect, Fault, plant};

/// What `cargo xtask nightly` runs.
const SUITE: &str = "highway";
const COUNT: usize = 1600;
const NOISE_TRIALS: usize = 40;
/// A parameter with no effect on this many scenarios would make a trial that cannot fail.
const PROBE_COUNT: usize = 32;

struct Corpus {
    suite: String,
    count: usize,
    bases: HashMap<String, RunResults>,
}

impl Corpus {
    fn run(
        &self,
        (registry, planner): (Registry, PlannerSpec),
        count: usize,
    ) -> Result<RunResults> {
        let config = Config {
            source: Some(ScenarioSource::Suite(self.suite.as_str().into())),
            count: Some(count),
            planners: Some(vec![planner]),
            ..Config::default()
        };
        let scenarios = config.scenarios(&|_, _| unreachable!("no corpus is named"))?;
        let bench = Bench::new(&config, scenarios, &registry)?;
        let (mut scenarios, mut rows) = (Vec::new(), Vec::new());
        bench.run(&LocalExecutor::new(Arc::new(registry), None)?, None, &mut |result| {
            scenarios.push(result.scenario);
            rows.extend(result.rows);
            Ok(())
        })?;
        let mut results = RunResults::new(String::new(), bench.record, scenarios);
        for row in rows {
            let added =
                results.add(&row.scenario_id, &row.planner, &row.tracker, EpisodeResult::of(&row));
            added.expect("rows are distinct");
        }
        Ok(results)
    }

    fn base(&mut self, planner: &str) -> Result<RunResults> {
        if !self.bases.contains_key(planner) {
            let sound = (Registry::default(), PlannerSpec::registered(planner));
            self.bases.insert(planner.to_owned(), self.run(sound, self.count)?);
        }
        Ok(self.bases[planner].clone())
    }
}

fn summary(comparison: &Comparison) -> String {
    let entrant = &comparison.entrants[0];
    let failures = entrant.failures_of(FailureKind::Any);
    let (change, new, mended) = (entrant.interval, failures.new, failures.mended);
    let mut text = format!(
        "score {:+.4} ({:+.4} to {:+.4}), safety margin {:+.4}, {new} new failures, {mended} mended",
        change.value,
        change.low,
        change.high,
        entrant.scores[0].safety.mean()
    );
    for finding in comparison.regressions.iter().take(3) {
        text += &format!("\n    {}", finding.sentence);
    }
    text
}

fn try_faults(corpus: &mut Corpus, title: &str, faults: &[Fault], text: &str) -> Result<()> {
    let faults: Vec<_> = faults.iter().filter(|fault| fault.description.contains(text)).collect();
    println!("| **{title}** | | | | |");
    for Fault { description, planner, family, defect } in &faults {
        let base = corpus.base(planner)?;
        let mut new = corpus.run(plant(planner, defect)?, corpus.count)?;
        for (place, scenario) in base.scenarios.iter().enumerate() {
            if family.is_some_and(|family| *scenario.family != *family) {
                new.entrants[0].episodes[place] = base.entrants[0].episodes[place];
            }
        }
        let comparison = compare(&base, &new, &GateSettings::default())?;
        eprintln!("{description} ({planner}): {}", summary(&comparison));
        let entrant = &comparison.entrants[0];
        let failures = entrant.failures_of(FailureKind::Any);
        println!(
            "| {description} | `{planner}` | {:+.4} | {} / {} | {} |",
            entrant.interval.value,
            failures.new,
            failures.mended,
            comparison.regressions.first().map_or("**missed**", |first| first.check.name())
        );
    }
    Ok(())
}

/// The planners take turns, each with its parameters in a fixed random order.
fn try_noise(corpus: &mut Corpus) -> Result<()> {
    let registry = Registry::default();
    let mut changes = vec![(0, "apf", "goal_gain", 0.995)];
    for planner in registry.planners() {
        let name = planner.name();
        let specs = planner.defaults().iter().map(|(spec, _)| spec);
        let mut specs: Vec<_> = specs.filter(|spec| spec.scale != Scale::Integer).collect();
        let draw = |parameter: &str| seed::derive(0, &format!("{name} {parameter}"));
        specs.sort_by_key(|spec| draw(&spec.name));
        let factor = |parameter| if draw(parameter) % 2 == 0 { 1.005 } else { 0.995 };
        changes.extend(
            (1..).zip(specs).map(|(turn, spec)| (turn, name, &*spec.name, factor(&spec.name))),
        );
    }
    changes.sort_by_key(|change| change.0);

    let (mut trials, mut alarms, mut strict_alarms) = (0, 0, 0);
    for (_, planner, parameter, factor) in changes {
        let base = corpus.base(planner)?;
        let changed = || plant(planner, &Defect::Scaled(&[(parameter, factor)]));
        let probe = corpus.run(changed()?, PROBE_COUNT.min(corpus.count))?;
        if base.entrants[0].episodes.starts_with(&probe.entrants[0].episodes) {
            continue;
        }
        let new = corpus.run(changed()?, corpus.count)?;
        let comparison = compare(&base, &new, &GateSettings::default())?;
        let by_count = GateSettings { allowed_collision_rise: Some(0), ..GateSettings::default() };
        alarms += usize::from(!comparison.passes());
        strict_alarms += usize::from(!compare(&base, &new, &by_count)?.passes());
        let verdict = if comparison.passes() { "quiet" } else { "ALARM" };
        eprintln!("{verdict}: {planner} {parameter} × {factor}: {}", summary(&comparison));
        trials += 1;
        if trials == NOISE_TRIALS {
            break;
        }
    }
    println!(
        "\nAlarms in {trials} changes of 0.5% in one parameter: {alarms}, or {strict_alarms} with \
         `allowed_collision_rise = 0`."
    );
    Ok(())
}

fn main() -> Result<()> {
    let mut corpus = Corpus { suite: SUITE.to_owned(), count: COUNT, bases: HashMap::new() };
    let (mut with_faults, mut with_noise, mut text) = (true, true, String::new());
    for argument in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        match (argument.as_str(), argument.parse()) {
            ("faults", _) => with_noise = false,
            (filter, _) if filter.starts_with("faults=") => {
                (with_noise, text) = (false, filter["faults=".len()..].to_owned())
            }
            ("noise", _) => with_faults = false,
            (_, Ok(count)) => corpus.count = count,
            _ => corpus.suite = argument,
        }
    }
    if with_faults {
        println!("| fault | planner | change in score | new / mended failures | caught by |");
        println!("|---|---|--:|--:|---|");
        try_faults(&mut corpus, "The rules were designed with these", faults::DESIGN, &text)?;
        try_faults(&mut corpus, "These had no part in the rules", faults::HELD_OUT, &text)?;
    }
    if with_noise {
        try_noise(&mut corpus)?;
    }
    Ok(())
}
