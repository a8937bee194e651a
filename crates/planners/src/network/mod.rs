//! `srn` and `drn`: Huang, Pan, Sun and Gao, "Sine Resistance Network-Based Motion Planning Approach
//! for Autonomous Electric Vehicles in Dynamic Environments", 2022 (doi:10.1109/TTE.2022.3151852).
//!
//! The network decides the path. The behaviour layer gives only the speed and the test of a gap.

mod chooser;
mod circuit;
mod edge;
mod field;
mod grid;
mod params;
mod veto;

use lanebench_core::{Fallback, Observation, Params, PlanError, Planner, PlannerDef, Trajectory};

use self::chooser::{Chooser, Decision};
pub use self::circuit::{Branch, Circuit};
use self::edge::Edge;
pub use self::edge::Shape;
pub use self::field::{FieldParams, Oval};
pub use self::grid::{Grid, Layout};
use self::veto::Veto;
use crate::behaviour::gap::Caution;
use crate::behaviour::speed::{CREEP_MPS, SpeedControl};
use crate::behaviour::traffic::{Neighbour, SIDE_MARGIN_M, STOPPED_MPS, Traffic};
use crate::behaviour::{ChangeParams, SpeedParams};

/// The time in which the ego returns to its lane's centre.
const SETTLING_S: f64 = 3.0;
/// Further than this from its path, the ego is given a new one.
const ASTRAY_M: f64 = 1.2;
/// The ego gains speed on an edge only until the edge asks for this much sideways.
const EDGE_ACCEL_MPS2: f64 = 1.5;

pub(crate) fn sine_planner() -> PlannerDef {
    let summary = "Huang 2022: the largest current through a sine resistance network";
    PlannerDef::new("srn", summary, params::specs(), |params| Network::new(Shape::Sine, params))
}

pub(crate) fn diamond_planner() -> PlannerDef {
    let summary = "Huang's baseline: the same network with straight diagonal edges";
    PlannerDef::new("drn", summary, params::specs(), |params| Network::new(Shape::Diamond, params))
}

/// The network that `srn` or `drn` would solve first in an episode, and the ovals in its field.
pub fn survey(shape: Shape, params: &Params, observation: &Observation<'_>) -> (Grid, Vec<Oval>) {
    let Network { mut chooser, mut speed, mut traffic, gap_params, .. } =
        Network::new(shape, params);
    traffic.update(observation);
    let max_lateral_accel_mps2 = chooser.params.max_lateral_accel_mps2;
    let veto =
        Veto { observation, traffic: &traffic, gap_params: &gap_params, max_lateral_accel_mps2 };
    let free_mps = speed.free_speed_mps(observation);
    chooser.solve(&veto, observation.ego.lane, free_mps, chooser.params.bias_s);
    (chooser.grid, chooser.ovals)
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// At a node or on a straight edge, where the network is solved afresh every cycle.
    Choosing,
    /// On a crossing edge, which is driven to its end.
    Crossing,
    TurningBack,
}

struct Network {
    chooser: Chooser,
    speed: SpeedControl,
    traffic: Traffic,
    gap_params: ChangeParams,
    edge: Option<Edge>,
    stage: Stage,
    /// The last cycle found the ego standing behind something.
    stalled: bool,
}

impl Network {
    fn new(shape: Shape, params: &Params) -> Self {
        Self {
            chooser: Chooser::new(shape, params),
            speed: SpeedControl::new(SpeedParams::read(params)),
            traffic: Traffic::default(),
            gap_params: params::gap_params(params),
            edge: None,
            stage: Stage::Choosing,
            stalled: false,
        }
    }

    /// Settles this cycle's edge, and returns it with the speed to aim for.
    fn advance(&mut self, observation: &Observation<'_>, free_mps: f64) -> (Edge, f64) {
        let (road, ego) = (observation.road, &observation.ego);
        let max_lateral_accel_mps2 = self.chooser.params.max_lateral_accel_mps2;
        let (traffic, gap_params) = (&self.traffic, &self.gap_params);
        let veto = Veto { observation, traffic, gap_params, max_lateral_accel_mps2 };
        let settling_m = SETTLING_S * ego.speed_mps.max(CREEP_MPS);
        let is_followed = |edge: &Edge| (edge.d_m(road, ego.s_m) - ego.d_m).abs() < ASTRAY_M;
        let mut edge = self.edge.filter(is_followed).unwrap_or_else(|| {
            self.stage = Stage::Choosing;
            Edge::settling(observation, ego.lane, settling_m)
        });
        if ego.s_m >= edge.end_m() {
            self.stage = Stage::Choosing;
        }

        let mut target_mps = free_mps;
        if self.stage == Stage::Crossing && veto.must_turn_back(&edge) {
            let back = edge.branching(road, ego.s_m, edge.from_lane, settling_m);
            (edge, self.stage) = (Edge { shape: Shape::Sine, ..back }, Stage::TurningBack);
        } else if self.stage == Stage::Crossing && !veto.is_clear(&edge, SIDE_MARGIN_M) {
            let rest = edge.branching(road, ego.s_m, edge.to_lane, edge.end_m() - ego.s_m);
            edge = veto.fitted(Edge { from_lane: edge.from_lane, ..rest }).unwrap_or(edge);
        } else if self.stage == Stage::Choosing || self.stalled {
            match self.chooser.decide(&veto, &edge, free_mps) {
                Decision::Keep => {}
                Decision::Change(next) => (edge, self.stage) = (next, Stage::Crossing),
                Decision::WaitFor { objector, lane } if is_needed(&veto, edge.to_lane, lane) => {
                    let yielding =
                        veto.gaps(Caution::Usual).yielding_speed_mps(&objector, free_mps);
                    target_mps = yielding.unwrap_or(free_mps).min(free_mps);
                }
                Decision::WaitFor { .. } => {}
            }
        }
        if self.stage == Stage::Crossing {
            let bearable_mps = (EDGE_ACCEL_MPS2 / edge.curvature_per_m()).sqrt();
            target_mps = target_mps.min(bearable_mps.max(ego.speed_mps));
        }
        self.edge = Some(edge);
        (edge, target_mps)
    }
}

/// Whether a change is worth slowing down for: the task asks for it, or the old lane is blocked.
fn is_needed(veto: &Veto<'_>, from_lane: usize, to_lane: usize) -> bool {
    let target_lane = veto.observation.task.target_lane;
    target_lane.is_some_and(|target| target.abs_diff(to_lane) < target.abs_diff(from_lane))
        || veto.traffic.leader(veto.observation, from_lane).is_some_and(Neighbour::is_stopped)
}

impl Planner for Network {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        self.traffic.update(observation);
        let free_mps = self.speed.free_speed_mps(observation);
        let (edge, target_mps) = self.advance(observation, free_mps);
        let path = |s_m| edge.d_m(observation.road, s_m);
        let demand = self.speed.demand(observation, &self.traffic, &path, target_mps);
        self.stalled = demand.obstructed && observation.ego.speed_mps < 0.5 * STOPPED_MPS;
        if self.stage == Stage::TurningBack {
            trajectory.mark(Fallback::Path);
        }
        self.speed.drive(observation, &demand, &path, trajectory);
        Ok(())
    }
}
