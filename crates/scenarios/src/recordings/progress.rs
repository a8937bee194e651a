//! Telling the caller how far an import has come, and letting it stop there.

use crate::input::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Counted in bytes of all files.
    Reading,
    /// Counted in vehicles of all recordings.
    Mining,
}

/// Is told the stage, how much of it is done, and its whole. Returns whether to go on.
pub type Watch<'w> = &'w mut dyn FnMut(Stage, u64, u64) -> bool;

pub struct Progress<'w> {
    watch: Watch<'w>,
    stage: Stage,
    total: u64,
    /// In the files or recordings before the present one.
    before: u64,
    done: u64,
}

impl<'w> Progress<'w> {
    pub fn new(watch: Watch<'w>, total_bytes: u64) -> Self {
        Self { watch, stage: Stage::Reading, total: total_bytes, before: 0, done: 0 }
    }

    pub fn start_mining(&mut self, vehicles: usize) {
        (self.stage, self.total, self.before, self.done) = (Stage::Mining, vehicles as u64, 0, 0);
    }

    /// Moves on from a file or a recording of this size.
    pub fn pass(&mut self, size: u64) -> Result<(), InputError> {
        self.before += size;
        self.tell(self.before)
    }

    /// This many bytes into the present file.
    #[inline]
    pub fn reading(&mut self, bytes: u64) -> Result<(), InputError> {
        if self.before + bytes < self.done + (1 << 20) {
            Ok(())
        } else {
            self.tell(self.before + bytes)
        }
    }

    /// Smoothing is quick and is not counted, but can be stopped.
    pub fn smoothing(&mut self, vehicles: usize) -> Result<(), InputError> {
        if vehicles.is_multiple_of(256) { self.tell(self.done) } else { Ok(()) }
    }

    /// This many vehicles into the present recording.
    pub fn mining(&mut self, vehicles: usize) -> Result<(), InputError> {
        self.tell(self.before + vehicles as u64)
    }

    fn tell(&mut self, done: u64) -> Result<(), InputError> {
        self.done = done;
        let goes_on = (self.watch)(self.stage, done.min(self.total), self.total);
        if goes_on { Ok(()) } else { Err(InputError::without_file("the import was stopped")) }
    }
}
