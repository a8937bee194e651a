//! Episodes for the other tuners of `cargo xtask bench-tuners`, without the cost of a report.
//!
//! Each line of standard input asks for candidates on some of a suite's scenarios, and is answered
//! by a line with each one's mean score.

use std::collections::BTreeMap;
use std::error::Error;
use std::num::NonZeroUsize;
use std::sync::Arc;

use lanebench_core::Split;
use lanebench_runner::execute::{Conditions, Executor, Job, LocalExecutor};
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_sim::ScoreSettings;

#[derive(serde::Deserialize)]
struct Question {
    planner: String,
    candidates: Vec<BTreeMap<String, f64>>,
    suite: String,
    seed: u64,
    split: String,
    first: usize,
    count: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let (registry, weights) = (Arc::new(Registry::default()), ScoreSettings::default());
    let executor = LocalExecutor::new(registry.clone(), Some(NonZeroUsize::MIN))?;
    for line in std::io::stdin().lines() {
        let Question { planner, candidates, suite, seed, split, first, count } =
            serde_json::from_str(&line?)?;
        let split =
            Split::ALL.into_iter().find(|one| one.name() == split).ok_or("no such split")?;
        let suite = Suite::load(&suite)?;
        let scenarios = ScenarioSet::from_suite(&suite, seed, Some(first + count), Some(split))?;
        let entrant = |params| Entrant {
            planner: PlannerSpec { params, ..PlannerSpec::registered(&planner) },
            tracker: registry.default_tracker().name().to_owned(),
        };
        let mut means = vec![0.0; candidates.len()];
        let job = Job {
            scenarios: scenarios.iter().skip(first).collect(),
            entrants: candidates.into_iter().map(entrant).collect(),
            conditions: Conditions::default(),
            judge_avoidable: false,
            record_courses: false,
        };
        executor.run(&mut [job].into_iter(), &mut |result| {
            for scenario in result.scenarios {
                for (mean, episode) in means.iter_mut().zip(scenario.episodes) {
                    *mean += weights.judge(episode).1.total / count as f64;
                }
            }
            Ok(())
        })?;
        println!("{}", serde_json::to_string(&means)?);
    }
    Ok(())
}
