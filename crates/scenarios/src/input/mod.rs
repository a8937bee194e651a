//! Reading users' files. Every one of them comes in through here, so all are decoded, limited
//! and refused alike.
//!
//! ```
//! use lanebench_scenarios::input::{InputError, parse_toml};
//!
//! let document = parse_toml("example.toml".as_ref(), "Speed = '36 km/h'")?;
//! let root = document.table(&["speed", "lanes"])?;
//! assert_eq!(root.require("speed")?.number("m/s", 0.0..=100.0)?, 10.0);
//! assert_eq!(root.optional("lanes", |lanes| lanes.count(1..=6))?, None);
//! # Ok::<(), InputError>(())
//! ```

mod document;
mod error;
mod table;
mod text;
mod units;
mod value;
mod vehicle;
pub(crate) mod xml;
mod xml_parts;
mod xml_tree;

pub use document::{FORMAT_VERSION, parse_toml, read_toml};
pub use error::InputError;
pub use table::Table;
pub use text::{MAX_FILE_BYTES, read_bytes, read_text};
pub use units::parse as parse_quantity;
pub use value::Value;
pub use vehicle::{read_vehicle, vehicle_from_value, vehicle_values};

/// Whether an argument that takes a name or a path, and is no known name, was meant as a path.
pub fn is_meant_as_file(argument: &std::path::Path) -> bool {
    let argument = crate::openscenario::split_address(argument).0;
    argument.exists() || argument.extension().is_some() || argument.components().count() > 1
}
