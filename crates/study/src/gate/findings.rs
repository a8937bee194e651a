//! From differences to verdicts, each in a sentence and with the episodes that show it.

use lanebench_core::names;

use super::results::EntrantResults;
use super::{
    Change, Count, Ending, EntrantComparison, Flip, GateSettings, Pin, RunResults, Shift,
    TERM_NAMES,
};
use crate::{Error, Result};

/// How many episodes a finding shows.
const EXAMPLES: usize = 5;

/// The things that the gate checks of each entrant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Present,
    Score,
    Safety,
    Collisions,
    Errors,
    MustPass,
    PlanningTime,
}

impl Check {
    pub const ALL: [Self; 7] = [
        Self::Present,
        Self::Score,
        Self::Safety,
        Self::Collisions,
        Self::Errors,
        Self::MustPass,
        Self::PlanningTime,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Present => "all episodes present",
            Self::Score => "score",
            Self::Safety => "safety margin",
            Self::Collisions => "avoidable at-fault collisions",
            Self::Errors => "planner errors",
            Self::MustPass => "must-pass scenarios",
            Self::PlanningTime => "planning time",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub planner: String,
    pub tracker: String,
    pub check: Check,
    pub sentence: String,
    pub examples: Vec<Flip>,
}

/// The regressions and the improvements.
pub(super) fn judge(
    entrants: &[EntrantComparison],
    base: &RunResults,
    new: &RunResults,
    settings: &GateSettings,
) -> Result<(Vec<Finding>, Vec<Finding>)> {
    let (mut worse, mut better) = (Vec::new(), Vec::new());
    for absent in base.entrants.iter().filter(|e| new.entrant(&e.planner, &e.tracker).is_none()) {
        worse.push(about(
            absent,
            Check::Present,
            "it is missing from the new run".to_owned(),
            Vec::new(),
        ));
    }
    for entrant in entrants {
        for (shift, check, sentence, mut examples) in verdicts(entrant, settings) {
            examples.truncate(EXAMPLES);
            let (planner, tracker) = (entrant.planner.clone(), entrant.tracker.clone());
            let finding = Finding {
                planner,
                tracker,
                check,
                sentence,
                examples: examples.into_iter().cloned().collect(),
            };
            if shift == Shift::Worse { worse.push(finding) } else { better.push(finding) }
        }
    }
    for pin in &settings.must_pass {
        worse.extend(broken_pins(pin, base, new)?);
    }
    Ok((worse, better))
}

pub(super) fn tolerated(entrants: &[EntrantComparison], regressions: &[Finding]) -> Vec<Finding> {
    let finding = |entrant: &EntrantComparison| {
        let (planner, tracker) = (entrant.planner.clone(), entrant.tracker.clone());
        let has_regressed =
            regressions.iter().any(|found| found.planner == planner && found.tracker == tracker);
        let passed_before =
            entrant.flips.iter().filter(|flip| flip.before.ending == Ending::Passed);
        let passes_now = entrant.flips.iter().filter(|flip| flip.after.ending == Ending::Passed);
        let sentence = format!(
            "{} newly failing and {} newly passing",
            passed_before.clone().count(),
            passes_now.count()
        );
        let examples: Vec<Flip> = passed_before.take(EXAMPLES).cloned().collect();
        (!has_regressed && !examples.is_empty()).then_some(Finding {
            planner,
            tracker,
            check: Check::Score,
            sentence,
            examples,
        })
    };
    entrants.iter().filter_map(finding).collect()
}

fn about(entrant: &EntrantResults, check: Check, sentence: String, examples: Vec<Flip>) -> Finding {
    Finding {
        planner: entrant.planner.clone(),
        tracker: entrant.tracker.clone(),
        check,
        sentence,
        examples,
    }
}

type Judgement<'e> = (Shift, Check, String, Vec<&'e Flip>);

