//! Reading the rows of several runs together, a scenario at a time.

use std::sync::mpsc::sync_channel;
use std::thread::{self, Scope};

use lanebench_runner::interrupt;
use lanebench_scenarios::input::InputError;
use lanebench_study::{Error, Result, Row, ScenarioInfo, ScenarioRows};

use super::Run;
use super::pairing::{other_scenarios, unpairable};
use crate::table::{EPISODES_FILE, SCENARIOS_FILE, read_episodes, read_scenarios};

type Items<'s, Item> = Box<dyn Iterator<Item = Result<Item>> + 's>;

/// Gives `visit` each scenario with the rows of all the runs, run after run.
pub(super) fn read_side_by_side(runs: &[Run], mut visit: impl FnMut(ScenarioRows)) -> Result<()> {
    thread::scope(|scope| {
        let mut readers: Vec<Reader> = runs.iter().map(|run| Reader::new(scope, run)).collect();
        for _ in 0..runs[0].record.settings.scenarios.count.max(1) {
            interrupt::check()?;
            let mut result = readers[0].next_scenario()?;
            for reader in &mut readers[1..] {
                let ScenarioRows { scenario, rows } = reader.next_scenario()?;
                let (first, other) = (&runs[0].record, &reader.run.record);
                if first.settings.scenarios.fingerprint != other.settings.scenarios.fingerprint
                    && !first.shares(&result.scenario, other, &scenario)
                {
                    let reason = other_scenarios(&runs[0], reader.run);
                    return Err(unpairable(&runs[0], reader.run, &reason));
                }
                if scenario.id != result.scenario.id {
                    let reason = format!(
                        "one has `{}` where the other has `{}`",
                        result.scenario.id, scenario.id
                    );
                    return Err(unpairable(&runs[0], reader.run, &reason));
                }
                result.rows.extend(rows);
            }
            visit(result);
        }
        readers.iter_mut().try_for_each(Reader::finish)
    })
}

struct Reader<'s> {
    run: &'s Run,
    rows: Items<'s, Row>,
    scenarios: Option<Items<'s, ScenarioInfo>>,
    rows_read: usize,
}

impl<'s> Reader<'s> {
    fn new(scope: &'s Scope<'s, '_>, run: &'s Run) -> Self {
        let (episodes, scenarios) =
            (run.folder.join(EPISODES_FILE), run.folder.join(SCENARIOS_FILE));
        Self {
            run,
            rows: pulled(scope, move |visit| read_episodes(&episodes, visit)),
            scenarios: scenarios
                .exists()
                .then(|| pulled(scope, move |visit| read_scenarios(&scenarios, visit))),
            rows_read: 0,
        }
    }

    fn next_scenario(&mut self) -> Result<ScenarioRows> {
        let settings = &self.run.record.settings;
        let mut rows: Vec<Row> = Vec::new();
        for planner in &settings.planners {
            for tracker in &settings.trackers {
                let row = self.rows.next().transpose()?.filter(|row| {
                    (&*row.planner, &*row.tracker) == (&planner.name, tracker)
                        && rows.first().is_none_or(|first| first.scenario_id == row.scenario_id)
                });
                rows.push(row.ok_or_else(|| self.mismatch())?);
                self.rows_read += 1;
            }
        }
        let Row { scenario_id: id, family, split, .. } = rows[0].clone();
        let scenario = match &mut self.scenarios {
            Some(scenarios) => scenarios.next().transpose()?.filter(|info| info.id == id),
            None => {
                let file =
                    settings.scenarios.paths.first().filter(|_| settings.scenarios.count == 1);
                let (file, parameters) = (file.cloned(), Vec::new());
                Some(ScenarioInfo {
                    id,
                    family,
                    split,
                    digest: 0,
                    file,
                    parameters,
                    labels: Vec::new(),
                })
            }
        };
        Ok(ScenarioRows { scenario: scenario.ok_or_else(|| self.mismatch())?, rows })
    }

    fn finish(&mut self) -> Result<()> {
        self.rows.next().transpose()?.map_or(Ok(()), |_| Err(self.mismatch()))
    }

    fn mismatch(&self) -> Error {
        let cause = format!(
            "at row {}, it does not hold the episodes that the folder's other files describe; \
             rows were added, removed or reordered after `bench` wrote it",
            self.rows_read + 1
        );
        InputError::new(self.run.folder.join(EPISODES_FILE), None, cause).into()
    }
}

/// Turns a reader that hands out batches into one that is asked for items.
fn pulled<'s, Item: Send + 's>(
    scope: &'s Scope<'s, '_>,
    read: impl FnOnce(&mut dyn FnMut(Vec<Item>) -> Result<()>) -> Result<()> + Send + 's,
) -> Items<'s, Item> {
    let (sender, receiver) = sync_channel(0);
    scope.spawn(move || {
        // Sending fails only when nobody listens any more, and then the reading stops.
        let outcome = read(&mut |batch| sender.send(Ok(batch)).map_err(|_| Error::Interrupted));
        let _ = sender.send(outcome.map(|()| Vec::new()));
    });
    Box::new(receiver.into_iter().flat_map(|batch| {
        let (items, error) = match batch {
            Ok(items) => (items, None),
            Err(error) => (Vec::new(), Some(Err(error))),
        };
        items.into_iter().map(Ok).chain(error)
    }))
}
