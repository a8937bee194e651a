//! The simulator's truth, and one tracker step of it.

use std::hint::cold_path;

use fearless_simd::{Level, Simd, dispatch};
use lanebench_core::{Command, EgoState, Footprint, Point, Reference, Scenario, VehicleParams};

use crate::contact::{along, first_contact};
use crate::frame::{glide, locate};
use crate::human::put_on_recording;
use crate::rates::Rates;
use crate::traffic::{Body, CLOCK_ROUNDING_S, Traffic};
use crate::vehicle::Vehicle;

/// How far a corner may stick out beyond the lanes before the vehicle has left the road.
const ROAD_EDGE_TOLERANCE_M: f64 = 0.3;
/// CommonRoad's checker allows nothing; this covers the error of reading its maps.
const MAPPED_EDGE_TOLERANCE_M: f64 = 0.03;
/// Drivers expect the ego to carry on sideways for this long.
const EGO_DRIFT_EXPECTED_S: f64 = 0.7;

/// What ends a drive early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Incident {
    /// With the actor of this index. The world is left at the moment of contact.
    Contact(usize),
    OffRoad,
}

#[derive(Clone, Debug)]
pub(crate) struct World<'a> {
    pub scenario: &'a Scenario,
    pub vehicle: Vehicle,
    pub traffic: Traffic<'a>,
    pub ego: EgoState,
    pub time_s: f64,
    pub step_s: f64,
    pub steps: u32,
    steps_per_s: f64,
    /// The ego's footprints through the last step, one for each vehicle step and its start.
    sweep: Vec<Footprint>,
    /// A vehicle that starts partly off the road may drive onto it.
    overhang_allowed_m: f64,
    edge_tolerance_m: f64,
}

impl<'a> World<'a> {
    pub fn new(scenario: &'a Scenario, vehicle: &VehicleParams, rates: Rates) -> Self {
        let road = &scenario.road;
        let vehicle_step_s = 1.0 / f64::from(rates.vehicle_hz);
        let mut vehicle = Vehicle::new(vehicle, scenario.load_kg, road.friction, vehicle_step_s);
        let place = road.to_frame(scenario.ego.pose.position);
        let curvature_per_m = road.curvature_per_m(place.s_m);
        vehicle.start(
            &scenario.ego,
            curvature_per_m / crate::frame::stretch(curvature_per_m, place.d_m),
        );
        if let Some(drive) = &scenario.recorded {
            let (state, accel_mps2) = (&mut vehicle.state, drive.states[0].accel_mps2);
            (state.accel_mps2, state.actuator_accel_mps2) = (accel_mps2, accel_mps2);
        }
        let (ego, facing) = locate(&vehicle, road, place.s_m);
        let step_s = rates.tracker_step_s();
        let mut world = Self {
            scenario,
            traffic: Traffic::new(scenario, ego_body(&vehicle, &ego, facing), step_s),
            sweep: vec![vehicle.footprint(); (rates.vehicle_hz / rates.tracker_hz) as usize + 1],
            vehicle,
            ego,
            time_s: 0.0,
            step_s,
            steps: 0,
            steps_per_s: f64::from(rates.tracker_hz),
            overhang_allowed_m: 0.0,
            edge_tolerance_m: ROAD_EDGE_TOLERANCE_M,
        };
        world.overhang_allowed_m = world.overhang_m();
        if scenario.commonroad.is_some() && world.overhang_allowed_m == 0.0 {
            world.edge_tolerance_m = MAPPED_EDGE_TOLERANCE_M;
        }
        world
    }

    /// The desired speed, held to the speed limit at the ego.
    #[inline]
    pub fn cruise_speed_mps(&self) -> f64 {
        let limit_mps = self.scenario.road.speed_limit_at_mps(self.ego.s_m);
        self.scenario.task.desired_speed_mps.min(limit_mps.unwrap_or(f64::MAX))
    }

