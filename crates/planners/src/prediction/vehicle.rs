//! The predicted motion of one other road user, assuming that the ego does not disturb it.

use lanebench_core::{FAR_M, Observation, OtherVehicle, Road, greater, lesser};

use super::frame::centre_line;
use super::penalty::positive;
use super::tracks::Track;

/// Slower than this, with no acceleration, is the noise on something that stands.
const STANDING_MPS: f64 = 0.35;
/// A vehicle slower than this may move off at any time, at this rate.
const CRAWL_MPS: f64 = 3.0;
const MOVING_OFF_MPS2: f64 = 1.2;
/// Lateral speed below this is taken for wander.
const WANDER_MPS: f64 = 0.12;
const ROUGH_WANDER_MPS: f64 = 0.3;
/// A lateral movement is expected to last this long, or until the next lane's centre.
const DRIFT_S: f64 = 3.0;
/// Braking harder than this is expected to go on to a stop; anything else fades.
const LASTING_BRAKE_MPS2: f64 = 1.5;
const FADE_S: f64 = 2.5;
/// A driver is expected to brake for its leader once that takes this much.
const NOTICED_BRAKE_MPS2: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PredictedState {
    pub s_m: f64,
    pub d_m: f64,
    pub speed_mps: f64,
    pub accel_mps2: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct PredictedVehicle<const N: usize> {
    pub states: [PredictedState; N],
    /// How near the two centres can come along the road, before it and the ego touch.
    pub reach_s_m: f64,
    /// The same across the road.
    pub reach_d_m: f64,
    /// The minimum and maximum offset of its centre.
    pub sweep_m: (f64, f64),
    /// The end of a lane must not be crossed, but needs no margin.
    pub is_lane_end: bool,
    /// A bit for each lane that it blocks at the last moment.
    pub(super) last_lanes: u64,
    ego_half_length_m: f64,
}

impl<const N: usize> PredictedVehicle<N> {
    pub(super) fn of_track(
        observation: &Observation<'_>,
        track: &Track,
        times_s: &[f64; N],
        ahead: &[Self],
    ) -> Self {
        let (road, vehicle, other) = (observation.road, observation.vehicle, &track.vehicle);
        let ego = &observation.ego;
        let mut accel_mps2 = other.accel_mps2;
        // A vehicle that the ego could merge ahead of may stop braking or move off, so predict that.
        let is_passed = other.s_m - other.half_span_s_m < ego.s_m + vehicle.length_m
            && (other.d_m - ego.d_m).abs() > 1.0;
        if is_passed && track.has_moved {
            accel_mps2 =
                accel_mps2.max(if other.s_dot_mps < CRAWL_MPS { MOVING_OFF_MPS2 } else { -1.0 });
        }
        let stands = other.s_dot_mps.abs() < STANDING_MPS && accel_mps2 <= 0.0;
        let mut states =
            [PredictedState { s_m: other.s_m, d_m: other.d_m, ..PredictedState::default() }; N];
        if !stands {
            let leader = ahead.iter().rev().find(|leader| leader.leads(observation, other));
            let leader = leader.map(|leader| {
                let reach_m = leader.reach_s_m - 0.5 * vehicle.length_m + other.half_span_s_m;
                (&leader.states, reach_m)
            });
            predict_longitudinal(track, accel_mps2, leader, times_s, &mut states);
            predict_lateral(road, track, times_s, &mut states);
        }
        let reach_d_m = other.half_span_d_m + 0.5 * vehicle.width_m;
        let last = states[N - 1];
        let lanes = road.lanes.iter().take(u64::BITS as usize).enumerate();
        Self {
            states,
            reach_s_m: other.half_span_s_m + 0.5 * vehicle.length_m,
            reach_d_m,
            sweep_m: states.iter().fold((FAR_M, -FAR_M), |(min_m, max_m), state| {
                (lesser(min_m, state.d_m), greater(max_m, state.d_m))
            }),
            is_lane_end: false,
            ego_half_length_m: 0.5 * vehicle.length_m,
            last_lanes: lanes.fold(0, |bits, (index, lane)| {
                let blocks = (lane.centre_m(last.s_m) - last.d_m).abs() < reach_d_m + 0.3;
                bits | u64::from(blocks) << index
            }),
        }
    }

    /// The closed road beyond `end_m`, as an obstacle as wide as the lane.
    pub(super) fn of_end(observation: &Observation<'_>, index: usize, end_m: f64) -> Self {
        const HALF_LENGTH_M: f64 = 1000.0;
        let (lane, vehicle) = (&observation.road.lanes[index], observation.vehicle);
        let d_m = lane.centre_m(end_m);
        // Where lanes vary, one that tapers away may merge into the next, and only its end is closed.
        let tapers = end_m < lane.end_m;
        let half_length_m = if tapers { 1.0 } else { HALF_LENGTH_M };
        Self {
            states: [PredictedState {
                s_m: end_m + half_length_m,
                d_m,
                ..PredictedState::default()
            }; N],
            reach_s_m: half_length_m + 0.5 * vehicle.length_m,
            reach_d_m: 0.5 * (lane.width_m(end_m) + vehicle.width_m),
            sweep_m: (d_m, d_m),
            is_lane_end: true,
            ego_half_length_m: 0.5 * vehicle.length_m,
            last_lanes: 1_u64.checked_shl(index as u32).unwrap_or(0),
        }
    }

    /// Whether it comes within `margin_m` of being level with the ego, between two offsets along
    /// the road from the ego's centre.
    #[inline]
    pub fn comes_level(&self, from_m: f64, to_m: f64, margin_m: f64) -> bool {
        greater(lesser(from_m, to_m), -greater(from_m, to_m)) < self.reach_s_m + margin_m
    }

    /// The minimum gap to the ego while it moves evenly between two offsets (along, across) from the
    /// ego's centre. If they touch it is negative, by the depth. The ego points along `slope`.
    #[inline]
    pub fn min_gap_m(&self, from: (f64, f64), to: (f64, f64), slope: f64) -> f64 {
        let run_m = to.0 - from.0;
        let per_run = if run_m.abs() > 1e-6 { 1.0 / run_m } else { 1e6 };
        let half_length_m = self.reach_s_m - self.ego_half_length_m;
        // Its offset from the ego's axis, at the two ends of the length that they share.
        let offsets_m = |level_m: f64| {
            let share = lesser(positive((level_m - from.0) * per_run), 1.0);
            let (along_m, across_m) = (from.0 + share * run_m, from.1 + share * (to.1 - from.1));
            let on_ego_m =
                |x_m| lesser(greater(x_m, -self.ego_half_length_m), self.ego_half_length_m);
            [along_m - half_length_m, along_m + half_length_m]
                .map(|x_m| across_m - slope * on_ego_m(x_m))
        };
        let ([a, b], [c, d]) = (offsets_m(self.reach_s_m), offsets_m(-self.reach_s_m));
        let (min_m, max_m) =
            (lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)));
        let beside_m = positive(greater(min_m, -max_m)) - self.reach_d_m - 0.4 * slope * slope;
        let apart_m = greater(lesser(from.0, to.0), -greater(from.0, to.0)) - self.reach_s_m;
        if apart_m > 0.0 {
            (apart_m * apart_m + positive(beside_m).powi(2)).sqrt()
        } else {
            beside_m
        }
    }

    /// Whether `follower` drives behind it, and will still when it has finished moving over.
    fn leads(&self, observation: &Observation<'_>, follower: &OtherVehicle) -> bool {
        let reach_m = self.reach_d_m - 0.5 * observation.vehicle.width_m + follower.half_span_d_m;
        follower.s_dot_mps > 0.0
            && self.states[0].speed_mps >= 0.0
            && (self.sweep_m.0 - follower.d_m).abs() < reach_m
            && (self.sweep_m.1 - follower.d_m).abs() < reach_m
    }
}

