//! The public recordings in closed loop, where a copy lies beside the checkout.

use std::path::{Path, PathBuf};

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Observation, PlanError, Planner, Scenario, Trajectory};
use lanebench_scenarios::ScenarioSet;
use lanebench_scenarios::recordings::import;
use lanebench_sim::{Fault, Outcome, Rates, Setup, Trace, run_episode, run_human};

fn public_scenarios() -> Vec<Scenario> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let Ok(files) = shared.join("commonroad/scenarios").read_dir() else {
        eprintln!("skipped: {} is absent", shared.display());
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = files.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().contains("US101"));
    paths.push(shared.join("ngsim/i80-one-minute.csv"));
    let folder = tempfile::tempdir().unwrap();
    for each in import(&paths, TrafficMode::Reactive, &mut |_, _, _| true).unwrap().recordings {
        std::fs::write(folder.path().join(each.recording.file_name()), each.recording.to_bytes())
            .unwrap();
    }
    let set =
        ScenarioSet::from_paths(&[folder.path()], None, None, &|_, _| unreachable!()).unwrap();
    set.iter().map(|each| (*each.resolve().unwrap()).clone()).collect()
}

fn setup(scenario: &Scenario) -> Setup<'_> {
    Setup { scenario, vehicle: scenario.vehicle.as_ref().unwrap(), rates: Rates::default() }
}

#[test]
fn the_humans_do_their_tasks_and_leave_the_traffic_on_its_recording() {
    let (all, mut done) = (public_scenarios(), 0);
    for scenario in &all {
        let (mut reactive, mut replayed) = (Trace::default(), Trace::default());
        let episode = run_human(&setup(scenario), Some(&mut reactive));
        done += usize::from(episode.outcome == Outcome::Completed && episode.goal_reached);
        run_human(
            &setup(&Scenario { traffic: TrafficMode::Replay, ..scenario.clone() }),
            Some(&mut replayed),
        );
        assert!(reactive == replayed, "{}", scenario.id);
    }
    assert!(100 * done >= 95 * all.len(), "{done} of {}", all.len());
}

/// Keeps its first offset and never outruns the human, but loses 1 m/s in each second.
struct Slowing<'a>(&'a Scenario);

impl Planner for Slowing<'_> {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let (human, mut s_m) = (self.0.recorded.as_ref().unwrap(), seen.ego.s_m);
        for ahead_s in (0..20).map(|step| 0.1 * f64::from(step)) {
            let time_s = seen.time_s + ahead_s;
            let speed_mps =
                (self.0.ego.speed_mps - time_s).min(human.at(time_s).speed_mps).max(0.0);
            plan.push(ahead_s, s_m, human.states[0].d_m, speed_mps);
            s_m += 0.1 * speed_mps;
        }
        Ok(())
    }
}

#[test]
fn an_ego_that_slows_gently_is_not_run_into() {
    let all = public_scenarios();
    let [replayed, reactive] = TrafficMode::ALL.map(|traffic| {
        let crash = |scenario: &Scenario| {
            let scenario = &Scenario { traffic, ..scenario.clone() };
            let (setup, mpc) = (setup(scenario), &lanebench_control::trackers()[0]);
            let mut tracker =
                mpc.build(mpc.defaults(), setup.vehicle, setup.rates.tracker_step_s());
            let episode = run_episode(&setup, &mut Slowing(scenario), tracker.as_mut(), None);
            let Outcome::Collision(collision) = episode.outcome else { return None };
            // Where the human changed lanes, this ego may itself run into what the human passed.
            (collision.fault != Fault::HitWithFront).then(|| (scenario.id.clone(), collision))
        };
        all.iter().filter_map(crash).collect::<Vec<_>>()
    });
    eprintln!("{} collisions with replayed traffic, in {} scenarios", replayed.len(), all.len());
    assert!(reactive.is_empty() && 2 * replayed.len() >= all.len(), "{reactive:#?}");
}
