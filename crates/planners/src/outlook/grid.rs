//! The moments at which candidates are looked at.

pub(crate) const MAX_POINTS: usize = 31;

/// From one moment to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub start_s: f32,
    pub end_s: f32,
    pub duration_s: f32,
    pub per_duration: f32,
}

/// For 8 s. The steps are finest at the start, which is the part that gets driven.
pub(crate) const PLANNING_STEPS: [Step; 20] = steps([
    0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.15, 1.4, 1.7, 2.0, 2.4, 2.8, 3.3, 3.8, 4.4, 5.0, 5.7, 6.4,
    7.2, 8.0,
]);

pub(crate) const fn steps<const N: usize>(ends_s: [f32; N]) -> [Step; N] {
    let mut steps = [Step { start_s: 0.0, end_s: 0.0, duration_s: 0.0, per_duration: 0.0 }; N];
    let (mut index, mut start_s) = (0, 0.0);
    while index < N {
        let (end_s, duration_s) = (ends_s[index], ends_s[index] - start_s);
        steps[index] = Step { start_s, end_s, duration_s, per_duration: 1.0 / duration_s };
        (index, start_s) = (index + 1, end_s);
    }
    steps
}
