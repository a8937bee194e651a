//! Internal to lanebench: scenario families, suites, scenario files, CommonRoad and OpenSCENARIO.

pub mod commonroad;
mod datasets;
mod families;
mod file;
mod generate;
pub mod input;
pub mod memory;
mod opendrive;
pub mod openscenario;
pub mod recordings;
mod set;
mod suite;

pub use datasets::built_in_files;
pub use families::{families, family};
pub use file::{parse_scenario, read_scenario, scenario_to_toml};
pub use generate::{Family, Parameter, scenario_from_id};
pub use set::{Kept, MAX_COUNT, ReadCorpus, ScenarioRef, ScenarioSet, Size, Skipped};
pub use suite::{BuiltInSuite, Suite, suites};
