//! Indented XML with the values that CommonRoad's elements are made of.

use std::fmt::Display;

use lanebench_core::{Interval, Point};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};

pub struct Xml(Writer<Vec<u8>>);

impl Xml {
    pub fn document(
        root: &str,
        attributes: &[(&str, &str)],
        content: impl FnOnce(&mut Self),
    ) -> String {
        let mut xml = Self(Writer::new_with_indent(Vec::new(), b' ', 2));
        xml.write(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        xml.element_with(root, attributes, content);
        String::from_utf8(xml.0.into_inner()).expect("only text was written") + "\n"
    }

    fn write(&mut self, event: Event) {
        self.0.write_event(event).expect("writing to memory cannot fail");
    }

    pub fn element(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.element_with(name, &[], content);
    }

    pub fn element_with(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        content: impl FnOnce(&mut Self),
    ) {
        let start = start_tag(name, attributes);
        self.write(Event::Start(start.borrow()));
        content(self);
        self.write(Event::End(start.to_end()));
    }

    pub fn empty(&mut self, name: &str, attributes: &[(&str, &str)]) {
        self.write(Event::Empty(start_tag(name, attributes)));
    }

    pub fn text(&mut self, name: &str, value: impl Display) {
        self.element(name, |xml| xml.write(Event::Text(BytesText::new(&value.to_string()))));
    }

    /// To six decimals, and never with an exponent, which the schema forbids.
    pub fn number(&mut self, name: &str, value: f64) {
        self.text(name, (value * 1e6).round() / 1e6 + 0.0);
    }

    pub fn exact(&mut self, name: &str, value: f64) {
        self.element(name, |xml| xml.number("exact", value));
    }

    pub fn interval(&mut self, name: &str, range: Interval) {
        self.element(name, |xml| {
            xml.number("intervalStart", range.min);
            xml.number("intervalEnd", range.max);
        });
    }

    pub fn point(&mut self, point: Point) {
        self.element("point", |xml| {
            xml.number("x", point.x_m);
            xml.number("y", point.y_m);
        });
    }
}

fn start_tag<'a>(name: &'a str, attributes: &[(&str, &str)]) -> BytesStart<'a> {
    let mut tag = BytesStart::new(name);
    for &(key, value) in attributes {
        // XML has no way to write most control characters.
        tag.push_attribute((key, value.replace(char::is_control, " ").as_str()));
    }
    tag
}
