//! Which parameters a study tunes, and within which ranges.

use lanebench_core::{ParamSpec, Scale, names};
use lanebench_planners::Assists;
use lanebench_runner::registry::ResolvedEntrant;
use lanebench_scenarios::input::{InputError, Table, Value};

use crate::{Error, Result};

/// Stands for the parameters that a planner has tuned by default.
const OWN: &str = "own";
/// Those, and the behaviour layer's numbers if the planner has one. It is the default.
const PLANNER: &str = "planner";
/// All that the planner declares, with its choices and those that are tuned only on request.
const ALL: &str = "all";

/// As the user wrote it. Names can be checked only once the planner is known.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// From a flag; it beats `listed`.
    pub flagged: Vec<String>,
    listed: Vec<Value>,
    ranges: Vec<Value>,
    sums: Vec<Value>,
}

impl Selection {
    pub(super) fn read(root: &Table) -> std::result::Result<Self, InputError> {
        if let Some(empty) = root.get("parameters").filter(|names| names.list().is_empty()) {
            return Err(empty.error("`parameters` is empty; leave it out for the default"));
        }
        // One list of names is one group.
        let sums = match root.get("sum_to_one") {
            Some(group) if !group.list().iter().all(Value::is_list) => vec![group.clone()],
            _ => root.list("sum_to_one").to_vec(),
        };
        Ok(Self {
            flagged: Vec::new(),
            listed: root.list("parameters").to_vec(),
            ranges: root.optional("ranges", Value::dotted_entries)?.unwrap_or_default(),
            sums,
        })
    }

    /// All that the planner and its tracker declare, changed as the study asks: those to tune
    /// have `tuned_by_default` set.
    pub(super) fn applied_to(&self, entrant: &ResolvedEntrant) -> Result<Vec<ParamSpec>> {
        let own = entrant.planner.defaults().iter().map(|(spec, _)| spec.clone());
        let mut specs: Vec<ParamSpec> = own.collect();
        let declared = specs.len();
        specs.extend(entrant.tracker.specs());

        let mut chosen = Vec::new();
        for pattern in &self.flagged {
            chosen.extend(matching(&specs, declared, pattern).map_err(Error::refused)?);
        }
        if self.flagged.is_empty() {
            for pattern in &self.listed {
                chosen.extend(
                    matching(&specs, declared, pattern.text()?).map_err(|e| pattern.error(e))?,
                );
            }
        }
        if self.flagged.is_empty() && self.listed.is_empty() {
            chosen.extend(matching(&specs, declared, PLANNER).map_err(Error::refused)?);
        }
        // A name in `ranges` or `sum_to_one` is tuned too, unless `--params` leaves it out.
        let mut implied = Vec::new();
        for range in &self.ranges {
            let index = position(&specs, range.key()).map_err(|unknown| range.error(unknown))?;
            narrow(&mut specs[index], range)?;
            implied.push(index);
        }
        for (group, members) in self.sums.iter().enumerate() {
            for name in members.list() {
                let index =
                    position(&specs, name.text()?).map_err(|unknown| name.error(unknown))?;
                specs[index].share_group = Some(format!("sum_to_one {group}"));
                implied.push(index);
            }
        }
        let ranged: Vec<usize> = implied[..self.ranges.len()].to_vec();
        chosen.extend(implied.into_iter().filter(|_| self.flagged.is_empty()));
        for (index, spec) in specs.iter_mut().enumerate() {
            if let Some(range) = spec.study_range.filter(|_| !ranged.contains(&index)) {
                (spec.min, spec.max) = range;
            }
            spec.tuned_by_default = chosen.contains(&index) && spec.min < spec.max;
        }
        Ok(specs)
    }
}

fn position(specs: &[ParamSpec], name: &str) -> std::result::Result<usize, names::UnknownName> {
    names::position("parameter", name, specs.iter().map(|spec| spec.name.as_str()))
}

/// `pattern` is a name, `own`, `planner`, `all`, or a part such as `behaviour.*` or just `behaviour`.
/// The first `declared` specs are the planner's.
fn matching(
    specs: &[ParamSpec],
    declared: usize,
    pattern: &str,
) -> std::result::Result<Vec<usize>, names::UnknownName> {
    // The assists set what a study is about, so only their own name tunes them.
    let all = |specs: &[ParamSpec], test: &dyn Fn(&ParamSpec) -> bool| -> Vec<usize> {
        let is_taken = |spec: &ParamSpec| test(spec) && spec.name != Assists::PARAMETER;
        (0..specs.len()).filter(|&index| is_taken(&specs[index])).collect()
    };
    let is_in = |spec: &ParamSpec, part: &str| {
        spec.name.split_once('.').is_some_and(|(head, _)| names::same(head, part))
    };
    let in_part = all(specs, &|spec| is_in(spec, pattern.trim().trim_end_matches(".*")));
    match position(specs, pattern) {
        Ok(index) => Ok(vec![index]),
        Err(_) if names::same(pattern, OWN) => Ok(all(specs, &|spec| spec.tuned_by_default)),
        Err(_) if names::same(pattern, PLANNER) => {
            Ok(all(specs, &|spec| spec.tuned_by_default || is_in(spec, "behaviour")))
        }
        Err(_) if names::same(pattern, ALL) => Ok(all(&specs[..declared], &|_| true)),
        Err(_) if !in_part.is_empty() => Ok(in_part),
        Err(unknown) => Err(unknown),
    }
}

fn narrow_choice(spec: &mut ParamSpec, options: &Value) -> std::result::Result<(), InputError> {
    let mut kept = Vec::new();
    for option in options.list() {
        let name =
            &spec.choices[option.choice("choice", spec.choices.iter().map(String::as_str))?];
        if !kept.contains(name) {
            kept.push(name.clone());
        }
    }
    if kept.len() < 2 {
        return Err(
            options.must_be("two or more of its choices; to fix it, set it in a planner file")
        );
    }
    (spec.max, spec.choices) = (kept.len() as f64 - 1.0, kept);
    Ok(())
}

fn narrow(spec: &mut ParamSpec, range: &Value) -> std::result::Result<(), InputError> {
    if !spec.choices.is_empty() {
        return narrow_choice(spec, range);
    }
    let [min, max] = range.list() else { return Err(range.must_be("[min, max]")) };
    let read = |end: &Value| match end.number(&spec.unit, spec.min..=spec.max)? {
        value if spec.scale == Scale::Integer && value.fract() != 0.0 => {
            Err(end.must_be("a whole number"))
        }
        value => Ok(value),
    };
    let (min, max) = (read(min)?, read(max)?);
    if min >= max {
        return Err(range.error(format!(
            "`{}` must run from a lesser value to a greater; to fix it, set it in a planner file",
            spec.name
        )));
    }
    (spec.min, spec.max) = (min, max);
    Ok(())
}
