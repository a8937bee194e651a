//! The human's drive, and recorded traffic that reacts.

use lanebench_core::actor::{Motion, RecordedState};
use lanebench_core::recorded::{HumanState, RecordedDrive, TrafficMode};
use lanebench_core::{Actor, ActorKind, Pose, Scenario, Split, VehicleParams};
use lanebench_sim::{Episode, Outcome, Rates, Setup, Trace, run_human};

use crate::stage::*;

const SPEED_MPS: f64 = 15.0;
const DURATION_S: f64 = 40.0;

/// A car at 15 m/s that is at `s_m` at time zero, and is recorded from `from_s` on.
fn recorded(s_m: f64, from_s: f64, d_m: impl Fn(f64) -> f64) -> Actor {
    let state = |step: u32| {
        let time_s = 0.1 * f64::from(step);
        let heading_rad = (d_m(time_s + 0.05) - d_m(time_s - 0.05)).atan2(0.1 * SPEED_MPS);
        let pose = Pose::new(s_m + SPEED_MPS * time_s, d_m(time_s), heading_rad);
        RecordedState { time_s, pose, speed_mps: SPEED_MPS / heading_rad.cos(), occupancy: None }
    };
    let steps = (10.0 * from_s) as u32..=(10.0 * DURATION_S) as u32;
    Actor::new(s_m.to_string(), ActorKind::Car, Motion::Replayed(steps.map(state).collect()))
}

/// The human keeps lane 0 at 15 m/s.
fn scenario(traffic: TrafficMode, actors: impl IntoIterator<Item = Actor>) -> Scenario {
    let state = |step: u32| {
        let time_s = 0.1 * f64::from(step);
        let (s_m, speed_mps) = (SPEED_MPS * time_s, SPEED_MPS);
        HumanState {
            time_s,
            pose: Pose::new(s_m, 0.0, 0.0),
            s_m,
            speed_mps,
            ..HumanState::default()
        }
    };
    let states = (0..=(10.0 * DURATION_S) as u32).map(state).collect();
    let (actors, recorded) =
        (actors.into_iter().collect(), Some(RecordedDrive { split: Split::Test, states }));
    Scenario { actors, traffic, recorded, ..scene(SPEED_MPS, DURATION_S, []) }
}

/// Two tailgaters, each 3.35 m (0.22 s) behind the one before, and a neighbour.
fn platoon(traffic: TrafficMode) -> Scenario {
    scenario(
        traffic,
        [
            recorded(-8.0, 0.0, |_| 0.0),
            recorded(-15.95, 0.0, |_| 0.0),
            recorded(-5.0, 0.0, |_| 3.5),
        ],
    )
}

fn human(scenario: &Scenario) -> (Episode, Trace) {
    let setup = Setup { scenario, vehicle: &VehicleParams::default(), rates: Rates::default() };
    let mut trace = Trace::default();
    (run_human(&setup, Some(&mut trace)), trace)
}

