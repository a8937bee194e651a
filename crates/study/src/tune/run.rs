//! One run of CMA-ES, whose centre the model corrects after each generation.
//!
//! CMA-ES learns from the last generation alone, and in noise its centre wanders. The model has
//! every generation, but holds only near where they were. So each takes a step in turn.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::Settings;
use super::guide::{Aim, Guide, WORTHWHILE, with};
use super::space::Lever;
use crate::optimiser::{Place, Strategy};
use crate::stats::mean;

/// How far the model may move the centre, in standard deviations of the candidates.
const REACH: f64 = 0.5;
/// The share of the candidates that draw a choice afresh.
const CHOICE_DRAWS: f64 = 0.5;
/// No parameter is screened out, and no run has settled, before so many generations.
const SCREEN_AFTER: usize = 4;
const SETTLE_AFTER: usize = 10;
/// A run whose step size falls below this has converged.
const CONVERGED_STEP_SIZE: f64 = 0.005;

pub(super) struct Run<'a> {
    settings: &'a Settings,
    pub aim: Aim,
    strategy: Strategy,
    /// Or else its model knows too little of the start to hold anything there.
    began_at_start: bool,
    /// After each generation.
    centres: Vec<Place>,
    /// The levers that are held at the start, as the model sees nothing to gain from them. They
    /// come back if it loses that certainty.
    pub screened: Vec<&'a Lever>,
}

impl<'a> Run<'a> {
    pub fn new(settings: &'a Settings, aim: Aim, origin: Place, random: &mut Pcg64Mcg) -> Self {
        let (sampling, began_at_start) = (settings.sampling, origin == settings.space.home);
        let strategy =
            Strategy::new(origin, sampling.step_size, sampling.population, random.random());
        Self { settings, aim, strategy, began_at_start, centres: Vec::new(), screened: Vec::new() }
    }

    pub fn centre(&self) -> &Place {
        &self.strategy.centre
    }

    pub fn generations(&self) -> usize {
        self.strategy.generations()
    }

    fn held(&self, place: &[f64]) -> Place {
        let home = &self.settings.space.home;
        self.screened.iter().fold(place.to_vec(), |place, lever| lever.set(&place, home))
    }

    /// The dimensions that are not screened out, each with its options if it is a choice.
    fn free(&self) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let dimensions = self.settings.space.dimensions.iter().enumerate();
        let is_free = |index| self.screened.iter().all(|lever| !lever.members.contains(&index));
        dimensions.filter(move |one| is_free(one.0)).map(|(index, one)| (index, one.options()))
    }

    /// The standard deviation of each number that is not screened out.
    fn spreads(&self) -> Vec<f64> {
        let numbers = self.free().filter(|(_, options)| options.is_empty());
        numbers.map(|(index, _)| self.strategy.spreads[index]).collect()
    }

    pub fn step_size(&self) -> Option<f64> {
        Some(self.spreads()).filter(|spreads| !spreads.is_empty()).map(mean)
    }

    pub fn ask(&self, guide: &Guide, random: &mut Pcg64Mcg) -> Vec<Place> {
        let centre = self.centre();
        let mut candidates: Vec<_> =
            self.strategy.candidates.iter().map(|one| self.held(one)).collect();
        // Names have no order, so they are drawn apart from the numbers.
        for (index, mut options) in self.free().filter(|(_, options)| !options.is_empty()) {
            options.retain(|&option| {
                let (merit, doubt) = guide.change(&self.aim, centre, &with(centre, index, option));
                merit + 3.0 * doubt >= 0.0
            });
            for candidate in &mut candidates {
                let drawn = options.choose(random).filter(|_| random.random_bool(CHOICE_DRAWS));
                candidate[index] = *drawn.unwrap_or(&centre[index]);
            }
        }
        candidates
    }

    pub fn tell(&mut self, merits: &[f64], guide: &Guide) {
        let space = &self.settings.space;
        self.strategy.tell(merits);
        if self.began_at_start && self.generations() >= SCREEN_AFTER {
            let is_idle = |lever: &&Lever| {
                let at_start = lever.set(self.centre(), &space.home);
                !lever.must_move && !guide.may_gain(lever, &at_start, 1.5, 2.0 * WORTHWHILE)
            };
            self.screened = space.levers.iter().filter(is_idle).collect();
        }
        let mut centre = self.held(self.centre());
        for (index, options) in self.free() {
            let reach = REACH * self.strategy.spreads[index];
            // The nearest first, as the first of equals wins.
            let steps = [0.0, -0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1.0, 1.0];
            let near = steps.map(|step| (centre[index] + step * reach).clamp(0.0, 1.0));
            let points = if options.is_empty() { &near[..] } else { &options };
            let places = points.iter().map(|&point| with(&centre, index, point));
            let rated = places.map(|place| (guide.merit(&self.aim, &place), place));
            centre = rated.min_by(|a, b| b.0.total_cmp(&a.0)).expect("there are points").1;
        }
        self.strategy.move_to(centre.clone());
        self.centres.push(centre);
    }

    /// The best guess after so many generations. The best candidate is mostly the luckiest, and
    /// even the centre jitters, so it is the mean centre over the last third of them.
    pub fn guess_after(&self, generations: usize) -> Place {
        let recent = &self.centres[generations * 2 / 3..generations];
        let Some(last) = recent.last() else { return self.centre().clone() };
        let dimensions = self.settings.space.dimensions.iter().enumerate();
        let coordinates = dimensions.map(|(index, dimension)| match dimension.choices.is_empty() {
            true => mean(recent.iter().map(|centre| centre[index])),
            false => last[index],
        });
        coordinates.collect()
    }

    pub fn guess(&self) -> Place {
        self.held(&self.guess_after(self.generations()))
    }

    pub fn has_converged(&self) -> bool {
        self.strategy.has_ended
            || self
                .spreads()
                .into_iter()
                .reduce(f64::max)
                .is_some_and(|size| size < CONVERGED_STEP_SIZE)
            || self.generations() >= self.settings.sampling.restart_after
    }

    /// Whether its last third gained nothing, and the model holds out little hope of more.
    pub fn has_settled(&self, guide: &Guide) -> bool {
        if self.generations() < SETTLE_AFTER {
            return false;
        }
        let (before, now) = (self.guess_after(self.generations() * 2 / 3), self.guess());
        let has_hope = |lever| guide.may_gain(lever, &now, 1.0, 4.0 * WORTHWHILE);
        guide.change(&self.aim, &before, &now).0 < WORTHWHILE / 2.0
            && !self.settings.space.levers.iter().any(has_hope)
    }
}
