//! What the ego leaves to others, and the road's rules, against values worked out by hand.

use std::f64::consts::{FRAC_PI_2, PI};

use lanebench_core::actor::{Action, Simulated, Trigger};
use lanebench_core::{ActorKind, Change, Interval, Layout, ReferenceLine, Road, Scenario};
use lanebench_sim::{Episode, Fault, Outcome};

use crate::stage::*;

fn two_way(speed_mps: f64, duration_s: f64, cars: impl IntoIterator<Item = Simulated>) -> Scenario {
    let layout = Layout { oncoming_widths_m: vec![3.5], ..Layout::uniform(1, 3.5) };
    Scenario {
        road: Road::laid_out(ReferenceLine::straight(), layout),
        ..scene(speed_mps, duration_s, cars)
    }
}

fn fault(episode: &Episode) -> Fault {
    let Outcome::Collision(collision) = &episode.outcome else { panic!("{episode:?}") };
    collision.fault
}

#[test]
fn the_gap_left_to_a_follower_counts_only_if_the_ego_merged() {
    // 10 m between the bumpers at 20 m/s.
    let merging = drive(&scene(20.0, 10.0, [car(1, -14.65, 20.0)]), change_over(100.0), |_| 20.0);
    assert_near(merging.0.metrics.min_follower_gap_s.unwrap(), 0.5, 0.01);
    let followed = cruise(&scene(20.0, 10.0, [car(0, -14.65, 20.0)]));
    assert_eq!(followed.0.metrics.min_follower_gap_s, None);
}

#[test]
fn clearance_is_due_by_speed_and_by_who_is_passed() {
    // The sides are 0.675 m apart.
    let cases = [
        (ActorKind::Car, 5.0, 0.6),
        (ActorKind::Car, 30.0, 1.1),
        (ActorKind::Cyclist, 20.0, 1.72),
        (ActorKind::Motorcycle, 20.0, 1.5),
    ];
    for (kind, speed_mps, due_m) in cases {
        let mut scenario =
            scene(speed_mps, 10.0, [Simulated { offset_m: -1.0, ..car(1, 20.0, 0.0) }]);
        scenario.actors[0].kind = kind;
        assert_near(cruise(&scenario).0.metrics.min_clearance_share.unwrap(), 0.675 / due_m, 1e-6);
    }
}

#[test]
fn a_pass_on_the_inside_counts_unless_it_is_of_a_queue() {
    let passes =
        |its_mps| cruise(&scene(25.0, 10.0, [car(1, 20.0, its_mps)])).0.metrics.inside_passes;
    assert_eq!([20.0, 3.0, 30.0].map(passes), [1, 0, 0]);
    let overtaking = drive(&scene(25.0, 15.0, [car(0, 50.0, 20.0)]), change_over(80.0), |_| 25.0);
    assert_eq!(overtaking.0.metrics.inside_passes, 0);
}

#[test]
fn a_solid_line_and_the_oncoming_lane() {
    let mut scenario = two_way(20.0, 10.0, []);
    let metrics = drive(&scenario, change_over(80.0), |_| 20.0).0.metrics;
    assert_near(metrics.needless_oncoming_s, 8.0, 0.06);
    assert_eq!((metrics.solid_line_crossings, metrics.needless_lane_changes), (0, 1));
    scenario.road.paint_solid(0, 1, Interval::new(0.0, 100.0));
    assert_eq!(drive(&scenario, change_over(80.0), |_| 20.0).0.metrics.solid_line_crossings, 1);

    let passing = drive(&two_way(20.0, 10.0, [car(0, 70.0, 10.0)]), change_over(80.0), |_| 20.0);
    assert_eq!(
        (passing.0.metrics.needless_oncoming_s, passing.0.metrics.needless_lane_changes),
        (0.0, 0)
    );
}

#[test]
fn a_head_on_collision_is_the_fault_of_whoever_is_in_the_wrong_lane() {
    let oncoming = |lane| Simulated { heading_rad: PI, ..car(lane, 250.0, 25.0) };
    assert_eq!(fault(&cruise(&two_way(20.0, 10.0, [oncoming(0)])).0), Fault::HitByOncoming);
    let overtaking = drive(&two_way(20.0, 10.0, [oncoming(1)]), change_over(80.0), |_| 20.0);
    assert_eq!(fault(&overtaking.0), Fault::InOncomingLane);
}

