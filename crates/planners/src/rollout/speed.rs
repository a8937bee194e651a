//! The acceleration that a speed policy asks for, on a free road and behind a leader.

use lanebench_core::{Interval, greater, lesser};

use super::params::Settings;
use super::policy::{Arrival, SpeedPolicy};
use crate::prediction::{GoalRegion, PredictedState, positive};

/// How far a hurry goes above the cruise speed, where the limit allows.
const HURRY_MPS: f64 = 4.0;
/// The rate at which a difference from the wanted speed is closed.
const SPEED_GAIN_PER_S: f64 = 0.6;
/// The gap that is left when following at a crawl.
const CRAWL_GAP_M: f64 = 2.5;
/// The braking with which a goal is approached to wait at it.
const WAITING_BRAKE_MPS2: f64 = 0.7;
/// Braking for safety aims to leave this much.
const LAST_GAP_M: f64 = 1.3;

/// The numbers behind a speed policy.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpeedLaw {
    target_mps: f64,
    /// The maximum acceleration; negative while yielding.
    max_mps2: f64,
    /// The braking at which it starts to slow for a leader.
    brake_mps2: f64,
    headway_s: f64,
    stand_off_m: f64,
    ttc_s: f64,
    /// How the goal sets the speed while it is open, if it does.
    pub arrival: Option<Arrival>,
    pub brakes_for_leaders: bool,
}

impl SpeedLaw {
    /// The law of `speed`, and the time of the episode until which it holds.
    pub fn of(
        speed: SpeedPolicy,
        settings: &Settings,
        free_mps: f64,
        limit_mps: f64,
    ) -> (Self, f64) {
        let easy = Self {
            target_mps: free_mps,
            max_mps2: settings.accel_mps2,
            brake_mps2: settings.brake_mps2,
            headway_s: settings.headway_s,
            stand_off_m: settings.stand_off_m,
            ttc_s: settings.safe_ttc_s,
            arrival: None,
            brakes_for_leaders: true,
        };
        let brisk = Self {
            max_mps2: 2.0 * easy.max_mps2,
            brake_mps2: 2.5 * easy.brake_mps2,
            headway_s: 0.6 * easy.headway_s,
            ttc_s: 0.6 * easy.ttc_s,
            ..easy
        };
        match speed {
            SpeedPolicy::Easy => (easy, f64::MAX),
            SpeedPolicy::Brisk => (brisk, f64::MAX),
            SpeedPolicy::Arrive(arrival) => (
                Self { arrival: Some(arrival), ttc_s: 0.3 * easy.ttc_s, stand_off_m: 0.0, ..brisk },
                f64::MAX,
            ),
            SpeedPolicy::Hold { speed_mps, until_s } => {
                (Self { target_mps: speed_mps.min(free_mps), ..easy }, until_s)
            }
            SpeedPolicy::Press { until_s } => (Self { brakes_for_leaders: false, ..easy }, until_s),
            SpeedPolicy::Hurry { until_s } => {
                (Self { target_mps: (free_mps + HURRY_MPS).min(limit_mps), ..brisk }, until_s)
            }
            SpeedPolicy::Yield { brake_mps2, until_s } => {
                (Self { max_mps2: -brake_mps2, ..easy }, until_s)
            }
        }
    }

    #[inline]
    pub fn free_mps2(&self, speed_mps: f64, top_speed_mps: f64) -> f64 {
        let wanted_mps2 = (lesser(self.target_mps, top_speed_mps) - speed_mps) * SPEED_GAIN_PER_S;
        lesser(greater(wanted_mps2, -2.0), self.max_mps2)
    }

