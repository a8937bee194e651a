//! The gate's verdict in words, which the terminal, Markdown, JUnit and HTML all draw on.

use std::fmt::Write;

use lanebench_study::gate::{
    Check, Comparison, Count, EntrantComparison, Finding, Flip, GateSettings, RunResults,
};
use serde::Serialize;

const HEADINGS: [&str; 8] = [
    "planner",
    "base",
    "new",
    "change (95% interval)",
    "avoidable at fault",
    "errors",
    "flipped",
    "median plan µs",
];

/// An episode that came out differently, with the command that replays it.
#[derive(Serialize)]
pub(super) struct Example {
    what: String,
    command: String,
}

#[derive(Serialize)]
pub(super) struct FindingText {
    pub entrant: String,
    #[serde(skip)]
    pub check: Check,
    pub sentence: String,
    examples: Vec<Example>,
}

#[derive(Serialize)]
pub(super) struct Line {
    pub entrant: String,
    cells: [String; 7],
}

#[derive(Serialize)]
pub struct Verdict {
    passes: bool,
    headline: String,
    rule: String,
    headings: [&'static str; 8],
    pub(super) lines: Vec<Line>,
    pub(super) regressions: Vec<FindingText>,
    #[serde(skip)]
    improvements: Vec<FindingText>,
    /// Episodes that newly fail without failing the gate.
    #[serde(skip)]
    other_flips: Vec<FindingText>,
    notes: Vec<String>,
    /// Those that were made.
    #[serde(skip)]
    pub(super) checks: Vec<Check>,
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
        let is_made = |check: &Check| match check {
            Check::MustPass => !settings.must_pass.is_empty(),
            Check::PlanningTime => settings.max_slowdown.is_some(),
            _ => true,
        };
        Self {
            passes: comparison.passes(),
            headline: format!("{outcome} in {} against {}", new.name, base.name),
            rule: format!(
                "A score regresses when it falls by more than {} overall or {} in a family, with p below {} \
                 after Holm's correction over all {} tests. The safety margin may fall by three times as much.",
                settings.margin,
                settings.family_margin,
                settings.significance,
                comparison.entrants.iter().map(|entrant| 2 * entrant.changes.len()).sum::<usize>()
            ),
            headings: HEADINGS,
            lines: comparison.entrants.iter().map(Line::new).collect(),
            regressions: texts(&comparison.regressions),
            improvements: texts(&comparison.improvements),
            other_flips: texts(&comparison.tolerated),
            notes: comparison.notes.clone(),
            checks: Check::ALL.into_iter().filter(is_made).collect(),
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
            ("Better", &self.improvements),
            ("Newly failing, within the margins", &self.other_flips),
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

    pub(super) fn markdown(&self) -> String {
        let mut text = format!("## {}\n\n{}\n\n", literal(&self.headline), self.rule);
        for (index, row) in self.table().iter().enumerate() {
            let cells: Vec<String> = row.iter().map(|cell| literal(cell)).collect();
            let _ = writeln!(text, "| {} |", cells.join(" | "));
            if index == 0 {
                let _ = writeln!(text, "|---|{}", "--:|".repeat(row.len() - 1));
            }
        }
        for (title, findings) in self.sections() {
            let _ = writeln!(text, "\n### {title}\n");
            for finding in findings {
                let _ = writeln!(
                    text,
                    "- **{}**: {}",
                    literal(&finding.entrant),
                    literal(&finding.sentence)
                );
                for example in &finding.examples {
                    let _ = writeln!(
                        text,
                        "  - {}: {}",
                        literal(&example.what),
                        code(&example.command)
                    );
                }
            }
        }
        self.notes.iter().for_each(|note| text += &format!("\n{}\n", literal(note)));
        text
    }
}

pub(super) fn entrant_label(planner: &str, tracker: &str) -> String {
    format!("{planner} + {tracker}")
}

impl Line {
    fn new(entrant: &EntrantComparison) -> Self {
        let (overall, interval) = (&entrant.changes[0], entrant.interval);
        let count = |Count { before, after }| format!("{before} → {after}");
        let cells = [
            format!("{:.4}", overall.base_score),
            format!("{:.4}", overall.new_score()),
            format!("{:+.4} ({:+.4} to {:+.4})", interval.value, interval.low, interval.high),
            count(entrant.collisions),
            count(entrant.errors),
            entrant.flips.len().to_string(),
            entrant.plan_time_s.map_or(String::new(), |(before, after)| {
                format!("{:.1} → {:.1}", before * 1e6, after * 1e6)
            }),
        ];
        Self { entrant: entrant_label(&entrant.planner, &entrant.tracker), cells }
    }
}

impl FindingText {
    fn new(finding: &Finding, new: &RunResults) -> Self {
        let example = |Flip { scenario, before, after }: &Flip| Example {
            what: format!(
                "{}: {} ({:.3}) → {} ({:.3})",
                scenario.id,
                before.ending.words(),
                before.score,
                after.ending.words(),
                after.score
            ),
            command: new.record.rerun_command(
                scenario.file.as_deref().unwrap_or(&scenario.id),
                &finding.planner,
                &finding.tracker,
            ),
        };
        Self {
            entrant: entrant_label(&finding.planner, &finding.tracker),
            check: finding.check,
            sentence: finding.sentence.clone(),
            examples: finding.examples.iter().map(example).collect(),
        }
    }

    pub fn plain(&self) -> String {
        let example =
            |example: &Example| format!("      {}\n        {}\n", example.what, example.command);
        format!(
            "  {}: {}\n{}",
            self.entrant,
            self.sentence,
            self.examples.iter().map(example).collect::<String>()
        )
    }
}

/// Text that Markdown shows as it is.
fn literal(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "\\`*_[]<>|&~#$@!".contains(character) {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}

/// A code span, with a fence longer than any run of backticks in it.
fn code(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
    format!("{fence} {} {fence}", text.replace(char::is_control, " "))
}
