//! Roadworks: a lower limit, narrow lanes, and cones that may close either lane.

use lanebench_core::actor::{Driver, Trigger};
use lanebench_core::{ActorKind, Change, Interval, WidthChange};

use crate::generate::{Flow, Stage, Vehicle, family};

family! {
    "roadworks", revision 1, TWO_LANES, "Drive through roadworks: a lower limit, narrow lanes, and cones that may close either";
    /// The ego's speed at the start.
    speed_mps = 18.0..=33.0 within 1.0..=50.0;
    /// The cones close the ego's lane (0) or the other (1), or only take some of the ego's (2).
    twist = 0.0..=2.0 within 0.0..=2.0, whole;
    /// The works' speed limit over the ego's speed.
    limit_ratio = 0.65..=0.85 within 0.2..=1.0;
    /// The width of the lanes there.
    narrow_m = 2.6..=3.1 within 2.2..=5.0;
    /// How much of the ego's lane the cones take, if they close neither.
    taken_m = 0.2..=1.2 within 0.0..=2.0;
    /// The share of the grip that stopping from that limit takes, once the cones are seen.
    brake_demand = 0.7..=1.7 within 0.05..=3.0;
    /// When the first of three vehicles in the other lane would draw level with the ego.
    level_s = 1.0..=7.0 within 0.0..=20.0;
}
twists!(OwnClosed, OtherClosed, OwnNarrowed);

const NARROWING_M: f64 = 50.0;
const CONE_SPACING_M: f64 = 7.0;
const CONES_IN_TAPER: u8 = 5;
const CONES: u8 = 14;

fn arrange(values: Values, stage: &mut Stage) {
    stage.keep_to_kerb();
    let (own, side, speed_mps) = (stage.ego_lane, stage.side_lane, stage.speed_mps);
    let limit_mps = (values.limit_ratio * speed_mps).ceil();
    let sight_m = stage.braking_gap_m(limit_mps, values.brake_demand);
    let sign_m = (2.5 * speed_mps).ceil();
    let cones_m = sign_m + NARROWING_M.max(sight_m);
    let end_m = (cones_m + f64::from(CONES) * CONE_SPACING_M).ceil();
    stage.road.speed_limits = vec![Change { start_m: sign_m, value: Some(limit_mps) }];
    stage.road.layout.width_changes = (stage.lanes())
        .map(|lane| WidthChange {
            lane,
            start_m: sign_m,
            length_m: NARROWING_M,
            width_m: values.narrow_m,
        })
        .collect();
    stage.road.solid_line = Some((own, side, Interval::new(cones_m + 40.0, end_m)));

    let other = Vehicle::new("other", stage.kind(), side, 1.06 * speed_mps)
        .at(-0.06 * speed_mps * values.level_s);
    let driver =
        stage.individual(Driver { changes_lanes: true, ..Driver::new(1.06 * speed_mps) }, None);
    let rear_m = -0.06 * speed_mps * values.level_s - 0.5 * other.length_m();
    stage.add(other.driven_by(driver));
    let flow = Flow { changes_lanes: true, ..Flow::steady(1.06 * speed_mps, 1.5) };
    stage.add_column_behind(side, rear_m, 2, flow);
    // The lane that they stand in, and the way from its kerb to the other lane.
    let twist = Twist::of(values.twist);
    let (lane, inwards) =
        if twist == Twist::OtherClosed { (side, -stage.side()) } else { (own, stage.side()) };
    let most_taken_m = match twist {
        Twist::OwnClosed | Twist::OtherClosed => values.narrow_m - 0.1,
        Twist::OwnNarrowed => values.taken_m,
    };
    for cone in 0..CONES {
        let share = f64::from(cone.min(CONES_IN_TAPER)) / f64::from(CONES_IN_TAPER);
        let taken_m = share * most_taken_m;
        let along_m = f64::from(cone) * CONE_SPACING_M;
        let cone = Vehicle::new(format!("cone-{}", cone + 1), ActorKind::Obstacle, lane, 0.0)
            .sized(0.4, 0.4);
        let cone =
            cone.at(cones_m + along_m).offset(inwards * (taken_m - 0.2 - 0.5 * values.narrow_m));
        stage.add(cone.hidden_until(Trigger::GapBelow(sight_m + 2.0 * CONE_SPACING_M)));
    }
    stage.duration_s = 9.0 + end_m / limit_mps;
}
