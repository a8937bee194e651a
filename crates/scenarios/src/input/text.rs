//! From a path to clean text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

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

/// A TOML file of up to 4 MiB, without its byte-order mark and with `\n` line ends. It is in UTF-8
/// or UTF-16, but for its comments.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, InputError> {
    let path = path.as_ref();
    let bytes = read_limited(path, MAX_TEXT_BYTES)?;
    let (encoding, mark_length) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let Some(offset) = has_errors.then(|| unreadable_outside_comments(&text)).flatten() else {
        return Ok(text);
    };
    if text.contains('\0') {
        return Err(InputError::new(path, None, "this is not a text file, and TOML is expected"));
    }
    let cause = format!("this is not valid {} text; save the file as UTF-8", encoding.name());
    Err(InputError::new(path, Some(text[..offset].matches('\n').count() + 1), cause))
}

/// A file does not say which code page it is in, so its letters could only be guessed. In a
/// comment they do not matter.
fn unreadable_outside_comments(text: &str) -> Option<usize> {
    let tokens = Source::new(text).lex().filter(|token| token.kind() != TokenKind::Comment);
    tokens.map(|token| token.span()).find_map(|span| {
        let within = text[span.start()..span.end()].find(char::REPLACEMENT_CHARACTER)?;
        Some(span.start() + within)
    })
}

fn read_limited(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error| InputError::new(path, None, format!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    // A pipe reports no length, so the read is bounded too.
    let length = file.metadata().map_err(unreadable)?.len();
    if length <= limit_bytes {
        bytes.reserve_exact(length as usize);
        file.take(limit_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 <= limit_bytes {
            return Ok(bytes);
        }
    }
    let cause = format!("the file is larger than the limit of {} MiB", limit_bytes / MEBIBYTE);
    Err(InputError::new(path, None, cause).over_limit())
}
