//! Jerk-optimal polynomials between boundary states.

/// A value with its first and second derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Boundary {
    pub value: f64,
    pub first: f64,
    pub second: f64,
}

impl Boundary {
    #[inline]
    pub const fn at_rest(value: f64) -> Self {
        Self { value, first: 0.0, second: 0.0 }
    }
}

/// The coefficients of a polynomial of degree five or less, the constant first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Polynomial(pub [f64; 6]);

impl Polynomial {
    /// The quintic that is `start` at zero and `end` at `span`.
    #[inline]
    pub fn quintic(start: Boundary, end: Boundary, span: f64) -> Self {
        let value = end.value - start.value - span * (start.first + 0.5 * start.second * span);
        let first = (end.first - start.first - start.second * span) * span;
        let second = (end.second - start.second) * span * span;
        let inverse = 1.0 / span;
        let cube = inverse * inverse * inverse;
        Self([
            start.value,
            start.first,
            0.5 * start.second,
            (10.0 * value - 4.0 * first + 0.5 * second) * cube,
            (-15.0 * value + 7.0 * first - second) * cube * inverse,
            (6.0 * value - 3.0 * first + 0.5 * second) * cube * inverse * inverse,
        ])
    }

    /// The quartic that is `start` at zero and has these derivatives at `span`, at any value.
    #[inline]
    pub fn quartic(start: Boundary, end_first: f64, end_second: f64, span: f64) -> Self {
        let first = end_first - start.first - start.second * span;
        let second = (end_second - start.second) * span;
        let cubic = (first - second / 3.0) / (span * span);
        let quartic = (0.25 * second - 0.5 * first) / (span * span * span);
        Self([start.value, start.first, 0.5 * start.second, cubic, quartic, 0.0])
    }

    #[inline]
    pub fn value(&self, x: f64) -> f64 {
        let c = &self.0;
        c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * c[5]))))
    }

    #[inline]
    pub fn at(&self, x: f64) -> Boundary {
        let c = &self.0;
        Boundary {
            value: self.value(x),
            first: c[1] + x * (2.0 * c[2] + x * (3.0 * c[3] + x * (4.0 * c[4] + x * 5.0 * c[5]))),
            second: 2.0 * c[2] + x * (6.0 * c[3] + x * (12.0 * c[4] + x * 20.0 * c[5])),
        }
    }
}
