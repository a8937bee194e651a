//! The files under `datasets/` that are built into the program.

use std::path::{Component, Path, PathBuf};

/// Each file's path within `datasets/` and its text, in order of path.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/datasets.rs"));

/// The path and text of a built-in file, or of each one in a folder, such as `papers`.
pub fn built_in_files(path: impl AsRef<Path>) -> Vec<(&'static Path, &'static str)> {
    let mut wanted = PathBuf::new();
    for component in path.as_ref().components() {
        match component {
            Component::ParentDir => _ = wanted.pop(),
            other => wanted.push(other),
        }
    }
    let files = FILES.iter().map(|(name, text)| (Path::new(*name), *text));
    files.filter(|(name, _)| name.starts_with(&wanted)).collect()
}
