//! What happened in an episode, in one sentence.

use lanebench_sim::{Collision, Fault, Outcome};
use lanebench_study::Row;
use lanebench_study::summary::in_one_line;

use crate::format::counted;

/// Such as "Left the road at 3.2 s, after 61 m." A collision has its fault rule and other vehicle.
pub fn sentence(row: &Row) -> String {
    let metrics = &row.episode.metrics;
    let time_s = metrics.duration_s;
    match &row.episode.outcome {
        Outcome::Collision(collision) => collided(collision, time_s, row.avoidable),
        Outcome::OffRoad => {
            format!("Left the road at {time_s:.1} s, after {:.0} m.", metrics.distance_m)
        }
        Outcome::PlannerError(error) => {
            let cause = in_one_line(&error.brief());
            format!("The planner failed at {time_s:.1} s: {}.", cause.trim_end_matches('.'))
        }
        Outcome::Completed if row.score.gate == 0.0 && !row.is_stall() => format!(
            "Ended at {time_s:.1} s where avoiding a collision would have taken {:.1} times the grip.",
            metrics.final_grip_demand
        ),
        Outcome::Completed if row.score.gate == 0.0 => format!(
            "Stood for {:.1} s of {time_s:.1} s although there was a way on.",
            metrics.stalled_s
        ),
        Outcome::Completed => {
            let task = match row.episode.goal_reached {
                true => "",
                false if metrics.stuck_s > 0.0 => {
                    ", but stayed behind an obstacle that had a way round"
                }
                false => ", but missed its task",
            };
            format!(
                "Drove {:.0} m in {time_s:.1} s without contact{task}{}.",
                metrics.distance_m,
                weakness(row)
            )
        }
    }
}

fn collided(collision: &Collision, time_s: f64, avoidable: Option<bool>) -> String {
    let other = format!("“{}”", collision.other);
    let event = match collision.fault {
        Fault::HitStoppedObject => format!("Hit the standing {other}"),
        Fault::HitWithFront => format!("Ran into {other} with its front"),
        Fault::SideContactAcrossLanes => {
            format!("Touched {other} side-on while across a lane line")
        }
        Fault::CutOffFollower => format!("Cut off {other} and was hit by it from behind"),
        Fault::HitFromBehind => format!("Was hit from behind by {other}"),
        Fault::HitFromSide => format!("Was hit from the side by {other}"),
        Fault::HitWhileStanding => format!("Was hit by {other} while standing"),
        Fault::ClosedLateralGap => format!("Moved sideways into {other}"),
        Fault::BrakedWithoutCause => format!("Braked hard with no cause and was hit by {other}"),
        Fault::BrakedAfterCuttingIn => format!("Cut in close ahead of {other}, braked and was hit"),
        Fault::HitSomeoneCrossing => format!("Drove into {other}, crossing in plain view,"),
        Fault::InOncomingLane => format!("Met {other} in the oncoming lane"),
        Fault::HitByOncoming => format!("Was hit by {other}, coming the wrong way,"),
    };
    let fault = if collision.fault.is_egos() { "at fault" } else { "not at fault" };
    let way = match avoidable {
        Some(true) => "; there was a way through",
        Some(false) => "; no way through was found",
        None => "",
    };
    format!(
        "{event} at {time_s:.1} s, closing at {:.1} m/s: {fault}{way}.",
        collision.impact_speed_mps
    )
}

/// The lowest of the score's terms, with the measures behind it.
fn weakness(row: &Row) -> String {
    let (score, metrics) = (&row.score, &row.episode.metrics);
    let lowest = score.progress.min(score.margin).min(score.comfort).min(score.rules);
    let measured = |name: &str, value: Option<f64>, unit: &str| {
        value.filter(|&value| value >= 0.05).map(|value| format!("{name} {value:.1}{unit}"))
    };
    let count = |count: u32, noun: &str| (count > 0).then(|| counted(count.into(), noun));
    let (term, measures) = if lowest >= 0.9 {
        return String::new();
    } else if lowest == score.progress {
        let (distance_m, duration_s) =
            (metrics.attainable_distance_m, metrics.attainable_duration_s);
        let allowed = if duration_s > 0.0 {
            format!("the scenario allows {distance_m:.0} m in {duration_s:.1} s")
        } else {
            format!("a free road allows {:.0} m", metrics.free_distance_m)
        };
        ("progress", vec![Some(allowed)])
    } else if lowest == score.margin {
        let gap = metrics.min_gap_m.map(|gap_m| format!("minimum gap {gap_m:.2} m"));
        let time = metrics.min_ttc_s.map(|ttc_s| format!("minimum time to collision {ttc_s:.1} s"));
        let follower =
            metrics.min_follower_gap_s.map(|gap_s| format!("{gap_s:.2} s left to a follower"));
        let jump = measured("a jump between plans of", Some(metrics.max_jump_mps2), " m/s²");
        ("margin", vec![gap, time, follower, jump])
    } else if lowest == score.comfort {
        let lateral = measured("lateral acceleration", Some(metrics.max_lat_accel_mps2), " m/s²");
        ("comfort", vec![lateral, measured("braking", Some(metrics.max_brake_mps2), " m/s²")])
    } else {
        let measures = vec![
            measured("mean speeding", Some(metrics.mean_speeding_mps), " m/s"),
            measured("across a line for", Some(metrics.straddle_share * metrics.duration_s), " s"),
            measured("a follower had to brake at", Some(metrics.imposed_braking_mps2), " m/s²"),
            measured(
                "needlessly in the oncoming lane for",
                Some(metrics.needless_oncoming_s),
                " s",
            ),
            count(metrics.needless_lane_changes, "needless lane change"),
            count(metrics.solid_line_crossings, "solid line crossing"),
        ];
        ("rules", measures)
    };
    let details: String = measures.into_iter().flatten().map(|text| format!(", {text}")).collect();
    format!("; its weakest term was {term} ({lowest:.2}{details})")
}
