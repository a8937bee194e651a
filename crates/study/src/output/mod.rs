//! Writing results so that a kill or a full disk loses nothing and spoils nothing.

mod atomic;
mod folder;
mod journal;

pub use atomic::{AtomicFile, write_atomically};
pub use folder::{Claim, OutFolder};
pub use journal::Journal;

use std::path::Path;
use std::time::UNIX_EPOCH;

use lanebench_core::seed;
use lanebench_scenarios::input::{InputError, read_bytes};
use serde::de::DeserializeOwned;

use crate::{PROGRAM_VERSION, Result};

/// Tells this build of the program from any other, so that rows of two builds are never mixed.
pub fn build_id() -> String {
    let metadata = std::env::current_exe().and_then(std::fs::metadata).ok();
    let stamp = metadata
        .map(|m| (m.len(), m.modified().ok().and_then(|t| t.duration_since(UNIX_EPOCH).ok())));
    format!("{:016x}", seed::fingerprint(format!("{PROGRAM_VERSION} {stamp:?}").as_bytes()))
}

/// The reason for refusing a stored format that is newer than this program, if it is.
pub fn check_format_version(
    path: &Path,
    found: u64,
    newest: u32,
) -> std::result::Result<(), InputError> {
    if found <= u64::from(newest) {
        return Ok(());
    }
    let cause = format!(
        "it has format version {found}, and lanebench {PROGRAM_VERSION} reads up to version {newest}; \
         a newer lanebench wrote it, so upgrade to read it"
    );
    Err(InputError::new(path, None, cause))
}

/// The rest of the file is passed over, as a tree of it would take ten times its size.
#[derive(serde::Deserialize)]
struct Versioned {
    #[serde(default)]
    format_version: serde_json::Value,
}

/// Reads a JSON file that lanebench wrote, whose `format_version` may be at most `newest`.
pub fn read_versioned_json<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    let bytes = read_bytes(path)?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let placed = |error: serde_json::Error| InputError::new(path, Some(error.line()), error);
    let Versioned { format_version } = serde_json::from_slice(bytes).map_err(placed)?;
    let Some(version) = format_version.as_u64() else {
        return Err(InputError::new(
            path,
            None,
            "it has no `format_version`, so lanebench did not write it",
        )
        .into());
    };
    check_format_version(path, version, newest)?;
    Ok(serde_json::from_slice(bytes).map_err(placed)?)
}
