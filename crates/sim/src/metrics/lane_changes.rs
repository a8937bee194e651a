//! Lane changes, and whether each had a reason that the planner could see when it began.

use lanebench_core::Lane;

use super::{Meter, Metrics, Sample};
use crate::free_space::neighbour;
use crate::traffic::Body;
use crate::world::World;

/// A change begins when the ego is this far from its lane's centre and moves further out.
const DEPARTED_M: f64 = 0.3;
const DEPARTING_MPS: f64 = 0.1;
/// A slower vehicle or the lane's end matters this far ahead, and a faster vehicle this far behind.
const AHEAD_S: f64 = 15.0;
const BEHIND_S: f64 = 3.0;
/// Anything this near is alongside.
const ALONGSIDE_S: f64 = 0.5;
/// Those times are turned into distances at no less than this speed.
const SPEED_FLOOR_MPS: f64 = 14.0;
/// Speeds that differ by less than this are the same.
const SAME_SPEED_MPS: f64 = 0.5;
/// Others' braking and lateral motion are predicted this far ahead.
const PREDICTION_S: f64 = 2.0;
/// Pedestrians and cyclists this near to a lane are in it.
const PERSON_NEAR_M: f64 = 1.5;
/// So is anything that stands this near, such as a car on the shoulder.
const STANDING_NEAR_M: f64 = 0.5;
/// A lane that is no faster is still better if it is free for this much longer: room to pass.
const PASSING_ROOM_S: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reason {
    None,
    /// The task asks for it, the lane ends or narrows, it is the way back, or it lets someone in.
    Route,
    /// This actor is slower, too near or pressing from behind.
    Actor {
        actor: usize,
        is_ahead: bool,
    },
}

pub(super) struct LaneChanges {
    settled_lane: usize,
    /// The side, 1 for left, of a change that is under way, and the reason at its start.
    departure: Option<(f64, Reason)>,
    /// The lane that the ego was in before traffic made it leave.
    home_lane: Option<usize>,
    /// The lane that it last left, and why.
    last_left: Option<(usize, Reason)>,
    fruitless_returns: u32,
    /// Whether its centre is over a line, in a change that has no reason.
    is_straying: bool,
}

impl Meter for LaneChanges {
    fn new(world: &World) -> Self {
        let settled_lane = world.scenario.road.any_lane_at(world.ego.s_m, world.ego.d_m);
        Self {
            settled_lane,
            departure: None,
            home_lane: None,
            last_left: None,
            fruitless_returns: 0,
            is_straying: false,
        }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (road, ego) = (&sample.world.scenario.road, &sample.world.ego);
        let offset_m = ego.d_m - road.lane(self.settled_lane).centre_m(ego.s_m);
        if offset_m.abs() < DEPARTED_M {
            self.departure = None;
            return;
        }
        let (lane, side) = (road.any_lane_at(ego.s_m, ego.d_m), offset_m.signum());
        if lane == self.settled_lane {
            // Half a change and back is no cheaper than a whole one.
            metrics.needless_lane_changes += u32::from(std::mem::take(&mut self.is_straying));
        }
        if lane == self.settled_lane && side * ego.d_dot_mps < DEPARTING_MPS {
            self.departure = None;
            return;
        }
        let begun = self.departure.filter(|departure| departure.0 == side);
        let (_, reason) = begun.unwrap_or_else(|| (side, self.reason(sample, side)));
        self.departure = Some((side, reason));
        self.is_straying = lane != self.settled_lane && reason == Reason::None;
        // Only the middle half of a lane counts, so that riding the line is not many changes.
        let entered = road.lane(lane);
        if lane != self.settled_lane
            && (ego.d_m - entered.centre_m(ego.s_m)).abs() < 0.25 * entered.width_m(ego.s_m)
        {
            self.settle(sample.world, lane, reason, metrics);
        }
    }
}

