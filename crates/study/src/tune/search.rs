//! One search: generations on train, then a race and an ablation on validation.

use rand::Rng;

use super::ablation::{ablate, scenarios_per_change};
use super::generation::Trainer;
use super::guide::{Aim, Guide};
use super::race::{Finalist, Seeding, last_round, race};
use super::record::{Search, Stop};
use super::repair::repair;
use super::run::Run;
use super::tuner::Tuner;
use crate::Result;
use crate::optimiser::{Place, to_digits};
use crate::stats::mean;

/// The most that the race and the repair take of the episodes on validation. The ablation has the rest.
const RACE_SHARE: f64 = 0.42;
const REPAIR_SHARE: f64 = 0.35;
/// The search stops after so many restarts in a row that end no better than an earlier run.
const FRUITLESS_RESTARTS: usize = 3;
/// The validation scenarios that decide that.
const RESTART_SCENARIOS: usize = 100;
const VALUED: &str = "the changes that the model values";

/// A run that has ended, with its model.
struct Finished<'a> {
    run: Run<'a>,
    guide: Guide<'a>,
    /// The generations before its first.
    earlier: usize,
}

pub(super) fn search(tuner: &mut Tuner, aim: &Aim, repeat: usize) -> Result<Search> {
    let mut trainer = Trainer::new(tuner, "cma-es", repeat)?;
    let (runs, stop) = evolve(tuner, &mut trainer, aim)?;
    tuner.allowance.stop_clock();

    let (episodes, begun) = (tuner.allowance.validation(trainer.spent), tuner.evaluator.episodes());
    let used = |tuner: &Tuner| tuner.evaluator.episodes() - begun;
    let mut search = Search { generations: trainer.generations, stop, ..Search::default() };
    let [for_race, for_repair] =
        [RACE_SHARE, REPAIR_SHARE].map(|share| (share * episodes as f64) as usize);
    let space = &tuner.settings.space;
    // Without an ablation, only the model can keep idle changes out of the pick.
    let can_ablate = scenarios_per_change(space.levers.len(), episodes - for_race - for_repair) > 0;
    let Finished { run, guide, .. } = &runs[0];
    let (name, favourite) = match can_ablate {
        true => ("every change", run.guess()),
        false => (VALUED, guide.pruned(aim, run.guess())),
    };
    let mut finalists = runs[0].finalists(tuner, name, &favourite);
    finalists.extend(runs[0].checkpoints(tuner));
    finalists
        .extend(runs[1..].iter().map(|one| one.at_end(tuner, "another run", &one.run.guess())));
    if matches!(aim, Aim::GainThatHolds) {
        let count = last_round(finalists.len(), for_race);
        let repaired = repair(tuner, (guide, aim), favourite, count, for_repair)?;
        if space.values_at(&repaired) != finalists[0].values {
            // The other finalists are as likely to fail, though a race's first rounds would not show it.
            finalists = runs[0].finalists(tuner, "the changes, cut back for the gate", &repaired);
        }
    }
    race(tuner, finalists, Seeding::FirstIsFavourite, for_race, &mut search)?;
    if let Some(own) = runs.iter().find(|one| one.made(search.pick().generation)) {
        ablate(tuner, &own.guide, aim, episodes.saturating_sub(used(tuner)), &mut search)?;
    }
    search.episodes = trainer.spent + used(tuner);
    Ok(search)
}

