//! The page and the table of a search for failures.

mod charts;
mod trials;

use lanebench_study::falsify::{
    Archive, Ending, Falsifier, Findings, NEAR_MISS_GAP_M, NEAR_MISS_TTC_S, Probe, needs,
};
use lanebench_study::{Result, Row};
use minijinja::{Value, context};
pub use trials::write_trials;

use crate::{description, format, page};

/// The most near misses that the page lists by their ids.
const LISTED_NEAR_MISSES: usize = 10;

/// A find that was written as a file, and driven again from there.
pub struct WrittenFind<'a> {
    pub find: &'a Probe,
    pub row: Row,
    /// Both from the page's folder.
    pub file: String,
    pub replay: String,
    pub command: String,
}

/// `command` gives the one that reruns a scenario from its id or its address.
pub fn search_page(
    falsifier: &Falsifier,
    findings: &Findings,
    written: &[WrittenFind],
    command: impl Fn(&str) -> String,
) -> Result<String> {
    let Falsifier { settings, space } = falsifier;
    let finds: Vec<Value> = written.iter().map(|one| describe(falsifier, one)).collect();
    let near_misses = findings.search.most_varied(Ending::NearMiss, LISTED_NEAR_MISSES);
    let near_misses: Vec<Value> = (near_misses.iter())
        .map(|miss| context! { reading => miss.reading, command => command(&space.argument(miss)) })
        .collect();
    let mut methods = vec![tally("Search", &findings.search)];
    methods.extend(findings.even.iter().map(|even| tally("Even sampling", even)));
    let ranges: Vec<Value> = (space.parameters.iter())
        .map(|(one, range)| context! { name => one.name, meaning => one.meaning(), range })
        .collect();
    page::render(
        include_str!("page.html"),
        context! {
            summary => summary(findings),
            has_failures => findings.search.count(Ending::Failure) > 0,
            near_miss_gap_m => NEAR_MISS_GAP_M,
            near_miss_ttc_s => NEAR_MISS_TTC_S,
            discovery => charts::discovery(findings),
            places => charts::places(space, &findings.search),
            settings, methods, finds, near_misses, ranges,
        },
    )
}

/// The result in a sentence or two.
pub fn summary(findings: &Findings) -> String {
    let found = findings.search.distinct_count(Ending::Failure) as u64;
    let mut text = format!(
        "The search found {} in {}.",
        format::counted(found, "distinct failure"),
        format::counted(findings.search.probes.len() as u64, "scenario")
    );
    match findings.even.as_ref().map(|even| even.distinct_count(Ending::Failure)) {
        None => {}
        Some(0) => text += " Even sampling found none.",
        Some(even) => {
            let ratio = found as f64 / even as f64;
            text += &format!(" That is {ratio:.1} times the {even} of even sampling.");
        }
    }
    for (ending, what) in
        [(Ending::OffRoad, "left the road"), (Ending::PlannerError, "gave an error")]
    {
        let count = findings.search.count(ending) as u64;
        if count > 0 {
            text += &format!(" The planner {what} in {}.", format::counted(count, "scenario"));
        }
    }
    text
}

fn tally(name: &str, archive: &Archive) -> Value {
    let counts: Value = Ending::ALL.iter().map(|&one| (one.name(), archive.count(one))).collect();
    context! {
        name, counts,
        scenarios => archive.probes.len(),
        distinct_failures => archive.distinct_count(Ending::Failure),
        distinct_near_misses => archive.distinct_count(Ending::NearMiss),
    }
}

fn describe(falsifier: &Falsifier, written: &WrittenFind) -> Value {
    let WrittenFind { find, row, file, replay, command } = written;
    let needs = needs(&falsifier.space, find).into_iter();
    let needs: Vec<Value> = needs
        .map(|(parameter, value)| {
            context! { name => parameter.name, meaning => parameter.meaning(), value => value.to_string() }
        })
        .collect();
    context! { name => &*row.scenario_id, description => description::sentence(row), needs, file, replay, command }
}
