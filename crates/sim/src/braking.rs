//! Whether the ego had a cause for its hard braking.

use lanebench_core::GRAVITY_MPS2;

use crate::encounters::Encounters;
use crate::lanes::braking_needed_mps2;
use crate::traffic::Body;
use crate::world::World;

/// Less than this is coasting.
const BRAKING_MPS2: f64 = 1.0;
/// Braking is hard from this, or from `HARD_GRIP_SHARE` of the grip if that is less.
const HARD_MPS2: f64 = 3.0;
const HARD_GRIP_SHARE: f64 = 0.7;
/// Braking this many times harder than anything called for has no cause.
const EXCESS: f64 = 5.0;
/// The ego answers for such braking for this long.
const WINDOW_S: f64 = 6.0;
/// Others' lateral motion is predicted this far ahead.
const PREDICTION_S: f64 = 2.0;
/// A vehicle that comes this near sideways is in the way; for people it is `PERSON_NEAR_M`.
const NEAR_M: f64 = 0.8;
const PERSON_NEAR_M: f64 = 4.0;
/// Any braking is right with a smaller time gap than this.
const CLOSE_S: f64 = 0.5;
/// The share of the grip at which a bend is worth slowing for.
const BEND_GRIP_SHARE: f64 = 0.3;

#[derive(Clone, Debug, Default)]
pub(crate) struct BrakeWatch {
    /// The most that anything has called for since the ego began to brake.
    called_for_mps2: f64,
    last_without_cause_s: Option<f64>,
}

impl BrakeWatch {
    #[inline]
    pub fn update(&mut self, world: &World, encounters: &Encounters) {
        let braking_mps2 = -world.ego.accel_mps2;
        if braking_mps2 < BRAKING_MPS2 {
            self.called_for_mps2 = 0.0;
            return;
        }
        let grip_mps2 = world.scenario.road.friction_at(world.ego.s_m) * GRAVITY_MPS2;
        if EXCESS * self.called_for_mps2 < grip_mps2 {
            let ego = world.traffic.ego();
            let for_others = encounters.known(world).map(|(actor, other)| {
                let is_person = world.scenario.actors[actor].kind.is_vulnerable();
                for_other_mps2(ego, other, if is_person { PERSON_NEAR_M } else { NEAR_M })
            });
            self.called_for_mps2 = for_others.fold(self.called_for_mps2, f64::max);
        }
        if braking_mps2
            > HARD_MPS2.min(HARD_GRIP_SHARE * grip_mps2).max(EXCESS * self.called_for_mps2)
        {
            self.called_for_mps2 = self.called_for_mps2.max(for_road_mps2(world));
            if braking_mps2 > EXCESS * self.called_for_mps2 {
                self.last_without_cause_s = Some(world.time_s);
            }
        }
    }

    pub fn braked_without_cause(&self, time_s: f64) -> bool {
        self.last_without_cause_s.is_some_and(|at_s| time_s - at_s <= WINDOW_S)
    }
}

/// The braking that one road user calls for.
fn for_other_mps2(ego: &Body, other: &Body, near_m: f64) -> f64 {
    if other.gap_to_m(ego) > 0.0 {
        return 0.0;
    }
    let approach_mps = (ego.d_dot_mps - other.d_dot_mps) * (other.d_m - ego.d_m).signum();
    let lateral_gap_m = ego.lateral_gap_m(other) - approach_mps.max(0.0) * PREDICTION_S;
    if lateral_gap_m > near_m {
        0.0
    } else if ego.time_gap_s(other) < CLOSE_S || other.s_dot_mps < -1.0 {
        f64::MAX
    } else {
        braking_needed_mps2(ego, other)
    }
}

/// The braking that the lane's end, a goal, a speed limit or a bend calls for.
fn for_road_mps2(world: &World) -> f64 {
    const LOOK_AHEAD_STEP_S: f64 = 0.5;
    let (road, ego) = (&world.scenario.road, &world.ego);
    let to_reach_mps2 = |speed_mps: f64, s_m: f64| {
        (ego.speed_mps.powi(2) - speed_mps.powi(2)) / (2.0 * (s_m - ego.s_m).max(1.0))
    };
    let goals = world.scenario.task.goals.iter();
    let goals = goals.filter_map(|goal| Some(to_reach_mps2(goal.speed_mps?.max, goal.s_m?.min)));
    let ahead = (0..16).map(|step| {
        let s_m = ego.s_m + ego.speed_mps * LOOK_AHEAD_STEP_S * f64::from(step);
        let lateral_mps2 = BEND_GRIP_SHARE * road.friction_at(s_m) * GRAVITY_MPS2;
        let bend_mps = (lateral_mps2 / road.curvature_per_m(s_m).abs()).sqrt();
        // A limit is no emergency, so it counts as if it began a few seconds further on.
        let limit_mps2 = road
            .speed_limit_at_mps(s_m)
            .map_or(0.0, |limit_mps| to_reach_mps2(limit_mps, s_m + 3.0 * ego.speed_mps));
        to_reach_mps2(bend_mps, s_m).max(limit_mps2)
    });
    goals.chain(ahead).fold(to_reach_mps2(0.0, road.lanes[ego.lane].end_m), f64::max)
}
