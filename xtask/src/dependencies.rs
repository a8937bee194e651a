//! Finds dependencies that are declared and never used.
//!
//! It searches the sources for each crate's name, so it compiles and installs nothing. A dependency
//! that is only there to turn on a feature says so with `use name as _;`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{cargo, root};

pub fn check() -> Result<()> {
    let output = cargo().args(["metadata", "--no-deps", "--format-version=1"]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout)?;
    let (mut unused, mut declared) = (Vec::new(), BTreeSet::new());
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let manifest = Path::new(package["manifest_path"].as_str().context("no manifest")?);
        let code = |parts: &[&str]| -> Result<String> {
            parts.iter().map(|part| read_code(&manifest.with_file_name(part))).collect()
        };
        for dependency in package["dependencies"].as_array().into_iter().flatten() {
            let name = dependency["rename"].as_str().or(dependency["name"].as_str());
            let name = name.context("a dependency has no name")?;
            let users = match dependency["kind"].as_str() {
                None => code(&["src"]),
                Some("build") => code(&["build.rs"]),
                Some(_) => code(&["src", "tests", "benches", "examples"]),
            };
            if !uses(&users?, name) {
                unused.push(format!("{}: `{name}`", manifest.display()));
            }
            declared.insert(name);
        }
    }
    let workspace = fs::read_to_string(root().join("Cargo.toml"))?;
    let orphans = workspace_dependencies(&workspace).filter(|name| !declared.contains(name));
    unused.extend(orphans.map(|name| format!("Cargo.toml: `{name}`")));
    ensure!(unused.is_empty(), "these dependencies are unused:\n{}", unused.join("\n"));
    Ok(())
}

/// All the Rust in a file or below a folder.
fn read_code(path: &Path) -> Result<String> {
    if path.is_dir() {
        fs::read_dir(path)?.map(|entry| read_code(&entry?.path())).collect()
    } else if path.is_file() && path.extension().is_some_and(|extension| extension == "rs") {
        Ok(fs::read_to_string(path)?)
    } else {
        Ok(String::new())
    }
}

fn uses(code: &str, dependency: &str) -> bool {
    let name = dependency.replace('-', "_");
    let names_crate = |line: &str| {
        line.match_indices(&name).any(|(at, _)| {
            let (before, after) = (&line[..at], &line[at + name.len()..]);
            let starts_path = !before.ends_with(|c: char| c.is_alphanumeric() || "_:".contains(c));
            starts_path && after.starts_with("::")
                || before.ends_with("use ") && after.starts_with([' ', ';'])
        })
    };
    code.lines().filter(|line| !line.trim_start().starts_with("//")).any(names_crate)
}

fn workspace_dependencies(manifest: &str) -> impl Iterator<Item = &str> {
    let table = manifest.lines().skip_while(|line| *line != "[workspace.dependencies]").skip(1);
    (table.take_while(|line| !line.starts_with('[')))
        .filter(|line| line.starts_with(char::is_alphabetic))
        .filter_map(|line| Some(line.split_once('=')?.0.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_path_or_an_import_counts_as_a_use() {
        let cases = [
            ("use rand_pcg::Pcg64;", true),
            ("let random = rand_pcg::Pcg64::new();", true),
            ("use rand_pcg as _;", true),
            ("// rand_pcg::Pcg64 would do", false),
            ("use other_rand_pcg::Pcg64;", false),
            ("use rand_pcg_more::Pcg64;", false),
            ("use crate::rand_pcg::Pcg64;", false),
            ("let rand_pcg = 1;", false),
        ];
        for (code, expected) in cases {
            assert_eq!(uses(code, "rand-pcg"), expected, "{code}");
        }
    }
}
