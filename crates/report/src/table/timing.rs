//! `timing.parquet`: a row for each planner and tracker.

use lanebench_runner::execute::Timing;
use lanebench_runner::registry::Entrant;

use super::Table;

pub const TIMING_FILE: &str = "timing.parquet";

pub fn timing_table<'r>(timings: &'r [(&Entrant, Timing)]) -> Table<'r, (&'r Entrant, Timing)> {
    Table::of(timings)
        .text("planner", |(entrant, _)| entrant.planner.name.as_str())
        .text("tracker", |(entrant, _)| entrant.tracker.as_str())
        .integer("episodes", |(_, timing)| timing.episodes as i64)
        .number("simulated_s", |(_, timing)| timing.simulated_s)
        .number("episode_time_s", |(_, timing)| timing.episode_time_s)
        .integer("plan_cycles", |(_, timing)| timing.cycles as i64)
        .number("plan_time_s", |(_, timing)| timing.plan_time_s)
        .number("plan_median_s", |(_, timing)| timing.cycle_quantile_s(0.5))
        .number("plan_p99_s", |(_, timing)| timing.cycle_quantile_s(0.99))
        .number("plan_max_s", |(_, timing)| {
            timing.cycle_quantile_s(1.0).map(|_| timing.longest_cycle_s)
        })
}
