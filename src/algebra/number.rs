//! Passage to and from the public tree's numbers, and roots of integers.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::integer::Integer;
use super::rational::Rational;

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

/// Writes a positive `value` as `outside^index * inside`. Only small primes and a whole
/// cofactor are tried, since factoring may take any time.
pub fn split_power(value: &Integer, index: u32) -> (Integer, Integer) {
    let (mut outside, mut inside, mut rest) = (Integer::one(), Integer::one(), value.clone());
    for prime in [2, 3].into_iter().chain((1..100).flat_map(|n| [6 * n - 1, 6 * n + 1])) {
        if rest < Integer::new(prime * prime) {
            break;
        }
        let mut count = 0;
        while rest.residue(prime as u64) == 0 {
            crate::budget::spend(rest.words());
            rest = &rest / &Integer::new(prime);
            count += 1;
        }
        if count > 0 {
            outside *= &Integer::new(prime).pow((count / index).into());
            inside *= &Integer::new(prime).pow((count % index).into());
        }
    }
    match exact_root(&rest, index) {
        Some(root) => (outside * root, inside),
        None => (outside, inside * rest),
    }
}

/// The root, if it is a whole number.
pub fn exact_root(value: &Integer, index: u32) -> Option<Integer> {
    let root = (!value.is_negative()).then(|| value.floor_root(index))?;
    (root.pow(index.into()) == *value).then_some(root)
}
