//! A child process to talk to, which can neither block this one nor outlive it.

mod complaint;
mod python;
#[cfg_attr(not(unix), path = "unsupported.rs")]
mod system;
mod warden;

use std::fmt;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use complaint::Complaint;
pub(crate) use python::PythonPackage;
pub(crate) use system::{is_executable, make_executable};
pub(crate) use warden::Warden;
pub use warden::keep_watch;

use crate::interrupt;

/// How often a wait looks for Ctrl-C and for the child's end.
const GLANCE: Duration = Duration::from_millis(100);
/// How long a child has to end by itself once its input is closed.
const GRACE: Duration = Duration::from_secs(1);
const MAX_LINE_BYTES: usize = 16 << 20;
const KEPT_LOG_BYTES: usize = 16 << 10;
const PIPE_BYTES: usize = 64 << 10;

/// Why an exchange with a child failed.
#[derive(Debug)]
pub(crate) enum Failure {
    /// It ended, or closed its end of a pipe.
    Gone,
    TimedOut(Duration),
    EndlessLine,
    Interrupted,
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == ErrorKind::BrokenPipe { Self::Gone } else { Self::Io(error) }
    }
}

/// The time that a child has for one exchange.
pub(crate) struct Patience {
    limit: Duration,
    spent: Duration,
    looked: Instant,
}

impl Patience {
    pub fn new(limit: Duration) -> Self {
        Self { limit, spent: Duration::ZERO, looked: Instant::now() }
    }

    /// How long the next wait may take.
    fn next_wait(&mut self) -> Result<Duration, Failure> {
        let before = std::mem::replace(&mut self.looked, Instant::now());
        // A longer gap means that this process was suspended, which is not the child's fault.
        self.spent += (self.looked - before).min(2 * GLANCE);
        let left = self.limit.checked_sub(self.spent).ok_or(Failure::TimedOut(self.limit))?;
        Ok(left.min(GLANCE))
    }
}

/// It leads a process group of its own, so Ctrl-C at the terminal does not reach it, and whatever
/// it starts is ended with it.
pub(crate) struct Child {
    process: std::process::Child,
    warden: Arc<Warden>,
    input: Option<ChildStdin>,
    output: Option<ChildStdout>,
    errors: Option<ChildStderr>,
    block: Box<[u8]>,
    /// Output that has arrived; the first `taken` bytes have been handed out.
    received: Vec<u8>,
    taken: usize,
    /// The end of its standard error.
    log: Vec<u8>,
    echoes_log: bool,
    is_stopped: bool,
}

impl Child {
    pub fn start(command: &mut Command, warden: &Arc<Warden>) -> io::Result<Self> {
        system::give_own_group(command)?;
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        warden.watch(process.id());
        let child = Self {
            input: process.stdin.take(),
            output: process.stdout.take(),
            errors: process.stderr.take(),
            process,
            warden: warden.clone(),
            block: vec![0; PIPE_BYTES].into(),
            received: Vec::new(),
            taken: 0,
            log: Vec::new(),
            echoes_log: false,
            is_stopped: false,
        };
        child.input.as_ref().map(system::never_block).transpose()?;
        Ok(child)
    }

