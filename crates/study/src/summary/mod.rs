//! What a report says, gathered from rows as they pass, in memory that does not grow with them.

mod conditions;
mod distributions;
mod likeness;
mod losses;
mod pairs;
mod sensitivity;
mod totals;
mod worst;

use std::collections::BTreeMap;
use std::sync::Arc;

use lanebench_sim::ScoreSettings;

pub use conditions::Condition;
pub use distributions::{Measure, SPREADS};
pub use likeness::{HABITS, Likeness};
use losses::Losses;
pub use losses::{Loss, Reason, Weakness};
use pairs::PairTally;
pub use pairs::{Discord, Pair, TIE_MARGIN};
pub use sensitivity::Reweighting;
use sensitivity::Sensitivity;
pub use totals::{Event, TERMS, Totals};
pub use worst::{Case, Cause, Errors, Worst, in_one_line};

use crate::ScenarioRows;
use crate::stats::{Buckets, Estimate, Histogram};

/// It never changes lanes, so its failures would make easy families look hard.
const CONTROL: &str = "lane-keep";
/// Only the first this many families keep an episode for each reason of a loss.
const FAMILIES_WITH_EXAMPLES: usize = 200;
const WEAKNESSES_EACH: usize = 2;

/// All that is gathered about one entrant.
pub struct Record {
    pub totals: Totals,
    /// One for each of [`SPREADS`].
    pub histograms: Vec<Histogram>,
    pub likeness: Likeness,
    pub worst: Worst,
    pub errors: Errors,
}

pub struct Family {
    /// The scenarios that all passed and that none did, of the columns that count.
    pub all_pass: u64,
    pub all_fail: u64,
    /// One for each column.
    pub totals: Vec<Totals>,
    /// Whether each column counts towards how hard the family is.
    pub counts: Vec<bool>,
    /// One for each column.
    losses: Vec<Losses>,
    keeps_examples: bool,
}

impl Family {
    pub fn scenarios(&self) -> u64 {
        self.totals[0].episodes
    }

    pub fn share(&self, scenarios: u64) -> f64 {
        scenarios as f64 / self.scenarios() as f64
    }
}

/// A column is a place among each scenario's rows.
pub struct Tally {
    scenarios: usize,
    records: Vec<Record>,
    scores: Buckets,
    pairs: Vec<PairTally>,
    families: BTreeMap<Arc<str>, Family>,
    conditions: Vec<Condition>,
    sensitivity: Sensitivity,
    settings: ScoreSettings,
}

impl Tally {
    /// `settings` are those that the rows were scored with.
    pub fn new(columns: usize, settings: &ScoreSettings) -> Self {
        let record = |_| Record {
            totals: Totals::default(),
            histograms: vec![Histogram::default(); SPREADS.len()],
            likeness: Likeness::default(),
            worst: Worst::among(columns),
            errors: Errors::default(),
        };
        Self {
            scenarios: 0,
            records: (0..columns).map(record).collect(),
            scores: Buckets::new(columns),
            pairs: PairTally::all(columns),
            families: BTreeMap::new(),
            conditions: Condition::all(columns),
            sensitivity: Sensitivity::new(columns, settings),
            settings: *settings,
        }
    }

    pub fn push(&mut self, result: &ScenarioRows) {
        let rows = &result.rows;
        self.scores.push(&rows.iter().map(|row| row.score.total).collect::<Vec<_>>());
        self.pairs.iter_mut().for_each(|pair| pair.push(rows));
        self.conditions.iter_mut().for_each(|condition| condition.push(result));
        self.sensitivity.push(rows);

        let keeps_examples = self.families.len() < FAMILIES_WITH_EXAMPLES;
        let family = self.families.entry(result.scenario.family.clone()).or_insert_with(|| {
            let is_alone = rows.iter().all(|row| &*row.planner == CONTROL);
            let counts = rows.iter().map(|row| is_alone || &*row.planner != CONTROL).collect();
            Family {
                all_pass: 0,
                all_fail: 0,
                totals: vec![Totals::default(); rows.len()],
                counts,
                losses: rows.iter().map(|_| Losses::default()).collect(),
                keeps_examples,
            }
        });
        let counted = || rows.iter().zip(&family.counts).filter(|(_, counts)| **counts);
        family.all_pass += u64::from(counted().all(|(row, _)| row.is_success()));
        family.all_fail += u64::from(counted().all(|(row, _)| !row.is_success()));

        for (column, (record, row)) in self.records.iter_mut().zip(rows).enumerate() {
            family.totals[column].push(row);
            record.totals.push(row);
            for (histogram, spread) in record.histograms.iter_mut().zip(&SPREADS) {
                histogram.extend((spread.read)(&row.episode.metrics));
            }
            record.likeness.push(&row.episode.metrics);
            let case = || Case::new(self.scenarios, column, result);
            record.worst.offer(row, case);
            record.errors.offer(row, case);
            family.losses[column].push(row, &self.settings, || family.keeps_examples.then(case));
        }
        self.scenarios += 1;
    }

