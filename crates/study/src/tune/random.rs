//! Random search with the same budget, as a yardstick.

use rand::Rng;

use super::generation::Trainer;
use super::race::{Finalist, Seeding, race};
use super::reading::Reading;
use super::record::{Generation, Search, Trial};
use super::tuner::Tuner;
use crate::Result;

/// It has no model to pool its candidates' episodes, so it tries fewer on more scenarios.
const POPULATION: usize = 16;
const BATCH: usize = 80;
const FINALISTS: usize = 8;

/// Uniform draws, each generation on the same scenarios as the start. `episodes` is what the search
/// that it is compared with drove.
pub(super) fn search(tuner: &mut Tuner, episodes: usize) -> Result<Search> {
    let (settings, mut trainer) = (tuner.settings, Trainer::new(tuner, "random search", 0)?);
    let (space, for_train) = (&settings.space, episodes * 3 / 4);
    let batch = BATCH.min(for_train / (POPULATION + 1)).clamp(1, settings.train_count);
    for generation in 1..=(for_train / ((POPULATION + 1) * batch)).max(1) {
        let mut draw = || space.home.iter().map(|_| trainer.random.random()).collect::<Vec<f64>>();
        let mut all: Vec<_> = (0..POPULATION).map(|_| space.values_at(&draw())).collect();
        all.push(space.start_values());
        let scenarios = trainer.take(tuner, batch).into_iter().map(|case| case.scenario).collect();
        let rows = tuner.run(&[tuner.job(all.iter().map(Vec::as_slice), scenarios)])?.remove(0);
        let own =
            |index: usize| -> Vec<Reading> { rows.iter().map(|row| row[index].clone()).collect() };
        let trial =
            |index: usize| tuner.trial(generation, &all[index], &own(index), &own(POPULATION));
        let trials = (0..POPULATION).map(trial).collect();
        trainer.generations.push(Generation { trials, batch, ..Generation::default() });
        trainer.spent += all.len() * batch;
    }

    let mut tried: Vec<&Trial> = trainer.generations.iter().flat_map(|one| &one.trials).collect();
    tried.sort_by(|a, b| a.limit_excess.total_cmp(&b.limit_excess).then(b.gain.total_cmp(&a.gain)));
    let finalists = tried.into_iter().take(FINALISTS).map(|trial| Finalist {
        name: "a draw".into(),
        generation: trial.generation,
        values: trial.values.clone(),
    });
    let (finalists, begun) = (finalists.collect(), tuner.evaluator.episodes());
    let mut search = Search { generations: trainer.generations, ..Search::default() };
    race(tuner, finalists, Seeding::Even, episodes.saturating_sub(trainer.spent), &mut search)?;
    search.episodes = trainer.spent + tuner.evaluator.episodes() - begun;
    Ok(search)
}
