use lanebench_core::actor::{Action, Trigger};
use lanebench_core::{Command, Observation, OtherVehicle, Scenario, Trajectory};
use lanebench_sim::Rates;

use crate::stage::*;

/// The first vehicle in view at each planning cycle.
fn seen(scenario: &Scenario, ego_speed_mps: f64) -> Vec<Option<OtherVehicle>> {
    let mut seen = Vec::new();
    let mut planner = Planned(|observation: &Observation, trajectory: &mut Trajectory| {
        seen.push(observation.others.first().copied());
        plan(observation, trajectory, |_| 0.0, |_| ego_speed_mps);
        Ok(())
    });
    run(scenario, Rates::default(), &mut planner, Command::FollowExactly);
    seen
}

#[test]
fn range_and_late_reveal_hide_a_vehicle() {
    let mut scenario = scene(10.0, 10.0, [car(1, 100.0, 0.0)]);
    scenario.sensor.range_m = 50.0;
    // Its rear comes within 50 m at 4.78 s.
    assert_eq!(seen(&scenario, 10.0).iter().position(Option::is_some), Some(48));
    scenario.actors[0].hidden_until = Some(Trigger::GapBelow(20.0));
    // The gap of 95.35 m falls to 20 m at 7.535 s.
    assert_eq!(seen(&scenario, 10.0).iter().position(Option::is_some), Some(76));
}

#[test]
fn a_delay_shows_braking_late() {
    let brake = Action::Speed { target_mps: 0.0, rate_mps2: 4.0 };
    for delay_s in [0.0, 0.05, 0.2, 0.25] {
        let mut scenario =
            scene(20.0, 3.0, [scripted(car(1, 30.0, 20.0), Trigger::Time(1.0), brake)]);
        scenario.sensor.delay_s = delay_s;
        let other = seen(&scenario, 20.0)[20].unwrap();
        assert_near(other.s_dot_mps, 20.0 - 4.0 * (1.0 - delay_s), 1e-9);
        // Carried forward at a steady speed, it seems ½·a·delay² ahead of its true 68 m.
        assert_near(other.s_m, 68.0 + 2.0 * delay_s * delay_s, 1e-9);
        assert_near(other.pose.position.x_m, other.s_m, 1e-9);
    }
}

#[test]
fn noise_has_its_deviation_and_is_the_same_for_every_planner() {
    let mut scenario = scene(0.0, 100.0, [car(1, 100.0, 0.0)]);
    scenario.sensor.position_noise_m = 0.4;
    let draws = seen(&scenario, 0.0);
    assert_eq!(draws, seen(&scenario, 1.0));
    let variance =
        draws.iter().map(|other| (other.unwrap().s_m - 100.0).powi(2)).sum::<f64>() / 1000.0;
    assert_near(variance.sqrt(), 0.4, 0.03);
}
