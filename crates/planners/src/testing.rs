//! Observations for unit tests.

use lanebench_core::{
    EgoState, Observation, OtherVehicle, ReferenceLine, Road, Task, VehicleParams,
};

/// Three straight, dry lanes of 3.5 m, with the ego at the origin at 20 m/s.
pub(crate) struct World {
    pub road: Road,
    task: Task,
    vehicle: VehicleParams,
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
