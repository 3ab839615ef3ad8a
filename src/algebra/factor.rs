//! Square-free and true factorisation over the integers.

use super::gcd::{content_in, divide, gcd, primitive_in};
use super::integer::Integer;
use super::monomial::{Monomial, Var};
use super::number::exact_root;
use super::poly::Poly;
use super::{lift, modular, zassenhaus};

/// Past this degree, or this many bits in degree times coefficient length, a square-free
/// polynomial stays whole. That costs size but never correctness.
const MOST_DEGREE: u32 = 128;
const MOST_BITS: u64 = 40_000;

/// The factors of a primitive polynomial that no variable divides, with their multiplicities.
/// They are square-free and pairwise coprime, and irreducible within the bounds above.
pub fn factorise(poly: &Poly) -> Vec<(Poly, u32)> {
    let Some((var, _)) = poly.degrees().powers().min_by_key(|&(_, degree)| degree) else {
        return Vec::new();
    };
    // A quadratic in one variable needs only its discriminant.
    if poly.degrees() == Monomial::power(var, 2) {
        let coefficient = |exponent| {
            poly.terms()
                .iter()
                .find(|term| term.monomial.exponent(var) == exponent)
                .map_or(Integer::zero(), |term| term.coefficient.clone())
        };
        if exact_root(
            &(coefficient(1).pow(2) - Integer::new(4) * coefficient(0) * coefficient(2)),
            2,
        )
        .is_none()
        {
            return vec![(poly.clone(), 1)];
        }
    }
    let content = content_in(poly, var);
    let mut factors = factorise(&content);
    for (part, multiplicity) in square_free(&divide(poly, &content), var) {
        factors.extend(irreducible_factors(part, var).into_iter().map(|f| (f, multiplicity)));
    }
    factors
}

/// The factors that differ in which variables they hold.
pub fn by_contents(poly: &Poly) -> Vec<Poly> {
    match poly.degrees().vars().map(|var| content_in(poly, var)).find(|content| !content.is_one()) {
        Some(content) => [by_contents(&divide(poly, &content)), by_contents(&content)].concat(),
        None => vec![poly.clone()],
    }
}

/// Yun's algorithm, for a polynomial with no factor that is free of `var`.
pub fn square_free(poly: &Poly, var: Var) -> Vec<(Poly, u32)> {
    if poly.degree(var) == 1 {
        return vec![(poly.clone(), 1)];
    }
    let derivative = poly.derivative(var);
    let repeated = gcd(poly, &derivative);
    let (mut rest, mut slope) = (divide(poly, &repeated), divide(&derivative, &repeated));
    let mut parts = Vec::new();
    for multiplicity in 1.. {
        if rest.is_constant() {
            break;
        }
        let difference = slope - rest.derivative(var);
        let part = gcd(&rest, &difference);
        (rest, slope) = (divide(&rest, &part), divide(&difference, &part));
        if !part.is_constant() {
            parts.push((part, multiplicity));
        }
    }
    parts
}

/// Splits a square-free polynomial whose every factor holds `var`.
fn irreducible_factors(poly: Poly, var: Var) -> Vec<Poly> {
    let pieces = match poly.degree(var) {
        1 => None,
        2 => split_quadratic(&poly, var),
        degree if degree > MOST_DEGREE || u64::from(degree) * poly.bits() > MOST_BITS => None,
        _ if modular::irreducible_in(&poly, var) => None,
        _ if poly.degrees().without(var).is_one() => return zassenhaus::factors(&poly, var),
        _ => split_even(&poly, var).or_else(|| lift::split(&poly, var, irreducible_factors)),
    };
    match pieces {
        Some(pieces) => {
            pieces.into_iter().flat_map(|piece| irreducible_factors(piece, var)).collect()
        }
        None => vec![poly],
    }
}

fn split_quadratic(poly: &Poly, var: Var) -> Option<Vec<Poly>> {
    let [c, b, a] = &poly.coefficients(var)[..] else { return None };
    let root = (b * b - (a * c).scaled(&Integer::new(4))).square_root()?;
    let first = primitive_in(&(poly.derivative(var) + root), var);
    Some(vec![divide(poly, &first), first])
}

/// Factors in `var²` first, which halves the degree.
fn split_even(poly: &Poly, var: Var) -> Option<Vec<Poly>> {
    let halved = poly.is_even(var).then(|| poly.map_exponents(var, |e| e / 2))?;
    let factors = irreducible_factors(halved, var);
    (factors.len() > 1).then(|| factors.iter().map(|f| f.map_exponents(var, |e| 2 * e)).collect())
}
