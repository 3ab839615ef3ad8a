//! An exact zero test for numbers written in radicals, however their roots depend on each other.
//!
//! Such a number is a quotient of two algebraic integers. If it is not zero, the product of the
//! upper one's conjugates is at least 1, which keeps it a known distance from zero (Burnikel, Funke,
//! Mehlhorn, Schirra and Schmitt, "A Separation Bound for Real Algebraic Expressions").

use num_traits::ToPrimitive;

use super::enclose::Encloser;
use super::real::DOUBLE;
use crate::expr::{Expr, Node};

const MOST_BITS: f64 = 60_000.0;

/// Base-2 logarithms that bound every conjugate of the upper and of the lower algebraic integer.
#[derive(Clone, Copy, Default)]
struct Height {
    upper: f64,
    lower: f64,
}

impl Height {
    fn times(self, other: Self) -> Self {
        Self { upper: self.upper + other.upper, lower: self.lower + other.lower }
    }

    fn power(self, count: i32) -> Self {
        let [upper, lower] =
            if count < 0 { [self.lower, self.upper] } else { [self.upper, self.lower] }
                .map(|bits| bits * f64::from(count.unsigned_abs()));
        Self { upper, lower }
    }

    /// The root of U/L is the root of U·L^(index − 1), over L.
    fn root(self, index: u32) -> Self {
        let index = f64::from(index);
        Self { upper: (self.upper + (index - 1.0) * self.lower) / index, ..self }
    }
}

/// None unless the tree is in radicals. `roots` gathers each radicand with its finest index.
fn height<'a>(tree: &'a Expr, roots: &mut Vec<(&'a Expr, u32)>) -> Option<Height> {
    let mut of_all = |parts: &'a [Expr]| -> Option<Vec<Height>> {
        parts.iter().map(|part| height(part, roots)).collect()
    };
    match tree.node() {
        Node::Number(number) => Some(Height {
            upper: number.numer().bits() as f64,
            lower: (number.denom() - 1u8).bits() as f64,
        }),
        Node::Product(factors) => of_all(factors)?.into_iter().reduce(Height::times),
        Node::Sum(terms) => {
            let heights = of_all(terms)?;
            let lower: f64 = heights.iter().map(|term| term.lower).sum();
            let largest =
                heights.iter().map(|term| term.upper + lower - term.lower).fold(0.0, f64::max);
            Some(Height { upper: largest + (terms.len() as f64).log2(), lower })
        }
        Node::Power(base, exponent) => {
            let exponent = exponent.as_number()?;
            let (count, index) = (exponent.numer().to_i32()?, exponent.denom().to_u32()?);
            match roots.iter_mut().find(|(radicand, known)| {
                *radicand == base && (*known % index == 0 || index % *known == 0)
            }) {
                Some((_, known)) => *known = index.max(*known),
                None => roots.push((base, index)),
            }
            Some(height(base, roots)?.root(index).power(count))
        }
        _ => None,
    }
}

/// Whether a tree is built from rationals by arithmetic and roots.
pub fn is_in_radicals(tree: &Expr) -> bool {
    height(tree, &mut Vec::new()).is_some()
}

/// Whether a real number in radicals is proved to be exactly zero.
pub fn is_proved_zero(constant: &Expr) -> bool {
    let mut roots = Vec::new();
    let Some(Height { upper, lower }) = height(constant, &mut roots) else { return false };
    let degree: f64 = roots.iter().map(|&(_, index)| f64::from(index)).product();
    // The last bits allow for rounding in the logarithms.
    let separation = (degree - 1.0) * upper + lower + 8.0;
    let bits = separation + 2.0 * upper + 256.0;
    let enclosure = |bits: usize| Encloser::new(bits).value(constant);
    bits <= MOST_BITS
        && enclosure(DOUBLE).is_none_or(|rough| !rough.is_positive() && !rough.is_negative())
        && enclosure((bits as usize).next_multiple_of(64))
            .is_some_and(|fine| fine.magnitude().log2() < -separation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_zeros_are_told_from_tiny_numbers() {
        let is_zero = |text: &str| is_proved_zero(&text.parse().unwrap());
        assert!(is_zero("sqrt(5+2*sqrt(6))-sqrt(2)-sqrt(3)"));
        assert!(is_zero("(2+sqrt(5))^(1/3)-1/(2+sqrt(5))^(1/3)-1"));
        assert!(!is_zero("sqrt(5+2*sqrt(6)+10^-200)-sqrt(2)-sqrt(3)"));
        assert!(!is_zero("sqrt(10^300+1)+sqrt(10^300-1)-2*10^150"));
        assert!(!is_zero("log(4)-2*log(2)"));
    }
}
