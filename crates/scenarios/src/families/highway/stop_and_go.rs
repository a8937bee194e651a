//! A commanded change in a queue, where there is no telling which lane stops next.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "stop-and-go", revision 2, HIGHWAY, "Change lanes in a queue where either lane may stop next";
    /// The queue's speed at the start and between stops.
    speed_mps = 6.0..=15.0 within 1.0..=40.0;
    /// The ego's lane stops first (0), the target lane does (1), or they stop together (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// From one stop to the next.
    period_s = 11.0..=16.0 within 4.0..=40.0;
    /// The share of the grip that the queue brakes with.
    brake_share = 0.3..=0.8 within 0.05..=1.0;
    /// The mean time gap in the queue.
    gap_s = 1.8..=3.2 within 0.5..=20.0;
    /// When the first stop begins.
    wait_s = 0.5..=3.0 within 0.0..=20.0;
}
twists!(OwnFirst, TargetFirst, Together);

fn arrange(values: Values, stage: &mut Stage) {
    stage.desired_speed_mps = stage.speed_mps + 2.0;
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 24.0;
    let (own_phase, target_phase) = match Twist::of(values.twist) {
        Twist::OwnFirst => (0.0, 0.5),
        Twist::TargetFirst => (0.5, 0.0),
        Twist::Together => (0.0, 0.0),
    };
    let flow = Flow {
        desired_speed_mps: stage.desired_speed_mps,
        ..Flow::steady(stage.speed_mps, values.gap_s)
    };
    let gap_m = 2.0 + stage.following_gap_m(values.gap_s);
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, stage.speed_mps);
    stage.add(stopping_and_going(leader.ahead(gap_m), own_phase, values, stage));
    for lane in stage.other_lanes() {
        let head = Vehicle::new(format!("head-{lane}"), ActorKind::Car, lane, stage.speed_mps);
        let head_m = stage.random(0.6, 1.4) * (gap_m + head.length_m());
        let rear_m = head_m - 0.5 * head.length_m();
        let phase = if lane == stage.side_lane { target_phase } else { stage.random(0.0, 0.8) };
        stage.add(stopping_and_going(head.at(head_m), phase, values, stage));
        stage.add_column_behind(lane, rear_m, 2, flow);
    }
}

/// `phase` is the share of a period by which its stops are late.
fn stopping_and_going(vehicle: Vehicle, phase: f64, values: Values, stage: &Stage) -> Vehicle {
    let stops_s = (0..).map(|stop| values.wait_s + (phase + f64::from(stop)) * values.period_s);
    stops_s.take_while(|stop_s| *stop_s < stage.duration_s).fold(vehicle, |vehicle, stop_s| {
        let stop = Trigger::Time(stop_s);
        vehicle.stopping(stop, 0.0, values.brake_share * stage.grip_mps2()).reaching(
            stage.speed_mps,
            stop,
            0.35 * values.period_s,
            stage.easy_mps2(),
        )
    })
}
