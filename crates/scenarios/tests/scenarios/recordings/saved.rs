//! NGSIM files as people save them.

use super::*;

fn with_header() -> String {
    format!("{HEADER}\n{}", sample())
}

/// `file` with each line's cells changed; the header is line 0.
fn edited(file: &str, edit: impl Fn(usize, &mut Vec<String>)) -> String {
    let line = |(index, line): (usize, &str)| {
        let mut cells = line.split(',').map(String::from).collect();
        edit(index, &mut cells);
        cells.join(",") + "\n"
    };
    file.lines().enumerate().map(line).collect()
}

fn with_cell(column: usize, cell: impl Fn(usize, &str) -> String) -> String {
    edited(&with_header(), |line, cells| {
        if line > 0 {
            cells[column] = cell(line, &cells[column]);
        }
    })
}

#[test]
fn files_as_people_save_them_read_alike() {
    let (plain, headed) = (sample(), with_header());
    let grouped = with_cell(5, |_, y| match y.len() {
        8 => format!("\"{},{}\"", &y[..1], &y[1..]),
        _ => y.to_owned(),
    });
    let backwards: String = plain.lines().rev().map(|line| format!("{line}\r\n")).collect();
    let portal =
        edited(&headed, |line, cells| cells.push(["Location", "i-80"][line.min(1)].into()));
    let variants: [(&str, Vec<u8>); 14] = [
        (
            "an empty last column",
            edited(&headed, |line, cells| cells.push(["Location", ""][line.min(1)].into())).into(),
        ),
        ("times in seconds", with_cell(3, |_, ms| format!("{}.{}", &ms[..10], &ms[10..])).into()),
        ("a header", headed.clone().into()),
        ("the original text", plain.replace(',', "   ").into()),
        ("semicolons and decimal commas", headed.replace(',', ";").replace('.', ",").into()),
        ("the same without a header", plain.replace(',', ";").replace('.', ",").into()),
        ("thousands separators", grouped.into()),
        ("other order and case", edited(&headed, |_, cells| cells.reverse()).to_lowercase().into()),
        ("unsorted and repeated rows", format!("{HEADER}\n{backwards}{plain}").into()),
        ("a title and blank lines", format!("\u{feff}I-80, 4 p.m.\n,,\n{headed}\n\n").into()),
        (
            "two files joined",
            format!("{headed}{}", edited(&headed, |_, cells| cells.reverse())).into(),
        ),
        ("old Mac line ends", headed.replace('\n', "\r").into()),
        (
            "UTF-16 with tabs",
            format!("\u{feff}{headed}")
                .replace(',', "\t")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
        ),
        (
            "the portal's mix of sites",
            (portal + "7,1,1,1163368300,1,1,0,0,15,6,2,0,0,1,0,0,0,0,peachtree\n").into(),
        ),
    ];
    let expected = import_file(&plain).unwrap().recordings[0].recording.to_bytes();
    for (name, content) in variants {
        let imported = import_file(content).unwrap_or_else(|fault| panic!("{name}: {fault}"));
        assert_eq!(imported.recordings.len(), 1, "{name}");
        assert!(imported.recordings[0].recording.to_bytes() == expected, "{name}");
    }
}

#[test]
fn either_clock_stands_in_for_the_other() {
    let expected = scenarios(&import_file(sample()).unwrap());
    let mangled = import_file(with_cell(3, |_, _| "1.11343E+12".into())).unwrap();
    assert!(mangled.warnings[0].contains("cut.csv:2: `Global_Time` has lost its last digits"));
    let renumbered = import_file(with_cell(1, |line, _| (3 * line).to_string())).unwrap();
    for imported in [mangled, renumbered] {
        let found = scenarios(&imported);
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            assert_eq!((&found.family, found.duration_s), (&expected.family, expected.duration_s));
            assert_near(found.ego.speed_mps, expected.ego.speed_mps, 1e-3);
        }
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let on_line_9 = |column, text: &str| {
        with_cell(column, |line, cell| if line == 8 { text } else { cell }.to_owned())
    };
    let mangled = with_cell(3, |_, _| "1.11343E+12".into());
    let no_clock = edited(&mangled, |line, cells| {
        if line > 0 {
            cells[1] = (3 * line).to_string();
        }
    });
    let urban =
        edited(&with_header(), |line, cells| cells.push(["Direction", "2"][line.min(1)].into()));
    let two_way = with_header() + &rows(6, 0..100, |t| (300.0 - 10.0 * t, 5.5));
    let mixed = with_header() + &rows(1, 0..100, |t| (10.0 * t, 0.5));
    for (content, line, cause) in [
        (on_line_9(5, "n/a"), 9, "`Local_Y` must be a number"),
        (on_line_9(5, "\"14,3\""), 9, "with a decimal point"),
        (on_line_9(5, "1,156.0"), 9, "19 values"),
        (on_line_9(4, ""), 9, "`Local_X` is empty"),
        (on_line_9(0, "1.5"), 9, "whole number"),
        (on_line_9(4, "\"6"), 9, "never closed"),
        (with_header().replace("v_Width", "wide"), 1, "no column `v_Width`"),
        (with_header().replace("Global_X", "local x"), 1, "`Local_X` twice"),
        (with_cell(9, |_, _| "1.8".into()), 2, "NGSIM is in feet"),
        (no_clock, 2, "`Frame_ID` does not count tenths"),
        (edited(&mangled, |_, cells| drop(cells.remove(1))), 2, "no `Frame_ID`"),
        (urban, 2, "an urban site"),
        (two_way, 636, "an urban site"),
        (mixed, 636, "vehicle 1 elsewhere at this time"),
        ("a,b\n1,2\n".into(), 1, "it is not NGSIM"),
    ] {
        let fault = import_file(content).err().unwrap_or_else(|| panic!("{cause}"));
        assert!(fault.line == Some(line) && fault.cause.contains(cause), "{cause}: {fault}");
    }
}
