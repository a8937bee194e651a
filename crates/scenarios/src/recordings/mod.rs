//! Recorded traffic: from NGSIM, highD and CommonRoad files to a scenario for each usable driver.
//!
//! A reader gives a road and smoothed tracks. `survey` and `mine` find each driver's scenario,
//! `split` sets train apart from test, and `store` keeps the result.

mod files;
mod highd;
mod mine;
mod ngsim;
mod progress;
mod recording;
mod reference;
mod spline;
mod split;
mod store;
mod survey;
mod table;
pub(crate) mod track;

use std::collections::HashMap;
use std::path::PathBuf;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Road, Split};
use mine::Miner;
use progress::Progress;
pub use progress::{Stage, Watch};
pub(crate) use recording::PARAMETERS;
pub use recording::Recording;
pub use reference::RecordedRef;
pub(crate) use store::EXTENSION;
use track::Track;

use crate::input::InputError;

pub(crate) const URBAN: &str = "this is an urban site, and lanebench has no junctions, signals or crossing \
    traffic; it imports motorways, such as NGSIM's I-80 and US-101";

/// Why a vehicle gives no scenario of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Brief,
    Standing,
    AcrossLanes,
    Overlap,
    OffRoad,
    Implausible,
    NoCarOrTruck,
    Repeated,
    TooFewRows,
    NotAlongRoad,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::Brief => "in view for less than 5 s",
            Self::Standing => "moves less than 5 m",
            Self::AcrossLanes => "crosses a lane line, and is not seen to settle",
            Self::Overlap => "its box overlaps another's, which leaves less than 5 s",
            Self::OffRoad => "off the road, which leaves less than 5 s",
            Self::Implausible => "accelerates as no vehicle can, which leaves less than 5 s",
            Self::NoCarOrTruck => "neither a car nor a truck",
            Self::Repeated => "another file has the same drive",
            Self::TooFewRows => {
                "fewer than three places within 2 s of each other (not in the traffic either)"
            }
            Self::NotAlongRoad => "does not drive along a carriageway (not in the traffic either)",
        }
    }
}

/// What a reader makes of one carriageway.
pub(crate) struct Source {
    pub name: String,
    pub site: String,
    /// The same for the cuts of one recording.
    pub cut_from: String,
    /// Whether a vehicle keeps its id in other recordings of the site.
    pub shares_ids: bool,
    pub file: PathBuf,
    pub road: Road,
    pub tracks: Vec<Track>,
    pub left_out: Vec<(String, Reason)>,
}

impl Source {
    pub fn new(name: String, site: &str, file: PathBuf, road: Road) -> Self {
        let (site, cut_from, road) = (site.to_owned(), name.clone(), store::as_stored(&road));
        Self {
            name,
            site,
            cut_from,
            shares_ids: false,
            file,
            road,
            tracks: Vec::new(),
            left_out: Vec::new(),
        }
    }

    pub fn add(&mut self, vehicle_id: &str, tracks: Vec<Track>) {
        if tracks.is_empty() {
            self.left_out.push((vehicle_id.to_owned(), Reason::TooFewRows));
        }
        self.tracks.extend(tracks);
    }
}

/// A recording, with what became of its vehicles.
pub struct Mined {
    pub recording: Recording,
    pub file: PathBuf,
    /// Each vehicle that gives no scenario, by its id.
    pub left_out: Vec<(String, Reason)>,
    site: String,
    cut_from: String,
    shares_ids: bool,
}

impl Mined {
    /// Each scenario's id, family and split.
    pub fn scenarios(&self) -> impl ExactSizeIterator<Item = (String, &'static str, Split)> {
        let drives = self.recording.drives.iter();
        drives.map(|drive| (self.recording.id(drive), drive.manoeuvre.family(), drive.split))
    }
}

pub struct Import {
    /// In order of name. Some may have no scenario.
    pub recordings: Vec<Mined>,
    /// The files in folders that could not be used.
    pub skipped: Vec<InputError>,
    pub warnings: Vec<String>,
}

