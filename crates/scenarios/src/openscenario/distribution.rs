//! The values that a variation file gives to one parameter, or to several together.

use std::collections::HashSet;

use lanebench_core::Interval;
use statrs::distribution::{ContinuousCDF, DiscreteCDF, Normal, Poisson};

use super::node::{NOT_NEGATIVE, Node, Result};
use super::parameters::{bare, is_whole_type};
use super::{Assignments, Template, address};
use crate::Parameter;

/// A distribution without limits is searched between these shares of it.
const SEARCHED_SHARES: [f64; 2] = [0.001, 0.999];

#[derive(Debug)]
pub struct Distribution {
    /// Its parameters' names, joined by `+`.
    pub name: String,
    is_whole: bool,
    law: Law,
}

#[derive(Debug)]
enum Law {
    /// Each with its weight.
    Set(Vec<(Assignments, f64)>),
    Steps {
        range: Interval,
        step: f64,
        count: u64,
    },
    /// Uniform within each bin.
    Histogram(Vec<(Interval, f64)>),
    /// Cut to `shares` of it. If `is_log`, it is that of the value's logarithm.
    Normal {
        normal: Normal,
        is_log: bool,
        shares: Interval,
    },
    Poisson {
        poisson: Poisson,
        shares: Interval,
    },
}

fn range(holder: Node) -> Result<Interval> {
    let node = holder.child("Range")?;
    let (min, max) = (node.number("lowerLimit")?, node.number("upperLimit")?);
    match min <= max {
        true => Ok(Interval::new(min, max)),
        false => Err(node.invalid("upperLimit", "it is below the lower limit")),
    }
}

impl Distribution {
    /// A child of `<Deterministic>` or of `<Stochastic>`.
    pub fn read(node: Node, template: &Template) -> Result<Self> {
        let declared = |node: Node, attribute| {
            let name = bare(node.raw(attribute)?);
            let unknown = || node.invalid(attribute, "the scenario declares no such parameter");
            template.parameter_type(name).map(|kind| (name.to_owned(), kind)).ok_or_else(unknown)
        };
        let source = node.choice()?;
        if node.name() == "DeterministicMultiParameterDistribution" {
            let assignment =
                |it: Node| Ok((declared(it, "parameterRef")?.0, it.raw("value")?.to_owned()));
            let row = |set: Node| Ok((set.children().map(assignment).collect::<Result<_>>()?, 1.0));
            let rows = source.holding(&["ParameterValueSet"])?.children().map(row);
            let law = set(source, rows.collect::<Result<_>>()?)?;
            let mut distribution = Self { name: String::new(), is_whole: false, law };
            distribution.name = distribution.parameters().join("+");
            return Ok(distribution);
        }
        let (name, kind) = declared(node, "parameterName")?;
        let is_drawn = node.name() == "StochasticDistribution";
        let weight =
            |it: Node| if is_drawn { it.number_in("weight", NOT_NEGATIVE) } else { Ok(1.0) };
        let law = match (source.name(), is_drawn) {
            ("DistributionSet", false) | ("ProbabilityDistributionSet", true) => {
                let row =
                    |it: Node| Ok((vec![(name.clone(), it.raw("value")?.into())], weight(it)?));
                set(
                    source,
                    source.holding(&["Element"])?.children().map(row).collect::<Result<_>>()?,
                )?
            }
            ("DistributionRange", false) => {
                let (range, step) = (range(source)?, source.number_in("stepWidth", 1e-6..=1e9)?);
                Law::Steps {
                    range,
                    step,
                    count: ((range.max - range.min) / step + 1e-9) as u64 + 1,
                }
            }
            ("UniformDistribution", true) => Law::Histogram(vec![(range(source)?, 1.0)]),
            ("Histogram", true) => {
                let bins =
                    source.holding(&["Bin"])?.children().map(|it| Ok((range(it)?, weight(it)?)));
                Law::Histogram(weighted(source, bins.collect::<Result<_>>()?)?)
            }
            ("NormalDistribution" | "LogNormalDistribution" | "PoissonDistribution", true) => {
                unbounded(source)?
            }
            _ => return Err(source.unsupported()),
        };
        Ok(Self { name, is_whole: is_whole_type(kind), law })
    }

