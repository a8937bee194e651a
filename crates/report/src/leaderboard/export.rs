//! The leaderboard as CSV, Markdown and LaTeX. Users' names stay text in each.

use lanebench_study::summary::Event;

use super::latex::latex_text;
use super::{Leaderboard, Line};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    Csv,
    Markdown,
    Latex,
}

impl Export {
    pub const ALL: [Self; 3] = [Self::Csv, Self::Markdown, Self::Latex];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Csv => "CSV",
            Self::Markdown => "Markdown",
            Self::Latex => "LaTeX",
        }
    }

    pub const fn file_name(self) -> &'static str {
        match self {
            Self::Csv => "leaderboard.csv",
            Self::Markdown => "leaderboard.md",
            Self::Latex => "leaderboard.tex",
        }
    }
}

type CsvColumn = (&'static str, fn(&Line) -> String);

/// Named as in `summary.parquet` and `timing.parquet`, and not rounded.
const CSV_COLUMNS: [CsvColumn; 16] = [
    ("rank", |line| line.rank.to_string()),
    ("planner", |line| csv_text(&line.who.planner)),
    ("tracker", |line| csv_text(&line.who.tracker)),
    ("episodes", |line| line.episodes.to_string()),
    ("score", |line| line.score.value.to_string()),
    ("score_low", |line| line.score.low.to_string()),
    ("score_high", |line| line.score.high.to_string()),
    ("ahead_of_next", |line| or_empty(line.next.map(|pair| pair.test.is_significant))),
    ("avoidable_at_fault_rate", |line| line.rate(Event::AvoidableAtFault).value.to_string()),
    ("collision_rate", |line| line.rate(Event::Collision).value.to_string()),
    ("completed_rate", |line| line.rate(Event::Completed).value.to_string()),
    ("score_comfort", |line| line.terms.comfort.to_string()),
    ("plan_median_s", |line| or_empty(line.plan_time.median_s)),
    ("plan_p99_s", |line| or_empty(line.plan_time.p99_s)),
    ("avoidable_collision_rate", |line| line.rate(Event::AvoidableCollision).value.to_string()),
    ("goal_reached_rate", |line| line.rate(Event::GoalReached).value.to_string()),
];

impl Leaderboard<'_> {
    pub fn export(&self, export: Export) -> String {
        let lines = match export {
            Export::Csv => self.csv(),
            Export::Markdown => self.markdown(),
            Export::Latex => self.latex(),
        };
        lines.join("\n") + "\n"
    }

    fn csv(&self) -> Vec<String> {
        let lines = self.lines.iter().map(|line| CSV_COLUMNS.map(|(_, cell)| cell(line)).join(","));
        [CSV_COLUMNS.map(|(name, _)| name).join(",")].into_iter().chain(lines).collect()
    }

    /// Its lines with their cells escaped and joined, and the number of columns after the name.
    fn joined(&self, escape: fn(&str) -> String, between: &str) -> (Vec<String>, usize) {
        let cells = self.cells();
        let join =
            |line: &Vec<String>| line.iter().map(|c| escape(c)).collect::<Vec<_>>().join(between);
        (cells.iter().map(join).collect(), cells[0].len() - 2)
    }

    fn markdown(&self) -> Vec<String> {
        let (lines, figures) = self.joined(markdown_text, " | ");
        let mut lines: Vec<String> = lines.iter().map(|line| format!("| {line} |")).collect();
        lines.insert(1, format!("|--:|:--|{}", "--:|".repeat(figures)));
        lines.extend(self.footnote().map(|note| format!("\n{note}")));
        lines
    }

    fn latex(&self) -> Vec<String> {
        let (lines, figures) = self.joined(latex_text, " & ");
        let mut lines: Vec<String> = lines.iter().map(|line| format!(r"{line} \\")).collect();
        lines.insert(1, r"\hline".to_owned());
        lines.insert(0, format!("\\begin{{tabular}}{{rl{}}}\n\\hline", "r".repeat(figures)));
        lines.push("\\hline\n\\end{tabular}".to_owned());
        lines.extend(self.footnote().map(|note| format!("% {note}")));
        lines
    }
}

fn or_empty(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn csv_text(text: &str) -> String {
    // A spreadsheet would run such a cell as a formula, quoted or not.
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn markdown_text(text: &str) -> String {
    let escape = |letter: char| match letter {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '@' | ':' => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let cases = [
            (csv_text("srn-tuned"), "srn-tuned"),
            (csv_text("=SUM(A1,\"x\")"), "\"'=SUM(A1,\"\"x\"\")\""),
            (markdown_text("a|b <i>*c*"), r"a\|b &lt;i&gt;\*c\*"),
        ];
        for (written, expected) in cases {
            assert_eq!(written, expected);
        }
    }
}
