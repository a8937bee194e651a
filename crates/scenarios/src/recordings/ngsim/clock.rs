//! Which of `Global_Time` and `Frame_ID` tells the time, and which recording a row belongs to.
//! Spreadsheets round the first, and tools that thin out the rows number the second anew.

use std::collections::BTreeMap;
use std::path::Path;

use super::rows::{Row, Site};
use crate::input::InputError;
use crate::recordings::{median, slug};

const FRAME_MS: i64 = 100;
/// How far the positions' pace may be from `v_Vel`, as a factor, over a whole file.
const PACE_TOLERANCE: f64 = 1.4;

/// A site's rows by the name of their recording, with times that can be trusted.
pub fn recordings(
    site: Site,
    path: &Path,
    notes: &mut Vec<String>,
) -> Result<BTreeMap<String, Vec<Row>>, InputError> {
    let Site { name, mut rows, has_frames, time_fault } = site;
    let name = slug(&name);
    rows.sort_unstable_by_key(|row| (row.vehicle, row.time_ms, row.frame, row.line));
    if let Some(fault) = time_fault.or_else(|| time_fault_in(&rows, path)) {
        if !has_frames {
            let cause = format!("{}, and there is no `Frame_ID` to go by", fault.cause);
            return Err(InputError { cause, ..fault });
        }
        rows.iter_mut().for_each(|row| row.time_ms = FRAME_MS * i64::from(row.frame));
        rows.sort_unstable_by_key(|row| (row.vehicle, row.time_ms, row.line));
        if let Some(pace) = wrong_pace(&rows) {
            let cause = format!(
                "{}, and `Frame_ID` does not count tenths of a second: by it, vehicles move {pace:.1} \
                 times as fast as `v_Vel` says; use a file that has its times in full",
                fault.cause
            );
            return Err(InputError { cause, ..fault });
        }
        notes.push(format!("{fault}; `Frame_ID` gives the time"));
        let stem = slug(&path.file_stem().unwrap_or_default().to_string_lossy());
        return Ok(BTreeMap::from([(format!("{name}-{stem}"), rows)]));
    }

    let zero_ms = |row: &Row| row.time_ms - FRAME_MS * i64::from(row.frame);
    if !has_frames || share(&rows, |a, b| zero_ms(a) == zero_ms(b)) < 0.5 {
        let first_s = rows.iter().map(|row| row.time_ms / 1000).min().unwrap_or(0);
        return Ok(BTreeMap::from([(format!("{name}-{first_s}"), rows)]));
    }
    // From the back, so that the rows are never held twice.
    rows.sort_unstable_by_key(zero_ms);
    let mut periods = BTreeMap::new();
    while let Some(zero_s) = rows.last().map(|row| zero_ms(row) / 1000) {
        let period = match rows.partition_point(|row| zero_ms(row) / 1000 < zero_s) {
            0 => std::mem::take(&mut rows),
            first => rows.split_off(first),
        };
        rows.shrink_to_fit();
        periods.insert(format!("{name}-{zero_s}"), period);
    }
    Ok(periods)
}

/// Each row with the next of the same vehicle, unless that only repeats it.
fn steps(rows: &[Row]) -> impl Iterator<Item = (&Row, &Row)> {
    let key = |row: &Row| (row.time_ms, row.frame, row.along_m);
    let pairs = rows.iter().zip(rows.iter().skip(1));
    pairs.filter(move |(a, b)| a.vehicle == b.vehicle && key(a) != key(b))
}

fn share(rows: &[Row], holds: impl Fn(&Row, &Row) -> bool) -> f64 {
    steps(rows).filter(|(a, b)| holds(a, b)).count() as f64 / steps(rows).count().max(1) as f64
}

fn time_fault_in(rows: &[Row], path: &Path) -> Option<InputError> {
    let fault = |row: &Row, cause| Some(InputError::new(path, Some(row.line as usize), cause));
    if share(rows, |a, b| a.time_ms == b.time_ms) > 0.6 {
        let (row, _) = steps(rows).find(|(a, b)| a.time_ms == b.time_ms)?;
        let cause = "`Global_Time` has lost its last digits, as when a spreadsheet saves it";
        return fault(row, cause.to_owned());
    }
    let pace = wrong_pace(rows)?;
    let cause = format!(
        "`Global_Time` is not in milliseconds, or the positions are not in feet: vehicles move \
         {pace:.1} times as fast as `v_Vel` says"
    );
    fault(rows.iter().min_by_key(|row| row.line)?, cause)
}

/// How many times faster than their stated speed the vehicles move, if that is far from once.
fn wrong_pace(rows: &[Row]) -> Option<f64> {
    let moving = steps(rows).filter(|(a, b)| a.speed_mps > 1.0 && a.time_ms < b.time_ms);
    let pace = median(moving.map(|(a, b)| {
        let stated_m = f64::from(a.speed_mps) * (b.time_ms - a.time_ms) as f64 / 1000.0;
        f64::from(b.along_m - a.along_m).abs() / stated_m
    }))?;
    (!(1.0 / PACE_TOLERANCE..PACE_TOLERANCE).contains(&pace)).then_some(pace)
}
