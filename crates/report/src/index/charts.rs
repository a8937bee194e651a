//! The report's charts.

use lanebench_study::stats::Histogram;
use lanebench_study::summary::{self, Event, SPREADS, TERMS, Totals};
use minijinja::{Value, context};

use super::View;
use crate::chart::{self, Axis, Bar, Chart, HALF_WIDTH, HeatCell, HeatMap, Ramp, Spread, Style};
use crate::format::{percent, thousands};
use crate::leaderboard::Line;
use crate::page::Markup;

pub(super) fn all(view: &View) -> Value {
    let failure_rate = |totals: &Totals| totals.rate(Event::Failure).value;
    let has_rivals = view.planners.len() > 1;
    context! {
        wins => (view.labels.len() > 1).then(|| wins(view)),
        family_scores => by_family(view, Measure::Score("Mean score"), |t| t.mean_score().total),
        family_failures => by_family(view, Measure::Share("Share of episodes failed"), failure_rate),
        terms => terms(view),
        spreads => spreads(view),
        trade_offs => if has_rivals { trade_offs(view) } else { Vec::new() },
        conditions => conditions(view),
        trackers => (view.trackers.len() > 1).then(|| by_tracker(view)),
    }
}

/// A kind of number, with its title.
#[derive(Clone, Copy)]
enum Measure {
    Score(&'static str),
    Share(&'static str),
}

fn score_text(score: f64) -> String {
    format!("{score:.3}")
}

/// A heat map whose colours span its values, to the nearest tenths outside them.
fn heat_map(
    title: &str,
    (rows, columns): (&[&str], &[&str]),
    value: impl Fn(usize, usize) -> Option<f64>,
    text: fn(f64) -> String,
) -> Markup {
    let cells = (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
    let values: Vec<f64> = cells.filter_map(|(row, column)| value(row, column)).collect();
    let low = (10.0 * values.iter().copied().fold(0.9, f64::min)).floor() / 10.0;
    let high = (10.0 * values.iter().copied().fold(0.0, f64::max)).ceil() / 10.0;
    HeatMap { title, rows, columns, ramp: Ramp::Rising, range: (low, high.max(low + 0.1)) }
        .draw(|row, column| value(row, column).map(|value| HeatCell { value, text: text(value) }))
}

/// A value for each row and each place on the leaderboard: a heat map, or bars for a lone planner.
fn by_place(
    view: &View,
    measure: Measure,
    rows: &[&str],
    value: impl Fn(usize, usize) -> f64,
) -> Markup {
    let (Measure::Score(title) | Measure::Share(title)) = measure;
    let (axis, text): (_, fn(f64) -> String) = match measure {
        Measure::Score(_) => (Axis::new(title).range(0.0, 1.0), score_text),
        Measure::Share(_) => (Axis::new(title).percent(), percent),
    };
    let [style] = view.styles[..] else {
        return heat_map(title, (rows, &view.labels), |row, place| Some(value(row, place)), text);
    };
    let bar = |(row, label): (usize, &&str)| Bar {
        label: label.to_string(),
        style,
        value: value(row, 0),
        interval: None,
    };
    chart::bars(axis, &rows.iter().enumerate().map(bar).collect::<Vec<_>>())
}

fn by_family(view: &View, measure: Measure, value: impl Fn(&Totals) -> f64) -> Markup {
    let names: Vec<&str> = view.families.iter().map(|(name, _)| *name).collect();
    let standings = &view.report.summary.standings;
    by_place(view, measure, &names, |row, place| {
        value(&view.families[row].1.totals[standings[place].column])
    })
}

fn terms(view: &View) -> Markup {
    let term = |row: usize, place: usize| TERMS[row].1(&view.board.lines[place].terms);
    by_place(view, Measure::Score("Mean of the term"), &TERMS.map(|(name, _)| name), term)
}

fn by_tracker(view: &View) -> Markup {
    let planners: Vec<&str> = best_places(view).map(|p| &*view.report.at(p).planner).collect();
    let cell = |row: usize, column: usize| {
        let is_it = |line: &&Line| {
            line.who.tracker == view.trackers[row] && line.who.planner == planners[column]
        };
        view.board.lines.iter().find(is_it).map(|line| line.score.value)
    };
    heat_map("Mean score", (&view.trackers, &planners), cell, score_text)
}

fn wins(view: &View) -> Markup {
    let summary = &view.report.summary;
    let (rows, columns) = (&view.labels[..], &view.labels[..]);
    let title = "Wins less losses (% of scenarios)";
    HeatMap { title, rows, columns, ramp: Ramp::Diverging, range: (-100.0, 100.0) }.draw(
        |row, column| {
            let pair = summary.pair(row.min(column), row.max(column))?;
            let (wins, losses) =
                if row < column { (pair.wins, pair.losses) } else { (pair.losses, pair.wins) };
            let [wins, ties, losses] =
                [wins, pair.ties, losses].map(|n| 100.0 * n as f64 / summary.scenarios as f64);
            Some(HeatCell {
                value: wins - losses,
                text: format!("{wins:.0}/{ties:.0}/{losses:.0}"),
            })
        },
    )
}

fn spreads(view: &View) -> Vec<Value> {
    let charts = SPREADS.iter().enumerate().map(|(index, measure)| {
        let standings = view.report.summary.standings.iter();
        let rows = standings.map(|standing| &standing.record.histograms[index]).enumerate();
        context! { title => measure.title, chart => spread_chart(view, measure, rows) }
    });
    charts.collect()
}

/// A box for each of these places on the leaderboard.
pub(super) fn spread_chart<'h>(
    view: &View,
    measure: &summary::Measure,
    rows: impl Iterator<Item = (usize, &'h Histogram)>,
) -> Markup {
    let spreads = rows.map(|(place, histogram)| Spread {
        label: view.labels[place].to_owned(),
        style: view.styles[place],
        percentiles: [0.05, 0.25, 0.5, 0.75, 0.95].map(|share| histogram.quantile(share)),
    });
    let spreads: Vec<Spread> = spreads.collect();
    // A long tail would squeeze every box into the axis's first few pixels.
    let highest = |nth: usize| spreads.iter().map(|s| s.percentiles[nth]).fold(0.0, f64::max);
    let end = if highest(3) > 0.0 { highest(4).min(3.0 * highest(3)) } else { highest(4) };
    let axis = Axis::new(format!("{} ({})", measure.title, measure.unit)).range(0.0, end);
    chart::spreads(axis, &spreads)
}

/// Each planner's best place. Charts that overlay planners show only these, or none could be read.
fn best_places(view: &View) -> impl Iterator<Item = usize> {
    let planner = |place: usize| &view.report.at(place).planner;
    (0..view.labels.len())
        .filter(move |&place| (0..place).all(|better| planner(better) != planner(place)))
}

/// One side of a trade-off.
struct Aim {
    axis: Axis,
    read: fn(&Line) -> f64,
    /// 1 if more is better, and -1 if less is.
    sense: f64,
}

fn trade_offs(view: &View) -> Vec<Value> {
    let term =
        |title: &str, read| Aim { axis: Axis::new(format!("{title} (0 to 1)")), read, sense: 1.0 };
    let progress = term("Progress term", |line| line.terms.progress);
    let comfort = term("Comfort term", |line| line.terms.comfort);
    let margin = term("Safety margin term", |line| line.terms.margin);
    let score = term("Score", |line| line.score.value);
    let collisions = Aim {
        axis: Axis::new("Avoidable at-fault collisions (square-root scale)").percent().root(),
        read: |line| line.rate(Event::AvoidableAtFault).value,
        sense: -1.0,
    };
    let time = Aim {
        axis: Axis::new("Median planning time (µs, log scale)").log(),
        read: |line| line.plan_time.median_s.map_or(f64::NAN, |seconds| 1e6 * seconds),
        sense: -1.0,
    };
    let charts = [
        ("Collisions against progress", "lower right", &progress, &collisions),
        ("Safety margin against comfort", "upper right", &comfort, &margin),
        ("Comfort against progress", "upper right", &progress, &comfort),
        ("Score against planning time", "upper left", &time, &score),
    ];
    charts
        .map(|(title, best, x, y)| context! { title, best, chart => trade_off(view, x, y) })
        .into()
}

fn trade_off(view: &View, x: &Aim, y: &Aim) -> Markup {
    let point =
        |place: usize| ((x.read)(&view.board.lines[place]), (y.read)(&view.board.lines[place]));
    let front = pareto_front(best_places(view).map(point).collect(), (x.sense, y.sense));
    let chart = Chart::new(x.axis.clone(), y.axis.clone()).size(HALF_WIDTH, 400.0);
    let chart = chart.line("", Style::GUIDE, front.iter().copied());
    let add = |chart: Chart, place| {
        let star = if front.contains(&point(place)) { "★ " } else { "" };
        chart.named_point(
            &format!("{star}{}", view.labels[place]),
            view.styles[place],
            point(place),
        )
    };
    best_places(view).fold(chart, add).draw()
}

/// The Pareto front, from left to right.
fn pareto_front(points: Vec<(f64, f64)>, sense: (f64, f64)) -> Vec<(f64, f64)> {
    let beats = |a: &(f64, f64), b: &(f64, f64)| {
        a != b && sense.0 * (a.0 - b.0) >= 0.0 && sense.1 * (a.1 - b.1) >= 0.0
    };
    let is_unbeaten = |point: &(f64, f64)| !points.iter().any(|other| beats(other, point));
    let mut front: Vec<_> = points.iter().copied().filter(is_unbeaten).collect();
    front.sort_by(|a, b| a.0.total_cmp(&b.0));
    front
}

fn conditions(view: &View) -> Vec<Value> {
    let summary = &view.report.summary;
    let varied = summary.conditions.iter().filter(|condition| condition.bin_sizes().len() > 1);
    let charts = varied.map(|condition| {
        let failed = Axis::new("Episodes failed (square-root scale)").percent().root();
        let add = |chart: Chart, place: usize| {
            let rates = condition.failure_rates(summary.standings[place].column);
            chart.line(view.labels[place], view.styles[place], rates)
        };
        let sizes: Vec<String> = condition.bin_sizes().into_iter().map(thousands).collect();
        context! {
            title => condition.title.split(" (").next(),
            sizes => sizes.join(" · "),
            chart => best_places(view).fold(Chart::new(Axis::new(condition.title), failed), add).draw(),
        }
    });
    charts.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_keeps_what_nothing_beats_on_both_axes() {
        let points = vec![(3.0, 3.0), (1.0, 1.0), (2.0, 1.0), (2.0, 4.0)];
        assert_eq!(pareto_front(points.clone(), (1.0, -1.0)), [(2.0, 1.0), (3.0, 3.0)]);
        assert_eq!(pareto_front(points, (1.0, 1.0)), [(2.0, 4.0), (3.0, 3.0)]);
    }
}
