//! A policy: a path to follow, a lane change to make later, and a way to choose the speed.

use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{Road, VehicleParams, lesser};

use crate::prediction::centre_line;
use crate::shape::QUINTIC_PEAK;

/// A way to a place in a lane, and on along it.
///
/// It is the quintic Bézier curve whose control points are evenly spaced along the road: the first
/// three continue the path before it, and the last three lie on the new line. With even spacing the
/// offset is a polynomial in s, which is the form kept here.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub lane: usize,
    /// Where it ends, to the left of the lane's centre.
    pub offset_m: f64,
    pub end_m: f64,
    /// The ego does not gain speed beyond this until the curve is behind it.
    pub top_speed_mps: f64,
    start_m: f64,
    from_centre_m: Polynomial,
}

/// Where a curve is to lead, and how quickly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LateralTarget {
    pub lane: usize,
    pub offset_m: f64,
    pub duration_s: f64,
}

impl Curve {
    /// `start` is the path at `start_m`, measured from the reference line.
    pub fn new(
        (road, vehicle): (&Road, &VehicleParams),
        (start_m, start): (f64, Boundary),
        speed_mps: f64,
        target: LateralTarget,
    ) -> Self {
        /// The lateral acceleration up to which speed may be gained on a curve.
        const EASY_MPS2: f64 = 1.3;
        let centre = centre_line(&road.lanes[target.lane], start_m);
        let start = Boundary {
            value: start.value - centre.value,
            first: start.first - centre.first,
            ..start
        };
        let shift_m = (target.offset_m - start.value).abs().max(0.05);
        // At a crawl the steering lock sets the length, and not the time.
        let shortest_m = (2.2 + 1.5 * target.duration_s) * shift_m.max(1.0).sqrt();
        let length_m = (speed_mps * target.duration_s).max(shortest_m);
        let by_comfort_mps = length_m * (EASY_MPS2 / (QUINTIC_PEAK * shift_m)).sqrt();
        let by_steering_mps = 1.6 * vehicle.max_steer_rate_radps * length_m.powi(3)
            / (60.0 * shift_m * vehicle.wheelbase_m());
        Self {
            lane: target.lane,
            offset_m: target.offset_m,
            end_m: start_m + length_m,
            top_speed_mps: by_comfort_mps.min(by_steering_mps).max(speed_mps).max(1.3),
            start_m,
            from_centre_m: Polynomial::quintic(start, Boundary::at_rest(target.offset_m), length_m),
        }
    }

    /// The path as an offset from the lane's centre.
    #[inline]
    pub fn in_lane(&self, s_m: f64) -> Boundary {
        if s_m >= self.end_m {
            return Boundary::at_rest(self.offset_m);
        }
        self.from_centre_m.at(s_m - self.start_m)
    }

    /// The path as an offset from the reference line.
    pub fn at(&self, road: &Road, s_m: f64) -> Boundary {
        let (own, centre) = (self.in_lane(s_m), centre_line(&road.lanes[self.lane], s_m));
        Boundary { value: own.value + centre.value, first: own.first + centre.first, ..own }
    }

    #[inline]
    pub fn d_m(&self, road: &Road, s_m: f64) -> f64 {
        road.lanes[self.lane].centre_m(s_m)
            + self.from_centre_m.value(lesser(s_m, self.end_m) - self.start_m)
    }
}

/// How the speed is chosen. Under all but `Press` the ego also brakes for what is in its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SpeedPolicy {
    /// Cruise and follow gently.
    Easy,
    /// Accelerate harder, brake later and follow closer.
    Brisk,
    /// As `Brisk`, and above the cruise speed until this time of the episode.
    Hurry { until_s: f64 },
    /// Follow closer still, timed to meet the goal.
    Arrive(Arrival),
    /// Brake for nothing until this time of the episode, so that all the grip is left for steering.
    Press { until_s: f64 },
    /// As `Easy`, but no faster than this until this time of the episode.
    Hold { speed_mps: f64, until_s: f64 },
    /// Slow at this rate until this time of the episode, and then as `Easy`.
    Yield { brake_mps2: f64, until_s: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Arrival {
    OnTime,
    /// To stop at the goal's place, and wait there.
    Early,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Policy {
    pub curve: Curve,
    /// The time of the episode at which to leave the curve, and for where.
    pub then: Option<(f64, LateralTarget)>,
    pub speed: SpeedPolicy,
}

impl Policy {
    pub fn last_lane(&self) -> usize {
        self.then.map_or(self.curve.lane, |(_, target)| target.lane)
    }
}
