//! What children need from a Unix system.

use std::fs::{self, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command};
use std::time::Duration;

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

pub fn give_own_group(command: &mut Command) -> io::Result<()> {
    command.process_group(0);
    Ok(())
}

pub fn kill_group(leader: u32) {
    // Group 0 would be this process's own, and a group that is gone already is no error.
    if let Ok(leader @ 2..) = i32::try_from(leader) {
        let _ = killpg(Pid::from_raw(leader), Signal::SIGKILL);
    }
}

pub fn never_block(input: &ChildStdin) -> io::Result<()> {
    fcntl(input, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    Ok(())
}

/// Waits until one of the pipes is ready, and returns whether `output` and `errors` can be read.
pub fn wait_for_pipes(
    output: Option<&ChildStdout>,
    errors: Option<&ChildStderr>,
    input: Option<&ChildStdin>,
    timeout: Duration,
) -> io::Result<(bool, bool)> {
    // In this order, whatever was logged before an answer is seen no later than the answer.
    let pipes = [
        output.map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLIN)),
        errors.map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLIN)),
        input.map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLOUT)),
    ];
    let mut pipes: Vec<PollFd> = pipes.into_iter().flatten().collect();
    match poll(&mut pipes, u16::try_from(timeout.as_micros().div_ceil(1000)).unwrap_or(u16::MAX)) {
        Ok(_) | Err(Errno::EINTR) => {}
        Err(error) => return Err(error.into()),
    }
    let mut ready = pipes.iter().map(|pipe| pipe.any().unwrap_or(true));
    let mut is_ready = |is_open: bool| is_open && ready.next() == Some(true);
    Ok((is_ready(output.is_some()), is_ready(errors.is_some())))
}

/// Lets its owner, and nobody else, read, write and run a file or enter a folder.
pub fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o700))
}

pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o111 != 0)
}
