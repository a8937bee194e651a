//! A race of the finalists on validation, by successive halving: the worse half drops out, and the
//! others go on to as many scenarios again.

use super::record::{Checkpoint, Search};
use super::tuner::Tuner;
use crate::Result;
use crate::stats::Moments;

/// What a gain counts for if the gate would fail it. A far smaller one that passes is no better.
const FAILING_SHARE: f64 = 1.0 / 3.0;

pub(super) struct Finalist {
    pub name: String,
    pub generation: usize,
    pub values: Vec<f64>,
}

/// Whether train gives a reason to prefer the first finalist.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seeding {
    /// Another must beat it by a standard error, as it rests on far more episodes than the race.
    FirstIsFavourite,
    Even,
}

/// Fills in the checkpoints and the pick, which is the start unless a finalist beats that.
pub(super) fn race(
    tuner: &mut Tuner,
    finalists: Vec<Finalist>,
    seeding: Seeding,
    episodes: usize,
    search: &mut Search,
) -> Result<()> {
    let start = tuner.settings.space.start_values();
    let mut field =
        vec![Finalist { name: "the start".into(), generation: 0, values: start.clone() }];
    for finalist in finalists {
        if field.iter().all(|other| other.values != finalist.values) {
            field.push(finalist);
        }
    }
    field.truncate(episodes.max(2));
    let mut running: Vec<usize> = (1..field.len()).collect();
    let mut checkpoints: Vec<Option<Checkpoint>> = vec![None; field.len()];
    let mut standings = Vec::new();
    for count in round_sizes(running.len(), episodes, tuner.study.splits.validation.len()) {
        let before = tuner.validate(&start, count)?;
        let favourite = match running.contains(&1) && seeding == Seeding::FirstIsFavourite {
            true => Some(tuner.validate(&field[1].values, count)?),
            false => None,
        };
        standings.clear();
        for index in [0].into_iter().chain(running.iter().copied()) {
            let Finalist { name, generation, values } = &field[index];
            let own = tuner.validate(values, count)?;
            let trial = tuner.trial(*generation, values, &own, &before);
            let passes_gate = index == 0 || tuner.passes_gate_on_validation(&before, &own)?;
            let handicap = favourite.as_ref().filter(|_| index > 1).map_or(0.0, |favourite| {
                let gains = tuner.settings.objective.gains(&own, favourite);
                gains.into_iter().collect::<Moments>().standard_error()
            });
            let lead = trial.gain - handicap;
            let worth = if passes_gate { lead } else { lead.min(FAILING_SHARE * lead) };
            standings.push((trial.limit_excess, worth, index));
            checkpoints[index] = Some(Checkpoint { name: name.clone(), trial, passes_gate });
        }
        standings.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let best = standings.iter().map(|standing| standing.2).filter(|&index| index > 0);
        let mut best: Vec<usize> = best.collect();
        // The favourite runs to the end.
        best.sort_by_key(|&index| !(index == 1 && seeding == Seeding::FirstIsFavourite));
        running = best.into_iter().take(running.len().div_ceil(2)).collect();
    }
    search.checkpoints = checkpoints.into_iter().flatten().collect();
    search.picked = standings[0].2;
    Ok(())
}

/// How many scenarios the last round will have, if there are that many.
pub(super) fn last_round(finalists: usize, episodes: usize) -> usize {
    round_sizes(finalists, episodes, usize::MAX).pop().unwrap_or(1)
}

/// How many scenarios those who are still running have driven after each round.
fn round_sizes(finalists: usize, episodes: usize, most: usize) -> Vec<usize> {
    let rounds = finalists.next_power_of_two().ilog2().max(1);
    let share = |round: u32| 0.5_f64.powi((rounds - 1 - round) as i32);
    let cost = |round: u32| {
        let new = if round == 0 { share(0) } else { share(round) / 2.0 };
        (finalists.div_ceil(1 << round) + 1) as f64 * new
    };
    // One scenario for each finalist is set aside, as the first round has at least that.
    let spare = episodes.saturating_sub(finalists + 1) as f64;
    let last = spare / (0..rounds).map(cost).sum::<f64>();
    (0..rounds).map(|round| ((last * share(round)) as usize).clamp(1, most)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rounds_fill_the_budget() {
        // With the start, 5 drive 100 scenarios and 3 drive 100 more. Five episodes are set aside.
        assert_eq!(round_sizes(4, 805, 1000), [100, 200]);
        assert_eq!(round_sizes(4, 805, 150), [100, 150]);
        assert_eq!(round_sizes(0, 11, 1000), [10]);
    }
}
