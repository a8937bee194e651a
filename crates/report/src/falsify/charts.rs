//! The charts of a search's page.

use lanebench_study::falsify::{Findings, Method, Space, Trial};

use crate::chart::{Axis, Chart, Style};
use crate::page::Markup;

/// The most points of one kind in a chart.
const MOST_POINTS: usize = 200;

/// How the modes grew with the scenarios tried.
pub(super) fn discovery(findings: &Findings) -> Markup {
    let [x, y] = ["Scenarios tried", "Modes found"].map(|title| Axis::new(title).including(0.0));
    let mut chart = Chart::new(x, y.whole());
    let methods = [("search", Method::Search), ("even sampling", Method::Even)];
    for (index, (name, method)) in methods.into_iter().enumerate() {
        let (tried, found) = (findings.of(method).count(), findings.discoveries(method));
        let steps = (0..).zip(&found).flat_map(|(before, &at)| [(at, before), (at, before + 1)]);
        let points = [(0, 0)].into_iter().chain(steps).chain([(tried, found.len())]);
        if tried > 0 {
            chart = chart.line(name, Style::nth(index), points.map(|(x, y)| (x as f64, y as f64)));
        }
    }
    chart.draw()
}

/// The trials of a mode's main family, over the parameters of its rules, or else its first ones.
pub(super) fn places(spaces: &[Space], findings: &Findings, index: usize) -> Option<Markup> {
    let mode = &findings.modes[index];
    let main = &mode.families[0];
    let space = &spaces[main.space];
    let rules = mode.rules.iter().map(|checked| &checked.rule).chain(&main.rule);
    let named = rules.flat_map(|rule| &rule.0).filter_map(|it| space.index_of(it.parameter));
    let mut telling = named.peekable();
    telling.peek()?;
    let mut axes = telling.chain(space.free().map(|(index, _)| index));
    let across = axes.next()?;
    let up = axes.find(|&index| index != across && !space.parameters[index].0.whole)?;

    let axis = |index: usize| {
        let (parameter, range) = space.parameters[index];
        match parameter.whole {
            true => Axis::new(parameter.name).range(range.min - 0.5, range.max + 0.5).whole(),
            false => Axis::new(parameter.name).range(range.min, range.max),
        }
    };
    let point = |trial: &Trial| {
        // Whole numbers are spread a little, or their points would hide each other.
        let spread = (trial.number as f64 * 0.618).fract() - 0.5;
        let shift = if space.parameters[across].0.whole { 0.6 * spread } else { 0.0 };
        (trial.probe.values[across] + shift, trial.probe.values[up])
    };
    let there = findings.trials.iter().filter(|trial| trial.probe.space == main.space);
    let passes = there.clone().filter(|trial| trial.probe.reading.is_pass()).map(point);
    let finds = there.filter(|trial| trial.mode == Some(index)).map(point);
    let chart = Chart::new(axis(across), axis(up))
        .scatter("passed", Style::coloured(0xc3cad3), thinned(passes.collect()))
        .scatter("failed this way", Style::nth(1), thinned(finds.collect()));
    Some(chart.draw())
}

fn thinned(points: Vec<(f64, f64)>) -> impl Iterator<Item = (f64, f64)> {
    let stride = points.len().div_ceil(MOST_POINTS).max(1);
    points.into_iter().step_by(stride)
}
