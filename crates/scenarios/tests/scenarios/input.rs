use lanebench_core::VehicleParams;
use lanebench_scenarios::input::{InputError, parse_toml, read_text, read_toml, read_vehicle};
use tempfile::tempdir;

use crate::{check_refused, write};

fn number(text: &str, unit: &str) -> Result<f64, InputError> {
    let document = parse_toml("test.toml".as_ref(), &format!("x = {text}"))?;
    document.table(&["x"])?.require("x")?.number(unit, -1e6..=1e6)
}

#[test]
fn units_are_converted() {
    for (text, unit, expected) in [
        ("'36 km/h'", "m/s", 10.0),
        ("' 72KM/H '", "m/s", 20.0),
        ("'90\u{a0}kph'", "m/s", 25.0),
        ("'50 MPH'", "m/s", 22.352),
        ("'1e1 m/s'", "m/s", 10.0),
        ("'2 m/s^2'", "m/s²", 2.0),
        ("'0.5 g'", "m/s²", 4.905),
        ("'−10 ft'", "m", -3.048),
        ("'250 ms'", "s", 0.25),
        ("'180°'", "rad", std::f64::consts::PI),
        ("'80 %'", "", 0.8),
        ("\u{a0}'3 m'\u{3000}", "m", 3.0),
        ("1_000", "kg", 1000.0),
    ] {
        assert_eq!(number(text, unit), Ok(expected), "{text}");
    }
}

#[test]
fn bad_numbers_are_refused() {
    for (text, cause) in [
        ("nan", "finite"),
        ("-inf", "finite"),
        ("'1e999'", "finite"),
        ("'nan'", "not a number"),
        ("'3,5'", "decimal point"),
        ("'60 kmph'", "did you mean `k"),
        ("'60 kg'", "unknown unit `kg`"),
        ("2e6", "from -1000000 to 1000000 m/s"),
        ("true", "must be a number"),
        ("60 km/h", "invalid TOML"),
    ] {
        check_refused(number(text, "m/s"), Some(1), cause);
    }
}

#[test]
fn encodings_and_line_ends_read_alike() {
    let (folder, clean) = (tempdir().unwrap(), "a = '車線'\nb = 2\n");
    let windows = clean.replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let marked = format!("\u{feff}{windows}");
    for bytes in [
        marked.clone().into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
    ] {
        assert_eq!(read_text(write(folder.path(), "a.toml", bytes)).unwrap(), clean);
    }
}

#[test]
fn a_code_page_matters_only_outside_comments() {
    let folder = tempdir().unwrap();
    let read = |bytes: &[u8]| read_toml(write(folder.path(), "a.toml", bytes));
    // Windows-1252, and then Shift JIS, in which a letter may end in the byte of a backslash.
    let document = read(b"# M\xfcller's \xb0\r\na = '#1' # \x95\x5c\r\nb = 2 # \xe9").unwrap();
    let root = document.table(&["a", "b"]).unwrap();
    assert_eq!(root.require("a").unwrap().text().unwrap(), "#1");
    assert_eq!(root.require("b").unwrap().count(0..=9).unwrap(), 2);
    check_refused(read(b"# \xe9\na = '# \xe9'"), Some(2), "save the file as UTF-8");
    check_refused(read(b"a = \"\"\"\n\n# \xe9\n\"\"\""), Some(3), "save the file as UTF-8");
    check_refused(read(b"\x7fELF\x02\0\0\xff"), None, "not a text file");
}

#[test]
fn unusable_files_are_refused() {
    let folder = tempdir().unwrap();
    let cases: [(Vec<u8>, _, _); 6] = [
        (b"a = 1\nb = 'M\xfcller'".into(), Some(2), "save the file as UTF-8"),
        (b"\nFormat_Version = 2".into(), Some(2), "upgrade lanebench"),
        (vec![b'#'; 5 << 20], None, "limit of 4 MiB"),
        (format!("a = {}{}", "[".repeat(20), "]".repeat(20)).into(), Some(1), "limit of 16"),
        (format!("a = {}", "[".repeat(100_000)).into(), Some(1), "invalid TOML"),
        (format!("{}a = 1", "a.".repeat(20)).into(), Some(1), "limit of 16"),
    ];
    for (bytes, line, cause) in cases {
        check_refused(read_toml(write(folder.path(), "a.toml", bytes)), line, cause);
    }
    check_refused(read_toml(folder.path()), None, "cannot be read");
}

#[test]
fn nested_and_dotted_keys_read_alike() {
    let read = |text| parse_toml("a.toml".as_ref(), text)?.dotted_entries();
    let entries = read("z = 1\n'mpc.a' = 2\n[mpc]\nb = 3").unwrap();
    assert_eq!(
        entries.iter().map(|entry| entry.key()).collect::<Vec<_>>(),
        ["z", "mpc.a", "mpc.b"]
    );
    check_refused(read("'mpc.a' = 2\n[MPC]\na = 3"), Some(3), "given twice");
}

#[test]
fn a_vehicle_file_changes_its_base() {
    let folder = tempdir().unwrap();
    let read = |text: &str| read_vehicle(write(folder.path(), "van.toml", text));
    let vehicle = read("base = 'CommonRoad-2'\nmass = '2.5 t'").unwrap();
    assert_eq!((vehicle.mass_kg, vehicle.length_m), (2500.0, 4.508));
    assert_eq!(read_vehicle("Sedan").unwrap(), VehicleParams::default());
    check_refused(read("\nlength = 2"), Some(2), "more than the `length`");
    check_refused(read(""), None, "the vehicle is empty");
    check_refused(read_vehicle("sedna"), None, "did you mean `sedan`");
}
