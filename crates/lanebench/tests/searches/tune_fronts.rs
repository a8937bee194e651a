//! Trading one column against others.

use lanebench_study::tune::{Conclusion, Front};

use crate::landscape::{Formula, Landscape, with_progress};
use crate::tune::{hasty, of_x};

fn levels(front: &Front, column: &str) -> Vec<f64> {
    front.points.iter().map(|point| point.levels[column]).collect()
}

#[test]
fn a_sweep_trades_progress_for_comfort() {
    let front = Landscape::new(hasty).study(&of_x("sweep = 5")).front.unwrap();
    let (progress, comfort) = (levels(&front, "progress"), levels(&front, "comfort"));
    assert!(progress[0] > 0.99 && comfort[4] > 0.99, "{progress:?} {comfort:?}");
    assert!(comfort.is_sorted_by(|a, b| *a <= b + 0.005), "{comfort:?}");
}

#[test]
fn a_pareto_search_follows_a_hollow_front() {
    // With `edge` at 1 the front is roll = x and progress = x², whose middle no weighted sum prefers.
    let hollow: Formula = |asked| {
        let (x, waste) = (asked.params["x"], 1.0 - asked.params["edge"]);
        let mut episode = with_progress(0.1 + 0.8 * x * x + 0.02 * asked.noise());
        episode.metrics.max_roll_rad = x + 0.5 * waste;
        episode
    };
    let columns = "objective = { minimise = 'max_roll_rad', maximise = 'score_progress' }";
    let text = format!(
        "count = 1000\nparameters = ['x', 'edge']\nepisodes = 9000\nsearch.batch = 2\n{columns}"
    );
    let findings = Landscape::new(hollow).study(&text);
    let front = findings.front.as_ref().unwrap();
    let values: Vec<_> = front.points.iter().map(|point| &point.values).collect();
    assert!(values.iter().all(|values| values[1] > 0.95), "{values:?}");
    let rolls = levels(front, "max_roll_rad");
    assert!(rolls[0] < 0.05 && rolls[rolls.len() - 1] > 0.95, "{rolls:?}");
    assert!(rolls.windows(2).all(|pair| (0.0..0.3).contains(&(pair[1] - pair[0]))), "{rolls:?}");
    // The start has a roll of 0.45 at x = 0.2, so any x from 0.2 to 0.45 beats it in both.
    assert_eq!(findings.verdict, Conclusion::GainHolds);
    assert!((0.2..0.45).contains(&findings.best().params["x"]));

    let page = lanebench_report::tune::study_page(&findings, "").unwrap();
    assert!(page.contains("max_roll_rad before") && page.contains("max_roll_rad after"));
    let change = &front.points[0].changes[0];
    assert!(page.contains(&format!("change {:+.4} ({:+.4} to", change.value, change.low)));
}

#[test]
fn a_pareto_search_takes_three_columns() {
    // Each column wants its own weight small, and the weights sum to one.
    let shared: Formula = |asked| {
        let mut episode = with_progress(1.0 - asked.params["a"]);
        episode.metrics.max_roll_rad = asked.params["b"];
        episode.metrics.max_tracking_error_m = asked.params["c"];
        episode
    };
    let columns =
        "minimise = ['max_roll_rad', 'max_tracking_error_m'], maximise = 'score_progress'";
    let search = "generations = 8, population = 8, batch = 2";
    let text = format!(
        "count = 200\nparameters = ['a', 'b', 'c']\nsearch = {{ {search} }}\nobjective = {{ {columns} }}"
    );
    let front = Landscape::new(shared).study(&text).front.unwrap();
    assert!(front.points.len() >= 8);
    for weight in 0..3 {
        assert!(front.points.iter().any(|point| point.values[weight] < 0.12), "{:?}", front.points);
    }
    let is_between = |values: &[f64]| values.iter().filter(|weight| **weight > 0.25).count() == 2;
    assert!(front.points.iter().filter(|point| is_between(&point.values)).count() >= 3);
}
