//! Whole numbers of any length: a machine word where one will do, and `dashu-int` beyond.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, Sub};
use std::rc::Rc;

use dashu_int::ops::{BitTest, DivRemEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// An integer. A value that fits a machine word is always `Small`, so equality is structural.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    /// Behind a pointer, so that a small one is cheap to move and to drop.
    Large(Rc<IBig>),
}

use Integer::{Large, Small};

/// Stein's algorithm, after one division to even out the sizes.
pub fn small_gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl Integer {
    pub const fn new(value: i64) -> Self {
        Small(value)
    }

    pub const fn zero() -> Self {
        Small(0)
    }

    pub const fn one() -> Self {
        Small(1)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Large(value) => value.sign() == dashu_int::Sign::Negative,
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The bits of the magnitude.
    pub fn significant_bits(&self) -> u64 {
        match self {
            Small(value) => (64 - value.unsigned_abs().leading_zeros()).into(),
            Large(value) => value.bit_len() as u64,
        }
    }

    /// The length in machine words: the measure of work and memory.
    #[inline]
    pub fn words(&self) -> usize {
        match self {
            Small(_) => 1,
            Large(value) => value.bit_len() / 64 + 1,
        }
    }

    /// Applies an operation on long numbers, whichever way the operands are held.
    #[inline(never)]
    fn as_long<T>(&self, other: &Self, operation: fn(&IBig, &IBig) -> T) -> T {
        match (self, other) {
            (Large(a), Large(b)) => operation(a, b),
            (Large(a), Small(b)) => operation(a, &IBig::from(*b)),
            (Small(a), Large(b)) => operation(&IBig::from(*a), b),
            (Small(a), Small(b)) => operation(&IBig::from(*a), &IBig::from(*b)),
        }
    }

    fn into_long(self) -> IBig {
        match self {
            Small(value) => value.into(),
            Large(value) => Rc::unwrap_or_clone(value),
        }
    }

    pub fn pow(&self, exponent: u64) -> Self {
        let small = self.to_i64().and_then(|base| base.checked_pow(exponent.try_into().ok()?));
        small.map_or_else(|| self.clone().into_long().pow(exponent as usize).into(), Small)
    }

    /// The root of a number that is not negative, rounded down.
    pub fn floor_root(&self, index: u32) -> Self {
        match (self, index) {
            (Small(value), 2) => Small(value.isqrt()),
            _ => self.clone().into_long().nth_root(index as usize).into(),
        }
    }

    /// The greatest common divisor, which is not negative.
    pub fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (Small(a), Small(b)) => small_gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            (Small(1), _) | (_, Small(1)) => Small(1),
            _ => IBig::from(self.as_long(other, |a, b| a.gcd(b))).into(),
        }
    }

    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return if self.is_one() { other } else { self }.abs();
        }
        (self / &self.gcd(other) * other).abs()
    }

    /// The quotient, and a remainder that is not negative. `/` and `%` agree with it.
    #[inline]
    pub fn quot_rem(&self, divisor: &Self) -> (Self, Self) {
        if let (Small(a), Small(b)) = (self, divisor)
            && let Some(quotient) = a.checked_div_euclid(*b)
        {
            return (Small(quotient), Small(a.rem_euclid(*b)));
        }
        self.as_long(divisor, |a, b| {
            let (quotient, remainder) = a.div_rem_euclid(b);
            (quotient.into(), IBig::from(remainder).into())
        })
    }

    /// For a divisor that is known to leave nothing.
    #[inline]
    pub fn divide_exactly(&mut self, divisor: &Self) {
        match (&mut *self, divisor) {
            (Small(value), Small(divisor)) if *value != i64::MIN => *value /= divisor,
            _ => *self /= divisor,
        }
    }

    #[inline]
    pub fn is_multiple_of(&self, divisor: &Self) -> bool {
        match (self, divisor) {
            (_, Small(1 | -1)) => true,
            (Small(a), Small(b)) => a % b == 0,
            _ => (self % divisor).is_zero(),
        }
    }

    /// The quotient, if the division leaves nothing.
    #[inline]
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_one() {
            return Some(self.clone());
        }
        let (quotient, remainder) = self.quot_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// The remainder by a modulus below 2⁶³.
    pub fn residue(&self, modulus: u64) -> u64 {
        match self {
            Small(value) => value.rem_euclid(modulus as i64) as u64,
            Large(value) => (&**value % modulus as i64).rem_euclid(modulus as i64) as u64,
        }
    }

    #[inline(always)]
    fn small_product(&self, other: &Self) -> Option<i64> {
        self.to_i64()?.checked_mul(other.to_i64()?)
    }

    /// Adds `a * b`.
    #[inline(always)]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        match (&mut *self, a.small_product(b)) {
            (Small(total), Some(product)) if total.checked_add(product).is_some() => {
                *total += product;
            }
            _ => self.add_long(a.as_long(b, |a, b| a * b)),
        }
    }

    /// Subtracts `a * b`.
    #[inline(always)]
    pub fn subtract_product(&mut self, a: &Self, b: &Self) {
        match (&mut *self, a.small_product(b)) {
            (Small(total), Some(product)) if total.checked_sub(product).is_some() => {
                *total -= product;
            }
            _ => self.add_long(-a.as_long(b, |a, b| a * b)),
        }
    }

    #[inline(never)]
    fn add_long(&mut self, term: IBig) {
        match self {
            Small(total) => *self = (term + *total).into(),
            Large(total) => {
                let total = Rc::make_mut(total);
                *total += term;
                if let Ok(small) = i64::try_from(&*total) {
                    *self = Small(small);
                }
            }
        }
    }

    /// From the bytes of the magnitude, the least significant first.
    pub fn from_bytes(magnitude: &[u8]) -> Self {
        IBig::from(UBig::from_le_bytes(magnitude)).into()
    }

    /// The bytes of the magnitude, the least significant first.
    pub fn magnitude_bytes(&self) -> Box<[u8]> {
        self.clone().into_long().unsigned_abs().to_le_bytes()
    }
}

