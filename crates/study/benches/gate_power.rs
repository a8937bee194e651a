//! Measures the gate on the `nightly` suite: whether it catches planted faults, and how often
//! rounding noise sets it off. The argument is the number of noise trials.

use std::sync::Arc;

use lanebench_core::{
    ActorKind, Observation, OtherVehicle, Params, PlanError, Planner, PlannerDef, Trajectory,
};
use lanebench_runner::execute::{Conditions, LocalExecutor};
use lanebench_runner::registry::{PlannerSpec, Registry};
use lanebench_study::Result;
use lanebench_study::bench::{Bench, Config, ScenarioSource};
use lanebench_study::gate::{GateSettings, Mark, RunResults, compare};

enum Defect {
    /// Multiplies parameters, even beyond their declared range.
    Scaled(&'static [(&'static str, f64)]),
    /// Sets parameters of the tracker.
    Tracker(&'static [(&'static str, f64)]),
    /// Changes or drops what the planner is told of each vehicle.
    Sees(fn(OtherVehicle) -> Option<OtherVehicle>),
}

/// Its description, its planner, the one family that it is confined to, and what it is.
const FAULTS: [(&str, &str, Option<&str>, Defect); 8] = [
    ("halved safety gaps", "quintic-polynomial", None, HALVED_GAPS),
    ("flipped field bias", "srn", None, Defect::Scaled(&[("bias_s", -1.0)])),
    (
        "sluggish tracker",
        "bezier-comfort",
        None,
        Defect::Tracker(&[("mpc.lateral_jerk_weight", 0.1), ("mpc.jerk_weight", 30.0)]),
    ),
    ("halved safety gaps in one family", "bezier-optimal", Some("dense-traffic"), HALVED_GAPS),
    ("halved acceleration", "bezier-risk", None, Defect::Scaled(&[("behaviour.accel_mps2", 0.5)])),
    (
        "blind to motorcycles",
        "rollout",
        None,
        Defect::Sees(|v| (v.kind != ActorKind::Motorcycle).then_some(v)),
    ),
    ("others seen 2 m too far ahead", "frenet", None, Defect::Sees(further)),
    (
        "blind to sideways motion in one family",
        "bezier-adaptive",
        Some("cut-in"),
        Defect::Sees(unswerving),
    ),
];

const HALVED_GAPS: Defect =
    Defect::Scaled(&[("behaviour.headway_s", 0.5), ("behaviour.accepted_headway_s", 0.5)]);

fn further(mut vehicle: OtherVehicle) -> Option<OtherVehicle> {
    vehicle.s_m += 2.0;
    Some(vehicle)
}

fn unswerving(mut vehicle: OtherVehicle) -> Option<OtherVehicle> {
    vehicle.d_dot_mps = 0.0;
    Some(vehicle)
}

struct Misinformed(Box<dyn Planner>, fn(OtherVehicle) -> Option<OtherVehicle>);

impl Planner for Misinformed {
    fn plan(
        &mut self,
        observation: &Observation,
        trajectory: &mut Trajectory,
    ) -> std::result::Result<(), PlanError> {
        let others: Vec<_> = observation.others.iter().copied().filter_map(self.1).collect();
        let mut observation = *observation;
        observation.others = &others;
        self.0.plan(&observation, trajectory)
    }
}

fn plant(name: &str, defect: &Defect) -> Result<(Registry, PlannerSpec)> {
    let (mut registry, mut spec) = (Registry::default(), PlannerSpec::registered(name));
    let sound = registry.definition(&spec.source)?;
    let mut specs: Vec<_> = sound.defaults().iter().map(|(spec, _)| spec.clone()).collect();
    let mut sees: fn(OtherVehicle) -> Option<OtherVehicle> = Some;
    match defect {
        Defect::Scaled(factors) => {
            for (name, factor) in *factors {
                specs
                    .iter_mut()
                    .find(|spec| spec.name == *name)
                    .expect("it is declared")
                    .default *= factor;
            }
        }
        Defect::Tracker(values) => {
            spec.params.extend(values.iter().map(|&(name, value)| (name.to_owned(), value)))
        }
        Defect::Sees(change) => sees = *change,
    }
    let params = Params::defaults(specs);
    registry
        .add(PlannerDef::new(name, "", vec![], move |_| Misinformed(sound.build(&params), sees)))?;
    Ok((registry, spec))
}

