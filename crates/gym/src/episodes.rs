//! What Python can ask of a batch. Arrays cross as bytes, so that one build serves every version of
//! Python and NumPy. The GIL is released for all that takes time.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use lanebench_planners::policy::{COLUMNS, Interface};
use lanebench_runner::execute::thread_pool;
use lanebench_scenarios::ScenarioSet;
use lanebench_scenarios::input::InputError;
use lanebench_sim::ReferenceDrive;
use lanebench_study::Row;
use lanebench_study::columns::{Column, columns};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyString};

use crate::batch::Batch;
use crate::drive::Start;
use crate::keywords::{self, refused};
use crate::picture;

/// About 10 MB.
const MOST_REFERENCE_DRIVES: usize = 100_000;

type Bytes<'py> = Bound<'py, PyByteArray>;
/// The slot, whether it was truncated, and the row.
type Ended<'py> = (usize, bool, Bound<'py, PyDict>);

pub struct Episodes {
    batch: Batch,
    scenarios: ScenarioSet,
    /// By the scenario's index. One costs as much as dozens of steps.
    reference_drives: HashMap<usize, Arc<ReferenceDrive>>,
    columns: Vec<(Py<PyString>, Column)>,
}

impl Episodes {
    /// `read_corpus` gives a Parquet file's scenario ids, so that polars need not be linked here.
    pub fn new(size: usize, keywords: &Bound<PyAny>, read_corpus: &Py<PyAny>) -> PyResult<Self> {
        let (py, (config, settings)) = (keywords.py(), keywords::read(keywords)?);
        let read_ids = |path: &Path| -> Result<Vec<String>, InputError> {
            Python::attach(|py| read_corpus.call1(py, (path,))?.extract(py))
                .map_err(|error: PyErr| InputError::new(path, None, error))
        };
        let scenarios = py.detach(|| {
            config.scenarios(&|path, visit| read_ids(path)?.iter().try_for_each(|id| visit(id)))
        });
        let threads = config.threads.filter(|threads| threads.get().min(size) > 1);
        let pool = threads.map(|threads| thread_pool(Some(threads))).transpose();
        let named = |(name, column)| (PyString::intern(py, name).unbind(), column);
        Ok(Self {
            batch: Batch::new(settings, size, pool.map_err(refused)?),
            scenarios: scenarios.map_err(refused)?,
            reference_drives: HashMap::new(),
            columns: columns().into_iter().map(named).collect(),
        })
    }

    pub fn interface(&self) -> Interface {
        self.batch.settings.interface
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.interface().rows(), COLUMNS)
    }

    pub fn scenario_count(&self) -> usize {
        self.scenarios.len()
    }

    pub fn scenario_ids(&self) -> Vec<String> {
        self.scenarios.iter().map(|scenario| scenario.id().to_owned()).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let skipped = self.scenarios.skipped().iter();
        let skipped = skipped.map(|it| format!("skipped {}: {}", it.file, it.reason));
        skipped.chain(self.scenarios.warnings().iter().cloned()).collect()
    }

    /// Takes slots, each with a scenario's index, and returns those scenarios' ids.
    pub fn reset(&mut self, py: Python, chosen: Vec<(usize, usize)>) -> PyResult<Vec<String>> {
        if self.reference_drives.len() > MOST_REFERENCE_DRIVES {
            self.reference_drives.clear();
        }
        let (mut starts, mut ids) = (vec![None; self.batch.slots.len()], Vec::new());
        for (slot, index) in chosen {
            let place = starts.get_mut(slot).filter(|_| index < self.scenarios.len());
            let place = place.ok_or_else(|| PyIndexError::new_err("no such slot or scenario"))?;
            let scenario = self.scenarios.get(index);
            ids.push(scenario.id().to_owned());
            let reference_drive = self.reference_drives.entry(index).or_default().clone();
            *place = Some(Start { scenario, reference_drive });
        }
        py.detach(|| self.batch.reset(&starts)).map_err(refused)?;
        Ok(ids)
    }

    /// Takes little-endian `float32` actions, and returns `float64` rewards. If an action is faulty,
    /// nothing is stepped.
    pub fn step<'py>(
        &mut self,
        py: Python<'py>,
        actions: &[u8],
    ) -> PyResult<(Bytes<'py>, Vec<Ended<'py>>)> {
        let actions = self.interface().actions(actions).collect::<Result<Vec<_>, _>>();
        let actions = actions.map_err(refused)?;
        py.detach(|| self.batch.step(&actions)).map_err(refused)?;

        let (mut rewards, mut ended) = (Vec::with_capacity(8 * actions.len()), Vec::new());
        for (index, slot) in self.batch.slots.iter().enumerate() {
            rewards.extend(slot.reward.to_ne_bytes());
            if let Some(ending) = &slot.ending {
                ended.push((index, ending.is_truncated, self.cells(py, &ending.row)?));
            }
        }
        Ok((PyByteArray::new(py, &rewards), ended))
    }

    /// All slots' tables, as `float32`.
    pub fn observations<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        let (slots, size) = (&self.batch.slots, self.shape().0 * COLUMNS * size_of::<f32>());
        PyByteArray::new_with(py, slots.len() * size, |bytes| {
            for (bytes, slot) in bytes.chunks_exact_mut(size).zip(slots) {
                let cells = bytes.as_chunks_mut().0.iter_mut().zip(slot.observation.as_flattened());
                cells.for_each(|(bytes, cell)| *bytes = cell.to_ne_bytes());
            }
            Ok(())
        })
    }

    /// The pixels, and their array's shape.
    pub fn picture<'py>(&self, py: Python<'py>, slot: usize) -> PyResult<(Bytes<'py>, [usize; 3])> {
        let drive = self.batch.slots.get(slot).and_then(|slot| slot.drive.as_ref());
        let drive = drive.ok_or_else(|| refused("there is nothing to draw before `reset`"))?;
        let pixels = py.detach(|| picture::draw(&drive.simulation));
        Ok((PyByteArray::new(py, pixels.as_flattened()), [picture::HEIGHT, picture::WIDTH, 3]))
    }

    fn cells<'py>(&self, py: Python<'py>, row: &Row) -> PyResult<Bound<'py, PyDict>> {
        let cells = PyDict::new(py);
        for (name, column) in &self.columns {
            match column {
                Column::Text(cell) => cells.set_item(name, cell(row)),
                Column::Formatted(cell) => cells.set_item(name, cell(row)),
                Column::Flag(cell) => cells.set_item(name, cell(row)),
                Column::Count(cell) => cells.set_item(name, cell(row)),
                Column::Number(cell) => cells.set_item(name, cell(row)),
            }?;
        }
        Ok(cells)
    }
}
