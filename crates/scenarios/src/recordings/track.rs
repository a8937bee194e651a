//! One vehicle's way along the road: as it was measured, and smoothed.

use lanebench_core::{ActorKind, Point, Pose, Road};
use serde::{Deserialize, Serialize};

use super::spline::{Motion, Spline};

/// Tracks and scenarios start and end at whole steps of a recording's clock.
pub const STEPS_PER_S: f64 = 10.0;
/// Driving lies below these frequencies, and most of a video tracker's noise above them.
const LONGITUDINAL_CUTOFF_HZ: f64 = 0.35;
const LATERAL_CUTOFF_HZ: f64 = 0.25;
/// A vehicle that is lost for longer is taken for another one.
const LONGEST_GAP_S: f64 = 2.0;
/// A vehicle that crawls would otherwise be turned across the road by lateral noise.
const TURNING_SPEED_FLOOR_MPS: f64 = 4.0;

pub fn seconds(steps: i64) -> f64 {
    steps as f64 / STEPS_PER_S
}

/// The order of these is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Class {
    Car,
    Truck,
    Motorcycle,
    Other,
}

impl Class {
    pub fn kind(self) -> ActorKind {
        match self {
            Self::Car => ActorKind::Car,
            Self::Truck => ActorKind::Truck,
            Self::Motorcycle => ActorKind::Motorcycle,
            Self::Other => ActorKind::Obstacle,
        }
    }
}

/// A measured place of a vehicle's centre in the road frame.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub time_s: f64,
    pub s_m: f64,
    pub d_m: f64,
}

impl Sample {
    /// Whether a vehicle could get from here to there, allowing for noise.
    fn leads_to(&self, next: &Self) -> bool {
        let elapsed_s = next.time_s - self.time_s;
        elapsed_s <= LONGEST_GAP_S
            && (-3.0..=3.0 + 80.0 * elapsed_s).contains(&(next.s_m - self.s_m))
            && (next.d_m - self.d_m).abs() <= 1.5 + 5.0 * elapsed_s
    }
}

/// What a file says of a vehicle beside its places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vehicle {
    pub id: String,
    pub class: Class,
    pub length_m: f64,
    pub width_m: f64,
}

impl Vehicle {
    /// The same in every file that was cut from one recording.
    pub fn identity(&self) -> String {
        format!("{} {:.2} {:.2}", self.id, self.length_m, self.width_m)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub vehicle: Vehicle,
    pub first_step: i64,
    pub last_step: i64,
    /// Over the time since `first_step`.
    s: Spline,
    d: Spline,
}

/// Cuts samples, which are in order of time, where the vehicle is lost or jumps. A single stray
/// sample is dropped.
pub fn unbroken(samples: &[Sample]) -> Vec<Vec<Sample>> {
    let mut pieces: Vec<Vec<Sample>> = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        let last = pieces.last().and_then(|piece| piece.last());
        let follows = |next: &Sample| last.is_some_and(|last| last.leads_to(next));
        match (follows(sample), samples.get(index + 1).is_some_and(follows), pieces.last_mut()) {
            (true, _, Some(piece)) => piece.push(*sample),
            (false, true, _) => {}
            _ => pieces.push(vec![*sample]),
        }
    }
    pieces
}

impl Track {
    /// A track for each of the [`unbroken`] pieces that is long enough to smooth. The second one's
    /// id ends in `-2`.
    pub fn smooth(vehicle: &Vehicle, pieces: &[Vec<Sample>]) -> Vec<Self> {
        let mut tracks = Vec::new();
        for piece in pieces {
            let [first, _, .., last] = piece[..] else { continue };
            let first_step = (first.time_s * STEPS_PER_S - 1e-3).ceil() as i64;
            let last_step = (last.time_s * STEPS_PER_S + 1e-3).floor() as i64;
            if last_step <= first_step {
                continue;
            }
            let times_s: Vec<f64> =
                piece.iter().map(|at| at.time_s - seconds(first_step)).collect();
            let fit = |place_m: fn(&Sample) -> f64, cutoff_hz| {
                Spline::fit(&times_s, &piece.iter().map(place_m).collect::<Vec<_>>(), cutoff_hz)
            };
            let mut vehicle = vehicle.clone();
            if !tracks.is_empty() {
                vehicle.id += &format!("-{}", tracks.len() + 1);
            }
            let s = fit(|at| at.s_m, LONGITUDINAL_CUTOFF_HZ).never_falling();
            tracks.push(Self {
                vehicle,
                first_step,
                last_step,
                s,
                d: fit(|at| at.d_m, LATERAL_CUTOFF_HZ),
            });
        }
        tracks
    }

    /// Whether one that was read from a stored file can be used.
    pub fn is_sound(&self) -> bool {
        let Vehicle { length_m, width_m, .. } = self.vehicle;
        let steps = self.last_step.checked_sub(self.first_step).filter(|&steps| steps > 0);
        steps.is_some_and(|steps| self.s.covers(seconds(steps)) && self.d.covers(seconds(steps)))
            && [length_m, width_m].iter().all(|size_m| size_m.is_finite() && *size_m > 0.0)
    }

    #[inline]
    pub fn s_m(&self, step: i64) -> f64 {
        self.s.at(seconds(step - self.first_step)).place_m
    }

    #[inline]
    pub fn at(&self, step: i64, road: &Road) -> State {
        let time_s = seconds(step - self.first_step);
        let (s, d) = (self.s.at(time_s), self.d.at(time_s));
        let curvature_per_m = road.curvature_per_m(s.place_m);
        let stretch = 1.0 - curvature_per_m * d.place_m;
        let along = Motion {
            speed_mps: (s.speed_mps * stretch).max(0.0),
            accel_mps2: s.accel_mps2 * stretch,
            ..s
        };
        let facing = Point::new(along.speed_mps.max(TURNING_SPEED_FLOOR_MPS), d.speed_mps);
        let facing = facing * (1.0 / facing.length());
        let bend_mps2 = curvature_per_m * s.speed_mps * along.speed_mps;
        let accel = Point::new(along.accel_mps2, d.accel_mps2 + bend_mps2).resolved(facing);
        State {
            s_m: s.place_m,
            d_m: d.place_m,
            facing,
            speed_mps: along.speed_mps / facing.x_m,
            accel_mps2: accel.x_m,
            lateral_accel_mps2: accel.y_m,
        }
    }
}

/// A smoothed vehicle at one step. Speed and accelerations are in its own frame.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub s_m: f64,
    pub d_m: f64,
    /// The unit vector of its heading relative to the road.
    pub facing: Point,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub lateral_accel_mps2: f64,
}

impl State {
    pub fn pose(&self, road: &Road) -> Pose {
        let on_road = road.to_world(self.s_m, self.d_m);
        Pose { heading_rad: on_road.heading_rad + self.facing.y_m.asin(), ..on_road }
    }

    pub fn yaw_rate_radps(&self) -> f64 {
        self.lateral_accel_mps2 / self.speed_mps.max(TURNING_SPEED_FLOOR_MPS)
    }
}
