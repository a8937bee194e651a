//! Naming one choice of a file's parameters: by its id, and as `file.xosc#Name=value,Name=value`.

use std::path::{Path, PathBuf};

use lanebench_core::seed;
use lanebench_core::storyboard::Value;

use super::parameters::{comparable, text_of};
use super::{Assignments, Template, is_named_xosc};

/// What a value cannot hold as it is, with `%` first.
const ESCAPES: [(&str, &str); 3] = [("%", "%25"), (",", "%2C"), ("#", "%23")];

/// The file, and what follows its `#`.
pub fn split_address(path: &Path) -> (&Path, Option<&str>) {
    match path.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, values)) if is_named_xosc(file.as_ref()) && !path.exists() => {
            (file.as_ref(), Some(values))
        }
        _ => (path, None),
    }
}

pub fn address(file: &Path, assigned: &Assignments) -> PathBuf {
    let escaped = |text: &str| ESCAPES.iter().fold(text.to_owned(), |it, (a, b)| it.replace(a, b));
    let values: Vec<String> =
        assigned.iter().map(|(name, value)| format!("{name}={}", escaped(value))).collect();
    let mut address = file.as_os_str().to_owned();
    address.push(format!("#{}", values.join(",")));
    address.into()
}

pub fn parse(text: &str, template: &Template) -> Result<Assignments, String> {
    let assignment = |part: &str| {
        let (name, value) =
            part.split_once('=').ok_or("write `#Name=value,Name=value` after it")?;
        let value = ESCAPES.iter().rfold(value.to_owned(), |it, (a, b)| it.replace(b, a));
        match template.parameter_type(name.trim()) {
            Some(_) => Ok((name.trim().to_owned(), value.trim().to_owned())),
            None => Err(format!("the scenario declares no parameter `{name}`")),
        }
    };
    text.split(',').filter(|part| !part.is_empty()).map(assignment).collect()
}

/// The same for the same values, in whatever order and however their numbers are spelled.
pub fn fingerprint(assigned: &Assignments) -> u64 {
    let spelled = |(name, value): &(String, String)| {
        format!("{name}={}", text_of(&comparable(Value::Text(value.clone()))))
    };
    let mut values: Vec<String> = assigned.iter().map(spelled).collect();
    values.sort();
    values.iter().fold(0, |hash, value| seed::derive(hash, value))
}

pub fn id(name: &str, assigned: &Assignments) -> String {
    format!("{name}-{:016x}", fingerprint(assigned))
}
