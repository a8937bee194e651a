//! The `.recording` file: a line with its version, a checksum, and then the types below in postcard.
//! They and the types that they hold are the format, so a change to any is a new version.

use std::borrow::Cow;
use std::path::Path;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Lane, Pose, Profile, ReferenceLine, Road, seed};
use serde::{Deserialize, Serialize};

use super::recording::{Drive, Recording};
use super::track::Track;
use crate::input::{InputError, read_bytes};

pub const EXTENSION: &str = "recording";
const HEADING: &str = "lanebench recording ";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    name: String,
    road: StoredRoad,
    is_reactive: bool,
    tracks: Cow<'a, [Track]>,
    drives: Cow<'a, [Drive]>,
}

/// Apart from [`Road`], which grows with the program.
#[derive(Serialize, Deserialize)]
struct StoredRoad {
    /// x, y and heading.
    start: [f64; 3],
    curvatures: Samples,
    lanes: Vec<StoredLane>,
    pavement: Vec<StoredLane>,
    speed_limit_mps: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredLane {
    start_m: f64,
    end_m: f64,
    right: Samples,
    left: Samples,
}

/// Values along the road; at least one.
#[derive(Serialize, Deserialize)]
struct Samples {
    start_m: f64,
    spacing_m: f64,
    values: Vec<f64>,
}

impl Recording {
    pub fn file_name(&self) -> String {
        format!("{}.{EXTENSION}", self.name)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = Stored {
            name: self.name.clone(),
            road: StoredRoad::of(&self.road),
            is_reactive: self.traffic == TrafficMode::Reactive,
            tracks: Cow::Borrowed(&self.tracks),
            drives: Cow::Borrowed(&self.drives),
        };
        let body = postcard::to_stdvec(&stored).expect("it holds only lists of known length");
        [format!("{HEADING}{VERSION}\n").as_bytes(), &seed::fingerprint(&body).to_le_bytes(), &body]
            .concat()
    }

    /// The recording in a file, and a fingerprint of it.
    pub(super) fn read(path: &Path) -> Result<(Self, u64), InputError> {
        let bytes = read_bytes(path)?;
        let fault = |cause: &str| InputError::new(path, None, cause);
        let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
        let heading = parts.next().and_then(|line| str::from_utf8(line).ok());
        let version =
            heading.and_then(|line| line.strip_prefix(HEADING)?.trim().parse::<u32>().ok());
        let version = version.ok_or_else(|| fault("`lanebench import` did not write it"))?;
        if version > VERSION {
            return Err(fault(&format!(
                "it has format version {version}, and this lanebench reads up to version {VERSION}; \
                 a newer lanebench wrote it, so upgrade to read it"
            )));
        }
        let damaged = || fault("it is damaged; import the recording again");
        let (checksum, body) =
            parts.next().and_then(<[u8]>::split_first_chunk).ok_or_else(damaged)?;
        let checksum = u64::from_le_bytes(*checksum);
        let stored = (checksum == seed::fingerprint(body)).then(|| postcard::from_bytes(body).ok());
        let Stored { name, road, is_reactive, tracks, drives } =
            stored.flatten().filter(Stored::is_sound).ok_or_else(damaged)?;
        let traffic = if is_reactive { TrafficMode::Reactive } else { TrafficMode::Replay };
        Ok((
            Self::new(name, road.into_road(), traffic, tracks.into_owned(), drives.into_owned()),
            checksum,
        ))
    }
}

impl Stored<'_> {
    fn is_sound(&self) -> bool {
        let fits = |drive: &Drive| {
            let within = |track: &Track| {
                track.first_step <= drive.first_step && drive.last_step <= track.last_step
            };
            self.tracks.get(drive.driver).is_some_and(within)
                && drive.first_step < drive.last_step
                && drive.target_lane.unwrap_or(0) < self.road.lanes.len()
        };
        self.tracks.iter().all(Track::is_sound)
            && self.tracks.is_sorted_by_key(|track| track.first_step)
            && self.drives.iter().all(fits)
    }
}

/// A road with only what is stored of it, so that drives are found on the road that is driven.
pub fn as_stored(road: &Road) -> Road {
    StoredRoad::of(road).into_road()
}

impl StoredRoad {
    fn of(road: &Road) -> Self {
        let (line, first) = (&road.line, road.line.stations()[0]);
        let values = line.stations().iter().map(|station| station.curvature_per_m).collect();
        Self {
            start: [first.position.x_m, first.position.y_m, first.heading_rad],
            curvatures: Samples { start_m: line.start_m(), spacing_m: line.spacing_m(), values },
            lanes: road.lanes.iter().map(StoredLane::of).collect(),
            pavement: road.pavement.iter().map(StoredLane::of).collect(),
            speed_limit_mps: road.speed_limit_mps,
        }
    }

    fn into_road(self) -> Road {
        let ([x_m, y_m, heading_rad], Samples { start_m, spacing_m, values }) =
            (self.start, self.curvatures);
        let line = ReferenceLine::from_curvatures(
            Pose::new(x_m, y_m, heading_rad),
            start_m,
            spacing_m,
            &values,
        );
        let mut road = Road::new(line, self.lanes.into_iter().map(StoredLane::into_lane).collect());
        road.pavement = self.pavement.into_iter().map(StoredLane::into_lane).collect();
        road.speed_limit_mps = self.speed_limit_mps;
        road
    }
}

impl StoredLane {
    fn of(lane: &Lane) -> Self {
        let samples = |profile: &Profile| match profile.clone() {
            Profile::Constant(offset_m) => {
                Samples { start_m: 0.0, spacing_m: 1.0, values: vec![offset_m] }
            }
            Profile::Sampled { start_m, spacing_m, offsets_m } => {
                Samples { start_m, spacing_m, values: offsets_m }
            }
        };
        Self {
            start_m: lane.start_m,
            end_m: lane.end_m,
            right: samples(&lane.right),
            left: samples(&lane.left),
        }
    }

    fn into_lane(self) -> Lane {
        let profile = |Samples { start_m, spacing_m, values }| match values[..] {
            [offset_m] => Profile::Constant(offset_m),
            _ => Profile::Sampled { start_m, spacing_m, offsets_m: values },
        };
        let mut lane = Lane::between(profile(self.right), profile(self.left));
        (lane.start_m, lane.end_m) = (self.start_m, self.end_m);
        lane
    }
}
