//! `trace.parquet`: a row for each vehicle at each tracker step, and at the moment of contact.

use lanebench_core::{EgoState, Scenario, VehicleParams};
use lanebench_sim::{Frame, OtherFrame};
use lanebench_study::Result;
use lanebench_study::output::AtomicFile;

use super::{BATCH_ROWS, Table, TableWriter};

pub const TRACE_FILE: &str = "trace.parquet";
const ROWS_IN_GROUP: usize = 8 * BATCH_ROWS;

struct Line<'t> {
    frame: &'t Frame,
    name: &'t str,
    body: OtherFrame,
    is_ego: bool,
}

/// Writes an episode's frames as they come, so that its length does not matter.
pub struct TraceWriter<'s> {
    writer: TableWriter,
    scenario: &'s Scenario,
    vehicle: &'s VehicleParams,
    waiting: Vec<Frame>,
    waiting_rows: usize,
    /// An episode cannot be stopped from here, so the first failure waits for its end.
    written: Result<()>,
}

impl<'s> TraceWriter<'s> {
    pub fn new(file: AtomicFile, scenario: &'s Scenario, vehicle: &'s VehicleParams) -> Self {
        let writer = TableWriter::new(file);
        Self { writer, scenario, vehicle, waiting: Vec::new(), waiting_rows: 0, written: Ok(()) }
    }

    pub fn push(&mut self, frame: &Frame) {
        self.waiting.push(frame.clone());
        self.waiting_rows += 1 + frame.others.len();
        if self.waiting_rows >= ROWS_IN_GROUP {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.written.is_ok() {
            self.written = append(&mut self.writer, self.scenario, self.vehicle, &self.waiting);
        }
        self.waiting.clear();
        self.waiting_rows = 0;
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush();
        self.written.and_then(|()| self.writer.finish())
    }
}

fn append(
    writer: &mut TableWriter,
    scenario: &Scenario,
    vehicle: &VehicleParams,
    frames: &[Frame],
) -> Result<()> {
    let mut lines = Vec::new();
    for frame in frames {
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
    let table = Table::of(&lines)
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
        .number("planned_speed_mps", of_ego(|frame| frame.planned_speed_mps));
    writer.append(table)
}