/// Reads files and folders. A fault in a file that is named is an error; a file that is only found
/// in a folder, or is one of several and holds no motorway traffic, is skipped.
pub fn import(paths: &[PathBuf], traffic: TrafficMode, watch: Watch) -> Result<Import, InputError> {
    let found = files::find(paths)?;
    let mut progress = Progress::new(watch, found.iter().map(|file| file.bytes).sum());
    let (mut skipped, mut warnings) = (Vec::new(), Vec::new());
    let (mut sources, mut gathered) = (Vec::new(), ngsim::Gathered::default());
    for file in &found {
        match files::read(&file.path, &mut gathered, &mut progress, &mut warnings) {
            Ok(read) => sources.extend(read),
            Err(fault) => {
                let is_unsuited = fault.cause.contains(URBAN) || fault.line.is_none();
                if found.len() == 1 || (paths.contains(&file.path) && !is_unsuited) {
                    return Err(fault);
                }
                skipped.push(fault);
            }
        }
        progress.pass(file.bytes)?;
    }
    sources.extend(gathered.into_sources(&mut progress, &mut warnings)?);
    sources.retain(|source| !(source.tracks.is_empty() && source.left_out.is_empty()));
    sources.sort_by(|a, b| a.name.cmp(&b.name));
    let mut clash = None;
    sources.dedup_by(|next, kept| {
        let is_namesake = next.name.eq_ignore_ascii_case(&kept.name);
        if is_namesake && next.tracks != kept.tracks {
            let cause = format!(
                "{} gives a different recording named `{}`; import them apart",
                kept.file.display(),
                kept.name
            );
            clash = Some(InputError::new(&next.file, None, cause));
        }
        is_namesake
    });
    clash.map_or(Ok(()), Err)?;

    progress.start_mining(sources.iter().map(|source| source.tracks.len()).sum());
    let mined = sources.into_iter().map(|source| mine(source, traffic, &mut progress));
    let mut recordings = mined.collect::<Result<Vec<_>, _>>()?;
    drop_repeated_drives(&mut recordings);
    split::assign(&mut recordings);
    Ok(Import { recordings, skipped, warnings })
}

fn mine(
    source: Source,
    traffic: TrafficMode,
    progress: &mut Progress,
) -> Result<Mined, InputError> {
    let Source { name, site, cut_from, shares_ids, file, road, mut tracks, mut left_out } = source;
    tracks.sort_by(|a, b| (a.first_step, &a.vehicle.id).cmp(&(b.first_step, &b.vehicle.id)));
    let (mut drives, mut done) = (Vec::new(), 0);
    survey::survey(&tracks, &road, |driver, situations| {
        match (Miner { tracks: &tracks, road: &road, driver, situations }).drive() {
            Ok(drive) => drives.push(drive),
            Err(reason) => left_out.push((tracks[driver].vehicle.id.clone(), reason)),
        }
        done += 1;
        progress.mining(done)
    })?;
    progress.pass(tracks.len() as u64)?;
    drives.sort_by_key(|drive| (drive.first_step, drive.driver));
    let recording = Recording::new(name, road, traffic, tracks, drives);
    Ok(Mined { recording, file, left_out, site, cut_from, shares_ids })
}

/// Cuts of one recording repeat its drivers. The first by name keeps each.
fn drop_repeated_drives(recordings: &mut [Mined]) {
    let mut seen: HashMap<_, Vec<f64>> = HashMap::new();
    for Mined { recording, left_out, cut_from, .. } in
        recordings.iter_mut().filter(|each| each.shares_ids)
    {
        let tracks = &recording.tracks;
        recording.drives.retain(|drive| {
            let (track, vehicle) = (&tracks[drive.driver], &tracks[drive.driver].vehicle);
            // Each cut has its own origin, so a drive is known by how far it gets in its first seconds.
            let driven_m = track.s_m(track.first_step + 40) - track.s_m(track.first_step);
            let known_m = seen.entry((cut_from.clone(), vehicle.identity())).or_default();
            let is_new = known_m.iter().all(|known_m| (known_m - driven_m).abs() > 0.2);
            known_m.push(driven_m);
            left_out.extend((!is_new).then(|| (vehicle.id.clone(), Reason::Repeated)));
            is_new
        });
    }
}

/// Text as a part of an id, which is also a file's name.
pub(crate) fn slug(text: &str) -> String {
    let plain = |c: char| if c.is_alphanumeric() || c == '_' { c } else { '-' };
    text.chars().take(60).map(plain).collect()
}

/// The value that `share` of the others lie below.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let index = (share * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(index, f64::total_cmp).1)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}
