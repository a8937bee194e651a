//! Why claims differ. `docs/reproduce.md` gives each cause at length, under the same name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    pub name: &'static str,
    pub explanation: &'static str,
}

macro_rules! causes {
    ($($constant:ident: $name:literal, $explanation:literal;)*) => {
        impl Cause {
            $(pub(super) const $constant: Self = Self { name: $name, explanation: $explanation };)*
        }
    };
}

causes! {
    TRIPLED_SLOPE: "Tripled slope",
        "The table's angles for the cubic are the arctangent of three times its slope.";
    CUBIC_LENGTH: "Cubic's length",
        "The table's curvatures for the cubic at 10 m/s are those of a 38 m curve, not of the \
         printed 39 m.";
    RAW_UNITS: "Raw units",
        "With unit weights on SI units, duration outweighs the other terms of eq. 10, so its \
         optimum is the shortest curve allowed and not the table's.";
    NOT_THE_OPTIMUM: "Not the optimum",
        "The table's quintics are not the best of their length: a shorter first handle peaks lower.";
    POLYNOMIAL_PEAK: "Polynomial's peak",
        "A quintic polynomial over 82 m and 3.5 m has no free parameter, and peaks at 3.0 per km.";
    STEERING_LAG: "Steering lag",
        "The paper's gains suit steering that answers at once. With a lag of 0.1 s the loop \
         oscillates from 20 m/s.";
    UNSTATED_CLUSTER: "Unstated cluster",
        "Costs are divided by the cluster's largest, and the paper gives neither the cluster's \
         extent nor the scale of its risk, so its choice of path can only be approached.";
    IDLE_THRESHOLD: "Idle threshold",
        "The paper gives no scale for its risk. Summed over time, no path of the static scene \
         reaches 0.6, so the threshold rejects none there.";
    YAW_AND_LENGTH: "Yaw and length",
        "A quintic of the printed length yaws further than the printed angle, and ends sooner \
         than the printed time, whatever the cluster.";
    WORKED_EXAMPLE: "Worked example",
        "The worked example contradicts the paper's Table 1, by which P3 lies at d1 = 20 m.";
    SHARP_CUBIC: "Sharp cubic",
        "At 60 km/h the paper's own control points ask for 6 m/s² with the car 40 m ahead, and \
         for more than any tyre gives with it 20 m ahead.";
    UNDEFINED_MEASURES: "Undefined measures",
        "The paper defines neither its time nor its distance, and they do not fit its curves, \
         which end after 2.4 s and 1.2 s and pass one lane from the car ahead.";
    LATER_CROSSING: "Later crossing",
        "A closing follower moves the crossing later, which saves no gap at a steady speed. The \
         paper adds an acceleration of the ego that it does not specify.";
    HALF_COSINE: "Half cosine",
        "A half cosine is sharpest at its ends, so it meets a straight edge with a step in \
         curvature.";
    SADDLE: "Saddle",
        "Between two cars abreast the field has a saddle, and the largest current crosses it. The \
         paper says that no path is feasible there, but gives no test of that.";
    UNSTATED_RIG: "Unstated car and controller",
        "The paper gives no steering ratio, roll stiffness or MPC step. Those set the size of \
         steering and roll, and how sharply the diamond's corners are driven.";
}
