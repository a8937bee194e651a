//! The lanelets' speed limits and line markings, as stretches of the road.

use lanebench_core::{Change, Interval, Lane, ReferenceLine};

use super::line::SPACING_M;
use super::strip::Strip;
use crate::commonroad::file::{Limit, Marking};

/// Where the stretch that a station stands for begins.
fn start_m(line: &ReferenceLine, station: usize) -> f64 {
    line.start_m() + (station as f64 - 0.5) * SPACING_M
}

/// The changes ahead of `ego_station`, along the first of `strips` that exists at each place.
/// A lanelet that names no limit keeps the one before it.
pub fn speed_limits(
    strips: &[&Strip],
    line: &ReferenceLine,
    ego_station: usize,
    mut limit_mps: Option<f64>,
) -> Vec<Change<Option<f64>>> {
    let mut changes = Vec::new();
    for station in ego_station + 1..line.stations().len() {
        let strip = strips.iter().find(|strip| strip.stations().contains(&station));
        let value = match strip.map(|strip| strip.rules_at(station).limit) {
            Some(Limit::Of(mps)) => Some(mps),
            Some(Limit::Lifted) => None,
            Some(Limit::Unstated) | None => continue,
        };
        if value != limit_mps {
            limit_mps = value;
            changes.push(Change { start_m: start_m(line, station), value });
        }
    }
    changes
}

/// `strip` as a lane with its solid lines. A bound without a marking takes that of the one of
/// `all` that shares it.
pub fn marked_lane(strip: &Strip, all: &[&Strip], line: &ReferenceLine, touching_m: f64) -> Lane {
    let solid_m = |side: usize| {
        let edge_m =
            |strip: &Strip, station, side: usize| <[f64; 2]>::from(strip.edges_m(station))[side];
        let marking = |station: usize| {
            let shares_bound = |other: &&&Strip| {
                other.stations().contains(&station)
                    && (edge_m(other, station, 1 - side) - edge_m(strip, station, side)).abs()
                        < touching_m
            };
            match strip.rules_at(station).markings[side] {
                Marking::Unstated => {
                    all.iter().find(shares_bound).map_or(Marking::Unstated, |other| {
                        other.rules_at(station).markings[1 - side].seen_from_beyond()
                    })
                }
                own => own,
            }
        };
        let solid: Vec<usize> =
            strip.stations().filter(|&at| marking(at).forbids_leaving()).collect();
        let runs = solid.chunk_by(|station, next| station + 1 == *next);
        runs.map(|run| Interval::new(start_m(line, run[0]), start_m(line, run[run.len() - 1] + 1)))
            .collect()
    };
    let mut lane = strip.lane(line);
    (lane.solid_right, lane.solid_left) = (solid_m(0), solid_m(1));
    lane
}
