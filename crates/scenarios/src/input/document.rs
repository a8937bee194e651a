//! From TOML text to a tree of values that know their lines.

use std::path::Path;
use std::sync::Arc;

use lanebench_core::names;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::value::Data;
use super::{InputError, Value, read_text};

/// The newest version of the hand-written formats that this release reads.
pub const FORMAT_VERSION: i64 = 1;
const MAX_NESTING: usize = 16;
/// Text pasted from a web page or typed with an input method has these, which TOML refuses.
const WIDE_SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{3000}'];
const QUOTES: [char; 2] = ['"', '\''];

/// A TOML file's top-level table. Its `format_version`, if any, is checked and taken out.
pub fn read_toml(path: impl AsRef<Path>) -> Result<Value, InputError> {
    parse_toml(path.as_ref(), &read_text(&path)?)
}

/// As [`read_toml`], for text that errors attribute to `file`.
pub fn parse_toml(file: &Path, text: &str) -> Result<Value, InputError> {
    if text.contains(WIDE_SPACES) && DeTable::parse(text).is_err() {
        let mended: String = text.split_inclusive('\n').map(with_plain_spaces).collect();
        if mended != text {
            return parse_toml(file, &mended);
        }
    }
    let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let source = Source { file: file.into(), line_ends };
    let table = DeTable::parse(text).map_err(|error| {
        let line = error.span().map(|span| source.line_of(span.start));
        let quoted = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or("").trim();
        let quoted: String = quoted.chars().take(60).flat_map(printable).collect();
        InputError::new(file, line, format!("invalid TOML: {}, in `{quoted}`", error.message()))
    })?;
    let mut entries = source.entries(table.get_ref(), 0)?;
    if let Some(index) = entries.iter().position(|entry| names::same(&entry.key, "format_version"))
    {
        let entry = entries.remove(index);
        let version = entry.integer(1..=i64::MAX)?;
        if version > FORMAT_VERSION {
            return Err(entry.error(format!(
                "format_version {version} is newer than this lanebench reads \
                 ({FORMAT_VERSION}); upgrade lanebench"
            )));
        }
    }
    Ok(Value { file: source.file, line: None, key: "".into(), data: Data::Table(entries) })
}

/// What stands between a line's first and last quotes may be the user's text, and is kept.
fn with_plain_spaces(line: &str) -> String {
    let start = line.find(QUOTES).unwrap_or(line.len());
    let end = line.rfind(QUOTES).unwrap_or(line.len());
    let plain = |part: &str| part.replace(WIDE_SPACES, " ");
    plain(&line[..start]) + &line[start..end] + &plain(&line[end..])
}

fn printable(character: char) -> Vec<char> {
    if character.is_control() { character.escape_default().collect() } else { vec![character] }
}

struct Source {
    file: Arc<Path>,
    line_ends: Vec<usize>,
}

impl Source {
    fn line_of(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    /// In the order of the file.
    fn entries(&self, table: &DeTable<'_>, depth: usize) -> Result<Vec<Value>, InputError> {
        let mut pairs: Vec<_> = table.iter().collect();
        pairs.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&Spanned<_>, _)| {
            self.value(Arc::from(AsRef::<str>::as_ref(key.get_ref())), value, depth + 1)
        };
        pairs.into_iter().map(entry).collect()
    }

    fn value(
        &self,
        key: Arc<str>,
        parsed: &Spanned<DeValue<'_>>,
        depth: usize,
    ) -> Result<Value, InputError> {
        let line = Some(self.line_of(parsed.span().start));
        let refuse = |cause: String| InputError::new(&self.file, line, cause);
        if depth > MAX_NESTING {
            return Err(refuse(format!("nested deeper than the limit of {MAX_NESTING} levels"))
                .over_limit());
        }
        let too_large = || refuse(format!("`{key}` is too large a number"));
        let data = match parsed.get_ref() {
            DeValue::String(text) => Data::Text(text.to_string()),
            DeValue::Integer(digits) => Data::Integer(
                i128::from_str_radix(digits.as_str(), digits.radix()).map_err(|_| too_large())?,
            ),
            DeValue::Float(digits) => {
                Data::Float(digits.as_str().parse().map_err(|_| too_large())?)
            }
            DeValue::Boolean(flag) => Data::Boolean(*flag),
            DeValue::Datetime(date) => Data::Text(date.to_string()),
            DeValue::Array(items) => {
                let items = items.iter().map(|item| self.value(key.clone(), item, depth + 1));
                Data::List(items.collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => Data::Table(self.entries(table, depth)?),
        };
        Ok(Value { file: self.file.clone(), line, key, data })
    }
}
