//! Internal to lanebench: scenario families, suites, scenario files and CommonRoad.

pub mod input;
