//! The ways in which a solve can fail.

/// Why a solve gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The hard rows contradict each other.
    Infeasible,
    /// Rounding made the active set cycle.
    IterationLimit,
    /// The problem holds NaN or an infinite optimum.
    NotFinite,
}
