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
