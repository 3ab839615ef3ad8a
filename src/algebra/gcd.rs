//! Greatest common divisors: cheap cases, then evaluation at a large integer, then remainders.

use super::integer::Integer;
use super::modular;
use super::monomial::{Monomial, Var};

use super::poly::{Poly, Term};
use crate::budget::{abort, require_stack, spend};
use crate::error::Error;
use crate::order::Ordered;

/// Evaluation is abandoned when its integers would pass this many bits.
const EVALUATION_BITS: u64 = 400_000;
/// A step among the remainders may take about this many word operations.
const MOST_REMAINDER_WORK: usize = 4_000_000;

const MOST_TERMS_TO_SCAN: usize = 16;

/// The greatest common divisor, primitive and with a positive leading coefficient.
pub fn gcd(a: &Poly, b: &Poly) -> Poly {
    if a.is_zero() || b.is_zero() {
        return if a.is_zero() { b.primitive() } else { a.primitive() };
    }
    let ((_, left, a), (_, right, b)) = (a.clone().into_primitive(), b.clone().into_primitive());
    primitive_gcd(&a, &b).times_term(&left.gcd(&right), &Integer::one())
}

fn primitive_gcd(a: &Poly, b: &Poly) -> Poly {
    let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if small.len() == 2 && small.degrees().powers().any(|(_, degree)| degree == 1) {
        // Such a binomial is prime.
        return if large.exact_quotient(small).is_some() { small.clone() } else { Poly::one() };
    }
    let shared = a.degrees().gcd(&b.degrees());
    if small.len() == 1 || shared.vars().all(|var| modular::coprime_in(a, b, var)) {
        return Poly::one();
    }
    if large.exact_quotient(small).is_some() {
        return small.clone();
    }
    by_evaluation(a, b).map(|found| found.primitive()).unwrap_or_else(|| by_remainders(a, b))
}

/// The common divisor of the coefficients of the powers of `var`.
pub fn content_in(poly: &Poly, var: Var) -> Poly {
    // One coefficient that is a single term settles it.
    let is_alone = |exponent: u32| {
        poly.terms().iter().filter(|term| term.monomial.exponent(var) == exponent).count() == 1
    };
    let mut first_terms = poly.terms().iter().take(MOST_TERMS_TO_SCAN);
    if let Some(alone) = first_terms.find(|term| is_alone(term.monomial.exponent(var))) {
        let monomials = poly.terms().iter().map(|term| &term.monomial);
        let common = monomials.fold(alone.monomial.without(var), |all, next| all.gcd(next));
        return Poly::term(common, Integer::one());
    }
    let mut coefficients = poly.coefficients(var);
    coefficients.order_by_key(Poly::len);
    let mut content = Poly::zero();
    for coefficient in coefficients.iter().filter(|coefficient| !coefficient.is_zero()) {
        if !content.is_zero() && coefficient.exact_quotient(&content).is_some() {
            continue;
        }
        content = gcd(&content, coefficient);
        if content.is_one() {
            break;
        }
    }
    content
}

/// Char, Geddes and Gonnet's heuristic: the gcd of the values at a large integer holds the
/// gcd's coefficients as its digits. Division proves it.
fn by_evaluation(a: &Poly, b: &Poly) -> Option<Poly> {
    if a.is_zero() || b.is_zero() {
        return None;
    }
    let common = a.content().gcd(&b.content());
    let Some((var, degree)) = a.degrees().lcm(&b.degrees()).powers().next() else {
        spend(a.words() * b.words());
        return Some(Poly::constant(common));
    };
    let (a, b) = (a.primitive(), b.primitive());
    let mut point = Integer::new(2).pow(a.bits().min(b.bits()) + 4) + Integer::new(29);
    for _ in 0..4 {
        if point.significant_bits() * u64::from(degree) > EVALUATION_BITS {
            return None;
        }
        let image = by_evaluation(&value_at(&a, var, &point), &value_at(&b, var, &point));
        if let Some(candidate) = image.map(|image| from_digits(&image, var, &point).primitive())
            && a.exact_quotient(&candidate).is_some()
            && b.exact_quotient(&candidate).is_some()
        {
            return Some(candidate.scaled(&common));
        }
        point = point * Integer::new(73_794) + Integer::new(1);
    }
    None
}

