//! One value of a TOML file, and the checked ways to read it.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_core::names;

use super::{InputError, Table, units};

#[derive(Clone, Debug)]
pub(super) enum Data {
    Text(String),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    List(Vec<Value>),
    Table(Vec<Value>),
}

/// A value with its key, file and line, so that any fault in it can be placed.
#[derive(Clone, Debug)]
pub struct Value {
    pub(super) file: Arc<Path>,
    pub(super) line: Option<usize>,
    pub(super) key: Arc<str>,
    pub(super) data: Data,
}

impl Value {
    /// As it was typed. A list's items have the list's key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// An error at this value's line.
    pub fn error(&self, cause: impl Display) -> InputError {
        InputError::new(&self.file, self.line, cause)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.data, Data::Table(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.data, Data::List(_))
    }

    /// A finite number in `range`. Text such as "60 km/h" is converted to `si_unit`, which is
    /// spelled as in "m/s" or "m/s²", and is empty for a pure number.
    pub fn number(&self, si_unit: &str, range: RangeInclusive<f64>) -> Result<f64, InputError> {
        let number = match &self.data {
            Data::Integer(integer) => *integer as f64,
            Data::Float(float) => *float,
            Data::Text(text) => units::parse(text, si_unit).map_err(|cause| {
                self.error(format!("`{}` cannot be {}: {cause}", self.key, self.shown()))
            })?,
            _ => return Err(self.must_be("a number")),
        };
        if !number.is_finite() {
            return Err(self.must_be("a finite number"));
        }
        if !range.contains(&number) {
            let span = format!("from {} to {} {si_unit}", range.start(), range.end());
            return Err(self.must_be(span.trim_end()));
        }
        Ok(number)
    }

    /// A whole number in `range`; `2.0` and `"2"` count as one.
    pub fn integer<T>(&self, range: RangeInclusive<T>) -> Result<T, InputError>
    where
        T: TryFrom<i128> + PartialOrd + Display,
    {
        let whole = |float: f64| (float.fract() == 0.0).then_some(float as i128);
        let integer = match &self.data {
            Data::Integer(integer) => Some(*integer),
            Data::Float(float) => whole(*float),
            Data::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        let integer = integer.ok_or_else(|| self.must_be("a whole number"))?;
        let within = T::try_from(integer).ok().filter(|integer| range.contains(integer));
        within.ok_or_else(|| self.must_be(format!("from {} to {}", range.start(), range.end())))
    }

    /// [`Self::integer`] as a `usize`.
    pub fn count(&self, range: RangeInclusive<usize>) -> Result<usize, InputError> {
        self.integer(range)
    }

    pub fn boolean(&self) -> Result<bool, InputError> {
        match &self.data {
            Data::Boolean(flag) => Ok(*flag),
            Data::Text(text) if names::same(text, "true") => Ok(true),
            Data::Text(text) if names::same(text, "false") => Ok(false),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub fn text(&self) -> Result<&str, InputError> {
        match &self.data {
            Data::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    /// Text as a path, taken from the folder of the file that it stands in.
    pub fn path(&self) -> Result<PathBuf, InputError> {
        let folder = self.file.parent().unwrap_or(Path::new(""));
        Ok(folder.join(self.text()?.replace('\\', "/")))
    }

    /// Where this name stands among `known`. `kind` says what it names, such as "planner".
    pub fn choice<'a>(
        &self,
        kind: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Result<usize, InputError> {
        names::position(kind, self.text()?, known).map_err(|unknown| self.error(unknown))
    }

    /// A list's items. Any other value counts as a list of one.
    pub fn list(&self) -> &[Value] {
        match &self.data {
            Data::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// A table that may hold only these keys.
    pub fn table<'a>(&'a self, keys: &[&'a str]) -> Result<Table<'a>, InputError> {
        Table::new(self, keys)
    }

    /// The values of a table with free keys, in the file's order. No two keys are alike.
    pub fn entries(&self) -> Result<&[Value], InputError> {
        let Data::Table(entries) = &self.data else { return Err(self.must_be("a table")) };
        refuse_repeats(entries)?;
        Ok(entries)
    }

    /// As [`Self::entries`], with nested tables spelled out as dotted keys such as `mpc.horizon`.
    pub fn dotted_entries(&self) -> Result<Vec<Value>, InputError> {
        let mut flat = Vec::new();
        for entry in self.entries()? {
            if !entry.is_table() {
                flat.push(entry.clone());
                continue;
            }
            for inner in entry.dotted_entries()? {
                flat.push(Value { key: format!("{}.{}", entry.key, inner.key).into(), ..inner });
            }
        }
        refuse_repeats(&flat)?;
        Ok(flat)
    }

    /// The error "`key` must be `wanted`, not ...".
    pub fn must_be(&self, wanted: impl Display) -> InputError {
        self.error(format!("`{}` must be {wanted}, not {}", self.key, self.shown()))
    }

    fn shown(&self) -> String {
        match &self.data {
            Data::Text(text) => format!("{:?}", text.chars().take(60).collect::<String>()),
            Data::Integer(integer) => integer.to_string(),
            Data::Float(float) => format!("{float:?}"),
            Data::Boolean(flag) => flag.to_string(),
            Data::List(_) => "a list".to_owned(),
            Data::Table(_) => "a table".to_owned(),
        }
    }
}

/// TOML itself lets `speed` and `Speed` stand side by side, and one of them would be lost.
fn refuse_repeats(entries: &[Value]) -> Result<(), InputError> {
    let mut seen = HashSet::new();
    let folded = |entry: &Value| entry.key.trim().to_lowercase().replace('_', "-");
    match entries.iter().find(|entry| !seen.insert(folded(entry))) {
        Some(entry) => {
            Err(entry.error(format!("`{}` is given twice, in two spellings", entry.key)))
        }
        None => Ok(()),
    }
}
