//! The behaviour layer that the path-shape methods share: when to change lanes, how fast to drive,
//! when to give up. A [`Method`] supplies the path, or refuses to, and the layer drives it unchanged.

mod assists;
mod choice;
mod context;
mod crossing;
pub(crate) mod gap;
mod goal;
mod layer;
pub(crate) mod limits;
mod manoeuvre;
mod method;
pub(crate) mod neighbour;
mod ordered;
mod params;
mod path;
mod road_speed;
pub(crate) mod speed;
mod sweep;
pub(crate) mod traffic;

use lanebench_core::{Observation, ParamSpec, Params, PlanError, Planner, PlannerDef, Trajectory};

pub use self::assists::Assists;
pub(crate) use self::assists::Overrides;
pub(crate) use self::context::DrivingContext;
pub(crate) use self::crossing::Crossing;
pub(crate) use self::layer::Layer;
use self::manoeuvre::Manoeuvre;
pub(crate) use self::manoeuvre::StandIn;
pub(crate) use self::method::Method;
use self::ordered::Wishes;
pub(crate) use self::ordered::{Order, Ordered};
pub(crate) use self::params::ChangeParams;
pub(crate) use self::path::{centre_line_m, straightening_m};

/// Defines a planner as a method, with its own parameters, under the behaviour layer.
pub(crate) fn planner<M: Method + 'static>(
    name: &str,
    summary: &str,
    mut specs: Vec<ParamSpec>,
    method: fn(&Params) -> M,
) -> PlannerDef {
    specs.extend(Layer::specs(if M::CHANGES_LANES { ChangeParams::specs() } else { Vec::new() }));
    PlannerDef::new(name, summary, specs, move |params| {
        let changes =
            if M::CHANGES_LANES { ChangeParams::read(params) } else { ChangeParams::default() };
        Behaviour { method: method(params), layer: Layer::read(params, changes), manoeuvre: None }
    })
}

struct Behaviour<M> {
    method: M,
    layer: Layer,
    manoeuvre: Option<Manoeuvre>,
}

impl<M: Method> Planner for Behaviour<M> {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.drive(observation, Wishes::NONE, trajectory);
        Ok(())
    }
}

impl<M: Method> Behaviour<M> {
    #[inline]
    fn drive(
        &mut self,
        observation: &Observation<'_>,
        wishes: Wishes,
        trajectory: &mut Trajectory,
    ) {
        let observation = &self.layer.update(observation);
        let mut context = self.layer.context(observation);
        context.free_mps *= wishes.speed_share;
        let manoeuvre = self.manoeuvre.get_or_insert_with(|| Manoeuvre::new(observation));
        if let Some(lane) = wishes.lane {
            manoeuvre.obey(&context, &mut self.method, lane);
        }
        let demand = manoeuvre.advance(&context, &mut self.method);

        manoeuvre.report(trajectory);
        if let Some(thinking) = trajectory.thinking() {
            manoeuvre.show(observation, &self.method, thinking);
        }
        let path = |s_m| manoeuvre.path.d_m(observation.road, s_m);
        self.layer.drive(observation, &demand, &path, trajectory);
    }
}
