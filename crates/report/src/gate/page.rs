//! The gate's verdict as a page.

use std::collections::BTreeSet;

use lanebench_study::Result;
use lanebench_study::gate::{Comparison, Shift};
use minijinja::context;

use super::Verdict;
use crate::chart::{HeatCell, HeatMap, Ramp};
use crate::format::signed;
use crate::page::{Markup, render};

pub(super) fn verdict_page(verdict: &Verdict, comparison: &Comparison) -> Result<String> {
    let sections: Vec<_> = verdict.sections().collect();
    render(
        include_str!("verdict.html"),
        context! { verdict, sections, families => family_map(verdict, comparison) },
    )
}

/// `None` if there is only one family.
fn family_map(verdict: &Verdict, comparison: &Comparison) -> Option<Markup> {
    const SMALLEST_SCALE: f64 = 0.02;
    let changes = || comparison.entrants.iter().flat_map(|entrant| &entrant.scores);
    let families: BTreeSet<&str> =
        changes().filter_map(|change| change.family.as_deref()).collect();
    let columns: Vec<&str> = families.into_iter().collect();
    let rows: Vec<&str> = verdict.lines.iter().map(|line| line.entrant.as_str()).collect();
    let scale = changes().map(|change| change.score.mean().abs()).fold(SMALLEST_SCALE, f64::max);
    let map = HeatMap {
        title: "Change in score",
        rows: &rows,
        columns: &columns,
        ramp: Ramp::Diverging,
        range: (-scale, scale),
    };
    let cell = |row: usize, column: usize| {
        let change = comparison.entrants[row]
            .scores
            .iter()
            .find(|c| c.family.as_deref() == Some(columns[column]))?;
        let value = change.score.mean();
        let star = if change.shift == Shift::Same { "" } else { "*" };
        Some(HeatCell {
            value,
            text: if value == 0.0 { "0".to_owned() } else { signed(value, 3) + star },
        })
    };
    (!columns.is_empty()).then(|| map.draw(cell))
}
