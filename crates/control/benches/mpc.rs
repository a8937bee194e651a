//! The time of a whole tracker step, and of the QP solver against clarabel.

#[path = "../tests/control/random_qp.rs"]
mod random_qp;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/control/recording.rs"]
mod recording;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/control/rig.rs"]
mod rig;

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};

use random_qp::{Problem, solve_with_clarabel};
use rig::{Case, ICE, Path, Speed};

/// Replays recorded episodes, so each figure is the mean step, with one `build` an episode.
fn steps(criterion: &mut Criterion) {
    let change = |tracker| Case { duration_s: 7.0, ..Case::change(tracker, 25.0, 4.0) };
    let speed = Speed::Ramp { from_s: 0.0, accel_mps2: -3.0 };
    // Ice cannot hold this bend, so the force bounds bind at every step.
    let sliding =
        Case { friction: ICE, curvature_per_m: 0.002, path: Path::Straight, ..change("mpc") };
    let swerve = Case {
        duration_s: 3.0,
        path: Path::Change { start_m: 0.0, length_m: 35.0 },
        ..change("mpc")
    };
    let cases = [
        ("mpc/lane change", change("mpc")),
        ("mpc/changing speed", Case { speed, ..change("mpc") }),
        ("mpc/active constraints, bend on ice", sliding),
        ("mpc/active constraints, swerve", swerve),
        ("state-feedback", change("state-feedback")),
        ("sliding-mode", change("sliding-mode")),
    ];
    for (name, case) in cases {
        let steps = recording::record(&case);
        let (mut tracker, mut remaining) = (case.build_tracker(), steps.iter());
        criterion.bench_function(&format!("step/{name}"), |bencher| {
            bencher.iter(|| {
                if remaining.len() == 0 {
                    (tracker, remaining) = (case.build_tracker(), steps.iter());
                }
                remaining.next().map(|step| step.replay(tracker.as_mut()))
            });
        });
    }
}

/// A step that finds nothing in the cache: it discretises, condenses, factorises and solves.
fn first_step(criterion: &mut Criterion) {
    let mut case = Case::change("mpc", 25.0, 4.0);
    let steps = recording::record(&case);
    criterion.bench_function("step/mpc/first with a new vehicle", |bencher| {
        bencher.iter(|| {
            case.vehicle.mass_kg += 1e-6;
            steps[0].replay(case.build_tracker().as_mut())
        });
    });
}

/// Random problems of the lateral QP's size, each with several rows active.
fn solvers(criterion: &mut Criterion) {
    let problems: Vec<Problem<6, 24>> = (0..16).map(|seed| Problem::random(seed, 12)).collect();
    let prepared: Vec<_> = problems.iter().map(|problem| (problem, problem.prepare())).collect();
    let mut clarabels: Vec<_> = problems.iter().map(|p| p.prepare_clarabel(1e-8)).collect();
    let mut turns = (0..problems.len()).cycle();
    let mut bench = |name: &str, solve: &mut dyn FnMut(usize) -> bool| {
        criterion.bench_function(name, |bencher| bencher.iter(|| turns.next().map(&mut *solve)));
    };
    bench("qp/own", &mut |turn| black_box(prepared[turn].0.solve(&prepared[turn].1)).is_ok());
    bench("qp/own, with set-up", &mut |turn| {
        black_box(problems[turn].solve(&problems[turn].prepare())).is_ok()
    });
    bench("qp/clarabel", &mut |turn| solve_with_clarabel(&mut clarabels[turn]).is_ok());
}

criterion_group!(benches, steps, first_step, solvers);
criterion_main!(benches);
