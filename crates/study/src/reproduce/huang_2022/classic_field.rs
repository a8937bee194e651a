//! Section IV-A: against the classic potential field, with Huang's oval and with Khatib's repulsion.

use lanebench_core::{Point, ReferenceLine, Road};
use lanebench_planners::baselines::apf::Forces;
use lanebench_planners::papers::network::Oval;

use super::SRN;
use crate::Result;
use crate::reproduce::Kind::{Derived, Independent, Sanity};
use crate::reproduce::claim::{Tolerance, measured};
use crate::reproduce::episodes::{Driver, EpisodeRunner};
use crate::reproduce::{Claim, Figure, Kind, Paper, Relation, Stroke};

/// Figure 12's start and target, from the right lane's centre. The paper does not place the
/// obstacle, which stands halfway.
const START: Point = Point::new(20.0, 0.0);
const TARGET: Point = Point::new(60.0, 4.0);
const OBSTACLE: Oval = Oval { s_m: 40.0, d_m: 0.0 };
/// Nor does it give the descent's step.
const STEP_M: f64 = 0.25;
const DESCENT_M: f64 = 80.0;

/// The paper's classic planners: k_p, η, the repulsion, and the kind of the claim about it.
const CLASSIC: [(f64, f64, &str, Kind); 6] = [
    (0.5, 10.0, "oval", Independent),
    (0.0, 10.0, "oval", Sanity),
    (0.3, 10.0, "oval", Derived),
    (1.0, 10.0, "oval", Derived),
    (1.5, 20.0, "khatib", Independent),
    (2.0, 10.0, "khatib", Derived),
];

/// The path of a point that takes equal steps down the gradient, as the classic planner's does.
fn descent(forces: &Forces, step_m: f64) -> Vec<Point> {
    let road = Road::uniform(ReferenceLine::straight(), 2, 4.0);
    let next = |&place: &Point| {
        let force = forces.at(&road, &[OBSTACLE], place, TARGET - place, 1e-9);
        Some(place + force * (step_m / force.length().max(1e-12)))
    };
    std::iter::successors(Some(START), next).take((DESCENT_M / step_m) as usize).collect()
}

/// The greatest distance from the target over the last twenty steps.
fn swing_m(path: &[Point]) -> f64 {
    path.iter().rev().take(20).map(|&place| (place - TARGET).length()).fold(0.0, f64::max)
}

pub(super) fn add(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let mut planned = Figure::plan("Figure 12: the classic planners' paths to the target");
    let mut driven = Figure::plan("Figure 12: the same gains, driven by apf");
    for (goal_gain, repulsion_gain, repulsion, kind) in CLASSIC {
        let params = [("goal_gain", goal_gain), ("repulsion_gain", repulsion_gain)];
        let choices = [("repulsion", repulsion)];
        let driver = Driver::new("apf").with(&params).choosing(&choices);
        let path = descent(&Forces::read(&runner.resolve(driver)?.params), STEP_M);
        let name = format!("{repulsion}, k_p {goal_gain}, η {repulsion_gain}");
        let arrives = u32::from(swing_m(&path) < 2.0 * STEP_M);
        let text = format!("Figure 12, {name}: paths that reach the target");
        paper.claims.push(Claim::count(text, arrives, u32::from(goal_gain > 0.0)).of_kind(kind));
        planned.line(&name, path.iter().map(|place| (place.x_m, place.y_m)).collect());
        driven.line(name, runner.drive("huang-2022-target-point", driver)?.path());
    }
    planned.add("obstacle", Stroke::Grey(0.15), outline(OBSTACLE.s_m));
    let srn = runner.drive("huang-2022-target-point", SRN)?;
    driven.line("srn", srn.path());
    driven.add("stopped car", Stroke::Grey(0.15), outline(srn.frames[0].others[0].s_m));
    paper.claims.push(
        Claim::count("Figure 12: obstacles that srn passes", srn.obstacles_passed(), 1)
            .of_kind(Derived),
    );
    paper.figures.extend([planned, driven]);

    for (planner, published, kind) in [("apf", 0, Sanity), ("srn", 1, Independent)] {
        let passed =
            runner.drive("huang-2022-local-minimum", Driver::new(planner))?.obstacles_passed();
        let text =
            format!("Section IV-A, local minimum: obstacles dead ahead that {planner} passes");
        paper.claims.push(Claim::count(text, passed, published).of_kind(kind));
    }
    let overshoot_m = srn.greatest(|frame| frame.planned_d_m) - srn.lane_width_m();
    let overshoot =
        measured("Figure 12: how far srn's path swings past the target", overshoot_m, "m");
    paper.claims.push(overshoot.near(0.0, Tolerance::Printed(0.01)).of_kind(Sanity));
    add_oscillation(paper, &Forces::read(&runner.resolve(Driver::new("apf"))?.params));
    Ok(())
}

/// Any descent in equal steps swings about its minimum by about a step, so this is no property of
/// the field. The figure shows that.
fn add_oscillation(paper: &mut Paper, forces: &Forces) {
    let title = "Figure 12: the oscillation at the target, for two lengths of step";
    let mut figure = Figure::new(title, "Length of the descent (m)", "Beyond the target (m)");
    for step_m in [STEP_M, 0.2 * STEP_M] {
        let path = descent(forces, step_m);
        let near =
            path.iter().enumerate().skip_while(|(_, place)| (**place - TARGET).length() > 1.0);
        let points = near.take((4.0 / step_m) as usize);
        let points = points.map(|(index, place)| (index as f64 * step_m, place.x_m - TARGET.x_m));
        figure.line(format!("steps of {step_m} m"), points.collect());
    }
    let text = "Figure 12: the classic path's lasting swing about the target";
    let swing = measured(text, swing_m(&descent(forces, STEP_M)), "m");
    paper.claims.push(swing.is(Relation::Above, 0.0, Tolerance::None).of_kind(Sanity));
    paper.figures.push(figure);
}

/// A car on the right lane's centre.
fn outline(s_m: f64) -> Vec<(f64, f64)> {
    let corners = [(-2.3, -0.9), (2.3, -0.9), (2.3, 0.9), (-2.3, 0.9), (-2.3, -0.9)];
    corners.map(|(along_m, across_m)| (s_m + along_m, across_m)).to_vec()
}
