//! A table whose keys are known.

use std::fmt::Display;
use std::ops::RangeInclusive;

use lanebench_core::names;

use super::{InputError, Value};

/// A table that was found to hold only valid keys, in whatever letter case.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    whole: &'a Value,
    entries: Vec<(&'a str, &'a Value)>,
}

impl<'a> Table<'a> {
    pub(super) fn new(whole: &'a Value, keys: &[&'a str]) -> Result<Self, InputError> {
        let recognise = |entry: &'a Value| {
            let index = names::position("key", entry.key(), keys.iter().copied());
            Ok((keys[index.map_err(|unknown| entry.error(unknown))?], entry))
        };
        let entries = whole.entries()?.iter().map(recognise).collect::<Result<_, _>>()?;
        Ok(Self { whole, entries })
    }

    /// An error at the table's first line.
    pub fn error(&self, cause: impl Display) -> InputError {
        self.whole.error(cause)
    }

    pub fn get(&self, key: &str) -> Option<&'a Value> {
        self.entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    pub fn require(&self, key: &str) -> Result<&'a Value, InputError> {
        self.get(key).ok_or_else(|| match self.whole.key() {
            "" => self.error(format!("`{key}` is missing")),
            table => self.error(format!("`{key}` is missing from `{table}`")),
        })
    }

    /// What `read` makes of a key's value, if the key is there.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Value) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        self.get(key).map(read).transpose()
    }

    /// [`Value::number`] of a key, if it is there.
    pub fn number(
        &self,
        key: &str,
        si_unit: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, InputError> {
        self.optional(key, |value| value.number(si_unit, range))
    }

    /// [`Value::list`] of a key; empty if it is not there.
    pub fn list(&self, key: &str) -> &'a [Value] {
        self.get(key).map_or(&[], Value::list)
    }
}
