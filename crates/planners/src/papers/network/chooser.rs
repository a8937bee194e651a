//! The paper's decision: which edge to take from the ego's node.

use std::f64::consts::PI;

use lanebench_core::{Observation, Params};

use super::circuit::Branch;
use super::edge::{Edge, Shape};
use super::field::{FieldParams, Oval};
use super::grid::{Grid, Layout, Resistances};
use super::params::NetworkParams;
use super::refusals::Refusals;
use super::veto::Veto;
use crate::behaviour::gap::Caution;
use crate::behaviour::neighbour::Neighbour;
use crate::behaviour::{Crossing, Overrides};

/// A crossing edge begins this far ahead, so that the tracker sees it coming.
const NOTICE_S: f64 = 0.3;

pub(super) enum Decision {
    Keep,
    Change(Edge),
    /// The network would change to this lane, but there is no gap in it.
    WaitFor(usize),
}

pub(super) struct Chooser {
    pub params: NetworkParams,
    pub grid: Grid,
    pub ovals: Vec<Oval>,
    pub overrides: Overrides,
    pub shape: Shape,
    /// Whether the task is to reach another lane or a goal, rather than to get on.
    commanded: Option<bool>,
    /// The ovals without their bias.
    plain_ovals: Vec<Oval>,
    refusals: Refusals,
}

impl Chooser {
    pub fn new(shape: Shape, params: &Params) -> Self {
        let (field, params) = (FieldParams::read(params), NetworkParams::read(params));
        let resistances = Resistances {
            base: params.base_resistance,
            off_target: params.off_target_resistance,
            worthwhile_share: params.worthwhile_share,
        };
        let grid = Grid::new(shape, field, resistances, params.cells as usize);
        Self {
            params,
            plain_ovals: Vec::new(),
            refusals: Refusals::new(grid.clone()),
            grid,
            ovals: Vec::new(),
            overrides: Overrides::default(),
            shape,
            commanded: None,
        }
    }

    /// The driver's cell length at the ego's speed.
    pub fn own_cell_m(&self, veto: &Veto<'_>) -> f64 {
        (self.params.cell_s * veto.observation.ego.speed_mps).max(self.params.min_cell_m)
    }

    /// The same, lengthened under full assists where the road cannot bear it.
    fn cell_m(&self, veto: &Veto<'_>) -> f64 {
        let Observation { ego, road, .. } = veto.observation;
        let width_m = road.lanes[ego.lane].width_m(ego.s_m).max(0.0);
        let shortest_m = PI * (0.5 * width_m / veto.curvature_limit_per_m()).sqrt();
        self.own_cell_m(veto).max(if veto.is_full() { shortest_m } else { 0.0 })
    }

    /// A change of lane needs more current than straight on in both the biased field and the plain
    /// one (the paper's figures 9 and 10). The biased field picks the side, among the edges that
    /// can be driven. In an emergency the bias would put the obstacle on top of the ego, so the
    /// plain field decides alone.
    pub fn decide(&mut self, veto: &Veto<'_>, present: &Edge, free_mps: f64) -> Decision {
        let (road, ego) = (veto.observation.road, &veto.observation.ego);
        let lane = present.to_lane;
        let bias_s = if veto.caution == Caution::Normal { self.params.bias_s } else { 0.0 };
        self.solve(veto, lane, free_mps, bias_s);
        let cell_m = self.grid.layout().cell_m;
        let notice_m =
            if present.is_straight_from(ego.s_m) { NOTICE_S * ego.speed_mps.max(0.0) } else { 0.0 };
        let (mut decision, mut vetoed) = (Decision::Keep, None);
        // Swapping one obstacle for another makes sense on the way to a free lane.
        let leads_on = |branch: Branch| {
            Crossing::round_obstacle(veto.observation, veto.traffic, lane).is_some_and(|crossing| {
                crossing.changes > 1 && lane.wrapping_add_signed(crossing.side) == branch.to_lane
            })
        };
        let is_slalom =
            |grid: &Grid, branch| veto.is_full() && grid.is_slalom(branch) && !leads_on(branch);
        let chosen = self.grid.strongest(0, lane, |branch @ Branch { to_lane, .. }| {
            let whole = present.branching(road, self.shape, ego.s_m + notice_m, to_lane, cell_m);
            match (!is_slalom(&self.grid, branch)).then(|| veto.fitted(whole)).flatten() {
                Some(edge) if veto.has_gap(&edge) => {
                    decision = Decision::Change(edge);
                    return true;
                }
                Some(_) if matches!(decision, Decision::Keep) => {
                    decision = Decision::WaitFor(to_lane)
                }
                _ => {}
            }
            vetoed = Some(branch);
            false
        });
        let current = |branch| self.grid.circuit().current(branch);
        let vetoed = vetoed.filter(|it| chosen.is_none_or(|chosen| current(*it) > current(chosen)));
        let layout = self.grid.layout();
        if let Some(vetoed) = vetoed {
            let wish = (vetoed, layout, self.plain_ovals.as_slice());
            self.refusals.add_if_wanted(veto, &mut self.overrides, wish);
        }
        let Some(crossing) = chosen.filter(|_| matches!(decision, Decision::Change(_))) else {
            return decision;
        };

        std::mem::swap(&mut self.ovals, &mut self.plain_ovals);
        self.grid.solve(road, veto.traffic.lane_ends(), layout, &self.ovals);
        if !self.grid.prefers(crossing) {
            return Decision::Keep;
        }
        if is_slalom(&self.grid, crossing) {
            self.refuse(veto);
            return Decision::Keep;
        }
        decision
    }

    /// Counts that the assists have refused what the network wants now.
    pub fn refuse(&mut self, veto: &Veto<'_>) {
        self.refusals.add(veto, &mut self.overrides);
    }

    /// Lays the network from the ego's place in `source_lane`, and finds its currents.
    pub fn solve(&mut self, veto: &Veto<'_>, source_lane: usize, free_mps: f64, bias_s: f64) {
        let Observation { ego, road, task, .. } = *veto.observation;
        let commanded = *self.commanded.get_or_insert_with(|| {
            !task.goals.is_empty() || task.target_lane.is_some_and(|lane| lane != ego.lane)
        });
        let closing_mps = self.params.closing_speed_mps;
        // An ego that must leave its lane slows to let a follower by, and so makes it close in.
        let must_leave = task.target_lane.is_some_and(|lane| lane != source_lane)
            || veto.is_blocked(source_lane);
        let is_obstacle = |seen: &Neighbour| {
            if !veto.is_full() {
                // In the paper, every vehicle has an oval.
                true
            } else if seen.offset_m <= 0.0 {
                !must_leave && seen.speed_mps > ego.s_dot_mps + closing_mps
            } else if commanded {
                seen.is_obstacle()
            } else {
                seen.is_stopped() || seen.speed_mps < free_mps - closing_mps
            }
        };
        let obstacles = veto.traffic.vehicles().filter(|(_, seen)| is_obstacle(seen));
        self.ovals.clear();
        self.plain_ovals.clear();
        for (other, _) in obstacles {
            self.ovals.push(Oval::biased(other, ego.s_dot_mps, bias_s));
            self.plain_ovals.push(Oval { s_m: other.s_m, d_m: other.d_m });
        }
        let (start_m, cell_m) = (ego.s_m, self.cell_m(veto));
        let layout = Layout { start_m, cell_m, source_lane, target_lane: task.target_lane };
        self.grid.solve(road, veto.traffic.lane_ends(), layout, &self.ovals);
    }
}
