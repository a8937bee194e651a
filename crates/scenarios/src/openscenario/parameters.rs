//! Declared parameters, their values and their constraints.

use lanebench_core::storyboard::Value;

use super::expression::evaluate;
use super::node::{Node, Result};
use crate::input::InputError;

const MAX_PARAMETERS: usize = 2000;

/// The parameters that an element and all within it can use.
#[derive(Debug, Default)]
pub struct Scope<'a> {
    pub values: Vec<(&'a str, Value)>,
    pub parent: Option<&'a Scope<'a>>,
    /// The catalogue and the entry that it is the scope of.
    pub entry: Option<(&'a str, &'a str)>,
}

/// A value in place of a declaration's own.
pub enum Given<'a> {
    Value(Value),
    /// As a file would write it, so it may be an expression.
    Text(&'a str),
}

pub struct Declared<'a> {
    pub scope: Scope<'a>,
    /// The first constraint that the values break. The scope may then be incomplete.
    pub broken: Option<InputError>,
}

impl Scope<'_> {
    pub fn value(&self, name: &str) -> std::result::Result<&Value, String> {
        let mut scopes = std::iter::successors(Some(self), |scope| scope.parent);
        let found = scopes.find_map(|scope| scope.values.iter().rfind(|known| known.0 == name));
        found.map(|known| &known.1).ok_or_else(|| format!("`${name}` is not declared before here"))
    }

    /// The value of an attribute's text: `${expression}`, `$parameter`, or else itself.
    pub fn resolve(&self, text: &str) -> std::result::Result<Value, String> {
        match text.strip_prefix('$') {
            None => Ok(Value::Text(text.to_owned())),
            Some(rest) => match rest.strip_prefix('{') {
                Some(open) => evaluate(open.strip_suffix('}').ok_or("it lacks its `}`")?, self),
                None => self.value(rest).cloned(),
            },
        }
    }
}

/// Version 1.0 let a declaration's name begin with `$`.
pub fn bare(name: &str) -> &str {
    name.strip_prefix('$').unwrap_or(name)
}

pub fn declarations<'a>(owner: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    owner.all("ParameterDeclarations").flat_map(|list| list.all("ParameterDeclaration"))
}

/// The scope of `owner`'s declarations. Each may use those before it, so none can use itself.
pub fn declare<'a>(
    owner: Node<'a>,
    given: impl Fn(&str) -> Option<Given<'a>>,
) -> Result<Declared<'a>> {
    let mut scope = Scope { parent: Some(owner.scope), ..Scope::default() };
    if let Some(extra) = declarations(owner).nth(MAX_PARAMETERS) {
        return Err(extra.error(format!("more than {MAX_PARAMETERS} parameters are declared")));
    }
    let mut failure = None;
    for declaration in declarations(owner) {
        let name = bare(declaration.raw("name")?);
        let value = match given(name) {
            Some(Given::Value(value)) => Ok(value),
            Some(Given::Text(text)) => scope.resolve(text),
            None => scope.resolve(declaration.raw("value")?),
        };
        let kind = declaration.raw("parameterType")?;
        match value.and_then(|value| typed(kind, value)) {
            Ok(value) => scope.values.push((name, value)),
            Err(mut cause) => {
                if cause.contains("is not declared before here") {
                    cause += "; a parameter cannot refer to itself or to a later one";
                }
                failure = Some(declaration.error(format!("the parameter `{name}`: {cause}")));
                break;
            }
        }
    }
    // Constraints may be there to keep a later expression from failing.
    for (declaration, (name, value)) in declarations(owner).zip(&scope.values) {
        match meets_constraints(declaration.within(&scope), value) {
            Ok(true) => {}
            Ok(false) => {
                let cause = format!("`{name}` = {} breaks its constraints", text_of(value));
                let broken = Some(declaration.error(cause));
                return Ok(Declared { scope, broken });
            }
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    failure.map_or(Ok(Declared { scope, broken: None }), Err)
}

/// All the constraints of any one group must hold.
fn meets_constraints(declaration: Node, value: &Value) -> Result<bool> {
    let mut met = declaration.find("ConstraintGroup").is_none();
    for group in declaration.all("ConstraintGroup") {
        let mut all = true;
        for constraint in group.all("ValueConstraint") {
            let limit = comparable(constraint.value("value")?);
            all &= constraint.rule()?.holds_for(&comparable(value.clone()), &limit);
        }
        met |= all;
    }
    Ok(met)
}

/// Text that spells a number is that number: lane ids are declared as strings.
pub fn comparable(value: Value) -> Value {
    number_of(&value).map_or(value, Value::Number)
}

pub fn is_whole_type(kind: &str) -> bool {
    matches!(kind, "int" | "integer" | "unsignedInt" | "unsignedShort")
}

/// `value` as a parameter or a variable of this type holds it.
pub fn typed(kind: &str, value: Value) -> std::result::Result<Value, String> {
    match kind {
        "string" | "dateTime" => Ok(Value::Text(text_of(&value))),
        "boolean" => truth_of(&value).map(truth),
        "double" => number_of(&value).map(Value::Number),
        _ if is_whole_type(kind) => match number_of(&value)? {
            number if (number - number.round()).abs() > 1e-9 => {
                Err(format!("{number} is not a whole number"))
            }
            number => Ok(Value::Number(number.round())),
        },
        _ => Err(format!("`{kind}` is not a type")),
    }
}

pub fn truth(holds: bool) -> Value {
    Value::Text(holds.to_string())
}

pub fn text_of(value: &Value) -> String {
    match value {
        // Adding zero turns -0 into 0.
        Value::Number(number) => (number + 0.0).to_string(),
        Value::Text(text) => text.clone(),
    }
}

pub fn number_of(value: &Value) -> std::result::Result<f64, String> {
    match value {
        Value::Number(number) => Ok(*number),
        Value::Text(text) => (text.parse().ok().filter(|number: &f64| number.is_finite()))
            .ok_or_else(|| format!("`{}` is not a number", shortened(text))),
    }
}

pub fn truth_of(value: &Value) -> std::result::Result<bool, String> {
    match text_of(value).to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => Err(format!("`{}` is neither true nor false", shortened(other))),
    }
}

pub fn shortened(text: &str) -> String {
    text.chars().take(80).collect()
}
