//! The recorded driver's own drive, under the same meters as any planner's.

use lanebench_core::recorded::HumanState;
use lanebench_core::{
    Command, Observation, PlanError, Planner, Point, Scenario, Tracker, TrackerInput, Trajectory,
};

use crate::episode::{Episode, Setup};
use crate::rates::Rates;
use crate::simulation::run_episode;
use crate::trace::Recorder;
use crate::vehicle::Vehicle;

/// The replay shows this much of what the human does next, as it would a plan.
const SHOWN_AHEAD_S: f64 = 3.0;

/// The ego is put on the recording, with no latency, tracker or vehicle model between. A
/// scenario that has none gives a `planner_error`.
pub fn run_human(setup: &Setup, trace: Option<&mut (dyn Recorder + '_)>) -> Episode {
    let setup = Setup { rates: Rates { latency_ms: 0, ..setup.rates }, ..*setup };
    run_episode(&setup, &mut Human(setup.scenario), &mut Human(setup.scenario), trace)
}

struct Human<'a>(&'a Scenario);

impl Planner for Human<'_> {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let drive = self.0.recorded.as_ref().ok_or_else(|| {
            PlanError::new(
                "the scenario has no recorded driver; `lanebench import` makes those that do",
            )
        })?;
        let later = drive
            .states
            .iter()
            .filter(|state| (1e-3..SHOWN_AHEAD_S).contains(&(state.time_s - seen.time_s)));
        for state in std::iter::once(&drive.at(seen.time_s)).chain(later) {
            plan.push(state.time_s - seen.time_s, state.s_m, state.d_m, state.speed_mps);
        }
        Ok(())
    }
}

impl Tracker for Human<'_> {
    fn track(&mut self, _: &TrackerInput) -> Command {
        Command::FollowRecording
    }
}

/// Puts the vehicle where the human was, with the steering that such a turn takes.
pub(crate) fn put_on_recording(vehicle: &mut Vehicle, human: &HumanState) {
    let params = *vehicle.params();
    let state = &mut vehicle.state;
    (state.pose, state.forward) = (human.pose, Point::unit(human.pose.heading_rad));
    (state.speed_mps, state.lateral_speed_mps) = (human.speed_mps, 0.0);
    (state.accel_mps2, state.lateral_accel_mps2) = (human.accel_mps2, human.lateral_accel_mps2);
    state.yaw_rate_radps = human.yaw_rate_radps;
    state.steer_rad = (params.wheelbase_m() * human.yaw_rate_radps).atan2(human.speed_mps.max(4.0))
        + params.understeer_rad_per_mps2() * human.lateral_accel_mps2;
    vehicle.roll();
}
