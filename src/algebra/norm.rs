//! Norms: the product of a polynomial's conjugates over a root, which is free of that root.

use super::divisor::Divisor;
use super::integer::Integer;
use super::monomial::{Monomial, Var};
use super::poly::Poly;
use super::shared::Factor;
use super::types::{Expanded, Frac, Ring, Root};
use crate::budget::abort;
use crate::error::Error;

/// A polynomial times `cofactor` is `value`, which is free of one root.
struct Norm {
    cofactor: Poly,
    value: Poly,
}

/// The reciprocal of a factor, over a denominator that is free of this root and of later ones.
pub(super) fn inverse_in_root(ring: &Ring, factor: &Factor, root: &Root) -> Frac {
    let Norm { cofactor, value } = if root.index == 2 {
        let conjugate = factor.poly().mirror(root.var);
        Norm { value: factor.poly() * &conjugate, cofactor: conjugate }
    } else {
        norm(ring, factor.poly(), &relation(root), root.var)
    };
    let norm = ring.fraction(value);
    if norm.is_zero() {
        abort(
            Error::unsupported("a denominator is zero for one choice of sign of a root in it")
                .with_help("take perfect powers out of the roots"),
        );
    }
    ring.fraction(cofactor) * norm.lazy_reciprocal()
}

/// Whether the product of all conjugates is non-zero with integers for the free variables.
pub(super) fn has_nonzero_norm(ring: &Ring, poly: &Poly, attempt: usize) -> bool {
    let at_point = |poly: Poly| {
        let free: Vec<Var> =
            poly.degrees().vars().filter(|&var| ring.root(var).is_none()).collect();
        free.into_iter().fold(poly, |poly, var| {
            poly.evaluate(var, &Integer::from(3 + (var + 2) * (var + 3 + 5 * attempt)))
        })
    };
    let mut product = at_point(poly.clone());
    while let Some(root) = ring.last_root(&product.degrees(), |degree, _| degree > 0) {
        let relation = at_point(relation(&root));
        if relation.degree(root.var) == 0 {
            return false;
        }
        product = norm(ring, &product, &relation, root.var).value.primitive();
    }
    !product.is_zero()
}

/// The binomial that vanishes at a root.
fn relation(root: &Root) -> Poly {
    let Expanded { numerator, denominator, .. } = root.quotient();
    denominator.times_term(&Monomial::power(root.var, root.index), &Integer::one())
        - numerator.clone()
}

/// A remainder sequence is quicker, but it multiplies by leading coefficients. Where those hold other
/// roots they may be zero in disguise.
fn norm(ring: &Ring, poly: &Poly, relation: &Poly, var: Var) -> Norm {
    let holds_others = ring.has_root(&poly.degrees().lcm(&relation.degrees()).without(var));
    if holds_others && relation.degree(var) > 2 && poly.degree(var) > 1 {
        return by_traces(poly, relation, var);
    }
    let (cofactor, value) = Divisor::bezout(poly, relation, var);
    Norm { cofactor, value }
}

/// By the method of Faddeev and LeVerrier, which divides by integers only. With D·xⁿ = N it works in
/// y = D·x, whose nth power is a polynomial.
fn by_traces(poly: &Poly, relation: &Poly, var: Var) -> Norm {
    let (index, degree) = (relation.degree(var), poly.degree(var));
    let lead = relation.leading_coefficient(var);
    let wrapped = &(Poly::zero() - relation.evaluate(var, &Integer::new(0))) * &lead.pow(index - 1);
    let in_y =
        (0..).zip(poly.coefficients(var)).map(|(power, part)| &part * &lead.pow(degree - power));
    let in_y = Poly::from_coefficients(var, in_y);
    let times_poly = |other: &Poly| {
        let mut parts = (&in_y * other).coefficients(var);
        while parts.len() > index as usize {
            let top = parts.pop().expect("there are more parts than the index");
            let below = parts.len() - index as usize;
            parts[below] = std::mem::take(&mut parts[below]) + &top * &wrapped;
        }
        Poly::from_coefficients(var, parts)
    };
    let mut cofactor = Poly::one();
    for step in 1..index {
        let product = times_poly(&cofactor);
        let trace = product.evaluate(var, &Integer::new(0)).scaled(&Integer::new(index.into()));
        let shift = trace.over_term(&Monomial::ONE, &Integer::new(step.into()));
        cofactor = product - shift.expect("a characteristic polynomial has whole coefficients");
    }
    let in_x = cofactor.compose(var, &(&lead * &Poly::var(var)));
    Norm { value: times_poly(&cofactor), cofactor: &in_x * &lead.pow(degree) }
}
