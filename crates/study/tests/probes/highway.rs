//! The `highway` suite cannot be guessed, and its hazards can be survived without foresight.

#[path = "../../benches/highway/drive.rs"]
mod drive;
#[path = "../../benches/highway/fairness.rs"]
mod fairness;
#[path = "../../benches/highway/habits.rs"]
mod habits;

use std::borrow::Cow;

use lanebench_core::{Observation, PlanError, Planner, Scenario, Trajectory, VehicleParams};
use lanebench_scenarios::{Family, families, scenario_from_id};
use lanebench_sim::{Rates, Simulation};

use self::fairness::had_way_out;
use self::habits::Habit;
use crate::scripted::{Speed, Steering, scripted};
use crate::{built_in, scenario, suite};

fn highway_families() -> impl Iterator<Item = &'static Family> {
    let has_twist = |family: &&Family| family.parameters().any(|p| p.name == "twist");
    families().iter().copied().filter(has_twist)
}

/// `values` are parameters' names, each with the one value that it is to take.
fn generated(family: &Family, index: usize, values: &[(&str, f64)]) -> Scenario {
    let mut id = format!("{}-v{}-0-{index}", family.name, family.revision);
    for (parameter, letter) in family.parameters().zip('a'..) {
        if let Some((_, value)) = values.iter().find(|(name, _)| *name == parameter.name) {
            id += &format!("_{letter}{value}");
        }
    }
    scenario_from_id(&id).unwrap()
}

fn mean_score(family: &Family, count: usize, planner: &dyn Fn() -> Box<dyn Planner>) -> f64 {
    let score = |index| drive::judge(&generated(family, index, &[]), planner()).score;
    (0..count).map(score).sum::<f64>() / count as f64
}

#[test]
fn no_blind_habit_pays_in_any_family() {
    assert_eq!(highway_families().count(), 30);
    for family in highway_families() {
        let planner = mean_score(family, 16, &|| built_in("frenet"));
        for habit in Habit::ALL {
            let blind = mean_score(family, 16, &|| habit.planner());
            assert!(blind < planner - 0.1, "{}: {habit:?} {blind}, {planner}", family.label());
        }
    }
}

#[test]
fn changing_lanes_blindly_is_no_safe_bet_against_a_late_obstacle() {
    let blind = || scripted(Steering::Blind, Speed::Hold);
    for label in ["evasive-steer-v2", "cut-out-v2"] {
        let family = lanebench_scenarios::family(label).unwrap();
        let crashes =
            (0..32).filter(|&i| drive::judge(&generated(family, i, &[]), blind()).crashed);
        assert!(crashes.count() >= 8, "{label}");
        let rollout = mean_score(family, 32, &|| built_in("rollout"));
        assert!(mean_score(family, 32, &blind) < rollout - 0.1, "{label}");
    }
}

/// On a bend, one can see past the vehicle ahead, so this is a promise about straight roads.
#[test]
fn the_twist_does_not_show_at_the_start() {
    let mut shown = Vec::new();
    for family in highway_families() {
        let last = family.parameters().find(|p| p.name == "twist").unwrap().range.max as u8;
        let first_view = |index: usize, twist: u8| {
            let exact =
                [("twist", twist.into()), ("bend", 0.0), ("noise_m", 0.0), ("dropout", 0.0)];
            let scenario = Cow::Owned(generated(family, index, &exact));
            let simulation = Simulation::new(scenario, &VehicleParams::default(), Rates::default());
            format!("{:?}", simulation.observe())
        };
        for index in 0..12 {
            let plain = first_view(index, 0);
            if (1..=last).any(|twist| first_view(index, twist) != plain) {
                shown.push((family.name, index));
            }
        }
    }
    assert_eq!(shown, []);
}

#[test]
fn a_hazard_that_only_foresight_survives_is_avoidable_and_yet_unfair() {
    // From 30 m/s, a stop takes 51 m of a dry road, and a swerve of 1.8 m takes 19 m.
    let parked = "lane = 0, s = 150, speed = 0";
    let cutting_in = "lane = 1, s = 100, speed = 10";
    for (other, is_fair) in [
        (format!("{parked}, hidden_until.gap = 80"), true),
        (format!("{parked}, hidden_until.gap = 20"), false),
        (format!("{cutting_in}, events = {{ gap = 50, lane = 0, duration = 2 }}"), true),
        (format!("{cutting_in}, events = {{ gap = 12, lane = 0, duration = 0.6 }}"), false),
    ] {
        let scenario = scenario(&format!(
            "duration = 10\nroad.lanes = 2\nego = {{ lane = 0, speed = 30 }}\nvehicles = [{{ {other} }}]"
        ));
        assert!(drive::has_way_through(&scenario), "{other}");
        assert_eq!(had_way_out(&scenario, &|| Habit::HoldOn.planner()), Some(is_fair), "{other}");
    }
}

#[test]
fn what_could_be_seen_leaves_a_way_out() {
    let scenarios = suite("highway", Some(180));
    let hold_on = || Habit::HoldOn.planner();
    let verdicts: Vec<bool> = scenarios.iter().filter_map(|s| had_way_out(s, &hold_on)).collect();
    let unfair = verdicts.iter().filter(|fair| !**fair).count();
    assert!(verdicts.len() > 90 && 50 * unfair <= verdicts.len(), "{unfair} of {}", verdicts.len());
}

/// Follows for as long as oncoming traffic may come, and then passes in the oncoming lane.
struct PassesLate;

impl Planner for PassesLate {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let (mut s_m, mut speed_mps) = (seen.ego.s_m, seen.ego.speed_mps);
        let ramp = |from_s: f64, time_s: f64| {
            0.5 - 0.5 * (std::f64::consts::PI * ((time_s - from_s) / 4.0).clamp(0.0, 1.0)).cos()
        };
        for ahead_s in (0..16).map(|step| 0.2 * f64::from(step)) {
            let time_s = seen.time_s + ahead_s;
            let d_m = seen.road.lane(1).centre_m(s_m) * (ramp(11.5, time_s) - ramp(22.0, time_s));
            plan.push(ahead_s, s_m, d_m, speed_mps);
            s_m += 0.2 * speed_mps;
            if time_s >= 12.0 {
                speed_mps = (speed_mps + 0.2 * 1.5).min(seen.cruise_speed_mps());
            }
        }
        Ok(())
    }
}

/// None of the built-in planners uses the oncoming lane, so none shows that it can be done.
#[test]
fn the_goal_beyond_a_slow_truck_can_be_reached_after_the_oncoming_traffic() {
    let family = lanebench_scenarios::family("oncoming-pass").unwrap();
    for index in 0..24 {
        let scenario = generated(family, index, &[("twist", 1.0)]);
        assert!(drive::judge(&scenario, Box::new(PassesLate)).passed, "{}", scenario.id);
        assert!(!drive::judge(&scenario, built_in("lane-keep")).passed, "{}", scenario.id);
    }
}
