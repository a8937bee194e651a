//! One rollout: simulate a policy step by step, and add up its cost.

use lanebench_core::{Lane, greater, lesser};

use super::context::RolloutContext;
use super::cost::{Cost, TrafficCost};
use super::ego::Ego;
use super::grid::{HORIZON_S, POINTS, STEPS, Step};
use super::interaction::{Interaction, Proximity};
use super::policy::Policy;
use super::simulate::EgoSimulation;

#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub cost_s: f64,
    /// The part of the cost that comes from nearness to others, and from missing a goal.
    pub risk_s: f64,
    /// Whether it ends in contact.
    pub touches: bool,
    /// For each step.
    pub accels_mps2: [f64; POINTS - 1],
}

impl Outcome {
    /// Stands in for a rollout whose cost is not a number.
    pub const HOPELESS: Self =
        Self { cost_s: f64::MAX, risk_s: f64::MAX, touches: true, accels_mps2: [-5.0; POINTS - 1] };
}

/// Evaluates policies one after another, in the same memory.
pub(super) struct Evaluator<'a> {
    pub context: &'a RolloutContext<'a>,
    interactions: Vec<Interaction<'a>>,
    /// One for each of the above.
    traffic_costs: Vec<TrafficCost>,
}

impl<'a> Evaluator<'a> {
    pub fn new(context: &'a RolloutContext<'a>) -> Self {
        let count = context.prediction.others.len();
        Self {
            context,
            interactions: Vec::with_capacity(count),
            traffic_costs: Vec::with_capacity(count),
        }
    }

    /// The outcome of `policy`, unless its cost reaches `bound_s`.
    pub fn evaluate(&mut self, policy: &Policy, bound_s: f64) -> Option<Outcome> {
        let mut simulation = EgoSimulation::new(self.context, policy);
        let mut cost = Cost::new(self.context, policy, &simulation.ego);
        self.gather(policy, &simulation.ego);
        // After a contact, the plan is to brake as hard as the tyres allow.
        let mut accels_mps2 = [-self.context.prediction.grip_mps2; POINTS - 1];
        let mut touches = false;

        for step in &STEPS {
            let before = simulation.ego;
            simulation.advance(step, &self.interactions);
            accels_mps2[step.end - 1] = simulation.ego.accel_mps2;
            cost.add_motion(step, &simulation.curve, &before, &simulation.ego);
            cost.add_straddling(step, simulation.lane_offset_m);
            touches = self.advance_traffic(step, &simulation.ego, &mut cost);
            if cost.total_s >= bound_s {
                return None;
            }
            if touches {
                break;
            }
        }
        if touches {
            cost.end_in_contact();
        } else {
            cost.end_at_horizon(&simulation.ego);
        }
        let Cost { total_s: cost_s, risk_s, .. } = cost;
        (cost_s < bound_s).then_some(Outcome { cost_s, risk_s, touches, accels_mps2 })
    }

    /// Moves the others through `step`, adds their costs, and says whether one touched the ego.
    #[inline]
    fn advance_traffic(&mut self, step: &Step, ego: &Ego, cost: &mut Cost) -> bool {
        let RolloutContext { prediction, settings, .. } = *self.context;
        let (mut traffic_s, mut touches) = (0.0, false);
        for (interaction, costs) in self.interactions.iter_mut().zip(&mut self.traffic_costs) {
            let gap_s = match interaction.advance(step, ego, settings.safe_gap_m) {
                Proximity::Far => 0.0,
                Proximity::Near { gap_m } => costs.gap_s(settings, step, interaction, gap_m),
                Proximity::Contact(contact) => {
                    traffic_s += costs.contact_s(step, contact);
                    touches = true;
                    continue;
                }
            };
            let in_line_s = match interaction.as_follower(step, ego) {
                Some(follower) => {
                    interaction.react(step, &follower, prediction.grip_mps2);
                    costs.follower_s(settings, step, &follower)
                }
                None => costs.leader_s(self.context, step, ego, interaction),
            };
            traffic_s += gap_s + in_line_s;
        }
        cost.add_risk(traffic_s);
        touches
    }

    /// Picks the others that come near the strip of road that `policy` drives in.
    fn gather(&mut self, policy: &Policy, ego: &Ego) {
        let RolloutContext { observation, prediction, settings, .. } = *self.context;
        let lanes = &observation.road.lanes;
        let far_m = ego.s_m + ego.speed_mps * HORIZON_S;
        let (mut right_m, mut left_m) = (ego.path.value, ego.path.value);
        let mut widen = |lane: &Lane, offset_m: f64| {
            for d_m in [ego.s_m, far_m].map(|s_m| lane.centre_m(s_m) + offset_m) {
                (right_m, left_m) = (lesser(right_m, d_m), greater(left_m, d_m));
            }
        };
        widen(&lanes[policy.curve.lane], policy.curve.offset_m);
        if let Some((_, target)) = policy.then {
            widen(&lanes[target.lane], target.offset_m);
        }
        let overshoot_m = (ego.path.first * ego.speed_mps).abs();
        let margin_m = settings.safe_gap_m
            + overshoot_m
            + if prediction.road_edges.is_steady() { 0.0 } else { 1.0 };
        self.interactions.clear();
        self.traffic_costs.clear();
        for other in &prediction.others {
            let reach_m = other.reach_d_m + margin_m;
            if other.sweep_m.0 - reach_m < left_m && other.sweep_m.1 + reach_m > right_m {
                let interaction = Interaction::new(self.context, other, ego);
                self.traffic_costs.push(TrafficCost::new(&interaction));
                self.interactions.push(interaction);
            }
        }
    }
}
