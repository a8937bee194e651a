//! Someone walks to the kerb, perhaps from behind a parked van, and may go on into the road.

use std::f64::consts::FRAC_PI_2;

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "crossing-person", revision 1, TWO_LANES, "Someone walks to the kerb, perhaps from behind a van, and may cross";
    /// The ego's speed at the start.
    speed_mps = 8.0..=17.0 within 1.0..=50.0;
    /// They wait at the kerb (0), cross (1), freeze in the ego's lane (2), or freeze in the next (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that stopping takes as they reach the kerb.
    brake_demand = 0.65..=1.2 within 0.05..=3.0;
    /// Whether a parked van hides them at first (1) or not (0).
    screened = 0.0..=1.0 within 0.0..=1.0, whole;
    /// When they set off, if the ego keeps its speed.
    wait_s = 1.0..=3.0 within 0.0..=20.0;
}
twists!(Waits, Crosses, FreezesAhead, FreezesBeside);

/// How far from the kerb they start.
const SETBACK_M: f64 = 1.8;
const FREEZE_S: f64 = 2.5;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (speed_mps, width_m) = (stage.speed_mps, stage.lane_width_m());
    let (kerb_gap_m, rate_mps2) =
        (stage.braking_gap_m(speed_mps, values.brake_demand), stage.grip_mps2().min(3.0));
    // At this pace they meet an ego that does nothing.
    let walk_mps = (0.5 * width_m * speed_mps / kerb_gap_m).clamp(0.8, 3.0);
    let set_off_m = kerb_gap_m + speed_mps * (SETBACK_M / walk_mps + 0.5 * walk_mps / rate_mps2);
    let (set_off, gap_m) = (Trigger::GapBelow(set_off_m), set_off_m + values.wait_s * speed_mps);
    let person = Vehicle::new("person", ActorKind::Pedestrian, stage.ego_lane, 0.0)
        .facing(stage.side() * FRAC_PI_2)
        .ahead(gap_m)
        .offset(stage.kerb_offset_m(-SETBACK_M));
    let across_m = SETBACK_M + stage.lanes().len() as f64 * width_m + 1.5;
    let twist = Twist::of(values.twist);
    let first_m = match twist {
        Twist::Waits => SETBACK_M - 0.5,
        Twist::Crosses => across_m,
        Twist::FreezesAhead => SETBACK_M + 0.5 * width_m,
        Twist::FreezesBeside => SETBACK_M + 1.5 * width_m,
    };
    let mut person = person.moving_by(first_m, walk_mps, (set_off, 0.0), rate_mps2);
    if matches!(twist, Twist::FreezesAhead | Twist::FreezesBeside) {
        let go_on = (set_off, first_m / walk_mps + FREEZE_S);
        person = person.moving_by(across_m - first_m, walk_mps.max(1.6), go_on, rate_mps2);
    }
    stage.add(person);
    if values.screened > 0.0 {
        let van = Vehicle::new("van", ActorKind::Car, stage.ego_lane, 0.0).sized(5.5, 2.0);
        stage.add(van.ahead(gap_m - 6.5).offset(stage.kerb_offset_m(-1.3)));
    }
    stage.add_company(Some(stage.side_lane));
    stage.duration_s = 8.0 + gap_m / speed_mps + width_m / walk_mps;
}
