//! What all printers share: a product as a signed quotient, a long answer as a sum of terms, and a
//! condition as a row of words.

use num_traits::{One, Signed, ToPrimitive};

use crate::condition::{Comparison, Condition};
use crate::expr::{Expr, Node};
use crate::order::Ordered;

impl Expr {
    pub(crate) fn numerator_and_denominator(&self) -> (Self, Self) {
        let Quotient { above, below } = Quotient::of(self);
        let above = Self::product(above);
        (if self.has_minus_sign() { -above } else { above }, Self::product(below))
    }
}

/// The factors above and below the line, without the sign.
pub struct Quotient {
    pub above: Vec<Expr>,
    pub below: Vec<Expr>,
}

impl Quotient {
    pub fn of(term: &Expr) -> Self {
        let (mut above, mut below) = (Vec::with_capacity(term.factors().len()), Vec::new());
        for factor in term.factors() {
            match factor.node() {
                Node::Number(value) if value.is_integer() && !value.is_negative() => {
                    above.push(factor.clone())
                }
                Node::Number(_)
                    if let Some(size) = factor.as_integer().and_then(i64::checked_neg) =>
                {
                    above.extend((size > 1).then(|| Expr::integer(size)))
                }

                Node::Number(value) => {
                    let whole = |n: num_bigint::BigInt| {
                        (!n.is_one()).then(|| {
                            n.to_i64().map_or_else(|| Expr::reduced(n.into()), Expr::integer)
                        })
                    };
                    above.extend(whole(value.numer().abs()));
                    below.extend(whole(value.denom().clone()));
                }
                Node::Power(base, exponent) if exponent.is_integer(-1) => below.push(base.clone()),
                Node::Power(base, exponent) if factor.is_reciprocal() && !base.is_integer(0) => {
                    below.push(base.pow(-exponent.clone()))
                }
                _ => above.push(factor.clone()),
            }
        }
        if above.is_empty() {
            above.push(Expr::integer(1));
        }
        Self { above, below }
    }
}

pub fn is_half(exponent: &Expr) -> bool {
    exponent.as_integer().is_none()
        && exponent
            .as_number()
            .is_some_and(|value| value.numer().is_one() && value.denom().to_u8() == Some(2))
}

/// Whether it can stand as a base or an exponent without brackets.
pub fn is_atom(expression: &Expr) -> bool {
    match expression.node() {
        Node::Number(_) if let Some(whole) = expression.as_integer() => whole >= 0,
        Node::Number(value) => value.is_integer() && !value.is_negative(),
        Node::Power(_, exponent) => is_half(exponent),
        Node::Sum(_) | Node::Product(_) => false,
        _ => true,
    }
}

/// Whether it can stand in a product without brackets.
pub fn is_factor(expression: &Expr) -> bool {
    is_atom(expression)
        || (matches!(expression.node(), Node::Power(..)) && !expression.is_reciprocal())
}

/// Whether a factor is a function, as against a coefficient.
fn is_function(factor: &Expr, variable: Option<&str>) -> bool {
    factor.has_call() || variable.is_some_and(|name| factor.depends_on(name))
}

/// A term as a coefficient and what it multiplies, where a fraction of its own makes each plainer.
pub fn coefficient_apart(term: &Expr, variable: Option<&str>) -> Option<[Quotient; 2]> {
    const LEAST_SIZE: usize = 14;
    let (functions, constants): (Vec<Expr>, Vec<Expr>) =
        term.factors().iter().cloned().partition(|factor| {
            match variable.filter(|name| term.depends_on(name)) {
                Some(name) => factor.depends_on(name),
                None => is_function(factor, None),
            }
        });
    let parts = [constants, functions].map(Expr::product);
    let [coefficient, rest] = parts.each_ref().map(Quotient::of);
    let has_function_above = rest.above.iter().any(|factor| is_function(factor, variable));
    let is_flat =
        parts[1].find(&Expr::is_reciprocal).is_none() && coefficient.above[0].is_integer(1);
    (has_function_above && !is_flat && !coefficient.below.is_empty() && term.size() >= LEAST_SIZE)
        .then_some([coefficient, rest])
}

