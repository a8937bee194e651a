//! The page and the tables of a search for failures.

mod charts;
mod trials;

use lanebench_study::falsify::{
    Ending, Falsifier, Findings, Method, Mode, NEAR_MISS_GAP_M, NEAR_MISS_TTC_S, Probe, Reading,
    Rule, Space, needs,
};
use lanebench_study::{Result, Row};
use minijinja::{Value, context};
pub use trials::{write_finds, write_trials};

use crate::format::counted;
use crate::{description, page};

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

impl WrittenFind<'_> {
    /// Those of `finds` that were written, in their order.
    pub fn among<'w>(written: &'w [Self], finds: &[Probe]) -> impl Iterator<Item = &'w Self> {
        finds.iter().filter_map(|find| written.iter().find(|one| one.find == find))
    }
}

/// `command` gives the one that reruns a scenario from its id or its address.
pub fn search_page(
    falsifier: &Falsifier,
    findings: &Findings,
    written: &[WrittenFind],
    command: impl Fn(&str) -> String,
) -> Result<String> {
    let Falsifier { settings, spaces } = falsifier;
    let files = |finds: &[Probe]| -> Vec<Value> {
        WrittenFind::among(written, finds).map(|one| describe_file(spaces, one)).collect()
    };
    let modes: Vec<Value> = (findings.modes.iter().enumerate())
        .map(|(index, mode)| {
            context! { examples => files(&mode.examples), ..describe_mode(spaces, findings, index) }
        })
        .collect();
    let near_misses: Vec<Value> = (findings.varied_near_misses(LISTED_NEAR_MISSES).into_iter())
        .map(|miss| {
            let Reading { min_gap_m, min_ttc_s, .. } = miss.reading;
            context! { min_gap_m, min_ttc_s, command => command(&spaces[miss.space].argument(miss)) }
        })
        .collect();
    let methods = [("Search", Method::Search), ("Even sampling", Method::Even)];
    let ranges = |space: &Space| {
        let ranges: Vec<Value> = (space.parameters.iter())
            .map(|(one, range)| context! { name => one.name, meaning => one.meaning(), range })
            .collect();
        context! { name => space.name(), ranges }
    };
    page::render(
        include_str!("page.html"),
        context! {
            summary => summary(findings),
            methods => methods.map(|(name, method)| tally(name, findings, method)),
            ordinary => findings.trials.iter().filter(|trial| trial.is_ordinary).count(),
            near_miss_gap_m => NEAR_MISS_GAP_M,
            near_miss_ttc_s => NEAR_MISS_TTC_S,
            near_miss_files => files(&findings.near_misses),
            discovery => charts::discovery(findings),
            families => spaces.iter().map(ranges).collect::<Vec<_>>(),
            settings, modes, near_misses,
        },
    )
}

/// The result in a sentence or two.
pub fn summary(findings: &Findings) -> String {
    let found = |method| {
        let failures = findings.of(method).filter(|trial| trial.mode.is_some()).count();
        let modes = counted(findings.discoveries(method).len() as u64, "mode");
        match failures {
            0 => "no failure".to_owned(),
            _ => format!("{} of {modes}", counted(failures as u64, "failure")),
        }
    };
    let tried = counted(findings.of(Method::Search).count() as u64, "scenario");
    let mut text = format!("The search found {} in {tried}.", found(Method::Search));
    if findings.of(Method::Even).next().is_some() {
        text += &format!(" Even sampling found {}.", found(Method::Even));
    }
    let excused = findings.of(Method::Search).filter(|trial| is_excused(&trial.probe.reading));
    if let count @ 1.. = excused.count() as u64 {
        text += &format!(" {} went wrong with no known way through.", counted(count, "other"));
    }
    text
}

/// A mode's rules in a line, each with how many fresh scenarios that meet it fail this way.
pub fn when(mode: &Mode) -> String {
    let rules: Vec<String> = (mode.rules.iter())
        .map(|it| format!("{} ({} of {})", it.rule, it.check.alike, it.check.scenarios))
        .collect();
    if rules.is_empty() { "no condition stands out".to_owned() } else { rules.join("; or ") }
}

fn is_excused(reading: &Reading) -> bool {
    !reading.is_pass() && reading.failure().is_none()
}

fn tally(name: &str, findings: &Findings, method: Method) -> Value {
    let count = |is_counted: fn(&Reading) -> bool| {
        findings.of(method).filter(|trial| is_counted(&trial.probe.reading)).count()
    };
    context! {
        name,
        scenarios => count(|_| true),
        failures => count(|reading| reading.failure().is_some()),
        modes => findings.discoveries(method).len(),
        near_misses => count(|reading| reading.ending == Ending::NearMiss),
        excused => count(is_excused),
    }
}

fn describe_mode(spaces: &[Space], findings: &Findings, index: usize) -> Value {
    let mode = &findings.modes[index];
    let conditions = |rule: &Rule| -> Vec<Value> {
        let all = rule.0.iter();
        all.map(|it| context! { text => it.to_string(), meaning => it.parameter.meaning() })
            .collect()
    };
    let rules: Vec<Value> = (mode.rules.iter())
        .map(|it| context! { conditions => conditions(&it.rule), finds => it.finds, check => it.check })
        .collect();
    let families: Vec<Value> = (mode.families.iter())
        .map(|it| {
            let conditions = it.rule.as_ref().map(conditions).unwrap_or_default();
            context! { name => spaces[it.space].name(), finds => it.finds, conditions }
        })
        .collect();
    let symptoms: Vec<Value> = (mode.symptoms.iter())
        .map(|(symptom, finds)| context! { phrase => symptom.wording().phrase, finds })
        .collect();
    let finds = mode.finds.iter().map(|&find| &findings.trials[find]);
    let impacts = finds.clone().filter_map(|find| find.probe.reading.impact_speed_mps);
    let faults = finds.clone().filter_map(|find| find.probe.reading.fault);
    context! {
        name => mode.wording.name,
        phrase => mode.wording.phrase,
        finds => mode.finds.len(),
        ordinary => finds.filter(|find| find.is_ordinary).count(),
        worst_impact_mps => impacts.reduce(f64::max),
        at_fault => faults.filter(|fault| fault.is_egos()).count(),
        chart => charts::places(spaces, findings, index),
        rules, families, symptoms,
    }
}

fn describe_file(spaces: &[Space], written: &WrittenFind) -> Value {
    let WrittenFind { find, row, file, replay, command } = written;
    let needs: Vec<Value> = (needs(&spaces[find.space], find).into_iter())
        .map(|(parameter, value)| {
            context! { text => format!("{} = {value}", parameter.name), meaning => parameter.meaning() }
        })
        .collect();
    context! { name => &*row.scenario_id, description => description::sentence(row), needs, file, replay, command }
}
