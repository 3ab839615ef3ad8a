//! Factoring in several variables: factor an image in one, then Hensel-lift a split of it.

use super::divisor::{Divisor, Inversion};
use super::gcd::primitive_in;
use super::integer::Integer;
use super::modular;
use super::monomial::{Monomial, Var};
use super::poly::Poly;
use super::ring::RingOwner;
use super::types::{Frac, Ring};
use crate::order::Ordered;

/// Past these, the search for a split is not worth its time.
const MOST_IMAGE_FACTORS: usize = 10;
const MOST_TERMS: usize = 600;

/// Splits a square-free primitive polynomial in one variable.
type Factoriser = fn(Poly, Var) -> Vec<Poly>;
type Point = Vec<(Var, Integer)>;

/// Two factors of a square-free polynomial whose every factor holds `var`, if it has them.
pub fn split(poly: &Poly, var: Var, factorise: Factoriser) -> Option<Vec<Poly>> {
    if poly.len() > MOST_TERMS {
        return None;
    }
    let images = (0..12).filter_map(|attempt| image(poly, var, attempt));
    let images = images.map(|(point, image)| (point, factorise(image.primitive(), var)));
    let (point, factors) = images.take(2).min_by_key(|(_, factors)| factors.len())?;
    if factors.len() == 1 || factors.len() > MOST_IMAGE_FACTORS {
        return None;
    }
    let centred = translate(poly, &point, 1);
    let mut subsets: Vec<usize> = (1..1 << (factors.len() - 1)).collect();
    subsets.order_by_key(|subset| subset.count_ones());
    let first = subsets.into_iter().find_map(|subset| {
        let side = |bit| {
            let chosen = factors.iter().enumerate().filter(|(i, _)| subset >> i & 1 == bit);
            chosen.fold(Poly::one(), |all, (_, factor)| &all * factor)
        };
        lift(&centred, var, [side(1), side(0)])
    })?;
    let first = primitive_in(&translate(&first, &point, -1), var);
    Some(vec![poly.exact_quotient(&first)?, first])
}

/// A point for the other variables that keeps the degree and square-freeness, and the image there.
fn image(poly: &Poly, var: Var, attempt: usize) -> Option<(Point, Poly)> {
    const VALUES: [i64; 11] = [2, -3, 5, -2, 3, 7, -5, 4, 11, -7, 6];
    let value = |i: usize| Integer::new(VALUES[(attempt + i * (attempt + 2)) % VALUES.len()]);
    let point: Point = poly
        .degrees()
        .without(var)
        .vars()
        .enumerate()
        .map(|(i, other)| (other, value(i)))
        .collect();
    let image =
        point.iter().fold(poly.clone(), |image, (other, value)| image.evaluate(*other, value));
    let usable = image.degree(var) == poly.degree(var)
        && modular::coprime_in(&image, &image.derivative(var), var);
    usable.then_some((point, image))
}

fn translate(poly: &Poly, point: &Point, direction: i64) -> Poly {
    point.iter().fold(poly.clone(), |moved, (var, value)| {
        moved.compose(*var, &(Poly::var(*var) + Poly::constant(value * &Integer::new(direction))))
    })
}

/// Lifts a split of `poly` at the origin, one total degree at a time. Both factors get the whole
/// leading coefficient, which makes the lift unique; a multiple of the first is returned.
fn lift(poly: &Poly, var: Var, images: [Poly; 2]) -> Option<Poly> {
    let owner = RingOwner::default();
    let ring: &Ring = &owner;
    let lead = poly.leading_coefficient(var);
    let target = &lead * poly;
    let weight = |monomial: &Monomial| monomial.without(var).total_degree();
    let top = target.terms().iter().map(|term| weight(&term.monomial)).max()?;
    let at_origin = Frac::from(lead.terms().last()?.coefficient.clone());
    let (lead, target) = (ring.fraction(lead), ring.fraction(target));
    let starts = images.map(|image| {
        &ring.fraction(image.clone()) * &at_origin / ring.fraction(image.leading_coefficient(var))
    });
    let mut factors = starts
        .clone()
        .map(|start| &start + &((&lead - &at_origin) * ring.power(var, start.degree(var))));
    let modulus = Divisor::new(ring, &starts[0], var, Inversion::Lazy);
    let (cofactor, inverse) =
        (Divisor::new(ring, &starts[1], var, Inversion::Lazy), modulus.inverse(&starts[1])?);
    loop {
        let error = &target - &(&factors[0] * &factors[1]);
        if error.is_zero() {
            return Some(factors[0].numerator());
        }
        let terms = error.numerator();
        let lowest = terms
            .terms()
            .iter()
            .map(|term| weight(&term.monomial))
            .min()
            .filter(|&lowest| lowest <= top)?;
        let part =
            terms.terms().iter().filter(|term| weight(&term.monomial) == lowest).cloned().collect();
        let part = ring.fraction(Poly::from_terms(part)) * Frac::from(error.scale().clone());
        let first = modulus.remainder(&(&part * &inverse));
        let second = modulus.quotient(&(part - &first * cofactor.value()));
        factors = [&factors[0] + &first, &factors[1] + &second];
    }
}
