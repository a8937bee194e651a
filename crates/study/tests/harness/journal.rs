use std::fs;
use std::path::Path;

use lanebench_study::Result;
use lanebench_study::output::Journal;

fn open(path: &Path) -> Result<(Journal, Vec<String>)> {
    let mut records = Vec::new();
    let journal = Journal::open(path, |record| {
        records.push(record);
        Ok(())
    })?;
    Ok((journal, records))
}

#[test]
fn a_journal_cut_at_any_byte_keeps_its_whole_records_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let (mut journal, _) = open(&path).unwrap();
    ["one", "two"].iter().for_each(|record| journal.append(record).unwrap());
    let whole = fs::read(&path).unwrap();
    // The header takes 20 bytes, and each record 16 + 1 + 3.
    assert_eq!(whole.len(), 60);
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        open(&path).unwrap().0.append(&"new").unwrap();
        let kept = &["one", "two"][..(length / 20).saturating_sub(1)];
        assert_eq!(open(&path).unwrap().1, [kept, &["new"]].concat());
    }
}

#[test]
fn a_newer_journal_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    fs::write(&path, "lanebench journal 2\nmore").unwrap();
    assert!(open(&path).err().unwrap().to_string().contains("format version 2"));
    assert_eq!(fs::read(&path).unwrap().len(), 24);
}
