//! One entity while the storyboard plays.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::storyboard::{Entity, EntityState, Placement, RoadMap};
use lanebench_core::{Point, Pose};

use super::control::{Lateral, Longitudinal, Running};
use crate::traffic::Body;

/// A tracker brings the ego to rest only slowly, so anything below this is standing.
const STANDING_MPS: f64 = 0.05;

#[derive(Clone, Debug, Default)]
pub(super) struct Performer<'a> {
    pub state: EntityState,
    pub present: bool,
    /// Its heading from the map's line while it keeps its offset on a straight lane.
    pub yaw_rad: f64,
    pub accel_mps2: f64,
    pub lateral_accel_mps2: f64,
    pub longitudinal: Option<Running<Longitudinal<'a>>>,
    pub lateral: Option<Running<Lateral>>,
    /// Whether its lateral action began before its longitudinal one.
    pub steers_first: bool,
    pub travelled_m: f64,
    /// For how long each has held; `None` while it does not.
    pub standing_s: Option<f64>,
    pub off_road_s: Option<f64>,
    pub at_end_s: Option<f64>,
    /// Since its body was last brought up to date.
    pub has_moved: bool,
    pub has_jumped: bool,
}

impl Performer<'_> {
    pub fn new(map: &RoadMap, entity: &Entity) -> Self {
        let at = entity.start.unwrap_or_default();
        let mut performer = Self { state: EntityState::new(map, entity, at), ..Self::default() };
        performer.jump_to(map, at);
        performer.present = entity.start.is_some();
        performer
    }

    pub fn jump_to(&mut self, map: &RoadMap, at: Placement) {
        self.state.move_to(map, at);
        self.yaw_rad = at.heading_rad;
        self.state.slip_rad = wrap_angle(along_road_rad(at) - at.heading_rad);
        (self.present, self.has_moved, self.has_jumped) = (true, true, true);
    }

    /// Completes a step in which it has driven `way_m` to `at`.
    pub fn arrive(&mut self, map: &RoadMap, at: Placement, way_m: f64, step_s: f64) {
        let before_rad = self.state.pose.heading_rad;
        self.state.move_to(map, at);
        self.note_way(before_rad, way_m, step_s);
        self.has_moved = true;
    }

    fn note_way(&mut self, before_rad: f64, way_m: f64, step_s: f64) {
        let turn_rad = wrap_angle(self.state.pose.heading_rad - before_rad);
        self.lateral_accel_mps2 = self.state.speed_mps * turn_rad / step_s;
        self.travelled_m += way_m.abs();
    }

    /// Takes the ego's state from the simulator.
    pub fn follow_body(&mut self, map: &RoadMap, entity: &Entity, body: &Body, elapsed_s: f64) {
        let before = self.state.pose;
        let position = body.footprint.centre - entity.centre.rotated(body.footprint.forward);
        let pose = Pose { position, heading_rad: body.heading_rad };
        self.state.at = map.locate(pose, Some(self.state.at.s_m));
        (self.state.pose, self.state.footprint) = (pose, body.footprint);
        (self.state.speed_mps, self.state.slip_rad) = (body.speed_mps, 0.0);
        self.accel_mps2 = body.accel_mps2;
        if elapsed_s > 0.0 {
            self.note_way(before.heading_rad, Point::length(position - before.position), elapsed_s);
        }
    }

    pub fn count_time(&mut self, map: &RoadMap, elapsed_s: f64) {
        let at = self.state.at;
        let count = |timer_s: &mut Option<f64>, holds: bool| {
            *timer_s = holds.then(|| timer_s.map_or(0.0, |held_s| held_s + elapsed_s));
        };
        count(&mut self.standing_s, self.state.speed_mps.abs() < STANDING_MPS);
        count(&mut self.off_road_s, !map.is_paved(at));
        let is_at_end = if at.direction() > 0.0 { at.s_m >= map.length_m } else { at.s_m <= 0.0 };
        count(&mut self.at_end_s, is_at_end);
    }

    /// Whether an action element has a part in how it moves.
    pub fn is_run_by(&self, element: usize) -> bool {
        self.longitudinal.as_ref().is_some_and(|running| running.element == Some(element))
            || self.lateral.as_ref().is_some_and(|running| running.element == Some(element))
    }

    /// Ends an action element's part, which leaves it at its present speed and offset.
    pub fn release(&mut self, map: &RoadMap, element: usize) {
        self.longitudinal.take_if(|running| running.element == Some(element));
        if self.lateral.take_if(|running| running.element == Some(element)).is_some() {
            self.state.at.lane = map.lane_at(self.state.at.s_m, self.state.at.t_m);
        }
    }
}

/// The heading along the road that is nearest to its own.
pub(super) fn along_road_rad(at: Placement) -> f64 {
    if at.direction() > 0.0 { 0.0 } else { std::f64::consts::PI }
}
