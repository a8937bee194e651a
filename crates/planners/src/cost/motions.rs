//! Sixteen candidate motions of the ego, at each moment of the grid.

use lanebench_core::{Observation, Trajectory};

use crate::outlook::{MAX_POINTS, Outlook, Station};
use crate::vector::*;

/// The plan that is handed to the tracker lasts this long, and goes on until it covers this far.
const PLAN_S: f32 = 2.8;
const PLAN_M: f32 = 10.0;
const ROUNDING_S: f32 = 1e-4;

/// The ego at one moment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ego {
    pub s_m: Row,
    pub d_m: Row,
    /// `d_m` as if the lanes ran straight on from where the ego is now.
    pub lane_d_m: Row,
    /// Along its path.
    pub speed_mps: Row,
    pub s_dot_mps: Row,
    /// What is asked for through the step that ends here.
    pub accel_mps2: Row,
    /// The sines of the path's and the body's angles to the road.
    pub course: Row,
    pub heading: Row,
    /// Of the path in the world.
    pub curvature_per_m: Row,
    pub road: Station<Row>,
}

impl Ego {
    /// To be called last, as it also sets the rate of s.
    #[inline(always)]
    pub fn set_road<S: Simd>(&mut self, road: &Station<Vector<S>>) {
        let simd = road.grip_mps2.simd;
        let stretch = (1.0 - road.curvature_per_m * self.d_m.load(simd)).max(0.25);
        let alignment = 1.0 - self.course.load(simd).squared() * 0.5;
        self.s_dot_mps = (self.speed_mps.load(simd) * alignment / stretch).row();
        self.road.curvature_per_m = road.curvature_per_m.row();
        self.road.grip_mps2 = road.grip_mps2.row();
        self.road.allowed_mps = road.allowed_mps.row();
        self.road.nose_bend_m = road.nose_bend_m.row();
        self.road.tail_bend_m = road.tail_bend_m.row();
        self.road.right_m = road.right_m.row();
        self.road.left_m = road.left_m.row();
    }
}

pub(crate) struct Motions {
    pub moments: Box<[Ego; MAX_POINTS]>,
}

impl Default for Motions {
    fn default() -> Self {
        Self { moments: Box::new([Ego::default(); MAX_POINTS]) }
    }
}

/// One moment of one of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Waypoint {
    pub s_m: f32,
    pub d_m: f32,
    pub accel_mps2: f32,
    pub course: f32,
    pub curvature_per_m: f32,
}

impl Waypoint {
    /// Where the next candidates begin: on the last plan, so that the tracker's small errors do not
    /// bend the next one, but never far from the ego.
    pub fn start(outlook: &Outlook, observation: &Observation<'_>, planned: Option<Self>) -> Self {
        /// Slower than this, the steering says more about the path than the yaw rate does.
        const ROLLING_MPS: f64 = 3.0;
        /// How far the plan may differ from the ego: sideways, and in the rates of that.
        const OFFSET_M: f32 = 0.1;
        const LATERAL_MPS: f32 = 0.25;
        const LATERAL_MPS2: f32 = 3.0;
        /// Nor may it be further ahead than the steering turns in this time.
        const STEERING_S: f32 = 0.15;
        const STEEP: f32 = 0.1;
        let ego = &observation.ego;
        let curvature_per_m = if ego.speed_mps > ROLLING_MPS {
            (ego.yaw_rate_radps / ego.speed_mps) as f32
        } else {
            (ego.steer_rad.tan() / observation.vehicle.wheelbase_m()) as f32
        };
        let stretch = (1.0 - observation.road.curvature_per_m(ego.s_m) * ego.d_m).max(0.25);
        let course = (ego.path_slope / (ego.path_slope.powi(2) + stretch * stretch).sqrt()) as f32;
        let (d_m, accel_mps2) = (ego.d_m as f32, ego.accel_mps2 as f32);
        let Some(planned) = planned else {
            return Self { s_m: 0.0, d_m, accel_mps2, course, curvature_per_m };
        };
        let near =
            |planned: f32, actual: f32, most: f32| actual + (planned - actual).clamp(-most, most);
        let pace_mps = outlook.speed_mps.max(8.0);
        // A steep path goes round something close, where a flattering start would hide a contact.
        let slack = 1.0 / (1.0 + (course / STEEP).powi(2));
        Self {
            s_m: 0.0,
            d_m: near(planned.d_m, d_m, slack * OFFSET_M),
            accel_mps2: planned.accel_mps2,
            course: near(planned.course, course, slack * LATERAL_MPS / pace_mps),
            curvature_per_m: near(
                planned.curvature_per_m,
                curvature_per_m,
                (LATERAL_MPS2 / pace_mps.powi(2)).min(STEERING_S * outlook.body.steering_per_m_s),
            ),
        }
    }
}

/// The one that has been chosen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chosen {
    pub points: [Waypoint; MAX_POINTS],
    /// When and where it begins, and at what speed.
    pub time_s: f64,
    s_m: f64,
    speed_mps: f32,
}

impl Motions {
    pub fn take(
        &self,
        (observation, outlook): (&Observation<'_>, &Outlook),
        slot: usize,
        chosen: &mut Chosen,
    ) {
        (chosen.time_s, chosen.s_m, chosen.speed_mps) =
            (observation.time_s, observation.ego.s_m, outlook.speed_mps);
        for (point, ego) in chosen.points.iter_mut().zip(&self.moments[..=outlook.steps.len()]) {
            *point = Waypoint {
                s_m: ego.s_m.0[slot],
                d_m: ego.d_m.0[slot],
                accel_mps2: ego.accel_mps2.0[slot],
                course: ego.course.0[slot],
                curvature_per_m: ego.curvature_per_m.0[slot],
            };
        }
    }
}

impl Chosen {
    /// Writes what is left of it at `now_s`, from the last point that has been passed.
    pub fn write(&self, outlook: &Outlook, now_s: f64, trajectory: &mut Trajectory) {
        let (age_s, mut speed_mps) = ((now_s - self.time_s) as f32, self.speed_mps);
        for (step, points) in outlook.steps.iter().zip(self.points.windows(2)) {
            if step.end_s > age_s + ROUNDING_S {
                let time_s = step.start_s - age_s;
                let time_s = if time_s.abs() < ROUNDING_S { 0.0 } else { time_s.into() };
                trajectory.push(
                    time_s,
                    self.s_m + f64::from(points[0].s_m),
                    points[0].d_m.into(),
                    speed_mps.into(),
                );
            }
            if step.start_s >= PLAN_S && points[0].s_m >= PLAN_M {
                break;
            }
            speed_mps = (speed_mps + points[1].accel_mps2 * step.duration_s).max(0.0);
        }
    }

    /// Where it is after `time_s`, between the moments of the grid.
    pub fn after(&self, outlook: &Outlook, time_s: f32) -> Waypoint {
        let last = outlook.steps.len() - 1;
        let index =
            outlook.steps.iter().position(|step| step.end_s >= time_s - ROUNDING_S).unwrap_or(last);
        let (step, from, to) = (&outlook.steps[index], self.points[index], self.points[index + 1]);
        let share = ((time_s - step.start_s) * step.per_duration).clamp(0.0, 1.0);
        let mix = |from: f32, to: f32| from + share * (to - from);
        Waypoint {
            s_m: mix(from.s_m, to.s_m),
            d_m: mix(from.d_m, to.d_m),
            accel_mps2: mix(from.accel_mps2, to.accel_mps2),
            course: mix(from.course, to.course),
            curvature_per_m: mix(from.curvature_per_m, to.curvature_per_m),
        }
    }
}
