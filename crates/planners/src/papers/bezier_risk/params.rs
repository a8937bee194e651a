//! The parameters of `bezier-risk`.

lanebench_core::parameters! {
    pub struct BezierRisk {
        /// The weight of comfort in the ranking; efficiency has the rest. Aggressive drivers have 0.3.
        comfort_weight = 0.5, "", 0.05..=0.95;
        /// Td; more shortens the safety ellipse. Aggressive drivers have 0.8.
        style_factor = 0.2, "", 0.0..=1.0;
        /// A path whose field, summed over its time, exceeds this is dropped.
        risk_threshold = 0.6, "s", 0.3..=1.5, log;
        /// Ut, the height at which an obstacle's field is cut off; more makes the field fuller.
        field_cutoff = 0.01, "", 0.001..=0.5, log;
        /// Lw, the width of an obstacle's field, in lanes.
        obstacle_width_lanes = 1.0, "", 0.4..=2.0;
        /// The height of the ridge on the line between the lanes.
        lane_line_height = 0.5, "", 0.1..=1.0;
        /// The height of the ridges on the outer edges.
        road_edge_height = 1.0, "", 0.1..=4.0, log;
        /// dt, where the lane line's ridge is whole again, as a multiple of the safe distance.
        fade_distances = 2.0, "", 1.1..=5.0;
        /// tr, the driver's reaction time in the safe distance.
        reaction_time_s = 0.35, "s", 0.0..=1.5;
        /// Fb, one wheel's braking force in the safe distance.
        wheel_brake_force_n = 2800.0, "N", 1200.0..=4500.0;
        /// The floor on the safe distance, for an ego that is not closing in.
        least_safe_distance_m = 4.0, "m", 1.0..=10.0, on_request;
        /// L1 as a share of the distance to the midpoint, where eq. 7 allows that much.
        straight_share = 0.7, "", 0.4..=0.95;
        /// The longest path of the cluster as a time, where no car ahead bounds it.
        longest_s = 15.0, "s", 5.0..=30.0, log;
        /// The number of paths in the cluster.
        cluster_size = 32.0, "", 8.0..=128.0, integer, on_request;
        /// The attractive field's slope across the road. As in the paper, it is no part of the risk.
        attraction_across_per_m = 0.01, "1/m", 0.0..=0.1, on_request;
        /// The attractive field's slope along the road. As in the paper, it is no part of the risk.
        attraction_along_per_m = 0.02, "1/m", 0.0..=0.1, on_request;
    }
}

impl BezierRisk {
    /// The paper's aggressive driver; the default is its normal one.
    pub fn aggressive() -> Self {
        Self { comfort_weight: 0.3, style_factor: 0.8, ..Self::default() }
    }
}
