//! The highD dataset: three CSV files for each recording, which has two carriageways.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lanebench_core::{Lane, Profile, ReferenceLine, Road};

use super::progress::Progress;
use super::table::{Format, Table};
use super::track::{Class, Sample, Track, Vehicle, unbroken};
use super::{Source, median};
use crate::input::InputError;

/// What follows `NN_` in each file's name.
const FILES: [&str; 3] = ["tracks.csv", "tracksMeta.csv", "recordingMeta.csv"];
pub const TRACKS: Format =
    Format { names: &["frame", "id", "x", "y", "width", "height"], headerless: &[] };
const VEHICLES: Format = Format { names: &["id", "class", "drivingDirection"], headerless: &[] };
const RECORDING: Format = Format {
    names: &[
        "id",
        "frameRate",
        "locationId",
        "speedLimit",
        "upperLaneMarkings",
        "lowerLaneMarkings",
    ],
    headerless: &[],
};
/// Paved beyond the outer markings.
const SHOULDER_M: f64 = 0.5;
/// By `drivingDirection`: a name, and the sign that turns x into s and -y into d.
const CARRIAGEWAYS: [(&str, f64); 2] = [("upper", -1.0), ("lower", 1.0)];

/// The three files of the recording that this one belongs to, if it is named as one of them.
pub fn files_of(path: &Path) -> Option<[PathBuf; 3]> {
    let name = path.file_name()?.to_str()?;
    let prefix = FILES.iter().find_map(|file| {
        let (prefix, rest) = name.split_at_checked(name.len().checked_sub(file.len())?)?;
        rest.eq_ignore_ascii_case(file).then_some(prefix)
    })?;
    let folder = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    Some(FILES.map(|file| {
        let wanted = format!("{prefix}{file}");
        let names =
            folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
        let found = names.filter(|name| name.eq_ignore_ascii_case(&wanted)).min();
        path.with_file_name(found.unwrap_or(wanted.into()))
    }))
}

/// A row of the tracks file: the box's centre, its length and its width.
struct Row {
    frame: u32,
    line: usize,
    box_m: [f32; 4],
}

pub fn read(files: &[PathBuf; 3], progress: &mut Progress) -> Result<Vec<Source>, InputError> {
    let [tracks_file, vehicles_file, recording_file] = files;
    let (frames_per_s, mut sources) = carriageways(recording_file, tracks_file)?;
    let vehicles = vehicles(vehicles_file)?;

    let mut table = open(tracks_file, &TRACKS)?;
    let [frame, id, x, y, length, width] = [0, 1, 2, 3, 4, 5];
    let mut rows: BTreeMap<u32, Vec<Row>> = BTreeMap::new();
    while table.advance()? {
        progress.reading(table.bytes_read())?;
        let id = table.whole(id)?;
        if !vehicles.contains_key(&id) {
            return Err(table.error(format!("vehicle {id} is not in {}", vehicles_file.display())));
        }
        let (length_m, width_m) =
            (table.number(length, 0.5..=50.0)?, table.number(width, 0.2..=6.0)?);
        let x_m = table.number(x, -1e4..=1e4)? + 0.5 * length_m;
        let y_m = table.number(y, -1e3..=1e3)? + 0.5 * width_m;
        let box_m = [x_m, y_m, length_m, width_m].map(|value| value as f32);
        rows.entry(id).or_default().push(Row {
            frame: table.whole(frame)?,
            line: table.line(),
            box_m,
        });
    }

    for (done, (id, mut own)) in rows.into_iter().enumerate() {
        progress.smoothing(done)?;
        own.sort_by_key(|row| row.frame);
        own.dedup_by(|next, kept| (next.frame, next.box_m) == (kept.frame, kept.box_m));
        if let Some([kept, next]) = own.windows(2).find(|pair| pair[0].frame == pair[1].frame) {
            let cause = format!("line {} has vehicle {id} elsewhere in this frame", kept.line);
            return Err(InputError::new(tracks_file, Some(next.line), cause));
        }
        let (class, carriageway) = vehicles[&id];
        let sign = CARRIAGEWAYS[carriageway].1;
        let sample = |row: &Row| Sample {
            time_s: f64::from(row.frame) / frames_per_s,
            s_m: sign * f64::from(row.box_m[0]),
            d_m: -sign * f64::from(row.box_m[1]),
        };
        let samples: Vec<Sample> = own.iter().map(sample).collect();
        if samples[samples.len() - 1].s_m < samples[0].s_m - 10.0 {
            let cause = format!("vehicle {id} drives against its `drivingDirection`");
            return Err(InputError::new(tracks_file, Some(own[0].line), cause));
        }
        let size_m =
            |index: usize| median(own.iter().map(|row| row.box_m[index].into())).unwrap_or(1.0);
        let vehicle =
            Vehicle { id: id.to_string(), class, length_m: size_m(2), width_m: size_m(3) };
        sources[carriageway].add(&vehicle.id, Track::smooth(&vehicle, &unbroken(&samples)));
    }
    Ok(sources)
}

