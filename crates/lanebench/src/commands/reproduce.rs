//! `lanebench reproduce`.

use std::sync::Arc;

use lanebench_report::page::INDEX_FILE;
use lanebench_report::reproduce::{CLAIMS_FILE, claims_page, write_claims};
use lanebench_runner::registry::Registry;
use lanebench_study::Result;
use lanebench_study::reproduce::{self, Kind, Paper, reproduce};

use super::Status;
use crate::flags::OutFlags;
use crate::terminal;

/// Repeat the five papers' experiments, and set each of their claims against what is measured
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench reproduce --out papers\n\n\
                        It exits with 1 if a claim differs for no known cause.")]
pub(crate) struct Arguments {
    #[command(flatten)]
    out: OutFlags,
}

pub(super) fn run(arguments: &Arguments, _registry: &Arc<Registry>) -> Result<Status> {
    let mut folder = arguments.out.claim("reproduce", &(), &[CLAIMS_FILE, INDEX_FILE], &[])?;
    let papers = reproduce()?;
    write_claims(folder.create(CLAIMS_FILE)?, &papers)?;
    folder.write(INDEX_FILE, claims_page(&papers)?)?;

    let heading = [
        "paper",
        "independent claims",
        "reproduced",
        "differ, cause known",
        "other claims",
        "failed",
    ];
    let rows = papers.iter().map(|paper| {
        let (own, all) = (paper.tally(Some(Kind::Independent)), paper.tally(None));
        let counts =
            [own.claims, own.reproduced, own.explained, all.claims - own.claims, all.broken];
        [paper.key.to_owned()].into_iter().chain(counts.map(|count| count.to_string())).collect()
    });
    let rows: Vec<_> = std::iter::once(heading.map(String::from).to_vec()).chain(rows).collect();
    terminal::say_columns(&rows);
    terminal::say(format_args!("Report: {}", folder.path().join(INDEX_FILE).display()));
    Ok(judge(&papers))
}

/// Names each claim that should hold and does not.
fn judge(papers: &[Paper]) -> Status {
    let mut status = Status::Done;
    for paper in papers {
        for claim in paper.claims.iter().filter(|c| c.verdict() == reproduce::Agreement::Broken) {
            terminal::say(format_args!(
                "FAILED {}: {}: measured {:.4}, claimed {} {} ± {:.4} {}",
                paper.key,
                claim.text,
                claim.measured,
                claim.relation.symbol(),
                claim.published,
                claim.tolerance,
                claim.unit,
            ));
            status = Status::Failed;
        }
    }
    status
}
