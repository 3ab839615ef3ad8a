//! Partial fractions in z, over the constants.

use crate::algebra::{
    Divisor, Frac, Inversion, Poly, Power, Ring, Univariate, Var, VarSet, common_divisor,
};
use crate::error::{Error, Result};
use crate::limits;
use crate::order::Ordered;

/// Above this degree `algebra` may have left a reducible factor whole.
const SURELY_IRREDUCIBLE: u32 = 8;

/// `Σ digits[i] / Q^(i+1)`, each digit of lower degree than the square-free Q.
pub struct Pole<P: Univariate> {
    pub q: Frac,
    pub divisor: P::Divisor,
    pub digits: Vec<P>,
}

/// A numerator over powers of coprime square-free factors Q. Each Q divides one of `special` or is
/// prime to them all, and is even, odd, or prime to Q(−z).
pub struct Factored {
    pub numerator: Frac,
    pub factors: Vec<(Frac, u32)>,
}

pub fn factored(ring: &Ring, value: &Frac, z: Var, special: &[Frac]) -> Result<Factored> {
    let below = value.within(&VarSet::of(z)).denominator();
    let mut numerator = value * &below;
    let mut factors: Vec<(Frac, u32)> = below
        .factors()
        .iter()
        .map(|Power { factor, exponent: e }| (ring.factor(factor, 1), *e as u32))
        .collect();
    factors.extend(
        Some((ring.var(z), below.upper().exponent(z)))
            .filter(|(_, multiplicity)| *multiplicity > 0),
    );
    let size = |poly: &Poly| {
        if poly.degrees().without(z).is_one() { 0 } else { poly.len() * poly.degree(z) as usize }
    };
    if below.factors().iter().any(|power| size(power.factor.poly()) > limits::POLE_SIZE) {
        return Err(Error::limit(format!(
            "a denominator with symbolic coefficients passes the limit of {} for its degree times its terms",
            limits::POLE_SIZE
        )));
    }
    let is_doubtful =
        |factor: &Frac| ring.holds_root(factor) || factor.degree(z) > SURELY_IRREDUCIBLE;
    if !factors.is_empty()
        && factors.iter().map(|(factor, _)| factor).chain(special).any(is_doubtful)
    {
        numerator = numerator * refine(ring, &mut factors, z, special);
    }
    pair_mirrors(ring, &mut factors, z);
    // The last one costs least, so it should be the largest.
    factors.order_by_key(|(factor, multiplicity)| factor.degree(z) * multiplicity);
    Ok(Factored { numerator, factors })
}

/// The polynomial part and the poles.
pub fn partial_fractions<P: Univariate>(
    ring: &Ring,
    Factored { numerator, factors }: &Factored,
    z: Var,
) -> Result<(P, Vec<Pole<P>>)> {
    let (mut numerator, mut poles) = (P::of(numerator, z), Vec::with_capacity(factors.len()));
    for (at, (q, multiplicity)) in factors.iter().enumerate() {
        let divisor = P::of(q, z).as_divisor(ring, z);
        let others = factors[at + 1..].iter().map(|(other, e)| other.pow(*e as i32));
        let cofactor = others.reduce(|all, next| all * next).map(|all| P::of(&all, z));
        let inverse = cofactor.as_ref().map(|all| all.inverse(&divisor).ok_or_else(not_coprime));
        let (inverse, cofactor) = (inverse.transpose()?, cofactor.map(|all| all.expanded(ring, z)));
        let mut digits = Vec::with_capacity(*multiplicity as usize);
        for _ in 0..*multiplicity {
            let mut digit;
            (numerator, digit) = numerator.div_rem(&divisor);
            if let (Some(inverse), Some(cofactor)) = (&inverse, &cofactor) {
                digit = digit.times(inverse).remainder(&divisor);
                numerator = numerator - &digit.times(cofactor).quotient(&divisor);
            }
            digits.push(digit);
        }
        digits.reverse();
        poles.push(Pole { q: q.clone(), divisor, digits });
    }
    Ok((numerator, poles))
}

pub fn not_coprime() -> Error {
    Error::unsupported(
        "two factors of the denominator share a root through a relation between the constants",
    )
}

/// The value at −z.
pub fn mirrored(ring: &Ring, polynomial: &Frac, z: Var) -> Frac {
    ring.map_numerator(polynomial, z, |poly| poly.mirror(z))
}

/// Joins Q(z) and Q(−z) where both occur to the same power, so that their poles give one term.
fn pair_mirrors(ring: &Ring, factors: &mut Vec<(Frac, u32)>, z: Var) {
    let mut at = 0;
    while at < factors.len() {
        let is_mirror = |other: &(Frac, u32)| {
            other.1 == factors[at].1
                && other.0.degree(z) == factors[at].0.degree(z)
                && mirrored(ring, &other.0, z).same_shape(&factors[at].0)
        };
        if let Some(offset) = factors[at + 1..].iter().position(is_mirror) {
            let mirror = factors.remove(at + 1 + offset).0;
            factors[at].0 = &factors[at].0 * mirror;
        }
        at += 1;
    }
}

/// With roots among the constants, factors that look different may share a zero. This splits
/// them by greatest common divisors, and returns what the numerator must be multiplied by.
fn refine(ring: &Ring, factors: &mut Vec<(Frac, u32)>, z: Var, special: &[Frac]) -> Frac {
    let mut unit = Frac::one();
    for (factor, multiplicity) in factors.iter_mut() {
        let reciprocal =
            factor.coefficients(z).pop().map_or_else(Frac::one, |lead| lead.reciprocal());
        (*factor, unit) =
            ((&*factor * &reciprocal).reduced(), unit * reciprocal.pow(*multiplicity as i32));
    }
    'restart: loop {
        for at in 0..factors.len() {
            let (factor, multiplicity) = factors[at].clone();
            if let Some(twin) = (0..at).find(|&other| factors[other].0.equals(&factor)) {
                factors.remove(at);
                factors[twin].1 += multiplicity;
                continue 'restart;
            }
            let others =
                factors.iter().flat_map(|(other, _)| [other.clone(), mirrored(ring, other, z)]);
            let tests =
                special.iter().cloned().chain([factor.partial(z), ring.var(z)]).chain(others);
            let mut divisors = tests
                .filter(|_| factor.degree(z) > 1)
                .map(|test| common_divisor(ring, &factor, &test, z));
            if let Some(common) =
                divisors.find(|common| (1..factor.degree(z)).contains(&common.degree(z)))
            {
                factors[at].0 =
                    Divisor::new(ring, &common, z, Inversion::Normal).quotient(&factor).reduced();
                factors.push((common, multiplicity));
                continue 'restart;
            }
        }
        return unit.reduced();
    }
}
