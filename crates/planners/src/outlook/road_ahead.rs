//! The road ahead as a table: for each lane, its course, its edges, its grip and its top speed.

use fearless_simd::i32x16;
use lanebench_core::{FAR_M, GRAVITY_MPS2, Observation, Road, VehicleParams, greater, lesser};

use crate::prediction::lanes_vary;
use crate::vector::*;

const STATIONS: usize = 512;
const SPACING_M: f64 = 2.0;
/// Above this speed the stations are further apart, so that the table reaches as far in time.
const SPACING_HOLDS_MPS: f64 = 40.0;
/// The table is made anew when the ego has passed this many stations.
const USED_STATIONS: f64 = 160.0;
/// Mapped lanes stop raggedly at the edge of the map, so the road is taken to go on from here.
const MAP_EDGE_M: f64 = 10.0;
/// A lower top speed is met this early, as speed takes time to change.
pub(crate) const SPEED_LAG_S: f64 = 1.2;
/// A lane's centre is a mean over this many stations each way, which hides the noise of a map. The
/// table begins as far behind the ego.
const SMOOTHING: usize = 3;
/// Where the body hardly fits the road, the edges count as up to this much further out.
const MOST_OVERHANG_M: f64 = 0.2;
/// And it is driven this slowly, so that it keeps to its path.
const TIGHT_FIT_MPS: f64 = 5.5;
/// Stands for no top speed.
const FASTEST_MPS: f64 = 200.0;

/// How boldly the road itself is driven.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cornering {
    pub accel_mps2: f64,
    /// The shares of the grip that a bend may take, and that slowing for it or for a limit may.
    pub grip_share: f64,
    pub brake_mps2: f64,
    /// Where the grip changes, the ego stays able to stop within this distance.
    pub sight_m: f64,
}

/// One place in one lane. `T` is a number, or a vector of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Station<T> {
    pub curvature_per_m: T,
    /// Its change from the station before to the one after, halved.
    pub curvature_step_per_m: T,
    pub grip_mps2: T,
    /// The integral of the grip along the road, from the table's start.
    pub grip_sum: T,
    /// What the limits and the bends allow, here and ahead.
    pub allowed_mps: T,
    /// The speed to aim for so as to keep to that, as speed takes time to change.
    pub top_mps: T,
    /// Where the ego's centre runs when its body sweeps the middle of the lane.
    pub centre_m: T,
    /// The slope dd/ds of that line.
    pub slope: T,
    /// The outer edges of the lanes that lie side by side with this one.
    pub right_m: T,
    pub left_m: T,
    /// How far the road has curved to the left of its direction here, at the ego's two ends.
    pub nose_bend_m: T,
    pub tail_bend_m: T,
}

#[derive(Debug, Default)]
pub(crate) struct RoadAhead {
    /// `STATIONS` for each lane, or one for each where nothing changes along the road.
    stations: Vec<Station<f32>>,
    is_uniform: bool,
    pub friction_varies: bool,
    pub lanes_vary: bool,
    start_m: f64,
    spacing_m: f32,
    per_spacing: f32,
    /// The ego's place, counted in stations, with a half added to round to the nearest.
    place: f32,
}

impl RoadAhead {
    pub fn update(&mut self, observation: &Observation<'_>, cornering: Cornering) {
        let s_m = observation.ego.s_m;
        let place = |table: &Self| (s_m - table.start_m) * f64::from(table.per_spacing);
        if self.stations.is_empty()
            || !self.is_uniform && !(0.0..USED_STATIONS).contains(&place(self))
        {
            self.survey(observation, cornering);
        }
        self.place = place(self) as f32 + 0.5;
    }

    /// The station `ahead_m` from the ego.
    #[inline]
    pub fn at(&self, lane: usize, ahead_m: f32) -> &Station<f32> {
        if self.is_uniform {
            return &self.stations[lane];
        }
        let index = (self.place + ahead_m * self.per_spacing) as usize;
        &self.stations[lane * STATIONS + index.min(STATIONS - 1)]
    }

    /// A lane at the ego, between the stations.
    #[inline]
    pub fn here(&self, lane: usize) -> Station<f32> {
        let (station, beyond) = (self.at(lane, 0.0), self.place.fract() - 0.5);
        Station {
            curvature_per_m: station.curvature_per_m + station.curvature_step_per_m * beyond,
            centre_m: station.centre_m + station.slope * beyond * self.spacing_m,
            ..*station
        }
    }

