//! What the other road users make a motion cost: contact, gaps, time to collision, headway, what is
//! asked of followers, and the speed at which a sudden move of theirs would be met.

use super::follower::{Follower, REACTS_WITHIN_M};
use super::{Costs, Ego, Motions, Peak};
use crate::outlook::{Forecast, Moment, Outlook, Role, Step};
use crate::vector::*;

/// Nothing further than this to the ego's side has a cost.
const SIDEWAYS_M: f32 = 5.0;
/// Closing more slowly than this, the ego has time for any sudden move.
const HARMLESS_MPS: f32 = 3.0;
const DRY_MPS2: f32 = 8.0;
/// Lateral speeds are carried forward for this long, to see whether the two would meet.
const DRIFT_S: f32 = 1.0;

/// The discount on a risk that is predicted for the end of `step`.
#[inline(always)]
pub(super) fn certainty(outlook: &Outlook, step: &Step) -> f32 {
    let half_s = outlook.weights.certainty_s as f32;
    half_s * half_s / (half_s * half_s + step.end_s * step.end_s)
}

/// The sudden move to be ready for: something comes sideways into the ego's way.
#[derive(Clone, Copy)]
struct Intrusion {
    weight: f32,
    /// One over its lateral speed.
    pace_s_per_m: f32,
    /// Where it comes from, ahead of the other's rear.
    beyond_m: f32,
}

impl Intrusion {
    fn of(outlook: &Outlook, other: &Forecast) -> Option<Self> {
        let (weights, now) = (&outlook.weights, &other.moments[0]);
        let slowest_mps = now.speed_mps.min(other.moments[outlook.steps.len()].speed_mps);
        let closing_mps = outlook.speed_mps.max(outlook.fastest_mps) - slowest_mps;
        let (weight, quickness, beyond_m) = match other.role {
            Role::Debris | Role::LaneEnd => return None,
            _ if now.speed_mps < -3.0 || now.s_m < 0.0 || closing_mps < HARMLESS_MPS => {
                return None;
            }
            Role::Vehicle | Role::Motorcycle => (weights.cut_in_weight, 1.0, 0.0),
            Role::Person => (weights.person_weight, 1.5, 0.0),
            Role::Parked => (weights.hidden_weight, 1.5, 2.0 * other.half_length_m),
        };
        Some(Self {
            weight: weight as f32,
            pace_s_per_m: 1.0 / (quickness * weights.intrusion_mps as f32),
            beyond_m,
        })
    }
}

struct Tally<S: Simd> {
    contact: Peak<S>,
    gap: Peak<S>,
    ttc: Peak<S>,
    merging_s: Vector<S>,
    running_s: Vector<S>,
}

/// One other, as the ego has it at one moment.
#[derive(Clone, Copy)]
struct Offset<S: Simd> {
    /// From the ego's centre to its centre.
    along_m: Vector<S>,
    across_m: Vector<S>,
}

/// `sweep_m` is the strip of road that the candidates' centres cover.
#[inline(always)]
pub(super) fn add<S: Simd>(
    simd: S,
    outlook: &Outlook,
    motions: &Motions,
    sweep_m: (f32, f32),
    bound_s: f32,
    costs: &mut Costs,
) {
    let (weights, zero, peak) = (&outlook.weights, splat(simd, 0.0), Peak::new(simd));
    let mut tally = Tally { contact: peak, gap: peak, ttc: peak, merging_s: zero, running_s: zero };
    let (room_s, mut risk_s) = (bound_s - costs.total_s.load(simd), zero);
    let mut certainties = [0.0; crate::outlook::MAX_POINTS];
    for (slot, step) in certainties.iter_mut().zip(outlook.steps) {
        *slot = certainty(outlook, step);
    }
    for other in outlook.others().iter().rev() {
        if risk_s.simd_ge(room_s).all_true() {
            break;
        }
        let apart_m = (other.sweep_m.0 - sweep_m.1).max(sweep_m.0 - other.sweep_m.1);
        if apart_m - outlook.body.half_width_m > SIDEWAYS_M {
            continue;
        }
        tally.add(outlook, motions, other, apart_m - outlook.body.half_width_m, &certainties);
        risk_s = tally.contact.total() * weights.contact_cost_s as f32
            + tally.gap.total() * weights.gap_weight as f32
            + tally.ttc.total() * weights.ttc_weight as f32
            + tally.merging_s
            + tally.running_s;
    }
    costs.contact_s = tally.contact.worst.row();
    costs.add_risk(risk_s - tally.running_s);
    costs.add(tally.running_s);
}

