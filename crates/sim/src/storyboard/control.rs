//! Actions that are under way, and one step of each.
//!
//! The ego's actions run too, so that what waits for their end gets it. They move nothing.

use lanebench_core::geometry::wrap_angle;
use lanebench_core::storyboard::{
    KeepDistance, Limits, MAX_SPEED_MPS, OffsetTarget, Placement, Shape, SpeedTarget,
};

use super::Player;
use super::performer::along_road_rad;
use super::polyline::Follower;
use crate::traffic::CLOCK_ROUNDING_S;

/// A distance is reached within these.
const NEAR_M: f64 = 0.1;
const NEAR_MPS: f64 = 0.1;
/// The last of a distance is closed with this time constant.
const CLOSING_S: f64 = 1.0;

#[derive(Clone, Debug)]
pub(super) struct Running<Control> {
    /// The action element that it belongs to; none for an initial action.
    pub element: Option<usize>,
    pub control: Control,
}

/// A move from one value towards another, over a time or a distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub shape: Shape,
    pub from: f64,
    pub length: f64,
    pub by_distance: bool,
    pub passed: f64,
}

impl Change {
    fn step(&mut self, to: f64, step_s: f64, way_m: f64) -> f64 {
        self.passed += if self.by_distance { way_m.abs() } else { step_s };
        let share = if self.is_over() { 1.0 } else { self.shape.share(self.passed / self.length) };
        self.from + (to - self.from) * share
    }

    fn is_over(&self) -> bool {
        self.passed + CLOCK_ROUNDING_S >= self.length
    }
}

#[derive(Clone, Debug)]
pub(super) enum Longitudinal<'a> {
    Speed {
        target: SpeedTarget,
        change: Change,
        limits: Option<Limits>,
    },
    Distance(&'a KeepDistance),
    /// A timed trajectory sets the speed.
    Timed,
}

#[derive(Clone, Debug)]
pub(super) enum Lateral {
    /// Towards an offset in the lane that the entity keeps to.
    Offset {
        target: OffsetTarget,
        change: Change,
        continuous: bool,
    },
    Polyline(Follower),
}

