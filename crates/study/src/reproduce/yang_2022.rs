//! Yang, Li and Zhou 2022: two driver styles in a static and a dynamic scene.

use lanebench_core::Interval;
use lanebench_planners::papers::bezier_optimal::mid_slope;
use lanebench_planners::papers::bezier_risk::{self, BezierRisk, Candidate};
use lanebench_sim::Frame;

use super::Kind::{Derived, Sanity};
use super::claim::Tolerance::{self, Chosen, Driven};
use super::claim::measured;
use super::episodes::{Driver, EpisodeRunner};
use super::figure::{TIME, path_of};
use super::{Cause, Claim, Field, Figure, Kind, Paper, Relation, Stroke};
use crate::drive::Drive;
use crate::{Error, Result};

/// What the paper prints of an experiment. Pairs are for the normal and the aggressive style.
struct Experiment {
    name: &'static str,
    section: &'static str,
    risk_threshold: f64,
    lengths_m: [f64; 2],
    yaws_deg: [f64; 2],
    /// The best comfort and the best efficiency among the candidates.
    best_costs: [f64; 2],
    /// Which lengths differ, for want of the paper's cluster.
    lengths_differ: [bool; 2],
    /// Whether the printed yaw angles are not those of the printed lengths.
    yaws_differ: bool,
}

const STATIC: Experiment = Experiment {
    name: "static",
    section: "Section 5.1",
    risk_threshold: 0.6,
    lengths_m: [43.52, 39.55],
    yaws_deg: [6.01, 6.696],
    best_costs: [0.717, 0.8261],
    lengths_differ: [false, true],
    yaws_differ: true,
};

const DYNAMIC: Experiment = Experiment {
    name: "dynamic",
    section: "Section 5.2",
    risk_threshold: 0.65,
    lengths_m: [76.36, 72.38],
    yaws_deg: [5.2068, 5.7596],
    best_costs: [0.7886, 0.943],
    lengths_differ: [true, true],
    yaws_differ: false,
};

/// One style in one experiment.
struct Trial {
    style: &'static str,
    method: BezierRisk,
    chosen: Candidate,
    drive: Drive,
}

impl Trial {
    fn both(runner: &EpisodeRunner, experiment: &Experiment) -> Result<[Self; 2]> {
        let run = |style, method: BezierRisk| {
            let method = BezierRisk { risk_threshold: experiment.risk_threshold, ..method };
            let params = [
                ("comfort_weight", method.comfort_weight),
                ("style_factor", method.style_factor),
                ("risk_threshold", method.risk_threshold),
            ];
            let driver = Driver::new("bezier-risk").tracked_by("sliding-mode").with(&params);
            let drive = runner.drive(&format!("yang-2022-{}", experiment.name), driver)?;
            let chosen = (method.solve(&drive.situation())).ok_or_else(|| {
                Error::refused("`bezier-risk` finds no path in its paper's scene")
            })?;
            Ok::<_, Error>(Self { style, method, chosen, drive })
        };
        Ok([run("normal", BezierRisk::default())?, run("aggressive", BezierRisk::aggressive())?])
    }

    /// Eq. 20.
    fn length_m(&self) -> f64 {
        self.chosen.curve.0[5].length()
    }

    fn peak_yaw_deg(&self) -> f64 {
        self.drive.greatest(yaw_deg)
    }

    /// The heading at the midpoint of the method's curve, if that is as long as the paper's.
    fn yaw_at_length_deg(&self, length_m: f64) -> f64 {
        let shift_m = self.drive.lane_width_m();
        let midpoint_m = 0.5 * (length_m * length_m - shift_m * shift_m).sqrt();
        let l1_m = self.method.straight_share * midpoint_m;
        mid_slope(&bezier_risk::curve(l1_m, midpoint_m - l1_m, shift_m)).atan().to_degrees()
    }

    fn cluster(&self) -> Vec<Candidate> {
        self.method.cluster(&self.drive.situation())
    }
}

fn yaw_deg(frame: &Frame) -> f64 {
    frame.ego.relative_heading_rad.to_degrees()
}