/// An equal sum in which each term is a coefficient times functions, if the whole is too long or
/// too deep to read as one fraction.
pub fn spread(expression: &Expr, variable: Option<&str>) -> Expr {
    const MOST_KEPT: usize = 32;
    let opened = |term: &Expr| {
        let is_sum = |factor: &&Expr| factor.terms().len() > 1 && is_function(factor, variable);
        let (sums, others): (Vec<&Expr>, Vec<&Expr>) = term.factors().iter().partition(is_sum);
        let [sum] = sums[..] else { return None };
        let is_nested = sum.terms().iter().any(|inner| !Quotient::of(inner).below.is_empty());
        let has_function_beside = others.iter().any(|factor| is_function(factor, variable));
        let terms =
            sum.terms().iter().map(|inner| merged(others.iter().copied().chain(inner.factors())));
        (!has_function_beside && (is_nested || term.size() > MOST_KEPT))
            .then(|| spread(&Expr::sum(terms), variable))
    };
    Expr::sum(expression.terms().iter().map(|term| opened(term).unwrap_or_else(|| term.clone())))
}

/// The product, with the powers of one base as one, and constant symbols first.
fn merged<'a>(factors: impl Iterator<Item = &'a Expr>) -> Expr {
    let mut powers: Vec<(&Expr, Expr)> = Vec::new();
    for (base, exponent) in factors.map(Expr::as_power) {
        match powers.iter_mut().find(|(known, total)| {
            *known == base
                && total.as_number().and(exponent.as_number()).is_some()
                && base.as_number().is_none()
        }) {
            Some((_, total)) => *total = total.clone() + exponent,
            None => powers.push((base, exponent)),
        }
    }
    powers.retain(|(_, exponent)| !exponent.is_integer(0));
    powers.order_by_key(|(base, _)| {
        base.depth() > 1
            || base.as_symbol().is_some_and(|name| super::USUAL_VARIABLES.contains(&name))
    });
    Expr::product(powers.into_iter().map(|(base, exponent)| base.pow(exponent)))
}

/// One item of a relation as it is read out.
pub enum Word<'a> {
    Value(&'a Expr),
    Sign(Comparison),
    Text(&'a str),
}

/// A condition as a row of items.
pub fn words(condition: &Condition) -> Vec<Word<'_>> {
    fn joined<'a>(parts: &'a [Condition], word: &'static str) -> Vec<Word<'a>> {
        let mut all = Vec::new();
        for part in parts {
            let is_bracketed = word == " and " && matches!(part, Condition::Any(_));
            all.extend((!all.is_empty()).then_some(Word::Text(word)));
            all.extend(
                is_bracketed
                    .then_some(Word::Text("("))
                    .into_iter()
                    .chain(words(part))
                    .chain(is_bracketed.then_some(Word::Text(")"))),
            );
        }
        all
    }
    match condition {
        Condition::NonZero(value) => {
            vec![Word::Value(value), Word::Sign(Comparison::Unequal), Word::Text("0")]
        }
        Condition::Between(low, value, high) => vec![
            Word::Value(low),
            Word::Sign(Comparison::Less),
            Word::Value(value),
            Word::Sign(Comparison::Less),
            Word::Value(high),
        ],
        Condition::Chain(first, rest) => [Word::Value(first)]
            .into_iter()
            .chain(rest.iter().flat_map(|(sign, value)| [Word::Sign(*sign), Word::Value(value)]))
            .collect(),
        Condition::Integer(value) => vec![Word::Value(value), Word::Text(" is an integer")],
        Condition::All(parts) => joined(parts, " and "),
        Condition::Any(parts) => joined(parts, " or "),
        Condition::Other(text) => vec![Word::Text(text)],
        Condition::RealPart => vec![Word::Text("the real part is meant")],
    }
}

pub fn unicode_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::AtMost => "≤",
        Comparison::AtLeast => "≥",
        Comparison::Unequal => "≠",
        other => other.symbol(),
    }
}
