//! An axle's tyres: linear at small slip, saturating on the friction circle.

/// Below this rolling speed the slip angle loses its meaning, and the tyre acts as a stiff damper.
const CREEP_MPS: f64 = 0.05;

pub(crate) struct Axle {
    pub stiffness_n_per_rad: f64,
    /// The friction coefficient times the axle's load.
    pub grip_n: f64,
    /// The share of the grip that it can use sideways.
    pub side_grip_share: f64,
    pub rolling_mps: f64,
    pub sliding_mps: f64,
    /// The drive or brake force asked of it, at most `grip_n` in size.
    pub demand_n: f64,
}

pub(crate) struct AxleForce {
    pub along_n: f64,
    /// The side force is minus this times the sliding speed. In that form it can be integrated
    /// implicitly, which keeps the model stable down to standstill.
    pub damping_ns_per_m: f64,
}

impl Axle {
    #[inline]
    pub fn force(&self) -> AxleForce {
        let fourth = |value: f64| (value * value) * (value * value);
        let side_grip_n = self.grip_n * self.side_grip_share;
        // With x the linear force over the grip, this gives the side force x / (1 + x⁴)^¼.
        let blend = (fourth(self.rolling_mps) + fourth(CREEP_MPS)) * fourth(side_grip_n)
            + fourth(self.stiffness_n_per_rad * self.sliding_mps);
        let damping_ns_per_m = self.stiffness_n_per_rad * side_grip_n / blend.sqrt().sqrt();
        let side_n = damping_ns_per_m * self.sliding_mps;
        let total_squared = self.demand_n * self.demand_n + side_n * side_n;
        if total_squared <= self.grip_n * self.grip_n {
            return AxleForce { along_n: self.demand_n, damping_ns_per_m };
        }
        let scale = self.grip_n / total_squared.sqrt();
        AxleForce { along_n: self.demand_n * scale, damping_ns_per_m: damping_ns_per_m * scale }
    }
}
