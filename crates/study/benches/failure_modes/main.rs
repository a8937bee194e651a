//! Measures `falsify`'s modes: whether planted faults come out apart, and in how many modes each.
//!
//! The arguments are any of `design` and `held-out`, a case's family or suite, `seed=N`, and `all`,
//! which also lists every mode.

mod design;
mod held_out;
mod planted;

use lanebench_study::Result;
use planted::{Blamed, search};

const FAMILY_COUNT: usize = 2000;
const SUITE_COUNT: usize = 4000;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let seed = arguments.iter().find_map(|it| it.strip_prefix("seed=")?.parse().ok()).unwrap_or(0);
    let sets = [("design", design::CASES), ("held-out", held_out::CASES)];
    let cases = sets.iter().flat_map(|(set, cases)| cases.iter().map(move |case| (*set, case)));
    let names_set = cases.clone().any(|(set, _)| has(set));
    let names_subject = cases.clone().any(|(_, case)| has(case.0));
    for (set, &(subject, faults)) in cases {
        if names_set && !has(set) || names_subject && !has(subject) {
            continue;
        }
        let count = if subject == "highway" { SUITE_COUNT } else { FAMILY_COUNT };
        let blamed = search(subject, faults, count, seed)?;
        println!("\n{set}, {subject}: {} modes", blamed.findings.modes.len());
        for (fault, (description, _)) in faults.iter().enumerate() {
            let verdict = if blamed.is_apart(fault) { "apart" } else { "NOT APART" };
            let main = blamed.main_mode(fault).map_or("not found".to_owned(), |(mode, share)| {
                let (share, unplanted) = (100.0 * share, 100.0 * blamed.unplanted_share(mode));
                format!(
                    "{}: {share:.0}% of the blame, {unplanted:.0}% unplanted",
                    describe(&blamed, mode)
                )
            });
            println!("  {description}: {verdict}, in {} modes; {main}", blamed.modes_of(fault));
        }
        for (mode, blame) in blamed.blame.iter().enumerate().filter(|_| has("all")) {
            println!("    {blame:4.0?} {}", describe(&blamed, mode));
        }
    }
    Ok(())
}

fn describe(blamed: &Blamed, mode: usize) -> String {
    let mode = &blamed.findings.modes[mode];
    let rules = mode
        .rules
        .iter()
        .map(|it| format!(" [{}: {} of {} fresh]", it.rule, it.check.alike, it.check.scenarios));
    format!("{} ({} finds){}", mode.wording.name, mode.finds.len(), rules.collect::<String>())
}