    /// Whether the time is up, the storyboard has stopped or the map has ended.
    #[inline]
    pub fn is_over(&self) -> bool {
        let front_m = self.ego.s_m + self.traffic.ego().half_span_s_m;
        self.time_s + CLOCK_ROUNDING_S >= self.scenario.duration_s
            || (self.steps > 0 && self.traffic.has_stopped())
            || (self.steps > 0
                && front_m + self.ego.s_dot_mps * self.step_s >= self.scenario.road.end_m)
    }

    /// One tracker step. `plan_age_s` is the reference's age at its start.
    pub fn step(
        &mut self,
        command: Command,
        reference: &Reference,
        plan_age_s: f64,
    ) -> Option<Incident> {
        // Newer processors also run scalar arithmetic in fewer instructions, with the same results.
        dispatch!(Level::new(), simd => self.step_with(simd, command, reference, plan_age_s))
    }

    #[inline(always)]
    fn step_with<S: Simd>(
        &mut self,
        simd: S,
        command: Command,
        reference: &Reference,
        plan_age_s: f64,
    ) -> Option<Incident> {
        self.traffic.advance(self.time_s, self.step_s);
        let before = self.vehicle.state;
        let hint_s_m = self.move_ego(simd, command, reference, plan_age_s);
        let contact = self.earliest_contact();
        self.steps += 1;
        self.time_s = f64::from(self.steps) / self.steps_per_s;

        if let Some((share, _)) = contact {
            cold_path();
            let footprint = along(&self.sweep, share);
            let state = &mut self.vehicle.state;
            state.pose.heading_rad += state.forward.cross(footprint.forward).asin();
            (state.pose.position, state.forward) = (footprint.centre, footprint.forward);
            state.speed_mps = before.speed_mps + (state.speed_mps - before.speed_mps) * share;
            self.time_s -= (1.0 - share) * self.step_s;
            self.traffic.rewind(share);
        }
        let (ego, facing) = locate(&self.vehicle, &self.scenario.road, hint_s_m);
        self.ego = ego;
        let body = ego_body(&self.vehicle, &self.ego, facing);
        self.traffic.update_ego(body, self.time_s, self.step_s);

        if let Some((_, actor)) = contact {
            return Some(Incident::Contact(actor));
        }
        let overhang_m = self.overhang_m();
        self.overhang_allowed_m = self.overhang_allowed_m.min(overhang_m);
        (overhang_m > self.overhang_allowed_m + self.edge_tolerance_m).then_some(Incident::OffRoad)
    }

    /// Returns roughly the s that it has moved to.
    #[inline(always)]
    fn move_ego<S: Simd>(
        &mut self,
        simd: S,
        command: Command,
        reference: &Reference,
        plan_age_s: f64,
    ) -> f64 {
        self.sweep[0] = self.vehicle.footprint();
        self.vehicle.friction = self.scenario.road.friction_at(self.ego.s_m);
        match command {
            Command::Actuate { steer_rad, accel_mps2, .. } => {
                self.vehicle.drive(simd, steer_rad, accel_mps2, &mut self.sweep[1..]);
                self.ego.s_m + self.ego.s_dot_mps * self.step_s
            }
            Command::FollowRecording => {
                let piece_s = self.step_s / (self.sweep.len() - 1) as f64;
                for (piece, footprint) in self.sweep.iter_mut().enumerate().skip(1) {
                    if let Some(drive) = &self.scenario.recorded {
                        let human = drive.at(self.time_s + piece as f64 * piece_s);
                        put_on_recording(&mut self.vehicle, &human);
                    }
                    *footprint = self.vehicle.footprint();
                }
                self.ego.s_m + self.ego.s_dot_mps * self.step_s
            }
            Command::FollowExactly => {
                let piece_s = self.step_s / (self.sweep.len() - 1) as f64;
                let mut s_m = self.ego.s_m;
                for (piece, footprint) in self.sweep.iter_mut().enumerate().skip(1) {
                    let age_s = plan_age_s + piece as f64 * piece_s;
                    s_m = glide(
                        &mut self.vehicle,
                        &self.scenario.road,
                        reference,
                        s_m,
                        age_s,
                        piece_s,
                    );
                    *footprint = self.vehicle.footprint();
                }
                s_m
            }
        }
    }

