//! The single episodes on the page: the worst with their replays, and planner errors.

use std::collections::BTreeSet;

use lanebench_study::Result;
use lanebench_study::summary::{Case, Event};
use minijinja::{Value, context};

use super::View;
use crate::Report;
use crate::description;
use crate::page::Markup;
use crate::replay::{self, Replay};

/// With all else, this keeps the page under 15 MB.
const REPLAY_BYTES: usize = 10_000_000;
/// By this much score, another planner did clearly better in an episode.
const CLEAR_GAP: f64 = 0.25;
/// A replay of an episode that went wrong at its end opens this long before it.
const LEAD_IN_S: f64 = 1.5;

struct Listed<'r> {
    place: usize,
    case: &'r Case,
    /// Its place among the page's replays.
    replay: Option<usize>,
}

pub(super) struct Episodes<'r> {
    listed: Vec<Listed<'r>>,
    replays: Vec<Markup>,
}

impl<'r> Episodes<'r> {
    pub fn new(report: &'r Report) -> Result<Self> {
        let mut cases: Vec<(usize, usize, &Case)> = Vec::new();
        for (place, standing) in report.summary.standings.iter().enumerate() {
            let own = report.summary.cases(standing).enumerate();
            cases.extend(own.map(|(nth, case)| (nth, place, case)));
        }
        // Each entrant's worst episode comes first, in the table and for the page's replay budget.
        cases.sort_by_key(|&(nth, place, _)| (nth, place));

        let (mut replays, mut room, mut listed) = (Vec::new(), REPLAY_BYTES, Vec::new());
        for (_, place, case) in cases {
            let json = replay_of(report, case).map(|replay| Markup::json(&replay)).transpose()?;
            let replay = json.filter(|json| json.0.len() <= room).map(|json| {
                room -= json.0.len();
                replays.push(json);
                replays.len() - 1
            });
            listed.push(Listed { place, case, replay });
        }
        Ok(Self { listed, replays })
    }

    /// Its row in the table, and whether that has a replay.
    pub fn find(&self, case: &Case) -> Option<(usize, bool)> {
        let is_it =
            |it: &Listed| (it.case.scenario, it.case.column) == (case.scenario, case.column);
        self.listed.iter().position(is_it).map(|row| (row, self.listed[row].replay.is_some()))
    }

    /// The replay that the page opens on: a mistake that another planner avoided, by the planner of
    /// the highest rank that made one. A planner error shows little, so it comes last.
    fn featured(&self) -> Option<Value> {
        let gap = |case: &Case| {
            case.rival.as_ref().map_or(0.0, |(_, rival)| rival.score.total - case.row.score.total)
        };
        let rank = |Listed { place, case, .. }: &Listed| {
            let is_error = Event::PlannerError.is_in(&case.row);
            (is_error, gap(case) < CLEAR_GAP, *place, !case.row.is_avoidable_collision())
        };
        let stored = self.listed.iter().enumerate().filter(|(_, it)| it.replay.is_some());
        let (row, Listed { case, .. }) = stored.min_by_key(|(_, it)| rank(it))?;
        Some(context! { row, was_avoided => gap(case) >= CLEAR_GAP })
    }

    pub fn section(&self, view: &View) -> Result<Value> {
        let line = |&Listed { place, case, replay }: &Listed| {
            let Case { row, .. } = case;
            let ends_badly = !Event::Completed.is_in(row) || Event::Doomed.is_in(row);
            context! {
                place,
                replay,
                from_s => if ends_badly { row.episode.metrics.duration_s - LEAD_IN_S } else { 0.0 },
                scenario => &*row.scenario_id,
                family => &*row.family,
                outcome => row.episode.outcome.name(),
                score => row.score.total,
                description => description::sentence(row),
                command => command(view.report, case),
            }
        };
        let rows = || self.listed.iter().map(|listed| &listed.case.row);
        Ok(context! {
            worst => self.listed.iter().map(line).collect::<Vec<_>>(),
            featured => self.featured(),
            families => rows().map(|row| &*row.family).collect::<BTreeSet<_>>(),
            outcomes => rows().map(|row| row.episode.outcome.name()).collect::<BTreeSet<_>>(),
            errors => errors(view.report),
            player => replay::player(&self.replays, &view.planners)?,
        })
    }
}

/// A stored replay, with the names and the score that this report gives it.
fn replay_of(report: &Report, case: &Case) -> Option<Replay> {
    let run = report.entrants[case.column].run;
    let stored = report.runs[run].replays.of(&case.row)?;
    let entrants = report.runs[run].record.settings.entrants();
    let labels = report.entrants.iter().filter(|who| who.run == run);
    let names: Vec<_> =
        entrants.iter().zip(labels).map(|(e, who)| (&*e.planner.name, &*who.planner)).collect();
    Some(stored.relabelled(&case.row, &names))
}

fn command(report: &Report, case: &Case) -> String {
    let record = &report.runs[report.entrants[case.column].run].record;
    record.rerun_command(&case.file_or_id, &case.row.planner, &case.row.tracker)
}

fn errors(report: &Report) -> Vec<Value> {
    let mut lines = Vec::new();
    for (place, standing) in report.summary.standings.iter().enumerate() {
        let errors = &standing.record.errors;
        lines.extend(errors.causes.iter().map(|cause| {
            context! { place, cause => cause.text, episodes => cause.episodes, command => command(report, &cause.first) }
        }));
        if errors.others > 0 {
            let cause = "Other causes; see the error column of episodes.parquet.";
            lines.push(context! { place, cause, episodes => errors.others, command => () });
        }
    }
    lines
}
