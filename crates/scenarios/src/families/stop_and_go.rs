//! A queue whose lanes stop and start in turn, and a commanded change within it.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Action, Trigger};

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "stop-and-go", revision 1, VARIED, "Change lanes in a queue that stops and starts";
    /// The ego's speed at the start.
    speed_mps = 0.0..=12.0 within 0.0..=50.0;
    /// The speed that the queue reaches between stops.
    peak_mps = 6.0..=16.0 within 1.0..=40.0;
    /// From one stop to the next.
    period_s = 9.0..=16.0 within 4.0..=40.0;
    /// The share of the grip that the queue brakes with.
    brake_share = 0.25..=0.8 within 0.05..=1.0;
    /// The mean time gap in the queue.
    gap_s = 1.5..=3.2 within 0.5..=20.0;
}

fn arrange(values: Values, stage: &mut Stage) {
    stage.desired_speed_mps = values.peak_mps.max(stage.speed_mps) + 2.0;
    stage.target_lane = Some(stage.side_lane);
    stage.duration_s = 24.0;
    let flow = Flow {
        desired_speed_mps: stage.desired_speed_mps,
        ..Flow::steady(stage.speed_mps, values.gap_s)
    };
    let gap_m = 2.0 + stage.following_gap_m(values.gap_s);
    let leader = Vehicle::new("leader", stage.kind(), stage.ego_lane, stage.speed_mps);
    stage.add(stopping_and_going(leader.ahead(gap_m), 0.5, values, stage));
    for lane in stage.other_lanes() {
        let head = Vehicle::new(format!("head-{lane}"), ActorKind::Car, lane, stage.speed_mps);
        let head_m = stage.random(1.0, 2.0) * (gap_m + head.length_m());
        let rear_m = head_m - 0.5 * head.length_m();
        let phase = stage.random(0.1, 0.9);
        stage.add(stopping_and_going(head.at(head_m), phase, values, stage));
        stage.add_column_behind(lane, rear_m, 2, flow);
    }
}

/// `phase` is the share of a period after which it first brakes.
fn stopping_and_going(vehicle: Vehicle, phase: f64, values: Values, stage: &Stage) -> Vehicle {
    let go = Action::Speed {
        target_mps: values.peak_mps,
        rate_mps2: (0.5 * stage.grip_mps2()).min(2.0),
    };
    let brake_mps2 = values.brake_share * stage.grip_mps2();
    let stops_s = (0..).map(|stop| (phase + f64::from(stop)) * values.period_s);
    let vehicle = vehicle.on(Trigger::Time(0.0), 0.0, go);
    stops_s.take_while(|stop_s| *stop_s < stage.duration_s).fold(vehicle, |vehicle, stop_s| {
        let stop = Trigger::Time(stop_s);
        vehicle.stopping(stop, 0.0, brake_mps2).on(stop, 0.45 * values.period_s, go)
    })
}
