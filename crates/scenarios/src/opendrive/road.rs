//! The planner's road: the ego's side of the map, in a frame that runs the ego's way.

use std::f64::consts::PI;

use lanebench_core::storyboard::{Placement, RoadMap};
use lanebench_core::{Change, FAR_M, Interval, Lane, Pose, Profile, ReferenceLine, Road};

use super::{Limit, Network, SPACING_M};

/// A narrower stretch of a lane is a taper.
const LEAST_WIDTH_M: f64 = 2.0;
const TOUCHING_M: f64 = 0.5;
/// Of several lanes that come and go on one side, the longest within this is taken.
const NEAR_AHEAD_M: f64 = 1000.0;

/// A line at a steady t of the map. Its own s is zero at the map's `s_m`.
struct Frame<'a> {
    map: &'a RoadMap,
    s_m: f64,
    t_m: f64,
    direction: f64,
}

/// A lane of the map for as long as it keeps its use.
struct Run {
    /// The section and the lane in it, for each section in turn.
    parts: Vec<(usize, usize)>,
    lane: Lane,
    is_driving: bool,
    runs_egos_way: bool,
}

impl Network {
    /// The road of an ego whose centre is here. It has s = 0, on a line down its lane's middle.
    pub fn road_for(&self, ego: Placement) -> Result<Road, String> {
        let t_m = self.map.centre_m(ego.s_m, ego.lane);
        let frame = Frame { map: &self.map, s_m: ego.s_m, t_m, direction: ego.direction() };
        let line = frame.line()?;
        let mut runs = self.runs(&frame);
        let d_m = frame.direction * (ego.t_m - t_m);
        let holds_ego = |sides: &(Vec<Chosen>, Vec<Chosen>)| {
            sides.0.iter().chain(&sides.1).any(|(_, lane)| lane.outside_by_m(0.0, d_m) == 0.0)
        };
        let mut sides = choose(&runs, d_m);
        if !holds_ego(&sides) {
            // It may face against the traffic of a one-way road or carriageway.
            runs.iter_mut().for_each(|run| run.runs_egos_way ^= true);
            let against = choose(&runs, d_m);
            let is_in_it = against.0.iter().any(|(_, lane)| lane.outside_by_m(0.0, d_m) == 0.0);
            if is_in_it || sides.0.is_empty() {
                sides = against;
            }
        }
        let (lanes, oncoming) = sides;
        let (own, _) = nearest(&lanes, d_m).ok_or("the road has no lane to drive in")?;
        let limits = self.limits_along(&frame, &runs[*own]);
        let is_whole = |index: usize, run: &Run| {
            let is_it = |(from, lane): &Chosen| {
                (*from, lane.start_m, lane.end_m) == (index, run.lane.start_m, run.lane.end_m)
            };
            lanes.iter().chain(&oncoming).any(is_it)
        };
        let rest = runs.iter().enumerate().filter(|(index, run)| !is_whole(*index, run));
        let pavement = rest.map(|(_, run)| run.lane.clone()).collect();

        let mut road = Road::new(line, lanes.into_iter().map(|chosen| chosen.1).collect());
        road.oncoming_lanes = oncoming.into_iter().map(|chosen| chosen.1).collect();
        road.pavement = pavement;
        road.end_m = frame.whole().max;
        road.speed_limit_mps = limits.iter().rfind(|it| it.start_m <= 0.0).and_then(|it| it.value);
        if limits.iter().any(|limit| limit.value != road.speed_limit_mps) {
            road.speed_limits = limits;
        }
        Ok(road)
    }

    /// Those that are paved.
    fn runs(&self, frame: &Frame) -> Vec<Run> {
        let sections = &self.map.sections;
        let purpose = |(section, lane): (usize, usize)| {
            let mapped = &sections[section].lanes[lane];
            (mapped.is_paved, self.uses[section][lane].is_driving, mapped.runs_forward)
        };
        let next = |&(section, lane): &(usize, usize)| {
            let next = (section + 1, sections[section].lanes[lane].next?);
            (purpose(next) == purpose((section, lane))).then_some(next)
        };
        let mut runs = Vec::new();
        for (section, lanes) in sections.iter().map(|section| &section.lanes).enumerate() {
            for (lane, mapped) in lanes.iter().enumerate().filter(|(_, lane)| lane.is_paved) {
                if mapped.previous.is_some_and(|before| next(&(section - 1, before)).is_some()) {
                    continue;
                }
                let parts: Vec<_> = std::iter::successors(Some((section, lane)), next).collect();
                runs.push(Run {
                    lane: frame.lane(&parts),
                    parts,
                    is_driving: self.uses[section][lane].is_driving,
                    runs_egos_way: mapped.runs_forward == (frame.direction > 0.0),
                });
            }
        }
        runs
    }

