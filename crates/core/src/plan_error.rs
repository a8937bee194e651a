//! A planner's failure, and the text that tables and journals store it as.

use std::fmt;

use serde::{Deserialize, Serialize};

const BEFORE_REPORT: &str = "the planner failed: ";
const BEFORE_LOG: &str = "; its standard error ends:\n";

/// Why a planner could not plan. It ends the episode with a `planner_error` row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredText", into = "StoredText")]
pub struct PlanError {
    cause: String,
    is_reported: bool,
    log: String,
}

impl PlanError {
    /// An error with this cause, which the row and the report will show.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), is_reported: false, log: String::new() }
    }

    /// An error that a planner's process reported in its own words.
    #[doc(hidden)]
    pub fn reported(message: &str) -> Self {
        Self { is_reported: true, ..Self::new(message) }
    }

    /// The same with the last lines of the process's standard error.
    #[doc(hidden)]
    pub fn with_log(self, log: &str) -> Self {
        Self { log: log.to_owned(), ..self }
    }

    /// The inverse of `to_string`.
    #[doc(hidden)]
    pub fn from_stored(text: &str) -> Self {
        let (cause, log) = text.split_once(BEFORE_LOG).unwrap_or((text, ""));
        let error = cause.strip_prefix(BEFORE_REPORT).map_or(Self::new(cause), Self::reported);
        error.with_log(log)
    }

    /// Without the traceback: what the planner reported, or else the cause and its last log line.
    #[doc(hidden)]
    pub fn brief(&self) -> String {
        match self.log.lines().last().filter(|_| !self.is_reported) {
            Some(last) => format!("{}, after writing “{}”", self.cause, last.trim()),
            None => self.cause.clone(),
        }
    }
}

impl fmt::Display for PlanError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before_cause = if self.is_reported { BEFORE_REPORT } else { "" };
        let before_log = if self.log.is_empty() { "" } else { BEFORE_LOG };
        write!(formatter, "{before_cause}{}{before_log}{}", self.cause, self.log)
    }
}

impl std::error::Error for PlanError {}

#[derive(Serialize, Deserialize)]
struct StoredText(String);

impl From<StoredText> for PlanError {
    fn from(stored: StoredText) -> Self {
        Self::from_stored(&stored.0)
    }
}

impl From<PlanError> for StoredText {
    fn from(error: PlanError) -> Self {
        Self(error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_text_keeps_the_parts() {
        let cases = [
            (PlanError::new("no path"), "no path", "no path"),
            (
                PlanError::reported("no path").with_log("Traceback\nKeyError"),
                "the planner failed: no path; its standard error ends:\nTraceback\nKeyError",
                "no path",
            ),
            (
                PlanError::new("it ended").with_log("Traceback\n  KeyError"),
                "it ended; its standard error ends:\nTraceback\n  KeyError",
                "it ended, after writing “KeyError”",
            ),
        ];
        for (error, stored, brief) in cases {
            assert_eq!((&*error.to_string(), &*error.brief()), (stored, brief));
            assert_eq!(PlanError::from_stored(stored), error);
        }
    }
}
