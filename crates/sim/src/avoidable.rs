//! A search, with knowledge of the future, for any way through a scenario.
//!
//! It drives a manoeuvre in the simulator until that fails, goes back a little way from the
//! failures that came latest, and tries every manoeuvre from there.

use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{GRAVITY_MPS2, Reference, Tracker, TrackerInput, Trajectory};

use crate::episode::Setup;
use crate::world::World;

/// A way through has at most this many manoeuvres.
const MOST_MANOEUVRES: usize = 5;
/// How many of the latest failures each round goes back from.
const BEAM_WIDTH: usize = 3;
/// How far before a failure another manoeuvre may begin.
const LOOK_BACK_S: [f64; 3] = [4.5, 2.5, 1.25];
const SNAPSHOT_EVERY_S: f64 = 0.5;
/// Accelerations as shares of the grip, the likeliest way out first.
const GRIP_SHARES: [f64; 5] = [-0.45, 0.0, -1.0, -0.15, 0.3];
/// The share of the grip that a lane change plans to use.
const STEER_GRIP_SHARE: f64 = 0.55;
const PLAN_POINTS: u32 = 20;
const PLAN_STEP_S: f64 = 0.1;

/// Move to a lane and stay in it, at a steady acceleration.
#[derive(Clone, Copy)]
struct Manoeuvre {
    lane: usize,
    accel_mps2: f64,
}

/// A drive that ended in contact or off the road.
struct Failure<'a> {
    at_s: f64,
    /// The world at intervals through the last manoeuvre.
    snapshots: Vec<World<'a>>,
}

/// Whether the search drove the whole scenario with no contact and without leaving the road.
/// False means only that it found no way.
pub fn is_avoidable(setup: &Setup, new_tracker: &dyn Fn() -> Box<dyn Tracker>) -> bool {
    has_way_out(setup.world(), new_tracker)
}

pub(crate) fn has_way_out(world: World, new_tracker: &dyn Fn() -> Box<dyn Tracker>) -> bool {
    let mut starts = vec![world];
    for _ in 0..MOST_MANOEUVRES {
        let mut failures = Vec::new();
        for start in &starts {
            for manoeuvre in manoeuvres(start) {
                match drive(start.clone(), manoeuvre, new_tracker().as_mut()) {
                    Ok(()) => return true,
                    Err(failure) => failures.push(failure),
                }
            }
        }
        failures.sort_by(|a, b| b.at_s.total_cmp(&a.at_s));
        starts = failures.iter().take(BEAM_WIDTH).flat_map(Failure::turning_points).collect();
    }
    false
}

impl<'a> Failure<'a> {
    fn turning_points(&self) -> Vec<World<'a>> {
        let before = |back_s: f64| self.snapshots.iter().rfind(|w| w.time_s <= self.at_s - back_s);
        let mut points: Vec<_> = LOOK_BACK_S.into_iter().filter_map(before).cloned().collect();
        points.dedup_by_key(|world| world.steps);
        points
    }
}

fn manoeuvres(world: &World) -> impl Iterator<Item = Manoeuvre> {
    let (road, own) = (&world.scenario.road, world.ego.lane);
    let lanes = [own, own + 1, own.wrapping_sub(1)];
    let open =
        lanes.into_iter().filter(move |&l| l == own || road.can_cross(own, l, world.ego.s_m));
    open.flat_map(|lane| {
        GRIP_SHARES
            .map(|share| Manoeuvre { lane, accel_mps2: share * road.friction * GRAVITY_MPS2 })
    })
}

fn drive<'a>(
    mut world: World<'a>,
    manoeuvre: Manoeuvre,
    tracker: &mut dyn Tracker,
) -> Result<(), Failure<'a>> {
    let road = &world.scenario.road;
    let path = Path::new(&world, manoeuvre.lane);
    let steps_per_snapshot = (SNAPSHOT_EVERY_S / world.step_s).round() as u32;
    let (mut trajectory, mut reference) = (Trajectory::default(), Reference::default());
    let (first_step, mut planned_at_s, mut snapshots) = (world.steps, 0.0, Vec::new());
    while !world.is_over() {
        if (world.steps - first_step).is_multiple_of(steps_per_snapshot) {
            if world.steps > first_step {
                snapshots.push(world.clone());
            }
            path.sample(&world, manoeuvre.accel_mps2, &mut trajectory);
            reference.load(&trajectory);
            planned_at_s = world.time_s;
        }
        let plan_age_s = world.time_s - planned_at_s;
        let command = tracker.track(&TrackerInput {
            road,
            ego: &world.ego,
            reference: &reference,
            plan_age_s,
        });
        if world.step(command, &reference, plan_age_s).is_some() {
            return Err(Failure { at_s: world.time_s, snapshots });
        }
    }
    Ok(())
}

/// A quintic from where a manoeuvre begins to the centre of its lane.
struct Path {
    lane: usize,
    start_s_m: f64,
    length_m: f64,
    from_centre_m: Polynomial,
}

impl Path {
    fn new(world: &World, lane: usize) -> Self {
        /// A quintic's peak second derivative, for a unit step over a unit span.
        const QUINTIC_PEAK: f64 = 5.77;
        const SHORTEST_S: f64 = 1.8;
        const SHORTEST_M: f64 = 10.0;
        let (road, ego) = (&world.scenario.road, &world.ego);
        let offset_m = ego.d_m - road.lanes[lane].centre_m(ego.s_m);
        let sideways_mps2 = STEER_GRIP_SHARE * road.friction * GRAVITY_MPS2;
        let duration_s = (QUINTIC_PEAK * offset_m.abs() / sideways_mps2).sqrt().max(SHORTEST_S);
        let length_m = (ego.speed_mps * duration_s).max(SHORTEST_M);
        let start = Boundary { value: offset_m, first: ego.path_slope, second: 0.0 };
        let from_centre_m = Polynomial::quintic(start, Boundary::at_rest(0.0), length_m);
        Self { lane, start_s_m: ego.s_m, length_m, from_centre_m }
    }

    fn sample(&self, world: &World, accel_mps2: f64, trajectory: &mut Trajectory) {
        let lane = &world.scenario.road.lanes[self.lane];
        let (mut s_m, mut speed_mps) = (world.ego.s_m, world.ego.speed_mps.max(0.0));
        trajectory.clear();
        for point in 0..PLAN_POINTS {
            let into_m = (s_m - self.start_s_m).min(self.length_m);
            let d_m = lane.centre_m(s_m) + self.from_centre_m.value(into_m);
            trajectory.push(f64::from(point) * PLAN_STEP_S, s_m, d_m, speed_mps);
            let next_mps = (speed_mps + accel_mps2 * PLAN_STEP_S).max(0.0);
            s_m += 0.5 * (speed_mps + next_mps) * PLAN_STEP_S;
            speed_mps = next_mps;
        }
    }
}
