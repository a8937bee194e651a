//! Several lane changes in a row: round lanes that are blocked side by side, or to a goal.

use lanebench_core::Observation;

use super::goal::is_open;
use super::limits::CREEP_MPS;
use super::traffic::Traffic;

/// The time that is allowed for each change.
const CHANGE_S: f64 = 5.0;
/// Obstacles nearer to each other than this leave no room to change lanes between them.
const ABREAST_M: f64 = 2.0 * CHANGE_S * CREEP_MPS;
/// An obstacle this much nearer than the ego's own is passed first.
pub(super) const SOONER_M: f64 = 15.0;

/// The lane changes that must be made before a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Crossing {
    /// 1 towards the left, -1 towards the right.
    pub side: isize,
    pub changes: usize,
    pub within_m: f64,
}

impl Crossing {
    /// To the nearest lane that leads past what stands in `lane`.
    #[inline]
    pub fn round_obstacle(
        observation: &Observation<'_>,
        traffic: &Traffic,
        lane: usize,
    ) -> Option<Self> {
        if !traffic.has_obstacles() {
            return None;
        }
        let blocked_in_m = |lane| {
            let obstacles =
                traffic.ahead().filter(|it| it.is_obstacle() && it.is_in(observation, lane));
            obstacles.map(|it| it.ahead_m).reduce(f64::min)
        };
        let within_m = blocked_in_m(lane)?;
        let towards = |side: isize| {
            let mut from = lane;
            loop {
                let to = from.wrapping_add_signed(side);
                if !observation.road.can_cross(from, to, observation.ego.s_m) {
                    return None;
                }
                match blocked_in_m(to).filter(|its_m| *its_m < within_m + ABREAST_M) {
                    None => return Some(Self { side, changes: to.abs_diff(lane), within_m }),
                    Some(its_m) if its_m < within_m - SOONER_M => return None,
                    Some(_) => from = to,
                }
            }
        };
        [1, -1].into_iter().filter_map(towards).min_by_key(|crossing| crossing.changes)
    }

    /// To the lane of a goal that has a place, with the least speed that the goal itself allows.
    #[inline]
    fn to_goal(observation: &Observation<'_>, lane: usize) -> Option<(Self, f64)> {
        let Observation { task, ego, time_s, .. } = *observation;
        let goal = task.goals.iter().find(|goal| is_open(observation, goal))?;
        let (place_m, target) = (goal.s_m?, task.target_lane.filter(|target| *target != lane)?);
        let side = if target > lane { 1 } else { -1 };
        let in_time_mps = (place_m.min - ego.s_m) / (goal.time_s.max - time_s - 1.0).max(0.1);
        let least_mps = in_time_mps.max(goal.speed_mps.map_or(0.0, |speeds| speeds.middle()));
        let (changes, within_m) = (target.abs_diff(lane), place_m.max - ego.s_m);
        Some((Self { side, changes, within_m }, least_mps))
    }

    /// Whether it is time to begin, for a driver who looks `look_ahead_m` ahead for each change.
    pub fn is_due(&self, look_ahead_m: f64) -> bool {
        self.within_m < self.changes as f64 * look_ahead_m
    }
}

/// The speed that leaves room for the changes that must follow the present path, which reaches
/// `lane` after `remaining_m`. A single change round an obstacle is left to the method.
#[inline]
pub(crate) fn crossing_speed_mps(
    observation: &Observation<'_>,
    traffic: &Traffic,
    lane: usize,
    remaining_m: f64,
) -> f64 {
    /// The last change has done its work when this much of it is left.
    const SPARE_CHANGES: f64 = 0.2;
    const SLOWING_MPS2: f64 = 0.5;
    let round = Crossing::round_obstacle(observation, traffic, lane)
        .filter(|crossing| crossing.changes > 1 || remaining_m > 0.0);
    let speed_mps = |crossing: Crossing| {
        let time_s = CHANGE_S * (crossing.changes as f64 - SPARE_CHANGES);
        let then_mps = ((crossing.within_m - remaining_m) / time_s).max(CREEP_MPS);
        let slowing_m = (remaining_m - 2.0 * observation.ego.speed_mps).max(0.0);
        (then_mps * then_mps + 2.0 * SLOWING_MPS2 * slowing_m).sqrt()
    };
    let for_goal_mps = Crossing::to_goal(observation, lane)
        .map_or(f64::MAX, |(crossing, least_mps)| speed_mps(crossing).max(least_mps));
    round.map_or(f64::MAX, speed_mps).min(for_goal_mps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{World, assert_near, car};

    /// What `ask` says of cars that stand at these lanes and places, on three lanes.
    fn among<T>(places: &[(usize, f64)], ask: impl Fn(&Observation<'_>, &Traffic) -> T) -> T {
        let cars = (0..).zip(places).map(|(id, &(lane, s_m))| car(id, lane, s_m, 0.0, 0.0));
        let (world, cars, mut traffic) = (World::new(), Vec::from_iter(cars), Traffic::default());
        let observation = world.observe(0.0, &cars);
        traffic.update(&observation);
        ask(&observation, &traffic)
    }

    #[test]
    fn only_obstacles_abreast_take_more_than_one_change() {
        let cases: [(&[_], _); 6] = [
            (&[(1, 100.0)], None),
            (&[(0, 100.0)], Some(1)),
            (&[(0, 100.0), (1, 120.0)], Some(2)),
            (&[(0, 100.0), (1, 150.0)], Some(1)),
            (&[(1, 60.0), (0, 100.0)], None),
            (&[(0, 100.0), (1, 100.0), (2, 100.0)], None),
        ];
        for (places, changes) in cases {
            let crossing = among(places, |seen, it| Crossing::round_obstacle(seen, it, 0));
            assert_eq!(crossing.map(|crossing| crossing.changes), changes, "{places:?}");
        }
    }

    /// The gap is 90 m, for 1.8 changes of 5 s.
    #[test]
    fn it_slows_for_two_changes_and_not_for_one() {
        let speed_mps = |places| among(places, |seen, it| crossing_speed_mps(seen, it, 0, 0.0));
        assert_near(speed_mps(&[(0, 94.65), (1, 94.65)]), 10.0, 1e-9);
        assert_eq!(speed_mps(&[(0, 94.65)]), f64::MAX);
    }
}
