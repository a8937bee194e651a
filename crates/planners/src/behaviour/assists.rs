//! How much the behaviour layer helps a method, and the count of that help.

use lanebench_core::{ParamSpec, Params};

/// The levels of `behaviour.assists`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assists {
    /// The method as its paper gives it, with speed control, and a trigger if it has none.
    None,
    /// Also the test of a gap.
    Gap,
    /// Also lining up with a gap, limits for grip and clearance, giving up, and stand-in paths.
    Full,
}

impl Assists {
    pub const PARAMETER: &str = "behaviour.assists";
    pub const ALL: [Self; 3] = [Self::None, Self::Gap, Self::Full];

    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Gap => "gap",
            Self::Full => "full",
        }
    }

    pub(crate) fn spec() -> ParamSpec {
        let meaning = "The help that the method gets: none, the test of a gap, or all of it.";
        ParamSpec::choice(Self::PARAMETER, Self::Full.name(), &Self::ALL.map(Self::name), meaning)
    }

    /// The level in `params`, if the planner has that parameter.
    pub fn of(params: &Params) -> Option<Self> {
        let (spec, value) = params.iter().find(|(spec, _)| spec.name == Self::PARAMETER)?;
        Self::ALL.into_iter().find(|level| spec.choice_at(value) == Some(level.name()))
    }

    pub(crate) fn read(params: &Params) -> Self {
        Self::of(params).unwrap_or(Self::Full)
    }
}

/// Counts the times that the layer refused, altered or replaced what the method would have driven.
#[derive(Debug, Default)]
pub(crate) struct Overrides {
    count: u32,
    last_refusal_s: Option<f64>,
}

impl Overrides {
    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn add(&mut self) {
        self.count += 1;
    }

    /// A refused method asks again at once, so refusals up to a second apart count as one.
    pub fn add_refusal(&mut self, time_s: f64) {
        self.count += u32::from(!self.is_refusing(time_s));
        self.last_refusal_s = Some(time_s);
    }

    /// Whether a refusal at this time would count as one with the last.
    pub fn is_refusing(&self, time_s: f64) -> bool {
        const SAME_REFUSAL_S: f64 = 1.01;
        self.last_refusal_s.is_some_and(|last_s| time_s - last_s <= SAME_REFUSAL_S)
    }
}
