//! Keeps the program small, from a registry too, where the workspace's profile is lost.
//!
//! Unoptimised polars has many symbols, many relocations, and many copies of the same generic
//! functions. Not every linker and C library can drop or pack these, so each flag is tried on an
//! empty program first. A cross build cannot run that program, and gets no flags.

use std::process::Command;
use std::{env, fs};

const LINKER_FLAGS: [&str; 3] = ["-Wl,--strip-all", "-Wl,--icf=all", "-Wl,-z,pack-relative-relocs"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_native = env::var("HOST") == env::var("TARGET");
    if is_native && env::var("DEBUG").is_ok_and(|debug| debug == "false") {
        for flag in LINKER_FLAGS.into_iter().filter(|flag| works_with(flag) == Some(true)) {
            println!("cargo::rustc-link-arg-bins={flag}");
        }
    }
}

fn works_with(flag: &str) -> Option<bool> {
    let folder = env::var("OUT_DIR").ok()?;
    fs::write(format!("{folder}/empty.rs"), "fn main() {}").ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.current_dir(&folder).arg("empty.rs");
    rustc.args(env::var("CARGO_ENCODED_RUSTFLAGS").ok()?.split_terminator('\x1f'));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    let links = rustc.arg(format!("-Clink-arg={flag}")).output().ok()?.status.success();
    Some(links && Command::new(format!("{folder}/empty")).output().ok()?.status.success())
}
