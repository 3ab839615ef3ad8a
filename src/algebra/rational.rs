//! Quotients of integers, always in lowest terms.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::integer::{Integer, operator, small_gcd};

/// A rational number. The denominator is positive and prime to the numerator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    /// The quotient by a denominator that is not zero.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Self {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -common } else { common };
        Self { numerator: numerator / &common, denominator: denominator / &common }
    }

    /// A quotient that is already in lowest terms, over a positive denominator.
    #[inline]
    pub fn reduced(numerator: Integer, denominator: Integer) -> Self {
        Self { numerator, denominator }
    }

    pub fn zero() -> Self {
        Integer::zero().into()
    }

    pub fn one() -> Self {
        Integer::one().into()
    }

    #[inline]
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    #[inline]
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.numerator.is_one() && self.is_integer()
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    pub fn abs(&self) -> Self {
        Self::reduced(self.numerator.abs(), self.denominator.clone())
    }

    pub fn floor(&self) -> Integer {
        &self.numerator / &self.denominator
    }

    /// The reciprocal of a number that is not zero.
    pub fn reciprocal(&self) -> Self {
        let above = if self.is_negative() { -&self.denominator } else { self.denominator.clone() };
        Self::reduced(above, self.numerator.abs())
    }

    pub fn pow(&self, exponent: u64) -> Self {
        Self::reduced(self.numerator.pow(exponent), self.denominator.pow(exponent))
    }

    /// The largest number that both are whole multiples of.
    pub fn gcd(&self, other: &Self) -> Self {
        Self::reduced(
            self.numerator.gcd(&other.numerator),
            self.denominator.lcm(&other.denominator),
        )
    }

    /// The quotient by a positive number that this is a whole multiple of.
    pub fn multiple_of(&self, unit: &Self) -> Integer {
        &self.numerator / &unit.numerator * (&unit.denominator / &self.denominator)
    }

    /// The length in machine words: the measure of work and memory.
    pub fn words(&self) -> usize {
        self.numerator.words() + self.denominator.words()
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            return (&self.numerator * &other.numerator).into();
        }
        self.times_fraction(other)
    }

    fn times_fraction(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return if self.is_one() { other } else { self }.clone();
        }
        if let Some(product) = self.short_product(other) {
            return product;
        }
        let (left, right) = (
            Self::cancelled(&self.numerator, &other.denominator),
            Self::cancelled(&other.numerator, &self.denominator),
        );
        Self::reduced(left.numerator * right.numerator, left.denominator * right.denominator)
    }

    /// The product, if it fits machine words before it is cancelled.
    fn short_product(&self, other: &Self) -> Option<Self> {
        let above = self.numerator.to_i64()?.checked_mul(other.numerator.to_i64()?)?;
        let below = self.denominator.to_i64()?.checked_mul(other.denominator.to_i64()?)?;
        Some(Self::cancelled(&above.into(), &below.into()))
    }

    /// The quotient by a positive denominator, with a short path for machine words.
    #[inline]
    fn cancelled(numerator: &Integer, denominator: &Integer) -> Self {
        if let (Some(above), Some(below)) = (numerator.to_i64(), denominator.to_i64()) {
            return match small_gcd(above.unsigned_abs(), below as u64) as i64 {
                1 => Self::reduced(above.into(), below.into()),
                common => Self::reduced((above / common).into(), (below / common).into()),
            };
        }
        match numerator.gcd(denominator) {
            common if common.is_one() => Self::reduced(numerator.clone(), denominator.clone()),
            common => Self::reduced(numerator / &common, denominator / &common),
        }
    }

    /// Henrici's sum, whose second gcd is taken with the denominators' common factor only.
    fn plus(&self, other: &Self) -> Self {
        if self.denominator == other.denominator {
            return Self::cancelled(&(&self.numerator + &other.numerator), &self.denominator);
        }
        let common = self.denominator.gcd(&other.denominator);
        let (left, right) = (&self.denominator / &common, &other.denominator / &common);
        let sum = Self::cancelled(&(&self.numerator * &right + &other.numerator * &left), &common);
        Self::reduced(sum.numerator, sum.denominator * left * right)
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    #[inline]
    fn from(value: T) -> Self {
        Self::reduced(value.into(), Integer::one())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        Self::reduced(-self.numerator, self.denominator)
    }
}

operator!(Rational, Add, add, Rational::plus);
operator!(Rational, Sub, sub, |a, b| a.plus(&-b.clone()));
operator!(Rational, Mul, mul, Rational::times);
operator!(Rational, Div, div, |a, b| a.times(&b.reciprocal()));
