//! What happened in a failure, in terms that do not depend on its family or its parameters.

use lanebench_runner::execute::{Course, OtherCourse};
use lanebench_sim::{Collision, Fault};
use serde::{Deserialize, Serialize};

/// Anything slower than this is standing.
const STANDING_MPS: f64 = 0.5;
/// Less sideways motion than this is lane keeping.
const SIDEWAYS_M: f64 = 0.7;
/// Less deceleration than this is no braking.
const BRAKING_MPS2: f64 = 0.5;
/// The shares of the grip from which braking is hard, and from which the tyres are at their limit.
const HARD_BRAKING_SHARE: f64 = 0.6;
const SLIDING_SHARE: f64 = 0.8;
/// Errors are told apart by this many words, as the rest tends to be their particulars.
const ERROR_WORDS: usize = 12;

/// Journals store these four enums' variants by number, so new ones go last.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Event {
    /// While keeping its line.
    RanInto(Party),
    /// While moving sideways.
    SteeredInto(Party),
    SteeredIntoSide,
    HitFromSide,
    CutOffFollower,
    BrakedWithoutCause,
    HitFromBehind,
    HitWhileStanding,
    Doomed,
    LeftRoad,
    RanOutOfLane,
    Stalled,
    StuckBehindObstacle,
    NeverChangedLanes,
    TaskUnfinished,
    /// With the start of its message, less any numbers.
    PlannerError(String),
}

/// What the road user in front was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Party {
    Standing,
    Leading,
    CuttingIn,
    Crossing,
    Oncoming,
}

/// What the ego did about it. These shade into each other, so alone they do not make a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Response {
    NoBraking,
    MildBraking,
    HardBraking,
    WithinGrip,
    Sliding,
}

/// The broad kinds of failure. No mode spans two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Front,
    Side,
    Rear,
    Departure,
    Stall,
    Task,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symptom {
    pub event: Event,
    pub response: Option<Response>,
}

impl Symptom {
    pub(super) fn of_collision(collision: &Collision, course: &Course) -> Self {
        let party = Party::of(&course.other.unwrap_or_default());
        let is_steering = course.last_sideways_m >= SIDEWAYS_M;
        let is_alongside = matches!(party, Party::Leading | Party::CuttingIn);
        let event = match collision.fault {
            Fault::CutOffFollower | Fault::BrakedAfterCuttingIn => Event::CutOffFollower,
            Fault::BrakedWithoutCause => Event::BrakedWithoutCause,
            Fault::HitFromBehind => Event::HitFromBehind,
            Fault::HitWhileStanding => Event::HitWhileStanding,
            Fault::HitFromSide if is_alongside => Event::HitFromSide,
            Fault::SideContactAcrossLanes | Fault::ClosedLateralGap if is_alongside => {
                Event::SteeredIntoSide
            }
            Fault::InOncomingLane => Event::SteeredInto(Party::Oncoming),
            _ if is_steering => Event::SteeredInto(party),
            _ => Event::RanInto(party),
        };
        let braking = if course.last_brake_mps2 < BRAKING_MPS2 {
            Response::NoBraking
        } else if course.last_brake_share < HARD_BRAKING_SHARE {
            Response::MildBraking
        } else {
            Response::HardBraking
        };
        let is_told = matches!(
            event,
            Event::RanInto(_) | Event::SteeredInto(_) | Event::HitFromSide | Event::HitFromBehind
        );
        Self { event, response: is_told.then_some(braking) }
    }

    pub(super) fn of_departure(course: &Course) -> Self {
        if course.is_at_lane_end {
            return Event::RanOutOfLane.into();
        }
        let is_sliding = course.last_grip_share >= SLIDING_SHARE;
        let response = if is_sliding { Response::Sliding } else { Response::WithinGrip };
        Self { event: Event::LeftRoad, response: Some(response) }
    }

    pub(super) fn of_missed_task(stuck_s: f64, course: &Course) -> Self {
        Self::from(if stuck_s > 0.0 {
            Event::StuckBehindObstacle
        } else if course.max_sideways_m < SIDEWAYS_M {
            Event::NeverChangedLanes
        } else {
            Event::TaskUnfinished
        })
    }

    pub(super) fn of_error(message: &str) -> Self {
        let words = message.split_whitespace().filter(|word| !word.contains(char::is_numeric));
        Event::PlannerError(words.take(ERROR_WORDS).collect::<Vec<_>>().join(" ")).into()
    }

    pub fn wording(&self) -> Wording {
        self.event.wording().with(self.response)
    }
}

impl From<Event> for Symptom {
    fn from(event: Event) -> Self {
        Self { event, response: None }
    }
}

/// A name for tables, and a phrase for people.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Wording {
    pub name: String,
    pub phrase: String,
}

