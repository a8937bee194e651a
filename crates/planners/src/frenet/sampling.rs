//! The end states that are sampled.

use super::motion::{Lateral, Longitudinal, SLOWEST_PACE_MPS};
use crate::outlook::{Forecast, IN_THE_WAY_M, Line, Outlook};
use crate::shape::QUINTIC_PEAK;

/// How long a change of speed takes, and a lateral motion.
const SPEED_ENDS_S: [f32; 3] = [1.6, 3.6, 7.0];
const LATERAL_ENDS_S: [f32; 4] = [2.4, 3.2, 4.4, 6.0];
/// A lane change may be put off by these times.
pub(super) const WAITS_S: [f32; 4] = [1.0, 2.0, 3.2, 4.6];
/// Swerves use these shares of the grip that steering may.
const SWERVES: [f32; 4] = [0.35, 0.55, 0.75, 0.95];
/// The sharpest turns can be steered at this speed.
pub(super) const CREEP_MPS: f32 = 1.2;
/// Emergency braking is sampled at these shares of the grip.
const BRAKING_SHARES: [f32; 3] = [0.5, 0.75, 0.97];

/// To a speed, with a peak acceleration of about `accel_mps2`.
pub(super) fn to_speed(outlook: &Outlook, speed_mps: f32, accel_mps2: f32) -> Longitudinal {
    let speed_mps = speed_mps.max(0.0);
    Longitudinal::Speed {
        speed_mps,
        in_s: (1.5 * (speed_mps - outlook.speed_mps).abs() / accel_mps2).max(1.6),
    }
}

pub(super) fn emergency_braking(outlook: &Outlook) -> impl Iterator<Item = Longitudinal> {
    let hardest_mps2 = outlook.body.max_brake_mps2;
    BRAKING_SHARES.into_iter().map(move |share| Longitudinal::Braking {
        brake_mps2: (share * outlook.grip_mps2).min(hardest_mps2),
    })
}

/// Keeping or changing the speed, following or stopping on `line`, and meeting the goal.
pub(super) fn longitudinal(outlook: &Outlook, line: Line, motions: &mut Vec<Longitudinal>) {
    let (speed_mps, free_mps) = (outlook.speed_mps, outlook.free_mps);
    let easy_mps2 = (0.4 * outlook.grip_mps2).min(1.5);
    motions.extend([0.6, 1.0, 1.6].map(|factor| to_speed(outlook, free_mps, factor * easy_mps2)));
    let step_mps = (0.1 * speed_mps).max(0.8);
    for (steps, ends_s) in [
        (1.0, &SPEED_ENDS_S[..2]),
        (0.0, &SPEED_ENDS_S[..1]),
        (-1.0, &SPEED_ENDS_S[..2]),
        (-2.5, &SPEED_ENDS_S[..]),
        (-5.0, &SPEED_ENDS_S[1..]),
    ] {
        let speed_mps = (speed_mps + steps * step_mps).max(0.0);
        motions.extend(ends_s.iter().map(|&in_s| Longitudinal::Speed { speed_mps, in_s }));
    }
    for in_s in [2.0, 4.0, 7.0] {
        let top_mps = outlook.road.at(line.lane, speed_mps * in_s).top_mps;
        motions.extend(
            (top_mps < free_mps - 0.2).then_some(Longitudinal::Speed { speed_mps: top_mps, in_s }),
        );
    }
    if speed_mps < 4.0 * CREEP_MPS {
        motions.extend(
            [0.0, CREEP_MPS, 2.0 * CREEP_MPS]
                .map(|speed_mps| Longitudinal::Speed { speed_mps, in_s: 1.6 }),
        );
    }
    if let Some(leader) = leader(outlook, line) {
        motions.extend(SPEED_ENDS_S.map(|in_s| behind(outlook, leader, in_s)));
        let last = &leader.moments[outlook.steps.len()];
        let closing_mps = speed_mps - last.speed_mps.max(0.0);
        let room_m = following_place_m(outlook, leader, outlook.horizon_s()).0
            - last.speed_mps.max(0.0) * outlook.horizon_s();
        if closing_mps > 0.3 && room_m > 0.2 {
            // An even approach takes twice the time that the room would at the closing speed.
            let speed_mps = last.speed_mps.max(0.0);
            motions.extend([1.4, 2.0].map(|factor| Longitudinal::Speed {
                speed_mps,
                in_s: (factor * room_m / closing_mps).clamp(0.8, 30.0),
            }));
        }
    }
    arriving(outlook, motions);
}

