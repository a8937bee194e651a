//! A benchmark's journal, and the first release's, whose episodes had a fixed list of metrics.

use std::path::Path;
use std::sync::Arc;

use lanebench_core::{PlanError, Split};
use lanebench_runner::ScenarioInfo;
use lanebench_runner::execute::{JobResult, ScenarioResult, Timing};
use lanebench_sim::{Collision, Episode, Fault, MetricKind, Metrics, Outcome};
use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::output::Journal;
use crate::{Error, Result};

const VERSION: u32 = 2;

/// Opens or starts a journal, and first gives `replay` each result in it.
pub fn open_journal(path: &Path, replay: impl FnMut(JobResult) -> Result<()>) -> Result<Journal> {
    if Journal::version(path) == Some(1) {
        let draft = path.with_extension("migrating");
        std::fs::write(&draft, "").map_err(Error::io(&draft))?;
        let mut migrated = Journal::open_version(&draft, VERSION, |_: JobResult| Ok(()))?;
        Journal::open(path, |old: OldJobResult| migrated.append(&migrate(old)))?;
        std::fs::rename(&draft, path).map_err(Error::io(path))?;
    }
    Journal::open_version(path, VERSION, replay)
}

type OldJobResult = (Vec<(OldInfo, Vec<OldEpisode>, Option<bool>)>, Vec<Timing>);
type OldInfo = (Arc<str>, Arc<str>, Split, u64, Option<String>, Vec<(String, f64)>);
type OldEpisode = (OldOutcome, bool, OldMetrics);

#[derive(Deserialize)]
enum OldOutcome {
    Completed,
    Collision(String, Fault, f64),
    OffRoad,
    PlannerError(PlanError),
}

fn migrate((scenarios, timings): OldJobResult) -> JobResult {
    let episode = |(outcome, goal_reached, OldMetrics(metrics)): OldEpisode| {
        let outcome = match outcome {
            OldOutcome::Completed => Outcome::Completed,
            OldOutcome::Collision(other, fault, impact_speed_mps) => {
                Outcome::Collision(Collision { other, fault, v1_fault: fault, impact_speed_mps })
            }
            OldOutcome::OffRoad => Outcome::OffRoad,
            OldOutcome::PlannerError(error) => Outcome::PlannerError(error),
        };
        let mut episode = Episode { outcome, goal_reached, metrics };
        episode.keep_as_version_1();
        episode
    };
    let info = |(id, family, split, digest, file, parameters): OldInfo| ScenarioInfo {
        id,
        family,
        split,
        digest,
        file,
        parameters,
        labels: Vec::new(),
    };
    let scenarios = scenarios.into_iter().map(|(scenario, episodes, avoidable)| ScenarioResult {
        scenario: info(scenario),
        episodes: episodes.into_iter().map(episode).collect(),
        avoidable,
    });
    JobResult { scenarios: scenarios.collect(), timings, courses: Vec::new() }
}

/// The first release's columns, each in its own type.
#[derive(Default)]
struct OldMetrics(Metrics);

impl<'de> Deserialize<'de> for OldMetrics {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_tuple(Metrics::FIRST_RELEASE_COLUMNS, Self::default())
    }
}

impl<'de> Visitor<'de> for OldMetrics {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an episode's metrics")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut cells: A) -> std::result::Result<Self, A::Error> {
        for column in &Metrics::COLUMNS[..Metrics::FIRST_RELEASE_COLUMNS] {
            let cell = match column.kind {
                MetricKind::OptionalNumber => cells.next_element()?,
                MetricKind::Count => cells.next_element::<u32>()?.map(|count| Some(count.into())),
                _ => cells.next_element()?.map(Some),
            };
            (column.set)(&mut self.0, cell.ok_or_else(|| A::Error::missing_field(column.name))?);
        }
        Ok(self)
    }
}
