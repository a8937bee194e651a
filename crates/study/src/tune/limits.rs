//! A study's limits (constraints).

use lanebench_core::names;
use lanebench_scenarios::input::{InputError, Value};
use serde::Serialize;

use super::reading::{QUANTITIES, quantity_names};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Min,
    Max,
}

impl Side {
    /// Turns a quantity so that more of it lies towards this side.
    pub(super) fn sign(self) -> f64 {
        if self == Self::Min { -1.0 } else { 1.0 }
    }
}

/// A bound on the mean of a quantity over the episodes that have it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Limit {
    pub quantity: &'static str,
    pub side: Side,
    /// `None` stands for whatever the starting values give on the same scenarios.
    pub bound: Option<f64>,
}

impl Limit {
    /// A `[limits]` table.
    pub(super) fn read_all(value: &Value) -> Result<Vec<Self>, InputError> {
        let known = quantity_names();
        let mut limits = Vec::new();
        for entry in value.entries()? {
            let index = names::position("quantity", entry.key(), known.iter().copied());
            let index = index.map_err(|unknown| entry.error(unknown))?;
            if !entry.is_table() || entry.entries()?.is_empty() {
                return Err(entry.must_be(r#"such as { max = "start" } or { min = 0.8 }"#));
            }
            let range = if index < QUANTITIES.len() { 0.0..=1.0 } else { -1e9..=1e9 };
            let sides = entry.table(&["min", "max"])?;
            for (key, side) in [("min", Side::Min), ("max", Side::Max)] {
                let Some(bound) = sides.get(key) else { continue };
                let is_start = bound.text().is_ok_and(|text| names::same(text, "start"));
                let bound = (!is_start).then(|| bound.number("", range.clone())).transpose()?;
                limits.push(Self { quantity: known[index], side, bound });
            }
        }
        Ok(limits)
    }
}

/// A limit, with the level that some episodes reached.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LimitCheck {
    pub limit: Limit,
    pub bound: f64,
    pub level: f64,
}

impl LimitCheck {
    pub fn is_kept(&self) -> bool {
        self.excess() == 0.0
    }

    /// Relative to a large bound, so that limits in large units do not dominate the sum.
    pub(super) fn excess(&self) -> f64 {
        let beyond = match self.limit.side {
            Side::Min => self.bound - self.level,
            Side::Max => self.level - self.bound,
        };
        beyond.max(0.0) / self.bound.abs().max(1.0)
    }
}
