//! `lanebench completions`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::CommandFactory;
use clap_complete::Shell;
use lanebench_runner::registry::Registry;
use lanebench_study::Result;

use super::Status;
use crate::{cli, terminal};

/// Print a script that lets a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(lanebench completions bash)\n  \
                        lanebench completions fish > ~/.config/fish/completions/lanebench.fish")]
pub(crate) struct Arguments {
    /// The shell that will read it
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub(super) fn run(arguments: &Arguments, _: &Arc<Registry>) -> Result<Status> {
    // The generators would offer hidden subcommands too.
    let whole = cli::Arguments::command();
    let visible = whole.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut command =
        clap::Command::new("lanebench").version(env!("CARGO_PKG_VERSION")).subcommands(visible);
    // A program with planners of its own has another name.
    let program = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let name = program.file_stem().and_then(|name| name.to_str()).unwrap_or("lanebench");
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, name, &mut script);
    terminal::say(String::from_utf8_lossy(&script).replace('\t', "    ").trim_end());
    Ok(Status::Done)
}
