//! A document's elements, in about as many bytes as its text.
//!
//! roxmltree's own tree takes ten times that. So it is given one part of a long text after another,
//! each wrapped in the elements that are open there, and what it finds is copied here.

use std::borrow::Cow;
use std::ops::Range;

use super::xml::Fault;
use super::xml_parts::{self, Part};

/// A part of a `str` that is shorter than 4 GiB.
#[derive(Clone, Copy, Debug, Default)]
struct Span(u32, u32);

impl Span {
    fn of(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    fn within(self, text: &str) -> &str {
        &text[self.0 as usize..self.1 as usize]
    }
}

#[derive(Debug)]
struct Entry {
    /// In the source, without its namespace's prefix.
    name: Span,
    /// Its first text that is not blank, trimmed, in `strings`.
    text: Span,
    first_attribute: u32,
    /// The entry after its last descendant.
    end: u32,
}

#[derive(Debug)]
pub struct Document<'a> {
    source: &'a str,
    /// In the order of their start tags.
    entries: Vec<Entry>,
    /// Each as `name=value`, in `strings`.
    attributes: Vec<Span>,
    strings: String,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Document<'a> {
    pub(super) fn parse(source: &'a str, part_bytes: usize) -> Result<Self, Fault> {
        let (parts, elements) = xml_parts::cut(source, part_bytes)?;
        let entries = Vec::with_capacity(elements);
        let mut document = Self { source, entries, attributes: Vec::new(), strings: String::new() };
        let mut open = Vec::new();
        for part in &parts {
            let text: Cow<str> = part.wrapped(source);
            let tree = roxmltree::Document::parse(&text).map_err(|e| part.fault(source, &e))?;
            document.copy(tree.root_element(), part, 0, &mut open);
        }
        Ok(document)
    }

    /// `open` holds the latest entry at each depth, which a later part may add to.
    fn copy(&mut self, node: roxmltree::Node, part: &Part, depth: usize, open: &mut Vec<usize>) {
        if let Some(offset) = part.offset_in_source(node.range().start) {
            let tag = &self.source[offset..];
            let name_end = offset + xml_parts::name(&tag[1..]).len() + 1;
            open.truncate(depth);
            open.push(self.entries.len());
            self.entries.push(Entry {
                name: Span::of(name_end - node.tag_name().name().len()..name_end),
                text: Span::default(),
                first_attribute: self.attributes.len() as u32,
                end: 0,
            });
            for attribute in node.attributes() {
                let span = self.store(&[attribute.name(), "=", attribute.value()]);
                self.attributes.push(span);
            }
        }
        let index = open[depth];
        for child in node.children() {
            if child.is_element() {
                self.copy(child, part, depth + 1, open);
            } else if child.is_text() && self.entries[index].text.1 == 0 {
                let text = child.text().unwrap_or_default().trim();
                if !text.is_empty() {
                    self.entries[index].text = self.store(&[text]);
                }
            }
        }
        self.entries[index].end = self.entries.len() as u32;
    }

    fn store(&mut self, pieces: &[&str]) -> Span {
        let start = self.strings.len();
        self.strings.extend(pieces.iter().copied());
        Span::of(start..self.strings.len())
    }

    pub fn root_element(&self) -> Node<'_> {
        Node { document: self, index: 0 }
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.document.entries[self.index]
    }

    pub fn name(self) -> &'a str {
        self.entry().name.within(self.document.source)
    }

    pub fn text(self) -> &'a str {
        self.entry().text.within(&self.document.strings)
    }

    /// The source up to its name.
    pub fn preceding_text(self) -> &'a str {
        &self.document.source[..self.entry().name.0 as usize]
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let end = self.entry().end as usize;
        let at = move |index| (index < end).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.entry().end as usize))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let Document { entries, attributes, strings, .. } = self.document;
        let end = entries.get(self.index + 1).map(|next| next.first_attribute as usize);
        let own = self.entry().first_attribute as usize..end.unwrap_or(attributes.len());
        let value = |span: &Span| span.within(strings).strip_prefix(name)?.strip_prefix('=');
        attributes[own].iter().find_map(value)
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.attribute(name).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "<?xml version='1.0'?>\n<!-- <no> --><r xmlns:n='u' a='1 &gt; 0' b='/>'>\n\
        <n:é c=''>  <x/><!-- - --> late <y>1</y> later</n:é>\n\
        <z\n d='4'><![CDATA[<]]>&amp;<?p <q>?><w><w e='5'>6</w></w></z>\n</r>\n<!-- end -->";

    fn described(node: Node) -> String {
        let attributes = ["a", "b", "c", "d", "e"].into_iter().filter_map(|it| node.attribute(it));
        let children: Vec<_> = node.children().map(described).collect();
        let (attributes, children) = (attributes.collect::<Vec<_>>().join(","), children.join(" "));
        format!("{}[{attributes}|{}]({children})", node.name(), node.text())
    }

    #[test]
    fn a_text_reads_alike_wherever_it_is_cut() {
        let expected = "r[1 > 0,/>|](é[|late](x[|]() y[|1]()) z[4|<&](w[|](w[5|6]())))";
        for part_bytes in 1..TEXT.len() {
            let document = Document::parse(TEXT, part_bytes).unwrap();
            assert_eq!(described(document.root_element()), expected, "{part_bytes}");
        }
    }

    #[test]
    fn a_fault_keeps_its_line_wherever_the_text_is_cut() {
        let faults = [("</y>", "</x>", 3), ("&amp;", "&no;", 5), ("<w>", "<m:w>", 5)];
        for (right, wrong, line) in
            faults.into_iter().chain([("</r>", "", 7), ("end -->", "--><s/>", 7)])
        {
            for part_bytes in 1..TEXT.len() {
                let fault = Document::parse(&TEXT.replace(right, wrong), part_bytes).unwrap_err();
                assert_eq!(fault.line, Some(line), "{part_bytes}: {}", fault.cause);
            }
        }
    }
}
