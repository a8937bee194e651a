//! The ego and one other road user through a rollout: how near they come, what that costs, and how
//! the other reacts.

use lanebench_core::curve::Boundary;
use lanebench_core::{greater, lesser};

use super::grid::{MOMENTS, Step};
use super::params::Settings;
use crate::outlook::{Forecast, Moment, Outlook, Passage, nearness, positive};

/// The cost of the lightest contact. No gain in comfort or progress comes near it.
const CONTACT_COST_S: f64 = 600.0;
/// Being run into from behind in its own lane counts for less, so that the ego still brakes.
const OWN_LANE_SHARE: f64 = 0.2;
/// A follower minds the ego from this far to the side, which is about where it crosses the line.
const MINDED_M: f64 = 0.7;
/// The hardest that a follower is expected to brake for the ego, as a share of the grip.
const FOLLOWER_GRIP_SHARE: f64 = 0.45;
/// A crowded follower drops back at up to this speed.
const DROP_BACK_MPS: f64 = 2.5;
/// From seeing a leader brake to braking fully.
const RESPONSE_S: f64 = 0.45;
/// While a goal is open, followers in other lanes are expected to react this much later.
const DISTRUST_S: f64 = 2.0;

/// The ego at the end of a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ego {
    pub s_m: f64,
    pub speed_mps: f64,
    /// Its offset from the reference line, with derivatives by s.
    pub path: Boundary,
    pub half_length_m: f64,
}

impl Ego {
    pub fn passage(&self, time_s: f64) -> Passage {
        let Self { s_m, speed_mps, path, .. } = *self;
        Passage { time_s, s_m, d_m: path.value, speed_mps, slope: path.first }
    }
}

pub(super) struct Encounter<'a> {
    pub other: &'a Forecast<MOMENTS>,
    /// From the ego's centre to the other's, at the last moment.
    pub along_m: f64,
    pub across_m: f64,
    /// How much of the blame for trouble behind is the ego's.
    blame: f64,
    /// What is left of the time that it takes to react to the ego ahead of it.
    unaware_s: f64,
    /// What its reaction has taken off the forecast.
    lost_m: f64,
    lost_mps: f64,
    /// The worst so far of each cost that counts once.
    worst_gap_s: f64,
    worst_ttc_s: f64,
    worst_braking_s: f64,
}

/// What the costs of an encounter depend on.
#[derive(Clone, Copy)]
pub(super) struct Stakes<'a> {
    pub settings: &'a Settings,
    pub outlook: &'a Outlook<MOMENTS>,
}

impl<'a> Encounter<'a> {
    pub fn new(other: &'a Forecast<MOMENTS>, ego: &Ego, stakes: Stakes) -> Self {
        let now = &other.moments[0];
        let (along_m, across_m) = (now.s_m - ego.s_m, now.d_m - ego.path.value);
        let follows = along_m < 0.0 && across_m.abs() < 1.0;
        // One that speeds up, or tailgates without braking, shows no sign of giving way.
        let tailgates = follows
            && -along_m - other.reach_s_m < 2.0 + 0.4 * now.speed_mps
            && now.accel_mps2 > -0.5;
        let heedlessness_s = if tailgates { 2.0 } else { now.accel_mps2.clamp(0.0, 2.0) };
        // A goal's reward must not tempt the ego to count on those in other lanes to give way.
        let is_distrusted = !follows && stakes.outlook.destination.is_some();
        let distrust_s = if is_distrusted { DISTRUST_S } else { 0.0 };
        Self {
            other,
            along_m,
            across_m,
            blame: if follows { OWN_LANE_SHARE } else { 1.0 },
            unaware_s: stakes.settings.reaction_s + heedlessness_s + distrust_s,
            lost_m: 0.0,
            lost_mps: 0.0,
            worst_gap_s: 0.0,
            worst_ttc_s: 0.0,
            worst_braking_s: 0.0,
        }
    }

    /// Moves on to the end of `step` and returns its cost, which is an error after contact.
    #[inline]
    pub fn advance(&mut self, step: &Step, ego: &Ego, stakes: Stakes) -> Result<f64, f64> {
        let (other, settings) = (self.other, stakes.settings);
        let moment = &other.moments[step.end];
        self.lost_mps = lesser(self.lost_mps, positive(moment.speed_mps));
        self.lost_m += self.lost_mps * step.duration_s;
        let before = (self.along_m, self.across_m);
        self.along_m = moment.s_m - self.lost_m - ego.s_m;
        self.across_m = moment.d_m - ego.path.value;
        let mut cost_s = 0.0;

        if other.comes_level(before.0, self.along_m, settings.safe_gap_m) {
            let gap_m = other.least_gap_m(before, (self.along_m, self.across_m), ego.path.first);
            if gap_m <= 0.0 {
                let closing_mps = (moment.speed_mps - self.lost_mps - ego.speed_mps).abs();
                let blame = if before.0 < -other.reach_s_m { self.blame } else { 1.0 };
                let severity = 1.0 + 0.1 * closing_mps - 0.5 * gap_m;
                return Err(CONTACT_COST_S * blame * severity * step.certainty * step.certainty);
            }
            let safe_m = if other.is_lane_end { 0.3 } else { settings.safe_gap_m };
            if gap_m < safe_m {
                let gap_cost_s = settings.gap_weight * step.certainty * nearness(gap_m, safe_m);
                cost_s += raise(&mut self.worst_gap_s, gap_cost_s);
            }
        }
        if !other.is_lane_end {
            let gap_m = self.along_m.abs() - other.reach_s_m;
            if self.along_m < 0.0 {
                cost_s += self.lead(step, ego, moment, gap_m, stakes);
            } else if gap_m > 0.0 {
                let drift_mps = (self.across_m - before.1) * step.per_duration;
                cost_s += self.follow(step, ego, moment, (gap_m, drift_mps), stakes);
            }
        }
        Ok(cost_s)
    }

