//! The acceleration that a policy asks for: on a free road, behind a leader, and towards a goal.

use super::params::Settings;
use super::policy::{Manner, Policy};
use crate::outlook::{GoalRegion, Moment, Outlook, SPEED_LAG_S, Step};
use crate::vector::*;

/// Braking for safety aims to leave this much.
const LAST_GAP_M: f32 = 1.3;
/// The share of the usual acceleration that the smooth manner uses.
const SMOOTH_SHARE: f32 = 0.7;
/// The hardest braking with which a goal is timed.
const GOAL_BRAKE_MPS2: f32 = 4.0;

/// The numbers behind the policies' manners.
pub(super) struct SpeedLaw<S: Simd> {
    accel_mps2: Vector<S>,
    /// The braking at which it starts to slow for a leader.
    brake_mps2: Vector<S>,
    /// The share of the usual headway and time to collision that it keeps.
    caution: Vector<S>,
    stand_off_m: Vector<S>,
    /// The hardest that it brakes for a leader or for the road.
    least_mps2: Vector<S>,
    on_time: Mask<S>,
    early: Mask<S>,
    hold_mps: Vector<S>,
    hold_mps2: Vector<S>,
    hold_s: Vector<S>,
}

impl<S: Simd> SpeedLaw<S> {
    #[inline(always)]
    pub fn new(simd: S, outlook: &Outlook, settings: &Settings, policies: &[Policy]) -> Self {
        let manner = Row::of(policies, |policy| policy.manner as u8 as f32).load(simd);
        let easy = manner.simd_eq(Manner::Easy as u8 as f32);
        let smooth = manner.simd_eq(Manner::Smooth as u8 as f32);
        let on_time = manner.simd_eq(Manner::OnTime as u8 as f32);
        let early = manner.simd_eq(Manner::Early as u8 as f32);
        let (one, brisk_share) = (splat(simd, 1.0), splat(simd, settings.brisk_share as f32));
        let briskness = (easy | smooth).select(one, one * 2.0);
        Self {
            accel_mps2: smooth.select(one * SMOOTH_SHARE, briskness) * settings.accel_mps2 as f32,
            least_mps2: smooth.select(one * -settings.smooth_brake_mps2 as f32, one * f32::MIN),
            brake_mps2: briskness * settings.brake_mps2 as f32,
            caution: (on_time | early).select(brisk_share * 0.5, easy.select(one, brisk_share)),
            stand_off_m: (one * outlook.stand_off_m()).when(!(on_time | early)),
            on_time,
            early,
            hold_mps: Row::of(policies, |policy| policy.hold.speed_mps).load(simd),
            hold_mps2: Row::of(policies, |policy| policy.hold.rate_mps2).load(simd),
            hold_s: Row::of(policies, |policy| policy.hold.for_s).load(simd),
        }
    }

    /// With nothing in the way, where the road allows `top_mps`.
    #[inline(always)]
    pub fn free_mps2(
        &self,
        outlook: &Outlook,
        step: &Step,
        (s_m, speed_mps): (Vector<S>, Vector<S>),
        top_mps: Vector<S>,
    ) -> Vector<S> {
        let gain_per_s = 1.0 / SPEED_LAG_S as f32;
        let cruising_mps2 =
            ((outlook.desired_mps - speed_mps) * gain_per_s).max(-2.0).min(self.accel_mps2);
        let mut wanted_mps2 = cruising_mps2;
        if let Some(goal) = outlook.goal.as_ref().filter(|goal| goal.time_s.max > step.start_s)
            && (self.on_time | self.early).any_true()
        {
            let is_open = s_m.simd_lt(goal.s_m.max);
            let on_time_mps2 = on_time_mps2(goal, step, s_m, speed_mps, outlook.desired_mps);
            let early_mps2 = early_mps2(outlook, goal, step, s_m, speed_mps).min(self.accel_mps2);
            wanted_mps2 = (self.on_time & is_open).select(on_time_mps2, wanted_mps2);
            wanted_mps2 = (self.early & is_open).select(early_mps2, wanted_mps2);
        }
        // A firm hold gets to its speed without easing off.
        let hold_gain_per_s = (self.hold_mps2 * 0.6).max(gain_per_s).min(step.per_duration);
        let holding_mps2 = ((self.hold_mps - speed_mps) * hold_gain_per_s).within(self.hold_mps2);
        let held = ((self.hold_s - step.start_s) * step.per_duration).unit();
        (wanted_mps2 + held * (holding_mps2 - wanted_mps2))
            .min(((top_mps - speed_mps) * gain_per_s).max(self.least_mps2))
    }

