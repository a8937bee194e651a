//! `rollout`: proposes policies for the path and the speed, simulates each among the predicted
//! traffic, and takes the cheapest. The idea is PDM-Closed's (Dauner et al. 2023), with lane changes added.

mod params;
mod policy;
mod proposals;
mod search;
mod simulate;
mod speed;
mod steering;

use lanebench_core::{Observation, ParamSpec, Params, PlanError, Planner, PlannerDef, Trajectory};

use self::params::{Settings, TUNED_WEIGHTS};
use self::policy::{Manner, Policy, Steering};
use self::search::{Memory, Search};
use self::simulate::Start;
use crate::cost::{Schedule, Waypoint, Weights};
use crate::outlook::{Line, Outlook, PLANNING_STEPS};
use crate::prediction::PredictionParams;

pub(crate) fn planner() -> PlannerDef {
    let summary =
        "Rolls lane and speed policies forward among predicted traffic, and takes the best";
    PlannerDef::new("rollout", summary, specs(), Rollout::new)
}

fn specs() -> Vec<ParamSpec> {
    [Settings::specs(), Weights::tuned_specs(&TUNED_WEIGHTS), PredictionParams::specs()].concat()
}

struct Rollout {
    settings: Settings,
    outlook: Outlook,
    memory: Memory,
    schedule: Schedule,
    /// The time of the last plan, and its policy.
    last: Option<(f64, Policy)>,
}

impl Planner for Rollout {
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
        let (time_s, outlook, settings) = (observation.time_s, &self.outlook, &self.settings);
        let last = self.last.map(|(last_s, policy)| ((time_s - last_s) as f32, policy));
        let held = last.map_or_else(
            || {
                let line = Line::centre(observation.ego.lane);
                Policy::new(
                    Steering { line, accel_mps2: settings.change_accel_mps2 as f32 },
                    Manner::Easy,
                )
            },
            |(elapsed_s, policy)| policy.after(elapsed_s),
        );
        let planned =
            last.map(|(elapsed_s, _)| self.memory.contest.chosen.after(outlook, elapsed_s));
        let point = Waypoint::start(outlook, observation, planned);
        let start = Start { point, given_mps2: observation.ego.accel_mps2 as f32 };
        self.memory.contest.begin();
        let mut search = Search {
            observation,
            outlook,
            settings,
            start,
            memory: &mut self.memory,
            trajectory,
            held,
            plain: None,
        };
        search.propose_variations();
        if self.schedule.is_search_due(observation, outlook, search.cost()) {
            search.propose_paths();
        }
        self.schedule.note(observation, outlook, search.cost(), search.best() == held);
        self.last = Some((time_s, self.memory.contest.write(observation, outlook, trajectory)?));
        Ok(())
    }
}

impl Rollout {
    fn new(params: &Params) -> Self {
        Self {
            settings: Settings::read(params),
            outlook: Outlook::new(&PLANNING_STEPS, params),
            memory: Memory::default(),
            schedule: Schedule::default(),
            last: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_alike_at_every_level;

    #[test]
    fn every_instruction_set_gives_the_same_plans() {
        assert_alike_at_every_level(|level| {
            let mut planner = Rollout::new(&Params::defaults(specs()));
            planner.outlook.level = level;
            planner
        });
    }
}
