//! The charts of a study's page.

use lanebench_core::Scale;
use lanebench_study::stats::Estimate;
use lanebench_study::tune::{Findings, Front, FrontPoint, Generation, Search, Side, Trial};

use crate::chart::{Axis, Bar, Chart, Style, bars};
use crate::page::Markup;

const PATH_SIZE: (f64, f64) = (380.0, 190.0);
/// An axis that fitted smaller gains would need marks of over four decimals.
const TINY_GAIN: f64 = 0.001;

fn generation_axis() -> Axis {
    Axis::new("Generation").whole().including(0.0)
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
    let [_, median, _] = spread(&findings.search, |trial| trial.gain);
    Chart::new(generation_axis(), Axis::new("Gain over the start, on train"))
        .line("median candidate", Style::nth(0), median)
        .line("start", Style::GUIDE, level(findings, 0.0))
        .draw()
}

pub(super) fn batch(search: &Search) -> Markup {
    let sizes = numbered(search).map(|(number, generation)| (number, generation.batch as f64));
    Chart::new(generation_axis(), Axis::new("Scenarios for each candidate").including(0.0))
        .line("", Style::nth(0), sizes)
        .draw()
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

pub(super) fn ablation(findings: &Findings) -> Markup {
    let steps = findings.search.ablation.steps.iter();
    let gains = steps.map(|step| (super::names(findings, &step.dimensions), step.gain));
    gain_bars("Gain of each step, with its 95% interval", gains)
}

pub(super) fn gain_by_family(findings: &Findings) -> Markup {
    let gains = findings.families.iter().map(|(name, family)| (name.clone(), family.gain));
    gain_bars("Gain on test, with its 95% interval", gains)
}

/// To four decimals, as the tables beside them are.
fn gain_bars(title: &str, gains: impl Iterator<Item = (String, Estimate)>) -> Markup {
    let bar = |(label, gain): (String, Estimate)| Bar {
        label,
        style: Style::nth(usize::from(gain.value < 0.0)),
        value: (gain.value * 1e4).round() / 1e4,
        interval: Some((gain.low, gain.high)),
    };
    let rows: Vec<Bar> = gains.map(bar).collect();
    let mut ends = rows.iter().flat_map(|row| row.interval).flat_map(|(low, high)| [low, high]);
    let (axis, is_tiny) = (Axis::new(title), ends.all(|end| end.abs() < TINY_GAIN));
    bars(if is_tiny { axis.range(-TINY_GAIN, TINY_GAIN) } else { axis }, &rows)
}

/// A chart for each pair of columns.
pub(super) fn front(front: &Front) -> Vec<Markup> {
    let pairs = [(0, 1), (0, 2), (1, 2)].into_iter().filter(|pair| pair.1 < front.columns.len());
    pairs.map(|(across, up)| front_in(front, across, up)).collect()
}

fn front_in(front: &Front, across: usize, up: usize) -> Markup {
    let columns = [front.columns[across], front.columns[up]];
    let place = |point: &FrontPoint| columns.map(|column| point.levels[column.quantity]).into();
    let [x, y] = columns.map(|column| {
        let better = if column.side == Side::Min { "less" } else { "more" };
        Axis::new(format!("Mean {} ({better} is better)", column.quantity))
    });
    let mut chart = Chart::new(x, y);
    // A front in three columns is a surface, which no line follows.
    if front.columns.len() == 2 {
        let best = front.points.iter().filter(|point| !front.is_dominated(point));
        let mut best: Vec<(f64, f64)> = best.map(place).collect();
        best.sort_by(|a, b| a.0.total_cmp(&b.0));
        chart = chart.line("front", Style::GUIDE, best);
    }
    chart = chart.named_point("start", Style::nth(1), place(&front.start));
    for point in &front.points {
        chart = chart.named_point(&point.label, Style::nth(0), place(point));
    }
    chart.draw()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_gain_is_written_without_an_exponent() {
        let gain = |value: f64| ("x".into(), Estimate { value, low: value - 1e-5, high: value });
        for values in [&[-2.53e-5][..], &[-2.53e-5, 0.02]] {
            let chart = gain_bars("Gain", values.iter().copied().map(gain)).0;
            assert!(!chart.contains("e-5") && chart.contains("Gain"), "{chart}");
        }
    }
}
