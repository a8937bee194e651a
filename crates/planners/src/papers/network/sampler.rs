//! The mean of the ovals' fields on each edge of the network.
//!
//! An oval is a bell along the road times a bell across it. The first is the same for every edge of
//! a cell, the second for every cell, and both are read only where they reach.

use fearless_simd::prelude::*;
use lanebench_core::{Road, greater, lesser};

use super::circuit::{Branch, Circuit};
use super::field::{FieldParams, Oval, REACH, Samples, quick_bells};
use super::grid::Layout;

/// The field is read at the middles of this many equal parts of an edge.
pub(super) const SAMPLES: usize = 16;
pub(super) const MOST_CELLS: usize = 6;

/// How far along an edge is at each sample, and how far across a crossing edge is.
#[derive(Clone, Debug)]
pub(super) struct Shares {
    pub along: [f32; SAMPLES],
    pub across: [f32; SAMPLES],
}

pub(super) struct Sampler<'a, S: Simd> {
    simd: S,
    field: FieldParams,
    shares: &'a Shares,
    circuit: &'a Circuit,
    layout: Layout,
}

impl<'a, S: Simd> Sampler<'a, S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        field: &FieldParams,
        shares: &'a Shares,
        circuit: &'a Circuit,
        layout: Layout,
    ) -> Self {
        Self { simd, field: *field, shares, circuit, layout }
    }

    /// `means` has the circuit's slots.
    #[inline(always)]
    pub fn add_ovals(&self, road: &Road, ovals: &[Oval], means: &mut [f64]) {
        let (per_width, per_length) =
            (1.0 / self.field.oval_width_m, 1.0 / self.field.oval_length_m);
        let Layout { start_m, cell_m, source_lane, .. } = self.layout;
        let cell_length = cell_m * per_length;
        let mut all_along = [Samples::splat(self.simd, 0.0); MOST_CELLS];
        for oval in ovals {
            let (mut start, mut first, mut end) = ((start_m - oval.s_m) * per_length, 0, 0);
            while end < self.circuit.cells() && start < REACH {
                if start + cell_length > -REACH {
                    all_along[end] = self.bells(start, cell_length, &self.shares.along);
                } else {
                    first += 1;
                }
                (start, end) = (start + cell_length, end + 1);
            }
            if first == end {
                continue;
            }
            let (along, mut right) = (&all_along[..end], 0.0);
            // Beside the source there are no edges, but the test for a slalom reads the lanes.
            let first_node = |lane: usize| first.max(usize::from(lane != source_lane));
            for (lane, strip) in road.lanes.iter().enumerate() {
                let here = (strip.centre_m(oval.s_m) - oval.d_m) * per_width;
                if here.abs() < REACH {
                    let across = quick_bells(Samples::splat(self.simd, here as f32));
                    self.add(means, (first, lane, lane), along, across);
                }
                if lane > 0 && lesser(right, here) < REACH && greater(right, here) > -REACH {
                    let leftwards = self.bells(right, here - right, &self.shares.across);
                    self.add(means, (first_node(lane - 1), lane - 1, lane), along, leftwards);
                    // Reversing those would round otherwise, and break the tie between mirror images.
                    let rightwards = self.bells(here, right - here, &self.shares.across);
                    self.add(means, (first_node(lane), lane, lane - 1), along, rightwards);
                }
                right = here;
            }
        }
    }

    /// Adds an oval's field to the edges between two lanes, from `first_cell` on.
    #[inline(always)]
    fn add(
        &self,
        means: &mut [f64],
        (first_cell, from_lane, to_lane): (usize, usize, usize),
        along: &[Samples<S>],
        across: Samples<S>,
    ) {
        for (cell, &along) in along.iter().enumerate().skip(first_cell) {
            let slot = self.circuit.slot(Branch { cell, from_lane, to_lane });
            means[slot] += self.field.mean_oval_height(along, across);
        }
    }

    /// The bell at these shares of a stretch, which is in standard deviations.
    #[inline(always)]
    fn bells(&self, start: f64, length: f64, shares: &[f32; SAMPLES]) -> Samples<S> {
        quick_bells(Samples::load_array_ref(self.simd, shares) * length as f32 + start as f32)
    }
}
