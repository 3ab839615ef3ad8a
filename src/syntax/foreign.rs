//! What other systems write: their calls, each in its own convention, and their subscripts.

use std::ops::Range;

use super::calls::PARAMETER_NOTE;
use super::dialect::{self, Trait};
use super::forms::{self, Form, Match};
use super::names;
use super::parser::Parser;
use super::token::Kind;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};

impl Parser<'_> {
    /// The value of a form that starts at the next token, if one does.
    pub fn form(&mut self) -> Result<Option<Expr>> {
        let Some((form, found)) = self.matching_form()? else { return Ok(None) };
        let mut holes = Vec::new();
        for (name, range) in found.holes {
            let value = self.expression_within(range)?;
            holes
                .push((name, if name == 'm' { Expr::modulus_of_parameter(&value) } else { value }));
        }
        self.position = found.end;
        if form.takes_parameter() {
            self.note(PARAMETER_NOTE);
        } else if form.dialect.is_some_and(|dialect| dialect.is_foreign()) && form.is_elliptic() {
            self.note("the last argument was read as the modulus k");
        }
        let value = form.value(&holes);
        Ok(Some(
            match value
                .as_symbol()
                .and_then(|text| text.parse::<f64>().ok().map(|_| super::parse_plain(text)))
            {
                // Python's mpf('0.1') quotes its digits.
                Some(Ok(number)) if number.as_number().is_some() && form.head() == "mpf" => number,
                _ => of_jacobi_amplitude(value),
            },
        ))
    }

    /// The expression that these tokens make, whatever follows them.
    fn expression_within(&mut self, range: Range<usize>) -> Result<Expr> {
        let after = std::mem::replace(&mut self.tokens[range.end].kind, Kind::Mark(')'));
        self.position = range.start;
        let value = self.expression()?;
        self.tokens[range.end].kind = after;
        if self.position == range.end { Ok(value) } else { Err(self.expected("an operator")) }
    }

    /// The input's own dialects come first. A name that they lack keeps the meaning of its owner.
    fn matching_form(&self) -> Result<Option<(&'static Form, Match)>> {
        let matched = |form: &'static Form| {
            form.matched(&self.tokens, self.position).map(|found| (form, found))
        };
        let first = self.peek();
        let mut rivals = Vec::new();
        if self.dialect != dialect::plain() && !matches!(first, Kind::Number(_)) {
            rivals.extend(
                self.detection
                    .dialects
                    .iter()
                    .filter_map(|dialect| forms::starting(dialect, first).find_map(matched)),
            );
        }
        if let Some(name) =
            self.ahead(0).name().filter(|name| rivals.is_empty() && self.may_be_foreign(name))
        {
            rivals.extend(
                forms::headed(name)
                    .filter(|form| form.dialect.is_none_or(|dialect| dialect.is_foreign()))
                    .filter_map(matched),
            );
            let is_own = |form: &Form| {
                form.dialect.is_some_and(|dialect| self.detection.dialects.contains(&dialect))
            };
            if rivals.iter().any(|(form, _)| is_own(form)) {
                rivals.retain(|(form, _)| is_own(form));
            }
        }
        if let [(first, _), others @ ..] = &rivals[..]
            && let Some((second, _)) = others
                .iter()
                .find(|(form, _)| form.dialect != first.dialect && !form.means_the_same(first))
            && let Some((one, other)) = first.dialect.zip(second.dialect)
        {
            let error = Error::input(format!(
                "`{}` means one thing in {} and another in {}",
                first.head(),
                one.title,
                other.title
            ));
            return Err(error
                .at(self.ahead(0).span.clone())
                .with_help(format!("give --dialect {} or --dialect {}", one.name, other.name)));
        }
        Ok(rivals.into_iter().next())
    }

    /// Whether a call that comes next is not plain syntax.
    fn may_be_foreign(&self, name: &str) -> bool {
        let Some(close) =
            self.ahead(1).closed_at.filter(|_| !self.ahead(1).after_space || name.len() > 6)
        else {
            return false;
        };
        match names::function(name) {
            _ if self.ahead(1).kind == Kind::Mark('[') => true,
            Some(function) => {
                function.family() != crate::expr::Family::Jacobi
                    && self.count_arguments(self.position + 1, close) > function.arity()
            }
            None => name.len() > 1 && name != "sqrt",
        }
    }

    pub fn count_arguments(&self, open: usize, close: usize) -> usize {
        let (mut at, mut count) = (open + 1, 1);
        while at < close {
            count += usize::from(self.tokens[at].kind == Kind::Mark(','));
            at = self.tokens[at].closed_at.unwrap_or(at) + 1;
        }
        count
    }

    /// Why a call of another system's function matched none of its forms.
    pub fn misused(&mut self, name: &str) -> Option<Error> {
        let opening = if *self.peek() == Kind::Mark('[') { '[' } else { '(' };
        let forms: Vec<&Form> =
            forms::calls().filter(|form| form.head() == name && name.len() > 2).collect();
        let Some(form) = forms.iter().find(|form| form.opening() == opening) else {
            let brackets = if opening == '[' { "parentheses" } else { "square brackets" };
            return forms
                .first()
                .map(|_| Error::input(format!("{name} is written with {brackets}")));
        };
        Some(match self.arguments() {
            Err(error) => error,
            Ok(arguments) if arguments.barred => {
                Error::input(format!("{name} does not take the parameter m after a bar"))
            }
            Ok(arguments) => super::calls::wrong_count(
                name,
                form.text.split(',').count(),
                arguments.values.len(),
            ),
        })
    }

    /// `Subscript[a,1]`, or FriCAS's `script(a,[[1],[],[],[],[]])`, as the symbol `a_1`.
    pub fn subscript(&mut self) -> Result<Expr> {
        let close = self.ahead(0).closed_at.ok_or_else(|| self.expected("a closing bracket"))?;
        let word = |kind: &Kind| match kind {
            Kind::Name(name) => Ok(Some(name.clone())),
            Kind::Number(number)
                if let Some(whole) = number.as_number().filter(|value| value.is_integer()) =>
            {
                Ok(Some(whole.to_string()))
            }
            Kind::Mark('[' | ']' | ',') => Ok(None),
            _ => Err(Error::unsupported("a subscript must be a whole number or a name")),
        };
        let words = self.tokens[self.position + 1..close]
            .iter()
            .filter_map(|token| word(&token.kind).transpose());
        let name = words.collect::<Result<Vec<_>>>()?.join("_");
        self.position = close + 1;
        Ok(Expr::symbol(&name))
    }

    /// `a[1]` or `a[n+1]` as one symbol. With a function or a usual variable inside, it is a call.
    pub fn indexed(&mut self, stem: &str, span: Range<usize>) -> Result<Expr> {
        let indices = self.arguments()?.values;
        let all = Expr::opaque(stem, indices.iter().cloned());
        let is_call = all.has_call()
            || all.symbols().iter().any(|name| names::USUAL_VARIABLES.contains(name));
        if is_call
            || indices.is_empty()
            || (stem.len() > 2
                && stem.starts_with(char::is_uppercase)
                && self.dialect.has(Trait::SpacedProducts))
        {
            return Err(super::calls::unknown_function(stem).at(span));
        }
        let name = format!(
            "{stem}[{}]",
            indices.iter().map(Expr::to_string).collect::<Vec<_>>().join(",")
        );
        self.remarks.indexed.push((name.clone(), all));
        Ok(Expr::symbol(&name))
    }
}

/// F, E and Π of am(u) are u, epsilon and Pi.
pub fn of_jacobi_amplitude(call: Expr) -> Expr {
    let through_argument = || {
        let (function, arguments) =
            call.as_call().filter(|(function, _)| function.takes_amplitude())?;
        let Some((Function::Am, [u, k])) = arguments[0].as_call() else { return None };
        let function = match function {
            _ if Some(k) != arguments.last() => return None,
            Function::LegendreF => return Some(u.clone()),
            Function::LegendreE => Function::Epsilon,
            _ => Function::Pi,
        };
        Some(Expr::call(function, [u].into_iter().chain(&arguments[1..]).cloned()))
    };
    through_argument().unwrap_or(call)
}
