//! The motion of one other road user relative to the ego in a rollout: its prediction, and its
//! reaction when the ego is ahead of it.

use lanebench_core::{greater, lesser};

use super::context::RolloutContext;
use super::ego::Ego;
use super::grid::{POINTS, Step};
use crate::prediction::{PredictedVehicle, positive};

/// A follower reacts to an ego this far to its side, which is about where the ego crosses the line.
const REACTS_WITHIN_M: f64 = 0.7;
/// The hardest that a follower is expected to brake for the ego, as a share of the grip.
const FOLLOWER_GRIP_SHARE: f64 = 0.45;
/// A follower with too short a gap drops back at up to this speed.
const DROP_BACK_MPS: f64 = 2.5;
/// While a goal is open, followers in other lanes are expected to react this much later.
const DISTRUST_S: f64 = 2.0;

pub(super) struct Interaction<'a> {
    pub other: &'a PredictedVehicle<POINTS>,
    /// From the ego's centre to the other's, at the end of the last step.
    pub longitudinal_m: f64,
    pub lateral_m: f64,
    /// The same two at the start of that step.
    pub before_m: (f64, f64),
    /// Whether it was behind the ego and in line with it when the rollout began.
    pub follows: bool,
    /// What is left of its reaction time.
    reacts_in_s: f64,
    /// What its reaction has taken off the predicted distance and speed.
    lost_m: f64,
    lost_mps: f64,
}

/// A contact between the ego and another body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub depth_m: f64,
    pub relative_speed_mps: f64,
    /// The other was wholly behind the ego when the step began.
    pub from_behind: bool,
}

/// How near the two came during a step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Proximity {
    Far,
    Near { gap_m: f64 },
    Contact(Contact),
}

/// A vehicle behind the ego that has to mind it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Follower {
    pub gap_m: f64,
    pub closing_mps: f64,
    /// From 0 at a comfortable gap to 1 at none.
    pub crowding: f64,
}

impl Follower {
    /// The steady braking that stops it closing in before the gap is gone.
    #[inline]
    pub fn braking_needed_mps2(&self) -> f64 {
        0.5 * self.closing_mps * self.closing_mps / self.gap_m
    }
}

impl<'a> Interaction<'a> {
    pub fn new(context: &RolloutContext, other: &'a PredictedVehicle<POINTS>, ego: &Ego) -> Self {
        let now = &other.states[0];
        let (longitudinal_m, lateral_m) = (now.s_m - ego.s_m, now.d_m - ego.path.value);
        let follows = longitudinal_m < 0.0 && lateral_m.abs() < 1.0;
        // One that speeds up, or tailgates without braking, shows no sign of giving way.
        let tailgates = follows
            && -longitudinal_m - other.reach_s_m < 2.0 + 0.4 * now.speed_mps
            && now.accel_mps2 > -0.5;
        let inattention_s = if tailgates { 2.0 } else { now.accel_mps2.clamp(0.0, 2.0) };
        // A goal's reward must not tempt the ego to count on those in other lanes to give way.
        let is_distrusted = !follows && context.prediction.goal.is_some();
        let distrust_s = if is_distrusted { DISTRUST_S } else { 0.0 };
        Self {
            other,
            longitudinal_m,
            lateral_m,
            before_m: (longitudinal_m, lateral_m),
            follows,
            reacts_in_s: context.settings.reaction_s + inattention_s + distrust_s,
            lost_m: 0.0,
            lost_mps: 0.0,
        }
    }

    /// Moves it to the end of `step`. Gaps are measured only within `margin_m` along the road.
    #[inline]
    pub fn advance(&mut self, step: &Step, ego: &Ego, margin_m: f64) -> Proximity {
        let other = self.other;
        let state = &other.states[step.end];
        self.lost_mps = lesser(self.lost_mps, positive(state.speed_mps));
        self.lost_m += self.lost_mps * step.duration_s;
        self.before_m = (self.longitudinal_m, self.lateral_m);
        self.longitudinal_m = state.s_m - self.lost_m - ego.s_m;
        self.lateral_m = state.d_m - ego.path.value;

        if !other.comes_level(self.before_m.0, self.longitudinal_m, margin_m) {
            return Proximity::Far;
        }
        let gap_m =
            other.min_gap_m(self.before_m, (self.longitudinal_m, self.lateral_m), ego.path.first);
        if gap_m <= 0.0 {
            return Proximity::Contact(Contact {
                depth_m: -gap_m,
                relative_speed_mps: (state.speed_mps - self.lost_mps - ego.speed_mps).abs(),
                from_behind: self.before_m.0 < -other.reach_s_m,
            });
        }
        Proximity::Near { gap_m }
    }

    /// From bumper to bumper, along the road.
    #[inline]
    pub fn gap_m(&self) -> f64 {
        self.longitudinal_m.abs() - self.other.reach_s_m
    }

    /// How it follows the ego at the end of `step`, if it does.
    #[inline]
    pub fn as_follower(&self, step: &Step, ego: &Ego) -> Option<Follower> {
        let predicted_mps = self.other.states[step.end].speed_mps;
        let is_aside = self.lateral_m.abs() > self.other.reach_d_m + REACTS_WITHIN_M;
        if self.longitudinal_m >= 0.0 || is_aside || predicted_mps <= 0.0 {
            return None;
        }
        let (speed_mps, gap_m) = (predicted_mps - self.lost_mps, greater(self.gap_m(), 0.1));
        let crowding = positive(1.0 - gap_m / (2.0 + 0.4 * speed_mps));
        Some(Follower { gap_m, closing_mps: speed_mps - ego.speed_mps, crowding })
    }

    /// Once its reaction time has passed, it brakes for the ego or drops back.
    #[inline]
    pub fn react(&mut self, step: &Step, follower: &Follower, grip_mps2: f64) {
        self.reacts_in_s -= step.duration_s;
        if self.reacts_in_s >= 0.0 {
            return;
        }
        if follower.closing_mps > 0.0 {
            let brake_mps2 =
                lesser(1.0 + 2.0 * follower.braking_needed_mps2(), FOLLOWER_GRIP_SHARE * grip_mps2);
            let own_mps2 = positive(self.other.states[step.end].accel_mps2);
            let shed_mps = (brake_mps2 + own_mps2) * step.duration_s;
            self.lost_mps += lesser(shed_mps, follower.closing_mps + 1.0);
        } else if follower.closing_mps > -DROP_BACK_MPS {
            self.lost_mps += DROP_BACK_MPS * follower.crowding * step.duration_s;
        }
    }
}
