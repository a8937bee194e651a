//! The state of a lane change, and how one begins.

use lanebench_core::curve::Boundary;
use lanebench_core::{Observation, Point};

use crate::behaviour::assists::{Assists, Overrides};
use crate::behaviour::context::DrivingContext;
use crate::behaviour::gap::Caution;
use crate::behaviour::method::{Method, is_forced};
use crate::behaviour::path::{Path, centre_line_m, ego_offset};
use crate::thinking::Question;

/// How long a method that has refused is left alone, outside an emergency.
pub(super) const RETRY_S: f64 = 0.35;
/// When a change is taken to enter its lane, before a method has shaped it.
pub(super) const USUAL_ENTRY_S: f64 = 1.6;
/// The time in which the ego returns to its lane's centre.
pub(super) const SETTLING_S: f64 = 3.0;
/// Under a method with no bound of its own, the ego gains speed until the path asks for this much.
const USUAL_LATERAL_MPS2: f64 = 2.0;
/// A path may pass its method's bound by this factor, as the two are sampled at other points.
const BOUND_SLACK: f64 = 1.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    Keeping,
    Changing { from: usize, began: Point, origin: Origin },
    Aborting,
}

/// Whose path a change follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    Method,
    /// The method's, but lengthened for the grip or shortened to get past what is ahead.
    Altered,
    /// The method's shape, but forced on a change under way, or blended beyond the method's bound.
    Overridden,
    StandIn,
}

pub(in crate::behaviour) struct Manoeuvre {
    pub(in crate::behaviour) path: Path,
    pub(super) stage: Stage,
    pub(super) overrides: Overrides,
    /// The speed beyond which the path would be too sharp.
    pub(super) path_speed_mps: f64,
    /// The speed that brings the ego beside a gap in the wanted lane.
    pub(super) yielding_mps: Option<f64>,
    pub(super) bound_to_target: bool,
    /// When the ego last had no need to change lanes.
    pub(super) settled_at_s: f64,
    pub(super) refused_at_s: f64,
    pub(super) stuck_at_s: f64,
    pub(super) paused_until_s: f64,
    /// The last change that the method was asked to shape. It is kept only to be shown.
    pub(super) question: Option<Question>,
}

impl Manoeuvre {
    pub fn new(observation: &Observation<'_>) -> Self {
        let (lane, task) = (observation.ego.lane, observation.task);
        Self {
            path: Path::settling(observation, lane, ego_offset(observation, lane), SETTLING_S),
            stage: Stage::Keeping,
            overrides: Overrides::default(),
            path_speed_mps: f64::MAX,
            yielding_mps: None,
            bound_to_target: !task.goals.is_empty() || task.target_lane.is_some_and(|t| t != lane),
            settled_at_s: 0.0,
            refused_at_s: f64::MIN,
            stuck_at_s: f64::MIN,
            paused_until_s: 0.0,
            question: None,
        }
    }

    /// Where a new path to `lane` starts: on the present one, so that the plan has no step.
    pub(super) fn start(&self, observation: &Observation<'_>, lane: usize) -> Boundary {
        let (s_m, road) = (observation.ego.s_m, observation.road);
        let planned_m = self.path.d_m(road, s_m);
        if (planned_m - observation.ego.d_m).abs() > 0.3 {
            return ego_offset(observation, lane);
        }
        Boundary {
            value: planned_m - centre_line_m(&road.lanes[lane], s_m),
            ..self.path.offset(s_m)
        }
    }

    pub(super) fn try_method(
        &mut self,
        context: &DrivingContext<'_>,
        method: &mut impl Method,
        lane: usize,
        caution: Caution,
    ) -> bool {
        let observation = context.observation;
        let start = self.start(observation, lane);
        let situation = context.situation(observation.ego.lane, lane, start.value);
        let (time_s, start_m, side) =
            (observation.time_s, observation.ego.s_m, -start.value.signum());
        self.question = Some(Question { situation, time_s, start_m, lane, side });
        let shape = method.shape(&situation);
        let forced = is_forced(shape.as_ref(), &situation, |situation| method.shape(situation));
        let Some(shape) = shape else {
            if forced {
                self.overrides.add_refusal(observation.time_s);
            }
            return false;
        };
        let path = Path::new(observation, lane, start, shape);
        let gaps = context.gaps(caution);
        let has_gap =
            || gaps.is_open(&path) && (caution == Caution::Minimal || !gaps.is_contested(lane));
        let accepted = match context.assists {
            Assists::None => true,
            Assists::Gap => has_gap(),
            Assists::Full => {
                path.is_drivable(situation.curvature_limit_per_m())
                    && gaps.is_clear(&path, caution.side_margin_m())
                    && has_gap()
            }
        };
        if !accepted {
            self.overrides.add_refusal(observation.time_s);
            return false;
        }
        let bound_mps2 = method.lateral_bound_mps2();
        let breaks_bound = context.assists == Assists::Full
            && bound_mps2.is_some_and(|bound_mps2| {
                !path.is_drivable(BOUND_SLACK * bound_mps2 / situation.speed_mps.powi(2))
            });
        let origin = if breaks_bound || matches!(self.stage, Stage::Changing { .. }) {
            Origin::Overridden
        } else if forced {
            Origin::Altered
        } else {
            Origin::Method
        };
        let limit_mps2 =
            bound_mps2.unwrap_or(USUAL_LATERAL_MPS2).min(situation.lateral_limit_mps2());
        let speed_mps = (limit_mps2 / path.peak_curvature_per_m).sqrt();
        self.begin(context, path, speed_mps.max(observation.ego.speed_mps), origin);
        true
    }

    pub(super) fn begin(
        &mut self,
        context: &DrivingContext<'_>,
        path: Path,
        speed_mps: f64,
        origin: Origin,
    ) {
        if origin != Origin::Method {
            self.overrides.add();
        }
        let from = context.observation.ego.lane;
        let s_m = context.observation.ego.s_m;
        self.stage =
            Stage::Changing { from, began: Point::new(s_m, path.offset(s_m).value), origin };
        (self.path, self.path_speed_mps, self.yielding_mps) = (path, speed_mps, None);
    }
}
