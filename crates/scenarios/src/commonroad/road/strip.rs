//! Lanelets as strips of the road frame, found by cutting across them at every station.

use std::ops::Range;

use lanebench_core::{Lane, Profile, ReferenceLine};

use super::line::SPACING_M;
use crate::commonroad::file::{Lanelet, Limit, Marking};
use crate::commonroad::polyline::Polyline;

/// Lanelets further to the side than this belong to another road.
pub const REACH_M: f64 = 40.0;
/// The cosine of the steepest angle at which a lanelet still runs along the road.
const ALONG: f64 = 0.7;
/// An edge that moves further from one station to the next belongs to another stretch.
const MAX_JUMP_M: f64 = 3.0;

/// What the lanelet at one station says.
#[derive(Clone, Copy)]
pub struct Rules {
    pub limit: Limit,
    /// On the road's right and left, whichever way the lanelet runs.
    pub markings: [Marking; 2],
}

/// The edges of a strand of lanelets at consecutive stations of the reference line.
#[derive(Clone)]
pub struct Strip {
    first: usize,
    pub right_m: Vec<f64>,
    pub left_m: Vec<f64>,
    rules: Vec<Rules>,
    pub is_oncoming: bool,
    pub for_driving: bool,
}

impl Strip {
    /// One strip for each stretch over which `strand` runs along the line.
    pub fn cut(strand: &[&Lanelet], line: &ReferenceLine) -> Vec<Self> {
        let join = |bound: fn(&Lanelet) -> &Polyline| -> Polyline {
            strand.iter().flat_map(|&lanelet| bound(lanelet).points()).copied().collect()
        };
        let bounds = [join(|lanelet| &lanelet.right), join(|lanelet| &lanelet.left)];
        let starts_m = starts_m(strand);
        let mut strips: Vec<Self> = Vec::new();
        for (index, station) in line.stations().iter().enumerate() {
            let cross =
                |bound: &Polyline| bound.crossing(station.position, station.tangent, REACH_M);
            let Some(one) = cross(&bounds[0]) else { continue };
            let Some(other) = cross(&bounds[1]) else { continue };
            let alignment = 0.5 * (one.alignment + other.alignment);
            // One bound may double back for a few centimetres, so the other's direction counts then.
            let alignment = match strips.last() {
                Some(strip) if strip.stations().end == index && alignment.abs() < ALONG => {
                    let sign = if strip.is_oncoming { -1.0 } else { 1.0 };
                    sign * (sign * one.alignment).max(sign * other.alignment)
                }
                _ => alignment,
            };
            if alignment.abs() < ALONG {
                continue;
            }
            let (right_m, left_m) =
                (one.offset_m.min(other.offset_m), one.offset_m.max(other.offset_m));
            let lanelet = strand[starts_m[1..].partition_point(|&start_m| start_m <= one.along_m)];
            let mut rules = Rules { limit: lanelet.limit, markings: lanelet.markings };
            if alignment < 0.0 {
                rules.markings.reverse();
            }
            match strips.last_mut() {
                Some(strip) if strip.continues_at(index, right_m) => {
                    strip.right_m.push(right_m);
                    strip.left_m.push(left_m);
                    strip.rules.push(rules);
                }
                _ => strips.push(Self {
                    first: index,
                    right_m: vec![right_m],
                    left_m: vec![left_m],
                    rules: vec![rules],
                    is_oncoming: alignment < 0.0,
                    for_driving: strand[0].for_driving,
                }),
            }
        }
        for strip in &mut strips {
            strip.right_m.shrink_to_fit();
            strip.left_m.shrink_to_fit();
            strip.rules.shrink_to_fit();
        }
        strips
    }

    fn continues_at(&self, station: usize, right_m: f64) -> bool {
        self.stations().end == station && (self.edges_m(station - 1).0 - right_m).abs() < MAX_JUMP_M
    }

    pub fn stations(&self) -> Range<usize> {
        self.first..self.first + self.right_m.len()
    }

    pub fn shared_stations(&self, other: &Self) -> Range<usize> {
        self.first.max(other.first)..self.stations().end.min(other.stations().end)
    }

    /// Right and left, at one of its stations.
    pub fn edges_m(&self, station: usize) -> (f64, f64) {
        (self.right_m[station - self.first], self.left_m[station - self.first])
    }

    pub fn rules_at(&self, station: usize) -> Rules {
        self.rules[station - self.first]
    }

    /// Makes this strip's left edge and the right edge of `left` one, where they overlap or all
    /// but touch. At a fork or a merge the strip that starts or ends there gives way.
    pub fn abut(&mut self, left: &mut Self, max_gap_m: f64) {
        for station in self.shared_stations(left) {
            let to_end = |strip: &Self| (station - strip.first).min(strip.stations().end - station);
            let gives_way = to_end(self) < to_end(left);
            let (own, theirs) = (station - self.first, station - left.first);
            let gap_m = left.right_m[theirs] - self.left_m[own];
            let edge_m = match gap_m {
                _ if gap_m > max_gap_m => continue,
                _ if gap_m > -max_gap_m => self.left_m[own] + 0.5 * gap_m,
                _ if gives_way => left.right_m[theirs],
                _ => self.left_m[own],
            };
            self.left_m[own] = edge_m.max(self.right_m[own]);
            left.right_m[theirs] = edge_m.min(left.left_m[theirs]);
        }
    }

    /// Without the ends that are narrower than `min_width_m`, if anything is left.
    pub fn trimmed(&self, min_width_m: f64) -> Option<Self> {
        let is_wide = |&index: &usize| self.left_m[index] - self.right_m[index] >= min_width_m;
        let kept = (0..self.left_m.len()).find(is_wide)?..=(0..self.left_m.len()).rfind(is_wide)?;
        Some(Self {
            first: self.first + kept.start(),
            right_m: self.right_m[kept.clone()].to_vec(),
            left_m: self.left_m[kept.clone()].to_vec(),
            rules: self.rules[kept].to_vec(),
            ..*self
        })
    }

    pub fn lane(&self, line: &ReferenceLine) -> Lane {
        let start_m = line.start_m() + self.first as f64 * SPACING_M;
        let profile = |offsets_m: &[f64]| Profile::Sampled {
            start_m,
            spacing_m: SPACING_M,
            offsets_m: offsets_m.to_vec(),
        };
        let mut lane = Lane::between(profile(&self.right_m), profile(&self.left_m));
        // Each sample stands for the half spacing on either side of it.
        lane.start_m = start_m - 0.5 * SPACING_M;
        lane.end_m = lane.start_m + self.left_m.len() as f64 * SPACING_M;
        lane
    }
}

/// Where each lanelet begins along the strand's joined right bound.
fn starts_m(strand: &[&Lanelet]) -> Vec<f64> {
    let mut starts_m = vec![0.0];
    for (index, pair) in strand.windows(2).enumerate() {
        let gap_m = (pair[1].right.first() - pair[0].right.last()).length();
        starts_m.push(starts_m[index] + pair[0].right.length_m() + gap_m);
    }
    starts_m
}
