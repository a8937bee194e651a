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
    for finding in &verdict.regressions {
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
    let findings = |check: Check| -> Vec<&FindingText> {
        verdict.regressions.iter().filter(|f| f.entrant == entrant && f.check == check).collect()
    };
    let failures = verdict.checks.iter().filter(|&&check| !findings(check).is_empty()).count();
    let name = legal(entrant);
    xml.create_element("testsuite")
        .with_attribute(("name", name.as_str()))
        .with_attribute(("tests", verdict.checks.len().to_string().as_str()))
        .with_attribute(("failures", failures.to_string().as_str()))
        .write_inner_content(|xml| {
            verdict.checks.iter().try_for_each(|&check| case(xml, &name, check, &findings(check)))
        })?;
    Ok(())
}

fn case(xml: &mut Xml, entrant: &str, check: Check, findings: &[&FindingText]) -> io::Result<()> {
    let case = xml
        .create_element("testcase")
        .with_attributes([("classname", entrant), ("name", check.name())]);
    let Some(first) = findings.first() else { return case.write_empty().map(drop) };
    let details: Vec<String> = findings.iter().map(|finding| finding.plain()).collect();
    case.write_inner_content(|xml| {
        let failure = xml
            .create_element("failure")
            .with_attribute(("message", legal(&first.sentence).as_str()));
        failure.write_text_content(BytesText::new(&legal(&details.join("\n")))).map(drop)
    })?;
    Ok(())
}
