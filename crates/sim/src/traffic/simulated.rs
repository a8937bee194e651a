//! A road user that moves in the road frame, by its script and its driver.

use std::f64::consts::{PI, TAU};
use std::hint::cold_path;

use lanebench_core::actor::{Action, Driver, Event, Simulated};
use lanebench_core::geometry::{atan_small, wrap_angle};
use lanebench_core::{GRAVITY_MPS2, Point, Profile, Road, greater, lesser};

use super::conduct::{self, Reaction};
use super::driver::{Idm, LANE_CHANGE_S};
use super::neighbours::Surroundings;
use super::{Body, Moment};
use crate::frame::stretch;

/// A driver who has changed lanes stays for this long before thinking of it again.
const DRIVER_SETTLE_S: f64 = 3.0;
const DRIVER_THINKS_EVERY_S: f64 = 1.0;
/// Lane changes are timed, so a slow vehicle would otherwise turn across the road.
const TURNING_SPEED_FLOOR_MPS: f64 = 4.0;
/// Drivers expect someone who is crossing the road to carry on for this long.
const CROSSING_EXPECTED_S: f64 = 3.0;
/// A heading this near to the road's direction, or its opposite, is along the road: 3.14 is π.
const ALONG_ROAD_RAD: f64 = 0.002;

#[derive(Clone, Copy, Debug)]
struct Turn {
    from_rad: f64,
    by_rad: f64,
    start_s: f64,
    duration_s: f64,
}

#[derive(Clone, Copy, Debug)]
struct LaneChange {
    /// Where it started, from its place in the new lane.
    from_m: f64,
    start_s: f64,
    duration_s: f64,
}

#[derive(Clone, Copy, Debug)]
enum SpeedOrder {
    Ramp { target_mps: f64, rate_mps2: f64 },
    Wave { mean_mps: f64, amplitude_mps: f64, period_s: f64, start_s: f64 },
}

#[derive(Clone, Debug)]
pub(super) struct Agent<'a> {
    lane: usize,
    offset_m: f64,
    /// From the road's direction, leaving out lane changes, and the same as a unit vector.
    heading_rad: f64,
    facing: Point,
    /// Along `facing`, at its own offset.
    speed_mps: f64,
    accel_mps2: f64,
    /// The s that it gains for each metre driven, where it is.
    s_per_m: f64,
    /// Whether it was last placed along a lane whose edges never move.
    is_in_line: bool,
    idm: Option<Idm>,
    reaction: Reaction,
    next_thought_s: f64,
    change: Option<LaneChange>,
    turn: Option<Turn>,
    order: Option<SpeedOrder>,
    /// Events yet to happen, each with its time once it has been triggered.
    pending: Vec<(&'a Event, Option<f64>)>,
}

impl<'a> Agent<'a> {
    pub fn new(start: &'a Simulated, index: usize, road: &Road, body: &mut Body) -> Self {
        let mut agent = Self {
            lane: start.lane.min(road.lane_count() - 1),
            offset_m: start.offset_m,
            heading_rad: 0.0,
            facing: Point::default(),
            speed_mps: start.speed_mps,
            accel_mps2: 0.0,
            s_per_m: 1.0,
            is_in_line: false,
            idm: start.driver.map(Idm::new),
            reaction: Reaction::default(),
            // Staggered, so that two drivers rarely take the same gap in one step.
            next_thought_s: DRIVER_THINKS_EVERY_S * (0.5 + (index * 7 % 20) as f64 / 20.0),
            change: None,
            turn: None,
            order: None,
            pending: start.events.iter().map(|event| (event, None)).collect(),
        };
        body.s_m = start.s_m;
        agent.face(start.heading_rad);
        agent.place(road, 0.0, body);
        agent
    }

    fn face(&mut self, heading_rad: f64) {
        let facing = Point::unit(heading_rad);
        (self.heading_rad, self.facing) = match facing.y_m.abs() < ALONG_ROAD_RAD {
            true if facing.x_m > 0.0 => (0.0, Point::new(1.0, 0.0)),
            true => (PI, Point::new(-1.0, 0.0)),
            false => (wrap_angle(heading_rad), facing),
        };
    }

