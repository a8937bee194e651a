//! `apf`: Khatib's artificial potential field, as Huang et al. (2022) compare with it. The path runs
//! down the gradient of the road's field, the obstacles' ovals and the pull of a goal.

use lanebench_core::curve::Boundary;
use lanebench_core::{
    Observation, OtherVehicle, PlanError, Planner, PlannerDef, Point, Trajectory, parameters,
};

use crate::behaviour::SpeedParams;
use crate::behaviour::limits::{CREEP_MPS, grip_mps2};
use crate::behaviour::speed::SpeedControl;
use crate::behaviour::traffic::Traffic;
use crate::papers::network::{FieldParams, Oval};

const STEPS: usize = 20;
const STEP_S: f64 = 0.15;
/// The maximum slope of the path. It binds where the forward force is nearly zero.
const STEEPEST_SLOPE: f64 = 0.3;
/// Within this of a lane's centre, the crease in the road's field is rounded off.
const CREASE_M: f64 = 0.5;
/// How far the path may go beyond the outer lanes' centres.
const OUTER_MARGIN_M: f64 = 0.3;
/// Further than this from its last path, the descent starts from the ego itself.
const REPLAN_ERROR_M: f64 = 0.5;

parameters! {
    struct DescentParams {
        /// k_p, the pull of the goal for each metre from it.
        goal_gain = 0.5, "", 0.0..=3.0;
        /// η, the factor on the obstacles' fields.
        repulsion_gain = 10.0, "", 0.1..=30.0, log;
        /// How far ahead the goal stays, as a time at the ego's speed.
        goal_ahead_s = 2.9, "s", 1.5..=8.0;
        /// The minimum distance to the goal, which is the paper's.
        nearest_goal_m = 40.0, "m", 10.0..=80.0, on_request;
        /// The time in which the path turns to the gradient's direction.
        turning_s = 0.5, "s", 0.2..=1.5;
        /// The maximum lateral acceleration that the path asks for.
        max_lateral_accel_mps2 = 3.0, "m/s²", 1.0..=7.0;
    }
}

pub(crate) fn planner() -> PlannerDef {
    let summary = "Huang's baseline: gradient descent on the potential fields and a goal";
    let specs = [FieldParams::specs(), DescentParams::specs(), SpeedParams::specs()].concat();
    PlannerDef::new("apf", summary, specs, |params| Descent {
        field: FieldParams::read(params),
        params: DescentParams::read(params),
        speed: SpeedControl::new(SpeedParams::read(params)),
        traffic: Traffic::default(),
        ovals: Vec::new(),
        path: None,
    })
}

/// Parabolic pieces of equal length, and level beyond the last.
#[derive(Clone, Copy)]
struct Path {
    start_m: f64,
    step_m: f64,
    pieces: [Boundary; STEPS],
    /// Where the gradient no longer leads forwards: a local minimum.
    stalls_at_m: Option<f64>,
}

impl Path {
    #[inline]
    fn at(&self, s_m: f64) -> Boundary {
        let along_m = (s_m - self.start_m).clamp(0.0, STEPS as f64 * self.step_m);
        let index = ((along_m / self.step_m) as usize).min(STEPS - 1);
        advanced(self.pieces[index], along_m - index as f64 * self.step_m)
    }
}

#[inline]
fn advanced(Boundary { value, first, second }: Boundary, by_m: f64) -> Boundary {
    Boundary {
        value: value + by_m * (first + 0.5 * second * by_m),
        first: first + second * by_m,
        second,
    }
}

struct Descent {
    field: FieldParams,
    params: DescentParams,
    speed: SpeedControl,
    traffic: Traffic,
    ovals: Vec<Oval>,
    path: Option<Path>,
}

