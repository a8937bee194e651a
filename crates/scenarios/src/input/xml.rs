//! XML text and elements, with faults that know their line.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::xml_tree::{Document, Node};
use super::{InputError, MAX_FILE_BYTES, read_bytes};

/// How much text the parser is given at a time.
const PART_BYTES: usize = 1 << 20;
/// Other encodings can take less room than UTF-8.
const MAX_DECODED_BYTES: usize = MAX_FILE_BYTES as usize / 2 * 3;
/// Beyond any map coordinate, and small enough that no product of two overflows.
pub const MAX_MAGNITUDE: f64 = 1e9;

/// Why a file, or one of its planning problems, cannot be used.
#[derive(Debug)]
pub struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn in_file(self, path: &Path) -> InputError {
        InputError::new(path, self.line, self.cause)
    }

    pub(super) fn after(before: &[u8], cause: String) -> Self {
        Self { line: Some(1 + before.iter().filter(|&&byte| byte == b'\n').count()), cause }
    }
}

impl<Cause: Into<String>> From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

/// The text, in the encoding of its byte-order mark or else its declaration.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let (encoding, mark_length) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [1..=127, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=127, ..]) => (UTF_16BE, 0),
        (None, _) => (declared_encoding(bytes)?, 0),
    };
    let (mut text, had_errors) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if let Cow::Owned(text) = &mut text {
        text.shrink_to_fit();
    }
    if text.len() > MAX_DECODED_BYTES {
        return Err(format!("in UTF-8 it is larger than {} MiB", MAX_DECODED_BYTES >> 20).into());
    }
    if had_errors {
        let valid = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let cause = format!(
            "the text is not valid {}; save it as UTF-8, or name its encoding in the XML declaration",
            encoding.name()
        );
        return Err(Fault::after(valid.as_bytes(), cause));
    }
    Ok(declaration_first(text))
}

/// Pasted text often has blank lines before the declaration. Moving them keeps the line numbers.
fn declaration_first(text: Cow<'_, str>) -> Cow<'_, str> {
    let (blank, rest) = text.split_at(text.len() - text.trim_start().len());
    match rest.starts_with("<?xml").then(|| rest.split_once("?>")).flatten() {
        Some((declaration, body)) if !blank.is_empty() => {
            format!("{declaration}?>{blank}{body}").into()
        }
        _ => text,
    }
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, Fault> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let label = head
        .trim_start()
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split("?>").next()?.split_once("encoding"))
        .and_then(|(_, value)| value.split(['"', '\'']).nth(1));
    let Some(label) = label else { return Ok(UTF_8) };
    // A declaration that reads as ASCII is not UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes())
        .map(Encoding::output_encoding)
        .ok_or_else(|| Fault::after(&[], format!("unknown encoding `{label}`")))
}

pub fn parse(text: &str) -> Result<Document<'_>, Fault> {
    Document::parse(text, PART_BYTES)
}

self_cell::self_cell!(
    struct Parsed {
        owner: String,
        #[covariant]
        dependent: Document,
    }

    impl {Debug}
);

/// A parsed file, to keep and read many times.
#[derive(Debug)]
pub struct XmlFile {
    pub path: PathBuf,
    parsed: Parsed,
}

impl XmlFile {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let text = decode(&read_bytes(path)?).map(String::from);
        let parsed = text.and_then(|text| Parsed::try_new(text, |it| parse(it)));
        Ok(Self { path: path.to_owned(), parsed: parsed.map_err(|fault| fault.in_file(path))? })
    }

    pub fn root(&self) -> Element<'_> {
        Element(self.parsed.borrow_dependent().root_element())
    }

    pub fn fingerprint(&self) -> u64 {
        lanebench_core::seed::fingerprint(self.parsed.borrow_owner().as_bytes())
    }
}

#[derive(Clone, Copy)]
pub struct Element<'a>(pub Node<'a>);

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.0.name()
    }

    pub fn fault(self, cause: impl Into<String>) -> Fault {
        Fault::after(self.0.preceding_text().as_bytes(), cause.into())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.0.children().map(Self)
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    /// All children of a name, of which there may be at most `limit`.
    pub fn at_most(self, limit: usize, name: &str) -> Result<impl Iterator<Item = Self>, Fault> {
        match self.all(name).nth(limit) {
            Some(extra) => Err(extra.fault(format!("more than {limit} <{name}> elements"))),
            None => Ok(self.all(name)),
        }
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    pub fn child(self, name: &str) -> Result<Self, Fault> {
        self.find(name).ok_or_else(|| self.fault(format!("<{}> has no <{name}>", self.name())))
    }

    /// Reads a child, if it is there.
    pub fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(Self) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.find(name).map(read).transpose()
    }

    pub fn attribute(self, name: &str) -> Result<&'a str, Fault> {
        let missing = || self.fault(format!("<{}> has no attribute `{name}`", self.name()));
        self.0.attribute(name).map(str::trim).ok_or_else(missing)
    }

    pub fn number_attribute(self, name: &str) -> Result<f64, Fault> {
        let text = self.attribute(name)?;
        text.parse().ok().filter(|value: &f64| value.abs() <= MAX_MAGNITUDE).ok_or_else(|| {
            let (element, shown) = (self.name(), text.chars().take(40).collect::<String>());
            self.fault(format!("<{element} {name}=\"{shown}\">: it must be a number within ±1e9"))
        })
    }

    pub fn text(self) -> &'a str {
        self.0.text()
    }

    pub fn number(self) -> Result<f64, Fault> {
        self.text().parse().ok().filter(|value: &f64| value.abs() <= MAX_MAGNITUDE).ok_or_else(
            || {
                let shown: String = self.text().chars().take(40).collect();
                self.fault(format!("<{}> must be a number within ±1e9, not `{shown}`", self.name()))
            },
        )
    }

    pub fn positive_number(self) -> Result<f64, Fault> {
        match self.number()? {
            value if value > 0.0 => Ok(value),
            value => Err(self.fault(format!("<{}> must be positive, not {value}", self.name()))),
        }
    }
}
