//! From a path to clean text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::InputError;

const MEBIBYTE: u64 = 1 << 20;
/// The limit on any file, set by recorded traffic.
pub const MAX_FILE_BYTES: u64 = 256 * MEBIBYTE;
/// The limit on files that people write.
const MAX_TEXT_BYTES: u64 = 4 * MEBIBYTE;

/// A file's bytes, up to [`MAX_FILE_BYTES`].
pub fn read_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>, InputError> {
    read_limited(path.as_ref(), MAX_FILE_BYTES)
}

/// A UTF-8 or UTF-16 file of up to 4 MiB, without its byte-order mark and with `\n` line ends.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, InputError> {
    let path = path.as_ref();
    let bytes = read_limited(path, MAX_TEXT_BYTES)?;
    let (encoding, mark_length) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let mut text = String::with_capacity(3 * bytes.len() + 16);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (result, _) =
        decoder.decode_to_string_without_replacement(&bytes[mark_length..], &mut text, true);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if result == DecoderResult::InputEmpty {
        return Ok(text);
    }
    let cause = format!("this is not valid {} text; save the file as UTF-8", encoding.name());
    Err(InputError::new(path, Some(text.matches('\n').count() + 1), cause))
}

fn read_limited(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error| InputError::new(path, None, format!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    // A pipe reports no length, so the read is bounded too.
    if file.metadata().map_err(unreadable)?.len() <= limit_bytes {
        file.take(limit_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 <= limit_bytes {
            return Ok(bytes);
        }
    }
    let cause = format!("the file is larger than the limit of {} MiB", limit_bytes / MEBIBYTE);
    Err(InputError::new(path, None, cause))
}
