//! The Python package, built into the program, so that children can import it without an install.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

macro_rules! modules {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../python-package/", $name)))),*]
    };
}

const MODULES: &[(&str, &str)] = &modules![
    "__init__.py",
    "_answers.py",
    "_bridge.py",
    "_chunk.py",
    "_commands.py",
    "_episodes.py",
    "_observation.py",
    "_packed.py",
    "_planner.py",
    "_prediction.py",
    "_program.py",
    "_protocol.py",
    "_road.py",
    "_thinking.py",
    "gym.py",
    "policy.py"
];

#[derive(Debug)]
pub(crate) struct PythonPackage {
    search_path: OsString,
}

impl PythonPackage {
    pub fn unpack_into(folder: &Path) -> io::Result<Self> {
        let package = folder.join("lanebench");
        fs::create_dir(&package)?;
        MODULES.iter().try_for_each(|(name, text)| fs::write(package.join(name), text))?;
        // The user's entries come first, and keep their meaning in a child's working folder.
        let own = env::var_os("PYTHONPATH").unwrap_or_default();
        let own = env::split_paths(&own).filter_map(|entry| std::path::absolute(entry).ok());
        let search_path = env::join_paths(own.chain([folder.to_owned()]));
        Ok(Self { search_path: search_path.map_err(io::Error::other)? })
    }

    pub fn offer_to(&self, command: &mut Command) {
        command.env("PYTHONPATH", &self.search_path);
        // Otherwise the order of a set of strings would differ from one process to the next.
        command.env("PYTHONHASHSEED", env::var_os("PYTHONHASHSEED").unwrap_or("0".into()));
    }
}
