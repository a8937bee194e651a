//! A report's statistics. They hold no timings, so they are as repeatable as the rows.

use lanebench_study::Result;
use lanebench_study::output::OutFolder;
use lanebench_study::stats::Estimate;
use lanebench_study::summary::{Discord, Event, Pair, TERMS, Totals};

use super::Table;
use crate::Report;
use crate::runs::EntrantLabel;

pub(crate) const SUMMARY_FILE: &str = "summary.parquet";
pub(crate) const PAIRS_FILE: &str = "pairs.parquet";
pub(crate) const FAMILIES_FILE: &str = "families.parquet";

pub(crate) fn write_summary(report: &Report, folder: &mut OutFolder) -> Result<()> {
    let places: Vec<usize> = (0..report.summary.standings.len()).collect();
    let standing = |&place: &usize| &report.summary.standings[place];
    let table = Table::of(&places).integer("rank", |&place| place as i64 + 1);
    let table = named(table, "", |&place| report.at(place));
    let table = with_interval(table, "score", |place| standing(place).score);
    with_totals(table, |place| &standing(place).record.totals)
        .flag("ahead_of_next", |&place| {
            report.summary.pair(place, place + 1).map(|pair| pair.test.is_significant)
        })
        .save(folder.create(SUMMARY_FILE)?)?;
    pairs(report).save(folder.create(PAIRS_FILE)?)?;
    write_families(report, folder)
}

fn pairs(report: &Report) -> Table<'_, Pair> {
    let table = named(Table::of(&report.summary.pairs), "", |pair| report.at(pair.ahead));
    let table = named(table, "other_", |pair| report.at(pair.behind));
    let table = with_interval(table, "score_difference", |pair| pair.lead)
        .number("p_value", |pair| pair.test.p_value)
        .number("p_holm", |pair| pair.test.p_holm)
        .flag("significant", |pair| pair.test.is_significant)
        .integer("wins", |pair| pair.wins as i64)
        .integer("ties", |pair| pair.ties as i64)
        .integer("losses", |pair| pair.losses as i64);
    let table = with_discord(table, "collision", |pair| pair.collisions);
    with_discord(table, "avoidable_at_fault", |pair| pair.avoidable)
}

fn with_discord<'r>(
    table: Table<'r, Pair>,
    stem: &str,
    discord: fn(&Pair) -> Discord,
) -> Table<'r, Pair> {
    table
        .integer(&format!("{stem}_only_planner"), |pair| discord(pair).only_ahead as i64)
        .integer(&format!("{stem}_only_other"), |pair| discord(pair).only_behind as i64)
        .number(&format!("{stem}_p_value"), |pair| discord(pair).test.p_value)
        .number(&format!("{stem}_p_holm"), |pair| discord(pair).test.p_holm)
}

fn write_families(report: &Report, folder: &mut OutFolder) -> Result<()> {
    let columns = || report.summary.standings.iter().map(|standing| standing.column);
    let families = report.summary.families.iter();
    let cells: Vec<_> =
        families.flat_map(|(name, family)| columns().map(move |c| (name, family, c))).collect();
    let table = Table::of(&cells).text("family", |(name, ..)| &***name);
    let table = named(table, "", |(.., column)| &report.entrants[*column])
        .number("all_pass_share", |(_, family, _)| family.share(family.all_pass))
        .number("all_fail_share", |(_, family, _)| family.share(family.all_fail))
        .number("score", |(_, family, column)| family.totals[*column].mean_score().total);
    with_totals(table, |(_, family, column)| &family.totals[*column])
        .save(folder.create(FAMILIES_FILE)?)
}

fn named<'r, Item>(
    table: Table<'r, Item>,
    prefix: &str,
    entrant: impl Fn(&'r Item) -> &'r EntrantLabel,
) -> Table<'r, Item> {
    table
        .text(&format!("{prefix}planner"), |item| entrant(item).planner.as_str())
        .text(&format!("{prefix}tracker"), |item| entrant(item).tracker.as_str())
}

fn with_interval<'r, Item>(
    table: Table<'r, Item>,
    name: &str,
    estimate: impl Fn(&'r Item) -> Estimate,
) -> Table<'r, Item> {
    table
        .number(name, |item| estimate(item).value)
        .number(&format!("{name}_low"), |item| estimate(item).low)
        .number(&format!("{name}_high"), |item| estimate(item).high)
}

fn with_totals<'r, Item>(
    mut table: Table<'r, Item>,
    totals: impl Fn(&'r Item) -> &'r Totals,
) -> Table<'r, Item> {
    table = table.integer("episodes", |item| totals(item).episodes as i64);
    for (name, term) in TERMS {
        table = table.number(&format!("score_{name}"), |item| term(&totals(item).mean_score()));
    }
    for (event, stem) in Event::ALL {
        table = table.integer(&format!("{stem}_count"), |item| totals(item).count(event) as i64);
        table = with_interval(table, &format!("{stem}_rate"), |item| totals(item).rate(event));
    }
    table
        .number("mean_fallbacks", |item| totals(item).mean_fallbacks())
        .number("mean_distance_m", |item| totals(item).mean_distance_m())
}
