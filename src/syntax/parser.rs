//! Tokens to a tree: operators, brackets and atoms. `grammar/plain.ebnf` describes it for users.
//!
//! ```text
//! expression = term { ("+" | "-") term }
//! term       = signed { ("*" | "/") signed | power }
//! signed     = { "+" | "-" } power
//! power      = atom [ "^" signed ]
//! atom       = number | symbol | call | "(" expression ")"
//! ```

use std::ops::Range;

use super::detect::Detection;
use super::dialect::{Dialect, Trait};
use super::token::{Kind, Token};
use super::{lexer, names};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::limits;

const MOST_SHARED: usize = 8;

pub struct Parser<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub position: usize,
    nesting: usize,
    pub dialect: Dialect,
    pub detection: Detection,
    /// Under an integral sign: the variable of the differential, once it has been met.
    pub differential: Option<Option<String>>,
    pub remarks: Remarks,
    /// Names that an earlier text has shown to be symbols.
    pub symbols: &'a [&'a str],
    /// The first few symbols read. Equal trees that share their nodes compare at once.
    shared: Vec<Expr>,
    /// The first few short calls of the twelve, by their text. One such call often fills an input.
    calls: Vec<(&'a str, Expr)>,
}

/// What reading has found, beside the tree.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// The conventions that were applied, for showing to the user.
    pub notes: Vec<&'static str>,
    /// Readings that may not be what the author meant.
    pub warnings: Vec<&'static str>,
    /// Whether a bar set off a parameter m.
    pub has_parameter: bool,
    /// The symbols k that were written k′.
    pub primed: Vec<Expr>,
    /// Each subscripted symbol, with the sum of its indices.
    pub indexed: Vec<(String, Expr)>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, detection: Detection) -> Result<Self> {
        let dialect = detection.dialects[0];
        let tokens = lexer::tokens(text, dialect)?;
        Ok(Self {
            text,
            tokens,
            position: 0,
            nesting: 0,
            dialect,
            detection,
            differential: None,
            remarks: Remarks::default(),
            symbols: &[],
            shared: Vec::new(),
            calls: Vec::new(),
        })
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        self.tokens
            .get(self.position + distance)
            .unwrap_or_else(|| &self.tokens[self.tokens.len() - 1])
    }

    pub fn peek(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub fn advance(&mut self) -> Token {
        let at = self.position.min(self.tokens.len() - 1);
        self.position = at + 1;
        self.tokens[at].clone()
    }

    pub fn take(&mut self, mark: char) -> bool {
        let found = matches!(self.peek(), Kind::Mark(next) if *next == mark);
        self.position += usize::from(found);
        found
    }

    /// From `start` to the end of the last token taken.
    pub fn span_from(&self, start: usize) -> Range<usize> {
        start..self.tokens[self.position.saturating_sub(1)].span.end.max(start)
    }

    pub fn symbol(&mut self, name: &str) -> Expr {
        self.shared.iter().find(|known| known.as_symbol() == Some(name)).cloned().unwrap_or_else(
            || {
                let symbol = Expr::symbol(name);
                if self.shared.len() < MOST_SHARED {
                    self.shared.push(symbol.clone());
                }
                symbol
            },
        )
    }

    pub fn note(&mut self, note: &'static str) {
        if !self.remarks.notes.contains(&note) {
            self.remarks.notes.push(note);
        }
    }

    pub fn warn(&mut self, warning: &'static str) {
        if !self.remarks.warnings.contains(&warning) {
            self.remarks.warnings.push(warning);
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let span = self.ahead(0).span.clone();
        let found = match self.peek() {
            Kind::End => "the end of the input".to_owned(),
            _ => format!("`{}`", self.text[span.clone()].chars().take(20).collect::<String>()),
        };
        Error::input(format!("expected {what}, found {found}")).at(span)
    }

    pub fn expect(&mut self, mark: char) -> Result<()> {
        if self.take(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!(
                "`{}`",
                mark.to_string().replace('…', "..").replace('⟧', "\\right|")
            )))
        }
    }

    pub fn expression(&mut self) -> Result<Expr> {
        let first = self.term()?;
        if !matches!(self.peek(), Kind::Mark('+' | '-')) {
            return Ok(first);
        }
        let mut terms = Vec::with_capacity(4);
        terms.push(first);
        while matches!(self.peek(), Kind::Mark('+' | '-')) {
            terms.push(self.term()?);
        }
        Ok(Expr::sum(terms))
    }

    fn term(&mut self) -> Result<Expr> {
        let first = self.signed("an expression")?;
        if matches!(self.peek(), Kind::Mark(')' | ',' | '+' | '-') | Kind::End) {
            return Ok(first);
        }
        let mut factors = Vec::with_capacity(4);
        factors.push(first);
        let mut after_division = false;
        loop {
            if self.take('*') {
                after_division = false;
                factors.push(self.signed("a factor")?);
            } else if self.take('/') {
                after_division = true;
                factors.push(self.signed("a denominator")?.reciprocal());
            } else if self.at_differential() {
                factors.push(self.power("a factor")?);
            } else if self.starts_factor() {
                self.refuse_adjacent_number(&factors)?;
                if after_division {
                    self.check_factor_after_division(&factors)?;
                }
                after_division = false;
                factors.push(self.power("a factor")?);
            } else {
                return Ok(Expr::product(factors));
            }
        }
    }

    pub fn starts_factor(&self) -> bool {
        matches!(
            self.peek(),
            Kind::Number(_)
                | Kind::Name(_)
                | Kind::Quoted(_)
                | Kind::Mark('(' | '[' | '{' | '√' | '÷' | '⟦' | '⌊')
        )
    }

    /// `2 3` and `(x)2` are slips, not products.
    fn refuse_adjacent_number(&self, factors: &[Expr]) -> Result<()> {
        let follows_number = factors.last().is_some_and(|factor| factor.as_number().is_some());
        if matches!(self.peek(), Kind::Number(_)) && (follows_number || !self.ahead(0).after_space)
        {
            return Err(self.expected("an operator"));
        }
        Ok(())
    }

    /// Only `1/2 x` has one reading; `a/b c` has two.
    fn check_factor_after_division(&mut self, factors: &[Expr]) -> Result<()> {
        if self.dialect.has(Trait::SpacedProducts) {
            return Ok(());
        }
        let is_fraction = factors.iter().rev().take(2).all(|factor| factor.as_number().is_some());
        if !is_fraction || !self.ahead(0).after_space {
            let error = Error::input("it is ambiguous whether this factor is in the denominator");
            return Err(error.at(self.ahead(0).span.clone()).with_help("write a/(b*c) or a/b*c"));
        }
        self.note("a fraction of two numbers multiplies what follows it");
        Ok(())
    }

    fn signed(&mut self, what: &str) -> Result<Expr> {
        let mut negative = false;
        while let Kind::Mark(sign @ ('+' | '-')) = self.peek() {
            negative ^= *sign == '-';
            self.position += 1;
        }
        let value = self.power(what)?;
        Ok(if negative { -value } else { value })
    }

    /// Runs one level of nesting, within the limit.
    pub fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.nesting >= limits::NESTING {
            let message =
                format!("the input nests deeper than the limit of {} levels", limits::NESTING);
            return Err(Error::limit(message).at(self.ahead(0).span.clone()));
        }
        crate::budget::spend(50);
        self.nesting += 1;
        let value = inner(self);
        self.nesting -= 1;
        value
    }

    pub fn power(&mut self, what: &str) -> Result<Expr> {
        if let (Kind::Number(value), Kind::Mark(')' | ',' | '+' | '-' | '*' | '/')) =
            (self.peek(), &self.ahead(1).kind)
        {
            // Half of all operands end here.
            let value = value.clone();
            self.position += 1;
            return Ok(value);
        }
        self.nested(|parser| {
            // `exp(1)^x` is printed as it stands, so only `%e^x` and the like become `exp(x)`.
            let is_call = matches!(parser.peek(), Kind::Name(name) if name == "exp");
            let raise = if is_call { Expr::pow } else { raise };
            let base = parser.atom(what)?;
            if matches!(parser.peek(), Kind::Superscript(_)) || parser.dialect.has(Trait::Typeset) {
                return Ok(parser
                    .raised()?
                    .map_or_else(|| base.clone(), |exponent| raise(&base, exponent)));
            }
            let mut value = base;
            while parser.take('^') {
                let is_leftward = parser.dialect.has(Trait::LeftPowers);
                let exponent = if is_leftward {
                    parser.script("an exponent")?
                } else {
                    parser.signed("an exponent")?
                };
                value = parser
                    .real_odd_root(&value, &exponent)
                    .unwrap_or_else(|| raise(&value, exponent));
            }
            Ok(value)
        })
    }

    /// The power of a negative number, in a dialect that takes odd roots to be real.
    fn real_odd_root(&mut self, base: &Expr, exponent: &Expr) -> Option<Expr> {
        let ratio = exponent.as_number().filter(|ratio| {
            self.dialect.has(Trait::RealOddRoots) && !ratio.is_integer() && ratio.denom().bit(0)
        })?;
        if base.as_number().is_none() {
            self.warn("an odd root was read as the principal one, which is the real one only of a positive value");
            return None;
        }
        base.has_minus_sign().then(|| {
            Expr::integer(if ratio.numer().bit(0) { -1 } else { 1 })
                * (-base.clone()).pow(exponent.clone())
        })
    }

    /// An exponent that is one token or one bracket, as on `sn^2(u)`, if there is one.
    pub fn raised(&mut self) -> Result<Option<Expr>> {
        if let Kind::Superscript(exponent) = *self.peek() {
            self.position += 1;
            return Ok(Some(Expr::integer(exponent)));
        }
        if !self.take('^') {
            return Ok(None);
        }
        let (digits, next) = (self.ahead(0), self.ahead(1));
        let is_run_on = matches!(digits.kind, Kind::Number(_))
            && digits.span.len() > 1
            && next.name().is_some()
            && !next.after_space;
        if is_run_on && self.dialect.has(Trait::Typeset) {
            return Err(Error::input("it is ambiguous how many of these digits are the exponent")
                .at(digits.span.clone())
                .with_help("put the exponent in braces"));
        }
        self.script("an exponent").map(Some)
    }

    /// One token or one bracket, with an optional minus sign.
    pub fn script(&mut self, what: &str) -> Result<Expr> {
        let negative = self.take('-');
        let value = self.nested(|parser| match parser.peek().clone() {
            Kind::Name(name)
                if names::is_symbol_when_bare(&name)
                    && !parser.dialect.is_foreign()
                    && !name.starts_with('\\') =>
            {
                let span = parser.advance().span;
                parser.constant_or_symbol(&name, span)
            }
            _ => parser.atom(what),
        })?;
        Ok(if negative { -value } else { value })
    }

    /// An argument of `\frac` or `\sqrt`, where `12` is two arguments.
    pub fn latex_argument(&mut self) -> Result<Expr> {
        let span = self.ahead(0).span.clone();
        let digits = &self.text[span.clone()];
        if let (true, Ok(value @ 10..100)) =
            (self.dialect.has(Trait::Typeset), digits.parse::<i64>())
        {
            let second = Kind::Number(Expr::integer(value % 10));
            self.tokens[self.position] = Token::new(second, span.end - 1..span.end, true);
            return Ok(Expr::integer(value / 10));
        }
        self.script("an argument in braces")
    }

    fn atom(&mut self, what: &str) -> Result<Expr> {
        // A name, and a bracket that holds two tokens and a comma.
        const TOKENS: usize = 6;
        let end = self.position + TOKENS;
        if self.ahead(1).closed_at != Some(end - 1) || self.differential.is_some() {
            return self.new_atom(what);
        }
        let text = &self.text[self.ahead(0).span.start..self.ahead(TOKENS - 1).span.end];
        if let Some((_, call)) = self.calls.iter().find(|(known, _)| *known == text) {
            self.position = end;
            return Ok(call.clone());
        }
        let value = self.new_atom(what)?;
        let is_jacobi = value.as_call().is_some_and(|(function, _)| function.jacobi().is_some());
        if is_jacobi && self.position == end && self.calls.len() < MOST_SHARED {
            self.calls.push((text, value.clone()));
        }
        Ok(value)
    }

    fn new_atom(&mut self, what: &str) -> Result<Expr> {
        if let Kind::Number(value) = self.peek() {
            let value = value.clone();
            self.position += 1;
            return Ok(if self.take_imaginary_suffix() {
                value * Expr::imaginary_unit()
            } else {
                value
            });
        }
        if self.at_differential() {
            return self.read_differential();
        }
        if !self.starts_factor() && *self.peek() != Kind::Mark('|') {
            return Err(self.expected(what));
        }
        if let Some(value) = self.form()? {
            return Ok(value);
        }
        if let Some(derivative) = self.leibniz_derivative()? {
            return Ok(derivative);
        }
        let Token { kind, span, .. } = self.advance();
        match kind {
            Kind::Name(name) => self.named(&name, span),
            Kind::Quoted(name)
                if *self.peek() == Kind::Mark('(')
                    && !(self.ahead(0).after_space && self.text.as_bytes()[span.start] != b'"') =>
            {
                Ok(Expr::opaque(&name, self.arguments()?.values))
            }
            Kind::Quoted(name) => Ok(Expr::symbol(&name)),
            Kind::Mark('÷') => Ok(self.latex_argument()? / self.latex_argument()?),
            Kind::Mark('√') if self.take('[') => {
                let index = self.enclosed(']')?;
                Ok(self.latex_argument()?.pow(index.reciprocal()))
            }
            Kind::Mark('√') => Ok(self.latex_argument()?.sqrt()),
            Kind::Mark(open @ ('|' | '⟦')) => {
                Ok(Expr::call(crate::Function::Abs, [self.enclosed(closer(open))?]))
            }
            Kind::Mark('⌊') => Ok(Expr::call(crate::Function::Floor, [self.enclosed('⌋')?])),
            Kind::Mark(open) => self.enclosed(closer(open)),
            _ => Err(self.expected(what)),
        }
    }

    fn take_imaginary_suffix(&mut self) -> bool {
        let found = self.dialect.has(Trait::ImaginarySuffix)
            && !self.ahead(0).after_space
            && matches!(self.ahead(0).name(), Some("i" | "j"));
        self.position += usize::from(found);
        found
    }

    pub fn enclosed(&mut self, close: char) -> Result<Expr> {
        let inner = self.expression()?;
        self.expect(close)?;
        Ok(inner)
    }
}

pub fn closer(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        '⟦' => '⟧',
        other => other,
    }
}

fn raise(base: &Expr, exponent: Expr) -> Expr {
    match base.as_call() {
        Some((crate::Function::Exp, [one])) if one.is_integer(1) => {
            Expr::call(crate::Function::Exp, [exponent])
        }
        _ => base.pow(exponent),
    }
}
