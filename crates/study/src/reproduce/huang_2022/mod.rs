//! Huang, Pan, Sun and Gao 2022: SRN against DRN and the classic field, and the four scenarios.

mod comparison;
mod network;
mod scenarios;

use super::Paper;
use super::lab::{Driver, Lab};
use crate::Result;

const SRN: Driver = Driver::new("srn");
const DRN: Driver = Driver::new("drn");

pub(super) fn paper(lab: &Lab) -> Result<Paper> {
    let mut paper = Paper {
        key: "huang-2022",
        authors: "Huang, Pan, Sun and Gao 2022",
        title: "Sine Resistance Network-Based Motion Planning Approach for Autonomous Electric \
                Vehicles in Dynamic Environments",
        claims: Vec::new(),
        figures: Vec::new(),
    };
    network::add(&mut paper, lab)?;
    comparison::add_classic_field(&mut paper, lab)?;
    comparison::add_diamond_network(&mut paper, lab)?;
    scenarios::add(&mut paper, lab)?;
    Ok(paper)
}
