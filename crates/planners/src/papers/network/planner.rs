//! One cycle of a network planner: carry on along a begun edge, turn back, or choose anew.

use lanebench_core::{Fallback, Observation, Params, PlanError, Planner, Trajectory};

use super::chooser::{Chooser, Decision};
use super::edge::{Edge, Shape};
use super::field::Oval;
use super::grid::Grid;
use super::veto::Veto;
use crate::behaviour::limits::{CREEP_MPS, SIDE_MARGIN_M, STOPPED_MPS, braking_limit_mps2};
use crate::behaviour::{ChangeParams, Layer};

/// The time in which the ego returns to its lane's centre.
const SETTLING_S: f64 = 3.0;
/// Further than this from its path, the ego is given a new one.
const REPLAN_ERROR_M: f64 = 1.2;
/// The ego gains speed on an edge only until the edge asks for this lateral acceleration.
const EDGE_ACCEL_MPS2: f64 = 1.5;
/// After this long without a gap that it needs, the ego accepts the smallest.
const PATIENCE_S: f64 = 6.0;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// At a node or on a straight edge, where the network is solved afresh every cycle.
    Choosing,
    /// On a crossing edge, where the network is not asked again unless the ego is held up.
    Crossing,
    /// On an edge sharper than the driver's own, round something that the ego cannot stop for.
    Evading,
    TurningBack,
}

/// The path, and the decisions that lead to the next one.
struct Route {
    chooser: Chooser,
    edge: Option<Edge>,
    stage: Stage,
    /// The edge stands in for a crossing that was recut or dropped on the way.
    overridden: bool,
    /// The crossing is longer or shorter than the driver's cell.
    altered: bool,
    /// Since when the ego has needed a gap.
    waiting_since_s: Option<f64>,
}

impl Route {
    /// Settles this cycle's edge, and returns it with the speed to aim for.
    fn advance(&mut self, veto: &Veto<'_>, free_mps: f64, stalled: bool) -> (Edge, f64) {
        let Observation { road, ego, .. } = *veto.observation;
        let settling_m = SETTLING_S * ego.speed_mps.max(CREEP_MPS);
        let is_committed = !veto.is_full() && self.stage == Stage::Crossing;
        let is_followed = |edge: &Edge| {
            is_committed || (edge.d_m(road, ego.s_m) - ego.d_m).abs() < REPLAN_ERROR_M
        };
        let followed = self.edge.filter(is_followed);
        if followed.is_none_or(|edge| ego.s_m >= edge.end_m()) {
            self.overridden = followed.is_none() && self.stage != Stage::Choosing;
            if self.overridden {
                self.chooser.overrides.add();
            }
            self.stage = Stage::Choosing;
        }
        let mut edge =
            followed.unwrap_or_else(|| Edge::settling(veto.observation, ego.lane, settling_m));

        let mut target_mps = free_mps;
        let is_watched = veto.is_full() && self.stage == Stage::Crossing;
        if is_watched && veto.must_turn_back(&edge) {
            edge = edge.branching(road, Shape::Sine, ego.s_m, edge.from_lane, settling_m);
            self.stage = Stage::TurningBack;
            self.chooser.overrides.add();
        } else if is_watched && !veto.is_clear(&edge, SIDE_MARGIN_M) {
            if let Some(recut) = veto.fitted(edge.rest(road, ego.s_m)) {
                (edge, self.overridden) = (recut, true);
                self.chooser.refuse(veto);
            }
        } else if self.stage == Stage::Choosing || stalled {
            (edge, target_mps) = self.choose(veto, edge, free_mps);
        }
        if matches!(self.stage, Stage::Crossing | Stage::Evading) {
            let bearable_mps = (EDGE_ACCEL_MPS2 / edge.curvature_per_m()).sqrt();
            let top_mps = bearable_mps.min(veto.steerable_speed_mps(&edge));
            target_mps = target_mps.min(top_mps.max(ego.speed_mps));
        }
        self.edge = Some(edge);
        (edge, target_mps)
    }

    fn choose(&mut self, veto: &Veto<'_>, present: Edge, free_mps: f64) -> (Edge, f64) {
        let now_s = veto.observation.time_s;
        let since_s = self.waiting_since_s.take().unwrap_or(now_s);
        let blocked = veto.is_blocked(present.to_lane);
        let impatience = (now_s - since_s) / PATIENCE_S + if blocked { 0.5 } else { 0.0 };
        let gap_params = veto.gap_params.impatient(impatience.min(1.0));
        let veto = &Veto { gap_params, ..*veto };
        match self.chooser.decide(veto, &present, free_mps) {
            Decision::Change(edge) => {
                (self.stage, self.overridden) = (Stage::Crossing, false);
                self.altered = edge.length_m != self.chooser.own_cell_m(veto);
                if self.altered {
                    self.chooser.overrides.add();
                }
                (edge, free_mps)
            }
            Decision::WaitFor(lane) if blocked || leads_to_target(veto, present.to_lane, lane) => {
                self.waiting_since_s = Some(since_s);
                let merging = veto.gaps().merging_speed_mps(present.to_lane, lane, free_mps);
                (present, merging.filter(|_| veto.is_full()).unwrap_or(free_mps).min(free_mps))
            }
            Decision::WaitFor(_) | Decision::Keep => (present, free_mps),
        }
    }

