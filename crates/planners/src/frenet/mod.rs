//! `frenet`: the sampling planner of Werling, Ziegler, Kammel and Thrun (2010). It combines
//! jerk-optimal longitudinal and lateral motions, and takes the cheapest pair that passes its checks.

mod batch;
mod checks;
mod choice;
mod context;
mod motion;
mod params;
mod plan;
mod sampling;

use lanebench_core::{Fallback, Observation, PlanError, Planner, PlannerDef, Trajectory};

pub use self::batch::{Batch, Grid, Ranked};
use self::checks::FAILED_S;
use self::choice::Chooser;
use self::context::SamplingContext;
use self::motion::{POINTS, TIMES_S};
use self::params::Settings;
use self::plan::Plan;
use crate::prediction::Prediction;

/// Longitudinal motions are sampled every cycle. Lateral ones are sampled anew this often,
/// and at once when the last one gets worse.
const RESAMPLE_EVERY_S: f64 = 0.39;
const WORSE_BY_S: f64 = 0.5;

pub(crate) fn planner() -> PlannerDef {
    let summary = "Werling et al. 2010: the cheapest of sampled polynomials longitudinal and lateral the road";
    PlannerDef::new("frenet", summary, Settings::specs(), |params| {
        Frenet::new(Settings::read(params))
    })
}

struct Frenet {
    settings: Settings,
    prediction: Prediction<POINTS>,
    chooser: Chooser,
    last: Option<Plan>,
    /// The time of the last full sampling, and the cost that it found.
    sampled: (f64, f64),
}

impl Planner for Frenet {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.prediction.update(observation);
        let context =
            SamplingContext::new(observation, &self.prediction, &self.settings, self.last.as_ref());
        self.chooser.lateral.clear();
        self.chooser.longitudinal.clear();
        self.chooser.lateral.extend(self.last.map(|last| context.resume(&last)));
        context.sample_longitudinal(&mut self.chooser.longitudinal);
        let is_due = observation.time_s >= self.sampled.0 + RESAMPLE_EVERY_S;
        let acceptable_s = (self.sampled.1 + WORSE_BY_S).min(FAILED_S);
        let resumed = if is_due { None } else { self.chooser.cheapest(&context, acceptable_s) };
        let choice = match resumed {
            Some(choice) => choice,
            None => {
                context.sample_lateral(&mut self.chooser.lateral);
                let choice = self
                    .chooser
                    .cheapest(&context, f64::MAX)
                    .ok_or_else(|| PlanError::new("no trajectory has a finite cost"))?;
                self.sampled = (observation.time_s, choice.cost_s);
                choice
            }
        };

        let plan = Plan {
            time_s: observation.time_s,
            longitudinal: choice.longitudinal,
            lateral: choice.lateral,
        };
        plan.write(observation, self.prediction.stretch, trajectory);
        if choice.is_emergency {
            trajectory.mark(Fallback::Braking);
        }
        if choice.cost_s >= FAILED_S {
            trajectory.mark(Fallback::Path);
        }
        self.last = Some(plan);
        Ok(())
    }
}

impl Frenet {
    fn new(settings: Settings) -> Self {
        let prediction = Prediction::new(TIMES_S, settings.bend_accel_mps2);
        Self {
            settings,
            prediction,
            chooser: Chooser::default(),
            last: None,
            sampled: (f64::MIN, 0.0),
        }
    }
}
