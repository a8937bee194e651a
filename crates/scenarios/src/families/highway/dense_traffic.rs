//! A lane change that is commanded on the way, among drivers who change lanes themselves.

use lanebench_core::actor::Trigger;

use crate::generate::{Flow, Stage, family};

family! {
    "dense-traffic", revision 2, HIGHWAY, "Change lanes on the way, in dense traffic where someone may brake";
    /// The ego's speed at the start.
    speed_mps = 8.0..=32.0 within 1.0..=50.0;
    /// Nobody brakes hard (0), the ego's leader does (1), or the target lane's (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The mean time gap in every lane.
    gap_s = 1.5..=2.6 within 0.5..=20.0;
    /// How far the drivers' desired speeds differ, as a share.
    speed_spread = 0.05..=0.25 within 0.0..=0.6;
    /// The vehicles in each lane.
    per_lane = 4.0..=5.0 within 1.0..=50.0, whole;
    /// When the command comes.
    command_s = 0.5..=4.0 within 0.0..=20.0;
    /// The share of the grip that the leader brakes with.
    brake_share = 0.4..=0.75 within 0.05..=1.0;
}
twists!(Calm, OwnBrakes, TargetBrakes);

fn arrange(values: Values, stage: &mut Stage) {
    let speed_mps = stage.speed_mps;
    stage.desired_speed_mps = 1.1 * speed_mps;
    let flow = Flow {
        speed_spread: values.speed_spread,
        changes_lanes: true,
        ..Flow::steady(speed_mps, values.gap_s)
    };
    stage.fill_lanes(values.per_lane as usize * stage.lanes().len(), flow);
    stage.command(values.command_s, stage.side_lane);
    stage.duration_s = values.command_s + 17.0;
    let lane = match Twist::of(values.twist) {
        Twist::Calm => return,
        Twist::OwnBrakes => stage.ego_lane,
        Twist::TargetBrakes => stage.side_lane,
    };
    let brake = Trigger::Time(values.command_s + stage.random(0.5, 3.0));
    let (rate_mps2, easy_mps2) = (values.brake_share * stage.grip_mps2(), stage.easy_mps2());
    stage.script_leader(lane, 5.0, |leader| {
        leader.reaching(0.4 * speed_mps, brake, 0.0, rate_mps2).reaching(
            speed_mps,
            brake,
            1.0 + 0.6 * speed_mps / rate_mps2,
            easy_mps2,
        )
    });
}
