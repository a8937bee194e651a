//! One pass over a scenario file, with its parameters fixed, into a storyboard.

use std::collections::BTreeSet;

use lanebench_core::storyboard::{Condition, Element, Storyboard};

use super::entities::Declaration;
use super::library::Catalogues;
use super::node::{Node, Result};
use super::parameters::{Scope, comparable, declarations, typed};
use super::story::Reference;
use super::triggers::Variable;
use crate::opendrive::Network;

/// Elements, conditions and vertices together. Catalogues can multiply those that a file holds.
const MAX_PARTS: usize = 200_000;
const MAX_VARIABLES: usize = 2000;

pub struct Reader<'a> {
    pub network: &'a Network,
    pub catalogues: &'a Catalogues,
    pub globals: &'a Scope<'a>,
    pub minor_version: u32,
    pub entities: Vec<Declaration>,
    pub selections: Vec<(String, Vec<usize>)>,
    pub variables: Vec<Variable>,
    pub elements: Vec<Element>,
    /// For each element, its name after those of its parents.
    pub paths: Vec<Vec<String>>,
    /// That of the element being read.
    pub path: Vec<String>,
    pub conditions: Vec<Condition>,
    pub references: Vec<Reference>,
    pub is_in_init: bool,
    pub friction_scale: f64,
    pub egos_first_target_mps: Option<f64>,
    pub passed_over: BTreeSet<String>,
    pub warnings: Vec<String>,
    parts: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        network: &'a Network,
        catalogues: &'a Catalogues,
        globals: &'a Scope<'a>,
        minor_version: u32,
    ) -> Self {
        Self {
            network,
            catalogues,
            globals,
            minor_version,
            entities: Vec::new(),
            selections: Vec::new(),
            variables: Vec::new(),
            elements: Vec::new(),
            paths: Vec::new(),
            path: Vec::new(),
            conditions: Vec::new(),
            references: Vec::new(),
            is_in_init: false,
            friction_scale: 1.0,
            egos_first_target_mps: None,
            passed_over: network.passed_over.iter().map(|&what| what.to_owned()).collect(),
            warnings: Vec::new(),
            parts: 0,
        }
    }

    /// `root` is within the global parameters.
    pub fn read(&mut self, root: Node, wanted_ego: Option<&str>) -> Result<Storyboard> {
        self.read_variables(root)?;
        self.read_entities(root.child("Entities")?, wanted_ego)?;
        if root.child("RoadNetwork")?.all("TrafficSignals").any(|it| it.children().count() > 0) {
            self.passed_over.insert("traffic signals".to_owned());
        }
        let board = root.child("Storyboard")?.holding(&["Init", "Story", "StopTrigger"])?;
        let init = self.read_init(board.child("Init")?)?;
        let stories = board.all("Story").map(|it| self.element(it, &[])).collect::<Result<_>>()?;
        let stop = self.trigger(board, "StopTrigger")?.unwrap_or_default();
        self.resolve_references()?;
        Ok(Storyboard {
            map: self.network.map.clone(),
            entities: self.entities.iter().map(|declared| declared.entity).collect(),
            init,
            elements: std::mem::take(&mut self.elements),
            stories,
            conditions: std::mem::take(&mut self.conditions),
            variables: self.variables.iter().map(|variable| variable.value.clone()).collect(),
            stop,
        })
    }

    fn read_variables(&mut self, root: Node) -> Result<()> {
        for (declaration, (name, value)) in declarations(root).zip(&self.globals.values) {
            let (kind, value) =
                (declaration.raw("parameterType")?.into(), comparable(value.clone()));
            self.variables.push(Variable { name: (*name).into(), is_parameter: true, kind, value });
        }
        let declared = root.all("VariableDeclarations").flat_map(Node::children);
        for (count, declaration) in declared.enumerate() {
            if count == MAX_VARIABLES {
                return Err(declaration.error(format!("more than {count} variables are declared")));
            }
            let (name, kind) = (declaration.raw("name")?.into(), declaration.text("variableType")?);
            let value = typed(&kind, declaration.value("value")?).map(comparable);
            let value = value.map_err(|cause| declaration.invalid("value", cause))?;
            self.variables.push(Variable { name, is_parameter: false, kind, value });
        }
        Ok(())
    }

    /// See [`Catalogues::enter`].
    pub fn enter<T>(
        &mut self,
        node: Node,
        kinds: &[&str],
        read: impl FnOnce(&mut Self, Node) -> Result<T>,
    ) -> Result<T> {
        self.catalogues.enter(node, kinds, |entered| read(self, entered))
    }

    pub fn count_part(&mut self, node: Node) -> Result<()> {
        self.parts += 1;
        match self.parts > MAX_PARTS {
            true => Err(node.error(format!("the storyboard has more than {MAX_PARTS} parts"))),
            false => Ok(()),
        }
    }
}