impl<S: Simd> Tally<S> {
    /// `clear_m` is the least lateral gap that any candidate can have to it.
    #[inline(always)]
    fn add(
        &mut self,
        outlook: &Outlook,
        motions: &Motions,
        other: &Forecast,
        clear_m: f32,
        certainties: &[f32],
    ) {
        let (simd, weights, body) = (self.running_s.simd, &outlook.weights, &outlook.body);
        let (first, now) = (&motions.moments[0], &other.moments[0]);
        let reach_m = other.half_length_m + body.half_length_m;
        let (still_m, per_speed_s, most_m) = weights.clearance(other.role);
        let widest_m = (still_m + per_speed_s * (outlook.speed_mps + 5.0)).min(most_m);
        let intrusion = Intrusion::of(outlook, other);
        let is_near = clear_m < widest_m + 0.5;
        if !is_near && intrusion.is_none() {
            return;
        }
        let mut follower = Follower::new(simd, outlook, other, first.d_m.0[0]);
        let blame = if follower.follows { weights.follower_share as f32 } else { 1.0 };
        let mut from =
            Offset { along_m: splat(simd, now.s_m), across_m: now.d_m - first.d_m.load(simd) };
        let moments = motions.moments.windows(2).zip(other.moments.windows(2));
        for ((step, &certainty), (egos, moments)) in
            outlook.steps.iter().zip(certainties).zip(moments)
        {
            let (ego, moment) = (&egos[1], &moments[1]);
            follower.advance(step, moment);
            let to = Offset {
                along_m: moment.s_m - follower.lost_m - ego.s_m.load(simd),
                across_m: moment.d_m - ego.d_m.load(simd),
            };
            let closing_mps = ego.s_dot_mps.load(simd) - moment.speed_mps;
            let beside_m = to.across_m.abs() - (moment.half_width_m + body.half_width_m);
            if let Some(intrusion) = intrusion {
                self.add_intrusion(
                    outlook,
                    intrusion,
                    (step, ego),
                    to.along_m - reach_m,
                    beside_m,
                    closing_mps,
                );
            }
            if is_near {
                // What stands is no less certain for being far ahead.
                let sure = if other.is_standing { 1.0 } else { certainty };
                let apart_m =
                    from.along_m.min(to.along_m).max(-from.along_m.max(to.along_m)) - reach_m;
                if apart_m.simd_lt(widest_m).any_true() {
                    let gap_m = least_gap_m(outlook, other, (egos, moment), (from, to), apart_m);
                    let due_m = (ego.speed_mps.load(simd) * per_speed_s + still_m).min(most_m);
                    let shortfall = (1.0 - gap_m / due_m).unit();
                    let steep = shortfall.squared() * shortfall;
                    let penalty = shortfall * (shortfall * 0.3 + 0.45) + steep.squared() * 3.0;
                    self.gap.note(penalty * (sure * blame), step.duration_s);
                    let impact_mps = (closing_mps + follower.lost_mps).abs();
                    let severity = (impact_mps * 0.1 - gap_m * 0.5 + 1.0).when(gap_m.simd_le(0.0));
                    self.contact.note(severity * (certainty * certainty * blame), step.duration_s);
                }
                let gap_m = to.along_m.abs() - reach_m;
                let minds = to.along_m.simd_lt(0.0) & beside_m.simd_lt(REACTS_WITHIN_M);
                if moment.speed_mps > 0.5 && minds.any_true() {
                    let imposed = follower.react(outlook, (step, moment, ego), gap_m, minds);
                    let merging = if follower.follows { 0.0 } else { weights.merge_cost_s as f32 };
                    let asked_s = imposed.braking_mps2.squared()
                        * (blame * weights.courtesy_weight as f32)
                        + imposed.crowding.squared() * merging;
                    self.merging_s = self.merging_s.max(asked_s * certainty);
                    // Whoever is to blame, it is better not to stay right in front of it.
                    let crowding = imposed.crowding * blame
                        + imposed.crowding.squared().squared() * weights.tailgated_weight as f32;
                    self.running_s += crowding * (weights.crowding_weight as f32 * step.duration_s);
                    self.note_ttc(imposed.ttc_shortfall, certainty * blame * blame, step);
                }
                let leads = to.along_m.simd_gt(reach_m) & beside_m.simd_lt(1.5);
                if other.role != Role::LaneEnd && leads.any_true() {
                    let drift_mps = (moment.d_m - moments[0].d_m) * step.per_duration;
                    let across =
                        (to.across_m, drift_mps - ego.course.load(simd) * ego.speed_mps.load(simd));
                    self.add_leader(
                        outlook,
                        (step, moment, ego),
                        (gap_m, leads),
                        across,
                        certainty,
                    );
                }
            }
            from = to;
        }
    }

    #[inline(always)]
    fn note_ttc(&mut self, shortfall: Vector<S>, weight: f32, step: &Step) {
        self.ttc.note(shortfall * (shortfall + 1.0) * (0.5 * weight), step.duration_s);
    }

