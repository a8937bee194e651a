//! What a candidate motion costs, in seconds of lost progress. `frenet` and `rollout` share it, so a
//! difference between them comes from their candidates.

mod beyond;
mod contest;
mod driving;
mod follower;
mod goal;
mod motions;
mod schedule;
#[cfg(test)]
mod tests;
mod traffic;
mod weights;

pub(crate) use self::contest::Contest;
pub(crate) use self::driving::steering_per_m_s;
pub(crate) use self::motions::{Chosen, Ego, Motions, Waypoint};
pub(crate) use self::schedule::Schedule;
pub(crate) use self::weights::Weights;
use crate::outlook::Outlook;
use crate::vector::*;

/// A worst moment counts once, and this share of it for each second, so that what follows matters too.
const LINGERING_PER_S: f32 = 0.1;

/// How a planner weighs what the two planners do not weigh alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub speed_weight: f32,
    pub lateral_jerk_weight: f32,
}

/// The costs of sixteen motions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Costs {
    pub total_s: Row,
    /// The parts of that which come from nearness to others, and from missing a goal.
    pub risk_s: Row,
    /// From touching another road user.
    pub contact_s: Row,
    /// From leaving the road, or asking more than the vehicle can give.
    pub undrivable_s: Row,
}

/// The costs of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub total_s: f32,
    pub risk_s: f32,
    pub touches: bool,
    pub is_drivable: bool,
}

impl Cost {
    /// Worse than any that is a number.
    pub const HOPELESS: Self =
        Self { total_s: f32::MAX, risk_s: f32::MAX, touches: true, is_drivable: false };
}

impl Costs {
    /// `extra_s` is what each has cost already. Motions that cost `bound_s` or more are of no
    /// interest, and may be left with a part of their cost.
    pub fn of(
        outlook: &Outlook,
        motions: &Motions,
        style: Style,
        extra_s: &Row,
        bound_s: f32,
    ) -> Self {
        let mut costs = Self { total_s: *extra_s, ..Self::default() };
        dispatch!(outlook.level, simd => {
            let arrival_s = goal::add(simd, outlook, motions, &mut costs);
            let sweep_m = driving::add(simd, outlook, motions, style, arrival_s, &mut costs);
            beyond::add(simd, outlook, motions, style, arrival_s, &mut costs);
            traffic::add(simd, outlook, motions, sweep_m, bound_s, &mut costs);
        });
        costs
    }

    pub fn one(&self, slot: usize) -> Cost {
        Cost {
            total_s: self.total_s.0[slot],
            risk_s: self.risk_s.0[slot],
            touches: self.contact_s.0[slot] > 0.0,
            is_drivable: self.undrivable_s.0[slot] < 1.0,
        }
    }

    /// The cheapest of the first `count`, if it costs less than `bound_s`.
    pub fn cheapest(&self, count: usize, mut bound_s: f32) -> Option<usize> {
        let mut best = None;
        for (slot, &cost_s) in self.total_s.0[..count].iter().enumerate() {
            if cost_s < bound_s {
                (best, bound_s) = (Some(slot), cost_s);
            }
        }
        best
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, cost_s: Vector<S>) {
        self.total_s = (self.total_s.load(cost_s.simd) + cost_s).row();
    }

    #[inline(always)]
    fn add_risk<S: Simd>(&mut self, cost_s: Vector<S>) {
        self.add(cost_s);
        self.risk_s = (self.risk_s.load(cost_s.simd) + cost_s).row();
    }
}

/// How far the ego may be from where a swerve puts it, since a vehicle lags behind its plan.
#[inline(always)]
fn unsure_m<S: Simd>(outlook: &Outlook, ego: &Ego, curvature_per_m: Vector<S>) -> Vector<S> {
    let (simd, weights) = (curvature_per_m.simd, &outlook.weights);
    let speed_mps = ego.speed_mps.load(simd);
    curvature_per_m.abs() * speed_mps.squared() * weights.swerve_margin_s2 as f32
        + ego.heading.load(simd).abs()
            * (speed_mps - 0.5).positive().min(5.0)
            * weights.angle_margin_s as f32
}

/// A cost that is set by its worst moment.
#[derive(Clone, Copy)]
struct Peak<S: Simd> {
    worst: Vector<S>,
    sum: Vector<S>,
}

impl<S: Simd> Peak<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { worst: splat(simd, 0.0), sum: splat(simd, 0.0) }
    }

    #[inline(always)]
    fn note(&mut self, value: Vector<S>, duration_s: f32) {
        self.worst = self.worst.max(value);
        self.sum += value * duration_s;
    }

    #[inline(always)]
    fn total(self) -> Vector<S> {
        self.worst + self.sum * LINGERING_PER_S
    }
}
