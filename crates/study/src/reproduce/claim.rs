//! A number or an ordering from a paper, beside what was measured.

use super::Cause;

/// How close is close enough. It follows from the kind of number, never from the result.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tolerance {
    /// Counts and bounds.
    None,
    /// An ordering must hold by 1%, or it is a tie.
    Clear,
    /// Geometry that the paper fixes, printed to this step: 1%, or its rounding if that is more.
    Printed(f64),
    /// A speed that is to be held: 3%, as a speedometer's.
    Held,
    /// A length that a method picks where the paper leaves a scale open: 7%.
    Chosen,
    /// Anything driven, as the paper had another vehicle model and controller: 15%.
    Driven,
}

impl Tolerance {
    fn around(self, published: f64) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Printed(step) => (0.01 * published.abs()).max(0.5 * step),
            Self::Clear => 0.01 * published.abs(),
            Self::Held => 0.03 * published.abs(),
            Self::Chosen => 0.07 * published.abs(),
            Self::Driven => 0.15 * published.abs(),
        }
    }
}

/// How the measured value should stand to the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Near,
    AtMost,
    AtLeast,
    /// By more than the tolerance.
    Below,
    /// By more than the tolerance.
    Above,
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Near => "=",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Below => "<",
            Self::Above => ">",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Reproduced,
    /// It differs, for a known cause.
    Explained(Cause),
    /// It should hold, and does not.
    Broken,
}

impl Agreement {
    /// Its value in the `verdict` column.
    pub fn name(self) -> &'static str {
        if self == Self::Reproduced { "reproduced" } else { "differs" }
    }
}

/// How much it says if a claim holds. Like the tolerance, it does not depend on the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It could have failed, nothing was chosen to meet it, and no other claim implies it.
    Independent,
    /// A value or a gap that the paper does not print was chosen to meet it.
    Fitted,
    /// It repeats another claim, or follows from others.
    Derived,
    /// It holds by construction, or for a planner that never leaves its lane.
    Sanity,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Independent, Self::Fitted, Self::Derived, Self::Sanity];

    /// Its value in the `kind` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Independent => "independent",
            Self::Fitted => "fitted",
            Self::Derived => "derived",
            Self::Sanity => "sanity",
        }
    }

    /// Of a series that repeats one claim, only the first is independent.
    pub(super) fn first(is_first: bool) -> Self {
        if is_first { Self::Independent } else { Self::Derived }
    }
}

#[derive(Clone, Debug)]
pub struct Claim {
    /// Where the paper makes it, and what is measured.
    pub text: String,
    pub kind: Kind,
    /// Empty for a count or a ratio.
    pub unit: &'static str,
    pub relation: Relation,
    pub published: f64,
    /// NaN if the experiment gave nothing to measure, which meets no relation.
    pub measured: f64,
    /// In the claim's unit.
    pub tolerance: f64,
    /// Why it is not expected to hold. A claim without one must.
    pub known_cause: Option<Cause>,
}

/// A measurement that has yet to be set against the paper.
pub(super) struct Measured(String, f64, &'static str);

pub(super) fn measured(text: impl Into<String>, value: f64, unit: &'static str) -> Measured {
    Measured(text.into(), value, unit)
}

impl Measured {
    pub fn is(self, relation: Relation, published: f64, tolerance: Tolerance) -> Claim {
        let Self(text, measured, unit) = self;
        let tolerance = tolerance.around(published);
        Claim {
            text,
            kind: Kind::Independent,
            unit,
            relation,
            published,
            measured,
            tolerance,
            known_cause: None,
        }
    }

    pub fn near(self, published: f64, tolerance: Tolerance) -> Claim {
        self.is(Relation::Near, published, tolerance)
    }
}

impl Claim {
    pub(super) fn count(text: impl Into<String>, count: u32, published: u32) -> Self {
        measured(text, count.into(), "").near(published.into(), Tolerance::None)
    }

    /// The ordering `lesser < greater` of two positive values, as their ratio.
    pub(super) fn less(text: impl Into<String>, lesser: f64, greater: f64) -> Self {
        measured(text, lesser / greater, "").is(Relation::Below, 1.0, Tolerance::Clear)
    }

    pub(super) fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub(super) fn unless(self, cause: impl Into<Option<Cause>>) -> Self {
        Self { known_cause: cause.into(), ..self }
    }

    pub fn verdict(&self) -> Agreement {
        const ROUNDING: f64 = 1e-9;
        let excess = self.measured - self.published;
        let holds = match self.relation {
            Relation::Near => excess.abs() <= self.tolerance + ROUNDING,
            Relation::AtMost => excess <= self.tolerance + ROUNDING,
            Relation::AtLeast => -excess <= self.tolerance + ROUNDING,
            Relation::Below => -excess > self.tolerance,
            Relation::Above => excess > self.tolerance,
        };
        match self.known_cause {
            _ if holds => Agreement::Reproduced,
            Some(cause) => Agreement::Explained(cause),
            None => Agreement::Broken,
        }
    }

    /// Its value in the `reason` column.
    pub fn reason(&self) -> &'static str {
        match (self.verdict(), self.relation) {
            (Agreement::Reproduced, Relation::Below | Relation::Above) => "The ordering holds.",
            (Agreement::Reproduced, _) if self.tolerance == 0.0 => "It holds with no tolerance.",
            (Agreement::Reproduced, _) => "It is within the tolerance.",
            (Agreement::Explained(cause), _) => cause.explanation,
            (Agreement::Broken, _) => "It should hold, so this is a defect in lanebench.",
        }
    }
}
