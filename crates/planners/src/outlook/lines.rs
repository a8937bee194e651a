//! The lines along the road that are worth heading for: lanes' centres, and the free space
//! beside what is in the way.

use lanebench_core::Observation;

use super::Outlook;
use super::forecast::{Forecast, Role};

/// Lanes further away than this are reached by way of nearer ones, unless they are the best.
const MOST_LANES_AWAY: usize = 4;
/// The free space is searched beside this many of the nearest others.
const MOST_BLOCKERS: usize = 6;
/// Lines nearer to each other than this are the same.
const SAME_M: f32 = 0.2;
/// The room that a line keeps to the road's edge, and at least to anything else.
const EDGE_ROOM_M: f32 = 0.15;
/// The oncoming lane is worth a look when the ego's loses this much.
const HELD_UP_S: f32 = 1.0;

/// A line that keeps its offset from the centre of a lane of either direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub lane: usize,
    pub offset_m: f32,
}

impl Line {
    pub fn centre(lane: usize) -> Self {
        Self { lane, offset_m: 0.0 }
    }
}

impl Outlook {
    /// Its offset from the reference line, at the ego.
    #[inline]
    pub fn d_m(&self, line: Line) -> f32 {
        self.lanes.all[line.lane].centre_m + line.offset_m
    }

    /// Fills `lines`. With `is_at_risk` it adds the sides of the nearest lanes, for swerves.
    pub fn find_lines(
        &self,
        observation: &Observation<'_>,
        is_at_risk: bool,
        lines: &mut Vec<Line>,
    ) {
        let (road, ego) = (observation.road, &observation.ego);
        let far_m = ego.s_m + 20.0 + 5.0 * ego.speed_mps;
        let wants_to_pass = is_at_risk || self.lanes.all[self.lanes.best].loss_s > HELD_UP_S;
        let is_open = |number: &usize| {
            let lane = road.lane(*number);
            let is_wanted = if road.is_oncoming(*number) {
                *number == road.lanes.len() && wants_to_pass
            } else {
                number.abs_diff(ego.lane) <= MOST_LANES_AWAY || *number == self.lanes.best
            };
            *number == self.lanes.own || is_wanted && lane.start_m < far_m && lane.end_m > ego.s_m
        };
        lines.clear();
        lines.extend((0..road.lane_count()).filter(is_open).map(Line::centre));
        let centres = lines.len();
        let add = |lines: &mut Vec<Line>, d_m: f32| {
            let apart_m = |line: &Line| (self.d_m(*line) - d_m).abs();
            // One astride a lane line belongs to the ego's lane, so that it needs no reason to change.
            let far_m =
                |line: &Line| apart_m(line) - SAME_M * f32::from(line.lane == self.lanes.own);
            let nearest = lines[..centres].iter().min_by(|a, b| far_m(a).total_cmp(&far_m(b)));
            if let Some(&centre) =
                nearest.filter(|_| lines.iter().all(|line| apart_m(line) > SAME_M))
            {
                lines.push(Line { offset_m: d_m - self.d_m(centre), ..centre });
            }
        };
        let lane = observation.task.target_lane.unwrap_or(ego.lane);
        if let Some(offset_m) = self.goal_offset_m(lane) {
            add(lines, self.d_m(Line { lane, offset_m }));
        }
        for other in self.others().iter().filter(|other| self.is_met(other)).take(MOST_BLOCKERS) {
            for side in [-1.0, 1.0] {
                let beside = self.beside(other, side);
                // A line is of use only in place of a centre that is too near.
                let replaces = |d_m: &f32| {
                    lines[..centres].iter().any(|centre| {
                        let shift_m = side * (d_m - self.d_m(*centre));
                        0.0 < shift_m && shift_m < 1.6 * self.lanes.all[centre.lane].half_width_m
                    })
                };
                if let Some(d_m) = beside.filter(replaces) {
                    add(lines, d_m);
                }
            }
        }
        if is_at_risk {
            for index in 0..centres {
                let lane = self.lanes.all[lines[index].lane];
                let room_m = lane.half_width_m - self.body.half_width_m - 0.05;
                if (lane.centre_m - ego.d_m as f32).abs() < 3.0 * lane.half_width_m {
                    add(lines, lane.centre_m - room_m);
                    add(lines, lane.centre_m + room_m);
                }
            }
        }
    }

    /// How far the goal lies to the left of a lane's centre, if it has sides.
    pub(super) fn goal_offset_m(&self, lane: usize) -> Option<f32> {
        let goal = self.goal.filter(|goal| goal.d_m.is_bounded())?;
        let centre_m = self.road.at(lane, goal.s_m.min.max(0.0)).centre_m;
        Some(centre_m.clamp(goal.d_m.min, goal.d_m.max) - centre_m)
    }

    /// Whether `line` is in the ego's lane, in a better one, or clear of what holds the ego up.
    pub fn has_reason_for(&self, line: Line) -> bool {
        let (own, margin_s) = (self.lanes.own, self.weights.better_lane_s as f32);
        line.lane == own
            || self.is_better(line.lane, own)
            || line.offset_m != 0.0
                && self.loss_ahead_s(self.d_m(line)).0 + margin_s < self.lanes.all[own].loss_s
    }

    /// Whether the ego may be level with it within the horizon, or soon after.
    fn is_met(&self, other: &Forecast) -> bool {
        let (now, last) = (&other.moments[0], &other.moments[self.steps.len()]);
        other.role != Role::LaneEnd
            && now.s_m + other.half_length_m > -self.body.half_length_m
            && last.s_m - other.half_length_m
                < self.free_mps.max(self.speed_mps) * self.horizon_s() + 10.0
    }

    /// The line that passes `other` on one side with the room that is due, or else through the
    /// middle of what is free there.
    fn beside(&self, other: &Forecast, side: f32) -> Option<f32> {
        let edges_m = |other: &Forecast| {
            let moment = &other.moments[self.steps.len() / 2];
            let (right_m, left_m) = (moment.way_right_m, moment.way_left_m);
            if side > 0.0 { (right_m, left_m) } else { (-left_m, -right_m) }
        };
        let (half_width_m, near_m) = (self.body.half_width_m, edges_m(other).1);
        let road = self.road.at(self.lanes.own, other.moments[0].s_m);
        let straightening_m = self.road.at(self.lanes.own, 0.0).centre_m - road.centre_m;
        let edge_m = side * (straightening_m + if side > 0.0 { road.left_m } else { road.right_m });
        let (still_m, per_speed_s, most_m) = self.weights.clearance(other.role);
        let due_m = (still_m + per_speed_s * self.free_mps.max(self.speed_mps)).min(most_m);
        let mut d_m = (near_m + half_width_m + due_m).min(edge_m - half_width_m - EDGE_ROOM_M);
        for third in self.others() {
            let apart_m = |index: usize| third.moments[index].s_m - other.moments[index].s_m;
            let reach_m = third.half_length_m + other.half_length_m + 4.0 * self.body.half_length_m;
            let is_level = apart_m(self.steps.len() / 2).abs() < reach_m;
            if is_level && edges_m(third).0 > near_m + 2.0 * half_width_m {
                d_m = d_m.min(0.5 * (near_m + edges_m(third).0));
            }
        }
        (d_m > near_m + half_width_m + EDGE_ROOM_M).then_some(side * d_m)
    }
}
