//! What a planner weighed in one cycle, for the replay to draw.

use std::ops::RangeInclusive;

/// What a planner shows of one cycle's work. The replay draws it, and no result depends on it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Thinking {
    #[doc(hidden)]
    pub candidates: Vec<Candidate>,
    #[doc(hidden)]
    pub values: Vec<(String, f64)>,
    #[doc(hidden)]
    pub field: Option<Field>,
    #[doc(hidden)]
    pub currents: Vec<Current>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// Each is x and y if `is_in_world`, and else s and d.
    pub points: Vec<(f64, f64)>,
    pub is_in_world: bool,
    /// `None` if the planner rejected it.
    pub cost: Option<f64>,
}

/// A quantity over a rectangle of the road frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub s_m: RangeInclusive<f64>,
    pub d_m: RangeInclusive<f64>,
    /// At the cells' centres: [`Self::ACROSS`] from right to left for each of [`Self::ALONG`].
    pub values: Vec<f32>,
}

impl Field {
    pub const ALONG: usize = 48;
    pub const ACROSS: usize = 16;
}

/// A flow between two places, each given as s and d.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Current {
    pub from: (f64, f64),
    pub to: (f64, f64),
    pub strength: f64,
}

impl Thinking {
    /// A path that was considered, as s and d. The lower its cost, the stronger it is drawn; an
    /// infinite cost marks it as rejected.
    pub fn candidate(&mut self, points: impl IntoIterator<Item = (f64, f64)>, cost: f64) {
        self.add_candidate(points.into_iter().collect(), false, cost);
    }

    /// [`Self::candidate`] for a path in x and y.
    pub fn candidate_world(&mut self, points: impl IntoIterator<Item = (f64, f64)>, cost: f64) {
        self.add_candidate(points.into_iter().collect(), true, cost);
    }

    fn add_candidate(&mut self, points: Vec<(f64, f64)>, is_in_world: bool, cost: f64) {
        let cost = cost.is_finite().then_some(cost);
        self.candidates.push(Candidate { points, is_in_world, cost });
    }

    /// A number to plot over time. It replaces any of the same name in this cycle.
    pub fn value(&mut self, name: &str, value: f64) {
        match self.values.iter_mut().find(|(known, _)| known == name) {
            Some((_, known)) => *known = value,
            None => self.values.push((name.to_owned(), value)),
        }
    }

    /// Shades the road by `row_at(s, offsets)`, which gives a value for each offset. Every row has
    /// the same offsets. A cycle has one field.
    #[doc(hidden)]
    pub fn field(
        &mut self,
        name: &str,
        s_m: RangeInclusive<f64>,
        d_m: RangeInclusive<f64>,
        mut row_at: impl FnMut(f64, &[f64; Field::ACROSS]) -> [f64; Field::ACROSS],
    ) {
        let centre = |range: &RangeInclusive<f64>, index: usize, count: usize| {
            range.start() + (range.end() - range.start()) * (index as f64 + 0.5) / count as f64
        };
        let offsets_m = std::array::from_fn(|across| centre(&d_m, across, Field::ACROSS));
        let mut values = Vec::with_capacity(Field::ALONG * Field::ACROSS);
        for along in 0..Field::ALONG {
            let row = row_at(centre(&s_m, along, Field::ALONG), &offsets_m);
            values.extend(row.map(|value| value as f32));
        }
        self.field = Some(Field { name: name.to_owned(), s_m, d_m, values });
    }

    /// A line whose width is `strength` against the cycle's strongest.
    #[doc(hidden)]
    pub fn current(&mut self, from: (f64, f64), to: (f64, f64), strength: f64) {
        self.currents.push(Current { from, to, strength });
    }
}
