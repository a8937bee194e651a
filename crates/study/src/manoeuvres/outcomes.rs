//! How often a method gets through, how much room it keeps, and what the assists add.

use lanebench_planners::Assists;
use lanebench_runner::execute::{Timing, drive};
use lanebench_runner::interrupt;
use lanebench_runner::registry::{Entrant, PlannerSource};
use lanebench_sim::{Episode, Outcome};
use rayon::prelude::*;
use serde::Serialize;

use super::track::{Track, control, is_built_in, with};
use crate::Result;
use crate::stats::{Estimate, wilson};

/// A count, and its share with a Wilson interval.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Rate {
    pub count: u64,
    pub of: u64,
    pub share: Estimate,
}

impl Rate {
    pub(super) fn of(events: impl IntoIterator<Item = bool>) -> Self {
        let tally = |(count, of), event| (count + u64::from(event), of + 1);
        let (count, of) = events.into_iter().fold((0, 0), tally);
        Self { count, of, share: wilson(count, of) }
    }
}

#[derive(Debug, Serialize)]
pub struct Outcomes {
    /// For each family, the episodes that changed lanes and did the task with no crash.
    pub passed: Vec<(String, Rate)>,
    /// Over the quintic of 4.1 s.
    pub gap_gain: GapGain,
    /// For `bezier-adaptive`, over the same curve built once.
    pub rebuilding_gain: Option<GapGain>,
}

/// How much more gap than another planner it has on crossing the lane line.
#[derive(Debug, Serialize)]
pub struct GapGain {
    pub to_leader_m: Option<Estimate>,
    pub to_follower_m: Option<Estimate>,
}

impl GapGain {
    fn of(track: &Track, entrant: &Entrant, other: &Entrant) -> Result<Self> {
        Ok(Self {
            to_leader_m: gap_gain_m(track, [entrant, other], "leader-slows", 1.0)?,
            to_follower_m: gap_gain_m(track, [entrant, other], "follower-surges", -1.0)?,
        })
    }

    fn of_rebuilding(track: &Track, adaptive: &Entrant) -> Result<Self> {
        // As in the paper, the follower counts in full however far behind it is.
        let adaptive = with(adaptive, "follower_range_m", 60.0);
        let mut built_once = adaptive.clone();
        built_once.planner.source = PlannerSource::Registered("bezier-static".to_owned());
        Self::of(track, &adaptive, &built_once)
    }
}

/// The whole suite at one level of assists.
#[derive(Debug, Serialize)]
pub struct Level {
    pub assists: &'static str,
    pub passed: Rate,
    pub collided: Rate,
    pub stand_in_paths: u32,
    pub mean_overrides: f64,
    pub mean_own_path_share: Option<f64>,
}

/// Every scenario asks for a lane change, though `huang-overtake` does not command one.
fn has_passed(episode: &Episode) -> bool {
    episode.outcome == Outcome::Completed
        && episode.goal_reached
        && episode.metrics.lane_changes > 0
}

/// One for each of the suite's scenarios.
fn episodes(track: &Track, entrant: &Entrant) -> Result<Vec<Episode>> {
    let resolved = track.registry.resolve(entrant)?;
    let episodes = track.scenarios.par_iter().map(|scenario| {
        interrupt::check()?;
        Ok(drive(scenario, &resolved, track.conditions, &mut Timing::default(), None))
    });
    episodes.collect()
}

pub(super) fn of(track: &Track, entrant: &Entrant) -> Result<Outcomes> {
    let episodes = episodes(track, entrant)?;
    let passed = |family: &str| {
        let own = episodes.iter().zip(&track.scenarios).filter(|(_, it)| it.family == family);
        (family.to_owned(), Rate::of(own.map(|(episode, _)| has_passed(episode))))
    };
    Ok(Outcomes {
        passed: track.families().into_iter().map(passed).collect(),
        gap_gain: GapGain::of(track, entrant, &control(&entrant.tracker))?,
        rebuilding_gain: (is_built_in(entrant, "bezier-adaptive")
            .then(|| GapGain::of_rebuilding(track, entrant)))
        .transpose()?,
    })
}

/// Over the scenarios in which both cross the line with the neighbour still on its `side`: 1 for
/// ahead, and -1 for behind.
fn gap_gain_m(
    track: &Track,
    [entrant, other]: [&Entrant; 2],
    family: &str,
    side: f64,
) -> Result<Option<Estimate>> {
    let gains_m = track.each(family, |scenario| {
        let apart_m = |entrant| {
            let drive = track.drive(scenario, entrant)?;
            Result::Ok(drive.when_across(0.5, |frame| side * (frame.others[0].s_m - frame.ego.s_m)))
        };
        let (own_m, other_m): (f64, f64) = (apart_m(entrant)?, apart_m(other)?);
        Ok((own_m > 0.0 && other_m > 0.0).then_some(own_m - other_m))
    })?;
    Ok(track.mean(gains_m.into_iter().flatten()))
}

pub(super) fn levels(track: &Track, entrant: &Entrant) -> Result<Vec<Level>> {
    let at = |level: Assists| {
        let planner = entrant.planner.clone().assisted(level);
        let episodes = episodes(track, &Entrant { planner, ..entrant.clone() })?;
        let metrics = || episodes.iter().map(|episode| &episode.metrics);
        let shares: Vec<f64> = metrics().filter_map(|it| it.own_path_share).collect();
        Ok(Level {
            assists: level.name(),
            passed: Rate::of(episodes.iter().map(has_passed)),
            collided: Rate::of(episodes.iter().map(|episode| episode.outcome.is_collision())),
            stand_in_paths: metrics().map(|it| it.fallback_paths).sum(),
            mean_overrides: metrics().map(|it| f64::from(it.overrides)).sum::<f64>()
                / episodes.len() as f64,
            mean_own_path_share: (!shares.is_empty())
                .then(|| shares.iter().sum::<f64>() / shares.len() as f64),
        })
    };
    Assists::ALL.into_iter().map(at).collect()
}
