//! Factoring in one variable: split modulo a small prime, Hensel-lift, and recombine.

use super::integer::Integer;
use super::modular::Image;
use super::monomial::{Monomial, Var};
use super::poly::{Poly, Term};
use crate::budget::spend;

/// Recombination is exponential in the worst case; past this many subsets the rest stays whole.
const MOST_SUBSETS: usize = 20_000;

/// The factors of a square-free primitive polynomial in `var` alone.
pub fn factors(poly: &Poly, var: Var) -> Vec<Poly> {
    let Some(images) = Image::best_factoring(poly, var).filter(|images| images.len() > 1) else {
        return vec![poly.clone()];
    };
    let (lifted, modulus) = lift(poly, var, &images);
    recombine(poly.clone(), lifted, &modulus)
}

fn lead(poly: &Poly) -> &Integer {
    &poly.terms()[0].coefficient
}

/// Coefficients between −modulus/2 and modulus/2.
fn centred(poly: &Poly, modulus: &Integer) -> Poly {
    spend(poly.words() * modulus.words());
    let centre = |value: Integer| if &value + &value > *modulus { value - modulus } else { value };
    Poly::from_terms(
        poly.terms()
            .iter()
            .map(|Term { monomial, coefficient }| {
                Term::new(monomial.clone(), centre(coefficient % modulus))
            })
            .collect(),
    )
}

/// Monic factors modulo a power of the prime that passes Mignotte's bound, one digit at a time.
fn lift(poly: &Poly, var: Var, images: &[Image]) -> (Vec<Poly>, Integer) {
    let prime = images[0].prime();
    let degree = u64::from(poly.degree(var));
    let bits = degree + u64::from(degree.ilog2()) + poly.bits() + lead(poly).significant_bits() + 3;
    let whole = Image::reduce(poly, var, prime);
    let weights: Vec<Image> =
        images.iter().map(|image| whole.quotient(image).inverse(image)).collect();
    let mut lifted: Vec<Poly> = images.iter().map(|image| image.to_poly(var)).collect();
    let mut modulus = Integer::from(prime);
    while modulus.significant_bits() <= bits {
        let next = &modulus * &Integer::from(prime);
        let product = lifted.iter().fold(Poly::constant(lead(poly).clone()), |all, factor| {
            centred(&(&all * factor), &next)
        });
        let error = (poly.clone() - product)
            .over_term(&Monomial::ONE, &modulus)
            .expect("the lift is right so far");
        let error = Image::reduce(&error, var, prime);
        for ((factor, image), weight) in lifted.iter_mut().zip(images).zip(&weights) {
            *factor = std::mem::take(factor)
                + error.times(weight).remainder(image).to_poly(var).scaled(&modulus);
        }
        modulus = next;
    }
    (lifted, modulus)
}

fn recombine(mut rest: Poly, mut pool: Vec<Poly>, modulus: &Integer) -> Vec<Poly> {
    let (mut found, mut size, mut tried) = (Vec::new(), 1, 0);
    'sizes: while 2 * size <= pool.len() {
        let mut subset: Vec<usize> = (0..size).collect();
        loop {
            let product = subset.iter().fold(Poly::constant(lead(&rest).clone()), |all, &at| {
                centred(&(&all * &pool[at]), modulus)
            });
            let candidate = product.primitive();
            if let Some(quotient) = rest.exact_quotient(&candidate) {
                subset.iter().rev().for_each(|&at| drop(pool.remove(at)));
                found.push(candidate);
                rest = quotient;
                continue 'sizes;
            }
            tried += 1;
            if tried > MOST_SUBSETS {
                break 'sizes;
            }
            let Some(at) = (0..size).rfind(|&at| subset[at] + size - at < pool.len()) else {
                break;
            };
            let first = subset[at] + 1;
            subset[at..].iter_mut().zip(first..).for_each(|(slot, value)| *slot = value);
        }
        size += 1;
    }
    found.push(rest);
    found
}