fn open(path: &Path, format: &'static Format) -> Result<Table, InputError> {
    if !path.exists() {
        return Err(InputError::new(
            path,
            None,
            "it is missing, and a highD recording needs all three of its files",
        ));
    }
    let table = Table::open(path, format)?.ok_or_else(|| {
        let cause = format!("it has no header with highD's columns {}", format.names.join(", "));
        InputError::new(path, Some(1), cause)
    })?;
    table.require(&(0..format.names.len()).collect::<Vec<_>>())?;
    Ok(table)
}

/// The frame rate, and the two carriageways, each turned so that it runs along the x axis.
fn carriageways(path: &Path, tracks_file: &Path) -> Result<(f64, Vec<Source>), InputError> {
    let mut table = open(path, &RECORDING)?;
    let [id, frame_rate, location, speed_limit, markings] = [0, 1, 2, 3, 4];
    if !table.advance()? {
        return Err(table.error("it has a header and no row"));
    }
    let mut sources = Vec::new();
    for (index, (side, sign)) in CARRIAGEWAYS.into_iter().enumerate() {
        let mut lines_m = table.list(markings + index, -1e3..=1e3)?;
        lines_m.iter_mut().for_each(|y_m| *y_m *= -sign);
        lines_m.sort_by(f64::total_cmp);
        let is_lane = |pair: &[f64]| (2.0..=8.0).contains(&(pair[1] - pair[0]));
        if !(2..=12).contains(&lines_m.len()) || !lines_m.windows(2).all(is_lane) {
            let name = RECORDING.names[markings + index];
            return Err(
                table.error(format!("`{name}` must list 2 to 12 lines that are 2 to 8 m apart"))
            );
        }
        let strip =
            |right_m, left_m| Lane::between(Profile::Constant(right_m), Profile::Constant(left_m));
        let lanes = lines_m.windows(2).map(|pair| strip(pair[0], pair[1])).collect();
        let mut road = Road::new(ReferenceLine::straight(), lanes);
        road.pavement =
            vec![strip(lines_m[0] - SHOULDER_M, lines_m[lines_m.len() - 1] + SHOULDER_M)];
        road.speed_limit_mps =
            Some(table.number(speed_limit, -1.0..=100.0)?).filter(|&mps| mps > 0.0);
        let (name, site) = (
            format!("highd-{:02}-{side}", table.whole(id)?),
            format!("highd-{}", table.whole(location)?),
        );
        sources.push(Source::new(name, &site, tracks_file.to_owned(), road));
    }
    Ok((table.number(frame_rate, 1.0..=1000.0)?, sources))
}

/// Each vehicle's class and carriageway.
fn vehicles(path: &Path) -> Result<BTreeMap<u32, (Class, usize)>, InputError> {
    let mut table = open(path, &VEHICLES)?;
    let [id, class, direction] = [0, 1, 2];
    let mut vehicles = BTreeMap::new();
    while table.advance()? {
        let class = match table.text(class).to_ascii_lowercase().as_str() {
            "car" => Class::Car,
            "truck" => Class::Truck,
            other => {
                return Err(table.error(format!("`class` must be Car or Truck, not `{other}`")));
            }
        };
        vehicles
            .insert(table.whole(id)?, (class, table.number(direction, 1.0..=2.0)? as usize - 1));
    }
    Ok(vehicles)
}
