//! Which scenarios are for training, validation and testing. No vehicle is in both a train and a
//! test scenario, as driver or as traffic. Validation takes what lies between the two.

use std::collections::{BTreeMap, HashSet};

use lanebench_core::{Split, seed};

use super::Mined;
use super::recording::Recording;

/// A shorter recording is not cut, as most of its vehicles would be seen on both sides.
const SHORTEST_CUT_STEPS: i64 = 1800;

pub fn assign(mined: &mut [Mined]) {
    let mut sites: BTreeMap<String, Vec<&mut Mined>> = BTreeMap::new();
    for each in mined.iter_mut().filter(|each| !each.recording.drives.is_empty()) {
        sites.entry(each.site.clone()).or_default().push(each);
    }
    // Each site is split by itself, so that it is in every split and others do not move it.
    // Sites that cannot be are split together.
    let mut lone = Vec::new();
    for members in sites.into_values() {
        let mut groups = linked(members);
        for mut long in
            groups.extract_if(.., |group| group.len() == 1 && is_long(&group[0].recording))
        {
            cut_by_time(&mut long[0].recording);
        }
        if groups.len() > 1 { deal(groups) } else { lone.extend(groups) }
    }
    deal(lone);
}

fn is_long(recording: &Recording) -> bool {
    let starts = || recording.drives.iter().map(|drive| drive.first_step);
    starts()
        .max()
        .zip(starts().min())
        .is_some_and(|(last, first)| last - first >= SHORTEST_CUT_STEPS)
}

/// The first three fifths of the drives are for training, and the last fifth for testing.
fn cut_by_time(recording: &mut Recording) {
    let count = recording.drives.len();
    let mut seen = vec![false; recording.tracks.len()];
    for index in 0..count {
        let drive = recording.drives[index];
        let mut cast = recording.cast(&drive).map(|(track, _)| track);
        let split = if 5 * index < 3 * count {
            cast.by_ref().for_each(|track| seen[track] = true);
            Split::Train
        } else if 5 * index >= 4 * count && !cast.any(|track| seen[track]) {
            Split::Test
        } else {
            Split::Validation
        };
        drop(cast);
        recording.drives[index].split = split;
    }
}

/// Groups the recordings that are cut from one, or that have a vehicle in common.
fn linked(members: Vec<&mut Mined>) -> Vec<Vec<&mut Mined>> {
    let mut groups: Vec<(HashSet<String>, Vec<&mut Mined>)> = Vec::new();
    for each in members {
        let tracks = each.recording.tracks.iter().filter(|_| each.shares_ids);
        let mut marks: HashSet<String> = tracks.map(|track| track.vehicle.identity()).collect();
        marks.insert(each.cut_from.clone());
        let mut group = vec![each];
        let own = marks.clone();
        for (more, others) in groups.extract_if(.., |(known, _)| !known.is_disjoint(&own)) {
            marks.extend(more);
            group.extend(others);
        }
        groups.push((marks, group));
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// A fifth of the groups go to test, and a quarter of the other recordings to validation.
fn deal(groups: Vec<Vec<&mut Mined>>) {
    let mut cuts: BTreeMap<String, Vec<&mut Mined>> = BTreeMap::new();
    for each in pick(groups, 0.2, Split::Test).into_iter().flatten() {
        cuts.entry(each.cut_from.clone()).or_default().push(each);
    }
    pick(cuts.into_values().collect(), 0.25, Split::Validation);
}

/// Puts about `share` of the scenarios into `split`, by whole groups, and returns the other groups.
/// Their names decide, so that more recordings move none of them, unless that is far off the share.
fn pick(mut groups: Vec<Vec<&mut Mined>>, share: f64, split: Split) -> Vec<Vec<&mut Mined>> {
    let size = |group: &Vec<&mut Mined>| {
        group.iter().map(|each| each.recording.drives.len()).sum::<usize>() as f64
    };
    let lot = |group: &Vec<&mut Mined>| {
        let name = group.iter().map(|each| each.cut_from.as_str()).min().unwrap_or_default();
        seed::derive(seed::derive(0, split.name()), name) as f64 / u64::MAX as f64
    };
    groups.sort_by(|a, b| lot(a).total_cmp(&lot(b)));
    let wanted = share * groups.iter().map(size).sum::<f64>();
    let mut count = groups.partition_point(|group| lot(group) < share);
    if !(0.5 * wanted..=2.0 * wanted).contains(&groups[..count].iter().map(size).sum()) {
        // Take the groups that come nearest to the share, largest first, and leave at least one.
        groups.sort_by(|a, b| size(b).total_cmp(&size(a)));
        let (mut taken, mut index) = (0.0, 1);
        count = 0;
        while index < groups.len() {
            let is_last_chance = count == 0 && index + 1 == groups.len();
            if taken + 0.5 * size(&groups[index]) < wanted || is_last_chance {
                taken += size(&groups[index]);
                groups[count..=index].rotate_right(1);
                count += 1;
            }
            index += 1;
        }
    }
    let rest = groups.split_off(count);
    for each in groups.into_iter().flatten() {
        each.recording.drives.iter_mut().for_each(|drive| drive.split = split);
    }
    rest
}