    pub fn parameters(&self) -> Vec<&str> {
        let Law::Set(rows) = &self.law else { return vec![&self.name] };
        let mut seen = HashSet::new();
        let names = rows.iter().flat_map(|row| &row.0).map(|(name, _)| name.as_str());
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// The number of a deterministic one's values.
    pub fn count(&self) -> u64 {
        match &self.law {
            Law::Set(rows) => rows.len() as u64,
            Law::Steps { count, .. } => *count,
            _ => 1,
        }
    }

    pub fn nth(&self, index: u64) -> Assignments {
        match &self.law {
            Law::Steps { range, step, .. } => self.spelled(range.min + index as f64 * step),
            _ => self.at(index as f64),
        }
    }

    /// The values at a place in its [`Self::search_parameter`].
    pub fn at(&self, value: f64) -> Assignments {
        match &self.law {
            Law::Set(rows) => rows[(value as usize).min(rows.len() - 1)].0.clone(),
            _ => self.spelled(value),
        }
    }

    fn spelled(&self, value: f64) -> Assignments {
        vec![(self.name.clone(), ((value * 1e9).round() / 1e9 + 0.0).to_string())]
    }

    /// The value that has `share` of a stochastic one below it.
    pub fn drawn(&self, share: f64) -> Assignments {
        let value = self.quantile(share);
        self.at(if self.is_whole { value.round() } else { value })
    }

    fn quantile(&self, share: f64) -> f64 {
        let within = |it: Interval, share: f64| it.min + (it.max - it.min) * share;
        let inner = |shares: &Interval| within(*shares, share).clamp(1e-15, 1.0 - 1e-15);
        match &self.law {
            Law::Set(rows) => pick(rows, share).0 as f64,
            Law::Steps { range, .. } => within(*range, share),
            Law::Histogram(bins) => {
                let (bin, share) = pick(bins, share);
                // Each whole number gets the half on either side of it.
                let half = if self.is_whole { 0.499 } else { 0.0 };
                within(Interval::new(bins[bin].0.min - half, bins[bin].0.max + half), share)
            }
            Law::Normal { normal, is_log: true, shares } => normal.inverse_cdf(inner(shares)).exp(),
            Law::Normal { normal, shares, .. } => normal.inverse_cdf(inner(shares)),
            Law::Poisson { poisson, shares } => {
                let (wanted, mut low, mut high) = (inner(shares), 0, 1 << 21);
                while low < high {
                    let middle = (low + high) / 2;
                    if poisson.cdf(middle) < wanted { low = middle + 1 } else { high = middle }
                }
                low as f64
            }
        }
    }

    /// What a search varies: its value, or the index of a set's element. Its text is never freed,
    /// as a family's is static and a program makes one search.
    pub fn search_parameter(&self) -> &'static Parameter {
        let (min, max) = match &self.law {
            Law::Set(rows) => (0.0, (rows.len() - 1) as f64),
            Law::Steps { range, .. } => (range.min, range.max),
            Law::Histogram(bins) => (bins.iter()).fold((f64::MAX, f64::MIN), |(min, max), it| {
                (min.min(it.0.min), max.max(it.0.max))
            }),
            _ => SEARCHED_SHARES.map(|share| self.quantile(share)).into(),
        };
        let is_whole = self.is_whole || matches!(self.law, Law::Set(_) | Law::Poisson { .. });
        // A search takes multiples of 0.001.
        let steps = if is_whole { 1.0 } else { 1000.0 };
        let (low, high) =
            ((min * steps - 1e-6).ceil() / steps, (max * steps + 1e-6).floor() / steps);
        let range =
            if low <= high { Interval::new(low + 0.0, high) } else { Interval::new(min, min) };
        let (name, meaning) = match &self.law {
            Law::Set(rows) => {
                let choice = |(index, (row, _)): (usize, &(Assignments, f64))| {
                    let values: Vec<&str> = row.iter().map(|(_, value)| value.as_str()).collect();
                    format!("{index}: {}", values.join(", "))
                };
                let choices: Vec<String> = rows.iter().enumerate().map(choice).collect();
                (format!("{}_choice", self.name), choices.join("; "))
            }
            _ => (self.name.clone(), String::new()),
        };
        let parameter = Parameter::new(name.leak(), range, range, meaning.leak());
        Box::leak(Box::new(if is_whole { parameter.whole() } else { parameter }))
    }
}

/// Without repeats of a deterministic value, which would give two scenarios one id.
fn set(source: Node, mut rows: Vec<(Assignments, f64)>) -> Result<Law> {
    let mut seen = HashSet::new();
    let is_drawn = source.name() == "ProbabilityDistributionSet";
    rows.retain(|row| is_drawn || seen.insert(address::fingerprint(&row.0)));
    weighted(source, rows).map(Law::Set)
}

fn weighted<T>(source: Node, mut items: Vec<(T, f64)>) -> Result<Vec<(T, f64)>> {
    items.retain(|item| item.1 > 0.0);
    match items.is_empty() {
        true => Err(source.error(format!("<{}> has no value to give", source.name()))),
        false => Ok(items),
    }
}

/// The item at `share` of all the weight, and how far into its own weight that is.
fn pick<T>(items: &[(T, f64)], share: f64) -> (usize, f64) {
    let mut left = share * items.iter().map(|item| item.1).sum::<f64>();
    for (index, (_, weight)) in items.iter().enumerate() {
        if left < *weight {
            return (index, left / weight);
        }
        left -= weight;
    }
    (items.len() - 1, 1.0)
}

fn unbounded(source: Node) -> Result<Law> {
    let limits = source.find("Range").map(|_| range(source)).transpose()?;
    let shares = |below: &dyn Fn(f64) -> f64, up_to: &dyn Fn(f64) -> f64| {
        let shares = limits.map_or((0.0, 1.0), |it| (below(it.min), up_to(it.max)));
        match shares.1 - shares.0 > 1e-12 {
            true => Ok(Interval::new(shares.0, shares.1)),
            false => Err(source.error(format!("<{}> has no value in its <Range>", source.name()))),
        }
    };
    if source.name() == "PoissonDistribution" {
        let mean = source.number_in("expectedValue", 1e-9..=1e6)?;
        let poisson = Poisson::new(mean).map_err(|cause| source.error(cause))?;
        let up_to = |value: f64| if value < 0.0 { 0.0 } else { poisson.cdf(value as u64) };
        return Ok(Law::Poisson { poisson, shares: shares(&|it| up_to(it.ceil() - 1.0), &up_to)? });
    }
    let is_log = source.name() == "LogNormalDistribution";
    let mut mean = source.number_in("expectedValue", if is_log { 1e-9 } else { -1e9 }..=1e9)?;
    let mut variance = source.number_in("variance", NOT_NEGATIVE)?;
    if is_log {
        variance = (variance / (mean * mean)).ln_1p();
        mean = mean.ln() - 0.5 * variance;
    }
    let normal = Normal::new(mean, variance.sqrt().max(1e-12)).map_err(|it| source.error(it))?;
    let below = |value: f64| normal.cdf(if is_log { value.max(1e-300).ln() } else { value });
    Ok(Law::Normal { normal, is_log, shares: shares(&below, &below)? })
}
