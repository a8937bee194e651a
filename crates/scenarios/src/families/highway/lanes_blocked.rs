//! Vehicles ahead come to a stop side by side, and leave one lane open, or most of it.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "lanes-blocked", revision 1, MANY_LANES, "Traffic ahead stops in all lanes but one, which may be several away";
    /// The ego's speed at the start.
    speed_mps = 14.0..=32.0 within 1.0..=50.0;
    /// The open lane is the furthest (0), the side lane (1), two away (2), or the ego's own (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that stopping behind them takes.
    brake_demand = 0.5..=1.0 within 0.05..=3.0;
    /// How far the vehicle next to the open lane slides into it.
    intrusion_m = 0.0..=1.0 within 0.0..=2.0;
    /// When they start to brake.
    wait_s = 0.5..=2.0 within 0.0..=20.0;
}
twists!(Furthest, Side, TwoAway, Own);

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (own, speed_mps, rate_mps2) = (stage.ego_lane, stage.speed_mps, 0.8 * stage.grip_mps2());
    let furthest = if own == 0 { stage.lanes().end - 1 } else { 0 };
    let open = match Twist::of(values.twist) {
        Twist::Furthest => furthest,
        Twist::Side => stage.side_lane,
        Twist::TwoAway => furthest.clamp(own.saturating_sub(2), own + 2),
        Twist::Own => own,
    };
    let sliding = if open == own {
        stage.side_lane
    } else {
        open.wrapping_add_signed(-stage.side() as isize)
    };
    let braking_m = 0.5 * speed_mps * speed_mps / rate_mps2;
    let gap_m = (stage.braking_gap_m(speed_mps, values.brake_demand) - braking_m)
        .max(stage.following_gap_m(1.5));
    for lane in std::iter::once(own).chain(stage.other_lanes()) {
        let kind = if lane == own { stage.kind() } else { ActorKind::Car };
        let vehicle = Vehicle::new(format!("ahead-{lane}"), kind, lane, speed_mps);
        let vehicle = vehicle.ahead(gap_m + stage.random(0.0, 6.0));
        let stop = Trigger::Time(values.wait_s + stage.random(0.0, 0.2));
        let slide_m = (0.5 * (stage.lane_width_m() - vehicle.width_m()) + values.intrusion_m)
            .copysign(open as f64 - lane as f64);
        let slide_s = stage.within_grip_s(speed_mps / rate_mps2);
        stage.add(match lane {
            _ if lane == open => vehicle,
            _ if lane == sliding => {
                vehicle.stopping(stop, 0.0, rate_mps2).shifting(slide_m, stop, 0.5, slide_s)
            }
            _ => vehicle.stopping(stop, 0.0, rate_mps2),
        });
    }
    for lane in stage.other_lanes() {
        stage.add_company(Some(lane));
        let spare_s = stage.random(0.5, 2.0);
        stage.add_follower(lane, spare_s);
    }
    stage.duration_s = values.wait_s + 12.0 + 1.5 * (gap_m + braking_m) / speed_mps;
}
