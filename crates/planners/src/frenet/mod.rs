//! `frenet`: the sampling planner of Werling, Ziegler, Kammel and Thrun (2010). It combines
//! jerk-optimal motions along and across the road, and takes the cheapest pair that passes its checks.

mod batch;
mod checks;
mod choice;
mod motion;
mod params;
mod sampling;

use lanebench_core::curve::Boundary;
use lanebench_core::{Fallback, Observation, PlanError, Planner, PlannerDef, Trajectory};

pub use self::batch::{Batch, Grid, Ranked};
use self::checks::FAILED_S;
use self::choice::Chooser;
use self::motion::{Across, Over, POINTS, Piece, TIMES_S, over_distance};
use self::params::Settings;
use crate::outlook::{Outlook, centre_line, driven_path};

/// Further than this from its last plan, the ego plans from where it is.
const ASTRAY_M: f64 = 0.5;
/// Every cycle samples the motions along the road. Those across it are sampled anew this often,
/// and at once when the last one gets worse.
const RESAMPLE_EVERY_S: f64 = 0.39;
const WORSE_BY_S: f64 = 0.5;
/// The plan that is handed to the tracker.
const PLAN_POINTS: u32 = 26;
const PLAN_STEP_S: f64 = 0.12;

pub(crate) fn planner() -> PlannerDef {
    let summary =
        "Werling et al. 2010: the cheapest of sampled polynomials along and across the road";
    PlannerDef::new("frenet", summary, Settings::specs(), |params| {
        Frenet::new(Settings::read(params))
    })
}

struct Frenet {
    settings: Settings,
    outlook: Outlook<POINTS>,
    chooser: Chooser,
    last: Option<Plan>,
    /// The time of the last full sampling, and the cost that it found.
    sampled: (f64, f64),
}

#[derive(Clone, Copy)]
struct Plan {
    time_s: f64,
    along: Piece,
    across: Across,
}

/// All that the candidates of one cycle share.
struct Scene<'a> {
    observation: &'a Observation<'a>,
    outlook: &'a Outlook<POINTS>,
    settings: &'a Settings,
    /// Where every candidate starts: s with its rates, and d with its derivatives by s.
    along: Boundary,
    path: Boundary,
    last_lane: usize,
    /// The radius at full lock.
    tightest_turn_m: f64,
}

impl Planner for Frenet {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.outlook.update(observation);
        let scene = Self::scene(observation, &self.outlook, &self.settings, self.last.as_ref());
        self.chooser.across.clear();
        self.chooser.along.clear();
        self.chooser.across.extend(self.last.map(|last| scene.resume(&last)));
        scene.sample_along(&mut self.chooser.along);
        let is_due = observation.time_s >= self.sampled.0 + RESAMPLE_EVERY_S;
        let bearable_s = (self.sampled.1 + WORSE_BY_S).min(FAILED_S);
        let resumed = if is_due { None } else { self.chooser.cheapest(&scene, bearable_s) };
        let choice = match resumed {
            Some(choice) => choice,
            None => {
                scene.sample_across(&mut self.chooser.across);
                let choice = self
                    .chooser
                    .cheapest(&scene, f64::MAX)
                    .ok_or_else(|| PlanError::new("no trajectory has a finite cost"))?;
                self.sampled = (observation.time_s, choice.cost_s);
                choice
            }
        };

        let plan = Plan { time_s: observation.time_s, along: choice.along, across: choice.across };
        plan.write(&scene, trajectory);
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
        let outlook = Outlook::new(TIMES_S, settings.bend_accel_mps2);
        Self {
            settings,
            outlook,
            chooser: Chooser::default(),
            last: None,
            sampled: (f64::MIN, 0.0),
        }
    }

    /// Candidates start on the last plan, so that the tracker's errors do not bend the next one.
    fn scene<'a>(
        observation: &'a Observation<'a>,
        outlook: &'a Outlook<POINTS>,
        settings: &'a Settings,
        last: Option<&Plan>,
    ) -> Scene<'a> {
        let (ego, vehicle) = (&observation.ego, observation.vehicle);
        let planned_mps2 = last
            .map_or(ego.accel_mps2, |last| last.along.at(observation.time_s - last.time_s).second);
        let accel_mps2 =
            if outlook.speed_mps < 0.05 { planned_mps2.max(0.0) } else { planned_mps2 };
        let planned_path = last.map(|last| last.path(observation));
        Scene {
            observation,
            outlook,
            settings,
            along: Boundary { value: ego.s_m, first: outlook.speed_mps, second: accel_mps2 },
            path: planned_path
                .filter(|path| (path.value - ego.d_m).abs() < ASTRAY_M)
                .unwrap_or_else(|| driven_path(observation)),
            last_lane: last.map_or(ego.lane, |last| last.across.lane),
            tightest_turn_m: vehicle.wheelbase_m() / vehicle.max_steer_rad.min(1.5).tan(),
        }
    }
}

impl Plan {
    /// Its offset from the reference line now, with derivatives by s.
    fn path(&self, observation: &Observation<'_>) -> Boundary {
        let (age_s, s_m) = (observation.time_s - self.time_s, observation.ego.s_m);
        let own = match self.across.over {
            Over::Time => over_distance(self.across.piece.at(age_s), self.along.at(age_s)),
            Over::Distance => self.across.piece.at(s_m - self.along.at(0.0).value),
        };
        let centre = centre_line(&observation.road.lanes[self.across.lane], s_m);
        Boundary { value: own.value + centre.value, first: own.first + centre.first, ..own }
    }

    fn write(&self, scene: &Scene, trajectory: &mut Trajectory) {
        let lane = &scene.observation.road.lanes[self.across.lane];
        let mut s_m = scene.along.value;
        for time_s in (0..PLAN_POINTS).map(|index| f64::from(index) * PLAN_STEP_S) {
            let along = self.along.at(time_s);
            s_m = s_m.max(along.value);
            let across =
                self.across.at(time_s, Boundary { value: s_m - scene.along.value, ..along });
            let speed_mps = along.first.max(0.0) * scene.outlook.stretch;
            trajectory.push(time_s, s_m, lane.centre_m(s_m) + across.value, speed_mps);
        }
    }
}
