//! An empty folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use lanebench_report::table::read_episodes;
use lanebench_study::Row;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_lanebench");

pub const STOPPED_CAR: &str = "duration = 10.0\n[road]\nlanes = 2\n[ego]\nlane = 0\nspeed = \"60 km/h\"\n\
                               [[vehicles]]\nlane = 0\ns = 80.0\nspeed = 0\n";

pub struct Place(tempfile::TempDir);

impl Place {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn rows(&self, folder: &str) -> Vec<Row> {
        rows(&self.path(folder))
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
    }

    /// Runs it, checks the exit code and that each text was printed, and returns all that was.
    #[track_caller]
    pub fn check(&self, arguments: &str, exit_code: i32, printed: &[&str]) -> String {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(exit_code), "{arguments}\n{text}");
        for expected in printed {
            assert!(text.contains(expected), "{arguments}\ndid not print `{expected}`:\n{text}");
        }
        text
    }
}

pub fn rows(folder: &Path) -> Vec<Row> {
    let mut rows = Vec::new();
    read_episodes(&folder.join("episodes.parquet"), |batch| {
        rows.extend(batch);
        Ok(())
    })
    .unwrap();
    rows
}
