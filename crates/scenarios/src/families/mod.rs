//! The registry of families. A new one is a file, and a line here.

mod accelerating_follower;
mod braking_leader;
mod cut_in;
mod cut_out;
mod dense_traffic;
mod drifting_neighbour;
mod emergency_stop;
mod evasive_steer;
mod lane_change;
mod lane_drop;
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

use lanebench_core::names::{self, UnknownName};

use crate::Family;

static FAMILIES: &[&Family] = &[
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

/// Every family, in the order of the listings.
pub fn families() -> &'static [&'static Family] {
    FAMILIES
}

/// The family of this name, in any letter case.
pub fn family(name: &str) -> Result<&'static Family, UnknownName> {
    Ok(FAMILIES[names::position("family", name, FAMILIES.iter().map(|family| family.name))?])
}
