//! Declared parameters. One declaration drives validation, listing, tuning and the report.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::names;

/// How a tuner moves through a parameter's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Scale {
    /// In equal steps.
    Linear,
    /// In equal ratios; the range must be positive.
    Log,
    /// In whole numbers.
    Integer,
}

/// The declaration of one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ParamSpec {
    /// Its key in a planner file. A dotted name belongs to a shared part, such as `mpc.`.
    pub name: String,
    /// Empty for a pure number.
    pub unit: String,
    /// Its value unless a planner file gives another.
    pub default: f64,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
    /// How a tuner moves through the range.
    pub scale: Scale,
    /// One line on what it does.
    pub meaning: String,
    /// Parameters that name the same group are weights that a tuner keeps summing to one.
    pub share_group: Option<String>,
    /// Whether a study that names no parameters tunes it.
    pub tuned_by_default: bool,
    /// The part of the range that a study searches unless it gives its own; `None` for all of it.
    #[serde(default)]
    pub study_range: Option<(f64, f64)>,
    /// The names that it chooses between; empty for a number. Its value is the chosen name's index.
    #[serde(default)]
    pub choices: Vec<String>,
}

impl ParamSpec {
    /// A parameter on a linear scale.
    pub fn new(
        name: &str,
        unit: &str,
        default: f64,
        range: std::ops::RangeInclusive<f64>,
        meaning: &str,
    ) -> Self {
        Self {
            name: name.to_owned(),
            unit: unit.to_owned(),
            default,
            min: *range.start(),
            max: *range.end(),
            scale: Scale::Linear,
            meaning: meaning.trim().to_owned(),
            share_group: None,
            tuned_by_default: !name.contains('.'),
            study_range: None,
            choices: Vec::new(),
        }
    }

    /// A choice between names, of which `default` must be one. A study tunes it only on request.
    pub fn choice(name: &str, default: &str, choices: &[&str], meaning: &str) -> Self {
        let index = choices.iter().position(|choice| *choice == default);
        let (default, last) = (index.map_or(f64::NAN, |i| i as f64), choices.len() as f64 - 1.0);
        Self {
            choices: choices.iter().map(|&choice| choice.to_owned()).collect(),
            ..Self::new(name, "", default, 0.0..=last, meaning).integer().on_request()
        }
    }

    /// The name that `value` stands for, if this is a choice.
    pub fn choice_at(&self, value: f64) -> Option<&str> {
        self.choices.get(value as usize).map(String::as_str)
    }

    /// The same on a logarithmic scale.
    pub fn log(self) -> Self {
        Self { scale: Scale::Log, ..self }
    }

    /// The same, held to whole numbers.
    pub fn integer(self) -> Self {
        Self { scale: Scale::Integer, ..self }
    }

    /// The same as one of a group of weights that sum to one.
    pub fn share_of(self, group: &str) -> Self {
        Self { share_group: Some(group.to_owned()), ..self }
    }

    /// The same, tuned only when a study names it.
    pub fn on_request(self) -> Self {
        Self { tuned_by_default: false, ..self }
    }

    /// The same, searched only from `min` to `max` by a study that gives no range for it.
    pub fn studied_in(self, min: f64, max: f64) -> Self {
        Self { study_range: Some((min, max)), ..self }
    }

    fn check(&self, value: f64) -> Result<(), ParamError> {
        let Self { name, min, max, .. } = self;
        if !(*min..=*max).contains(&value) {
            return Err(ParamError(format!("`{name}` must be from {min} to {max}, not {value}")));
        }
        if self.scale == Scale::Integer && value.fract() != 0.0 {
            return Err(ParamError(format!("`{name}` must be a whole number, not {value}")));
        }
        Ok(())
    }
}

/// A parameter that is unknown, out of range or badly declared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParamError(String);

/// A value for each declared parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    specs: Arc<[ParamSpec]>,
    values: Vec<f64>,
}

impl Params {
    #[doc(hidden)]
    pub fn defaults(specs: impl Into<Arc<[ParamSpec]>>) -> Self {
        let specs = specs.into();
        Self { values: specs.iter().map(|spec| spec.default).collect(), specs }
    }

    /// The value of a declared parameter.
    ///
    /// # Panics
    /// If no parameter of this name was declared.
    pub fn get(&self, name: &str) -> f64 {
        self.get_prefixed("", name, &mut 0)
    }

    /// The name chosen for a parameter that was declared with [`ParamSpec::choice`].
    ///
    /// # Panics
    /// If no choice of this name was declared.
    pub fn choice(&self, name: &str) -> &str {
        let declared = self.iter().find(|(spec, _)| spec.name == name);
        match declared.and_then(|(spec, value)| spec.choice_at(value)) {
            Some(choice) => choice,
            None => panic!("the choice `{name}` was never declared"),
        }
    }

