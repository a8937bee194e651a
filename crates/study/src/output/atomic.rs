//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// It is written under a hidden name, which it leaves on `commit`. Dropped before, it is removed.
pub struct AtomicFile {
    path: PathBuf,
    draft: PathBuf,
    writer: BufWriter<File>,
}

pub(super) fn draft_path(path: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.with_file_name(format!(".{name}.partial"))
}

impl AtomicFile {
    /// Makes any missing folders above it too.
    pub fn create(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent).map_err(Error::io(parent))?;
        }
        let draft = draft_path(&path);
        let writer = BufWriter::new(File::create(&draft).map_err(Error::io(&path))?);
        Ok(Self { path, draft, writer })
    }

    /// The name that it will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A second handle on it, for a library that wants to own what it writes to.
    pub fn handle(&self) -> Result<File> {
        self.writer.get_ref().try_clone().map_err(Error::io(&self.path))
    }

    pub fn commit(mut self) -> Result<()> {
        self.writer
            .flush()
            .and_then(|()| self.writer.get_ref().sync_data())
            .and_then(|()| fs::rename(&self.draft, &self.path))
            .map_err(Error::io(&self.path))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        // After a commit there is no draft to remove.
        let _ = fs::remove_file(&self.draft);
    }
}

pub fn write_atomically(path: impl Into<PathBuf>, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(content.as_ref()).map_err(Error::io(file.path()))?;
    file.commit()
}