/// How far an actor is behind where its recording has it, in each frame that it is in.
fn lags_m(trace: &Trace, actor: usize, start_m: f64) -> Vec<f64> {
    let lag_m = |frame: &lanebench_sim::Frame| {
        let own = frame.others.iter().find(|other| other.actor == actor)?;
        Some(start_m + SPEED_MPS * frame.time_s - own.s_m)
    };
    trace.frames.iter().filter_map(lag_m).collect()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

#[test]
fn tailgaters_keep_to_their_recording_behind_the_human_and_behind_an_ego_that_nearly_is() {
    let scenario = platoon(TrafficMode::Reactive);
    let (episode, trace) = human(&scenario);
    assert_eq!((&episode.outcome, episode.goal_reached), (&Outcome::Completed, true));
    assert_near(episode.metrics.distance_m, 600.0, 1e-6);
    let (_, nearly) = drive(&scenario, |_| 0.1, |_| SPEED_MPS - 0.005);
    for trace in [trace, nearly] {
        assert!(
            largest(&lags_m(&trace, 0, -8.0)) < 1e-6 && largest(&lags_m(&trace, 1, -15.95)) < 1e-6
        );
    }
}

#[test]
fn an_ego_that_slows_to_a_stop_is_run_into_only_by_a_replay() {
    for brake_mps2 in [0.5, 2.0, 4.0] {
        let slowing =
            |traffic| drive(&platoon(traffic), |_| 0.0, |time_s| SPEED_MPS - brake_mps2 * time_s);
        assert!(slowing(TrafficMode::Replay).0.outcome.is_collision());
        let (episode, trace) = slowing(TrafficMode::Reactive);
        assert_eq!(episode.outcome, Outcome::Completed, "{brake_mps2}");
        let apart_m = trace.frames.iter().map(|frame| frame.others[0].s_m - frame.others[1].s_m);
        assert!(apart_m.fold(f64::MAX, f64::min) > 4.6, "the second tailgater hit the first");
        assert!(largest(&lags_m(&trace, 2, -5.0)) < 1e-6, "the neighbour has no cause to react");
    }
}

#[test]
fn a_vehicle_that_was_held_up_rejoins_its_recording() {
    // The ego drops 8 m behind the human, and makes that up again.
    let speed_mps =
        |time_s: f64| SPEED_MPS - 2.0 * (std::f64::consts::PI * (time_s / 6.25).min(2.0)).sin();
    let (_, trace) = drive(
        &scenario(TrafficMode::Reactive, [recorded(-20.0, 0.0, |_| 0.0)]),
        |_| 0.0,
        speed_mps,
    );
    let lags_m = lags_m(&trace, 0, -20.0);
    assert!(
        largest(&lags_m) > 3.0 && largest(&lags_m[lags_m.len() - 20..]) < 1e-6,
        "{}",
        largest(&lags_m)
    );
}

#[test]
fn a_vehicle_does_not_appear_on_top_of_a_slow_ego() {
    // Its recording starts after 3 s, at s = 20, just where this ego is then.
    let slow =
        |traffic| drive(&scenario(traffic, [recorded(-25.0, 3.0, |_| 0.0)]), |_| 0.0, |_| 7.0);
    assert!(slow(TrafficMode::Replay).0.outcome.is_collision());
    let (episode, trace) = slow(TrafficMode::Reactive);
    let last = &trace.frames[trace.frames.len() - 1];
    assert_eq!(episode.outcome, Outcome::Completed);
    assert!(last.others[0].s_m < last.ego.s_m && (last.others[0].speed_mps - 7.0).abs() < 0.1);
}

#[test]
fn a_vehicle_waits_with_its_lane_change_while_the_ego_is_alongside() {
    // It moves in 10 m behind the human from 10 s on, and this ego has dropped back by just that.
    let merging = || [recorded(-10.0, 0.0, |time_s| 3.5 - change_over(4.0)(time_s - 10.0))];
    let speed_mps = |time_s: f64| if time_s < 8.0 { SPEED_MPS - 1.25 } else { SPEED_MPS };
    let alongside = |traffic| drive(&scenario(traffic, merging()), |_| 0.0, speed_mps);
    assert!(alongside(TrafficMode::Replay).0.outcome.is_collision());
    let (episode, trace) = alongside(TrafficMode::Reactive);
    assert_eq!(episode.outcome, Outcome::Completed);
    assert_near(trace.frames[trace.frames.len() - 1].others[0].d_m, 0.0, 0.05);
}

#[test]
fn the_distance_from_the_human_is_a_mean_over_the_whole_recording() {
    // At 1 m/s less for 40 s, the ego is 20 m behind on average.
    let (slower, _) = drive(&scenario(TrafficMode::Reactive, []), |_| 0.0, |_| SPEED_MPS - 1.0);
    assert_near(slower.metrics.human_distance_m.unwrap(), 20.0, 0.05);
    // One that drives as the human but hits a parked car after 10 s stays there, while the human
    // goes on for 450 m in 30 s: 225 m on average, for three quarters of the time.
    let parked = Actor::new("parked", ActorKind::Car, Motion::Fixed(Pose::new(154.65, 0.0, 0.0)));
    let (crashed, _) = cruise(&scenario(TrafficMode::Reactive, [parked]));
    assert_near(crashed.metrics.human_distance_m.unwrap(), 168.75, 1.0);
    assert_eq!(cruise(&scene(SPEED_MPS, 5.0, [])).0.metrics.human_distance_m, None);
}

#[test]
fn gap_headway_and_lane_change_duration_are_measured() {
    let (following, _) = human(&scenario(TrafficMode::Reactive, [recorded(34.65, 0.0, |_| 0.0)]));
    assert_near(following.metrics.mean_gap_m.unwrap(), 30.0, 1e-6);
    assert_near(following.metrics.mean_headway_s.unwrap(), 2.0, 1e-6);
    assert_eq!(following.metrics.lane_change_duration_s, None);
    // A half cosine over 4 s peaks at 1.374 m/s sideways, and is below 0.2 m/s for 0.186 s at each end.
    let (changing, _) =
        drive(&scenario(TrafficMode::Reactive, []), change_over(60.0), |_| SPEED_MPS);
    assert_near(changing.metrics.lane_change_duration_s.unwrap(), 3.63, 0.06);
    assert_eq!(changing.metrics.mean_gap_m, None);
}
