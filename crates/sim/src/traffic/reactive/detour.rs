//! A recorded vehicle from when it leaves its recording until it is back on it.

use std::sync::Arc;

use lanebench_core::actor::RecordedState;
use lanebench_core::{FramePoint, GRAVITY_MPS2, Pose, Road};

use super::conflict::{ACCEL_MPS2, Pair, Placement};
use crate::frame::stretch;
use crate::traffic::{Body, CLOCK_ROUNDING_S};

const MAX_BRAKE_MPS2: f64 = 8.0;
/// How a driver lets a neighbour that is in the way get ahead.
const EASING_OFF_MPS2: f64 = -1.0;
/// A lag is made up at no more than this above the recorded speed, and dies away in about this time.
const CATCH_UP_MPS: f64 = 3.0;
const CATCH_UP_S: f64 = 2.0;
const SPEED_RESPONSE_S: f64 = 0.5;
const LATERAL_RESPONSE_S: f64 = 1.0;
const MAX_LATERAL_ACCEL_MPS2: f64 = 3.0;
const MAX_SLOPE: f64 = 0.3;
const TURNING_SPEED_FLOOR_MPS: f64 = 4.0;
/// It is back on its recording when it is this near in place and in speed.
const REJOINED_M: f64 = 0.02;
const REJOINED_MPS: f64 = 0.05;

/// What the vehicles around allow a driver in one step.
#[derive(Clone, Copy, Debug)]
pub struct Caution {
    accel_limit_mps2: f64,
    /// Whether it may not move to the right, and to the left.
    blocked: [bool; 2],
    /// The share of the usual gap that it kept to its leader when the recording last showed that.
    pub tightness: f64,
}

impl Caution {
    pub fn towards(pairs: impl Iterator<Item = Pair>, tightness: f64) -> Self {
        let mut caution = Self { accel_limit_mps2: f64::MAX, blocked: [false; 2], tightness };
        for pair in pairs {
            let (own, other) = &pair.actual;
            if pair.is_following() {
                let tightness = pair.tightness().unwrap_or(tightness);
                let limit_mps2 = pair.accel_limit_mps2(tightness);
                if limit_mps2 < caution.accel_limit_mps2 {
                    (caution.accel_limit_mps2, caution.tightness) = (limit_mps2, tightness);
                }
            }
            if pair.is_blocked() {
                caution.blocked[usize::from(other.d_m > own.d_m)] = true;
            }
        }
        caution
    }
}

#[derive(Clone, Debug)]
pub struct Detour {
    pub caution: Caution,
    /// The recorded path, with s never falling.
    path: Arc<[FramePoint]>,
    /// When the recording ends, and how fast the vehicle is then.
    end: (f64, f64),
    s_m: f64,
    d_m: f64,
    s_dot_mps: f64,
    d_dot_mps: f64,
}

impl Detour {
    /// `states` are two or more.
    pub fn new(states: &[RecordedState], road: &Road, body: &Body) -> Self {
        let mut s_m = road.line.project_near(states[0].pose.position, body.s_m).0.s_m;
        let path = states.iter().map(|state| {
            let place = road.line.project_near(state.pose.position, s_m).0;
            s_m = s_m.max(place.s_m);
            FramePoint { s_m, ..place }
        });
        let (last, &Body { s_m, d_m, s_dot_mps, d_dot_mps, .. }) =
            (&states[states.len() - 1], body);
        let caution = Caution::towards(std::iter::empty(), 1.0);
        Self {
            caution,
            path: path.collect(),
            end: (last.time_s, last.speed_mps),
            s_m,
            d_m,
            s_dot_mps,
            d_dot_mps,
        }
    }

    fn path_d_m(&self, s_m: f64) -> f64 {
        let next = self.path.partition_point(|place| place.s_m < s_m).clamp(1, self.path.len() - 1);
        let (from, to) = (self.path[next - 1], self.path[next]);
        from.d_m
            + (to.d_m - from.d_m)
                * ((s_m - from.s_m) / (to.s_m - from.s_m).max(1e-6)).clamp(0.0, 1.0)
    }