/// `leader` comes with the distance between the two centres at which they touch.
fn predict_longitudinal<const N: usize>(
    track: &Track,
    accel_mps2: f64,
    leader: Option<(&[PredictedState; N], f64)>,
    times_s: &[f64; N],
    states: &mut [PredictedState; N],
) {
    let other = &track.vehicle;
    let (mut s_m, mut speed_mps) = (other.s_m, other.s_dot_mps);
    let is_oncoming = speed_mps < -STANDING_MPS;
    let mut own_mps2 = if is_oncoming { 0.0 } else { accel_mps2 };
    let fade_per_s =
        if own_mps2 < -LASTING_BRAKE_MPS2 { 0.0 } else { 1.0 / FADE_S } + track.roughness * 0.4;
    for (index, state) in states.iter_mut().enumerate() {
        let step_s = times_s.get(index + 1).map_or(0.0, |next_s| next_s - times_s[index]);
        let mut accel_mps2 = own_mps2;
        if let Some((leader, reach_m)) = leader.filter(|_| index > 0) {
            let closing_mps = positive(speed_mps - leader[index].speed_mps);
            let room_m = greater(leader[index].s_m - s_m - reach_m - 2.0, 0.5);
            if closing_mps * closing_mps > 2.0 * NOTICED_BRAKE_MPS2 * room_m {
                let needed_mps2 = lesser(closing_mps * closing_mps / (2.0 * room_m), 4.0);
                accel_mps2 = lesser(accel_mps2, -needed_mps2);
            }
        }
        (state.s_m, state.speed_mps) = (s_m, speed_mps);
        state.accel_mps2 = if speed_mps > 0.0 { accel_mps2 } else { positive(accel_mps2) };
        let next_mps = speed_mps + accel_mps2 * step_s;
        if next_mps < 0.0 && accel_mps2 < 0.0 {
            s_m -= 0.5 * speed_mps * speed_mps / accel_mps2;
            speed_mps = 0.0;
        } else {
            s_m += 0.5 * (speed_mps + next_mps) * step_s;
            speed_mps = next_mps;
        }
        own_mps2 *= positive(1.0 - step_s * fade_per_s);
    }
}