    /// The first acceleration of the minimum-effort profile that meets `goal`, `time_s` from now; `None` once it is past.
    pub fn arriving_mps2(
        &self,
        goal: &GoalRegion,
        time_s: f64,
        s_m: f64,
        speed_mps: f64,
    ) -> Option<f64> {
        let (opens_s, closes_s) = (goal.time_s.min - time_s, goal.time_s.max - time_s);
        if closes_s <= 0.0 || s_m > goal.s_m.max {
            return None;
        }
        let within = |range: Interval, value: f64| lesser(greater(value, range.min), range.max);
        let spare_m = lesser(0.5 * (goal.s_m.max - goal.s_m.min), 1.5);
        let place_m = Interval::new(goal.s_m.min + spare_m, goal.s_m.max - spare_m);
        if self.arrival == Some(Arrival::Early) {
            let ahead_m = positive(place_m.min - s_m);
            let stopping_mps = lesser((2.0 * WAITING_BRAKE_MPS2 * ahead_m).sqrt(), ahead_m);
            return Some(greater(
                1.5 * (lesser(stopping_mps, self.target_mps + HURRY_MPS) - speed_mps),
                -4.0,
            ));
        }
        let mean_mps = greater(0.5 * (speed_mps + within(goal.speed_mps, self.target_mps)), 0.1);
        let spare_s = lesser(0.3 * (goal.time_s.max - goal.time_s.min), 0.5);
        let window_s = Interval::new(opens_s + spare_s, closes_s - spare_s);
        let left_s = greater(within(window_s, (place_m.min - s_m) / mean_mps), 0.8);
        let ahead_m = within(place_m, s_m + mean_mps * left_s) - s_m;
        // With no end speed to meet, the acceleration fades to nothing on arrival.
        let surplus_mps = ahead_m / left_s - speed_mps;
        let gain_mps = within(goal.speed_mps, speed_mps + 1.5 * surplus_mps) - speed_mps;
        Some(greater((6.0 * surplus_mps - 2.0 * gain_mps) / left_s, -4.0))
    }

    /// The most that the ego may accelerate with `leader` `gap_m` ahead of it.
    #[inline]
    pub fn following_mps2(&self, speed_mps: f64, gap_m: f64, leader: &PredictedState) -> f64 {
        let leader_mps = positive(leader.speed_mps);
        let closing_mps = speed_mps - leader_mps;
        let wanted_m = greater(CRAWL_GAP_M + self.headway_s * leader_mps, self.stand_off_m);
        // A gap that is merely short is opened gently.
        let spacing_mps2 = 0.12 * (gap_m - wanted_m) - 0.55 * closing_mps + 0.3 * leader.accel_mps2;
        let spacing_mps2 = match self.arrival {
            Some(_) => 0.8 * (gap_m - LAST_GAP_M) - 1.6 * closing_mps,
            None => spacing_mps2,
        };
        let spacing_mps2 = greater(spacing_mps2, -self.brake_mps2);

        let spare_m = greater(LAST_GAP_M, self.stand_off_m - 2.0 - leader_mps);
        let room_m = greater(gap_m - spare_m, greater(0.5 * gap_m, 0.05));
        let leader_mps2 = positive(-leader.accel_mps2);
        let stops_first = 2.0 * room_m * leader_mps2 > closing_mps * leader_mps;
        let needed_mps2 = if stops_first && leader_mps2 > 0.1 {
            self.braking_mps2(speed_mps, room_m + 0.5 * leader_mps * leader_mps / leader_mps2)
        } else if closing_mps > 0.0 {
            leader_mps2 + self.braking_mps2(closing_mps, room_m)
        } else {
            return spacing_mps2;
        };
        // The margin shrinks to zero as the braking needed nears `brake_mps2`, so there is no step.
        lesser(spacing_mps2, 3.0 * positive(self.brake_mps2 - needed_mps2) - needed_mps2)
    }

    /// The steady braking b that sheds `closing_mps` with the time to collision never below T.
    /// The gap then runs c²/2b + T²b/2, which is solved for b. Once the time is already below T,
    /// this is the braking that keeps it from falling further.
    #[inline]
    fn braking_mps2(&self, closing_mps: f64, room_m: f64) -> f64 {
        let spare = room_m * room_m - (self.ttc_s * closing_mps).powi(2);
        closing_mps * closing_mps / (room_m + positive(spare).sqrt())
    }
}