    /// The most that the ego may accelerate with `leader` `gap_m` ahead of it. `slipperiness` is
    /// the grip here over the mean grip on the way there.
    #[inline(always)]
    pub fn following_mps2(
        &self,
        outlook: &Outlook,
        (speed_mps, gap_m): (Vector<S>, Vector<S>),
        leader: &Moment,
        (grip_mps2, slipperiness): (Vector<S>, Vector<S>),
    ) -> Vector<S> {
        let (simd, weights) = (gap_m.simd, &outlook.weights);
        let (leader_mps, leader_mps2) = (leader.speed_mps.max(0.0), (-leader.accel_mps2).max(0.0));
        let closing_mps = speed_mps - leader_mps;
        let brake_mps2 = self.brake_mps2.min(grip_mps2 * 0.35);
        // Only what stands or soon will has to be steered round.
        let stand_off_m = self.stand_off_m - (leader_mps - 3.0 * leader_mps2).max(0.0) * 2.0;
        let wanted_m = (self.caution * (weights.headway_s as f32 * leader_mps)
            + outlook.weights.crawl_gap_m as f32)
            .max(stand_off_m);
        // A gap that is merely short is opened gently.
        let spacing_mps2 = (gap_m - wanted_m) * 0.16 - closing_mps * 0.65 + 0.4 * leader.accel_mps2;
        let pressing_mps2 = (gap_m - LAST_GAP_M) * 0.6 - closing_mps * 1.2;
        let spacing_mps2 =
            (self.on_time | self.early).select(pressing_mps2, spacing_mps2).max(-brake_mps2);

        let spare_m = (stand_off_m - 1.5).max(LAST_GAP_M);
        let room_m = (gap_m - spare_m).max(gap_m * 0.5).max(0.05);
        // Oncoming traffic is taken to meet the ego part way.
        let mut room_m = if leader.speed_mps < 0.0 {
            room_m * speed_mps / (speed_mps - leader.speed_mps) + 0.05
        } else {
            room_m
        };
        let (mut shed_mps, mut its_mps2) = (closing_mps.positive(), splat(simd, 0.0));
        if leader_mps2 > 0.1 && leader_mps > 0.0 {
            let stops_first = (room_m * (2.0 * leader_mps2)).simd_gt(closing_mps * leader_mps);
            room_m += splat(simd, 0.5 * leader_mps * leader_mps / leader_mps2).when(stops_first);
            shed_mps = stops_first.select(speed_mps, shed_mps);
            its_mps2 = splat(simd, leader_mps2).when(!stops_first);
        }
        // The steady braking b that sheds a speed c with the time to collision never below T needs
        // a room of c²/2b + T²b/2, which is solved for b.
        let ttc_m = self.caution * weights.safe_ttc_s as f32 * shed_mps;
        let roomy_mps2 =
            shed_mps.squared() / (room_m + (room_m.squared() - ttc_m.squared()).positive().sqrt());
        let needed_mps2 = (roomy_mps2 + its_mps2) * slipperiness;
        // The margin shrinks to zero as the braking needed nears `brake_mps2`, so there is no step.
        spacing_mps2
            .min((brake_mps2 - needed_mps2).positive() * 4.0 - needed_mps2)
            .max(self.least_mps2)
    }
}

/// The first acceleration of the least-effort profile that meets the goal's place, time and speed.
#[inline(always)]
fn on_time_mps2<S: Simd>(
    goal: &GoalRegion,
    step: &Step,
    s_m: Vector<S>,
    speed_mps: Vector<S>,
    desired_mps: f32,
) -> Vector<S> {
    let (opens_s, closes_s) = (goal.time_s.min - step.start_s, goal.time_s.max - step.start_s);
    let spare_m = (0.5 * (goal.s_m.max - goal.s_m.min)).min(1.5);
    let (first_m, last_m) = (goal.s_m.min + spare_m - s_m, goal.s_m.max - spare_m - s_m);
    let end_mps = desired_mps.min(goal.speed_mps.max).max(goal.speed_mps.min);
    let mean_mps = ((speed_mps + end_mps) * 0.5).max(0.1);
    let spare_s = (0.3 * (closes_s - opens_s)).min(0.5);
    let left_s = (first_m / mean_mps).max(opens_s + spare_s).min(closes_s - spare_s).max(0.8);
    // With no end speed to meet, the acceleration fades to nothing on arrival.
    let surplus_mps = (mean_mps * left_s).max(first_m).min(last_m) / left_s - speed_mps;
    let gain_mps =
        (speed_mps + surplus_mps * 1.5).max(goal.speed_mps.min).min(goal.speed_mps.max) - speed_mps;
    ((surplus_mps * 6.0 - gain_mps * 2.0) / left_s).max(-GOAL_BRAKE_MPS2)
}

/// Cruises for as long as it can, and then brakes steadily to the goal's speed at its place.
#[inline(always)]
fn early_mps2<S: Simd>(
    outlook: &Outlook,
    goal: &GoalRegion,
    step: &Step,
    s_m: Vector<S>,
    speed_mps: Vector<S>,
) -> Vector<S> {
    let brake_mps2 = (outlook.weights.approach_mps2 as f32).min(0.3 * outlook.grip_mps2);
    let must_wait =
        goal.speed_mps.min <= 0.0 && (goal.time_s.min > step.start_s || goal.speed_mps.max < 1.0);
    let end_mps = if must_wait {
        0.0
    } else {
        (goal.speed_mps.max - 0.2).min(outlook.desired_mps).max(goal.speed_mps.min)
    };
    let ahead_m = (goal.s_m.min + (0.5 * (goal.s_m.max - goal.s_m.min)).min(2.0) - s_m).max(0.05);
    let needed_mps2 = (speed_mps.squared() - end_mps * end_mps) * 0.5 / ahead_m;
    let cruising_mps2 = (outlook.desired_mps.max(end_mps) - speed_mps).min(ahead_m + end_mps - 0.2);
    cruising_mps2
        .min((brake_mps2 - needed_mps2).positive() * 2.0 - needed_mps2)
        .max(-GOAL_BRAKE_MPS2)
}
