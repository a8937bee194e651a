//! Why an entrant loses score in a family, with an episode that shows it.

use lanebench_sim::{Outcome, Score, ScoreSettings};

use super::Case;
use crate::Row;

/// What cost an episode most of the score that it lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    Collision,
    /// A collision that was not the ego's fault.
    Struck,
    OffRoad,
    PlannerError,
    Stall,
    Doomed,
    MissedTask,
    Progress,
    Margin,
    Comfort,
    Rules,
}

impl Reason {
    fn of(row: &Row, settings: &ScoreSettings) -> Self {
        match &row.episode.outcome {
            outcome @ Outcome::Collision(_) if outcome.is_at_fault() => Self::Collision,
            Outcome::Collision(_) => Self::Struck,
            Outcome::OffRoad => Self::OffRoad,
            Outcome::PlannerError(_) => Self::PlannerError,
            Outcome::Completed if row.is_stall() => Self::Stall,
            Outcome::Completed if row.score.gate == 0.0 => Self::Doomed,
            Outcome::Completed if !row.episode.goal_reached => Self::MissedTask,
            Outcome::Completed => Self::costliest_term(&row.score, settings),
        }
    }

    /// The lowest term need not be the costliest, as their weights differ.
    fn costliest_term(score: &Score, settings: &ScoreSettings) -> Self {
        let common = &settings.common;
        let terms = [
            (Self::Progress, score.progress, common.progress_weight),
            (Self::Margin, score.margin, common.margin_weight),
            (Self::Comfort, score.comfort, common.comfort_weight),
            (Self::Rules, score.rules, common.rules_weight),
        ];
        let costs =
            terms.into_iter().zip(common.exponents()).map(|((reason, term, weight), power)| {
                let is_sum = settings.version() == 1;
                (reason, if is_sum { weight * (1.0 - term) } else { 1.0 - term.powf(power) })
            });
        costs.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Self::Progress, |(reason, _)| reason)
    }
}

/// The episodes of one entrant in one family that have the same reason.
pub struct Loss {
    pub reason: Reason,
    pub episodes: u64,
    /// The sum of what their scores lack of 1.
    lost: f64,
    /// The one with the lowest score, if the family keeps episodes.
    pub example: Option<Box<Case>>,
}

#[derive(Default)]
pub(super) struct Losses(Vec<Loss>);

impl Losses {
    pub fn push(
        &mut self,
        row: &Row,
        settings: &ScoreSettings,
        case: impl FnOnce() -> Option<Case>,
    ) {
        if row.score.total >= 1.0 {
            return;
        }
        let reason = Reason::of(row, settings);
        let index = self.0.iter().position(|loss| loss.reason == reason).unwrap_or_else(|| {
            self.0.push(Loss { reason, episodes: 0, lost: 0.0, example: None });
            self.0.len() - 1
        });
        let loss = &mut self.0[index];
        loss.episodes += 1;
        loss.lost += 1.0 - row.score.total;
        if loss.example.as_ref().is_none_or(|kept| row.score.total < kept.row.score.total) {
            loss.example = case().map(Box::new);
        }
    }

    /// `None` if every score was 1.
    pub fn greatest(&self) -> Option<&Loss> {
        self.0.iter().max_by(|a, b| a.lost.total_cmp(&b.lost))
    }
}

/// A family that holds an entrant's score down.
pub struct Weakness<'s> {
    pub family: &'s str,
    pub scenarios: u64,
    pub score: f64,
    pub loss: &'s Loss,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_costs_by_its_weight() {
        let reason = |progress, comfort| {
            let score = Score { progress, comfort, margin: 1.0, rules: 1.0, ..Score::default() };
            Reason::costliest_term(&score, &ScoreSettings::default())
        };
        // A comfort of 0.6 takes 1 - 0.6^(1/4) of the score, which is 12%.
        assert_eq!(reason(0.85, 0.6), Reason::Progress);
        assert_eq!(reason(0.9, 0.6), Reason::Comfort);
    }
}
