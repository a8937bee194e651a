//! XML text and elements, with faults that know their line.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use roxmltree::{Document, Node};

use super::{InputError, read_bytes};

const MAX_NESTING: usize = 64;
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

    fn after(before: &[u8], cause: String) -> Self {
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
    let (text, had_errors) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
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
    check_nesting(text)?;
    Document::parse(text).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                text.lines().count()
            }
            _ => error.pos().row as usize,
        };
        Fault { line: Some(line), cause: format!("malformed XML: {error}") }
    })
}

/// The parser recurses, so depth must be known before it runs.
fn check_nesting(text: &str) -> Result<(), Fault> {
    let mut depth = 0_usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let past = |end: &str| tag.split_once(end).map_or("", |(_, after)| after);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => tag[3..].split_once("-->").map_or("", |(_, after)| after),
            [b'!', b'[', ..] => past("]]>"),
            [b'?', ..] => past("?>"),
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let (inside, after) = tag.split_at(start_tag_length(tag));
                depth += usize::from(!inside.ends_with('/'));
                after
            }
        };
        if depth > MAX_NESTING {
            let cause = format!("elements are nested more than {MAX_NESTING} deep");
            return Err(Fault::after(&text.as_bytes()[..text.len() - rest.len()], cause));
        }
    }
    Ok(())
}

fn start_tag_length(tag: &str) -> usize {
    let mut open_quote = None;
    for (index, byte) in tag.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>') => return index,
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    tag.len()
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
        let bytes = read_bytes(path)?;
        let parsed = decode(&bytes).and_then(|text| Parsed::try_new(text.into(), |it| parse(it)));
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
pub struct Element<'a>(pub Node<'a, 'a>);

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.0.tag_name().name()
    }

    pub fn fault(self, cause: impl Into<String>) -> Fault {
        let text = self.0.document().input_text();
        Fault::after(&text.as_bytes()[..self.0.range().start], cause.into())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.0.children().filter(Node::is_element).map(Self)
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
        let texts = self.0.children().filter(Node::is_text).filter_map(|node| node.text());
        texts.map(str::trim).find(|text| !text.is_empty()).unwrap_or_default()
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