    /// Whether every station of a lane is the same.
    #[inline]
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// [`Self::at`] for each candidate.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, lane: Vector<S>, ahead_m: Vector<S>) -> Station<Vector<S>> {
        let simd = lane.simd;
        let place = if self.is_uniform {
            lane
        } else {
            let along = (ahead_m * self.per_spacing + self.place).positive();
            lane * STATIONS as f32 + along.min((STATIONS - 1) as f32)
        };
        let (indices, last) = (place.to_int::<i32x16<S>>().to_array(), self.stations.len() - 1);
        let mut stations = [&self.stations[0]; WIDTH];
        for (station, index) in stations.iter_mut().zip(indices) {
            *station = &self.stations[(index as usize).min(last)];
        }
        // A macro, as a closure would not be compiled for the wider instructions.
        macro_rules! field {
            ($name:ident) => {{
                let mut row = Row::default();
                for (value, station) in row.0.iter_mut().zip(&stations) {
                    *value = station.$name;
                }
                row.load(simd)
            }};
        }
        let (beyond, curvature_step_per_m, slope) =
            (place.fract() - 0.5, field!(curvature_step_per_m), field!(slope));
        Station {
            curvature_per_m: field!(curvature_per_m) + curvature_step_per_m * beyond,
            curvature_step_per_m,
            grip_mps2: field!(grip_mps2),
            grip_sum: field!(grip_sum),
            allowed_mps: field!(allowed_mps),
            top_mps: field!(top_mps),
            centre_m: field!(centre_m) + slope * beyond * self.spacing_m,
            slope,
            right_m: field!(right_m),
            left_m: field!(left_m),
            nose_bend_m: field!(nose_bend_m),
            tail_bend_m: field!(tail_bend_m),
        }
    }

    fn survey(&mut self, observation: &Observation<'_>, cornering: Cornering) {
        let (road, ego, vehicle) = (observation.road, &observation.ego, observation.vehicle);
        let spacing_m = SPACING_M * (ego.speed_mps / SPACING_HOLDS_MPS).max(1.0);
        self.start_m = ego.s_m - (SMOOTHING + 1) as f64 * spacing_m;
        (self.spacing_m, self.per_spacing) = (spacing_m as f32, (1.0 / spacing_m) as f32);
        (self.friction_varies, self.lanes_vary) = (!road.frictions.is_empty(), lanes_vary(road));
        let edges_vary = self.lanes_vary
            || road.all_lanes().any(|lane| lane.start_m > -FAR_M || lane.end_m < FAR_M);
        self.is_uniform = road.line.is_straight()
            && road.speed_limits.is_empty()
            && !(self.friction_varies || edges_vary);
        let count = if self.is_uniform { 1 } else { STATIONS };
        self.stations.resize(count * road.lane_count(), Station::default());

        let (nose_m, axle_m) = (0.5 * vehicle.length_m, vehicle.rear_axle_m);
        let sweep_m2 = sweep_m2(vehicle);
        let (mut grip_sum, mut edges_m) = (0.0, Vec::new());
        for index in 0..count {
            let s_m = lesser(
                self.start_m + index as f64 * spacing_m,
                greater(road.end_m - MAP_EDGE_M, ego.s_m),
            );
            let (curvature_per_m, grip_mps2) =
                (road.curvature_per_m(s_m), road.friction_at(s_m) * GRAVITY_MPS2);
            let limit_mps = road.speed_limit_at_mps(s_m).unwrap_or(FASTEST_MPS);
            let lateral_mps2 = lesser(cornering.accel_mps2, cornering.grip_share * grip_mps2);
            // The nose meets a bend first.
            let bend_m = |end_m: f64| {
                let mean_per_m = 0.3 * curvature_per_m
                    + 0.5 * road.curvature_per_m(s_m + 0.35 * end_m)
                    + 0.2 * road.curvature_per_m(s_m + 0.75 * end_m);
                0.5 * mean_per_m * end_m * end_m
            };
            let (nose_bend_m, tail_bend_m) = (bend_m(nose_m), bend_m(-nose_m));
            let leading_per_m = 2.0 * nose_bend_m / (nose_m * nose_m);
            // The ego keeps to the inside until its rear axle has left the bend, or its tail would swing out.
            let trailing_per_m = road.curvature_per_m(s_m - axle_m);
            let shifted_per_m = greater(greater(leading_per_m, trailing_per_m), 0.0)
                + lesser(lesser(leading_per_m, trailing_per_m), 0.0);
            let swept_m = vehicle.width_m
                + (2.0 * sweep_m2 + 0.5 * axle_m * axle_m) * shifted_per_m.abs()
                + 2.0 * MOST_OVERHANG_M;
            if index == 0 || edges_vary {
                outer_edges_m(road, s_m, &mut edges_m);
            }
            for (number, lane) in road.all_lanes().enumerate() {
                let centre_m = lane.centre_m(s_m) + sweep_m2 * shifted_per_m;
                let lacking_m = (0.5 * (swept_m - edges_m[number].1 + edges_m[number].0))
                    .clamp(0.0, MOST_OVERHANG_M);
                let fitting_mps = TIGHT_FIT_MPS * MOST_OVERHANG_M / greater(lacking_m, 1e-6);
                let radius_m = greater(1.0 - curvature_per_m * centre_m, 0.1)
                    / greater(curvature_per_m.abs(), 1e-9);
                self.stations[number * count + index] = Station {
                    curvature_per_m: curvature_per_m as f32,
                    grip_mps2: grip_mps2 as f32,
                    grip_sum: grip_sum as f32,
                    top_mps: lesser(
                        lesser(limit_mps, fitting_mps),
                        (lateral_mps2 * radius_m).sqrt(),
                    ) as f32,
                    centre_m: centre_m as f32,
                    nose_bend_m: nose_bend_m as f32,
                    tail_bend_m: tail_bend_m as f32,
                    right_m: (edges_m[number].0 - lacking_m) as f32,
                    left_m: (edges_m[number].1 + lacking_m) as f32,
                    ..Station::default()
                };
            }
            grip_sum += grip_mps2 * spacing_m;
        }
        for lane in self.stations.chunks_mut(count) {
            if self.friction_varies {
                stay_within_sight(lane, (cornering.sight_m / spacing_m) as usize);
            }
            slow_in_time(lane, spacing_m as f32, cornering);
            smooth(lane, spacing_m as f32);
        }
    }
}

