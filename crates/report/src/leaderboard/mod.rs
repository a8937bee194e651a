//! The leaderboard, for the page, the terminal and other documents.

mod export;
mod latex;

use std::collections::BTreeMap;

pub use export::Export;
use lanebench_sim::{Rates, Score};
use lanebench_study::stats::Estimate;
use lanebench_study::summary::{Event, Pair};
use serde::Serialize;

use crate::Report;
use crate::format::{MISSING, counted, duration, percent, signed};
use crate::runs::{EntrantLabel, PlanTime};

#[derive(Serialize)]
pub(crate) struct Rate {
    count: u64,
    share: Estimate,
}

#[derive(Serialize)]
pub(crate) struct Line<'r> {
    rank: usize,
    pub who: &'r EntrantLabel,
    episodes: u64,
    pub score: Estimate,
    pub terms: Score,
    /// By the names of [`Event::ALL`].
    rates: BTreeMap<&'static str, Rate>,
    mean_fallbacks: f64,
    pub plan_time: PlanTime,
    /// Whether its p99 is longer than the time between two plans.
    is_too_slow: bool,
    /// Against the line below.
    next: Option<&'r Pair>,
}

impl Line<'_> {
    pub fn rate(&self, event: Event) -> Estimate {
        self.rates[Event::ALL[event as usize].1].share
    }
}

/// Runs in one report have the same rates.
fn cycle_s(report: &Report) -> f64 {
    1.0 / f64::from(report.runs[0].record.settings.rates.planner_hz)
}

pub struct Leaderboard<'r> {
    pub(crate) lines: Vec<Line<'r>>,
    report: &'r Report,
}

impl<'r> Leaderboard<'r> {
    pub(crate) fn new(report: &'r Report) -> Self {
        let lines = report.summary.standings.iter().enumerate().map(|(place, standing)| {
            let totals = &standing.record.totals;
            let rate = |event| Rate { count: totals.count(event), share: totals.rate(event) };
            let plan_time = report.plan_time(standing.column);
            Line {
                rank: place + 1,
                who: report.at(place),
                episodes: totals.episodes,
                score: standing.score,
                terms: totals.mean_score(),
                rates: Event::ALL.into_iter().map(|(event, name)| (name, rate(event))).collect(),
                mean_fallbacks: totals.mean_fallbacks(),
                plan_time,
                is_too_slow: plan_time.p99_s.is_some_and(|p99_s| p99_s > cycle_s(report)),
                next: report.summary.pair(place, place + 1),
            }
        });
        Self { lines: lines.collect(), report }
    }

    /// Who drives best, and how sure that is.
    pub fn verdict(&self) -> String {
        let (summary, best) = (&self.report.summary, &self.lines[0]);
        let (name, score) = (&best.who.label, best.score);
        let Some(pair) = best.next else {
            let scenarios = counted(summary.scenarios, "scenario");
            return format!("{name} scores {:.3} on {scenarios}.", score.value);
        };
        let with_best = summary.pairs.iter().filter(|pair| pair.ahead == 0);
        let level = with_best.filter(|pair| !pair.test.is_significant);
        let level: Vec<&str> = level.map(|pair| &*self.lines[pair.behind].who.label).collect();
        let rivals = match level[..] {
            [] => {
                let Estimate { value, low, high } = pair.lead;
                let second = &self.lines[1].who.label;
                return format!(
                    "{name} drives best: it scores {:.3}, ahead of {second} by {value:.3} \
                     (95% interval {low:.3} to {high:.3}).",
                    score.value
                );
            }
            [one] => one.to_owned(),
            [one, two] => format!("{one} or {two}"),
            [one, two, ref rest @ ..] => {
                format!("{one}, {two} or {}", counted(rest.len() as u64, "other"))
            }
        };
        format!(
            "{name} has the highest score, {:.3}, but on {} it cannot be told apart from {rivals}.",
            score.value,
            counted(summary.scenarios, "scenario")
        )
    }

    /// A sentence for each planner that failed in some episodes.
    pub fn error_notes(&self) -> impl Iterator<Item = String> {
        self.lines.iter().filter_map(|line| {
            let count = line.rates[Event::ALL[Event::PlannerError as usize].1].count;
            (count > 0).then(|| {
                format!(
                    "{} gave a planner error in {count} of {}; the report and the `error` column \
                     of episodes.parquet have the causes",
                    line.who.label,
                    counted(line.episodes, "episode")
                )
            })
        })
    }

    /// A sentence for each planner that would not keep up in a vehicle.
    pub fn slowness_notes(&self) -> impl Iterator<Item = String> {
        let latency_ms = self.report.runs[0].record.settings.rates.latency_ms;
        self.lines.iter().filter(|line| line.is_too_slow).map(move |line| {
            let p99_s = line.plan_time.p99_s.unwrap_or_default();
            let needed_ms = (1e3 * p99_s).ceil().min(Rates::MOST_LATENCY_MS.into());
            let advice = if needed_ms > latency_ms.into() {
                format!("its score does not pay for that, and would with --latency {needed_ms}ms")
            } else {
                format!("its score does pay for a latency of {latency_ms} ms")
            };
            let (p99, cycle) = (duration(p99_s), duration(cycle_s(self.report)));
            format!("{} has a p99 of {p99}, over its cycle of {cycle}; {advice}", line.who.label)
        })
    }

    /// What the marks in [`Self::cells`] mean, if it has any.
    pub fn footnote(&self) -> Option<&'static str> {
        let mut pairs = self.lines.iter().filter_map(|line| line.next);
        pairs.any(|pair| !pair.test.is_significant).then_some(
            "(tie): cannot be told apart from the next (paired test, Holm-corrected p of 0.05 or more).",
        )
    }

    /// The headings, and then each line, as text for people.
    pub fn cells(&self) -> Vec<Vec<String>> {
        let headings = [
            "#",
            "planner",
            "score",
            "95% interval",
            "lead on next",
            "avoidable collisions",
            "and at fault",
            "tasks done",
            "comfort",
            "plan median",
            "plan p99",
        ];
        let time = |seconds: Option<f64>| seconds.map_or(MISSING.to_owned(), duration);
        let lead = |pair: &Pair| {
            let mark = if pair.test.is_significant { "" } else { "(tie) " };
            format!("{mark}{}", signed(pair.lead.value, 3))
        };
        let interval = |Estimate { low, high, .. }| format!("{low:.3}–{high:.3}");
        let lines = self.lines.iter().map(|line| {
            vec![
                line.rank.to_string(),
                line.who.label.replace(char::is_control, " "),
                format!("{:.3}", line.score.value),
                if line.episodes > 1 { interval(line.score) } else { MISSING.to_owned() },
                line.next.map_or(MISSING.to_owned(), lead),
                percent(line.rate(Event::AvoidableCollision).value),
                percent(line.rate(Event::AvoidableAtFault).value),
                percent(line.rate(Event::GoalReached).value),
                format!("{:.3}", line.terms.comfort),
                time(line.plan_time.median_s),
                format!(
                    "{}{}",
                    if line.is_too_slow { "(slow) " } else { "" },
                    time(line.plan_time.p99_s)
                ),
            ]
        });
        [headings.map(str::to_owned).to_vec()].into_iter().chain(lines).collect()
    }
}
