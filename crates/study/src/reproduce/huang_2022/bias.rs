//! Figures 9 and 10 in closed loop: with the bias, the ego still overtakes beside a car at 60 km/h,
//! but slows down for one at 80 km/h.

use std::path::Path;

use lanebench_scenarios::parse_scenario;

use super::SRN;
use crate::Result;
use crate::drive::Drive;
use crate::reproduce::Kind::{Fitted, Sanity};
use crate::reproduce::episodes::{Driver, EpisodeRunner};
use crate::reproduce::figure::{ACROSS, TIME};
use crate::reproduce::{Claim, Figure, Paper};

/// The paper gives no gaps. These centres were picked from the narrow band in which the bias decides.
const LEADER_M: f64 = 30.0;
const NEIGHBOUR_M: f64 = 34.0;

const PLAIN: Driver = SRN.with(&[("bias_s", 0.0)]);

fn drive(runner: &EpisodeRunner, driver: Driver, neighbour_kmph: u32) -> Result<Drive> {
    let text = format!(
        "duration = 12
         road = {{ lanes = 2, lane_width = 4.0 }}
         ego = {{ lane = 0, speed = '50 km/h', vehicle = 'huang-2022' }}
         vehicles = [
             {{ lane = 0, s = {LEADER_M}, speed = '20 km/h' }},
             {{ lane = 1, s = {NEIGHBOUR_M}, speed = '{neighbour_kmph} km/h' }},
         ]"
    );
    runner.drive_in(parse_scenario(Path::new("huang-2022-bias.toml"), &text)?, driver)
}

/// An edge that is chosen at once has covered 2% of the shift after 0.7 s.
fn pulls_out_at_once(drive: &Drive) -> bool {
    drive.when_across(0.02, |frame| frame.time_s) < 0.8
}

pub(super) fn add(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let mut paths = Figure::new("Figures 9 and 10: driven with and without the bias", TIME, ACROSS);
    let mut speeds = Figure::new("Figures 9 and 10: the ego's speed", TIME, "Speed (km/h)");
    let cases = [
        ("10a", "plain field, next lane at 80 km/h", PLAIN, 80, 1),
        ("9b", "biased field, next lane at 60 km/h", SRN, 60, 1),
        ("10b", "biased field, next lane at 80 km/h", SRN, 80, 0),
    ];
    let mut slowest_mps = Vec::new();
    for (number, name, driver, neighbour_kmph, published) in cases {
        let drive = drive(runner, driver, neighbour_kmph)?;
        let text = |what: &str| format!("Figure {number}, {name}: {what}");
        let pulls_out = u32::from(pulls_out_at_once(&drive));
        paper.claims.extend([
            Claim::count(text("lane changes begun at once"), pulls_out, published).of_kind(Fitted),
            Claim::count(text("collisions"), drive.mishaps(), 0).of_kind(Sanity),
        ]);
        slowest_mps.push(drive.least(|frame| frame.ego.speed_mps));
        paths.line(name, drive.over_time(|frame| frame.ego.d_m));
        speeds.line(name, drive.over_time(|frame| 3.6 * frame.ego.speed_mps));
    }
    let text = "Figure 10: minimum speed, with the bias over without";
    paper.claims.push(Claim::less(text, slowest_mps[2], slowest_mps[0]).of_kind(Fitted));
    paper.figures.extend([paths, speeds]);
    Ok(())
}
