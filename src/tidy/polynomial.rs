//! One polynomial: the order of its terms, which way round to write it, and nesting.

use super::Tidier;
use crate::algebra::{Factor, Frac, Monomial, Poly, Term, VarSet};
use crate::expr::Expr;
use crate::facts::Sign;
use crate::normalise::Meaning;
use crate::order::Ordered;

#[derive(Clone)]
pub struct Spelled {
    pub tree: Expr,
    /// The tree is the negative of the factor.
    pub negated: bool,
    /// Either way round reads well, so it may absorb a minus sign.
    pub reversible: bool,
}

/// A sum that starts with a plus, where it has one.
pub fn leading_plus(mut terms: Vec<Expr>) -> Expr {
    if let Some(first) = terms.iter().position(|term| !term.has_minus_sign()) {
        terms[..=first].rotate_right(1);
    }
    Expr::sum(terms)
}

/// Ascending powers, or descending if that starts with a plus and ascending does not.
fn in_order(mut terms: Vec<Expr>) -> Expr {
    if terms.first().is_some_and(Expr::has_minus_sign)
        && !terms.last().is_some_and(Expr::has_minus_sign)
    {
        terms.reverse();
    }
    leading_plus(terms)
}

pub fn negated(sum: &Expr) -> Expr {
    leading_plus(sum.terms().iter().map(|term| -term.clone()).collect())
}

impl Tidier<'_> {
    /// The smallest spelling of a factor or of its negative.
    pub(super) fn polynomial(&mut self, factor: &Factor) -> Spelled {
        if let Some(known) = self.polynomials.get(factor) {
            return known.clone();
        }
        let poly = factor.poly();
        let minuses = poly.terms().iter().filter(|term| term.coefficient.is_negative()).count();
        let preferred = if minuses == 0 {
            Some(false)
        } else {
            self.field.written_negated(factor).or_else(|| self.is_negative(factor))
        };
        let lowest_is_negative =
            poly.terms().last().is_some_and(|term| term.coefficient.is_negative());
        let negated =
            preferred.unwrap_or(2 * minuses + usize::from(lowest_is_negative) > poly.len());
        let tree = self.oriented(factor, if negated { Sign::Negative } else { Sign::Positive });
        let spelled = Spelled { tree, negated, reversible: preferred.is_none() };
        self.polynomials.insert(factor.clone(), spelled.clone());
        spelled
    }

    /// The factor with this sign, spelled so that it starts with no minus if it can.
    pub(super) fn oriented(&mut self, factor: &Factor, sign: Sign) -> Expr {
        let flipped = (sign == Sign::Negative).then(|| -factor.poly().clone());
        self.nested(flipped.as_ref().unwrap_or(factor.poly()), factor.degrees())
    }

    /// For a short constant of known sign, so that 1 − k² is never k² − 1.
    fn is_negative(&mut self, factor: &Factor) -> Option<bool> {
        let value = self.field.ring().factor(factor, 1);

        let worth_asking = factor.poly().len() <= 3 && !self.field.varies(&value);
        worth_asking
            .then(|| self.field.facts().unlogged(|| self.field.sign(&value)))?
            .map(|sign| sign == Sign::Negative)
    }

    /// Flat, or collected by the functions or by one constant, whichever is smallest.
    fn nested(&mut self, poly: &Poly, degrees: &Monomial) -> Expr {
        const MOST_TERMS_BY_CONSTANT: usize = 60;
        let main = self.main(&degrees.support());
        let masks = match main.is_empty() {
            _ if degrees.vars().nth(1).is_none() || poly.len() <= 2 => Vec::new(),
            true if poly.len() <= MOST_TERMS_BY_CONSTANT => {
                degrees.vars().map(VarSet::of).collect()
            }
            true => Vec::new(),
            false => vec![main],
        };
        let savings =
            masks.into_iter().map(|mask| (self.saving(poly, &mask), mask)).collect::<Vec<_>>();
        let Some((_, mask)) =
            savings.into_iter().filter(|(saving, _)| *saving > 0).max_by_key(|(saving, _)| *saving)
        else {
            return self.flat(poly, degrees);
        };
        let mut groups = poly.collect(&mask);
        groups.reverse();
        groups.order_by_key(|(monomial, _)| monomial.total_degree());
        let ring = self.field.ring().clone();
        let terms = groups.into_iter().map(|(monomial, coefficient)| {
            self.signed_product(&(ring.fraction(coefficient) * ring.monomial(monomial)))
        });
        in_order(terms.flat_map(|term| term.terms().to_vec()).collect())
    }

    /// What collecting saves: each repeat of a monomial in `mask`.
    fn saving(&mut self, poly: &Poly, mask: &VarSet) -> usize {
        let mut keys: Vec<Monomial> =
            poly.terms().iter().map(|term| term.monomial.within(mask)).collect();
        keys.order_by(Ord::cmp);
        keys.windows(2)
            .filter(|pair| pair[0] == pair[1])
            .map(|pair| self.monomial_cost(&pair[0]))
            .sum()
    }

    /// A product as a term of a sum: −(a + b) is opened up.
    pub(super) fn signed_product(&mut self, value: &Frac) -> Expr {
        let tree = self.product(value);
        match tree.factors() {
            [sign, sum] if sign.is_integer(-1) && sum.terms().len() > 1 => negated(sum),
            _ => tree,
        }
    }

    fn flat(&mut self, poly: &Poly, degrees: &Monomial) -> Expr {
        let main = self.main(&degrees.support());
        let mut terms: Vec<_> = poly.terms().iter().collect();
        if degrees.vars().nth(1).is_none() {
            terms.reverse();
        } else {
            terms.order_by_key(|term| {
                (term.monomial.within(&main).total_degree(), term.monomial.total_degree())
            });
        }
        // Symbols, and powers of a lone z, need none of the work of a general product.
        let is_simple = degrees.vars().all(|var| match self.field.atom(var).meaning {
            Meaning::Jacobi(triple, _) => self.field.triple(triple).z == var,
            ref other => matches!(other, Meaning::Leaf(_) | Meaning::Bound),
        });
        let mut atoms: Vec<_> =
            degrees.vars().filter(|_| is_simple).map(|var| (var, self.atom(var))).collect();
        atoms.order_by(|(_, a), (_, b)| {
            super::product::sort_name(a).cmp(&super::product::sort_name(b))
        });
        let trees = terms.into_iter().map(|Term { monomial, coefficient }| {
            crate::budget::spend(100);
            if !is_simple {
                return self.product(
                    &(self.field.ring().monomial(monomial.clone())
                        * Frac::from(coefficient.clone())),
                );
            }
            let mut factors = Vec::with_capacity(1 + atoms.len());
            factors.extend(
                (!coefficient.is_one() || monomial.is_one())
                    .then(|| Expr::rational(&coefficient.clone().into())),
            );
            for (var, atom) in &atoms {
                let exponent = monomial.exponent(*var);
                factors.extend((exponent > 0).then(|| atom.powi(exponent.into())));
            }
            Expr::product(factors)
        });
        in_order(trees.collect())
    }
}
