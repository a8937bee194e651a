//! From one entrant's comparison to findings.

use std::cmp::{Ordering, Reverse};

use super::{
    Check, EntrantComparison, EpisodePair, FailureChange, FailureKind, Finding, GateSettings,
    ScoreChange, Shift, TERM_NAMES,
};

/// How many episodes a regression or an improvement shows.
const EXAMPLES: usize = 3;

impl<'r> EntrantComparison<'r> {
    fn finding<'p>(
        &self,
        check: Check,
        sentence: String,
        examples: impl IntoIterator<Item = &'p EpisodePair<'r>>,
    ) -> Finding<'r>
    where
        'r: 'p,
    {
        let examples = examples.into_iter().take(EXAMPLES).copied().collect();
        Finding { examples, ..Finding::new((self.planner, self.tracker), check, sentence) }
    }

    pub(super) fn regressions(&self, settings: &GateSettings) -> Vec<Finding<'r>> {
        let mut found = Vec::new();
        if let Some(first) = self.missing.first() {
            let count = self.missing.len();
            let sentence = format!("{count} of the base's scenarios are missing, such as {first}");
            found.push(self.finding(Check::Present, sentence, []));
        }
        found.extend(self.failure_findings(Shift::Worse));
        found.extend(self.score_findings(Shift::Worse));
        for change in &self.scores {
            if let Some(p_value) = change.safety_lost_p {
                let sentence = format!(
                    "the safety margin {} fell by {:.3} (p {}), for no gain in score",
                    place(change),
                    -change.safety.mean(),
                    p_text(p_value)
                );
                found.push(self.finding(Check::Safety, sentence, self.moved(change, Shift::Worse)));
            }
        }
        if let (Some((before_s, after_s)), Some(max)) = (self.plan_time_s, settings.max_slowdown)
            && after_s > before_s * max
        {
            let sentence = format!(
                "the median planning time is {:.2} times the base's, and {max} is allowed",
                after_s / before_s
            );
            found.push(self.finding(Check::PlanningTime, sentence, []));
        }
        found
    }

    /// A higher score is no improvement if it comes with more failures.
    pub(super) fn improvements(&self) -> Vec<Finding<'r>> {
        let mut found = self.failure_findings(Shift::Better);
        if self.failures.iter().all(|change| change.shift != Shift::Worse) {
            found.extend(self.score_findings(Shift::Better));
        }
        found
    }

    /// Every new failure, the most severe first, whether or not they fail the gate.
    pub(super) fn new_failures(&self) -> Option<Finding<'r>> {
        let mut examples: Vec<_> =
            self.flips().filter(|pair| pair.is_new_failure()).copied().collect();
        examples.sort_by_key(|pair| Reverse(pair.after.ending.severity()));
        let sentence = format!("{} new and {} mended", examples.len(), self.mended());
        let finding = self.finding(Check::Failures(FailureKind::Any), sentence, []);
        (!examples.is_empty()).then_some(Finding { examples, ..finding })
    }

    /// The number of episodes that fail less severely than before, or no longer.
    pub fn mended(&self) -> usize {
        self.flips().filter(|p| FailureKind::Any.is_new(p.after.ending, p.before.ending)).count()
    }

    fn failure_findings(&self, shift: Shift) -> Vec<Finding<'r>> {
        let finding = |change: &FailureChange| {
            let FailureChange { kind, before, after, new, mended, p_value, .. } = *change;
            let counts = match after.cmp(&before) {
                Ordering::Greater => format!("rose from {before} to {after}"),
                Ordering::Less => format!("fell from {before} to {after}"),
                Ordering::Equal => format!("stayed at {before}"),
            };
            let support = p_value.map_or(String::new(), |p| format!(" (p {})", p_text(p)));
            let sentence =
                format!("{} {counts}, with {new} new and {mended} mended{support}", kind.name());
            // The list of new failures has the episodes that got worse.
            let mended = self.flips().rev().filter(|pair| {
                shift == Shift::Better && kind.is_new(pair.after.ending, pair.before.ending)
            });
            self.finding(Check::Failures(kind), sentence, mended)
        };
        self.failures.iter().filter(|change| change.shift == shift).map(finding).collect()
    }

    fn score_findings(&self, shift: Shift) -> Vec<Finding<'r>> {
        let finding =
            |change| self.finding(Check::Score, describe(change), self.moved(change, shift));
        self.scores.iter().filter(|change| change.shift == shift).map(finding).collect()
    }

    /// The episodes of `change` whose score moved that way, the furthest first.
    fn moved(&self, change: &ScoreChange, shift: Shift) -> Vec<&EpisodePair<'r>> {
        let sign = if shift == Shift::Worse { -1.0 } else { 1.0 };
        let shows_it = |pair: &&EpisodePair| {
            pair.change() * sign > 0.0
                && change.family.as_ref().is_none_or(|family| *family == pair.scenario.family)
        };
        let mut pairs: Vec<_> = self.changed.iter().filter(shows_it).collect();
        pairs.sort_by(|a, b| b.change().abs().total_cmp(&a.change().abs()));
        pairs
    }
}

fn place(change: &ScoreChange) -> String {
    change.family.as_ref().map_or("overall".to_owned(), |family| format!("in {family}"))
}

fn p_text(p_value: f64) -> String {
    if p_value < 0.001 { "< 0.001".to_owned() } else { format!("= {p_value:.3}") }
}

fn describe(change: &ScoreChange) -> String {
    let mean = change.score.mean();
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
