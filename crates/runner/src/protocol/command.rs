//! How to start a planner's program, as a planner file says it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use lanebench_core::seed;
use lanebench_scenarios::input::{InputError, Table, Value};
use serde::{Deserialize, Serialize};

use crate::child::is_executable;
use crate::{Error, Result};

const DEFAULT_TIME_LIMIT_S: f64 = 10.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlannerCommand {
    /// The program and its arguments; never empty.
    pub words: Vec<String>,
    /// Its working folder, as an absolute path.
    pub folder: PathBuf,
    /// For each answer.
    pub time_limit_s: f64,
    /// Of the files that the planner is made of, so that a changed planner makes another run.
    pub fingerprint: String,
}

impl PlannerCommand {
    /// The keys of a planner file that [`Self::read`] takes.
    pub(crate) const KEYS: [&str; 3] = ["command", "folder", "time_limit"];

    /// `root` is the content of `file`. The fingerprint is left empty.
    pub(crate) fn read(root: &Table, file: &Path) -> Result<Self> {
        let folder = match root.get("folder") {
            Some(value) => {
                let folder = value.path()?.canonicalize().ok().filter(|path| path.is_dir());
                folder.ok_or_else(|| value.must_be("a folder that exists"))?
            }
            None => folder_of(file)?,
        };
        let time_limit_s = root.number("time_limit", "s", 0.001..=86_400.0)?;
        Ok(Self {
            words: read_words(root.require("command")?)?,
            folder,
            time_limit_s: time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S),
            fingerprint: String::new(),
        })
    }

    /// What a Python file or a program stands for when it is given in place of a planner file.
    /// `None` for any other file.
    pub(crate) fn for_program(file: &Path) -> Result<Option<Self>> {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let here = format!("./{name}");
        let words = match file.extension().and_then(|ending| ending.to_str()) {
            Some("py") => {
                file.metadata().map_err(Error::io(file))?;
                vec!["python3".to_owned(), if name.starts_with('-') { here } else { name.into() }]
            }
            Some("toml") => return Ok(None),
            _ if !starts_like_a_program(file) => return Ok(None),
            _ if is_executable(file) => vec![here],
            _ => {
                let cause = "this program may not be run; allow it with `chmod +x`";
                return Err(InputError::new(file, None, cause).into());
            }
        };
        let (folder, time_limit_s) = (folder_of(file)?, DEFAULT_TIME_LIMIT_S);
        Ok(Some(Self { words, folder, time_limit_s, fingerprint: String::new() }))
    }

    /// The lines of a planner file that say this, wherever that file lies.
    pub(crate) fn to_toml(&self) -> String {
        let words = toml::Value::from(self.words.clone());
        let folder = toml::Value::from(&*self.folder.to_string_lossy());
        format!("command = {words}\nfolder = {folder}\ntime_limit = {:?}\n", self.time_limit_s)
    }

    pub(crate) fn runs_like(&self, other: &Self) -> bool {
        (&self.words, &self.folder, self.time_limit_s)
            == (&other.words, &other.folder, other.time_limit_s)
    }

    /// A file in the folder, or else a name to look for on the `PATH`.
    pub(crate) fn program(&self) -> PathBuf {
        let word = self.words.first().map_or("", String::as_str);
        let path = self.folder.join(word);
        if path.is_file() || word.contains('/') { path } else { word.into() }
    }

    /// The file that a word names, whole or as in `--weights=FILE`, and the text before that name.
    pub(crate) fn file_in<'a>(&self, word: &'a str) -> Option<(&'a str, PathBuf)> {
        let starts = [0].into_iter().chain(word.find('=').map(|at| at + 1));
        let mut files = starts.map(|start| (&word[..start], self.folder.join(&word[start..])));
        files.find(|(_, path)| path.is_file())
    }

    /// For messages.
    pub(crate) fn shown(&self) -> String {
        let words = self.words.iter().map(String::as_str);
        shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default()
    }
}

fn read_words(value: &Value) -> std::result::Result<Vec<String>, InputError> {
    let words = value.list().iter().map(|word| word.text().map(str::to_owned));
    let words: Vec<String> = words.collect::<std::result::Result<_, _>>()?;
    let is_shell_line = !value.is_list() && words[0].contains(char::is_whitespace);
    if is_shell_line || words.first().is_none_or(|program| program.trim().is_empty()) {
        return Err(value.error(
            "`command` must list a program and its arguments, as in \
             [\"python3\", \"my_planner.py\"]; no shell is involved",
        ));
    }
    Ok(words)
}

/// The permission alone does not tell, as every file has it on a disk that Windows wrote.
fn starts_like_a_program(file: &Path) -> bool {
    // A script, ELF, and Mach-O for one processor or several.
    const MARKS: [&[u8]; 4] = [b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"];
    let mut start = [0; 4];
    // What is read from a pipe would be lost to the reader of planner files.
    file.is_file()
        && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && MARKS.iter().any(|mark| start.starts_with(mark))
}

fn folder_of(file: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(file).map_err(Error::io(file))?;
    absolute.parent().unwrap_or(&absolute).canonicalize().map_err(Error::io(file))
}

/// Changes with the content of any of the files.
pub(super) fn fingerprint(files: &[PathBuf]) -> Result<String> {
    let add_file = |mut hash: u64, path: &Path| -> io::Result<u64> {
        let (mut file, mut block) = (File::open(path)?, Vec::new());
        loop {
            block.clear();
            block.extend(hash.to_le_bytes());
            let count = (&mut file).take(1 << 20).read_to_end(&mut block)?;
            hash = seed::fingerprint(&block);
            if count == 0 {
                return Ok(hash);
            }
        }
    };
    let hash = files.iter().try_fold(0, |hash, path| add_file(hash, path).map_err(Error::io(path)));
    Ok(format!("{:016x}", hash?))
}
