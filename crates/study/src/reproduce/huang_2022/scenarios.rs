//! Section IV-C: slowing down, overtaking, both in turn, and an emergency stop.

use lanebench_sim::Frame;

use super::{DRN, SRN};
use crate::Result;
use crate::reproduce::Kind::{Derived, Fitted, Sanity};
use crate::reproduce::claim::Tolerance::{Held, Printed};
use crate::reproduce::claim::measured;
use crate::reproduce::episodes::EpisodeRunner;
use crate::reproduce::figure::TIME;
use crate::reproduce::{Cause, Claim, Figure, Paper};

/// The name, the file, the number of lane changes, and the final speed in km/h.
const SCENARIOS: [(&str, &str, u32, f64); 4] = [
    ("S1", "huang-2022-s1-slow-down", 0, 40.0),
    ("S2", "huang-2022-s2-overtake", 2, 50.0),
    ("S3", "huang-2022-s3-complex", 1, 30.0),
    ("S4", "huang-2022-s4-emergency-stop", 0, 0.0),
];

fn speed_kmph(frame: &Frame) -> f64 {
    3.6 * frame.ego.speed_mps
}

pub(super) fn add(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let mut paths = Figure::plan("Figures 14, 16, 19 and 22: paths in the four scenarios");
    let mut speeds = Figure::new("Figures 15, 17, 20 and 23: speeds in them", TIME, "Speed (km/h)");
    for (name, id, lane_changes, final_kmph) in SCENARIOS {
        let drive = runner.drive(id, SRN)?;
        let metrics = drive.episode.metrics;
        let tolerance = if final_kmph == 0.0 { Printed(1.0) } else { Held };
        // Staying in the lane meets S1 and S4, and the gaps of the others were chosen to fit.
        let kind = if lane_changes == 0 { Sanity } else { Fitted };
        // All but S2 have a slow car in each lane.
        paper.claims.extend([
            Claim::count(format!("{name}: collisions"), drive.mishaps(), 0).of_kind(Sanity),
            Claim::count(format!("{name}: lane changes"), metrics.lane_changes, lane_changes)
                .of_kind(kind)
                .unless((name != "S2").then_some(Cause::SADDLE)),
            measured(format!("{name}: final speed"), drive.at_end(speed_kmph), "km/h")
                .near(final_kmph, tolerance)
                .of_kind(kind),
        ]);
        if name == "S2" {
            paper.claims.push(
                measured("S2: least speed", drive.least(speed_kmph), "km/h")
                    .near(final_kmph, Held)
                    .of_kind(Fitted),
            );
        }
        if lane_changes > 0 {
            let diamond = runner.drive(id, DRN)?.episode.metrics;
            let text = format!("{name}: peak steering, srn over drn");
            paper.claims.push(
                Claim::less(text, metrics.max_steer_rad, diamond.max_steer_rad).of_kind(Derived),
            );
        }
        paths.line(name, drive.path());
        speeds.line(name, drive.over_time(speed_kmph));
    }
    paper.figures.extend([paths, speeds]);
    Ok(())
}
