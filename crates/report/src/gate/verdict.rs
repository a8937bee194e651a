//! The gate's verdict in words, which the terminal, Markdown, JUnit and HTML all draw on.

use std::fmt::Write;

use lanebench_study::gate::{
    Check, Comparison, EntrantComparison, EpisodePair, FailureKind, Finding, GateSettings,
    RunResults,
};
use serde::Serialize;

/// A finding lists this many episodes, and gives the commands of the first few.
const MAX_LISTED: usize = 50;
const MAX_COMMANDS: usize = 5;

const HEADINGS: [&str; 9] = [
    "planner",
    "base",
    "new",
    "change (95% interval)",
    "avoidable at fault",
    "failures",
    "newly failing",
    "mended",
    "median plan µs",
];

/// An episode that came out differently, with the command that replays it.
#[derive(Serialize)]
pub(super) struct Example {
    pub what: String,
    pub command: Option<String>,
}

#[derive(Serialize)]
pub(super) struct FindingText {
    pub entrant: String,
    #[serde(skip)]
    pub check: Check,
    pub sentence: String,
    pub examples: Vec<Example>,
}

#[derive(Serialize)]
pub(super) struct Line {
    pub entrant: String,
    cells: [String; 8],
}

#[derive(Serialize)]
pub struct Verdict {
    passes: bool,
    pub(super) headline: String,
    pub(super) rule: String,
    headings: [&'static str; 9],
    pub(super) lines: Vec<Line>,
    pub(super) regressions: Vec<FindingText>,
    #[serde(skip)]
    improvements: Vec<FindingText>,
    #[serde(skip)]
    pub(super) new_failures: Vec<FindingText>,
    pub(super) notes: Vec<String>,
    #[serde(skip)]
    pub(super) skipped: Vec<FindingText>,
}

impl Verdict {
    pub fn new(
        comparison: &Comparison,
        base: &RunResults,
        new: &RunResults,
        settings: &GateSettings,
    ) -> Self {
        let texts = |findings: &[Finding]| {
            findings.iter().map(|finding| FindingText::new(finding, new)).collect()
        };
        let outcome = match comparison.regressions.len() {
            0 => "PASS: no regression".to_owned(),
            1 => "FAIL: 1 regression".to_owned(),
            count => format!("FAIL: {count} regressions"),
        };
        Self {
            passes: comparison.passes(),
            headline: format!("{outcome} in {} against {}", new.name, base.name),
            rule: rule(settings),
            headings: HEADINGS,
            lines: comparison.entrants.iter().map(Line::new).collect(),
            regressions: texts(&comparison.regressions),
            improvements: texts(&comparison.improvements),
            new_failures: texts(&comparison.new_failures),
            notes: comparison.notes.clone(),
            skipped: texts(&comparison.skipped),
        }
    }

    /// The headings, and then a row for each entrant.
    pub fn table(&self) -> Vec<Vec<String>> {
        let row = |line: &Line| [&line.entrant].into_iter().chain(&line.cells).cloned().collect();
        [HEADINGS.map(str::to_owned).to_vec()]
            .into_iter()
            .chain(self.lines.iter().map(row))
            .collect()
    }

    pub(super) fn sections(&self) -> impl Iterator<Item = (&str, &[FindingText])> {
        let sections = [
            ("Worse", &self.regressions),
            ("New failures", &self.new_failures),
            ("Better", &self.improvements),
        ];
        sections
            .into_iter()
            .filter(|(_, findings)| !findings.is_empty())
            .map(|(title, f)| (title, f.as_slice()))
    }

    /// For the terminal, where the last line is the one that is seen.
    pub fn plain_findings(&self) -> String {
        let mut text = String::new();
        for (title, findings) in self.sections() {
            let _ = writeln!(text, "\n{title}:");
            findings.iter().for_each(|finding| text += &finding.plain());
        }
        self.notes.iter().for_each(|note| text += &format!("\nNote: {note}"));
        format!("{text}\n{}", self.headline)
    }
}

fn rule(settings: &GateSettings) -> String {
    let GateSettings { margin, family_margin, significance, .. } = settings;
    let failures = if settings.strict {
        "Any new failure is a regression.".to_owned()
    } else {
        format!(
            "A kind of failure regresses when new cases outnumber mended ones with p below {}.",
            settings.failure_significance()
        )
    };
    let allowance = settings.allowed_collision_rise.map_or(String::new(), |rise| {
        format!(" Avoidable at-fault collisions may rise by {rise}.")
    });
    format!(
        "Each planner is judged on its own. {failures}{allowance} A score regresses when it falls by \
         more than {margin} overall or {family_margin} in a family, with a corrected p below \
         {significance}. The safety margin may fall by three times as much."
    )
}

pub(super) fn entrant_label(planner: &str, tracker: &str) -> String {
    format!("{planner} + {tracker}")
}

impl Line {
    fn new(entrant: &EntrantComparison) -> Self {
        let (overall, interval) = (&entrant.scores[0], entrant.interval);
        let count = |kind| {
            let change = entrant.failures_of(kind);
            format!("{} → {}", change.before, change.after)
        };
        let cells = [
            format!("{:.4}", overall.base_score),
            format!("{:.4}", overall.new_score()),
            format!("{:+.4} ({:+.4} to {:+.4})", interval.value, interval.low, interval.high),
            count(FailureKind::AvoidableAtFault),
            count(FailureKind::Any),
            entrant.flips().filter(|flip| flip.is_new_failure()).count().to_string(),
            entrant.mended().to_string(),
            entrant.plan_time_s.map_or(String::new(), |(before, after)| {
                format!("{:.1} → {:.1}", before * 1e6, after * 1e6)
            }),
        ];
        Self { entrant: entrant_label(entrant.planner, entrant.tracker), cells }
    }
}

impl FindingText {
    fn new(finding: &Finding, new: &RunResults) -> Self {
        let Finding { planner, tracker, check, .. } = *finding;
        let example = |(index, pair): (usize, &EpisodePair)| {
            let EpisodePair { scenario, before, after } = pair;
            let [before, after] =
                [before, after].map(|side| format!("{} ({:.3})", side.ending.words(), side.score));
            let file_or_id = scenario.file.as_deref().unwrap_or(&scenario.id);
            Example {
                what: format!("{}: {before} → {after}", scenario.id),
                command: (index < MAX_COMMANDS)
                    .then(|| new.record.rerun_command(file_or_id, planner, tracker)),
            }
        };
        let mut examples: Vec<_> =
            finding.examples.iter().take(MAX_LISTED).enumerate().map(example).collect();
        if let unlisted @ 1.. = finding.examples.len() - examples.len() {
            let what = format!("and {unlisted} more, which --out writes to flips.parquet");
            examples.push(Example { what, command: None });
        }
        let sentence = finding.sentence.clone();
        Self { entrant: entrant_label(planner, tracker), check, sentence, examples }
    }

    pub fn plain(&self) -> String {
        let mut text = format!("  {}: {}\n", self.entrant, self.sentence);
        for Example { what, command } in &self.examples {
            let _ = writeln!(text, "      {what}");
            command.iter().for_each(|command| text += &format!("        {command}\n"));
        }
        text
    }
}