    /// The road's limits, or those of this lane where it has some.
    fn limits_along(&self, frame: &Frame, run: &Run) -> Vec<Change<Option<f64>>> {
        let own = run.parts.iter().flat_map(|&(section, lane)| &self.uses[section][lane].limits);
        let limits: Vec<Limit> =
            own.chain(&self.limits).map(|(at, limit)| (frame.stretch(*at), *limit)).collect();
        let ends = limits.iter().flat_map(|(at, _)| [at.min, at.max]);
        let mut starts_m: Vec<f64> = ends.filter(|s_m| *s_m < frame.whole().max - 0.01).collect();
        starts_m.sort_by(f64::total_cmp);
        let change = |start_m: f64| {
            let found = limits.iter().find(|(at, _)| at.contains(start_m + 0.005));
            Change { start_m, value: found.and_then(|limit| limit.1) }
        };
        let mut changes: Vec<_> = starts_m.into_iter().map(change).collect();
        changes.dedup_by_key(|change| change.value);
        changes
    }
}

/// A run's index, and a stretch of it that is wide enough to drive in.
type Chosen = (usize, Lane);

fn nearest(lanes: &[Chosen], d_m: f64) -> Option<&Chosen> {
    lanes.iter().min_by(|a, b| a.1.outside_by_m(0.0, d_m).total_cmp(&b.1.outside_by_m(0.0, d_m)))
}

/// The lanes that run the ego's way from right to left, and the oncoming ones beside them.
fn choose(runs: &[Run], ego_d_m: f64) -> (Vec<Chosen>, Vec<Chosen>) {
    let stretches = |egos_way: bool| -> Vec<Chosen> {
        let wanted = |run: &Run| run.is_driving && run.runs_egos_way == egos_way;
        let found = runs.iter().enumerate().filter(|(_, run)| wanted(run));
        found.flat_map(|(i, run)| wide_stretches(&run.lane).map(move |lane| (i, lane))).collect()
    };
    let (mut along, mut against) = (stretches(true), stretches(false));
    let Some(own) = nearest(&along, ego_d_m).cloned() else { return Default::default() };
    let mut lanes = outwards(&own.1, -1.0, &mut along);
    lanes.reverse();
    let left = outwards(&own.1, 1.0, &mut along);
    lanes.push(own);
    lanes.extend(left);
    let mut oncoming = outwards(&lanes[lanes.len() - 1].1, 1.0, &mut against);
    if oncoming.is_empty() {
        oncoming = outwards(&lanes[0].1, -1.0, &mut against);
    }
    (lanes, oncoming)
}

/// Takes a neighbour to the left (1) or right (-1) out of `pool`, then its neighbour, and so on.
fn outwards(first: &Lane, side: f64, pool: &mut Vec<Chosen>) -> Vec<Chosen> {
    let mut found: Vec<Chosen> = Vec::new();
    loop {
        let last = found.last().map_or(first, |chosen| &chosen.1);
        let beside = |(index, (_, lane)): (usize, &Chosen)| {
            let shared = Interval::new(lane.start_m.max(last.start_m), lane.end_m.min(last.end_m));
            let near = Interval::new(shared.min.max(0.0), shared.max.min(NEAR_AHEAD_M));
            let s_m = near.middle().max(shared.min).min(shared.max);
            let reach_m = 0.5 * (lane.width_m(s_m) + last.width_m(s_m));
            let gap_m = side * (lane.centre_m(s_m) - last.centre_m(s_m)) - reach_m;
            let touches = shared.max > shared.min.max(0.0) && gap_m.abs() < TOUCHING_M;
            touches.then_some((index, near.max - near.min))
        };
        match pool.iter().enumerate().filter_map(beside).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, _)) => found.push(pool.remove(index)),
            None => return found,
        }
    }
}

fn wide_stretches(lane: &Lane) -> impl Iterator<Item = Lane> {
    let samples = |profile: &Profile| match profile {
        Profile::Constant(_) => None,
        Profile::Sampled { start_m, spacing_m, offsets_m } => {
            Some((*start_m, *spacing_m, offsets_m.len()))
        }
    };
    let (start_m, spacing_m, count) =
        samples(&lane.right).or(samples(&lane.left)).unwrap_or((0.0, 0.0, 1));
    let s_m = move |index: usize| start_m + index as f64 * spacing_m;
    let is_wide = move |index: &usize| lane.width_m(s_m(*index)) >= LEAST_WIDTH_M;
    let mut next = 0;
    std::iter::from_fn(move || {
        let first = (next..count).find(is_wide)?;
        next = (first..count).find(|index| !is_wide(index)).unwrap_or(count);
        let mut stretch = lane.clone();
        stretch.start_m = if first == 0 { lane.start_m } else { s_m(first) };
        stretch.end_m = if next == count { lane.end_m } else { s_m(next - 1) };
        Some(stretch)
    })
}

