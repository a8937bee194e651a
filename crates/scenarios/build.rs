//! Builds the TOML files under `datasets/` into the crate, so that it works from any folder.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let datasets = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("datasets");
    let mut names = Vec::new();
    for folder in ["papers", "scenarios", "suites"] {
        let Ok(entries) = fs::read_dir(datasets.join(folder)) else { continue };
        println!("cargo::rerun-if-changed=datasets/{folder}");
        for entry in entries {
            names.push(format!("{folder}/{}", entry?.file_name().to_string_lossy()));
        }
    }
    names.retain(|name| name.ends_with(".toml"));
    names.sort();
    if names.is_empty() {
        return Err("crates/scenarios/datasets must be a symbolic link to ../../datasets".into());
    }
    let mut code = String::new();
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/datasets/\", {name:?})");
        writeln!(code, "({name:?}, include_str!({path})),")?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("datasets.rs"), format!("&[{code}]"))?;
    Ok(())
}
