//! `lanebench import`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lanebench_core::recorded::TrafficMode;
use lanebench_core::{Split, seed};
use lanebench_runner::interrupt;
use lanebench_runner::registry::Registry;
use lanebench_scenarios::input::MAX_FILE_BYTES;
use lanebench_scenarios::recordings::{Import, Mined, Reason, Stage, import};
use lanebench_study::output::{Claim, OutFolder};
use lanebench_study::{Error, Result};
use serde_json::json;

use super::Status;
use crate::flags::{OutFlags, parse_traffic};
use crate::{progress, terminal};

/// Lists every scenario, and every vehicle and file that was left out.
const LISTING_FILE: &str = "import.json";
const LISTING_VERSION: u32 = 1;
/// More recordings than this are left to the listing.
const SHOWN_RECORDINGS: usize = 30;

/// Make a scenario of every usable driver in recorded traffic: NGSIM, highD or CommonRoad
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lanebench import trajectories-0400-0415.txt --out i80\n  \
                        lanebench bench --scenarios i80 --planners human,rollout --out report")]
pub(crate) struct Arguments {
    /// Files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    out: OutFlags,
    /// What recorded vehicles do about an ego in their way, unless a run says otherwise
    #[arg(long, value_name = "replay|reactive", default_value = "reactive", value_parser = parse_traffic)]
    traffic: TrafficMode,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    let imported = with_progress(arguments)?;
    for skipped in &imported.skipped {
        terminal::note(format_args!("skipped {skipped}"));
    }
    for warning in &imported.warnings {
        terminal::note(format_args!("warning: {warning}"));
    }
    let mut stored = BTreeMap::new();
    for Mined { recording, file, .. } in
        imported.recordings.iter().filter(|each| each.scenarios().len() > 0)
    {
        let bytes = recording.to_bytes();
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let file = file.display();
            return Err(Error::refused(format!(
                "{file}: the recording is too long to store as one; import it in parts"
            )));
        }
        stored.insert(recording.file_name(), bytes);
    }
    if stored.is_empty() {
        return Err(Error::refused(
            format!("no driver makes a scenario\n{}", left_out(&imported)).trim_end(),
        ));
    }

    let names: Vec<&str> = stored.keys().map(String::as_str).chain([LISTING_FILE]).collect();
    let settings: Vec<u64> = stored.values().map(|bytes| seed::fingerprint(bytes)).collect();
    let OutFlags { out, force } = &arguments.out;
    let claim =
        Claim { command: "import", settings: &settings, files: &names, inputs: &[], force: *force };
    let mut folder = OutFolder::claim_across_builds(out, &claim)?;
    stored.iter().try_for_each(|(name, bytes)| folder.write(name, bytes))?;
    folder.write(LISTING_FILE, listing(&imported).to_string())?;
    terminal::say(summary(&imported, out));
    Ok(Status::Done)
}

fn with_progress(arguments: &Arguments) -> Result<Import> {
    let bar = progress::bar(0, "");
    let mut shown = None;
    let imported = import(&arguments.paths, arguments.traffic, &mut |stage, done, total| {
        let (unit, size) = match stage {
            Stage::Reading => ("kB read", 1000),
            Stage::Mining => ("vehicles", 1),
        };
        if shown.replace(stage) != Some(stage) {
            bar.reset();
            bar.set_length(total / size);
            bar.set_prefix(unit);
        }
        bar.set_position(done / size);
        interrupt::check().is_ok()
    });
    interrupt::check()?;
    Ok(imported?)
}

fn summary(imported: &Import, out: &Path) -> String {
    let by_split = |splits: &[Split]| {
        Split::ALL.map(|split| splits.iter().filter(|&&own| own == split).count())
    };
    let row = |name: &str, splits: &[Split]| {
        let [train, validation, test] = by_split(splits);
        format!("{name:<32} {:>9} {train:>7} {validation:>10} {test:>7}\n", splits.len())
    };
    let heading = |name: &str| format!("{name:<32} scenarios   train validation    test\n");
    let (mut text, mut families) = (heading("recording"), BTreeMap::<_, Vec<Split>>::new());
    for (index, each) in imported.recordings.iter().enumerate() {
        each.scenarios()
            .for_each(|(_, family, split)| families.entry(family).or_default().push(split));
        if index < SHOWN_RECORDINGS {
            text += &row(
                each.recording.name(),
                &each.scenarios().map(|(.., split)| split).collect::<Vec<_>>(),
            );
        } else if index == SHOWN_RECORDINGS {
            text += &format!("and {} more\n", imported.recordings.len() - index);
        }
    }
    text += &format!("\n{}", heading("family"));
    text.extend(families.iter().map(|(family, splits)| row(family, splits)));
    let all: Vec<Split> = families.into_values().flatten().collect();
    text += &format!("{}\n{}", row("all", &all), left_out(imported));
    if by_split(&all).contains(&0) {
        text += "A study needs all three splits, and they may not share traffic. Import more recordings \
                 together, or a longer one.\n";
    }
    let folder = out.to_string_lossy();
    let quoted = shlex::try_quote(&folder).unwrap_or_default();
    format!(
        "{text}Wrote {} scenarios to {folder}; {LISTING_FILE} there lists them and what was left out.\n\
         Next: lanebench bench --scenarios {quoted} --planners human,rollout --out report",
        all.len()
    )
}

fn left_out(imported: &Import) -> String {
    let mut counts = BTreeMap::<Reason, usize>::new();
    for (_, reason) in imported.recordings.iter().flat_map(|each| &each.left_out) {
        *counts.entry(*reason).or_default() += 1;
    }
    let lines = counts.iter().map(|(reason, count)| format!("{count:>7}  {}\n", reason.text()));
    let heading = "Left out as drivers, and kept as traffic:\n".to_owned();
    if counts.is_empty() { String::new() } else { heading + &lines.collect::<String>() + "\n" }
}

fn listing(imported: &Import) -> serde_json::Value {
    let recording = |each: &Mined| {
        let scenario =
            |(id, family, split)| json!({ "scenario_id": id, "family": family, "split": split });
        let vehicle =
            |(id, reason): &(String, Reason)| json!({ "vehicle": id, "reason": reason.text() });
        json!({
            "name": each.recording.name(),
            "file": each.file.to_string_lossy(),
            "scenarios": each.scenarios().map(scenario).collect::<Vec<_>>(),
            "left_out": each.left_out.iter().map(vehicle).collect::<Vec<_>>(),
        })
    };
    let skipped = imported
        .skipped
        .iter()
        .map(|fault| json!({ "file": fault.file.to_string_lossy(), "reason": fault.cause }));
    json!({
        "format_version": LISTING_VERSION,
        "recordings": imported.recordings.iter().map(recording).collect::<Vec<_>>(),
        "skipped": skipped.collect::<Vec<_>>(),
        "warnings": imported.warnings,
    })
}
