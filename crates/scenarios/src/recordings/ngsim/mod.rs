//! The NGSIM vehicle trajectories. Files may overlap or hold several recordings, so all rows are
//! gathered before any recording is made of them.

mod clock;
mod road;
mod rows;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use rows::FORMAT;
use rows::Row;

use super::progress::Progress;
use super::table::Table;
use super::track::{Class, Sample, Track, Vehicle, unbroken};
use super::{Source, URBAN, median};
use crate::input::InputError;

const FOOT_M: f64 = 0.3048;
/// Two rows of one vehicle and time that are closer than this repeat each other.
const SAME_PLACE_M: f32 = 0.05;
/// More contradictions than this share of the rows mean that recordings have been mixed.
const TOLERATED_SHARE: f64 = 0.01;

#[derive(Default)]
pub struct Gathered {
    files: Vec<PathBuf>,
    /// Each recording's site and rows, by its name.
    recordings: BTreeMap<String, (String, Vec<Row>)>,
}

impl Gathered {
    pub fn add(
        &mut self,
        path: &Path,
        table: Table,
        progress: &mut Progress,
        notes: &mut Vec<String>,
    ) -> Result<(), InputError> {
        let fault = |line, cause: &str| InputError::new(path, line, cause);
        let file =
            u16::try_from(self.files.len()).map_err(|_| fault(None, "there are too many files"))?;
        self.files.push(path.to_owned());
        let rows::Contents { sites, urban } = rows::read(table, file, progress)?;
        match urban {
            Some((line, _)) if sites.is_empty() => return Err(fault(Some(line), URBAN)),
            None if sites.is_empty() => return Err(fault(None, "it has a header and no rows")),
            Some((line, count)) => {
                notes.push(format!("{}; {count} such rows are left out", fault(Some(line), URBAN)))
            }
            None => {}
        }
        for site in sites {
            let site_name = site.name.clone();
            let usual_m = median(site.rows.iter().map(|row| row.width_m.into())).unwrap_or(0.0);
            if usual_m < 0.85 && site.rows.iter().any(|row| row.class != 1) {
                let cause =
                    format!("`v_Width` is typically {:.1}, but NGSIM is in feet", usual_m / FOOT_M);
                return Err(fault(Some(site.rows[0].line as usize), &cause));
            }
            for (name, rows) in clock::recordings(site, path, notes)? {
                let known =
                    &mut self.recordings.entry(name).or_insert((site_name.clone(), Vec::new())).1;
                if known.is_empty() { *known = rows } else { known.extend(rows) }
            }
        }
        Ok(())
    }

    pub fn into_sources(
        self,
        progress: &mut Progress,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Source>, InputError> {
        let mut sources = Vec::new();
        for (name, (site, mut rows)) in self.recordings {
            drop_repeats(&mut rows, &self.files, notes)?;
            let file = self.files[usize::from(rows[0].file)].clone();
            let vehicles = || rows.chunk_by(|a, b| a.vehicle == b.vehicle);
            let is_oncoming = |own: &&[Row]| {
                let pairs = || own.windows(2).map(|pair| pair[1].along_m - pair[0].along_m);
                own[own.len() - 1].along_m < own[0].along_m - 20.0
                    && 2 * pairs().filter(|&m| m < 0.0).count() >= own.len()
            };
            if let Some(oncoming) = vehicles().find(is_oncoming)
                && 10 * vehicles().filter(is_oncoming).count() > vehicles().count()
            {
                let cause = format!("vehicles drive towards falling `Local_Y`, so {URBAN}");
                return Err(InputError::new(file, Some(oncoming[0].line as usize), cause));
            }
            let mut source = Source::new(name, &site, file, road::build(&site, &rows));
            for (done, own) in vehicles().enumerate() {
                progress.smoothing(done)?;
                source.add(&own[0].vehicle.to_string(), tracks(own));
            }
            sources.push(source);
        }
        Ok(sources)
    }
}

/// Leaves the rows in order of vehicle and time, with one for each.
fn drop_repeats(
    rows: &mut Vec<Row>,
    files: &[PathBuf],
    notes: &mut Vec<String>,
) -> Result<(), InputError> {
    rows.sort_unstable_by_key(|row| (row.vehicle, row.time_ms, row.file, row.line));
    let (mut first_clash, mut clashes) = (None, 0);
    rows.dedup_by(|next, kept| {
        let is_repeat = (next.vehicle, next.time_ms) == (kept.vehicle, kept.time_ms);
        let apart_m = (next.along_m - kept.along_m).hypot(next.across_m - kept.across_m);
        if is_repeat && apart_m > SAME_PLACE_M {
            first_clash.get_or_insert((*kept, *next));
            clashes += 1;
        }
        is_repeat
    });
    let Some((kept, next)) = first_clash else { return Ok(()) };
    let file = |row: Row| &files[usize::from(row.file)];
    let (vehicle, other, line) = (next.vehicle, file(kept).display(), kept.line);
    let fault = |then: &str| {
        let cause = format!(
            "{other}:{line} has vehicle {vehicle} elsewhere at this time ({clashes} such rows); {then}"
        );
        InputError::new(file(next), Some(next.line as usize), cause)
    };
    if f64::from(clashes) > TOLERATED_SHARE * rows.len() as f64 {
        return Err(fault(
            "to tell recordings apart, `Global_Time` and `Frame_ID` are both needed in full",
        ));
    }
    notes.push(fault("the earlier row is used").to_string());
    Ok(())
}

/// An id may stand for several vehicles, one after the other.
fn tracks(rows: &[Row]) -> Vec<Track> {
    let mut tracks = Vec::new();
    let is_same = |a: &Row, b: &Row| b.time_ms - a.time_ms < 10_000;
    for (index, own) in rows.chunk_by(is_same).enumerate() {
        let size_m =
            |of: fn(&Row) -> f32| median(own.iter().map(|row| of(row).into())).unwrap_or(1.0);
        let (length_m, width_m) = (size_m(|row| row.length_m), size_m(|row| row.width_m));
        let class = match own[0].class {
            1 => Class::Motorcycle,
            2 => Class::Car,
            3 => Class::Truck,
            _ if width_m < 1.2 => Class::Motorcycle,
            _ if length_m > 7.5 => Class::Truck,
            _ => Class::Car,
        };
        let again = if index == 0 { String::new() } else { format!("r{}", index + 1) };
        let vehicle =
            Vehicle { id: format!("{}{again}", own[0].vehicle), class, length_m, width_m };
        let front = |row: &Row| Sample {
            time_s: row.time_ms as f64 / 1000.0,
            s_m: row.along_m.into(),
            d_m: (-row.across_m).into(),
        };
        let mut pieces = unbroken(&own.iter().map(front).collect::<Vec<_>>());
        pieces.iter_mut().for_each(|piece| front_to_centre(piece, 0.5 * length_m));
        tracks.extend(Track::smooth(&vehicle, &pieces));
    }
    tracks
}

/// The centre trails the front, as a trailer does its hitch, and so needs no noisy heading.
fn front_to_centre(samples: &mut [Sample], behind_m: f64) {
    let (mut front, mut centre_d_m) = (samples[0], samples[0].d_m);
    for sample in samples {
        let driven = (sample.s_m - front.s_m).max(1e-6) / behind_m;
        let lead_m = (sample.d_m - front.d_m) / driven;
        centre_d_m = sample.d_m - lead_m + (centre_d_m - front.d_m + lead_m) * (-driven).exp();
        front = *sample;
        (sample.s_m, sample.d_m) = (sample.s_m - behind_m, centre_d_m);
    }
}
