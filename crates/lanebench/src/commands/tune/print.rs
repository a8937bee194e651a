//! A study's findings in the terminal.

use lanebench_report::format::{counted, number};
use lanebench_report::tune::{changes, names, quantity};
use lanebench_study::stats::Estimate;
use lanebench_study::tune::{Comparison, Findings, Front, Stop};

use crate::terminal;

pub(super) fn findings(findings: &Findings) {
    for table in
        [changed(findings), tests(findings)].into_iter().chain(findings.front.iter().map(front))
    {
        if table.len() > 1 {
            terminal::say_columns(&table);
            terminal::say("");
        }
    }
    if let Some(repeats) = &findings.repeats {
        let (count, gain, spread) = (repeats.each.len(), interval(&repeats.gain), repeats.spread);
        terminal::say(format_args!(
            "The mean gain of {count} searches is {gain}, and their standard deviation {spread:.4}."
        ));
    }
    let ending = match findings.search.stop {
        Stop::Budget => "its budget was spent",
        Stop::NothingMoreGained => "nothing more was gained",
    };
    terminal::say(format_args!(
        "The study took {}. Its search stopped after {}, as {ending}.",
        counted(findings.episodes as u64, "episode"),
        counted(findings.search.generations.len() as u64, "generation")
    ));
    findings.cautions().iter().for_each(terminal::say);
    terminal::say(findings.verdict.sentence());
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

fn interval(Estimate { value, low, high }: &Estimate) -> String {
    format!("{value:+.4} ({low:+.4} to {high:+.4})")
}

/// The ablation's steps, or without one the changes alone.
fn changed(findings: &Findings) -> Vec<Vec<String>> {
    let line = |dimensions: &[usize], gain: &str| {
        let is_bound = dimensions.iter().any(|&index| findings.parameters[index].bound.is_some());
        let remark = if is_bound { "near a bound" } else { "" };
        words(&[&names(findings, dimensions), &changes(findings, dimensions), gain, remark])
    };
    let steps = &findings.search.ablation.steps;
    let heading = if steps.is_empty() { "" } else { "gain of the step, on validation" };
    let mut lines = vec![words(&["parameter", "start → picked", heading])];
    lines.extend(steps.iter().map(|step| line(&step.dimensions, &interval(&step.gain))));
    if steps.is_empty() {
        let dimensions = findings.settings.space.dimensions.iter().enumerate();
        let moved =
            dimensions.filter(|(index, one)| one.start != findings.parameters[*index].picked);
        lines.extend(moved.map(|(index, _)| line(&[index], "")));
    }
    lines
}

fn tests(findings: &Findings) -> Vec<Vec<String>> {
    let line = |name: &str, comparison: &Comparison| {
        let Comparison { before, after, gain, at_fault_before, at_fault_after, .. } = comparison;
        vec![
            name.to_owned(),
            comparison.scenarios.to_string(),
            format!("{before:.4}"),
            format!("{after:.4}"),
            interval(gain),
            format!("{at_fault_before} -> {at_fault_after}"),
        ]
    };
    let mut lines = vec![
        words(&[
            quantity(findings),
            "scenarios",
            "before",
            "after",
            "gain (95% interval)",
            "at-fault collisions",
        ]),
        line("test", &findings.test),
    ];
    for part in findings.parts.iter().filter(|_| findings.parts.len() > 1) {
        lines.push(words(&[
            &format!("  of which {}", part.part),
            "",
            "",
            "",
            &interval(&part.gain),
        ]));
    }
    lines.push(line("heavier, more slippery", &findings.stressed));
    lines.extend(findings.random_search.iter().map(|rival| line("random search", &rival.test)));
    lines.extend(findings.also.iter().map(|added| line("added (seen in training)", added)));
    lines
}

fn front(front: &Front) -> Vec<Vec<String>> {
    let columns: Vec<&str> = front.columns.iter().map(|column| column.quantity).collect();
    let mut lines = vec![words(&[&["front"], &columns[..], &["at-fault collisions"]].concat())];
    for point in [&front.start].into_iter().chain(&front.points) {
        let remarks = [
            (!point.regressions.is_empty(), "fails the gate"),
            (!point.keeps_limits, "breaks a limit"),
            (front.is_dominated(point), "bettered on test"),
        ];
        let remarks: Vec<&str> = remarks.iter().filter(|one| one.0).map(|one| one.1).collect();
        let mut line = vec![point.label.clone()];
        line.extend(columns.iter().map(|column| number(point.levels[column])));
        line.extend([point.at_fault_collisions.to_string(), remarks.join(", ")]);
        lines.push(line);
    }
    lines
}
