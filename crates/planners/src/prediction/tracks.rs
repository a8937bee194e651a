//! Steady estimates of the others from noisy reports. Clean reports pass through unchanged.

use lanebench_core::{Observation, OtherVehicle};

/// The minimum weight that a new report gets.
const MIN_GAIN: f64 = 0.2;
/// The noise on speed at which a report and the estimate weigh the same.
const EVEN_NOISE_MPS: f64 = 0.04;
/// The noise is a mean over about this many reports.
const NOISE_MEMORY: f64 = 60.0;

/// Reported accelerations that change by this much on average are as rough as they come.
const ROUGH_JITTER_MPS2: f64 = 0.4;
const SMOOTH_JITTER_MPS2: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    /// The last report, with its place and velocity replaced by the estimates.
    pub vehicle: OtherVehicle,
    /// The rate of `d_dot_mps`.
    pub lateral_accel_mps2: f64,
    /// From 0 to 1: how little its acceleration and its lateral speed say about what it will do.
    pub roughness: f64,
    /// Whether it was ever seen to drive.
    pub has_moved: bool,
    reported_mps: f64,
    reported_mps2: f64,
    reports: f64,
}

impl Track {
    /// Whether it could come near the ego, or hold it up, within `horizon_s` or soon after.
    pub fn may_meet(&self, observation: &Observation<'_>, free_mps: f64, horizon_s: f64) -> bool {
        let (ego, other) = (&observation.ego, &self.vehicle);
        let gap_m = (other.s_m - ego.s_m).abs() - other.half_span_s_m;
        let lanes_away = other.lane.map_or(0, |lane| lane.abs_diff(ego.lane));
        let reach_m = if other.s_m < ego.s_m {
            let closing_mps = other.s_dot_mps - 0.7 * ego.speed_mps + other.accel_mps2.max(0.0);
            12.0 + closing_mps * horizon_s
        } else {
            let fastest_mps = free_mps.max(ego.speed_mps);
            let closing_mps = fastest_mps - other.s_dot_mps - 4.0 * other.accel_mps2.min(0.0);
            15.0 + 2.0 * fastest_mps + closing_mps.max(0.0) * 2.0 * horizon_s
        };
        gap_m < reach_m && lanes_away <= 2
    }
}

#[derive(Debug, Default)]
pub(super) struct Tracks {
    /// In order of s.
    tracks: Vec<Track>,
    earlier: Vec<Track>,
    time_s: f64,
    /// The mean change in reported speed that acceleration does not explain.
    noise_mps: f64,
    /// The mean change in reported acceleration, which is large in recorded traffic.
    jitter_mps2: f64,
    noise_samples: f64,
}

impl Tracks {
    pub fn all(&self) -> &[Track] {
        &self.tracks
    }

    pub fn update(&mut self, observation: &Observation<'_>) {
        let step_s = (observation.time_s - self.time_s).max(1e-3);
        self.time_s = observation.time_s;
        std::mem::swap(&mut self.tracks, &mut self.earlier);
        self.tracks.clear();
        for (index, report) in observation.others.iter().enumerate() {
            let is_same = |track: &&Track| track.vehicle.id == report.id;
            let in_place = self.earlier.get(index).filter(is_same);
            let track = match in_place.or_else(|| self.earlier.iter().find(is_same)).copied() {
                Some(earlier) => {
                    self.note_noise(&earlier, report, step_s);
                    self.blend(&earlier, report, step_s)
                }
                None => Track {
                    vehicle: with_drift_from_heading(report, 1.0),
                    lateral_accel_mps2: 0.0,
                    roughness: 1.0,
                    has_moved: false,
                    reported_mps2: report.accel_mps2,
                    reported_mps: report.s_dot_mps,
                    reports: 1.0,
                },
            };
            self.tracks.push(track);
        }
    }

    fn note_noise(&mut self, earlier: &Track, report: &OtherVehicle, step_s: f64) {
        let (before_mps2, now_mps2) = (earlier.reported_mps2, report.accel_mps2);
        let change_mps = report.s_dot_mps - earlier.reported_mps;
        let explained_mps = change_mps
            .max(before_mps2.min(now_mps2) * step_s)
            .min(before_mps2.max(now_mps2) * step_s);
        self.noise_samples = (self.noise_samples + 1.0).min(NOISE_MEMORY);
        self.noise_mps +=
            ((change_mps - explained_mps).abs() - self.noise_mps) / self.noise_samples;
        // One sudden change is a driver's doing, so it counts for little, and less among few reports.
        let jump_mps2 = (now_mps2 - before_mps2).abs().min(1.0);
        self.jitter_mps2 +=
            (jump_mps2 - self.jitter_mps2) / self.noise_samples.max(0.5 * NOISE_MEMORY);
    }

