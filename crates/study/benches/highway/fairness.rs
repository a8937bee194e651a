//! Whether what could be seen left a way out of a collision.
//!
//! The warning comes when the sensors first see the struck vehicle on its final collision course:
//! when its motion of that moment, carried forward, meets the path that the ego then drove. The
//! drive is repeated until a prompt planner could have acted on that, and then a planner takes
//! over, or else the search behind `avoidable`.

use std::borrow::Cow;

use lanebench_core::{Planner, Scenario, Tracker, Trajectory, VehicleParams};
use lanebench_sim::{Frame, OtherFrame, Outcome, Rates, Simulation, Trace};

use super::drive::{episode, mpc, planner};

/// From seeing a hazard to acting on it, without the sensors' delay or the vehicle's lags.
const RESPONSE_S: f64 = 0.2;
/// They swerve harder than the search, and not only to lanes' centres.
const RESCUERS: [&str; 3] = ["rollout", "frenet", "quintic-polynomial"];
/// A course that comes this near is a collision course.
const NEAR_M: f64 = 0.3;
/// The ego's path is carried on for this long beyond the collision.
const BEYOND_S: f64 = 3.0;

/// `None` unless this driver collides.
pub fn had_way_out(
    scenario: &Scenario,
    new_planner: &dyn Fn() -> Box<dyn Planner>,
) -> Option<bool> {
    let mut trace = Trace::default();
    let Outcome::Collision(collision) = episode(scenario, new_planner(), Some(&mut trace)).outcome
    else {
        return None;
    };
    let struck = scenario.actors.iter().position(|actor| actor.id == collision.other)?;
    let Some(warning_s) = warning_s(&trace.frames, struck) else { return Some(false) };

    let takeover_s = warning_s + scenario.sensor.delay_s + RESPONSE_S;
    let until_takeover = || {
        let vehicle = VehicleParams::default();
        let mut simulation = Simulation::new(Cow::Borrowed(scenario), &vehicle, Rates::default());
        let mut tracker = mpc();
        drive_until(takeover_s, &mut simulation, &mut *new_planner(), &mut *tracker);
        (simulation, tracker)
    };
    let is_rescued_by = |name: &str| {
        let (mut simulation, mut tracker) = until_takeover();
        drive_until(f64::MAX, &mut simulation, &mut *planner(name), &mut *tracker);
        simulation.finish().outcome == Outcome::Completed
    };
    let is_rescued_by_search = || {
        let (simulation, _) = until_takeover();
        !simulation.is_over() && simulation.has_way_out(&mpc)
    };
    Some(RESCUERS.into_iter().any(is_rescued_by) || is_rescued_by_search())
}

fn drive_until(
    time_s: f64,
    simulation: &mut Simulation,
    planner: &mut dyn Planner,
    tracker: &mut dyn Tracker,
) {
    let mut plan = Trajectory::default();
    while !simulation.is_over() && simulation.observe().time_s + 1e-6 < time_s {
        plan.clear();
        let planned = planner.plan(&simulation.observe(), &mut plan).map(|()| &plan);
        simulation.step(planned, tracker, None);
    }
}

fn warning_s(frames: &[Frame], struck: usize) -> Option<f64> {
    // The last frame is the moment of contact, which is off the beat of the others.
    let frames = &frames[..frames.len() - 1];
    let track: Vec<&OtherFrame> = (frames.iter())
        .map(|frame| frame.others.iter().find(|other| other.actor == struck))
        .collect::<Option<_>>()?;
    let last_safe =
        (2..frames.len()).rfind(|&now| !is_on_course(&frames[now..], &track[now - 2..=now]));
    let warned =
        (last_safe.map_or(0, |safe| safe + 1)..frames.len()).find(|&now| track[now].seen)?;
    Some(frames[warned].time_s)
}

/// `past` is the other's last three frames, and `future` is the drive from the latest of them.
fn is_on_course(future: &[Frame], past: &[&OtherFrame]) -> bool {
    let (step_s, ego) = (1.0 / f64::from(Rates::default().tracker_hz), VehicleParams::default());
    let mut other = *past[2];
    let (mut along_m, across_m) = (other.s_m - past[1].s_m, other.d_m - past[1].d_m);
    let (gain_m, direction) = (along_m - (past[1].s_m - past[0].s_m), along_m.signum());
    let driven = future.iter().map(|frame| (frame.ego.s_m, frame.ego.d_m));
    let end = future[future.len() - 1].ego;
    let beyond = (1..(BEYOND_S / step_s) as u32)
        .map(|step| (end.s_m + end.s_dot_mps * step_s * f64::from(step), end.d_m));
    let turn_rad = other.pose.heading_rad
        - (future[0].ego.pose.heading_rad - future[0].ego.relative_heading_rad);
    let (sin, cos) = (turn_rad.sin().abs(), turn_rad.cos().abs());
    let reach_s_m = 0.5 * (ego.length_m + other.length_m * cos + other.width_m * sin) + NEAR_M;
    let reach_d_m = 0.5 * (ego.width_m + other.length_m * sin + other.width_m * cos) + NEAR_M;
    driven.chain(beyond).any(|(s_m, d_m)| {
        let meets = (other.s_m - s_m).abs() < reach_s_m && (other.d_m - d_m).abs() < reach_d_m;
        // Braking ends at a standstill.
        along_m = direction * (direction * (along_m + gain_m)).max(0.0);
        other.s_m += along_m;
        // A move sideways is expected to end in the ego's path, not to carry on across it.
        other.d_m += if (d_m - other.d_m) * across_m > 0.0 { across_m } else { 0.0 };
        meets
    })
}
