//! The lanelets that the reference line follows: to the goal, and straight on from there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lanebench_core::Point;
use lanebench_core::geometry::Outline;

use super::network::Network;
use crate::commonroad::file::Lanelet;
use crate::commonroad::polyline::Polyline;
use crate::commonroad::shape::{Shape, centroid};

/// Costs are bends in radians. Moving over is cheap, so the route keeps to the through lane.
const LANE_CHANGE_COST: f64 = 0.03;
const COST_PER_M: f64 = 1e-3;

/// Lanelets in driving order. Each continues the one before it, or a neighbour of that one.
pub struct Route(pub Vec<usize>);

impl Route {
    /// Through `start` or a neighbour, then the goal if it can be reached, covering `behind_m`
    /// before the start's lanelet and `ahead_m` after it where the map does.
    pub fn find(
        network: &Network,
        start: usize,
        goal: &[Shape],
        behind_m: f64,
        ahead_m: f64,
    ) -> Self {
        let mut route = Self(to_goal(network, start, goal).unwrap_or_else(|| vec![start]));
        let has_goal = !goal.is_empty();
        route.extend_ahead(network, ahead_m, has_goal);
        route.extend_behind(network, behind_m);
        route
    }

    fn extend_ahead(&mut self, network: &Network, ahead_m: f64, mut must_keep_last: bool) {
        let length_m = |&index: &usize| network.lanelets[index].centre.length_m();
        let mut covered_m: f64 = self.0[1..].iter().map(length_m).sum();
        while covered_m < ahead_m {
            let last = self.0[self.0.len() - 1];
            let choices = abreast(network, last).into_iter().flat_map(|(index, cost)| {
                network.onward[index].iter().map(move |link| (cost + link.bend_rad, link))
            });
            let unvisited = choices.filter(|(_, link)| !self.0.contains(&link.to));
            let Some((_, link)) = unvisited.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            if !std::mem::take(&mut must_keep_last) {
                self.0.pop();
                self.0.push(link.from);
            }
            self.0.push(link.to);
            covered_m += length_m(&link.to);
        }
    }

    fn extend_behind(&mut self, network: &Network, behind_m: f64) {
        let mut covered_m = 0.0;
        while covered_m < behind_m {
            let links = network.onward.iter().flatten();
            let arriving =
                links.filter(|link| link.to == self.0[0] && !self.0.contains(&link.from));
            let Some(link) = arriving.min_by(|a, b| a.bend_rad.total_cmp(&b.bend_rad)) else {
                return;
            };
            self.0.insert(0, link.from);
            covered_m += network.lanelets[link.from].centre.length_m().max(1.0);
        }
    }

    /// Its centre line, with the sideways jumps from lane to lane taken out.
    pub fn spine(&self, network: &Network) -> Polyline {
        let mut points: Vec<Point> = Vec::new();
        for &index in &self.0 {
            let centre = &network.lanelets[index].centre;
            let shift = points.last().map_or(Point::default(), |&end| end - centre.first());
            points.extend(centre.points().iter().map(|&point| point + shift));
        }
        points.into_iter().collect()
    }
}

/// A lanelet and all that lie side by side with it, with the cost of moving over to each.
fn abreast(network: &Network, lanelet: usize) -> Vec<(usize, f64)> {
    const MAX_ABREAST: usize = 16;
    let mut found = vec![(lanelet, 0.0)];
    for visit in 0..MAX_ABREAST {
        let Some(&(index, cost)) = found.get(visit) else { break };
        for &next in &network.beside[index] {
            if network.lanelets[next].for_driving && found.iter().all(|&(seen, _)| seen != next) {
                found.push((next, cost + LANE_CHANGE_COST));
            }
        }
    }
    found
}

/// Dijkstra's search. Of lanelets side by side, the result holds only the one that is left last.
fn to_goal(network: &Network, start: usize, goal: &[Shape]) -> Option<Vec<usize>> {
    let area = Outline(goal.iter().map(Shape::part).collect());
    let centres: Vec<Point> = goal.iter().map(|shape| centroid(&shape.vertices())).collect();
    let mut came_from = vec![None; network.lanelets.len()];
    // The bits of a float that is not negative sort as it does.
    let mut queue = BinaryHeap::from([Reverse((0.0_f64.to_bits(), start, start, false))]);
    while let Some(Reverse((cost, index, previous, moved_over))) = queue.pop() {
        if came_from[index].is_some() {
            continue;
        }
        came_from[index] = Some((previous, moved_over));
        let lanelet = &network.lanelets[index];
        if holds_goal(lanelet, &area, &centres) {
            let (mut route, mut at) = (vec![index], index);
            while let Some((previous, moved_over)) = came_from[at].filter(|_| at != start) {
                route.extend((!moved_over).then_some(previous));
                at = previous;
            }
            route.reverse();
            return Some(route);
        }
        let mut push = |extra: f64, next, moved_over| {
            queue.push(Reverse((
                (f64::from_bits(cost) + extra).to_bits(),
                next,
                index,
                moved_over,
            )));
        };
        for link in &network.onward[index] {
            push(link.bend_rad + COST_PER_M * lanelet.centre.length_m(), link.to, false);
        }
        for &next in &network.beside[index] {
            push(LANE_CHANGE_COST, next, true);
        }
    }
    None
}

/// A small goal has its centre in the lanelet, and a large one covers the lanelet's middle.
fn holds_goal(lanelet: &Lanelet, area: &Outline, centres: &[Point]) -> bool {
    let own = Outline(vec![Shape::Polygon(lanelet.polygon()).part()]);
    area.contains(lanelet.centre.at(0.5 * lanelet.centre.length_m()))
        || centres.iter().any(|&centre| own.contains(centre) && area.contains(centre))
}