    /// Chooses the acceleration for the coming step, and maybe a lane change.
    #[inline(always)]
    pub fn decide(&mut self, around: Surroundings, road: &Road, moment: &Moment) {
        if !self.pending.is_empty() {
            cold_path();
            self.run_events(around.own(), road, moment);
        }
        let can_drive = self.facing.y_m == 0.0 && self.speed_mps >= 0.0;
        let wanted_mps2 = match (&self.order, &self.idm) {
            (Some(order), _) => self.obey(*order, moment),
            (None, Some(idm)) if can_drive => {
                let wanted_mps2 = conduct::wanted_mps2(idm, around, road, self.lane, moment);
                let wanted_mps2 = greater(wanted_mps2, -idm.driver.max_brake_mps2);
                self.reaction.accel_mps2(&idm.driver, wanted_mps2, self.accel_mps2, moment)
            }
            (None, _) => 0.0,
        };
        let grip_mps2 = road.friction_at(around.own().s_m) * GRAVITY_MPS2;
        self.accel_mps2 = lesser(greater(wanted_mps2, -grip_mps2), grip_mps2);

        if moment.time_s >= self.next_thought_s {
            cold_path();
            self.next_thought_s += DRIVER_THINKS_EVERY_S;
            let free = self.idm.as_ref().filter(|_| can_drive && self.change.is_none());
            if let Some(lane) = free.and_then(|idm| idm.better_lane(around, road, self.lane)) {
                self.begin_change(around.own(), road, lane, LANE_CHANGE_S, moment.time_s);
                self.next_thought_s += LANE_CHANGE_S + DRIVER_SETTLE_S;
            }
        }
    }

    #[inline(never)]
    fn run_events(&mut self, own: &Body, road: &Road, moment: &Moment) {
        let mut index = 0;
        while let Some((event, due_s)) = self.pending.get_mut(index) {
            if due_s.is_none() && moment.meets(event.trigger, own) {
                *due_s = Some(moment.time_s + event.delay_s);
            }
            if !due_s.is_some_and(|due_s| moment.has_reached(due_s)) {
                index += 1;
                continue;
            }
            match self.pending.remove(index).0.action {
                Action::Speed { target_mps, rate_mps2 } => {
                    self.order = Some(SpeedOrder::Ramp { target_mps, rate_mps2 });
                    self.idm = self.idm.map(|idm| {
                        Idm::new(Driver { desired_speed_mps: target_mps, ..idm.driver })
                    });
                }
                Action::ChangeLane { lane, offset_m, duration_s } => {
                    self.offset_m = offset_m;
                    self.begin_change(own, road, lane, duration_s, moment.time_s);
                }
                Action::Turn { heading_rad, duration_s } => {
                    let (from_rad, start_s) = (self.heading_rad, moment.time_s);
                    let by_rad = wrap_angle(heading_rad - from_rad);
                    self.turn = Some(Turn { from_rad, by_rad, start_s, duration_s });
                }
                Action::SpeedWave { amplitude_mps, period_s } => {
                    let (mean_mps, start_s) = (self.speed_mps, moment.time_s);
                    self.order =
                        Some(SpeedOrder::Wave { mean_mps, amplitude_mps, period_s, start_s });
                }
            }
        }
    }

    #[inline(never)]
    fn obey(&mut self, order: SpeedOrder, moment: &Moment) -> f64 {
        let needed_mps2 = |target_mps: f64| (target_mps - self.speed_mps) / moment.step_s;
        match order {
            SpeedOrder::Ramp { target_mps, rate_mps2 } => {
                let needed_mps2 = needed_mps2(target_mps);
                if needed_mps2.abs() < 1e-9 {
                    self.order = None;
                }
                needed_mps2.max(-rate_mps2).min(rate_mps2)
            }
            SpeedOrder::Wave { mean_mps, amplitude_mps, period_s, start_s } => {
                let phase_rad = TAU * (moment.time_s + moment.step_s - start_s) / period_s;
                needed_mps2(mean_mps + amplitude_mps * phase_rad.sin())
            }
        }
    }

    fn begin_change(
        &mut self,
        own: &Body,
        road: &Road,
        lane: usize,
        duration_s: f64,
        start_s: f64,
    ) {
        self.lane = lane.min(road.lane_count() - 1);
        let from_m = own.d_m - road.lane(self.lane).centre_m(own.s_m) - self.offset_m;
        self.change = Some(LaneChange { from_m, start_s, duration_s });
    }

    /// Moves through the step that ends at `end_s`.
    #[inline(always)]
    pub fn advance(&mut self, road: &Road, end_s: f64, step_s: f64, body: &mut Body) {
        let mut speed_mps = self.speed_mps + self.accel_mps2 * step_s;
        let mut driven_m = 0.5 * (self.speed_mps + speed_mps) * step_s;
        if speed_mps < 0.0 && self.speed_mps >= 0.0 && !self.is_told_to_reverse() {
            cold_path();
            driven_m = -0.5 * self.speed_mps * self.speed_mps / self.accel_mps2;
            (speed_mps, self.accel_mps2) = (0.0, 0.0);
        }
        self.speed_mps = speed_mps;
        if self.is_in_line && self.change.is_none() && self.turn.is_none() {
            body.s_m += driven_m * self.s_per_m;
            self.place_in_world(road, None, body);
        } else {
            self.manoeuvre(road, end_s, driven_m, body);
        }
    }

