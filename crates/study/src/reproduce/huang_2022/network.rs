//! Section III: the field, the network's currents, its smoothness and the driver styles.

use lanebench_core::{Interval, Observation, OtherVehicle};
use lanebench_planners::papers::network::{Branch, FieldParams, Grid, Shape, survey};

use super::SRN;
use crate::Result;
use crate::reproduce::claim::{Tolerance, measured};
use crate::reproduce::episodes::EpisodeRunner;
use crate::reproduce::figure::sampled;
use crate::reproduce::{Cause, Claim, Field, Figure, Kind, Paper, Stroke};

pub(super) fn add(paper: &mut Paper, runner: &EpisodeRunner) -> Result<()> {
    let drive = runner.drive("huang-2022-s2-overtake", SRN)?;
    let (scenario, start, width_m) = (&drive.scenario, &drive.frames[0], drive.lane_width_m());
    let others: Vec<_> = (start.others.iter())
        .map(|frame| {
            let mut other = OtherVehicle::default();
            (other.s_m, other.d_m, other.s_dot_mps) = (frame.s_m, frame.d_m, frame.speed_mps);
            other.id = frame.actor as u32;
            other
        })
        .collect();
    let vehicle = scenario.vehicle.unwrap_or_default();
    let observation =
        Observation::new(0.0, &scenario.road, &scenario.task, &vehicle, start.ego, &others);
    let (grid, ovals) = survey(Shape::Sine, &runner.resolve(SRN)?.params, &observation);
    let cell_m = grid.layout().cell_m;

    let mut field = Figure::plan("Figures 4 and 5: the bias oval field at the start of S2");
    let (along, across) =
        (Interval::new(0.0, 2.0 * cell_m), Interval::new(-0.5 * width_m, 1.5 * width_m));
    field.field = Some(Field::of(along, across, |place| {
        FieldParams::default().potential(&scenario.road, &ovals, place.x_m, place.y_m)
    }));
    field.line(
        "path",
        path(&grid, width_m).into_iter().filter(|point| along.contains(point.0)).collect(),
    );
    paper.figures.extend([field, currents(&grid, width_m)]);

    // A straight edge has no curvature, so the step is the curvature at a sine edge's start.
    let along = 1e-4;
    let step_per_m = 2.0 * width_m * Shape::Sine.share(along) / (along * cell_m).powi(2);
    let length_m = |params| {
        let drive = runner.drive("huang-2022-lane-change", SRN.with(params))?;
        Ok::<_, crate::Error>(drive.when_across(0.99, |frame| frame.ego.s_m))
    };
    paper.claims.extend([
        measured(
            "Remark 1: the step in curvature where a sine edge begins",
            1e3 * step_per_m,
            "1/km",
        )
        .near(0.0, Tolerance::None)
        .unless(Cause::HALF_COSINE),
        Claim::less(
            "Remark 3: distance for a change, aggressive style over conservative",
            length_m(&[("cell_s", 3.0), ("bias_s", 0.3)])?,
            length_m(&[("cell_s", 5.5), ("bias_s", 1.5)])?,
        )
        .of_kind(Kind::Sanity),
    ]);
    Ok(())
}

fn points(grid: &Grid, branch: Branch, width_m: f64) -> Vec<(f64, f64)> {
    let (from, to) = (branch.from_lane as f64, branch.to_lane as f64);
    sampled(|along| {
        let lane = from + (to - from) * Shape::Sine.share(along);
        ((branch.cell as f64 + along) * grid.layout().cell_m, lane * width_m)
    })
}

fn path(grid: &Grid, width_m: f64) -> Vec<(f64, f64)> {
    grid.path().flat_map(|branch| points(grid, branch, width_m)).collect()
}

fn currents(grid: &Grid, width_m: f64) -> Figure {
    let circuit = grid.circuit();
    let largest =
        circuit.branches().map(|branch| circuit.current(branch).abs()).fold(0.0, f64::max);
    let mut figure = Figure::plan("Figure 6: the network in that field; thicker is more current");
    for branch in circuit.branches() {
        let weight = circuit.current(branch).abs() / largest;
        figure.add("edge", Stroke::Grey(weight), points(grid, branch, width_m));
    }
    figure.line("path of largest currents", path(grid, width_m));
    figure
}
