//! `frenet`'s work on 800 trajectories of 31 points among 8 cars, with nothing skipped.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lanebench_core::{
    EgoState, Observation, OtherVehicle, ReferenceLine, Road, Segment, Task, VehicleParams,
};
use lanebench_planners::frenet::{Batch, Grid};

const LANE_WIDTH_M: f64 = 3.5;
/// The lane, place and speed of each car.
const CARS: [(usize, f64, f64); 8] = [
    (0, -25.0, 24.0),
    (2, -20.0, 27.0),
    (1, -18.0, 25.0),
    (0, 15.0, 21.0),
    (2, 30.0, 26.0),
    (1, 40.0, 20.0),
    (0, 60.0, 21.0),
    (1, 80.0, 22.0),
];

fn car(id: u32, (lane, s_m, speed_mps): (usize, f64, f64)) -> OtherVehicle {
    let mut car = OtherVehicle::default();
    (car.id, car.lane, car.s_dot_mps) = (id, Some(lane), speed_mps);
    (car.s_m, car.d_m) = (s_m, lane as f64 * LANE_WIDTH_M);
    (car.length_m, car.width_m, car.half_span_s_m, car.half_span_d_m) = (4.6, 1.8, 2.3, 0.9);
    car
}

fn evenly(least: f64, greatest: f64, count: u32) -> Vec<f64> {
    (0..count).map(|i| least + (greatest - least) * f64::from(i) / f64::from(count - 1)).collect()
}

fn full_grid(criterion: &mut Criterion) {
    let bend = Segment { length_m: 400.0, start_curvature_per_m: 0.0, end_curvature_per_m: 0.002 };
    let road = Road::uniform(ReferenceLine::from_segments(&[bend]), 3, LANE_WIDTH_M);
    let (task, vehicle) = (Task::cruise(25.0), VehicleParams::default());
    let mut ego = EgoState::default();
    (ego.lane, ego.d_m, ego.speed_mps, ego.s_dot_mps) = (1, LANE_WIDTH_M, 25.0, 25.0);
    let cars: Vec<_> = (0..).zip(CARS).map(|(id, start)| car(id, start)).collect();
    let observation = Observation::new(0.0, &road, &task, &vehicle, ego, &cars);
    let grid = Grid {
        end_times_s: evenly(2.0, 6.0, 5),
        end_speeds_mps: evenly(19.0, 28.0, 10),
        end_offsets_m: evenly(0.0, 2.0 * LANE_WIDTH_M, 16),
    };

    let mut batch = Batch::default();
    let count = batch.rank(&observation, &grid).len();
    assert_eq!((count, batch.others_checked()), (800, CARS.len()));
    let mut group = criterion.benchmark_group("frenet");
    group.throughput(Throughput::Elements(count as u64));
    group.bench_function("800 trajectories among 8 cars", |bencher| {
        bencher.iter(|| batch.rank(black_box(&observation), &grid)[0]);
    });
    group.finish();
}

criterion_group!(benches, full_grid);
criterion_main!(benches);
