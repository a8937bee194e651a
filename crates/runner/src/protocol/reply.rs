//! What a planner writes. These types are the protocol: they may gain optional fields and no more.

use std::collections::BTreeMap;

use lanebench_core::ParamSpec;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::policy::Declared;
use super::prediction::Wanted;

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
    pub prediction: Option<Wanted>,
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
    Ready {
        /// See [`super::packed`].
        packing: Option<u32>,
    },
    Trajectory {
        cycle: u64,
        /// Time, s and d or else x and y, and speed.
        points: Vec<[f64; 4]>,
        #[serde(default)]
        frame: Frame,
        #[serde(default)]
        fallbacks: Vec<Fallback>,
        /// Read apart, so that a fault in it cannot end the episode.
        thinking: Option<serde_json::Value>,
    },
    Controls {
        cycle: u64,
        steer_rad: f64,
        accel_mps2: f64,
        #[serde(default)]
        fallbacks: Vec<Fallback>,
        thinking: Option<serde_json::Value>,
    },
    /// A policy's answer.
    Actions {
        bytes: Vec<u8>,
    },
    Error {
        message: String,
    },
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Frame {
    #[default]
    Road,
    World,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Thinking {
    #[serde(default)]
    candidates: Vec<Candidate>,
    /// Many JSON writers turn NaN into null.
    #[serde(default)]
    values: BTreeMap<String, Option<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Candidate {
    points: Vec<(f64, f64)>,
    #[serde(default)]
    frame: Frame,
    cost: Option<f64>,
    #[serde(default)]
    rejected: bool,
}

impl Thinking {
    pub fn show(self, thinking: &mut lanebench_core::Thinking) {
        for Candidate { points, frame, cost, rejected } in self.candidates {
            let cost = if rejected { f64::INFINITY } else { cost.unwrap_or(0.0) };
            match frame {
                Frame::Road => thinking.candidate(points, cost),
                Frame::World => thinking.candidate_world(points, cost),
            }
        }
        for (name, value) in self.values {
            thinking.value(&name, value.unwrap_or(f64::NAN));
        }
    }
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