#[test]
fn a_person_in_plain_view_who_walks_into_the_side_was_driven_into() {
    // The person reaches the ego's side after 3 s, when its centre is there.
    let person = Simulated { heading_rad: FRAC_PI_2, offset_m: -5.375, ..car(0, 30.0, 1.4) };
    let mut scenario = scene(10.0, 6.0, [person]);
    let actor = &mut scenario.actors[0];
    (actor.kind, actor.length_m, actor.width_m) = (ActorKind::Pedestrian, 0.5, 0.5);
    assert_eq!(fault(&cruise(&scenario).0), Fault::HitSomeoneCrossing);
    scenario.actors[0].hidden_until = Some(Trigger::Time(2.5));
    assert_eq!(fault(&cruise(&scenario).0), Fault::HitFromSide);
}

#[test]
fn the_grip_demanded_at_the_end_is_that_of_the_easier_way_out() {
    // 24 m are left at 20 m/s, so 1 s after the response time. The grip is 8.829 m/s².
    let demand =
        |cars: &[Simulated]| cruise(&scene(20.0, 5.0, cars.to_vec())).0.metrics.final_grip_demand;
    let ahead = [car(0, 128.65, 0.0), car(1, 128.65, 0.0)];
    assert_near(demand(&ahead[..1]), 2.0 * 1.825 / 8.829, 1e-3);
    assert_near(demand(&ahead), 400.0 / 40.0 / 8.829, 1e-3);
}

#[test]
fn being_stuck_and_trapped() {
    // It stops after 100 m, 3 m behind the car, while nearly 400 m were attainable.
    let stop = |cars| drive(&scene(20.0, 20.0, cars), |_| 0.0, |time_s| 20.0 - 2.0 * time_s).0;
    let episode = stop(vec![car(0, 107.65, 0.0)]);
    assert_near(
        episode.metrics.stuck_s,
        (episode.metrics.attainable_distance_m - 105.35) / 20.0,
        0.01,
    );
    assert_near(episode.metrics.trapped_by_m, 2.875, 0.01);
    assert!(!episode.goal_reached);
    let episode = stop(vec![car(0, 107.65, 0.0), car(1, 107.65, 0.0)]);
    assert!(episode.goal_reached && episode.metrics.stuck_s + episode.metrics.trapped_by_m == 0.0);
}

#[test]
fn being_stuck_and_stalling_go_by_the_speed_limit_at_the_ego() {
    let limited = |mut scenario: Scenario, start_m: f64, limit_mps: f64| {
        scenario.task.desired_speed_mps = 20.0;
        scenario.road.speed_limit_mps = Some(20.0);
        scenario.road.speed_limits.push(Change { start_m, value: Some(limit_mps) });
        scenario
    };
    let works = limited(scene(20.0, 20.0, [car(0, 107.65, 0.0)]), 90.0, 10.0);
    let metrics = drive(&works, |_| 0.0, |time_s| 20.0 - 2.0 * time_s).0.metrics;
    assert!(metrics.attainable_distance_m > 200.0);
    assert_near(metrics.stuck_s, (metrics.attainable_distance_m - 105.35) / 10.0, 0.01);

    for (start_m, stalled_s) in [(-10.0, 0.0), (300.0, 6.0)] {
        let standing = limited(scene(0.0, 6.0, []), start_m, 0.4);
        assert_near(drive(&standing, |_| 0.0, |_| 0.0).0.metrics.stalled_s, stalled_s, 1e-9);
    }
}

#[test]
fn a_jump_is_measured_and_a_smooth_plan_has_none() {
    let jump =
        |d_m: f64| drive(&scene(20.0, 2.0, []), move |_| d_m, |_| 20.0).0.metrics.max_jump_mps2;
    // 0.5 m in one step is 10 m/s, or 50 m/s² over 0.2 s, of which 1 − e^−0.25 passes the smoothing.
    assert_near(jump(0.5), 50.0 * 0.2212, 0.01);
    assert!(
        drive(&scene(20.0, 10.0, []), change_over(100.0), |_| 20.0).0.metrics.max_jump_mps2 < 0.05
    );
}

