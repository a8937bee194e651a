//! Observations for unit tests.

use lanebench_core::{
    EgoState, Observation, OtherVehicle, ReferenceLine, Road, Task, VehicleParams,
};

/// Three straight, dry lanes of 3.5 m, with the ego at the origin at 20 m/s.
pub(crate) struct World {
    pub road: Road,
    pub task: Task,
    pub vehicle: VehicleParams,
}

impl World {
    pub fn new() -> Self {
        let road = Road::uniform(ReferenceLine::straight(), 3, 3.5);
        Self { road, task: Task::cruise(20.0), vehicle: VehicleParams::default() }
    }

    pub fn observe<'a>(&'a self, time_s: f64, others: &'a [OtherVehicle]) -> Observation<'a> {
        let mut ego = EgoState::default();
        (ego.speed_mps, ego.s_dot_mps) = (20.0, 20.0);
        Observation::new(time_s, &self.road, &self.task, &self.vehicle, ego, others)
    }
}

/// A car of 4.6 by 1.8 m on the centre of a lane.
pub(crate) fn car(id: u32, lane: usize, s_m: f64, speed_mps: f64, accel_mps2: f64) -> OtherVehicle {
    let mut car = OtherVehicle::default();
    (car.id, car.lane, car.s_m, car.d_m) = (id, Some(lane), s_m, 3.5 * lane as f64);
    (car.s_dot_mps, car.accel_mps2) = (speed_mps, accel_mps2);
    (car.half_span_s_m, car.half_span_d_m) = (2.3, 0.9);
    car
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}

/// Plans for 3 s in a bend, among vehicles that brake and cut in, and asks for the same bits.
pub(crate) fn assert_alike_at_every_level<P: lanebench_core::Planner>(
    build: impl Fn(crate::vector::Level) -> P,
) {
    let mut world = World::new();
    let bend = lanebench_core::Segment {
        length_m: 500.0,
        start_curvature_per_m: 0.0,
        end_curvature_per_m: 0.004,
    };
    world.road = Road::uniform(ReferenceLine::from_segments(&[bend]), 3, 3.5);
    let plans = |level| {
        let mut planner = build(level);
        let plan = |step: u32| {
            let time_s = 0.1 * f64::from(step);
            let mut cutting_in = car(2, 1, 25.0 - 3.0 * time_s, 12.0, 0.0);
            (cutting_in.d_m, cutting_in.d_dot_mps) = (3.5 - 0.6 * time_s, -0.6);
            let others = [
                car(0, 0, -15.0, 21.0, 0.0),
                cutting_in,
                car(1, 0, 45.0, 14.0 - 4.0 * time_s, -4.0),
            ];
            let mut trajectory = lanebench_core::Trajectory::default();
            planner.plan(&world.observe(time_s, &others), &mut trajectory).unwrap();
            trajectory
        };
        (0..30).map(plan).collect::<Vec<_>>()
    };
    let all: Vec<_> = crate::vector::levels().into_iter().map(plans).collect();
    assert!(all[0].windows(2).filter(|plans| plans[0] != plans[1]).count() > 15);
    assert!(all.iter().all(|plans| *plans == all[0]));
}
