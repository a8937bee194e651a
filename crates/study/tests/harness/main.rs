//! The benchmark loop, the journal and the gate's rules.

mod failure_modes;
mod faulty_planners;
mod gate;
mod journal;
mod openscenario;
mod own_parts;
mod recordings;
mod statistics;

use std::sync::Arc;

use lanebench_runner::execute::LocalExecutor;
use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_study::ScenarioRows;
use lanebench_study::bench::{Bench, Config};

fn bench(registry: Registry, planners: &[&str], count: usize) -> (Bench, Vec<ScenarioRows>) {
    let planners = planners.iter().map(|name| PlannerSpec::registered(name)).collect();
    let config = Config { planners: Some(planners), count: Some(count), ..Config::default() };
    let scenarios = config.scenarios(&|_, _| unreachable!("no corpus is named")).unwrap();
    let bench = Bench::new(&config, scenarios, &registry).unwrap();
    let executor = LocalExecutor::new(Arc::new(registry), None).unwrap();
    let mut results = Vec::new();
    let mut keep = |rows| {
        results.push(rows);
        Ok(())
    };
    bench.run(&executor, None, &mut keep).unwrap();
    (bench, results)
}
