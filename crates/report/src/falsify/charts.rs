//! The charts of a search's page.

use lanebench_study::falsify::{Archive, Ending, Findings, Probe, Space};

use crate::chart::{Axis, Chart, Style};
use crate::page::Markup;

/// The most points of one kind in a chart.
const MOST_POINTS: usize = 250;

/// How the distinct failures grew with the scenarios tried.
pub(super) fn discovery(findings: &Findings) -> Markup {
    let growth = |archive: &Archive| {
        let tried = archive.distinct(Ending::Failure).map(|(index, _)| index as f64 + 1.0);
        let steps: Vec<(f64, f64)> = tried.zip((1..).map(f64::from)).collect();
        let end = (archive.probes.len() as f64, steps.len() as f64);
        [(0.0, 0.0)].into_iter().chain(thinned(steps)).chain([end]).collect::<Vec<_>>()
    };
    let [x, y] =
        ["Scenarios tried", "Distinct failures"].map(|title| Axis::new(title).including(0.0));
    let mut chart = Chart::new(x, y).line("search", Style::nth(0), growth(&findings.search));
    if let Some(even) = &findings.even {
        chart = chart.line("even sampling", Style::nth(1), growth(even));
    }
    chart.draw()
}

/// The trials over the two parameters whose failures crowd most into a part of their range.
pub(super) fn places(space: &Space, archive: &Archive) -> Option<Markup> {
    let failures: Vec<&Probe> = archive.distinct(Ending::Failure).map(|(_, probe)| probe).collect();
    let mut spreads = Vec::new();
    for (index, axis) in space.free().filter(|(index, _)| !space.parameters[*index].0.whole) {
        let mut places: Vec<f64> =
            failures.iter().map(|one| axis.place_of(one.values[index])).collect();
        places.sort_by(f64::total_cmp);
        spreads.push((places.get(places.len() * 9 / 10)? - places[places.len() / 10], index));
    }
    spreads.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(_, across), (_, up), ..] = spreads[..] else { return None };

    let axis = |index: usize| {
        let (parameter, range) = space.parameters[index];
        Axis::new(parameter.name).range(range.min, range.max)
    };
    let kinds = [
        ("clear", Style::coloured(0xc3cad3), Ending::Clear),
        ("near miss", Style::nth(2), Ending::NearMiss),
        ("failure", Style::nth(1), Ending::Failure),
    ];
    let mut chart = Chart::new(axis(across), axis(up));
    for (name, style, ending) in kinds {
        let probes = archive.probes.iter().filter(|probe| probe.reading.ending == ending);
        let points = probes.map(|probe| (probe.values[across], probe.values[up]));
        chart = chart.scatter(name, style, thinned(points.collect()));
    }
    Some(chart.draw())
}

fn thinned(points: Vec<(f64, f64)>) -> impl Iterator<Item = (f64, f64)> {
    let stride = points.len().div_ceil(MOST_POINTS).max(1);
    points.into_iter().step_by(stride)
}
