//! How noisy the sensors are, as far as their reports show, and how a report is blended in.

use lanebench_core::{OtherVehicle, greater, lesser};

/// The mean size of the second difference of white noise, in standard deviations.
const SECOND_DIFFERENCE: f64 = 1.95;
/// The estimates are means over about this many reports.
const MEMORY: f64 = 60.0;
/// Wander is a mean over this many, so that one lane change hardly shows in it.
const WANDER_MEMORY: f64 = 400.0;
const MOST_WANDER_MPS: f64 = 0.4;
/// The jitter at which traffic begins to count as rough, and at which it does fully.
const SMOOTH_MPS2: f64 = 0.22;
const ROUGH_MPS2: f64 = 0.42;
/// An estimate never lies further than this from its report, in standard deviations.
const LEASH: f64 = 2.0;

/// A number for each thing that a report measures.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Channels([f64; 6]);

impl Channels {
    pub fn of(report: &OtherVehicle) -> Self {
        let OtherVehicle { s_m, d_m, s_dot_mps, d_dot_mps, accel_mps2, .. } = *report;
        Self([s_m, d_m, s_dot_mps, d_dot_mps, accel_mps2, report.relative_heading_rad])
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Channel {
    Along,
    Across,
    Speed,
    LateralSpeed,
    Accel,
    Heading,
}

/// How much each true value changes unforeseen between two reports.
const SURPRISE: Channels = Channels([0.04, 0.02, 0.05, 0.08, 0.15, 0.005]);

#[derive(Debug)]
pub(super) struct Noise {
    deviations: Channels,
    samples: f64,
    /// The weight that a report gets against what was expected.
    gains: Channels,
    /// The mean lateral speed of the traffic within its lanes.
    pub wander_mps: f64,
    /// From 0 to 1: how little the accelerations of the moment say about what drivers will do. They
    /// swing widely in recorded traffic.
    pub roughness: f64,
    /// The mean change of an estimated acceleration from one report to the next.
    jitter_mps2: f64,
}

impl Default for Noise {
    /// Until reports say otherwise, the sensors are taken to be fairly noisy.
    fn default() -> Self {
        let deviations = Channels([0.15, 0.08, 0.15, 0.08, 0.3, 0.015]);
        Self {
            deviations,
            samples: 1.0,
            gains: Channels::default(),
            wander_mps: 0.0,
            roughness: 0.0,
            jitter_mps2: 0.0,
        }
    }
}

impl Noise {
    #[inline]
    pub fn deviation(&self, channel: Channel) -> f64 {
        self.deviations.0[channel as usize]
    }

    #[inline]
    pub fn gain(&self, channel: Channel) -> f64 {
        self.gains.0[channel as usize]
    }

    /// To be called once a cycle, before blending.
    pub fn begin_cycle(&mut self) {
        self.roughness =
            ((self.jitter_mps2 - SMOOTH_MPS2) / (ROUGH_MPS2 - SMOOTH_MPS2)).clamp(0.0, 1.0);
        self.gains.0 = std::array::from_fn(|i| {
            let (surprise, deviation) = (SURPRISE.0[i], self.deviations.0[i]);
            surprise / (surprise * surprise + deviation * deviation).sqrt()
        });
    }

    /// Learns from three reports in a row. One sudden change is a driver's doing, and is cut short.
    #[inline]
    pub fn learn(&mut self, [first, second, third]: [&Channels; 3]) {
        self.samples = lesser(self.samples + 1.0, MEMORY);
        let weight = 1.0 / self.samples;
        for (i, deviation) in self.deviations.0.iter_mut().enumerate() {
            let size = (third.0[i] - 2.0 * second.0[i] + first.0[i]).abs();
            let most = 4.0 * *deviation + SURPRISE.0[i];
            // The floor keeps clear of subnormal numbers, which are slow.
            let sample = greater(lesser(size * (1.0 / SECOND_DIFFERENCE), most), 1e-9);
            *deviation += weight * (sample - *deviation);
        }
    }

    #[inline]
    pub fn learn_wander(&mut self, drift_mps: f64) {
        let sample = greater(lesser(drift_mps.abs(), MOST_WANDER_MPS), 1e-9);
        self.wander_mps += (sample - self.wander_mps) * (1.0 / WANDER_MEMORY);
    }

    #[inline]
    pub fn learn_jitter(&mut self, change_mps2: f64) {
        let sample = greater(lesser(change_mps2.abs(), 1.0), 1e-9);
        self.jitter_mps2 += (sample - self.jitter_mps2) * (1.0 / MEMORY);
    }

    /// The estimate from a report and what was expected, giving the report at least `least_gain`.
    #[inline]
    pub fn blend(&self, channel: Channel, expected: f64, reported: f64, least_gain: f64) -> f64 {
        let leash = LEASH * self.deviation(channel);
        let pull = (1.0 - greater(self.gain(channel), least_gain)) * (expected - reported);
        reported + lesser(greater(pull, -leash), leash)
    }
}
