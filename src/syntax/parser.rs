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

use super::dialect::{self, Dialect};
use super::lexer::{self, Kind, Token};
use super::names;
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::limits;

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    nesting: usize,
    pub dialect: Dialect,
    /// Under an integral sign: the variable of the differential, once it has been met.
    pub differential: Option<Option<String>>,
    /// The conventions that were applied, for showing to the user.
    pub notes: Vec<&'static str>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let tokens = lexer::tokens(text)?;
        let dialect = if lexer::is_latex(text) {
            dialect::find(|column| column.is_typeset)
        } else {
            detect(&tokens)
        };
        let dialect = dialect.unwrap_or_else(dialect::plain);
        Ok(Self {
            text,
            tokens,
            position: 0,
            nesting: 0,
            dialect,
            differential: None,
            notes: Vec::new(),
        })
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub fn advance(&mut self) -> Token {
        let at = self.position.min(self.tokens.len() - 1);
        self.position = at + 1;
        let kept =
            Token { kind: Kind::End, span: self.tokens[at].span.clone(), after_space: false };
        std::mem::replace(&mut self.tokens[at], kept)
    }

    pub fn take(&mut self, mark: char) -> bool {
        let found = *self.peek() == Kind::Mark(mark);
        self.position += usize::from(found);
        found
    }

    /// From `start` to the end of the last token taken.
    pub fn span_from(&self, start: usize) -> Range<usize> {
        start..self.tokens[self.position.saturating_sub(1)].span.end.max(start)
    }

    pub fn note(&mut self, note: &'static str) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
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
        let mut terms = vec![first];
        while matches!(self.peek(), Kind::Mark('+' | '-')) {
            terms.push(self.term()?);
        }
        Ok(Expr::sum(terms))
    }

    fn term(&mut self) -> Result<Expr> {
        let mut factors = vec![self.signed("an expression")?];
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
                return Ok(if factors.len() == 1 {
                    factors.swap_remove(0)
                } else {
                    Expr::product(factors)
                });
            }
        }
    }

    pub fn starts_factor(&self) -> bool {
        matches!(
            self.peek(),
            Kind::Number(_)
                | Kind::Name(_)
                | Kind::Quoted(_)
                | Kind::Mark('(' | '[' | '{' | '√' | '÷' | '⟦')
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
        if self.dialect.has_spaced_products {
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

    fn power(&mut self, what: &str) -> Result<Expr> {
        self.nested(|parser| {
            // `exp(1)^x` is printed as it stands, so only `%e^x` and the like become `exp(x)`.
            let is_call = matches!(parser.peek(), Kind::Name(name) if name == "exp");
            let raise = if is_call { Expr::pow } else { raise };
            let base = parser.atom(what)?;
            if matches!(parser.peek(), Kind::Superscript(_)) || parser.dialect.is_typeset {
                return Ok(parser
                    .raised()?
                    .map_or_else(|| base.clone(), |exponent| raise(&base, exponent)));
            }
            Ok(if parser.take('^') { raise(&base, parser.signed("an exponent")?) } else { base })
        })
    }

    /// An exponent that is one token or one bracket, as on `sn^2(u)`, if there is one.
    pub fn raised(&mut self) -> Result<Option<Expr>> {
        if let Kind::Superscript(exponent) = *self.peek() {
            self.position += 1;
            return Ok(Some(Expr::integer(exponent)));
        }
        if self.take('^') { self.script("an exponent").map(Some) } else { Ok(None) }
    }

    /// One token or one bracket, with an optional minus sign.
    pub fn script(&mut self, what: &str) -> Result<Expr> {
        let negative = self.take('-');
        let value = self.nested(|parser| match parser.peek().clone() {
            Kind::Name(name) if names::is_symbol_when_bare(&name) => {
                let span = parser.advance().span;
                parser.constant_or_symbol(&name, span)
            }
            _ => parser.atom(what),
        })?;
        Ok(if negative { -value } else { value })
    }

    /// An argument of `\frac` or `\sqrt`, where `12` is two arguments.
    fn latex_argument(&mut self) -> Result<Expr> {
        let span = self.ahead(0).span.clone();
        let digits = &self.text[span.clone()];
        if let (true, Ok(value @ 10..100)) = (self.dialect.is_typeset, digits.parse::<i64>()) {
            let second = Kind::Number(num_rational::BigRational::from_integer((value % 10).into()));
            self.tokens[self.position] =
                Token { kind: second, span: span.end - 1..span.end, after_space: true };
            return Ok(Expr::integer(value / 10));
        }
        self.script("an argument in braces")
    }

    fn atom(&mut self, what: &str) -> Result<Expr> {
        if self.at_differential() {
            return self.read_differential();
        }
        if !self.starts_factor() && *self.peek() != Kind::Mark('|') {
            return Err(self.expected(what));
        }
        let Token { kind, span, .. } = self.advance();
        match kind {
            Kind::Number(value) => Ok(Expr::reduced(value)),
            Kind::Name(name) => self.named(&name, span),
            Kind::Quoted(name) if *self.peek() == Kind::Mark('(') => {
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
            Kind::Mark(open) => self.enclosed(closer(open)),
            Kind::Superscript(_) | Kind::End => Err(self.expected(what)),
        }
    }

    pub fn enclosed(&mut self, close: char) -> Result<Expr> {
        let inner = self.expression()?;
        self.expect(close)?;
        Ok(inner)
    }

    /// The variable of a `du` or `d u` that comes next, and how many tokens it takes.
    fn next_differential(&self) -> Option<(&str, usize)> {
        let Kind::Name(name) = self.peek() else { return None };
        match (name.strip_prefix('d')?, &self.ahead(1).kind) {
            ("", Kind::Name(variable)) if names::is_symbol_when_bare(variable) => {
                Some((variable, 2))
            }
            (variable, _) => (names::is_simple(variable) && names::is_symbol_when_bare(name))
                .then_some((variable, 1)),
        }
    }

    pub fn at_differential(&self) -> bool {
        self.differential == Some(None) && self.next_differential().is_some()
    }

    /// A differential counts as the factor 1, so that it may stand in a numerator.
    fn read_differential(&mut self) -> Result<Expr> {
        let (variable, length) =
            self.next_differential().ok_or_else(|| self.expected("a differential"))?;
        self.differential = Some(Some(variable.to_owned()));
        self.position += length;
        Ok(Expr::integer(1))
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

/// The system whose own names the input uses. It decides what `E`, `I` and `K` mean.
fn detect(tokens: &[Token]) -> Option<Dialect> {
    let of_pair = |pair: &[Token]| {
        let Kind::Name(name) = &pair[0].kind else { return None };
        match pair[1].kind {
            _ if name.starts_with('%') => dialect::find(|column| column.pi.starts_with('%')),
            Kind::Mark('[') if name.len() > 2 && name.starts_with(char::is_uppercase) => {
                dialect::find(|column| column.has_square_brackets())
            }
            Kind::Mark('(') if name.len() > 6 && name[..6].eq_ignore_ascii_case("jacobi") => {
                dialect::readings(name)
                    .map(|reading| reading.dialect)
                    .find(|dialect| !dialect.has_square_brackets())
            }
            _ => None,
        }
    };
    tokens.windows(2).find_map(of_pair)
}