/// To the goal's place at the nearest speed that it allows: as soon as is easy, and in its time.
fn arriving(outlook: &Outlook, motions: &mut Vec<Longitudinal>) {
    let Some(goal) = outlook.goal else { return };
    let (now_mps, speeds) = (outlook.speed_mps, goal.speed_mps);
    let held = |speed_mps: f32| speed_mps.max(speeds.min).min(speeds.max).max(0.0);
    let end_mps = if speeds.max < 1.0 { 0.0 } else { held(outlook.free_mps) };
    let first_m = (goal.s_m.min + (0.5 * (goal.s_m.max - goal.s_m.min)).min(1.5)).max(0.0);
    let even_s = 2.0 * first_m / (now_mps + end_mps).max(0.5);
    let mut ends_s = [0.85 * even_s, even_s, goal.time_s.middle()];
    if end_mps == 0.0 {
        // A quintic whose mean speed is a share r of the first peaks at about 3.2 r² v² / distance.
        let firm_mps2 = (2.3 * outlook.weights.approach_mps2 as f32).min(0.4 * outlook.grip_mps2);
        let share = ((firm_mps2 * first_m / 3.2).sqrt() / now_mps.max(0.5)).clamp(0.5, 0.8);
        let soonest_s = 0.5 * even_s / share;
        ends_s = [soonest_s, soonest_s.midpoint(even_s), ends_s[2].max(even_s)];
    }
    for in_s in ends_s {
        let in_s = in_s.max(goal.time_s.min).min(goal.time_s.max).max(0.8);
        let ahead_m =
            (0.5 * (now_mps + end_mps) * in_s).max(first_m).min(goal.s_m.max.max(first_m) - 0.1);
        let speed_mps =
            if end_mps == 0.0 { 0.0 } else { held(1.5 * ahead_m / in_s - 0.5 * now_mps) };
        motions.push(Longitudinal::Place { ahead_m, speed_mps, in_s });
    }
}

fn leader(outlook: &Outlook, line: Line) -> Option<&Forecast> {
    let (last, reach_m) = (outlook.steps.len(), outlook.body.half_width_m + IN_THE_WAY_M);
    let leads = |other: &&Forecast| {
        other.moments[0].s_m > 0.0 && other.moments[last / 2].is_in_line(outlook.d_m(line), reach_m)
    };
    let rear_m = |other: &Forecast| other.moments[last].s_m - other.half_length_m;
    outlook.others().iter().filter(leads).min_by(|a, b| rear_m(a).total_cmp(&rear_m(b)))
}

/// Where the ego follows `leader` after `in_s`, and at what speed.
fn following_place_m(outlook: &Outlook, leader: &Forecast, in_s: f32) -> (f32, f32) {
    let index = outlook.steps.partition_point(|step| step.end_s <= in_s);
    let (moment, at_s) =
        (&leader.moments[index], outlook.steps[..index].last().map_or(0.0, |step| step.end_s));
    let speed_mps = moment.speed_mps.max(0.0);
    let gap_m = (outlook.weights.crawl_gap_m as f32 + outlook.weights.headway_s as f32 * speed_mps)
        .max(outlook.stand_off_m());
    (
        moment.s_m + speed_mps * (in_s - at_s)
            - leader.half_length_m
            - outlook.body.half_length_m
            - gap_m,
        speed_mps,
    )
}

fn behind(outlook: &Outlook, leader: &Forecast, in_s: f32) -> Longitudinal {
    let (ahead_m, speed_mps) = following_place_m(outlook, leader, in_s);
    Longitudinal::Place { ahead_m, speed_mps, in_s }
}

/// A longer way takes longer, and so does a long body that goes slowly.
pub(super) fn stretch(outlook: &Outlook, shift_m: f32) -> f32 {
    let usual_m = LATERAL_ENDS_S[1] * outlook.speed_mps.max(SLOWEST_PACE_MPS);
    (shift_m / 3.5).sqrt().max(0.7) * (outlook.body.shortest_change_m / usual_m).max(1.0)
}

/// The usual ways to a line that is `shift_m` away.
pub(super) fn lateral(
    outlook: &Outlook,
    line: Line,
    shift_m: f32,
) -> impl Iterator<Item = Lateral> + use<> {
    let scale = stretch(outlook, shift_m);
    LATERAL_ENDS_S.into_iter().map(move |end_s| Lateral {
        line,
        wait_s: 0.0,
        duration_s: scale * end_s,
    })
}

/// The quick ways there, up to the limit of the grip or, at a crawl, of the steering's lock.
pub(super) fn swerves(
    outlook: &Outlook,
    line: Line,
    shift_m: f32,
) -> impl Iterator<Item = Lateral> {
    let pace_mps = outlook.speed_mps.max(SLOWEST_PACE_MPS);
    let most_mps2 = (outlook.weights.grip_share as f32 * outlook.grip_mps2)
        .min(outlook.body.turn_per_m * pace_mps * pace_mps);
    SWERVES.into_iter().map(move |share| {
        let duration_s =
            (QUINTIC_PEAK as f32 * shift_m.max(0.5) / (share * most_mps2)).sqrt().max(1.0);
        Lateral { line, wait_s: 0.0, duration_s }
    })
}
