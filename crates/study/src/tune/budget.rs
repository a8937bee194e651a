//! How many episodes a study may drive, and how it shares them out.

use std::time::{Duration, Instant};

use serde::Serialize;

pub const MIN_EPISODES: usize = 100;
pub const MAX_EPISODES: usize = 20_000_000;

/// What a default study drives before its test, and the most for each train scenario that it has.
const DEFAULT_SEARCH_EPISODES: usize = 49_000;
const DEFAULT_EPISODES_PER_SCENARIO: usize = 300;
/// The most of a budget that the test takes, unless the study gives its size.
const TEST_SHARE: f64 = 0.22;
/// Generations get most of a small budget, and less of each episode beyond it.
const SMALL_BUDGET: usize = 12_000;
const TRAIN_SHARES: (f64, f64) = (0.82, 0.52);
/// Of the time that is left, this much goes into episodes, and the rest into statistics and pages.
const DRIVING_SHARE: f64 = 0.85;

/// The search ends at the first of these that it reaches. With none, it has a default budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Budget {
    /// For one search with its test.
    pub episodes: Option<usize>,
    /// For the whole study.
    pub time_s: Option<f64>,
    pub generations: Option<usize>,
}

impl Budget {
    pub fn or(self, weaker: Self) -> Self {
        if self == Self::default() { weaker } else { self }
    }
}

/// Seconds, from a text such as `90`, `2m` or `1h 30min`.
pub fn parse_duration(text: &str) -> Result<f64, String> {
    // In lower case, as `M` would be months.
    let text = text.trim().to_lowercase();
    let with_unit = || humantime::parse_duration(&text).ok().map(|time| time.as_secs_f64());
    let seconds = text.parse().ok().or_else(with_unit).filter(|s| (1.0..=1e8).contains(s));
    seconds.ok_or_else(|| "it must be a time of a second or more, such as 90s, 5min or 1.5h".into())
}

/// What the test drives, which the search must leave room for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TestPlan {
    pub most_scenarios: usize,
    /// Whether no budget lowers that number, as the study gave it or gave no budget.
    pub is_given: bool,
    /// The sets of values that drive each scenario.
    pub drivers: usize,
    /// The added scenarios that are driven before and after.
    pub added: usize,
}

impl TestPlan {
    /// The test under stress decides nothing, so it drives a part of the scenarios.
    pub fn stressed(scenarios: usize) -> usize {
        scenarios.div_ceil(3)
    }

    pub fn scenarios(&self, episodes: Option<usize>) -> usize {
        let Some(episodes) = episodes.filter(|_| !self.is_given) else {
            return self.most_scenarios;
        };
        let each = self.drivers as f64 + 2.0 / 3.0 + if self.added > 0 { 2.0 / 3.0 } else { 0.0 };
        ((TEST_SHARE * episodes as f64 / each) as usize).clamp(1, self.most_scenarios)
    }

    pub fn episodes(&self, scenarios: usize) -> usize {
        let stressed = Self::stressed(scenarios);
        self.drivers * scenarios + 2 * stressed + 2 * self.added.min(stressed)
    }

    /// What a budget leaves for the search, the race and the ablation.
    pub fn left_of(&self, episodes: usize) -> usize {
        episodes.saturating_sub(self.episodes(self.scenarios(Some(episodes))))
    }

    pub fn default_budget(&self, train_scenarios: usize) -> usize {
        let search = DEFAULT_EPISODES_PER_SCENARIO.saturating_mul(train_scenarios);
        search.min(DEFAULT_SEARCH_EPISODES) + self.episodes(self.most_scenarios)
    }
}

/// A budget as a search spends it. A time becomes episodes at the speed that it has seen.
pub(super) struct Allowance {
    test: TestPlan,
    given: Option<usize>,
    deadline: Option<Instant>,
    /// For one search with its test, as far as that is known.
    pub episodes: Option<usize>,
}

impl Allowance {
    /// The first of `searches` has its share of the time, and sets the episodes of the others.
    pub fn new(budget: Budget, test: TestPlan, searches: usize) -> Self {
        let end = |time_s: f64| Instant::now() + Duration::from_secs_f64(time_s / searches as f64);
        Self {
            test,
            given: budget.episodes,
            deadline: budget.time_s.map(end),
            episodes: budget.episodes,
        }
    }

    pub fn look_at_clock(&mut self, spent: usize, episodes_per_s: Option<f64>) {
        let (Some(deadline), Some(speed)) = (self.deadline, episodes_per_s) else { return };
        let left_s = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        let affordable = spent.saturating_add((DRIVING_SHARE * speed * left_s) as usize);
        self.episodes = Some(affordable.clamp(MIN_EPISODES, self.given.unwrap_or(MAX_EPISODES)));
    }

    pub fn stop_clock(&mut self) {
        self.deadline = None;
    }

    /// For all that comes before the test.
    pub fn search(&self) -> usize {
        self.episodes.map_or(usize::MAX, |episodes| self.test.left_of(episodes))
    }

    /// For the generations.
    pub fn train(&self) -> usize {
        let small = self.search().min(SMALL_BUDGET);
        (TRAIN_SHARES.0 * small as f64 + TRAIN_SHARES.1 * (self.search() - small) as f64) as usize
    }

    /// For the race and the ablation. After a short search they are short too.
    pub fn validation(&self, spent: usize) -> usize {
        self.search().saturating_sub(spent).min((spent * 3 / 4).max(2000))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_people_write_them() {
        let cases = [
            ("90", 90.0),
            ("90s", 90.0),
            ("2M", 120.0),
            ("2 min", 120.0),
            ("1.5h", 5400.0),
            ("1h 30m", 5400.0),
        ];
        for (text, seconds) in cases {
            assert_eq!(parse_duration(text), Ok(seconds), "{text}");
        }
        for text in ["", "0", "-5", "nan", "inf", "soon", "5 km"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }
}
