//! From a network of lanelets to one road along the ego's route.

mod line;
mod network;
mod route;
mod rules;
mod strip;

use lanebench_core::{FAR_M, FramePoint, Lane, Pose, ReferenceLine, Road};

pub use network::Network;
pub use strip::REACH_M;

use super::shape::{Shape, centroid};
use crate::memory;
use route::Route;
use strip::Strip;

const BEHIND_M: f64 = 200.0;
/// Of all lanes along the route, which are sampled every metre. Overlapping ones could fill memory.
const MAX_PAVEMENT_M: usize = 20_000_000;
/// A shorter stretch takes as much memory as this.
const SHORTEST_COUNTED_M: usize = 20;
const MAX_LANES_EACH_SIDE: usize = 12;
/// Edges closer than this are one painted line.
const TOUCHING_M: f64 = 0.4;
/// A taper stops being a lane where a car no longer fits in it.
const MIN_LANE_WIDTH_M: f64 = 2.0;
/// Takes survey noise out of the edges that planners steer by. The pavement keeps it.
const EDGE_SMOOTHING_M: f64 = 3.0;
/// Lanes that stop this near to the map's edge are cut off by it, and do not end.
const MAP_EDGE_M: f64 = 8.0;

pub struct Carriageway {
    pub road: Road,
    /// Whether the road ends because the route turns off at a junction.
    pub ends_at_turn: bool,
}

/// The road from the ego towards `goal`, for `ahead_m` or as far as the map goes.
pub fn build(
    network: &Network,
    ego: Pose,
    goal: &[Shape],
    ahead_m: f64,
) -> Result<Carriageway, &'static str> {
    const NOT_IN_LANE: &str =
        "the ego does not start along a lane, as in parking or turning, which lanebench lacks";
    let start = network.locate(ego).ok_or(NOT_IN_LANE)?;
    let route = Route::find(network, start, goal, BEHIND_M, ahead_m);
    let line::Fitted { line, ends_at_turn } =
        line::fit(&route.spine(network), ego.position, BEHIND_M, ahead_m);
    let cut = |strand: Vec<usize>| {
        Strip::cut(&strand.iter().map(|&index| &network.lanelets[index]).collect::<Vec<_>>(), &line)
    };
    let (mut strips, mut length_m) = (Vec::new(), 0);
    for strip in network.strands(&route.0).into_iter().flat_map(cut) {
        length_m += strip.stations().len().max(SHORTEST_COUNTED_M);
        if length_m > memory::scaled(MAX_PAVEMENT_M) {
            return Err("the lanes along the route are longer in all than the limit of 20,000 km");
        }
        strips.push(strip);
    }

    let targets: Vec<FramePoint> =
        goal.iter().map(|shape| line.project(centroid(&shape.vertices()))).collect();
    let ego = line.project(ego.position);
    let ego_station = ((ego.s_m - line.start_m()) / line::SPACING_M) as usize;
    let section = CrossSection::find(&strips, &line, ego, &targets);
    let same_way = into_lanes(section.same_way());
    if same_way.is_empty() {
        return Err(if ends_at_turn { super::JUNCTION_TURN } else { NOT_IN_LANE });
    }
    let oncoming: Vec<Strip> =
        section.oncoming.iter().filter_map(|strip| strip.trimmed(MIN_LANE_WIDTH_M)).collect();
    let all: Vec<&Strip> = same_way.iter().chain(&oncoming).collect();
    let marked = |strip| rules::marked_lane(strip, &all, &line, TOUCHING_M);
    let mut lanes: Vec<Lane> = same_way.iter().map(marked).collect();
    let oncoming_lanes = oncoming.iter().map(marked).collect();
    let end_m = open_ends(&mut lanes);
    let pavement = strips.iter().map(|strip| strip.lane(&line)).collect();
    let limit_mps = network.lanelets[start].limit.mps();
    let speed_limits = rules::speed_limits(&section.nearest_first(), &line, ego_station, limit_mps);
    let mut road = Road::new(line, lanes);
    (road.oncoming_lanes, road.pavement, road.end_m) = (oncoming_lanes, pavement, end_m);
    (road.speed_limit_mps, road.speed_limits) = (limit_mps, speed_limits);
    Ok(Carriageway { road, ends_at_turn })
}

/// The ego's strip and those that can be reached from it, each side's from the nearest outwards.
#[derive(Default)]
struct CrossSection<'a> {
    own: Option<&'a Strip>,
    right: Vec<&'a Strip>,
    left: Vec<&'a Strip>,
    oncoming: Vec<&'a Strip>,
}

/// The gap from an inner strip to an outer one, given their edges.
type Gap = fn((f64, f64), (f64, f64)) -> f64;