impl LaneChanges {
    fn settle(&mut self, world: &World, lane: usize, reason: Reason, metrics: &mut Metrics) {
        let left = std::mem::replace(&mut self.settled_lane, lane);
        let is_own_way = lane.max(left) < world.scenario.road.lanes.len();
        metrics.lane_changes += if is_own_way { lane.abs_diff(left) as u32 } else { 1 };

        // Back again, with the actor that it left for neither passed nor gone. Once is an honest try.
        let is_fruitless = match self.last_left {
            Some((from, Reason::Actor { actor, is_ahead })) if from == lane => {
                let other = &world.traffic.others()[actor];
                other.present
                    && (other.s_m > world.ego.s_m) == is_ahead
                    && is_in(world.scenario.road.lane(lane), other, 0.0)
            }
            _ => false,
        };
        self.fruitless_returns += u32::from(is_fruitless);
        let is_weaving = is_fruitless && self.fruitless_returns > 1;
        metrics.needless_lane_changes += u32::from(reason == Reason::None || is_weaving);

        if self.home_lane == Some(lane) {
            self.home_lane = None;
        } else if matches!(reason, Reason::Actor { .. }) {
            self.home_lane.get_or_insert(left);
        }
        (self.last_left, self.departure, self.is_straying) = (Some((left, reason)), None, false);
    }

    #[cold]
    fn reason(&self, sample: &Sample, side: f64) -> Reason {
        let world = sample.world;
        let (road, ego) = (&world.scenario.road, world.traffic.ego());
        let own = road.lane(self.settled_lane);
        let is_that_way =
            |lane: &Lane| side * (lane.centre_m(ego.s_m) - own.centre_m(ego.s_m)) > 0.0;
        let leads_to = |lane: Option<usize>| lane.is_some_and(|lane| is_that_way(road.lane(lane)));
        let view = View::new(sample);
        let ahead_m = ego.s_m + AHEAD_S * view.scale_mps;
        let narrows = (1..=8).any(|step| {
            let s_m = ego.s_m + (ahead_m - ego.s_m) * f64::from(step) / 8.0;
            own.width_m(s_m) < (own.width_m(ego.s_m) - 0.2).min(2.0 * ego.half_span_d_m + 1.0)
        });
        let is_oncoming = road.is_oncoming(self.settled_lane);
        if leads_to(world.scenario.target_lane_at(world.time_s))
            || leads_to(is_oncoming.then_some(world.ego.lane))
            || own.end_m < ahead_m.min(road.end_m)
            || narrows
        {
            return Reason::Route;
        }

        let slower = view.slower_leader(own, None).filter(|&(actor, speed_mps, gap_m)| {
            let room_m = (4.0 * ego.half_span_s_m).max(PASSING_ROOM_S * speed_mps);
            let is_better = |(_, its_mps, its_gap_m): (usize, f64, f64)| {
                its_mps > speed_mps + SAME_SPEED_MPS || its_gap_m > gap_m + room_m
            };
            let mut that_way = road.all_lanes().filter(|lane| is_that_way(lane));
            that_way.any(|lane| view.slower_leader(lane, Some(actor)).is_none_or(is_better))
        });
        match slower.map(|leader| leader.0).or_else(|| view.threat(own)) {
            Some(actor) => {
                Reason::Actor { actor, is_ahead: world.traffic.others()[actor].s_m > ego.s_m }
            }
            None if leads_to(self.home_lane) || view.is_courteous(self.settled_lane, side) => {
                Reason::Route
            }
            None => Reason::None,
        }
    }
}

/// The traffic as far as the planner knows of it.
struct View<'s, 'a> {
    sample: &'s Sample<'s, 'a>,
    cruise_mps: f64,
    scale_mps: f64,
}

impl<'s, 'a> View<'s, 'a> {
    fn new(sample: &'s Sample<'s, 'a>) -> Self {
        let cruise_mps = sample.world.cruise_speed_mps().max(sample.world.ego.speed_mps);
        Self { sample, cruise_mps, scale_mps: cruise_mps.max(SPEED_FLOOR_MPS) }
    }

