//! The course of an episode: what the ego and the other party did, above all just before its end.

use std::collections::VecDeque;

use lanebench_core::{GRAVITY_MPS2, Scenario};
use lanebench_sim::{Frame, Outcome, PlanFrame, Recorder};
use serde::{Deserialize, Serialize};

/// How far back from the end the ego's last actions are taken, and the other party's.
const EGO_WINDOW_S: f64 = 3.0;
const OTHER_WINDOW_S: f64 = 5.0;
/// A lane that ends this near the ego's centre has ended under the vehicle.
const LANE_END_M: f64 = 15.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Course {
    /// The least distance from the ego's centre to an edge of the road.
    pub min_edge_distance_m: Option<f64>,
    /// The farthest that it ever was, sideways, from where it began.
    pub max_sideways_m: f64,
    /// How far it moved sideways in its last seconds.
    pub last_sideways_m: f64,
    /// Its hardest braking in those seconds, and the same as a share of the grip.
    pub last_brake_mps2: f64,
    pub last_brake_share: f64,
    /// The greatest share of the grip that it used in those seconds, in any direction.
    pub last_grip_share: f64,
    /// Whether it finished where its lane does.
    pub is_at_lane_end: bool,
    /// Whom it touched.
    pub other: Option<OtherCourse>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OtherCourse {
    /// Its velocity at the contact, in the road frame.
    pub s_dot_mps: f64,
    pub d_dot_mps: f64,
    /// How far it moved sideways in the seconds before.
    pub last_sideways_m: f64,
}

/// Keeps only the last few seconds of frames.
pub(super) struct CourseRecorder<'a> {
    scenario: &'a Scenario,
    start_d_m: Option<f64>,
    recent: VecDeque<Frame>,
    course: Course,
}

impl<'a> CourseRecorder<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, start_d_m: None, recent: VecDeque::new(), course: Course::default() }
    }

    pub fn finish(self, outcome: &Outcome) -> Course {
        let (road, mut course) = (&self.scenario.road, self.course);
        let Some(end) = self.recent.back() else { return course };
        let last = self.recent.iter().filter(|frame| end.time_s - frame.time_s <= EGO_WINDOW_S);
        for Frame { ego, .. } in last {
            let grip_mps2 = road.friction_at(ego.s_m) * GRAVITY_MPS2;
            let used_mps2 = ego.accel_mps2.hypot(ego.lateral_accel_mps2);
            course.last_sideways_m = course.last_sideways_m.max((ego.d_m - end.ego.d_m).abs());
            course.last_brake_mps2 = course.last_brake_mps2.max(-ego.accel_mps2);
            course.last_brake_share = course.last_brake_share.max(-ego.accel_mps2 / grip_mps2);
            course.last_grip_share = course.last_grip_share.max(used_mps2 / grip_mps2);
            course.is_at_lane_end |= road.lanes[ego.lane].end_m < end.ego.s_m + LANE_END_M;
        }
        if let Outcome::Collision(collision) = outcome {
            course.other = self.course_of(&collision.other);
        }
        course
    }

    fn course_of(&self, id: &str) -> Option<OtherCourse> {
        let actor = self.scenario.actors.iter().position(|actor| actor.id == id)?;
        let others = self.recent.iter().flat_map(|frame| &frame.others);
        let mut states = others.filter(|other| other.actor == actor);
        let end = states.next_back()?;
        let road_heading_rad = self.scenario.road.to_world(end.s_m, end.d_m).heading_rad;
        let (across, along) = (end.pose.heading_rad - road_heading_rad).sin_cos();
        Some(OtherCourse {
            s_dot_mps: end.speed_mps * along,
            d_dot_mps: end.speed_mps * across,
            last_sideways_m: states.map(|state| (state.d_m - end.d_m).abs()).fold(0.0, f64::max),
        })
    }
}

impl Recorder for CourseRecorder<'_> {
    fn frame(&mut self, frame: Frame) {
        let (ego, course) = (&frame.ego, &mut self.course);
        let sideways_m = (ego.d_m - *self.start_d_m.get_or_insert(ego.d_m)).abs();
        course.max_sideways_m = course.max_sideways_m.max(sideways_m);

        let lanes = self.scenario.road.all_lanes().filter(|lane| lane.exists_at(ego.s_m));
        let edges = lanes.map(|lane| lane.edges_m(ego.s_m));
        if let Some((right_m, left_m)) = edges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            let distance_m = (ego.d_m - right_m).min(left_m - ego.d_m);
            let least_m = course.min_edge_distance_m.get_or_insert(distance_m);
            *least_m = least_m.min(distance_m);
        }

        while self.recent.front().is_some_and(|old| frame.time_s - old.time_s > OTHER_WINDOW_S) {
            self.recent.pop_front();
        }
        self.recent.push_back(frame);
    }

    fn plan(&mut self, _: PlanFrame) {}
}
