//! How lanelets connect. Tags are often missing, one-sided or wrong, so geometry decides.

use std::collections::HashMap;

use lanebench_core::geometry::wrap_angle;
use lanebench_core::{Point, Pose};

use crate::commonroad::file::Lanelet;
use crate::commonroad::polyline::Polyline;

/// Ends this close together meet, with or without a tag.
const MEETING_M: f64 = 0.5;
/// A successor tag is believed up to this gap.
const TAGGED_GAP_M: f64 = 4.0;
/// Lanelets whose directions differ by more than this do not lead the same way.
const SAME_WAY_RAD: f64 = 0.8;
/// More successors or neighbours than any real lanelet has.
const MAX_LINKS: usize = 16;

/// The step from a lanelet onto a successor.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// How much a driver steers to and fro around the joint.
    pub bend_rad: f64,
}

pub struct Network<'a> {
    pub lanelets: &'a [Lanelet],
    /// For each lanelet, the links that leave it.
    pub onward: Vec<Vec<Link>>,
    /// For each lanelet, those beside it that run the same way.
    pub beside: Vec<Vec<usize>>,
}

impl<'a> Network<'a> {
    pub fn new(lanelets: &'a [Lanelet]) -> Self {
        let mut onward = vec![Vec::new(); lanelets.len()];
        let mut beside = vec![Vec::new(); lanelets.len()];
        let starts: Vec<Point> = lanelets.iter().map(|each| each.centre.first()).collect();
        let grid = Grid::new(&starts);
        for (from, lanelet) in lanelets.iter().enumerate() {
            let leads_on = |&to: &usize| to != from && leads_to(lanelet, &lanelets[to]);
            for to in grid.around(lanelet.centre.last()).filter(leads_on).take(MAX_LINKS) {
                let bend_rad = bend_rad(&lanelet.centre, &lanelets[to].centre);
                onward[from].push(Link { from, to, bend_rad });
            }
            let is_beside = |&to: &usize| to != from && lies_beside(lanelet, &lanelets[to]);
            beside[from].extend(grid.around(starts[from]).filter(is_beside).take(MAX_LINKS));
        }
        Self { lanelets, onward, beside }
    }

    /// The lanelet that a vehicle drives in, if one is near and leads its way.
    pub fn locate(&self, pose: Pose) -> Option<usize> {
        const NEAR_M: f64 = 6.0;
        const METRES_PER_RAD: f64 = 4.0;
        let candidates = self.lanelets.iter().enumerate().filter_map(|(index, lanelet)| {
            let (along_m, away_m) = lanelet.centre.nearest(pose.position);
            let askew_rad =
                wrap_angle(lanelet.centre.heading_rad(along_m) - pose.heading_rad).abs();
            let misfit = away_m + METRES_PER_RAD * askew_rad;
            (away_m < NEAR_M && askew_rad < SAME_WAY_RAD).then_some((misfit, index))
        });
        candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
    }

    /// Joins lanelets end to end. Where lanes fork or merge, the link on `route` goes through, or
    /// else the straightest; the other branch starts or ends there.
    pub fn strands(&self, route: &[usize]) -> Vec<Vec<usize>> {
        let mut links: Vec<Link> = self.onward.iter().flatten().copied().collect();
        let route_next: HashMap<usize, usize> = route.windows(2).map(|p| (p[0], p[1])).collect();
        let off_route = |link: &Link| route_next.get(&link.from) != Some(&link.to);
        links.sort_by(|a, b| {
            off_route(a).cmp(&off_route(b)).then(a.bend_rad.total_cmp(&b.bend_rad))
        });

        let count = self.lanelets.len();
        let (mut next, mut is_continuation) = (vec![None; count], vec![false; count]);
        for Link { from, to, .. } in links {
            let alike = self.lanelets[from].for_driving == self.lanelets[to].for_driving;
            if alike && next[from].is_none() && !is_continuation[to] {
                (next[from], is_continuation[to]) = (Some(to), true);
            }
        }
        let mut taken = vec![false; count];
        // Whatever the first lanelets do not lead to lies on a ring.
        let heads = (0..count).filter(|&index| !is_continuation[index]).chain(0..count);
        let strands = heads.map(|head| {
            std::iter::successors(Some(head), |&index| next[index])
                .take_while(|&index| !std::mem::replace(&mut taken[index], true))
                .collect::<Vec<_>>()
        });
        strands.filter(|strand| !strand.is_empty()).collect()
    }
}

fn leads_to(from: &Lanelet, to: &Lanelet) -> bool {
    let tagged = from.successors.contains(&to.id) || to.predecessors.contains(&from.id);
    let gap_m = (to.centre.first() - from.centre.last()).length();
    let kink_rad = to.centre.heading_rad(0.0) - from.centre.heading_rad(from.centre.length_m());
    gap_m < if tagged { TAGGED_GAP_M } else { MEETING_M }
        && wrap_angle(kink_rad).abs() < SAME_WAY_RAD
}

fn lies_beside(one: &Lanelet, other: &Lanelet) -> bool {
    let meet = |a: Point, b: Point| (a - b).length() < MEETING_M;
    let shared =
        |a: &Polyline, b: &Polyline| meet(a.first(), b.first()) && meet(a.last(), b.last());
    let tagged = one.neighbours.contains(&other.id) || other.neighbours.contains(&one.id);
    let askew_rad = wrap_angle(one.centre.heading_rad(0.0) - other.centre.heading_rad(0.0));
    (tagged || shared(&one.left, &other.right) || shared(&one.right, &other.left))
        && askew_rad.abs() < SAME_WAY_RAD
}

/// The sum of the changes of direction from 30 m before a joint to 30 m after it.
fn bend_rad(before: &Polyline, after: &Polyline) -> f64 {
    let distances_m = || (0..=6).map(|index| 5.0 * f64::from(index));
    let behind = distances_m().rev().map(|m| before.heading_rad((before.length_m() - m).max(0.0)));
    let ahead = distances_m().map(|m| after.heading_rad(m.min(after.length_m())));
    let headings_rad: Vec<f64> = behind.chain(ahead).collect();
    headings_rad.windows(2).map(|pair| wrap_angle(pair[1] - pair[0]).abs()).sum()
}

/// Finds the points near a place without looking at all of them.
struct Grid(HashMap<(i64, i64), Vec<usize>>);

impl Grid {
    const CELL_M: f64 = 12.0;
    /// Bounds the work on a map whose lanelets all lie in one spot.
    const MAX_PER_CELL: usize = 64;

    fn new(points: &[Point]) -> Self {
        let mut cells: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, &point) in points.iter().enumerate() {
            cells.entry(Self::cell(point)).or_default().push(index);
        }
        Self(cells)
    }

    fn cell(point: Point) -> (i64, i64) {
        ((point.x_m / Self::CELL_M).floor() as i64, (point.y_m / Self::CELL_M).floor() as i64)
    }

    fn around(&self, point: Point) -> impl Iterator<Item = usize> {
        let (column, row) = Self::cell(point);
        let cells =
            (column - 1..=column + 1).flat_map(move |x| (row - 1..=row + 1).map(move |y| (x, y)));
        cells
            .filter_map(|cell| self.0.get(&cell))
            .flat_map(|all| all.iter().take(Self::MAX_PER_CELL))
            .copied()
    }
}
