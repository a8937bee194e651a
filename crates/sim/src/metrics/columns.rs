//! The numbers that describe an episode, each declared once for the row and for its column.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// How a metric is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetricKind {
    Number,
    /// Null when there was nothing to measure.
    OptionalNumber,
    Count,
    Flag,
}

/// One field of [`Metrics`], for code that treats them all alike.
#[derive(Clone, Copy, Debug)]
pub struct MetricColumn {
    pub name: &'static str,
    pub meaning: &'static str,
    pub kind: MetricKind,
    pub get: fn(&Metrics) -> Option<f64>,
    pub set: fn(&mut Metrics, Option<f64>),
}

trait Value {
    const KIND: MetricKind;
    fn to_cell(self) -> Option<f64>;
    fn from_cell(cell: Option<f64>) -> Self;
}

impl Value for f64 {
    const KIND: MetricKind = MetricKind::Number;
    fn to_cell(self) -> Option<f64> {
        Some(self)
    }
    fn from_cell(cell: Option<f64>) -> Self {
        cell.unwrap_or(0.0)
    }
}

impl Value for Option<f64> {
    const KIND: MetricKind = MetricKind::OptionalNumber;
    fn to_cell(self) -> Option<f64> {
        self
    }
    fn from_cell(cell: Option<f64>) -> Self {
        cell
    }
}

impl Value for u32 {
    const KIND: MetricKind = MetricKind::Count;
    fn to_cell(self) -> Option<f64> {
        Some(self.into())
    }
    fn from_cell(cell: Option<f64>) -> Self {
        cell.unwrap_or(0.0) as u32
    }
}

impl Value for bool {
    const KIND: MetricKind = MetricKind::Flag;
    fn to_cell(self) -> Option<f64> {
        Some(self.into())
    }
    fn from_cell(cell: Option<f64>) -> Self {
        cell == Some(1.0)
    }
}

impl Metrics {
    /// The first release had this many of [`Self::COLUMNS`]. Later ones go at the end, and stored
    /// results may lack them.
    pub const FIRST_RELEASE_COLUMNS: usize = 27;
}

/// As a list of cells, so that a journal stays readable when columns are added.
impl Serialize for Metrics {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(Self::COLUMNS.iter().map(|column| (column.get)(self)))
    }
}

impl<'de> Deserialize<'de> for Metrics {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut metrics = Self::default();
        for (column, cell) in Self::COLUMNS.iter().zip(Vec::deserialize(deserializer)?) {
            (column.set)(&mut metrics, cell);
        }
        Ok(metrics)
    }
}

