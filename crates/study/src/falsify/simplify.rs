//! Simplifying finds: each parameter in turn is set to its neutral value, which stays if the episode
//! still ends the same way.

use lanebench_core::Interval;
use lanebench_scenarios::Parameter;

use super::Prober;
use super::archive::Probe;
use super::space::Space;
use crate::Result;
use crate::optimiser::to_digits;

/// Plain finds that differ by less than this share of the range in every parameter are one.
const SAME_WITHIN: f64 = 0.1;

/// The value that a parameter has when it plays no part: a dry road, no noise, no other traffic.
fn plain_value(parameter: &Parameter, range: Interval) -> Option<f64> {
    let usual = parameter.usual.filter(|usual| range.contains(*usual));
    usual.or(parameter.whole.then_some(range.min))
}

/// The parameters that are not plain in a simplified find, with their values.
pub fn needs(space: &Space, find: &Probe) -> Vec<(&'static Parameter, f64)> {
    let all = space.parameters.iter().zip(find.values.iter().copied());
    all.filter(|((parameter, range), value)| {
        plain_value(parameter, *range).is_some_and(|plain| plain != *value)
    })
    .map(|((parameter, _), value)| (*parameter, value))
    .collect()
}

pub(super) fn simplify(prober: &mut Prober, mut finds: Vec<Probe>) -> Result<Vec<Probe>> {
    let space = &prober.falsifier.space;
    // Conditions come last among the parameters, and are the likeliest to play no part.
    let backwards = || space.parameters.iter().enumerate().rev();
    // Twice, as one change can make room for another that was refused before.
    for (index, &(parameter, range)) in backwards().chain(backwards()) {
        try_change(prober, &mut finds, index, |_| plain_value(parameter, range))?;
    }
    for (index, &(parameter, range)) in backwards() {
        let round = |value| Some(parameter.rounded(to_digits(value, 2)));
        try_change(prober, &mut finds, index, |value| round(value).filter(|v| range.contains(*v)))?;
    }

    let mut kept: Vec<Probe> = Vec::new();
    for find in finds {
        let is_same = |other: &Probe| {
            other.place.iter().zip(&find.place).all(|(a, b)| (a - b).abs() < SAME_WITHIN)
        };
        if !kept.iter().any(is_same) {
            kept.push(find);
        }
    }
    Ok(kept)
}

/// Tries the change on all finds at once.
fn try_change(
    prober: &mut Prober,
    finds: &mut [Probe],
    index: usize,
    change: impl Fn(f64) -> Option<f64>,
) -> Result<()> {
    let (mut changed, mut attempts) = (Vec::new(), Vec::new());
    for find in finds {
        let Some(value) = change(find.values[index]).filter(|new| *new != find.values[index])
        else {
            continue;
        };
        let mut values = find.values.clone();
        values[index] = value;
        if prober.falsifier.space.admits(&values) {
            attempts.push(values);
            changed.push(find);
        }
    }
    let end = |probe: &Probe| (probe.reading.ending, probe.reading.fault);
    for (find, attempt) in changed.into_iter().zip(prober.probe(attempts)?) {
        if end(&attempt) == end(find) {
            *find = attempt;
        }
    }
    Ok(())
}
