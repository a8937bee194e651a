//! Whether the ranking holds when each of the score's weights is halved or doubled.

use lanebench_sim::ScoreSettings;
use serde::Serialize;

use super::Pair;
use crate::Row;

const WEIGHTS: [&str; 4] = ["progress_weight", "margin_weight", "comfort_weight", "rules_weight"];
/// Other settings that users may well change, with a value that they may well choose.
const OTHERS: [(&str, f64); 2] = [("missed_task_cost", 0.9), ("inside_pass_cost", 0.25)];

/// The ranking with one setting changed. A place is that on the leaderboard, counted from zero.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Reweighting {
    pub setting: &'static str,
    pub value: f64,
    /// The mean score and the new place of the entrant at each place.
    pub scores: Vec<f64>,
    pub places: Vec<usize>,
    /// The pairs of places whose order was clear, and is now reversed.
    pub reversed: Vec<(usize, usize)>,
}

struct Variant {
    setting: &'static str,
    value: f64,
    settings: ScoreSettings,
    /// One for each column.
    sums: Vec<f64>,
}

pub(super) struct Sensitivity(Vec<Variant>);

impl Sensitivity {
    pub fn new(columns: usize, settings: &ScoreSettings) -> Self {
        let own = settings.values();
        let weights = own.iter().filter(|(name, _)| WEIGHTS.contains(name));
        let scaled = weights.flat_map(|&(name, value)| [(name, 0.5 * value), (name, 2.0 * value)]);
        let variant = |(setting, value): (&'static str, f64)| {
            let changed = settings.with(&[(setting.to_owned(), value)]).ok()?;
            let sums = vec![0.0; columns];
            (columns > 1 && changed != *settings).then_some(Variant {
                setting,
                value,
                settings: changed,
                sums,
            })
        };
        Self(scaled.chain(OTHERS).filter_map(variant).collect())
    }

    pub fn push(&mut self, rows: &[Row]) {
        for variant in &mut self.0 {
            for (sum, row) in variant.sums.iter_mut().zip(rows) {
                *sum += variant.settings.score(&row.episode).total;
            }
        }
    }

    /// `ranked` has the column at each place.
    pub fn finish(self, ranked: &[usize], pairs: &[Pair], scenarios: usize) -> Vec<Reweighting> {
        let reweighting = |Variant { setting, value, sums, .. }| {
            let scores: Vec<f64> = ranked.iter().map(|&c| sums[c] / scenarios as f64).collect();
            let place = |score: &f64| scores.iter().filter(|&other| other > score).count();
            let reversed = pairs.iter().filter(|pair| {
                pair.test.is_significant && scores[pair.behind] > scores[pair.ahead]
            });
            let reversed = reversed.map(|pair| (pair.ahead, pair.behind)).collect();
            let places = scores.iter().map(place).collect();
            Reweighting { setting, value, scores, places, reversed }
        };
        self.0.into_iter().map(reweighting).collect()
    }
}
