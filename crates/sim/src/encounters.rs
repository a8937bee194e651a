//! The recent history of the ego with each actor: what it saw, whom it merged ahead of or passed.

use std::hint::cold_path;

use crate::lanes::{CUT_OFF_BRAKE_MPS2, braking_needed_mps2};
use crate::traffic::Body;
use crate::world::World;

/// A planner may act on what it saw this long ago.
const MEMORY_S: f64 = 2.0;
/// The time constant of the lagged offsets, which show who has moved sideways lately.
const LAG_S: f64 = 1.0;
/// Anything slower than this is no follower, and is not moving on.
const MOVING_MPS: f64 = 0.5;
/// The time in which a follower reacts.
pub(crate) const REACTION_S: f64 = 1.0;
/// Traffic slower than this is a queue, which may be passed on either side.
const QUEUE_MPS: f64 = 8.0;

/// The moment at which the ego moved into line ahead of a vehicle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub at_s: f64,
    /// The follower's time gap.
    pub gap_s: f64,
    /// Whether the follower had no time to react, or had to brake hard.
    pub is_cut_off: bool,
    pub ego_speed_mps: f64,
    pub follower_speed_mps: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Encounter {
    /// The total time for which the sensors have reported it.
    pub seen_for_s: f64,
    pub last_moved_s: Option<f64>,
    pub merge: Option<Merge>,
    last_seen_s: Option<f64>,
    lagged_d_m: f64,
    was_present: bool,
    was_in_line: bool,
    was_ahead: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Encounters {
    /// One for each of the scenario's actors.
    each: Vec<Encounter>,
    lagged_ego_d_m: f64,
    blend: f64,
    /// 1 where traffic keeps right and passes on the left, and -1 where it keeps left.
    pub passing_side: f64,
    pub inside_passes: u32,
    /// The hardest braking that any merge asked of a follower.
    pub imposed_braking_mps2: f64,
}

impl Encounters {
    pub fn new(world: &World) -> Self {
        let (road, s_m) = (&world.scenario.road, world.ego.s_m);
        let oncoming = road.oncoming_lanes.first();
        let keeps_left =
            oncoming.is_some_and(|lane| lane.centre_m(s_m) < road.lanes[0].centre_m(s_m));
        let mut encounters = Self {
            each: vec![Encounter::default(); world.traffic.others().len()],
            lagged_ego_d_m: world.ego.d_m,
            blend: 1.0 - (-world.step_s / LAG_S).exp(),
            passing_side: if keeps_left { -1.0 } else { 1.0 },
            inside_passes: 0,
            imposed_braking_mps2: 0.0,
        };
        encounters.update(world);
        encounters
    }

    #[inline]
    pub fn of(&self, actor: usize) -> &Encounter {
        &self.each[actor]
    }

    /// The actors that the sensors report or have just reported, with their indices.
    pub fn known<'w, 'a>(
        &'w self,
        world: &'w World<'a>,
    ) -> impl Iterator<Item = (usize, &'w Body<'a>)> + Clone {
        world.traffic.others().iter().enumerate().filter(move |(actor, body)| {
            let last_seen_s = self.each[*actor].last_seen_s;
            body.present && last_seen_s.is_some_and(|at_s| world.time_s - at_s <= MEMORY_S)
        })
    }

    /// How far the ego has lately moved sideways towards the other, and the other towards it.
    #[inline]
    pub fn closing_m(&self, actor: usize, ego: &Body, other: &Body) -> (f64, f64) {
        let side = (other.d_m - ego.d_m).signum();
        (side * (ego.d_m - self.lagged_ego_d_m), side * (self.each[actor].lagged_d_m - other.d_m))
    }

    #[inline(always)]
    pub fn update(&mut self, world: &World) {
        let (ego, time_s) = (world.traffic.ego(), world.time_s);
        let range_m = world.scenario.sensor.range_m;
        for (encounter, other) in self.each.iter_mut().zip(world.traffic.others()) {
            let was_present = std::mem::replace(&mut encounter.was_present, other.present);
            if !other.present {
                continue;
            }
            let is_ahead = other.s_m > ego.s_m;
            let is_in_line = ego.lateral_gap_m(other) < 0.0;
            if other.is_seen() && (other.s_m - ego.s_m).abs() <= range_m + other.half_span_s_m {
                encounter.last_seen_s = Some(time_s);
                encounter.seen_for_s += world.step_s;
            }
            if other.speed_mps.abs() > MOVING_MPS {
                encounter.last_moved_s = Some(time_s);
            }
            if !was_present {
                cold_path();
                encounter.lagged_d_m = other.d_m;
            } else if !is_ahead
                && (encounter.was_ahead || is_in_line && !encounter.was_in_line)
                && other.s_dot_mps > MOVING_MPS
            {
                cold_path();
                let side = (other.d_m - ego.d_m).signum();
                let has_moved_in = side * (ego.d_dot_mps + other.d_dot_mps) > 0.0;
                if is_in_line && !encounter.was_in_line && has_moved_in {
                    let needed_mps2 = braking_needed_mps2(other, ego);
                    self.imposed_braking_mps2 = self.imposed_braking_mps2.max(needed_mps2);
                    let reaction_m = (other.s_dot_mps - ego.s_dot_mps) * REACTION_S;
                    encounter.merge = Some(Merge {
                        at_s: time_s,
                        gap_s: other.time_gap_s(ego),
                        is_cut_off: needed_mps2 > CUT_OFF_BRAKE_MPS2
                            || other.gap_to_m(ego) < reaction_m,
                        ego_speed_mps: ego.s_dot_mps,
                        follower_speed_mps: other.s_dot_mps,
                    });
                }
                let is_inside = side == self.passing_side && other.s_dot_mps > QUEUE_MPS;
                self.inside_passes += u32::from(encounter.was_ahead && is_inside);
            }
            encounter.lagged_d_m += (other.d_m - encounter.lagged_d_m) * self.blend;
            (encounter.was_ahead, encounter.was_in_line) = (is_ahead, is_in_line);
        }
        self.lagged_ego_d_m += (ego.d_m - self.lagged_ego_d_m) * self.blend;
    }
}
