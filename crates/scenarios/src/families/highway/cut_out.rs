//! The leader leaves the lane, and uncovers what it hid.

use lanebench_core::ActorKind;
use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-out", revision 2, HIGHWAY, "The leader swerves away, and may uncover a stopped vehicle";
    /// The ego's speed at the start.
    speed_mps = 14.0..=34.0 within 1.0..=50.0;
    /// It uncovers nothing (0), a slow car (1) or a stopped one (2), after which it may brake (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that stopping takes, once the leader is a third of the way over.
    brake_demand = 0.8..=1.4 within 0.05..=3.0;
    /// The time gap to the leader.
    headway_s = 0.6..=1.2 within 0.1..=20.0;
    /// How long its lane change takes, if the grip allows that.
    change_s = 1.6..=2.8 within 0.5..=10.0;
    /// When it starts.
    wait_s = 0.3..=1.5 within 0.0..=20.0;
}
twists!(Nothing, Slow, Stopped, StoppedAndBrakes);

fn arrange(values: Values, stage: &mut Stage) {
    let (twist, speed_mps) = (Twist::of(values.twist), stage.speed_mps);
    let (change_s, swerve) = (stage.within_grip_s(values.change_s), Trigger::Time(values.wait_s));
    let leader_gap_m = stage.following_gap_m(values.headway_s);
    // A motorcycle would hide nothing.
    let kind = if stage.kind() == ActorKind::Truck { ActorKind::Truck } else { ActorKind::Car };
    let mut leader = Vehicle::new("leader", kind, stage.ego_lane, speed_mps)
        .ahead(leader_gap_m)
        .changing_to(stage.side_lane, swerve, change_s);
    if twist == Twist::StoppedAndBrakes {
        leader = leader.reaching(0.5 * speed_mps, swerve, change_s, 0.5 * stage.grip_mps2());
    }
    let front_m = leader_gap_m + leader.length_m() + 1.0;
    stage.add(leader);
    stage.add_company(Some(stage.side_lane));
    stage.add_company(stage.far_lane());
    let reveal_s = values.wait_s + change_s / 3.0;
    if twist != Twist::Nothing {
        let hidden_mps = if twist == Twist::Slow { 0.25 * speed_mps } else { 0.0 };
        let closing_mps = speed_mps - hidden_mps;
        // The leader is clear of it after two thirds of its change.
        let clear_m = front_m + closing_mps * change_s / 3.0;
        let reveal_m = stage.braking_gap_m(closing_mps, values.brake_demand).max(clear_m);
        let hidden = Vehicle::new("hidden", ActorKind::Car, stage.ego_lane, hidden_mps);
        stage.add(hidden.ahead(reveal_m + reveal_s * closing_mps));
    }
    stage.duration_s = reveal_s + 12.0 + stage.stopping_s();
}
