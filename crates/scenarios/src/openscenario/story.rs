//! Stories and all within them, and references to their elements by name.

use lanebench_core::storyboard::{Element, Priority, Role, Test};

use super::Reader;
use super::node::{Node, Result};
use crate::input::InputError;

const PRIORITIES: [(&str, Priority); 4] = [
    ("override", Priority::Override),
    ("overwrite", Priority::Override),
    ("skip", Priority::Skip),
    ("parallel", Priority::Parallel),
];
/// From the outside in, so an element's depth tells its type.
const TYPES: [&str; 6] = ["story", "act", "maneuverGroup", "maneuver", "event", "action"];

/// A condition's mention of an element.
pub struct Reference {
    condition: usize,
    depth: usize,
    /// The element's name, after those of any of its parents.
    names: Vec<String>,
    /// The names of the elements that the condition is in.
    from: Vec<String>,
    /// Its place, with the start of a cause.
    error: InputError,
}

impl Reference {
    pub fn read(node: Node, condition: usize, from: &[String]) -> Result<Self> {
        let types: Vec<(&str, usize)> = TYPES.into_iter().zip(1..).collect();
        Ok(Self {
            condition,
            depth: node.word("storyboardElementType", &types)?,
            names: node.text("storyboardElementRef")?.split("::").map(str::to_owned).collect(),
            from: from.to_vec(),
            error: node.invalid("storyboardElementRef", ""),
        })
    }
}

impl Reader<'_> {
    /// Adds a storyboard element after all that is within it, and gives its index.
    pub(super) fn element(&mut self, node: Node, actors: &[usize]) -> Result<usize> {
        match node.name() {
            "Story" => self.enter(node, &["Story"], |reader, it| reader.add_element(it, actors)),
            "Maneuver" | "CatalogReference" => {
                self.enter(node, &["Maneuver"], |reader, it| reader.add_element(it, actors))
            }
            _ => self.add_element(node, actors),
        }
    }

    fn add_element(&mut self, node: Node, actors: &[usize]) -> Result<usize> {
        self.count_part(node)?;
        // A name is only a label, so one that is no valid expression stands as it is written.
        self.path.push(node.text("name").or_else(|_| node.raw("name").map(str::to_owned))?);
        let mut actors = actors.to_vec();
        let (role, parts, others): (Role, &[&str], &[&str]) = match node.name() {
            "Story" => (Role::Story, &["Act"], &["ParameterDeclarations"]),
            "Act" => (Role::Act, &["ManeuverGroup"], &["StartTrigger", "StopTrigger"]),
            "ManeuverGroup" => {
                (self.group(node, &mut actors)?, &["Maneuver", "CatalogReference"], &["Actors"])
            }
            "Maneuver" => (Role::Maneuver, &["Event"], &["ParameterDeclarations"]),
            "Event" => {
                (Role::Event(node.word("priority", &PRIORITIES)?), &["Action"], &["StartTrigger"])
            }
            _ => {
                let action = self.action(node.choice()?, &actors)?;
                self.note_egos_action(&action, &actors);
                (Role::Action(action), &[], &["PrivateAction", "GlobalAction"])
            }
        };
        let mut children = Vec::new();
        for child in node.holding(&[parts, others].concat())?.children() {
            if parts.contains(&child.name()) {
                children.push(self.element(child, &actors)?);
            }
        }
        let runs = node.optional("maximumExecutionCount", |it, name| it.number_in(name, 1.0..=5e9));
        let element = Element {
            role,
            children,
            start: self.trigger(node, "StartTrigger")?,
            stop: self.trigger(node, "StopTrigger")?.unwrap_or_default(),
            most_runs: runs?.map_or(1, |runs| runs as u32),
        };
        self.elements.push(element);
        self.paths.push(self.path.clone());
        self.path.pop();
        Ok(self.elements.len() - 1)
    }

    /// Fills `possible` with every entity that may turn out to be an actor.
    fn group(&self, node: Node, possible: &mut Vec<usize>) -> Result<Role> {
        let (list, mut actors) = (node.child("Actors")?, Vec::new());
        for member in list.children() {
            actors.extend(self.members(member)?);
        }
        let adds = list.optional("selectTriggeringEntities", Node::flag)? == Some(true);
        *possible = match adds && actors.is_empty() {
            true => (0..self.entities.len()).collect(),
            false => actors.clone(),
        };
        Ok(Role::ManeuverGroup { actors, adds_triggering_entities: adds })
    }

    /// Of elements that share a name, a condition means the one that it shares most parents with.
    pub(super) fn resolve_references(&mut self) -> Result<()> {
        for Reference { condition, depth, names, from, mut error } in self.references.drain(..) {
            let is_meant = |path: &[String]| {
                let mut parents = path.iter().rev().skip(1);
                path.len() == depth
                    && path.last() == names.last()
                    && names.iter().rev().skip(1).all(|name| parents.any(|parent| parent == name))
            };
            let shared =
                |path: &[String]| path.iter().zip(&from).take_while(|(a, b)| a == b).count();
            let found = self.paths.iter().enumerate().filter(|(_, path)| is_meant(path));
            let mut found: Vec<_> = found.map(|(index, path)| (shared(path), index)).collect();
            found.sort_unstable();
            let (kind, test) = (TYPES[depth - 1], &mut self.conditions[condition].test);
            match (&found[..], test) {
                ([], _) => error.cause += &format!("no {kind} has this name"),
                ([.., other, best], _) if other.0 == best.0 => {
                    error.cause += &format!("more than one {kind} has it; write `parent::name`");
                }
                ([.., best], Test::Phase(element, _) | Test::Transition(element, _)) => {
                    *element = best.1;
                    continue;
                }
                _ => continue,
            }
            return Err(error);
        }
        Ok(())
    }
}