impl<'a> CrossSection<'a> {
    /// Of several strips that follow each other along one side, it takes the one with a target,
    /// or else the longest ahead.
    fn find(
        strips: &'a [Strip],
        line: &ReferenceLine,
        ego: FramePoint,
        targets: &[FramePoint],
    ) -> Self {
        let outside_m =
            |strip: &Strip, place: FramePoint| strip.lane(line).outside_by_m(place.s_m, place.d_m);
        let (mut against, mut along): (Vec<&Strip>, Vec<&Strip>) =
            strips.iter().partition(|strip| strip.is_oncoming);
        let nearest = (0..along.len())
            .min_by(|&a, &b| outside_m(along[a], ego).total_cmp(&outside_m(along[b], ego)));
        let Some(own) = nearest.map(|index| along.remove(index)) else { return Self::default() };
        let ego_station = ((ego.s_m - line.start_m()) / line::SPACING_M) as usize;

        let outwards = |from: &'a Strip, unused: &mut Vec<&'a Strip>, gap_m: Gap| {
            let next = |&inner: &&Strip| {
                let candidates = unused.iter().enumerate().filter_map(|(index, outer)| {
                    let touches = |&at: &usize| {
                        gap_m(inner.edges_m(at), outer.edges_m(at)).abs() < TOUCHING_M
                    };
                    let shared: Vec<usize> = inner.shared_stations(outer).filter(touches).collect();
                    let has_target =
                        !shared.is_empty() && targets.iter().any(|&at| outside_m(outer, at) == 0.0);
                    let ahead = shared.iter().filter(|&&at| at >= ego_station).count();
                    let is_lane = outer.for_driving && outer.trimmed(MIN_LANE_WIDTH_M).is_some();
                    (shared.len() >= 5 && (is_lane || has_target))
                        .then_some((has_target, ahead, index))
                });
                candidates.max().map(|(.., index)| unused.remove(index))
            };
            std::iter::successors(Some(from), next)
                .skip(1)
                .take(MAX_LANES_EACH_SIDE)
                .collect::<Vec<_>>()
        };
        let (rightwards, leftwards): (Gap, Gap) =
            (|inner, outer| inner.0 - outer.1, |inner, outer| outer.0 - inner.1);
        let (right, left) =
            (outwards(own, &mut along, rightwards), outwards(own, &mut along, leftwards));
        // Oncoming traffic is beyond the outermost lane: on the left, or else on the right.
        let beyond =
            [(&left, leftwards), (&right, rightwards)].into_iter().flat_map(|(side, gap_m)| {
                side.iter().rev().copied().chain([own]).map(move |strip| (strip, gap_m))
            });
        let mut found = beyond.map(|(strip, gap_m)| outwards(strip, &mut against, gap_m));
        let oncoming = found.find(|strips| !strips.is_empty()).unwrap_or_default();
        drop(found);
        Self { own: Some(own), right, left, oncoming }
    }

    /// From right to left.
    fn same_way(&self) -> Vec<Strip> {
        self.right
            .iter()
            .rev()
            .chain(&self.own)
            .chain(&self.left)
            .map(|&strip| strip.clone())
            .collect()
    }

    /// The strips that run the ego's way, in the order in which it would take them if its own ended.
    fn nearest_first(&self) -> Vec<&'a Strip> {
        self.own.iter().chain(&self.left).chain(&self.right).copied().collect()
    }
}

/// Strips that share their edges, are wide enough, and are smooth.
fn into_lanes(mut strips: Vec<Strip>) -> Vec<Strip> {
    for index in 1..strips.len() {
        let (right, left) = strips.split_at_mut(index);
        right[index - 1].abut(&mut left[0], TOUCHING_M);
    }
    let mut strips: Vec<Strip> =
        strips.iter().filter_map(|strip| strip.trimmed(MIN_LANE_WIDTH_M)).collect();
    for strip in &mut strips {
        strip.right_m = line::smooth(&strip.right_m, EDGE_SMOOTHING_M);
        strip.left_m = line::smooth(&strip.left_m, EDGE_SMOOTHING_M);
    }
    strips
}

/// Lets the lanes that reach the map's edges run on, and returns where the map ends.
fn open_ends(lanes: &mut [Lane]) -> f64 {
    let first_m = lanes.iter().map(|lane| lane.start_m).fold(FAR_M, f64::min);
    let last_m = lanes.iter().map(|lane| lane.end_m).fold(-FAR_M, f64::max);
    let mut end_m = last_m;
    for lane in lanes {
        if lane.start_m < first_m + MAP_EDGE_M {
            lane.start_m = -FAR_M;
        }
        if lane.end_m > last_m - MAP_EDGE_M {
            end_m = end_m.min(lane.end_m);
            lane.end_m = FAR_M;
        }
    }
    end_m - 0.5 * line::SPACING_M
}
