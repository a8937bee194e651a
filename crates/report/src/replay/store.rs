//! `replays.json`: the worst episodes as `bench` recorded them, so that a report never simulates.

use std::path::Path;

use lanebench_study::output::{OutFolder, read_versioned_json};
use lanebench_study::{Error, Result, Row};
use serde::{Deserialize, Serialize};

use super::Replay;

pub const REPLAYS_FILE: &str = "replays.json";
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Replays {
    format_version: u32,
    replays: Vec<Replay>,
}

impl Replays {
    pub fn new(replays: Vec<Replay>) -> Self {
        Self { format_version: FORMAT_VERSION, replays }
    }

    /// None, if the folder has no such file.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(REPLAYS_FILE);
        if path.exists() {
            read_versioned_json(&path, FORMAT_VERSION)
        } else {
            Ok(Self::new(Vec::new()))
        }
    }

    pub fn write(&self, folder: &mut OutFolder) -> Result<()> {
        folder.write(REPLAYS_FILE, serde_json::to_vec(self).map_err(Error::refused)?)
    }

    pub(crate) fn of(&self, row: &Row) -> Option<&Replay> {
        self.replays.iter().find(|replay| replay.shows(row))
    }
}