    /// The cost of driving `gap_m` behind it, while it drifts sideways against the ego.
    #[inline]
    fn follow(
        &mut self,
        step: &Step,
        ego: &Ego,
        moment: &Moment,
        (gap_m, drift_mps): (f64, f64),
        Stakes { settings, outlook }: Stakes,
    ) -> f64 {
        let mut cost_s = 0.0;
        let closing_mps = ego.speed_mps - moment.speed_mps;
        let reach_m = self.other.reach_d_m + ego.half_length_m * ego.path.first.abs();
        if gap_m < closing_mps * settings.safe_ttc_s {
            let ttc_s = gap_m / closing_mps;
            let miss_m = (self.across_m + drift_mps * lesser(ttc_s, 1.0)).abs() - reach_m;
            if miss_m < 0.1 {
                let weight = settings.ttc_weight * outlook.caution(moment.speed_mps);
                cost_s += self.note_ttc(step, ttc_s, weight, settings);
            }
        }
        if self.across_m.abs() < reach_m {
            let wanted_m = 0.9 * settings.headway_s * ego.speed_mps;
            if gap_m < wanted_m {
                cost_s += settings.headway_weight * (1.0 - gap_m / wanted_m) * step.duration_s;
            }
            let squares = ego.speed_mps.powi(2) - positive(moment.speed_mps).powi(2);
            let stopping_m = RESPONSE_S * ego.speed_mps + 0.55 * squares / outlook.grip_mps2;
            if gap_m < stopping_m {
                let shortfall = lesser(3.0 * (1.0 - gap_m / stopping_m), 1.0);
                cost_s += settings.stopping_weight * shortfall * step.duration_s * step.certainty;
            }
        }
        cost_s
    }

    /// The cost of driving `gap_m` ahead of it. In time it brakes for the ego.
    #[inline]
    fn lead(&mut self, step: &Step, ego: &Ego, moment: &Moment, gap_m: f64, stakes: Stakes) -> f64 {
        let Stakes { settings, outlook } = stakes;
        if self.across_m.abs() > self.other.reach_d_m + MINDED_M || moment.speed_mps <= 0.0 {
            return 0.0;
        }
        self.unaware_s -= step.duration_s;
        let speed_mps = moment.speed_mps - self.lost_mps;
        let closing_mps = speed_mps - ego.speed_mps;
        let gap_m = greater(gap_m, 0.1);
        let crowding = positive(1.0 - gap_m / (2.0 + 0.4 * speed_mps));
        let mut cost_s = self.blame * settings.crowding_weight * crowding * step.duration_s;
        if closing_mps > 0.0 {
            let needed_mps2 = 0.5 * closing_mps * closing_mps / gap_m;
            let braking_s = settings.courtesy_weight * lesser(needed_mps2, 8.0).powi(2);
            cost_s += raise(&mut self.worst_braking_s, self.blame * step.certainty * braking_s);
            if gap_m < closing_mps * settings.safe_ttc_s {
                let weight = self.blame * self.blame * settings.ttc_weight;
                cost_s += self.note_ttc(step, gap_m / closing_mps, weight, settings);
            }
            if self.unaware_s < 0.0 {
                let brake_mps2 =
                    lesser(1.0 + 2.0 * needed_mps2, FOLLOWER_GRIP_SHARE * outlook.grip_mps2);
                let shed_mps = (brake_mps2 + positive(moment.accel_mps2)) * step.duration_s;
                self.lost_mps += lesser(shed_mps, closing_mps + 1.0);
            }
        } else if self.unaware_s < 0.0 && closing_mps > -DROP_BACK_MPS {
            self.lost_mps += DROP_BACK_MPS * crowding * step.duration_s;
        }
        cost_s
    }

    #[inline]
    fn note_ttc(&mut self, step: &Step, ttc_s: f64, weight: f64, settings: &Settings) -> f64 {
        let shortfall = 1.0 - ttc_s / settings.safe_ttc_s;
        let cost_s = weight * step.certainty * 0.5 * shortfall * (1.0 + shortfall);
        raise(&mut self.worst_ttc_s, cost_s)
    }
}

/// Raises `worst` to `value` if that is more, and returns by how much.
#[inline]
pub(super) fn raise(worst: &mut f64, value: f64) -> f64 {
    let rise = positive(value - *worst);
    *worst += rise;
    rise
}
