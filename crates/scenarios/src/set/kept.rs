//! Scenarios that were read from files. A folder can hold more than memory does, so those beyond
//! a share of it wait in a temporary file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use lanebench_core::{Scenario, Split, seed};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::fingerprint;
use crate::input::InputError;
use crate::memory;

/// A scenario takes about this many times its packed length in memory.
const UNPACKING: usize = 2;
/// The JSON that a fingerprint is usually taken of is several times a scenario's own size.
const LARGEST_AS_TEXT_BYTES: usize = 64 << 20;

static AT_HAND_BYTES: AtomicUsize = AtomicUsize::new(0);
/// It has no name, so the system removes it however the program ends.
static SHELF: Mutex<Option<File>> = Mutex::new(None);

/// What the memory that a scenario's episodes take depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub bytes: usize,
    pub actors: usize,
    pub sensor_delay_s: f64,
}

/// Cheap to clone. It is serialised as its scenario.
#[derive(Clone, Debug)]
pub struct Kept(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    id: String,
    split: Split,
    parameter_names: Vec<String>,
    label_names: Vec<String>,
    size: Size,
    place: Place,
}

#[derive(Debug)]
enum Place {
    AtHand(Arc<Scenario>),
    /// Whoever asks while it is unpacked shares that copy.
    Shelved {
        offset: u64,
        unpacked: Mutex<Weak<Scenario>>,
    },
}

impl Kept {
    pub fn new(scenario: Scenario) -> Self {
        Self::within(scenario, memory::usable_bytes() / 16)
    }

    /// For a scenario that is about to be driven.
    pub fn at_hand(scenario: Scenario) -> Self {
        Self::within(scenario, usize::MAX)
    }

    fn within(scenario: Scenario, room_bytes: usize) -> Self {
        let packed_bytes = postcard::experimental::serialized_size(&scenario).unwrap_or(0);
        let size = Size {
            bytes: UNPACKING * packed_bytes,
            actors: scenario.actors.len(),
            sensor_delay_s: scenario.sensor.delay_s,
        };
        let (id, split) = (scenario.id.clone(), scenario.split());
        let parameter_names = scenario.parameters.iter().map(|(name, _)| name.clone()).collect();
        let label_names = scenario.labels.iter().map(|(name, _)| name.clone()).collect();
        let fits = size.bytes.saturating_add(AT_HAND_BYTES.load(Ordering::Relaxed)) <= room_bytes;
        // Where no temporary file can be written, memory is still worth a try.
        let place = match (!fits).then(|| shelve(&scenario)) {
            Some(Ok(offset)) => Place::Shelved { offset, unpacked: Mutex::default() },
            _ => {
                AT_HAND_BYTES.fetch_add(size.bytes, Ordering::Relaxed);
                Place::AtHand(Arc::new(scenario))
            }
        };
        Self(Arc::new(Inner { id, split, parameter_names, label_names, size, place }))
    }

    pub fn id(&self) -> &str {
        &self.0.id
    }

    pub fn split(&self) -> Split {
        self.0.split
    }

    pub fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.0.parameter_names.iter().map(String::as_str)
    }

    pub fn label_names(&self) -> &[String] {
        &self.0.label_names
    }

    pub fn size(&self) -> Size {
        self.0.size
    }

    pub fn get(&self) -> Result<Arc<Scenario>, InputError> {
        let (offset, unpacked) = match &self.0.place {
            Place::AtHand(scenario) => return Ok(scenario.clone()),
            Place::Shelved { offset, unpacked } => (*offset, unpacked),
        };
        let mut unpacked = unpacked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(scenario) = unpacked.upgrade() {
            return Ok(scenario);
        }
        let scenario = unshelve(offset, self.0.size.bytes / UNPACKING).map_err(|error| {
            InputError::without_file(format!(
                "{} is lost from its temporary file: {error}",
                self.id()
            ))
        })?;
        *unpacked = Arc::downgrade(&scenario);
        Ok(scenario)
    }

    /// One that is lost stays so, and fails when it is driven.
    pub(super) fn renamed(&self, id: String) -> Self {
        let Ok(scenario) = self.get() else { return self.clone() };
        Self::new(Scenario { id, ..Arc::unwrap_or_clone(scenario) })
    }

    /// `hash`, carried on over the scenario's content. One that is lost fails when it is driven.
    pub(super) fn fingerprint(&self, hash: u64) -> u64 {
        let Ok(scenario) = self.get() else { return hash };
        if self.0.size.bytes <= LARGEST_AS_TEXT_BYTES {
            return seed::derive(hash, &fingerprint::text(&scenario));
        }
        let mut packed = Vec::with_capacity(self.0.size.bytes / UNPACKING);
        postcard::to_io(&*scenario, &mut packed).expect("it has been measured this way");
        seed::derive(hash ^ seed::fingerprint(&packed), "packed")
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        if let Place::AtHand(_) = self.place {
            AT_HAND_BYTES.fetch_sub(self.size.bytes, Ordering::Relaxed);
        }
    }
}

fn with_shelf<T>(work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
    match &mut *SHELF.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(file) => work(file),
        none => work(none.insert(tempfile::tempfile()?)),
    }
}

fn shelve(scenario: &Scenario) -> io::Result<u64> {
    with_shelf(|file| {
        let offset = file.seek(SeekFrom::End(0))?;
        postcard::to_io(scenario, BufWriter::new(file)).map_err(io::Error::other)?.into_inner()?;
        Ok(offset)
    })
}

fn unshelve(offset: u64, length: usize) -> io::Result<Arc<Scenario>> {
    let mut packed = vec![0; length];
    with_shelf(|file| {
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut packed))
    })?;
    postcard::from_bytes(&packed).map_err(io::Error::other)
}

impl PartialEq for Kept {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl Serialize for Kept {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Kept {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Scenario::deserialize(deserializer).map(Self::at_hand)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario_from_id;

    #[test]
    fn a_shelved_scenario_is_the_one_that_was_read() {
        let ids = ["cut-in-v1-0-1", "dense-traffic-v1-0-2", "lane-drop-v1-0-3"];
        let scenarios = ids.map(|id| scenario_from_id(id).unwrap());
        let shelved = scenarios.clone().map(|scenario| Kept::within(scenario, 0));
        for (scenario, shelved) in scenarios.into_iter().zip(shelved).rev() {
            assert!(matches!(shelved.0.place, Place::Shelved { .. }));
            assert_eq!(*shelved.get().unwrap(), scenario);
            assert_eq!(postcard::to_stdvec(&shelved), postcard::to_stdvec(&scenario));
            assert_eq!(shelved.fingerprint(7), Kept::new(scenario).fingerprint(7));
        }
    }
}
