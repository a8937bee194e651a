//! The time of a planner's cycle, a vehicle step, a collision check and a whole episode.

#[expect(dead_code, reason = "`peer_work` uses the rest")]
mod recording;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use lanebench_core::{EgoStart, Footprint, Pose, ReferenceLine, Road, Trajectory, VehicleParams};
use lanebench_sim::{Vehicle, first_contact};

use recording::{Recording, drive, mpc_builder, throughput};

const SCENARIOS: usize = 32;

/// Each planner is told again what it saw in closed loop, so it decides as it did there. Cycles
/// differ a hundredfold in cost, so every sample runs all of them and takes the mean.
fn cycles(criterion: &mut Criterion) {
    let scenarios = throughput(SCENARIOS);
    for definition in lanebench_planners::planners() {
        let build = || definition.build(definition.defaults());
        let mut recordings: Option<Vec<_>> = None;
        criterion.bench_function(&format!("cycle/{}", definition.name()), |bencher| {
            let record = || scenarios.iter().map(|s| Recording::new(s, &mut *build())).collect();
            let (recordings, mut plan) =
                (recordings.get_or_insert_with(record), Trajectory::default());
            bencher.iter_custom(|wanted| {
                mean_of_whole_passes(wanted, || {
                    let mut cycles = 0;
                    for recording in recordings.iter() {
                        let mut planner = build();
                        for observation in recording.observations() {
                            plan.clear();
                            planner.plan(&observation, &mut plan).unwrap();
                            cycles += 1;
                        }
                    }
                    cycles
                })
            });
        });
    }
}

/// 20 s of the `throughput` suite with `mpc`, building the planner and the tracker included.
fn episodes(criterion: &mut Criterion) {
    let (scenarios, mpc) = (throughput(SCENARIOS), mpc_builder());
    for definition in lanebench_planners::planners() {
        let pass = || {
            for scenario in &scenarios {
                let mut planner = definition.build(definition.defaults());
                black_box(drive(scenario, &mut *planner, &mut *mpc()));
            }
            SCENARIOS as u64
        };
        criterion.bench_function(&format!("episode/{}", definition.name()), |bencher| {
            bencher.iter_custom(|wanted| mean_of_whole_passes(wanted, pass));
        });
    }
}

/// The time of `wanted` items, from as many whole passes as it takes. A pass returns its items.
fn mean_of_whole_passes(wanted: u64, mut pass: impl FnMut() -> u64) -> Duration {
    let (started, mut done) = (Instant::now(), 0);
    while done < wanted {
        done += pass();
    }
    started.elapsed().mul_f64(wanted as f64 / done.max(1) as f64)
}

fn vehicle_step(criterion: &mut Criterion) {
    let road = Road::uniform(ReferenceLine::straight(), 1, 3.5);
    let mut vehicle = Vehicle::new(&VehicleParams::default(), 0.0, road.friction, 0.01);
    vehicle.start(&EgoStart::in_lane(&road, 0, 0.0, 25.0), 0.0);
    let mut steering_rad = (0..400).map(|step| if step < 200 { 0.01 } else { -0.01 }).cycle();
    criterion.bench_function("vehicle/step in a slalom", |bencher| {
        bencher.iter(|| {
            let accel_mps2 = 25.0 - vehicle.state.speed_mps;
            black_box(&mut vehicle).step(steering_rad.next().unwrap(), accel_mps2);
        });
    });
}

fn collision_checks(criterion: &mut Criterion) {
    let car = |x_m, y_m, heading_rad| Footprint::new(Pose::new(x_m, y_m, heading_rad), 4.5, 1.8);
    let (ego, beside) = (car(0.0, 0.0, 0.0), car(2.0, 2.4, 0.1));
    criterion.bench_function("collision/overlap", |bencher| {
        bencher.iter(|| black_box(&ego).overlaps(black_box(&beside)));
    });
    criterion.bench_function("collision/distance", |bencher| {
        bencher.iter(|| black_box(&ego).distance_m(black_box(&beside)));
    });
    // One tracker step at 25 m/s, against a car that stands.
    let sweep = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25].map(|x_m| car(x_m, 0.0, 0.0));
    for (name, other, touches) in [("near miss", beside, false), ("hit", car(5.2, 0.5, 0.1), true)]
    {
        let check = || first_contact(black_box(&sweep), black_box((&other, &other)), None);
        assert_eq!(check().is_some(), touches);
        criterion.bench_function(&format!("collision/swept {name}"), |bencher| bencher.iter(check));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = cycles, vehicle_step, collision_checks, episodes
}
criterion_main!(benches);