    pub fn send(&mut self, mut bytes: &[u8], patience: &mut Patience) -> Result<(), Failure> {
        while !bytes.is_empty() {
            match self.input.as_mut().ok_or(Failure::Gone)?.write(bytes) {
                Ok(written) => bytes = &bytes[written..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.wait(true, patience)?,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// The next line of its output, without the line end.
    pub fn read_line(&mut self, patience: &mut Patience) -> Result<&[u8], Failure> {
        self.received.drain(..std::mem::take(&mut self.taken));
        let mut searched = 0;
        loop {
            if let Some(end) = self.received[searched..].iter().position(|&byte| byte == b'\n') {
                self.taken = searched + end + 1;
                return Ok(self.received[..self.taken].trim_ascii_end());
            }
            searched = self.received.len();
            if searched > MAX_LINE_BYTES {
                return Err(Failure::EndlessLine);
            }
            self.wait(false, patience)?;
        }
    }

    pub fn read_bytes(&mut self, count: usize, patience: &mut Patience) -> Result<&[u8], Failure> {
        self.received.drain(..std::mem::take(&mut self.taken));
        while self.received.len() < count {
            self.wait(false, patience)?;
        }
        self.taken = count;
        Ok(&self.received[..count])
    }

    /// Waits until more output has arrived or, if `to_write`, there is room for more input.
    fn wait(&mut self, to_write: bool, patience: &mut Patience) -> Result<(), Failure> {
        interrupt::check().map_err(|_| Failure::Interrupted)?;
        if self.output.is_none() {
            return Err(Failure::Gone);
        }
        // A process that it started may hold the pipes open after its end.
        if !self.take_in(to_write, patience.next_wait()?)?
            && self.process.try_wait()?.is_some()
            && !self.take_in(false, Duration::ZERO)?
        {
            return Err(Failure::Gone);
        }
        if to_write && self.received.len() > MAX_LINE_BYTES {
            return Err(Failure::EndlessLine);
        }
        Ok(())
    }

    /// Reads what the child has written, and returns whether there was anything.
    fn take_in(&mut self, to_write: bool, timeout: Duration) -> io::Result<bool> {
        let input = self.input.as_ref().filter(|_| to_write);
        let (has_output, has_errors) =
            system::wait_for_pipes(self.output.as_ref(), self.errors.as_ref(), input, timeout)?;
        if has_errors {
            let bytes = read_block(&mut self.errors, &mut self.block)?;
            if self.echoes_log {
                let _ = io::stderr().write_all(bytes);
            }
            self.log.extend_from_slice(bytes);
            self.log.drain(..self.log.len().saturating_sub(KEPT_LOG_BYTES));
        }
        if has_output {
            self.received.extend_from_slice(read_block(&mut self.output, &mut self.block)?);
        }
        Ok(has_output || has_errors)
    }

    /// The end of what it has written to standard error.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.log).into_owned()
    }

    /// Forgets the log so far. With `echo`, what follows also goes to this process's standard error.
    pub fn restart_log(&mut self, echo: bool) {
        self.log.clear();
        self.echoes_log = echo;
    }

    /// Asks it to end, by closing its input.
    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Ends it and all that it started. Returns its status if it ended by itself.
    pub fn stop(&mut self) -> Option<ExitStatus> {
        self.stop_within(GRACE)
    }

    fn stop_within(&mut self, grace: Duration) -> Option<ExitStatus> {
        if std::mem::replace(&mut self.is_stopped, true) {
            return None;
        }
        self.close_input();
        let deadline = Instant::now() + grace;
        let mut status = None;
        while status.is_none() && Instant::now() < deadline {
            status = self.process.try_wait().ok().flatten();
            let _ = self.take_in(false, Duration::from_millis(1));
            self.received.clear();
        }
        system::kill_group(self.process.id());
        // It may have left its group.
        let _ = self.process.kill();
        let _ = self.process.wait();
        self.warden.forget(self.process.id());
        status
    }

    /// Ends it after a failure, and says what it did.
    pub fn stop_after(&mut self, failure: Failure) -> String {
        let grace = if matches!(failure, Failure::Gone) { 5 * GRACE } else { Duration::ZERO };
        match (failure, self.stop_within(grace)) {
            (Failure::Gone, Some(status)) => {
                if status.code().is_none() {
                    // A signal to a whole job, as from Slurm, may reach this process a moment
                    // later. The failure must then count as an interruption, and not as a row.
                    std::thread::sleep(GLANCE);
                }
                format!("ended with {status}")
            }
            (Failure::Gone, None) => "closed its standard input or output".to_owned(),
            (Failure::TimedOut(limit), _) => {
                format!("gave no answer within the time limit of {} s", limit.as_secs_f64())
            }
            (Failure::EndlessLine, _) => {
                format!("wrote a line of more than {} MB", MAX_LINE_BYTES >> 20)
            }
            (Failure::Interrupted, _) => "was interrupted".to_owned(),
            (Failure::Io(error), _) => format!("could not be reached: {error}"),
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.stop();
    }
}

impl fmt::Debug for Child {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Child({})", self.process.id())
    }
}

/// One read from a pipe that is ready. At its end the pipe is closed.
fn read_block<'a>(pipe: &mut Option<impl Read>, block: &'a mut [u8]) -> io::Result<&'a [u8]> {
    let count = pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(block))?;
    if count == 0 {
        *pipe = None;
    }
    Ok(&block[..count])
}
