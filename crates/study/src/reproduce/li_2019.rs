//! Li, Luo and Wu 2019: Table 1, and the comparison of section IV-A.

use lanebench_core::GRAVITY_MPS2;
use lanebench_core::curve::Bezier;
use lanebench_planners::baselines::bezier_cubic::BezierCubic;
use lanebench_planners::baselines::quintic_polynomial::QuinticPolynomial;
use lanebench_planners::baselines::trapezoidal::Trapezoidal;
use lanebench_planners::papers::bezier_optimal::{self, BezierOptimal, Objective, mid_slope};
use lanebench_planners::shape::{Shape, peak_curvature_per_m};
use lanebench_planners::situation::Situation;

use super::Kind::{Derived, Fitted, Independent, Sanity};
use super::claim::Tolerance::{self, Chosen, Printed};
use super::claim::measured;
use super::episodes::{Driver, EpisodeRunner};
use super::figure::{ALONG, path_of, sampled};
use super::{Cause, Claim, Figure, Paper, Relation};
use crate::{Error, Result};

const LANE_M: f64 = 3.5;
/// Section IV gives the vehicle's length and width.
const OPTIMAL: Driver = Driver::new("bezier-optimal").sized(4.0, 3.0);
const PER_KM: &str = "1/km";
const CURVATURE: &str = "Curvature (1/km)";

/// The two lines of Table 1 for one speed. Curvatures are in 1/km, and angles in degrees.
struct Row {
    speed_mps: f64,
    length_m: f64,
    permitted: f64,
    /// The peak curvature and the swing angle.
    quintic: [f64; 2],
    /// The starting curvature, the peak curvature and the swing angle.
    cubic: [f64; 3],
    /// Not printed: the x1 that gives the quintic's swing angle at this length.
    x1_m: f64,
    /// Not printed: the length that the cubic's curvatures imply.
    cubic_length_m: f64,
}

#[rustfmt::skip]
const TABLE_1: [Row; 3] = [
    Row { speed_mps: 10.0, length_m: 39.0, permitted: 19.6, quintic: [13.07, 10.26], cubic: [6.45, 13.09, 28.93], x1_m: 6.67, cubic_length_m: 38.0 },
    Row { speed_mps: 20.0, length_m: 82.0, permitted: 4.9, quintic: [2.85, 4.81], cubic: [1.38, 2.86, 14.36], x1_m: 13.0, cubic_length_m: 82.0 },
    Row { speed_mps: 30.0, length_m: 126.0, permitted: 2.2, quintic: [1.21, 3.13], cubic: [0.59, 1.22, 9.46], x1_m: 20.0, cubic_length_m: 126.0 },
];

fn peak<const N: usize>(curve: &Bezier<N>) -> f64 {
    1e3 * peak_curvature_per_m(curve, 1000)
}

fn swing_deg<const N: usize>(curve: &Bezier<N>) -> f64 {
    mid_slope(curve).atan().to_degrees()
}

fn curvature_of<const N: usize>(curve: &Bezier<N>) -> Vec<(f64, f64)> {
    sampled(|t| (curve.point(t).x_m, 1e3 * curve.curvature_per_m(t)))
}

fn solve(situation: &Situation, objective: Objective) -> Result<Bezier<6>> {
    let curve = BezierOptimal::default().solve(situation, objective);
    curve.ok_or_else(|| Error::refused("`bezier-optimal` finds no path in its paper's scenario"))
}

pub(super) fn paper(runner: &EpisodeRunner) -> Result<Paper> {
    let mut claims = Vec::new();
    let mut paths = Figure::plan("Figure 9: the planner's paths at three speeds");
    let mut curvatures = Figure::new("Figure 10: their curvature", ALONG, CURVATURE);
    for row in &TABLE_1 {
        let speed_mps = row.speed_mps;
        let drive = runner.drive(&format!("li-2019-{speed_mps}-mps"), OPTIMAL)?;
        let situation = drive.situation();
        let own = solve(&situation, Objective::Scaled)?;
        claims.extend(printed_curves(row));
        claims.extend(own_curve(row, &own, &solve(&situation, Objective::Literal)?));
        let driven = format!("Section IV-B, {speed_mps} m/s, driven");
        let metrics = drive.episode.metrics;
        claims.extend([
            Claim::count(format!("{driven}: collisions with the car in front"), drive.mishaps(), 0)
                .of_kind(Sanity),
            measured(
                format!("{driven}: peak lateral acceleration"),
                metrics.max_lat_accel_mps2,
                "m/s²",
            )
            .is(Relation::AtMost, 0.2 * GRAVITY_MPS2, Tolerance::None)
            .of_kind(Sanity),
        ]);
        paths.line(format!("{speed_mps} m/s"), path_of(&own));
        curvatures.line(format!("{speed_mps} m/s"), curvature_of(&own));
    }
    let (comparison, methods) = three_methods()?;
    claims.extend(comparison);
    Ok(Paper {
        key: "li-2019",
        authors: "Li, Luo and Wu 2019",
        title: "Collision-Free Path Planning for Intelligent Vehicles Based on Bézier Curve",
        claims,
        figures: vec![paths, curvatures, methods, against_cubic(&TABLE_1[1])],
    })
}

fn table_curves(row: &Row) -> (Bezier<6>, Bezier<4>) {
    let quintic = bezier_optimal::curve(row.x1_m, 0.5 * row.length_m, LANE_M);
    (quintic, BezierCubic::default().curve(row.cubic_length_m, LANE_M))
}

