//! Taylor coefficients of sn, cn and dn by the Dumont–Schett recurrence.
//!
//! With s′ = c·d, c′ = −s·d and d′ = −m·s·c, the n-th derivative of a letter is a sum of
//! monomials. A monomial is fixed by how often s and how often d was the letter differentiated,
//! which also fixes its sign and its power of m, so a triangle of positive integers holds it all.

use crate::algebra::{Frac, Integer, Rational};
use crate::budget::{require_memory, spend};
use crate::expr::Letter;

/// The coefficients of u⁰ … u^(length − 1).
pub fn coefficients(letter: Letter, m: &Frac, length: usize) -> Vec<Frac> {
    let first = [Letter::S, Letter::C, Letter::D].map(|other| i64::from(other == letter));
    let side = length / 2 + 2;
    require_memory(side * side * (2 * size_of::<Integer>() + length / 2));
    let powers: Vec<Frac> = (0..side).map(|j| m.pow(j as i32)).collect();
    let mut triangle = vec![vec![Integer::zero(); side]; side];
    triangle[0][0] = Integer::one();
    let (mut result, mut factorial) = (Vec::new(), Integer::one());
    for n in 0..length as i64 {
        let mut next = vec![vec![Integer::zero(); side]; side];
        let mut terms = Vec::new();
        for (i, j, count) in (0..side)
            .flat_map(|i| (0..side).map(move |j| (i, j)))
            .map(|(i, j)| (i, j, &triangle[i][j]))
            .filter(|(_, _, weight)| !weight.is_zero())
        {
            spend(20 + n as usize);
            let of_c = n - (i + j) as i64;
            let [s, c, d] =
                [first[0] + n - 2 * i as i64, first[1] + n - 2 * of_c, first[2] + n - 2 * j as i64];
            if s == 0 {
                let signed = if (of_c + j as i64) % 2 == 0 { count.clone() } else { -count };
                terms.push(Frac::from(signed) * &powers[j]);
            }
            // A higher power of s than there are steps left never reaches the value at 0.
            if s < length as i64 - n {
                for (exponent, row, column) in [(s, i + 1, j), (c, i, j), (d, i, j + 1)]
                    .into_iter()
                    .filter(|(count, _, _)| *count > 0)
                {
                    next[row][column].add_product(count, &Integer::new(exponent));
                }
            }
        }
        result
            .push(Frac::sum(&terms) * Frac::from(Rational::new(Integer::one(), factorial.clone())));
        (triangle, factorial) = (next, factorial * Integer::new(n + 1));
    }
    result
}
