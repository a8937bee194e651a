//! Finding the files to import, and giving each to its reader.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::progress::Progress;
use super::table::Table;
use super::{Source, highd, ngsim};
use crate::commonroad::read_traffic;
use crate::input::InputError;

const EXTENSIONS: [&str; 6] = ["csv", "tsv", "txt", "dat", "xml", "pb"];

pub struct Found {
    pub path: PathBuf,
    pub bytes: u64,
}

/// The files named, and those in and below the folders named that could be recordings. Each comes
/// once, and a highD recording by its tracks file.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Found>, InputError> {
    let (mut found, mut visited) = (Vec::new(), HashSet::new());
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        let highd = highd::files_of(&path).filter(|files| path.exists() && files[0].exists());
        let path = highd.map_or(path, |[tracks, ..]| tracks);
        let unreadable = |error| InputError::new(&path, None, format!("cannot be read: {error}"));
        let metadata = path.metadata().map_err(unreadable)?;
        if !visited.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        if !metadata.is_dir() {
            found.push(Found { bytes: metadata.len(), path });
            continue;
        }
        let entries = fs::read_dir(&path).map_err(unreadable)?.map(|entry| Ok(entry?.path()));
        let mut entries = entries.collect::<Result<Vec<_>, _>>().map_err(unreadable)?;
        entries.retain(|entry| {
            let is_hidden =
                entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            !is_hidden
                && (entry.is_dir()
                    || entry.is_file()
                        && EXTENSIONS.iter().any(|known| has_extension(entry, known)))
        });
        entries.sort_by(|a, b| b.cmp(a));
        pending.extend(entries);
    }
    Ok(found)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The recordings in a file. NGSIM's rows go to `gathered` instead.
pub fn read(
    path: &Path,
    gathered: &mut ngsim::Gathered,
    progress: &mut Progress,
    notes: &mut Vec<String>,
) -> Result<Vec<Source>, InputError> {
    if has_extension(path, "xml") || has_extension(path, "pb") {
        return read_traffic(path);
    }
    if let Some(table) = Table::open(path, &ngsim::FORMAT)? {
        return gathered.add(path, table, progress, notes).map(|()| Vec::new());
    }
    if let Some(files) = highd::files_of(path) {
        return highd::read(&files, progress);
    }
    let cause = if path.is_file() && Table::open(path, &highd::TRACKS)?.is_some() {
        "a highD recording's files must be named NN_tracks.csv, NN_tracksMeta.csv and NN_recordingMeta.csv"
    } else {
        "it is not NGSIM (a header with Vehicle_ID, Local_X and Local_Y, or 18 columns without one), \
         highD (NN_tracks.csv) or CommonRoad (.xml)"
    };
    Err(InputError::new(path, Some(1), cause))
}
