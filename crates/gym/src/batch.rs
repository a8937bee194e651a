//! Many episodes, stepped side by side. No result depends on the number of threads.

use lanebench_planners::policy::{Action, COLUMNS};
use lanebench_runner::Result;
use rayon::ThreadPool;
use rayon::prelude::*;

use crate::drive::{Drive, Ending, Settings, Start};

/// One of the environments, and what its last step gave.
pub struct Slot {
    /// `None` before the first reset.
    pub drive: Option<Box<Drive>>,
    pub observation: Vec<[f32; COLUMNS]>,
    pub reward: f64,
    pub ending: Option<Box<Ending>>,
}

pub struct Batch {
    pub settings: Settings,
    pub slots: Vec<Slot>,
    /// Without one, the caller's thread does the work.
    pool: Option<ThreadPool>,
}

impl Batch {
    pub fn new(settings: Settings, size: usize, pool: Option<ThreadPool>) -> Self {
        let observation = vec![[0.0; COLUMNS]; settings.interface.rows()];
        let slot =
            |_| Slot { drive: None, observation: observation.clone(), reward: 0.0, ending: None };
        Self { slots: (0..size).map(slot).collect(), settings, pool }
    }

    /// Starts an episode in each slot that is given a start.
    pub fn reset(&mut self, starts: &[Option<Start>]) -> Result<()> {
        self.for_each(starts, |slot, start, settings| {
            if let Some(start) = start {
                let drive = slot.drive.insert(Box::new(Drive::new(start.clone(), settings)?));
                drive.observe(&mut slot.observation);
            }
            Ok(())
        })
    }

    /// An episode that has ended stays as it is, and earns nothing.
    pub fn step(&mut self, actions: &[Action]) -> Result<()> {
        self.for_each(actions, |slot, &action, settings| {
            (slot.reward, slot.ending) = (0.0, None);
            if let Some(drive) = slot.drive.as_mut().filter(|drive| !drive.has_ended) {
                (slot.reward, slot.ending) = drive.step(action, settings)?;
                drive.observe(&mut slot.observation);
            }
            Ok(())
        })
    }

    fn for_each<Input: Sync>(
        &mut self,
        inputs: &[Input],
        work: impl Fn(&mut Slot, &Input, &Settings) -> Result<()> + Sync,
    ) -> Result<()> {
        let Self { settings, slots, pool } = self;
        let work = |(slot, input): (&mut Slot, &Input)| work(slot, input, settings);
        match pool {
            Some(pool) => pool.install(|| slots.par_iter_mut().zip(inputs).try_for_each(work)),
            None => slots.iter_mut().zip(inputs).try_for_each(work),
        }
    }
}
