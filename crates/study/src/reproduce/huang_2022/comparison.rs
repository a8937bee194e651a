//! Sections IV-A and IV-B: against the classic potential field, and against the diamond network.

use lanebench_sim::Frame;

use super::{DRN, SRN};
use crate::Result;
use crate::reproduce::claim::Tolerance::{self, Driven};
use crate::reproduce::claim::measured;
use crate::reproduce::episodes::{Drive, Driver, EpisodeRunner};
use crate::reproduce::figure::TIME;
use crate::reproduce::{Cause, Claim, Figure, Paper, Relation, Stroke};

/// The number of obstacles that the ego ends beyond.
fn passed(drive: &Drive) -> u32 {
    let ego_m = drive.at_end(|frame| frame.ego.s_m);
    let behind = drive.frames[0].others.iter().filter(|other| other.s_m < ego_m).count();
    behind as u32 * (1 - drive.mishaps())
}

pub(super) fn add_classic_field(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let mut figure = Figure::plan("Figure 12: a stopped car, and a target in the other lane");
    for goal_gain in [0.0, 0.3, 0.5, 1.0] {
        let params = [("goal_gain", goal_gain)];
        let drive = runner.drive("huang-2022-target-point", Driver::new("apf").with(&params))?;
        // With no pull the ego stops whatever is on the road, so that confirms nothing.
        if goal_gain > 0.0 {
            let text = format!("Figure 12: obstacles that apf passes with k_p = {goal_gain}");
            paper.claims.push(Claim::count(text, passed(&drive), 1));
        }
        figure.line(format!("apf, k_p {goal_gain}"), drive.path());
    }
    let srn = runner.drive("huang-2022-target-point", SRN)?;
    paper.claims.push(Claim::count("Figure 12: obstacles that srn passes", passed(&srn), 1));
    figure.line("srn", srn.path());
    let car = srn.frames[0].others[0];
    let corner = |(along, across): (f64, f64)| {
        (car.s_m + along * car.length_m, car.d_m + across * car.width_m)
    };
    let outline = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)].map(corner);
    figure.add("stopped car", Stroke::Grey(0.15), outline.to_vec());
    paper.figures.push(figure);

    for (planner, published) in [("apf", 0), ("srn", 1)] {
        let drive = runner.drive("huang-2022-local-minimum", Driver::new(planner))?;
        let text =
            format!("Section IV-A, local minimum: obstacles dead ahead that {planner} passes");
        paper.claims.push(Claim::count(text, passed(&drive), published));
    }
    Ok(())
}

/// Two lines of Table I. Pairs are the maximum and the minimum.
struct Signal {
    name: &'static str,
    unit: &'static str,
    axis: &'static str,
    value: fn(&Frame, f64) -> f64,
    drn: [f64; 2],
    srn: [f64; 2],
    /// The fall from DRN to SRN that the text gives for both of them, in percent.
    least_fall: Option<f64>,
    /// Which of the pair differ for want of the paper's car: for SRN, for DRN, and in the fall.
    differs: [[bool; 2]; 3],
}

const TABLE_1: [Signal; 3] = [
    Signal {
        name: "steering-wheel angle",
        unit: "°",
        axis: "Steering-wheel angle (°)",
        value: |frame, steering_ratio| frame.ego.steer_rad.to_degrees() * steering_ratio,
        drn: [61.23, -43.06],
        srn: [20.52, -22.72],
        least_fall: Some(45.0),
        differs: [[false, true], [true; 2], [false; 2]],
    },
    Signal {
        name: "yaw rate",
        unit: "°/s",
        axis: "Yaw rate (°/s)",
        value: |frame, _| frame.ego.yaw_rate_radps.to_degrees(),
        drn: [12.47, -9.48],
        srn: [5.50, -5.58],
        least_fall: Some(40.0),
        differs: [[false; 2]; 3],
    },
    Signal {
        name: "roll",
        unit: "°",
        axis: "Roll (°)",
        value: |frame, _| frame.roll_rad.to_degrees(),
        // The table drops the minimum's sign.
        drn: [0.84, -0.61],
        srn: [0.51, -0.52],
        least_fall: None,
        differs: [[false; 2], [true; 2], [true; 2]],
    },
];

pub(super) fn add_diamond_network(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let id = "huang-2022-lane-change";
    let drives = [("srn", runner.drive(id, SRN)?), ("drn", runner.drive(id, DRN)?)];
    let steering_ratio = drives[0].1.scenario.vehicle.unwrap_or_default().steering_ratio;
    let mut paths = Figure::plan("Figure 13: srn against drn at 50 km/h");
    for (planner, drive) in &drives {
        paths.line(*planner, drive.path());
    }
    paper.figures.push(paths);

    for signal in &TABLE_1 {
        let Signal { name, unit, .. } = *signal;
        let value = |frame: &Frame| (signal.value)(frame, steering_ratio);
        let [srn, drn] =
            drives.each_ref().map(|(_, drive)| [drive.greatest(value), drive.least(value)]);
        for (index, end) in ["greatest", "least"].into_iter().enumerate() {
            let of = |planner: &str, found: [f64; 2], published: [f64; 2]| {
                let text = format!("Table I: {planner}'s {end} {name}");
                measured(text, found[index], unit).near(published[index], Driven)
            };
            let fall = |srn: [f64; 2], drn: [f64; 2]| 100.0 * (1.0 - srn[index] / drn[index]);
            let text = format!("Table I: fall in the {end} {name} from drn to srn");
            let claims = [
                of("srn", srn, signal.srn),
                of("drn", drn, signal.drn),
                measured(text, fall(srn, drn), "%").near(fall(signal.srn, signal.drn), Driven),
            ];
            for (claim, differs) in claims.into_iter().zip(signal.differs) {
                paper.claims.push(claim.unless(differs[index].then_some(Cause::UNSTATED_RIG)));
            }
        }
        let peak = |[greatest, least]: [f64; 2]| greatest.max(-least);
        paper.claims.push(match signal.least_fall {
            Some(published) => {
                let text = format!("Section IV-B: fall in the peak {name} from drn to srn");
                measured(text, 100.0 * (1.0 - peak(srn) / peak(drn)), "%").is(
                    Relation::AtLeast,
                    published,
                    Tolerance::None,
                )
            }
            None => Claim::less(
                format!("Section IV-B: peak {name}, srn over drn"),
                peak(srn),
                peak(drn),
            ),
        });

        let mut figure = Figure::new(format!("Figure 13: {name}"), TIME, signal.axis);
        for (planner, drive) in &drives {
            figure.line(*planner, drive.over_time(value));
        }
        paper.figures.push(figure);
    }
    Ok(())
}
