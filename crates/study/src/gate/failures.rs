//! Failures that came and went between two runs, as paired evidence.
//!
//! Episodes are repeatable, but any change to a planner tips a few marginal ones, as often one way
//! as the other. A regression is a surplus of new failures over mended ones that this cannot explain.

use super::{Ending, GateSettings, Shift};
use crate::stats::sign_test_p;

/// The new failures that chance is granted before any is seen to be mended: some for each scenario,
/// and more for each failure of the base, since marginal episodes lie next to failing ones.
const CHANCE_FLIPS_PER_SCENARIO: f64 = 1.0 / 8000.0;
const CHANCE_FLIPS_PER_FAILURE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    AvoidableAtFault,
    Collision,
    OffRoad,
    PlannerError,
    GateClosed,
    MissedTask,
    /// Catches a rise that is spread too thinly over the other kinds to show in one.
    Any,
}

impl FailureKind {
    pub const ALL: [Self; 7] = [
        Self::AvoidableAtFault,
        Self::Collision,
        Self::OffRoad,
        Self::PlannerError,
        Self::GateClosed,
        Self::MissedTask,
        Self::Any,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::AvoidableAtFault => "avoidable at-fault collisions",
            Self::Collision => "collisions",
            Self::OffRoad => "road departures",
            Self::PlannerError => "planner errors",
            Self::GateClosed => "stalls and unsafe endings",
            Self::MissedTask => "missed tasks",
            Self::Any => "failures of any kind",
        }
    }

    fn includes(self, ending: Ending) -> bool {
        match self {
            Self::AvoidableAtFault => ending == Ending::AVOIDABLE_AT_FAULT,
            Self::Collision => matches!(ending, Ending::Collision { .. }),
            Self::OffRoad => ending == Ending::OffRoad,
            Self::PlannerError => ending == Ending::PlannerError,
            Self::GateClosed => ending == Ending::GateClosed,
            Self::MissedTask => ending == Ending::MissedTask,
            Self::Any => ending != Ending::Passed,
        }
    }

    /// Whether going from one ending to the other is a new failure of this kind. A collision that
    /// becomes a stall is no new stall. With the endings swapped, it tells a mended failure.
    pub fn is_new(self, before: Ending, after: Ending) -> bool {
        match self {
            Self::Any => after.severity() > before.severity(),
            _ => {
                self.includes(after)
                    && !self.includes(before)
                    && after.severity() >= before.severity()
            }
        }
    }

    /// The net rise that the settings allow, if they judge this kind by its count.
    fn allowed_rise(self, settings: &GateSettings) -> Option<u64> {
        match self {
            Self::AvoidableAtFault => settings.allowed_collision_rise,
            Self::PlannerError => settings.allowed_error_rise,
            _ => None,
        }
    }
}

/// One kind of failure of one entrant, over the scenarios that both runs have.
#[derive(Clone, Debug)]
pub struct FailureChange {
    pub kind: FailureKind,
    pub before: u64,
    pub after: u64,
    pub new: u64,
    pub mended: u64,
    /// One-sided, in the direction of the change; `None` where a count decides.
    pub p_value: Option<f64>,
    pub shift: Shift,
}

impl FailureChange {
    /// `endings` holds each scenario's ending in the base and in the new run.
    pub(super) fn judge(
        kind: FailureKind,
        endings: &[(Ending, Ending)],
        settings: &GateSettings,
    ) -> Self {
        let count = |is_counted: &dyn Fn(Ending, Ending) -> bool| {
            endings.iter().filter(|&&(before, after)| is_counted(before, after)).count() as u64
        };
        // What an allowance lets through must not fail the gate under a wider kind.
        let is_left_out = |ending: Ending| {
            FailureKind::ALL.into_iter().any(|other| {
                other != kind && other.allowed_rise(settings).is_some() && other.includes(ending)
            })
        };
        let is_new = |before, after| kind.is_new(before, after) && !is_left_out(after);
        let (new, mended) = (count(&is_new), count(&|before, after| is_new(after, before)));
        let before = count(&|before, _| kind.includes(before));
        let after = count(&|_, after| kind.includes(after));

        let granted = CHANCE_FLIPS_PER_SCENARIO * endings.len() as f64
            + CHANCE_FLIPS_PER_FAILURE * before.min(after) as f64;
        let p_value = sign_test_p(new.max(mended), new.min(mended), granted.min(1.0));
        let (shift, p_value) = match kind.allowed_rise(settings) {
            Some(allowed) if after > before.saturating_add(allowed) => (Shift::Worse, None),
            Some(_) if after < before => (Shift::Better, None),
            Some(_) => (Shift::Same, None),
            // No planner crashes by chance.
            None if new > 0 && (settings.strict || kind == FailureKind::PlannerError) => {
                (Shift::Worse, None)
            }
            None if p_value >= settings.failure_significance() => (Shift::Same, Some(p_value)),
            None if new > mended => (Shift::Worse, Some(p_value)),
            None => (Shift::Better, Some(p_value)),
        };
        Self { kind, before, after, new, mended, p_value, shift }
    }
}
