//! Keeps the program small, from a registry too, where the workspace's profile is lost.
//!
//! Unoptimised polars has many symbols, and many copies of the same generic functions. Not every
//! linker can drop these, so each flag is tried on an empty program first.

use std::process::Command;
use std::{env, fs};

const LINKER_FLAGS: [&str; 2] = ["-Wl,--strip-all", "-Wl,--icf=all"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("DEBUG").is_ok_and(|debug| debug == "false") {
        for flag in LINKER_FLAGS.into_iter().filter(|flag| links_with(flag) == Some(true)) {
            println!("cargo::rustc-link-arg-bins={flag}");
        }
    }
}

fn links_with(flag: &str) -> Option<bool> {
    let folder = env::var("OUT_DIR").ok()?;
    fs::write(format!("{folder}/empty.rs"), "fn main() {}").ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.current_dir(folder).args(["empty.rs", "--target", &env::var("TARGET").ok()?]);
    rustc.args(env::var("CARGO_ENCODED_RUSTFLAGS").ok()?.split_terminator('\x1f'));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    Some(rustc.arg(format!("-Clink-arg={flag}")).output().ok()?.status.success())
}
