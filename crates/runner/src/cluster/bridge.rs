//! This end of `python/lanebench/_bridge.py`. Each message is a line of JSON, then any bytes
//! that it announces. Both ends are built into one program, so the format needs no version.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::child::{Child, Complaint, Failure, Patience, PythonPackage, Warden};
use crate::{Error, PROGRAM_VERSION, Result, interrupt};

/// Names the Python that has dask.distributed.
const PYTHON_VARIABLE: &str = "LANEBENCH_PYTHON";
/// The bridge reports every second while it waits, so this much silence means that it hangs.
const SILENCE_LIMIT: Duration = Duration::from_secs(600);

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Order<'a> {
    /// Bytes that every later chunk needs.
    Share {
        bytes: usize,
    },
    Submit {
        bytes: usize,
        /// What messages call the chunk.
        label: &'a str,
    },
    /// Asks for the oldest chunk's result.
    Collect,
    Cancel,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Report {
    Waiting { status: Status },
    Result { status: Status, bytes: usize },
    Error { message: String },
}

#[derive(Deserialize)]
struct Status {
    threads: usize,
    /// What the user should hear of, such as a lost worker.
    notes: Vec<String>,
}

pub(super) struct Bridge {
    child: Child,
    address: String,
    /// `None` until the first report.
    threads: Option<usize>,
    note: fn(&str),
}

impl Bridge {
    pub fn connect(address: &str, note: fn(&str)) -> Result<Self> {
        let python = python();
        let start = || {
            let warden = Arc::new(Warden::start()?);
            let mut command = Command::new(&python);
            command.args(["-m", "lanebench._bridge", address, PROGRAM_VERSION]);
            PythonPackage::unpack_into(warden.scratch())?.offer_to(&mut command);
            Child::start(&mut command, &warden)
        };
        let child = start().map_err(|cause| {
            Error::refused(format!(
                "--cluster needs Python with dask.distributed, and `{}` cannot start: {cause}; \
                 {PYTHON_VARIABLE} can name another",
                python.display()
            ))
        })?;
        let mut bridge = Self { child, address: address.to_owned(), threads: None, note };
        bridge.receive()?;
        Ok(bridge)
    }

    /// How many chunks the cluster could run at once when it last reported.
    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0)
    }

    pub fn share(&mut self, parcel: &[u8]) -> Result<()> {
        self.send(&Order::Share { bytes: parcel.len() }, parcel)
    }

    pub fn submit(&mut self, chunk: &[u8], label: &str) -> Result<()> {
        self.send(&Order::Submit { bytes: chunk.len(), label }, chunk)
    }

    /// The oldest chunk's result, or `None` if it takes more than a moment longer.
    pub fn collect(&mut self) -> Result<Option<Vec<u8>>> {
        self.send(&Order::Collect, &[])?;
        self.receive()
    }

    /// Drops the chunks that are under way.
    pub fn cancel(&mut self) {
        // If the bridge is gone, the scheduler has dropped them already.
        let _ = self.send(&Order::Cancel, &[]);
    }

    fn send(&mut self, order: &Order, bytes: &[u8]) -> Result<()> {
        let mut message = serde_json::to_vec(order).map_err(Error::refused)?;
        message.push(b'\n');
        message.extend_from_slice(bytes);
        let sent = self.child.send(&message, &mut Patience::new(SILENCE_LIMIT));
        sent.map_err(|failure| self.lost(failure))
    }

    fn receive(&mut self) -> Result<Option<Vec<u8>>> {
        let mut patience = Patience::new(SILENCE_LIMIT);
        let report = loop {
            // Python's start-up hooks may print before the bridge takes the stream for itself.
            match self.child.read_line(&mut patience).map(serde_json::from_slice) {
                Ok(Ok(report)) => break report,
                Ok(Err(_)) => {}
                Err(failure) => return Err(self.lost(failure)),
            }
        };
        let (Status { threads, notes }, result) = match report {
            Report::Error { message } => return Err(self.refuse(&message)),
            Report::Waiting { status } => (status, None),
            Report::Result { status, bytes } => {
                let read = self.child.read_bytes(bytes, &mut patience).map(<[u8]>::to_vec);
                (status, Some(read.map_err(|failure| self.lost(failure))?))
            }
        };
        notes.iter().for_each(|note| (self.note)(note));
        if self.threads.replace(threads) != Some(0) && threads == 0 {
            (self.note)(&format!("waiting for workers to join the cluster at {}", self.address));
        }
        Ok(result)
    }

    fn lost(&mut self, failure: Failure) -> Error {
        let cause = format!("Dask's client {}", self.child.stop_after(failure));
        interrupt::check()
            .err()
            .unwrap_or_else(|| self.refuse(&Complaint::new(cause, &self.child.log()).to_string()))
    }

    fn refuse(&self, cause: &str) -> Error {
        Error::refused(format!("cluster {}: {cause}", self.address))
    }
}

/// A wheel puts this program beside its environment's Python.
fn python() -> PathBuf {
    let beside = std::env::current_exe().ok().map(|program| program.with_file_name("python3"));
    let named = std::env::var_os(PYTHON_VARIABLE).map(PathBuf::from);
    named.or(beside.filter(|python| python.is_file())).unwrap_or("python3".into())
}
