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
/// No coordinate spreads wider than this, unless it began so. A centre that is held back, at a bound
/// or by [`Strategy::move_to`], makes CMA-ES widen its steps without end.
const WIDEST_SPREAD: f64 = 0.2;

pub(crate) struct Strategy {
    options: CMAESOptions,
    values: Vec<f64>,
    /// The crate's own centre. Only its steps are taken over, as [`Self::move_to`] moves the centre too.
    mean: DVector<f64>,
    /// From the centre to each candidate.
    offsets: Vec<DVector<f64>>,
    /// What each coordinate's offsets are multiplied by, to keep them within the widest spread.
    narrowing: DVector<f64>,
    /// The generation that awaits its values.
    pub candidates: Vec<Place>,
    /// The middle of that generation, which is the best guess at the optimum.
    pub centre: Place,
    /// The standard deviation of each coordinate.
    pub spreads: Vec<f64>,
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
            mean: origin.clone().into(),
            offsets: Vec::new(),
            narrowing: DVector::zeros(origin.len()),
            candidates: Vec::new(),
            centre: origin,
            spreads: Vec::new(),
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

    /// Moves the centre, and the waiting candidates with it.
    pub fn move_to(&mut self, centre: Place) {
        let point = DVector::from(centre.clone());
        self.candidates = self.offsets.iter().map(|offset| folded(&(&point + offset))).collect();
        self.centre = centre;
    }

    fn draw(&mut self) {
        let replay = Replay { known: self.values.iter(), new: Vec::new() };
        let mut run = self.options.clone().build(replay).expect("the settings were checked");
        for _ in 0..self.generations() {
            self.has_ended |= run.next().is_some();
        }
        let step = (run.mean() - &self.mean).component_mul(&self.narrowing);
        self.mean = run.mean().clone();
        let widest = self.options.initial_step_size.max(WIDEST_SPREAD);
        let spreads =
            run.covariance_matrix().diagonal().map(|variance| run.sigma() * variance.sqrt());
        self.narrowing = spreads.map(|spread| (widest / spread).min(1.0));
        self.spreads = spreads.iter().map(|spread| spread.min(widest)).collect();
        let _ = run.next();
        let offset = |point: DVector<f64>| (point - &self.mean).component_mul(&self.narrowing);
        self.offsets = run.into_objective_function().new.into_iter().map(offset).collect();
        let centre = self.centre.iter().zip(&step).map(|(own, step)| (own + step).clamp(0.0, 1.0));
        self.move_to(centre.collect());
    }
}

struct Replay<'a> {
    known: std::slice::Iter<'a, f64>,
    new: Vec<DVector<f64>>,
}

impl ObjectiveFunction for Replay<'_> {
    fn evaluate(&mut self, point: &DVector<f64>) -> f64 {
        self.known.next().copied().unwrap_or_else(|| {
            self.new.push(point.clone());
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
        assert!(strategy.centre[1] > 0.999, "{:?}", strategy.centre);
    }
}
