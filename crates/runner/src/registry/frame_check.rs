//! Catching a path in x and y that a user's planner gives as s and d, and the reverse.
//!
//! On a straight road along the x axis the two are the same, and a road that leaves the origin
//! parts them only slowly. So the check gathers evidence over the episode, and speaks only when
//! every plan has made sense as x and y, and this one makes none as s and d.

use lanebench_core::{
    FramePoint, Observation, PlanError, Planner, PlannerDef, Point, Road, Trajectory,
    TrajectoryPoint,
};

/// A path in x and y starts no further from the ego than this.
const NEAR_M: f64 = 10.0;
/// Starting within this of the ego's x and y all through [`PROOF_M`] of road is no coincidence.
const EXACT_M: f64 = 0.1;
const PROOF_M: f64 = 20.0;
/// The two readings differ if they are this far apart.
const APART_M: f64 = 0.5;
/// A swerve may happen to match the bend once, but not in this many plans in a row.
const PROOF_PLANS: u32 = 3;
/// An x this near to the ego's s is a copy of it, if the ego's own x is [`DISTINCT_M`] away.
const COPIED_M: f64 = 1e-5;
const DISTINCT_M: f64 = 0.01;
/// A slower ego may repeat one coincidence from plan to plan.
const MOVING_MPS: f64 = 1.0;

#[derive(Default)]
pub(crate) struct FrameCheck {
    /// Some world path did not start with the ego's s as its x, so the planner does mean x and y.
    is_world_cleared: bool,
    /// How many world paths have been sound only as s and d.
    copied_plans: u32,
    /// Some plan made no sense as x and y, so the planner does mean s and d.
    is_cleared: bool,
    first_s_m: Option<f64>,
    /// The furthest that a plan, read as x and y, has started from the ego.
    worst_start_m: f64,
    /// How many plans in a row have veered just as the road bends.
    bent_plans: u32,
}

impl FrameCheck {
    pub fn check(&mut self, seen: &Observation, plan: &Trajectory) -> Result<(), PlanError> {
        if plan.is_from_world() {
            return self.check_world_path(seen, plan.points());
        }
        let Some(first) = plan.points().first().filter(|_| !self.is_cleared) else { return Ok(()) };
        let (ego, road, given) = (&seen.ego, seen.road, Point::new(first.s_m, first.d_m));
        let in_world =
            ego.pose.position + Point::unit(ego.pose.heading_rad) * (ego.speed_mps * first.time_s);
        let in_frame =
            Point::new(ego.s_m, ego.d_m) + Point::new(ego.s_dot_mps, ego.d_dot_mps) * first.time_s;
        let (as_world_m, as_frame_m) = ((given - in_world).length(), (given - in_frame).length());
        let (place, _) = road.line.project_near(given, ego.s_m);
        let fits_world = as_world_m < NEAR_M && !is_beside_road(road, place.s_m, place.d_m);
        let starts_in_frame = as_frame_m < EXACT_M && as_world_m > APART_M;
        if !fits_world || starts_in_frame {
            self.is_cleared = true;
            return Ok(());
        }
        self.worst_start_m = self.worst_start_m.max(as_world_m);
        let driven_m = ego.s_m - *self.first_s_m.get_or_insert(ego.s_m);

        let is_bent =
            as_world_m < as_frame_m + EXACT_M && veers_as_road_bends(seen, plan.points(), place);
        self.bent_plans = if is_bent { self.bent_plans + 1 } else { 0 };

        let is_proven = self.worst_start_m < EXACT_M && driven_m > PROOF_M;
        let starts_elsewhere = as_frame_m > APART_M + 4.0 * self.worst_start_m;
        let is_mistaken = is_beside_road(road, first.s_m, first.d_m)
            || starts_elsewhere && (is_proven || plan.validate().is_err())
            || self.bent_plans >= PROOF_PLANS;
        if !is_mistaken {
            return Ok(());
        }
        let Point { x_m, y_m } = ego.pose.position;
        Err(PlanError::new(format!(
            "the path looks like x and y, but s and d were expected: it starts at ({:.1}, {:.1}), \
             and the ego is at x {x_m:.1}, y {y_m:.1}, which is s {:.1}, d {:.1}; for a path in x \
             and y, return `WorldPath(points)` in Python, call `push_world` in Rust, or add \
             `\"frame\":\"world\"` to the message",
            first.s_m, first.d_m, ego.s_m, ego.d_m
        )))
    }

