//! A drive as a solution to a planning problem, in the single-track model's states.

use lanebench_core::{CommonRoadOrigin, EgoState, Point};

use super::xml::Xml;
use crate::commonroad::vehicle_2;

const CLOCK_ROUNDING_S: f64 = 1e-6;
/// Below this speed CommonRoad's model is kinematic, and the velocity's direction is ill-defined.
const KINEMATIC_MPS: f64 = 0.1;

/// The text of `solution.xml`, from the ego's states and their times.
///
/// CommonRoad knows whole steps only. If the drive `ended_early` between two, the ego carries
/// on unchanged to the next, so that the solution shows the collision or the road's edge crossed.
pub fn solution(origin: &CommonRoadOrigin, drive: &[(f64, EgoState)], ended_early: bool) -> String {
    let driven_steps = drive.last().map_or(0.0, |last| last.0) / origin.step_s;
    let last_step = if ended_early {
        (driven_steps - CLOCK_ROUNDING_S).ceil()
    } else {
        (driven_steps + CLOCK_ROUNDING_S).floor()
    };
    let benchmark = format!("ST2:SM1:{}:{}", origin.benchmark_id, origin.format_version);
    Xml::document("CommonRoadSolution", &[("benchmark_id", &benchmark)], |xml| {
        xml.element_with("stTrajectory", &[("planningProblem", &origin.problem_id)], |xml| {
            for step in 0..=last_step as u32 {
                if let Some(ego) = state_at(drive, f64::from(step) * origin.step_s) {
                    xml.element("stState", |xml| write_state(xml, &ego, origin.first_step + step));
                }
            }
        });
    })
}

fn state_at(drive: &[(f64, EgoState)], time_s: f64) -> Option<EgoState> {
    let index = drive.partition_point(|&(at_s, _)| at_s <= time_s).checked_sub(1)?;
    let (from_s, mut ego) = drive[index];
    let elapsed_s = time_s - from_s;
    let Some(&(to_s, to)) = drive.get(index + 1) else {
        let turn_rad = ego.yaw_rate_radps * elapsed_s;
        let course = Point::unit(ego.pose.heading_rad + 0.5 * turn_rad);
        ego.pose.position = ego.pose.position + velocity(&ego).rotated(course) * elapsed_s;
        ego.pose.heading_rad += turn_rad;
        return Some(ego);
    };
    let share = elapsed_s / (to_s - from_s);
    let mix = |from: &mut f64, to: f64| *from += (to - *from) * share;
    mix(&mut ego.pose.position.x_m, to.pose.position.x_m);
    mix(&mut ego.pose.position.y_m, to.pose.position.y_m);
    mix(&mut ego.pose.heading_rad, to.pose.heading_rad);
    mix(&mut ego.speed_mps, to.speed_mps);
    mix(&mut ego.lateral_speed_mps, to.lateral_speed_mps);
    mix(&mut ego.yaw_rate_radps, to.yaw_rate_radps);
    mix(&mut ego.steer_rad, to.steer_rad);
    Some(ego)
}

fn velocity(ego: &EgoState) -> Point {
    Point::new(ego.speed_mps, ego.lateral_speed_mps)
}

fn write_state(xml: &mut Xml, ego: &EgoState, step: u32) {
    let speed_mps = velocity(ego).length();
    let slip_rad = if speed_mps < KINEMATIC_MPS {
        let vehicle = vehicle_2();
        (ego.steer_rad.tan() * vehicle.rear_axle_m / vehicle.wheelbase_m()).atan()
    } else {
        ego.lateral_speed_mps.atan2(ego.speed_mps)
    };
    xml.number("x", ego.pose.position.x_m);
    xml.number("y", ego.pose.position.y_m);
    xml.number("steeringAngle", ego.steer_rad);
    xml.number("velocity", speed_mps);
    xml.number("orientation", ego.pose.heading_rad);
    xml.number("yawRate", ego.yaw_rate_radps);
    xml.number("slipAngle", slip_rad);
    xml.text("time", step);
}
