//! Passage to and from the public tree's numbers, and roots of integers.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::integer::Integer;
use super::rational::Rational;

const LAST_TRIAL_PRIME: i64 = 593;

pub fn integer_from_big(value: &BigInt) -> Integer {
    if let Some(small) = value.to_i64() {
        return small.into();
    }
    let magnitude = Integer::from_bytes(&value.magnitude().to_bytes_le());
    if value.is_negative() { -magnitude } else { magnitude }
}

pub fn integer_to_big(value: &Integer) -> BigInt {
    let sign = if value.is_negative() { Sign::Minus } else { Sign::Plus };
    let long = || BigInt::from_bytes_le(sign, &value.magnitude_bytes());
    value.to_i64().map_or_else(long, BigInt::from)
}

pub fn from_big(value: &BigRational) -> Rational {
    Rational::reduced(integer_from_big(value.numer()), integer_from_big(value.denom()))
}

pub fn to_big(value: &Rational) -> BigRational {
    BigRational::new_raw(integer_to_big(value.numerator()), integer_to_big(value.denominator()))
}

/// A quotient in lowest terms; much faster than `num-rational`'s reduction for long numbers.
pub fn quotient_of(numerator: &BigInt, denominator: &BigInt) -> Rational {
    Rational::new(integer_from_big(numerator), integer_from_big(denominator))
}

/// The small primes of a positive number, and what is left, each with its multiplicity. Factoring
/// further may take any time.
pub fn small_factors(value: &Integer) -> Vec<(Integer, u32)> {
    let (mut factors, mut rest) = (Vec::new(), value.clone());
    for prime in
        [2, 3].into_iter().chain((5..=LAST_TRIAL_PRIME).step_by(6).flat_map(|n| [n, n + 2]))
    {
        if rest < Integer::new(prime * prime) {
            break;
        }
        let mut count = 0;
        while rest.residue(prime as u64) == 0 {
            crate::budget::spend(rest.words());
            rest /= &Integer::new(prime);
            count += 1;
        }
        factors.extend((count > 0).then(|| (Integer::new(prime), count)));
    }
    factors.extend((!rest.is_one()).then_some((rest, 1)));
    factors
}

/// Writes a positive `value` as `outside^index * inside`, as far as [`small_factors`] shows.
pub fn split_power(value: &Integer, index: u32) -> (Integer, Integer) {
    let (mut outside, mut inside) = (Integer::one(), Integer::one());
    for (factor, count) in small_factors(value) {
        // Only what trial division has left can be a power itself.
        let root = (factor > Integer::new(LAST_TRIAL_PRIME)).then(|| exact_root(&factor, index));
        let (factor, count) = root.flatten().map_or((factor, count), |root| (root, count * index));
        outside *= &factor.pow((count / index).into());
        inside *= &factor.pow((count % index).into());
    }
    (outside, inside)
}

/// The root, if it is a whole number.
pub fn exact_root(value: &Integer, index: u32) -> Option<Integer> {
    let root = (!value.is_negative()).then(|| value.floor_root(index))?;
    (root.pow(index.into()) == *value).then_some(root)
}
