//! Huang, Pan, Sun and Gao 2022: SRN against DRN and the classic field, and the four scenarios.

mod bias;
mod classic_field;
mod diamond;
mod network;
mod scenarios;

use super::Paper;
use super::episodes::{Driver, EpisodeRunner};
use crate::Result;

const SRN: Driver = Driver::new("srn");
const DRN: Driver = Driver::new("drn");

pub(super) fn paper(runner: &EpisodeRunner) -> Result<Paper> {
    let mut paper = Paper {
        key: "huang-2022",
        authors: "Huang, Pan, Sun and Gao 2022",
        title: "Sine Resistance Network-Based Motion Planning Approach for Autonomous Electric \
                Vehicles in Dynamic Environments",
        claims: Vec::new(),
        figures: Vec::new(),
    };
    network::add(&mut paper, runner)?;
    bias::add(&mut paper, runner)?;
    classic_field::add(&mut paper, runner)?;
    diamond::add(&mut paper, runner)?;
    scenarios::add(&mut paper, runner)?;
    Ok(paper)
}
