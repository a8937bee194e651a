//! A large text file, a line at a time, and a line cut into cells.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// No table has such lines, and a file without line ends must not fill the memory.
const MAX_LINE_BYTES: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    pub text: String,
}

pub struct Lines {
    reader: BufReader<Box<dyn Read>>,
    bytes: Vec<u8>,
    after_return: bool,
    count: usize,
    file_bytes_per_byte: u64,
    /// Roughly how much of the file has been read.
    pub file_bytes: u64,
}

impl Lines {
    /// UTF-16 is decoded. Names and numbers are ASCII, so any other encoding reads as it is.
    pub fn open(path: &Path) -> io::Result<Self> {
        let (mut file, mut start) = (File::open(path)?, Vec::new());
        (&mut file).take(4).read_to_end(&mut start)?;
        let wide = match start[..] {
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
            [b'P', b'K', 3, 4] | [0x1f, 0x8b, ..] | [0xd0, 0xcf, 0x11, 0xe0] => {
                let cause = "it is an archive or a workbook; unpack it, or save it as CSV";
                return Err(io::Error::other(cause));
            }
            _ => None,
        };
        let whole = Cursor::new(start).chain(file);
        let text: Box<dyn Read> = match wide {
            Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(wide).build(whole)),
            None => Box::new(whole),
        };
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, text),
            bytes: Vec::new(),
            after_return: false,
            count: 0,
            file_bytes_per_byte: if wide.is_some() { 2 } else { 1 },
            file_bytes: 0,
        })
    }

    /// Whether there was another line. A quoted cell may run on over line ends.
    pub fn read(&mut self, line: &mut Line) -> io::Result<bool> {
        self.bytes.clear();
        line.number = self.count + 1;
        let mut found = self.append_line()?;
        while found && has_open_quote(&self.bytes) {
            self.bytes.push(b' ');
            found = self.append_line()?;
            if !found {
                return Err(io::Error::other("a quotation mark is never closed"));
            }
        }
        line.text.clear();
        match str::from_utf8(&self.bytes) {
            Ok(text) => line.text.push_str(text.trim_start_matches('\u{feff}')),
            Err(_) => line.text.push_str(&String::from_utf8_lossy(&self.bytes)),
        }
        Ok(found)
    }

    fn append_line(&mut self) -> io::Result<bool> {
        let before = self.bytes.len();
        loop {
            let buffer = self.reader.fill_buf()?;
            let skipped = usize::from(self.after_return && buffer.first() == Some(&b'\n'));
            let end = buffer[skipped..].iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let end = end.map(|at| at + skipped);
            self.bytes.extend_from_slice(&buffer[skipped..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|at| buffer[at] == b'\r');
            let used = end.map_or(buffer.len(), |at| at + 1);
            self.reader.consume(used);
            self.file_bytes += used as u64 * self.file_bytes_per_byte;
            if self.bytes.len() > MAX_LINE_BYTES {
                let cause = "this line does not end, or a quotation mark in it is never closed";
                return Err(io::Error::other(cause));
            }
            if end.is_some() || used == 0 {
                self.count += 1;
                return Ok(end.is_some() || self.bytes.len() > before);
            }
        }
    }
}

/// A quotation mark opens a cell only at the cell's start, so `a 12" lane` opens nothing.
fn has_open_quote(bytes: &[u8]) -> bool {
    let Some(last) =
        bytes.contains(&b'"').then(|| bytes.iter().rposition(|&b| b == b'"')).flatten()
    else {
        return false;
    };
    let is_odd = bytes.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    is_odd && (last == 0 || b",;\t|\"".contains(&bytes[last - 1]))
}

/// Where each cell lies in `text`, without its padding and quotes. A space as the delimiter
/// stands for any run of blanks. Empty cells at the end are left out, but are in the count returned.
pub fn split(text: &str, delimiter: u8, cells: &mut Vec<Range<usize>>) -> usize {
    cells.clear();
    let (mut start, mut quoted) = (0, false);
    let bytes = text.as_bytes();
    for at in 0..=bytes.len() {
        let byte = bytes.get(at).copied();
        if byte == Some(b'"') {
            quoted = !quoted && text[start..at].trim().bytes().next().is_none_or(|b| b == b'"');
        }
        let parts = |byte: u8| byte == delimiter || (delimiter == b' ' && byte == b'\t');
        if byte.is_none_or(|byte| parts(byte) && !quoted) {
            if delimiter != b' ' || at > start {
                cells.push(start..at);
            }
            start = at + 1;
        }
    }
    let count = cells.len();
    while cells.last().is_some_and(|last| cell(text, last).is_empty()) {
        cells.pop();
    }
    count
}

#[inline]
pub fn cell<'t>(text: &'t str, place: &Range<usize>) -> &'t str {
    text[place.clone()]
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{1a}' | '\u{200b}'))
}
