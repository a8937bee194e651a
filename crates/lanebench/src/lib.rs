//! Benchmarks and tunes lane-change and obstacle-avoidance planners in closed loop.