    fn in_lane(&self, lane: &'s Lane) -> impl Iterator<Item = (usize, &'s Body<'a>)> {
        let world = self.sample.world;
        self.sample.encounters.known(world).filter(move |(actor, other)| {
            let is_person = world.scenario.actors[*actor].kind.is_vulnerable();
            let near_m = match is_person {
                true => PERSON_NEAR_M,
                false if other.speed_mps.abs() < SAME_SPEED_MPS => STANDING_NEAR_M,
                false => 0.0,
            };
            is_in(lane, other, near_m)
        })
    }

    /// The nearest actor ahead that would hold the ego up, with its predicted speed and its gap.
    /// For a lane other than its own, `except` is the actor that it wants to get past.
    fn slower_leader(&self, lane: &'s Lane, except: Option<usize>) -> Option<(usize, f64, f64)> {
        let (road, ego) = (&self.sample.world.scenario.road, self.sample.world.traffic.ego());
        let leaders = self.in_lane(lane).filter(|(actor, _)| Some(*actor) != except).filter_map(
            |(actor, other)| {
                let is_in_own_lane = other.s_dot_mps < 0.0
                    && road.is_oncoming(road.any_lane_at(other.s_m, other.d_m));
                let speed_mps = other.s_dot_mps + other.accel_mps2.min(0.0) * PREDICTION_S;
                let is_slower = speed_mps < self.cruise_mps - SAME_SPEED_MPS && !is_in_own_lane;
                // In another lane, what the ego is about to pass will be behind it once it is there.
                let passed_m =
                    except.map_or(0.0, |_| (ego.s_dot_mps - speed_mps).max(0.0) * PREDICTION_S);
                let is_ahead =
                    (passed_m..AHEAD_S * self.scale_mps).contains(&(other.s_m - ego.s_m));
                (is_slower && is_ahead).then_some((actor, speed_mps.max(0.0), ego.gap_to_m(other)))
            },
        );
        leaders.min_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// Whether a change to `side` finishes an overtaking, or makes room for someone whose lane ends.
    fn is_courteous(&self, lane: usize, side: f64) -> bool {
        let (road, ego) = (&self.sample.world.scenario.road, self.sample.world.traffic.ego());
        let next = |side: f64| neighbour(road, lane, ego.s_m, side).map(|next| road.lane(next));
        let near_m = BEHIND_S * self.scale_mps;
        let has_been_passed = |other: &Body| {
            (0.0..near_m).contains(&(ego.s_m - other.s_m))
                && (SAME_SPEED_MPS..ego.s_dot_mps - SAME_SPEED_MPS).contains(&other.s_dot_mps)
        };
        let ending = next(-side)
            .filter(|next| next.end_m < road.end_m.min(ego.s_m + AHEAD_S * self.scale_mps));
        side != self.sample.encounters.passing_side
            && next(side)
                .is_some_and(|next| self.in_lane(next).any(|(_, other)| has_been_passed(other)))
            || ending.is_some_and(|next| {
                self.in_lane(next).any(|(_, other)| (other.s_m - ego.s_m).abs() < near_m)
            })
    }

    /// An actor that is alongside in the lane, or closing from behind.
    fn threat(&self, lane: &'s Lane) -> Option<usize> {
        let ego = self.sample.world.traffic.ego();
        let is_threat = |other: &Body| {
            let apart_m = ego.apart_m(other);
            let is_pressing =
                other.s_m < ego.s_m && other.s_dot_mps > ego.s_dot_mps + SAME_SPEED_MPS;
            apart_m
                < if is_pressing { BEHIND_S * self.scale_mps } else { ALONGSIDE_S * ego.speed_mps }
        };
        self.in_lane(lane).find(|(_, other)| is_threat(other)).map(|(actor, _)| actor)
    }
}

/// Whether it is within `near_m` of the lane, or moving so that it soon will be.
fn is_in(lane: &Lane, other: &Body, near_m: f64) -> bool {
    let ((right_m, left_m), drift_m) = (lane.edges_m(other.s_m), other.d_dot_mps * PREDICTION_S);
    other.covers(right_m - near_m - drift_m.max(0.0), left_m + near_m - drift_m.min(0.0))
}
