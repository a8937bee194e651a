//! A family's declared parameters.

use lanebench_core::Interval;

/// Values are multiples of 0.001, so that an id can spell them exactly in a few characters.
const STEPS_PER_UNIT: f64 = 1000.0;
const UNIT_SUFFIXES: [(&str, &str); 5] =
    [("_mps", "m/s"), ("_mps2", "m/s²"), ("_m", "m"), ("_s", "s"), ("_kg", "kg")];

/// One number that a family's scenarios differ in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    /// Its column in a corpus, with its unit, such as `speed_mps`.
    pub name: &'static str,
    /// The built-in range, which may be a single value.
    pub range: Interval,
    /// What a suite's range or an explicit value must lie within.
    pub limits: Interval,
    /// Whether it takes whole numbers only.
    pub whole: bool,
    /// The value of half of all draws from a range that holds it, such as a dry road's friction.
    pub usual: Option<f64>,
    meaning: &'static str,
}

impl Parameter {
    pub(crate) const fn new(
        name: &'static str,
        range: Interval,
        limits: Interval,
        meaning: &'static str,
    ) -> Self {
        Self { name, range, limits, whole: false, usual: None, meaning }
    }

    pub(crate) const fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    pub(crate) const fn usually(self, value: f64) -> Self {
        Self { usual: Some(value), ..self }
    }

    /// One line on what it does.
    pub fn meaning(&self) -> &'static str {
        self.meaning.trim()
    }

    /// Its key in a suite file: the name without the unit.
    pub fn key(&self) -> &'static str {
        self.key_and_unit().0
    }

    /// Empty for a pure number.
    pub fn unit(&self) -> &'static str {
        self.key_and_unit().1
    }

    fn key_and_unit(&self) -> (&'static str, &'static str) {
        let split = |(suffix, unit)| Some((self.name.strip_suffix(suffix)?, unit));
        UNIT_SUFFIXES.into_iter().find_map(split).unwrap_or((self.name, ""))
    }

    /// The nearest value that it can take: a whole number, or a multiple of 0.001.
    pub fn rounded(&self, value: f64) -> f64 {
        let steps = if self.whole { 1.0 } else { STEPS_PER_UNIT };
        // Adding zero turns -0 into 0.
        (value * steps).round() / steps + 0.0
    }

    /// The value that a number from [0, 1) draws from `range`.
    pub(super) fn drawn(&self, range: Interval, mut share: f64) -> f64 {
        if let Some(usual) = self.usual.filter(|usual| range.contains(*usual)) {
            if share < 0.5 {
                return usual;
            }
            share = 2.0 * share - 1.0;
        }
        let width = range.max - range.min;
        if self.whole {
            range.min + (share * (width + 1.0)).floor()
        } else {
            self.rounded(range.min + share * width)
        }
    }
}
