//! The end states that are sampled, and the cost of each motion by itself.

use lanebench_core::curve::Boundary;
use lanebench_core::{greater, lesser};

use super::context::SamplingContext;
use super::motion::{HORIZON_S, Lateral, Longitudinal, Over, POINTS, Piece, STEP_S, over_time};
use super::plan::Plan;
use crate::prediction::{PredictedVehicle, from_centre, lanes_in_reach};

/// End times lie on a grid that is fixed in the episode's time, so that what is left of the last
/// plan is among the candidates. These are the grid's spacing and the multiples of it that are used.
const GRID_S: f64 = 0.8;
const LATERAL_ENDS: [f64; 6] = [2.0, 3.0, 4.0, 5.0, 6.0, 8.0];
const LONGITUDINAL_ENDS: [f64; 4] = [2.0, 4.0, 7.0, 11.0];
/// In the low-speed mode a second of the grid stands for at least this distance.
const LOW_SPEED_M_PER_S: f64 = 4.5;
/// The sharpest turns can be steered at this speed.
const CREEP_MPS: f64 = 1.3;
/// Emergency braking is sampled at these shares of the grip.
const BRAKING_SHARES: [f64; 3] = [0.5, 0.72, 0.93];

impl SamplingContext<'_> {
    fn end_time_s(&self, multiple: f64) -> f64 {
        multiple * GRID_S - (self.observation.time_s + 1e-6) % GRID_S
    }

    /// The centre of each lane in reach, and a place to either side of it.
    pub(super) fn sample_lateral(&self, motions: &mut Vec<Lateral>) {
        let observation = self.observation;
        for lane in lanes_in_reach(observation, 10.0 + 4.0 * self.longitudinal.first) {
            let width_m = observation.road.lanes[lane].width_m(observation.ego.s_m);
            let room_m = (0.5 * (width_m - observation.vehicle.width_m) - 0.2).max(0.0);
            for (index, multiple) in LATERAL_ENDS.into_iter().enumerate() {
                let end_s = self.end_time_s(multiple);
                motions.push(self.lateral(lane, 0.0, end_s));
                if index < 3 {
                    motions.extend(
                        [room_m, -room_m].map(|offset_m| self.lateral(lane, offset_m, end_s)),
                    );
                }
            }
        }
    }

    /// What is left of the last plan's lateral motion.
    pub(super) fn resume(&self, last: &Plan) -> Lateral {
        let Lateral { lane, piece, over, .. } = last.lateral;
        let left_s = match over {
            Over::Time => piece.span - (self.observation.time_s - last.time_s),
            Over::Distance => {
                (piece.span - self.longitudinal.value + last.longitudinal.at(0.0).value)
                    / self.longitudinal.first.max(LOW_SPEED_M_PER_S)
            }
        };
        self.lateral(lane, piece.at(piece.span).value, left_s.max(0.5 * GRID_S))
    }

    pub(super) fn lateral(&self, lane: usize, offset_m: f64, end_s: f64) -> Lateral {
        let settings = self.settings;
        let (start, end) =
            (from_centre(self.observation, lane, self.path), Boundary::at_rest(offset_m));
        let (over, piece, jerk) = if self.longitudinal.first < settings.low_speed_mps {
            let pace_mps = self.longitudinal.first.max(LOW_SPEED_M_PER_S);
            let piece = Piece::quintic(start, end, pace_mps * end_s);
            (Over::Distance, piece, piece.squared_jerk() * pace_mps.powi(5))
        } else {
            let piece = Piece::quintic(over_time(start, self.longitudinal), end, end_s);
            (Over::Time, piece, piece.squared_jerk())
        };
        let centre_m = self.observation.road.lanes[lane].centre_m(self.longitudinal.value);
        let off_task =
            self.prediction.lanes_off_task(self.observation, self.longitudinal.value, centre_m);
        let cost_s = settings.lateral_jerk_weight * saturated(jerk)
            + settings.time_weight * end_s
            + settings.offset_weight * offset_m * offset_m
            + settings.task_cost_s * off_task
            + if lane == self.last_lane { 0.0 } else { settings.switch_cost_s };
        Lateral { lane, piece, over, cost_s }
    }

    /// Keeping a speed, following, stopping, and emergency braking.
    pub(super) fn sample_longitudinal(&self, motions: &mut Vec<Longitudinal>) {
        let (speed_mps, free_mps) = (self.longitudinal.first, self.prediction.free_mps);
        let step_mps = (0.1 * speed_mps).max(1.0);
        let speeds_mps = [
            free_mps,
            0.5 * (speed_mps + free_mps),
            (speed_mps + step_mps).max(2.0 * CREEP_MPS),
            speed_mps - 0.4 * step_mps,
            speed_mps - step_mps,
            speed_mps - 2.5 * step_mps,
            (0.5 * speed_mps).max(CREEP_MPS),
            0.0,
        ];
        for (index, end_mps) in speeds_mps.into_iter().enumerate() {
            let is_new =
                speeds_mps[..index].iter().all(|other_mps| (other_mps - end_mps).abs() > 0.2);
            if is_new && end_mps >= 0.0 {
                let pieces = LONGITUDINAL_ENDS
                    .map(|end| Piece::quartic(self.longitudinal, end_mps, self.end_time_s(end)));
                motions.extend(pieces.into_iter().filter_map(|piece| self.drivable(piece)));
            }
        }
        for leader in lanes_in_reach(self.observation, 0.0).filter_map(|lane| self.leader(lane)) {
            let ends_s = LONGITUDINAL_ENDS.map(|multiple| self.end_time_s(multiple));
            for end_s in ends_s.into_iter().chain(self.stopping_time_s(leader)) {
                motions.extend(self.drivable(self.behind(leader, end_s)));
            }
        }
        motions.extend(self.arriving().and_then(|piece| self.drivable(piece)));
        for share in BRAKING_SHARES {
            let brake_mps2 =
                (share * self.prediction.grip_mps2).min(self.observation.vehicle.max_brake_mps2);
            let mut longitudinal = self.longitudinal(Piece::braking(self.longitudinal, brake_mps2));
            let jerk = (brake_mps2 + self.longitudinal.second).powi(2) / STEP_S;
            longitudinal.cost_s += self.settings.jerk_weight * saturated(jerk) + 0.5;
            motions.push(Longitudinal { is_emergency: speed_mps > 1.0, ..longitudinal });
        }
    }

    /// To the goal's place, in the middle of its time, at the nearest speed that it allows.
    fn arriving(&self) -> Option<Piece> {
        let goal = self.prediction.goal?;
        let end_s = goal.time_s.middle().max(GRID_S);
        let value = (self.longitudinal.value + self.longitudinal.first * end_s)
            .clamp(goal.s_m.min, goal.s_m.max);
        let even_mps =
            1.5 * (value - self.longitudinal.value) / end_s - 0.5 * self.longitudinal.first;
        let first = even_mps.max(goal.speed_mps.min).min(goal.speed_mps.max).max(0.0);
        Some(Piece::quintic(self.longitudinal, Boundary { value, first, second: 0.0 }, end_s))
    }

    fn leader(&self, lane: usize) -> Option<&PredictedVehicle<POINTS>> {
        let lane = &self.observation.road.lanes[lane];
        let leads = |other: &&PredictedVehicle<POINTS>| {
            let last = &other.states[POINTS - 1];
            other.states[0].s_m > self.longitudinal.value
                && (last.d_m - lane.centre_m(last.s_m)).abs() < other.reach_d_m + 0.3
        };
        let rear_m =
            |other: &PredictedVehicle<POINTS>| other.states[POINTS - 1].s_m - other.reach_s_m;
        self.prediction.others.iter().filter(leads).min_by(|a, b| rear_m(a).total_cmp(&rear_m(b)))
    }

    /// To the following distance behind `leader`, at its speed.
    fn behind(&self, leader: &PredictedVehicle<POINTS>, end_s: f64) -> Piece {
        let index = ((end_s / STEP_S) as usize).min(POINTS - 1);
        let state = &leader.states[index];
        let speed_mps = state.speed_mps.max(0.0);
        let gap_m = (2.5 + self.settings.headway_s * speed_mps).max(self.settings.stand_off_m);
        let leader_m = state.s_m + speed_mps * (end_s - index as f64 * STEP_S);
        let end =
            Boundary { value: leader_m - leader.reach_s_m - gap_m, first: speed_mps, second: 0.0 };
        Piece::quintic(self.longitudinal, end, end_s)
    }

    /// The time that an even stop behind `leader` takes, if that comes to stand.
    fn stopping_time_s(&self, leader: &PredictedVehicle<POINTS>) -> Option<f64> {
        let last = &leader.states[POINTS - 1];
        let room_m =
            last.s_m - leader.reach_s_m - self.settings.stand_off_m - self.longitudinal.value;
        let time_s = 2.0 * room_m / self.longitudinal.first.max(0.1);
        (last.speed_mps == 0.0 && (0.5..30.0).contains(&time_s)).then_some(time_s)
    }

    /// The motion, unless it reverses or asks too much of the drive or the brakes.
    fn drivable(&self, piece: Piece) -> Option<Longitudinal> {
        let longitudinal = self.longitudinal(piece);
        let vehicle = self.observation.vehicle;
        let hardest_mps2 = self.prediction.grip_mps2.min(vehicle.max_brake_mps2);
        let max_mps2 =
            vehicle.accel_limit_mps2(self.longitudinal.first).min(0.7 * self.prediction.grip_mps2);
        let mut points = longitudinal.samples.rate.iter().zip(&longitudinal.samples.accel).skip(1);
        let is_drivable = points.all(|(speed_mps, accel_mps2)| {
            *speed_mps > -0.02 && (-hardest_mps2..=max_mps2).contains(accel_mps2)
        });
        is_drivable.then_some(longitudinal)
    }

    pub(super) fn longitudinal(&self, piece: Piece) -> Longitudinal {
        let (settings, prediction) = (self.settings, self.prediction);
        let mut longitudinal = Longitudinal::new(self.observation.road, piece);
        let (mut lost_mps, mut peak) = (0.0, 0.0);
        for (speed_mps, accel_mps2) in
            longitudinal.samples.rate.iter().zip(&longitudinal.samples.accel).skip(1)
        {
            let excess_mps = speed_mps - prediction.free_mps;
            lost_mps += greater(-excess_mps, 2.0 * excess_mps);
            peak = greater(peak, accel_mps2 * accel_mps2);
        }
        longitudinal.cost_s = settings.jerk_weight * saturated(piece.squared_jerk())
            + settings.time_weight * lesser(piece.span, HORIZON_S)
            + settings.speed_weight * lost_mps * STEP_S * prediction.pace_s_per_m
            + settings.accel_weight * saturated(peak);
        longitudinal
    }
}

/// Linear in small values and as the square root of large ones, so comfort cannot outweigh safety.
#[inline]
pub(super) fn saturated(square: f64) -> f64 {
    square / (1.0 + 0.05 * square).sqrt()
}

/// A motion's own cost, and the time that it loses beyond the horizon by ending in `lane`.
pub(super) fn cost_in_lane_s(
    context: &SamplingContext,
    longitudinal: &Longitudinal,
    lane: usize,
) -> f64 {
    let (s_m, speed_mps) =
        (longitudinal.samples.value[POINTS - 1], longitudinal.samples.rate[POINTS - 1]);
    let lane_count = context.observation.road.lanes.len();
    longitudinal.cost_s
        + context.settings.speed_weight
            * context.settings.beyond_weight
            * context.prediction.loss_beyond_s(lane_count, lane, s_m, speed_mps)
}
