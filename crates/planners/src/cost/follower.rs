//! A vehicle behind the ego: how it reacts in each candidate, and what the ego asks of it.

use super::Ego;
use crate::outlook::{Forecast, Moment, Outlook, Step};
use crate::vector::*;

/// It reacts to an ego this far to its side, which is about where the ego crosses the line.
pub(super) const REACTS_WITHIN_M: f32 = 0.5;
/// With too short a gap it drops back at up to this speed.
const DROP_BACK_MPS: f32 = 2.5;
const QUEUING_MPS: f32 = 5.0;
const TAILGATING_M: f32 = 1.5;

pub(super) struct Follower<S: Simd> {
    /// Whether it is behind the ego and in line with it, and has been for a while.
    pub follows: bool,
    brake_mps2: f32,
    /// What is left of its reaction time.
    reacts_in_s: Vector<S>,
    /// What its reaction has taken off the predicted distance and speed.
    pub lost_m: Vector<S>,
    pub lost_mps: Vector<S>,
}

/// What the ego does to a follower, at one moment.
pub(super) struct Imposed<S: Simd> {
    /// From 0 at a courteous gap to 1 at none.
    pub crowding: Vector<S>,
    pub braking_mps2: Vector<S>,
    /// The share by which the time to collision falls short of the safe one.
    pub ttc_shortfall: Vector<S>,
}

impl<S: Simd> Follower<S> {
    #[inline(always)]
    pub fn new(simd: S, outlook: &Outlook, other: &Forecast, ego_d_m: f32) -> Self {
        let (now, weights) = (&other.moments[0], &outlook.weights);
        let follows = now.s_m < 0.0
            && (now.d_m - ego_d_m).abs() < now.half_width_m + 0.3
            && !outlook.has_just_merged();
        // One that brakes or queues has reacted. One that speeds up or tailgates shows no sign of it.
        let gap_m = -now.s_m - other.half_length_m - outlook.body.half_length_m;
        let tailgates =
            follows && gap_m < TAILGATING_M + 0.3 * now.speed_mps && now.accel_mps2 > -0.5;
        let reacts_in_s = if tailgates {
            weights.reaction_s as f32 + weights.distrust_s as f32
        } else if follows && (now.accel_mps2 < -1.0 || now.speed_mps < QUEUING_MPS) {
            0.0
        } else {
            let distrust_s =
                if !follows && outlook.goal.is_some() { weights.distrust_s as f32 } else { 0.0 };
            weights.reaction_s as f32 + now.accel_mps2.clamp(0.0, 2.0) + distrust_s
        };
        let share = weights.follower_grip_share as f32 * if follows { 1.0 } else { 0.6 };
        Self {
            follows,
            brake_mps2: share * outlook.grip_mps2,
            reacts_in_s: splat(simd, reacts_in_s),
            lost_m: splat(simd, 0.0),
            lost_mps: splat(simd, 0.0),
        }
    }

    /// Moves it through `step`, to where it was predicted to be at `moment`.
    #[inline(always)]
    pub fn advance(&mut self, step: &Step, moment: &Moment) {
        self.lost_mps = self.lost_mps.min(moment.speed_mps.max(0.0));
        self.lost_m += self.lost_mps * step.duration_s;
    }

    /// Where it has to mind the ego, it brakes or drops back once its reaction time has passed.
    #[inline(always)]
    pub fn react(
        &mut self,
        outlook: &Outlook,
        (step, moment, ego): (&Step, &Moment, &Ego),
        gap_m: Vector<S>,
        minds: Mask<S>,
    ) -> Imposed<S> {
        let simd = gap_m.simd;
        let (gap_m, speed_mps) = (gap_m.max(0.1), moment.speed_mps - self.lost_mps);
        let closing_mps = speed_mps - ego.s_dot_mps.load(simd);
        let braking_mps2 = closing_mps.positive().squared() * 0.5 / gap_m;
        let crowding =
            (1.0 - gap_m / (speed_mps * outlook.weights.follower_gap_s as f32).max(2.0)).positive();
        let closed_m = (closing_mps * outlook.weights.safe_ttc_s as f32).max(0.1);

        let reacting_s =
            (step.duration_s - self.reacts_in_s).positive().min(step.duration_s).when(minds);
        self.reacts_in_s -= splat(simd, step.duration_s).when(minds);
        let wanted_mps2 = braking_mps2 * 2.0 + (-ego.accel_mps2.load(simd)).positive() + 1.0;
        let shed_mps =
            (wanted_mps2.min(self.brake_mps2) + moment.accel_mps2).positive() * reacting_s;
        let opening_mps =
            crowding * DROP_BACK_MPS + (-ego.accel_mps2.load(simd)).positive() * step.duration_s;
        let shed_mps = shed_mps.min((closing_mps + opening_mps).positive());
        self.lost_mps += shed_mps;
        self.lost_m += shed_mps * reacting_s * 0.5;
        Imposed {
            crowding: crowding.when(minds),
            braking_mps2: braking_mps2.min(8.0).when(minds),
            ttc_shortfall: (1.0 - gap_m / closed_m).positive().when(minds),
        }
    }
}
