//! What the gate checks of each entrant, and what it finds.

use super::failures::FailureKind;
use super::pairing::EpisodePair;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Present,
    Score,
    Safety,
    Failures(FailureKind),
    MustPass,
    PlanningTime,
}

impl Check {
    pub fn all() -> impl Iterator<Item = Self> {
        ([Self::Present, Self::Score, Self::Safety].into_iter())
            .chain(FailureKind::ALL.map(Self::Failures))
            .chain([Self::MustPass, Self::PlanningTime])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Present => "all episodes present",
            Self::Score => "score",
            Self::Safety => "safety margin",
            Self::Failures(kind) => kind.name(),
            Self::MustPass => "must-pass scenarios",
            Self::PlanningTime => "planning time",
        }
    }
}

/// The result of one check of one entrant, in a sentence and with the episodes that show it.
#[derive(Clone, Debug)]
pub struct Finding<'r> {
    pub planner: &'r str,
    pub tracker: &'r str,
    pub check: Check,
    pub sentence: String,
    pub examples: Vec<EpisodePair<'r>>,
}

impl<'r> Finding<'r> {
    pub(super) fn new(
        (planner, tracker): (&'r str, &'r str),
        check: Check,
        sentence: impl Into<String>,
    ) -> Self {
        Self { planner, tracker, check, sentence: sentence.into(), examples: Vec::new() }
    }
}
