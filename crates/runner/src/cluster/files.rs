//! Planners' files on their way to workers, which share no disk with the run.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::child::{Warden, make_executable};
use crate::execute::Job;
use crate::protocol::PlannerCommand;
use crate::registry::{Entrant, PlannerSource, Registry};
use crate::{Error, Result};

const MAX_BYTES: u64 = 256 << 20;
/// Stands for the worker's scratch folder in a word. No real argument can hold it.
const ROOT_MARK: &str = "\0";

/// A worker lays the files out under a scratch folder as they lie under the run's root folder,
/// so relative paths between them keep their meaning.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Parcel {
    files: BTreeMap<PathBuf, Vec<u8>>,
    /// Each command, and the words that start it on a worker.
    commands: Vec<(PlannerCommand, Vec<String>)>,
}

impl Parcel {
    /// Returns whether any planner was new.
    pub fn add_planners(&mut self, entrants: &[Entrant], registry: &Registry) -> Result<bool> {
        let before = self.commands.len();
        for entrant in entrants {
            if let PlannerSource::Command(command) = &entrant.planner.source
                && self.words_for(command).is_none()
            {
                self.add(command, &registry.programs().get(command)?.files)?;
            }
        }
        Ok(self.commands.len() > before)
    }

    fn words_for(&self, command: &PlannerCommand) -> Option<&[String]> {
        self.commands.iter().find(|known| known.0.runs_like(command)).map(|known| &*known.1)
    }

    fn add(&mut self, command: &PlannerCommand, files: &[PathBuf]) -> Result<()> {
        // An interpreter cannot be moved away from its libraries. It is known by being a link, as
        // in a virtual environment, or by lying outside the planner's folder.
        let program = command.program();
        let stays = program.is_symlink() || !program.starts_with(&command.folder);
        for path in files.iter().filter(|path| !(stays && **path == program)) {
            let so_far: u64 = self.files.values().map(|content| content.len() as u64).sum();
            if so_far + path.metadata().map_err(Error::io(path))?.len() > MAX_BYTES {
                return Err(Error::refused(format!(
                    "with {}, the planners' files pass the {} MB that are sent to a cluster; put \
                     it on the workers, and leave it out of `command` and of the declared files",
                    path.display(),
                    MAX_BYTES >> 20
                )));
            }
            self.files.insert(path.clone(), fs::read(path).map_err(Error::io(path))?);
        }
        let on_worker = |(index, word): (usize, &String)| match command.file_in(word) {
            _ if index == 0 && stays => program.to_string_lossy().into_owned(),
            Some((flag, path)) if Path::new(&word[flag.len()..]).is_absolute() => {
                format!("{flag}{ROOT_MARK}{}", path.display())
            }
            _ => word.clone(),
        };
        let words = command.words.iter().enumerate().map(on_worker).collect();
        self.commands.push((command.clone(), words));
        Ok(())
    }

    /// Writes the files and points the job's commands at them. They last as long as the warden.
    pub fn unpack_for(self, job: &mut Job) -> Result<Warden> {
        let warden = Warden::start().map_err(Error::refused)?;
        let root = warden.scratch();
        for (path, content) in &self.files {
            let path = beneath(root, path);
            fs::create_dir_all(path.parent().unwrap_or(root))
                .and_then(|()| fs::write(&path, content))
                .and_then(|()| make_executable(&path))
                .map_err(Error::io(&path))?;
        }
        let mut entrants = job.entrants.to_vec();
        for entrant in &mut entrants {
            if let PlannerSource::Command(command) = &mut entrant.planner.source
                && let Some(words) = self.words_for(command)
            {
                let placed = |word: &String| word.replace(ROOT_MARK, &root.to_string_lossy());
                command.words = words.iter().map(placed).collect();
                command.folder = beneath(root, &command.folder);
                fs::create_dir_all(&command.folder).map_err(Error::io(&command.folder))?;
            }
        }
        job.entrants = entrants.into();
        Ok(warden)
    }
}

/// Where an absolute path lies if `root` is the root folder. No `..` leads out of it.
fn beneath(root: &Path, path: &Path) -> PathBuf {
    let mut inner = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => inner.push(name),
            Component::ParentDir => _ = inner.pop(),
            _ => {}
        }
    }
    root.join(inner)
}