    /// The share of the last step at which it came, and the actor's index.
    #[inline(always)]
    fn earliest_contact(&self) -> Option<(f64, usize)> {
        let (start, end) = (&self.sweep[0], &self.sweep[self.sweep.len() - 1]);
        let ego_moved = end.centre - start.centre;
        // Enough for the ego's turning and its curved way through one step.
        let slack_m = 0.1 + (end.forward - start.forward).length() * 2.0 * end.half_length_m;
        let mut earliest: Option<(f64, usize)> = None;
        let actors = self.traffic.others().iter().zip(self.traffic.before());
        for (index, (body, before)) in actors.enumerate() {
            let now = &body.footprint;
            let share = match (before, body.present) {
                (Some(before), true) => {
                    let moved = now.centre - before.centre - ego_moved;
                    if end.is_surely_beyond(now, moved.x_m.abs() + moved.y_m.abs() + slack_m) {
                        continue;
                    }
                    cold_path();
                    let moved = moved.resolved(end.forward);
                    let turned = now.forward - before.forward;
                    let slack_m = slack_m
                        + (turned.x_m.abs() + turned.y_m.abs())
                            * (now.half_length_m + now.half_width_m);
                    let clear = end.clearance_along_axes(now);
                    if clear.x_m > moved.x_m.abs() + slack_m
                        || clear.y_m > moved.y_m.abs() + slack_m
                    {
                        continue;
                    }
                    first_contact(&self.sweep, (before, now), body.outline)
                }
                (None, true) => first_contact(&[*end, *end], (now, now), body.outline).map(|_| 1.0),
                (_, false) => None,
            };
            if let Some(share) = share.filter(|&share| earliest.is_none_or(|first| share < first.0))
            {
                earliest = Some((share, index));
            }
        }
        earliest
    }

    /// How far the ego's outermost corner lies outside the lanes.
    #[inline]
    fn overhang_m(&self) -> f64 {
        let (road, body) = (&self.scenario.road, self.traffic.ego());
        let lane = &road.lanes[self.ego.lane];
        let (right_m, left_m) = lane.edges_m(body.s_m);
        // A bend takes the lane away from under the body's ends by up to this.
        let bulge_m = if road.line.is_straight() {
            0.0
        } else {
            let sharpness =
                |share| road.curvature_per_m(body.s_m + share * body.half_span_s_m).abs();
            [-1.0, 0.0, 1.0].map(sharpness).into_iter().fold(0.0, f64::max)
                * body.half_span_s_m.powi(2)
        };
        let well_inside = body.d_m - body.half_span_d_m - bulge_m > right_m
            && body.d_m + body.half_span_d_m + bulge_m < left_m
            && lane.exists_at(body.s_m - body.half_span_s_m)
            && lane.exists_at(body.s_m + body.half_span_s_m);
        if well_inside {
            return 0.0;
        }
        let overhang_m = |corner: Point| {
            let (place, _) = road.line.project_near(corner, body.s_m);
            road.off_road_by_m(place.s_m, place.d_m)
        };
        body.footprint.corners().into_iter().map(overhang_m).fold(0.0, f64::max)
    }
}

#[inline(always)]
pub(crate) fn ego_body<'a>(vehicle: &Vehicle, ego: &EgoState, facing: Point) -> Body<'a> {
    let mut body = Body {
        present: true,
        revealed: true,
        footprint: vehicle.footprint(),
        heading_rad: ego.pose.heading_rad,
        relative_heading_rad: ego.relative_heading_rad,
        speed_mps: ego.speed_mps,
        accel_mps2: ego.accel_mps2,
        s_m: ego.s_m,
        d_m: ego.d_m,
        s_dot_mps: ego.s_dot_mps,
        d_dot_mps: ego.d_dot_mps,
        bound_for_d_m: ego.d_m + ego.d_dot_mps * EGO_DRIFT_EXPECTED_S,
        ..Body::default()
    };
    body.turn_spans(facing);
    body
}
