//! One run of CMA-ES (Hansen, "The CMA Evolution Strategy: A Tutorial", 2016) in the unit cube,
//! a generation at a time.
//!
//! The cmaes crate asks for one candidate's value before it shows the next, and its state cannot
//! be copied. To see a whole generation first, the run is repeated from its seed with the values
//! so far, and one generation further.

use cmaes::{CMAESOptions, DVector, Mode, ObjectiveFunction};

use super::Place;

/// The optimiser's space is mirrored this far beyond each bound, and the strip between counts as
/// the bound itself. A best value on a bound is then reached exactly.
const MARGIN: f64 = 0.05;

pub(crate) struct Strategy {
    options: CMAESOptions,
    values: Vec<f64>,
    /// The generation that awaits its values.
    pub candidates: Vec<Place>,
    /// The middle of that generation, which is the best guess at the optimum.
    pub centre: Place,
    /// The standard deviation of its widest coordinate.
    pub step_size: f64,
    /// Whether CMA-ES's own rules say that the run has nothing more to find.
    pub has_ended: bool,
}

impl Strategy {
    pub fn new(origin: Place, step_size: f64, population: usize, seed: u64) -> Self {
        let options = CMAESOptions::new(origin.clone(), step_size)
            .mode(Mode::Maximize)
            .population_size(population)
            .seed(seed);
        let mut strategy = Self {
            options,
            values: Vec::new(),
            candidates: Vec::new(),
            centre: origin,
            step_size,
            has_ended: false,
        };
        strategy.draw();
        strategy
    }

    pub fn generations(&self) -> usize {
        self.values.len() / self.options.population_size
    }

    /// Takes a finite value for each candidate, the greater the better, and draws new ones.
    pub fn tell(&mut self, values: &[f64]) {
        assert_eq!(values.len(), self.candidates.len(), "one value for each candidate");
        self.values.extend(values);
        self.draw();
    }

    fn draw(&mut self) {
        let replay = Replay { known: self.values.iter(), new: Vec::new() };
        let mut run = self.options.clone().build(replay).expect("the settings were checked");
        for _ in 0..self.generations() {
            self.has_ended |= run.next().is_some();
        }
        self.centre = folded(run.mean());
        self.step_size = run.sigma() * run.covariance_matrix().diagonal().max().sqrt();
        let _ = run.next();
        self.candidates = run.into_objective_function().new;
    }
}

struct Replay<'a> {
    known: std::slice::Iter<'a, f64>,
    new: Vec<Place>,
}

impl ObjectiveFunction for Replay<'_> {
    fn evaluate(&mut self, point: &DVector<f64>) -> f64 {
        self.known.next().copied().unwrap_or_else(|| {
            self.new.push(folded(point));
            0.0
        })
    }
}

fn folded(point: &DVector<f64>) -> Place {
    let width = 1.0 + 2.0 * MARGIN;
    let fold = |coordinate: &f64| {
        let along = (coordinate + MARGIN).rem_euclid(2.0 * width);
        (along.min(2.0 * width - along) - MARGIN).clamp(0.0, 1.0)
    };
    point.iter().map(fold).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_an_inner_optimum_and_one_on_a_bound() {
        let mut strategy = Strategy::new(vec![0.8, 0.3], 0.2, 8, 1);
        for _ in 0..30 {
            assert!(strategy.candidates.iter().flatten().all(|x| (0.0..=1.0).contains(x)));
            let value = |place: &Place| place[1] - 10.0 * (place[0] - 0.25).powi(2);
            strategy.tell(&strategy.candidates.iter().map(value).collect::<Vec<_>>());
        }
        assert!((strategy.centre[0] - 0.25).abs() < 0.01, "{:?}", strategy.centre);
        assert_eq!(strategy.centre[1], 1.0);
    }
}
