//! The lines along the road that the search steers for.

use crate::world::World;

/// Lines nearer to each other than this are one line.
const SAME_LINE_M: f64 = 0.15;
/// The most lines that are tried from one state.
const MOST_LINES: usize = 12;
/// Bodies this near to the ego along the road bound a gap.
const ABREAST_M: f64 = 10.0;
/// The clearance kept to the side of a gap that has room for it.
const CLEARANCE_M: f64 = 0.5;

/// An offset from the centre of a lane of either direction.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub lane: usize,
    pub offset_m: f64,
    /// Its d where it was chosen, which tells it from others.
    d_m: f64,
}

impl Line {
    fn centre(world: &World, lane: usize) -> Self {
        Self { lane, offset_m: 0.0, d_m: world.scenario.road.lane(lane).centre_m(world.ego.s_m) }
    }

    fn through(world: &World, d_m: f64) -> Self {
        let centre = Self::centre(world, world.scenario.road.any_lane_at(world.ego.s_m, d_m));
        Self { offset_m: d_m - centre.d_m, d_m, ..centre }
    }
}

/// The centres of the ego's lane and of its neighbours that run the same way.
pub(super) fn next_lanes(world: &World) -> impl Iterator<Item = Line> {
    let (road, own) = (&world.scenario.road, world.ego.lane);
    let lanes = [own, own + 1, own.wrapping_sub(1)].into_iter();
    lanes
        .filter(move |&lane| lane == own || road.can_cross(own, lane, world.ego.s_m))
        .map(|lane| Line::centre(world, lane))
}

/// The ego's own line, and the centres of the five nearest lanes of either direction. Solid lines
/// are no obstacle to avoiding a collision.
pub(super) fn near_lanes(world: &World) -> Vec<Line> {
    let (road, ego) = (&world.scenario.road, &world.ego);
    let lanes = (0..road.lane_count()).filter(|&lane| road.lane(lane).end_m > ego.s_m);
    let mut centres: Vec<Line> = lanes.map(|lane| Line::centre(world, lane)).collect();
    centres.sort_by(|a, b| (a.d_m - ego.d_m).abs().total_cmp(&(b.d_m - ego.d_m).abs()));
    centres.truncate(5);
    add_new(&mut centres, vec![Line::through(world, ego.d_m)]);
    centres
}

/// In each gap beside the ego that is wide enough for it, the line that is nearest to it.
pub(super) fn gaps(world: &World) -> Vec<Line> {
    let (road, ego) = (&world.scenario.road, world.traffic.ego());
    let surface = road.all_lanes().chain(&road.pavement).filter(|strip| strip.exists_at(ego.s_m));
    let edges_m = surface.map(|strip| strip.edges_m(ego.s_m));
    let Some((mut free_from_m, left_edge_m)) = edges_m.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    else {
        return Vec::new();
    };
    let others = world.traffic.others().iter().filter(|other| other.present);
    let mut taken_m: Vec<(f64, f64)> = others
        .filter(|other| ego.gap_to_m(other).max(other.gap_to_m(ego)) < ABREAST_M)
        .map(|other| (other.d_m - other.half_span_d_m, other.d_m + other.half_span_d_m))
        .chain([(left_edge_m, left_edge_m)])
        .collect();
    taken_m.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut lines = Vec::new();
    for (right_m, left_m) in taken_m {
        let half_width_m = ego.footprint.half_width_m;
        let (least_m, most_m) =
            (free_from_m + half_width_m, right_m.min(left_edge_m) - half_width_m);
        if least_m < most_m {
            let clearance_m = CLEARANCE_M.min(0.5 * (most_m - least_m));
            let d_m = ego.d_m.max(least_m + clearance_m).min(most_m - clearance_m);
            lines.push(Line::through(world, d_m));
        }
        free_from_m = free_from_m.max(left_m);
    }
    lines
}

/// Adds those of `more` that are not among `lines` yet, while there is room.
pub(super) fn add_new(lines: &mut Vec<Line>, more: Vec<Line>) {
    for line in more {
        let is_new = lines.iter().all(|known| (known.d_m - line.d_m).abs() > SAME_LINE_M);
        if is_new && lines.len() < MOST_LINES {
            lines.push(line);
        }
    }
}
