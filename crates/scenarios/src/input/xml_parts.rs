//! Measuring XML text before it is parsed, and cutting it into parts that parse alone.

use std::borrow::Cow;
use std::ops::Range;

use super::xml::Fault;

/// The parser recurses, so depth must be known before it runs.
const MAX_NESTING: usize = 64;
/// Of elements and attributes together. 256 MiB of recorded traffic have at most 20 million.
const MAX_ITEMS: usize = 30_000_000;
/// The parser sets about 70 bytes aside for each `<` and `=` in a part, even in a comment.
const MAX_MARKS_IN_PART: usize = 12_000_000;

/// A stretch of the source that begins and ends between two tags.
pub struct Part {
    range: Range<usize>,
    /// The start tags of the elements that are open where it begins, each without its `<` and `>`.
    open_before: Vec<Range<usize>>,
    /// Likewise where it ends; none for the last part, which must close its own.
    open_after: Vec<Range<usize>>,
}

/// Parts of about `part_bytes`, and the number of elements.
pub fn cut(text: &str, part_bytes: usize) -> Result<(Vec<Part>, usize), Fault> {
    let refuse = |at: usize, cause: String| Err(Fault::after(&text.as_bytes()[..at], cause));
    let whole =
        |start, open_before| Part { range: start..text.len(), open_before, open_after: vec![] };
    let (mut parts, mut last) = (Vec::new(), whole(0, Vec::new()));
    let mut open: Vec<Range<usize>> = Vec::new();
    let (mut elements, mut attributes, mut rest) = (0, 0, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let at = text.len() - tag.len() - 1;
        // A part is longer than the tags that it repeats, so that the work stays linear.
        let is_full = |least| at - last.range.start >= least;
        let can_cut = !open.is_empty() && !tag.starts_with("![") && !tag.starts_with('/');
        if can_cut && is_full(part_bytes) && is_full(open.iter().map(Range::len).sum()) {
            let part = std::mem::replace(&mut last, whole(at, open.clone()));
            parts.push(Part { range: part.range.start..at, open_after: open.clone(), ..part });
        }
        let past = |end: &str| tag.split_once(end).map_or("", |(_, after)| after);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => tag[3..].split_once("-->").map_or("", |(_, after)| after),
            [b'!', b'[', ..] => past("]]>"),
            [b'?', ..] => past("?>"),
            [b'/', ..] => {
                open.pop();
                tag
            }
            _ => {
                let (length, own_attributes) = measure_start_tag(tag);
                if !tag[..length].ends_with('/') {
                    open.push(at + 1..at + 1 + length);
                }
                (elements, attributes) = (elements + 1, attributes + own_attributes);
                &tag[length..]
            }
        };
        if open.len() > MAX_NESTING {
            return refuse(at, format!("elements are nested more than {MAX_NESTING} deep"));
        }
        if elements + attributes > MAX_ITEMS {
            return refuse(at, format!("more than {MAX_ITEMS} elements and attributes"));
        }
    }
    parts.push(last);
    for Part { range, .. } in parts.iter().filter(|part| part.range.len() > MAX_MARKS_IN_PART) {
        if text[range.clone()].bytes().filter(|b| b"<=".contains(b)).count() > MAX_MARKS_IN_PART {
            let cause =
                format!("more than {MAX_MARKS_IN_PART} `<` and `=` outside any child element");
            return refuse(range.start, cause);
        }
    }
    Ok((parts, elements))
}

/// Its length without the `>`, and its number of attributes.
fn measure_start_tag(tag: &str) -> (usize, usize) {
    let (mut open_quote, mut attributes) = (None, 0);
    for (index, byte) in tag.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>') => return (index, attributes),
            (None, b'"' | b'\'') => (open_quote, attributes) = (Some(byte), attributes + 1),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    (tag.len(), attributes)
}

/// The name at the start of a tag's inside.
pub fn name(tag: &str) -> &str {
    let ends_it = |byte: u8| byte.is_ascii_whitespace() || byte == b'/' || byte == b'>';
    &tag[..tag.bytes().position(ends_it).unwrap_or(tag.len())]
}

impl Part {
    /// Its text as a whole document.
    pub fn wrapped<'a>(&self, source: &'a str) -> Cow<'a, str> {
        if self.range.len() == source.len() {
            return source.into();
        }
        let starts = self.open_before.iter().flat_map(|tag| ["<", &source[tag.clone()], ">"]);
        let ends =
            self.open_after.iter().rev().flat_map(|tag| ["</", name(&source[tag.clone()]), ">"]);
        let pieces: Vec<&str> = starts.chain([&source[self.range.clone()]]).chain(ends).collect();
        pieces.concat().into()
    }

    /// `None` for an offset in the start tags that [`Self::wrapped`] repeats.
    pub fn offset_in_source(&self, offset: usize) -> Option<usize> {
        let repeated: usize = self.open_before.iter().map(|tag| tag.len() + 2).sum();
        Some(self.range.start + offset.checked_sub(repeated)?)
    }

    /// An error of the parser in [`Self::wrapped`], with its place in the source.
    pub fn fault(&self, source: &str, error: &roxmltree::Error) -> Fault {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let line_ends = |range: Range<usize>| source[range].matches('\n').count();
        let repeated: usize = self.open_before.iter().cloned().map(line_ends).sum();
        let line = match error {
            UnexpectedEndOfStream | UnclosedRootNode => source.lines().count(),
            _ => {
                (line_ends(0..self.range.start) + error.pos().row as usize).saturating_sub(repeated)
            }
        };
        let mut cause = format!("malformed XML: {error}");
        if self.range.start > 0 {
            cause = cause.replace(&format!(" at {}", error.pos()), "");
        }
        Fault { line: Some(line), cause }
    }
}
