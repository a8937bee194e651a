//! The layer's swerve and pull-out, for a planner that draws its own path in every cycle.

use lanebench_core::{Observation, Road, Trajectory};

use super::state::{Manoeuvre, SETTLING_S};
use crate::behaviour::assists::Overrides;
use crate::behaviour::context::DrivingContext;
use crate::behaviour::method::Method;
use crate::behaviour::path::{Path, ego_offset};
use crate::behaviour::speed::Demand;
use crate::shape::Shape;
use crate::situation::Situation;

/// The planner's own path has already failed, so there is none to ask it for.
struct NoPath;

impl Method for NoPath {
    fn shape(&mut self, _situation: &Situation) -> Option<Shape> {
        None
    }
}

pub(crate) struct StandIn(Manoeuvre);

impl StandIn {
    pub fn new(observation: &Observation<'_>) -> Self {
        Self(Manoeuvre::new(observation))
    }

    /// Begins a stand-in path, if the planner's own has led to an emergency or to a standstill.
    /// Takes what the own path asks of the speed, and returns what the new one does.
    pub fn take_over(&mut self, context: &DrivingContext<'_>, own: &Demand) -> Option<Demand> {
        if !own.emergency && !own.obstructed {
            return None;
        }
        self.start_from_ego(context.observation);
        self.0.escape(context, &mut NoPath, own).then(|| self.0.demand(context))
    }

    /// Steers back to the lane's centre, if the ego heads for the road's edge and the planner's own
    /// path, which has these offsets, would take it over.
    pub fn keep_on_road(
        &mut self,
        context: &DrivingContext<'_>,
        mut offsets_m: impl Iterator<Item = f64>,
    ) -> Option<Demand> {
        const HEADING_OUT_MPS: f64 = 0.5;
        let Observation { road, ego, vehicle, .. } = *context.observation;
        let side_m = (0.5 * vehicle.width_m).copysign(ego.path_slope);
        let is_off = |d_m: f64| {
            (d_m - ego.d_m) * side_m > 0.0 && road.off_road_by_m(ego.s_m, d_m + side_m) > 0.0
        };
        if ego.path_slope.abs() * ego.speed_mps < HEADING_OUT_MPS || !offsets_m.any(is_off) {
            return None;
        }
        self.start_from_ego(context.observation);
        self.0.abort(context, ego.lane);
        Some(self.0.demand(context))
    }

    fn start_from_ego(&mut self, observation: &Observation<'_>) {
        let lane = observation.ego.lane;
        self.0.path = Path::settling(observation, lane, ego_offset(observation, lane), SETTLING_S);
    }

    /// Goes on with a stand-in path that is under way.
    pub fn resume(&mut self, context: &DrivingContext<'_>) -> Option<Demand> {
        let demand = self.0.is_on_fallback().then(|| self.0.advance(context, &mut NoPath));
        demand.filter(|_| self.0.is_on_fallback())
    }

    pub fn d_m(&self, road: &Road, s_m: f64) -> f64 {
        self.0.path.d_m(road, s_m)
    }

    pub fn overrides(&mut self) -> &mut Overrides {
        &mut self.0.overrides
    }

    pub fn report(&self, trajectory: &mut Trajectory) {
        self.0.report(trajectory);
    }
}
