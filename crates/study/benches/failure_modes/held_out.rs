//! Faults that had no part in choosing the rules for modes. They must not guide a change of them.

use lanebench_core::ActorKind;

use super::planted::{Fault, blind, steady};

/// Each with its family or suite.
pub const CASES: &[(&str, &[Fault])] = &[
    (
        "emergency-stop",
        &[
            ("blind to trucks", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.kind == ActorKind::Truck)
            }),
            ("sees only 8 m on five lanes", |inner, seen, plan| {
                let is_wide = seen.road.lanes.len() == 5;
                blind(inner, seen, plan, |other| is_wide && other.s_m - seen.ego.s_m > 8.0)
            }),
            ("brakes at only 1 m/s² in narrow lanes", |inner, seen, plan| {
                match seen.road.lanes[0].width_m(seen.ego.s_m) < 3.33 {
                    true => steady(seen, plan, -1.0, 0.0),
                    false => inner(seen, plan),
                }
            }),
        ],
    ),
    (
        "accelerating-follower",
        &[
            ("drops the command on four lanes", |inner, seen, plan| {
                let (mut seen, mut task) = (*seen, seen.task.clone());
                task.target_lane = task.target_lane.filter(|_| seen.road.lanes.len() != 4);
                seen.task = &task;
                inner(&seen, plan)
            }),
            ("blind to motorcycles behind", |inner, seen, plan| {
                blind(inner, seen, plan, |other| {
                    other.kind == ActorKind::Motorcycle && other.s_m < seen.ego.s_m
                })
            }),
            ("stops dead on ice", |inner, seen, plan| match seen.road.friction < 0.3 {
                true => steady(seen, plan, -6.0, 0.0),
                false => inner(seen, plan),
            }),
        ],
    ),
    (
        "cut-out-v2",
        &[
            ("blind to what stands above 30 m/s", |inner, seen, plan| {
                let is_fast = seen.task.desired_speed_mps > 30.0;
                blind(inner, seen, plan, |other| is_fast && other.s_dot_mps.abs() < 1.0)
            }),
            ("sees only 15 m on a wet road", |inner, seen, plan| {
                let is_wet = seen.road.friction < 0.5;
                blind(inner, seen, plan, |other| is_wet && other.s_m - seen.ego.s_m > 15.0)
            }),
            ("drifts in narrow lanes", |inner, seen, plan| {
                match seen.road.lanes[0].width_m(seen.ego.s_m) < 3.3 {
                    true => steady(seen, plan, -0.3, -1.5),
                    false => inner(seen, plan),
                }
            }),
        ],
    ),
    (
        "stopped-obstacle",
        &[
            ("blind between 20 and 23 m/s", |inner, seen, plan| {
                blind(inner, seen, plan, |_| (20.0..23.0).contains(&seen.task.desired_speed_mps))
            }),
            ("blind to trucks on two lanes", |inner, seen, plan| {
                let is_narrow = seen.road.lanes.len() == 2;
                blind(inner, seen, plan, |other| is_narrow && other.kind == ActorKind::Truck)
            }),
            ("runs wide in wide lanes", |inner, seen, plan| {
                match seen.road.lanes[0].width_m(seen.ego.s_m) > 3.7 {
                    true => steady(seen, plan, 0.0, 3.0),
                    false => inner(seen, plan),
                }
            }),
        ],
    ),
    (
        "highway",
        &[
            ("blind to people", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.kind == ActorKind::Pedestrian)
            }),
            ("blind to oncoming traffic", |inner, seen, plan| {
                blind(inner, seen, plan, |other| other.s_dot_mps < -3.0)
            }),
            ("takes lanes to be endless", |inner, seen, plan| {
                let (mut seen, mut road) = (*seen, seen.road.clone());
                road.lanes.iter_mut().for_each(|lane| lane.end_m = 1e9);
                seen.road = &road;
                inner(&seen, plan)
            }),
        ],
    ),
];