/// Whether the table's numbers belong to the curves that the paper defines.
fn printed_curves(row: &Row) -> Vec<Claim> {
    let (quintic, cubic) = table_curves(row);
    let of = |what: &str, value, unit| {
        measured(format!("Table 1, {} m/s: {what}", row.speed_mps), value, unit)
    };
    let permitted = 1e3 * BezierOptimal::default().max_lateral_accel_mps2 / row.speed_mps.powi(2);
    let start = 1e3 * cubic.curvature_per_m(0.0);
    let of_cubic = if row.cubic_length_m == row.length_m { Independent } else { Fitted };
    let mut claims = vec![
        of("permitted curvature", permitted, PER_KM)
            .near(row.permitted, Printed(0.1))
            .of_kind(Sanity),
        of("the quintic's peak curvature", peak(&quintic), PER_KM)
            .near(row.quintic[0], Printed(0.01))
            .of_kind(Fitted),
        of("the quintic's swing angle", swing_deg(&quintic), "°")
            .near(row.quintic[1], Printed(0.01))
            .of_kind(Fitted),
        of("the cubic's starting curvature", start, PER_KM)
            .near(row.cubic[0], Printed(0.01))
            .of_kind(of_cubic),
        of("the cubic's peak curvature", peak(&cubic), PER_KM)
            .near(row.cubic[1], Printed(0.01))
            .of_kind(of_cubic),
        of("the cubic's swing angle", swing_deg(&cubic), "°")
            .near(row.cubic[2], Printed(0.01))
            .unless(Cause::TRIPLED_SLOPE),
    ];
    if row.cubic_length_m != row.length_m {
        let as_printed = peak(&BezierCubic::default().curve(row.length_m, LANE_M));
        let claim = of("the cubic's peak curvature at the printed length", as_printed, PER_KM);
        claims.push(claim.near(row.cubic[1], Printed(0.01)).unless(Cause::CUBIC_LENGTH));
    }
    claims
}

/// Whether the optimisation leads to them.
fn own_curve(row: &Row, own: &Bezier<6>, literal: &Bezier<6>) -> [Claim; 6] {
    let text = |what: &str| format!("Table 1, {} m/s: {what}", row.speed_mps);
    let cubic = BezierCubic::default().curve(own.0[5].x_m, LANE_M);
    // The three rows are one shape at three scales, so an ordering is the same in each.
    let ordering = if row.speed_mps == 20.0 { Independent } else { Derived };
    [
        measured(text("length that the planner picks"), own.0[5].x_m, "m")
            .near(row.length_m, Chosen)
            .of_kind(Fitted),
        measured(text("length that eq. 10 picks as printed"), literal.0[5].x_m, "m")
            .near(row.length_m, Chosen)
            .unless(Cause::RAW_UNITS),
        measured(text("the planner's starting curvature"), 1e3 * own.curvature_per_m(0.0), PER_KM)
            .near(0.0, Tolerance::None)
            .of_kind(Sanity),
        measured(text("the planner's peak curvature"), peak(own), PER_KM)
            .near(row.quintic[0], Chosen)
            .unless(Cause::NOT_THE_OPTIMUM),
        Claim::less(
            text("the planner's peak curvature over a cubic's as long"),
            peak(own),
            peak(&cubic),
        )
        .of_kind(ordering),
        Claim::less(
            text("the planner's swing angle over a cubic's as long"),
            swing_deg(own),
            swing_deg(&cubic),
        )
        .of_kind(ordering),
    ]
}

fn three_methods() -> Result<([Claim; 4], Figure)> {
    let situation = Situation::open_road(20.0, LANE_M);
    let own = solve(&situation, Objective::Scaled)?;
    let polynomial = QuinticPolynomial::default().path(&situation);
    let trapezoids = Trapezoidal::default().path(&situation);
    let curvature_of_shape = |shape: &Shape| {
        sampled(|share| {
            let y = shape.at(share * shape.length_m());
            (share * shape.length_m(), 1e3 * y.second / (1.0 + y.first * y.first).powf(1.5))
        })
    };
    let mut figure = Figure::new("Figure 8: three methods at 20 m/s", ALONG, CURVATURE);
    figure.line("bezier-optimal", curvature_of(&own));
    figure.line("quintic-polynomial", curvature_of_shape(&polynomial));
    figure.line("trapezoidal", curvature_of_shape(&trapezoids));

    let [polynomial, trapezoids] = [polynomial, trapezoids].map(|s| 1e3 * s.peak_curvature_per_m());
    let claims = [
        measured("Figure 8: the polynomial's peak curvature", polynomial, PER_KM)
            .near(3.1, Printed(0.1))
            .unless(Cause::POLYNOMIAL_PEAK),
        measured(
            "Figure 8: the trapezoids' peak curvature, with the ramp fitted to it",
            trapezoids,
            PER_KM,
        )
        .near(3.4, Printed(0.1))
        .of_kind(Fitted),
        Claim::less(
            "Figure 8: the planner's peak curvature over the polynomial's",
            peak(&own),
            polynomial,
        ),
        Claim::less(
            "Figure 8: the polynomial's peak curvature over the trapezoids'",
            polynomial,
            trapezoids,
        )
        .of_kind(Fitted),
    ];
    Ok((claims, figure))
}

fn against_cubic(row: &Row) -> Figure {
    let (quintic, cubic) = table_curves(row);
    let mut figure = Figure::new("Figure 11d: Table 1's curves at 20 m/s", ALONG, CURVATURE);
    figure.line("quintic", curvature_of(&quintic));
    figure.line("cubic", curvature_of(&cubic));
    figure
}
