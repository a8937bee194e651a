//! The gate's verdict as JUnit XML: a suite for each entrant, and a case for each check.

use std::io;

use lanebench_study::gate::Check;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::verdict::{FindingText, Verdict};

type Xml<'b> = Writer<&'b mut Vec<u8>>;

/// XML 1.0 cannot hold most control characters, even escaped.
fn legal(text: &str) -> String {
    text.replace(
        |c: char| (c.is_control() && c != '\n') || c == '\u{fffe}' || c == '\u{ffff}',
        "\u{fffd}",
    )
}

pub(super) fn junit(verdict: &Verdict) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut xml = Writer::new_with_indent(&mut bytes, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let mut entrants: Vec<&str> = verdict.lines.iter().map(|line| line.entrant.as_str()).collect();
    for finding in verdict.regressions.iter().chain(&verdict.skipped) {
        if !entrants.contains(&finding.entrant.as_str()) {
            entrants.push(&finding.entrant);
        }
    }
    xml.create_element("testsuites")
        .with_attribute(("name", "lanebench compare"))
        .write_inner_content(|xml| {
            entrants.iter().try_for_each(|entrant| suite(xml, entrant, verdict))
        })?;
    Ok(bytes)
}

fn suite(xml: &mut Xml, entrant: &str, verdict: &Verdict) -> io::Result<()> {
    let cases: Vec<Case> = Check::all().map(|check| Case::new(entrant, check, verdict)).collect();
    let count =
        |is_counted: fn(&&Case) -> bool| cases.iter().filter(is_counted).count().to_string();
    let name = legal(entrant);
    xml.create_element("testsuite")
        .with_attribute(("name", name.as_str()))
        .with_attribute(("tests", cases.len().to_string().as_str()))
        .with_attribute(("failures", count(|case| !case.regressions.is_empty()).as_str()))
        .with_attribute(("skipped", count(|case| case.skipped.is_some()).as_str()))
        .write_inner_content(|xml| cases.iter().try_for_each(|case| case.write(xml, &name)))?;
    Ok(())
}

/// One check of one entrant.
struct Case<'v> {
    check: Check,
    regressions: Vec<&'v FindingText>,
    skipped: Option<&'v FindingText>,
    /// The entrant's, if this is a check of failures.
    new_failures: Option<&'v FindingText>,
}

impl<'v> Case<'v> {
    fn new(entrant: &str, check: Check, verdict: &'v Verdict) -> Self {
        let is_own = |found: &&FindingText| found.entrant == entrant && found.check == check;
        let is_listed =
            |found: &&FindingText| found.entrant == entrant && matches!(check, Check::Failures(_));
        Self {
            check,
            regressions: verdict.regressions.iter().filter(is_own).collect(),
            skipped: verdict.skipped.iter().find(is_own),
            new_failures: verdict.new_failures.iter().find(is_listed),
        }
    }

    fn write(&self, xml: &mut Xml, entrant: &str) -> io::Result<()> {
        let case = xml
            .create_element("testcase")
            .with_attributes([("classname", entrant), ("name", self.check.name())]);
        let (tag, first, findings) =
            match (self.regressions.first(), self.skipped, self.new_failures) {
                (Some(&first), ..) => (
                    "failure",
                    first,
                    self.regressions.iter().copied().chain(self.new_failures).collect(),
                ),
                (None, Some(skipped), _) => ("skipped", skipped, Vec::new()),
                (None, None, Some(listed)) if listed.check == self.check => {
                    ("system-out", listed, vec![listed])
                }
                _ => return case.write_empty().map(drop),
            };
        let details: String = findings.iter().map(|finding| finding.plain()).collect();
        let message = legal(&first.sentence);
        case.write_inner_content(|xml| {
            let message = (tag != "system-out").then_some(("message", message.as_str()));
            let element = xml.create_element(tag).with_attributes(message);
            element.write_text_content(BytesText::new(&legal(&details))).map(drop)
        })?;
        Ok(())
    }
}
