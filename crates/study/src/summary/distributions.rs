//! The metrics whose distributions are gathered.

use lanebench_sim::Metrics;

pub struct Measure {
    pub title: &'static str,
    pub unit: &'static str,
    pub read: fn(&Metrics) -> Option<f64>,
}

pub const SPREADS: [Measure; 6] = [
    Measure { title: "Minimum gap", unit: "m", read: |m| m.min_gap_m },
    Measure { title: "Minimum time to collision", unit: "s", read: |m| m.min_ttc_s },
    Measure {
        title: "Peak lateral acceleration",
        unit: "m/s²",
        read: |m| Some(m.max_lat_accel_mps2),
    },
    Measure { title: "Peak tracking error", unit: "m", read: |m| Some(m.max_tracking_error_m) },
    Measure { title: "RMS lateral jerk", unit: "m/s³", read: |m| Some(m.rms_lat_jerk_mps3) },
    Measure { title: "RMS longitudinal jerk", unit: "m/s³", read: |m| Some(m.rms_lon_jerk_mps3) },
];
