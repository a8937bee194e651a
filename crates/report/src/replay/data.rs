//! What the player needs of an episode, small enough for a page to hold a hundred.

use std::collections::BTreeMap;

use lanebench_core::{Actor, Scenario, VehicleParams};
use lanebench_sim::{Frame, OtherFrame, Outcome, PlanFrame, Trace, spread};
use lanebench_study::Row;
use serde::{Deserialize, Serialize};

use super::markings::notices;
use super::road::{RoadPicture, VIEW_M};
use super::series::{Line, Series};
use super::thinking::Thinking;
use crate::description;

/// The least times between the samples that are kept. The player fills in between them.
const EGO_STEP_S: f64 = 0.05;
const OTHERS_STEP_S: f64 = 0.2;
const PLAN_STEP_S: f64 = 0.2;
/// A long episode is sampled less often than that.
const MOST_SAMPLES: f64 = 800.0;
const POINTS_IN_PLAN: usize = 14;
/// With more parts of outlines than this, every vehicle is drawn as its rectangle.
const MOST_PARTS: usize = 50_000;
/// For the pictures of a planner's thinking, in one of a report's many replays.
const THINKING_BYTES: usize = 32 << 10;

/// One planner's way through a scenario.
#[derive(Clone, Copy)]
pub struct Drive<'a> {
    pub row: &'a Row,
    /// The ego, for its size.
    pub vehicle: &'a VehicleParams,
    pub trace: &'a Trace,
}