    /// Moves through the step that ends at `time_s`. `body` arrives as the recording has it then,
    /// and stays so if the detour is over, which is returned.
    pub fn advance(&mut self, road: &Road, time_s: f64, step_s: f64, body: &mut Body) -> bool {
        let recorded = Placement::of(body);
        let (end_s_m, (end_s, end_mps)) = (self.path[self.path.len() - 1].s_m, self.end);
        // Past its end, the recording is taken to go on steadily.
        let (aim_s_m, aim_mps, aim_mps2) = recorded
            .map_or((end_s_m + end_mps * (time_s - end_s), end_mps, 0.0), |aim| {
                (aim.s_m, aim.s_dot_mps, aim.accel_mps2)
            });
        let lag_m = aim_s_m - aim_mps * step_s + 0.5 * aim_mps2 * step_s * step_s - self.s_m;
        let wanted_mps = aim_mps - aim_mps2 * step_s + (lag_m / CATCH_UP_S).min(CATCH_UP_MPS);
        let response_mps2 = (wanted_mps - self.s_dot_mps) / SPEED_RESPONSE_S.max(step_s);
        let catching_up_mps2 = (aim_mps2 + response_mps2)
            .clamp(aim_mps2.min(-ACCEL_MPS2), aim_mps2.max(0.0) + ACCEL_MPS2);

        // Noise moves a recorded vehicle sideways while it stands, which its path cannot tell.
        let noise_m = recorded.map_or(0.0, |aim| aim.d_m - self.path_d_m(aim.s_m));
        let aim_d_m = self.path_d_m(self.s_m) + noise_m;
        let along_path_mps =
            (self.path_d_m(self.s_m + self.s_dot_mps * step_s) + noise_m - aim_d_m) / step_s;
        let steepest_mps = MAX_SLOPE * self.s_dot_mps.max(1.0);
        let sideways_mps = (along_path_mps + (aim_d_m - self.d_m) / LATERAL_RESPONSE_S)
            .clamp(-steepest_mps, steepest_mps);
        let is_blocked = self.caution.blocked[usize::from(sideways_mps > 0.0)];
        let most_mps = MAX_LATERAL_ACCEL_MPS2 * step_s;
        self.d_dot_mps += (if is_blocked { 0.0 } else { sideways_mps } - self.d_dot_mps)
            .clamp(-most_mps, most_mps);
        self.d_m += self.d_dot_mps * step_s;

        let yields = is_blocked && (aim_d_m - self.d_m).abs() > 0.5;
        let limit_mps2 =
            self.caution.accel_limit_mps2.min(if yields { EASING_OFF_MPS2 } else { f64::MAX });
        let hardest_mps2 = MAX_BRAKE_MPS2.min(road.friction_at(self.s_m) * GRAVITY_MPS2);
        let before_mps = self.s_dot_mps;
        self.s_dot_mps =
            (before_mps + catching_up_mps2.min(limit_mps2).max(-hardest_mps2) * step_s).max(0.0);
        self.s_m += 0.5 * (before_mps + self.s_dot_mps) * step_s;

        let is_over = match recorded {
            Some(aim) => {
                limit_mps2 >= catching_up_mps2
                    && !is_blocked
                    && (aim.s_m - self.s_m).hypot(aim.d_m - self.d_m) < REJOINED_M
                    && (aim.s_dot_mps - self.s_dot_mps).abs() < REJOINED_MPS
            }
            None => self.s_m >= end_s_m - REJOINED_M && time_s > end_s + CLOCK_ROUNDING_S,
        };
        if !is_over {
            self.place(road, body);
            body.accel_mps2 = (self.s_dot_mps - before_mps) / step_s;
        }
        is_over
    }

    fn place(&self, road: &Road, body: &mut Body) {
        let along_mps = self.s_dot_mps * stretch(road.curvature_per_m(self.s_m), self.d_m);
        let turn_rad = self.d_dot_mps.atan2(along_mps.max(TURNING_SPEED_FLOOR_MPS));
        let on_road = road.to_world(self.s_m, self.d_m);
        (body.present, body.s_m) = (true, self.s_m);
        body.place(
            road,
            Pose { heading_rad: on_road.heading_rad + turn_rad, ..on_road },
            along_mps / turn_rad.cos(),
        );
    }
}
