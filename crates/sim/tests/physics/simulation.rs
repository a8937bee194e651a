use std::borrow::Cow;

use lanebench_core::{Command, PlanError, Scenario, Trajectory, VehicleParams};
use lanebench_sim::{Outcome, Rates, Simulation};

use crate::stage::{Always, assert_near, car, cruise, plan, scene};

fn start(scenario: Scenario) -> Simulation<'static> {
    Simulation::new(Cow::Owned(scenario), &VehicleParams::default(), Rates::default())
}

fn cruise_one_cycle(simulation: &mut Simulation) {
    let mut trajectory = Trajectory::default();
    plan(&simulation.observe(), &mut trajectory, |_| 0.0, |_| 20.0);
    simulation.step(Ok(&trajectory), &mut Always(Command::FollowExactly), None);
}

#[test]
fn simulations_stepped_in_turn_give_the_episodes_that_they_give_alone() {
    let mut noisy = scene(20.0, 4.0, [car(1, 10.0, 18.0)]);
    (noisy.sensor.position_noise_m, noisy.sensor.delay_s) = (0.3, 0.15);
    let scenarios = [noisy, scene(20.0, 4.0, [car(0, 50.0, 0.0)])];
    let mut simulations = scenarios.clone().map(start);
    for _ in 0..60 {
        simulations.iter_mut().for_each(cruise_one_cycle);
    }
    for (simulation, scenario) in simulations.into_iter().zip(&scenarios) {
        assert!(simulation.is_over());
        assert_eq!(simulation.finish(), cruise(scenario).0);
    }
}

#[test]
fn a_paused_simulation_moves_to_another_thread_and_finishes_where_it_is() {
    let mut simulation = start(scene(20.0, 10.0, [car(1, 30.0, 10.0)]));
    (0..5).for_each(|_| cruise_one_cycle(&mut simulation));
    assert_near(simulation.observe().time_s, 0.5, 1e-9);
    assert_near(simulation.observe().others[0].s_m, 35.0, 1e-9);
    let episode = std::thread::spawn(move || simulation.finish()).join().unwrap();
    assert_eq!(episode.outcome, Outcome::Completed);
    assert_near(episode.metrics.distance_m, 10.0, 1e-6);
}

#[test]
fn a_failed_plan_ends_the_episode() {
    let mut simulation = start(scene(20.0, 10.0, []));
    simulation.step(Err(PlanError::new("no path")), &mut Always(Command::FollowExactly), None);
    assert!(simulation.is_over());
    assert_eq!(simulation.finish().outcome, Outcome::PlannerError(PlanError::new("no path")));
}
