//! What the lateral and the longitudinal controller each return.

#[derive(Clone, Copy)]
pub enum Output {
    Optimal(f64),
    /// The QP gave no solution.
    Fallback(f64),
}

impl Output {
    pub fn value(self) -> f64 {
        let (Self::Optimal(value) | Self::Fallback(value)) = self;
        value
    }
}
