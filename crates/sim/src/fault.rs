//! Whose fault a contact was.

use lanebench_core::{Footprint, Point};
use serde::{Deserialize, Serialize};

use crate::braking::BrakeWatch;
use crate::encounters::{Encounters, Merge, REACTION_S};
use crate::lanes::LaneWatch;
use crate::traffic::Body;
use crate::world::World;

/// Anything slower than this is standing.
const STANDING_MPS: f64 = 0.1;
/// For this long after a merge, the ego answers for the gap that it left.
const MERGE_WINDOW_S: f64 = 5.0;
/// For this long after leaving a follower no time to react, it answers for slowing down.
const CLOSE_MERGE_WINDOW_S: f64 = 15.0;
/// Someone who was seen for this long before the contact was in plain view.
const PLAIN_VIEW_S: f64 = 1.5;
/// Lateral motion smaller than this is tracking noise.
const LATERAL_NOISE_M: f64 = 0.005;

macro_rules! faults {
    ($($variant:ident = $name:literal, $is_egos:literal;)*) => {
        /// The rule that decided a contact. Journals store its number, so new ones go last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Fault {
            $($variant,)*
        }

        impl Fault {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn is_egos(self) -> bool {
                match self {
                    $(Self::$variant => $is_egos,)*
                }
            }

            /// Its value in the `fault_rule` column.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

faults! {
    HitStoppedObject = "hit_stopped_object", true;
    HitWithFront = "hit_with_front", true;
    SideContactAcrossLanes = "side_contact_across_lanes", true;
    CutOffFollower = "cut_off_follower", true;
    HitFromBehind = "hit_from_behind", false;
    HitFromSide = "hit_from_side", false;
    HitWhileStanding = "hit_while_standing", false;
    ClosedLateralGap = "closed_lateral_gap", true;
    BrakedWithoutCause = "braked_without_cause", true;
    BrakedAfterCuttingIn = "braked_after_cutting_in", true;
    HitSomeoneCrossing = "hit_someone_crossing", true;
    InOncomingLane = "in_oncoming_lane", true;
    HitByOncoming = "hit_by_oncoming", false;
}

/// Where on the ego the other made contact.
#[derive(Clone, Copy, PartialEq)]
enum Face {
    Front,
    Side,
    Rear,
}

/// A contact with the actor of index `actor`, and what led to it. `world` is at that moment.
pub(crate) struct Contact<'c, 'a> {
    pub actor: usize,
    pub world: &'c World<'a>,
    pub lanes: &'c LaneWatch,
    pub encounters: &'c Encounters,
    pub brakes: &'c BrakeWatch,
}

impl<'a> Contact<'_, 'a> {
    /// The rules of score version 1, which look only at the moment of contact and the last merge.
    pub fn fault_in_version_1(&self) -> Fault {
        let (ego, other) = self.bodies();
        let is_moving = ego.speed_mps.abs() > STANDING_MPS;
        match self.face() {
            _ if is_moving && other.speed_mps.abs() <= STANDING_MPS => Fault::HitStoppedObject,
            Face::Side if self.lanes.is_across_lanes() => Fault::SideContactAcrossLanes,
            Face::Side => Fault::HitFromSide,
            Face::Rear if self.lanes.has_cut_off(self.world.time_s) => Fault::CutOffFollower,
            Face::Rear => Fault::HitFromBehind,
            Face::Front if is_moving => Fault::HitWithFront,
            Face::Front => Fault::HitWhileStanding,
        }
    }

    /// Version 1's ruling, corrected by what the ego did before the contact.
    pub fn fault(&self) -> Fault {
        let (ego, other) = self.bodies();
        let (road, time_s) = (&self.world.scenario.road, self.world.time_s);
        let encounter = self.encounters.of(self.actor);
        let merge = encounter.merge.filter(|merge| time_s - merge.at_s <= MERGE_WINDOW_S);
        let is_oncoming = other.s_dot_mps < -STANDING_MPS && !is_crossing(other);
        let (right_m, left_m) = (ego.d_m - ego.half_span_d_m, ego.d_m + ego.half_span_d_m);
        let (closed_by_ego_m, closed_by_other_m) =
            self.encounters.closing_m(self.actor, ego, other);
        let has_slowed_after = |merge: Merge| {
            let gained_mps = (other.s_dot_mps - merge.follower_speed_mps).max(0.0);
            merge.gap_s < REACTION_S
                && time_s - merge.at_s <= CLOSE_MERGE_WINDOW_S
                && merge.ego_speed_mps - ego.s_dot_mps > gained_mps
        };
        match self.fault_in_version_1() {
            _ if is_crossing(other)
                && ego.speed_mps > other.speed_mps.abs().min(1.0)
                && encounter.seen_for_s >= PLAIN_VIEW_S
                && self.face() != Face::Rear =>
            {
                Fault::HitSomeoneCrossing
            }
            _ if is_oncoming && road.oncoming_overlap_m(ego.s_m, right_m, left_m) > 0.0 => {
                Fault::InOncomingLane
            }
            Fault::HitWithFront
                if is_oncoming && -other.s_dot_mps > ego.s_dot_mps && merge.is_none() =>
            {
                Fault::HitByOncoming
            }
            Fault::HitFromSide if closed_by_ego_m > closed_by_other_m.max(LATERAL_NOISE_M) => {
                Fault::ClosedLateralGap
            }
            // It crossed the line to get away.
            Fault::SideContactAcrossLanes
                if closed_by_ego_m < 0.0
                    && closed_by_other_m > LATERAL_NOISE_M
                    && merge.is_none() =>
            {
                Fault::HitFromSide
            }
            Fault::HitFromBehind if merge.is_some_and(|merge| merge.is_cut_off) => {
                Fault::CutOffFollower
            }
            Fault::HitFromBehind if encounter.merge.is_some_and(has_slowed_after) => {
                Fault::BrakedAfterCuttingIn
            }
            Fault::HitFromBehind if self.brakes.braked_without_cause(time_s) => {
                Fault::BrakedWithoutCause
            }
            fault => fault,
        }
    }

    fn bodies(&self) -> (&Body<'a>, &Body<'a>) {
        (self.world.traffic.ego(), &self.world.traffic.others()[self.actor])
    }

    fn face(&self) -> Face {
        let (ego, other) = self.bodies();
        match contact_normal(&ego.footprint, &other.footprint) {
            towards if towards.y_m.abs() > towards.x_m.abs() => Face::Side,
            towards if towards.x_m < 0.0 => Face::Rear,
            _ => Face::Front,
        }
    }
}

/// Whether it moves more across the road than along it.
fn is_crossing(other: &Body) -> bool {
    other.d_dot_mps.abs() > other.s_dot_mps.abs().max(STANDING_MPS)
}

/// The direction from the ego into `other` across the faces that have just met, in the ego's frame.
fn contact_normal(ego: &Footprint, other: &Footprint) -> Point {
    let (own, theirs) = (ego.clearance_along_axes(other), other.clearance_along_axes(ego));
    let axes = [
        (own.x_m, ego.forward),
        (own.y_m, ego.forward.left()),
        (theirs.x_m, other.forward),
        (theirs.y_m, other.forward.left()),
    ];
    let axis =
        axes.into_iter().fold(axes[0], |best, next| if next.0 > best.0 { next } else { best }).1;
    (axis * axis.dot(other.centre - ego.centre).signum()).resolved(ego.forward)
}
