//! The polynomial part, by Horowitz–Ostrogradsky.
//!
//! (z^j·y)′ = Σ (j + l/2)·W_l·z^(j+l−1) / y, so the system for V is banded and triangular.

use crate::algebra::{Frac, Growth, Ring, Var};

/// Appends the terms of V to `algebraic`, and returns the coefficients below degree deg W − 1
/// that are left.
pub fn reduce(
    ring: &Ring,
    polynomial: &Frac,
    z: Var,
    w: &Frac,
    algebraic: &mut Vec<Frac>,
) -> Vec<Frac> {
    if polynomial.is_zero() {
        return Vec::new();
    }
    let (mut rest, w) = (polynomial.coefficients(z), w.coefficients(z));
    let degree = w.len() - 1;
    let (lead, first) = (w[degree].reciprocal(), algebraic.len());
    let mut growth = Growth::of_answer(rest.len());
    while rest.len() >= degree.max(1) {
        let (j, top) = (rest.len() - degree, rest.pop().unwrap_or_else(Frac::zero));
        growth.step(&top);
        if top.is_zero() {
            continue;
        }
        let v = top * &lead * Frac::ratio(2, (2 * j + degree) as i64);
        for (l, coefficient) in
            w[..degree].iter().enumerate().filter(|(l, entry)| !entry.is_zero() && j + l > 0)
        {
            rest[j + l - 1] =
                &rest[j + l - 1] - &v * coefficient * Frac::ratio((2 * j + l) as i64, 2);
        }
        algebraic.push(v * ring.power(z, j as u32));
    }
    algebraic[first..].reverse();
    rest
}
