//! One pass through a recording's time, which notes each vehicle's situation at every step.

use lanebench_core::{Footprint, Point, Road};

use super::Reason;
use super::track::{State, Track};

/// Boxes nearer than this may touch between two steps.
const CONTACT_M: f64 = 0.05;
/// What the simulator allows, less a margin for what happens between two steps.
const OVERHANG_M: f64 = 0.2;
/// So that the simulator, which measures between steps too, also finds a vehicle inside its lane.
const INSIDE_BY_M: f64 = 0.02;
/// No vehicle does more than this in traffic, so the tracker has erred.
const MAX_ACCEL_MPS2: f64 = 5.0;
const MAX_BRAKE_MPS2: f64 = 9.0;
const MAX_LATERAL_ACCEL_MPS2: f64 = 5.0;
const LEADER_RANGE_M: f64 = 100.0;

/// One vehicle at one step.
#[derive(Clone, Copy)]
pub struct Situation {
    pub state: State,
    pub lane: usize,
    /// Whether all of it is in that lane.
    pub is_inside: bool,
    /// Whether it still would be after another second at its lateral speed.
    pub stays_inside: bool,
    /// The track ahead in its lane, and the gap to it.
    pub leader: Option<(usize, f64)>,
    /// Why no scenario may include this step.
    pub flaw: Option<Reason>,
}

struct InView {
    track: usize,
    /// In the road frame.
    footprint: Footprint,
    now: Situation,
    so_far: Vec<Situation>,
}

/// Gives `finished` each track's index and situations. Tracks must be in order of their first step.
pub fn survey<Error>(
    tracks: &[Track],
    road: &Road,
    mut finished: impl FnMut(usize, &[Situation]) -> Result<(), Error>,
) -> Result<(), Error> {
    let longest_m = tracks.iter().map(|track| track.vehicle.length_m).fold(0.0, f64::max);
    let (mut in_view, mut next, mut step) = (Vec::<InView>::new(), 0, 0);
    while next < tracks.len() || !in_view.is_empty() {
        step = if in_view.is_empty() { tracks[next].first_step } else { step + 1 };
        for own in &mut in_view {
            (own.footprint, own.now) = alone(&tracks[own.track], step, road);
        }
        while let Some(track) = tracks.get(next).filter(|track| track.first_step == step) {
            let (footprint, now) = alone(track, step, road);
            in_view.push(InView { track: next, footprint, now, so_far: Vec::new() });
            next += 1;
        }
        in_view.sort_by(|a, b| a.now.state.s_m.total_cmp(&b.now.state.s_m));
        for index in 0..in_view.len() {
            if let [own, ahead @ ..] = &mut in_view[index..] {
                look_ahead(own, ahead, longest_m);
                own.so_far.push(own.now);
            }
        }
        for own in in_view.extract_if(.., |own| tracks[own.track].last_step == step) {
            finished(own.track, &own.so_far)?;
        }
    }
    Ok(())
}

fn alone(track: &Track, step: i64, road: &Road) -> (Footprint, Situation) {
    let state = track.at(step, road);
    let footprint = Footprint {
        centre: Point::new(state.s_m, state.d_m),
        forward: state.facing,
        half_length_m: 0.5 * track.vehicle.length_m,
        half_width_m: 0.5 * track.vehicle.width_m,
    };
    let (lane, corners) = (road.lane_at(state.s_m, state.d_m), footprint.corners());
    let half_span_m = corners.iter().map(|at| at.y_m - state.d_m).fold(0.0, f64::max);
    let play_m = 0.5 * road.lanes[lane].width_m(state.s_m) - half_span_m - INSIDE_BY_M;
    let is_inside_after = |time_s: f64| {
        let at = footprint.centre + state.facing * (state.speed_mps * time_s);
        (at.y_m - road.lanes[lane].centre_m(at.x_m)).abs() <= play_m
    };
    let is_inside =
        is_inside_after(0.0) && corners.iter().all(|at| road.lanes[lane].exists_at(at.x_m));
    let stays_inside = is_inside && is_inside_after(1.0);
    let is_plausible = (-MAX_BRAKE_MPS2..MAX_ACCEL_MPS2).contains(&state.accel_mps2)
        && state.lateral_accel_mps2.abs() < MAX_LATERAL_ACCEL_MPS2;
    let is_off =
        !is_inside && corners.iter().any(|at| road.off_road_by_m(at.x_m, at.y_m) > OVERHANG_M);
    let flaw = is_off.then_some(Reason::OffRoad).or((!is_plausible).then_some(Reason::Implausible));
    (footprint, Situation { state, lane, is_inside, stays_inside, leader: None, flaw })
}

fn look_ahead(own: &mut InView, ahead: &mut [InView], longest_m: f64) {
    for other in ahead {
        let apart_m = other.now.state.s_m - own.now.state.s_m;
        let may_touch = apart_m < own.footprint.half_length_m + 0.5 * longest_m + 1.0;
        if apart_m > LEADER_RANGE_M || (!may_touch && own.now.leader.is_some()) {
            break;
        }
        if own.now.leader.is_none() && other.now.lane == own.now.lane {
            let gap_m = apart_m - own.footprint.half_length_m - other.footprint.half_length_m;
            own.now.leader = Some((other.track, gap_m));
        }
        if may_touch
            && !own.footprint.is_surely_beyond(&other.footprint, CONTACT_M)
            && own.footprint.separation_m(&other.footprint) < CONTACT_M
        {
            (own.now.flaw, other.now.flaw) = (Some(Reason::Overlap), Some(Reason::Overlap));
        }
    }
}
