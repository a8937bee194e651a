//! The registry of families. A new one is a file, and a line here.

mod accelerating_follower;
mod braking_leader;
mod cut_in;
mod cut_out;
mod dense_traffic;
mod drifting_neighbour;
mod emergency_stop;
mod evasive_steer;
mod highway;
mod lane_change;
mod lane_drop;
mod manoeuvres;
mod ncap_ccrb;
mod ncap_ccrm;
mod ncap_ccrs;
mod obstacle_row;
mod overtake;
mod pull_out;
mod r157_cut_in;
mod r157_cut_out;
mod r157_lead_braking;
mod slow_down;
mod stop_and_go;
mod stopped_obstacle;
mod throughput;

use std::sync::LazyLock;

use lanebench_core::names::{self, UnknownName};

use crate::Family;

/// Those of `default`, `throughput` and `standards`.
static FIRST: &[&Family] = &[
    &lane_change::FAMILY,
    &stopped_obstacle::FAMILY,
    &evasive_steer::FAMILY,
    &overtake::FAMILY,
    &slow_down::FAMILY,
    &accelerating_follower::FAMILY,
    &braking_leader::FAMILY,
    &cut_in::FAMILY,
    &cut_out::FAMILY,
    &emergency_stop::FAMILY,
    &lane_drop::FAMILY,
    &dense_traffic::FAMILY,
    &stop_and_go::FAMILY,
    &obstacle_row::FAMILY,
    &pull_out::FAMILY,
    &drifting_neighbour::FAMILY,
    &throughput::FAMILY,
    &r157_cut_in::FAMILY,
    &r157_cut_out::FAMILY,
    &r157_lead_braking::FAMILY,
    &ncap_ccrs::FAMILY,
    &ncap_ccrm::FAMILY,
    &ncap_ccrb::FAMILY,
];

static FAMILIES: LazyLock<Vec<&Family>> =
    LazyLock::new(|| [FIRST, highway::FAMILIES, manoeuvres::FAMILIES].concat());
static LABELS: LazyLock<Vec<String>> =
    LazyLock::new(|| FAMILIES.iter().map(|family| family.label()).collect());

/// Every revision of every family, in the order of the listings.
pub fn families() -> &'static [&'static Family] {
    &FAMILIES
}

/// The family with this [`Family::label`], in any letter case. A first revision may say `-v1`.
pub fn family(label: &str) -> Result<&'static Family, UnknownName> {
    let label = label.strip_suffix("-v1").unwrap_or(label);
    Ok(FAMILIES[names::position("family", label, LABELS.iter().map(String::as_str))?])
}

/// The family that an id names.
pub(crate) fn revision_of(name: &str, revision: u32) -> Result<&'static Family, String> {
    let named = FAMILIES.iter().filter(|family| family.name == name);
    if let Some(family) = named.clone().find(|family| family.revision == revision) {
        return Ok(family);
    }
    let known = family(name).map_err(|unknown| unknown.0)?;
    let latest = named.map(|family| family.revision).max().unwrap_or(known.revision);
    Err(format!(
        "this lanebench has `{name}` up to revision {latest}, not {revision}; upgrade lanebench"
    ))
}
