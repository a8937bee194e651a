//! Internal to lanebench: scenario families, suites, scenario files and CommonRoad.

pub mod commonroad;
pub mod input;
