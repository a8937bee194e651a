//! What a paper's central idea decides: the same scenarios with that idea changed.

use lanebench_runner::registry::Entrant;
use serde::Serialize;

use super::outcomes::Rate;
use super::track::{Track, is_built_in, with};
use crate::Result;
use crate::drive::Drive;

/// A crossing that moves by this much is retimed.
const RETIMED_S: f64 = 0.25;
/// An ego that falls below this share of its speed before it has moved over by `BEGUN_M` has chosen
/// to slow down.
const SLOWED_SHARE: f64 = 0.9;
const BEGUN_M: f64 = 0.1;

/// The planner, its parameter, the other value, and what that value stands for.
const ABLATIONS: [(&str, &str, f64, &str); 3] = [
    ("srn", "bias_s", 0.0, "no bias"),
    ("srn", "bias_s", 2.88, "the paper's λ = 0.8 with speeds read in km/h"),
    ("bezier-risk", "risk_threshold", 1.5, "the loosest threshold"),
];

#[derive(Debug, Serialize)]
pub struct Ablation {
    pub method: String,
    pub parameter: &'static str,
    pub own_value: f64,
    pub other_value: f64,
    pub meaning: &'static str,
    /// For each family, and then for `all`.
    pub effects: Vec<Effect>,
}

#[derive(Debug, Serialize)]
pub struct Effect {
    pub family: String,
    /// Only one of the two changes lanes, or slows down first, or they take different gaps.
    pub decision_changed: Rate,
    /// The same decision, with the lane line crossed at least 0.25 s sooner or later.
    pub retimed: Rate,
    /// The scenarios in which only the own value collides, and only the other.
    pub only_own_collides: usize,
    pub only_other_collides: usize,
}

/// An episode's first lane change.
struct Decision {
    /// When the ego crosses the lane line.
    crossing_s: Option<f64>,
    /// How many in the new lane are behind it then.
    gap: Option<usize>,
    /// Whether it slows down before it begins to move over.
    slows_first: bool,
    collided: bool,
}

impl Decision {
    fn of(drive: &Drive) -> Self {
        let line_m = 0.5 * drive.lane_width_m();
        let crossing = drive.frames.iter().find(|frame| frame.ego.d_m >= line_m);
        let gap = crossing.map(|frame| {
            frame.others.iter().filter(|it| it.d_m > line_m && it.s_m < frame.ego.s_m).count()
        });
        let mut in_lane = drive.frames.iter().take_while(|frame| frame.ego.d_m < BEGUN_M);
        let slow_mps = SLOWED_SHARE * drive.scenario.ego.speed_mps;
        Self {
            crossing_s: crossing.map(|frame| frame.time_s),
            gap,
            slows_first: in_lane.any(|frame| frame.ego.speed_mps < slow_mps),
            collided: drive.episode.outcome.is_collision(),
        }
    }

    fn differs(&self, other: &Self) -> bool {
        (self.gap, self.slows_first) != (other.gap, other.slows_first)
    }

    fn is_retimed(&self, other: &Self) -> bool {
        let both_s = self.crossing_s.zip(other.crossing_s);
        !self.differs(other)
            && both_s.is_some_and(|(own_s, other_s)| (own_s - other_s).abs() > RETIMED_S - 1e-6)
    }
}

fn effect(family: &str, pairs: &[[Decision; 2]]) -> Effect {
    let only =
        |it: usize| pairs.iter().filter(move |pair| pair[it].collided && !pair[1 - it].collided);
    Effect {
        family: family.to_owned(),
        decision_changed: Rate::of(pairs.iter().map(|[own, other]| own.differs(other))),
        retimed: Rate::of(pairs.iter().map(|[own, other]| own.is_retimed(other))),
        only_own_collides: only(0).count(),
        only_other_collides: only(1).count(),
    }
}

pub(super) fn of(track: &Track, entrant: &Entrant, label: &str) -> Result<Vec<Ablation>> {
    let mut ablations = Vec::new();
    for (planner, parameter, other_value, meaning) in ABLATIONS {
        if !is_built_in(entrant, planner) {
            continue;
        }
        let changed = with(entrant, parameter, other_value);
        let (mut effects, mut all) = (Vec::new(), Vec::new());
        for family in track.families() {
            let pairs = track.each(family, |scenario| {
                let drives = [track.drive(scenario, entrant)?, track.drive(scenario, &changed)?];
                Ok(drives.each_ref().map(Decision::of))
            })?;
            effects.push(effect(family, &pairs));
            all.extend(pairs);
        }
        effects.push(effect("all", &all));
        let (method, own_value) =
            (label.to_owned(), track.registry.resolve(entrant)?.params.get(parameter));
        ablations.push(Ablation { method, parameter, own_value, other_value, meaning, effects });
    }
    Ok(ablations)
}
