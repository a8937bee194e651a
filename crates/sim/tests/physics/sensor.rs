use lanebench_core::actor::{Action, Simulated, Trigger};
use lanebench_core::{
    ActorKind, Command, Footprint, Observation, OtherVehicle, Point, Scenario, Trajectory,
};
use lanebench_sim::Rates;
use rand::{Rng, SeedableRng};

use crate::stage::*;

/// The first vehicle in view at each planning cycle.
fn seen(scenario: &Scenario, ego_speed_mps: f64) -> Vec<Option<OtherVehicle>> {
    all_seen(scenario, ego_speed_mps).iter().map(|others| others.first().copied()).collect()
}

fn all_seen(scenario: &Scenario, ego_speed_mps: f64) -> Vec<Vec<OtherVehicle>> {
    let mut seen = Vec::new();
    let mut planner = Planned(|observation: &Observation, trajectory: &mut Trajectory| {
        seen.push(observation.others.to_vec());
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

#[test]
fn acceleration_heading_and_size_are_noisy_too() {
    let mut scenario = scene(0.0, 100.0, [car(1, 100.0, 0.0)]);
    let sensor = &mut scenario.sensor;
    (sensor.accel_noise_mps2, sensor.heading_noise_rad, sensor.size_noise_m) = (0.5, 0.04, 0.2);
    let draws: Vec<OtherVehicle> = seen(&scenario, 0.0).into_iter().flatten().collect();
    let deviation = |error: fn(&OtherVehicle) -> f64| {
        (draws.iter().map(|other| error(other).powi(2)).sum::<f64>() / 1000.0).sqrt()
    };
    assert_near(deviation(|other| other.accel_mps2), 0.5, 0.04);
    assert_near(deviation(|other| other.pose.heading_rad), 0.04, 0.003);
    assert_near(deviation(|other| other.length_m - 4.6), 0.2, 0.015);
    assert_near(deviation(|other| other.width_m - 1.8), 0.1, 0.008);
    for other in draws {
        // No field gives away the truth that another blurs.
        let (sin, cos) = other.pose.heading_rad.abs().sin_cos();
        assert_near(other.relative_heading_rad, other.pose.heading_rad, 1e-12);
        assert_near(2.0 * other.half_span_d_m, other.length_m * sin + other.width_m * cos, 1e-9);
    }
}

#[test]
fn tracks_are_lost_for_their_share_of_the_time_in_whole_spells() {
    let mut scenario = scene(0.0, 1000.0, [car(1, 100.0, 0.0), car(1, -100.0, 0.0)]);
    (scenario.sensor.dropout, scenario.sensor.dropout_s) = (0.2, 0.5);
    let cycles = all_seen(&scenario, 0.0);
    let lost: Vec<bool> = cycles.iter().map(|others| others.iter().all(|o| o.id != 0)).collect();
    // 2,000 spells give the share to within 0.009.
    assert_near(lost.iter().filter(|lost| **lost).count() as f64 / 1e4, 0.2, 0.03);
    let spells: Vec<_> = lost.chunk_by(|a, b| a == b).collect();
    assert!(spells[1..spells.len() - 1].iter().all(|spell| spell.len() % 5 == 0));
    let both_lost = cycles.iter().filter(|others| others.is_empty()).count();
    assert_near(both_lost as f64 / 1e4, 0.2 * 0.2, 0.015);
}

fn occluded(bodies: impl IntoIterator<Item = (ActorKind, Simulated)>) -> Scenario {
    let (kinds, cars): (Vec<_>, Vec<_>) = bodies.into_iter().unzip();
    let mut scenario = scene(0.0, 0.1, cars);
    for (actor, kind) in scenario.actors.iter_mut().zip(kinds) {
        (actor.kind, (actor.length_m, actor.width_m)) = (kind, kind.usual_size_m());
    }
    scenario.sensor.occlusion = true;
    scenario
}

#[test]
fn a_body_hides_what_is_behind_it_and_no_taller() {
    use ActorKind::{Car, Motorcycle, Obstacle, Truck};
    // The truck's rear corners are 1.25 m out at 20 m, so its shadow is 2.5 m out at 40 m. That is
    // the motorcycle's rear, whose outer corner is 0.4 m beyond its offset and must show by 0.3 m.
    for (near, far, far_offset_m, count) in [
        (Truck, Motorcycle, 0.0, 1),
        (Truck, Motorcycle, 2.35, 1),
        (Truck, Motorcycle, 2.45, 2),
        (Truck, Motorcycle, -2.45, 2),
        (Truck, Truck, 0.0, 1),
        (Car, Car, 0.0, 1),
        (Car, Obstacle, 0.0, 1),
        (Car, Truck, 0.0, 2),
        (Obstacle, Motorcycle, 0.0, 2),
    ] {
        for way in [1.0, -1.0] {
            let far_car = Simulated { offset_m: far_offset_m, ..car(0, way * 41.1, 0.0) };
            let mut scenario = occluded([(near, car(0, way * 26.0, 0.0)), (far, far_car)]);
            assert_eq!(all_seen(&scenario, 0.0)[0].len(), count, "{near:?} {far:?} {far_offset_m}");
            scenario.sensor.occlusion = false;
            assert_eq!(all_seen(&scenario, 0.0)[0].len(), 2);
        }
    }
}

#[test]
fn ids_do_not_betray_a_hidden_vehicle() {
    let (hidden, truck) =
        ((ActorKind::Car, car(0, 60.0, 0.0)), (ActorKind::Truck, car(0, 26.0, 0.0)));
    assert_eq!(
        all_seen(&occluded([hidden, truck.clone()]), 0.0),
        all_seen(&occluded([truck]), 0.0)
    );
}

#[test]
fn occlusion_agrees_with_a_fan_of_rays() {
    const RAYS: u32 = 20_000;
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let (mut hidden_count, mut seen_count) = (0, 0);
    for _ in 0..10 {
        let cells = (-4..=4).flat_map(|along| (-1..=1).map(move |across| (along, across)));
        let mut scenario = occluded(cells.filter(|cell| *cell != (0, 0)).map(|(along, across)| {
            let start = Simulated {
                offset_m: 7.0 * f64::from(across) + rng.random_range(-1.0..1.0),
                heading_rad: rng.random_range(-3.0..3.0),
                ..car(0, 8.0 * f64::from(along), 0.0)
            };
            (ActorKind::Car, start)
        }));
        scenario.actors.retain(|_| rng.random_bool(0.8));
        let others = cruise(&scenario).1.frames.remove(0).others;
        let corners: Vec<_> =
            others.iter().map(|o| Footprint::new(o.pose, 4.6, 1.8).corners()).collect();
        let mut showing_m = vec![0.0; others.len()];
        let step_rad = std::f64::consts::TAU / f64::from(RAYS);
        for ray in (0..RAYS).map(|ray| Point::unit(f64::from(ray) * step_rad)) {
            let edges = (0..corners.len()).flat_map(|body| (0..4).map(move |edge| (body, edge)));
            let hits = edges.filter_map(|(body, edge)| {
                let (from, to) = (corners[body][edge], corners[body][(edge + 1) % 4]);
                let distance_m = from.cross(to - from) / ray.cross(to - from);
                (ray.cross(from) * ray.cross(to) <= 0.0 && distance_m > 0.0)
                    .then_some((distance_m, body))
            });
            if let Some((distance_m, body)) = hits.min_by(|a, b| a.0.total_cmp(&b.0)) {
                showing_m[body] += distance_m * step_rad;
            }
        }
        for (other, showing_m) in others.iter().zip(showing_m) {
            assert!(
                (showing_m - 0.3).abs() < 0.03 || other.seen == (showing_m > 0.3),
                "{other:?} shows {showing_m}"
            );
            *if other.seen { &mut seen_count } else { &mut hidden_count } += 1;
        }
    }
    assert!(hidden_count > 20 && seen_count > 20, "{hidden_count} hidden, {seen_count} seen");
}
