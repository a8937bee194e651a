//! Other road users and obstacles, as a scenario describes them. Planners never see these.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::Road;
use crate::geometry::{Outline, Pose};

/// What another road user is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ActorKind {
    /// A car or a van.
    #[default]
    Car,
    /// A truck or a bus.
    Truck,
    /// A motorcycle.
    Motorcycle,
    /// Anything else, such as debris or a barrier.
    Obstacle,
    /// A person on foot.
    Pedestrian,
    /// A person on a bicycle.
    Cyclist,
}

impl ActorKind {
    #[doc(hidden)]
    pub const ALL: [Self; 6] =
        [Self::Car, Self::Truck, Self::Motorcycle, Self::Obstacle, Self::Pedestrian, Self::Cyclist];

    /// Its name in files and in the planner protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Car => "car",
            Self::Truck => "truck",
            Self::Motorcycle => "motorcycle",
            Self::Obstacle => "obstacle",
            Self::Pedestrian => "pedestrian",
            Self::Cyclist => "cyclist",
        }
    }

    /// Whether it is a pedestrian or a cyclist.
    pub fn is_vulnerable(self) -> bool {
        matches!(self, Self::Pedestrian | Self::Cyclist)
    }

    /// Length and width, unless a scenario gives others.
    #[doc(hidden)]
    pub fn usual_size_m(self) -> (f64, f64) {
        match self {
            Self::Car => (4.6, 1.8),
            Self::Truck => (12.0, 2.5),
            Self::Motorcycle => (2.2, 0.8),
            Self::Obstacle => (1.0, 1.0),
            Self::Pedestrian => (0.5, 0.6),
            Self::Cyclist => (1.8, 0.6),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Actor {
    /// Its name in traces and reports.
    pub id: String,
    pub kind: ActorKind,
    pub length_m: f64,
    pub width_m: f64,
    /// Its exact shape in its own frame, if that is not the whole rectangle.
    pub outline: Option<Outline>,
    /// The ego's sensors miss it until this happens.
    pub hidden_until: Option<Trigger>,
    pub motion: Motion,
}

impl Actor {
    /// One of the usual size for its kind, in plain view.
    pub fn new(id: impl Into<String>, kind: ActorKind, motion: Motion) -> Self {
        let (length_m, width_m) = kind.usual_size_m();
        Self { id: id.into(), kind, length_m, width_m, outline: None, hidden_until: None, motion }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Motion {
    Simulated(Simulated),
    /// States in order of time. It is absent before the first and after the last.
    Replayed(Vec<RecordedState>),
    /// At this place in the world throughout.
    Fixed(Pose),
    /// By the scenario's storyboard.
    Directed,
}

/// A road user that moves in the road frame. It keeps its heading and speed unless an event or its
/// driver says otherwise, and so keeps its lane if it faces along the road.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Simulated {
    /// A lane of either direction.
    pub lane: usize,
    /// From the lane's centre, towards growing d.
    pub offset_m: f64,
    pub s_m: f64,
    /// From the road's direction: π faces the ego, and π/2 crosses to the left.
    #[serde(default)]
    pub heading_rad: f64,
    /// Along its heading; negative to reverse.
    pub speed_mps: f64,
    /// The driver acts only while the vehicle faces along the road, either way, and is not reversing.
    pub driver: Option<Driver>,
    /// Each happens once. One that is under way overrides the driver.
    pub events: Vec<Event>,
}

impl Simulated {
    /// In the middle of a lane, facing the way that the lane runs.
    pub fn in_lane(road: &Road, lane: usize, s_m: f64, speed_mps: f64) -> Self {
        let heading_rad = if road.is_oncoming(lane) { PI } else { 0.0 };
        Self { lane, s_m, heading_rad, speed_mps, ..Self::default() }
    }
}

/// How a driver answers an ego that wants to enter its lane ahead of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Temper {
    /// It follows the ego once the ego is heading into its path.
    #[default]
    Ordinary,
    /// It drops back to open a gap as soon as the ego signals.
    Yielding,
    /// It speeds up to close the gap, and brakes only for what is already in its path.
    Assertive,
}

impl Temper {
    pub const ALL: [Self; 3] = [Self::Ordinary, Self::Yielding, Self::Assertive];

    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary",
            Self::Yielding => "yielding",
            Self::Assertive => "assertive",
        }
    }
}

/// A reactive driver: IDM for speed, and MOBIL for lane changes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Driver {
    pub desired_speed_mps: f64,
    pub headway_s: f64,
    pub standstill_gap_m: f64,
    pub accel_mps2: f64,
    pub comfortable_brake_mps2: f64,
    /// It never brakes harder than this, or than friction allows.
    pub max_brake_mps2: f64,
    pub changes_lanes: bool,
    /// How much others' braking counts against a lane change, from 0 to 1.
    pub politeness: f64,
    /// From the need to brake to the start of braking.
    #[serde(default)]
    pub reaction_s: f64,
    #[serde(default)]
    pub temper: Temper,
}

impl Driver {
    /// An ordinary driver who keeps to one lane.
    pub fn new(desired_speed_mps: f64) -> Self {
        Self {
            desired_speed_mps,
            headway_s: 1.4,
            standstill_gap_m: 2.0,
            accel_mps2: 1.5,
            comfortable_brake_mps2: 2.0,
            max_brake_mps2: 6.0,
            changes_lanes: false,
            politeness: 0.3,
            reaction_s: 0.0,
            temper: Temper::Ordinary,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub trigger: Trigger,
    /// From the trigger to the action.
    pub delay_s: f64,
    pub action: Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Trigger {
    /// At this many seconds into the episode.
    Time(f64),
    /// When the gap along the road between its bumper and the ego's is this many metres or less.
    GapBelow(f64),
    /// When the ego has moved 0.3 m sideways from where it started in its lane.
    EgoChangesLane,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Reach a speed at a steady rate, which is positive and held to what friction allows.
    /// It becomes the driver's desired speed. A negative target reverses.
    Speed { target_mps: f64, rate_mps2: f64 },
    /// Move to `offset_m` left of a lane's centre along a half cosine in time.
    ChangeLane { lane: usize, offset_m: f64, duration_s: f64 },
    /// From now on, add a sine wave to the present speed.
    SpeedWave { amplitude_mps: f64, period_s: f64 },
    /// Turn at a steady rate, the shorter way round, to a heading from the road's direction.
    Turn { heading_rad: f64, duration_s: f64 },
}

/// One state of a recording, in the world frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedState {
    /// Since the start of the episode.
    pub time_s: f64,
    pub pose: Pose,
    /// Along its heading.
    pub speed_mps: f64,
    /// Its shape at this time, if that is not the actor's own.
    pub occupancy: Option<Occupancy>,
}

/// The region that an uncertain obstacle may cover, in the frame of its recorded pose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Occupancy {
    /// The length of a rectangle around the outline.
    pub length_m: f64,
    /// The width of a rectangle around the outline.
    pub width_m: f64,
    pub outline: Option<Outline>,
}
