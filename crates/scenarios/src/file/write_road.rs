//! The `[road]` table of a scenario file that is being written.

use lanebench_core::{FAR_M, Interval, Layout, Road};

use super::lanes::{SIDES, lanes_from_right};
use super::road::NO_LIMIT;
use super::write::{Writer, quoted};

impl Writer {
    pub(super) fn road(&mut self, road: &Road) {
        let layout = road.layout();
        self.header("[road]");
        self.lanes(&layout);
        self.number("friction", road.friction);
        if let Some(limit_mps) = road.speed_limit_mps {
            self.number("speed_limit", limit_mps);
        }
        self.number_unless("length", road.end_m, FAR_M);
        for segment in road.line.segments() {
            self.header("[[road.segments]]");
            self.number("length", segment.length_m);
            let start = segment.start_curvature_per_m;
            self.number("curvature", start);
            self.number_unless("end_curvature", segment.end_curvature_per_m, start);
        }
        for (index, lane) in road.all_lanes().enumerate() {
            if (lane.start_m, lane.end_m) != (-FAR_M, FAR_M) {
                self.header("[[road.partial_lanes]]");
                self.line("lane", index);
                self.stretch(Interval::new(lane.start_m, lane.end_m));
            }
        }
        for change in &layout.width_changes {
            self.header("[[road.width_changes]]");
            self.line("lane", change.lane);
            self.number("start", change.start_m);
            self.number("length", change.length_m);
            self.number("width", change.width_m);
        }
        self.solid_lines(road);
        self.zones(road);
    }

    fn lanes(&mut self, layout: &Layout) {
        self.line("lanes", layout.widths_m.len());
        if !layout.oncoming_widths_m.is_empty() {
            self.line("oncoming_lanes", layout.oncoming_widths_m.len());
            self.line("oncoming_side", quoted(SIDES[usize::from(layout.oncoming_on_right)]));
        }
        let widths_m = [&layout.widths_m[..], &layout.oncoming_widths_m].concat();
        if widths_m.iter().all(|&width_m| width_m == widths_m[0]) {
            self.number("lane_width", widths_m[0]);
        } else {
            self.line("lane_width", format!("{widths_m:?}"));
        }
    }

    fn stretch(&mut self, stretch_m: Interval) {
        self.number_unless("start", stretch_m.min, -FAR_M);
        self.number_unless("end", stretch_m.max, FAR_M);
    }

    fn solid_lines(&mut self, road: &Road) {
        for pair in lanes_from_right(road).windows(2) {
            let (right, left) = (pair[0], pair[1]);
            let (leftwards, rightwards) =
                (&road.lane(right).solid_left, &road.lane(left).solid_right);
            let mut write = |lanes: String, stretches_m: &[Interval]| {
                for &stretch_m in stretches_m {
                    self.header(&format!("[[road.solid_lines]]\n{lanes}"));
                    self.stretch(stretch_m);
                }
            };
            if leftwards == rightwards {
                write(format!("between = [{right}, {left}]"), leftwards);
            } else {
                write(format!("from = {right}\nto = {left}"), leftwards);
                write(format!("from = {left}\nto = {right}"), rightwards);
            }
        }
    }

    /// Each change becomes a zone without an end, which the next one takes over from.
    fn zones(&mut self, road: &Road) {
        for change in &road.speed_limits {
            self.header("[[road.zones]]");
            self.number("start", change.start_m);
            match change.value {
                Some(limit_mps) => self.number("speed_limit", limit_mps),
                None => self.line("speed_limit", quoted(NO_LIMIT)),
            }
        }
        for change in &road.frictions {
            self.header("[[road.zones]]");
            self.number("start", change.start_m);
            self.number("friction", change.value);
        }
    }
}
