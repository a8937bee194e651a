//! `apf`: Khatib's artificial potential field, as Huang et al. (2022) compare with it. The path runs
//! down the gradient of the road's field, the obstacles' ovals and the pull of a goal.

mod descent;
mod force;
mod veto;

use lanebench_core::{
    Observation, OtherVehicle, PlanError, Planner, PlannerDef, Point, Thinking, Trajectory,
};

use self::descent::{Descent, Path};
pub use self::force::Forces;
use self::veto::{Veto, Vetted};
use crate::behaviour::limits::turning_grip_mps2;
use crate::behaviour::neighbour::Neighbour;
use crate::behaviour::speed::Demand;
use crate::behaviour::{Assists, ChangeParams, DrivingContext, Layer, StandIn};
use crate::papers::network::Oval;
use crate::thinking::road_span_m;

pub(crate) fn planner() -> PlannerDef {
    let summary = "Huang's baseline: gradient descent on the potential fields and a goal";
    let specs = [force::specs(), Layer::specs(ChangeParams::gap_specs())].concat();
    PlannerDef::new("apf", summary, specs, |params| Apf {
        layer: Layer::read(params, ChangeParams::read_gap(params)),
        stand_in: None,
        own: OwnPath {
            forces: Forces::read(params),
            obstacles: Vec::new(),
            veto: Veto::default(),
            last: None,
        },
    })
}

struct Apf {
    layer: Layer,
    stand_in: Option<StandIn>,
    own: OwnPath,
}

/// The descent, from cycle to cycle.
struct OwnPath {
    forces: Forces,
    obstacles: Vec<Oval>,
    veto: Veto,
    last: Option<Path>,
}

impl OwnPath {
    /// This cycle's path, and what it asks of the speed.
    fn plan(
        &mut self,
        context: &DrivingContext<'_>,
        thinking: Option<&mut Thinking>,
    ) -> (Vetted, Demand) {
        let DrivingContext { observation, free_mps, .. } = *context;
        let is_assisted = context.assists == Assists::Full;
        let repelling = (context.traffic.vehicles())
            .filter(|(other, seen)| !is_assisted || is_obstacle(context, other, seen));
        self.obstacles.clear();
        self.obstacles.extend(repelling.map(|(other, _)| oval(other)));
        let descent = Descent {
            observation,
            forces: &self.forces,
            obstacles: &self.obstacles,
            last: self.last.as_ref(),
            grip_limit_mps2: if is_assisted {
                0.4 * turning_grip_mps2(observation)
            } else {
                f64::INFINITY
            },
        };
        if let Some(thinking) = thinking {
            show(&descent, thinking);
        }
        let vetted = self.veto.vet(context, &descent);
        self.last = Some(vetted.path);

        let stalling_mps = self.stalling_speed_mps(context, &vetted.path);
        let target_mps =
            stalling_mps.into_iter().chain(vetted.merging_mps).fold(free_mps, f64::min);
        let d_m = |s_m| vetted.path.at(s_m).value;
        let mut demand =
            context.speed.demand(observation, context.traffic, &d_m, false, target_mps);
        demand.obstructed |= stalling_mps.is_some();
        (vetted, demand)
    }

    /// The speed from which the ego comes to rest at a local minimum, which moves with its cause.
    fn stalling_speed_mps(&self, context: &DrivingContext<'_>, path: &Path) -> Option<f64> {
        let (observation, s_m) = (context.observation, path.stalls_at_m?);
        let place = Point::new(s_m, path.at(s_m).value);
        let push = |other: &OtherVehicle| -self.forces.repulsion(&oval(other), place).x_m;
        let causes =
            context.traffic.vehicles().map(|(other, _)| other).filter(|other| push(other) > 0.0);
        let cause = causes.max_by(|a, b| push(a).total_cmp(&push(b)));
        let room_m = s_m - observation.ego.s_m;
        let closing_mps = (2.0 * context.speed.params.comfortable_brake_mps2 * room_m).sqrt();
        Some(cause.map_or(0.0, |cause| cause.s_dot_mps.max(0.0)) + closing_mps)
    }
}

/// A vehicle that is neither in the way nor alongside would hold the ego off a lane for nothing,
/// so under full assists it is left to the test of a gap. So is the traffic of a lane that the ego
/// is sent to.
fn is_obstacle(context: &DrivingContext<'_>, other: &OtherVehicle, seen: &Neighbour) -> bool {
    let Observation { ego, task, vehicle, .. } = *context.observation;
    let is_beside = other.lane != Some(ego.lane);
    if is_beside && (other.s_m - ego.s_m).abs() < other.half_span_s_m + 0.5 * vehicle.length_m {
        return true;
    }
    let is_joined =
        is_beside && other.lane.is_some() && other.lane == task.target_lane && !seen.is_stopped();
    other.s_m > ego.s_m && other.s_dot_mps < 0.95 * context.free_mps && !is_joined
}

/// The field, and the descent as it runs before any assist confines it.
fn show(descent: &Descent<'_>, thinking: &mut Thinking) {
    const FIELD_BEHIND_M: f64 = 20.0;
    const FIELD_AHEAD_M: f64 = 100.0;
    let Observation { ego, road, .. } = *descent.observation;
    let along_m = ego.s_m - FIELD_BEHIND_M..=ego.s_m + FIELD_AHEAD_M;
    thinking.field("potential", along_m, road_span_m(road, ego.s_m), |s_m, offsets_m| {
        offsets_m.map(|d_m| descent.forces.potential(road, descent.obstacles, s_m, d_m))
    });
    let path = descent.path_within(descent.road_span_m());
    thinking.candidate(path.points(), 0.0);
    thinking.value("goal_lane", descent.goal_lane() as f64);
    if let Some(s_m) = path.stalls_at_m {
        thinking.value("local_minimum_ahead_m", s_m - ego.s_m);
    }
}

fn oval(other: &OtherVehicle) -> Oval {
    Oval { s_m: other.s_m, d_m: other.d_m }
}

impl Planner for Apf {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let observation = &self.layer.update(observation);
        let context = self.layer.context(observation);
        let stand_in = self.stand_in.get_or_insert_with(|| StandIn::new(observation));

        let demand = match stand_in.resume(&context) {
            Some(demand) => demand,
            None => {
                let (Vetted { path, is_confined, .. }, demand) =
                    self.own.plan(&context, trajectory.thinking());
                let altered = is_confined || path.is_grip_limited;
                if altered {
                    stand_in.overrides().add_refusal(observation.time_s);
                }
                let escape = (context.assists == Assists::Full).then(|| {
                    let offsets_m = path.pieces.iter().map(|piece| piece.value);
                    (stand_in.take_over(&context, &demand))
                        .or_else(|| stand_in.keep_on_road(&context, offsets_m))
                });
                let Some(demand) = escape.flatten() else {
                    trajectory.report_help(stand_in.overrides().count(), altered);
                    self.layer.drive(observation, &demand, &|s_m| path.at(s_m).value, trajectory);
                    return Ok(());
                };
                self.own.last = None;
                demand
            }
        };
        stand_in.report(trajectory);
        let path = |s_m| stand_in.d_m(observation.road, s_m);
        self.layer.drive(observation, &demand, &path, trajectory);
        Ok(())
    }
}
