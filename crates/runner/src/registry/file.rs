//! Planner files.

use std::fmt::Write;
use std::path::Path;

use lanebench_core::{Params, PlannerDef, names};
use lanebench_planners::Assists;
use lanebench_scenarios::input::{
    FORMAT_VERSION, InputError, Table, Value, is_meant_as_file, read_toml,
};

use super::entrant::HUMAN;
use super::{PlannerSource, PlannerSpec, Registry};
use crate::protocol::PlannerCommand;
use crate::{Error, Result};

impl Registry {
    /// The planner that a user means by a name or by the path of a planner file or a program.
    pub fn find(&self, name_or_path: impl AsRef<Path>) -> Result<PlannerSpec> {
        let path = name_or_path.as_ref();
        if let Some((name, level)) = path.to_string_lossy().split_once('@')
            && let Ok(planner) = self.registered(name)
            && !is_meant_as_file(path)
        {
            return at_level(planner, level);
        }
        match self.registered(&path.to_string_lossy()) {
            Ok(planner) => Ok(PlannerSpec::registered(planner.name())),
            Err(_) if is_meant_as_file(path) => read_planner(path, self),
            Err(_) if names::same(&path.to_string_lossy(), HUMAN) => Ok(PlannerSpec::human()),
            Err(unknown) => {
                let mut files =
                    ["toml", "py"].into_iter().map(|ending| path.with_extension(ending));
                Err(files.find(|file| file.is_file()).map_or(unknown, |file| {
                    let (name, file) = (path.display(), file.display());
                    Error::refused(format!("unknown planner `{name}`; did you mean `{file}`?"))
                }))
            }
        }
    }
}

/// The planner that a name such as `srn@none` stands for.
fn at_level(planner: &PlannerDef, level: &str) -> Result<PlannerSpec> {
    let name = planner.name();
    if Assists::of(planner.defaults()).is_none() {
        return Err(Error::refused(format!("`{name}` has no assists, so it takes no `@{level}`")));
    }
    let index = names::position("level of assists", level, Assists::ALL.map(Assists::name));
    let level = Assists::ALL[index.map_err(Error::refused)?];
    let name_at_level = format!("{name}@{}", level.name());
    Ok(PlannerSpec { name: name_at_level, ..PlannerSpec::registered(name).assisted(level) })
}

fn read_planner(path: &Path, registry: &Registry) -> Result<PlannerSpec> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let file = Some(path.to_string_lossy().into_owned());
    if let Some(command) = PlannerCommand::for_program(path)? {
        let source = start(&command, registry)?;
        return Ok(PlannerSpec::new(stem, source, file));
    }
    let document = read_toml(path).map_err(|mut error| {
        if path.is_file() && !path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml")) {
            error.cause += "; if it is a planner's program, give a planner file that says how to \
                            start it, such as `command = [\"node\", \"planner.js\"]`";
        }
        error
    })?;
    let keys = [["name", "planner", "params"], PlannerCommand::KEYS].concat();
    let root = document.table(&keys)?;
    let source = read_source(&root, path, registry)?;

    let name = match root.get("name") {
        Some(name) if name.text()?.trim().is_empty() => return Err(name.must_be("a label").into()),
        Some(name) => name.text()?.trim().to_owned(),
        None => stem,
    };
    let mut spec = PlannerSpec::new(name, source, file);
    if let Some(table) = root.get("params") {
        read_params(table, &mut spec, registry)?;
    }
    Ok(spec)
}

fn read_source(root: &Table, path: &Path, registry: &Registry) -> Result<PlannerSource> {
    match (root.get("planner"), root.get("command")) {
        (Some(planner), _) => {
            if let Some(extra) = PlannerCommand::KEYS.iter().find_map(|key| root.get(key)) {
                let cause = format!("`{}` is for a planner in another process", extra.key());
                return Err(extra.error(format!("{cause}, so it cannot go with `planner`")).into());
            }
            let known = registry.planners();
            let index =
                planner.choice("planner", known.iter().map(PlannerDef::name).chain([HUMAN]))?;
            let registered =
                |known: &PlannerDef| PlannerSource::Registered(known.name().to_owned());
            Ok(known.get(index).map_or(PlannerSource::Human, registered))
        }
        (None, Some(command)) => {
            start(&PlannerCommand::read(root, path)?, registry).map_err(|error| match error {
                Error::Refused(cause) => command.error(cause).into(),
                other => other,
            })
        }
        (None, None) => Err(root.error("`planner` or `command` is missing").into()),
    }
}

/// Starts the command, so that any fault in it shows before the work begins.
fn start(command: &PlannerCommand, registry: &Registry) -> Result<PlannerSource> {
    let program = registry.programs().get(command)?;
    let source = PlannerSource::Command(program.command.clone());
    let params = registry.with_tracker_params(&program.definition());
    params.check_declarations().map_err(Error::refused)?;
    Ok(source)
}

fn read_params(table: &Value, spec: &mut PlannerSpec, registry: &Registry) -> Result<()> {
    let mut params = registry.with_tracker_params(&registry.definition(&spec.source)?);
    for entry in table.dotted_entries()? {
        let (name, value) = set_param(&mut params, &entry)?;
        let declared = params.iter().find(|(declared, _)| declared.name == name);
        let is_repeated = match declared.and_then(|(declared, _)| declared.choice_at(value)) {
            Some(choice) => spec.choices.insert(name, choice.to_owned()).is_some(),
            None => spec.params.insert(name, value).is_some(),
        };
        if is_repeated {
            return Err(entry.error(format!("`{}` is given twice", entry.key())).into());
        }
    }
    Ok(())
}

/// Sets the parameter that an entry names, and returns its declared name and its value.
pub fn set_param(
    params: &mut Params,
    entry: &Value,
) -> std::result::Result<(String, f64), InputError> {
    let specs: Vec<_> = params.iter().map(|(spec, _)| spec).collect();
    let index = names::position("parameter", entry.key(), specs.iter().map(|s| s.name.as_str()));
    let spec = specs[index.map_err(|unknown| entry.error(unknown))?].clone();
    let set = if spec.choices.is_empty() {
        params.set(&spec.name, entry.number(&spec.unit, spec.min..=spec.max)?)
    } else {
        let wanted = || entry.must_be(format!("one of \"{}\"", spec.choices.join("\", \"")));
        params.choose(&spec.name, entry.text().map_err(|_| wanted())?.trim())
    };
    set.map_err(|error| entry.error(error))?;
    let value = params.get(&spec.name);
    Ok((spec.name, value))
}

/// The text of a planner file that reads back as `spec`.
pub fn planner_to_toml(spec: &PlannerSpec) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let mut text = format!("format_version = {FORMAT_VERSION}\nname = {}\n", quoted(&spec.name));
    match &spec.source {
        PlannerSource::Registered(name) => text += &format!("planner = {}\n", quoted(name)),
        PlannerSource::Command(command) => text += &command.to_toml(),
        PlannerSource::Human => text += &format!("planner = {}\n", quoted(HUMAN)),
    }
    text += "\n[params]\n";
    let choices = spec.choices.iter().map(|(name, choice)| (name, quoted(choice)));
    let numbers = spec.params.iter().map(|(name, value)| (name, format!("{value:?}")));
    for (name, value) in choices.chain(numbers) {
        let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        let key = if is_bare { name.clone() } else { quoted(name) };
        let _ = writeln!(text, "{key} = {value}");
    }
    text
}
