//! Numbers as spreadsheets write them: with either decimal mark, and with their digits in groups.

/// What sets a number's fraction apart. The other of the two may group its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that a cell proves. `1,156` proves nothing; `14,3` and `1.156.000` prove a comma.
    pub fn shown_by(cell: &str) -> Option<Self> {
        let digits = cell.trim_start_matches(['-', '+', '\u{2212}']);
        let at = digits.rfind(['.', ','])?;
        let (last, other) = match digits.as_bytes()[at] {
            b'.' => (Self::Point, Self::Comma),
            _ => (Self::Comma, Self::Point),
        };
        match (last.parse(digits), other.parse(digits)) {
            (Some(_), None) => Some(last),
            (None, Some(_)) => Some(other),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    /// A finite number. Groups must have three digits, so the wrong mark is noticed.
    #[inline]
    pub fn parse(self, cell: &str) -> Option<f64> {
        let plain = (self == Self::Point || !cell.contains('.')).then(|| cell.parse().ok());
        plain.flatten().or_else(|| self.parse_formatted(cell)).filter(|n: &f64| n.is_finite())
    }

    fn parse_formatted(self, cell: &str) -> Option<f64> {
        let (mark, grouping) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        // A spreadsheet keeps a number as text by writing `'12` or `="12"`.
        let cell = cell.trim_start_matches(['\'', '=']).trim_matches('"');
        let unsigned = cell.strip_prefix(['-', '\u{2212}']);
        let mut plain = String::from(if unsigned.is_some() { "-" } else { "" });
        let digits = unsigned.unwrap_or(cell);
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let mut groups = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']);
        let first = groups.next()?;
        plain.push_str(first);
        for group in groups {
            let is_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !is_grouped || group.len() != 3 || !group.bytes().all(|b| b.is_ascii_digit()) {
                return None;
            }
            plain.push_str(group);
        }
        if !fraction.is_empty() {
            plain.push('.');
            plain.push_str(fraction);
        }
        plain.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{self, Comma, Point};

    #[test]
    fn a_cell_is_read_by_its_files_mark_or_refused() {
        for (cell, with_point, with_comma) in [
            ("1,156", Some(1156.0), Some(1.156)),
            ("14,3", None, Some(14.3)),
            ("0.125", Some(0.125), None),
            ("6.042.841,5", None, Some(6_042_841.5)),
            ("\u{2212}1\u{a0}156", Some(-1156.0), Some(-1156.0)),
            ("1,11894E+12", None, Some(1.11894e12)),
            ("NaN", None, None),
            ("", None, None),
        ] {
            assert_eq!((Point.parse(cell), Comma.parse(cell)), (with_point, with_comma), "{cell}");
        }
        let shown = ["1,156", "14,3", "1,156,000", "12"].map(DecimalMark::shown_by);
        assert_eq!(shown, [None, Some(Comma), Some(Point), None]);
    }
}
