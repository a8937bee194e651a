//! What a driver adds to car following: its temper, its reaction time and the speed limits.

use lanebench_core::Road;
use lanebench_core::actor::{Driver, Temper};

use super::driver::{Idm, LANE_END_NOTICE_M};
use super::neighbours::Surroundings;
use super::{Body, CHANGE_NOTICED_M, Moment};

/// A driver heeds the signal of an ego that is ahead by no more than this.
const SIGNAL_SEEN_M: f64 = 80.0;
/// While it closes a gap, an assertive driver multiplies its desired speed and headway by these.
const CLOSING_SPEED_FACTOR: f64 = 1.2;
const CLOSING_HEADWAY_FACTOR: f64 = 0.5;
/// Slowing by more than this takes the brake pedal, and so a reaction.
const COASTING_MPS2: f64 = 1.0;
/// The time constant with which a driver settles at a speed limit.
const LIMIT_SETTLE_S: f64 = 1.0;
/// The share of its comfortable braking that a driver plans to use before a lower limit.
const LIMIT_BRAKE_SHARE: f64 = 0.75;

/// The acceleration that a driver wants in `lane`, before its brakes' limit.
#[inline(always)]
pub(super) fn wanted_mps2(
    idm: &Idm,
    around: Surroundings,
    road: &Road,
    lane: usize,
    moment: &Moment,
) -> f64 {
    let accel_mps2 = match idm.driver.temper {
        Temper::Ordinary => idm.accel_mps2(around, road.lane(lane)),
        Temper::Yielding => yielding_mps2(idm, around, road, lane, moment),
        Temper::Assertive => assertive_mps2(idm, around, road, lane, moment),
    };
    if road.speed_limits.is_empty() {
        return accel_mps2;
    }
    accel_mps2.min(within_limits_mps2(&idm.driver, around.own(), road))
}

#[inline(never)]
fn yielding_mps2(
    idm: &Idm,
    around: Surroundings,
    road: &Road,
    lane: usize,
    moment: &Moment,
) -> f64 {
    let (own, accel_mps2) = (around.own(), idm.accel_mps2(around, road.lane(lane)));
    if !ego_wants_in(own, road, lane, moment) {
        return accel_mps2;
    }
    let behind_ego_mps2 = idm.accel_behind_mps2(own, Some(moment.ego), road.lane(lane));
    accel_mps2.min(behind_ego_mps2.max(-idm.driver.comfortable_brake_mps2))
}

#[inline(never)]
fn assertive_mps2(
    idm: &Idm,
    around: Surroundings,
    road: &Road,
    lane: usize,
    moment: &Moment,
) -> f64 {
    let own = around.own();
    let leader = around.leader_in_path(around.claim_m());
    let follows_ego = leader.is_some_and(|leader| std::ptr::eq(leader, moment.ego));
    if follows_ego || !ego_wants_in(own, road, lane, moment) {
        return idm.accel_behind_mps2(own, leader, road.lane(lane));
    }
    let mut driver = idm.driver;
    driver.desired_speed_mps *= CLOSING_SPEED_FACTOR;
    driver.headway_s *= CLOSING_HEADWAY_FACTOR;
    Idm::new(driver).accel_behind_mps2(own, leader, road.lane(lane))
}

/// Whether the ego is ahead in the next lane and signals towards `lane`. It signals when its target
/// lane lies that way, when it has edged that way, and when its own lane ends soon.
fn ego_wants_in(own: &Body, road: &Road, lane: usize, moment: &Moment) -> bool {
    let ego = moment.ego;
    let is_ahead = (0.0..=SIGNAL_SEEN_M).contains(&(ego.s_m - own.s_m));
    if !(ego.present && is_ahead && own.direction() > 0.0) {
        return false;
    }
    let ego_lane = road.lane_at(ego.s_m, ego.d_m);
    if !road.can_cross(ego_lane, lane, ego.s_m) {
        return false;
    }
    let side = lane as f64 - ego_lane as f64;
    let (from, to) = (&road.lanes[ego_lane], &road.lanes[lane]);
    moment.ego_target_lane.is_some_and(|target| side * (target as f64 - ego_lane as f64) > 0.0)
        || side * (ego.d_m - from.centre_m(ego.s_m)) >= CHANGE_NOTICED_M
        || (from.end_m - ego.s_m < LANE_END_NOTICE_M && from.end_m < to.end_m)
}

/// The most acceleration that keeps to the limit here and meets those ahead. A driver whose
/// desired speed exceeds the road's first limit exceeds every limit in the same ratio.
#[inline(never)]
fn within_limits_mps2(driver: &Driver, own: &Body, road: &Road) -> f64 {
    const PAST_SIGN_M: f64 = 0.01;
    let ratio =
        road.speed_limit_mps.map_or(1.0, |limit| (driver.desired_speed_mps / limit).max(1.0));
    let (direction, brake_mps2) =
        (own.direction(), LIMIT_BRAKE_SHARE * driver.comfortable_brake_mps2);
    let signs_m = road.speed_limits.iter().map(|change| change.start_m + direction * PAST_SIGN_M);
    let allowed_mps = signs_m
        .chain([own.s_m])
        .filter_map(|s_m| {
            let ahead_m = Some(direction * (s_m - own.s_m)).filter(|&ahead_m| ahead_m >= 0.0)?;
            let braking_m = (ahead_m - own.speed_mps * LIMIT_SETTLE_S).max(0.0);
            let limit_mps = ratio * road.speed_limit_at_mps(s_m)?;
            Some((limit_mps * limit_mps + 2.0 * brake_mps2 * braking_m).sqrt())
        })
        .fold(f64::MAX, f64::min);
    ((allowed_mps - own.speed_mps) / LIMIT_SETTLE_S).max(-driver.comfortable_brake_mps2)
}

/// The wait between a need to brake and the braking. A driver who is braking already does not wait.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reaction {
    brakes_at_s: Option<f64>,
}

impl Reaction {
    /// What the driver does now, given what it wants and what it did in the last step.
    #[inline]
    pub fn accel_mps2(
        &mut self,
        driver: &Driver,
        wanted_mps2: f64,
        last_mps2: f64,
        moment: &Moment,
    ) -> f64 {
        if driver.reaction_s == 0.0 || wanted_mps2 >= -COASTING_MPS2 {
            self.brakes_at_s = None;
            return wanted_mps2;
        }
        let brakes_at_s = *self.brakes_at_s.get_or_insert(moment.time_s + driver.reaction_s);
        if moment.has_reached(brakes_at_s) {
            wanted_mps2
        } else {
            last_mps2.min(0.0).max(wanted_mps2)
        }
    }
}
