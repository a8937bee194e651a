//! The lanes at the ego: their lines, and the time that the traffic in each would cost.

use lanebench_core::Observation;

use super::forecast::Forecast;
use super::{Body, Outlook};

/// A lane is judged by the time that it loses within this.
pub(crate) const JUDGED_S: f32 = 16.0;
/// The time gap at which a leader is taken to be followed.
pub(crate) const FOLLOWING_S: f32 = 1.2;
/// Something nearer than this to the ego's side is in its way.
pub(crate) const IN_THE_WAY_M: f32 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LaneView {
    pub centre_m: f32,
    pub half_width_m: f32,
    /// The time lost behind those who are ahead in it.
    pub loss_s: f32,
    /// What the nearest of those is doing.
    pub flow: Flow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flow {
    Free,
    Slow,
    /// It has just changed its speed by much, or has only just stopped.
    Unsettled,
    Blocked,
}

/// A solid line, which forbids crossing `d_m` towards `side`: 1 for the left, -1 for the right.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SolidLine {
    pub d_m: f32,
    pub side: f32,
    pub from_m: f32,
    pub to_m: f32,
}

/// The oncoming side of the road, and what has to be passed before the ego can leave it again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oncoming {
    pub divider_m: f32,
    pub side: f32,
    /// Where the ego's centre is clear of the last of those, at the horizon, and their speed.
    pub clear_m: f32,
    pub passed_mps: f32,
    /// Whether there is anything to pass.
    pub is_needed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Lanes {
    /// By number, the oncoming ones included.
    pub all: Vec<LaneView>,
    /// The one of either direction that holds the ego's centre.
    pub own: usize,
    /// When the ego's centre came into it, unless it began there.
    pub entered_s: Option<f64>,
    /// How many times it has changed lanes lately, as of then.
    recent_changes: f32,
    /// The offsets of the lines between them.
    pub lines_m: Vec<f32>,
    pub solid_lines: Vec<SolidLine>,
    pub oncoming: Option<Oncoming>,
    /// The one of the ego's direction that loses least, counting the changes to get there.
    pub best: usize,
    /// The road that it takes to cross the blocked lanes beside a blocked own one.
    pub crossing_m: f32,
    /// What each metre to the left adds to that.
    pub crossing_per_m: f32,
}

impl Lanes {
    /// The number of lane changes so far, each counting less as it recedes.
    pub fn changes_at(&self, time_s: f64) -> f32 {
        const FORGOTTEN_S: f32 = 90.0;
        let age_s = self.entered_s.map_or(0.0, |entered_s| (time_s - entered_s) as f32);
        self.recent_changes * (1.0 - age_s / FORGOTTEN_S).max(0.0)
    }

