//! What a family is, and the macro that declares one.

use lanebench_core::{Interval, Scenario};

use super::{Parameter, Sequence, Setting};
use crate::input::InputError;

/// A kind of driving situation, and the parameters that its scenarios differ in.
#[derive(Debug)]
pub struct Family {
    pub name: &'static str,
    /// Part of every id. Whatever changes a family's scenarios makes a new revision.
    pub revision: u32,
    pub summary: &'static str,
    pub(crate) own: &'static [Parameter],
    pub(crate) conditions: &'static [Parameter],
    /// Takes the values of its own parameters.
    pub(crate) stage: fn(&[f64], Setting) -> super::Stage,
}

impl Family {
    /// What every generated scenario reports after its drawn values: the gap along the road to
    /// its first vehicle, and the curvature of its first bend.
    pub const DERIVED: [&'static str; 2] = ["start_gap_m", "curvature_per_m"];

    /// What suite files and commands call it: its name, and from revision 2 on, as in `cut-in-v2`.
    pub fn label(&self) -> String {
        match self.revision {
            1 => self.name.to_owned(),
            revision => format!("{}-v{revision}", self.name),
        }
    }

    /// Its own parameters, then those of the road, the load and the sensors.
    pub fn parameters(&self) -> impl Iterator<Item = &'static Parameter> + Clone + use<> {
        self.own.iter().chain(self.conditions)
    }

    /// The id of the scenario with these values, one for each of [`Self::parameters`].
    /// Each is first [`Parameter::rounded`]. Noise and the layout of traffic do not depend on them.
    pub fn id_for(&'static self, values: &[f64]) -> Result<String, InputError> {
        Ok(self.fixed_at(values)?.id(0, 0))
    }

    /// The scenario of [`Self::id_for`].
    pub fn build(&'static self, values: &[f64]) -> Result<Scenario, InputError> {
        Ok(self.fixed_at(values)?.scenario(0, 0))
    }

    pub(crate) fn ranges(&self) -> Vec<Interval> {
        self.parameters().map(|parameter| parameter.range).collect()
    }

    fn fixed_at(&'static self, values: &[f64]) -> Result<Sequence, InputError> {
        let ranges = values.iter().map(|&value| Interval::new(value, value)).collect();
        Sequence::new(self, ranges).map_err(InputError::without_file)
    }
}

/// Declares a struct of drawn values, with `PARAMETERS` and `read(&[f64])`. A line gives a
/// parameter's meaning, its name with its unit, its built-in range and its limits.
macro_rules! parameter_struct {
    ($name:ident {
        $(#[doc = $meaning:literal]
        $field:ident = $min:literal..=$max:literal within $least:literal..=$most:literal
            $(, $modifier:ident $(($argument:literal))?)*;)*
    }) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name {
            $(pub(super) $field: f64,)*
        }

        impl $name {
            const PARAMETERS: &[$crate::Parameter] = &[$($crate::Parameter::new(
                stringify!($field),
                lanebench_core::Interval::new($min, $max),
                lanebench_core::Interval::new($least, $most),
                $meaning,
            )$(.$modifier($($argument)?))*),*];

            pub(super) fn read(values: &[f64]) -> Self {
                let &[$($field),*] = values else { unreachable!("one value for each parameter") };
                Self { $($field),* }
            }
        }
    };
}

/// Declares `FAMILY` and its `Values`, which must hold `speed_mps`. The module supplies
/// `fn arrange(values: Values, stage: &mut Stage)`.
macro_rules! family {
    ($name:literal, revision $revision:literal, $conditions:ident, $summary:literal;
     $($parameters:tt)*) => {
        $crate::generate::parameter_struct!(Values { $($parameters)* });

        pub(super) static FAMILY: $crate::Family = $crate::Family {
            name: $name,
            revision: $revision,
            summary: $summary,
            own: Values::PARAMETERS,
            conditions: $crate::generate::$conditions,
            stage: |values, setting| {
                let values = Values::read(values);
                let mut stage = $crate::generate::Stage::new(setting, values.speed_mps);
                arrange(values, &mut stage);
                stage
            },
        };
    };
}

pub(crate) use {family, parameter_struct};
