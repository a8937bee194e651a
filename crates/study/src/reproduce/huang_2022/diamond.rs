//! Section IV-B: against the diamond network.

use lanebench_sim::Frame;

use super::{DRN, SRN};
use crate::Result;
use crate::reproduce::Kind::{Derived, Fitted, Independent};
use crate::reproduce::claim::Tolerance::{self, Driven};
use crate::reproduce::claim::measured;
use crate::reproduce::episodes::EpisodeRunner;
use crate::reproduce::figure::TIME;
use crate::reproduce::{Cause, Claim, Figure, Paper, Relation};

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
    /// The tracker's default weights were chosen with this signal's fall in view.
    tuned_on: bool,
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
        tuned_on: true,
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
        tuned_on: true,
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
        tuned_on: false,
        differs: [[false; 2], [true; 2], [true; 2]],
    },
];

pub(super) fn add(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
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
            // The cell's length was fitted to the yaw rate, and it sets all three of srn's signals.
            let claims = [
                of("srn", srn, signal.srn).of_kind(Fitted),
                of("drn", drn, signal.drn).of_kind(if signal.tuned_on {
                    Fitted
                } else {
                    Independent
                }),
                measured(text, fall(srn, drn), "%")
                    .near(fall(signal.srn, signal.drn), Driven)
                    .of_kind(Derived),
            ];
            for (claim, differs) in claims.into_iter().zip(signal.differs) {
                paper.claims.push(claim.unless(differs[index].then_some(Cause::UNSTATED_RIG)));
            }
        }
        let peak = |[greatest, least]: [f64; 2]| greatest.max(-least);
        let fall = match signal.least_fall {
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
        };
        paper.claims.push(fall.of_kind(if signal.tuned_on { Fitted } else { Independent }));

        let mut figure = Figure::new(format!("Figure 13: {name}"), TIME, signal.axis);
        for (planner, drive) in &drives {
            figure.line(*planner, drive.over_time(value));
        }
        paper.figures.push(figure);
    }
    Ok(())
}
