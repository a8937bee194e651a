//! The behaviour layer that the path-shape methods share: when to change lanes, how fast to drive,
//! when to give up. A [`Method`] supplies the path, or refuses to, and the layer drives it unchanged.

mod choice;
pub(crate) mod gap;
mod goal;
mod manoeuvre;
mod neighbour;
mod params;
mod path;
mod scene;
pub(crate) mod speed;
mod tracks;
pub(crate) mod traffic;

use lanebench_core::{
    Fallback, Observation, ParamSpec, Params, PlanError, Planner, PlannerDef, Trajectory,
};

use self::manoeuvre::Manoeuvre;
pub(crate) use self::params::{ChangeParams, SpeedParams};
pub(crate) use self::path::course_m;
use self::scene::Scene;
use self::speed::SpeedControl;
use self::traffic::Traffic;
use crate::shape::Shape;
use crate::situation::{Progress, Situation};

/// A way to shape a lane change.
pub(crate) trait Method {
    /// Whether it changes lanes at all.
    const CHANGES_LANES: bool = true;

    /// Its path, or `None` if it finds none acceptable now.
    fn shape(&mut self, situation: &Situation) -> Option<Shape>;

    /// Whether it is to be asked for a new path in every cycle of a change.
    fn reshapes(&self) -> bool {
        false
    }

    /// A new path for the rest of a change, or `None` to keep the present one.
    fn reshape(&mut self, _situation: &Situation, _progress: Progress) -> Option<Shape> {
        None
    }

    /// The bound on lateral acceleration that its paths keep, if it has one.
    fn lateral_bound_mps2(&self) -> Option<f64> {
        None
    }
}

/// Defines a planner as a method, with its own parameters, under the behaviour layer.
pub(crate) fn planner<M: Method + 'static>(
    name: &str,
    summary: &str,
    mut specs: Vec<ParamSpec>,
    method: fn(&Params) -> M,
) -> PlannerDef {
    specs.extend(SpeedParams::specs());
    if M::CHANGES_LANES {
        specs.extend(ChangeParams::specs());
    }
    PlannerDef::new(name, summary, specs, move |params| Behaviour {
        method: method(params),
        params: if M::CHANGES_LANES { ChangeParams::read(params) } else { ChangeParams::default() },
        speed: SpeedControl::new(SpeedParams::read(params)),
        traffic: Traffic::default(),
        manoeuvre: None,
    })
}

struct Behaviour<M> {
    method: M,
    params: ChangeParams,
    speed: SpeedControl,
    traffic: Traffic,
    manoeuvre: Option<Manoeuvre>,
}

impl<M: Method> Planner for Behaviour<M> {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.traffic.update(observation);
        let free_mps = self.speed.free_speed_mps(observation);
        let (traffic, params, speed) = (&self.traffic, &self.params, &self.speed);
        let scene = Scene { observation, traffic, params, speed, free_mps };
        let manoeuvre = self.manoeuvre.get_or_insert_with(|| Manoeuvre::new(observation));
        let demand = manoeuvre.advance(&scene, &mut self.method);

        if manoeuvre.is_on_fallback() {
            trajectory.mark(Fallback::Path);
        }
        let path = |s_m| manoeuvre.path.d_m(observation.road, s_m);
        self.speed.drive(observation, &demand, &path, trajectory);
        Ok(())
    }
}