macro_rules! metrics {
    ($(#[doc = $doc:literal] $name:ident: $type:ty,)*) => {
        /// All that the score is computed from, and more.
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub struct Metrics {
            $(#[doc = $doc] pub $name: $type,)*
        }

        impl Metrics {
            pub const COLUMNS: &[MetricColumn] = &[$(MetricColumn {
                name: stringify!($name),
                meaning: $doc.trim_ascii(),
                kind: <$type>::KIND,
                get: |metrics| metrics.$name.to_cell(),
                set: |metrics, cell| metrics.$name = Value::from_cell(cell),
            },)*];
        }
    };
}

metrics! {
    /// How long the episode ran, up to the moment of any contact.
    duration_s: f64,
    /// How far along the road the ego got.
    distance_m: f64,
    /// How far it would have got on an empty road, up to any goal or end of the map.
    free_distance_m: f64,
    /// How nearly the task was done, from 0 to 1.
    task_completion: f64,
    /// Time spent standing with the road ahead open.
    stalled_s: f64,
    /// Times that the ego settled in another lane.
    lane_changes: u32,
    /// Those of them that had no reason which the planner could see, or that were weaving.
    needless_lane_changes: u32,
    /// The minimum distance from the ego's footprint to any other.
    min_gap_m: Option<f64>,
    /// The minimum time to collision with a vehicle ahead or a follower just cut in on.
    min_ttc_s: Option<f64>,
    /// The mean share by which the time gap to the leader fell short of one second.
    headway_shortfall: f64,
    /// The maximum lateral acceleration.
    max_lat_accel_mps2: f64,
    /// The maximum forward acceleration.
    max_accel_mps2: f64,
    /// The hardest braking.
    max_brake_mps2: f64,
    /// The root mean square of lateral jerk.
    rms_lat_jerk_mps3: f64,
    /// The root mean square of longitudinal jerk.
    rms_lon_jerk_mps3: f64,
    /// The maximum yaw rate.
    max_yaw_rate_radps: f64,
    /// The maximum angle of the road wheels.
    max_steer_rad: f64,
    /// The maximum body roll.
    max_roll_rad: f64,
    /// The mean of the speed above the limit.
    mean_speeding_mps: f64,
    /// The share of the time spent well across a lane line, beyond 2 s for each lane change.
    straddle_share: f64,
    /// The hardest braking that a merge asked of a follower.
    imposed_braking_mps2: f64,
    /// The maximum lateral distance from the plan being followed.
    max_tracking_error_m: f64,
    /// The root mean square of the lateral distance from the plan being followed.
    rms_tracking_error_m: f64,
    /// All uses of a fallback: the sum of the next three.
    fallbacks: u32,
    /// Times that a stand-in path replaced the planner's own.
    fallback_paths: u32,
    /// Times that emergency braking replaced the planner's own speed.
    fallback_brakes: u32,
    /// Tracker steps whose solve failed.
    tracker_fallbacks: u32,
    /// How far the scenario's traffic, limits and bends let a good driver get.
    attainable_distance_m: f64,
    /// How long that driver took, which is the scenario's duration unless it arrived earlier.
    attainable_duration_s: f64,
    /// If the ego ended behind a standing obstacle, how long before that driver had passed it.
    stuck_s: f64,
    /// How much less than the room to pull out the ego left itself behind that obstacle.
    trapped_by_m: f64,
    /// The minimum time gap left to a follower in the 2 s after merging ahead of it.
    min_follower_gap_s: Option<f64>,
    /// The minimum lateral clearance in passing, over what is due at that speed to that road user.
    min_clearance_share: Option<f64>,
    /// The share of the grip that avoiding a collision would have taken after the episode's end.
    final_grip_demand: f64,
    /// The maximum acceleration that no tyre made: jumps, and more than the grip. Only `ideal` has any.
    max_jump_mps2: f64,
    /// Times that the ego's centre crossed a solid line.
    solid_line_crossings: u32,
    /// Time spent in an oncoming lane with nothing to pass.
    needless_oncoming_s: f64,
    /// Times that the ego passed a vehicle on the inside, other than in a queue.
    inside_passes: u32,
    /// The distance gained by driving faster than the desired speed or the limit.
    excess_distance_m: f64,
    /// The maximum share by which the time gap fell short of one second, smoothed over 3 s.
    max_headway_shortfall: f64,
    /// `goal_reached` as score version 1 judges it.
    v1_goal_reached: bool,
    /// `task_completion` as score version 1 judges it.
    v1_task_completion: f64,
    /// `stalled_s` as score version 1 judges it.
    v1_stalled_s: f64,
    /// `needless_lane_changes` as score version 1 judges it.
    v1_needless_lane_changes: u32,
    /// `straddle_share` as score version 1 judges it.
    v1_straddle_share: f64,
    /// `imposed_braking_mps2` as score version 1 judges it.
    v1_imposed_braking_mps2: f64,
    /// The mean distance from the recorded drive. It and the next four need a recorded scenario.
    human_distance_m: Option<f64>,
    /// The mean gap to the vehicle ahead, while that is within 60 m.
    mean_gap_m: Option<f64>,
    /// The mean of that gap over the ego's speed, while that is above 2 m/s.
    mean_headway_s: Option<f64>,
    /// The mean time for which a lane change moved sideways faster than 0.2 m/s.
    lane_change_duration_s: Option<f64>,
    /// The root mean square of longitudinal acceleration.
    rms_accel_mps2: Option<f64>,
    /// Times that the behaviour layer refused, altered or replaced what the method would have driven.
    overrides: u32,
    /// The share of the lateral travel that was on the method's own path; null below 0.5 m of it.
    own_path_share: Option<f64>,
}
