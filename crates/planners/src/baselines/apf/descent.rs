//! A path that a car can drive down the gradient.

use lanebench_core::curve::Boundary;
use lanebench_core::{Interval, Observation, Point};

use super::force::Forces;
use crate::behaviour::limits::CREEP_MPS;
use crate::papers::network::Oval;

pub(super) const STEPS: usize = 20;
pub(super) const STEP_S: f64 = 0.15;
/// How far the path may go beyond the centre of the last lane that it may use.
pub(super) const OUTER_MARGIN_M: f64 = 0.3;
/// The maximum slope of the path. It binds where the forward force is nearly zero.
const STEEPEST_SLOPE: f64 = 0.3;
/// Within this of a lane's centre, the crease in the road's field is rounded off.
const CREASE_M: f64 = 0.5;
/// Further than this from its last path, the descent starts from the ego itself.
const REPLAN_ERROR_M: f64 = 0.5;

/// Parabolic pieces of equal length, and level beyond the last.
#[derive(Clone, Copy)]
pub(super) struct Path {
    start_m: f64,
    step_m: f64,
    pub pieces: [Boundary; STEPS],
    /// Where the gradient no longer leads forwards: a local minimum.
    pub stalls_at_m: Option<f64>,
    /// The grip made it turn more slowly than the descent asked.
    pub is_grip_limited: bool,
}

impl Path {
    /// Where each piece starts, as s and d.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let start_m = |index: usize| self.start_m + index as f64 * self.step_m;
        self.pieces.iter().enumerate().map(move |(index, piece)| (start_m(index), piece.value))
    }

    #[inline]
    pub fn at(&self, s_m: f64) -> Boundary {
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

/// One cycle's descent.
pub(super) struct Descent<'a> {
    pub observation: &'a Observation<'a>,
    pub forces: &'a Forces,
    pub obstacles: &'a [Oval],
    pub last: Option<&'a Path>,
    /// The lateral acceleration that the grip allows; infinite without assists.
    pub grip_limit_mps2: f64,
}

impl Descent<'_> {
    fn goal_ahead_m(&self) -> f64 {
        let (params, speed_mps) = (&self.forces.params, self.observation.ego.speed_mps);
        (speed_mps.max(CREEP_MPS) * params.goal_ahead_s).max(params.nearest_goal_m)
    }

    /// The target lane or else the ego's, if it lasts long enough for the descent to get there.
    pub fn goal_lane(&self) -> usize {
        let Observation { ego, road, task, .. } = *self.observation;
        let goal_s_m = (ego.s_m + 3.0 * self.goal_ahead_m()).min(road.end_m);
        let wanted = task.target_lane.and_then(|lane| road.lanes.get(lane));
        road.lane_at(goal_s_m, wanted.map_or(ego.d_m, |lane| lane.centre_m(goal_s_m)))
    }

    /// The offsets that the road leaves to the path.
    pub fn road_span_m(&self) -> Interval {
        let Observation { ego, road, .. } = *self.observation;
        let open_lanes = road.lanes.iter().filter(|lane| lane.exists_at(ego.s_m));
        let (min, max) = open_lanes.fold((f64::MAX, f64::MIN), |(right_m, left_m), lane| {
            let centre_m = lane.centre_m(ego.s_m);
            (right_m.min(centre_m - OUTER_MARGIN_M), left_m.max(centre_m + OUTER_MARGIN_M))
        });
        Interval::new(min, max)
    }

    pub fn path_within(&self, span_m: Interval) -> Path {
        let Observation { ego, road, vehicle, .. } = *self.observation;
        let (params, speed_mps) = (&self.forces.params, ego.speed_mps.max(CREEP_MPS));
        let (step_m, turning_m) = (speed_mps * STEP_S, speed_mps * params.turning_s);
        let own_bend_per_m = (params.max_lateral_accel_mps2 / (speed_mps * speed_mps))
            .min(vehicle.max_steer_rad / vehicle.wheelbase_m());
        let bend_per_m = own_bend_per_m.min(self.grip_limit_mps2 / (speed_mps * speed_mps));
        let (goal_ahead_m, goal_lane) = (self.goal_ahead_m(), &road.lanes[self.goal_lane()]);

        let planned = self.last.map(|path| path.at(ego.s_m));
        let mut here = (planned.filter(|planned| (planned.value - ego.d_m).abs() < REPLAN_ERROR_M))
            .unwrap_or(Boundary { value: ego.d_m, first: ego.path_slope, second: 0.0 });
        let (mut stalls_at_m, mut is_grip_limited) = (None, false);
        let pieces = std::array::from_fn(|index| {
            let (s_m, d_m) = (ego.s_m + index as f64 * step_m, here.value);
            let to_goal = Point::new(goal_ahead_m, goal_lane.centre_m(s_m) - d_m);
            let force =
                self.forces.at(road, self.obstacles, Point::new(s_m, d_m), to_goal, CREASE_M);
            if force.x_m <= 0.0 {
                stalls_at_m = stalls_at_m.or(Some(s_m));
            }
            let downhill = if stalls_at_m.is_some() { 0.0 } else { force.y_m / force.x_m };
            // The field has no wall at the span's ends, so the slope is limited to stay within it.
            let towards = |room_m: f64| {
                (room_m.abs() / (4.0 * turning_m))
                    .min((bend_per_m * room_m.abs()).sqrt())
                    .copysign(room_m)
            };
            let slope = downhill.min(towards(span_m.max - d_m)).max(towards(span_m.min - d_m));
            let turn_per_m =
                (slope.clamp(-STEEPEST_SLOPE, STEEPEST_SLOPE) - here.first) / turning_m;
            is_grip_limited |= index == 0 && turn_per_m.abs().min(own_bend_per_m) > bend_per_m;
            let piece = Boundary { second: turn_per_m.clamp(-bend_per_m, bend_per_m), ..here };
            here = advanced(piece, step_m);
            piece
        });
        Path { start_m: ego.s_m, step_m, pieces, stalls_at_m, is_grip_limited }
    }
}