fn predict_lateral<const N: usize>(
    road: &Road,
    track: &Track,
    times_s: &[f64; N],
    states: &mut [PredictedState; N],
) {
    let other = &track.vehicle;
    let lane = other.lane.map(|lane| &road.lanes[lane]);
    let course = lane.map(|lane| centre_line(lane, other.s_m)).unwrap_or_default();
    let drift_mps = other.d_dot_mps - course.first * other.s_dot_mps;
    let side = drift_mps.signum();
    // One that is still gathering lateral speed will go further, and one that is losing it less far.
    let trend_mps =
        (0.7 * side * track.lateral_accel_mps2).clamp(-0.7 * drift_mps.abs(), drift_mps.abs());
    let trend_mps = trend_mps * (1.0 - track.roughness);
    let wander_mps = WANDER_MPS + track.roughness * (ROUGH_WANDER_MPS - WANDER_MPS);
    let rate_mps = drift_mps.abs() + positive(trend_mps);
    let mut travel_m = positive(drift_mps.abs() + trend_mps - wander_mps) * DRIFT_S;
    if travel_m > 0.0 {
        travel_m = (road.lanes.iter())
            .map(|lane| side * (lane.centre_m(other.s_m) - other.d_m))
            .filter(|distance_m| *distance_m > 0.0)
            .fold(travel_m, f64::min);
    }
    for (state, time_s) in states.iter_mut().zip(times_s) {
        let centre_line_m = lane.map_or(0.0, |lane| lane.centre_m(state.s_m) - course.value);
        state.d_m = other.d_m + centre_line_m + side * lesser(rate_mps * time_s, travel_m);
    }
}
