//! `trace.parquet`: a row for each vehicle at each tracker step, and at the moment of contact.

use lanebench_core::{EgoState, Scenario, VehicleParams};
use lanebench_sim::{Frame, OtherFrame, Trace};
use lanebench_study::Result;
use lanebench_study::output::AtomicFile;

use super::Table;

pub const TRACE_FILE: &str = "trace.parquet";

struct Line<'t> {
    frame: &'t Frame,
    name: &'t str,
    body: OtherFrame,
    is_ego: bool,
}

pub fn write_trace(
    file: AtomicFile,
    scenario: &Scenario,
    vehicle: &VehicleParams,
    trace: &Trace,
) -> Result<()> {
    let mut lines = Vec::new();
    for frame in &trace.frames {
        let EgoState { pose, speed_mps, s_m, d_m, .. } = frame.ego;
        let (length_m, width_m) = (vehicle.length_m, vehicle.width_m);
        let body =
            OtherFrame { actor: 0, pose, speed_mps, length_m, width_m, s_m, d_m, seen: true };
        lines.push(Line { frame, name: "ego", body, is_ego: true });
        let line = |&body: &OtherFrame| Line {
            frame,
            name: &scenario.actors[body.actor].id,
            body,
            is_ego: false,
        };
        lines.extend(frame.others.iter().map(line));
    }
    let of_ego = |cell: fn(&Frame) -> f64| move |line: &Line| line.is_ego.then(|| cell(line.frame));
    Table::of(&lines)
        .number("time_s", |line| line.frame.time_s)
        .text("vehicle", |line| line.name)
        .number("x_m", |line| line.body.pose.position.x_m)
        .number("y_m", |line| line.body.pose.position.y_m)
        .number("heading_rad", |line| line.body.pose.heading_rad)
        .number("speed_mps", |line| line.body.speed_mps)
        .number("length_m", |line| line.body.length_m)
        .number("width_m", |line| line.body.width_m)
        .number("s_m", |line| line.body.s_m)
        .number("d_m", |line| line.body.d_m)
        .flag("seen", |line| (!line.is_ego).then_some(line.body.seen))
        .number("lateral_speed_mps", of_ego(|frame| frame.ego.lateral_speed_mps))
        .number("yaw_rate_radps", of_ego(|frame| frame.ego.yaw_rate_radps))
        .number("steer_rad", of_ego(|frame| frame.ego.steer_rad))
        .number("accel_mps2", of_ego(|frame| frame.ego.accel_mps2))
        .number("lat_accel_mps2", of_ego(|frame| frame.ego.lateral_accel_mps2))
        .number("roll_rad", of_ego(|frame| frame.roll_rad))
        .number("planned_d_m", of_ego(|frame| frame.planned_d_m))
        .number("planned_speed_mps", of_ego(|frame| frame.planned_speed_mps))
        .save(file)
}
