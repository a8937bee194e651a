//! Finds the cheapest of a planner's candidates, sixteen at a time.

use lanebench_core::{Fallback, Observation, PlanError, Trajectory};

use super::{Chosen, Cost, Costs, Motions, Style};
use crate::outlook::Outlook;
use crate::vector::{Row, WIDTH};

/// `T` describes a candidate. Its memory is reused from cycle to cycle.
pub(crate) struct Contest<T> {
    /// The cheapest so far, its cost and its motion.
    pub best: Option<T>,
    pub cost: Cost,
    pub chosen: Chosen,
    waiting: Vec<T>,
    extra_s: Row,
    motions: Motions,
    /// Each candidate's path and cost, while a replay is being recorded.
    shown: Vec<(Vec<(f64, f64)>, f64)>,
}

impl<T> Default for Contest<T> {
    fn default() -> Self {
        Self {
            best: None,
            cost: Cost::HOPELESS,
            chosen: Chosen::default(),
            waiting: Vec::with_capacity(WIDTH),
            extra_s: Row::default(),
            motions: Motions::default(),
            shown: Vec::new(),
        }
    }
}

impl<T: Copy> Contest<T> {
    pub fn begin(&mut self) {
        (self.best, self.cost) = (None, Cost::HOPELESS);
        self.shown.clear();
    }

    /// Queues a candidate that costs `extra_s` beside its motion, unless that alone rules it out.
    /// Returns whether the queue is full, and has to be judged.
    #[inline]
    #[must_use]
    pub fn enter(&mut self, candidate: T, extra_s: f32) -> bool {
        if extra_s < self.cost.total_s {
            self.extra_s.0[self.waiting.len()] = extra_s;
            self.waiting.push(candidate);
        }
        self.waiting.len() == WIDTH
    }

    /// Has `drive` work out the motions of those that wait, and keeps the best.
    pub fn judge(
        &mut self,
        (observation, outlook, style): (&Observation<'_>, &Outlook, Style),
        trajectory: &mut Trajectory,
        drive: impl FnOnce(&[T], &mut Motions),
    ) {
        let count = self.waiting.len();
        if count == 0 {
            return;
        }
        drive(&self.waiting, &mut self.motions);
        self.extra_s.0[count..].fill(f32::MAX);
        let is_watched = trajectory.thinking().is_some();
        let bound_s = if is_watched { f32::MAX } else { self.cost.total_s };
        let costs = Costs::of(outlook, &self.motions, style, &self.extra_s, bound_s);
        if is_watched {
            for slot in 0..count {
                let path = self.motions.moments[..=outlook.steps.len()].iter().map(|ego| {
                    (observation.ego.s_m + f64::from(ego.s_m.0[slot]), f64::from(ego.d_m.0[slot]))
                });
                let cost = costs.one(slot);
                let is_rejected = cost.touches || !cost.is_drivable;
                self.shown.push((
                    path.collect(),
                    if is_rejected { f64::INFINITY } else { cost.total_s.into() },
                ));
            }
        }
        if let Some(slot) = costs.cheapest(count, self.cost.total_s) {
            (self.best, self.cost) = (Some(self.waiting[slot]), costs.one(slot));
            self.motions.take((observation, outlook), slot, &mut self.chosen);
        }
        self.waiting.clear();
    }

    /// Writes the best as the plan, and returns it.
    pub fn write(
        &self,
        observation: &Observation<'_>,
        outlook: &Outlook,
        trajectory: &mut Trajectory,
    ) -> Result<T, PlanError> {
        let best = self.best.ok_or_else(|| PlanError::new("no candidate has a finite cost"))?;
        self.chosen.write(outlook, observation.time_s, trajectory);
        if self.cost.touches {
            trajectory.mark(Fallback::Braking);
        }
        if !self.cost.is_drivable {
            trajectory.mark(Fallback::Path);
        }
        if let Some(thinking) = trajectory.thinking() {
            self.shown
                .iter()
                .for_each(|(path, cost_s)| thinking.candidate(path.iter().copied(), *cost_s));
            thinking.value("cost_s", self.cost.total_s.into());
            thinking.value("risk_s", self.cost.risk_s.into());
            thinking.value("free_speed_mps", outlook.free_mps.into());
        }
        Ok(best)
    }
}
