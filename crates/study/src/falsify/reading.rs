//! How near an episode came to a failure.

use lanebench_sim::{Episode, Fault, Outcome};
use serde::{Deserialize, Serialize};

/// An episode without contact is a near miss if it came closer than either of these.
pub const NEAR_MISS_GAP_M: f64 = 0.25;
pub const NEAR_MISS_TTC_S: f64 = 0.5;
/// The gap and the time to collision that count as half way to contact.
const HALF_WAY_GAP_M: f64 = 1.0;
const HALF_WAY_TTC_S: f64 = 2.0;
/// The danger of any other bad end. Failures may lie next to it, but it is not what is wanted.
const OTHER_FAILURE_DANGER: f64 = 0.4;

/// Journals store its place in this list, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// An at-fault collision in a scenario with a known way through.
    Failure,
    NearMiss,
    /// An at-fault collision in a scenario with no known way through.
    Unavoidable,
    NotAtFault,
    OffRoad,
    PlannerError,
    Clear,
}

impl Ending {
    pub const ALL: [Self; 7] = [
        Self::Failure,
        Self::NearMiss,
        Self::Unavoidable,
        Self::NotAtFault,
        Self::OffRoad,
        Self::PlannerError,
        Self::Clear,
    ];

    /// Its value in the `ending` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Failure => "failure",
            Self::NearMiss => "near_miss",
            Self::Unavoidable => "unavoidable",
            Self::NotAtFault => "not_at_fault",
            Self::OffRoad => "off_road",
            Self::PlannerError => "planner_error",
            Self::Clear => "clear",
        }
    }
}

/// What the search keeps of an episode. It is the journal's record, so its layout is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub ending: Ending,
    pub fault: Option<Fault>,
    pub impact_speed_mps: Option<f64>,
    pub min_gap_m: Option<f64>,
    pub min_ttc_s: Option<f64>,
}

impl Reading {
    pub fn new(episode: &Episode, avoidable: Option<bool>) -> Self {
        let (min_gap_m, min_ttc_s) = (episode.metrics.min_gap_m, episode.metrics.min_ttc_s);
        let was_near = min_gap_m.is_some_and(|gap_m| gap_m < NEAR_MISS_GAP_M)
            || min_ttc_s.is_some_and(|ttc_s| ttc_s < NEAR_MISS_TTC_S);
        let (ending, collision) = match &episode.outcome {
            Outcome::Collision(hit) if !hit.fault.is_egos() => (Ending::NotAtFault, Some(hit)),
            Outcome::Collision(hit) if avoidable == Some(true) => (Ending::Failure, Some(hit)),
            Outcome::Collision(hit) => (Ending::Unavoidable, Some(hit)),
            Outcome::OffRoad => (Ending::OffRoad, None),
            Outcome::PlannerError(_) => (Ending::PlannerError, None),
            Outcome::Completed if was_near => (Ending::NearMiss, None),
            Outcome::Completed => (Ending::Clear, None),
        };
        Self {
            ending,
            fault: collision.map(|hit| hit.fault),
            impact_speed_mps: collision.map(|hit| hit.impact_speed_mps),
            min_gap_m,
            min_ttc_s,
        }
    }

    /// From 0, far from any trouble, to 1 for a failure.
    pub(super) fn danger(&self) -> f64 {
        let nearness = |margin: Option<f64>, half_way: f64| {
            margin.map_or(0.0, |margin| half_way / (half_way + margin.max(0.0)))
        };
        match self.ending {
            Ending::Failure => 1.0,
            Ending::NearMiss | Ending::Clear => f64::midpoint(
                nearness(self.min_gap_m, HALF_WAY_GAP_M),
                nearness(self.min_ttc_s, HALF_WAY_TTC_S),
            ),
            Ending::Unavoidable | Ending::NotAtFault | Ending::OffRoad => OTHER_FAILURE_DANGER,
            Ending::PlannerError => 0.0,
        }
    }
}
