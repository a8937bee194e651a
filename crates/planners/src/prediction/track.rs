//! One road user over time: a steady estimate of its state, and what it has been doing.

use lanebench_core::{OtherVehicle, Road, greater, lesser};

use super::STANDING_MPS;
use super::motion::{Motion, PredictedState};
use super::noise::{Channel, Channels, Noise};

/// The time constant of the usual speed.
const USUAL_S: f64 = 6.0;
const RECENT_S: f64 = 0.5;
const SPEEDING_UP_MPS2: f64 = 0.4;
/// The time constant with which an unseen road user's accelerations and drift die away.
const UNSEEN_FADE_S: f64 = 1.5;
/// Turned further than this from the road, a heading says nothing of a lane change.
const ALONG_THE_ROAD_RAD: f64 = 0.4;

/// The first reports are averaged evenly, up to this many.
const SETTLED_REPORTS: f64 = 20.0;

/// The time since the last cycle, and what follows from it for every track.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    step_s: f64,
    per_step: f64,
    recent_share: f64,
}

impl Cycle {
    pub fn new(step_s: f64) -> Self {
        Self { step_s, per_step: 1.0 / step_s, recent_share: step_s / (step_s + RECENT_S) }
    }
}

/// A road user or an obstacle that the ego sees or remembers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Track {
    /// Its last report, with its place, speeds, acceleration and spans in the road frame replaced
    /// by estimates for now. `pose` is as reported.
    pub vehicle: OtherVehicle,
    /// The time since its last report; zero while it is in sight.
    pub unseen_s: f64,
    /// The time since it last moved; infinite if it never has.
    pub stood_s: f64,
    /// Its speed along the road, averaged over the last few seconds.
    pub usual_mps: f64,
    pub(super) lateral_accel_mps2: f64,
    /// Its acceleration and its lateral speed over the last half second.
    pub(super) recent_mps2: f64,
    pub(super) recent_drift_mps: f64,
    /// The hardest that it has braked and then sped up again, and the hardest since it last sped up.
    pub(super) habitual_brake_mps2: f64,
    latest_brake_mps2: f64,
    pub(super) motion: Motion,
    /// The last two reports, oldest first, and how many have come in a row.
    reported: [Channels; 2],
    in_a_row: u32,
    reports: f64,
}

impl Track {
    /// Where it is expected to be `time_s` from now.
    #[inline]
    pub fn at(&self, road: &Road, time_s: f64) -> PredictedState {
        let mut state = self.motion.at(&self.vehicle, time_s);
        if let Some(lane) = self.motion.lane.map(|lane| road.lane(lane)) {
            state.shift(lane.centre_m(state.s_m) - lane.centre_m(self.vehicle.s_m));
        }
        state
    }

    /// Whether it is expected to stay where it is.
    #[inline]
    pub fn is_standing(&self) -> bool {
        self.motion.speed_mps == 0.0 && self.motion.accel_mps2 == 0.0 && self.motion.shift_m == 0.0
    }

    /// How it is expected to move.
    #[doc(hidden)]
    #[inline]
    pub fn motion(&self) -> &Motion {
        &self.motion
    }

    pub(super) fn new(report: &OtherVehicle) -> Self {
        Self {
            vehicle: *report,
            unseen_s: 0.0,
            stood_s: if report.s_dot_mps.abs() > 3.0 * STANDING_MPS { 0.0 } else { f64::INFINITY },
            usual_mps: report.s_dot_mps,
            lateral_accel_mps2: 0.0,
            recent_mps2: 0.0,
            recent_drift_mps: 0.0,
            habitual_brake_mps2: 0.0,
            latest_brake_mps2: 0.0,
            motion: Motion::default(),
            reported: [Channels::of(report); 2],
            in_a_row: 1,
            reports: 1.0,
        }
    }