impl Player<'_> {
    pub(super) fn speed_of(&self, target: SpeedTarget) -> f64 {
        match target {
            SpeedTarget::Absolute(speed_mps) => speed_mps,
            SpeedTarget::Relative { entity, factor, delta_mps, .. } => {
                // Entities that follow each other by a factor would speed up without end.
                (self.performers[entity].state.speed_mps * factor + delta_mps)
                    .clamp(-MAX_SPEED_MPS, MAX_SPEED_MPS)
            }
        }
    }

    /// From the centre of the lane that `at` keeps to.
    pub(super) fn offset_of(&self, target: OffsetTarget, at: Placement) -> f64 {
        let map = &self.board.map;
        let sign = map.section(at.s_m).sign;
        match target {
            OffsetTarget::Absolute(offset_m) => sign * offset_m,
            OffsetTarget::Relative { entity, offset_m } => {
                let other = self.performers[entity].state.at;
                map.along_lane(other, at.s_m - other.s_m).t_m - map.centre_m(at.s_m, at.lane)
                    + sign * offset_m
            }
        }
    }

    /// Moves an entity through the step. As in esmini, its actions take their turns in the order
    /// in which they began, and it drives the whole step at the speed that it then has.
    pub(super) fn perform(&mut self, entity: usize) {
        if !self.performers[entity].present {
            return;
        }
        let (map, step_s, is_ego) = (&*self.board.map, self.step_s, entity == self.ego());
        let before_mps = self.performers[entity].state.speed_mps;
        let mut speed_mps = self.next_speed_mps(entity);
        let lateral = self.performers[entity].lateral.as_ref().map(|running| &running.control);
        let is_speed_late = lateral.is_some() && self.performers[entity].steers_first;
        let way_m = step_s * if is_speed_late { before_mps } else { speed_mps };
        let next = match lateral {
            None if is_ego => return,
            Some(Lateral::Polyline(_)) => self.along_polyline(entity, way_m, &mut speed_mps),
            _ => self.along_lane(entity, way_m),
        };
        if !is_ego {
            let performer = &mut self.performers[entity];
            performer.accel_mps2 = (speed_mps - before_mps) / step_s;
            (performer.state.speed_mps, performer.state.slip_rad) = (speed_mps, next.1);
            performer.arrive(map, next.0, speed_mps * step_s, step_s);
        }
    }

    fn next_speed_mps(&mut self, entity: usize) -> f64 {
        let (step_s, is_ego) = (self.step_s, entity == self.ego());
        let now_mps = self.performers[entity].state.speed_mps;
        let Some(mut running) = self.performers[entity].longitudinal.take() else { return now_mps };
        let limited = |wanted_mps: f64, limits: Limits| {
            let (up, down) = (limits.accel_mps2 * step_s, limits.brake_mps2 * step_s);
            wanted_mps.min(limits.speed_mps).min(now_mps + up).max(now_mps - down)
        };
        let (speed_mps, is_done) = match &mut running.control {
            Longitudinal::Speed { target, change, limits } => {
                let wanted_mps = change.step(self.speed_of(*target), step_s, 0.0);
                let wanted_mps = limits.map_or(wanted_mps, |most| wanted_mps.min(most.speed_mps));
                let speed_mps = limits.map_or(wanted_mps, |limits| limited(wanted_mps, limits));
                let goes_on = matches!(target, SpeedTarget::Relative { continuous: true, .. });
                (speed_mps, change.is_over() && (is_ego || speed_mps == wanted_mps) && !goes_on)
            }
            &mut Longitudinal::Distance(keep @ KeepDistance { limits: Some(limits), .. }) => {
                let (own, other) = (&self.performers[entity], &self.performers[keep.entity]);
                // An entity that is earlier in the list has made this step already.
                let made_m =
                    if keep.entity < entity { other.state.speed_mps * step_s } else { 0.0 };
                let short_m = keep.shortfall_m(&self.board.map, &own.state, &other.state) - made_m;
                let ease_mps2 = if short_m > 0.0 { limits.brake_mps2 } else { limits.accel_mps2 };
                let closing_mps =
                    (short_m.abs() / CLOSING_S).min((ease_mps2 * short_m.abs()).sqrt());
                let facing = own.state.at.direction() * other.state.at.direction();
                let wanted_mps = facing * (other.state.speed_mps + closing_mps.copysign(short_m));
                let is_there = short_m.abs() < NEAR_M
                    && (now_mps - facing * other.state.speed_mps).abs() < NEAR_MPS;
                (limited(wanted_mps.max(0.0), *limits), is_there && !keep.continuous)
            }
            Longitudinal::Distance(keep) => (self.performers[keep.entity].state.speed_mps, false),
            Longitudinal::Timed => (now_mps, false),
        };
        self.performers[entity].longitudinal = (!is_done).then_some(running);
        speed_mps
    }

    /// Puts an entity that keeps its distance without limits where the other's step leaves it.
    pub(super) fn hold_distance(&mut self, entity: usize) {
        if let Some(Running { control: Longitudinal::Distance(keep), .. }) =
            self.performers[entity].longitudinal
            && keep.limits.is_none()
        {
            let other = self.performers[keep.entity].state;
            let performer = &mut self.performers[entity];
            performer.state.speed_mps = other.speed_mps;
            keep.place(&self.board.map, &mut performer.state, &other);
            performer.has_moved = true;
        }
    }

    /// Where a step of `way_m` leads, and the slip angle there.
    fn along_lane(&mut self, entity: usize, way_m: f64) -> (Placement, f64) {
        let map = &*self.board.map;
        let at = self.performers[entity].state.at;
        let mut shift_m = 0.0;
        if let Some(mut running) = self.performers[entity].lateral.take()
            && let Lateral::Offset { target, change, continuous } = &mut running.control
        {
            let offset_m = change.step(self.offset_of(*target, at), self.step_s, way_m);
            shift_m = offset_m - map.offset_m(at);
            self.performers[entity].lateral = (!change.is_over() || *continuous).then_some(running);
        }
        let yaw_rad = self.performers[entity].yaw_rad;
        let steady = Placement { heading_rad: yaw_rad, ..at };
        // The speed is along the path, so a move sideways takes from the way along the lane.
        let along_m = (way_m * way_m - shift_m * shift_m).max(0.0).sqrt().copysign(way_m);
        let along_m = along_m * steady.direction();
        let mut next = map.along_lane(at, map.ds_for_way_m(at.s_m, along_m, at.t_m));
        let slope = map.section(next.s_m).lanes[next.lane].strip.centre_slope(next.s_m);
        next.t_m += shift_m;
        if way_m != 0.0 {
            next.heading_rad =
                yaw_rad + (shift_m * along_m.signum() + slope * along_m.abs()).atan2(along_m.abs());
        }
        (next, wrap_angle(along_road_rad(steady) - yaw_rad))
    }

    fn along_polyline(
        &mut self,
        entity: usize,
        way_m: f64,
        speed_mps: &mut f64,
    ) -> (Placement, f64) {
        let map = &*self.board.map;
        let performer = &mut self.performers[entity];
        let Some(Running { control: Lateral::Polyline(follower), .. }) = &mut performer.lateral
        else {
            return (performer.state.at, 0.0);
        };
        let point = follower.advance(self.time_s, way_m);
        let at = map.locate(point.pose, Some(performer.state.at.s_m));
        *speed_mps = point.speed_mps.unwrap_or(*speed_mps);
        performer.yaw_rad = at.heading_rad;
        if follower.has_ended() {
            performer.lateral = None;
            performer.longitudinal.take_if(|it| matches!(it.control, Longitudinal::Timed));
        }
        (at, point.slip_rad)
    }
}
