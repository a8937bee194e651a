//! The arithmetic and logic within `${...}`.

use std::f64::consts::PI;

use lanebench_core::storyboard::Value;

use super::parameters::{Scope, number_of, truth, truth_of};

const MAX_DEPTH: usize = 64;

type Outcome = Result<Value, String>;

pub fn evaluate(text: &str, scope: &Scope) -> Outcome {
    let mut parser = Parser { rest: text, scope, depth: 0 };
    let value = parser.any()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected()) }
}

struct Parser<'a> {
    rest: &'a str,
    scope: &'a Scope<'a>,
    depth: usize,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn finite(number: f64) -> Outcome {
    match number.is_finite() {
        true => Ok(Value::Number(number)),
        false => Err("its result is not a finite number".into()),
    }
}

impl<'a> Parser<'a> {
    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "it ends too soon".into(),
            rest => format!("it cannot go on with `{}`", rest.chars().take(20).collect::<String>()),
        }
    }

    /// Passes a sign or a whole word, if it comes next.
    fn takes(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        let rest = rest.filter(|it| !(token.starts_with(is_in_name) && it.starts_with(is_in_name)));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_until(&mut self, length: Option<usize>) -> &'a str {
        let (taken, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Outcome) -> Outcome {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn any(&mut self) -> Outcome {
        let mut value = self.all()?;
        while self.takes("or") {
            value = truth(truth_of(&value)? | truth_of(&self.all()?)?);
        }
        Ok(value)
    }

    fn all(&mut self) -> Outcome {
        let mut value = self.negation()?;
        while self.takes("and") {
            value = truth(truth_of(&value)? & truth_of(&self.negation()?)?);
        }
        Ok(value)
    }

    fn negation(&mut self) -> Outcome {
        match self.takes("not") {
            true => Ok(truth(!truth_of(&self.nested(Self::negation)?)?)),
            false => self.sum(),
        }
    }

    fn sum(&mut self) -> Outcome {
        let mut value = self.product()?;
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.takes(sign)) {
            let (left, right) = (number_of(&value)?, number_of(&self.product()?)?);
            value = finite(if sign == "+" { left + right } else { left - right })?;
        }
        Ok(value)
    }

    fn product(&mut self) -> Outcome {
        let mut value = self.factor()?;
        while let Some(sign) = ["*", "/", "%"].into_iter().find(|sign| self.takes(sign)) {
            let (left, right) = (number_of(&value)?, number_of(&self.factor()?)?);
            value = match sign {
                "*" => finite(left * right)?,
                _ if right == 0.0 => return Err("it divides by zero".into()),
                "/" => finite(left / right)?,
                _ => finite(left % right)?,
            };
        }
        Ok(value)
    }

    fn factor(&mut self) -> Outcome {
        if self.takes("-") {
            return finite(-number_of(&self.nested(Self::factor)?)?);
        }
        if self.takes("(") {
            let value = self.nested(Self::any)?;
            return if self.takes(")") { Ok(value) } else { Err(self.unexpected()) };
        }
        let is_parameter = self.takes("$");
        self.rest = self.rest.trim_start();
        if !is_parameter && self.rest.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
            return self.literal();
        }
        match self.take_until(self.rest.find(|letter| !is_in_name(letter))) {
            "" => Err(self.unexpected()),
            name if is_parameter => self.scope.value(name).cloned(),
            "pi" => finite(PI),
            word @ ("true" | "false") => Ok(truth(word == "true")),
            function => self.call(function),
        }
    }

    fn literal(&mut self) -> Outcome {
        let mut last = ' ';
        let end = self.rest.find(|letter: char| {
            let in_exponent = matches!(std::mem::replace(&mut last, letter), 'e' | 'E');
            !(matches!(letter, '0'..='9' | '.' | 'e' | 'E')
                || (in_exponent && "+-".contains(letter)))
        });
        let text = self.take_until(end);
        finite(text.parse().map_err(|_| format!("`{text}` is not a number"))?)
    }

    fn call(&mut self, function: &str) -> Outcome {
        if !self.takes("(") {
            return Err(format!("`{function}` is unknown; a parameter begins with `$`"));
        }
        let mut arguments = vec![number_of(&self.nested(Self::any)?)?];
        while self.takes(",") {
            arguments.push(number_of(&self.nested(Self::any)?)?);
        }
        if !self.takes(")") {
            return Err(self.unexpected());
        }
        finite(match (function, &arguments[..]) {
            ("round", &[x]) => x.round(),
            ("floor", &[x]) => x.floor(),
            ("ceil", &[x]) => x.ceil(),
            ("sqrt", &[x]) => x.sqrt(),
            ("abs", &[x]) => x.abs(),
            ("sign", &[x]) => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
            ("sin", &[x]) => x.sin(),
            ("cos", &[x]) => x.cos(),
            ("tan", &[x]) => x.tan(),
            ("asin", &[x]) => x.asin(),
            ("acos", &[x]) => x.acos(),
            ("atan", &[x]) => x.atan(),
            ("pow", &[x, y]) => x.powf(y),
            ("min", &[x, y]) => x.min(y),
            ("max", &[x, y]) => x.max(y),
            _ => return Err(format!("there is no `{function}` of {} numbers", arguments.len())),
        })
    }
}
