//! Bae, Kim, Moon and Kim: the search for a length, and lateral acceleration held to a bound.

use lanebench_planners::papers::bezier_comfort::BezierComfort;
use lanebench_planners::situation::Situation;

use super::Kind::{Derived, Independent};
use super::claim::Tolerance::Driven;
use super::claim::measured;
use super::episodes::{Driver, EpisodeRunner};
use super::figure::{LATERAL_ACCEL, TIME, path_of};
use super::{Cause, Claim, Figure, Paper, Stroke};
use crate::Result;
use crate::drive::lateral_accel_mps2;

const LANE_M: f64 = 3.5;

/// Where it is printed, the bound, the speed, and the number of iterations.
const SEARCHES: [(&str, f64, f64, u32); 4] = [
    ("Table II", 0.5, 10.0, 13),
    ("Table II", 0.5, 20.0, 26),
    ("Table II", 0.5, 30.0, 39),
    ("Figure 7", 2.0, 10.0, 7),
];

/// Where it is shown, the bound, and the speeds.
const DRIVES: [(&str, f64, &[f64]); 2] =
    [("Figure 9", 0.5, &[10.0, 20.0, 30.0]), ("Figure 12", 1.0, &[10.0, 15.0])];

fn method(lateral_accel_mps2: f64) -> BezierComfort {
    BezierComfort { lateral_accel_mps2, ..BezierComfort::default() }
}

pub(super) fn paper(runner: &EpisodeRunner) -> Result<Paper> {
    let mut claims = Vec::from(SEARCHES.map(|(place, bound_mps2, speed_mps, published)| {
        let found = method(bound_mps2).solve(&Situation::open_road(speed_mps, LANE_M)).iterations;
        let text = format!("{place}: iterations for {bound_mps2} m/s² at {speed_mps} m/s");
        Claim::count(text, found, published)
    }));
    let mut figures = vec![search(), Figure::plan("Figure 9a: driven paths for 0.5 m/s²")];
    for (place, bound_mps2, speeds) in DRIVES {
        let title = format!("{place}: driven with mpc for {bound_mps2} m/s²");
        let mut figure = Figure::new(title, TIME, LATERAL_ACCEL);
        let params = [("lateral_accel_mps2", bound_mps2), ("state-feedback.fixed_gains", 1.0)];
        let driver = Driver::new("bezier-comfort").with(&params);
        for &speed_mps in speeds {
            let id = format!("bae-{speed_mps}-mps");
            let by_mpc = runner.drive(&id, driver)?;
            let papers_own = driver.tracked_by("state-feedback");
            let as_modelled = runner.drive(&id, papers_own.steering_at_once())?;
            let with_lag = runner.drive(&id, papers_own)?;
            let unstable = (speed_mps >= 20.0).then_some(Cause::STEERING_LAG);
            for (drive, tracker, kind, cause) in [
                (&by_mpc, "mpc", Derived, None),
                (&as_modelled, "the paper's gains and no steering lag", Independent, None),
                (&with_lag, "the paper's gains and a lag of 0.1 s", Derived, unstable),
            ] {
                let text =
                    format!("{place}: peak lateral acceleration at {speed_mps} m/s with {tracker}");
                let peak = measured(text, drive.episode.metrics.max_lat_accel_mps2, "m/s²");
                claims.push(peak.near(bound_mps2, Driven).of_kind(kind).unless(cause));
            }
            figure.line(format!("{speed_mps} m/s"), by_mpc.over_time(lateral_accel_mps2));
            if place == DRIVES[0].0 {
                figures[1].line(format!("{speed_mps} m/s"), by_mpc.path());
            }
        }
        for limit in [bound_mps2, -bound_mps2] {
            figure.add("bound", Stroke::Dashed, vec![(0.0, limit), (10.0, limit)]);
        }
        figures.push(figure);
    }
    Ok(Paper {
        key: "bae",
        authors: "Bae, Kim, Moon and Kim",
        title: "Lane Change Maneuver based on Bezier Curve providing Comfort Experience for \
                Autonomous Vehicle Users",
        claims,
        figures,
    })
}

fn search() -> Figure {
    let (method, situation) = (method(2.0), Situation::open_road(10.0, LANE_M));
    let solution = method.solve(&situation);
    let mut figure = Figure::plan("Figure 7: the search for 2 m/s² at 10 m/s");
    for iteration in 1..solution.iterations {
        figure.add("too sharp", Stroke::Grey(0.2), path_of(&method.trial(&situation, iteration).0));
    }
    figure.line("chosen", path_of(&solution.curve));
    figure
}
