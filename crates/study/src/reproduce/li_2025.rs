//! Li, Pang, Xia, Huang and Zeng 2025: the curve's geometry, two static and three dynamic conditions.

use lanebench_core::curve::Bezier;
use lanebench_planners::papers::bezier_adaptive::BezierAdaptive;
use lanebench_planners::shape::peak_curvature_per_m;
use lanebench_sim::Frame;

use super::Kind::{Derived, Fitted, Sanity};
use super::claim::Tolerance::{self, Driven, Printed};
use super::claim::measured;
use super::episodes::{Driver, EpisodeRunner};
use super::figure::{ACROSS, LATERAL_ACCEL, TIME, path_of};
use super::{Cause, Claim, Figure, Paper, Relation};
use crate::Result;
use crate::drive::{Drive, lateral_accel_mps2};

/// The paper's follower counts in full at any distance.
const WHOLE_FOLLOWER: &[(&str, f64)] = &[("follower_range_m", 60.0)];
const ADAPTIVE: Driver = Driver::new("bezier-adaptive").with(WHOLE_FOLLOWER);
const STATIC: Driver = Driver::new("bezier-static").with(WHOLE_FOLLOWER);
/// Their places among a scenario's vehicles.
const LEADER: usize = 0;
const FOLLOWER: usize = 1;

fn curve(d1_m: f64, d2_m: f64) -> Bezier<4> {
    BezierAdaptive::default().curve(d1_m, d2_m, 3.5)
}

/// Along the road, from centre to centre.
fn apart_m(frame: &Frame, other: usize) -> f64 {
    (frame.others[other].s_m - frame.ego.s_m).abs()
}

pub(super) fn paper(runner: &EpisodeRunner) -> Result<Paper> {
    let mut paper = Paper {
        key: "li-2025",
        authors: "Li, Pang, Xia, Huang and Zeng 2025",
        title: "Research on Trajectory Planning Method Based on Bézier Curves for Dynamic Scenarios",
        claims: Vec::new(),
        figures: Vec::new(),
    };
    add_geometry(&mut paper);
    add_static_conditions(&mut paper, runner)?;
    add_dynamic_conditions(&mut paper, runner)?;
    Ok(paper)
}

fn add_geometry(paper: &mut Paper) {
    let crossing_m = |d1_m, d2_m| curve(d1_m, d2_m).point(0.5).x_m;
    let peak = |d1_m| peak_curvature_per_m(&curve(d1_m, -10.0), 1000);
    let example = |index: usize, published| {
        let text = format!("Section 3.3: x of P{index} in the worked example");
        measured(text, curve(20.0, -10.0).0[index].x_m, "m").near(published, Printed(1.0))
    };
    paper.claims.extend([
        Claim::less(
            "Figure 4a: where the curve crosses, d1 = 45 over d1 = 60",
            crossing_m(45.0, -10.0),
            crossing_m(60.0, -10.0),
        )
        .of_kind(Sanity),
        Claim::less(
            "Figure 4b: where the curve crosses, d2 = −20 over d2 = −2",
            crossing_m(60.0, -20.0),
            crossing_m(60.0, -2.0),
        )
        .of_kind(Sanity),
        Claim::less("Figure 5: peak curvature, d1 = 120 over d1 = 60", peak(120.0), peak(60.0))
            .of_kind(Sanity),
        example(1, 10.0).of_kind(Sanity),
        example(2, 5.0).of_kind(Sanity),
        example(3, 30.0).unless(Cause::WORKED_EXAMPLE),
    ]);
    let mut figure = Figure::plan("Figure 4: the curve for a leader at d1 and a follower at d2");
    for (d1_m, d2_m) in [(45.0, -10.0), (60.0, -20.0), (60.0, -10.0), (60.0, -2.0)] {
        figure.line(format!("d1 {d1_m} m, d2 {d2_m} m"), path_of(&curve(d1_m, d2_m)));
    }
    paper.figures.push(figure);
}

/// A drive that left its curve by half a metre measures the tracker and the tyres, not the curve.
fn if_followed(drive: &Drive, value: f64) -> f64 {
    if drive.episode.metrics.max_tracking_error_m < 0.5 { value } else { f64::NAN }
}

