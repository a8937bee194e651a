//! Measures `falsify`'s modes: whether planted faults come out apart, and in how many modes each.
//!
//! The arguments are any of `design` and `held-out`, a case's family or suite, `seed=N`, and `all`,
//! which also lists every mode. It prints Markdown, and the details to standard error. With
//! `example`, it prints the main modes of three faults that end alike.

mod design;
mod held_out;
mod planted;

use lanebench_study::Result;
use planted::{Blamed, Fault, search};

const FAMILY_COUNT: usize = 2000;
const SUITE_COUNT: usize = 4000;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let seed = arguments.iter().find_map(|it| it.strip_prefix("seed=")?.parse().ok()).unwrap_or(0);
    if has("example") {
        return print_example(seed);
    }
    let sets = [("design", design::CASES), ("held-out", held_out::CASES)];
    let names_set = sets.iter().any(|(set, _)| has(set));
    let names_subject = sets.iter().flat_map(|set| set.1).any(|case| has(case.0));
    println!("| faults | searches | apart | most modes of one fault | not apart |");
    println!("|---|--:|--:|--:|---|");
    for (set, cases) in sets.into_iter().filter(|(set, _)| !names_set || has(set)) {
        let (mut searches, mut planted, mut most_modes, mut mixed) = (0, 0, 0, Vec::new());
        for &(subject, faults) in cases.iter().filter(|case| !names_subject || has(case.0)) {
            let count = if subject == "highway" { SUITE_COUNT } else { FAMILY_COUNT };
            let blamed = search(subject, faults, count, seed)?;
            eprintln!("\n{set}, {subject}: {} modes", blamed.findings.modes.len());
            print_details(&blamed, faults, has("all"));
            (searches, planted) = (searches + 1, planted + faults.len());
            for (fault, (description, _)) in faults.iter().enumerate() {
                most_modes = most_modes.max(blamed.modes_of(fault));
                if !blamed.is_apart(fault) {
                    mixed.push(format!("{description}, in `{subject}`"));
                }
            }
        }
        let (apart, mixed) = (planted - mixed.len(), mixed.join("; "));
        println!("| {set} | {searches} | {apart} of {planted} | {most_modes} | {mixed} |");
    }
    Ok(())
}

fn print_example(seed: u64) -> Result<()> {
    let (family, faults) = design::ENDING_ALIKE;
    let blamed = search(family, faults, FAMILY_COUNT, seed)?;
    println!("| mode | when | fresh scenarios there that fail so |\n|---|---|--:|");
    for mode in blamed.findings.modes.iter().take(faults.len()) {
        let name = &mode.wording.name;
        match mode.rules.first() {
            Some(it) => {
                println!(
                    "| `{name}` | `{}` | {} of {} |",
                    it.rule, it.check.alike, it.check.scenarios
                )
            }
            None => println!("| `{name}` | | |"),
        }
    }
    Ok(())
}

fn print_details(blamed: &Blamed, faults: &[Fault], with_all_modes: bool) {
    for (fault, (description, _)) in faults.iter().enumerate() {
        let verdict = if blamed.is_apart(fault) { "apart" } else { "NOT APART" };
        let main = blamed.main_mode(fault).map_or("not found".to_owned(), |(mode, share)| {
            let (share, unplanted) = (100.0 * share, 100.0 * blamed.unplanted_share(mode));
            format!(
                "{}: {share:.0}% of the blame, {unplanted:.0}% unplanted",
                describe(blamed, mode)
            )
        });
        eprintln!("  {description}: {verdict}, in {} modes; {main}", blamed.modes_of(fault));
    }
    for (mode, blame) in blamed.blame.iter().enumerate().filter(|_| with_all_modes) {
        eprintln!("    {blame:4.0?} {}", describe(blamed, mode));
    }
}

fn describe(blamed: &Blamed, mode: usize) -> String {
    let mode = &blamed.findings.modes[mode];
    let rules = mode
        .rules
        .iter()
        .map(|it| format!(" [{}: {} of {} fresh]", it.rule, it.check.alike, it.check.scenarios));
    format!("{} ({} finds){}", mode.wording.name, mode.finds.len(), rules.collect::<String>())
}
