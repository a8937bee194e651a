//! The gate's verdict as Markdown, for a CI job's summary.

use std::fmt::Write;

use super::verdict::Verdict;

pub(super) fn markdown(verdict: &Verdict) -> String {
    let mut text = format!("## {}\n\n{}\n\n", literal(&verdict.headline), verdict.rule);
    for (index, row) in verdict.table().iter().enumerate() {
        let cells: Vec<String> = row.iter().map(|cell| literal(cell)).collect();
        let _ = writeln!(text, "| {} |", cells.join(" | "));
        if index == 0 {
            let _ = writeln!(text, "|---|{}", "--:|".repeat(row.len() - 1));
        }
    }
    for (title, findings) in verdict.sections() {
        let _ = writeln!(text, "\n### {title}\n");
        for finding in findings {
            let (entrant, sentence) = (literal(&finding.entrant), literal(&finding.sentence));
            let _ = writeln!(text, "- **{entrant}**: {sentence}");
            for example in &finding.examples {
                let command =
                    example.command.as_ref().map(|command| format!(": {}", code(command)));
                let _ =
                    writeln!(text, "  - {}{}", literal(&example.what), command.unwrap_or_default());
            }
        }
    }
    verdict.notes.iter().for_each(|note| text += &format!("\n{}\n", literal(note)));
    text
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
