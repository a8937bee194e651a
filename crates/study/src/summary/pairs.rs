//! Every two entrants, compared scenario by scenario.

use serde::Serialize;

use super::Event;
use crate::Row;
use crate::stats::{Estimate, Moments, Resamples, Test, discordant_p};

/// Two scores in one scenario that differ by no more than this are a tie.
pub const TIE_MARGIN: f64 = 0.005;

/// Each array has an item for each of the two columns.
pub(super) struct PairTally {
    columns: [usize; 2],
    differences: Moments,
    wins: [u64; 2],
    collided_alone: [u64; 2],
    avoidably_alone: [u64; 2],
}

impl PairTally {
    pub fn all(columns: usize) -> Vec<Self> {
        let pair = |first, second| Self {
            columns: [first, second],
            differences: Moments::default(),
            wins: [0; 2],
            collided_alone: [0; 2],
            avoidably_alone: [0; 2],
        };
        (0..columns).flat_map(|second| (0..second).map(move |first| pair(first, second))).collect()
    }

    pub fn push(&mut self, rows: &[Row]) {
        let (first, second) = (&rows[self.columns[0]], &rows[self.columns[1]]);
        let difference = first.score.total - second.score.total;
        self.differences.push(difference);
        if difference.abs() > TIE_MARGIN {
            self.wins[usize::from(difference < 0.0)] += 1;
        }
        let count_alone = |event: Event, counts: &mut [u64; 2]| {
            if event.is_in(first) != event.is_in(second) {
                counts[usize::from(event.is_in(second))] += 1;
            }
        };
        count_alone(Event::Collision, &mut self.collided_alone);
        count_alone(Event::AvoidableAtFault, &mut self.avoidably_alone);
    }
}

/// The scenarios in which only one of a pair had an event.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Discord {
    pub only_ahead: u64,
    pub only_behind: u64,
    pub test: Test,
}

/// Two places on the leaderboard, from the side of the one that is ahead.
#[derive(Clone, Debug, Serialize)]
pub struct Pair {
    pub ahead: usize,
    pub behind: usize,
    pub lead: Estimate,
    pub test: Test,
    pub wins: u64,
    pub ties: u64,
    pub losses: u64,
    pub collisions: Discord,
    pub avoidable: Discord,
}

/// `ranked` holds the columns, best first.
pub(super) fn judge(tallies: &[PairTally], ranked: &[usize], resamples: &Resamples) -> Vec<Pair> {
    let place = |column| ranked.iter().position(|&other| other == column).unwrap_or_default();
    let pair = |tally: &PairTally| {
        let places = tally.columns.map(place);
        let (ahead, behind) = if places[0] < places[1] { (0, 1) } else { (1, 0) };
        let discord = |alone: [u64; 2]| Discord {
            only_ahead: alone[ahead],
            only_behind: alone[behind],
            test: Test::uncorrected(discordant_p(alone[0], alone[1])),
        };
        Pair {
            ahead: places[ahead],
            behind: places[behind],
            lead: resamples.difference(tally.columns[ahead], tally.columns[behind]),
            test: Test::uncorrected(tally.differences.p_value()),
            wins: tally.wins[ahead],
            ties: tally.differences.count() - tally.wins[0] - tally.wins[1],
            losses: tally.wins[behind],
            collisions: discord(tally.collided_alone),
            avoidable: discord(tally.avoidably_alone),
        }
    };
    let mut pairs: Vec<Pair> = tallies.iter().map(pair).collect();
    pairs.sort_by_key(|pair| (pair.ahead, pair.behind));
    Test::correct(pairs.iter_mut().map(|pair| &mut pair.test).collect());
    Test::correct(pairs.iter_mut().map(|pair| &mut pair.collisions.test).collect());
    Test::correct(pairs.iter_mut().map(|pair| &mut pair.avoidable.test).collect());
    pairs
}
