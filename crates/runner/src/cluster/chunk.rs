//! A job on its way to a worker, and its result on the way back.
//!
//! A worker reads a line with the version of lanebench that sent the chunk. That line is the same
//! in every release, so any two can tell that they differ. Then come the chunk and the planners'
//! files, each after its length in eight bytes.

use std::io::{self, BufRead, Read, Write};

use lanebench_core::seed;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::files::Parcel;
use crate::execute::{Job, JobResult, run_job};
use crate::registry::{Entrant, PlannerSource, Registry};
use crate::{Error, PROGRAM_VERSION, Result, interrupt};

/// Separates the result from anything that a planner in the worker's own process has printed.
const RESULT_MARK: &[u8] = b"\0lanebench result\0";

#[derive(Serialize, Deserialize)]
struct Chunk {
    job: Job,
    /// See [`declarations`].
    declarations: u64,
}

pub(super) fn encode(job: Job, registry: &Registry) -> Result<Vec<u8>> {
    let declarations = declarations(&job.entrants, registry)?;
    postcard::to_stdvec(&Chunk { job, declarations }).map_err(Error::refused)
}

/// Enough for a user to run the chunk's episodes again.
pub(super) fn label(job: &Job) -> String {
    let planners = match &job.entrants[..] {
        [only] => format!("`{}`", only.planner.name),
        all => format!("{} planners", all.len()),
    };
    let scenarios = match &job.scenarios[..] {
        [first, .., last] => {
            format!("{} scenarios from {} to {}", job.scenarios.len(), first.id(), last.id())
        }
        few => few.iter().map(|scenario| scenario.id()).collect(),
    };
    format!("the chunk of {planners} on {scenarios}")
}

pub(super) fn decode_result(output: &[u8]) -> Result<JobResult> {
    let mark = output.windows(RESULT_MARK.len()).position(|bytes| bytes == RESULT_MARK);
    decode(mark.map_or(&[], |at| &output[at + RESULT_MARK.len()..]))
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Ok(value),
        _ => Err(another_build()),
    }
}

fn another_build() -> Error {
    Error::refused(format!(
        "the run and a worker have different builds of lanebench {PROGRAM_VERSION}; \
         install the same one everywhere"
    ))
}

/// A fingerprint of how the entrants' built-in code declares itself. It tells a user's planner
/// from a built-in one of the same name, and notices changed defaults within one version.
fn declarations(entrants: &[Entrant], registry: &Registry) -> Result<u64> {
    let mut bytes = Vec::new();
    for entrant in entrants {
        let mut specs = registry.tracker(&entrant.tracker)?.specs();
        if let source @ PlannerSource::Registered(_) = &entrant.planner.source {
            let planner = registry.definition(source)?;
            bytes.extend(planner.summary().bytes());
            specs.extend(planner.defaults().iter().map(|(spec, _)| spec.clone()));
        }
        bytes = postcard::to_extend(&specs, bytes).map_err(Error::refused)?;
    }
    Ok(seed::fingerprint(&bytes))
}

/// Runs the chunk on standard input and writes its result to standard output. It stops early if
/// the input closes, as it does when the Dask worker has died or the chunk is no longer wanted.
pub fn serve_chunk(registry: &Registry) -> Result<()> {
    let (Chunk { mut job, declarations: expected }, parcel) = read_request(io::stdin().lock())?;
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        interrupt::request();
    });
    if declarations(&job.entrants, registry)? != expected {
        return Err(another_build());
    }
    let _unpacked = parcel.map(|parcel| parcel.unpack_for(&mut job)).transpose()?;
    let result = run_job(registry, &job)?;
    let bytes = postcard::to_extend(&result, RESULT_MARK.to_vec()).map_err(Error::refused)?;
    let mut output = io::stdout().lock();
    output.write_all(&bytes).and_then(|()| output.flush()).map_err(Error::io("standard output"))
}

fn read_request(mut input: impl BufRead) -> Result<(Chunk, Option<Parcel>)> {
    let mut version = String::new();
    (&mut input).take(100).read_line(&mut version).map_err(Error::io("standard input"))?;
    if version.trim() != PROGRAM_VERSION {
        return Err(Error::refused(format!(
            "it has lanebench {PROGRAM_VERSION} and the run has {}; \
             install the same version everywhere",
            version.trim()
        )));
    }
    let mut read_part = || -> io::Result<Vec<u8>> {
        let (mut length, mut bytes) = ([0; 8], Vec::new());
        input.read_exact(&mut length)?;
        (&mut input).take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let chunk = read_part().map_err(Error::io("standard input"))?;
    let parcel = read_part().map_err(Error::io("standard input"))?;
    Ok((decode(&chunk)?, (!parcel.is_empty()).then(|| decode(&parcel)).transpose()?))
}
