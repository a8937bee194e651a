//! The files that a scenario refers to, each read once: catalogues and road networks.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::node::{Node, Result};
use super::parameters::{Declared, Given, bare, declarations, declare};
use crate::input::xml::{Element, XmlFile};
use crate::opendrive::Network;

/// A road network, and the same with the sides of its traffic swapped.
pub type Networks = Arc<[Network; 2]>;
/// The `.xosc` files of a folder. A faulty one matters only if an entry is not found.
type Folder = Arc<[Result<XmlFile>]>;

#[derive(Debug, Default)]
pub struct Library {
    folders: Mutex<HashMap<PathBuf, Folder>>,
    networks: Mutex<HashMap<PathBuf, Result<Networks>>>,
    fingerprint: AtomicU64,
}

fn cached<T: Clone>(cache: &Mutex<HashMap<PathBuf, T>>, path: &Path, read: impl Fn() -> T) -> T {
    let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
    cache.entry(path.to_owned()).or_insert_with(read).clone()
}

/// The path in a node's `filepath`, which must be a file's.
pub fn named_file(node: Node) -> Result<PathBuf> {
    let path = node.path("filepath")?;
    match path.is_file() {
        true => Ok(path),
        false => Err(node.invalid("filepath", format!("there is no file {}", path.display()))),
    }
}

impl Library {
    /// Of all the files that it has read, in whatever order.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint.load(Ordering::Relaxed)
    }

    fn read(&self, path: &Path) -> Result<XmlFile> {
        let file = XmlFile::read(path)?;
        self.fingerprint.fetch_add(file.fingerprint(), Ordering::Relaxed);
        Ok(file)
    }

    pub fn networks(&self, logic_file: Node) -> Result<Networks> {
        cached(&self.networks, &logic_file.path("filepath")?, || {
            let file = self.read(&named_file(logic_file)?)?;
            let network = Network::read(file.root()).map_err(|fault| fault.in_file(&file.path))?;
            let swapped = network.with_sides_swapped();
            Ok(Arc::new([network, swapped]))
        })
    }

    /// A folder that does not exist is an empty one.
    pub fn catalogues(&self, root: Node) -> Result<Catalogues> {
        let locations = root.all("CatalogLocations").flat_map(Node::children);
        let mut folders = Vec::new();
        for directory in locations.flat_map(|location| location.all("Directory")) {
            let path = directory.path("path")?;
            let files = cached(&self.folders, &path, || {
                let entries = std::fs::read_dir(path.join(".")).into_iter().flatten().flatten();
                let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
                paths.retain(|path| super::is_named_xosc(path) && path.is_file());
                paths.sort();
                paths.iter().map(|path| self.read(path)).collect()
            });
            folders.push((path, files));
        }
        Ok(Catalogues(folders))
    }
}

pub struct Catalogues(Vec<(PathBuf, Folder)>);

impl Catalogues {
    /// Reads an element of one of `kinds` within its own parameters. `node` is that element, or a
    /// reference to it in a catalogue.
    pub fn enter<T>(
        &self,
        node: Node,
        kinds: &[&str],
        read: impl FnOnce(Node) -> Result<T>,
    ) -> Result<T> {
        let (mut target, mut entry, mut assigned) = (node, None, Vec::new());
        let names;
        if node.name() == "CatalogReference" {
            names = (node.text("catalogName")?, node.text("entryName")?);
            entry = Some((names.0.as_str(), names.1.as_str()));
            if std::iter::successors(Some(node.scope), |it| it.parent).any(|it| it.entry == entry) {
                return Err(node.error(format!("the entry `{}` refers to itself", names.1)));
            }
            let (file, element) = self.find(node, &names.0, &names.1, kinds)?;
            target = Node { element, file, ..node };
            for assignment in node.all("ParameterAssignments").flat_map(Node::children) {
                let name = bare(assignment.raw("parameterRef")?);
                if !declarations(target).any(|it| it.raw("name").is_ok_and(|it| bare(it) == name)) {
                    let cause = format!("the entry `{}` declares no such parameter", names.1);
                    return Err(assignment.invalid("parameterRef", cause));
                }
                assigned.push((name, assignment.value("value")?));
            }
        }
        if !kinds.contains(&target.name()) {
            let (found, kinds) = (target.name(), kinds.join("> or <"));
            return Err(node.error(format!("<{found}> is not supported in place of <{kinds}>")));
        }
        let given = |name: &str| {
            assigned.iter().rfind(|it| it.0 == name).map(|it| Given::Value(it.1.clone()))
        };
        let Declared { mut scope, broken } = declare(target, given)?;
        scope.entry = entry;
        broken.map_or_else(|| read(target.within(&scope)), Err)
    }

    /// A catalogue goes by its own name, or by its file's.
    fn find(
        &self,
        reference: Node,
        catalogue: &str,
        entry: &str,
        kinds: &[&str],
    ) -> Result<(&Path, Element<'_>)> {
        let files = || self.0.iter().flat_map(|(_, files)| files.iter());
        let named = files().flatten().filter_map(|file| {
            let found = file.root().find("Catalog")?;
            let is_it = found.attribute("name").is_ok_and(|name| name == catalogue)
                || file.path.file_stem().is_some_and(|stem| stem == catalogue);
            is_it.then_some((file.path.as_path(), found))
        });
        let entries =
            named.clone().flat_map(|(path, found)| found.children().map(move |it| (path, it)));
        let entries =
            entries.filter(|(_, it)| it.0.attribute("name").map(str::trim) == Some(entry));
        if let Some(found) = entries.min_by_key(|(_, it)| !kinds.contains(&it.name())) {
            return Ok(found);
        }
        let fault = files().find_map(|file| file.as_ref().err());
        let missing = self.0.iter().find(|(path, _)| !path.is_dir());
        let lacking = format!("there is no catalogue `{catalogue}`");
        Err(reference.error(match (named.count(), fault, missing) {
            (1.., ..) => format!("the catalogue `{catalogue}` has no entry `{entry}`"),
            (_, Some(fault), _) => format!("{lacking} that can be read: {fault}"),
            (.., Some((path, _))) => format!("{lacking}, and no folder {}", path.display()),
            _ => format!("{lacking} in the <CatalogLocations>"),
        }))
    }
}
