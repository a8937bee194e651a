//! Tables of numbers as people save them, read a row at a time so that size does not matter.

mod lines;
mod number;

use std::collections::VecDeque;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use lines::{Line, Lines, cell, split};
use number::DecimalMark;

use crate::input::InputError;

/// The header, the delimiter and the decimal mark are looked for in this many lines.
const SAMPLE_LINES: usize = 500;
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// A line that has this many of a format's names is its header.
const NAMES_IN_HEADER: usize = 3;

/// The columns of a format.
pub struct Format {
    /// In the order of [`Column`]s.
    pub names: &'static [&'static str],
    /// The orders in which a file without a header may have them.
    pub headerless: &'static [&'static [Column]],
}

/// An index into [`Format::names`].
pub type Column = usize;

pub struct Table {
    path: PathBuf,
    format: &'static Format,
    lines: Lines,
    sample: VecDeque<Line>,
    layout: Layout,
    mark: DecimalMark,
    line: Line,
    cells: Vec<Range<usize>>,
}

struct Layout {
    delimiter: u8,
    /// For each of the format's columns, its place in a row.
    places: Vec<Option<usize>>,
    cell_counts: RangeInclusive<usize>,
}

impl Table {
    /// `None` if the file does not start as one of this format does.
    pub fn open(path: &Path, format: &'static Format) -> Result<Option<Self>, InputError> {
        let unreadable =
            |line, error| InputError::new(path, line, format!("cannot be read: {error}"));
        let mut lines = Lines::open(path).map_err(|error| unreadable(None, error))?;
        let (mut sample, mut line) = (VecDeque::new(), Line::default());
        while sample.len() < SAMPLE_LINES
            && lines.read(&mut line).map_err(|error| unreadable(Some(line.number), error))?
        {
            sample.push_back(line.clone());
        }
        let found = sample.iter().enumerate().find_map(|(index, line)| {
            let layout = DELIMITERS.iter().find_map(|&d| Layout::of(&line.text, d, format));
            Some((index, layout?.map_err(|cause| InputError::new(path, Some(line.number), cause))))
        });
        let Some((first, layout)) = found else { return Ok(None) };
        let layout = layout?;
        // Titles may come first, but not rows that could not be read.
        let is_row =
            |line: &Line| cells_of(&line.text, layout.delimiter).filter(is_number).count() > 8;
        let first = sample.iter().take(first).position(is_row).unwrap_or(first);
        sample.drain(..first);

        let cells = sample.iter().flat_map(|line| cells_of(&line.text, layout.delimiter));
        let shown: Vec<_> = cells.filter_map(DecimalMark::shown_by).collect();
        let commas = shown.iter().filter(|&&mark| mark == DecimalMark::Comma).count();
        let has_commas = 2 * commas > shown.len() || (shown.is_empty() && layout.delimiter == b';');
        let mark = if has_commas { DecimalMark::Comma } else { DecimalMark::Point };
        line.number = sample[0].number;
        let path = path.to_owned();
        Ok(Some(Self { path, format, lines, sample, layout, mark, line, cells: Vec::new() }))
    }

    pub fn has(&self, column: Column) -> bool {
        self.layout.places[column].is_some()
    }

    pub fn require(&self, columns: &[Column]) -> Result<(), InputError> {
        let missing = columns.iter().find(|&&column| !self.has(column));
        missing.map_or(Ok(()), |&column| {
            Err(self.error(format!("the header has no column `{}`", self.format.names[column])))
        })
    }

