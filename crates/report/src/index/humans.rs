//! The section that sets each planner's driving beside the recorded humans'.

use lanebench_runner::registry::PlannerSource;
use lanebench_study::stats::Histogram;
use lanebench_study::summary::{HABITS, Measure};
use minijinja::{Value, context};

use super::View;
use super::charts::spread_chart;

/// `None` unless some scenarios are recorded.
pub(super) fn section(view: &View) -> Option<Value> {
    let standings = &view.report.summary.standings;
    let likeness = |place: usize| &standings[place].record.likeness;
    let episodes = Some(likeness(0).episodes).filter(|&count| count > 0)?;
    let mut places: Vec<usize> = (0..standings.len()).collect();
    places
        .sort_by(|&a, &b| likeness(a).mean_distance_m().total_cmp(&likeness(b).mean_distance_m()));
    let line = |&place: &usize| {
        let cell = |(count, histogram): &(u64, _)| context! { count, median => median(histogram) };
        let habits: Vec<Value> = likeness(place).habits.iter().map(cell).collect();
        context! { place, habits, distance => likeness(place).mean_distance_m() }
    };
    let figure = |(index, habit): (usize, &Measure)| {
        let rows = places.iter().map(|&place| (place, &likeness(place).habits[index].1));
        context! { title => habit.title, unit => habit.unit, chart => spread_chart(view, habit, rows) }
    };
    let mut planners = view.report.runs.iter().flat_map(|run| &run.record.settings.planners);
    Some(context! {
        episodes,
        has_human => planners.any(|planner| planner.source == PlannerSource::Human),
        lines => places.iter().map(line).collect::<Vec<_>>(),
        figures => HABITS.iter().enumerate().map(figure).collect::<Vec<_>>(),
    })
}

fn median(histogram: &Histogram) -> Option<f64> {
    Some(histogram.quantile(0.5)).filter(|value| value.is_finite())
}
