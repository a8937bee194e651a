//! The five papers' experiments, through the planners, unassisted, and the simulator that `bench` uses.

mod bae;
mod cause;
mod claim;
mod episodes;
mod figure;
mod huang_2022;
mod li_2019;
mod li_2025;
mod yang_2022;

pub use cause::Cause;
pub use claim::{Agreement, Claim, Kind, Relation};
pub use figure::{Field, Figure, Line, Stroke};
use serde::Serialize;

use crate::Result;

/// One paper, and what came of repeating its experiments.
#[derive(Clone, Debug)]
pub struct Paper {
    /// Its value in the `paper` column, and the family of its scenarios.
    pub key: &'static str,
    pub authors: &'static str,
    pub title: &'static str,
    pub claims: Vec<Claim>,
    pub figures: Vec<Figure>,
}

/// How many claims have each verdict.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    pub claims: usize,
    pub reproduced: usize,
    pub explained: usize,
    pub broken: usize,
}

impl Paper {
    /// Of its claims of one kind, or of all.
    pub fn tally(&self, kind: Option<Kind>) -> Tally {
        let mut tally = Tally::default();
        for claim in self.claims.iter().filter(|claim| kind.is_none_or(|kind| claim.kind == kind)) {
            tally.claims += 1;
            match claim.verdict() {
                Agreement::Reproduced => tally.reproduced += 1,
                Agreement::Explained(_) => tally.explained += 1,
                Agreement::Broken => tally.broken += 1,
            }
        }
        tally
    }
}

/// Repeats every experiment. The result depends on nothing but the program.
pub fn reproduce() -> Result<Vec<Paper>> {
    let runner = episodes::EpisodeRunner::default();
    let papers = [li_2019::paper, bae::paper, yang_2022::paper, li_2025::paper, huang_2022::paper];
    papers.iter().map(|paper| paper(&runner)).collect()
}
