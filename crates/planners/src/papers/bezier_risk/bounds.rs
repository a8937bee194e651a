//! Where a change's midpoint may lie: the potential collision points and the safety ellipse (eqs. 1 to 7).

use lanebench_core::{GRAVITY_MPS2, Interval, Point};

use super::params::BezierRisk;
use crate::situation::{Nearby, Situation};

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// From the limit of handling to Xf, where the ellipse touches the car ahead.
    pub midpoint_m: Interval,
    /// Xa, where a faster follower in the new lane reaches the ellipse; infinite if none does.
    pub follower_m: f64,
    /// The most that eq. 7 allows of L1.
    pub longest_straight_m: f64,
}

impl Bounds {
    pub fn new(method: &BezierRisk, situation: &Situation, safe_distance_m: f64) -> Self {
        let Situation { speed_mps, shift_m, .. } = *situation;
        // Half the shift is at most ½·a·t², where the paper has g for a.
        let handling_m = speed_mps * (shift_m / situation.grip_mps2.unwrap_or(GRAVITY_MPS2)).sqrt();
        let mut bounds = Self {
            midpoint_m: Interval::new(handling_m, 0.5 * method.longest_s * speed_mps),
            follower_m: f64::INFINITY,
            longest_straight_m: f64::INFINITY,
        };
        if let Some(leader) = situation.leader {
            let gap_m = leader.offset_m - 0.5 * leader.length_m;
            let reached_m = leader.distance_to_close_m(gap_m, speed_mps);
            let major_m = method.semi_major_m(situation, leader.speed_mps, speed_mps);
            // S2, its rear corner, seen from the midpoint of a change that ends beside it.
            let corner_m = 0.5 * (leader.width_m - situation.lane_width_m);
            let heading = Point::new(reached_m.clamp(1.0, 1e6), shift_m);
            let touching_m = ellipse_reach_m(situation, major_m, heading, corner_m);
            let xf_m = leader.distance_to_close_m(gap_m - touching_m, speed_mps);
            bounds.midpoint_m.max = bounds.midpoint_m.max.min(xf_m);
            let spare_m = gap_m - 0.5 * situation.ego_length_m - safe_distance_m;
            bounds.longest_straight_m =
                if spare_m > 0.0 { leader.distance_to_close_m(spare_m, speed_mps) } else { 0.0 };
            // A leader that pulls away restores the safe distance by itself.
            if leader.speed_mps >= speed_mps && leader.brake_mps2 == 0.0 {
                bounds.longest_straight_m = f64::INFINITY;
            }
        }
        if let Some(follower) = situation.follower.filter(|f| f.speed_mps > speed_mps) {
            bounds.follower_m = follower_reach_m(method, situation, &follower);
        }
        bounds
    }

    /// The follower matters only if it arrives during the change; the ego must then cross behind it.
    pub fn avoids_follower(&self, midpoint_m: f64) -> bool {
        self.follower_m > 2.0 * midpoint_m || self.follower_m < midpoint_m
    }
}

impl BezierRisk {
    /// Eq. 1, for the speeds of the vehicle in front and the one behind.
    fn semi_major_m(&self, situation: &Situation, front_mps: f64, rear_mps: f64) -> f64 {
        let Situation { ego_length_m, ego_width_m, .. } = *situation;
        let stretch_m = ego_length_m / ego_width_m * front_mps.max(0.0) / rear_mps;
        0.5 * ego_length_m + (1.0 - self.style_factor) * stretch_m
    }
}

/// How far the ego drives until S1, the follower's front corner, touches the ellipse.
fn follower_reach_m(method: &BezierRisk, situation: &Situation, follower: &Nearby) -> f64 {
    let major_m = method.semi_major_m(situation, situation.speed_mps, follower.speed_mps);
    let corner_m = 0.5 * (situation.lane_width_m - follower.width_m);
    let touching_m = ellipse_reach_m(situation, major_m, Point::new(1.0, 0.0), corner_m);
    let gap_m = (-follower.offset_m - 0.5 * follower.length_m - touching_m).max(0.0);
    situation.speed_mps * gap_m / (follower.speed_mps - situation.speed_mps)
}

/// How far ahead of its centre the ellipse reaches, `beside_m` to its left (eqs. 4 to 6).
fn ellipse_reach_m(situation: &Situation, major_m: f64, heading: Point, beside_m: f64) -> f64 {
    let Point { x_m: cos, y_m: sin } = heading * (1.0 / heading.length());
    let (along, across) = (major_m.powi(-2), (0.5 * situation.lane_width_m).powi(-2));
    let square = along * cos * cos + across * sin * sin;
    let half_linear = (along - across) * cos * sin * beside_m;
    let constant = (along * sin * sin + across * cos * cos) * beside_m * beside_m - 1.0;
    ((half_linear * half_linear - square * constant).max(0.0).sqrt() - half_linear) / square
}