fn nightly(
    registry: Registry,
    planners: Option<Vec<PlannerSpec>>,
    conditions: Conditions,
) -> Result<RunResults> {
    let config = Config {
        source: Some(ScenarioSource::Suite("nightly".into())),
        planners,
        ..Config::default()
    };
    let scenarios = config.scenarios(&|_| unreachable!("no corpus is named"))?;
    let bench = Bench { conditions, ..Bench::new(&config, scenarios, &registry)? };
    let (mut scenarios, mut rows) = (Vec::new(), Vec::new());
    bench.run(&LocalExecutor::new(Arc::new(registry), None)?, None, &mut |result| {
        scenarios.push(result.scenario);
        rows.extend(result.rows);
        Ok(())
    })?;
    let mut results = RunResults::new(String::new(), bench.record, scenarios);
    for row in rows {
        results
            .add(&row.scenario_id, &row.planner, &row.tracker, Mark::of(&row))
            .expect("rows are distinct");
    }
    Ok(results)
}

fn main() -> Result<()> {
    let trials: u32 = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(20);
    let settings = GateSettings::default();
    let base = nightly(Registry::default(), None, Conditions::default())?;

    for (description, planner, family, defect) in &FAULTS {
        let (registry, spec) = plant(planner, defect)?;
        let faulty = nightly(registry, Some(vec![spec]), Conditions::default())?;
        // The other planners keep their rows, so that the correction counts their tests too.
        let mut new = base.clone();
        let entrant = new
            .entrants
            .iter_mut()
            .find(|entrant| entrant.planner == *planner)
            .expect("it is built in");
        for (place, scenario) in base.scenarios.iter().enumerate() {
            if family.is_none_or(|family| *scenario.family == *family) {
                entrant.marks[place] = faulty.entrants[0].marks[place];
            }
        }
        let comparison = compare(&base, &new, &settings)?;
        let change: f64 = comparison.entrants.iter().map(|entrant| entrant.interval.value).sum();
        let regressions = comparison.regressions;
        println!(
            "{description} ({planner}, score {change:+.4}): {}",
            if regressions.is_empty() { "MISSED" } else { "caught" }
        );
        regressions.iter().take(2).for_each(|finding| println!("    {}", finding.sentence));
    }

    let mut alarms = 0;
    for trial in 1..=trials {
        // A few units in the last place of the friction and the mass, which every step then feels.
        let noise = f64::from(trial) * f64::EPSILON;
        let conditions = Conditions {
            friction_scale: 1.0 + noise,
            extra_load_kg: 2048.0 * noise,
            ..Conditions::default()
        };
        let new = nightly(Registry::default(), None, conditions)?;
        let comparison = compare(&base, &new, &settings)?;
        let marks = |run: &RunResults| {
            run.entrants.iter().flat_map(|e| e.marks.clone()).collect::<Vec<_>>()
        };
        let changed = marks(&base)
            .into_iter()
            .zip(marks(&new))
            .filter(|(before, after)| before != after)
            .count();
        let flipped: usize = comparison.entrants.iter().map(|entrant| entrant.flips.len()).sum();
        alarms += u32::from(!comparison.passes());
        println!(
            "noise trial {trial}: {changed} scores changed, {flipped} endings flipped; {alarms} alarms so far"
        );
        comparison
            .regressions
            .iter()
            .for_each(|finding| println!("    {}: {}", finding.planner, finding.sentence));
    }
    Ok(())
}