/// Smooths the centre line, and sets its slope.
fn smooth(lane: &mut [Station<f32>], spacing_m: f32) {
    let last = lane.len() - 1;
    let near = |index: usize, reach: usize| index.saturating_sub(reach)..=(index + reach).min(last);
    for index in 0..=last {
        let stations = &lane[near(index, SMOOTHING)];
        // The slope's field holds the mean until every mean has been taken.
        lane[index].slope =
            stations.iter().map(|station| station.centre_m).sum::<f32>() / stations.len() as f32;
    }
    lane.iter_mut().for_each(|station| station.centre_m = station.slope);
    for index in 0..=last {
        let (from, to) = near(index, 1).into_inner();
        lane[index].curvature_step_per_m =
            0.5 * (lane[to].curvature_per_m - lane[from].curvature_per_m);
        lane[index].slope = (lane[to].centre_m - lane[from].centre_m) / (2.0 * spacing_m);
    }
}

/// Lowers each top speed to one from which the ego can stop within `stations`.
fn stay_within_sight(lane: &mut [Station<f32>], stations: usize) {
    const GRIP_SHARE: f32 = 0.85;
    for index in 0..lane.len().saturating_sub(stations) {
        let work = GRIP_SHARE * (lane[index + stations].grip_sum - lane[index].grip_sum);
        lane[index].top_mps = lane[index].top_mps.min((2.0 * work).sqrt());
    }
}

/// In a bend the nose swings out and the rear axle cuts in. The centre runs this far inside the
/// middle of the strip that the corners sweep, for each 1/m of curvature.
pub(crate) fn sweep_m2(vehicle: &VehicleParams) -> f64 {
    let (nose_m, axle_m) = (0.5 * vehicle.length_m, vehicle.rear_axle_m);
    0.5 * nose_m * axle_m + 0.25 * nose_m * nose_m
}

/// Lowers each top speed to one from which those ahead can be met.
fn slow_in_time(lane: &mut [Station<f32>], spacing_m: f32, cornering: Cornering) {
    let mut ahead_squared = f32::MAX;
    for station in lane.iter_mut().rev() {
        let brake_mps2 = (0.5 * cornering.grip_share as f32 * station.grip_mps2)
            .min(cornering.brake_mps2 as f32);
        ahead_squared = (ahead_squared + 2.0 * brake_mps2 * spacing_m).min(station.top_mps.powi(2));
        station.top_mps = ahead_squared.sqrt();
        station.allowed_mps = station.top_mps;
    }
    for index in 0..lane.len() {
        let later = index + (lane[index].top_mps * SPEED_LAG_S as f32 / spacing_m) as usize;
        let [near, far] =
            [index.midpoint(later), later].map(|at| lane[at.min(lane.len() - 1)].top_mps);
        lane[index].top_mps = lane[index].top_mps.min(near).min(far);
    }
}

/// For each lane, the outer edges of those that can be reached from it. One that does not exist at
/// `s_m` gets those of the nearest that does.
fn outer_edges_m(road: &Road, s_m: f64, edges_m: &mut Vec<(f64, f64)>) {
    /// Mapped lanes rarely share an edge exactly.
    const TOUCHING_M: f64 = 0.5;
    edges_m.clear();
    edges_m.extend(road.all_lanes().map(|lane| lane.edges_m(s_m)));
    let count = edges_m.len();
    for number in 0..count {
        let own = if road.lane(number).exists_at(s_m) {
            number
        } else {
            road.any_lane_at(s_m, road.lane(number).centre_m(s_m))
        };
        let (mut right_m, mut left_m) = edges_m[own];
        // Numbers rise outwards, but the oncoming lanes join either the first lane or the last.
        for other in (0..own).rev().chain(own + 1..count).chain(0..own) {
            let (its_right_m, its_left_m) = edges_m[other];
            let touches = its_right_m < left_m + TOUCHING_M && its_left_m > right_m - TOUCHING_M;
            if touches && road.lane(other).exists_at(s_m) {
                (right_m, left_m) = (lesser(right_m, its_right_m), greater(left_m, its_left_m));
            }
        }
        edges_m.push((right_m, left_m));
    }
    edges_m.drain(..count);
}
