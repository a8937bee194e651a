//! Plans on their way to the vehicle.

use std::collections::VecDeque;

use lanebench_core::{EgoState, Trajectory};

use crate::rates::Rates;
use crate::world::World;

/// A plan, and when the observation that it answers was made.
struct Sent {
    trajectory: Trajectory,
    step: u32,
    time_s: f64,
}

/// Holds each plan back for a fixed number of tracker steps. The planner is still asked in every
/// cycle, so several plans may be under way.
pub(crate) struct Latency {
    steps: u32,
    in_force: Sent,
    under_way: VecDeque<Sent>,
}

impl Latency {
    /// `None` if plans take effect at once.
    pub fn new(rates: Rates, ego: &EgoState) -> Option<Self> {
        let steps = (rates.latency_ms * rates.tracker_hz).div_ceil(1000);
        (steps > 0).then(|| {
            // Until the first plan arrives, the vehicle keeps its speed and its offset.
            let mut trajectory = Trajectory::default();
            trajectory.push(0.0, ego.s_m, ego.d_m, ego.speed_mps.max(0.0));
            let in_force = Sent { trajectory, step: 0, time_s: 0.0 };
            Self { steps, in_force, under_way: VecDeque::new() }
        })
    }

    pub fn send(&mut self, trajectory: &Trajectory, world: &World) {
        let trajectory = trajectory.without_thinking();
        self.under_way.push_back(Sent { trajectory, step: world.steps, time_s: world.time_s });
    }

    /// The newest plan to have arrived by this step, and when it was made.
    pub fn in_force(&mut self, step: u32) -> (&Trajectory, f64) {
        if let Some(arrived) = self.under_way.pop_front_if(|sent| sent.step + self.steps <= step) {
            self.in_force = arrived;
        }
        (&self.in_force.trajectory, self.in_force.time_s)
    }
}
