//! What is wrong with a user's file.

use std::fmt;
use std::path::{Path, PathBuf};

/// A fault in a file, shown as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// Empty if the input was a name and not a file.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
    /// The file may be sound, and is only more than lanebench takes. A run skips such a file.
    pub is_over_limit: bool,
}

impl InputError {
    pub fn new(file: impl AsRef<Path>, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self {
            file: file.as_ref().to_owned(),
            line,
            cause: cause.to_string(),
            is_over_limit: false,
        }
    }

    pub fn over_limit(self) -> Self {
        Self { is_over_limit: true, ..self }
    }

    /// A fault in something that the user typed, such as a name or an id.
    pub fn without_file(cause: impl fmt::Display) -> Self {
        Self::new("", None, cause)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, cause, .. } = self;
        match line {
            _ if file.as_os_str().is_empty() => write!(formatter, "{cause}"),
            Some(line) => write!(formatter, "{}:{line}: {cause}", file.display()),
            None => write!(formatter, "{}: {cause}", file.display()),
        }
    }
}

impl std::error::Error for InputError {}
