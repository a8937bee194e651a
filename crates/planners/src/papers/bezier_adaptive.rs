//! `bezier-adaptive`: Li, Pang, Xia, Huang and Zeng 2025
//! (doi:10.3390/electronics14030494). The car ahead and the follower in the new lane place a cubic's
//! control points, anew in every cycle.

use lanebench_core::curve::Bezier;
use lanebench_core::{PlannerDef, Point};

use crate::behaviour::{self, Method};
use crate::shape::Shape;
use crate::situation::{Progress, Situation};
use crate::thinking::Workings;

lanebench_core::parameters! {
    pub struct BezierAdaptive {
        /// P1's place as a share of d1; more stays longer in the old lane.
        leader_share = 0.5, "", 0.2..=0.7;
        /// The share of d2 by which P2 moves back from the middle; more crosses earlier and harder.
        follower_share = 0.5, "", 0.0..=1.0;
        /// The cap on d1 as a time, which also stands for an absent car ahead.
        longest_s = 5.0, "s", 2.5..=9.0;
        /// A follower further behind than this counts as being this far.
        follower_range_m = 20.0, "m", 5.0..=60.0, log;
        /// The cap on d2 as a share of d1; much beyond the paper's 0.75 the curve folds back.
        most_follower_share = 0.75, "", 0.1..=0.9, on_request;
        /// The share of the shift after which the curve is left as it is.
        last_rebuild_share = 0.7, "", 0.1..=0.9, on_request;
    }
}

impl BezierAdaptive {
    /// Table 1, for the car ahead at `d1_m` and the follower at `d2_m`, which is negative.
    pub fn curve(&self, d1_m: f64, d2_m: f64, shift_m: f64) -> Bezier<4> {
        Bezier([
            Point::new(0.0, 0.0),
            Point::new(self.leader_share * d1_m, 0.0),
            Point::new(0.5 * d1_m + self.follower_share * d2_m, shift_m),
            Point::new(d1_m, shift_m),
        ])
    }

    /// The curve for a change that begins now.
    pub fn first_curve(&self, situation: &Situation) -> Bezier<4> {
        let d1_m = reach_m(situation).min(situation.timed_length_m(self.longest_s));
        self.curve(d1_m, self.d2_m(situation, d1_m), situation.shift_m)
    }

    /// The rest of the curve that the present d1 and d2 give, from the ego's place and heading.
    /// In steady traffic it is the rest of the first curve.
    pub fn rebuilt_curve(&self, situation: &Situation, progress: Progress) -> Option<Bezier<4>> {
        let whole_shift_m = progress.shifted_m + situation.shift_m;
        let shifted_share = (progress.shifted_m / whole_shift_m).max(0.0);
        if shifted_share > self.last_rebuild_share {
            return None;
        }
        let cap_m = self.longest_s * situation.speed_mps - progress.covered_m;
        let d1_m = reach_m(situation).min(cap_m.max(progress.remaining_m));
        let whole_m = progress.covered_m + d1_m;
        let whole = self.curve(whole_m, self.d2_m(situation, whole_m), whole_shift_m);

        // The cubic's y is 3t² - 2t³ of the shift, which this inverts.
        let t = 0.5 - ((1.0 - 2.0 * shifted_share).asin() / 3.0).sin();
        let [here, direction, _] = whole.derivatives(t);
        let scale = d1_m / (whole_m - here.x_m);
        let last_handle_m = scale * (1.0 - t) * (whole_m - whole.0[2].x_m);
        // A first handle that rose above the new lane's centre would overshoot it.
        let handle_m = (scale * (1.0 - t) * direction.x_m / 3.0)
            .min(situation.shift_m / progress.slope.max(1e-9));
        Some(Bezier([
            Point::new(0.0, 0.0),
            Point::new(handle_m, handle_m * progress.slope),
            Point::new(d1_m - last_handle_m, situation.shift_m),
            Point::new(d1_m, situation.shift_m),
        ]))
    }

    fn d2_m(&self, situation: &Situation, d1_m: f64) -> f64 {
        let behind_m = situation.follower.map_or(0.0, |follower| -follower.offset_m);
        let unfolded_m = self.most_follower_share * d1_m * 0.5 / self.follower_share.max(0.5);
        -behind_m.min(self.follower_range_m).max(0.0).min(unfolded_m)
    }
}

/// The road covered before drawing level with the car ahead: its distance, if it stands.
fn reach_m(situation: &Situation) -> f64 {
    situation.leader.map_or(f64::MAX, |leader| {
        leader.distance_to_close_m(leader.offset_m, situation.speed_mps).max(1.0)
    })
}

pub(crate) struct Cubic {
    pub geometry: BezierAdaptive,
    /// Whether the curve is rebuilt in every cycle.
    pub adapts: bool,
}

/// A follower sharpens the curve, so it is left out if the tyres could not follow.
fn drivable(
    situation: &Situation,
    curve: impl Fn(&Situation) -> Option<Bezier<4>>,
) -> Option<Shape> {
    let limit_per_m = situation.curvature_limit_per_m();
    let alone = situation.follower.map(|_| Situation { follower: None, ..*situation });
    std::iter::once(*situation)
        .chain(alone)
        .filter_map(|situation| curve(&situation).as_ref().map(Shape::of_bezier))
        .find(|shape| shape.peak_curvature_per_m() <= limit_per_m)
}

impl Method for Cubic {
    fn shape(&mut self, situation: &Situation) -> Option<Shape> {
        drivable(situation, |situation| Some(self.geometry.first_curve(situation)))
    }

    fn show(&self, situation: &Situation, workings: &mut Workings) {
        // The curve as it was first placed, beside which the plan shows the rebuilding.
        let curve = self.geometry.first_curve(situation);
        let is_drivable =
            Shape::of_bezier(&curve).peak_curvature_per_m() <= situation.curvature_limit_per_m();
        workings.curve(&curve, if is_drivable { 0.0 } else { f64::INFINITY });
        let d1_m = curve.0[3].x_m;
        workings.thinking.value("first_d1_m", d1_m);
        workings.thinking.value("first_d2_m", self.geometry.d2_m(situation, d1_m));
    }

    fn reshapes(&self) -> bool {
        self.adapts
    }

    fn reshape(&mut self, situation: &Situation, progress: Progress) -> Option<Shape> {
        drivable(situation, |situation| self.geometry.rebuilt_curve(situation, progress))
    }
}

pub(crate) fn planner() -> PlannerDef {
    behaviour::planner(
        "bezier-adaptive",
        "Li et al. 2025: a cubic Bézier placed by the neighbours, rebuilt every cycle",
        BezierAdaptive::specs(),
        |params| Cubic { geometry: BezierAdaptive::read(params), adapts: true },
    )
}