    /// The rest of a step in which its offset or its heading may change.
    #[inline(never)]
    fn manoeuvre(&mut self, road: &Road, end_s: f64, mut driven_m: f64, body: &mut Body) {
        if self.heading_rad != 0.0 || self.turn.is_some() {
            let moved = self.turn_through(end_s) * driven_m;
            self.offset_m += moved.y_m;
            driven_m = moved.x_m;
        }
        body.s_m += driven_m * self.s_per_m;
        if self.change.is_some_and(|change| end_s >= change.start_s + change.duration_s) {
            self.change = None;
        }
        self.place(road, end_s, body);
    }

    fn is_told_to_reverse(&self) -> bool {
        matches!(self.order, Some(SpeedOrder::Ramp { target_mps, .. }) if target_mps < 0.0)
    }

    /// Takes a turn on to `end_s`, and returns the mean direction through the step.
    fn turn_through(&mut self, end_s: f64) -> Point {
        let before = self.facing;
        if let Some(Turn { from_rad, by_rad, start_s, duration_s }) = self.turn {
            let share = ((end_s - start_s) / duration_s).min(1.0);
            self.face(from_rad + by_rad * share);
            self.turn = self.turn.filter(|_| share < 1.0);
        }
        (before + self.facing) * 0.5
    }

    fn place(&mut self, road: &Road, time_s: f64, body: &mut Body) {
        let lane = road.lane(self.lane);
        body.bound_for_d_m = lane.centre_m(body.s_m) + self.offset_m;
        (body.d_m, body.d_dot_mps, body.relative_heading_rad) = (body.bound_for_d_m, 0.0, 0.0);
        let lane_slope = lane.centre_slope(body.s_m);
        let is_at_angle = self.change.is_some() || self.heading_rad != 0.0 || lane_slope != 0.0;
        self.is_in_line = !is_at_angle
            && matches!((&lane.right, &lane.left), (Profile::Constant(_), Profile::Constant(_)));
        let facing = is_at_angle.then(|| {
            self.place_at_angle(time_s, lane_slope, body);
            Point::unit(body.relative_heading_rad)
        });
        body.turn_spans(facing.unwrap_or(Point::new(1.0, 0.0)));
        self.place_in_world(road, facing, body);
    }

    /// Completes a body that has its place in the road frame. `facing` is its direction in that
    /// frame, unless it points along the road.
    #[inline(always)]
    fn place_in_world(&mut self, road: &Road, facing: Option<Point>, body: &mut Body) {
        let station = road.line.at(body.s_m);
        if !road.line.is_straight() {
            self.s_per_m = 1.0 / stretch(station.curvature_per_m, body.d_m);
        }
        body.s_dot_mps = self.speed_mps * self.facing.x_m * self.s_per_m;
        body.accel_mps2 = self.accel_mps2 * self.facing.x_m;
        body.heading_rad = station.heading_rad + body.relative_heading_rad;
        body.footprint.centre = station.position + station.tangent.left() * body.d_m;
        match facing {
            Some(facing) => body.footprint.forward = facing.rotated(station.tangent),
            None => (body.footprint.forward, body.speed_mps) = (station.tangent, self.speed_mps),
        }
    }

    /// Adds the lateral motion and the heading of a lane change, a sloping lane or a crossing.
    fn place_at_angle(&self, time_s: f64, lane_slope: f64, body: &mut Body) {
        let velocity = self.facing * self.speed_mps;
        let mut slope = lane_slope;
        if let Some(LaneChange { from_m, start_s, duration_s }) = self.change {
            let (sin, cos) = (PI * (time_s - start_s) / duration_s).sin_cos();
            body.d_m += 0.5 * from_m * (1.0 + cos);
            body.d_dot_mps = -0.5 * from_m * sin * PI / duration_s;
            slope += body.d_dot_mps
                / velocity.x_m.abs().max(TURNING_SPEED_FLOOR_MPS).copysign(velocity.x_m);
        }
        body.d_dot_mps += velocity.y_m + lane_slope * velocity.x_m;
        body.bound_for_d_m += velocity.y_m * CROSSING_EXPECTED_S;
        body.speed_mps = Point::new(velocity.x_m, body.d_dot_mps).length().copysign(self.speed_mps);
        body.relative_heading_rad = wrap_angle(self.heading_rad + atan_small(slope));
    }
}
