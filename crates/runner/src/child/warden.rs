//! A second process that tidies up after this one, even if this one is killed.
//!
//! The warden is this same program, run as `lanebench warden`. It reads a line `+ID` for each
//! process group that is started and `-ID` for each that has ended. Its input closes when this
//! process ends, however that happens, and it then kills the groups that are left.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::system;

const FOLDER_PREFIX: &str = "lanebench-scratch-";

#[derive(Debug)]
pub(crate) struct Warden {
    process: Child,
    scratch: TempDir,
}

impl Warden {
    pub fn start() -> io::Result<Self> {
        let temporary = std::env::temp_dir();
        let scratch = temporary
            .canonicalize()
            .and_then(|parent| TempDir::with_prefix_in(FOLDER_PREFIX, parent))
            .map_err(|cause| {
                io::Error::other(format!(
                    "no folder can be made in {}: {cause}",
                    temporary.display()
                ))
            })?;
        system::make_executable(scratch.path())?;
        // Linux's link still works after the program's file has been replaced by a new build.
        let link = PathBuf::from("/proc/self/exe");
        let mut command = Command::new(if link.exists() { link } else { std::env::current_exe()? });
        system::give_own_group(&mut command)?;
        command.arg("warden").arg(scratch.path());
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { process: command.spawn()?, scratch })
    }

    /// A private folder that goes when the warden does.
    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub(super) fn watch(&self, group: u32) {
        self.tell(&format!("+{group}\n"));
    }

    pub(super) fn forget(&self, group: u32) {
        self.tell(&format!("-{group}\n"));
    }

    /// One short write to a pipe is never mixed with another thread's.
    fn tell(&self, line: &str) {
        if let Some(mut input) = self.process.stdin.as_ref() {
            // Without a warden, children are still ended in every case but a kill.
            let _ = input.write_all(line.as_bytes());
        }
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        // Every child holds the warden, so none is left for it to end.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The warden's own work.
pub fn keep_watch(scratch: &Path) {
    let mut groups = BTreeSet::new();
    for line in io::stdin().lines().map_while(Result::ok) {
        match line.split_at_checked(1).map(|(sign, group)| (sign, group.parse::<u32>())) {
            Some(("+", Ok(group))) => groups.insert(group),
            Some(("-", Ok(group))) => groups.remove(&group),
            _ => false,
        };
    }
    groups.into_iter().for_each(system::kill_group);
    if scratch.file_name().is_some_and(|name| name.to_string_lossy().starts_with(FOLDER_PREFIX)) {
        let _ = std::fs::remove_dir_all(scratch);
    }
}
