//! A short cut for the commonest `plan` and `trajectory`, which spares Python the printing and
//! parsing of numbers. It is private to this program and `_packed.py`, and any other message is JSON.
//!
//! `reset` offers a version, and `ready` repeats it to accept. A packed message is a line with a mark
//! and a count of bytes, and then those bytes, with numbers in little-endian order.

use lanebench_core::Observation;

use super::reply::{Frame, Reply};

/// It changes with the layout, so that another release's package declines.
pub(super) const VERSION: u32 = 1;
const MARK: &str = "#packed ";
const MOST_BYTES: usize = 16 << 20;
const KIND_BYTES: usize = 16;
const NO_LANE: i64 = -1;

/// Replaces the content of `line` with a `plan` whose `in_force` is that of the one before.
pub(super) fn write_plan(cycle: u64, observation: &Observation, line: &mut Vec<u8>) {
    let mut body = Vec::with_capacity(256 * (1 + observation.others.len()));
    let mut put = |wholes: &[i64], reals: &[f64], text: &[u8]| {
        wholes.iter().for_each(|whole| body.extend_from_slice(&whole.to_le_bytes()));
        reals.iter().for_each(|real| body.extend_from_slice(&real.to_le_bytes()));
        body.extend_from_slice(text);
    };
    macro_rules! reals {
        ($body:expr; $($more:ident),*) => {
            &[
                $body.s_m, $body.d_m, $body.s_dot_mps, $body.d_dot_mps, $body.pose.position.x_m,
                $body.pose.position.y_m, $body.pose.heading_rad, $body.relative_heading_rad,
                $body.accel_mps2, $($body.$more),*
            ]
        };
    }
    put(&[cycle as i64], &[observation.time_s], &[]);
    let ego = &observation.ego;
    let reals = reals!(ego; speed_mps, lateral_speed_mps, lateral_accel_mps2, yaw_rate_radps,
        steer_rad, path_slope, path_bend_per_m);
    put(&[ego.lane as i64], reals, &[]);
    for other in observation.others {
        let (name, mut kind) = (other.kind.name().as_bytes(), [b' '; KIND_BYTES]);
        kind[..name.len()].copy_from_slice(name);
        let lane = other.lane.map_or(NO_LANE, |lane| lane as i64);
        put(&[other.id.into(), lane], reals!(other; length_m, width_m), &kind);
    }
    line.clear();
    line.extend_from_slice(format!("{MARK}{}\n", body.len()).as_bytes());
    line.extend_from_slice(&body);
}

/// How many bytes follow, if this line begins a packed message.
pub(super) fn announced_bytes(line: &[u8]) -> Option<usize> {
    let count = str::from_utf8(line.strip_prefix(MARK.as_bytes())?).ok()?;
    count.parse().ok().filter(|&bytes| bytes <= MOST_BYTES)
}

/// The cycle, 1 for the world frame or else 0, and then the points.
pub(super) fn read_trajectory(bytes: &[u8]) -> Option<Reply> {
    let ([cycle, is_world, numbers @ ..], []) = bytes.as_chunks::<8>() else { return None };
    let (points, []) = numbers.as_chunks::<4>() else { return None };
    Some(Reply::Trajectory {
        cycle: u64::from_le_bytes(*cycle),
        points: points.iter().map(|point| point.map(f64::from_le_bytes)).collect(),
        frame: if u64::from_le_bytes(*is_world) == 1 { Frame::World } else { Frame::Road },
        fallbacks: Vec::new(),
        thinking: None,
    })
}
