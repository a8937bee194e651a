//! The planted faults.

use lanebench_core::ActorKind;

use crate::plant::{Defect, Fault, misinformed};

const HALVED_GAPS: Defect =
    Defect::Scaled(&[("behaviour.headway_s", 0.5), ("behaviour.accepted_headway_s", 0.5)]);

/// Those that were known when the gate's rules were chosen.
pub const DESIGN: &[Fault] = &[
    Fault {
        description: "halved safety gaps",
        planner: "quintic-polynomial",
        family: None,
        defect: HALVED_GAPS,
    },
    Fault {
        description: "halved safety gaps in one family",
        planner: "bezier-optimal",
        family: Some("dense-traffic"),
        defect: HALVED_GAPS,
    },
    Fault {
        description: "a sluggish tracker",
        planner: "bezier-comfort",
        family: None,
        defect: Defect::Tracker(&[("mpc.lateral_jerk_weight", 0.1), ("mpc.jerk_weight", 30.0)]),
    },
    Fault {
        description: "halved acceleration",
        planner: "bezier-risk",
        family: None,
        defect: Defect::Scaled(&[("behaviour.accel_mps2", 0.5)]),
    },
    Fault {
        description: "blind to motorcycles",
        planner: "rollout",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| other.kind != ActorKind::Motorcycle)
        }),
    },
    Fault {
        description: "others seen 2 m too far ahead",
        planner: "frenet",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| {
                other.s_m += 2.0;
                true
            })
        }),
    },
    Fault {
        description: "blind to lateral motion in one family",
        planner: "bezier-adaptive",
        family: Some("cut-in"),
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| {
                other.d_dot_mps = 0.0;
                true
            })
        }),
    },
    Fault {
        description: "ignores the commanded lane",
        planner: "srn",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            let (mut seen, mut task) = (*seen, seen.task.clone());
            task.target_lane = None;
            seen.task = &task;
            planner.plan(&seen, plan)
        }),
    },
];

/// Those that had no part in choosing the rules. They must not guide a change of the rules.
pub const HELD_OUT: &[Fault] = &[
    Fault {
        description: "sees only 80 m",
        planner: "srn",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| (other.s_m - seen.ego.s_m).abs() < 80.0)
        }),
    },
    Fault {
        description: "others' speeds read 10% too high",
        planner: "bezier-comfort",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| {
                other.s_dot_mps *= 1.1;
                true
            })
        }),
    },
    Fault {
        description: "blind to pedestrians",
        planner: "rollout",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| other.kind != ActorKind::Pedestrian)
        }),
    },
    Fault {
        description: "blind to what is behind",
        planner: "bezier-cubic",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| other.s_m > seen.ego.s_m)
        }),
    },
    Fault {
        description: "takes a truck to be as long as a car",
        planner: "quintic-polynomial",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| {
                other.length_m = other.length_m.min(4.6);
                other.half_span_s_m = other.half_span_s_m.min(2.5);
                true
            })
        }),
    },
    Fault {
        description: "plans 0.2 m too far left",
        planner: "trapezoidal",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            let mut seen = *seen;
            seen.ego.d_m -= 0.2;
            planner.plan(&seen, plan)?;
            let points = plan.points().to_vec();
            plan.clear();
            points.iter().for_each(|at| plan.push(at.time_s, at.s_m, at.d_m + 0.2, at.speed_mps));
            Ok(())
        }),
    },
    Fault {
        description: "takes a slippery road to be dry",
        planner: "rollout",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            if seen.road.friction >= 0.8 {
                return planner.plan(seen, plan);
            }
            let (mut seen, mut road) = (*seen, seen.road.clone());
            road.scale_friction(0.9 / road.friction);
            seen.road = &road;
            planner.plan(&seen, plan)
        }),
    },
    Fault {
        description: "cruises 5% too slowly",
        planner: "drn",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            let (mut seen, mut task) = (*seen, seen.task.clone());
            task.desired_speed_mps *= 0.95;
            seen.task = &task;
            planner.plan(&seen, plan)
        }),
    },
    Fault {
        description: "takes what stands beyond 50 m for clutter",
        planner: "bezier-static",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            misinformed(planner, seen, plan, |other| {
                other.s_dot_mps.abs() > 0.5 || other.s_m - seen.ego.s_m < 50.0
            })
        }),
    },
    Fault {
        description: "takes itself to be 0.4 m narrower",
        planner: "rollout",
        family: None,
        defect: Defect::Wrapped(|planner, seen, plan| {
            let (mut seen, mut vehicle) = (*seen, *seen.vehicle);
            vehicle.width_m -= 0.4;
            seen.vehicle = &vehicle;
            planner.plan(&seen, plan)
        }),
    },
];
