//! What a planner reads. These types are the protocol: they may gain fields and no more.

use std::collections::BTreeMap;

use lanebench_core::{self as core, Interval, Observation, ParamSpec, Params, Profile, Scale};
use lanebench_planners::prediction;
use serde::Serialize;

/// Declares a wire type and how it is made. A field with no `= value` is the source's own.
macro_rules! wire {
    ($name:ident from $source:ident: $from:ty { $($field:ident: $type:ty $(= $value:expr)?,)* }) => {
        #[derive(PartialEq, Serialize)]
        pub(super) struct $name {
            $($field: $type,)*
        }

        impl From<&$from> for $name {
            fn from($source: &$from) -> Self {
                Self { $($field: wire!(@value $source.$field $(, $value)?),)* }
            }
        }
    };
    (@value $source:ident.$field:ident) => { $source.$field };
    (@value $source:ident.$field:ident, $value:expr) => { $value };
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(super) enum Request<'a> {
    Reset {
        params: BTreeMap<&'a str, Number>,
        road: Road,
        task: Task,
        vehicle: Box<Vehicle>,
        thinking: bool,
        packing: u32,
    },
    Plan {
        cycle: u64,
        time_s: f64,
        ego: Ego,
        others: Vec<Other>,
        in_force: InForce,
        #[serde(skip_serializing_if = "Option::is_none")]
        tracks: Option<Vec<Track>>,
    },
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Number {
    Whole(i64),
    Real(f64),
}

impl<'a> Request<'a> {
    pub fn reset(
        declared: &'a [ParamSpec],
        params: &Params,
        observation: &Observation,
        thinking: bool,
    ) -> Self {
        let number = |spec: &ParamSpec| match (spec.scale, params.get(&spec.name)) {
            (Scale::Integer, value) => Number::Whole(value as i64),
            (_, value) => Number::Real(value),
        };
        Self::Reset {
            params: declared.iter().map(|spec| (spec.name.as_str(), number(spec))).collect(),
            road: observation.road.into(),
            task: observation.task.into(),
            vehicle: Box::new(observation.vehicle.into()),
            thinking,
            packing: super::packed::VERSION,
        }
    }

    pub fn plan(cycle: u64, observation: &Observation, tracks: Option<Vec<Track>>) -> Self {
        Self::Plan {
            cycle,
            time_s: observation.time_s,
            ego: (&observation.ego).into(),
            others: observation.others.iter().map(Other::from).collect(),
            in_force: InForce::at(observation),
            tracks,
        }
    }

    /// Replaces the content of `line`.
    pub fn write_line(&self, line: &mut Vec<u8>) {
        line.clear();
        serde_json::to_writer(&mut *line, self).expect("its keys are text, and a Vec takes all");
        line.push(b'\n');
    }
}

wire!(Road from road: core::Road {
    lanes: Vec<Lane> = road.lanes.iter().map(Lane::from).collect(),
    line: Line = (&road.line).into(),
    friction: f64,
    speed_limit_mps: Option<f64>,
    end_m: f64,
    oncoming_lanes: Vec<Lane> = road.oncoming_lanes.iter().map(Lane::from).collect(),
    frictions: Vec<(f64, f64)> = pairs(&road.frictions),
    speed_limits: Vec<(f64, Option<f64>)> = pairs(&road.speed_limits),
});

fn pairs<T: Copy>(changes: &[core::Change<T>]) -> Vec<(f64, T)> {
    changes.iter().map(|change| (change.start_m, change.value)).collect()
}

/// The fields of the road and the task that can change during an episode.
#[derive(PartialEq, Serialize)]
pub(super) struct InForce {
    road: RoadAtEgo,
    task: LaneCommand,
}

impl InForce {
    pub fn at(observation: &Observation) -> Self {
        Self { road: observation.road.into(), task: observation.task.into() }
    }
}

wire!(RoadAtEgo from road: core::Road {
    friction: f64,
    speed_limit_mps: Option<f64>,
});

wire!(LaneCommand from task: core::Task {
    target_lane: Option<usize>,
    commanded_at_s: f64,
});

wire!(Lane from lane: core::Lane {
    start_m: f64,
    end_m: f64,
    right: Edge = (&lane.right).into(),
    left: Edge = (&lane.left).into(),
    solid_right: Vec<[f64; 2]> = lane.solid_right.iter().copied().map(ends).collect(),
    solid_left: Vec<[f64; 2]> = lane.solid_left.iter().copied().map(ends).collect(),
});

#[derive(PartialEq, Serialize)]
struct Edge {
    start_m: f64,
    spacing_m: f64,
    d_m: Vec<f64>,
}

impl From<&Profile> for Edge {
    fn from(profile: &Profile) -> Self {
        match *profile {
            Profile::Constant(d_m) => Self { start_m: 0.0, spacing_m: 1.0, d_m: vec![d_m] },
            Profile::Sampled { start_m, spacing_m, ref offsets_m } => {
                Self { start_m, spacing_m, d_m: offsets_m.clone() }
            }
        }
    }
}

wire!(Line from line: core::ReferenceLine {
    start_m: f64 = line.start_m(),
    spacing_m: f64 = line.spacing_m(),
    stations: Vec<[f64; 4]> = line
        .stations()
        .iter()
        .map(|at| [at.position.x_m, at.position.y_m, at.heading_rad, at.curvature_per_m])
        .collect(),
});

wire!(Task from task: core::Task {
    desired_speed_mps: f64,
    target_lane: Option<usize>,
    goals: Vec<Goal> = task.goals.iter().map(Goal::from).collect(),
    commanded_at_s: f64,
});

fn ends(interval: Interval) -> [f64; 2] {
    [interval.min, interval.max]
}

wire!(Goal from goal: core::Goal {
    time_s: [f64; 2] = ends(goal.time_s),
    s_m: Option<[f64; 2]> = goal.s_m.map(ends),
    d_m: Option<[f64; 2]> = goal.d_m.map(ends),
    speed_mps: Option<[f64; 2]> = goal.speed_mps.map(ends),
    heading_rad: Option<[f64; 2]> = goal.heading_rad.map(ends),
});

wire!(Vehicle from vehicle: core::VehicleParams {
    length_m: f64,
    width_m: f64,
    mass_kg: f64,
    yaw_inertia_kgm2: f64,
    front_axle_m: f64,
    rear_axle_m: f64,
    front_stiffness_n_per_rad: f64,
    rear_stiffness_n_per_rad: f64,
    max_steer_rad: f64,
    max_steer_rate_radps: f64,
    max_accel_mps2: f64,
    max_power_w: f64,
    max_brake_mps2: f64,
});

wire!(Ego from ego: core::EgoState {
    s_m: f64,
    d_m: f64,
    s_dot_mps: f64,
    d_dot_mps: f64,
    lane: usize,
    x_m: f64 = ego.pose.position.x_m,
    y_m: f64 = ego.pose.position.y_m,
    heading_rad: f64 = ego.pose.heading_rad,
    relative_heading_rad: f64,
    speed_mps: f64,
    lateral_speed_mps: f64,
    accel_mps2: f64,
    lateral_accel_mps2: f64,
    yaw_rate_radps: f64,
    steer_rad: f64,
    path_slope: f64,
    path_bend_per_m: f64,
});

wire!(Other from other: core::OtherVehicle {
    id: u32,
    kind: &'static str = other.kind.name(),
    s_m: f64,
    d_m: f64,
    s_dot_mps: f64,
    d_dot_mps: f64,
    lane: Option<usize>,
    x_m: f64 = other.pose.position.x_m,
    y_m: f64 = other.pose.position.y_m,
    heading_rad: f64 = other.pose.heading_rad,
    relative_heading_rad: f64,
    accel_mps2: f64,
    length_m: f64,
    width_m: f64,
});

#[derive(Serialize)]
pub(super) struct Track {
    vehicle: Other,
    unseen_s: f64,
    /// JSON has no infinity, so this is null for one that never moved.
    stood_s: Option<f64>,
    usual_mps: f64,
    is_standing: bool,
    states: Vec<TimedState>,
}

impl Track {
    pub fn new(track: &prediction::Track, road: &core::Road, times_s: &[f64]) -> Self {
        let at = |&time_s: &f64| TimedState { time_s, state: (&track.at(road, time_s)).into() };
        Self {
            vehicle: (&track.vehicle).into(),
            unseen_s: track.unseen_s,
            stood_s: Some(track.stood_s).filter(|stood_s| stood_s.is_finite()),
            usual_mps: track.usual_mps,
            is_standing: track.is_standing(),
            states: times_s.iter().map(at).collect(),
        }
    }
}

#[derive(Serialize)]
struct TimedState {
    time_s: f64,
    #[serde(flatten)]
    state: State,
}

wire!(State from state: prediction::PredictedState {
    s_m: f64,
    d_m: f64,
    speed_mps: f64,
    accel_mps2: f64,
    right_m: f64,
    left_m: f64,
});
