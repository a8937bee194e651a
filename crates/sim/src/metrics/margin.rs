//! How near the ego came to others.

use std::hint::cold_path;

use lanebench_core::{Point, greater};

use super::{Meter, Metrics, Sample, raise};
use crate::contact::distance_m;
use crate::free_space::due_clearance_m;
use crate::traffic::Body;
use crate::world::World;

/// Following closer than this time gap counts as a shortfall.
const SAFE_HEADWAY_S: f64 = 1.0;
/// Sideways motion is carried forward for no longer than this, as lane changes end.
const DRIFT_HORIZON_S: f64 = 1.0;
/// A collision further off than this is no threat, and is not reported.
const TTC_HORIZON_S: f64 = 30.0;
/// Turned further than this, a vehicle meets others with its side.
const ACROSS_THE_ROAD_RAD: f64 = 0.6;

/// The gap to a follower counts for this long after a merge.
const MERGE_S: f64 = 2.0;
/// The time constant that tells following too closely from a gap that was briefly short.
const SUSTAINED_S: f64 = 3.0;
/// Slower than this, the ego passes nobody.
const PASSING_MPS: f64 = 0.5;

pub(super) struct Margin {
    min_gap_m: f64,
    min_ttc_s: f64,
    shortfall_s: f64,
    sustained_shortfall: f64,
}

impl Meter for Margin {
    fn new(_: &World) -> Self {
        Self {
            min_gap_m: f64::INFINITY,
            min_ttc_s: TTC_HORIZON_S,
            shortfall_s: 0.0,
            sustained_shortfall: 0.0,
        }
    }

    #[inline(always)]
    fn observe(&mut self, sample: &Sample, metrics: &mut Metrics) {
        let (traffic, actors) = (&sample.world.traffic, &sample.world.scenario.actors);
        let ego = traffic.ego();
        let fresh_follower = sample.lanes.fresh_follower(sample.world.time_s);
        let (right_m, left_m) = (ego.d_m - ego.half_span_d_m, ego.d_m + ego.half_span_d_m);
        let safe_gap_m = ego.s_dot_mps * SAFE_HEADWAY_S;
        let mut leader_gap_m = safe_gap_m;
        for (index, other) in traffic.others().iter().enumerate() {
            if !other.present {
                continue;
            }
            self.note_gap(ego, other);
            let gap_m = ego.gap_to_m(other);
            if gap_m > 0.0 {
                self.note_approach(ego, other);
                if gap_m < leader_gap_m && other.covers(right_m, left_m) {
                    leader_gap_m = gap_m;
                }
                continue;
            }
            if fresh_follower == Some(index) {
                self.note_approach(other, ego);
            }
            let lateral_gap_m = ego.lateral_gap_m(other);
            if let Some(merge) = sample.encounters.of(index).merge
                && sample.world.time_s - merge.at_s <= MERGE_S
            {
                let gap_s = if lateral_gap_m < 0.0 { other.time_gap_s(ego) } else { merge.gap_s };
                lower(&mut metrics.min_follower_gap_s, gap_s);
            }
            if other.gap_to_m(ego) <= 0.0 && ego.speed_mps > PASSING_MPS {
                cold_path();
                let due_m = due_clearance_m(actors[index].kind, ego.speed_mps);
                if metrics.min_clearance_share.is_none_or(|share| lateral_gap_m < share * due_m) {
                    let gap_m = distance_m(&ego.footprint, &other.footprint, other.outline);
                    lower(&mut metrics.min_clearance_share, gap_m / due_m);
                }
            }
        }
        let shortfall =
            if leader_gap_m < safe_gap_m { 1.0 - leader_gap_m / safe_gap_m } else { 0.0 };
        self.shortfall_s += shortfall * sample.elapsed_s;
        self.sustained_shortfall +=
            (shortfall - self.sustained_shortfall) * sample.elapsed_s / SUSTAINED_S;
        raise(&mut metrics.max_headway_shortfall, self.sustained_shortfall);
    }

    fn finish(&self, _: &World, metrics: &mut Metrics) {
        metrics.min_gap_m = self.min_gap_m.is_finite().then_some(self.min_gap_m);
        metrics.min_ttc_s = (self.min_ttc_s < TTC_HORIZON_S).then_some(self.min_ttc_s);
        metrics.headway_shortfall = self.shortfall_s / metrics.duration_s;
    }
}

impl Margin {
    /// The exact distance is expensive, so two bounds on it come first.
    #[inline(always)]
    fn note_gap(&mut self, ego: &Body, other: &Body) {
        if ego.footprint.is_surely_beyond(&other.footprint, self.min_gap_m) {
            return;
        }
        cold_path();
        let clear = ego.footprint.clearance_along_axes(&other.footprint);
        let clear = Point::new(greater(clear.x_m, 0.0), greater(clear.y_m, 0.0));
        if clear.dot(clear) < self.min_gap_m * self.min_gap_m {
            let gap_m = distance_m(&ego.footprint, &other.footprint, other.outline);
            self.min_gap_m = self.min_gap_m.min(gap_m);
        }
    }

    /// Counts the time until `behind` reaches `ahead` at their present speeds, if they would then
    /// overlap sideways.
    #[inline(always)]
    fn note_approach(&mut self, behind: &Body, ahead: &Body) {
        let (gap_m, closing_mps) = (behind.gap_to_m(ahead), behind.s_dot_mps - ahead.s_dot_mps);
        if gap_m <= 0.0 || gap_m >= closing_mps * self.min_ttc_s {
            return;
        }
        cold_path();
        let ttc_s = gap_m / closing_mps;
        let drift_m = (ahead.d_dot_mps - behind.d_dot_mps) * ttc_s.min(DRIFT_HORIZON_S);
        if (ahead.d_m - behind.d_m + drift_m).abs() > ahead.half_span_d_m + behind.half_span_d_m {
            return;
        }
        // The ends that would meet: a turning vehicle's nose clears what its tail has yet to.
        let (nose_m, tail_m) = (nose_swing_m(behind), nose_swing_m(ahead));
        let apart_m = (ahead.d_m - tail_m) - (behind.d_m + nose_m) + drift_m;
        if apart_m.abs() < ahead.half_span_d_m - tail_m.abs() + behind.half_span_d_m - nose_m.abs()
        {
            self.min_ttc_s = ttc_s;
        }
    }
}

/// How far its nose lies to the left of its centre; zero if it lies across the road.
#[inline]
fn nose_swing_m(body: &Body) -> f64 {
    let heading_rad = body.relative_heading_rad;
    if heading_rad.abs() > ACROSS_THE_ROAD_RAD {
        0.0
    } else {
        body.footprint.half_length_m * Point::unit(heading_rad).y_m
    }
}

#[inline]
fn lower(minimum: &mut Option<f64>, value: f64) {
    *minimum = Some(minimum.map_or(value, |minimum| minimum.min(value)));
}
