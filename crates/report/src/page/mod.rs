//! The shell that every page shares: one file that needs no network, in which text stays text.
//!
//! A page's template extends `shell.html` and fills its blocks `title`, `lead`, `nav` and `content`.
//! `style.css` names the classes on offer, and `page.js` the attributes that sort and filter.

use lanebench_study::{Error, PROGRAM_VERSION, Result};
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use serde::{Serialize, Serializer};

use crate::format;

pub const INDEX_FILE: &str = "index.html";

/// HTML that a template takes as it is. Every other value is escaped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup(pub(crate) String);

impl Markup {
    /// JSON for a `<script type="application/json">`, which no text in it can end.
    pub(crate) fn json(value: &impl Serialize) -> Result<Self> {
        let json = serde_json::to_string(value).map_err(Error::refused)?;
        Ok(Self(json.replace('<', "\\u003c")))
    }
}

impl Serialize for Markup {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Value::from_safe_string(self.0.clone()).serialize(serializer)
    }
}

/// Fills a template. Beside minijinja's own filters it has those of [`crate::format`], which show a
/// missing number as a dash.
pub fn render(template: &str, context: impl Serialize) -> Result<String> {
    render_with_parts(template, &[], context)
}

/// As [`render`], with further named templates for it to include or import.
pub fn render_with_parts(
    template: &str,
    parts: &[(&str, &str)],
    context: impl Serialize,
) -> Result<String> {
    let mut environment = environment();
    let failed = |error| Error::refused(format!("cannot draw the page: {error:#}"));
    let shared = [("shell.html", include_str!("shell.html"))];
    for (name, source) in shared.iter().chain(parts) {
        environment.add_template(name, source).map_err(failed)?;
    }
    environment.render_str(template, context).map_err(failed)
}

fn environment<'source>() -> Environment<'source> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.add_global("program_version", PROGRAM_VERSION);
    for (name, source) in
        [("shell_style", include_str!("style.css")), ("shell_script", include_str!("page.js"))]
    {
        environment.add_global(name, Value::from_safe_string(source.to_owned()));
    }

    let or_dash = |text: Option<String>| text.unwrap_or_else(|| format::MISSING.to_owned());
    environment.add_filter("fixed", move |value: Option<f64>, decimals: usize| {
        or_dash(value.map(|value| format!("{value:.decimals$}")))
    });
    environment.add_filter("signed", move |value: Option<f64>, decimals: usize| {
        or_dash(value.map(|value| format::signed(value, decimals)))
    });
    let plain: [(_, fn(f64) -> _); 4] = [
        ("number", format::number),
        ("percent", format::percent),
        ("p_value", format::p_value),
        ("duration", format::duration),
    ];
    for (name, show) in plain {
        environment.add_filter(name, move |value: Option<f64>| or_dash(value.map(show)));
    }
    environment.add_filter("thousands", format::thousands);

    environment
}

/// Text as HTML, for an element's content or a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}
