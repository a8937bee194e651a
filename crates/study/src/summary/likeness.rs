//! How an entrant drove in recorded scenarios, in the terms in which it is set beside the humans.

use lanebench_sim::Metrics;

use super::Measure;
use crate::stats::Histogram;

pub const HABITS: [Measure; 6] = [
    Measure { title: "Gap ahead", unit: "m", read: |m| m.mean_gap_m },
    Measure { title: "Time headway", unit: "s", read: |m| m.mean_headway_s },
    Measure { title: "Lane-change duration", unit: "s", read: |m| m.lane_change_duration_s },
    Measure { title: "RMS acceleration", unit: "m/s²", read: |m| m.rms_accel_mps2 },
    Measure { title: "Peak braking", unit: "m/s²", read: |m| Some(m.max_brake_mps2) },
    Measure {
        title: "Peak lateral acceleration",
        unit: "m/s²",
        read: |m| Some(m.max_lat_accel_mps2),
    },
];

#[derive(Clone, Debug, Default)]
pub struct Likeness {
    pub episodes: u64,
    distance_sum_m: f64,
    /// For each of [`HABITS`], how many episodes have it, and their values.
    pub habits: [(u64, Histogram); HABITS.len()],
}

impl Likeness {
    pub(super) fn push(&mut self, metrics: &Metrics) {
        let Some(distance_m) = metrics.human_distance_m else { return };
        self.episodes += 1;
        self.distance_sum_m += distance_m;
        for ((count, histogram), habit) in self.habits.iter_mut().zip(&HABITS) {
            let value = (habit.read)(metrics);
            *count += u64::from(value.is_some());
            histogram.extend(value);
        }
    }

    pub fn mean_distance_m(&self) -> f64 {
        self.distance_sum_m / self.episodes as f64
    }
}
