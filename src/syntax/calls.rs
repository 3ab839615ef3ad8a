//! What a name means: a constant, a symbol, or a function in one dialect's convention.

use std::ops::Range;

use super::dialect::Trait;
use super::lettered::Lettered;
use super::names;
use super::parser::{Parser, closer};
use super::token::Kind;
use crate::error::{Error, Result};
use crate::expr::{Expr, Family, Function};

/// Stand-ins for an argument and a modulus that were left out, until the whole input is known.
pub const OMITTED_ARGUMENT: &str = "\0u";
pub const OMITTED_MODULUS: &str = "\0k";

pub const PARAMETER_NOTE: &str = "the last argument was read as the parameter m = k^2";

pub struct Arguments {
    pub values: Vec<Expr>,
    square: bool,
    /// The last one came after a bar, as in `sn(u|m)`.
    pub barred: bool,
    /// The first was set off by a semicolon, as in `Π(n; φ, k)`.
    pub first_apart: bool,
}

pub fn complement(k: Expr) -> Expr {
    (Expr::integer(1) - k.powi(2)).sqrt()
}

impl Parser<'_> {
    pub fn arguments(&mut self) -> Result<Arguments> {
        let open = if let Kind::Mark(open) = self.advance().kind { open } else { '(' };
        let mut arguments = Arguments {
            values: Vec::new(),
            square: open == '[',
            barred: false,
            first_apart: false,
        };
        if self.take(closer(open)) {
            return Ok(arguments);
        }
        loop {
            arguments.values.push(self.expression()?);
            arguments.first_apart |= arguments.values.len() == 1 && *self.peek() == Kind::Mark(';');
            if !arguments.barred && self.take('|') {
                (arguments.barred, self.remarks.has_parameter) = (true, true);
            } else if arguments.barred || !(self.take(',') || self.take(';')) {
                self.expect(closer(open))?;
                return Ok(arguments);
            }
        }
    }

    fn at_bracket(&self) -> bool {
        matches!(self.peek(), Kind::Mark('(' | '[' | '{'))
    }

    pub fn named(&mut self, name: &str, span: Range<usize>) -> Result<Expr> {
        let start = span.start;
        let located = |parser: &Self, error: Error| {
            if error.span().is_some() { error } else { error.at(parser.span_from(start)) }
        };
        self.named_at(name, span).map_err(|error| located(self, error))
    }

    fn named_at(&mut self, name: &str, span: Range<usize>) -> Result<Expr> {
        let called = self.at_bracket();
        let adjacent = called && !self.ahead(0).after_space;
        let is_square = adjacent && *self.peek() == Kind::Mark('[');
        if name.eq_ignore_ascii_case("sqrt") {
            return Ok(self.script("the argument of sqrt")?.sqrt());
        }
        if self.is_lettered_call(name, &span) {
            return self.lettered_call(name);
        }
        if adjacent && ["Subscript", "script"].contains(&name) {
            return self.subscript();
        }
        let has_base = name.starts_with("log_") && (adjacent || self.dialect.has(Trait::Typeset));
        if has_base || (name == "log" && *self.peek() == Kind::Mark('_')) {
            return self.logarithm_to_base(name);
        }
        let function = self.function_named(name, &span);
        if called
            && function.is_none_or(|function| is_square && function.takes_modulus())
            && let Some(error) = self.misused(name)
        {
            return Err(error);
        }
        match function {
            Some(function) => self.handbook_call(function),
            None if is_square
                && (self.dialect.is_foreign() || !self.bracket_holds_function())
                && !self.dialect.has(Trait::Typeset) =>
            {
                self.indexed(name, span)
            }
            None if adjacent
                && !self.dialect.has(Trait::SpacedProducts)
                && !["pi", "Pi", "I", "%pi", "%i", "%e"].contains(&name) =>
            {
                self.unknown_call(name, span)
            }
            None => self.constant_or_symbol(name, span),
        }
    }

    /// The function of plain syntax that a name is here, if it is not a symbol or a constant.
    fn function_named(&self, name: &str, span: &Range<usize>) -> Option<Function> {
        let function = names::function(name)?;
        let adjacent = self.at_bracket() && !self.ahead(0).after_space;
        let is_meant = match function.family() {
            _ if self.detection.has_handbook_names => {
                let is_operator = self.text[span.clone()].starts_with("\\operatorname")
                    && function.inverted().is_some();
                adjacent
                    || is_operator
                    || !(names::is_symbol_when_bare(name) || self.symbols.contains(&name))
            }
            Family::Elementary | Family::Inverse => self.at_bracket(),
            // Only a whole call is not the other system's symbol, or its own function of that name.
            _ => {
                adjacent
                    && self.ahead(0).closed_at.is_some_and(|close| {
                        self.count_arguments(self.position, close) >= function.arity()
                    })
            }
        };
        is_meant.then_some(function)
    }

    pub fn constant_or_symbol(&mut self, name: &str, span: Range<usize>) -> Result<Expr> {
        let primed = self.take('\'');
        let e = || Expr::call(Function::Exp, [Expr::integer(1)]);
        if let Some(protected) = names::unprotected(name, self.dialect) {
            return Ok(Expr::symbol(&protected));
        }
        Ok(match name {
            "K" if self.dialect.has(Trait::Handbook) => {
                self.note("K is the quarter period");
                let k = Expr::symbol(OMITTED_MODULUS);
                Expr::call(Function::EllipticK, [if primed { complement(k) } else { k }])
            }
            _ if primed && (name.starts_with('k') && names::is_simple(name)) => {
                self.remarks.primed.push(Expr::symbol(name));
                complement(Expr::symbol(name))
            }
            _ if primed => {
                return Err(Error::input("a prime is understood only in k' and K'")
                    .at(self.span_from(span.start)));
            }
            "pi" | "Pi" | "%pi" => Expr::pi(),
            "Catalan" | "%catalan" => Expr::catalan(),
            "%i" => Expr::imaginary_unit(),
            "I" if self.dialect.has(Trait::Handbook)
                || self.detection.dialects.iter().any(|dialect| dialect.imaginary_unit == name) =>
            {
                Expr::imaginary_unit()
            }
            "%e" => e(),
            _ if self.dialect.euler == Some(name) => e(),
            "i" | "j" if self.dialect.reserves(name) => Expr::imaginary_unit(),
            "i" if !self.dialect.is_foreign() => {
                self.warn("`i` is a symbol here; the imaginary unit is I");
                Expr::symbol(name)
            }
            "Degree" if self.dialect.has(Trait::SpacedProducts) => Expr::pi() / Expr::integer(180),
            _ if name == self.dialect.infinity => Expr::infinity(),
            _ if name == self.dialect.catalan => Expr::catalan(),
            "minf" if self.dialect.reserves(name) => -Expr::infinity(),
            "e" if self.dialect.has(Trait::Typeset)
                && *self.peek() == Kind::Mark('^')
                && !matches!(self.ahead(1).kind, Kind::Number(_)) =>
            {
                self.note("e^x is the exponential");
                e()
            }
            "inf" | "oo" | "infinity" | "Infinity" | "%plusInfinity" => Expr::infinity(),
            "%minusInfinity" => -Expr::infinity(),
            _ if ["%gamma", "%phi"].contains(&name)
                || name.starts_with('\\') && !name.starts_with("\\[") =>
            {
                return Err(Error::input(format!("unknown constant `{name}`")).at(span));
            }
            _ if names::is_foreign_function(name) => {
                return Err(self.expected(&format!("the arguments of {name}")));
            }
            _ => match names::run_together(name).filter(|_| self.detection.has_handbook_names) {
                Some(apart) => {
                    return Err(Error::input(format!("`{name}` is not a function"))
                        .at(span)
                        .with_help(format!("did you mean `{apart}`?")));
                }
                None => self.symbol(name),
            },
        })
    }

    /// `k(1+sn)` is a product, but `f(u)` is a function that we do not know.
    fn unknown_call(&mut self, name: &str, span: Range<usize>) -> Result<Expr> {
        if self.detection.has_handbook_names
            && names::is_simple(name)
            && !["f", "g", "h", "F", "G", "gamma", "Gamma"].contains(&name)
            && self.bracket_is_factor()
        {
            return self.constant_or_symbol(name, span);
        }
        Err(unknown_function(name).at(span))
    }

    /// Whether the bracket ahead holds one expression that is a sum or has a Jacobi function.
    fn bracket_is_factor(&self) -> bool {
        let (mut depth, mut factor) = (0, false);
        for distance in 0.. {
            match &self.ahead(distance).kind {
                Kind::Mark('(' | '[' | '{') => depth += 1,
                Kind::Mark(')' | ']' | '}') if depth > 1 => depth -= 1,
                Kind::Mark(',' | ';') if depth == 1 => return false,
                Kind::Mark('+' | '-') => factor |= depth == 1 && distance > 1,
                Kind::Mark(')' | ']' | '}') | Kind::End => break,
                Kind::Name(name) => factor |= name.starts_with("Jacobi") || names::is_jacobi(name),
                _ => {}
            }
        }
        factor
    }

    /// The handbook's `K(k)`, `E(φ,k)`, `Π(φ,n,k)` and the like, which the whole input explains.
    fn lettered_call(&mut self, name: &str) -> Result<Expr> {
        let is_primed = self.take('\'');
        let exponent = self.raised()?;
        let Arguments { values, barred, first_apart, .. } = self.arguments()?;
        let is_typeset = self.dialect.has(Trait::Typeset);
        let call = Lettered { letter: name.to_owned(), is_primed, barred, first_apart, is_typeset }
            .placeholder(values);
        Ok(exponent.map_or_else(|| call.clone(), |exponent| call.pow(exponent)))
    }

    /// Whether a bracket follows at once, or after a prime or an exponent.
    fn is_lettered_call(&self, name: &str, span: &Range<usize>) -> bool {
        let is_greek_pi = name == "Pi" && self.text[span.clone()] != *name;
        let mut distance = usize::from(*self.peek() == Kind::Mark('\''));
        // K²(k) is a square, where K^2(1+a) has always been a product.
        let after_exponent = match self.ahead(distance).kind {
            Kind::Superscript(_) => distance + 1,
            Kind::Mark('^') => self
                .ahead(distance + 1)
                .closed_at
                .map_or(distance + 2, |close| close + 1 - self.position),
            _ => distance,
        };
        if self.ahead(after_exponent).closed_at == Some(self.position + after_exponent + 2)
            && self.ahead(after_exponent + 1).name().is_some()
        {
            distance = after_exponent;
        }
        let (bracket, is_letter) = (self.ahead(distance), ["K", "E", "F", "Z"].contains(&name));
        let is_adjacent = !bracket.after_space || self.is_spaced_call(span, distance);
        (is_letter || is_greek_pi)
            && !self.dialect.is_foreign()
            && matches!(bracket.kind, Kind::Mark('(' | '[' | '{'))
            && is_adjacent
    }

    /// In LaTeX a space means nothing, so `K (k)` and `E \left(\phi, k\right)` are calls.
    fn is_spaced_call(&self, name: &Range<usize>, distance: usize) -> bool {
        let inside = self
            .ahead(distance)
            .closed_at
            .map_or(&[][..], |close| &self.tokens[self.position + distance + 1..close]);
        let is_sum = inside.iter().any(|token| matches!(token.kind, Kind::Mark('+' | '-')))
            && !inside.iter().any(|token| matches!(token.kind, Kind::Mark(',' | '|' | ';')));
        self.dialect.has(Trait::Typeset)
            && !self.text[name.end..].starts_with(" \\left(")
            && !is_sum
            && *self.peek() == Kind::Mark('(')
    }

    /// `\log_2 a` or `\log_{b}(a)`, after the name and any subscript in it.
    fn logarithm_to_base(&mut self, name: &str) -> Result<Expr> {
        let base = match name.strip_prefix("log_") {
            Some(index) => super::parse_plain(index)?,
            None => self.expect('_').and_then(|()| self.script("the base"))?,
        };
        let exponent = self.raised()?.unwrap_or_else(|| Expr::integer(1));
        Ok((self.handbook_call(Function::Log)? / Expr::call(Function::Log, [base])).pow(exponent))
    }

    /// A call in plain or handbook style: `sn(u,k)`, `sn^2(u)`, `sn^2 u`, `sn`.
    fn handbook_call(&mut self, mut function: Function) -> Result<Expr> {
        let mut exponent = self.raised()?;
        if self.dialect.has(Trait::Typeset)
            && exponent.as_ref().is_some_and(|power| power.is_integer(-1))
            && let Some(inverse) = inverse_of(function)
        {
            self.note("the exponent −1 on a function's name is its inverse");
            (function, exponent) = (inverse, None);
        }
        let is_factor =
            function.takes_argument() && self.ahead(0).after_space && self.bracket_holds_function();
        let arguments = if self.at_bracket() && !is_factor {
            self.arguments()?
        } else {
            Arguments {
                values: Vec::from_iter(self.juxtaposed(function)?),
                square: false,
                barred: false,
                first_apart: false,
            }
        };
        if exponent.as_ref().is_some_and(|e| e.is_integer(-1)) && !arguments.values.is_empty() {
            let name = function.name();
            return Err(Error::input(format!("{name}^-1 could mean the inverse function"))
                .with_help(format!(
                    "for the reciprocal, write 1/{name}(…); for the inverse, arc{name}(…)"
                )));
        }
        if arguments.square
            && function.takes_modulus()
            && arguments.values.len() == function.arity()
            && !arguments.barred
        {
            return Err(Error::input(
                "with square brackets it is unclear whether the last argument is k or m",
            )
            .with_help("write sn(u,k), sn(u|m) or JacobiSN[u,m]"));
        }
        if function.takes_modulus()
            && !arguments.barred
            && arguments.values.last().is_some_and(|k| k.as_symbol() == Some("m"))
            && arguments.values.len() == function.arity()
        {
            self.warn("`m` is the modulus here, not the parameter; write sn(u|m) for m = k^2");
        }
        let value = self.complete(function, arguments)?;
        Ok(exponent.map_or_else(|| value.clone(), |exponent| value.pow(exponent)))
    }

    fn bracket_holds_function(&self) -> bool {
        let inside = (1..)
            .map(|distance| &self.ahead(distance).kind)
            .take_while(|kind| !matches!(kind, Kind::End | Kind::Mark(')' | ']' | '}')));
        self.at_bracket()
            && inside
                .into_iter()
                .any(|kind| matches!(kind, Kind::Name(name) if names::is_jacobi(name)))
    }

    /// Whether the fraction or root that comes next is an argument: it is a factor if it holds one of
    /// the twelve.
    fn is_typeset_argument(&self, function: Function) -> bool {
        let first = self.ahead(1).closed_at.unwrap_or(self.position + 1);
        let last = self
            .tokens
            .get(first + 1)
            .and_then(|token| token.closed_at)
            .filter(|_| *self.peek() == Kind::Mark('÷'))
            .unwrap_or(first);
        let inside = &self.tokens[self.position..last.min(self.tokens.len())];
        let is_factor = inside
            .iter()
            .any(|token| token.name().is_some_and(|name| names::is_jacobi(name) || name == "d"));
        self.dialect.has(Trait::Typeset) && !(is_factor && function.takes_argument())
    }

    /// The `u` of `sn u` or the `2u` of `sn 2u`.
    fn juxtaposed(&mut self, function: Function) -> Result<Option<Expr>> {
        let is_argument = |kind: &Kind| matches!(kind, Kind::Name(name) if names::is_simple(name) && (name != "k" || !function.takes_argument()));
        let length = match (self.peek(), &self.ahead(1).kind) {
            _ if self.at_differential() => return Ok(None),
            (Kind::Mark('÷' | '√'), _) if self.is_typeset_argument(function) => 1,
            (Kind::Mark('⟦'), _) if !function.takes_modulus() => 1,
            (Kind::Number(_), next) if is_argument(next) => 2,
            (Kind::Number(_), _) => 1,
            (Kind::Name(name), _)
                if !function.takes_modulus() && !names::is_symbol_when_bare(name) =>
            {
                return self.script("an argument").map(Some);
            }
            (first, _) if is_argument(first) => 1,
            _ => return Ok(None),
        };
        let factors =
            (0..length).map(|_| self.script("an argument")).collect::<Result<Vec<_>>>()?;
        let runs_on = is_argument(self.peek()) && !self.at_differential();
        let halved = *self.peek() == Kind::Mark('/')
            && matches!(self.ahead(1).kind, Kind::Number(_))
            && !self.ahead(0).after_space;
        if runs_on || halved || matches!(self.peek(), Kind::Mark('^') | Kind::Superscript(_)) {
            let error = Error::input(format!(
                "it is ambiguous where the argument of {} ends",
                function.name()
            ));
            return Err(error
                .at(self.ahead(0).span.clone())
                .with_help("put the argument in parentheses"));
        }
        Ok(Some(Expr::product(factors)))
    }

    /// Supplies what the handbook leaves out, and checks the number of arguments.
    fn complete(&mut self, function: Function, arguments: Arguments) -> Result<Expr> {
        let Arguments { mut values, barred, .. } = arguments;
        let given = values.len();
        if barred && !(function.takes_modulus() && given == function.arity()) {
            return Err(Error::input(format!(
                "a bar sets off the parameter m, which {} does not take here",
                function.name()
            )));
        }
        if let Some(m) = values.last_mut().filter(|_| barred) {
            self.note(PARAMETER_NOTE);
            *m = Expr::modulus_of_parameter(m);
        }
        if function.takes_argument() && function.arity() == 2 && given < 2 {
            if values.first().is_some_and(|u| u.depends_on(OMITTED_ARGUMENT)) {
                return Err(Error::input(format!(
                    "it is ambiguous whether this bracket is the argument of {} or a factor",
                    function.name()
                ))
                .with_help("write `*` before a factor"));
            }
            values.extend(
                [OMITTED_ARGUMENT, OMITTED_MODULUS][given..].iter().map(|name| Expr::symbol(name)),
            );
        }
        if given == 1 && (function.inverted().is_some() || function == Function::LegendreF) {
            values.push(Expr::symbol(OMITTED_MODULUS));
        }
        if values.len() != function.arity() {
            let error = wrong_count(function.name(), function.arity(), given);
            let decimal_comma = given > function.arity()
                && values.windows(2).any(|pair| pair.iter().all(|v| v.as_integer().is_some()));
            return Err(if decimal_comma {
                error.with_help("write a decimal with a point, as in 0.5")
            } else {
                error
            });
        }
        Ok(Expr::call(function, values))
    }
}

pub fn wrong_count(name: &str, arity: usize, given: usize) -> Error {
    Error::input(format!(
        "{name} takes {arity} argument{}, not {given}",
        if arity == 1 { "" } else { "s" }
    ))
}

pub fn unknown_function(name: &str) -> Error {
    let help = match names::run_together(name)
        .map(|apart| format!("`{apart}`"))
        .or_else(|| names::suggestion(name))
    {
        Some(meant) => format!("did you mean {meant}?"),
        None => format!("for a product, write {name}*(…)"),
    };
    Error::input(format!("unknown function `{name}`")).with_help(help)
}

fn inverse_of(function: Function) -> Option<Function> {
    match function {
        Function::Am => Some(Function::LegendreF),
        _ => names::function(&format!("arc{}", function.name())),
    }
}
