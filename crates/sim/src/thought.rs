//! As much of a planner's thinking as a picture can show, in the world frame.

use lanebench_core::thinking::{Candidate, Field};
use lanebench_core::{Point, Road, Thinking};

const MOST_CANDIDATES: usize = 32;
/// So many of them are the cheapest, and the others are spread evenly over the rest.
const CHEAPEST_KEPT: usize = 8;
const POINTS_IN_CANDIDATE: usize = 12;
const MOST_VALUES: usize = 16;
const LONGEST_NAME: usize = 40;
const MOST_CURRENTS: usize = 160;
/// Nothing that is drawn lies further from the origin than this.
const FURTHEST_M: f64 = 1e8;

/// What is kept of one cycle's [`Thinking`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Thought {
    /// Paths with their costs: the cheapest first, and the rejected ones, which have none, last.
    pub candidates: Vec<(Vec<Point>, Option<f64>)>,
    /// How many the planner gave.
    pub candidate_count: usize,
    pub values: Vec<(String, f64)>,
    pub field: Option<Field>,
    /// The strongest first: both ends, and its share of the strongest.
    pub currents: Vec<([Point; 2], f64)>,
}

impl Thought {
    pub(crate) fn new(thinking: &Thinking, road: &Road) -> Self {
        let values = thinking.values.iter().filter(|(_, value)| value.is_finite());
        let shortened = |name: &str| name.chars().take(LONGEST_NAME).collect();
        Self {
            candidates: (selected(&thinking.candidates).into_iter())
                .map(|candidate| (path(candidate, road), candidate.cost))
                .collect(),
            candidate_count: thinking.candidates.len(),
            values: values
                .take(MOST_VALUES)
                .map(|(name, value)| (shortened(name), *value))
                .collect(),
            field: thinking.field.clone(),
            currents: strongest_currents(thinking, road),
        }
    }

    /// The memory that it holds, roughly.
    pub(crate) fn bytes(&self) -> usize {
        let points: usize = self.candidates.iter().map(|(path, _)| path.len() + 3).sum();
        let cells = self.field.as_ref().map_or(0, |field| field.values.len());
        16 * points + 64 * self.values.len() + 4 * cells + 40 * self.currents.len()
    }
}

/// `most` of `items` at even steps, with the first and the last.
pub fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |index| &items[index * (items.len() - 1) / (count - 1).max(1)])
}

fn selected(candidates: &[Candidate]) -> Vec<&Candidate> {
    let cost = |candidate: &Candidate| candidate.cost.unwrap_or(f64::INFINITY);
    let mut ranked: Vec<&Candidate> = candidates.iter().collect();
    ranked.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let (cheapest, rest) = ranked.split_at(ranked.len().min(CHEAPEST_KEPT));
    cheapest.iter().chain(spread(rest, MOST_CANDIDATES - CHEAPEST_KEPT)).copied().collect()
}

fn path(candidate: &Candidate, road: &Road) -> Vec<Point> {
    let points = spread(&candidate.points, POINTS_IN_CANDIDATE);
    let drawable = points.filter(|(a, b)| a.abs() < FURTHEST_M && b.abs() < FURTHEST_M);
    if candidate.is_in_world {
        drawable.map(|&(x_m, y_m)| Point::new(x_m, y_m)).collect()
    } else {
        drawable.map(|&(s_m, d_m)| road.to_world(s_m, d_m).position).collect()
    }
}

fn strongest_currents(thinking: &Thinking, road: &Road) -> Vec<([Point; 2], f64)> {
    let flows = thinking.currents.iter().filter(|it| it.strength > 0.0 && it.strength.is_finite());
    let mut ranked: Vec<_> = flows.collect();
    ranked.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    let in_world = |(s_m, d_m)| road.to_world(s_m, d_m).position;
    (ranked.iter().take(MOST_CURRENTS))
        .map(|it| ([it.from, it.to].map(in_world), it.strength / ranked[0].strength))
        .collect()
}
