//! OpenSCENARIO 1.0 to 1.3: scenarios, their catalogues, and variation files.

mod actions;
mod address;
mod distribution;
mod duration;
mod entities;
mod expression;
mod init;
mod library;
mod node;
mod parameters;
mod positions;
mod reader;
mod sample;
mod story;
mod template;
mod triggers;
mod variation;

use std::path::Path;

pub use address::split_address;
use node::{Node, Result};
use reader::Reader;
pub(crate) use sample::Sample;
pub use template::Built;
use template::{Template, root_of};
pub use variation::Variation;

use crate::input::InputError;
use crate::input::xml::XmlFile;

/// The family of a scenario file's scenario. A variation file's have its name as their family.
pub const FAMILY: &str = "openscenario";

/// Parameters' names, with values as a file would write them.
pub type Assignments = Vec<(String, String)>;

/// What a `.xosc` file holds.
pub enum Loaded {
    Scenario(Box<Built>),
    Variation(Box<Variation>),
    Catalogue,
}

pub fn is_named_xosc(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xosc"))
}

/// Reads a file, or the one scenario that `file.xosc#Name=value,...` gives. `ego` names the entity
/// that the planner drives, if that is not `Ego`.
pub fn read(path: &Path, ego: Option<&str>) -> Result<Loaded> {
    let (path, values) = split_address(path);
    let file = XmlFile::read(path)?;
    let (root, name) = (root_of(&file), path.file_stem().unwrap_or_default().to_string_lossy());
    let assigned = |template: &Template, text| {
        address::parse(text, template).map_err(|cause| InputError::new(path, None, cause))
    };
    minor_version(root)?;
    if root.find("Catalog").is_some() {
        return Ok(Loaded::Catalogue);
    }
    let built = if root.find("ParameterValueDistribution").is_some() {
        let variation = Variation::read(&file, &name, ego)?;
        let Some(values) = values else { return Ok(Loaded::Variation(Box::new(variation))) };
        variation.build(&assigned(&variation.template, values)?)?
    } else {
        let template = Template::new(file, ego)?;
        match values.map(|values| assigned(&template, values)).transpose()? {
            Some(assigned) => template.build(&address::id(&name, &assigned), FAMILY, &assigned)?,
            None => template.build(&name, FAMILY, &Assignments::new())?,
        }
    };
    Ok(Loaded::Scenario(Box::new(built)))
}

fn minor_version(root: Node) -> Result<u32> {
    if root.name() != "OpenSCENARIO" {
        return Err(root.error(format!("this is <{}>, not <OpenSCENARIO>", root.name())));
    }
    let header = root.child("FileHeader")?;
    match (header.integer("revMajor")?, header.integer("revMinor")?) {
        (1, minor @ 0..=3) => Ok(minor as u32),
        (major, minor) => Err(header.error(format!(
            "<FileHeader> gives version {major}.{minor}, and lanebench reads 1.0 to 1.3"
        ))),
    }
}