impl Wording {
    fn new((name, phrase): (&str, &str)) -> Self {
        Self { name: name.to_owned(), phrase: phrase.to_owned() }
    }

    fn and(self, (name, phrase): (&str, &str)) -> Self {
        Self { name: self.name + name, phrase: self.phrase + phrase }
    }

    pub(super) fn with(self, response: Option<Response>) -> Self {
        self.and(match response {
            None => ("", ""),
            Some(Response::NoBraking) => ("/no-braking", ", without braking"),
            Some(Response::MildBraking) => ("/mild-braking", ", braking mildly"),
            Some(Response::HardBraking) => ("/hard-braking", ", braking hard"),
            Some(Response::WithinGrip) => ("/within-grip", ", with grip to spare"),
            Some(Response::Sliding) => ("/sliding", ", at the limit of grip"),
        })
    }
}

impl Event {
    pub fn kind(&self) -> Kind {
        match self {
            Self::RanInto(_) | Self::SteeredInto(_) | Self::HitWhileStanding | Self::Doomed => {
                Kind::Front
            }
            Self::SteeredIntoSide | Self::HitFromSide => Kind::Side,
            Self::CutOffFollower | Self::BrakedWithoutCause | Self::HitFromBehind => Kind::Rear,
            Self::LeftRoad | Self::RanOutOfLane => Kind::Departure,
            Self::Stalled => Kind::Stall,
            Self::StuckBehindObstacle | Self::NeverChangedLanes | Self::TaskUnfinished => {
                Kind::Task
            }
            Self::PlannerError(_) => Kind::Error,
        }
    }

    pub(super) fn wording(&self) -> Wording {
        let wording = Wording::new(match self {
            Self::RanInto(_) => ("runs-into", "Runs into"),
            Self::SteeredInto(_) => ("steers-into", "Moves sideways and runs into"),
            Self::SteeredIntoSide => ("steers-into-side", "Steers into a vehicle alongside"),
            Self::HitFromSide => ("hit-from-side", "Is hit from the side"),
            Self::CutOffFollower => ("cuts-off-follower", "Cuts off a follower and is hit"),
            Self::BrakedWithoutCause => {
                ("brakes-without-cause", "Brakes hard with no cause and is hit from behind")
            }
            Self::HitFromBehind => ("hit-from-behind", "Is hit from behind"),
            Self::HitWhileStanding => ("hit-while-standing", "Stands, and is hit from the front"),
            Self::Doomed => ("doomed-end", "Ends where a collision can no longer be avoided"),
            Self::LeftRoad => ("leaves-road", "Leaves the road"),
            Self::RanOutOfLane => ("runs-out-of-lane", "Leaves the road where its lane ends"),
            Self::Stalled => ("stalls", "Stands on an open road"),
            Self::StuckBehindObstacle => ("stuck", "Stays behind an obstacle that has a way round"),
            Self::NeverChangedLanes => ("stays-in-lane", "Stays in its lane and misses its task"),
            Self::TaskUnfinished => ("task-unfinished", "Moves sideways, but misses its task"),
            Self::PlannerError(_) => ("planner-error", "Gives an error: "),
        });
        match self {
            Self::RanInto(party) | Self::SteeredInto(party) => wording.and(party.words()),
            Self::PlannerError(message) => wording.and(("", message)),
            _ => wording,
        }
    }
}

impl Kind {
    pub(super) fn wording(self) -> Wording {
        Wording::new(match self {
            Self::Front => ("front-contact", "Runs into road users of several sorts"),
            Self::Side => ("side-contact", "Touches vehicles alongside"),
            Self::Rear => ("rear-contact", "Is hit from behind in various ways"),
            Self::Departure => ("departure", "Leaves the road in various ways"),
            Self::Stall => return Event::Stalled.wording(),
            Self::Task => ("missed-task", "Misses its task in various ways"),
            Self::Error => ("planner-error", "Gives various errors"),
        })
    }
}

impl Party {
    fn of(other: &OtherCourse) -> Self {
        if other.s_dot_mps.hypot(other.d_dot_mps) < STANDING_MPS {
            Self::Standing
        } else if other.d_dot_mps.abs() > other.s_dot_mps.abs() {
            Self::Crossing
        } else if other.s_dot_mps < 0.0 {
            Self::Oncoming
        } else if other.last_sideways_m >= SIDEWAYS_M {
            Self::CuttingIn
        } else {
            Self::Leading
        }
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Standing => ("-standing", " something standing"),
            Self::Leading => ("-leader", " a vehicle ahead"),
            Self::CuttingIn => ("-cut-in", " a vehicle that cuts in"),
            Self::Crossing => ("-crossing", " someone crossing"),
            Self::Oncoming => ("-oncoming", " an oncoming vehicle"),
        }
    }
}
