//! `frenet`: the sampling planner of Werling, Ziegler, Kammel and Thrun (2010). It joins
//! jerk-optimal longitudinal and lateral motions, and takes the cheapest pair.

mod batch;
mod motion;
mod params;
mod sampling;
mod search;

use lanebench_core::{
    Fallback, Observation, ParamSpec, Params, PlanError, Planner, PlannerDef, Trajectory,
};

pub use self::batch::{Batch, Grid, Ranked};
use self::motion::{Candidate, Lateral, Longitudinal, SLOWEST_PACE_MPS};
use self::params::{Settings, TUNED_WEIGHTS};
use self::search::{Memory, Search};
use crate::cost::{Schedule, Waypoint, Weights};
use crate::outlook::{Line, Outlook, PLANNING_STEPS};
use crate::prediction::PredictionParams;

/// What is left of a motion lasts at least this long, as a shorter one would turn small errors into jerks.
const SHORTEST_S: f32 = 0.8;

pub(crate) fn planner() -> PlannerDef {
    let summary =
        "Werling et al. 2010: the cheapest of sampled polynomials along and across the road";
    PlannerDef::new("frenet", summary, specs(), Frenet::new)
}

fn specs() -> Vec<ParamSpec> {
    [Settings::specs(), Weights::tuned_specs(&TUNED_WEIGHTS), PredictionParams::specs()].concat()
}

struct Frenet {
    settings: Settings,
    outlook: Outlook,
    memory: Memory,
    schedule: Schedule,
    last: Option<Plan>,
}

#[derive(Clone, Copy)]
struct Plan {
    time_s: f64,
    candidate: Candidate,
    /// The speed and the acceleration that it began with.
    start: (f32, f32),
}

impl Planner for Frenet {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.outlook.observe(observation);
        if self.schedule.keeps(observation, &self.outlook, &self.memory.contest.chosen) {
            return self.memory.contest.write(observation, &self.outlook, trajectory).map(drop);
        }
        self.outlook.update(observation);
        let (outlook, time_s) = (&self.outlook, observation.time_s);
        let (held, planned) = self.resumed(observation);
        let mut start = Waypoint::start(outlook, observation, planned);
        // At a crawl the centre's path curves as soon as the wheels turn, so the wheels do not bound it.
        if let Some(planned) =
            planned.filter(|_| held.is_over_distance && outlook.speed_mps < SLOWEST_PACE_MPS)
        {
            start.curvature_per_m = planned.curvature_per_m;
        }
        let heading = observation.ego.relative_heading_rad.sin() as f32;
        self.memory.contest.begin();
        let (settings, memory) = (&self.settings, &mut self.memory);
        let mut search = Search {
            observation,
            outlook,
            settings,
            start: (start, heading),
            memory,
            trajectory,
            held,
        };
        search.resume();
        if self.schedule.is_search_due(observation, outlook, search.memory.contest.cost) {
            search.sample_all();
        }
        self.schedule.note(observation, outlook, self.memory.contest.cost, false);
        let candidate = self.memory.contest.write(observation, outlook, trajectory)?;
        if matches!(candidate.longitudinal, Longitudinal::Braking { .. }) && outlook.speed_mps > 1.0
        {
            trajectory.mark(Fallback::Braking);
        }
        self.last = Some(Plan { time_s, candidate, start: (outlook.speed_mps, start.accel_mps2) });
        Ok(())
    }
}

impl Frenet {
    fn new(params: &Params) -> Self {
        Self {
            settings: Settings::read(params),
            outlook: Outlook::new(&PLANNING_STEPS, params),
            memory: Memory::default(),
            schedule: Schedule::default(),
            last: None,
        }
    }

    /// What is left of the last plan, and where that has the ego now.
    fn resumed(&self, observation: &Observation<'_>) -> (Candidate, Option<Waypoint>) {
        let outlook = &self.outlook;
        let Some(Plan { time_s, mut candidate, start: (start_mps, start_mps2) }) = self.last else {
            let lateral =
                Lateral { line: Line::centre(observation.ego.lane), wait_s: 0.0, duration_s: 3.0 };
            let longitudinal = sampling::to_speed(outlook, outlook.free_mps, 1.5);
            let is_over_distance = outlook.speed_mps < self.settings.low_speed_mps as f32;
            return (Candidate { longitudinal, lateral, is_over_distance }, None);
        };
        let elapsed_s = (observation.time_s - time_s) as f32;
        let mut planned = self.memory.contest.chosen.after(outlook, elapsed_s);
        let (polynomial, span_s) = candidate.longitudinal.polynomial(start_mps, start_mps2);
        let now = polynomial.at(elapsed_s.min(span_s).into());
        let is_held = outlook.speed_mps < 0.05 && now.second < 0.0;
        planned.accel_mps2 = if elapsed_s < span_s && !is_held { now.second as f32 } else { 0.0 };

        let Lateral { wait_s, duration_s, .. } = &mut candidate.lateral;
        if *wait_s > 0.0 {
            *wait_s = if *wait_s > 1.5 * elapsed_s { *wait_s - elapsed_s } else { 0.0 };
        } else if candidate.is_over_distance {
            let left_m = *duration_s * start_mps.max(SLOWEST_PACE_MPS) - now.value.max(0.0) as f32;
            *duration_s = (left_m / outlook.speed_mps.max(SLOWEST_PACE_MPS)).max(1.5 * SHORTEST_S);
        } else {
            *duration_s = (*duration_s - elapsed_s).max(1.5 * SHORTEST_S);
        }
        candidate.longitudinal = match candidate.longitudinal {
            Longitudinal::Place { ahead_m, speed_mps, in_s } if in_s - elapsed_s > SHORTEST_S => {
                Longitudinal::Place {
                    ahead_m: ahead_m - now.value as f32,
                    speed_mps,
                    in_s: in_s - elapsed_s,
                }
            }
            Longitudinal::Speed { speed_mps, in_s }
            | Longitudinal::Place { speed_mps, in_s, .. } => {
                Longitudinal::Speed { speed_mps, in_s: (in_s - elapsed_s).max(SHORTEST_S) }
            }
            braking => braking,
        };
        (candidate, Some(planned))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_plans() {
        crate::testing::assert_alike_at_every_level(|level| {
            let mut planner = Frenet::new(&Params::defaults(specs()));
            planner.outlook.level = level;
            planner
        });
    }
}