impl From<IBig> for Integer {
    #[inline]
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Large(Rc::new(value)), Small)
    }
}

macro_rules! from_primitive {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Integer {
            #[inline]
            fn from(value: $primitive) -> Self {
                (value as i128).try_into().map_or_else(|_| Large(Rc::new(value.into())), Small)
            }
        }
    )*};
}

from_primitive!(i32 u32 i64 u64 usize i128);

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.as_long(other, IBig::cmp),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for Integer {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Small(value) if value != i64::MIN => Small(-value),
            long => (-long.into_long()).into(),
        }
    }
}

impl Neg for &Integer {
    type Output = Integer;

    #[inline]
    fn neg(self) -> Integer {
        -self.clone()
    }
}

/// Implements an operator for values and references, given it for two references.
macro_rules! operator {
    ($number:ty, $name:ident, $method:ident, $body:expr) => {
        operator!($number, $name, $method, $body, $number, $number);
        operator!($number, $name, $method, $body, $number, &$number);
        operator!($number, $name, $method, $body, &$number, $number);
        operator!($number, $name, $method, $body, &$number, &$number);
    };
    ($number:ty, $name:ident, $method:ident, $body:expr, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = $number;

            #[inline]
            fn $method(self, other: $right) -> $number {
                let body: fn(&$number, &$number) -> $number = $body;
                body(&self, &other)
            }
        }
    };
}

pub(super) use operator;

#[inline(always)]
fn combined(
    a: &Integer,
    b: &Integer,
    small: fn(i64, i64) -> Option<i64>,
    long: fn(&IBig, &IBig) -> Integer,
) -> Integer {
    let result = a.to_i64().zip(b.to_i64()).and_then(|(a, b)| small(a, b));
    result.map_or_else(|| a.as_long(b, long), Small)
}

operator!(Integer, Add, add, |a, b| combined(a, b, i64::checked_add, |a, b| (a + b).into()));
operator!(Integer, Sub, sub, |a, b| combined(a, b, i64::checked_sub, |a, b| (a - b).into()));
operator!(Integer, Mul, mul, |a, b| combined(a, b, i64::checked_mul, |a, b| (a * b).into()));
operator!(Integer, Div, div, |a, b| {
    let (quotient, _) = a.quot_rem(b);
    quotient
});
operator!(Integer, Rem, rem, |a, b| {
    let (_, remainder) = a.quot_rem(b);
    remainder
});

impl AddAssign<&Self> for Integer {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Small(total), Small(term)) if total.checked_add(*term).is_some() => *total += term,
            _ => *self = &*self + other,
        }
    }
}

impl MulAssign<&Self> for Integer {
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        match (self.small_product(other), &mut *self) {
            (Some(product), Small(value)) => *value = product,
            _ => *self = &*self * other,
        }
    }
}

impl DivAssign<&Self> for Integer {
    #[inline]
    fn div_assign(&mut self, other: &Self) {
        *self = &*self / other;
    }
}
