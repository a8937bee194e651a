//! An `--out` folder: held by one run at a time, and never mixed with anything else.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Component, Path, PathBuf};

use lanebench_core::seed;
use serde::{Deserialize, Serialize};

use super::atomic::{AtomicFile, draft_path, write_atomically};
use super::{build_id, read_versioned_json};
use crate::{Error, Result};

const MANIFEST: &str = "lanebench.json";
const LOCK: &str = ".lanebench.lock";
const MANIFEST_VERSION: u32 = 1;
/// What file managers leave in a folder that a person would call empty.
const LITTER: [&str; 4] = [".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep"];

/// Says whose folder this is, and which files in it are lanebench's.
#[derive(Debug, Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    command: String,
    settings: String,
    build: String,
    files: BTreeSet<String>,
}

/// A command's request for an output folder.
pub struct Claim<'a, Settings> {
    pub command: &'a str,
    /// All that the results depend on but the build. The same settings make the same run.
    pub settings: &'a Settings,
    /// The files that it is sure to write, so that a clash shows before the work is done.
    pub files: &'a [&'a str],
    /// The files and folders that it reads, which even `force` must not remove.
    pub inputs: &'a [PathBuf],
    /// Whether to replace another run, or to write beside other people's files.
    pub force: bool,
}

#[derive(Debug)]
pub struct OutFolder {
    path: PathBuf,
    manifest: Manifest,
    /// The system releases it when the process ends, however that happens.
    _lock: File,
}

impl OutFolder {
    /// Takes the folder. Files of the same run stay, so that it can go on; another run's are removed.
    pub fn claim<Settings: Serialize>(path: &Path, claim: &Claim<Settings>) -> Result<Self> {
        Self::claim_for_build(path, claim, build_id())
    }

    /// As [`Self::claim`], for a folder that any build may add to or redraw.
    pub fn claim_across_builds<Settings: Serialize>(
        path: &Path,
        claim: &Claim<Settings>,
    ) -> Result<Self> {
        Self::claim_for_build(path, claim, "any".to_owned())
    }

    fn claim_for_build<Settings: Serialize>(
        path: &Path,
        claim: &Claim<Settings>,
        build: String,
    ) -> Result<Self> {
        fs::create_dir_all(path).map_err(Error::io(path))?;
        let settings = serde_json::to_vec(claim.settings).map_err(Error::refused)?;
        let mut manifest = Manifest {
            format_version: MANIFEST_VERSION,
            command: claim.command.to_owned(),
            settings: format!("{:016x}", seed::fingerprint(&settings)),
            build,
            files: BTreeSet::new(),
        };
        // A folder that is refused gets no lock file; one that is taken is judged again under it.
        if !path.join(LOCK).exists() {
            admit(path, &manifest, claim)?;
        }
        let lock = lock(path)?;
        if let Some(previous) = admit(path, &manifest, claim)? {
            if difference(&previous, &manifest).is_none() {
                manifest.files = previous.files;
            } else {
                previous.files.iter().try_for_each(|name| remove(path, name))?;
            }
        }
        manifest.files.extend(claim.files.iter().map(|&name| name.to_owned()));
        let folder = Self { path: path.to_owned(), manifest, _lock: lock };
        folder.save_manifest()?;
        Ok(folder)
    }

    /// Takes a folder that holds a run, to add to it or redraw its report. `None` if it has no manifest.
    pub fn reopen(path: &Path) -> Result<Option<Self>> {
        if !path.join(MANIFEST).exists() {
            return Ok(None);
        }
        let lock = lock(path)?;
        let manifest = read_versioned_json(&path.join(MANIFEST), MANIFEST_VERSION)?;
        Ok(Some(Self { path: path.to_owned(), manifest, _lock: lock }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path of one of this run's files, which may be in a subfolder.
    pub fn own(&mut self, name: &str) -> Result<PathBuf> {
        if !self.manifest.files.contains(name) {
            refuse_clash(&self.path, name)?;
            self.manifest.files.insert(name.to_owned());
            self.save_manifest()?;
        }
        Ok(self.path.join(name))
    }

    pub fn create(&mut self, name: &str) -> Result<AtomicFile> {
        AtomicFile::create(self.own(name)?)
    }

    pub fn write(&mut self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        write_atomically(self.own(name)?, content)
    }

    pub fn write_json(&mut self, name: &str, value: &impl Serialize) -> Result<()> {
        self.write(name, to_json(value)?)
    }

    /// Removes one of this run's files, if it is there.
    pub fn remove(&mut self, name: &str) -> Result<()> {
        if self.manifest.files.remove(name) {
            remove(&self.path, name)?;
            self.save_manifest()?;
        }
        Ok(())
    }

    fn save_manifest(&self) -> Result<()> {
        write_atomically(self.path.join(MANIFEST), to_json(&self.manifest)?)
    }
}

fn to_json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value).map_err(Error::refused)? + "\n")
}

