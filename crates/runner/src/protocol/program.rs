//! One planner command and its processes, of which each running episode borrows one.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lanebench_core::ParamSpec;

use super::command::{PlannerCommand, fingerprint};
use super::policy::Declared;
use super::prediction::Wanted;
use super::reply::{Hello, excerpt};
use crate::child::{Child, Complaint, Patience, PythonPackage, Warden};
use crate::{Error, Result, interrupt};

/// Imports and model loading take longer than a cycle, so a start has at least this long.
const START_LIMIT: Duration = Duration::from_secs(30);
const MAX_LINES_BEFORE_HELLO: usize = 10_000;

#[derive(Debug)]
pub(crate) struct Program {
    /// With its fingerprint.
    pub command: PlannerCommand,
    /// What it is made of: the files that the command names, and those that it declares.
    pub(crate) files: Vec<PathBuf>,
    pub(super) params: Vec<ParamSpec>,
    pub(super) declared_policy: Option<Declared>,
    pub(super) prediction: Option<Wanted>,
    idle: Mutex<Vec<Child>>,
    echo: Arc<AtomicBool>,
    has_failed: AtomicBool,
    has_garbled_thinking: AtomicBool,
    package: PythonPackage,
    warden: Arc<Warden>,
}

impl Program {
    pub(super) fn start(command: &PlannerCommand, echo: Arc<AtomicBool>) -> Result<Self> {
        let refuse =
            |cause: String| Error::refused(format!("the command `{}` {cause}", command.shown()));
        let cannot_start = |cause| refuse(format!("cannot start: {cause}"));
        let warden = Arc::new(Warden::start().map_err(cannot_start)?);
        let mut program = Self {
            command: command.clone(),
            files: Vec::new(),
            params: Vec::new(),
            declared_policy: None,
            prediction: None,
            idle: Mutex::default(),
            echo,
            has_failed: AtomicBool::new(false),
            has_garbled_thinking: AtomicBool::new(false),
            package: PythonPackage::unpack_into(warden.scratch()).map_err(cannot_start)?,
            warden,
        };
        let launched = program.launch();
        interrupt::check()?;
        let (child, hello) = launched.map_err(|complaint| refuse(complaint.to_string()))?;
        program.give_back(child);
        (program.params, program.declared_policy) = (hello.specs(), hello.policy);
        program.prediction = hello.prediction;
        let named = command.words.iter().filter_map(|word| Some(command.file_in(word)?.1));
        for file in named.chain(hello.files.iter().map(|name| command.folder.join(name))) {
            if !program.files.contains(&file) {
                program.files.push(file);
            }
        }
        program.command.fingerprint = fingerprint(&program.files)
            .map_err(|error| refuse(format!("has a file that cannot be read: {error}")))?;
        Ok(program)
    }

    pub(super) fn time_limit(&self) -> Duration {
        Duration::try_from_secs_f64(self.command.time_limit_s).unwrap_or(START_LIMIT)
    }

    pub(super) fn shows_log(&self) -> bool {
        self.echo.load(Ordering::Relaxed)
    }

    /// Tells of the first failure at once, as a planner that hangs holds its rows back for minutes.
    pub(super) fn warn_once(&self, cause: &str) {
        if !self.has_failed.swap(true, Ordering::Relaxed) && !self.shows_log() {
            self.warn(cause);
        }
    }

    pub(super) fn warn_of_thinking(&self, error: &serde_json::Error) {
        if !self.has_garbled_thinking.swap(true, Ordering::Relaxed) {
            self.warn(&format!("wrote `thinking` that cannot be shown: {error}"));
        }
    }

    fn warn(&self, cause: &str) {
        let first_line = cause.lines().next().unwrap_or_default();
        let text = format!("warning: in an episode, `{}` {first_line}", self.command.shown());
        let _ = writeln!(io::stderr(), "{}", text.replace(char::is_control, " "));
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Child>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn take_idle(&self) -> Option<Child> {
        self.idle().pop()
    }

    pub(super) fn give_back(&self, child: Child) {
        self.idle().push(child);
    }

    /// A new process. The error says what the command did instead.
    pub(super) fn another(&self) -> std::result::Result<Child, Complaint> {
        let (child, hello) = self.launch()?;
        if hello.specs() != self.params
            || hello.policy != self.declared_policy
            || hello.prediction != self.prediction
        {
            return Err(Complaint::new("declared other parameters than at its first start", ""));
        }
        Ok(child)
    }

    fn launch(&self) -> std::result::Result<(Child, Hello), Complaint> {
        let mut command = Command::new(self.command.program());
        command.args(self.command.words.iter().skip(1)).current_dir(&self.command.folder);
        self.package.offer_to(&mut command);
        let mut child = Child::start(&mut command, &self.warden).map_err(|cause| {
            let program = self.command.program();
            Complaint::new(format!("cannot start: {}: {cause}", program.display()), "")
        })?;
        match self.read_hello(&mut child) {
            Ok(hello) => Ok((child, hello)),
            Err(cause) => Err(self.explain(&cause, &child)),
        }
    }

    /// Libraries print banners as they load, so other lines may come first.
    fn read_hello(&self, child: &mut Child) -> std::result::Result<Hello, String> {
        let mut patience = Patience::new(self.time_limit().max(START_LIMIT));
        let mut last_line = String::new();
        for _ in 0..MAX_LINES_BEFORE_HELLO {
            match child.read_line(&mut patience) {
                Ok([]) => {}
                Ok(line) => match Hello::parse(line) {
                    Some(hello) => return hello,
                    None => last_line = format!("; its last line was {}", excerpt(line)),
                },
                Err(failure) => {
                    let cause = child.stop_after(failure);
                    let is_python = self.command.words.iter().any(|word| word.ends_with(".py"));
                    let hint = if is_python { ", which `Planner.serve()` writes" } else { "" };
                    return Err(format!("{cause} before its `hello`{hint}{last_line}"));
                }
            }
        }
        Err(format!("wrote {MAX_LINES_BEFORE_HELLO} lines and no `hello`{last_line}"))
    }

    /// `cause` and the end of the child's log, without the folders that differ between machines.
    pub(super) fn explain(&self, cause: &str, child: &Child) -> Complaint {
        let folders = [self.warden.scratch(), &self.command.folder];
        let prefixes = folders.map(|folder| format!("{}/", folder.display()));
        Complaint::new(
            cause,
            &prefixes.iter().fold(child.log(), |log, prefix| log.replace(prefix, "")),
        )
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // All are told first, so that they end side by side.
        self.idle().iter_mut().for_each(Child::close_input);
    }
}
