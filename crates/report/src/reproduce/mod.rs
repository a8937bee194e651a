//! What `lanebench reproduce` writes: the table of claims, and the page with the redrawn figures.

mod page;

use lanebench_study::Result;
use lanebench_study::output::AtomicFile;
use lanebench_study::reproduce::{Claim, Paper};

pub use self::page::claims_page;
use crate::table::Table;

pub const CLAIMS_FILE: &str = "claims.parquet";

pub fn write_claims(file: AtomicFile, papers: &[Paper]) -> Result<()> {
    let rows: Vec<(&Paper, &Claim)> = (papers.iter())
        .flat_map(|paper| paper.claims.iter().map(move |claim| (paper, claim)))
        .collect();
    Table::of(&rows)
        .text("paper", |(paper, _)| paper.key)
        .text("claim", |(_, claim)| claim.text.as_str())
        .number("published", |(_, claim)| claim.published)
        .number("measured", |(_, claim)| Some(claim.measured).filter(|value| value.is_finite()))
        .number("tolerance", |(_, claim)| claim.tolerance)
        .text("verdict", |(_, claim)| claim.verdict().name())
        .text("reason", |(_, claim)| claim.reason())
        .text("unit", |(_, claim)| claim.unit)
        .text("relation", |(_, claim)| claim.relation.symbol())
        .flag("should_hold", |(_, claim)| claim.known_cause.is_none())
        .text("cause", |(_, claim)| claim.known_cause.map(|cause| cause.name))
        .text("kind", |(_, claim)| claim.kind.name())
        .save(file)
}
