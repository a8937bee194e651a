//! The two halves of a trajectory: a longitudinal motion and a lateral one.

use lanebench_core::curve::{Boundary, Polynomial};
use lanebench_core::{Road, greater, lesser};

pub(super) const POINTS: usize = 31;
pub(super) const STEP_S: f64 = 0.2;
pub(super) const HORIZON_S: f64 = STEP_S * (POINTS - 1) as f64;
pub(super) const TIMES_S: [f64; POINTS] = {
    let (mut times_s, mut index) = ([0.0; POINTS], 0);
    while index < POINTS {
        times_s[index] = index as f64 * STEP_S;
        index += 1;
    }
    times_s
};

/// A quantity and its two rates at each point.
#[derive(Clone, Debug, Default)]
pub(super) struct Samples {
    pub value: [f64; POINTS],
    pub rate: [f64; POINTS],
    pub accel: [f64; POINTS],
}

impl Samples {
    #[inline]
    fn of(at: impl Fn(usize) -> Boundary) -> Self {
        let mut samples = Self::default();
        for index in 0..POINTS {
            let Boundary { value, first, second } = at(index);
            (samples.value[index], samples.rate[index], samples.accel[index]) =
                (value, first, second);
        }
        samples
    }
}

/// A polynomial up to `span`, and a straight line from there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub polynomial: Polynomial,
    pub span: f64,
}

impl Piece {
    pub fn quintic(start: Boundary, end: Boundary, span: f64) -> Self {
        Self { polynomial: Polynomial::quintic(start, end, span), span }
    }

    /// To a steady speed, wherever that is reached.
    pub fn quartic(start: Boundary, speed_mps: f64, span: f64) -> Self {
        Self { polynomial: Polynomial::quartic(start, speed_mps, 0.0, span), span }
    }

    /// To a stop at a steady rate, from now.
    pub fn braking(start: Boundary, brake_mps2: f64) -> Self {
        let polynomial = Polynomial([start.value, start.first, -0.5 * brake_mps2, 0.0, 0.0, 0.0]);
        Self { polynomial, span: start.first / brake_mps2 }
    }

    #[inline]
    pub fn at(&self, x: f64) -> Boundary {
        let within = lesser(x, self.span);
        let Boundary { value, first, second } = self.polynomial.at(within);
        let second = if x < self.span { second } else { 0.0 };
        Boundary { value: value + first * (x - within), first, second }
    }

    /// The integral of the squared third derivative.
    pub fn squared_jerk(&self) -> f64 {
        let [.., cubic, quartic, quintic] = self.polynomial.0;
        let span = self.span;
        let (a, b, c) = (6.0 * cubic, 24.0 * quartic * span, 60.0 * quintic * span * span);
        span * (a * a + a * b + (b * b + 2.0 * a * c) / 3.0 + 0.5 * b * c + 0.2 * c * c)
    }
}

/// s over time.
#[derive(Clone, Debug)]
pub(super) struct Longitudinal {
    pub piece: Piece,
    pub samples: Samples,
    /// The road's curvature at each point.
    pub curvatures_per_m: [f64; POINTS],
    pub cost_s: f64,
    /// It is emergency braking, and not one of the method's polynomials.
    pub is_emergency: bool,
}

impl Longitudinal {
    pub fn new(road: &Road, piece: Piece) -> Self {
        let samples = Samples::of(|index| piece.at(TIMES_S[index]));
        let curvatures_per_m = if road.line.is_straight() {
            [0.0; POINTS]
        } else {
            samples.value.map(|s_m| road.curvature_per_m(s_m))
        };
        Self { piece, samples, curvatures_per_m, cost_s: 0.0, is_emergency: false }
    }
}

/// What a lateral motion is a function of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Over {
    Time,
    /// The distance driven, so that a slow vehicle is not asked to move sideways.
    Distance,
}

/// The offset from a lane's centre.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lateral {
    pub lane: usize,
    pub piece: Piece,
    pub over: Over,
    pub cost_s: f64,
}

impl Lateral {
    /// The offset and its rates at a time, when the longitudinal motion has come so far.
    #[inline]
    pub fn at(&self, time_s: f64, driven: Boundary) -> Boundary {
        match self.over {
            Over::Time => self.piece.at(time_s),
            Over::Distance => over_time(self.piece.at(greater(driven.value, 0.0)), driven),
        }
    }

    pub fn samples(&self, longitudinal: &Samples) -> Samples {
        match self.over {
            Over::Time => Samples::of(|index| self.piece.at(TIMES_S[index])),
            Over::Distance => Samples::of(|index| {
                let value = longitudinal.value[index] - longitudinal.value[0];
                self.at(
                    0.0,
                    Boundary {
                        value,
                        first: longitudinal.rate[index],
                        second: longitudinal.accel[index],
                    },
                )
            }),
        }
    }
}

/// Turns derivatives by s into rates.
#[inline]
pub(super) fn over_time(path: Boundary, longitudinal: Boundary) -> Boundary {
    Boundary {
        value: path.value,
        first: path.first * longitudinal.first,
        second: path.second * longitudinal.first * longitudinal.first
            + path.first * longitudinal.second,
    }
}

/// Turns rates into derivatives by s.
pub(super) fn over_distance(lateral: Boundary, longitudinal: Boundary) -> Boundary {
    let speed_mps = longitudinal.first.max(0.5);
    let first = lateral.first / speed_mps;
    let second = (lateral.second - first * longitudinal.second) / (speed_mps * speed_mps);
    Boundary { value: lateral.value, first, second }
}
