//! About what a value adds to the size of a term, without spelling it.

use super::Tidier;
use crate::algebra::{Factor, Frac, Integer, Monomial, Power, Rational, Term, Var};
use crate::normalise::Meaning;

/// An exponent and its operator.
pub const RAISING: usize = 2;

/// A number and its operator; long ones count for more.
fn integer_cost(value: &Integer) -> usize {
    if matches!(value, Integer::Small(1 | -1)) {
        0
    } else {
        2 + value.significant_bits() as usize / 24
    }
}

pub fn number_cost(value: &Rational) -> usize {
    integer_cost(value.numerator()) + integer_cost(value.denominator())
}

impl Tidier<'_> {
    pub(super) fn cost(&mut self, value: &Frac) -> usize {
        let polynomials: usize = value
            .factors()
            .iter()
            .map(|Power { factor, exponent }| self.factor_cost(factor, *exponent))
            .sum();
        // A fraction inside a sum reads worse than its size says.
        let divides = !value.is_polynomial() || !value.scale().is_integer();
        polynomials
            + self.monomial_cost(value.upper())
            + self.monomial_cost(value.lower())
            + number_cost(value.scale())
            + usize::from(divides)
    }

    /// The leaves that it would add to a product.
    pub(super) fn monomial_cost(&mut self, monomial: &Monomial) -> usize {
        monomial
            .powers()
            .map(|(var, exponent)| self.atom_cost(var) + if exponent > 1 { RAISING } else { 0 })
            .sum()
    }

    /// An atom and its operator.
    pub(super) fn atom_cost(&mut self, var: Var) -> usize {
        1 + match self.field.atom(var).meaning {
            Meaning::Leaf(_) | Meaning::Bound => 1,
            Meaning::Jacobi(..) => 3,
            _ => self.atom(var).size(),
        }
    }

    /// The leaves that this power would add to a product.
    pub(super) fn factor_cost(&mut self, factor: &Factor, exponent: i32) -> usize {
        let size = self.factor_sizes.get(factor).copied().unwrap_or_else(|| {
            let term = |Term { monomial, coefficient }: &Term| {
                (integer_cost(coefficient) + self.monomial_cost(monomial)).max(2)
            };
            let size = factor.poly().terms().iter().map(term).sum();
            self.factor_sizes.insert(factor.clone(), size);
            size
        });
        size + if exponent.abs() > 1 { RAISING } else { 0 }
    }
}
