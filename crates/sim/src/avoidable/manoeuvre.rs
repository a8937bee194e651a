//! What the search can do: move to a line and stay on it, while it changes speed.

use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{GRAVITY_MPS2, Trajectory};

use super::lines::Line;
use crate::world::World;

/// Accelerations as shares of the grip, the likeliest way out first.
const GRIP_SHARES: [f64; 5] = [-0.45, 0.0, -1.0, -0.15, 0.3];
const PLAN_POINTS: u32 = 20;
const PLAN_STEP_S: f64 = 0.1;

#[derive(Clone, Copy)]
struct Steering {
    /// The share of the grip that it plans to use.
    grip_share: f64,
    shortest_s: f64,
    shortest_m: f64,
}

const BRISK: Steering = Steering { grip_share: 0.55, shortest_s: 1.8, shortest_m: 10.0 };
const SHARP: Steering = Steering { grip_share: 0.8, shortest_s: 1.0, shortest_m: 6.0 };

#[derive(Clone, Copy)]
pub(super) struct Manoeuvre {
    line: Line,
    steering: Steering,
    /// The acceleration, as a share of the grip.
    grip_share: f64,
    /// Braking ends at this share of the speed at which it began.
    kept_speed_share: f64,
}

/// To each line at each steady acceleration.
pub(super) fn basic(lines: impl Iterator<Item = Line>) -> impl Iterator<Item = Manoeuvre> {
    lines.flat_map(|line| {
        GRIP_SHARES.map(|grip_share| Manoeuvre {
            line,
            steering: BRISK,
            grip_share,
            kept_speed_share: 0.0,
        })
    })
}

/// The basic ones, those that slow down without stopping, and swerves.
pub(super) fn all(line: Line) -> impl Iterator<Item = Manoeuvre> {
    let more = [(BRISK, -0.45, 0.75), (BRISK, -0.7, 0.4), (SHARP, 0.0, 0.0), (SHARP, -0.45, 0.0)];
    basic([line].into_iter()).chain(more.map(|(steering, grip_share, kept_speed_share)| {
        Manoeuvre { line, steering, grip_share, kept_speed_share }
    }))
}

/// A quintic from where a manoeuvre begins to its line, and its speed along that.
pub(super) struct Path {
    manoeuvre: Manoeuvre,
    start_s_m: f64,
    length_m: f64,
    from_centre_m: Polynomial,
    min_speed_mps: f64,
}

impl Path {
    pub fn new(world: &World, manoeuvre: Manoeuvre) -> Self {
        /// A quintic's peak second derivative, for a unit step over a unit span.
        const QUINTIC_PEAK: f64 = 5.77;
        let (road, ego) = (&world.scenario.road, &world.ego);
        let Manoeuvre { line, steering, .. } = manoeuvre;
        let offset_m = ego.d_m - road.lane(line.lane).centre_m(ego.s_m);
        let lateral_mps2 = steering.grip_share * road.friction_at(ego.s_m) * GRAVITY_MPS2;
        let duration_s = (QUINTIC_PEAK * (offset_m - line.offset_m).abs() / lateral_mps2).sqrt();
        let length_m =
            (ego.speed_mps * duration_s.max(steering.shortest_s)).max(steering.shortest_m);
        let start = Boundary { value: offset_m, first: ego.path_slope, second: 0.0 };
        let from_centre_m = Polynomial::quintic(start, Boundary::at_rest(line.offset_m), length_m);
        let min_speed_mps = manoeuvre.kept_speed_share * ego.speed_mps.max(0.0);
        Self { manoeuvre, start_s_m: ego.s_m, length_m, from_centre_m, min_speed_mps }
    }

    pub fn sample(&self, world: &World, trajectory: &mut Trajectory) {
        let road = &world.scenario.road;
        let lane = road.lane(self.manoeuvre.line.lane);
        let (mut s_m, mut speed_mps) = (world.ego.s_m, world.ego.speed_mps.max(0.0));
        trajectory.clear();
        for point in 0..PLAN_POINTS {
            let into_m = (s_m - self.start_s_m).min(self.length_m);
            let d_m = lane.centre_m(s_m) + self.from_centre_m.value(into_m);
            trajectory.push(f64::from(point) * PLAN_STEP_S, s_m, d_m, speed_mps);
            let accel_mps2 = self.manoeuvre.grip_share * road.friction_at(s_m) * GRAVITY_MPS2;
            let next_mps = (speed_mps + accel_mps2 * PLAN_STEP_S).max(self.min_speed_mps);
            s_m += 0.5 * (speed_mps + next_mps) * PLAN_STEP_S;
            speed_mps = next_mps;
        }
    }
}