    /// `seed` is the bootstrap's.
    pub fn finish(self, seed: u64) -> Summary {
        let resamples = self.scores.resample(seed);
        let standing =
            |(column, record)| Standing { column, score: resamples.mean(column), record };
        let mut standings: Vec<_> = self.records.into_iter().enumerate().map(standing).collect();
        standings.sort_by(|a, b| b.score.value.total_cmp(&a.score.value));
        let ranked: Vec<usize> = standings.iter().map(|standing| standing.column).collect();
        let pairs = pairs::judge(&self.pairs, &ranked, &resamples);
        Summary {
            reweightings: self.sensitivity.finish(&ranked, &pairs, self.scenarios),
            scenarios: self.scenarios as u64,
            pairs,
            standings,
            families: self.families,
            conditions: self.conditions,
        }
    }
}

pub struct Standing {
    pub column: usize,
    pub score: Estimate,
    pub record: Record,
}

pub struct Summary {
    pub reweightings: Vec<Reweighting>,
    pub scenarios: u64,
    /// Best first; a place is an index into this.
    pub standings: Vec<Standing>,
    /// Each two places once, in order.
    pub pairs: Vec<Pair>,
    pub families: BTreeMap<Arc<str>, Family>,
    pub conditions: Vec<Condition>,
}

impl Summary {
    /// Everybody's worst episodes.
    pub fn worst(&self) -> impl Iterator<Item = &Case> {
        self.standings.iter().flat_map(|standing| self.cases(standing))
    }

    /// An entrant's lowest scores, and then any other episodes that show its weaknesses.
    pub fn cases<'s>(&'s self, standing: &'s Standing) -> impl Iterator<Item = &'s Case> {
        let worst = standing.record.worst.cases();
        let examples = self.weaknesses(standing).into_iter();
        let examples = examples.filter_map(|weakness| weakness.loss.example.as_deref());
        let is_new = move |case: &&Case| worst.iter().all(|kept| kept.scenario != case.scenario);
        worst.iter().chain(examples.filter(is_new))
    }

    /// The families that pull an entrant's mean down most, so a large one counts for more than a
    /// small one with the same score. A family that is above the mean is never among them.
    pub fn weaknesses(&self, standing: &Standing) -> Vec<Weakness<'_>> {
        let mean = standing.record.totals.mean_score().total;
        let all = self.families.iter().filter_map(|(name, family)| {
            Some(Weakness {
                family: name,
                scenarios: family.scenarios(),
                score: family.totals[standing.column].mean_score().total,
                loss: family.losses[standing.column].greatest()?,
            })
        });
        // Equal means may differ by rounding.
        let mut weak: Vec<_> = all.filter(|weakness| weakness.score <= mean + 1e-9).collect();
        let pull = |weakness: &Weakness| weakness.scenarios as f64 * (mean - weakness.score);
        weak.sort_by(|a, b| pull(b).total_cmp(&pull(a)));
        weak.truncate(WEAKNESSES_EACH);
        weak
    }

    /// `None` unless `ahead` is a better place than `behind`.
    pub fn pair(&self, ahead: usize, behind: usize) -> Option<&Pair> {
        let found = self.pairs.binary_search_by_key(&(ahead, behind), |p| (p.ahead, p.behind));
        found.ok().map(|index| &self.pairs[index])
    }
}
