//! An element whose attributes may be parameters or expressions.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lanebench_core::storyboard::{Rule, Value};

use super::parameters::{Scope, number_of, shortened, text_of, truth_of};
use crate::input::InputError;
use crate::input::xml::{Element, MAX_MAGNITUDE};

pub type Result<T> = std::result::Result<T, InputError>;

pub const ANY: RangeInclusive<f64> = -MAX_MAGNITUDE..=MAX_MAGNITUDE;
pub const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=MAX_MAGNITUDE;

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub element: Element<'a>,
    pub file: &'a Path,
    pub scope: &'a Scope<'a>,
}

impl<'a> Node<'a> {
    pub fn within(self, scope: &'a Scope<'a>) -> Self {
        Self { scope, ..self }
    }

    pub fn name(self) -> &'a str {
        self.element.name()
    }

    pub fn error(self, cause: impl Display) -> InputError {
        self.element.fault(cause.to_string()).in_file(self.file)
    }

    pub fn unsupported(self) -> InputError {
        self.error(format!("<{}> is not supported", self.name()))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.element.children().map(move |element| Self { element, ..self })
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    pub fn child(self, name: &str) -> Result<Self> {
        let element = self.element.child(name).map_err(|fault| fault.in_file(self.file))?;
        Ok(Self { element, ..self })
    }

    /// The one element in it.
    pub fn choice(self) -> Result<Self> {
        let mut children = self.children();
        match (children.next(), children.next()) {
            (Some(child), None) => Ok(child),
            _ => Err(self.error(format!("<{}> must hold one element", self.name()))),
        }
    }

    /// Refuses children of other names, which would otherwise be lost without a word.
    pub fn holding(self, names: &[&str]) -> Result<Self> {
        match self.children().find(|child| !names.contains(&child.name())) {
            Some(stray) => Err(stray.error(format!(
                "<{}> is not supported in <{}>",
                stray.name(),
                self.name()
            ))),
            None => Ok(self),
        }
    }

    pub fn has(self, attribute: &str) -> bool {
        self.element.0.has_attribute(attribute)
    }

    /// Reads an attribute, if it is there.
    pub fn optional<T>(
        self,
        attribute: &'a str,
        read: impl FnOnce(Self, &'a str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(attribute).then(|| read(self, attribute)).transpose()
    }

    pub fn raw(self, attribute: &str) -> Result<&'a str> {
        self.element.attribute(attribute).map_err(|fault| fault.in_file(self.file))
    }

    pub fn invalid(self, attribute: &str, cause: impl Display) -> InputError {
        let (name, text) = (self.name(), shortened(self.raw(attribute).unwrap_or_default()));
        self.error(format!("<{name} {attribute}=\"{text}\">: {cause}"))
    }

    pub fn value(self, attribute: &str) -> Result<Value> {
        self.scope.resolve(self.raw(attribute)?).map_err(|cause| self.invalid(attribute, cause))
    }

    pub fn text(self, attribute: &str) -> Result<String> {
        self.value(attribute).map(|value| text_of(&value))
    }

    pub fn flag(self, attribute: &str) -> Result<bool> {
        truth_of(&self.value(attribute)?).map_err(|cause| self.invalid(attribute, cause))
    }

    pub fn number(self, attribute: &str) -> Result<f64> {
        self.number_in(attribute, ANY)
    }

    pub fn number_or(self, attribute: &'a str, default: f64) -> Result<f64> {
        Ok(self.optional(attribute, Self::number)?.unwrap_or(default))
    }

    pub fn number_in(self, attribute: &str, range: RangeInclusive<f64>) -> Result<f64> {
        let number = number_of(&self.value(attribute)?);
        match number.map_err(|cause| self.invalid(attribute, cause))? {
            number if range.contains(&number) => Ok(number),
            number => {
                let (least, most) = range.into_inner();
                Err(self.invalid(attribute, format!("it must be {least} to {most}, not {number}")))
            }
        }
    }

    pub fn integer(self, attribute: &str) -> Result<i32> {
        match self.number(attribute)? {
            number if number.fract() == 0.0 => Ok(number as i32),
            number => Err(self.invalid(attribute, format!("{number} is not a whole number"))),
        }
    }

    pub fn word<T: Copy>(self, attribute: &str, words: &[(&str, T)]) -> Result<T> {
        let text = self.text(attribute)?;
        words.iter().find(|word| word.0 == text).map(|word| word.1).ok_or_else(|| {
            let known: Vec<&str> = words.iter().map(|word| word.0).collect();
            self.invalid(attribute, format!("only {} are supported", known.join(", ")))
        })
    }

    pub fn rule(self) -> Result<Rule> {
        let rules = [
            ("equalTo", Rule::Equal),
            ("notEqualTo", Rule::NotEqual),
            ("greaterThan", Rule::Greater),
            ("greaterOrEqual", Rule::GreaterOrEqual),
            ("lessThan", Rule::Less),
            ("lessOrEqual", Rule::LessOrEqual),
        ];
        self.word("rule", &rules)
    }

    /// A path from its file's folder, written with either kind of slash.
    pub fn path(self, attribute: &str) -> Result<PathBuf> {
        let folder = self.file.parent().unwrap_or(Path::new(""));
        Ok(folder.join(self.text(attribute)?.replace('\\', "/")))
    }
}