impl Descent {
    fn descend(&self, observation: &Observation<'_>) -> Path {
        let Observation { ego, road, vehicle, task, .. } = *observation;
        let speed_mps = ego.speed_mps.max(CREEP_MPS);
        let (step_m, turning_m) = (speed_mps * STEP_S, speed_mps * self.params.turning_s);
        let lateral_mps2 = self.params.max_lateral_accel_mps2.min(0.4 * grip_mps2(observation));
        let bend_per_m = (lateral_mps2 / (speed_mps * speed_mps))
            .min(vehicle.max_steer_rad / vehicle.wheelbase_m());

        let goal_ahead_m = (speed_mps * self.params.goal_ahead_s).max(self.params.nearest_goal_m);
        // The goal's lane is one that lasts long enough for the descent to get there.
        let goal_s_m = (ego.s_m + 3.0 * goal_ahead_m).min(road.end_m);
        let wanted = task.target_lane.and_then(|lane| road.lanes.get(lane));
        let goal_lane = road.lane_at(goal_s_m, wanted.map_or(ego.d_m, |l| l.centre_m(goal_s_m)));
        let open_lanes = road.lanes.iter().filter(|lane| lane.exists_at(ego.s_m));
        let (right_m, left_m) = open_lanes.fold((f64::MAX, f64::MIN), |(right_m, left_m), lane| {
            let centre_m = lane.centre_m(ego.s_m);
            (right_m.min(centre_m - OUTER_MARGIN_M), left_m.max(centre_m + OUTER_MARGIN_M))
        });

        let planned = self.path.map(|path| path.at(ego.s_m));
        let mut here = (planned.filter(|planned| (planned.value - ego.d_m).abs() < REPLAN_ERROR_M))
            .unwrap_or(Boundary { value: ego.d_m, first: ego.path_slope, second: 0.0 });
        let mut stalls_at_m = None;
        let pieces = std::array::from_fn(|index| {
            let (s_m, d_m) = (ego.s_m + index as f64 * step_m, here.value);
            let to_goal = Point::new(goal_ahead_m, road.lanes[goal_lane].centre_m(s_m) - d_m);
            let force = self.force(observation, s_m, d_m, to_goal);
            if force.x_m <= 0.0 {
                stalls_at_m = stalls_at_m.or(Some(s_m));
            }
            let downhill = if stalls_at_m.is_some() { 0.0 } else { force.y_m / force.x_m };
            // The field has no wall at the road's edge, so the slope is limited to stay on the road.
            let towards = |room_m: f64| {
                (room_m.abs() / (4.0 * turning_m))
                    .min((bend_per_m * room_m.abs()).sqrt())
                    .copysign(room_m)
            };
            let slope = downhill.min(towards(left_m - d_m)).max(towards(right_m - d_m));
            let turn = slope.clamp(-STEEPEST_SLOPE, STEEPEST_SLOPE) - here.first;
            let piece =
                Boundary { second: (turn / turning_m).clamp(-bend_per_m, bend_per_m), ..here };
            here = advanced(piece, step_m);
            piece
        });
        Path { start_m: ego.s_m, step_m, pieces, stalls_at_m }
    }

    /// The downhill direction of all the fields, along and across the road.
    fn force(&self, observation: &Observation<'_>, s_m: f64, d_m: f64, to_goal: Point) -> Point {
        let road_slope = self.field.road_slope(observation.road, s_m, d_m, CREASE_M);
        let attraction = to_goal * self.params.goal_gain - Point::new(0.0, road_slope);
        self.ovals.iter().fold(attraction, |force, oval| {
            force - self.field.oval_gradient(oval, s_m, d_m) * self.params.repulsion_gain
        })
    }

    /// The speed from which the ego comes to rest at a local minimum, which moves with its cause.
    fn stalling_speed_mps(&self, observation: &Observation<'_>, path: &Path) -> Option<f64> {
        let s_m = path.stalls_at_m?;
        let d_m = path.at(s_m).value;
        let push = |other: &OtherVehicle| self.field.oval_gradient(&oval(other), s_m, d_m).x_m;
        let causes = observation.others.iter().filter(|other| push(other) > 0.0);
        let cause = causes.max_by(|a, b| push(a).total_cmp(&push(b)));
        let room_m = s_m - observation.ego.s_m;
        let closing_mps = (2.0 * self.speed.params.comfortable_brake_mps2 * room_m).sqrt();
        Some(cause.map_or(0.0, |cause| cause.s_dot_mps.max(0.0)) + closing_mps)
    }
}

fn oval(other: &OtherVehicle) -> Oval {
    Oval { s_m: other.s_m, d_m: other.d_m }
}

impl Planner for Descent {
    fn plan(
        &mut self,
        observation: &Observation<'_>,
        trajectory: &mut Trajectory,
    ) -> Result<(), PlanError> {
        let ego = &observation.ego;
        self.traffic.update(observation);
        let free_mps = self.speed.free_speed_mps(observation);
        // A follower, or a leader that is no slower, would push the ego out of its lane for nothing.
        let repels = |other: &&OtherVehicle| {
            other.lane != Some(ego.lane) || other.s_m > ego.s_m && other.s_dot_mps < 0.95 * free_mps
        };
        self.ovals.clear();
        self.ovals.extend(observation.others.iter().filter(repels).map(oval));

        let path = self.descend(observation);
        let target_mps = self.stalling_speed_mps(observation, &path).unwrap_or(free_mps);
        let d_m = |s_m| path.at(s_m).value;
        let demand = self.speed.demand(observation, &self.traffic, &d_m, target_mps.min(free_mps));
        self.speed.drive(observation, &demand, &d_m, trajectory);
        self.path = Some(path);
        Ok(())
    }
}
