//! OpenDRIVE roads: one, or a plain chain of them.

mod chain;
mod geometry;
mod lanes;
mod road;

use std::sync::Arc;

use chain::Span;
use geometry::PlanView;
use lanebench_core::geometry::wrap_angle;
use lanebench_core::storyboard::{RoadMap, Section};
use lanebench_core::{Interval, Pose, ReferenceLine};
use lanes::LaneUse;

use crate::input::xml::{Element, Fault};

const MAX_ROADS: usize = 1000;
const MAX_LENGTH_M: f64 = 100_000.0;
/// The most between the stations of a line, and between the samples of a lane's edge.
const SPACING_M: f64 = 1.0;

/// A speed limit, or the lack of one, along a stretch of the chain.
type Limit = (Interval, Option<f64>);

#[derive(Clone, Debug)]
pub struct Network {
    pub map: Arc<RoadMap>,
    /// What the file holds that plays no part.
    pub passed_over: Vec<&'static str>,
    spans: Vec<Span>,
    /// One for each lane of each of the map's sections.
    uses: Vec<Vec<LaneUse>>,
    /// The roads' own, which a lane's override.
    limits: Vec<Limit>,
}

impl Network {
    pub fn read(root: Element) -> Result<Self, Fault> {
        if root.name() != "OpenDRIVE" {
            return Err(root.fault(format!("this is <{}>, not <OpenDRIVE>", root.name())));
        }
        root.child("road")?;
        let roads: Vec<Element> = root.at_most(MAX_ROADS, "road")?.collect();
        chain::refuse_junctions(&roads)?;
        let (mut plans, mut length_m) = (Vec::new(), 0.0);
        for &road in &roads {
            let plan = PlanView::read(road, MAX_LENGTH_M - length_m)?;
            length_m += plan.length_m;
            plans.push(plan);
        }
        let spans = chain::order(&roads, &plans)?;
        let (mut sections, mut uses, mut limits) = (Vec::<Section>::new(), Vec::new(), Vec::new());
        for span in &spans {
            for (section, lane_uses) in lanes::read_sections(roads[span.road], span)? {
                sections.push(section);
                uses.push(lane_uses);
            }
            limits.extend(lanes::road_limits(roads[span.road], span)?);
        }
        lanes::join(&mut sections);

        let has = |group: &str, name: &str| {
            roads.iter().flat_map(|road| road.all(group)).any(|found| found.find(name).is_some())
        };
        let extras = [("objects", "object", "road objects"), ("signals", "signal", "road signs")];
        Ok(Self {
            map: Arc::new(RoadMap { line: line(&spans, &plans, length_m), length_m, sections }),
            passed_over: extras.iter().filter(|it| has(it.0, it.1)).map(|it| it.2).collect(),
            spans,
            uses,
            limits,
        })
    }

    /// The same roads under the other rule: left-hand traffic for right-hand, or the reverse.
    pub fn with_sides_swapped(&self) -> Self {
        let mut swapped = self.clone();
        let sections = &mut Arc::make_mut(&mut swapped.map).sections;
        sections.iter_mut().flat_map(|it| &mut it.lanes).for_each(|it| it.runs_forward ^= true);
        swapped
    }

    /// The chain's s for a road's own.
    pub fn chain_s_m(&self, road_id: &str, s_m: f64) -> Result<f64, String> {
        let span = self.spans.iter().find(|span| span.id == road_id);
        let span = span.ok_or_else(|| format!("the road network has no road `{road_id}`"))?;
        if !(-0.01..=span.length_m + 0.01).contains(&s_m) {
            return Err(format!("road `{road_id}` runs from 0 to {} m, not {s_m}", span.length_m));
        }
        // Just inside, so that it is in this road's section, and in the one that starts at `s_m`.
        Ok(span.chain_s_m((s_m + 1e-9).min(span.length_m - 1e-9).max(1e-9)))
    }
}

/// The whole chain's reference line. Each station is exact, so no error builds up along it.
fn line(spans: &[Span], plans: &[PlanView], length_m: f64) -> ReferenceLine {
    let pieces = (length_m / SPACING_M).ceil();
    let spacing_m = length_m / pieces;
    let mut stations: Vec<(Pose, f64)> = Vec::with_capacity(pieces as usize + 1);
    for s_m in (0..=pieces as usize).map(|index| index as f64 * spacing_m) {
        let span = &spans[spans[1..].partition_point(|span| span.start_m <= s_m)];
        let (mut pose, curvature_per_m) = span.station(&plans[span.road], s_m);
        if let Some((last, _)) = stations.last() {
            pose.heading_rad = last.heading_rad + wrap_angle(pose.heading_rad - last.heading_rad);
        }
        stations.push((pose, curvature_per_m));
    }
    let first = stations[0].0;
    let straight = ReferenceLine::from_curvatures(first, 0.0, spacing_m, &[]);
    let is_on_it = |(index, (pose, _)): (usize, &(Pose, f64))| {
        (straight.at(index as f64 * spacing_m).position - pose.position).length() < 1e-4
    };
    match stations.iter().enumerate().all(is_on_it) {
        true => straight,
        false => ReferenceLine::from_poses(0.0, spacing_m, stations),
    }
}

/// a + b x + c x² + d x³.
#[derive(Clone, Copy, Debug, Default)]
struct Cubic([f64; 4]);

impl Cubic {
    /// From the attributes `a` to `d`, each with this ending.
    fn read(element: Element, ending: &str) -> Result<Self, Fault> {
        let term = |name: &str| element.number_attribute(&format!("{name}{ending}"));
        Ok(Self([term("a")?, term("b")?, term("c")?, term("d")?]))
    }

    fn at(self, x: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + x * (b + x * (c + x * d))
    }

    fn derivative(self) -> Self {
        let [_, b, c, d] = self.0;
        Self([b, 2.0 * c, 3.0 * d, 0.0])
    }
}
