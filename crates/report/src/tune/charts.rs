//! The charts of a study's page.

use lanebench_core::Scale;
use lanebench_study::tune::{Findings, Front, Generation, Search, Tradeoff, Trial};

use crate::chart::{Axis, Bar, Chart, Style, bars};
use crate::page::Markup;

const PATH_SIZE: (f64, f64) = (380.0, 190.0);

fn generation_axis() -> Axis {
    Axis::new("Generation").whole().including(0.0)
}

/// CMA-ES, and random search if it ran.
fn searches(findings: &Findings) -> impl Iterator<Item = (&str, Style, &Search)> {
    let rival =
        findings.random_search.iter().map(|one| ("random search", Style::nth(1), &one.search));
    [("CMA-ES", Style::nth(0), &findings.search)].into_iter().chain(rival)
}

fn level(findings: &Findings, value: f64) -> [(f64, f64); 2] {
    [(0.0, value), (findings.search.generations.len() as f64, value)]
}

/// The minimum, the median and the maximum of a quantity in each generation.
fn spread(search: &Search, quantity: impl Fn(&Trial) -> f64) -> [Vec<(f64, f64)>; 3] {
    let mut lines = [Vec::new(), Vec::new(), Vec::new()];
    for (number, generation) in numbered(search) {
        let mut values: Vec<f64> = generation.trials.iter().map(&quantity).collect();
        values.sort_by(f64::total_cmp);
        for (line, index) in lines.iter_mut().zip([0, values.len() / 2, values.len() - 1]) {
            line.push((number, values[index]));
        }
    }
    lines
}

fn numbered(search: &Search) -> impl Iterator<Item = (f64, &Generation)> {
    (1..).map(f64::from).zip(&search.generations)
}

pub(super) fn gain_on_train(findings: &Findings) -> Markup {
    let mut chart = Chart::new(generation_axis(), Axis::new("Gain over the start, on train"));
    for (name, style, search) in searches(findings) {
        let [_, median, best] = spread(search, |trial| trial.gain);
        chart = chart.line(&format!("{name}, median"), style, median);
        chart = chart.line(&format!("{name}, best"), style.dashed().thin(), best);
    }
    chart.line("start", Style::GUIDE, level(findings, 0.0)).draw()
}

pub(super) fn gain_on_validation(findings: &Findings) -> Markup {
    let point = |trial: &Trial| (trial.generation as f64, trial.gain);
    let mut chart = Chart::new(generation_axis(), Axis::new("Gain over the start, on validation"));
    for (name, style, search) in searches(findings) {
        chart = chart.line(name, style, search.checkpoints.iter().map(point));
    }
    let chart = chart.line("start", Style::GUIDE, level(findings, 0.0));
    chart.named_point("picked", Style::nth(2), point(findings.search.pick())).draw()
}

pub(super) fn step_size(search: &Search) -> Markup {
    let point = |(number, generation): (f64, &Generation)| Some((number, generation.step_size?));
    let restarts: Vec<_> =
        numbered(search).filter(|one| one.1.ends_run).filter_map(point).collect();
    let chart =
        Chart::new(generation_axis(), Axis::new("Step size (share of a range)").including(0.0))
            .line("", Style::nth(0), numbered(search).filter_map(point));
    let name = if restarts.is_empty() { "" } else { "restart" };
    chart.scatter(name, Style::nth(1), restarts).draw()
}

/// One parameter through the search, over the whole of its range.
pub(super) fn path(findings: &Findings, index: usize) -> Markup {
    let (dimension, search) = (&findings.settings.space.dimensions[index], &findings.search);
    let title = if dimension.unit.is_empty() { "Value" } else { &dimension.unit };
    let axis = Axis::new(title).range(dimension.axis.min, dimension.axis.max);
    let axis = if dimension.axis.scale == Scale::Log { axis.log() } else { axis };
    let [min, _, max] = spread(search, |trial| trial.values[index]);
    let centres =
        numbered(search).filter_map(|(number, one)| Some((number, one.centre.as_ref()?[index])));
    let pick = search.pick();
    Chart::new(generation_axis(), axis)
        .size(PATH_SIZE.0, PATH_SIZE.1)
        .area("", Style::nth(5), min.into_iter().chain(max.into_iter().rev()))
        .line("", Style::GUIDE, level(findings, dimension.start))
        .line("", Style::nth(0), [(0.0, dimension.start)].into_iter().chain(centres))
        .named_point("", Style::nth(2), (pick.generation as f64, pick.values[index]))
        .draw()
}

pub(super) fn importance(findings: &Findings) -> Option<Markup> {
    let mut rows = Vec::new();
    for parameter in &findings.parameters {
        let (label, value) = (parameter.name.clone(), parameter.importance?);
        rows.push(Bar { label, style: Style::nth(0), value, interval: None });
    }
    rows.sort_by(|a, b| b.value.total_cmp(&a.value));
    Some(bars(Axis::new("Share of the differences explained").percent(), &rows))
}

pub(super) fn gain_by_family(findings: &Findings) -> Markup {
    let rows = findings.families.iter().map(|(name, family)| Bar {
        label: name.clone(),
        style: Style::nth(usize::from(family.gain.value < 0.0)),
        value: family.gain.value,
        interval: Some((family.gain.low, family.gain.high)),
    });
    bars(Axis::new("Gain on test, with its 95% interval"), &rows.collect::<Vec<_>>())
}

pub(super) fn front(front: &Front) -> Markup {
    let place = |tradeoff: Tradeoff| (tradeoff.progress, tradeoff.comfort);
    let best = front.points.iter().filter(|point| !front.is_dominated(point));
    let mut best: Vec<_> = best.map(|point| place(point.tradeoff)).collect();
    best.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chart =
        Chart::new(Axis::new("Mean progress on test"), Axis::new("Mean comfort on test"))
            .line("front", Style::GUIDE, best)
            .named_point("start", Style::nth(1), place(front.start));
    for point in &front.points {
        chart = chart.named_point(&point.label(), Style::nth(0), place(point.tradeoff));
    }
    chart.draw()
}
