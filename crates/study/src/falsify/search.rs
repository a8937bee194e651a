//! The search: an even sample, and then runs of CMA-ES from its most dangerous scenarios.

use lanebench_core::seed;

use super::Prober;
use super::archive::Archive;
use super::reading::Ending;
use crate::Result;
use crate::optimiser::{Place, Strategy};

/// The part of the budget that goes to the even sample.
const OPENING_SHARE: f64 = 0.1;
/// Both are large, as the aim is the whole of a region that fails and not its worst point.
const POPULATION: usize = 48;
const STEP_SIZE: f64 = 0.3;
/// A run ends after this many generations with no distinct failure and no real rise in danger.
const PATIENCE: usize = 5;
const MIN_RISE: f64 = 0.01;
const MAX_GENERATIONS: usize = 30;
/// The danger that is assumed next to a known failure: high, but below that of a new one.
const DANGER_NEXT_TO_FAILURE: f64 = 0.9;

pub(super) fn sample_evenly(prober: &mut Prober, count: usize) -> Result<Archive> {
    let (space, settings) = (&prober.falsifier.space, &prober.falsifier.settings);
    let mut archive = Archive::new(settings.apart);
    for probe in prober.probe(space.even_sample(count, settings.seed))? {
        archive.add(probe);
    }
    Ok(archive)
}

pub(super) fn search(prober: &mut Prober) -> Result<Archive> {
    let settings = &prober.falsifier.settings;
    let opening = (OPENING_SHARE * settings.budget as f64).ceil() as usize;
    let mut archive = sample_evenly(prober, opening)?;
    let mut origins = archive.probes.clone();
    origins.sort_by(|a, b| b.reading.danger().total_cmp(&a.reading.danger()));
    for (number, origin) in origins.iter().cycle().enumerate() {
        if archive.probes.len() == settings.budget {
            break;
        }
        let seed = seed::derive(settings.seed, &format!("run {number}"));
        run(
            prober,
            &mut archive,
            Strategy::new(origin.place.clone(), STEP_SIZE, POPULATION, seed),
        )?;
    }
    Ok(archive)
}

fn run(prober: &mut Prober, archive: &mut Archive, mut strategy: Strategy) -> Result<()> {
    let (mut best_fitness, mut idle_generations) = (0.0, 0);
    while idle_generations < PATIENCE
        && strategy.generations() < MAX_GENERATIONS
        && !strategy.has_ended
    {
        let known = archive.distinct_count(Ending::Failure);
        let fitnesses = try_candidates(prober, archive, &strategy.candidates)?;
        if archive.probes.len() == prober.falsifier.settings.budget {
            break;
        }
        let best = fitnesses.iter().copied().fold(best_fitness, f64::max);
        let advanced =
            archive.distinct_count(Ending::Failure) > known || best > best_fitness + MIN_RISE;
        (best_fitness, idle_generations) = (best, if advanced { 0 } else { idle_generations + 1 });
        strategy.tell(&fitnesses);
    }
    Ok(())
}

/// Each candidate's fitness. One that lies next to a known failure could not be a distinct
/// one, so it is not driven; unless all do, as the budget would then never be spent.
fn try_candidates(
    prober: &mut Prober,
    archive: &mut Archive,
    places: &[Place],
) -> Result<Vec<f64>> {
    let (space, settings) = (&prober.falsifier.space, &prober.falsifier.settings);
    let candidates: Vec<Vec<f64>> = places.iter().map(|place| space.values_at(place)).collect();
    let novelty = |values: &Vec<f64>| archive.novelty(Ending::Failure, &space.place_of(values));
    let novelties: Vec<f64> = candidates.iter().map(novelty).collect();

    let all = 0..candidates.len();
    let mut driven: Vec<usize> = all.clone().filter(|&i| novelties[i] >= settings.apart).collect();
    if driven.is_empty() {
        driven.extend(all);
    }
    driven.truncate(settings.budget - archive.probes.len());

    let mut fitnesses: Vec<f64> = novelties.iter().map(|n| DANGER_NEXT_TO_FAILURE + n).collect();
    let probes = prober.probe(driven.iter().map(|&index| candidates[index].clone()).collect())?;
    for (index, probe) in driven.into_iter().zip(probes) {
        fitnesses[index] = archive.add(probe);
    }
    Ok(fitnesses)
}
