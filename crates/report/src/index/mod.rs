//! `index.html`: the report on a benchmark.

mod assists;
mod charts;
mod episodes;
mod humans;
mod overview;
mod provenance;

use std::collections::BTreeSet;
use std::path::Path;

use lanebench_study::Result;
use lanebench_study::summary::{Family, TIE_MARGIN};
use minijinja::{Value, context};

use self::episodes::Episodes;
use crate::Report;
use crate::chart::Style;
use crate::format::counted;
use crate::leaderboard::{Export, Leaderboard};
use crate::page::{self, Markup};
use crate::runs::corpus;

const PARTS: [(&str, &str); 9] = [
    ("assists.html", include_str!("assists.html")),
    ("leaderboard.html", include_str!("leaderboard.html")),
    ("overview.html", include_str!("overview.html")),
    ("index.css", include_str!("index.css")),
    ("pairs.html", include_str!("pairs.html")),
    ("analysis.html", include_str!("analysis.html")),
    ("humans.html", include_str!("humans.html")),
    ("episodes.html", include_str!("episodes.html")),
    ("provenance.html", include_str!("provenance.html")),
];
/// The page shows the largest this many; `families.parquet` has all.
const MOST_FAMILIES: usize = 100;

/// What all sections draw on. Lists of entrants are in the leaderboard's order.
struct View<'r> {
    report: &'r Report,
    board: Leaderboard<'r>,
    labels: Vec<&'r str>,
    styles: Vec<Style>,
    /// Each once, in the order that they were run, which a rescore does not change.
    planners: Vec<&'r str>,
    trackers: Vec<&'r str>,
    families: Vec<(&'r str, &'r Family)>,
}

impl<'r> View<'r> {
    fn new(report: &'r Report) -> Self {
        let board = report.leaderboard();
        let planners = distinct(report.entrants.iter().map(|who| &*who.planner));
        let looks: Vec<_> = planners.iter().zip(Style::of_planners(&planners)).collect();
        let style = |name: &str| looks.iter().find(|look| *look.0 == name).map(|look| look.1);
        let mut families: Vec<_> = report.summary.families.iter().map(|(n, f)| (&**n, f)).collect();
        families.sort_by_key(|(_, family)| std::cmp::Reverse(family.scenarios()));
        families.truncate(MOST_FAMILIES);
        families.sort_by_key(|(name, _)| *name);
        Self {
            report,
            labels: board.lines.iter().map(|line| &*line.who.label).collect(),
            styles: board.lines.iter().filter_map(|line| style(&line.who.planner)).collect(),
            trackers: distinct(report.entrants.iter().map(|who| &*who.tracker)),
            board,
            planners,
            families,
        }
    }

    fn lead(&self) -> String {
        let episodes = self.report.summary.scenarios * self.labels.len() as u64;
        let trackers = if self.trackers.len() == 1 { "tracker" } else { "trackers" };
        format!(
            "{} on {} · {trackers} {} · {}",
            counted(self.planners.len() as u64, "planner"),
            corpus(&self.report.runs[0].record),
            self.trackers.join(", "),
            counted(episodes, "episode"),
        )
    }

    /// Whether the ranking holds under other weights.
    fn weights_finding(&self) -> String {
        let summary = &self.report.summary;
        let (all, leader) = (&summary.reweightings, self.labels[0]);
        let first = match all.iter().filter(|other| other.places[0] == 0).count() {
            count if count == all.len() => format!("all {count}"),
            count => format!("{count} of {}", all.len()),
        };
        let reversed: BTreeSet<_> = all.iter().flat_map(|other| &other.reversed).collect();
        let clear = summary.pairs.iter().filter(|pair| pair.test.is_significant).count();
        let rest = match (reversed.len(), clear) {
            (_, 0) => "No two planners are clearly apart.".to_owned(),
            (0, _) => "No clear lead is reversed by any of them.".to_owned(),
            (count, _) => format!("Some weighting reverses {count} of the {clear} clear leads."),
        };
        format!("{leader} stays first under {first} other weightings. {rest}")
    }

    fn family_lines(&self) -> Vec<Value> {
        let line = |&(name, family): &(&str, &Family)| {
            let standings = self.report.summary.standings.iter().enumerate();
            let (places, scores): (Vec<usize>, Vec<f64>) = standings
                .filter(|(_, standing)| family.counts[standing.column])
                .map(|(place, standing)| (place, family.totals[standing.column].mean_score().total))
                .unzip();
            let best = (0..scores.len()).min_by(|&a, &b| scores[b].total_cmp(&scores[a]));
            let best = best.map(|index| places[index]);
            context! {
                name,
                best,
                scenarios => family.scenarios(),
                all_pass => family.share(family.all_pass),
                all_fail => family.share(family.all_fail),
                mixed => family.share(family.scenarios() - family.all_pass - family.all_fail),
                highest => scores.iter().copied().fold(0.0, f64::max),
                lowest => scores.iter().copied().fold(1.0, f64::min),
            }
        };
        self.families.iter().map(line).collect()
    }

    /// The exports as links that carry their own content, so that the page stands alone.
    fn downloads(&self) -> Vec<Value> {
        let download = |export: Export| {
            let bytes = self.board.export(export).into_bytes();
            let encoded: String = bytes.iter().map(|byte| format!("%{byte:02x}")).collect();
            let url = Markup(format!("data:text/plain;charset=utf-8,{encoded}"));
            context! { name => export.name(), file => export.file_name(), url }
        };
        Export::ALL.map(download).into()
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

pub(crate) fn page(report: &Report, folder: &Path) -> Result<String> {
    let view = View::new(report);
    let episodes = Episodes::new(report)?;
    let context = context! {
        overview => overview::section(&view, &episodes),
        lead => view.lead(),
        verdict => view.board.verdict(),
        slowness_notes => view.board.slowness_notes().collect::<Vec<_>>(),
        lines => view.board.lines,
        labels => view.labels,
        keys => view.styles.iter().map(Style::key).collect::<Vec<_>>(),
        colours => view.styles.iter().map(Style::css).collect::<Vec<_>>(),
        downloads => view.downloads(),
        pairs => report.summary.pairs,
        reweightings => report.summary.reweightings,
        weights_finding => view.weights_finding(),
        tie_margin => TIE_MARGIN,
        families => view.family_lines(),
        hidden_families => report.summary.families.len() - view.families.len(),
        assists => assists::section(report, folder),
        charts => charts::all(&view),
        humans => humans::section(&view),
        episodes => episodes.section(&view)?,
        provenance => provenance::section(report)?,
    };
    page::render_with_parts(include_str!("index.html"), &PARTS, context)
}