impl Frame<'_> {
    fn stretch(&self, on_map: Interval) -> Interval {
        let own_m = |s_m: f64| self.direction * self.map.way_m(self.s_m, s_m, self.t_m);
        let (from_m, to_m) = (own_m(on_map.min), own_m(on_map.max));
        Interval::new(from_m.min(to_m), from_m.max(to_m))
    }

    fn whole(&self) -> Interval {
        self.stretch(Interval::new(0.0, self.map.length_m))
    }

    /// Even steps along a stretch of the map: their spacing, and the map's s at each.
    fn steps(&self, on_map: Interval) -> (f64, Vec<f64>) {
        let own = self.stretch(on_map);
        let pieces = ((own.max - own.min) / SPACING_M).ceil().max(1.0);
        let spacing_m = ((own.max - own.min) / pieces).max(1e-9);
        let first_m = if self.direction > 0.0 { on_map.min } else { on_map.max };
        let next = |&s_m: &f64| {
            Some(s_m + self.map.ds_for_way_m(s_m, self.direction * spacing_m, self.t_m))
        };
        (spacing_m, std::iter::successors(Some(first_m), next).take(pieces as usize + 1).collect())
    }

    fn line(&self) -> Result<ReferenceLine, String> {
        let heading_rad = if self.direction > 0.0 { 0.0 } else { PI };
        let pose = |s_m| self.map.pose(Placement { s_m, t_m: self.t_m, heading_rad, lane: 0 });
        if self.map.line.is_straight() {
            return Ok(ReferenceLine::from_curvatures(pose(self.s_m), 0.0, SPACING_M, &[]));
        }
        if self.map.line.stations().iter().any(|at| at.curvature_per_m * self.t_m > 0.8) {
            return Err("the road bends too sharply for the ego's lane to follow".into());
        }
        let station = |s_m: f64| -> (Pose, f64) {
            let curvature_per_m =
                self.map.line.at(s_m.clamp(0.0, self.map.length_m - 1e-6)).curvature_per_m;
            (pose(s_m), self.direction * curvature_per_m / (1.0 - curvature_per_m * self.t_m))
        };
        let (spacing_m, steps) = self.steps(Interval::new(0.0, self.map.length_m));
        Ok(ReferenceLine::from_poses(self.whole().min, spacing_m, steps.into_iter().map(station)))
    }

    /// Where it meets an end of the map, it goes on.
    fn lane(&self, parts: &[(usize, usize)]) -> Lane {
        let (sections, first) = (&self.map.sections, parts[0].0);
        let strips: Vec<&Lane> =
            parts.iter().map(|&(section, lane)| &sections[section].lanes[lane].strip).collect();
        let end_m = sections.get(first + parts.len()).map_or(self.map.length_m, |it| it.start_m);
        let on_map = Interval::new(sections[first].start_m, end_m);
        let (own, whole) = (self.stretch(on_map), self.whole());
        let edge = |side: f64| {
            let is_maps_left = side * self.direction > 0.0;
            let profile = |part: usize| match is_maps_left {
                true => &strips[part].left,
                false => &strips[part].right,
            };
            let d_m = |t_m: f64| self.direction * (t_m - self.t_m);
            let solids = strips.iter().flat_map(|strip| match is_maps_left {
                true => &strip.solid_left,
                false => &strip.solid_right,
            });
            let solids = solids.map(|at| self.stretch(*at)).collect();
            if let Profile::Constant(t_m) = profile(0)
                && (1..parts.len()).all(|part| profile(part) == profile(0))
            {
                return (Profile::Constant(d_m(*t_m)), solids);
            }
            let part = |s_m| self.map.section_index(s_m).saturating_sub(first).min(parts.len() - 1);
            let (spacing_m, steps) = self.steps(on_map);
            let offsets_m = steps.into_iter().map(|s_m| d_m(profile(part(s_m)).at(s_m))).collect();
            (Profile::Sampled { start_m: own.min, spacing_m, offsets_m }, solids)
        };
        let ((right, solid_right), (left, solid_left)) = (edge(-1.0), edge(1.0));
        let mut lane = Lane::between(right, left);
        (lane.solid_right, lane.solid_left) = (solid_right, solid_left);
        lane.start_m = if own.min <= whole.min { -FAR_M } else { own.min };
        lane.end_m = if own.max >= whole.max { FAR_M } else { own.max };
        lane
    }
}