fn value_at(poly: &Poly, var: Var, point: &Integer) -> Poly {
    poly.compose(var, &Poly::constant(point.clone()))
}

fn from_digits(image: &Poly, var: Var, base: &Integer) -> Poly {
    let mut terms = Vec::new();
    for Term { monomial, coefficient: value } in image.terms() {
        let (mut rest, mut exponent) = (value.clone(), 0);
        while !rest.is_zero() {
            spend(rest.words() * base.words());
            let (mut higher, mut digit) = rest.quot_rem(base);
            if &digit + &digit > *base {
                (higher, digit) = (higher + Integer::one(), digit - base);
            }
            terms.push(Term::new(monomial.times(&Monomial::power(var, exponent)), digit));
            (rest, exponent) = (higher, exponent + 1);
        }
    }
    Poly::from_terms(terms)
}

/// Euclid's algorithm with primitive remainders, in the variable that needs the fewest steps.
pub(super) fn by_remainders(a: &Poly, b: &Poly) -> Poly {
    require_stack();
    let vars: Vec<Var> = a.degrees().lcm(&b.degrees()).vars().collect();
    let absent = vars
        .iter()
        .find(|&&var| a.degree(var).min(b.degree(var)) == 0 || modular::coprime_in(a, b, var));
    let shortest = vars.iter().min_by_key(|&&var| a.degree(var).max(b.degree(var)));
    let Some(&var) = absent.or(shortest) else { return Poly::one() };
    let contents = [a, b].map(|poly| content_in(poly, var));
    let common = gcd(&contents[0], &contents[1]);
    if absent.is_some() {
        return common;
    }
    let (mut older, mut newer) = (divide(a, &contents[0]), divide(b, &contents[1]));
    while newer.degree(var) > 0 {
        let rest = pseudo_remainder(older, &newer, var);
        if rest.is_zero() {
            return (&common * &newer).primitive();
        }
        (older, newer) = (newer, primitive_in(&rest, var));
    }
    common
}

/// The remainder of a multiple of `rest` by a factor that is free of `var`.
fn pseudo_remainder(mut rest: Poly, divisor: &Poly, var: Var) -> Poly {
    let (degree, lead) = (divisor.degree(var), divisor.leading_coefficient(var));
    while !rest.is_zero() && rest.degree(var) >= degree {
        if rest.words().saturating_mul(divisor.words()) > MOST_REMAINDER_WORK {
            abort(Error::limit("a common divisor is sought of polynomials past the size limit"));
        }
        let top = rest
            .leading_coefficient(var)
            .times_term(&Monomial::power(var, rest.degree(var) - degree), &Integer::one());
        rest = &rest * &lead - &top * divisor;
    }
    rest
}

/// The quotient by a polynomial that is known to divide.
pub fn divide(poly: &Poly, divisor: &Poly) -> Poly {
    if divisor.is_one() {
        return poly.clone();
    }
    poly.exact_quotient(divisor).expect("a known divisor divides")
}

/// The part of a polynomial that has no factor free of `var`.
pub fn primitive_in(poly: &Poly, var: Var) -> Poly {
    divide(poly, &content_in(poly, var)).primitive()
}

#[test]
fn a_remainder_past_the_size_limit_is_refused() {
    let long = |length: usize| Poly::from_dense(0, vec![Integer::one(); length]);
    let outcome = crate::budget::guarded(|| Ok(pseudo_remainder(long(3_000), &long(2_000), 0)));
    assert_eq!(outcome.unwrap_err().kind(), crate::ErrorKind::Limit);
}
