//! Simplifying finds: each parameter in turn is set to its plain value, which stays if the episode
//! still ends the same way.

use lanebench_core::Interval;
use lanebench_scenarios::Parameter;

use super::probe::{Probe, Prober};
use super::space::Space;
use crate::Result;
use crate::optimiser::to_digits;

/// Plain finds that differ by less than this share of the range in every parameter are one.
const SAME_WITHIN: f64 = 0.1;

/// The value that a parameter has when it plays least part: a dry road, no noise, no other traffic.
fn plain_value(parameter: &Parameter, range: Interval) -> Option<f64> {
    let usual = parameter.usual.map(|usual| usual.clamp(range.min, range.max));
    usual.or(parameter.whole.then_some(range.min)).or((range.min == -range.max).then_some(0.0))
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

/// A parameter's new value, from its range and its present one.
type Change = fn(&Parameter, Interval, f64) -> Option<f64>;

/// `is_alike` takes a find's index, the find as it stands, and a changed one.
pub(super) fn simplify(
    prober: &mut Prober,
    mut finds: Vec<Probe>,
    is_alike: impl Fn(usize, &Probe, &Probe) -> bool,
) -> Result<Vec<Probe>> {
    let spaces = &prober.falsifier.spaces;
    let plain: Change = |parameter, range, _| plain_value(parameter, range);
    let round: Change = |parameter, range, value| {
        Some(parameter.rounded(to_digits(value, 2))).filter(|&round| range.contains(round))
    };
    let most = spaces.iter().map(|space| space.parameters.len()).max().unwrap_or(0);
    // Plain twice, as one change can make room for another that was refused before.
    for change in [plain, plain, round] {
        // Conditions come last among the parameters, and are the likeliest to play no part.
        for index in (0..most).rev() {
            let changed = finds.iter().enumerate().filter_map(|(number, find)| {
                let (space, mut values) = (&spaces[find.space], find.values.clone());
                let &(parameter, range) = space.parameters.get(index)?;
                values[index] = change(parameter, range, values[index])?;
                (values != find.values && space.admits(&values))
                    .then_some((number, (find.space, values)))
            });
            let (numbers, points): (Vec<usize>, _) = changed.unzip();
            for (number, attempt) in numbers.into_iter().zip(prober.probe(points)?) {
                let find = &mut finds[number];
                if attempt.reading.ending == find.reading.ending && is_alike(number, find, &attempt)
                {
                    *find = attempt;
                }
            }
        }
    }
    Ok(finds)
}

/// Keeps the first of any finds that have become alike.
pub(super) fn drop_repeats(finds: &mut Vec<Probe>) {
    for find in std::mem::take(finds) {
        let is_same = |other: &Probe| {
            other.space == find.space
                && other.place.iter().zip(&find.place).all(|(a, b)| (a - b).abs() < SAME_WITHIN)
        };
        if !finds.iter().any(is_same) {
            finds.push(find);
        }
    }
}
