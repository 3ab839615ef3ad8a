//! Tokens, and what can be said of them only once all are known.

use std::ops::Range;

use super::names;
use crate::expr::Expr;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(Expr),
    Name(String),
    /// A name that is a symbol whatever it holds.
    Quoted(String),
    Superscript(i64),
    /// The relations after `Assumptions ->` or `assuming`.
    Assumptions(String),
    /// Punctuation in its ASCII form, or one of `∫ √ ∑ ⌊ ⌋`, `÷` (`\frac`), `…` (`..`),
    /// `⊣` (`\text{where}`), `⟦ ⟧` (`\left| \right|`) and `⦅ ⦆` (`\left. \right.`).
    Mark(char),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    pub after_space: bool,
    /// For an opening bracket, the position of the one that closes it.
    pub closed_at: Option<usize>,
}

impl Token {
    pub fn new(kind: Kind, span: Range<usize>, after_space: bool) -> Self {
        Self { kind, span, after_space, closed_at: None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }
}

pub fn pair_brackets(tokens: &mut [Token]) {
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at].kind {
            Kind::Mark('(' | '[' | '{' | '⟦' | '⦅' | '⌊') => open.push(at),
            Kind::Mark(')' | ']' | '}' | '⟧' | '⦆' | '⌋') => {
                if let Some(opening) = open.pop() {
                    tokens[opening].closed_at = Some(at);
                }
            }
            _ => {}
        }
    }
}

/// Drops LaTeX's groups that only serve the typesetter: braces around a function's name or around
/// its bracket, and the empty delimiters that size a lone bar.
pub fn without_grouping(mut tokens: Vec<Token>) -> Vec<Token> {
    let mut dropped = vec![false; tokens.len()];
    for at in 0..tokens.len() {
        let Some(close) = tokens[at].closed_at else { continue };
        let holds_function = || {
            close == at + 2
                && tokens[at + 1].name().is_some_and(|name| {
                    !names::is_symbol_when_bare(name)
                        || names::function(name)
                            .is_some_and(|function| function.inverted().is_some())
                })
        };
        let holds_bracket = || {
            tokens[at + 1].kind == Kind::Mark('(')
                && tokens[at + 1].closed_at == Some(close - 1)
                && at > 0
                && tokens[at - 1].kind != Kind::Mark('_')
        };
        let is_operand = at > 0 && matches!(tokens[at - 1].kind, Kind::Mark('÷' | '√'));
        match (&tokens[at].kind, &tokens[close].kind) {
            (Kind::Mark('{'), Kind::Mark('}'))
                if holds_bracket()
                    || (holds_function() && !is_operand && !follows_numerator(&tokens, at)) =>
            {
                (dropped[at], dropped[close], tokens[at + 1].after_space) =
                    (true, true, tokens[at].after_space);
            }
            (Kind::Mark('⦅'), Kind::Mark('⟧')) => {
                (dropped[at], tokens[close].kind) = (true, Kind::Mark('|'))
            }
            (Kind::Mark('⟦'), Kind::Mark('⦆')) => {
                (dropped[close], tokens[at].kind) = (true, Kind::Mark('|'))
            }
            (Kind::Mark('⦅'), Kind::Mark('⦆')) => (dropped[at], dropped[close]) = (true, true),
            _ => {}
        }
    }
    let kept = tokens.into_iter().zip(dropped).filter(|(_, is_dropped)| !is_dropped);
    let mut tokens: Vec<Token> =
        kept.map(|(token, _)| Token { closed_at: None, ..token }).collect();
    pair_brackets(&mut tokens);
    tokens
}

/// Whether the group that opens here is the denominator of a `\frac`.
fn follows_numerator(tokens: &[Token], at: usize) -> bool {
    crate::budget::spend(at);
    tokens[..at]
        .windows(2)
        .any(|pair| pair[0].kind == Kind::Mark('÷') && pair[1].closed_at == Some(at - 1))
}
