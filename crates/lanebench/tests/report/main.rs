//! Reports, as the program writes them and as a browser shows them.

#[cfg(unix)]
mod browser;
mod command;
#[cfg(unix)]
mod pages;
mod tables;

use std::path::{Path, PathBuf};
use std::process::Command;

use lanebench_report::table::{read_batches, read_episodes};
use lanebench_study::Row;
use tempfile::TempDir;

/// An empty folder to run the program in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Returns standard output if the exit code is to be 0, and standard error otherwise.
    #[track_caller]
    fn expect(&self, code: i32, arguments: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lanebench"));
        let output =
            command.args(shlex::split(arguments).unwrap()).current_dir(&self.0).output().unwrap();
        let [said, noted] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{arguments}: {noted}");
        if code == 0 { said } else { noted }
    }

    fn rows(&self, folder: &str) -> Vec<Row> {
        let mut rows = Vec::new();
        let keep = |batch| {
            rows.extend(batch);
            Ok(())
        };
        read_episodes(&self.path(folder).join("episodes.parquet"), keep).unwrap();
        rows
    }
}

fn numbers(path: &Path, column: &str) -> Vec<f64> {
    let mut cells = Vec::new();
    let read = read_batches(path, &[column], |batch| {
        cells.extend(batch.numbers(column)?.into_iter().flatten());
        Ok(())
    });
    read.map(|()| cells).unwrap()
}

fn texts(path: &Path, column: &str) -> Vec<String> {
    let mut cells = Vec::new();
    let read = read_batches(path, &[column], |batch| {
        cells.extend(batch.texts(column)?.into_iter().flatten().map(str::to_owned));
        Ok(())
    });
    read.map(|()| cells).unwrap()
}
