//! Hermite reduction of ∫ R(z) dz / y, where y² = W(z) is square-free of degree 4, 2 or 0.
//!
//! Everything rests on (V·y)′ = (V′·W + V·W′/2) / y.

use super::horowitz;
use super::poles::{Pole, not_coprime, partial_fractions};
use crate::algebra::{Divisor, Frac, Growth, Ring, Var, VarSet};
use crate::error::Result;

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
    let (mut polynomial, poles) = partial_fractions(ring, value, z, special)?;
    let mut reduction = Reduction::default();
    for pole in poles {
        polynomial = polynomial + reduce_pole(&pole, z, w, &mut reduction)?;
    }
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

/// Lowers the order of a pole one step at a time, and returns the polynomial that spills over.
///
/// I. If Q is prime to W, take V = v/Q^(i−1) with (1 − i)·v·Q′·W ≡ p modulo Q. This stops at i = 1.
/// II. If W = Q·C, take V = v/Q^i with (1/2 − i)·v·Q′·C ≡ p. This removes the pole altogether.
fn reduce_pole(
    Pole { divisor, digits }: &Pole,
    z: Var,
    w: &Frac,
    reduction: &mut Reduction,
) -> Result<Frac> {
    let q = divisor.value();
    let (quotient, remainder) = divisor.div_rem(w);
    let on_branch = remainder.is_zero();
    let c = if on_branch { quotient } else { w.clone() };
    let lowest = if on_branch { 1 } else { 2 };
    let mut carried = Frac::zero();
    if digits.len() >= lowest {
        let (pivot, half_slope) = (q.partial(z) * &c, c.partial(z) * Frac::ratio(1, 2));
        let inverse = divisor.inverse(&pivot).ok_or_else(not_coprime)?;
        let (first, mut growth) = (reduction.algebraic.len(), Growth::of_answer(digits.len()));
        for order in (lowest..=digits.len()).rev() {
            let (higher, p) = divisor.div_rem(&(carried + &digits[order - 1]));
            let weight = Frac::ratio(if on_branch { 1 } else { 2 } - 2 * order as i64, 2);
            let solved = divisor.remainder(&(p * &inverse));
            let v = &solved / weight;
            growth.step(&v);
            carried = Frac::sum(&[
                higher,
                -divisor.quotient(&(solved * &pivot)),
                -(v.partial(z) * &c),
                -(&v * &half_slope),
            ]);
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
    let (polynomial, residue) = divisor.div_rem(&(carried + &digits[0]));
    reduction.simple.extend(lowest_terms(&residue, divisor, z));
    Ok(polynomial)
}

/// A pair of mirror factors may have a residue at only one of them.
fn lowest_terms(numerator: &Frac, divisor: &Divisor, z: Var) -> Option<(Frac, Frac)> {
    let value = numerator * divisor.value().lazy_reciprocal();
    let below = value.within(&VarSet::of(z)).denominator();
    (!value.is_zero()).then(|| ((value * &below).normal(), below))
}
