//! Internal to lanebench: benchmarks, statistics, the gate, tuning and falsification.
