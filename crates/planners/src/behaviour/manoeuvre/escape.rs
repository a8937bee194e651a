//! Emergency swerves, and pulling out from a stop. The method is asked for a path first.

use lanebench_core::Observation;

use super::state::{Manoeuvre, Origin, RETRY_S, Stage, USUAL_ENTRY_S};
use crate::behaviour::context::DrivingContext;
use crate::behaviour::gap::Caution;
use crate::behaviour::limits::{
    CREEP_MPS, SIDE_MARGIN_M, STOPPED_MPS, braking_limit_mps2, sharpest_change_per_m,
};
use crate::behaviour::method::Method;
use crate::behaviour::path::Path;
use crate::behaviour::speed::Demand;
use crate::shape::{QUINTIC_TURN, Shape};

/// A stand-in is shortened until it leaves this much room beside what it passes, if it can be.
const AMPLE_MARGIN_M: f64 = 0.8;

impl Manoeuvre {
    /// Whether a new path was begun.
    pub(super) fn escape(
        &mut self,
        context: &DrivingContext<'_>,
        method: &mut impl Method,
        demand: &Demand,
    ) -> bool {
        let standing = context.observation.ego.speed_mps < 0.5 * STOPPED_MPS;
        if demand.emergency {
            self.evade(context, method, demand.braking_needed_mps2)
        } else {
            standing
                && demand.obstructed
                && demand.accel_mps2 < 0.2
                && self.pull_out(context, method)
        }
    }

    /// A stand-in is used only where braking would not do.
    fn evade(
        &mut self,
        context: &DrivingContext<'_>,
        method: &mut impl Method,
        needed_mps2: f64,
    ) -> bool {
        let lane = context.observation.ego.lane;
        let cannot_stop = needed_mps2 > 0.9 * braking_limit_mps2(context.observation);
        let caution = if cannot_stop { Caution::Minimal } else { Caution::Normal };
        let choice = context.choice(false);
        let planned = Some(self.path.lane).filter(|planned| *planned != lane);
        let beside = |side| choice.beside(lane, side).filter(|beside| Some(*beside) != planned);
        let leans_left = context.traffic.leader(context.observation, lane).is_some_and(|leader| {
            let d_m = context.observation.ego.d_m;
            leader.edge_beyond_m(d_m, 1.0) > leader.edge_beyond_m(d_m, -1.0) + SIDE_MARGIN_M
        });
        let side = if leans_left { -1 } else { 1 };
        let mut lanes = [planned, Some(lane), beside(side), beside(-side)]
            .into_iter()
            .flatten()
            .filter(|lane| context.braking_needed_mps2(*lane) < 0.6 * needed_mps2);
        lanes.clone().any(|lane| self.try_method(context, method, lane, caution))
            || cannot_stop && lanes.any(|lane| self.try_stand_in(context, lane, caution))
    }

    fn pull_out(&mut self, context: &DrivingContext<'_>, method: &mut impl Method) -> bool {
        let Observation { ego, time_s, .. } = *context.observation;
        if time_s < self.stuck_at_s + RETRY_S {
            return false;
        }
        self.stuck_at_s = time_s;
        let gaps = context.gaps(Caution::Normal);
        // A change that is held up only by traffic in its new lane needs no new path.
        let waiting = self.stage != Stage::Keeping && gaps.is_clear(&self.path, SIDE_MARGIN_M);
        let planned = self.path.lane;
        let requests = context.choice(self.bound_to_target).requests(ego.lane);
        let unfinished = Some(planned).filter(|_| self.stage != Stage::Keeping);
        (unfinished.into_iter().chain(requests.into_iter().flatten().map(|request| request.lane)))
            .filter(|lane| !(waiting && *lane == planned))
            .filter(|lane| {
                gaps.conflict(*lane, USUAL_ENTRY_S).is_none() && !gaps.is_contested(*lane)
            })
            .any(|lane| {
                self.try_method(context, method, lane, Caution::Normal)
                    || self.try_stand_in(context, lane, Caution::Normal)
            })
    }

    /// Begins the gentlest quintic that gets well past what is ahead, or else the sharpest that
    /// can be driven, if that gets past at all.
    pub(super) fn try_stand_in(
        &mut self,
        context: &DrivingContext<'_>,
        lane: usize,
        caution: Caution,
    ) -> bool {
        const SHORTENING: f64 = 0.94;
        const SHORTEST_M: f64 = 6.0;
        let observation = context.observation;
        let Observation { ego, vehicle, .. } = observation;
        let start = self.start(observation, lane);
        let situation = context.situation(ego.lane, lane, start.value);
        // From standstill it is driven at a crawl, so that only the vehicle limits it.
        let limit_per_m = if ego.speed_mps < STOPPED_MPS {
            sharpest_change_per_m(vehicle)
        } else {
            situation.curvature_limit_per_m()
        };
        let gaps = context.gaps(caution);
        let mut best = None;
        let mut length_m = situation.timed_length_m(4.0);
        while length_m > SHORTEST_M.max(ego.speed_mps) {
            let path =
                Path::new(observation, lane, start, Shape::quintic(length_m, situation.shift_m));
            length_m *= SHORTENING;
            if gaps.is_clear(&path, Caution::Minimal.side_margin_m())
                && path.is_drivable(limit_per_m)
            {
                let ample = gaps.is_clear(&path, AMPLE_MARGIN_M);
                best = Some(path);
                if ample {
                    break;
                }
            }
        }
        let Some(path) = best.filter(|path| gaps.is_open(path)) else { return false };
        // The steering's rate, not the tyres, limits the speed on a short path.
        let cube_m3 = (path.end_m() - ego.s_m).powi(3);
        let turn_m2 = 1.5 * QUINTIC_TURN * situation.shift_m * vehicle.wheelbase_m();
        let crawl_mps =
            (vehicle.max_steer_rate_radps * cube_m3 / turn_m2).clamp(STOPPED_MPS, CREEP_MPS);
        self.begin(context, path, crawl_mps.max(ego.speed_mps), Origin::StandIn);
        true
    }
}
