//! Hermite reduction of ∫ R(z) dz / y, where y² = W(z) is square-free of degree 4, 2 or 0.
//!
//! Everything rests on (V·y)′ = (V′·W + V·W′/2) / y.

use super::horowitz;
use super::poles::{Factored, Pole, factored, not_coprime, partial_fractions};
use crate::algebra::{Dense, Frac, Growth, Rational, Ring, Univariate, Var, VarSet};
use crate::error::Result;

/// Past this degree of a pole, plain lists of numbers are the slower way to an inverse.
const MOST_DEGREE_FOR_LISTS: u32 = 4;

/// ∫ R dz/y = (Σ `algebraic`)·y + ∫ (Σ `low[j]`·z^j + Σ N/Q over `simple`) dz/y.
#[derive(Default)]
pub struct Reduction {
    pub algebraic: Vec<Frac>,
    /// Fewer coefficients than the degree of W.
    pub low: Vec<Frac>,
    pub simple: Vec<(Frac, Frac)>,
    /// Which reduction gave each run of `algebraic`: its name, its Q, and where the run ends.
    pub runs: Vec<(&'static str, Option<Frac>, usize)>,
}

/// `special` holds the factors that ω may have, whether or not W has them.
pub fn reduce(ring: &Ring, value: &Frac, z: Var, w: &Frac, special: &[Frac]) -> Result<Reduction> {
    let (value, mut reduction) = (factored(ring, value, z, special)?, Reduction::default());
    let is_numeric = |polynomial: &Frac| polynomial.support().without(z).is_empty();
    let suits_lists = !value.factors.is_empty()
        && is_numeric(w)
        && is_numeric(&value.numerator)
        && value.factors.iter().all(|(q, _)| is_numeric(q) && q.degree(z) <= MOST_DEGREE_FOR_LISTS);
    let reduce_poles = if suits_lists { reduce_poles::<Dense> } else { reduce_poles::<Frac> };
    let polynomial = reduce_poles(ring, &value, z, w, &mut reduction)?;
    let before = reduction.algebraic.len();
    reduction.low = horowitz::reduce(ring, &polynomial, z, w, &mut reduction.algebraic);
    if reduction.algebraic.len() > before {
        reduction.runs.push((
            "Horowitz–Ostrogradsky reduction of the polynomial part",
            None,
            reduction.algebraic.len(),
        ));
    }
    Ok(reduction)
}

/// Returns the polynomial that is left.
fn reduce_poles<P: Univariate>(
    ring: &Ring,
    value: &Factored,
    z: Var,
    w: &Frac,
    reduction: &mut Reduction,
) -> Result<Frac> {
    let ((mut polynomial, poles), w) = (partial_fractions::<P>(ring, value, z)?, P::of(w, z));
    for pole in poles {
        polynomial = polynomial + &reduce_pole(ring, &pole, z, &w, reduction)?;
    }
    Ok(polynomial.to_fraction(ring, z))
}

/// Lowers the order of a pole one step at a time, and returns the polynomial that spills over.
///
/// I. If Q is prime to W, take V = v/Q^(i−1) with (1 − i)·v·Q′·W ≡ p modulo Q. This stops at i = 1.
/// II. If W = Q·C, take V = v/Q^i with (1/2 − i)·v·Q′·C ≡ p. This removes the pole altogether.
fn reduce_pole<P: Univariate>(
    ring: &Ring,
    Pole { q, divisor, digits }: &Pole<P>,
    z: Var,
    w: &P,
    reduction: &mut Reduction,
) -> Result<P> {
    let (quotient, remainder) = w.div_rem(divisor);
    let on_branch = remainder.is_zero();
    let c = if on_branch { &quotient } else { w };
    let lowest = if on_branch { 1 } else { 2 };
    let mut carried = P::of(&Frac::zero(), z);
    if digits.len() >= lowest {
        let pivot = P::of(q, z).slope(z).times(c);
        let half_slope = c.slope(z).scaled(Rational::new(1, 2));
        let inverse = pivot.inverse(divisor).ok_or_else(not_coprime)?;
        let (first, mut growth) = (reduction.algebraic.len(), Growth::of_answer(digits.len()));
        for order in (lowest..=digits.len()).rev() {
            let (higher, p) = (carried + &digits[order - 1]).div_rem(divisor);
            let solved = p.times(&inverse).remainder(divisor);
            let overflow = solved.times(&pivot).quotient(divisor);
            let v = solved.scaled(Rational::new(2, lowest as i64 - 2 * order as i64));
            carried = higher.less_all([overflow, v.slope(z).times(c), v.times(&half_slope)]);
            let v = v.to_fraction(ring, z);
            growth.step(&v);
            reduction.algebraic.push(v * q.pow(lowest as i32 - 1 - order as i32));
        }
        reduction.algebraic[first..].reverse();
        let name = if on_branch {
            "Hermite reduction II, at a factor of ω:"
        } else {
            "Hermite reduction I, at"
        };
        reduction.runs.push((name, Some(q.clone()), reduction.algebraic.len()));
    }
    if on_branch {
        return Ok(carried);
    }
    let (polynomial, residue) = (carried + &digits[0]).div_rem(divisor);
    reduction.simple.extend(lowest_terms(residue.to_fraction(ring, z), q, z));
    Ok(polynomial)
}

/// A pair of mirror factors may have a residue at only one of them.
fn lowest_terms(numerator: Frac, q: &Frac, z: Var) -> Option<(Frac, Frac)> {
    if numerator.is_zero() {
        return None;
    }
    let is_prime = matches!(q.factors(), [only] if only.factor.is_prime());
    if is_prime && q.scale().is_one() && q.upper().is_one() && q.lower().is_one() {
        return Some((numerator.normal(), q.clone()));
    }
    let value = numerator * q.lazy_reciprocal();
    let below = value.within(&VarSet::of(z)).denominator();
    Some(((value * &below).normal(), below))
}
