//! Simulates sixteen policies side by side, each braking for whatever is in its way.

use super::params::Settings;
use super::policy::{Manner, Policy};
use super::speed::SpeedLaw;
use super::steering::{Aim, Lateral, SLOWEST_MPS};
use crate::cost::{Ego, Motions, Waypoint};
use crate::outlook::{Forecast, IN_THE_WAY_M, Outlook, Station, Step};
use crate::vector::*;

/// The feedback on the path is worked out at least this often.
const LONGEST_STEERING_S: f32 = 0.42;
/// The share of its lateral acceleration that a policy counts on to get out of something's line.
const CLEARING_SHARE: f32 = 0.35;
/// What is met this long after a later change of line is left to that change.
const CHANGE_S: f32 = 2.5;
/// The share of the grip that the tracker lets the tyres use.
const USABLE_GRIP: f32 = 0.98;
/// As a turn begins the front tyres bear it alone, so it takes more from the brakes than its share.
const FRONT_CLAIM: f32 = 1.7;

/// Where every rollout of a cycle begins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    /// On the last plan, as far as the ego has kept to it.
    pub point: Waypoint,
    /// What the brakes or the drive give now.
    pub given_mps2: f32,
}

/// A line for each candidate.
#[derive(Clone, Copy)]
struct Lines<S: Simd> {
    lane: Vector<S>,
    offset_m: Vector<S>,
    accel_mps2: Vector<S>,
    /// The centre of the lane at the ego now.
    start_m: Vector<S>,
}

impl<S: Simd> Lines<S> {
    #[inline(always)]
    fn new(simd: S, outlook: &Outlook, policies: &[Policy], is_second: bool) -> Self {
        let steering = |policy: &Policy| if is_second { policy.second } else { policy.first };
        Self {
            lane: Row::of(policies, |policy| steering(policy).line.lane as f32).load(simd),
            offset_m: Row::of(policies, |policy| steering(policy).line.offset_m).load(simd),
            accel_mps2: Row::of(policies, |policy| steering(policy).accel_mps2).load(simd),
            start_m: Row::of(policies, |policy| {
                outlook.lanes.all[steering(policy).line.lane].centre_m
            })
            .load(simd),
        }
    }

    #[inline(always)]
    fn or(self, other: Self, mask: Mask<S>) -> Self {
        Self {
            lane: mask.select(other.lane, self.lane),
            offset_m: mask.select(other.offset_m, self.offset_m),
            accel_mps2: mask.select(other.accel_mps2, self.accel_mps2),
            start_m: mask.select(other.start_m, self.start_m),
        }
    }

    #[inline(always)]
    fn d_m(&self) -> Vector<S> {
        self.start_m + self.offset_m
    }
}

struct Rollouts<'a, S: Simd> {
    outlook: &'a Outlook,
    law: SpeedLaw<S>,
    lines: Lines<S>,
    second: Lines<S>,
    switch_s: Vector<S>,
    /// The share of the lateral acceleration that counts towards clearing something.
    clearing: Vector<S>,
    road: Station<Vector<S>>,
    lateral: Lateral<S>,
    s_m: Vector<S>,
    speed_mps: Vector<S>,
    accel_mps2: Vector<S>,
}

/// `leaders` is memory to reuse.
pub(super) fn simulate(
    (outlook, settings, start): (&Outlook, &Settings, &Start),
    policies: &[Policy],
    leaders: &mut Vec<usize>,
    motions: &mut Motions,
) {
    let lines_m = policies
        .iter()
        .flat_map(|policy| [policy.first.line, policy.second.line])
        .map(|line| outlook.d_m(line));
    let (right_m, left_m) = lines_m
        .fold((start.point.d_m, start.point.d_m), |(right_m, left_m), d_m| {
            (right_m.min(d_m), left_m.max(d_m))
        });
    let reach_m = 0.5 * (left_m - right_m) + outlook.body.half_width_m + IN_THE_WAY_M;
    let may_lead = |other: &Forecast| {
        other.moments[outlook.steps.len()].s_m.max(other.moments[0].s_m) > 0.0
            && other.moments[0].is_in_line(0.5 * (right_m + left_m), reach_m)
    };
    leaders.clear();
    leaders.extend((0..outlook.others().len()).filter(|index| may_lead(&outlook.others()[*index])));
    dispatch!(outlook.level, simd => run(simd, (outlook, settings, start), policies, leaders, motions));
}

