//! How an episode ended, and how near it came to each kind of failure.

use lanebench_runner::execute::Course;
use lanebench_sim::{Episode, Fault, Outcome, ScoreSettings};
use serde::{Deserialize, Deserializer, Serialize};

use super::symptom::{Event, Kind, Symptom};

/// An episode without contact is a near miss if it came closer than either of these.
pub const NEAR_MISS_GAP_M: f64 = 0.25;
pub const NEAR_MISS_TTC_S: f64 = 0.5;
/// The kinds of failure that an episode can come near to, in the order of [`Detail::nearness`].
pub(super) const APPROACHABLE: [Kind; 5] =
    [Kind::Front, Kind::Side, Kind::Rear, Kind::Departure, Kind::Stall];
/// The margins that count as half way to a failure.
const HALF_WAY_GAP_M: f64 = 1.0;
const HALF_WAY_TTC_S: f64 = 2.0;
const HALF_WAY_CLEARANCE_SHARE: f64 = 0.5;
const HALF_WAY_FOLLOWER_GAP_S: f64 = 0.4;
const HALF_WAY_EDGE_M: f64 = 0.4;
const HALF_WAY_STALLED_S: f64 = 2.0;
/// About where the ego's centre is when its side reaches the edge of the road.
const AT_EDGE_M: f64 = 0.9;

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
    Stall,
    MissedTask,
    /// Time ran out where a collision could no longer be avoided.
    Doomed,
}

impl Ending {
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
            Self::Stall => "stall",
            Self::MissedTask => "missed_task",
            Self::Doomed => "doomed",
        }
    }
}

/// What the search keeps of an episode. It is the journal's record, so its layout is fixed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub ending: Ending,
    pub fault: Option<Fault>,
    pub impact_speed_mps: Option<f64>,
    pub min_gap_m: Option<f64>,
    pub min_ttc_s: Option<f64>,
    /// The first release's records end before it.
    #[serde(deserialize_with = "or_default")]
    pub detail: Detail,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    /// What went wrong, if anything did.
    pub symptom: Option<Symptom>,
    /// Whether a way through is known. `None` if nothing went wrong, or nobody has looked yet.
    pub avoidable: Option<bool>,
    /// From 0, far from a failure of that kind, towards 1.
    pub(super) nearness: [f64; APPROACHABLE.len()],
}

fn or_default<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Detail, D::Error> {
    Ok(Detail::deserialize(deserializer).unwrap_or_default())
}

impl Reading {
    pub(super) fn new(
        episode: &Episode,
        avoidable: Option<bool>,
        course: &Course,
        settings: &ScoreSettings,
    ) -> Self {
        let (episode, score) = settings.judge(episode.clone());
        let metrics = &episode.metrics;
        let (min_gap_m, min_ttc_s) = (metrics.min_gap_m, metrics.min_ttc_s);
        let was_near = min_gap_m.is_some_and(|gap_m| gap_m < NEAR_MISS_GAP_M)
            || min_ttc_s.is_some_and(|ttc_s| ttc_s < NEAR_MISS_TTC_S);
        let mut collision = None;
        let (ending, symptom, avoidable) = match &episode.outcome {
            Outcome::Collision(hit) => {
                collision = Some(hit);
                let ending = match (hit.fault.is_egos(), avoidable) {
                    (false, _) => Ending::NotAtFault,
                    (true, Some(true)) => Ending::Failure,
                    (true, _) => Ending::Unavoidable,
                };
                (ending, Some(Symptom::of_collision(hit, course)), avoidable)
            }
            Outcome::OffRoad => (Ending::OffRoad, Some(Symptom::of_departure(course)), avoidable),
            // No scenario excuses an error, and a stall has an open road by definition.
            Outcome::PlannerError(error) => {
                (Ending::PlannerError, Some(Symptom::of_error(&error.brief())), Some(true))
            }
            _ if score.gate == 0.0 && episode.is_doomed() => {
                (Ending::Doomed, Some(Event::Doomed.into()), avoidable)
            }
            _ if score.gate == 0.0 => (Ending::Stall, Some(Event::Stalled.into()), Some(true)),
            _ if !episode.goal_reached => {
                (Ending::MissedTask, Some(Symptom::of_missed_task(metrics.stuck_s, course)), None)
            }
            _ => (if was_near { Ending::NearMiss } else { Ending::Clear }, None, None),
        };

        let near = |margin: Option<f64>, half_way: f64| {
            margin.map_or(0.0, |margin| half_way / (half_way + margin.max(0.0)))
        };
        let standing = 1.0 - near(Some(metrics.stalled_s), HALF_WAY_STALLED_S);
        let nearness = [
            f64::midpoint(near(min_gap_m, HALF_WAY_GAP_M), near(min_ttc_s, HALF_WAY_TTC_S)),
            near(metrics.min_clearance_share, HALF_WAY_CLEARANCE_SHARE),
            near(metrics.min_follower_gap_s, HALF_WAY_FOLLOWER_GAP_S),
            near(course.min_edge_distance_m.map(|m| m - AT_EDGE_M), HALF_WAY_EDGE_M),
            standing.max(1.0 - score.progress),
        ];
        Self {
            ending,
            fault: collision.map(|hit| hit.fault),
            impact_speed_mps: collision.map(|hit| hit.impact_speed_mps),
            min_gap_m,
            min_ttc_s,
            detail: Detail { symptom, avoidable, nearness },
        }
    }

    /// What happened, if it went wrong although there was a way through.
    pub fn failure(&self) -> Option<&Symptom> {
        self.detail.symptom.as_ref().filter(|_| self.detail.avoidable == Some(true))
    }

    /// Whether it did its task and nothing went wrong.
    pub fn is_pass(&self) -> bool {
        matches!(self.ending, Ending::Clear | Ending::NearMiss)
    }
}