#[test]
fn straddling_counts_by_depth_and_grazing_a_line_is_no_merge() {
    // At 0.925 m from the centre, its side is 0.1 m over the line.
    for (offset_m, share) in [(0.8, 0.0), (0.925, 0.2), (1.5, 1.0)] {
        let mut scenario = scene(20.0, 10.0, [car(1, -6.0, 20.5)]);
        scenario.ego.pose.position.y_m = offset_m;
        let metrics = drive(&scenario, |_| offset_m, |_| 20.0).0.metrics;
        assert_near(metrics.straddle_share, share, 1e-6);
    }
    let graze = |s_m| change_over(40.0)(s_m) * 0.925 / 3.5;
    let metrics = drive(&scene(20.0, 10.0, [car(1, -4.0, 20.5)]), graze, |_| 20.0).0.metrics;
    assert_eq!((metrics.imposed_braking_mps2, metrics.min_follower_gap_s), (0.0, None));
    assert_eq!(metrics.v1_imposed_braking_mps2, 20.0);
}

#[test]
fn a_merge_asks_the_follower_for_the_braking_that_its_gap_leaves() {
    let scenario = scene(20.0, 5.0, [car(1, -60.0, 26.0)]);
    let (episode, _) = drive(&scenario, change_over(100.0), |_| 20.0);
    // The sides come into line after about 2.4 s, when the gap is 55.35 − 6·2.4 m.
    assert_near(episode.metrics.imposed_braking_mps2, 36.0 / (2.0 * 40.95), 0.01);
}

#[test]
fn a_leader_that_brakes_at_the_end_counts_as_braking_to_a_stop() {
    // After 1 s at 8 m/s² it does 22 m/s, 26 m ahead. It stops within 30.25 m, and the ego's
    // response takes 6 m.
    let stop = Action::Speed { target_mps: 0.0, rate_mps2: 8.0 };
    let leader = |lane| scripted(car(lane, 34.65, 30.0), Trigger::Time(4.0), stop);
    let metrics = cruise(&scene(30.0, 5.0, [leader(0), leader(1)])).0.metrics;
    assert_near(metrics.final_grip_demand, 900.0 / (2.0 * 50.25) / 8.829, 0.01);
}

#[test]
fn half_a_change_is_needless_too_and_courtesy_is_a_reason() {
    let half = |s_m: f64| 0.65 * (change_over(60.0)(s_m) - change_over(60.0)(s_m - 60.0));
    let metrics = drive(&scene(20.0, 10.0, []), half, |_| 20.0).0.metrics;
    assert_eq!((metrics.lane_changes, metrics.needless_lane_changes), (0, 1));

    let on_shoulder = Simulated { offset_m: -2.8, ..car(0, 150.0, 0.0) };
    let metrics = drive(&scene(20.0, 10.0, [on_shoulder]), change_over(80.0), |_| 20.0).0.metrics;
    assert_eq!((metrics.lane_changes, metrics.needless_lane_changes), (1, 0));

    let mut overtaking = scene(25.0, 10.0, [car(0, -30.0, 20.0)]);
    overtaking.ego.pose.position.y_m = 3.5;
    let metrics = drive(&overtaking, |s_m| 3.5 - change_over(100.0)(s_m), |_| 25.0).0.metrics;
    assert_eq!((metrics.lane_changes, metrics.needless_lane_changes), (1, 0));
}

#[test]
fn after_a_close_merge_whoever_closed_the_gap_is_at_fault() {
    let merge = |follower, speed_mps: fn(f64) -> f64| {
        fault(&drive(&scene(20.0, 15.0, [follower]), change_over(60.0), speed_mps).0)
    };
    let level = car(1, -7.0, 20.0);
    let ramming = scripted(
        level.clone(),
        Trigger::Time(4.0),
        Action::Speed { target_mps: 30.0, rate_mps2: 4.0 },
    );
    assert_eq!(merge(level, |t| 20.0 - 0.5 * (t - 8.0).max(0.0)), Fault::BrakedAfterCuttingIn);
    assert_eq!(merge(car(1, -8.0, 21.5), |_| 20.0), Fault::CutOffFollower);
    assert_eq!(merge(ramming, |t| 20.0 - 2.0 * (t - 4.0).clamp(0.0, 0.5)), Fault::HitFromBehind);
}