    /// Each value is carried forward before it is corrected, so steady motion suffers no lag.
    #[inline(always)]
    pub(super) fn correct(
        &mut self,
        report: &OtherVehicle,
        cycle: Cycle,
        noise: &mut Noise,
        teaches: bool,
    ) {
        let step_s = cycle.step_s;
        let channels = Channels::of(report);
        if teaches && self.in_a_row >= 2 {
            noise.learn([&self.reported[0], &self.reported[1], &channels]);
        }
        self.reported = [self.reported[1], channels];
        self.in_a_row += 1;
        self.reports = if self.unseen_s > 0.0 { 2.0 } else { self.reports + 1.0 };
        let least_gain = if self.reports < SETTLED_REPORTS { 1.0 / self.reports } else { 0.0 };
        let blend =
            |channel, expected, reported| noise.blend(channel, expected, reported, least_gain);

        let (before, mut now) = (self.vehicle, *report);
        now.accel_mps2 = blend(Channel::Accel, before.accel_mps2, report.accel_mps2);
        let expected_mps = before.s_dot_mps + now.accel_mps2 * step_s;
        now.s_dot_mps = blend(Channel::Speed, expected_mps, report.s_dot_mps);
        let expected_mps = before.d_dot_mps + self.lateral_accel_mps2 * step_s;
        now.d_dot_mps = blend(Channel::LateralSpeed, expected_mps, lateral_mps(report, noise));
        let lateral_mps2 = (now.d_dot_mps - before.d_dot_mps)
            * if self.unseen_s == 0.0 { cycle.per_step } else { 1.0 / (step_s + self.unseen_s) };
        self.lateral_accel_mps2 +=
            0.6 * noise.gain(Channel::LateralSpeed) * (lateral_mps2 - self.lateral_accel_mps2);
        let moved_m = |from_mps: f64, to_mps: f64| 0.5 * (from_mps + to_mps) * step_s;
        let expected_m = before.s_m + moved_m(before.s_dot_mps, now.s_dot_mps);
        now.s_m = blend(Channel::Along, expected_m, report.s_m);
        let expected_m = before.d_m + moved_m(before.d_dot_mps, now.d_dot_mps);
        now.d_m = blend(Channel::Across, expected_m, report.d_m);
        now.half_span_s_m = blend(Channel::Along, before.half_span_s_m, report.half_span_s_m);
        now.half_span_d_m = blend(Channel::Across, before.half_span_d_m, report.half_span_d_m);

        if teaches {
            noise.learn_jitter(now.accel_mps2 - before.accel_mps2);
        }
        let share = cycle.recent_share;
        self.recent_mps2 += share * (now.accel_mps2 - self.recent_mps2);
        self.recent_drift_mps += share * (now.d_dot_mps - self.recent_drift_mps);
        self.latest_brake_mps2 = greater(self.latest_brake_mps2, -now.accel_mps2);
        if now.s_dot_mps < 0.5 * self.usual_mps {
            (self.habitual_brake_mps2, self.latest_brake_mps2) = (0.0, 0.0);
        } else if self.recent_mps2 > SPEEDING_UP_MPS2 {
            self.habitual_brake_mps2 = greater(self.habitual_brake_mps2, self.latest_brake_mps2);
        }
        self.usual_mps += (now.s_dot_mps - self.usual_mps) * lesser(step_s * (1.0 / USUAL_S), 1.0);
        let least_mps = STANDING_MPS + 2.0 * noise.deviation(Channel::Speed);
        let is_moving = greater(now.s_dot_mps.abs(), 1.5 * now.d_dot_mps.abs()) > least_mps;
        self.stood_s = if is_moving { 0.0 } else { self.stood_s + step_s };
        (self.vehicle, self.unseen_s) = (now, 0.0);
    }

    /// Carries it on as predicted, for a cycle without a report.
    pub(super) fn coast(&mut self, road: &Road, step_s: f64) {
        let (state, fade) = (self.at(road, step_s), UNSEEN_FADE_S / (UNSEEN_FADE_S + step_s));
        let vehicle = &mut self.vehicle;
        vehicle.s_m = state.s_m;
        vehicle.d_m += if self.motion.shift_m == 0.0 {
            state.d_m - vehicle.d_m
        } else {
            vehicle.d_dot_mps * step_s
        };
        let speed_mps = vehicle.s_dot_mps + state.accel_mps2 * step_s;
        vehicle.s_dot_mps = if speed_mps * vehicle.s_dot_mps > 0.0 { speed_mps } else { 0.0 };
        if self.motion.end_speed_mps != 0.0 || vehicle.s_dot_mps == 0.0 {
            vehicle.accel_mps2 *= fade;
        }
        vehicle.d_dot_mps *= if self.motion.is_crossing { 1.0 } else { fade };
        self.lateral_accel_mps2 = 0.0;
        self.unseen_s += step_s;
        self.stood_s += if vehicle.s_dot_mps == 0.0 { step_s } else { 0.0 };
        self.in_a_row = 0;
    }
}

/// A vehicle goes where it points, so its heading is a second measure of its lateral speed. It is
/// used as far as it is the steadier one.
#[inline(always)]
fn lateral_mps(report: &OtherVehicle, noise: &Noise) -> f64 {
    let angle_rad = report.relative_heading_rad;
    if angle_rad == 0.0 && report.d_dot_mps == 0.0
        || angle_rad.abs() > ALONG_THE_ROAD_RAD
        || report.s_dot_mps < STANDING_MPS
    {
        return report.d_dot_mps;
    }
    let pointed_mps = report.s_dot_mps * angle_rad * (1.0 + angle_rad * angle_rad / 3.0);
    let direct = noise.deviation(Channel::LateralSpeed).powi(2);
    // Even an exact heading misses the slip of the tyres.
    let pointed = (report.s_dot_mps * noise.deviation(Channel::Heading) + 0.05).powi(2);
    report.d_dot_mps + direct / (direct + pointed) * (pointed_mps - report.d_dot_mps)
}
