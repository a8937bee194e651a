//! What a planner writes. These types are the protocol: they may gain optional fields and no more.

use lanebench_core::ParamSpec;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::policy::Declared;

const PROTOCOL_VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Hello {
    #[serde(rename = "type")]
    _type: IgnoredAny,
    #[serde(rename = "protocol")]
    _protocol: u64,
    #[serde(default)]
    params: Vec<Param>,
    #[serde(default)]
    pub files: Vec<String>,
    pub policy: Option<Declared>,
}

impl Hello {
    /// `None` if the line is not meant as one. An error is worded to follow the command.
    pub fn parse(line: &[u8]) -> Option<Result<Self, String>> {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        let message: serde_json::Value = serde_json::from_slice(line).ok()?;
        if message["type"] != "hello" && message["protocol"].is_null() {
            return None;
        }
        Some(match message["protocol"].as_u64() {
            Some(version) if version != PROTOCOL_VERSION => Err(format!(
                "speaks version {version} of the protocol, and this lanebench speaks version \
                 {PROTOCOL_VERSION}"
            )),
            _ => serde_json::from_slice(line).map_err(|e| format!("wrote a faulty `hello`: {e}")),
        })
    }

    pub fn specs(&self) -> Vec<ParamSpec> {
        self.params.iter().map(Param::spec).collect()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Param {
    name: String,
    default: f64,
    min: f64,
    max: f64,
    #[serde(default)]
    unit: String,
    #[serde(default)]
    meaning: String,
    scale: Option<Scale>,
    share_group: Option<String>,
    tuned: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Scale {
    Linear,
    Log,
    Integer,
}

impl Param {
    fn spec(&self) -> ParamSpec {
        let range = self.min..=self.max;
        let spec = ParamSpec::new(&self.name, &self.unit, self.default, range, &self.meaning);
        let mut spec = match self.scale {
            None | Some(Scale::Linear) => spec,
            Some(Scale::Log) => spec.log(),
            Some(Scale::Integer) => spec.integer(),
        };
        spec.share_group.clone_from(&self.share_group);
        spec.tuned_by_default = self.tuned.unwrap_or(true);
        spec
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Reply {
    Ready {},
    Trajectory {
        cycle: u64,
        /// Time, s, d and speed.
        points: Vec<[f64; 4]>,
        #[serde(default)]
        fallbacks: Vec<Fallback>,
    },
    /// A policy's answer.
    Actions {
        bytes: Vec<u8>,
    },
    Error {
        message: String,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Fallback {
    Path,
    Braking,
}

impl From<Fallback> for lanebench_core::Fallback {
    fn from(fallback: Fallback) -> Self {
        match fallback {
            Fallback::Path => Self::Path,
            Fallback::Braking => Self::Braking,
        }
    }
}

/// The start of a line that a planner wrote, for a message.
pub(super) fn excerpt(line: &[u8]) -> String {
    const BYTES: usize = 120;
    let start = String::from_utf8_lossy(&line[..line.len().min(BYTES)]);
    let rest = if line.len() > BYTES { "…" } else { "" };
    format!("`{}{rest}`", start.replace(char::is_control, "\u{fffd}"))
}