    /// Every episode reads every parameter, mostly in order, so each is looked for from `next` on.
    #[doc(hidden)]
    pub fn get_prefixed(&self, prefix: &str, name: &str, next: &mut usize) -> f64 {
        let is_named = |index: &usize| {
            let known = &self.specs[*index].name;
            known.len() == prefix.len() + name.len()
                && known.ends_with(name)
                && (prefix.is_empty() || known.starts_with(prefix))
        };
        let Some(index) = (*next..self.specs.len()).chain(0..*next).find(is_named) else {
            panic!("the parameter `{prefix}{name}` was never declared")
        };
        *next = index + 1;
        self.values[index]
    }

    /// Sets a parameter, whose name may be in any letter case.
    #[doc(hidden)]
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), ParamError> {
        let index = self.position(name)?;
        self.specs[index].check(value)?;
        self.values[index] = value;
        Ok(())
    }

    /// Sets a choice. Both names may be in any letter case.
    #[doc(hidden)]
    pub fn choose(&mut self, name: &str, choice: &str) -> Result<(), ParamError> {
        let index = self.position(name)?;
        let ParamSpec { name, choices, .. } = &self.specs[index];
        let Some(chosen) = choices.iter().position(|known| names::same(known, choice)) else {
            let wanted = if choices.is_empty() {
                "a number".to_owned()
            } else {
                format!("one of {}", choices.join(", "))
            };
            return Err(ParamError(format!("`{name}` must be {wanted}, not `{choice}`")));
        };
        self.values[index] = chosen as f64;
        Ok(())
    }

    fn position(&self, name: &str) -> Result<usize, ParamError> {
        let known = self.specs.iter().map(|spec| spec.name.as_str());
        names::position("parameter", name, known).map_err(|unknown| ParamError(unknown.0))
    }

    #[doc(hidden)]
    pub fn iter(&self) -> impl Iterator<Item = (&ParamSpec, f64)> {
        self.specs.iter().zip(self.values.iter().copied())
    }

    /// Finds declarations that contradict themselves or each other.
    #[doc(hidden)]
    pub fn check_declarations(&self) -> Result<(), ParamError> {
        for (index, spec) in self.specs.iter().enumerate() {
            let fault = if self.specs[..index].iter().any(|s| names::same(&s.name, &spec.name)) {
                "is declared twice"
            } else if !spec.choices.is_empty() && spec.default.is_nan() {
                "needs a default that is one of its choices"
            } else if spec
                .study_range
                .is_some_and(|(min, max)| !(spec.min <= min && min < max && max <= spec.max))
            {
                "needs a study range within its range"
            } else if !(spec.min.is_finite() && spec.max.is_finite() && spec.min <= spec.max) {
                "needs a finite range, the least value first"
            } else if spec.scale == Scale::Log && spec.min <= 0.0 {
                "needs a positive range for its log scale"
            } else {
                spec.check(spec.default)?;
                continue;
            };
            return Err(ParamError(format!("the parameter `{}` {fault}", spec.name)));
        }
        Ok(())
    }
}

/// Declares a struct of `f64` parameters, with `specs()`, `read(&Params)` and `Default`.
///
/// ```
/// lanebench_core::parameters! {
///     pub struct Following in "behaviour" {
///         /// Time gap to the leader; more is safer and slower.
///         headway_s = 1.5, "s", 0.5..=3.0, log;
///     }
/// }
/// assert_eq!(Following::specs()[0].name, "behaviour.headway_s");
/// ```
#[macro_export]
macro_rules! parameters {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $(in $prefix:literal)? {
        $($(#[doc = $doc:literal])+
        $field:ident = $default:expr, $unit:literal, $range:expr
            $(, $modifier:ident $(($($argument:literal),+))?)*;)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        $vis struct $name {
            $($(#[doc = $doc])+ pub $field: f64,)*
        }

        impl $name {
            const PREFIX: &'static str = concat!("" $(, $prefix, ".")?);

            pub fn specs() -> Vec<$crate::ParamSpec> {
                vec![$($crate::ParamSpec::new(
                    &[Self::PREFIX, stringify!($field)].concat(),
                    $unit,
                    $default,
                    $range,
                    concat!($($doc),+),
                )$(.$modifier($($($argument),+)?))*),*]
            }

            /// Each field's name and value.
            #[allow(dead_code)]
            pub fn values(&self) -> Vec<(&'static str, f64)> {
                vec![$((stringify!($field), self.$field),)*]
            }

            pub fn read(params: &$crate::Params) -> Self {
                let _next = &mut 0;
                Self { $($field: params.get_prefixed(Self::PREFIX, stringify!($field), _next),)* }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}