fn verdicts<'e>(entrant: &'e EntrantComparison, settings: &GateSettings) -> Vec<Judgement<'e>> {
    let mut verdicts = Vec::new();
    if let Some(first) = entrant.missing.first() {
        let sentence = format!(
            "{} of the base's scenarios are missing, such as {first}",
            entrant.missing.len()
        );
        verdicts.push((Shift::Worse, Check::Present, sentence, Vec::new()));
    }
    let counts = [
        (
            Check::Collisions,
            Ending::AVOIDABLE_AT_FAULT,
            entrant.collisions,
            settings.allowed_collision_rise,
        ),
        (Check::Errors, Ending::PlannerError, entrant.errors, settings.allowed_error_rise),
    ];
    for (check, ending, Count { before, after }, allowed) in counts {
        let sentence = |verb: &str| format!("{} {verb} from {before} to {after}", check.name());
        if after > before.saturating_add(allowed) {
            let gained = entrant.flips.iter().filter(|flip| flip.after.ending == ending);
            verdicts.push((Shift::Worse, check, sentence("rose"), gained.collect()));
        } else if after < before {
            let lost = entrant.flips.iter().rev().filter(|flip| flip.before.ending == ending);
            verdicts.push((Shift::Better, check, sentence("fell"), lost.collect()));
        }
    }
    for change in entrant.changes.iter().filter(|change| change.shift != Shift::Same) {
        verdicts.push((
            change.shift,
            Check::Score,
            describe(change),
            examples(entrant, change, change.differences.mean()),
        ));
    }
    for change in &entrant.changes {
        if let Some(p_value) = change.safety_lost_p {
            let fall = -change.safety_differences.mean();
            let sentence = format!(
                "the safety margin {} fell by {fall:.3} (p {}), for no gain in score",
                place(change),
                p_text(p_value)
            );
            verdicts.push((Shift::Worse, Check::Safety, sentence, examples(entrant, change, -1.0)));
        }
    }
    if let (Some((before_s, after_s)), Some(most)) = (entrant.plan_time_s, settings.max_slowdown)
        && after_s > before_s * most
    {
        let sentence = format!(
            "the median planning time is {:.2} times the base's, and {most} is allowed",
            after_s / before_s
        );
        verdicts.push((Shift::Worse, Check::PlanningTime, sentence, Vec::new()));
    }
    verdicts
}

fn place(change: &Change) -> String {
    change.family.as_ref().map_or("overall".to_owned(), |family| format!("in {family}"))
}

fn p_text(p_value: f64) -> String {
    if p_value < 0.001 { "< 0.001".to_owned() } else { format!("= {p_value:.3}") }
}

fn describe(change: &Change) -> String {
    let mean = change.differences.mean();
    let terms = TERM_NAMES.into_iter().zip(change.term_changes);
    let leading = terms
        .max_by(|a, b| (a.1 * mean).total_cmp(&(b.1 * mean)))
        .filter(|term| term.1 * mean > 0.0);
    format!(
        "the score {} {} from {:.4} to {:.4} (p {}){}",
        place(change),
        if mean < 0.0 { "fell" } else { "rose" },
        change.base_score,
        change.new_score(),
        p_text(change.p_value),
        leading.map_or(String::new(), |(name, by)| format!("; {name} moved most, by {by:+.3}")),
    )
}

/// The episodes whose score moved most in the direction of `sign`.
fn examples<'e>(entrant: &'e EntrantComparison, change: &Change, sign: f64) -> Vec<&'e Flip> {
    let shows_it = |flip: &&Flip| {
        flip.change() * sign > 0.0
            && change.family.as_ref().is_none_or(|family| *family == flip.scenario.family)
    };
    let mut examples: Vec<&Flip> =
        entrant.flips.iter().chain(&entrant.greatest_falls).filter(shows_it).collect();
    examples.sort_by(|a, b| b.change().abs().total_cmp(&a.change().abs()));
    examples
}

fn broken_pins(pin: &Pin, base: &RunResults, new: &RunResults) -> Result<Vec<Finding>> {
    // A misspelt name must not turn the pin off.
    for planner in &pin.planners {
        let known =
            new.entrants.iter().chain(&base.entrants).map(|entrant| entrant.planner.as_str());
        names::position("must-pass planner", planner, known).map_err(Error::refused)?;
    }
    let is_bound = |entrant: &&EntrantResults| {
        pin.planners.is_empty()
            || pin.planners.iter().any(|planner| names::same(planner, &entrant.planner))
    };
    let broken = |entrant: &EntrantResults| {
        let id = &pin.scenario;
        let Some((place, after)) =
            new.place(id).and_then(|place| Some((place, entrant.marks[place]?)))
        else {
            return Some(about(
                entrant,
                Check::MustPass,
                format!("the must-pass scenario {id} was not run"),
                Vec::new(),
            ));
        };
        let earlier = base.entrant(&entrant.planner, &entrant.tracker).zip(base.place(id));
        let before = earlier.and_then(|(entrant, place)| entrant.marks[place]).unwrap_or(after);
        let example = Flip { scenario: new.scenarios[place].clone(), before, after };
        (after.ending != Ending::Passed).then(|| {
            about(
                entrant,
                Check::MustPass,
                format!("the must-pass scenario {id} fails"),
                vec![example],
            )
        })
    };
    Ok(new.entrants.iter().filter(is_bound).filter_map(broken).collect())
}