    pub(super) fn update(&mut self, observation: &Observation<'_>, outlook: &Outlook) {
        const CHANGE_S: f32 = 0.5;
        const ALONG_PER_ACROSS: f32 = 2.0;
        let (road, s_m) = (observation.road, observation.ego.s_m);
        let before = std::mem::replace(&mut self.own, road.any_lane_at(s_m, observation.ego.d_m));
        if before != self.own && !self.all.is_empty() {
            self.recent_changes = self.changes_at(observation.time_s) + 1.0;
            self.entered_s = Some(observation.time_s);
        }
        self.all.clear();
        self.lines_m.clear();
        self.solid_lines.clear();
        let own = outlook.road.at(self.own, 0.0);
        for (number, lane) in road.all_lanes().enumerate() {
            let (right_m, left_m) = lane.edges_m(s_m);
            let centre_m = (0.5 * (right_m + left_m)) as f32;
            let (loss_s, flow) = outlook.loss_ahead_s(centre_m);
            let half_width_m = (0.5 * (left_m - right_m)) as f32;
            self.all.push(LaneView { centre_m, half_width_m, loss_s, flow });
            if lane.exists_at(s_m) && (left_m as f32) < own.left_m - 1.0 {
                self.lines_m.push(left_m as f32);
            }
            if number.abs_diff(self.own) > 4 && !road.is_oncoming(number) {
                continue;
            }
            for (stretches, d_m, side) in
                [(&lane.solid_right, right_m, -1.0), (&lane.solid_left, left_m, 1.0)]
            {
                let ahead = stretches
                    .iter()
                    .filter(|stretch| stretch.max > s_m && stretch.min < s_m + 400.0);
                self.solid_lines.extend(ahead.map(|stretch| SolidLine {
                    d_m: d_m as f32,
                    side,
                    from_m: (stretch.min - s_m) as f32,
                    to_m: (stretch.max - s_m) as f32,
                }));
            }
        }
        let home = observation.ego.lane;
        let cost_s = |lane: usize| self.all[lane].loss_s + CHANGE_S * lane.abs_diff(home) as f32;
        let reachable = (0..road.lanes.len()).filter(|lane| road.lanes[*lane].exists_at(s_m));
        self.best = reachable.min_by(|a, b| cost_s(*a).total_cmp(&cost_s(*b))).unwrap_or(home);
        let LaneView { centre_m, half_width_m, .. } = self.all[self.own];
        let open = self.all.iter().filter(|lane| lane.flow != Flow::Blocked);
        let shifts_m = open.map(|lane| lane.centre_m - centre_m);
        let shift_m = shifts_m.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        self.crossing_m = ALONG_PER_ACROSS * (shift_m.abs() - 2.0 * half_width_m).max(0.0);
        self.crossing_per_m = -ALONG_PER_ACROSS.copysign(shift_m);
        self.oncoming = self.all.get(road.lanes.len()).map(|nearest| {
            let side = (nearest.centre_m - self.all[0].centre_m).signum();
            let inner = if side > 0.0 { road.lanes.len() - 1 } else { 0 };
            let column = outlook.end_of_column(self.all[inner].centre_m);
            let (clear_m, passed_mps) = column.unwrap_or_default();
            Oncoming {
                divider_m: nearest.centre_m - side * nearest.half_width_m,
                side,
                clear_m,
                passed_mps,
                is_needed: column.is_some(),
            }
        });
    }
}

impl Outlook {
    /// Those who will stay in line with `d_m`, and are not yet wholly behind the ego.
    fn in_line(&self, d_m: f32) -> impl Iterator<Item = &Forecast> {
        let Body { half_length_m, half_width_m, .. } = self.body;
        self.others().iter().filter(move |other| {
            other.moments[0].s_m + other.half_length_m > -half_length_m
                && other.moments[self.steps.len()].is_in_line(d_m, half_width_m + IN_THE_WAY_M)
        })
    }

    /// The time lost behind those ahead at `d_m`, and what the nearest of them is doing.
    pub fn loss_ahead_s(&self, d_m: f32) -> (f32, Flow) {
        let (mut held_m, mut flow) = (0.0_f32, Flow::Free);
        for other in self.in_line(d_m).filter(|other| other.moments[0].s_m > 0.0) {
            let (now, last) = (&other.moments[0], &other.moments[self.steps.len()]);
            let speed_mps = other.lasting_mps.max(0.0);
            let reached_m = if other.is_unsettled || last.speed_mps < 0.0 {
                last.s_m + speed_mps * (JUDGED_S - self.horizon_s())
            } else {
                now.s_m + speed_mps * JUDGED_S
            };
            let end_m = reached_m - other.half_length_m - FOLLOWING_S * speed_mps;
            let its_m = self.free_mps * JUDGED_S - end_m.max(0.0);
            if its_m > 0.0 && flow == Flow::Free {
                flow = match other {
                    Forecast { is_parked: true, .. } => Flow::Blocked,
                    Forecast { is_unsettled: true, .. } => Flow::Unsettled,
                    _ => Flow::Slow,
                };
            }
            held_m = held_m.max(its_m);
        }
        (held_m * self.pace_s_per_m, flow)
    }

    /// Where a column of slower ones at `d_m` leaves room to pull in, and the speed of its head.
    fn end_of_column(&self, d_m: f32) -> Option<(f32, f32)> {
        let length_m = 2.0 * self.body.half_length_m;
        let mut end: Option<(f32, f32)> = None;
        for other in self.in_line(d_m) {
            let last = &other.moments[self.steps.len()];
            let room_m = 2.0 * length_m + FOLLOWING_S * self.free_mps;
            let has_room =
                end.is_some_and(|(clear_m, _)| last.s_m - other.half_length_m > clear_m + room_m);
            if has_room {
                break;
            }
            let speed_mps = last.speed_mps.max(0.0);
            end = Some((last.s_m + other.half_length_m + length_m + 0.8 * speed_mps, speed_mps));
        }
        end
    }
}
