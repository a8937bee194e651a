//! One recorded episode on a test track, and what is read from its trace.

use std::sync::Arc;

use lanebench_core::Scenario;
use lanebench_planners::situation::{Nearby, Situation};
use lanebench_runner::execute::{Conditions, Timing, drive};
use lanebench_runner::interrupt;
use lanebench_runner::registry::ResolvedEntrant;
use lanebench_sim::{Episode, Frame, Outcome, Trace};

use crate::Result;

/// An episode that starts in lane 0 of a straight road.
pub(crate) struct Drive {
    pub scenario: Arc<Scenario>,
    pub episode: Episode,
    /// Empty only if the planner could not be started.
    pub frames: Vec<Frame>,
}

impl Drive {
    pub fn new(
        scenario: Arc<Scenario>,
        entrant: &ResolvedEntrant,
        conditions: &Conditions,
    ) -> Result<Self> {
        interrupt::check()?;
        let mut trace = Trace::default();
        let episode =
            drive(&scenario, entrant, conditions, &mut Timing::default(), Some(&mut trace));
        Ok(Self { scenario, episode, frames: trace.frames })
    }

    pub fn lane_width_m(&self) -> f64 {
        self.scenario.road.lanes[0].width_m(0.0)
    }

    /// The start, as a method is told of it.
    pub fn situation(&self) -> Situation {
        let (start, vehicle) = (&self.frames[0], self.scenario.vehicle.unwrap_or_default());
        let open = Situation::open_road(start.ego.speed_mps, self.lane_width_m());
        let mut situation = Situation {
            ego_mass_kg: vehicle.mass_kg,
            ego_length_m: vehicle.length_m,
            ego_width_m: vehicle.width_m,
            ..open
        };
        for other in &start.others {
            let nearby = Nearby::car(other.s_m, other.speed_mps);
            if other.s_m > 0.0 {
                situation = situation.behind(nearby);
            } else {
                situation.follower = Some(nearby);
            }
        }
        situation
    }

    /// 1 if it collided, left the road or failed to plan, and else 0.
    pub fn mishaps(&self) -> u32 {
        u32::from(self.episode.outcome != Outcome::Completed)
    }

    /// The vehicles in its first lane that the ego ends wholly beyond; none after a crash.
    pub fn obstacles_passed(&self) -> u32 {
        let Some(last) = self.frames.last().filter(|_| self.mishaps() == 0) else { return 0 };
        let obstacles = last.others.iter().filter(|it| it.d_m < 0.5 * self.lane_width_m());
        obstacles.filter(|it| it.s_m + it.length_m < last.ego.s_m).count() as u32
    }

    pub fn path(&self) -> Vec<(f64, f64)> {
        self.frames.iter().map(|frame| (frame.ego.s_m, frame.ego.d_m)).collect()
    }

    pub fn over_time(&self, value: impl Fn(&Frame) -> f64) -> Vec<(f64, f64)> {
        self.frames.iter().map(|frame| (frame.time_s, value(frame))).collect()
    }

    pub fn greatest(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        self.frames.iter().map(value).fold(f64::MIN, f64::max)
    }

    pub fn least(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        -self.greatest(|frame| -value(frame))
    }

    /// The mean over the last second.
    pub fn at_end(&self, value: impl Fn(&Frame) -> f64) -> f64 {
        let from_s = self.episode.metrics.duration_s - 1.0;
        let last = &self.frames[self.frames.partition_point(|frame| frame.time_s <= from_s)..];
        last.iter().map(value).sum::<f64>() / last.len() as f64
    }

    /// The value when the ego first is `share` of the way to the next lane; NaN if it never is.
    pub fn when_across(&self, share: f64, value: impl Fn(&Frame) -> f64) -> f64 {
        let d_m = share * self.lane_width_m();
        let crossing = self.frames.array_windows().find(|[_, after]| after.ego.d_m >= d_m);
        crossing.map_or(f64::NAN, |[before, after]| {
            let part = (d_m - before.ego.d_m) / (after.ego.d_m - before.ego.d_m);
            value(before) + part * (value(after) - value(before))
        })
    }

    /// From the start until the ego is within 1% of the next lane's centre.
    pub fn change_time_s(&self) -> f64 {
        self.when_across(0.99, |frame| frame.time_s)
    }
}

pub(crate) fn lateral_accel_mps2(frame: &Frame) -> f64 {
    frame.ego.lateral_accel_mps2
}
