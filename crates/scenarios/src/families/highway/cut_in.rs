//! A slower vehicle in the next lane, which may move into the ego's close ahead.

use lanebench_core::actor::Trigger;

use crate::generate::{Stage, Vehicle, family};

family! {
    "cut-in", revision 2, HIGHWAY, "A slower vehicle may cut in close ahead";
    /// The ego's speed at the start.
    speed_mps = 14.0..=38.0 within 1.0..=50.0;
    /// It only wavers in its lane (0), cuts in (1), cuts in and stops (2), or stops on the line (3).
    twist = 0.0..=3.0 within 0.0..=3.0, whole;
    /// The share of the grip that slowing to its speed takes.
    brake_demand = 0.85..=1.25 within 0.05..=3.0;
    /// Its speed over the ego's.
    speed_ratio = 0.35..=0.8 within 0.1..=0.98;
    /// How long its lane change takes, if the grip allows that.
    change_s = 1.8..=3.5 within 0.5..=10.0;
    /// How far it wavers, as a share of the way to the lane line.
    waver = 0.0..=1.0 within 0.0..=1.0;
    /// When it starts over, if the ego keeps its speed.
    wait_s = 1.5..=4.0 within 0.0..=20.0;
}
twists!(Wavers, CutsIn, CutsInAndStops, StopsOnLine);

fn arrange(values: Values, stage: &mut Stage) {
    let (change_s, other_mps) =
        (stage.within_grip_s(values.change_s), values.speed_ratio * stage.speed_mps);
    let closing_mps = stage.speed_mps - other_mps;
    // A fifth of the way through, it has moved a third of a metre and its intent is plain.
    let gap_m =
        0.2 * change_s * closing_mps + stage.braking_gap_m(closing_mps, values.brake_demand);
    let near = Trigger::GapBelow(gap_m);
    let other = Vehicle::new("slower", stage.kind(), stage.side_lane, other_mps)
        .ahead(gap_m + values.wait_s * closing_mps);
    let to_line_m = -0.5 * stage.side() * (stage.lane_width_m() - other.width_m());
    stage.add(match Twist::of(values.twist) {
        Twist::Wavers => other
            .shifting(values.waver * to_line_m, near, 0.0, 0.6 * change_s)
            .shifting(0.0, near, 0.6 * change_s, change_s),
        Twist::CutsIn => other.changing_to(stage.ego_lane, near, change_s),
        Twist::CutsInAndStops => other.changing_to(stage.ego_lane, near, change_s).stopping(
            near,
            change_s,
            0.5 * stage.grip_mps2(),
        ),
        Twist::StopsOnLine => other
            .shifting(-0.6 * stage.side() * stage.lane_width_m(), near, 0.0, 0.8 * change_s)
            .stopping(near, 0.8 * change_s, 0.5 * stage.grip_mps2()),
    });
    stage.add_follower(stage.side_lane, 1.5);
    stage.add_company(stage.far_lane());
    stage.duration_s = values.wait_s + 15.0 + 2.0 * gap_m / closing_mps;
}
