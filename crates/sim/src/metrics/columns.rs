//! The numbers that describe an episode, each declared once for the row and for its column.

use serde::{Deserialize, Serialize};

/// How a metric is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetricKind {
    Number,
    /// Null when there was nothing to measure.
    OptionalNumber,
    Count,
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

macro_rules! metrics {
    ($(#[doc = $doc:literal] $name:ident: $type:ty,)*) => {
        /// All that the score is computed from, and more.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// Time spent standing while there was a way on.
    stalled_s: f64,
    /// Times that the ego settled in another lane.
    lane_changes: u32,
    /// Those of them that neither the task, the road nor the traffic gave a reason for.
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
    /// The share of the time spent across a lane line.
    straddle_share: f64,
    /// The hardest braking that entering a lane asked of its follower.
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
}
