//! Putting a file's roads in a row.

use std::f64::consts::PI;

use lanebench_core::{Interval, Pose};

use super::geometry::{PlanView, check_joint};
use crate::input::xml::{Element, Fault};

const ONLY_CHAINS: &str = "lanebench drives one road or a plain chain of them";
/// The links at a road's start and at its end.
const LINKS: [&str; 2] = ["predecessor", "successor"];

/// A road's place in the chain.
#[derive(Clone, Debug)]
pub struct Span {
    pub id: String,
    /// Its index in the file.
    pub road: usize,
    pub start_m: f64,
    pub length_m: f64,
    /// 1 if the road's own s runs as the chain's does, and else -1.
    pub sign: f64,
}

impl Span {
    pub fn chain_s_m(&self, own_m: f64) -> f64 {
        self.start_m + if self.sign > 0.0 { own_m } else { self.length_m - own_m }
    }

    pub fn own_s_m(&self, chain_m: f64) -> f64 {
        let into_m = chain_m - self.start_m;
        if self.sign > 0.0 { into_m } else { self.length_m - into_m }
    }

    /// The stretch of the chain between two values of the road's own s.
    pub fn stretch(&self, from_m: f64, to_m: f64) -> Interval {
        let (from_m, to_m) = (self.chain_s_m(from_m), self.chain_s_m(to_m));
        Interval::new(from_m.min(to_m), from_m.max(to_m))
    }

    /// The chain's pose and curvature.
    pub fn station(&self, plan: &PlanView, chain_m: f64) -> (Pose, f64) {
        let (mut pose, curvature_per_m) = plan.at(self.own_s_m(chain_m));
        pose.heading_rad += if self.sign > 0.0 { 0.0 } else { PI };
        (pose, self.sign * curvature_per_m)
    }
}

fn link<'a>(road: Element<'a>, end: usize) -> Option<Element<'a>> {
    road.find("link")?.find(LINKS[end])
}

pub fn refuse_junctions(roads: &[Element]) -> Result<(), Fault> {
    for &road in roads {
        let mut links = (0..2).filter_map(|end| link(road, end));
        if let Some(link) = links.find(|it| it.attribute("elementType").ok() == Some("junction")) {
            return Err(link.fault(format!("<{}> is a junction; {ONLY_CHAINS}", link.name())));
        }
        if road.attribute("junction").is_ok_and(|junction| !matches!(junction, "-1" | "")) {
            return Err(road.fault(format!("<road> is part of a junction; {ONLY_CHAINS}")));
        }
    }
    Ok(())
}

/// For the start and the end of each road, the road and its end that are joined to it.
type Joints = Vec<[Option<(usize, usize)>; 2]>;

/// One road's link is enough for a joint.
fn joints(roads: &[Element], ids: &[&str], plans: &[PlanView]) -> Result<Joints, Fault> {
    let mut joints: Joints = vec![[None; 2]; roads.len()];
    let place = |road: usize, end: usize| plans[road].at(end as f64 * plans[road].length_m).0;
    for (road, end) in (0..roads.len()).flat_map(|road| [(road, 0), (road, 1)]) {
        let Some(link) = link(roads[road], end) else { continue };
        let (name, id) = (link.name(), link.attribute("elementId")?);
        let other = ids.iter().position(|known| *known == id);
        let other = other.ok_or_else(|| link.fault(format!("<{name}> names no road: `{id}`")))?;
        if other == road {
            return Err(link.fault(format!("<{name}> closes a ring; {ONLY_CHAINS}")));
        }
        let apart_m =
            |its: usize| (place(other, its).position - place(road, end).position).length();
        let other_end = usize::from(apart_m(1) < apart_m(0));
        for (from, to) in [((road, end), (other, other_end)), ((other, other_end), (road, end))] {
            if *joints[from.0][from.1].get_or_insert(to) != to {
                return Err(link.fault(format!("<{name}> makes a fork; {ONLY_CHAINS}")));
            }
        }
    }
    Ok(joints)
}

pub fn order(roads: &[Element], plans: &[PlanView]) -> Result<Vec<Span>, Fault> {
    let ids: Vec<&str> = roads.iter().map(|it| it.attribute("id")).collect::<Result<_, _>>()?;
    if let Some(twin) = (1..ids.len()).find(|&index| ids[..index].contains(&ids[index])) {
        return Err(roads[twin].fault(format!("a second <road> has the id `{}`", ids[twin])));
    }
    let joints = joints(roads, &ids, plans)?;
    let free = |end: usize| Some((joints.iter().position(|ends| ends[end].is_none())?, end));
    let first = free(0).or_else(|| free(1));
    let ring = || roads[0].fault(format!("<road> is part of a ring; {ONLY_CHAINS}"));
    let (mut entry, mut spans) = (Some(first.ok_or_else(ring)?), Vec::<Span>::new());
    while let Some((road, end)) = entry {
        let start_m = spans.last().map_or(0.0, |last| last.start_m + last.length_m);
        let (length_m, sign) = (plans[road].length_m, if end == 0 { 1.0 } else { -1.0 });
        let span = Span { id: ids[road].to_owned(), road, start_m, length_m, sign };
        if let Some(last) = spans.last() {
            let pose = |span: &Span| span.station(&plans[span.road], start_m).0;
            check_joint(pose(last), pose(&span))
                .map_err(|cause| roads[road].fault(format!("<road> {cause}")))?;
        }
        spans.push(span);
        entry = joints[road][1 - end];
    }
    match (0..roads.len()).find(|&road| spans.iter().all(|span| span.road != road)) {
        Some(apart) => {
            let cause = format!("<road> is not linked to road `{}`; {ONLY_CHAINS}", spans[0].id);
            Err(roads[apart].fault(cause))
        }
        None => Ok(spans),
    }
}
