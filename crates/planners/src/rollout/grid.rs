//! The time grid of a rollout. It is finest at the start, which is the part that gets driven.

pub(super) const POINTS: usize = 19;
pub(super) const TIMES_S: [f64; POINTS] = [
    0.0, 0.1, 0.3, 0.5, 0.75, 1.0, 1.3, 1.6, 2.0, 2.4, 2.8, 3.3, 3.8, 4.4, 5.0, 5.7, 6.4, 7.2, 8.0,
];
pub(super) const HORIZON_S: f64 = TIMES_S[POINTS - 1];

/// From one moment to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The index of the moment that it ends at.
    pub end: usize,
    pub start_s: f64,
    pub duration_s: f64,
    pub per_duration: f64,
    /// The discount on a risk predicted for then, as there is time to avoid a distant one.
    pub certainty: f64,
}

pub(super) const STEPS: [Step; POINTS - 1] = {
    let mut steps =
        [Step { end: 0, start_s: 0.0, duration_s: 0.0, per_duration: 0.0, certainty: 0.0 };
            POINTS - 1];
    let mut end = 1;
    while end < POINTS {
        let (start_s, end_s) = (TIMES_S[end - 1], TIMES_S[end]);
        steps[end - 1] = Step {
            end,
            start_s,
            duration_s: end_s - start_s,
            per_duration: 1.0 / (end_s - start_s),
            certainty: 1.0 / (1.0 + end_s * end_s / 36.0),
        };
        end += 1;
    }
    steps
};

/// The index of the first moment at or after `time_s`, give or take a quarter of a second.
#[inline]
pub(super) fn index_at(time_s: f64) -> usize {
    const QUARTERS: usize = 4 * HORIZON_S as usize + 1;
    const INDICES: [u8; QUARTERS] = {
        let (mut indices, mut quarter, mut index) = ([0; QUARTERS], 0, 0);
        while quarter < QUARTERS {
            while TIMES_S[index] < 0.25 * quarter as f64 {
                index += 1;
            }
            indices[quarter] = index as u8;
            quarter += 1;
        }
        indices
    };
    usize::from(INDICES[((4.0 * time_s) as u32 as usize).min(QUARTERS - 1)])
}
