//! Sums of fixed-size vectors, written so that they are vectorised.

/// Adds a matrix, given by its columns, times a vector.
#[inline]
pub(super) fn add_product<const ROWS: usize, const COLUMNS: usize>(
    sum: &mut [f64; ROWS],
    columns: &[[f64; ROWS]; COLUMNS],
    vector: &[f64; COLUMNS],
) {
    // With the rows outside, this is vectorised; with the columns outside, it is not.
    for (row, sum) in sum.iter_mut().enumerate() {
        for (column, factor) in columns.iter().zip(vector) {
            *sum += column[row] * factor;
        }
    }
}

#[inline]
pub(super) fn add_scaled<const N: usize>(sum: &mut [f64; N], term: &[f64; N], factor: f64) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += term * factor;
    }
}
