//! Numbers as people read them, alike on pages and in the terminal.

/// Stands for a number that does not exist.
pub const MISSING: &str = "–";

/// Four significant digits at most, with no trailing zeros.
pub fn number(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e7).contains(&value.abs()) {
        return format!("{value:.2e}").replace(".00e", "e");
    }
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 7.0) as usize;
    let text = format!("{:.decimals$}", value + 0.0);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// With its sign, unless it is zero.
pub fn signed(value: f64, decimals: usize) -> String {
    if value == 0.0 { format!("{:.decimals$}", 0.0) } else { format!("{value:+.decimals$}") }
}

/// A share as a percentage. Only none is 0% and only all is 100%.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        whole @ (0.0 | 100.0) => format!("{whole}%"),
        0.0..0.01 => "<0.01%".to_owned(),
        99.99..100.0 => ">99.99%".to_owned(),
        near_end @ (0.0..1.0 | 99.9..100.0) => format!("{near_end:.2}%"),
        other => format!("{other:.1}%"),
    }
}

pub fn p_value(p: f64) -> String {
    if p < 0.001 { "<0.001".to_owned() } else { format!("{p:.3}") }
}

pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", usize::from(value < 9.95))
}

pub fn thousands(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", thousands(count / 1000), count % 1000),
    }
}

/// Such as "1 planner" or "2,000 scenarios".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well_and_never_hide_a_rare_event() {
        let cases = [
            (number(0.0), "0"),
            (number(-0.0), "0"),
            (number(0.1 + 0.2), "0.3"),
            (number(1200.0), "1200"),
            (number(-12.3456), "-12.35"),
            (number(1e-6), "1e-6"),
            (percent(0.0), "0%"),
            (percent(1e-6), "<0.01%"),
            (percent(0.0012), "0.12%"),
            (percent(0.256), "25.6%"),
            (percent(0.9996), "99.96%"),
            (percent(1.0 - 1e-6), ">99.99%"),
            (percent(1.0), "100%"),
            (duration(2.34e-6), "2.3 µs"),
            (duration(0.058), "58 ms"),
            (counted(1, "planner"), "1 planner"),
            (counted(1_002_030, "episode"), "1,002,030 episodes"),
        ];
        for (shown, expected) in cases {
            assert_eq!(shown, expected);
        }
    }
}
