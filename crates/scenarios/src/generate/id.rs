//! Ids such as `cut-in-v1-0-17_a5t16p7`: family, revision, seed, index, and each changed range.
//!
//! A range is its parameter's place as a letter, then one number or two joined by `t`. Numbers
//! have `p` for the point and `m` for the minus, so an id needs no quoting and has no extension.

use lanebench_core::{Interval, Scenario};

use super::{Family, Sequence};
use crate::input::InputError;

/// All that an id says.
pub(crate) struct Identity {
    pub sequence: Sequence,
    seed: u64,
    index: u64,
}

/// The generated scenario that an id names.
pub fn scenario_from_id(id: &str) -> Result<Scenario, InputError> {
    let Identity { sequence, seed, index } = parse_id(id).map_err(InputError::without_file)?;
    Ok(sequence.scenario(seed, index))
}

pub(crate) fn parse_id(id: &str) -> Result<Identity, String> {
    parse(&id.trim().to_ascii_lowercase())
        .map_err(|cause| format!("`{id}` is not the id of a generated scenario: {cause}"))
}

pub(super) fn suffix(family: &Family, ranges: &[Interval]) -> String {
    let spelled = |number: f64| number.to_string().replace('.', "p").replace('-', "m");
    let mut suffix = String::new();
    for ((parameter, range), letter) in family.parameters().zip(ranges).zip('a'..='z') {
        if *range != parameter.range {
            suffix += &format!("_{letter}{}", spelled(range.min));
            if range.max != range.min {
                suffix += &format!("t{}", spelled(range.max));
            }
        }
    }
    suffix
}

fn parse(id: &str) -> Result<Identity, String> {
    let mut parts = id.split('_');
    let (name, revision, seed, index) =
        parts.next().and_then(parse_head).ok_or("ids look like `cut-in-v1-0-17`")?;
    let family = crate::families::revision_of(name, revision)?;
    let mut ranges = family.ranges();
    for part in parts {
        let fault = || format!("`{part}` is not a range of `{name}`");
        let (place, range) = parse_range(part).ok_or_else(fault)?;
        *ranges.get_mut(place).ok_or_else(fault)? = range;
    }
    Ok(Identity { sequence: Sequence::new(family, ranges)?, seed, index })
}

fn parse_head(head: &str) -> Option<(&str, u32, u64, u64)> {
    let (rest, index) = head.rsplit_once('-')?;
    let (rest, seed) = rest.rsplit_once('-')?;
    let (name, revision) = rest.rsplit_once("-v")?;
    Some((name, revision.parse().ok()?, seed.parse().ok()?, index.parse().ok()?))
}

fn parse_range(part: &str) -> Option<(usize, Interval)> {
    let place = ('a'..='z').position(|letter| part.starts_with(letter))?;
    let numbers = &part[1..];
    let (min, max) = numbers.split_once('t').unwrap_or((numbers, numbers));
    let number = |text: &str| text.replace('p', ".").replace('m', "-").parse().ok();
    Some((place, Interval::new(number(min)?, number(max)?)))
}
