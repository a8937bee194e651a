//! A file of finished work that is only ever added to, so that a broken run can go on.
//!
//! After a header line come records: a length and a checksum of eight bytes each, then the bytes.
//! A record that a kill or a full disk cut short fails its checksum, and is dropped.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use lanebench_core::seed;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::check_format_version;
use crate::{Error, Result};

const HEADER_START: &str = "lanebench journal ";

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Opens or starts a journal, and first gives `replay` each whole record in it.
    pub fn open<T: DeserializeOwned>(
        path: &Path,
        replay: impl FnMut(T) -> Result<()>,
    ) -> Result<Self> {
        Self::open_version(path, 1, replay)
    }

    /// The version of its records' layout, if there is a journal.
    pub fn version(path: &Path) -> Option<u32> {
        Some(read_header(&mut BufReader::new(File::open(path).ok()?)).ok()??.0)
    }

    /// As [`Self::open`], for records whose layout has changed. An older one must be migrated first.
    pub fn open_version<T: DeserializeOwned>(
        path: &Path,
        version: u32,
        mut replay: impl FnMut(T) -> Result<()>,
    ) -> Result<Self> {
        let options =
            File::options().create(true).read(true).write(true).truncate(false).open(path);
        let mut file = options.map_err(Error::io(path))?;
        let mut reader = BufReader::new(&file);
        let header = read_header(&mut reader).map_err(Error::io(path))?;
        let (stored_version, mut good_bytes) = header.unwrap_or((version, 0));
        check_format_version(path, stored_version.into(), version)?;
        while good_bytes > 0
            && let Some(bytes) = read_record(&mut reader).map_err(Error::io(path))?
            && let Ok(record) = postcard::from_bytes(&bytes)
        {
            replay(record)?;
            good_bytes += 16 + bytes.len() as u64;
        }
        file.set_len(good_bytes)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(Error::io(path))?;
        if good_bytes == 0 {
            let header = format!("{HEADER_START}{version}\n");
            file.write_all(header.as_bytes()).map_err(Error::io(path))?;
        }
        Ok(Self { path: path.to_owned(), file })
    }

    pub fn append(&mut self, record: &impl Serialize) -> Result<()> {
        let mut bytes = postcard::to_extend(record, vec![0; 16]).map_err(Error::refused)?;
        let (head, body) = bytes.split_at_mut(16);
        head[..8].copy_from_slice(&(body.len() as u64).to_le_bytes());
        head[8..].copy_from_slice(&seed::fingerprint(body).to_le_bytes());
        self.file.write_all(&bytes).map_err(Error::io(&self.path))
    }
}

/// The header's version and length, if there is a whole one.
fn read_header(reader: &mut impl BufRead) -> io::Result<Option<(u32, u64)>> {
    let mut line = Vec::new();
    reader.take(64).read_until(b'\n', &mut line)?;
    let text = String::from_utf8_lossy(&line);
    let version =
        text.strip_prefix(HEADER_START).and_then(|rest| rest.strip_suffix('\n')?.parse().ok());
    Ok(version.map(|version| (version, line.len() as u64)))
}

fn read_record(reader: &mut impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut head = [[0; 8]; 2];
    match reader.read_exact(head.as_flattened_mut()) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
        other => other?,
    }
    let [length, checksum] = head.map(u64::from_le_bytes);
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 == length && seed::fingerprint(&bytes) == checksum).then_some(bytes))
}
