//! The subcommands: one module and one line each.

use std::sync::Arc;

use clap::Subcommand;
use lanebench_runner::registry::Registry;
use lanebench_study::Result;

mod baseline;
mod bench;
mod compare;
mod completions;
mod export;
mod falsify;
mod generate;
mod history;
mod import;
mod init;
mod list;
mod report;
mod reproduce;
mod run;
mod tune;
mod warden;
mod worker;

/// How a command that ran to its end came out.
pub(crate) enum Status {
    Done,
    /// A regression, or a claim that should hold and does not.
    Failed,
}

macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        pub(crate) enum Command {
            $($variant($module::Arguments),)*
        }

        impl Command {
            pub fn run(self, registry: &Arc<Registry>) -> Result<Status> {
                match self {
                    $(Self::$variant(arguments) => $module::run(&arguments, registry),)*
                }
            }
        }
    };
}

commands! {
    Bench => bench,
    Run => run,
    Reproduce => reproduce,
    Report => report,
    Tune => tune,
    Falsify => falsify,
    Generate => generate,
    Import => import,
    Export => export,
    Compare => compare,
    Baseline => baseline,
    History => history,
    List => list,
    Init => init,
    Completions => completions,
    Worker => worker,
    Warden => warden,
}
