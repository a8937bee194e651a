//! The faults that were known when the rules for modes were chosen.

use lanebench_core::{ActorKind, PlanError};

use super::planted::{Fault, blind, steady};

const BLIND_TO_MOTORCYCLES: Fault = ("blind to motorcycles", |inner, seen, plan| {
    blind(inner, seen, plan, |other| other.kind == ActorKind::Motorcycle)
});

pub const ENDING_ALIKE: (&str, &[Fault]) = (
    "cut-in",
    &[
        BLIND_TO_MOTORCYCLES,
        ("blind on ice", |inner, seen, plan| {
            blind(inner, seen, plan, |_| seen.road.friction < 0.4)
        }),
        ("blind above 33 m/s", |inner, seen, plan| {
            blind(inner, seen, plan, |_| seen.ego.speed_mps > 33.0)
        }),
    ],
);

/// Each with its family or suite.
pub const CASES: &[(&str, &[Fault])] = &[
    // They end in three ways.
    (
        "cut-in",
        &[
            BLIND_TO_MOTORCYCLES,
            ("pulls to the right on ice", |inner, seen, plan| match seen.road.friction < 0.35 {
                true => steady(seen, plan, -0.5, -2.5),
                false => inner(seen, plan),
            }),
            ("gives an error above 35 m/s", |inner, seen, plan| match seen.ego.speed_mps > 35.0 {
                true => Err(PlanError::new(format!("no table for {} m/s", seen.ego.speed_mps))),
                false => inner(seen, plan),
            }),
        ],
    ),
    ENDING_ALIKE,
    // The second ends as the sound planner's own failures do.
    (
        "lane-change-v2",
        &[
            ("blind to its right", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.d_m < seen.ego.d_m - 1.0)
            }),
            ("drops the command on a wet road", |inner, seen, plan| {
                let (mut seen, mut task) = (*seen, seen.task.clone());
                task.target_lane = task.target_lane.filter(|_| seen.road.friction > 0.5);
                seen.task = &task;
                inner(&seen, plan)
            }),
            ("stops dead if asked for under 12 m/s", |inner, seen, plan| {
                match seen.task.desired_speed_mps < 12.0 {
                    true => steady(seen, plan, -6.0, 0.0),
                    false => inner(seen, plan),
                }
            }),
        ],
    ),
    // No parameter sets them off.
    (
        "highway",
        &[
            ("blind to what stands", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.s_dot_mps.hypot(other.d_dot_mps) < 1.0)
            }),
            ("blind to what is behind", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.s_m < seen.ego.s_m)
            }),
            ("ignores a command to the right", |inner, seen, plan| {
                let (mut seen, mut task) = (*seen, seen.task.clone());
                task.target_lane = task.target_lane.filter(|&lane| lane >= seen.ego.lane);
                seen.task = &task;
                inner(&seen, plan)
            }),
        ],
    ),
    // One that shows in nearly every family.
    ("highway", &[BLIND_TO_MOTORCYCLES]),
];
