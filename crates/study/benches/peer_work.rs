//! lanebench's side of the rows of `cargo xtask bench-peers` that are not whole runs.
//!
//! It does the work that its argument names, and prints how much that was; the caller takes the
//! process's CPU time. The peers' side, with the same numbers, is in `xtask/python/peers`.

#[expect(dead_code, reason = "`closed_loop` uses the rest")]
#[path = "closed_loop/recording.rs"]
mod recording;

use std::hint::black_box;

use cmaes::{CMAESOptions, DVector};
use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{
    EgoStart, EgoState, Observation, OtherVehicle, PlanError, Planner, ReferenceLine, Road,
    Scenario, Task, Trajectory, VehicleParams,
};
use lanebench_planners::frenet::{Batch, Grid};

use recording::{Recording, mpc_builder};

const LANE_M: f64 = 3.5;
const SPEED_MPS: f64 = 25.0;

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("mpc") => println!("{}", mpc_steps()),
        Some("frenet") => println!("{}", frenet_trajectories(8)),
        Some("frenet_no_traffic") => println!("{}", frenet_trajectories(0)),
        Some("cma") => println!("{}", median_rosenbrock_evaluations()),
        _ => eprintln!("`cargo xtask bench-peers` runs this, and names the work"),
    }
}

fn road() -> Road {
    Road::uniform(ReferenceLine::straight(), 3, LANE_M)
}

/// A quintic lane change from 50 to 140 m, while slowing at 1 m/s².
struct SlowingChange;

impl Planner for SlowingChange {
    fn plan(&mut self, now: &Observation<'_>, plan: &mut Trajectory) -> Result<(), PlanError> {
        let change = Polynomial::quintic(Boundary::default(), Boundary::at_rest(LANE_M), 90.0);
        for ahead_s in (0..16).map(|point| 0.15 * f64::from(point)) {
            let s_m = now.ego.s_m + (now.ego.speed_mps - 0.5 * ahead_s) * ahead_s;
            let d_m = change.value((s_m - 50.0).clamp(0.0, 90.0));
            plan.push(ahead_s, s_m, d_m, SPEED_MPS - now.time_s - ahead_s);
        }
        Ok(())
    }
}

fn mpc_steps() -> usize {
    let start = EgoStart::in_lane(&road(), 0, 0.0, SPEED_MPS);
    let scenario = Scenario::new("change", "bench", 7.0, road(), start);
    let (recording, mpc) = (Recording::new(&scenario, &mut SlowingChange), mpc_builder());
    let inputs: Vec<_> = recording.tracker_inputs().collect();
    assert!((inputs[inputs.len() - 1].ego.d_m - LANE_M).abs() < 0.05, "it did not change lanes");
    let repeats = 5000;
    for _ in 0..repeats {
        let mut tracker = mpc();
        for input in &inputs {
            black_box(tracker.track(input));
        }
    }
    repeats * inputs.len()
}

fn frenet_trajectories(cars: usize) -> usize {
    /// Lane, distance ahead of the ego, and speed.
    const OTHERS: [(usize, f64, f64); 8] = [
        (0, -25.0, 24.0),
        (2, -20.0, 27.0),
        (1, -18.0, 25.0),
        (0, 15.0, 21.0),
        (2, 30.0, 26.0),
        (1, 40.0, 20.0),
        (0, 60.0, 21.0),
        (1, 80.0, 22.0),
    ];
    let mut others = [OtherVehicle::default(); OTHERS.len()];
    for ((id, car), (lane, s_m, speed_mps)) in (0..).zip(&mut others).zip(OTHERS) {
        (car.id, car.lane, car.s_dot_mps) = (id, Some(lane), speed_mps);
        (car.s_m, car.d_m) = (s_m, lane as f64 * LANE_M);
        (car.length_m, car.width_m, car.half_span_s_m, car.half_span_d_m) = (4.5, 1.8, 2.25, 0.9);
    }
    let mut ego = EgoState::default();
    (ego.lane, ego.d_m, ego.speed_mps, ego.s_dot_mps) = (1, LANE_M, SPEED_MPS, SPEED_MPS);
    let (road, task, vehicle) = (road(), Task::cruise(SPEED_MPS), VehicleParams::default());
    let observation = Observation::new(0.0, &road, &task, &vehicle, ego, &others[..cars]);
    let evenly = |least: f64, step: f64, count: u32| {
        (0..count).map(|index| least + step * f64::from(index)).collect()
    };
    let grid = Grid {
        end_times_s: evenly(2.5, 0.5, 8),
        end_speeds_mps: evenly(20.0, 1.0, 10),
        end_offsets_m: evenly(LANE_M - 3.6, 0.8, 10),
    };
    let mut batch = Batch::default();
    let count = (0..500).map(|_| black_box(batch.rank(black_box(&observation), &grid)).len()).sum();
    assert_eq!(batch.others_checked(), cars);
    count
}

/// With the optimiser of `tune` and `falsify`. A search that ends in the local minimum is infinite.
fn median_rosenbrock_evaluations() -> f64 {
    const GOAL: f64 = 1e-8;
    let rosenbrock = |x: &DVector<f64>| -> f64 {
        let term = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
        x.as_slice().windows(2).map(term).sum()
    };
    let evaluations = |seed| {
        let options = CMAESOptions::new(vec![0.0; 10], 0.5).seed(seed).fun_target(GOAL);
        let mut search = options.build(rosenbrock).unwrap();
        let is_reached = search.run().overall_best.is_some_and(|best| best.value <= GOAL);
        if is_reached { search.function_evals() as f64 } else { f64::INFINITY }
    };
    let mut counts: Vec<_> = (1..=11).map(evaluations).collect();
    counts.sort_by(f64::total_cmp);
    counts[counts.len() / 2]
}
