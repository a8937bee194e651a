//! `bezier-risk`: Yang, Li and Zhou 2022 (doi:10.3390/wevj13120234). A cluster of quintics between the
//! potential collision points is cut at a risk threshold, and the rest ranked by the driver's style.

mod bounds;
mod field;
mod params;

use lanebench_core::curve::Bezier;
use lanebench_core::{PlannerDef, Point};

pub use self::bounds::Bounds;
pub use self::field::Field;
pub use self::params::BezierRisk;
use crate::behaviour::{self, Method};
use crate::shape::{Shape, clears};
use crate::situation::Situation;
use crate::thinking::Workings;

/// The points on a path at which its risk and curvature are taken.
const POINT_COUNT: usize = 16;

/// One path of the cluster.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub curve: Bezier<6>,
    /// Eq. 18, with each point weighted by the time spent there.
    pub risk: f64,
    /// The mean of |curvature| over the cluster's largest (eqs. 21 and 22).
    pub comfort_cost: f64,
    /// The distance from end to end over the cluster's largest (eqs. 20 and 22).
    pub efficiency_cost: f64,
}

/// The curve with straight handles `l1_m` long and its midpoint at `l1_m + l2_m`.
pub fn curve(l1_m: f64, l2_m: f64, shift_m: f64) -> Bezier<6> {
    let length_m = 2.0 * (l1_m + l2_m);
    let ends = [0.0, 0.5 * l1_m, l1_m];
    Bezier(std::array::from_fn(|index| match ends.get(index) {
        Some(&x_m) => Point::new(x_m, 0.0),
        None => Point::new(length_m - ends[5 - index], shift_m),
    }))
}

impl BezierRisk {
    /// The paths within the bounds, shortest first. With assists, only those that the tyres can
    /// follow and that get past the car ahead.
    pub fn cluster(&self, situation: &Situation) -> Vec<Candidate> {
        let field = Field::new(self, situation);
        let bounds = Bounds::new(self, situation, field.safe_distance_m());
        let count = self.cluster_size as usize;
        let mut cluster = Vec::with_capacity(count);
        if bounds.midpoint_m.min > bounds.midpoint_m.max || bounds.longest_straight_m <= 0.0 {
            return cluster;
        }
        let ratio = (bounds.midpoint_m.max / bounds.midpoint_m.min).powf(1.0 / (count - 1) as f64);
        // Every path has the same y at the same parameter, so the ridges are worked out once.
        let any = curve(1.0, 1.0, situation.shift_m);
        let ridges = std::array::from_fn(|index| field.ridges(any.point(parameter(index)).y_m));
        // The paper trusts its bounds and its risk to keep the path off the car ahead.
        let corner = situation.corner.filter(|_| situation.grip_mps2.is_some());
        for index in 0..count {
            let midpoint_m = bounds.midpoint_m.min * ratio.powi(index as i32);
            let l1_m = (self.straight_share * midpoint_m).min(bounds.longest_straight_m);
            let curve = curve(l1_m, midpoint_m - l1_m, situation.shift_m);
            if bounds.avoids_follower(midpoint_m) && clears(&curve, corner) {
                cluster.extend(assess(curve, situation, &field, &ridges));
            }
        }
        let largest = |cost: fn(&Candidate) -> f64| cluster.iter().map(cost).fold(1e-30, f64::max);
        let (comfort, efficiency) = (largest(|c| c.comfort_cost), largest(|c| c.efficiency_cost));
        for candidate in &mut cluster {
            candidate.comfort_cost /= comfort;
            candidate.efficiency_cost /= efficiency;
        }
        cluster
    }

    /// Eq. 19.
    fn total_cost(&self, candidate: &Candidate) -> f64 {
        self.comfort_weight * candidate.comfort_cost
            + (1.0 - self.comfort_weight) * candidate.efficiency_cost
    }

    /// The cheapest path of the cluster within the risk threshold, if there is one.
    pub fn solve(&self, situation: &Situation) -> Option<Candidate> {
        (self.cluster(situation).into_iter())
            .filter(|candidate| candidate.risk <= self.risk_threshold)
            .min_by(|a, b| self.total_cost(a).total_cmp(&self.total_cost(b)))
    }
}

fn parameter(index: usize) -> f64 {
    (index as f64 + 0.5) / POINT_COUNT as f64
}

/// A path's risk and raw costs, unless it is too sharp for the tyres.
fn assess(
    curve: Bezier<6>,
    situation: &Situation,
    field: &Field,
    ridges: &[field::Ridges; POINT_COUNT],
) -> Option<Candidate> {
    // The true peak may lie a little above the highest point.
    let limit_per_m = 0.95 * situation.curvature_limit_per_m();
    let end = curve.0[5];
    let (mut risk, mut curvature_sum) = (0.0, 0.0);
    for index in 0..POINT_COUNT / 2 {
        let [point, first, second] = curve.derivatives(parameter(index));
        let curvature_per_m = first.cross(second).abs() / first.length().powi(3);
        if curvature_per_m > limit_per_m {
            return None;
        }
        // The second half mirrors the first.
        let both = field.risk_with(ridges[index], point)
            + field.risk_with(ridges[POINT_COUNT - 1 - index], end - point);
        risk += both * first.x_m / (POINT_COUNT as f64 * situation.speed_mps);
        curvature_sum += 2.0 * curvature_per_m;
    }
    let comfort_cost = curvature_sum / POINT_COUNT as f64;
    Some(Candidate { curve, risk, comfort_cost, efficiency_cost: end.length() })
}

impl Method for BezierRisk {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        self.solve(situation).map(|candidate| Shape::of_bezier(&candidate.curve))
    }

    fn show(&self, situation: &Situation, workings: &mut Workings) {
        let field = Field::new(self, situation);
        workings.field("risk", self.longest_s * situation.speed_mps, |place| field.risk(place));
        let cluster = self.cluster(situation);
        for candidate in &cluster {
            let is_safe = candidate.risk <= self.risk_threshold;
            let cost = if is_safe { self.total_cost(candidate) } else { f64::INFINITY };
            workings.curve(&candidate.curve, cost);
        }
        let least_risk = cluster.iter().map(|it| it.risk).fold(f64::INFINITY, f64::min);
        workings.thinking.value("least_risk", least_risk);
        workings.thinking.value("safe_distance_m", field.safe_distance_m());
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-risk",
        "Yang, Li and Zhou 2022: quintic Béziers cut by a risk field and ranked by driver style",
        BezierRisk::specs(),
        BezierRisk::read,
    )
}
