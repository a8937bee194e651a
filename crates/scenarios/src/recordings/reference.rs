//! A recorded scenario in a run's list. All of a recording's share one copy of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_core::{Scenario, Split};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::recording::{Drive, Recording};
use super::store::EXTENSION;
use crate::input::InputError;

#[derive(Clone, Debug, PartialEq)]
pub struct RecordedRef {
    recording: Arc<Recording>,
    drive: Drive,
    id: String,
    /// The folder that holds the recording.
    folder: Arc<Path>,
    checksum: u64,
}

impl RecordedRef {
    /// Every scenario of a `.recording` file.
    pub(crate) fn read_all(path: &Path) -> Result<Vec<Self>, InputError> {
        let (recording, checksum) = Recording::read(path)?;
        let (recording, folder) = (Arc::new(recording), Arc::from(path.parent().unwrap_or(path)));
        let each = |&drive: &Drive| Self {
            recording: recording.clone(),
            drive,
            id: recording.id(&drive),
            folder: Arc::clone(&folder),
            checksum,
        };
        Ok(recording.drives.iter().map(each).collect())
    }

    /// The scenario that `FOLDER/ID` names, if that is no file and the folder holds recordings.
    pub(crate) fn find(path: &Path) -> Result<Option<Self>, InputError> {
        let (Some(folder), Some(id), false) = (path.parent(), path.file_name(), path.exists())
        else {
            return Ok(None);
        };
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let files = entries.map(|entry| folder.join(entry.file_name()));
        let mut files: Vec<PathBuf> =
            files.filter(|file| file.extension().is_some_and(|own| own == EXTENSION)).collect();
        let id = id.to_string_lossy();
        files.sort_by_cached_key(|file| {
            (
                !id.starts_with(&*file.file_stem().unwrap_or_default().to_string_lossy()),
                file.clone(),
            )
        });
        for file in &files {
            if let Some(found) = Self::read_all(file)?.into_iter().find(|each| each.id == id) {
                return Ok(Some(found));
            }
        }
        let cause = "it is no file, and no recording in its folder has a scenario of this id";
        if files.is_empty() { Ok(None) } else { Err(InputError::new(path, None, cause)) }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn split(&self) -> Split {
        self.drive.split
    }

    /// What names it alone on the command line.
    pub fn path(&self) -> PathBuf {
        self.folder.join(&self.id)
    }

    /// Changes with anything in its recording, and not with where that lies.
    pub(crate) fn checksum(&self) -> u64 {
        self.checksum
    }

    pub fn scenario(&self) -> Scenario {
        self.recording.scenario(&self.drive)
    }
}

/// Workers share no disk with the run, so each scenario takes along its own part of the recording.
impl Serialize for RecordedRef {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.recording.excerpt(&self.drive), self.folder.to_string_lossy(), self.checksum)
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for RecordedRef {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (recording, folder, checksum) = <(Recording, String, u64)>::deserialize(deserializer)?;
        let drive =
            *recording.drives.first().ok_or_else(|| serde::de::Error::custom("no drive"))?;
        Ok(Self {
            id: recording.id(&drive),
            recording: Arc::new(recording),
            drive,
            folder: Path::new(&folder).into(),
            checksum,
        })
    }
}
