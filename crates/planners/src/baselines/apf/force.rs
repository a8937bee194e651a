//! The forces of the classic potential field: the goal's pull, the road's, and the obstacles'.

use lanebench_core::{ParamSpec, Params, Point, Road, parameters};

use crate::papers::network::{FieldParams, Oval};

const REPULSION: &str = "repulsion";

parameters! {
    pub(super) struct DescentParams {
        /// k_p, the pull of the goal for each metre from it.
        goal_gain = 0.5, "", 0.0..=3.0;
        /// η, the factor on the obstacles' fields.
        repulsion_gain = 10.0, "", 0.1..=30.0, log;
        /// ρ0, the distance beyond which Khatib's repulsion is zero.
        influence_m = 15.0, "m", 2.0..=60.0, on_request;
        /// How far ahead the goal stays, as a time at the ego's speed.
        goal_ahead_s = 2.9, "s", 1.5..=8.0;
        /// The minimum distance to the goal, which is the paper's.
        nearest_goal_m = 40.0, "m", 10.0..=80.0, on_request;
        /// The time in which the path turns to the gradient's direction.
        turning_s = 0.5, "s", 0.2..=1.5;
        /// The maximum lateral acceleration that the path asks for.
        max_lateral_accel_mps2 = 3.0, "m/s²", 1.0..=7.0;
    }
}

pub(super) fn specs() -> Vec<ParamSpec> {
    // β and η act only as their product. A path follows only the force's direction, so the gains
    // that are left act only as ratios, and α2 is held to fix their scale.
    let is_held = |spec: &ParamSpec| ["obstacle_gain", "lane_line_gain"].contains(&&*spec.name);
    let field = FieldParams::specs().into_iter();
    let field = field.map(|spec| if is_held(&spec) { spec.on_request() } else { spec });
    let meaning = "An obstacle's field: Huang's oval, or Khatib's, which is round and unbounded.";
    let repulsion = ParamSpec::choice(REPULSION, "oval", &["oval", "khatib"], meaning);
    field.chain(DescentParams::specs()).chain([repulsion]).collect()
}

/// The sum of the fields, for `apf`'s parameters.
pub struct Forces {
    field: FieldParams,
    pub(super) params: DescentParams,
    is_khatibs: bool,
}

impl Forces {
    pub fn read(params: &Params) -> Self {
        let is_khatibs = params.choice(REPULSION) == "khatib";
        Self { field: FieldParams::read(params), params: DescentParams::read(params), is_khatibs }
    }

    /// The force at `place`, along and across the road. Within `crease_m` of a lane's centre, the
    /// crease in the road's field is rounded off.
    pub fn at(
        &self,
        road: &Road,
        obstacles: &[Oval],
        place: Point,
        to_goal: Point,
        crease_m: f64,
    ) -> Point {
        let road_slope = self.field.road_slope(road, place.x_m, place.y_m, crease_m);
        let attraction = to_goal * self.params.goal_gain - Point::new(0.0, road_slope);
        obstacles.iter().fold(attraction, |force, obstacle| force + self.repulsion(obstacle, place))
    }

    /// The road's and the obstacles' potential. The goal's is left out, as its slope would hide them.
    pub(super) fn potential(&self, road: &Road, obstacles: &[Oval], s_m: f64, d_m: f64) -> f64 {
        let of_road = self.field.potential(road, &[], s_m, d_m);
        let of_obstacles = if self.is_khatibs {
            let nearness = |obstacle: &Oval| {
                let distance_m = (s_m - obstacle.s_m).hypot(d_m - obstacle.d_m).max(1e-3);
                (1.0 / distance_m - 1.0 / self.params.influence_m).max(0.0)
            };
            obstacles.iter().map(|obstacle| 0.5 * nearness(obstacle).powi(2)).sum()
        } else {
            self.field.potential(road, obstacles, s_m, d_m) - of_road
        };
        of_road + self.params.repulsion_gain * of_obstacles
    }

    /// Khatib's is the force of the potential ½·η·(1/ρ − 1/ρ0)², at ρ from the obstacle's centre.
    #[inline]
    pub(super) fn repulsion(&self, obstacle: &Oval, place: Point) -> Point {
        let gain = self.params.repulsion_gain;
        if !self.is_khatibs {
            return self.field.oval_gradient(obstacle, place.x_m, place.y_m) * -gain;
        }
        let away = place - Point::new(obstacle.s_m, obstacle.d_m);
        let distance_m = away.length().max(1e-3);
        let nearness = (1.0 / distance_m - 1.0 / self.params.influence_m).max(0.0);
        away * (gain * nearness / distance_m.powi(3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// At ρ = 5 m, 10 · (1/5 − 1/15) / 5² = 4/75, along (3, 4) / 5.
    #[test]
    fn khatibs_repulsion_points_away_and_ends_at_its_influence() {
        let mut params = Params::defaults(specs());
        params.choose(REPULSION, "khatib").unwrap();
        let (forces, obstacle) = (Forces::read(&params), Oval { s_m: 0.0, d_m: 0.0 });
        let force = forces.repulsion(&obstacle, Point::new(3.0, 4.0));
        assert_near(force.x_m, 0.6 * 4.0 / 75.0, 1e-12);
        assert_near(force.y_m, 0.8 * 4.0 / 75.0, 1e-12);
        assert_eq!(forces.repulsion(&obstacle, Point::new(16.0, 0.0)).length(), 0.0);
    }
}
