//! Counting the crossings that the network wanted and the assists refused.
//!
//! A crossing is wanted only if the plain field agrees with the biased one, which takes a second
//! solution of the network. A run of refusals counts once, so within a run that question can wait.
//! Mostly the latest wish then carries the run on, and the others are never asked about.

use std::ops::Range;

use super::circuit::Branch;
use super::field::Oval;
use super::grid::{Grid, Layout};
use super::veto::Veto;
use crate::behaviour::Overrides;

/// A refused crossing, and the plain field in which it may have been wanted.
struct Wish {
    time_s: f64,
    crossing: Branch,
    layout: Layout,
    ovals: Range<usize>,
}

pub(super) struct Refusals {
    grid: Grid,
    unasked: Vec<Wish>,
    ovals: Vec<Oval>,
}

impl Refusals {
    pub fn new(grid: Grid) -> Self {
        Self { grid, unasked: Vec::new(), ovals: Vec::new() }
    }

    /// Notes a refusal now.
    pub fn add(&mut self, veto: &Veto<'_>, overrides: &mut Overrides) {
        self.catch_up(veto, overrides);
        overrides.add_refusal(veto.observation.time_s);
        self.unasked.clear();
        self.ovals.clear();
    }

    /// The same, if the network wants `crossing` among the plain `ovals`.
    pub fn add_if_wanted(
        &mut self,
        veto: &Veto<'_>,
        overrides: &mut Overrides,
        (crossing, layout, ovals): (Branch, Layout, &[Oval]),
    ) {
        let time_s = veto.observation.time_s;
        self.catch_up(veto, overrides);
        let first = self.ovals.len();
        self.ovals.extend_from_slice(ovals);
        self.unasked.push(Wish { time_s, crossing, layout, ovals: first..self.ovals.len() });
        self.catch_up(veto, overrides);
    }

    /// Unless a run is known to go on until now, finds the latest wish that was wanted.
    fn catch_up(&mut self, veto: &Veto<'_>, overrides: &mut Overrides) {
        if overrides.is_refusing(veto.observation.time_s) {
            return;
        }
        let (road, lane_ends) = (veto.observation.road, veto.traffic.lane_ends());
        for wish in self.unasked.drain(..).rev() {
            self.grid.solve(road, lane_ends, wish.layout, &self.ovals[wish.ovals]);
            if self.grid.prefers(wish.crossing) {
                overrides.add_refusal(wish.time_s);
                break;
            }
        }
        self.ovals.clear();
    }
}
