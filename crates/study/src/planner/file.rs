//! Planner files.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use lanebench_core::PlannerDef;
use lanebench_scenarios::input::{FORMAT_VERSION, Value, read_toml};

use super::{PlannerSource, PlannerSpec, Registry};
use crate::Result;

pub(super) fn read_planner(path: &Path, registry: &Registry) -> Result<PlannerSpec> {
    let document = read_toml(path)?;
    let root = document.table(&["name", "planner", "params"])?;
    let known = registry.planners();
    let planner =
        &known[root.require("planner")?.choice("planner", known.iter().map(PlannerDef::name))?];
    let source = PlannerSource::Registered(planner.name().to_owned());

    let name = match root.get("name") {
        Some(name) if name.text()?.trim().is_empty() => return Err(name.must_be("a label").into()),
        Some(name) => name.text()?.trim().to_owned(),
        None => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    };
    let params = match root.get("params") {
        Some(table) => read_params(table, planner, registry)?,
        None => BTreeMap::new(),
    };
    Ok(PlannerSpec { name, source, file: Some(path.to_string_lossy().into_owned()), params })
}

fn read_params(
    table: &Value,
    planner: &PlannerDef,
    registry: &Registry,
) -> Result<BTreeMap<String, f64>> {
    let mut params = registry.with_tracker_params(planner);
    let mut given = BTreeMap::new();
    for entry in table.dotted_entries()? {
        let (name, value) = crate::bench::set_param(&mut params, &entry)?;
        if given.insert(name, value).is_some() {
            return Err(entry.error(format!("`{}` is given twice", entry.key())).into());
        }
    }
    Ok(given)
}

/// The text of a planner file that reads back as `spec`.
pub fn planner_to_toml(spec: &PlannerSpec) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let mut text = format!("format_version = {FORMAT_VERSION}\nname = {}\n", quoted(&spec.name));
    match &spec.source {
        PlannerSource::Registered(name) => text += &format!("planner = {}\n", quoted(name)),
    }
    text += "\n[params]\n";
    for (name, value) in &spec.params {
        let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        let key = if is_bare { name.clone() } else { quoted(name) };
        let _ = writeln!(text, "{key} = {value:?}");
    }
    text
}
