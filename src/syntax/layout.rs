//! What all printers share: a product seen as a signed quotient.

use num_traits::{One, Signed};

use crate::expr::{Expr, Node};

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
                Node::Number(value) => {
                    let whole =
                        |n: num_bigint::BigInt| (!n.is_one()).then(|| Expr::reduced(n.into()));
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
    exponent.as_number().is_some_and(|value| value.numer().is_one() && *value.denom() == 2.into())
}

/// Whether it can stand as a base or an exponent without brackets.
pub fn is_atom(expression: &Expr) -> bool {
    match expression.node() {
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