/// The runs, the best first. One that ends early is followed by another from a random place.
fn evolve<'a>(
    tuner: &mut Tuner<'a, '_>,
    trainer: &mut Trainer,
    aim: &Aim,
) -> Result<(Vec<Finished<'a>>, Stop)> {
    let settings = tuner.settings;
    let most_generations = settings.budget.generations.unwrap_or(usize::MAX);
    let (mut runs, mut origin) = (Vec::new(), settings.space.home.clone());
    let (mut best, mut fruitless) = ((f64::NEG_INFINITY, 0.0), 0);
    loop {
        let (earlier, mut guide) =
            (trainer.generations.len(), Guide::new(settings, !runs.is_empty()));
        let mut run = Run::new(settings, aim.clone(), origin, &mut trainer.random);
        let mut has_ended = false;
        while !has_ended
            && trainer.generations.len() < most_generations
            && let Some(batch) = trainer.next_batch(tuner, settings.sampling.population)
        {
            trainer.advance(tuner, &mut run, &mut guide, batch)?;
            has_ended = run.has_converged() || run.has_settled(&guide);
        }
        if run.generations() == 0 {
            return Ok((runs, Stop::Budget));
        }
        // A restart has further to go than this run had, so it needs room for twice as much.
        let has_room = tuner.allowance.train().saturating_sub(trainer.spent) > 2 * guide.episodes
            && most_generations - trainer.generations.len() > run.generations();
        let was_cut_short = run.generations() >= settings.sampling.restart_after;
        let goes_on = has_ended && (has_room || was_cut_short);

        let mut rank = 0;
        if goes_on || !runs.is_empty() {
            let standing = standing(tuner, trainer, &run.guess())?;
            if standing > best {
                (best, fruitless) = (standing, 0);
            } else {
                (rank, fruitless) = (runs.len(), fruitless + 1);
            }
        }
        runs.insert(rank, Finished { run, guide, earlier });
        if !goes_on || fruitless == FRUITLESS_RESTARTS {
            return Ok((runs, if has_ended { Stop::NothingMoreGained } else { Stop::Budget }));
        }
        trainer.generations.last_mut().expect("the run had a generation").ends_run = true;
        origin = settings.space.home.iter().map(|_| trainer.random.random()).collect();
    }
}

/// How well a run's guess keeps the limits, and then its gain to three digits, on a few scenarios.
fn standing(tuner: &mut Tuner, trainer: &mut Trainer, guess: &Place) -> Result<(f64, f64)> {
    let (space, objective) = (&tuner.settings.space, &tuner.settings.objective);
    let count = RESTART_SCENARIOS.min(tuner.allowance.validation(trainer.spent) / 20).max(1);
    let start = tuner.validate(&space.start_values(), count)?;
    let own = tuner.validate(&space.values_at(guess), count)?;
    trainer.spent += 2 * own.len();
    let gain = to_digits(mean(objective.gains(&own, &start)), 3);
    Ok((-objective.excess(&own, &start), gain))
}

impl Finished<'_> {
    fn made(&self, generation: usize) -> bool {
        (self.earlier + 1..=self.earlier + self.run.generations()).contains(&generation)
    }

    fn at_end(&self, tuner: &Tuner, name: &str, place: &[f64]) -> Finalist {
        Finalist {
            name: name.to_owned(),
            generation: self.earlier + self.run.generations(),
            values: tuner.settings.space.values_at(place),
        }
    }

    /// The favourite, and two that are more cautious, in case it went too far.
    fn finalists(&self, tuner: &Tuner, name: &str, favourite: &Place) -> Vec<Finalist> {
        let valued = self.guide.pruned(&self.run.aim, favourite.clone());
        let halved = tuner.settings.space.towards(favourite, 0.5);
        vec![
            self.at_end(tuner, name, favourite),
            self.at_end(tuner, VALUED, &valued),
            self.at_end(tuner, "half of each change", &halved),
        ]
    }

    fn checkpoints(&self, tuner: &Tuner) -> Vec<Finalist> {
        let (Self { run, guide, earlier }, settings) = (self, tuner.settings);
        let interval = settings.sampling.validate_every.unwrap_or(run.generations());
        let checkpoint = |generation| Finalist {
            name: "a checkpoint".into(),
            generation: earlier + generation,
            values: settings.space.values_at(&guide.pruned(&run.aim, run.guess_after(generation))),
        };
        (interval..run.generations()).step_by(interval).map(checkpoint).collect()
    }
}