pub(super) fn paper(runner: &EpisodeRunner) -> Result<Paper> {
    let (stopped, moving) = (Trial::both(runner, &STATIC)?, Trial::both(runner, &DYNAMIC)?);
    let mut claims = [of_experiment(&STATIC, &stopped), of_experiment(&DYNAMIC, &moving)].concat();
    for (stopped, moving) in stopped.iter().zip(&moving) {
        let text = |what: &str| format!("Section 5.2, {} style: {what}", stopped.style);
        claims.extend([
            Claim::less(text("static length over dynamic"), stopped.length_m(), moving.length_m())
                .of_kind(Kind::first(stopped.style == "normal")),
            Claim::less(
                text("dynamic peak yaw over static"),
                moving.peak_yaw_deg(),
                stopped.peak_yaw_deg(),
            )
            .of_kind(Derived),
        ]);
    }
    let [normal_mps, aggressive_mps] =
        moving.each_ref().map(|t| t.drive.greatest(|f| f.ego.d_dot_mps));
    let risks: Vec<f64> = stopped[0].cluster().iter().map(|candidate| candidate.risk).collect();
    let risk = |which: &str, pick: fn(f64, f64) -> f64, published| {
        let value = risks.iter().copied().fold(f64::NAN, pick);
        let text = format!("Figure 7: the {which} risk in the static cluster");
        measured(text, value, "").near(published, Chosen).unless(Cause::UNSTATED_CLUSTER)
    };
    let rejected = risks.iter().filter(|risk| **risk > STATIC.risk_threshold).count();
    let road_test = runner.drive("yang-2022-road-test", Driver::new("bezier-risk"))?;
    claims.extend([
        Claim::less(
            "Figure 11e: peak lateral speed, normal over aggressive",
            normal_mps,
            aggressive_mps,
        )
        .of_kind(Derived),
        measured(
            "Figure 7: paths of the static cluster that the threshold rejects",
            rejected as f64,
            "",
        )
        .is(Relation::AtLeast, 1.0, Tolerance::None)
        .unless(Cause::IDLE_THRESHOLD),
        risk("least", f64::min, 0.48),
        risk("greatest", f64::max, 0.75),
        measured("Figure 9: the normal style's change ends", stopped[0].drive.change_time_s(), "s")
            .near(3.288, Driven)
            .of_kind(Derived)
            .unless(Cause::YAW_AND_LENGTH),
        measured(
            "Section 5.3: tracking error at 5 m/s with mpc",
            road_test.episode.metrics.max_tracking_error_m,
            "m",
        )
        .is(Relation::AtMost, 0.1, Driven)
        .of_kind(Sanity),
    ]);
    Ok(Paper {
        key: "yang-2022",
        authors: "Yang, Li and Zhou 2022",
        title: "A Path Planning Method for Autonomous Vehicles Based on Risk Assessment",
        claims,
        figures: vec![
            cluster("Figures 4 and 8c: the static scene's cluster", &stopped),
            cluster("Figure 11c: the dynamic scene's cluster", &moving),
            risk_field(&stopped[0]),
            yaw_angles([(&STATIC, &stopped), (&DYNAMIC, &moving)]),
        ],
    })
}

fn of_experiment(experiment: &Experiment, trials: &[Trial; 2]) -> Vec<Claim> {
    let mut claims = Vec::new();
    for (style, trial) in trials.iter().enumerate() {
        let text = |what: &str| format!("{}, {} style: {what}", experiment.section, trial.style);
        claims.extend([
            measured(text("path length"), trial.length_m(), "m")
                .near(experiment.lengths_m[style], Chosen)
                .unless(experiment.lengths_differ[style].then_some(Cause::UNSTATED_CLUSTER)),
            measured(
                text("peak yaw angle on a path of the printed length"),
                trial.yaw_at_length_deg(experiment.lengths_m[style]),
                "°",
            )
            .near(experiment.yaws_deg[style], Driven)
            .unless(experiment.yaws_differ.then_some(Cause::YAW_AND_LENGTH)),
            Claim::count(text("collisions"), trial.drive.mishaps(), 0).of_kind(Sanity),
        ]);
    }
    let [normal, aggressive] = trials;
    let text = |what: &str| format!("{}: {what}", experiment.section);
    let mut candidates = normal.cluster();
    candidates.retain(|candidate| candidate.risk <= experiment.risk_threshold);
    let best = |what: &str, cost: fn(&Candidate) -> f64, published| {
        let least = candidates.iter().map(cost).fold(f64::NAN, f64::min);
        measured(text(what), least, "").near(published, Chosen).unless(Cause::UNSTATED_CLUSTER)
    };
    claims.extend([
        Claim::less(
            text("length, aggressive over normal"),
            aggressive.length_m(),
            normal.length_m(),
        )
        .of_kind(Sanity),
        Claim::less(
            text("peak yaw, normal over aggressive"),
            normal.peak_yaw_deg(),
            aggressive.peak_yaw_deg(),
        )
        .of_kind(Derived),
        best("the best comfort cost", |candidate| candidate.comfort_cost, experiment.best_costs[0]),
        best(
            "the best efficiency cost",
            |candidate| candidate.efficiency_cost,
            experiment.best_costs[1],
        ),
    ]);
    claims
}

fn cluster(title: &str, trials: &[Trial; 2]) -> Figure {
    let mut figure = Figure::plan(title);
    for candidate in trials[0].cluster() {
        let kept = candidate.risk <= trials[0].method.risk_threshold;
        let (label, stroke) =
            if kept { ("candidate", Stroke::Grey(0.1)) } else { ("too risky", Stroke::Dashed) };
        figure.add(label, stroke, path_of(&candidate.curve));
    }
    for trial in trials {
        figure.line(trial.style, path_of(&trial.chosen.curve));
    }
    figure
}

fn risk_field(trial: &Trial) -> Figure {
    let field = bezier_risk::Field::new(&trial.method, &trial.drive.situation());
    let mut figure = Figure::plan("Figure 6: the risk field of the road and the stopped car");
    let (along, across) = (Interval::new(0.0, 100.0), Interval::new(-2.0, 6.0));
    figure.field = Some(Field::of(along, across, |place| field.risk(place)));
    figure.line(trial.style, path_of(&trial.chosen.curve));
    figure
}

fn yaw_angles(experiments: [(&Experiment, &[Trial; 2]); 2]) -> Figure {
    let mut figure =
        Figure::new("Figures 8d and 11d: driven with sliding-mode", TIME, "Yaw angle (°)");
    for (experiment, trials) in experiments {
        for trial in trials {
            figure.line(
                format!("{}, {}", experiment.name, trial.style),
                trial.drive.over_time(yaw_deg),
            );
        }
    }
    figure
}