    fn blend(&self, earlier: &Track, report: &OtherVehicle, step_s: f64) -> Track {
        let reports = earlier.reports + 1.0;
        let trust = EVEN_NOISE_MPS / (EVEN_NOISE_MPS + self.noise_mps);
        let gain = trust.max(MIN_GAIN).max(1.0 / reports);
        let mix = |expected: f64, reported: f64| expected + gain * (reported - expected);
        let before = &earlier.vehicle;
        let mut vehicle = with_drift_from_heading(report, ((1.0 - trust) * 2.0).min(1.0));
        vehicle.s_dot_mps = mix(before.s_dot_mps + report.accel_mps2 * step_s, report.s_dot_mps);
        let roughness = ((self.jitter_mps2 - SMOOTH_JITTER_MPS2)
            / (ROUGH_JITTER_MPS2 - SMOOTH_JITTER_MPS2))
            .clamp(0.0, 1.0);
        vehicle.accel_mps2 += 0.85 * roughness * (before.accel_mps2 - vehicle.accel_mps2);
        vehicle.d_dot_mps += 0.75 * roughness * (before.d_dot_mps - vehicle.d_dot_mps);
        let moved_m = |from_mps: f64, to_mps: f64| 0.5 * (from_mps + to_mps) * step_s;
        vehicle.s_m = mix(before.s_m + moved_m(before.s_dot_mps, vehicle.s_dot_mps), report.s_m);
        vehicle.d_m = mix(before.d_m + moved_m(before.d_dot_mps, vehicle.d_dot_mps), report.d_m);
        let lateral_accel_mps2 = (vehicle.d_dot_mps - before.d_dot_mps) / step_s;
        Track {
            vehicle,
            lateral_accel_mps2: 0.5 * (earlier.lateral_accel_mps2 + lateral_accel_mps2),
            roughness,
            has_moved: earlier.has_moved || vehicle.s_dot_mps > 1.5,
            reported_mps: report.s_dot_mps,
            reported_mps2: report.accel_mps2,
            reports,
        }
    }
}

/// A vehicle goes where it points, so its heading is a second measure of its lateral speed.
fn with_drift_from_heading(report: &OtherVehicle, share: f64) -> OtherVehicle {
    let mut vehicle = *report;
    let angle_rad = report.relative_heading_rad;
    if angle_rad.abs() < 0.6 {
        let pointed_mps = report.s_dot_mps * angle_rad * (1.0 + angle_rad * angle_rad / 3.0);
        vehicle.d_dot_mps += share * (pointed_mps - report.d_dot_mps);
    }
    vehicle
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{World, assert_near, car};

    /// The track after `report(sign, time_s)` has been seen at 10 Hz for 10 s. The sign alternates.
    fn tracked(report: impl Fn(f64, f64) -> OtherVehicle) -> Track {
        let (world, mut tracks) = (World::new(), Tracks::default());
        for step in 0..=100 {
            let time_s = 0.1 * f64::from(step);
            tracks.update(&world.observe(time_s, &[report((-1.0_f64).powi(step), time_s)]));
        }
        tracks.all()[0]
    }

    #[test]
    fn clean_reports_pass_unchanged() {
        let track = tracked(|_, t| car(1, 0, 20.0 * t - 0.5 * t * t, 20.0 - t, -1.0));
        assert_near(track.vehicle.s_m, 150.0, 1e-9);
        assert_near(track.vehicle.s_dot_mps, 10.0, 1e-9);
        assert_eq!((track.vehicle.accel_mps2, track.roughness), (-1.0, 0.0));
    }

    /// At the minimum gain g = 0.2, alternating noise is left with g / (2 − g) = 1/9 of its size.
    #[test]
    fn heavy_noise_is_cut_to_a_ninth() {
        let track = tracked(|sign, t| car(1, 0, 10.0 * t + 0.45 * sign, 10.0 + 0.9 * sign, 0.0));
        assert_near(track.vehicle.s_dot_mps, 10.1, 1e-3);
        assert_near(track.vehicle.s_m, 100.05, 1e-3);
    }

    /// The gain on a jittering acceleration is 0.15, which leaves 0.15 / 1.85 of it.
    #[test]
    fn jittering_accelerations_are_smoothed() {
        let track = tracked(|sign, t| car(1, 0, 10.0 * t, 10.0, sign));
        assert_eq!(track.roughness, 1.0);
        assert_near(track.vehicle.accel_mps2, 0.15 / 1.85, 1e-3);
    }

    #[test]
    fn under_noise_the_lateral_speed_comes_from_the_heading() {
        let track = tracked(|sign, t| {
            let mut report = car(1, 0, 20.0 * t, 20.0 + 0.2 * sign, 0.0);
            (report.d_dot_mps, report.relative_heading_rad) = (3.0 * sign, 0.05);
            report
        });
        assert_near(track.vehicle.d_dot_mps, 20.2 * 0.05_f64.tan(), 1e-3);
    }

    #[test]
    fn a_parked_car_has_never_moved() {
        assert!(!tracked(|sign, _| car(1, 0, 30.0, 0.3 * sign, 0.0)).has_moved);
        assert!(tracked(|_, t| car(1, 0, 30.0, if t < 1.0 { 5.0 } else { 0.0 }, 0.0)).has_moved);
    }
}
