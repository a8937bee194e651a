//! How long planners took. Timings are kept apart from rows, which must be repeatable.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The histogram has 2^this buckets to each doubling, so a quantile is good to 3%.
const MANTISSA_BITS: u32 = 4;
const SHIFT: u32 = f32::MANTISSA_DIGITS - 1 - MANTISSA_BITS;
const ONE_NANOSECOND: u32 = 1f32.to_bits() >> SHIFT;

/// Times are by the wall clock, so they include any wait for a busy core.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    pub episodes: u64,
    pub simulated_s: f64,
    /// Spent in whole episodes: planner, tracker and simulator.
    pub episode_time_s: f64,
    pub cycles: u64,
    /// Spent in the planner alone.
    pub plan_time_s: f64,
    pub longest_cycle_s: f64,
    /// Cycles by duration, on a logarithmic scale from a nanosecond.
    histogram: Vec<u64>,
}

impl Timing {
    #[inline]
    pub(super) fn add_cycle(&mut self, duration: Duration) {
        self.add_cycles(duration, 1);
    }

    /// One call that planned for `count` episodes, each of which waited for all of it.
    #[inline]
    pub(super) fn add_cycles(&mut self, duration: Duration, count: u64) {
        let seconds = duration.as_secs_f64();
        self.cycles += count;
        self.plan_time_s += seconds;
        self.longest_cycle_s = self.longest_cycle_s.max(seconds);
        let bucket =
            ((((seconds * 1e9) as f32).max(1.0).to_bits() >> SHIFT) - ONE_NANOSECOND) as usize;
        if bucket >= self.histogram.len() {
            self.histogram.resize(bucket + 1, 0);
        }
        self.histogram[bucket] += count;
    }

    pub(super) fn add_episode(&mut self, duration: Duration, simulated_s: f64) {
        self.episodes += 1;
        self.episode_time_s += duration.as_secs_f64();
        self.simulated_s += simulated_s;
    }

    pub fn merge(&mut self, other: &Self) {
        self.episodes += other.episodes;
        self.simulated_s += other.simulated_s;
        self.episode_time_s += other.episode_time_s;
        self.cycles += other.cycles;
        self.plan_time_s += other.plan_time_s;
        self.longest_cycle_s = self.longest_cycle_s.max(other.longest_cycle_s);
        self.histogram.resize(self.histogram.len().max(other.histogram.len()), 0);
        for (own, count) in self.histogram.iter_mut().zip(&other.histogram) {
            *own += count;
        }
    }

    /// The time that this share of the planner's cycles stayed within; `None` if there were none.
    pub fn cycle_quantile_s(&self, share: f64) -> Option<f64> {
        let wanted = ((share * self.cycles as f64).ceil() as u64).max(1);
        let mut seen = 0;
        let bucket = self.histogram.iter().position(|count| {
            seen += count;
            seen >= wanted
        })?;
        let middle_ns =
            f32::from_bits((bucket as u32 + ONE_NANOSECOND) << SHIFT | 1 << (SHIFT - 1));
        Some((f64::from(middle_ns) * 1e-9).min(self.longest_cycle_s))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_of_merged_timings_are_good_to_three_percent() {
        let mut halves = [Timing::default(), Timing::default()];
        for micros in 1..=1000 {
            halves[usize::from(micros > 300)].add_cycle(Duration::from_micros(micros));
        }
        let [mut timing, later] = halves;
        timing.merge(&later);
        for (share, expected_s) in [(0.1, 100e-6), (0.5, 500e-6), (0.99, 990e-6)] {
            let measured_s = timing.cycle_quantile_s(share).unwrap();
            assert!((measured_s / expected_s - 1.0).abs() < 0.032, "{share}: {measured_s}");
        }
        assert_eq!(Timing::default().cycle_quantile_s(0.5), None);
    }
}
