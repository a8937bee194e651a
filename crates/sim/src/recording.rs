//! A recording of the traffic, for tools that cannot simulate it.

use lanebench_core::actor::RecordedState;
use lanebench_core::{Point, Pose};

use crate::episode::Setup;
use crate::trace::Trace;
use crate::traffic::{Body, CLOCK_ROUNDING_S};
use crate::world::{World, ego_body};

/// Each actor's states at every tracker step of the scenario's whole duration. The traffic meets
/// the ego of `trace` for as long as that lasts, and then drives on without it.
pub fn record_traffic(setup: &Setup, trace: &Trace) -> Vec<Vec<RecordedState>> {
    let World { mut traffic, mut vehicle, step_s, .. } = setup.world();
    let mut tracks = vec![Vec::new(); setup.scenario.actors.len()];
    for step in 0.. {
        let time_s = step as f64 * step_s;
        for (track, body) in tracks.iter_mut().zip(traffic.others()).filter(|(_, b)| b.present) {
            let pose = Pose { position: body.footprint.centre, heading_rad: body.heading_rad };
            track.push(RecordedState { time_s, pose, speed_mps: body.speed_mps, occupancy: None });
        }
        if time_s + CLOCK_ROUNDING_S >= setup.scenario.duration_s || traffic.has_stopped() {
            break;
        }
        traffic.advance(time_s, step_s);
        let ego = match trace.frames.get(step + 1) {
            Some(frame) => {
                vehicle.state.pose = frame.ego.pose;
                vehicle.state.forward = Point::unit(frame.ego.pose.heading_rad);
                ego_body(&vehicle, &frame.ego, Point::unit(frame.ego.relative_heading_rad))
            }
            None => Body { present: false, ..*traffic.ego() },
        };
        traffic.update_ego(ego, time_s + step_s, step_s);
    }
    tracks
}
