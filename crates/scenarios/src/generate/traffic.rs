//! Columns of reactive vehicles.

use lanebench_core::ActorKind;
use lanebench_core::actor::{Driver, Temper};

use super::vehicle::EGO_LENGTH_M;
use super::{Stage, Vehicle};

const STANDSTILL_GAP_M: f64 = 3.0;
const PASSING_ROOM_M: f64 = 0.45;

/// How the vehicles of a column drive.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub speed_mps: f64,
    /// The mean time gap; each gap is within a quarter of it.
    pub headway_s: f64,
    /// The mean speed that its drivers would like.
    pub desired_speed_mps: f64,
    /// Each driver's wish is within this share of the mean.
    pub speed_spread: f64,
    pub changes_lanes: bool,
    /// That of all its drivers, in place of each one's own.
    pub temper: Option<Temper>,
    /// Whether its first vehicle may be the scene's main one.
    pub takes_part: bool,
}

impl Flow {
    /// Drivers who keep their lane, and close to their speed and spacing.
    pub fn steady(speed_mps: f64, headway_s: f64) -> Self {
        let desired_speed_mps = 1.05 * speed_mps;
        Self {
            speed_mps,
            headway_s,
            desired_speed_mps,
            speed_spread: 0.0,
            changes_lanes: false,
            temper: None,
            takes_part: true,
        }
    }
}

impl Stage {
    /// Adds vehicles to a lane, ahead of the ego and behind it. In another lane than the ego's, the
    /// first one behind may also be beside it.
    pub fn add_column(&mut self, lane: usize, ahead: usize, behind: usize, flow: Flow) {
        let (mut front_m, mut rear_m) = (0.5 * EGO_LENGTH_M, -0.5 * EGO_LENGTH_M);
        let mut gap_m = self.gap_in(flow);
        if lane != self.ego_lane {
            rear_m = self.random(0.0, gap_m + EGO_LENGTH_M);
            (front_m, gap_m) = (rear_m, 0.0);
        }
        self.add_column_ahead(lane, (front_m, gap_m), ahead, flow);
        self.add_column_behind(lane, rear_m, behind, flow);
    }

    /// Adds a column to the side lane: one vehicle with its rear at `rear_m`, and two each way.
    pub fn add_side_column(&mut self, rear_m: f64, flow: Flow) {
        self.add_column_ahead(self.side_lane, (rear_m, 0.0), 3, flow);
        self.add_column_behind(self.side_lane, rear_m, 2, flow);
    }

    /// Adds `count` vehicles, the first of them `gap_m` beyond `front_m`.
    fn add_column_ahead(
        &mut self,
        lane: usize,
        (mut front_m, mut gap_m): (f64, f64),
        count: usize,
        flow: Flow,
    ) {
        for _ in 0..count {
            let vehicle = self.member_of(lane, flow);
            let length_m = vehicle.length_m();
            front_m += gap_m + length_m;
            self.add(vehicle.at(front_m - 0.5 * length_m));
            gap_m = self.gap_in(flow);
        }
    }

    /// Adds `count` vehicles that follow whatever has its rear at `rear_m`.
    pub fn add_column_behind(&mut self, lane: usize, mut rear_m: f64, count: usize, flow: Flow) {
        for _ in 0..count {
            let vehicle = self.member_of(lane, flow);
            let length_m = vehicle.length_m();
            rear_m -= self.gap_in(flow) + length_m;
            self.add(vehicle.at(rear_m + 0.5 * length_m));
        }
    }

    /// Shares `count` vehicles among all lanes, starting with the ego's; more are ahead than behind.
    pub fn fill_lanes(&mut self, count: usize, flow: Flow) {
        let lanes = self.lanes().end;
        for turn in 0..lanes {
            let in_lane = (count + lanes - 1 - turn) / lanes;
            let behind = 2 * in_lane / 5;
            self.add_column((self.ego_lane + turn) % lanes, in_lane - behind, behind, flow);
        }
    }

    pub(super) fn add_background(&mut self) {
        let count = self.conditions.background as usize;
        for lane in self.lanes() {
            // An empty lane would give away what a twist hides.
            let counts =
                |vehicle: &&Vehicle| self.realism.is_none() || vehicle.hidden_until.is_none();
            let in_use =
                self.vehicles.iter().filter(counts).any(|vehicle| self.reaches(vehicle, lane));
            if !in_use && lane != self.ego_lane && lane != self.side_lane {
                let flow = Flow::steady(self.desired_speed_mps * self.random(0.85, 1.05), 2.5);
                let flow = Flow { takes_part: self.realism.is_none(), ..flow };
                self.add_column(lane, count / 2, count - count / 2, flow);
            }
        }
    }

    /// Whether a vehicle starts in a lane, or so near that a truck there could not pass it.
    fn reaches(&self, vehicle: &Vehicle, lane: usize) -> bool {
        let lanes_apart = vehicle.motion.lane as f64 - lane as f64;
        let apart_m = lanes_apart * self.lane_width_m() + vehicle.motion.offset_m;
        let widths_m = vehicle.width_m() + ActorKind::Truck.usual_size_m().1;
        apart_m.abs() < 0.5 * widths_m + PASSING_ROOM_M
    }

    fn gap_in(&mut self, flow: Flow) -> f64 {
        STANDSTILL_GAP_M + flow.speed_mps * flow.headway_s * self.random(0.75, 1.25)
    }

    /// The first vehicle of a scene is of the main kind.
    fn member_of(&mut self, lane: usize, flow: Flow) -> Vehicle {
        let kind = match self.random(0.0, 1.0) {
            _ if self.vehicles.is_empty() && flow.takes_part => self.kind(),
            ..0.12 => ActorKind::Truck,
            0.12..0.2 => ActorKind::Motorcycle,
            _ => ActorKind::Car,
        };
        let wish_mps = flow.desired_speed_mps * (1.0 + flow.speed_spread * self.random(-1.0, 1.0));
        let driver = Driver {
            // A driver near the desired speed leaves about twice the gap that this asks for.
            headway_s: (0.5 * flow.headway_s).clamp(0.6, 1.6),
            changes_lanes: flow.changes_lanes && kind != ActorKind::Truck,
            politeness: self.random(0.0, 0.5),
            ..Driver::new(wish_mps.max(1.0))
        };
        let driver = self.individual(driver, flow.temper);
        let id = format!("{}-{}", kind.name(), self.vehicles.len() + 1);
        Vehicle::new(id, kind, lane, flow.speed_mps).driven_by(driver)
    }
}
