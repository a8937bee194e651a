//! A planner's thinking in the short form that replays store.

use lanebench_core::Road;
use lanebench_core::thinking::Field;
use lanebench_sim::{PlanFrame, Thought};
use serde::{Deserialize, Serialize};

use super::series::Line;

const MOST_VALUES: usize = 16;
const SAMPLED_PICTURES: usize = 16;
/// A field's edges are stored in this many straight pieces.
const EDGE_PIECES: u32 = 16;
/// A field's shades rise with the logarithm of its value, over this ratio up to the drive's peak.
const FIELD_RATIO: f32 = 50.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Thinking {
    /// Each holds from its time until the next.
    pictures: Vec<(f64, Picture)>,
    /// By name, a number or none for each of the drive's plans.
    values: Vec<(String, Vec<Option<f32>>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Picture {
    /// The cheapest first, and those that were rejected, which have no cost, last.
    candidates: Vec<(Line, Option<f32>)>,
    candidate_count: usize,
    /// Both ends of every current in turn, and each one's percentage of the strongest.
    currents: (Line, Vec<u8>),
    field: Option<Shading>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Shading {
    name: String,
    right: Line,
    left: Line,
    across: usize,
    /// A letter for each cell, from `a` for nothing to `z` for the peak.
    shades: String,
}

impl Thinking {
    /// Pictures are thinned evenly until they take about `most_bytes`.
    pub fn new(plans: &[&PlanFrame], road: &Road, most_bytes: usize) -> Self {
        let fields = plans.iter().flat_map(|plan| &plan.thought.field);
        let cells = fields.flat_map(|field| &field.values).filter(|value| value.is_finite());
        let peak = cells.fold(f32::MIN_POSITIVE, |peak, value| peak.max(*value));
        let picture = |plan: &&PlanFrame| {
            ((100.0 * plan.time_s).round() / 100.0, Picture::new(&plan.thought, road, peak))
        };
        let every = |stride: usize| {
            let mut kept: Vec<_> = plans.iter().step_by(stride).map(picture).collect();
            kept.dedup_by(|later, earlier| later.1 == earlier.1);
            kept
        };
        // Drawing them all only to weigh them would cost more than the episode did.
        let sampled = (plans.len() / SAMPLED_PICTURES).max(1);
        let bytes = sampled * serde_json::to_vec(&every(sampled)).map_or(0, |json| json.len());
        let mut pictures = every(bytes.div_ceil(most_bytes).max(1));
        if pictures.iter().all(|(_, picture)| picture.is_empty()) {
            pictures.clear();
        }
        Self { pictures, values: values(plans) }
    }
}

fn values(plans: &[&PlanFrame]) -> Vec<(String, Vec<Option<f32>>)> {
    let mut series: Vec<(String, Vec<Option<f32>>)> = Vec::new();
    for (index, plan) in plans.iter().enumerate() {
        for (name, value) in &plan.thought.values {
            if series.len() < MOST_VALUES && series.iter().all(|(known, _)| known != name) {
                series.push((name.clone(), vec![None; plans.len()]));
            }
            if let Some((_, numbers)) = series.iter_mut().find(|(known, _)| known == name) {
                numbers[index] = Some(short(*value));
            }
        }
    }
    series
}

/// To five digits, and finite, as JSON has no infinity.
fn short(value: f64) -> f32 {
    format!("{value:.4e}").parse::<f32>().unwrap_or_default().clamp(f32::MIN, f32::MAX)
}

impl Picture {
    fn new(thought: &Thought, road: &Road, peak: f32) -> Self {
        let Thought { candidates, candidate_count, currents, field, .. } = thought;
        Self {
            candidates: (candidates.iter())
                .map(|(path, cost)| (Line::through(path.iter().copied()), cost.map(short)))
                .collect(),
            candidate_count: *candidate_count,
            currents: (
                Line::through(currents.iter().flat_map(|(ends, _)| *ends)),
                currents.iter().map(|(_, share)| (100.0 * share).round() as u8).collect(),
            ),
            field: field.as_ref().map(|field| Shading::new(field, road, peak)),
        }
    }

    fn is_empty(&self) -> bool {
        self.candidates.is_empty() && self.currents.1.is_empty() && self.field.is_none()
    }
}

impl Shading {
    fn new(field: &Field, road: &Road, peak: f32) -> Self {
        let (start_m, length_m) = (*field.s_m.start(), field.s_m.end() - field.s_m.start());
        let edge = |d_m: f64| {
            let s_m = |piece| start_m + length_m * f64::from(piece) / f64::from(EDGE_PIECES);
            Line::through((0..=EDGE_PIECES).map(|piece| road.to_world(s_m(piece), d_m).position))
        };
        let shade = |value: &f32| {
            let level =
                ((value / peak).clamp(0.0, 1.0) * FIELD_RATIO).ln_1p() / FIELD_RATIO.ln_1p();
            char::from(b'a' + (25.0 * level).round() as u8)
        };
        Self {
            name: field.name.clone(),
            right: edge(*field.d_m.start()),
            left: edge(*field.d_m.end()),
            across: Field::ACROSS,
            shades: field.values.iter().map(shade).collect(),
        }
    }
}