/// A scenario with one or more drives through it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Replay {
    scenario_id: String,
    road: RoadPicture,
    drives: Vec<Recording>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Recording {
    planner: String,
    tracker: String,
    #[serde(rename = "story")]
    description: String,
    /// The vehicle that the ego touched.
    struck: Option<String>,
    ego: Body,
    others: Vec<Body>,
    plans: Vec<Plan>,
    /// The limit, friction and target lane from each time on, if they change.
    #[serde(default)]
    notices: Vec<(f64, String)>,
    #[serde(default)]
    thinking: Thinking,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Body {
    name: String,
    /// Whether it is a pedestrian or a cyclist.
    #[serde(default)]
    vulnerable: bool,
    /// Its shape about its centre, if that is not its rectangle.
    outline: Vec<Line>,
    /// When the ego's sensors could first see it.
    revealed_s: Option<f64>,
    /// The times after that at which they lost it and found it again, in turn.
    #[serde(default)]
    lost_and_found_s: Series,
    /// By names that end in their units; each has a value for each of `time_s`.
    signals: BTreeMap<String, Series>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Plan {
    time_s: f64,
    fallback: bool,
    path: Line,
}

impl Replay {
    pub fn new(scenario: &Scenario, drives: &[Drive]) -> Self {
        Self::with_room(scenario, drives, THINKING_BYTES)
    }

    pub(super) fn with_room(scenario: &Scenario, drives: &[Drive], thinking_bytes: usize) -> Self {
        let frames = drives.iter().flat_map(|drive| &drive.trace.frames);
        let along = frames.map(|frame| frame.ego.s_m);
        let driven_m = (along.clone().fold(f64::MAX, f64::min), along.fold(f64::MIN, f64::max));
        let mut drives: Vec<_> =
            drives.iter().map(|drive| Recording::new(scenario, drive, thinking_bytes)).collect();
        // A ghost drives in the first drive's traffic.
        for ghost in drives.iter_mut().skip(1) {
            (ghost.others, ghost.plans, ghost.thinking) = Default::default();
        }
        Self {
            scenario_id: scenario.id.clone(),
            road: RoadPicture::new(scenario, driven_m),
            drives,
        }
    }

    /// As a run folder stores it.
    pub fn stored_bytes(&self) -> usize {
        serde_json::to_vec(self).map_or(0, |json| json.len())
    }

    pub(super) fn shows(&self, row: &Row) -> bool {
        let is_main =
            |main: &Recording| *main.planner == *row.planner && *main.tracker == *row.tracker;
        *self.scenario_id == *row.scenario_id && self.drives.first().is_some_and(is_main)
    }

    /// A copy that describes `row`, with planners renamed by the (old, new) pairs in `names`.
    pub(crate) fn relabelled(&self, row: &Row, names: &[(&str, &str)]) -> Self {
        let mut replay = self.clone();
        replay.drives[0].description = description::sentence(row);
        for drive in &mut replay.drives {
            if let Some((_, new)) = names.iter().find(|(old, _)| *old == drive.planner) {
                drive.planner = (*new).to_owned();
            }
        }
        replay
    }
}

impl Recording {
    fn new(scenario: &Scenario, drive: &Drive, thinking_bytes: usize) -> Self {
        let Drive { row, trace, .. } = *drive;
        let stretch = (row.episode.metrics.duration_s / (MOST_SAMPLES * EGO_STEP_S)).max(1.0);
        let mut sightings = vec![Vec::new(); scenario.actors.len()];
        for frame in &trace.frames {
            frame.others.iter().for_each(|other| sightings[other.actor].push((frame, other)));
        }
        let others = scenario.actors.iter().zip(&sightings);
        let outlines = scenario.actors.iter().flat_map(|actor| &actor.outline);
        let has_outlines = outlines.map(|outline| outline.0.len()).sum::<usize>() <= MOST_PARTS;
        let plans = thinned(&trace.plans, |plan| plan.time_s, PLAN_STEP_S * stretch);
        Self {
            planner: row.planner.to_string(),
            tracker: row.tracker.to_string(),
            description: description::sentence(row),
            struck: match &row.episode.outcome {
                Outcome::Collision(collision) => Some(collision.other.clone()),
                _ => None,
            },
            ego: Body::ego(scenario, drive, EGO_STEP_S * stretch),
            others: others
                .filter_map(|(actor, seen)| {
                    Body::other(actor, seen, OTHERS_STEP_S * stretch, has_outlines)
                })
                .collect(),
            thinking: Thinking::new(&plans, &scenario.road, thinking_bytes),
            plans: plans.into_iter().map(Plan::new).collect(),
            notices: notices(scenario, &trace.frames),
        }
    }
}

/// Items at least `step_s` apart, and the last.
fn thinned<T>(items: &[T], time_s: impl Fn(&T) -> f64, step_s: f64) -> Vec<&T> {
    let mut due_s = f64::MIN;
    let kept = items.iter().enumerate().filter(|(index, item)| {
        let is_due = time_s(item) >= due_s || index + 1 == items.len();
        if is_due {
            due_s = time_s(item) + 0.99 * step_s;
        }
        is_due
    });
    kept.map(|(_, item)| item).collect()
}

type Signal<'a, Sample> = (&'a str, &'a dyn Fn(&Sample) -> f64);

fn sampled<Sample>(samples: &[&Sample], signals: &[Signal<Sample>]) -> BTreeMap<String, Series> {
    let series = |(name, read): &Signal<Sample>| {
        ((*name).to_owned(), samples.iter().map(|sample| read(sample)).collect())
    };
    signals.iter().map(series).collect()
}

impl Body {
    fn ego(scenario: &Scenario, drive: &Drive, step_s: f64) -> Self {
        let road_heading = |s_m| scenario.road.to_world(s_m, 0.0).heading_rad;
        let signals = sampled::<Frame>(
            &thinned(&drive.trace.frames, |frame| frame.time_s, step_s),
            &[
                ("time_s", &|frame| frame.time_s),
                ("x_m", &|frame| frame.ego.pose.position.x_m),
                ("y_m", &|frame| frame.ego.pose.position.y_m),
                ("heading_deg", &|frame| frame.ego.pose.heading_rad.to_degrees()),
                ("length_m", &|_| drive.vehicle.length_m),
                ("width_m", &|_| drive.vehicle.width_m),
                ("speed_mps", &|frame| frame.ego.speed_mps),
                ("road_heading_deg", &|frame| road_heading(frame.ego.s_m).to_degrees()),
                ("d_m", &|frame| frame.ego.d_m),
                ("planned_d_m", &|frame| frame.planned_d_m),
                ("planned_speed_mps", &|frame| frame.planned_speed_mps),
                ("steer_deg", &|frame| frame.ego.steer_rad.to_degrees()),
                ("accel_mps2", &|frame| frame.ego.accel_mps2),
                ("lat_accel_mps2", &|frame| frame.ego.lateral_accel_mps2),
            ],
        );
        Self {
            name: "ego".to_owned(),
            vulnerable: false,
            outline: Vec::new(),
            revealed_s: Some(0.0),
            lost_and_found_s: Series::default(),
            signals,
        }
    }

    fn other(
        actor: &Actor,
        sightings: &[(&Frame, &OtherFrame)],
        step_s: f64,
        has_outline: bool,
    ) -> Option<Self> {
        let is_near = |(frame, other): &(&Frame, &OtherFrame)| {
            (other.s_m - frame.ego.s_m).abs() < VIEW_M + other.length_m
        };
        let near = sightings.iter().position(is_near)?..=sightings.iter().rposition(is_near)?;
        let signals = sampled::<(&Frame, &OtherFrame)>(
            &thinned(&sightings[near], |(frame, _)| frame.time_s, step_s),
            &[
                ("time_s", &|(frame, _)| frame.time_s),
                ("x_m", &|(_, other)| other.pose.position.x_m),
                ("y_m", &|(_, other)| other.pose.position.y_m),
                ("heading_deg", &|(_, other)| other.pose.heading_rad.to_degrees()),
                ("length_m", &|(_, other)| other.length_m),
                ("width_m", &|(_, other)| other.width_m),
                ("speed_mps", &|(_, other)| other.speed_mps),
            ],
        );
        let mut changes_s = (sightings.chunk_by(|a, b| a.1.seen == b.1.seen))
            .skip_while(|spell| !spell[0].1.seen)
            .map(|spell| spell[0].0.time_s);
        Some(Self {
            name: actor.id.clone(),
            vulnerable: actor.kind.is_vulnerable(),
            outline: actor
                .outline
                .iter()
                .filter(|_| has_outline)
                .flat_map(|outline| &outline.0)
                .map(Line::around)
                .collect(),
            revealed_s: changes_s.next(),
            lost_and_found_s: changes_s.collect(),
            signals,
        })
    }
}

impl Plan {
    fn new(plan: &PlanFrame) -> Self {
        Self {
            time_s: (100.0 * plan.time_s).round() / 100.0,
            fallback: plan.fallback,
            path: Line::through(spread(&plan.path, POINTS_IN_PLAN).copied()),
        }
    }
}
