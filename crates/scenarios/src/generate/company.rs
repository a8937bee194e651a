//! Drivers who differ, and the vehicles near the ego that make a lane no safe bet.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Driver, Temper};

use super::{Stage, Vehicle};

/// How often a lane that may hold company does.
const COMPANY_SHARE: f64 = 0.65;
/// Company is level with the ego at this time, when a lane change begun at once is half done.
const COMPANY_LEVEL_S: f64 = 2.0;

impl Stage {
    /// `driver` with a temper, a reaction time and habits of its own. It takes the same draws
    /// whatever `temper` says, so that a twist shows in nothing else.
    pub fn individual(&mut self, driver: Driver, temper: Option<Temper>) -> Driver {
        let Some(realism) = self.realism else { return driver };
        let drawn = match self.random(0.0, 2.0) {
            draw if draw < realism.tempers => Temper::Yielding,
            draw if draw < 2.0 * realism.tempers => Temper::Assertive,
            _ => Temper::Ordinary,
        };
        Driver {
            temper: temper.unwrap_or(drawn),
            reaction_s: realism.reaction_s * self.random(2.0 / 3.0, 4.0 / 3.0),
            headway_s: driver.headway_s * self.random(0.8, 1.2),
            accel_mps2: self.random(1.0, 2.2),
            max_brake_mps2: self.random(6.5, 9.0),
            ..driver
        }
    }

    /// With a driver who keeps the starting speed while the way is free.
    pub fn with_driver(&mut self, vehicle: Vehicle, temper: Option<Temper>) -> Vehicle {
        let driver = self.individual(Driver::new(vehicle.motion.speed_mps.max(1.0)), temper);
        vehicle.driven_by(driver)
    }

    /// More often than not, puts a vehicle beside the ego in `lane`, or one that soon will be.
    pub fn add_company(&mut self, lane: Option<usize>) {
        if let Some(lane) = lane.filter(|_| self.random(0.0, 1.0) < COMPANY_SHARE) {
            let is_rider = self.random(0.0, 1.0) < 0.15;
            self.add_beside(lane, if is_rider { ActorKind::Motorcycle } else { ActorKind::Car });
        }
    }

    /// Adds traffic to the side lane of a street: company and a follower, or an oncoming car that
    /// gets `place_m` ahead at about the same time as the ego.
    pub fn add_side_traffic(&mut self, place_m: f64) {
        if self.lanes().contains(&self.side_lane) {
            self.add_company(Some(self.side_lane));
            self.add_follower(self.side_lane, 1.0);
        } else {
            let car = Vehicle::new("oncoming", ActorKind::Car, self.side_lane, self.speed_mps);
            let car = car.oncoming().ahead(place_m * self.random(1.2, 2.4));
            let car = self.with_driver(car, None);
            self.add(car);
        }
    }

    /// Adds company for certain.
    pub fn add_beside(&mut self, lane: usize, kind: ActorKind) {
        let speed_mps = self.speed_mps * self.random(0.97, 1.15);
        let s_m = self.random(-4.0, 3.0) - (speed_mps - self.speed_mps) * COMPANY_LEVEL_S;

        let driver = self.individual(Driver::new(speed_mps.max(1.0)), None);
        self.add(
            Vehicle::new(format!("beside-{lane}"), kind, lane, speed_mps).at(s_m).driven_by(driver),
        );
    }

    /// Adds a car that follows the ego in `lane`, `spare_s` further back than its reaction needs.
    pub fn add_follower(&mut self, lane: usize, spare_s: f64) {
        let driver = self.individual(Driver::new(1.1 * self.speed_mps.max(1.0)), None);
        let headway_s = driver.reaction_s + spare_s;
        let follower =
            Vehicle::new(format!("follower-{lane}"), ActorKind::Car, lane, self.speed_mps);
        self.add(
            follower
                .behind(self.following_gap_m(headway_s))
                .driven_by(Driver { headway_s, ..driver }),
        );
    }

    /// Gives a script to the nearest vehicle in `lane` that starts more than `beyond_m` ahead.
    pub fn script_leader(
        &mut self,
        lane: usize,
        beyond_m: f64,
        script: impl FnOnce(Vehicle) -> Vehicle,
    ) {
        let starts = self.vehicles.iter().map(|vehicle| &vehicle.motion).enumerate();
        let ahead = starts.filter(|(_, start)| start.lane == lane && start.s_m > beyond_m);
        if let Some((index, _)) = ahead.min_by(|a, b| a.1.s_m.total_cmp(&b.1.s_m)) {
            let leader = self.vehicles.remove(index);
            self.vehicles.insert(index, script(leader));
        }
    }

    /// The rate at which traffic speeds up and slows down in no hurry.
    pub fn easy_mps2(&self) -> f64 {
        (0.5 * self.grip_mps2()).min(2.0)
    }
}