fn lock(folder: &Path) -> Result<File> {
    let path = folder.join(LOCK);
    let file = File::options().create(true).append(true).open(&path).map_err(Error::io(&path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Error::refused(format!(
            "another lanebench is writing to {}; wait for it, or choose another --out",
            folder.display()
        ))),
        Err(TryLockError::Error(cause)) => Err(Error::Io { path, cause }),
    }
}

/// Refuses a folder that may not be written to, and otherwise returns its manifest, if any.
fn admit<S>(folder: &Path, wanted: &Manifest, claim: &Claim<S>) -> Result<Option<Manifest>> {
    let manifest_path = folder.join(MANIFEST);
    let previous: Option<Manifest> = manifest_path
        .exists()
        .then(|| read_versioned_json(&manifest_path, MANIFEST_VERSION))
        .transpose()?;
    let obstacle = match &previous {
        Some(previous) => difference(previous, wanted),
        None => first_foreign_file(folder)?.map(|name| format!("other files, such as `{name}`")),
    };
    if let Some(previous) = previous.as_ref().filter(|_| obstacle.is_some()) {
        refuse_to_remove_inputs(folder, previous, claim)?;
    }
    if let Some(obstacle) = obstacle.filter(|_| !claim.force) {
        return Err(Error::refused(format!(
            "{} holds {obstacle}; choose another --out, or pass --force, which replaces \
             lanebench's own files and leaves all others",
            folder.display()
        )));
    }
    let is_own =
        |name: &str| previous.as_ref().is_some_and(|previous| previous.files.contains(name));
    claim
        .files
        .iter()
        .filter(|name| !is_own(name))
        .try_for_each(|name| refuse_clash(folder, name))?;
    Ok(previous)
}

fn refuse_to_remove_inputs<S>(folder: &Path, previous: &Manifest, claim: &Claim<S>) -> Result<()> {
    let root = folder.canonicalize().map_err(Error::io(folder))?;
    let is_removed = |input: &&PathBuf| {
        let Ok(input) = input.canonicalize() else { return false };
        let Ok(inside) = input.strip_prefix(&root) else { return false };
        // A command does not read its own earlier results from a folder of scenarios.
        let reads_below = previous.command != claim.command;
        let mut files = previous.files.iter().map(Path::new);
        files.any(|file| file == inside || reads_below && file.starts_with(inside))
    };
    claim.inputs.iter().find(is_removed).map_or(Ok(()), |input| {
        Err(Error::refused(format!(
            "writing to {} would remove {}, which this command reads; choose another --out",
            folder.display(),
            input.display()
        )))
    })
}

fn difference(previous: &Manifest, wanted: &Manifest) -> Option<String> {
    if previous.command != wanted.command {
        Some(format!("the results of `lanebench {}`", previous.command))
    } else if previous.settings != wanted.settings {
        Some("a run with other settings, scenarios or planner files".to_owned())
    } else {
        (previous.build != wanted.build).then(|| "a run by another build of lanebench".to_owned())
    }
}

fn first_foreign_file(folder: &Path) -> Result<Option<String>> {
    let manifest_draft = draft_path(Path::new(MANIFEST));
    let entries = fs::read_dir(folder).map_err(Error::io(folder))?;
    let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let is_foreign = |name: &String| {
        name != LOCK && manifest_draft != Path::new(name) && !LITTER.contains(&name.as_str())
    };
    Ok(names.filter(is_foreign).min())
}

fn refuse_clash(folder: &Path, name: &str) -> Result<()> {
    let path = folder.join(name);
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    Err(Error::refused(format!(
        "lanebench did not write {}, so it will not replace it; move it, or choose another --out",
        path.display()
    )))
}

fn remove(folder: &Path, name: &str) -> Result<()> {
    // A manifest may have been edited, and must not reach outside its folder.
    if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(());
    }
    let path = folder.join(name);
    [draft_path(&path), path].into_iter().try_for_each(|path| match fs::remove_file(&path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::Io { path, cause }),
        _ => Ok(()),
    })
}
