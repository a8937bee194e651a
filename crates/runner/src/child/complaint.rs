//! A child's failure, as users are told of it.

use std::fmt;

/// What a child did wrong, worded to follow its name, and the last lines of its standard error.
pub(crate) struct Complaint {
    pub cause: String,
    pub log: String,
}

impl Complaint {
    pub fn new(cause: impl Into<String>, log: &str) -> Self {
        const LINES: usize = 20;
        const CHARACTERS: usize = 2000;
        let log = log.trim();
        let line_start = log.rmatch_indices('\n').nth(LINES - 1).map_or(0, |(at, _)| at + 1);
        let character_start = log.char_indices().nth_back(CHARACTERS - 1).map_or(0, |(at, _)| at);
        Self { cause: cause.into(), log: log[line_start.max(character_start)..].to_owned() }
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.log {
            "" => write!(formatter, "{}", self.cause),
            log => write!(formatter, "{}; its standard error ends:\n{log}", self.cause),
        }
    }
}
