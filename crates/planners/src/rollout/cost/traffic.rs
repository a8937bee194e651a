//! What one other road user costs in a rollout: contact, gap, time to collision, headway, and the
//! braking imposed on it.

use lanebench_core::lesser;

use super::peak::raise;
use crate::prediction::{gap_penalty, positive};
use crate::rollout::context::RolloutContext;
use crate::rollout::ego::Ego;
use crate::rollout::grid::Step;
use crate::rollout::interaction::{Contact, Follower, Interaction};
use crate::rollout::params::Settings;

/// The cost of the lightest contact. No gain in comfort or progress comes near it.
const CONTACT_COST_S: f64 = 600.0;
/// Being run into from behind in its own lane counts for less, so that the ego still brakes.
const OWN_LANE_SHARE: f64 = 0.2;
/// From seeing a leader brake to braking fully.
const RESPONSE_S: f64 = 0.45;

/// Each method returns what a step adds to the cost.
pub(in crate::rollout) struct TrafficCost {
    /// The ego's share of the blame for what happens behind it.
    blame: f64,
    /// The peak so far of each cost that counts once.
    worst_gap_s: f64,
    worst_ttc_s: f64,
    worst_braking_s: f64,
}

impl TrafficCost {
    pub fn new(interaction: &Interaction) -> Self {
        let blame = if interaction.follows { OWN_LANE_SHARE } else { 1.0 };
        Self { blame, worst_gap_s: 0.0, worst_ttc_s: 0.0, worst_braking_s: 0.0 }
    }

    #[inline]
    pub fn contact_s(&self, step: &Step, contact: Contact) -> f64 {
        let blame = if contact.from_behind { self.blame } else { 1.0 };
        let severity = 1.0 + 0.1 * contact.relative_speed_mps + 0.5 * contact.depth_m;
        CONTACT_COST_S * blame * severity * step.certainty * step.certainty
    }

    /// For passing within `gap_m` of it.
    #[inline]
    pub fn gap_s(
        &mut self,
        settings: &Settings,
        step: &Step,
        interaction: &Interaction,
        gap_m: f64,
    ) -> f64 {
        let safe_m = if interaction.other.is_lane_end { 0.3 } else { settings.safe_gap_m };
        if gap_m >= safe_m {
            return 0.0;
        }
        raise(
            &mut self.worst_gap_s,
            settings.gap_weight * step.certainty * gap_penalty(gap_m, safe_m),
        )
    }

    /// For driving behind it, if the ego does.
    #[inline]
    pub fn leader_s(
        &mut self,
        context: &RolloutContext,
        step: &Step,
        ego: &Ego,
        interaction: &Interaction,
    ) -> f64 {
        let RolloutContext { settings, prediction, .. } = *context;
        let gap_m = interaction.gap_m();
        if interaction.other.is_lane_end || interaction.longitudinal_m < 0.0 || gap_m <= 0.0 {
            return 0.0;
        }
        let state = &interaction.other.states[step.end];
        let drift_mps = (interaction.lateral_m - interaction.before_m.1) * step.per_duration;
        let mut cost_s = 0.0;
        let closing_mps = ego.speed_mps - state.speed_mps;
        let reach_m = interaction.other.reach_d_m + ego.half_length_m * ego.path.first.abs();
        if gap_m < closing_mps * settings.safe_ttc_s {
            let ttc_s = gap_m / closing_mps;
            let miss_m = (interaction.lateral_m + drift_mps * lesser(ttc_s, 1.0)).abs() - reach_m;
            if miss_m < 0.1 {
                let weight = settings.ttc_weight * prediction.ttc_factor(state.speed_mps);
                cost_s += self.note_ttc(step, ttc_s, weight, settings);
            }
        }
        if interaction.lateral_m.abs() < reach_m {
            let wanted_m = 0.9 * settings.headway_s * ego.speed_mps;
            if gap_m < wanted_m {
                cost_s += settings.headway_weight * (1.0 - gap_m / wanted_m) * step.duration_s;
            }
            let squares = ego.speed_mps.powi(2) - positive(state.speed_mps).powi(2);
            let stopping_m = RESPONSE_S * ego.speed_mps + 0.55 * squares / prediction.grip_mps2;
            if gap_m < stopping_m {
                let shortfall = lesser(3.0 * (1.0 - gap_m / stopping_m), 1.0);
                cost_s += settings.stopping_weight * shortfall * step.duration_s * step.certainty;
            }
        }
        cost_s
    }

    /// For driving ahead of it.
    #[inline]
    pub fn follower_s(&mut self, settings: &Settings, step: &Step, follower: &Follower) -> f64 {
        let Follower { gap_m, closing_mps, crowding } = *follower;
        let mut cost_s = self.blame * settings.crowding_weight * crowding * step.duration_s;
        if closing_mps > 0.0 {
            let braking_s =
                settings.courtesy_weight * lesser(follower.braking_needed_mps2(), 8.0).powi(2);
            cost_s += raise(&mut self.worst_braking_s, self.blame * step.certainty * braking_s);
            if gap_m < closing_mps * settings.safe_ttc_s {
                let weight = self.blame * self.blame * settings.ttc_weight;
                cost_s += self.note_ttc(step, gap_m / closing_mps, weight, settings);
            }
        }
        cost_s
    }

    #[inline]
    fn note_ttc(&mut self, step: &Step, ttc_s: f64, weight: f64, settings: &Settings) -> f64 {
        let shortfall = 1.0 - ttc_s / settings.safe_ttc_s;
        let cost_s = weight * step.certainty * 0.5 * shortfall * (1.0 + shortfall);
        raise(&mut self.worst_ttc_s, cost_s)
    }
}
