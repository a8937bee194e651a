//! A range of one parameter, and rules made of several.

use std::fmt;

use lanebench_core::Interval;
use lanebench_scenarios::Parameter;

use super::probe::Probe;
use super::space::Space;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    pub parameter: &'static Parameter,
    /// An end is infinite where the condition sets no bound.
    pub within: Interval,
    /// Whether `within` bounds the value's magnitude, as "in a bend" does, and not the value.
    pub(super) is_magnitude: bool,
    /// The share of the searched range that meets it.
    pub(super) share: f64,
}

impl Condition {
    pub(super) fn holds(&self, spaces: &[Space], probe: &Probe) -> bool {
        self.shortfall(&spaces[probe.space], &probe.values) == 0.0
    }

    /// How far outside it these values lie, as a share of the range. Infinite without the parameter.
    pub(super) fn shortfall(&self, space: &Space, values: &[f64]) -> f64 {
        let Some(index) = space.index_of(self.parameter) else { return f64::INFINITY };
        let (value, range) = (values[index], space.parameters[index].1);
        let value = if self.is_magnitude { value.abs() } else { value };
        let outside = (self.within.min - value).max(value - self.within.max);
        if outside > 0.0 { outside / (range.max - range.min) } else { 0.0 }
    }

    /// The values that meet it: one interval, or for a magnitude one on each side of zero.
    pub(super) fn intervals(&self) -> Vec<Interval> {
        if !self.is_magnitude {
            return vec![self.within];
        }
        let (min, max) = (self.within.min.max(0.0), self.within.max);
        vec![Interval::new(-max, -min), Interval::new(min, max)]
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let meets_other = |own: &Interval| {
            other.intervals().iter().any(|theirs| own.min <= theirs.max && theirs.min <= own.max)
        };
        self.parameter.name == other.parameter.name && self.intervals().iter().any(meets_other)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, Interval { min, max }) = (self.parameter.name, self.within);
        let name = if self.is_magnitude { format!("|{name}|") } else { name.to_owned() };
        match (min.is_finite(), max.is_finite()) {
            _ if min == max => write!(formatter, "{name} = {min}"),
            (true, true) => write!(formatter, "{min} ≤ {name} ≤ {max}"),
            (true, false) => write!(formatter, "{name} ≥ {min}"),
            (false, _) => write!(formatter, "{name} ≤ {max}"),
        }
    }
}

/// Conditions that hold together. There is at least one, and the first tells most.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule(pub Vec<Condition>);

impl Rule {
    pub(super) fn chief(&self) -> Condition {
        self.0[0]
    }

    pub(super) fn holds(&self, spaces: &[Space], probe: &Probe) -> bool {
        self.0.iter().all(|condition| condition.holds(spaces, probe))
    }

    /// Whether either has the other's chief condition, so that they may be two sides of one region.
    pub(super) fn is_related(&self, other: &Self) -> bool {
        let has = |rule: &Self, chief: Condition| rule.0.iter().any(|own| own.overlaps(&chief));
        has(self, other.chief()) || has(other, self.chief())
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conditions: Vec<String> = self.0.iter().map(Condition::to_string).collect();
        formatter.write_str(&conditions.join(" and "))
    }
}
