//! The shared prediction, as a user's Rust and Python planners get it.

use std::fs;

use lanebench::testing::{Scene, build};
use lanebench::{Observation, PlanError, Planner, PlannerDef, Prediction, Trajectory};
use lanebench_runner::PlannerCommand;
use lanebench_runner::registry::{PlannerSource, Registry};
use lanebench_scenarios::{ScenarioSet, Suite};
use lanebench_sim::{Outcome, Rates, Setup, run_episode};

/// At 20 m/s and -4 m/s², a car stops after 50 m.
#[test]
fn a_rust_planner_can_declare_and_use_it() {
    struct StopsBehind(Prediction);

    impl Planner for StopsBehind {
        fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
            self.0.update(seen);
            let later = self.0.tracks()[0].at(seen.road, 10.0);
            plan.push(0.0, 0.0, 0.0, 20.0);
            plan.push(10.0, later.s_m, later.d_m, later.speed_mps);
            Ok(())
        }
    }

    let planner = PlannerDef::new("stops", "", Prediction::specs(), |params| {
        StopsBehind(Prediction::read(params))
    });
    let mut scene = Scene::straight(1, 0, 20.0).with_car(0, 30.0, 20.0);
    scene.others[0].accel_mps2 = -4.0;
    let end = |params| scene.plan(build(&planner, params).as_mut()).unwrap().points()[1];
    let stopped = end(&[("prediction.delay_s", 0.0), ("prediction.lasting_brake_mps2", 3.0)]);
    assert_eq!((stopped.s_m, stopped.speed_mps), (80.0, 0.0));
    let slowed = end(&[("prediction.accel_s", 1.0), ("prediction.lasting_brake_mps2", 5.0)]);
    assert_eq!((slowed.s_m, slowed.speed_mps), (30.0 + 18.0 + 9.0 * 16.0, 16.0));
}

const TIMES_S: [f64; 3] = [0.0, 0.1 + 0.2, 4.0];
const WITNESS: &str = r#"
import struct
from lanebench import Controls, Planner

class Witness(Planner):
    prediction_times_s = (0, 0.1 + 0.2, 4)

    def plan(self, seen):
        numbers = []
        for track in seen.tracks:
            it = track.vehicle
            numbers += [it.id, it.s_m, it.d_m, it.s_dot_mps, it.d_dot_mps, it.accel_mps2]
            numbers += [track.unseen_s, track.stood_s, track.usual_mps, track.is_standing]
            for at in track.states:
                numbers += [at.time_s, at.s_m, at.d_m, at.speed_mps, at.accel_mps2]
                numbers += [at.right_m, at.left_m]
        with open("numbers", "ab") as file:
            file.write(struct.pack(f"<{len(numbers)}d", *numbers))
        return Controls(0, -1)

Witness.serve()
"#;

/// Notes what its own prediction says, and lets another planner drive.
struct Beside {
    driver: Box<dyn Planner>,
    prediction: Prediction,
    numbers: Vec<f64>,
    remembered: usize,
}

impl Planner for Beside {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        self.prediction.update(seen);
        for track in self.prediction.tracks() {
            let (it, numbers) = (track.vehicle, &mut self.numbers);
            numbers.extend([
                it.id.into(),
                it.s_m,
                it.d_m,
                it.s_dot_mps,
                it.d_dot_mps,
                it.accel_mps2,
            ]);
            numbers.extend([
                track.unseen_s,
                track.stood_s,
                track.usual_mps,
                track.is_standing().into(),
            ]);
            for time_s in TIMES_S {
                let at = track.at(seen.road, time_s);
                numbers.extend([time_s, at.s_m, at.d_m, at.speed_mps, at.accel_mps2]);
                numbers.extend([at.right_m, at.left_m]);
            }
            self.remembered += usize::from(track.unseen_s > 0.0);
        }
        self.driver.plan(seen, plan)
    }
}

#[test]
fn a_python_planner_gets_the_very_numbers_that_a_rust_one_does() {
    let (folder, registry) = (tempfile::tempdir().unwrap(), Registry::default());
    fs::write(folder.path().join("witness.py"), WITNESS).unwrap();
    let source = PlannerSource::Command(PlannerCommand {
        words: vec!["python3".to_owned(), "witness.py".to_owned()],
        folder: folder.path().to_owned(),
        time_limit_s: 60.0,
        fingerprint: String::new(),
    });
    let (witness, tracker) = (registry.definition(&source).unwrap(), registry.default_tracker());
    let mut params = witness.defaults().clone();
    params.set("prediction.accel_s", 3.3).unwrap();

    let (mut numbers, mut remembered) = (Vec::new(), 0);
    let set = ScenarioSet::from_suite(&Suite::load("highway").unwrap(), 0, Some(12), None).unwrap();
    for scenario in set.iter().map(|scenario| scenario.resolve().unwrap()) {
        let (vehicle, rates) = (scenario.vehicle.unwrap_or_default(), Rates::default());
        let (driver, prediction) = (witness.build(&params), Prediction::read(&params));
        let mut both = Beside { driver, prediction, numbers, remembered };
        let mut tracker = tracker.build(tracker.defaults(), &vehicle, rates.tracker_step_s());
        let setup = Setup { scenario: &scenario, vehicle: &vehicle, rates };
        let outcome = run_episode(&setup, &mut both, &mut *tracker, None).outcome;
        assert!(!matches!(outcome, Outcome::PlannerError(_)), "{outcome:?}");
        (numbers, remembered) = (both.numbers, both.remembered);
    }
    assert!(remembered > 0 && numbers.contains(&f64::INFINITY), "the scenarios are too tame");
    let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
    assert!(fs::read(folder.path().join("numbers")).unwrap() == bytes);
}
