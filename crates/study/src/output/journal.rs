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
const JOURNAL_VERSION: u32 = 1;

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Opens or starts a journal, and first gives `replay` each whole record in it.
    pub fn open<T: DeserializeOwned>(
        path: &Path,
        mut replay: impl FnMut(T) -> Result<()>,
    ) -> Result<Self> {
        let options =
            File::options().create(true).read(true).write(true).truncate(false).open(path);
        let mut file = options.map_err(Error::io(path))?;
        let mut reader = BufReader::new(&file);
        let mut good_bytes = read_header(&mut reader, path)?;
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
            let header = format!("{HEADER_START}{JOURNAL_VERSION}\n");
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

/// The header's length, or zero if there is no whole one.
fn read_header(reader: &mut impl BufRead, path: &Path) -> Result<u64> {
    let mut line = Vec::new();
    reader.take(64).read_until(b'\n', &mut line).map_err(Error::io(path))?;
    let text = String::from_utf8_lossy(&line);
    let version =
        text.strip_prefix(HEADER_START).and_then(|rest| rest.strip_suffix('\n')?.parse().ok());
    let Some(version) = version else { return Ok(0) };
    check_format_version(path, version, JOURNAL_VERSION)?;
    Ok(line.len() as u64)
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