fn add_static_conditions(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    // Section 3.2 builds the curve once where nothing else moves.
    let far = runner.drive("li-2025-static-far", STATIC)?;
    let near = runner.drive("li-2025-static-near", STATIC)?;
    let mut figure = Figure::new("Figure 12b: the static conditions, driven", TIME, LATERAL_ACCEL);
    for (number, drive, time_s, distance_m) in [(1, &far, 4.3, 15.0), (2, &near, 3.2, 16.0)] {
        let text = |what: &str| format!("Static condition {number}: {what}");
        let nearest_m = drive.when_across(0.5, |frame| apart_m(frame, LEADER));
        paper.claims.extend([
            Claim::count(
                text("times that it gets past the car ahead"),
                drive.obstacles_passed(),
                1,
            ),
            measured(text("time for the change"), if_followed(drive, drive.change_time_s()), "s")
                .near(time_s, Driven)
                .unless(if number == 1 { Cause::UNDEFINED_MEASURES } else { Cause::SHARP_CUBIC }),
            measured(text("least distance to the car ahead while in its lane"), nearest_m, "m")
                .near(distance_m, Driven)
                .unless(Cause::UNDEFINED_MEASURES),
        ]);
        let label = format!("{} m ahead", drive.frames[0].others[LEADER].s_m);
        figure.line(label, drive.over_time(lateral_accel_mps2));
    }
    let speed_mps = far.frames[0].ego.speed_mps;
    let planned_mps2 = speed_mps.powi(2) * peak_curvature_per_m(&curve(40.0, -15.0), 1000);
    let [far_mps2, near_mps2] = [&far, &near].map(|drive| drive.episode.metrics.max_lat_accel_mps2);
    let comfortable = |how: &str, value| {
        let text = format!("Static condition 1: peak lateral acceleration, {how}");
        measured(text, value, "m/s²").is(Relation::AtMost, 1.5, Driven).unless(Cause::SHARP_CUBIC)
    };
    paper.claims.extend([
        comfortable("planned", planned_mps2).of_kind(Derived),
        comfortable("driven", far_mps2),
        Claim::less(
            "Figure 12b: peak lateral acceleration, condition 1 over 2",
            far_mps2,
            if_followed(&near, near_mps2),
        )
        .unless(Cause::SHARP_CUBIC),
        Claim::less(
            "Section 4.1: time for the change, condition 2 over 1",
            if_followed(&near, near.change_time_s()),
            far.change_time_s(),
        )
        .unless(Cause::SHARP_CUBIC),
    ]);
    paper.figures.push(figure);
    Ok(())
}

fn add_dynamic_conditions(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let crossing_m = |drive: &Drive| drive.when_across(0.5, |frame| frame.ego.s_m);
    let steady = runner.drive("li-2025-steady", ADAPTIVE)?;
    paper
        .claims
        .push(Claim::count("Dynamic condition 1: collisions", steady.mishaps(), 0).of_kind(Sanity));
    let mut paths = Figure::plan("Figure 14: the dynamic conditions, driven");
    paths.line("steady", steady.path());
    let mut gaps =
        Figure::new("Figures 15 and 16: gap lost up to the lane line", ACROSS, "Gap lost (m)");

    for (number, name, other, moves, cause) in [
        (2, "accelerating follower", FOLLOWER, Relation::Above, Some(Cause::LATER_CROSSING)),
        (3, "braking leader", LEADER, Relation::Below, None),
    ] {
        let id = format!("li-2025-{}", name.replace(' ', "-"));
        let adaptive = runner.drive(&id, ADAPTIVE)?;
        let fixed = runner.drive(&id, STATIC)?;
        let lost_m = |frame: &Frame| apart_m(&adaptive.frames[0], other) - apart_m(frame, other);
        let text = |what: &str| format!("Dynamic condition {number}, {name}: {what}");
        paper.claims.extend([
            Claim::count(text("collisions"), adaptive.mishaps(), 0).of_kind(Sanity),
            measured(
                text("where the ego crosses, over where it does in condition 1"),
                crossing_m(&adaptive) / crossing_m(&steady),
                "",
            )
            .is(moves, 1.0, Tolerance::Clear)
            .of_kind(Fitted),
            Claim::less(
                text("gap lost by the lane line, adaptive over static"),
                adaptive.when_across(0.5, lost_m),
                fixed.when_across(0.5, lost_m),
            )
            .of_kind(Fitted)
            .unless(cause),
        ]);
        paths.line(name, adaptive.path());
        for (planner, drive) in [("adaptive", &adaptive), ("static", &fixed)] {
            let line_m = 0.5 * drive.lane_width_m();
            let before = drive.frames.iter().take_while(|frame| frame.ego.d_m < line_m);
            let mut points: Vec<_> = before.map(|frame| (frame.ego.d_m, lost_m(frame))).collect();
            points.push((line_m, drive.when_across(0.5, lost_m)));
            gaps.line(format!("{name}, {planner}"), points);
        }
    }
    paper.figures.extend([paths, gaps]);
    Ok(())
}
