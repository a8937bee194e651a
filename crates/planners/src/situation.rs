//! What a method is told when the behaviour layer asks it for a lane change.

use lanebench_core::{Point, VehicleParams};

use crate::shape::QUINTIC_PEAK;

/// The room that a new path leaves beside what it passes.
pub(crate) const PASSING_MARGIN_M: f64 = 0.55;
/// A change of fixed duration is lengthened until it needs no more than this share of the grip.
pub(crate) const TIMED_GRIP_SHARE: f64 = 0.7;

/// A vehicle or obstacle that bears on the change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nearby {
    /// From the ego's centre to its centre; negative behind.
    pub offset_m: f64,
    pub speed_mps: f64,
    /// Its braking as a positive number, or zero.
    pub brake_mps2: f64,
    pub length_m: f64,
    pub width_m: f64,
}

impl Nearby {
    /// A car of the usual size at a steady speed.
    pub fn car(offset_m: f64, speed_mps: f64) -> Self {
        Self { offset_m, speed_mps, brake_mps2: 0.0, length_m: 4.6, width_m: 1.8 }
    }

    /// The point that a path must rise to, to pass its edge at `edge_m` with room to spare.
    pub(crate) fn corner(
        &self,
        speed_mps: f64,
        ego_length_m: f64,
        ego_width_m: f64,
        edge_m: f64,
    ) -> Option<Point> {
        let gap_m = self.offset_m - 0.5 * (self.length_m + ego_length_m);
        let x_m = 0.5 * ego_length_m + self.distance_to_near_m(gap_m, speed_mps);
        let y_m = edge_m + 0.5 * ego_width_m + PASSING_MARGIN_M;
        (x_m.is_finite() && y_m > 0.0).then_some(Point::new(x_m, y_m))
    }

    /// How far it goes in `time_s`, braking as it does until it stands.
    #[inline]
    pub(crate) fn travel_m(&self, time_s: f64) -> f64 {
        let speed_mps = self.speed_mps.max(0.0);
        let lost_mps = self.brake_mps2 * time_s;
        if lost_mps > speed_mps {
            0.5 * speed_mps * speed_mps / self.brake_mps2
        } else {
            (speed_mps - 0.5 * lost_mps) * time_s
        }
    }

    /// [`Self::distance_to_close_m`], less a reserve in case it brakes.
    pub(crate) fn distance_to_near_m(&self, gap_m: f64, speed_mps: f64) -> f64 {
        const RESERVE_S: f64 = 0.2;
        self.distance_to_close_m(gap_m - RESERVE_S * self.speed_mps.max(0.0), speed_mps)
    }

    /// How far the ego drives at `speed_mps` to close `gap_m` on it; infinite if it never does.
    pub fn distance_to_close_m(&self, gap_m: f64, speed_mps: f64) -> f64 {
        let gap_m = gap_m.max(0.0);
        let closing_mps = speed_mps - self.speed_mps;
        if self.brake_mps2 > 0.0 {
            let root = (closing_mps * closing_mps + 2.0 * self.brake_mps2 * gap_m).sqrt();
            let stops_first = root - closing_mps > self.speed_mps;
            if stops_first {
                gap_m + self.speed_mps * self.speed_mps / (2.0 * self.brake_mps2)
            } else {
                speed_mps * (root - closing_mps) / self.brake_mps2
            }
        } else if closing_mps > 0.0 {
            speed_mps * gap_m / closing_mps
        } else {
            f64::INFINITY
        }
    }
}

/// A lane change to be shaped, mirrored if need be so that it goes to the left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Situation {
    /// The speed to plan for; never less than a creep.
    pub speed_mps: f64,
    /// From the ego to the new lane's centre; positive.
    pub shift_m: f64,
    pub lane_width_m: f64,
    pub ego_length_m: f64,
    pub ego_width_m: f64,
    pub ego_mass_kg: f64,
    /// The lateral acceleration that the tyres and the steering allow. A path that needs more is
    /// refused. An unassisted method is not told it, as no paper's method knows the friction.
    pub grip_mps2: Option<f64>,
    /// The nearest ahead in the lane being left.
    pub leader: Option<Nearby>,
    /// To get past the leader, a path must have risen to this y by this x.
    pub corner: Option<Point>,
    /// The nearest behind in the new lane.
    pub follower: Option<Nearby>,
}

impl Situation {
    /// The default vehicle, moving over by one lane on an empty road, unassisted.
    pub fn open_road(speed_mps: f64, lane_width_m: f64) -> Self {
        let vehicle = VehicleParams::default();
        Self {
            speed_mps,
            shift_m: lane_width_m,
            lane_width_m,
            ego_length_m: vehicle.length_m,
            ego_width_m: vehicle.width_m,
            ego_mass_kg: vehicle.mass_kg,
            grip_mps2: None,
            leader: None,
            corner: None,
            follower: None,
        }
    }

    /// The same with a leader in the middle of the lane being left.
    pub fn behind(self, leader: Nearby) -> Self {
        let edge_m = 0.5 * leader.width_m + self.shift_m - self.lane_width_m;
        let corner = leader.corner(self.speed_mps, self.ego_length_m, self.ego_width_m, edge_m);
        Self { leader: Some(leader), corner, ..self }
    }

    /// Infinite for an unassisted method.
    pub(crate) fn lateral_limit_mps2(&self) -> f64 {
        self.grip_mps2.unwrap_or(f64::INFINITY)
    }

    /// The sharpest path that can be driven.
    pub(crate) fn curvature_limit_per_m(&self) -> f64 {
        self.lateral_limit_mps2() / (self.speed_mps * self.speed_mps)
    }

    /// The length of the quintic polynomial that peaks at this lateral acceleration.
    pub(crate) fn quintic_length_m(&self, lateral_accel_mps2: f64) -> f64 {
        self.speed_mps * (QUINTIC_PEAK * self.shift_m / lateral_accel_mps2).sqrt()
    }

    /// The length of a change that takes `duration_s`, or longer where the road is too slippery.
    pub(crate) fn timed_length_m(&self, duration_s: f64) -> f64 {
        (self.speed_mps * duration_s)
            .max(self.quintic_length_m(TIMED_GRIP_SHARE * self.lateral_limit_mps2()))
    }
}

/// How far a change has come, for a method that reshapes it on the way.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Along the road since the change began.
    pub covered_m: f64,
    /// Along the road to the present path's end.
    pub remaining_m: f64,
    /// Towards the new lane since the change began.
    pub shifted_m: f64,
    /// The path's slope towards the new lane.
    pub slope: f64,
}
