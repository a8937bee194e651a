//! A search for the values that cannot be bettered in one column without a loss in another.
//!
//! Several runs take turns and share one model. One seeks each column alone. The others push
//! outwards from points spread evenly between those (Das and Dennis, "Normal-Boundary
//! Intersection", 1998), which unlike a weighted sum also finds the hollow parts of a front.

use super::generation::Trainer;
use super::guide::{Aim, Guide};
use super::record::{Checkpoint, Search};
use super::run::Run;
use super::tuner::Tuner;
use crate::Result;

pub const MAX_FRONT_POINTS: usize = 10;

/// For each run, each column's share of its point. Those of one column alone come first.
pub(super) fn directions(columns: usize) -> Vec<Vec<f64>> {
    let mut all: Vec<Vec<u8>> = match columns {
        2 => (0..=6).map(|first| vec![first, 6 - first]).collect(),
        3 => (0..=3).flat_map(|a| (0..=3 - a).map(move |b| vec![a, b, 3 - a - b])).collect(),
        _ => Vec::new(),
    };
    let whole = all.first().map_or(1, |parts| parts.iter().sum());
    all.sort_by_key(|parts| parts.iter().position(|&part| part == whole).unwrap_or(columns));
    let shares =
        |parts: Vec<u8>| parts.into_iter().map(|part| f64::from(part) / f64::from(whole)).collect();
    all.into_iter().map(shares).collect()
}

/// The search, and its checkpoints that are on the front, the best in the first column first.
/// Its pick is the first of those that keeps the limits and beats the start in every column.
pub(super) fn search(tuner: &mut Tuner) -> Result<(Search, Vec<usize>)> {
    let (settings, mut trainer) = (tuner.settings, Trainer::new(tuner, "pareto", 0)?);
    let (space, columns) = (&settings.space, settings.objective.columns());
    let (directions, mut guide) = (directions(columns), Guide::new(settings, false));
    let mut runs: Vec<Run> = (0..directions.len())
        .map(|turn| {
            Run::new(settings, Aim::Column(turn % columns), space.home.clone(), &mut trainer.random)
        })
        .collect();
    if settings.sampling.batch.is_none() {
        trainer.share_among(runs.len());
    }
    let most = settings.budget.generations.map_or(usize::MAX, |each| each * runs.len());
    for turn in (0..runs.len()).cycle().take(most) {
        let Some(batch) = trainer.next_batch(tuner, settings.sampling.population) else { break };
        if turn >= columns {
            runs[turn].aim = aim_between(&runs[..columns], &directions[turn], &guide);
        }
        let run = &mut runs[turn];
        if run.has_converged() {
            // Its aim moves with the other runs, so it goes on from where it is.
            *run = Run::new(settings, run.aim.clone(), run.guess(), &mut trainer.random);
        }
        trainer.advance(tuner, run, &mut guide, batch)?;
    }
    tuner.allowance.stop_clock();

    let mut field = vec![space.start_values()];
    for run in runs.iter().filter(|run| run.generations() > 0) {
        let values = space.values_at(&guide.pruned(&run.aim, run.guess()));
        if !field.contains(&values) {
            field.push(values);
        }
    }
    let count = (tuner.allowance.validation(trainer.spent) / field.len()).max(1);
    let mut search =
        Search { generations: trainer.generations, episodes: trainer.spent, ..Search::default() };
    let front = validate(tuner, &field, count, &mut search)?;
    Ok((search, front))
}

fn aim_between(extremes: &[Run], shares: &[f64], guide: &Guide) -> Aim {
    let gains: Vec<_> =
        extremes.iter().map(|run| guide.gains(&guide.terms_at(run.centre()))).collect();
    let column = |column: usize| {
        let values = || gains.iter().map(|gains| gains[column]);
        let span = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        let point: f64 = values().zip(shares).map(|(gain, share)| gain * share).sum();
        (point, span.max(0.1 * guide.column(column).unit).max(1e-12))
    };
    let (point, spans) = (0..shares.len()).map(column).unzip();
    Aim::Beyond { point, spans }
}

/// `field` begins with the start.
fn validate(
    tuner: &mut Tuner,
    field: &[Vec<f64>],
    count: usize,
    search: &mut Search,
) -> Result<Vec<usize>> {
    let objective = &tuner.settings.objective;
    let (start, mut merits) = (tuner.validate(&field[0], count)?, Vec::new());
    for (index, values) in field.iter().enumerate() {
        let own = tuner.validate(values, count)?;
        let generation = if index == 0 { 0 } else { search.generations.len() };
        let trial = tuner.trial(generation, values, &own, &start);
        let columns = objective.targets.iter().enumerate();
        let levels =
            columns.map(|(column, target)| target.side.sign() * objective.level(column, &own));
        // Values that break a limit push none off the front that keep them all.
        merits.push(levels.chain([f64::from(trial.limit_excess == 0.0)]).collect::<Vec<f64>>());
        let name = if index == 0 { "the start" } else { "the end of a run" }.to_owned();
        let passes_gate = tuner.passes_gate_on_validation(&start, &own)?;
        search.checkpoints.push(Checkpoint { name, trial, passes_gate });
        search.episodes += own.len();
    }
    let is_on_front = |&index: &usize| !merits.iter().any(|other| dominates(other, &merits[index]));
    let mut front: Vec<usize> = (1..field.len()).filter(is_on_front).collect();
    front.sort_by(|&a, &b| merits[b][0].total_cmp(&merits[a][0]));
    let is_better = |&&index: &&usize| {
        dominates(&merits[index], &merits[0]) && search.checkpoints[index].trial.limit_excess == 0.0
    };
    let better: Vec<usize> = front.iter().filter(is_better).copied().collect();
    let passing = better.iter().find(|&&index| search.checkpoints[index].passes_gate);
    search.picked = passing.or(better.first()).copied().unwrap_or(0);
    Ok(front)
}

/// Whether `own` is as great as `other` everywhere, and greater somewhere.
pub(super) fn dominates(own: &[f64], other: &[f64]) -> bool {
    own != other && own.iter().zip(other).all(|(own, other)| own >= other)
}
