//! What closes a lane to the ego, which may use all of its width and reach over a line.

use lanebench_core::{ActorKind, Lane, Road, Scenario};

use crate::traffic::{Body, Traffic};

/// Nothing further ahead matters to its speed.
const LOOK_AHEAD_M: f64 = 400.0;

/// One bit for each strip of a lane's width, from the right, in which the ego's centre cannot be.
type Strips = u32;

/// The lateral clearance that is due in passing. To a rider or a pedestrian it is 1.5 m at
/// 50 km/h, as many countries' rules have it.
#[inline]
pub(crate) fn due_clearance_m(kind: ActorKind, speed_mps: f64) -> f64 {
    match kind {
        ActorKind::Motorcycle => (1.0 + 0.036 * speed_mps).min(1.5),
        _ if kind.is_vulnerable() => (1.0 + 0.036 * speed_mps).min(2.0),
        _ => 0.5 + 0.02 * speed_mps,
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Blocker {
    Actor(usize),
    LaneEnd { s_m: f64 },
}

impl Blocker {
    pub fn rear_m_and_speed_mps(self, traffic: &Traffic) -> (f64, f64) {
        match self {
            Self::LaneEnd { s_m } => (s_m, 0.0),
            Self::Actor(actor) => match &traffic.others()[actor] {
                body if body.present => (body.s_m - body.half_span_s_m, body.s_dot_mps),
                _ => (f64::MAX, 0.0),
            },
        }
    }
}

/// The first thing ahead of `ego` that leaves it no room to pass in `lane` at its speed, alone or
/// with those beside it.
pub(crate) fn blocker(
    scenario: &Scenario,
    traffic: &Traffic,
    lane: usize,
    ego: &Body,
) -> Option<Blocker> {
    let (road, bodies, s_m) = (&scenario.road, traffic.others(), ego.s_m);
    let strip = road.lane(lane);
    let half_closed_m = |actor: usize| {
        let clearance_m = due_clearance_m(scenario.actors[actor].kind, ego.speed_mps);
        bodies[actor].half_span_d_m + ego.footprint.half_width_m + clearance_m
    };
    let closed_by = |actor: usize| {
        let (body, half_m) = (&bodies[actor], half_closed_m(actor));
        strips(strip, body.s_m, body.d_m - half_m, body.d_m + half_m)
    };
    let is_known = |&actor: &usize| bodies[actor].present && bodies[actor].revealed;
    let closes_lane = |actor: usize| {
        let (body, half_m) = (&bodies[actor], half_closed_m(actor));
        let (right_m, left_m) = strip.edges_m(body.s_m);
        let is_in_lane = body.covers(right_m, left_m);
        // Most bodies are plainly in this lane or in another, with no strips to count.
        if body.d_m - half_m <= right_m && body.d_m + half_m >= left_m && right_m < left_m {
            return true;
        }
        if !is_in_lane && (body.d_m - 0.5 * (right_m + left_m)).abs() > half_m {
            return false;
        }
        closed_by(actor) == Strips::MAX
            || is_in_lane && {
                let length_m = 2.0 * ego.footprint.half_length_m;
                let beside = (traffic.by_s().filter(is_known))
                    .filter(|&other| bodies[other].apart_m(body) < length_m);
                let edges = closed_by_edges(road, lane, body.s_m, ego.footprint.half_width_m);
                beside.fold(edges, |closed, other| closed | closed_by(other)) == Strips::MAX
            }
    };
    let last_m = strip.end_m.min(s_m + LOOK_AHEAD_M);
    for actor in traffic.beyond(s_m).filter(is_known) {
        if bodies[actor].s_m - bodies[actor].half_span_s_m >= last_m {
            break;
        }
        if closes_lane(actor) {
            return Some(Blocker::Actor(actor));
        }
    }
    (strip.end_m < road.end_m).then_some(Blocker::LaneEnd { s_m: strip.end_m })
}

/// Where the ego would reach over the road's edge or a solid line.
fn closed_by_edges(road: &Road, lane: usize, s_m: f64, half_width_m: f64) -> Strips {
    let strip = road.lane(lane);
    let (right_m, left_m) = strip.edges_m(s_m);
    let close = |side: f64, from_m: f64, to_m: f64| match neighbour(road, lane, s_m, side) {
        Some(_) => 0,
        None => strips(strip, s_m, from_m, to_m),
    };
    close(-1.0, right_m, right_m + half_width_m) | close(1.0, left_m - half_width_m, left_m)
}

/// The lane that may be entered on the left (`side` 1) or on the right (-1).
pub(crate) fn neighbour(road: &Road, lane: usize, s_m: f64, side: f64) -> Option<usize> {
    let centre_m = road.lane(lane).centre_m(s_m);
    (0..road.lane_count()).find(|&other| {
        side * (road.lane(other).centre_m(s_m) - centre_m) > 0.0 && road.may_cross(lane, other, s_m)
    })
}

/// The strips of `lane` that lie between two offsets.
#[inline]
fn strips(lane: &Lane, s_m: f64, from_m: f64, to_m: f64) -> Strips {
    let (right_m, left_m) = lane.edges_m(s_m);
    let below = |d_m: f64| {
        let count = ((d_m - right_m) / (left_m - right_m) * f64::from(Strips::BITS) + 0.5) as u32;
        Strips::MAX.checked_shl(count).map_or(Strips::MAX, |above| !above)
    };
    below(to_m) & !below(from_m)
}
