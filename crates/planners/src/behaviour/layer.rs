//! What every planner under the behaviour layer keeps, and the two ends of its cycle.

use lanebench_core::{Observation, ParamSpec, Params, Trajectory};

use super::assists::Assists;
use super::context::DrivingContext;
use super::params::{ChangeParams, SpeedParams};
use super::speed::{Demand, SpeedControl};
use super::sweep::Sweep;
use super::traffic::Traffic;
use crate::prediction::PredictionParams;

/// Each cycle calls [`Self::update`], chooses a path in the [`Self::context`], and [`Self::drive`]s it.
#[derive(Debug)]
pub(crate) struct Layer {
    assists: Assists,
    params: ChangeParams,
    speed: SpeedControl,
    traffic: Traffic,
    sweep: Option<Sweep>,
    free_mps: f64,
}

impl Layer {
    /// With those of [`ChangeParams`] that the planner uses.
    pub fn specs(changes: impl IntoIterator<Item = ParamSpec>) -> Vec<ParamSpec> {
        let behaviour = [Assists::spec()].into_iter().chain(SpeedParams::specs()).chain(changes);
        behaviour.chain(PredictionParams::specs()).collect()
    }

    pub fn read(params: &Params, changes: ChangeParams) -> Self {
        Self {
            assists: Assists::read(params),
            speed: SpeedControl::new(SpeedParams::read(params)),
            traffic: Traffic::new(PredictionParams::read(params)),
            ..Self::new(changes)
        }
    }

    /// With the other parameters at their defaults.
    pub fn new(params: ChangeParams) -> Self {
        Self {
            assists: Assists::Full,
            params,
            speed: SpeedControl::new(SpeedParams::default()),
            traffic: Traffic::default(),
            sweep: None,
            free_mps: 0.0,
        }
    }

    /// Takes in an observation, and returns the one to plan with. In that, the ego's offset is that
    /// of the strip which its body sweeps, so a path along a lane's centre keeps the body in it.
    #[inline]
    pub fn update<'a>(&mut self, observation: &Observation<'a>) -> Observation<'a> {
        let mut swept = *observation;
        self.sweep.get_or_insert_with(|| Sweep::new(observation)).centre_on_strip(&mut swept);
        self.traffic.update(&swept);
        self.free_mps = self.speed.free_speed_mps(observation);
        swept
    }

    #[inline]
    pub fn context<'a>(&'a self, observation: &'a Observation<'a>) -> DrivingContext<'a> {
        let Self { assists, ref params, ref speed, ref traffic, free_mps, .. } = *self;
        DrivingContext { observation, traffic, params, speed, free_mps, assists }
    }

    /// Writes the plan that meets `demand` along `path`.
    #[inline]
    pub fn drive(
        &mut self,
        observation: &Observation<'_>,
        demand: &Demand,
        path: &impl Fn(f64) -> f64,
        trajectory: &mut Trajectory,
    ) {
        match (self.sweep.filter(Sweep::matters), demand.level_m) {
            (None, Some(d_m)) => self.speed.drive(observation, demand, &|_| d_m, trajectory),
            (None, None) => self.speed.drive(observation, demand, path, trajectory),
            (Some(sweep), _) => {
                let centre = |s_m| sweep.centre_m(observation.road, s_m, path(s_m));
                self.speed.drive(observation, demand, &centre, trajectory);
            }
        }
    }
}
