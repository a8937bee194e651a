//! The rows of an NGSIM file: the original text, the portal's CSV or the API's.

use super::FOOT_M;
use crate::input::InputError;
use crate::recordings::progress::Progress;
use crate::recordings::table::{Column, Format, Table};

pub const FORMAT: Format = Format {
    names: &[
        "Vehicle_ID",
        "Frame_ID",
        "Total_Frames",
        "Global_Time",
        "Local_X",
        "Local_Y",
        "Global_X",
        "Global_Y",
        "v_Length",
        "v_Width",
        "v_Class",
        "v_Vel",
        "v_Acc",
        "Lane_ID",
        "O_Zone",
        "D_Zone",
        "Int_ID",
        "Section_ID",
        "Direction",
        "Movement",
        "Preceding",
        "Following",
        "Space_Headway",
        "Time_Headway",
        "Location",
    ],
    // The freeways' text files, the streets', and the portal's.
    headerless: &[&FREEWAY_ORDER, &first_columns::<24>(), &first_columns::<25>()],
};
const FREEWAY_ORDER: [Column; 18] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 20, 21, 22, 23];
const VEHICLE: Column = 0;
const FRAME: Column = 1;
const TIME: Column = 3;
const X: Column = 4;
const Y: Column = 5;
const LENGTH: Column = 8;
const WIDTH: Column = 9;
const CLASS: Column = 10;
const SPEED: Column = 11;
const LANE: Column = 13;
const ORIGIN_ZONE: Column = 14;
const DIRECTION: Column = 18;
const LOCATION: Column = 24;

const fn first_columns<const COUNT: usize>() -> [Column; COUNT] {
    let (mut columns, mut index) = ([0; COUNT], 0);
    while index < COUNT {
        columns[index] = index;
        index += 1;
    }
    columns
}

const URBAN_SITES: [&str; 2] = ["lankershim", "peachtree"];
/// Each site was filmed on one day. This is when it began there, in seconds since 1970.
const FILMING_DAYS: [(&str, i64); 4] = [
    ("i-80", 1_113_375_600),
    ("us-101", 1_118_818_800),
    ("lankershim", 1_118_905_200),
    ("peachtree", 1_162_962_000),
];
/// A `Global_Time` in this range has been turned into seconds.
const FILMING_SECONDS: std::ops::Range<f64> = 1.11e9..1.12e9;
const MAX_SITES: usize = 200;

/// Kept small, as a file may have tens of millions.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub time_ms: i64,
    pub vehicle: u32,
    pub frame: u32,
    pub line: u32,
    /// The centre of its front: along the road, and to the right of the road's left edge.
    pub along_m: f32,
    pub across_m: f32,
    pub length_m: f32,
    pub width_m: f32,
    /// NaN if it is not given.
    pub speed_mps: f32,
    /// Which of the import's files it is from.
    pub file: u16,
    /// 1 is the leftmost.
    pub lane: u8,
    /// 0 if it is not given.
    pub class: u8,
}

/// A file's rows for one `Location`.
pub struct Site {
    pub name: String,
    pub rows: Vec<Row>,
    pub has_frames: bool,
    /// Why `Global_Time` cannot be used, if so.
    pub time_fault: Option<InputError>,
}

pub struct Contents {
    pub sites: Vec<Site>,
    /// The line of the first row from an urban street, and how many there are.
    pub urban: Option<(usize, usize)>,
}

pub fn read(mut table: Table, file: u16, progress: &mut Progress) -> Result<Contents, InputError> {
    table.require(&[VEHICLE, X, Y, LENGTH, WIDTH])?;
    if !table.has(FRAME) {
        table.require(&[TIME])?;
    }
    let (mut sites, mut urban) = (Vec::<Site>::new(), None);
    while table.advance()? {
        progress.reading(table.bytes_read())?;
        let location = table.text(LOCATION);
        let is_given = |column| table.optional(column).is_some_and(|value| value != 0.0);
        if is_urban(location) || is_given(ORIGIN_ZONE) || is_given(DIRECTION) {
            urban.get_or_insert((table.line(), 0)).1 += 1;
            continue;
        }
        let known = sites.iter().position(|site| site.name.eq_ignore_ascii_case(location));
        if known.is_none() {
            if sites.len() == MAX_SITES {
                return Err(table.error(format!("there are more than {MAX_SITES} locations")));
            }
            let (name, has_frames) = (location.to_ascii_lowercase(), table.has(FRAME));
            sites.push(Site { name, rows: Vec::new(), has_frames, time_fault: None });
        }
        let index = known.unwrap_or(sites.len() - 1);
        let site = &mut sites[index];
        let mut row = row(&table, file)?;
        if site.time_fault.is_none() {
            match table.number(TIME, 0.0..=1e15) {
                Ok(time_s) if FILMING_SECONDS.contains(&time_s) => {
                    row.time_ms = (1000.0 * time_s).round() as i64
                }
                Ok(time_ms) => row.time_ms = time_ms.round() as i64,
                Err(fault) if site.has_frames => site.time_fault = Some(fault),
                Err(fault) => return Err(fault),
            }
        }
        site.rows.push(row);
    }
    for site in sites.iter_mut().filter(|site| site.name.is_empty()) {
        let first_s = site.rows.iter().map(|row| row.time_ms / 1000).min().unwrap_or(0);
        let filmed = FILMING_DAYS.iter().find(|day| (0..86_400).contains(&(first_s - day.1)));
        site.name = filmed.map_or("ngsim", |day| day.0).to_owned();
    }
    for site in sites.extract_if(.., |site| is_urban(&site.name)) {
        urban.get_or_insert((site.rows[0].line as usize, 0)).1 += site.rows.len();
    }
    Ok(Contents { sites, urban })
}

fn is_urban(location: &str) -> bool {
    URBAN_SITES.iter().any(|site| site.eq_ignore_ascii_case(location))
}

fn row(table: &Table, file: u16) -> Result<Row, InputError> {
    let metres = |column, feet| table.number(column, feet).map(|feet| (feet * FOOT_M) as f32);
    let across_m = metres(X, -1000.0..=1000.0)?;
    let lane = match table.has(LANE) {
        true => table.number(LANE, 0.0..=40.0)?,
        false => (f64::from(across_m) / super::road::LANE_WIDTH_M).ceil().min(40.0),
    };
    Ok(Row {
        time_ms: 0,
        vehicle: table.whole(VEHICLE)?,
        frame: if table.has(FRAME) { table.whole(FRAME)? } else { 0 },
        line: table.line() as u32,
        along_m: metres(Y, -100_000.0..=100_000.0)?,
        across_m,
        length_m: metres(LENGTH, 1.0..=150.0)?,
        width_m: metres(WIDTH, 0.5..=20.0)?,
        speed_mps: table.optional(SPEED).map_or(f32::NAN, |feet| (feet * FOOT_M) as f32),
        file,
        lane: (lane as u8).max(1),
        class: table.optional(CLASS).unwrap_or(0.0) as u8,
    })
}
