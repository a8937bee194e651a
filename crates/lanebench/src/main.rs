//! The `lanebench` program, with the built-in planners.

fn main() -> std::process::ExitCode {
    lanebench::Cli::new().run()
}