    /// Moves to the next row, past blank lines, comments and headers. Returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, InputError> {
        loop {
            if let Some(line) = self.sample.pop_front() {
                self.line = line;
            } else if !self.lines.read(&mut self.line).map_err(|error| self.error(error))? {
                return Ok(false);
            }
            let (text, delimiter) = (&self.line.text, self.layout.delimiter);
            let count = split(text, delimiter, &mut self.cells);
            let (needed, usual) = self.layout.cell_counts.clone().into_inner();
            if self.cells.is_empty() || text.starts_with('#') && !self.is_header() {
                continue;
            }
            if self.is_header() {
                // Files that were joined end to end may each have their own order.
                let layout = Layout::of(text, delimiter, self.format).transpose();
                if let Some(layout) = layout.map_err(|cause| self.error(cause))? {
                    self.layout = layout;
                }
            } else if count >= needed && self.cells.len() <= usual {
                return Ok(true);
            } else {
                let found = self.cells.len();
                let hint = match delimiter {
                    b',' if found > usual => "; a number with a comma in it needs quotation marks",
                    _ => "",
                };
                let cause =
                    format!("this line has {found} values, and the table has {usual} columns");
                return Err(self.error(cause + hint));
            }
        }
    }

    fn is_header(&self) -> bool {
        let mut known = self.layout.places.iter().flatten().filter_map(|&at| self.cells.get(at));
        let starts_with_letter =
            |place| cell(&self.line.text, place).starts_with(|c: char| !c.is_ascii_digit());
        known.next().is_some_and(starts_with_letter)
            && named(&self.line.text, self.layout.delimiter, self.format).len() >= NAMES_IN_HEADER
    }

    /// Empty if the file has no such column.
    pub fn text(&self, column: Column) -> &str {
        let place = self.layout.places[column].and_then(|place| self.cells.get(place));
        place.map_or("", |place| cell(&self.line.text, place))
    }

    /// `None` for anything that is no number.
    pub fn optional(&self, column: Column) -> Option<f64> {
        self.mark.parse(self.text(column))
    }

    pub fn number(&self, column: Column, range: RangeInclusive<f64>) -> Result<f64, InputError> {
        self.checked(column, self.text(column), range)
    }

    pub fn whole(&self, column: Column) -> Result<u32, InputError> {
        let number = self.number(column, 0.0..=f64::from(u32::MAX))?;
        if number.fract() != 0.0 {
            let (name, text) = (self.format.names[column], self.text(column));
            return Err(self.error(format!("`{name}` must be a whole number, not `{text}`")));
        }
        Ok(number as u32)
    }

    /// The numbers in one cell that semicolons set apart.
    pub fn list(&self, column: Column, range: RangeInclusive<f64>) -> Result<Vec<f64>, InputError> {
        let items = self.text(column).split(';').map(str::trim);
        // A spreadsheet takes the list for text, and leaves its decimal points alone.
        let read = |item: &str| match item.parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => self.checked(column, item, range.clone()),
        };
        items.map(read).collect()
    }

    fn checked(
        &self,
        column: Column,
        text: &str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, InputError> {
        let name = self.format.names[column];
        Err(self.error(match self.mark.parse(text) {
            Some(number) if range.contains(&number) => return Ok(number),
            Some(_) => format!("`{name}` must be from {} to {}, not `{text}`", range.start(), range.end()),
            None if text.is_empty() => format!("`{name}` is empty"),
            None => format!(
                "`{name}` must be a number, with a decimal {} as in the rest of the file, not `{text}`",
                self.mark.name()
            ),
        }))
    }

    pub fn line(&self) -> usize {
        self.line.number
    }

    pub fn bytes_read(&self) -> u64 {
        self.lines.file_bytes
    }

    /// A fault in the present line.
    pub fn error(&self, cause: impl Display) -> InputError {
        InputError::new(&self.path, Some(self.line.number), cause)
    }
}

impl Layout {
    /// If this line is a header, or a row of a file without one.
    fn of(text: &str, delimiter: u8, format: &Format) -> Option<Result<Self, String>> {
        let count = cells_of(text, delimiter).count();
        let mut columns = named(text, delimiter, format);
        if columns.len() < NAMES_IN_HEADER {
            let order = format.headerless.iter().find(|order| order.len() == count)?;
            if 2 * cells_of(text, delimiter).filter(is_number).count() < count {
                return None;
            }
            columns = order.iter().copied().enumerate().collect();
        }
        let mut places = vec![None; format.names.len()];
        for &(place, column) in &columns {
            if places[column].replace(place).is_some() {
                return Some(Err(format!("the header has `{}` twice", format.names[column])));
            }
        }
        let needed = columns.last().map_or(0, |(place, _)| place + 1);
        Some(Ok(Self { delimiter, places, cell_counts: needed..=count }))
    }
}

fn cells_of(text: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    let mut cells = Vec::new();
    split(text, delimiter, &mut cells);
    cells.into_iter().map(move |place| cell(text, &place))
}

fn is_number(cell: &&str) -> bool {
    DecimalMark::Point.parse(cell).or(DecimalMark::Comma.parse(cell)).is_some()
}

/// The place and the column of each cell that names one, whatever its case, spacing or unit.
fn named(text: &str, delimiter: u8, format: &Format) -> Vec<(usize, Column)> {
    let key = |name: &str| -> String {
        let letters = name.chars().take_while(|c| !"([".contains(*c));
        letters.filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
    };
    let known: Vec<String> = format.names.iter().map(|name| key(name)).collect();
    let keys: Vec<String> = cells_of(text, delimiter).map(key).collect();
    let column = |(place, key)| Some((place, known.iter().position(|name| name == key)?));
    let columns: Vec<_> = keys.iter().enumerate().filter_map(column).collect();
    // A sentence that mentions some of the names is no header.
    if delimiter == b' ' && 2 * columns.len() <= keys.len() { Vec::new() } else { columns }
}
