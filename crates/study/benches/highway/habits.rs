//! Ways to drive that heed the road and the task, and make no choice by what others do.

use lanebench_core::{GRAVITY_MPS2, Observation, PlanError, Planner, Trajectory};

const CHANGE_S: f64 = 4.0;
const WALKING_MPS: f64 = 0.8;
/// From the ego's centre.
const STOP_SHORT_M: f64 = 8.0;
const STEP_S: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Habit {
    /// Move over at the start, to the target lane if there is another, and obey each command at once.
    ChangeAtOnce,
    HoldOn,
    BrakeAtOnce,
    /// Brake at once for two seconds, and then drive on.
    BrakeBriefly,
    /// Slow to walking pace, and stop behind what is in line.
    Crawl,
}

impl Habit {
    pub const ALL: [Self; 5] =
        [Self::ChangeAtOnce, Self::HoldOn, Self::BrakeAtOnce, Self::BrakeBriefly, Self::Crawl];

    pub fn planner(self) -> Box<dyn Planner> {
        Box::new(Blind { habit: self, course: None })
    }
}

struct Blind {
    habit: Habit,
    course: Option<Course>,
}

#[derive(Clone, Copy)]
struct Course {
    lane: usize,
    /// The target lane as it was when this course was set.
    target_lane: Option<usize>,
    start_s: f64,
    from_centre_m: f64,
}

impl Blind {
    fn course(&mut self, seen: &Observation) -> Course {
        let (own, target_lane) = (seen.ego.lane, seen.task.target_lane);
        let next = if own + 1 < seen.road.lane_count() { own + 1 } else { own.saturating_sub(1) };
        let changes = self.habit == Habit::ChangeAtOnce;
        let lane = match self.course {
            Some(course) if !changes || course.target_lane == target_lane => return course,
            Some(_) => target_lane.unwrap_or(own),
            None if changes => target_lane.filter(|lane| *lane != own).unwrap_or(next),
            None => own,
        };
        let from_centre_m = seen.ego.d_m - seen.road.lane(lane).centre_m(seen.ego.s_m);
        *self.course.insert(Course { lane, target_lane, start_s: seen.time_s, from_centre_m })
    }

    fn accel_mps2(&self, seen: &Observation, speed_mps: f64) -> f64 {
        let grip_mps2 = seen.road.friction * GRAVITY_MPS2;
        match self.habit {
            Habit::BrakeAtOnce => -0.6 * grip_mps2,
            Habit::BrakeBriefly if seen.time_s < 2.0 => -0.4 * grip_mps2,
            Habit::Crawl => {
                let slowing_mps2 =
                    (WALKING_MPS - speed_mps).clamp(-(0.5 * grip_mps2).min(2.0), 1.0);
                slowing_mps2.min(stopping_mps2(seen))
            }
            _ => (seen.cruise_speed_mps() - speed_mps).clamp(-2.0, 1.5),
        }
    }
}

/// The most acceleration that stops the ego well short of everything in line with it.
fn stopping_mps2(seen: &Observation) -> f64 {
    let ego = &seen.ego;
    let in_line = seen.others.iter().filter(|other| {
        other.s_m > ego.s_m && (other.d_m - ego.d_m).abs() < other.half_span_d_m + 1.2
    });
    let needed_mps2 = in_line.map(|other| {
        let room_m = other.s_m - other.half_span_s_m - ego.s_m - STOP_SHORT_M;
        (ego.speed_mps.powi(2) - other.s_dot_mps.max(0.0).powi(2)) / (2.0 * room_m.max(0.01))
    });
    needed_mps2.filter(|mps2| *mps2 > 0.5).fold(f64::MAX, |least, mps2| least.min(-mps2.min(9.0)))
}

impl Planner for Blind {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let course = self.course(seen);
        let (mut s_m, mut speed_mps) = (seen.ego.s_m, seen.ego.speed_mps.max(0.0));
        for ahead_s in (0..16).map(|step| STEP_S * f64::from(step)) {
            let share = ((seen.time_s + ahead_s - course.start_s) / CHANGE_S).min(1.0);
            let done = share.powi(3) * (10.0 - 15.0 * share + 6.0 * share * share);
            let d_m =
                seen.road.lane(course.lane).centre_m(s_m) + course.from_centre_m * (1.0 - done);
            plan.push(ahead_s, s_m, d_m, speed_mps);
            let next_mps = (speed_mps + STEP_S * self.accel_mps2(seen, speed_mps)).max(0.0);
            (s_m, speed_mps) = (s_m + 0.5 * STEP_S * (speed_mps + next_mps), next_mps);
        }
        Ok(())
    }
}