    /// `across` is its offset from the ego, and the rate of that.
    #[inline(always)]
    fn add_leader(
        &mut self,
        outlook: &Outlook,
        (step, moment, ego): (&Step, &Moment, &Ego),
        (gap_m, leads): (Vector<S>, Mask<S>),
        (across_m, drift_mps): (Vector<S>, Vector<S>),
        certainty: f32,
    ) {
        let (simd, weights, body) = (gap_m.simd, &outlook.weights, &outlook.body);
        let (speed_mps, reach_m) =
            (ego.s_dot_mps.load(simd), moment.half_width_m + body.half_width_m);
        let from_nose_m = across_m - ego.heading.load(simd) * body.half_length_m;
        let may_meet = (from_nose_m.abs() - drift_mps.abs() * DRIFT_S).simd_lt(reach_m + 0.1);
        if !(leads & may_meet).any_true() {
            return;
        }
        let ttc_s = gap_m / (speed_mps - moment.speed_mps).max(0.01);
        let meets = (from_nose_m + drift_mps * ttc_s.min(DRIFT_S)).abs().simd_lt(reach_m + 0.1);
        let shortfall = (1.0 - ttc_s * (1.0 / weights.safe_ttc_s as f32)).positive();
        self.note_ttc(shortfall.when(leads & meets), certainty, step);

        let wanted_m = (speed_mps * (0.85 * weights.headway_s as f32)).max(0.01);
        let squares = speed_mps.squared() - moment.speed_mps.max(0.0).powi(2);
        let stopping_m = (speed_mps * weights.braking_response_s as f32
            + squares * 0.55 / ego.road.grip_mps2.load(simd))
        .max(0.01);
        let cost = (1.0 - gap_m / wanted_m).positive() * weights.headway_weight as f32
            + ((1.0 - gap_m / stopping_m) * 3.0).unit()
                * (weights.stopping_weight as f32 * certainty);
        self.running_s += cost.when(leads & from_nose_m.abs().simd_lt(reach_m)) * step.duration_s;
    }

    /// If it came sideways now, the ego would be past in time, or could slow in time, or would hit it.
    #[inline(always)]
    fn add_intrusion(
        &mut self,
        outlook: &Outlook,
        intrusion: Intrusion,
        (step, ego): (&Step, &Ego),
        gap_m: Vector<S>,
        beside_m: Vector<S>,
        closing_mps: Vector<S>,
    ) {
        let (simd, closing_mps) = (gap_m.simd, closing_mps.positive());
        let gap_m = gap_m + intrusion.beyond_m;
        let passed_m = closing_mps * (beside_m.positive() * intrusion.pace_s_per_m + 0.2);
        // The edge of the zone is spread over a step's travel, so that the cost does not jump.
        let blur_m = closing_mps * step.duration_s + 2.0;
        let too_late = gap_m + 2.0 * outlook.body.half_length_m + blur_m * 0.5 - passed_m;
        let braking_m = (gap_m - closing_mps * outlook.weights.response_s as f32).positive();
        let impact = closing_mps.squared()
            - braking_m
                * ego.road.grip_mps2.load(simd).min(outlook.body.max_brake_mps2)
                * (2.0 * outlook.weights.stopping_grip_share as f32);
        let cost =
            too_late.positive().min(blur_m) * impact.positive() / (blur_m * closing_mps.max(5.0));
        // It fades towards the horizon, or it would pay to hang back until the place lies beyond it.
        let fading = 1.0 - step.start_s / outlook.horizon_s();
        // The zone is longer on ice, but a sudden move is no likelier for that.
        let spread = ego.road.grip_mps2.load(simd).min(DRY_MPS2) * (1.0 / DRY_MPS2);
        self.running_s += cost * spread * (intrusion.weight * fading * step.duration_s);
    }
}

/// The least gap between the two bodies within a step. If they touch it is negative, by the depth.
/// `apart_m` is the least gap along the road.
#[inline(always)]
fn least_gap_m<S: Simd>(
    outlook: &Outlook,
    other: &Forecast,
    (egos, moment): (&[Ego], &Moment),
    (from, to): (Offset<S>, Offset<S>),
    apart_m: Vector<S>,
) -> Vector<S> {
    let (simd, body) = (apart_m.simd, &outlook.body);
    let (reach_m, nose_m) =
        (other.half_length_m + body.half_length_m, splat(simd, body.half_length_m));
    let run_m = to.along_m - from.along_m;
    let per_run = 1.0 / run_m.abs().max(1e-4).copysign(run_m);
    let (heading, turn) =
        (egos[0].heading.load(simd), egos[1].heading.load(simd) - egos[0].heading.load(simd));
    let (mut least_m, mut most_m) = (splat(simd, f32::MAX), splat(simd, f32::MIN));
    // Its offset from the ego's axis, at both ends of the length that they share, as they draw
    // level and as they part.
    for level_m in [reach_m, -reach_m] {
        let share = ((level_m - from.along_m) * per_run).unit();
        let along_m = from.along_m + share * run_m;
        let across_m = from.across_m + share * (to.across_m - from.across_m);
        let heading = heading + share * turn;
        for end_m in [-other.half_length_m, other.half_length_m] {
            let offset_m = across_m - heading * (along_m + end_m).within(nose_m);
            (least_m, most_m) = (least_m.min(offset_m), most_m.max(offset_m));
        }
    }
    let unsure_m = super::unsure_m(outlook, &egos[1], egos[1].curvature_per_m.load(simd));
    let beside_m =
        least_m.max(-most_m).positive() - unsure_m - (moment.half_width_m + body.half_width_m);
    let diagonal_m = (apart_m.squared() + beside_m.positive().squared()).sqrt();
    apart_m.simd_gt(0.0).select(diagonal_m, beside_m.max(apart_m))
}
