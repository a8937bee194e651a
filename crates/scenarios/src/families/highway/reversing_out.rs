//! A vehicle backs out of a bay beside the road, at an angle, and may not stop at the kerb.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "reversing-out", revision 1, TWO_LANES, "A car backs out of a bay at an angle, and may not stop at the kerb";
    /// The ego's speed at the start.
    speed_mps = 8.0..=18.0 within 1.0..=50.0;
    /// It waits at the kerb (0) or half way into the lane (1), or backs across the lane (2) or further (3) and drives in again.
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that stopping takes as it crosses the kerb.
    brake_demand = 0.9..=1.6 within 0.05..=3.0;
    /// The angle of the bay to the road, in degrees.
    angle = 40.0..=90.0 within 30.0..=90.0;
    /// When it sets off, if the ego keeps its speed.
    wait_s = 1.0..=3.0 within 0.0..=20.0;
}
twists!(StopsAtKerb, HalfWay, Across, Further);

/// From the kerb to its nearest corner.
const SETBACK_M: f64 = 1.0;
const REVERSE_MPS: f64 = 1.6;
const STAND_S: f64 = 2.5;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (speed_mps, rate_mps2, angle_rad) =
        (stage.speed_mps, stage.easy_mps2(), values.angle.to_radians());
    let (sin, cos) = angle_rad.sin_cos();
    let car = Vehicle::new("reversing", ActorKind::Car, stage.ego_lane, 0.0)
        .facing(-stage.side() * angle_rad);
    let reach_m = 0.5 * (car.length_m() * sin + car.width_m() * cos);
    let twist = Twist::of(values.twist);
    let into_lane_m = match twist {
        Twist::StopsAtKerb => -0.1,
        Twist::HalfWay => 0.5 * stage.lane_width_m(),
        Twist::Across => stage.lane_width_m(),
        Twist::Further => 1.4 * stage.lane_width_m(),
    };
    // It comes towards the ego as it backs out.
    let nearer_m = (SETBACK_M + stage.lane_width_m()) * cos / sin;
    let to_kerb_s = SETBACK_M / (REVERSE_MPS * sin) + 0.5 * REVERSE_MPS / rate_mps2;
    let set_off_m =
        nearer_m + stage.braking_gap_m(speed_mps, values.brake_demand) + speed_mps * to_kerb_s;
    let (set_off, gap_m) = (Trigger::GapBelow(set_off_m), set_off_m + values.wait_s * speed_mps);
    let back_m = (SETBACK_M + into_lane_m) / sin;
    let return_s = back_m / REVERSE_MPS + REVERSE_MPS / rate_mps2 + STAND_S;
    let car = car.ahead(gap_m).offset(stage.kerb_offset_m(-SETBACK_M - reach_m));
    let car = car.moving_by(back_m, -REVERSE_MPS, (set_off, 0.0), rate_mps2);
    stage.add(match twist {
        Twist::StopsAtKerb | Twist::HalfWay => car,
        Twist::Across | Twist::Further => {
            car.moving_by(back_m, REVERSE_MPS, (set_off, return_s), rate_mps2)
        }
    });
    stage.add_side_traffic(gap_m);
    stage.duration_s = 11.0 + gap_m / speed_mps;
}
