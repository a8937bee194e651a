//! Printing. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// Unlike `println!`, this does not panic when the reader has gone, as with `| head`.
pub(crate) fn say(text: impl Display) {
    let _ = writeln!(io::stdout(), "{}", printable(text));
}

pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Users' text must not be able to drive the terminal.
fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// Prints rows of cells with the columns lined up.
pub(crate) fn say_columns(rows: &[Vec<String>]) {
    let width =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in rows {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        say(cells.join("  ").trim_end());
    }
}
