//! The nearest stopped car that a method gets past, against speed and friction.

use std::collections::BTreeMap;

use lanebench_runner::registry::Entrant;
use rayon::prelude::*;
use serde::Serialize;

use super::track::{Track, scenario_at};
use crate::Result;
use crate::drive::Drive;

/// Each is held while the other is varied.
pub const SPEED_MPS: f64 = 20.0;
pub const FRICTION: f64 = 0.9;
const SPEEDS_MPS: [f64; 6] = [10.0, 15.0, 20.0, 25.0, 30.0, 35.0];
const FRICTIONS: [f64; 5] = [0.2, 0.35, 0.5, 0.7, 0.9];

/// Gaps are times at the ego's speed, counted in ticks.
const TICK_S: f64 = 0.02;
const FURTHEST_TICKS: u32 = 256;
const STRIDE_TICKS: u32 = 16;
/// An ego that keeps this share of its speed has got past by steering.
const HELD_SHARE: f64 = 0.9;

/// Gaps are between bumpers, and `None` if it fails even at the furthest, 5.12 s.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Envelope {
    pub speed_mps: f64,
    pub friction: f64,
    /// It gets past, if need be after braking.
    pub nearest_m: Option<f64>,
    /// It gets past and keeps 90% of its speed.
    pub nearest_at_speed_m: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct Envelopes {
    pub over_speed: Vec<Envelope>,
    pub over_friction: Vec<Envelope>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Pass {
    Failed,
    AfterBraking,
    AtSpeed,
}

impl Pass {
    fn of(drive: &Drive) -> Self {
        if drive.obstacles_passed() == 0 {
            Self::Failed
        } else if drive.least(|frame| frame.ego.speed_mps)
            < HELD_SHARE * drive.scenario.ego.speed_mps
        {
            Self::AfterBraking
        } else {
            Self::AtSpeed
        }
    }
}

pub(super) fn of(track: &Track, entrant: &Entrant) -> Result<Envelopes> {
    let at = |speed_mps, friction| envelope(track, entrant, speed_mps, friction);
    Ok(Envelopes {
        over_speed: SPEEDS_MPS.par_iter().map(|&it| at(it, FRICTION)).collect::<Result<_>>()?,
        over_friction: FRICTIONS.par_iter().map(|&it| at(SPEED_MPS, it)).collect::<Result<_>>()?,
    })
}

fn envelope(track: &Track, entrant: &Entrant, speed_mps: f64, friction: f64) -> Result<Envelope> {
    let mut driven = BTreeMap::new();
    let mut nearest_m = |wanted: Pass| {
        let ticks = nearest_ticks(|ticks| {
            if let Some(pass) = driven.get(&ticks) {
                return Ok(*pass >= wanted);
            }
            let headway_s = f64::from(ticks) * TICK_S;
            let values =
                [("speed_mps", speed_mps), ("friction", friction), ("headway_s", headway_s)];
            let pass = Pass::of(&track.drive(&scenario_at("near-obstacle", &values)?, entrant)?);
            driven.insert(ticks, pass);
            Ok(pass >= wanted)
        });
        ticks.map(|ticks| ticks.map(|ticks| f64::from(ticks) * TICK_S * speed_mps))
    };
    let (nearest_m, nearest_at_speed_m) =
        (nearest_m(Pass::AfterBraking)?, nearest_m(Pass::AtSpeed)?);
    Ok(Envelope { speed_mps, friction, nearest_m, nearest_at_speed_m })
}

/// Shrinks the gap until the first failure, and bisects that last stride. A lucky pass at a still
/// shorter gap does not count.
fn nearest_ticks(mut passes: impl FnMut(u32) -> Result<bool>) -> Result<Option<u32>> {
    if !passes(FURTHEST_TICKS)? {
        return Ok(None);
    }
    let (mut nearest, mut stride) = (FURTHEST_TICKS, STRIDE_TICKS);
    while stride > 0 && nearest > STRIDE_TICKS {
        let passed = passes(nearest - stride)?;
        if passed {
            nearest -= stride;
        }
        if !passed || stride < STRIDE_TICKS {
            stride /= 2;
        }
    }
    Ok(Some(nearest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_the_first_failure_from_afar() {
        let nearest = |passes: &dyn Fn(u32) -> bool| nearest_ticks(|it| Ok(passes(it))).unwrap();
        for limit in [17, 100, 112, 113, 256] {
            assert_eq!(nearest(&|ticks| ticks >= limit), Some(limit));
        }
        assert_eq!(nearest(&|ticks| !(60..100).contains(&ticks)), Some(100));
        assert_eq!(nearest(&|_| false), None);
    }
}
