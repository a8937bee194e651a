//! The whole lanebench command line, with one more planner and one more tracker:
//! `cargo run --release -- bench --planners follower,srn --tracker mpc,pursuit --out results`

pub mod planner;
pub mod tracker;

fn main() -> std::process::ExitCode {
    lanebench::Cli::new().planner(planner::follower()).tracker(tracker::pursuit()).run()
}
