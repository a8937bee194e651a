//! Which parameters matter, judged from the trials that the search made anyway.

use nalgebra::DMatrix;

use super::search::Generation;
use super::space::Space;
use crate::stats::mean;

/// With fewer trials than this beyond those that the fit uses up, there is no answer.
const LEAST_SPARE_TRIALS: usize = 20;
/// Keeps the fit defined when columns repeat each other, as those of shares do.
const RIDGE: f64 = 1e-6;

/// For each parameter, the share of the differences within generations that it explains.
///
/// A parabola in each parameter is fitted to the gains. A parameter's share is what the fit loses
/// without it, less what any two useless terms would explain.
pub(super) fn importance(space: &Space, generations: &[Generation]) -> Option<Vec<f64>> {
    let terms = 2 * space.dimensions.len();
    let rows: Vec<Vec<f64>> = generations.iter().flat_map(|one| centred_rows(space, one)).collect();
    let spare = rows.len().checked_sub(generations.len() + terms)?;
    let data = DMatrix::from_row_iterator(rows.len(), terms + 1, rows.into_iter().flatten());
    let products = data.tr_mul(&data);
    let total = products[(terms, terms)];
    if spare < LEAST_SPARE_TRIALS || total < 1e-18 {
        return None;
    }

    let explained_without = |left_out: Option<usize>| {
        let kept: Vec<usize> = (0..terms).filter(|term| Some(term / 2) != left_out).collect();
        let rows = products.select_rows(&kept);
        let ridge = DMatrix::identity(kept.len(), kept.len()) * RIDGE;
        let moments = rows.column(terms);
        Some((rows.select_columns(&kept) + ridge).cholesky()?.solve(&moments).dot(&moments))
    };
    let explained = explained_without(None)?;
    let by_chance = 2.0 * (total - explained) / spare as f64;
    let share = |parameter| {
        Some(((explained - explained_without(Some(parameter))? - by_chance) / total).max(0.0))
    };
    (0..space.dimensions.len()).map(share).collect()
}

/// For each trial: each parameter's place and its square, then the gain, all less the
/// generation's mean, as generations meet different scenarios.
fn centred_rows(space: &Space, generation: &Generation) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for trial in &generation.trials {
        let terms = space.place_of(&trial.values).into_iter().flat_map(|x| [x, x * x]);
        rows.push(terms.chain([trial.gain]).collect());
    }
    for column in 0..=2 * space.dimensions.len() {
        let middle = mean(rows.iter().map(|row| row[column]));
        rows.iter_mut().for_each(|row| row[column] -= middle);
    }
    rows
}