#[inline(always)]
fn run<S: Simd>(
    simd: S,
    (outlook, settings, start): (&Outlook, &Settings, &Start),
    policies: &[Policy],
    leaders: &[usize],
    motions: &mut Motions,
) {
    let mut rollouts = Rollouts::new(simd, (outlook, settings, start), policies);
    rollouts.record(&mut motions.moments[0]);
    for (index, step) in outlook.steps.iter().enumerate() {
        rollouts.switch(step);
        let mut wanted_mps2 = rollouts.law.free_mps2(
            outlook,
            step,
            (rollouts.s_m, rollouts.speed_mps),
            rollouts.road.top_mps,
        );
        let before = &motions.moments[index];
        for &leader in leaders {
            wanted_mps2 =
                rollouts.follow(&outlook.others()[leader], (index, step), before, wanted_mps2);
        }
        // Through the first step the actuators still give what they gave before.
        rollouts.advance(settings, step, wanted_mps2, (index == 0).then_some(start.given_mps2));
        rollouts.record(&mut motions.moments[index + 1]);
    }
}

impl<'a, S: Simd> Rollouts<'a, S> {
    #[inline(always)]
    fn new(
        simd: S,
        (outlook, settings, start): (&'a Outlook, &Settings, &Start),
        policies: &[Policy],
    ) -> Self {
        let (lines, point) = (Lines::new(simd, outlook, policies, false), start.point);
        let heading =
            point.course - outlook.body.lever_m(outlook.speed_mps) * point.curvature_per_m;
        let clearing = |policy: &Policy| {
            if policy.manner == Manner::Committed { 100.0 } else { CLEARING_SHARE }
        };
        Self {
            outlook,
            law: SpeedLaw::new(simd, outlook, settings, policies),
            lines,
            second: Lines::new(simd, outlook, policies, true),
            switch_s: Row::of(policies, |policy| policy.switch_s).load(simd),
            clearing: Row::of(policies, clearing).load(simd),
            road: outlook.road.gather(lines.lane, splat(simd, 0.0)),
            lateral: Lateral {
                d_m: splat(simd, point.d_m),
                heading: splat(simd, heading),
                curvature_per_m: splat(simd, point.curvature_per_m),
                course: splat(simd, point.course),
            },
            s_m: splat(simd, 0.0),
            speed_mps: splat(simd, outlook.speed_mps),
            accel_mps2: splat(simd, point.accel_mps2),
        }
    }

    /// Takes the second line where its time has come.
    #[inline(always)]
    fn switch(&mut self, step: &Step) {
        let switches = self.switch_s.simd_le(step.start_s + 0.5 * step.duration_s);
        if switches.any_true() {
            self.lines = self.lines.or(self.second, switches);
            self.switch_s =
                switches.select(splat(self.s_m.simd, super::policy::NEVER_S), self.switch_s);
            self.road = self.outlook.road.gather(self.lines.lane, self.s_m);
        }
    }

    /// Lowers `wanted_mps2` where the ego would be in line with `other` on meeting it.
    #[inline(always)]
    fn follow(
        &self,
        other: &Forecast,
        (index, step): (usize, &Step),
        ego: &Ego,
        wanted_mps2: Vector<S>,
    ) -> Vector<S> {
        let (simd, body, moment) = (self.s_m.simd, &self.outlook.body, &other.moments[index]);
        let gap_m = (moment.s_m - other.half_length_m - body.half_length_m) - self.s_m;
        let (d_m, line_m) = (ego.lane_d_m.load(simd), self.lines.d_m());
        let middle_m = 0.5 * (moment.way_right_m + moment.way_left_m);
        let reach_m =
            0.5 * (moment.way_left_m - moment.way_right_m) + body.half_width_m + IN_THE_WAY_M;
        let is_moving_on = moment.speed_mps > 0.5;
        // Waiting to change lanes behind it is following it too.
        let mut in_the_way =
            (self.second.d_m() - middle_m).abs().simd_lt(if is_moving_on { reach_m } else { 0.0 });
        let may_be = (d_m.min(line_m) - middle_m).simd_lt(reach_m)
            & (middle_m - d_m.max(line_m)).simd_lt(reach_m);
        let is_ahead = gap_m.simd_gt(0.0);
        if !(is_ahead & (in_the_way | may_be)).any_true() {
            return wanted_mps2;
        }
        let (speed_mps, gap_m) = (ego.s_dot_mps.load(simd), gap_m.positive());
        let closing_mps =
            speed_mps.max(if is_moving_on { 0.0 } else { SLOWEST_MPS }) - moment.speed_mps;
        let braking_mps2 = if is_moving_on { (-moment.accel_mps2).max(0.0) } else { 0.0 };
        let final_mps = (closing_mps.squared() + gap_m * (2.0 * braking_mps2)).sqrt();
        let meets_in_s = (gap_m * 2.0 / (closing_mps + final_mps).max(1.0)).min(20.0);
        let to_go_m = line_m - d_m;
        let towards_mps = self.lateral.course * self.speed_mps * splat(simd, 1.0).copysign(to_go_m);
        let sideways_m =
            meets_in_s * (towards_mps + meets_in_s * self.clearing * self.lines.accel_mps2 * 0.5);
        let then_m = d_m + to_go_m.within(sideways_m.positive());
        let is_left_to_switch = (meets_in_s + step.start_s - CHANGE_S).simd_gt(self.switch_s);
        let is_met = (then_m - middle_m).abs().simd_lt(reach_m);
        in_the_way |= if is_moving_on { is_met } else { is_met & !is_left_to_switch };

        let mut slipperiness = splat(simd, 1.0);
        if self.outlook.road.friction_varies {
            // Counted over a stretch at least, as the table is coarse.
            let way_m = other.moments[self.outlook.steps.len()].s_m - self.s_m;
            let mean_mps2 = (other.grip_sum - self.road.grip_sum + self.road.grip_mps2 * 4.0)
                / (way_m.positive() + 4.0);
            slipperiness = (self.road.grip_mps2 / mean_mps2.max(0.1)).max(0.1);
        }
        let following_mps2 = self.law.following_mps2(
            self.outlook,
            (speed_mps, gap_m),
            moment,
            (self.road.grip_mps2, slipperiness),
        );
        (in_the_way & is_ahead).select(wanted_mps2.min(following_mps2), wanted_mps2)
    }

    /// Steering has the first claim on the grip, and the pedals get what is left.
    #[inline(always)]
    fn advance(
        &mut self,
        settings: &Settings,
        step: &Step,
        wanted_mps2: Vector<S>,
        given_mps2: Option<f32>,
    ) {
        let (simd, outlook) = (self.s_m.simd, self.outlook);
        let (body, is_uniform) = (&outlook.body, outlook.road.is_uniform());
        let (mut next, mut road_per_m, mut slope) =
            (self.road, [splat(simd, 0.0); 2], splat(simd, 0.0));
        if !is_uniform {
            let ahead_m = (self.speed_mps + self.accel_mps2 * (0.5 * step.duration_s)).positive()
                * step.duration_s;
            next = outlook.road.gather(self.lines.lane, self.s_m + ahead_m);
            road_per_m = [self.lateral.road_per_m(&self.road), self.lateral.road_per_m(&next)];
            slope = next.slope;
        }
        let grip_mps2 = self.road.grip_mps2.min(next.grip_mps2);
        let mut aim = Aim {
            d_m: self.road.centre_m + self.lines.offset_m,
            slope,
            accel_mps2: self.lines.accel_mps2.min(grip_mps2 * outlook.weights.grip_share as f32),
            grip_mps2: grip_mps2 * outlook.weights.grip_share as f32,
        };
        let is_long = step.duration_s > LONGEST_STEERING_S;
        let pieces = if is_long && !(is_uniform && self.lateral.has_settled(&aim)) { 2 } else { 1 };
        let piece_s = step.duration_s / pieces as f32;
        for piece in 0..pieces {
            let turn_per_m = (road_per_m[1] - road_per_m[0]) * (1.0 / pieces as f32);
            let from_per_m = road_per_m[0] + turn_per_m * piece as f32;
            let road_per_m = from_per_m + turn_per_m * 0.5;
            let steered = self.lateral.steer(
                body,
                &aim,
                (self.speed_mps, [from_per_m, from_per_m + turn_per_m]),
                piece_s,
            );
            if piece == 0 {
                let allowed_mps2 = wanted_mps2.min(wanted_mps2 * steered.may_accelerate);
                self.ease_into(settings, step, allowed_mps2, grip_mps2);
            }
            let accel_mps2 = match given_mps2 {
                Some(given_mps2) => (self.accel_mps2 + 2.0 * given_mps2) * (1.0 / 3.0),
                None => self.accel_mps2,
            };
            let next_mps = self.speed_mps + accel_mps2 * piece_s;
            let moving_s = next_mps
                .simd_lt(0.0)
                .select(self.speed_mps / (-accel_mps2).max(1e-3), splat(simd, piece_s));
            let distance_m = (self.speed_mps + next_mps.positive()) * moving_s * 0.5;
            let course = self.lateral.drive(
                body,
                (self.speed_mps, road_per_m),
                steered.own_per_m,
                distance_m,
            );
            self.s_m +=
                distance_m * (1.0 - course.squared() * 0.5) * (road_per_m * self.lateral.d_m + 1.0);
            self.speed_mps = next_mps.positive();
            aim.d_m += slope * distance_m;
        }
        self.road = next;
    }

    /// Moves the acceleration towards the wanted one, within what the tyres and the drive can give.
    #[inline(always)]
    fn ease_into(
        &mut self,
        settings: &Settings,
        step: &Step,
        wanted_mps2: Vector<S>,
        grip_mps2: Vector<S>,
    ) {
        let body = &self.outlook.body;
        let lateral_mps2 = self.lateral.curvature_per_m.abs() * self.speed_mps.squared();
        let lateral_mps2 = (lateral_mps2 * FRONT_CLAIM).min(lateral_mps2.max(grip_mps2 * 0.75));
        let spare_mps2 =
            (grip_mps2.squared() - lateral_mps2.squared()).positive().sqrt() * USABLE_GRIP;
        let drive_mps2 =
            (body.power_w_per_kg / self.speed_mps.max(1.0)).min(body.max_accel_mps2) * 0.9;
        let (least_mps2, most_mps2) =
            (-spare_mps2.min(body.max_brake_mps2), drive_mps2.min(spare_mps2 * 0.6));
        let wanted_mps2 = wanted_mps2.max(least_mps2).min(most_mps2);
        // Harder braking is smoothed less, both as it builds and as it is released.
        let urgency = (-wanted_mps2).max(self.accel_mps2 * -0.7).positive() / grip_mps2;
        let lag_s = (1.0 - urgency * 1.6).positive().squared() * settings.smoothing_s as f32;
        let accel_mps2 =
            self.accel_mps2.when(self.speed_mps.simd_gt(0.0) | self.accel_mps2.simd_gt(0.0));
        let accel_mps2 =
            accel_mps2 + (wanted_mps2 - accel_mps2) * (step.duration_s / (lag_s + step.duration_s));
        self.accel_mps2 = accel_mps2.max(least_mps2).min(most_mps2);
    }

    #[inline(always)]
    fn record(&self, ego: &mut Ego) {
        let Lateral { d_m, heading, curvature_per_m, course } = self.lateral;
        ego.s_m = self.s_m.row();
        ego.d_m = d_m.row();
        ego.lane_d_m = (d_m - self.road.centre_m + self.lines.start_m).row();
        ego.speed_mps = self.speed_mps.row();
        ego.course = course.row();
        ego.accel_mps2 = self.accel_mps2.row();
        ego.heading = heading.row();
        ego.curvature_per_m = curvature_per_m.row();
        ego.set_road(&self.road);
    }
}
