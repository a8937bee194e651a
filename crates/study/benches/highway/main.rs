//! Whether a suite can be guessed, separates planners, and is fair. It prints Markdown.
//!
//! `cargo bench -p lanebench-study --bench highway -- [COUNT [SPLIT [SUITE]]]`

mod drive;
mod fairness;
mod habits;

use lanebench_core::{Scenario, Split};
use lanebench_scenarios::{ScenarioSet, Suite};
use rayon::prelude::*;

use self::drive::{Drive, has_way_through, judge, planner};
use self::fairness::had_way_out;
use self::habits::Habit;

/// One scenario, driven by every planner and every habit.
struct Trial {
    scenario: std::sync::Arc<Scenario>,
    planners: Vec<Drive>,
    habits: [Drive; Habit::ALL.len()],
    /// If holding on collides, whether a way out was left once that could be seen.
    was_fair: Option<bool>,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    let argument = |place: usize, usual| arguments.get(place).map_or(usual, String::as_str);
    let count = argument(0, "5000").parse().expect("COUNT is a number");
    let split = Split::ALL.into_iter().find(|split| split.name() == argument(1, "test"));
    let split = split.expect("SPLIT is train, validation or test");
    let suite = Suite::load(argument(2, "highway")).expect("a suite");
    let set = ScenarioSet::from_suite(&suite, 0, Some(count), Some(split)).expect("scenarios");

    let definitions = lanebench_planners::planners();
    let names: Vec<&str> =
        definitions.iter().map(|p| p.name()).filter(|name| *name != "lane-keep").collect();
    let trials: Vec<Trial> = (0..set.len())
        .into_par_iter()
        .map(|index| {
            let scenario = set.get(index).resolve().expect("a scenario");
            Trial {
                planners: names.iter().map(|name| judge(&scenario, planner(name))).collect(),
                habits: Habit::ALL.map(|habit| judge(&scenario, habit.planner())),
                was_fair: had_way_out(&scenario, &|| Habit::HoldOn.planner()),
                scenario,
            }
        })
        .collect();
    let all: Vec<&Trial> = trials.iter().collect();
    let (best, _) = best_of(&all);

    println!(
        "| family | best planner | change at once | hold on | brake at once | brake briefly | crawl | all pass | `{}` crashes | way out |",
        names[best]
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut families: Vec<&str> = trials.iter().map(|trial| &*trial.scenario.family).collect();
    families.sort_unstable();
    families.dedup();
    for family in families {
        let own: Vec<&Trial> = trials.iter().filter(|t| t.scenario.family == family).collect();
        print_row(&format!("`{family}`"), &own, best);
    }
    print_row("all", &all, best);
    print_failures(&all, best, names[best]);
}

fn mean(trials: &[&Trial], read: impl Fn(&Trial) -> f64) -> f64 {
    trials.iter().map(|trial| read(trial)).sum::<f64>() / trials.len() as f64
}

/// The best planner's place and mean score.
fn best_of(trials: &[&Trial]) -> (usize, f64) {
    let scores =
        (0..trials[0].planners.len()).map(|place| mean(trials, |t| t.planners[place].score));
    scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).expect("planners")
}

fn print_row(name: &str, trials: &[&Trial], best: usize) {
    let mut cells = vec![name.to_owned(), format!("{:.2}", best_of(trials).1)];
    cells.extend(
        (0..Habit::ALL.len())
            .map(|place| format!("{:.2}", mean(trials, |t| t.habits[place].score))),
    );
    let all_pass = mean(trials, |trial| trial.planners.iter().all(|v| v.passed).into());
    let crashes = mean(trials, |trial| trial.planners[best].crashed.into());
    cells.extend([all_pass, crashes].map(|share| format!("{:.0}%", 100.0 * share)));
    let verdicts: Vec<bool> = trials.iter().filter_map(|trial| trial.was_fair).collect();
    let fair = verdicts.iter().filter(|fair| **fair).count();
    cells.push(if verdicts.is_empty() {
        "".into()
    } else {
        format!("{fair} of {}", verdicts.len())
    });
    println!("| {} |", cells.join(" | "));
}

fn print_failures(trials: &[&Trial], best: usize, name: &str) {
    let crashes: Vec<_> = trials.iter().filter(|trial| trial.planners[best].crashed).collect();
    let is_survived = |trial: &Trial| trial.planners.iter().any(|verdict| !verdict.crashed);
    let by_search = crashes.par_iter().filter(|trial| has_way_through(&trial.scenario)).count();
    let by_any =
        crashes.par_iter().filter(|t| is_survived(t) || has_way_through(&t.scenario)).count();
    println!(
        "\n`{name}` crashes in {} of the {} scenarios. The search gets through {by_search} of those, \
         and it or another planner through {by_any}.",
        crashes.len(),
        trials.len()
    );
    let fair: Vec<bool> =
        crashes.par_iter().filter_map(|t| had_way_out(&t.scenario, &|| planner(name))).collect();
    println!(
        "Of its {} collisions, {} left a way out once they could be seen coming.",
        fair.len(),
        fair.iter().filter(|fair| **fair).count()
    );
    let doubtful =
        trials.iter().filter(|trial| trial.was_fair == Some(false) && !is_survived(trial));
    let doubtful: Vec<String> = doubtful.map(|trial| format!("`{}`", trial.scenario.id)).collect();
    let doubtful = if doubtful.is_empty() { "none".to_owned() } else { doubtful.join(", ") };
    println!("Scenarios with no way out on sight, which no planner survives: {doubtful}.");
}
