//! What a storyboard makes its entities do.

use std::f64::consts::{FRAC_PI_2, PI};

use serde::{Deserialize, Serialize};

use super::{Axis, EntityState, Measure, Position, RoadMap, Value};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// For each actor of its maneuver group.
    Private(PrivateAction),
    Add(usize, Position),
    Delete(usize),
    Set(usize, Value),
    /// A variable becomes `factor` times itself, plus `addend`.
    Modify {
        variable: usize,
        factor: f64,
        addend: f64,
    },
    /// Lights, weather and whatever else moves nothing.
    PassedOver,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PrivateAction {
    Teleport(Position),
    /// `is_limited` holds it to what the actor can do.
    Speed {
        target: SpeedTarget,
        dynamics: Dynamics,
        is_limited: bool,
    },
    KeepDistance(KeepDistance),
    LaneChange {
        target: LaneTarget,
        offset_m: f64,
        dynamics: Dynamics,
    },
    LaneOffset {
        target: OffsetTarget,
        dynamics: Dynamics,
        continuous: bool,
    },
    Follow(Polyline),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SpeedTarget {
    Absolute(f64),
    /// `factor` times the entity's speed, plus `delta_mps`.
    Relative {
        entity: usize,
        factor: f64,
        delta_mps: f64,
        continuous: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum LaneTarget {
    /// An OpenDRIVE id, on the road that the actor is on.
    Absolute(i32),
    /// So many lanes to the entity's left.
    Relative { entity: usize, lanes: i32 },
}

/// Offsets are to the left of the OpenDRIVE road.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OffsetTarget {
    Absolute(f64),
    Relative { entity: usize, offset_m: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Step,
    Linear,
    Cubic,
    Sinusoidal,
}

impl Shape {
    /// How much of a change is done when `progress` of its time or distance has passed.
    pub fn share(self, progress: f64) -> f64 {
        let progress = progress.clamp(0.0, 1.0);
        match self {
            Self::Step => 1.0,
            Self::Linear => progress,
            Self::Cubic => progress * progress * (3.0 - 2.0 * progress),
            Self::Sinusoidal => 0.5 - 0.5 * (PI * progress).cos(),
        }
    }

    /// The peak first and second derivatives of [`Self::share`]. A line's corners have no finite
    /// second one, so it takes that of the quickest move from rest to rest.
    fn peaks(self) -> (f64, f64) {
        match self {
            Self::Step => (0.0, 0.0),
            Self::Linear => (1.0, 4.0),
            Self::Cubic => (1.5, 6.0),
            Self::Sinusoidal => (FRAC_PI_2, FRAC_PI_2 * PI),
        }
    }
}

/// What sets the length of a change. Values are in SI units and never negative.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Extent {
    Time(f64),
    Distance(f64),
    PeakRate(f64),
    PeakAcceleration(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dynamics {
    pub shape: Shape,
    pub extent: Extent,
}

impl Dynamics {
    /// The time that a change of this size takes at this mean speed; infinite at a rate of zero.
    pub fn duration_s(self, change: f64, mean_speed_mps: f64) -> f64 {
        let (rate, acceleration) = self.shape.peaks();
        match self.extent {
            _ if self.is_instant() => 0.0,
            Extent::Time(time_s) => time_s,
            Extent::Distance(distance_m) => distance_m / mean_speed_mps.abs(),
            _ if change.abs() < 1e-9 => 0.0,
            Extent::PeakRate(peak) => rate * change.abs() / peak,
            Extent::PeakAcceleration(peak) => (acceleration * change.abs() / peak).sqrt(),
        }
    }

    pub fn is_instant(self) -> bool {
        self.shape == Shape::Step
            || matches!(self.extent, Extent::Time(0.0) | Extent::Distance(0.0))
    }
}

/// None is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub accel_mps2: f64,
    pub brake_mps2: f64,
    pub speed_mps: f64,
}

/// Take up a distance along the road from another entity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeepDistance {
    pub entity: usize,
    pub distance_m: f64,
    /// At the speed of whichever is behind.
    pub time_gap_s: f64,
    pub measure: Measure,
    /// Whether to be ahead of the entity; `None` stays on the present side.
    pub leads: Option<bool>,
    pub continuous: bool,
    /// Without them the actor is put there at once.
    pub limits: Option<Limits>,
}

impl KeepDistance {
    /// How far along the road, the way that `other` faces, `actor` must move.
    pub fn shortfall_m(&self, map: &RoadMap, actor: &EntityState, other: &EntityState) -> f64 {
        let is_ahead = (actor.at.s_m - other.at.s_m) * other.at.direction() >= 0.0;
        let leads = self.leads.unwrap_or(is_ahead);
        let wanted_m =
            self.distance_m + self.time_gap_s * if leads { other } else { actor }.speed_mps.abs();
        let measure = Measure { axis: Axis::Longitudinal, ..self.measure };
        let gap_m = measure.clearance(map, actor, other).x_m;
        // From the wrong side, the two bodies must first pass each other.
        let bodies_m = if measure.freespace {
            2.0 * (actor.footprint.half_length_m + other.footprint.half_length_m)
        } else {
            0.0
        };
        let gap_m = if leads == is_ahead { gap_m } else { -gap_m - bodies_m };
        (wanted_m - gap_m) * if leads { 1.0 } else { -1.0 }
    }

    /// Moves `actor` along its lane to the distance.
    pub fn place(&self, map: &RoadMap, actor: &mut EntityState, other: &EntityState) {
        let is_ahead = (actor.at.s_m - other.at.s_m) * other.at.direction() >= 0.0;
        let leads = self.leads.unwrap_or(is_ahead);
        let sided = Self { leads: Some(leads), ..*self };
        // On a bend, a straight distance says little about where to go from far away.
        let beside_m = other.at.s_m + other.at.direction() * if leads { 1.0 } else { -1.0 };
        let mut move_m = beside_m - actor.at.s_m;
        for _ in 0..12 {
            actor.move_to(map, map.along_lane(actor.at, move_m));
            move_m = sided.shortfall_m(map, actor, other) * other.at.direction();
            if move_m.abs() < 1e-4 {
                break;
            }
        }
    }
}

/// A trajectory of straight pieces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Polyline {
    /// At least two.
    pub vertices: Vec<Vertex>,
    pub timing: Timing,
    /// How far along it the actor begins.
    pub skipped_m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vertex {
    /// With the trajectory's scale and offset applied.
    pub time_s: f64,
    pub position: Position,
    /// Whether the file gives its heading. If not, the actor faces the way that it moves.
    pub has_heading: bool,
}

/// What the vertices' times count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Timing {
    /// They are ignored, and the actor follows the path at its own speed.
    None,
    Episode,
    Action,
}
