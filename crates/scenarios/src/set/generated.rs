//! The ids of a suite's generated scenarios, computed on demand rather than stored.

use lanebench_core::Split;

use crate::Family;
use crate::generate::Sequence;

/// With a split, only every this-many-th scenario's index is stored; the others are found from it.
const STRIDE: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Generated {
    sequences: Vec<(Sequence, usize)>,
    /// For each scenario of one round: its sequence, and its index among that sequence's in the round.
    round: Vec<(usize, usize)>,
    seed: u64,
    count: usize,
    split: Option<Split>,
    /// Indices into the scenarios of all splits together.
    landmarks: Vec<usize>,
}

impl Generated {
    pub fn new(
        sequences: &[(Sequence, usize)],
        seed: u64,
        count: usize,
        split: Option<Split>,
    ) -> Self {
        let Some(heaviest) = sequences.iter().map(|(_, weight)| *weight).max() else {
            return Self::default();
        };
        let round = (0..heaviest)
            .flat_map(|turn| (0..sequences.len()).map(move |sequence| (sequence, turn)))
            .filter(|&(sequence, turn)| turn < sequences[sequence].1)
            .collect();
        let sequences = sequences.to_vec();
        let mut generated = Self { sequences, round, seed, count, split, landmarks: Vec::new() };
        if split.is_some() {
            let places = generated.onwards(0).map(|(place, _)| place);
            generated.landmarks = places.take(count).step_by(STRIDE).collect();
        }
        generated
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn families(&self) -> impl Iterator<Item = &'static Family> {
        self.sequences.iter().map(|(sequence, _)| sequence.family)
    }

    pub fn ids(&self) -> impl Iterator<Item = String> {
        self.onwards(0).map(|(_, id)| id).take(self.count)
    }

    pub fn id(&self, index: usize) -> String {
        if self.split.is_none() {
            return self.id_at(index);
        }
        let found = self.onwards(self.landmarks[index / STRIDE]).nth(index % STRIDE);
        found.expect("the sequences have no end").1
    }

    /// The places and ids in the split, from `start` on.
    fn onwards(&self, start: usize) -> impl Iterator<Item = (usize, String)> {
        let all = (start..).map(|place| (place, self.id_at(place)));
        all.filter(|(_, id)| self.split.is_none_or(|split| Split::of(id) == split))
    }

    fn id_at(&self, place: usize) -> String {
        let (sequence, turn) = self.round[place % self.round.len()];
        let (sequence, weight) = &self.sequences[sequence];
        sequence.id(self.seed, (place / self.round.len() * weight + turn) as u64)
    }
}
