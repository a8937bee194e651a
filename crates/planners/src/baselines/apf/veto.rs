//! The test of a gap for a descent, which names no lane but may wander into one.

use lanebench_core::Observation;

use super::descent::{Descent, OUTER_MARGIN_M, Path, STEP_S};
use crate::behaviour::gap::Caution;
use crate::behaviour::limits::SIDE_MARGIN_M;
use crate::behaviour::{Assists, DrivingContext};

/// The time over which an ego that is refused comes to accept the smallest gaps.
const PATIENCE_S: f64 = 5.0;
/// When a change is taken to enter its lane, before the descent makes for it.
const USUAL_ENTRY_S: f64 = 1.6;

#[derive(Default)]
pub(super) struct Veto {
    /// The lane that the last path was allowed to enter.
    entering: Option<usize>,
    /// Since when the ego has waited for a gap in the goal's lane.
    waiting_since_s: Option<f64>,
}

pub(super) struct Vetted {
    pub path: Path,
    /// It is held to the ego's lane on a side that has no gap.
    pub is_confined: bool,
    /// The speed that brings the ego beside a gap in the goal's lane.
    pub merging_mps: Option<f64>,
}

impl Veto {
    pub fn vet(&mut self, context: &DrivingContext<'_>, descent: &Descent<'_>) -> Vetted {
        let Observation { ego, road, time_s, .. } = *context.observation;
        let mut span_m = descent.road_span_m();
        let path = descent.path_within(span_m);
        let mut vetted = Vetted { path, is_confined: false, merging_mps: None };
        if context.assists == Assists::None {
            return vetted;
        }
        let waited_s = self.waiting_since_s.map_or(0.0, |since_s| time_s - since_s);
        let params = context.params.impatient((waited_s / PATIENCE_S).min(1.0));
        let context = &DrivingContext { params: &params, ..*context };

        let (centre_m, entered) = (road.lanes[ego.lane].centre_m(ego.s_m), self.entering.take());
        for side in [1, -1] {
            let lane = ego.lane.wrapping_add_signed(side);
            let Some(entry_s) = entry_s(context.observation, &vetted.path, lane) else { continue };
            let is_under_way =
                entered == Some(lane) && side as f64 * (ego.d_m - centre_m) > OUTER_MARGIN_M;
            let gaps = context.gaps(if is_under_way { Caution::Minimal } else { Caution::Normal });
            let is_committed = is_under_way && context.assists == Assists::Gap;
            if is_committed || gaps.conflict(lane, entry_s).is_none() && !gaps.is_contested(lane) {
                self.entering = Some(lane);
                continue;
            }
            *if side > 0 { &mut span_m.max } else { &mut span_m.min } =
                centre_m + side as f64 * OUTER_MARGIN_M;
            (vetted.path, vetted.is_confined) = (descent.path_within(span_m), true);
        }

        let goal_lane = descent.goal_lane();
        let next = goal_lane.clamp(ego.lane.saturating_sub(1), ego.lane + 1);
        let gaps = context.gaps(Caution::Normal);
        let waits = next != ego.lane
            && self.entering != Some(next)
            && gaps.conflict(next, USUAL_ENTRY_S).is_some();
        self.waiting_since_s = waits.then(|| self.waiting_since_s.unwrap_or(time_s));
        if waits && context.assists == Assists::Full {
            vetted.merging_mps = gaps.merging_speed_mps(ego.lane, next, context.free_mps);
        }
        vetted
    }
}

/// The time until `path` moves the ego's side near a vehicle in the middle of `lane`, if it does.
fn entry_s(observation: &Observation<'_>, path: &Path, lane: usize) -> Option<f64> {
    let Observation { ego, road, vehicle, .. } = *observation;
    let centre_m = road.lanes.get(lane).filter(|lane| lane.exists_at(ego.s_m))?.centre_m(ego.s_m);
    // An ego that is leaving the lane is near it too, so the path must also come nearer.
    let near_m = (vehicle.width_m + 2.0 * SIDE_MARGIN_M).min((centre_m - ego.d_m).abs() - 0.1);
    let step = path.pieces.iter().position(|piece| (centre_m - piece.value).abs() < near_m)?;
    Some(step as f64 * STEP_S)
}