    /// An edge round what the ego cannot stop for: the begun crossing made sharper, or else the
    /// network's choice, if it has one.
    fn evade(&mut self, veto: &Veto<'_>, present: &Edge, free_mps: f64) -> Option<Edge> {
        if self.stage == Stage::Evading || !veto.is_full() {
            return None;
        }
        let veto = &veto.in_emergency();
        let edge = self.sharpened(veto, present).or_else(|| {
            match self.chooser.decide(veto, present, free_mps) {
                Decision::Change(edge) => Some(edge),
                Decision::WaitFor(_) | Decision::Keep => None,
            }
        })?;
        (self.edge, self.stage) = (Some(edge), Stage::Evading);
        self.chooser.overrides.add();
        self.edge
    }

    /// A sharper crossing helps only against what is outside its new lane.
    fn sharpened(&self, veto: &Veto<'_>, present: &Edge) -> Option<Edge> {
        if self.stage != Stage::Crossing || veto.is_clear(present, SIDE_MARGIN_M) {
            return None;
        }
        let Observation { road, ego, .. } = veto.observation;
        veto.fitted(present.rest(road, ego.s_m)).filter(|edge| veto.has_gap(edge))
    }

    /// Marks the plan with the help that the network has had.
    fn report(&self, trajectory: &mut Trajectory) {
        if self.overridden || matches!(self.stage, Stage::Evading | Stage::TurningBack) {
            trajectory.mark(Fallback::Path);
        }
        let altered = self.altered && self.stage == Stage::Crossing;
        trajectory.report_help(self.chooser.overrides.count(), altered);
    }
}

fn leads_to_target(veto: &Veto<'_>, from_lane: usize, to_lane: usize) -> bool {
    let target_lane = veto.observation.task.target_lane;
    target_lane.is_some_and(|target| target.abs_diff(to_lane) < target.abs_diff(from_lane))
}

pub(super) struct Network {
    route: Route,
    layer: Layer,
    /// The last cycle found the ego standing behind something.
    stalled: bool,
}

impl Network {
    pub fn new(shape: Shape, params: &Params) -> Self {
        Self {
            route: Route {
                chooser: Chooser::new(shape, params),
                edge: None,
                stage: Stage::Choosing,
                overridden: false,
                altered: false,
                waiting_since_s: None,
            },
            layer: Layer::read(params, ChangeParams::read_gap(params)),
            stalled: false,
        }
    }
}

impl Planner for Network {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let observation = &self.layer.update(observation);
        let context = self.layer.context(observation);
        let veto = Veto::new(&context, self.route.chooser.params.max_lateral_accel_mps2);
        let free_mps = context.free_mps;
        let (mut edge, target_mps) = self.route.advance(&veto, free_mps, self.stalled);
        let is_crossing = self.route.stage == Stage::Crossing;
        let remaining_m = if is_crossing { edge.end_m() - observation.ego.s_m } else { 0.0 };
        let target_mps = target_mps.min(context.pace_mps(edge.to_lane, remaining_m));
        let demand_on = |edge: Edge| {
            let path = |s_m| edge.d_m(observation.road, s_m);
            let is_on_centre = observation.ego.s_m >= edge.end_m();
            context.speed.demand(observation, veto.traffic, &path, is_on_centre, target_mps)
        };
        let mut demand = demand_on(edge);
        if demand.emergency
            && demand.braking_needed_mps2 > 0.9 * braking_limit_mps2(observation)
            && let Some(evasion) = self.route.evade(&veto, &edge, free_mps)
        {
            (edge, demand) = (evasion, demand_on(evasion));
        }

        self.stalled = demand.obstructed && observation.ego.speed_mps < 0.5 * STOPPED_MPS;
        self.route.report(trajectory);
        if let Some(thinking) = trajectory.thinking() {
            self.route.chooser.show(observation, thinking);
        }
        self.layer.drive(observation, &demand, &|s_m| edge.d_m(observation.road, s_m), trajectory);
        Ok(())
    }
}

/// The network that `srn` or `drn` would solve first in an episode, and the ovals in its field.
pub fn survey(shape: Shape, params: &Params, observation: &Observation<'_>) -> (Grid, Vec<Oval>) {
    let Network { route: Route { mut chooser, .. }, mut layer, .. } = Network::new(shape, params);
    let observation = &layer.update(observation);
    let context = layer.context(observation);
    let veto = Veto::new(&context, chooser.params.max_lateral_accel_mps2);
    chooser.solve(&veto, observation.ego.lane, context.free_mps, chooser.params.bias_s);
    (chooser.grid, chooser.ovals)
}
