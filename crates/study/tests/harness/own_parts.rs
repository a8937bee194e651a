//! Users' trackers, users' paths in the wrong frame, and the built-in planners' thinking.

use std::path::Path;

use lanebench_core::{
    Command, Observation, ParamSpec, PlanError, Planner, PlannerDef, Tracker, TrackerDef,
    TrackerInput, Trajectory,
};
use lanebench_runner::execute::{Conditions, Timing, drive};
use lanebench_runner::registry::{Entrant, PlannerSpec, Registry};
use lanebench_scenarios::parse_scenario;
use lanebench_sim::{Episode, Outcome, Sketch, Thought};

/// A car stands 90 m ahead on a left bend.
const BEND: &str = "duration = 8
road = { lanes = 2, segments = [{ length = 400, radius = 800 }] }
ego = { lane = 0, speed = 20 }
vehicles = [{ lane = 0, s = 90, speed = 0 }]";

fn episode(
    registry: &Registry,
    (planner, tracker): (PlannerSpec, &str),
    sketch: Option<&mut Sketch>,
) -> Episode {
    let scenario = parse_scenario(Path::new("bend.toml"), BEND).unwrap();
    let entrant = registry.resolve(&Entrant { planner, tracker: tracker.to_owned() }).unwrap();
    let trace = sketch.map(|sketch| sketch as _);
    drive(&scenario, &entrant, &Conditions::default(), &mut Timing::default(), trace)
}

fn error_of(episode: Episode) -> String {
    let Outcome::PlannerError(error) = episode.outcome else { panic!("{:?}", episode.outcome) };
    error.to_string()
}

/// Brakes as its parameter says, whatever the plan, and panics below 15 m/s.
struct Brake(f64);

impl Tracker for Brake {
    fn track(&mut self, input: &TrackerInput) -> Command {
        assert!(input.ego.speed_mps > 15.0, "too slow for me");
        Command::Actuate { steer_rad: input.ego.steer_rad, accel_mps2: -self.0, fallback: false }
    }
}

fn brake(name: &str, param: &'static str) -> TrackerDef {
    let params = vec![ParamSpec::new(param, "m/s²", 5.0, 0.0..=9.0, "")];
    TrackerDef::new(name, "", params, move |params, _, _| Brake(params.get(param)))
}

#[test]
fn a_users_tracker_takes_its_parameters_from_the_planner_file_and_its_panic_is_a_row() {
    let mut registry = Registry::default();
    registry.add_tracker(brake("brake", "brake.mps2")).unwrap();
    let mut planner = PlannerSpec::registered("srn");
    // It loses 5 m/s in a second at 5 m/s², and in two at 2.5, after the brakes' lag.
    for (mps2, panics_at_s) in [(5.0, 1.0), (2.5, 2.0)] {
        planner.params.insert("brake.mps2".to_owned(), mps2);
        let episode = episode(&registry, (planner.clone(), "brake"), None);
        assert!((0.0..0.35).contains(&(episode.metrics.duration_s - panics_at_s)), "{episode:?}");
        let error = error_of(episode);
        assert!(error.starts_with("the tracker panicked") && error.ends_with("too slow for me"));
    }
}

#[test]
fn a_tracker_with_a_bad_name_or_parameter_is_refused() {
    let refusal = |tracker| Registry::default().add_tracker(tracker).unwrap_err().to_string();
    assert!(refusal(brake("brake", "mps2")).contains("must be named `brake.mps2`"));
    assert!(refusal(brake("a,b", "a,b.mps2")).contains("cannot name a tracker"));
    assert!(refusal(brake("behaviour", "behaviour.assists")).contains("declared twice"));
}

/// Follows the left lane in x and y, and says so or does not.
struct InWorld {
    says_so: bool,
}

impl Planner for InWorld {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        for time_s in (0..16).map(|step| 0.2 * f64::from(step)) {
            let place = seen.road.to_world(seen.ego.s_m + 20.0 * time_s, 3.5).position;
            if self.says_so {
                plan.push_world(seen, time_s, place.x_m, place.y_m, 20.0);
            } else {
                plan.push(time_s, place.x_m, place.y_m, 20.0);
            }
        }
        Ok(())
    }
}

#[test]
fn a_rust_planners_x_and_y_are_driven_if_declared_and_caught_if_not() {
    let driven = |says_so| {
        let mut registry = Registry::default();
        registry.add(PlannerDef::new("xy", "", vec![], move |_| InWorld { says_so })).unwrap();
        episode(&registry, (PlannerSpec::registered("xy"), "mpc"), None)
    };
    assert_eq!(driven(true).outcome, Outcome::Completed);
    assert!(error_of(driven(false)).contains("call `push_world` in Rust"));
}

#[test]
fn thinking_changes_no_planners_episode_and_shows_each_methods_own_work() {
    let registry = Registry::default();
    for name in registry.planners().iter().map(PlannerDef::name) {
        let entrant = (PlannerSpec::registered(name), "mpc");
        let mut unwatched = |_: &_| {};
        let mut sketch = Sketch::new(&mut unwatched);
        let recorded = episode(&registry, entrant.clone(), Some(&mut sketch));
        assert_eq!(recorded, episode(&registry, entrant, None), "{name}");

        let thoughts: Vec<Thought> =
            sketch.finish().plans.into_iter().map(|it| it.thought).collect();
        let shows = |part: fn(&Thought) -> bool| thoughts.iter().any(part);
        let is_network = ["srn", "drn"].contains(&name);
        if is_network || name == "apf" || name.starts_with("bezier-") {
            assert!(shows(|it| !it.candidates.is_empty()), "{name}");
            assert_eq!(shows(|it| !it.currents.is_empty()), is_network, "{name}");
            let has_field = is_network || ["apf", "bezier-risk"].contains(&name);
            assert_eq!(shows(|it| it.field.is_some()), has_field, "{name}");
        }
        if name.starts_with("bezier-") {
            // The cheapest candidate ends on the left lane's centre, 796.5 m from the bend's.
            let (path, _) = thoughts.iter().find_map(|it| it.candidates.first()).unwrap();
            let end = path.last().unwrap();
            assert!((end.x_m.hypot(end.y_m - 800.0) - 796.5).abs() < 0.01, "{name}: {end:?}");
        }
    }
}
