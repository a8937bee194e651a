//! A sound planner with some faults planted in it, a search for its failures, and which fault is
//! to blame for each. That is settled apart from the search, by driving with one fault at a time.

use std::sync::Arc;

use lanebench_core::{Observation, OtherVehicle, PlanError, Planner, PlannerDef, Trajectory};
use lanebench_runner::execute::{Conditions, LocalExecutor, Timing, drive};
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_scenarios::{family, scenario_from_id};
use lanebench_sim::ScoreSettings;
use lanebench_study::Result;
use lanebench_study::bench::{Config, ScenarioSource};
use lanebench_study::falsify::{Falsifier, Findings, Request};
use lanebench_study::optimiser::Evaluator;

const SOUND: &str = "quintic-polynomial";
/// The finds of each mode that are driven again to lay the blame.
const SAMPLE: usize = 20;

pub type Planned = std::result::Result<(), PlanError>;
/// The planner that a fault is wrapped round.
pub type Inner<'a> = &'a mut dyn FnMut(&Observation, &mut Trajectory) -> Planned;
pub type Fault = (&'static str, fn(Inner, &Observation, &mut Trajectory) -> Planned);

struct Faulty(Box<dyn Planner>, &'static [Fault]);

fn plan_with(faults: &[Fault], sound: Inner, seen: &Observation, plan: &mut Trajectory) -> Planned {
    match faults {
        [] => sound(seen, plan),
        [(_, first), rest @ ..] => {
            first(&mut |seen, plan| plan_with(rest, sound, seen, plan), seen, plan)
        }
    }
}

impl Planner for Faulty {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Planned {
        plan_with(self.1, &mut |seen, plan| self.0.plan(seen, plan), seen, plan)
    }
}

fn registry(faults: &'static [Fault]) -> Result<Registry> {
    let mut registry = Registry::default();
    let sound = registry.definition(&PlannerSpec::registered(SOUND).source)?;
    let build = move |_: &_| Faulty(sound.build(sound.defaults()), faults);
    registry.add(PlannerDef::new("faulty", "", vec![], build))?;
    Ok(registry)
}

/// Plans without the road users that `is_missed` picks.
pub fn blind(
    inner: Inner,
    seen: &Observation,
    plan: &mut Trajectory,
    is_missed: impl Fn(&OtherVehicle) -> bool,
) -> Planned {
    let (mut seen, mut others) = (*seen, seen.others.to_vec());
    others.retain(|other| !is_missed(other));
    seen.others = &others;
    inner(&seen, plan)
}

/// Answers with a steady acceleration and a steady drift to the left.
pub fn steady(
    seen: &Observation,
    plan: &mut Trajectory,
    accel_mps2: f64,
    drift_mps: f64,
) -> Planned {
    let (mut s_m, mut speed_mps) = (seen.ego.s_m, seen.ego.speed_mps.max(0.0));
    for time_s in (0..20).map(|step| 0.1 * f64::from(step)) {
        plan.push(time_s, s_m, seen.ego.d_m + drift_mps * time_s, speed_mps);
        speed_mps = (speed_mps + 0.1 * accel_mps2).max(0.0);
        s_m += 0.1 * speed_mps;
    }
    Ok(())
}

pub struct Blamed {
    pub findings: Findings,
    /// For each mode, how many of its finds each fault is to blame for, as a sample has it. One
    /// that several faults bring about alike is nobody's.
    pub blame: Vec<Vec<f64>>,
    /// The same for the finds that end alike with no fault.
    pub unplanted: Vec<f64>,
}

impl Blamed {
    /// The mode that has most of a fault's finds, and the fault's share of that mode's blame.
    pub fn main_mode(&self, fault: usize) -> Option<(usize, f64)> {
        let all = self.blame.iter().enumerate().filter(|(_, blame)| blame[fault] > 0.0);
        let (mode, blame) = all.max_by(|a, b| a.1[fault].total_cmp(&b.1[fault]))?;
        Some((mode, blame[fault] / blame.iter().sum::<f64>()))
    }

    /// The share of a mode's finds that the sound planner fails too.
    pub fn unplanted_share(&self, mode: usize) -> f64 {
        self.unplanted[mode] / self.findings.modes[mode].finds.len() as f64
    }

    /// The modes for which a fault is to blame for at least half of the finds.
    pub fn modes_of(&self, fault: usize) -> usize {
        let modes = self.findings.modes.iter().zip(&self.blame);
        modes.filter(|(mode, blame)| 2.0 * blame[fault] >= mode.finds.len() as f64).count()
    }

    /// Whether a fault's main mode is at least four fifths its own among the faults, and is not
    /// mostly the sound planner's own failures.
    pub fn is_apart(&self, fault: usize) -> bool {
        self.main_mode(fault)
            .is_some_and(|(mode, share)| share >= 0.8 && self.unplanted_share(mode) < 0.5)
    }
}

/// `subject` is a family or a suite.
pub fn search(subject: &str, faults: &'static [Fault], count: usize, seed: u64) -> Result<Blamed> {
    let family = family(subject).ok();
    let source = family.is_none().then(|| ScenarioSource::Suite(subject.into()));
    let request = Request {
        planner: PlannerSpec::registered("faulty"),
        family,
        config: Config { source, count: Some(count), seed: Some(seed), ..Config::default() },
        apart: 0.2,
        keep: Some(faults.len()),
        keep_near_misses: false,
        compare: false,
    };
    let all = Arc::new(registry(faults)?);
    let (falsifier, executor) = (Falsifier::new(request, &all)?, LocalExecutor::new(all, None)?);
    let folder = tempfile::tempdir().expect("there is room for a journal");
    let journal = folder.path().join("journal");
    let findings = falsifier.run(&mut Evaluator::open(&journal, &executor, &|_| ())?)?;

    let entrant: &Entrant = &falsifier.settings.entrant;
    let (sound, all) = (registry(&[])?.resolve(entrant)?, registry(faults)?.resolve(entrant)?);
    let singles = faults.chunks(1).map(|single| registry(single)?.resolve(entrant));
    let singles: Vec<_> = singles.collect::<Result<_>>()?;
    let (mut blame, mut unplanted) = (Vec::new(), vec![0.0; findings.modes.len()]);
    for (mode, unplanted) in findings.modes.iter().zip(&mut unplanted) {
        let sample = mode.finds.iter().step_by(mode.finds.len().div_ceil(SAMPLE));
        let (weight, mut sums) =
            (mode.finds.len() as f64 / sample.len() as f64, vec![0.0; faults.len()]);
        for &find in sample {
            let scenario = scenario_from_id(&findings.trials[find].probe.scenario_id)?;
            let end = |entrant| {
                let episode =
                    drive(&scenario, entrant, &Conditions::default(), &mut Timing::default(), None);
                let gate = ScoreSettings::default().score(&episode).gate;
                (episode.outcome.name(), episode.goal_reached, gate)
            };
            let (wanted, faults) = (end(&all), 0..faults.len());
            if end(&sound) == wanted {
                *unplanted += weight;
            } else if let [only] =
                faults.filter(|&it| end(&singles[it]) == wanted).collect::<Vec<_>>()[..]
            {
                sums[only] += weight;
            }
        }
        blame.push(sums);
    }
    Ok(Blamed { findings, blame, unplanted })
}
