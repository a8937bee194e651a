//! Drivers that follow a script, and look at little or nothing.

use std::f64::consts::PI;

use lanebench_core::{EgoState, Observation, PlanError, Planner, Trajectory};

#[derive(Clone, Copy)]
pub enum Steering {
    Straight,
    /// Moves left by so many metres, from one time to another.
    Shift {
        left_m: f64,
        from_s: f64,
        to_s: f64,
    },
    /// Moves towards the target lane until its centre is this far over the line; negative is short.
    ToLine {
        over_m: f64,
        from_s: f64,
    },
    /// Changes to a next lane at once.
    Blind,
    /// Changes between lanes 0 and 1 every five seconds.
    Weave,
}

#[derive(Clone, Copy)]
pub enum Speed {
    Hold,
    BrakeHardAt(f64),
    /// Slows to this speed, and stops this far behind whatever is in line with it.
    Follow {
        speed_mps: f64,
        stop_gap_m: f64,
    },
}

struct Scripted {
    steering: Steering,
    speed: Speed,
    start: Option<EgoState>,
}

pub fn scripted(steering: Steering, speed: Speed) -> Box<dyn Planner> {
    Box::new(Scripted { steering, speed, start: None })
}

fn ramp(time_s: f64, from_s: f64, to_s: f64) -> f64 {
    let share = ((time_s - from_s) / (to_s - from_s)).clamp(0.0, 1.0);
    share - (2.0 * PI * share).sin() / (2.0 * PI)
}

impl Scripted {
    fn shift_m(&self, seen: &Observation, start: &EgoState, time_s: f64) -> f64 {
        let width_m = seen.road.lanes[start.lane].width_m(0.0);
        match self.steering {
            Steering::Straight => 0.0,
            Steering::Shift { left_m, from_s, to_s } => left_m * ramp(time_s, from_s, to_s),
            Steering::ToLine { over_m, from_s } => {
                let side = if seen.task.target_lane > Some(start.lane) { 1.0 } else { -1.0 };
                side * (0.5 * width_m + over_m) * ramp(time_s, from_s, from_s + 5.0)
            }
            Steering::Blind => {
                let side = if start.lane + 1 < seen.road.lanes.len() { 1.0 } else { -1.0 };
                side * width_m * ramp(time_s, 0.0, 4.0)
            }
            Steering::Weave => {
                let into_s = time_s % 10.0;
                width_m * (ramp(into_s, 0.0, 5.0) - ramp(into_s, 5.0, 10.0))
            }
        }
    }

    fn accel_mps2(&self, seen: &Observation) -> f64 {
        let (ego, own_mps) = (&seen.ego, seen.ego.speed_mps);
        match self.speed {
            Speed::BrakeHardAt(time_s) if seen.time_s >= time_s => -8.0,
            Speed::Hold | Speed::BrakeHardAt(_) => 0.0,
            Speed::Follow { speed_mps, stop_gap_m } => {
                let in_line = seen.others.iter().filter(|other| {
                    other.s_m > ego.s_m && (other.d_m - ego.d_m).abs() < other.half_span_d_m + 1.2
                });
                let rears = in_line.map(|other| (other.s_m - other.half_span_s_m, other.s_dot_mps));
                let for_leader = |(rear_m, its_mps): (f64, f64)| {
                    let room_m = rear_m - ego.s_m - 0.5 * seen.vehicle.length_m - stop_gap_m;
                    let needed_mps2 =
                        (own_mps.powi(2) - its_mps.powi(2)) / (2.0 * room_m.max(0.01));
                    let is_there = room_m < 0.3 && its_mps < 0.5;
                    if needed_mps2 > 1.0 || is_there { -needed_mps2.clamp(1.0, 9.0) } else { 9.0 }
                };
                let lane_end = (seen.road.lanes[ego.lane].end_m, 0.0);
                let free_mps2 = (speed_mps - own_mps).clamp(-2.0, 1.0);
                rears.chain([lane_end]).map(for_leader).fold(free_mps2, f64::min)
            }
        }
    }
}

impl Planner for Scripted {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        let start = *self.start.get_or_insert(seen.ego);
        let (mut s_m, accel_mps2) = (seen.ego.s_m, self.accel_mps2(seen));
        let speed_mps = |ahead_s: f64| (seen.ego.speed_mps + accel_mps2 * ahead_s).max(0.0);
        for ahead_s in (0..25).map(|point| 0.1 * f64::from(point)) {
            let d_m = start.d_m + self.shift_m(seen, &start, seen.time_s + ahead_s);
            plan.push(ahead_s, s_m, d_m, speed_mps(ahead_s));
            s_m += 0.1 * speed_mps(ahead_s + 0.05);
        }
        Ok(())
    }
}