    /// The ego follows a mistaken world path, which so looks like one that ignores the bend. Only
    /// a first x that is exactly the ego's s tells them apart.
    fn check_world_path(
        &mut self,
        seen: &Observation,
        points: &[TrajectoryPoint],
    ) -> Result<(), PlanError> {
        let ([first, .., last], false) = (points, self.is_world_cleared) else { return Ok(()) };
        let (ego, road) = (&seen.ego, seen.road);
        let [start, end] = [first, last].map(|it| road.to_world(it.s_m, it.d_m).position);
        let is_copy = (start.x_m - ego.s_m).abs() < COPIED_M;
        self.is_world_cleared = !is_copy;
        let Point { x_m, y_m } = ego.pose.position;
        self.copied_plans += u32::from(
            is_copy
                && (x_m - ego.s_m).abs() > DISTINCT_M
                && ego.speed_mps > MOVING_MPS
                && is_beside_road(road, last.s_m, last.d_m)
                && !is_beside_road(road, end.x_m, end.y_m),
        );
        if self.copied_plans < PROOF_PLANS {
            return Ok(());
        }
        Err(PlanError::new(format!(
            "the path looks like s and d, but x and y were expected: it starts at ({:.2}, {:.2}), \
             and the ego is at x {x_m:.2}, y {y_m:.2}, which is s {:.2}, d {:.2}; for a path in s \
             and d, return the points without `WorldPath` in Python, call `push` in Rust, or leave \
             `\"frame\"` out of the message",
            start.x_m, start.y_m, ego.s_m, ego.d_m
        )))
    }
}

/// Beyond a lane's end does not count, as many planners plan on past it.
fn is_beside_road(road: &Road, s_m: f64, d_m: f64) -> bool {
    let mut edges_m = road.all_lanes().chain(&road.pavement).map(|lane| lane.edges_m(s_m));
    edges_m.clone().all(|(right_m, _)| d_m < right_m) || edges_m.all(|(_, left_m)| d_m > left_m)
}

/// Whether a path veers from the ego's lane as s and d, and runs along it as x and y, from `start`.
/// One that stays on the road either way must match more closely.
fn veers_as_road_bends(seen: &Observation, points: &[TrajectoryPoint], start: FramePoint) -> bool {
    let [first, _, .., last] = points else { return false };
    let offset_m = |s_m, d_m: f64| d_m - seen.road.lanes[seen.ego.lane].centre_m(s_m);
    let veer_m = (offset_m(last.s_m, last.d_m) - offset_m(first.s_m, first.d_m)).abs();
    let share = if is_beside_road(seen.road, last.s_m, last.d_m) { 0.1 } else { 0.01 };
    let mut place = start;
    veer_m > APART_M
        && points.iter().all(|point| {
            (place, _) = seen.road.line.project_near(Point::new(point.s_m, point.d_m), place.s_m);
            (offset_m(place.s_m, place.d_m) - offset_m(start.s_m, start.d_m)).abs() < share * veer_m
        })
}

struct Checked(Box<dyn Planner>, FrameCheck);

impl Planner for Checked {
    fn plan(&mut self, seen: &Observation, plan: &mut Trajectory) -> Result<(), PlanError> {
        self.0.plan(seen, plan)?;
        self.1.check(seen, plan)
    }
}

/// The same planner, under the check.
pub(super) fn checked(planner: &PlannerDef) -> PlannerDef {
    let specs = planner.defaults().iter().map(|(spec, _)| spec.clone()).collect();
    let inner = planner.clone();
    PlannerDef::new(planner.name(), planner.summary(), specs, move |params| {
        Checked(inner.build(params), FrameCheck::default())
    })
}
