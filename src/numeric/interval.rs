//! Rigorous real intervals. Every result is widened past its rounding error, so it holds the true
//! value. An operation that cannot promise that gives `None`.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_rational::BigRational;

use super::real::{DOUBLE, Real};

#[derive(Clone, Debug)]
pub struct Interval {
    pub low: Real,
    pub high: Real,
}

/// Arithmetic is within one unit in the last place, and so are the elementary functions. This
/// allows eight.
fn rounding_error(value: &Real) -> Real {
    match value {
        Real::Double(x) => Real::Double(x.abs() * (8.0 * f64::EPSILON) + f64::MIN_POSITIVE),
        Real::Long(_, bits) => value.abs().scaled(4 - *bits as i32),
    }
}

fn is_less(a: &Real, b: &Real) -> bool {
    a.compare(b) == Ordering::Less
}

fn least(a: Real, b: Real) -> Real {
    if is_less(&b, &a) || !b.is_finite() { b } else { a }
}

fn greatest(a: Real, b: Real) -> Real {
    if is_less(&a, &b) || !b.is_finite() { b } else { a }
}

impl Interval {
    /// From ends that were rounded.
    pub fn widened(low: Real, high: Real) -> Self {
        Self { low: &low - &rounding_error(&low), high: &high + &rounding_error(&high) }
    }

    pub fn exactly(value: Real) -> Self {
        Self { low: value.clone(), high: value }
    }

    pub fn around(value: Real) -> Self {
        Self::widened(value.clone(), value)
    }

    pub fn of_rational(value: &BigRational, bits: usize) -> Self {
        let rounded = Real::from_rational(value, bits);
        if value.is_integer() && value.numer().bits() < DOUBLE as u64 {
            Self::exactly(rounded)
        } else {
            Self::around(rounded)
        }
    }

    pub fn bits(&self) -> usize {
        self.low.bits().max(self.high.bits())
    }

    /// A small exact constant at this precision.
    pub fn like(&self, value: f64) -> Self {
        Self::exactly(Real::new(value, self.bits()))
    }

    pub fn pi(&self) -> Self {
        Self::around(Real::pi(self.bits()))
    }

    /// Catalan's constant is (π·log(2 + √3) + 3·Σ 1/((2n + 1)²·C(2n, n)))/8. Each term of that sum
    /// is under half the one before, so the last bounds the tail.
    pub fn catalan(bits: usize) -> Self {
        let whole = |value: usize| Self::exactly(Real::new(value as f64, bits));
        let enclosure = || {
            let (mut sum, mut share) = (whole(1), whole(1));
            for n in 1..bits / 2 + 4 {
                crate::budget::spend(100);
                share = (&share * &whole(n)).over(&whole(4 * n - 2))?;
                sum = &sum + &share.over(&whole(2 * n + 1).square())?;
            }
            let logarithm = (&whole(2) + &whole(3).sqrt()?).ln()?;
            (&(&sum.pi() * &logarithm) + &(&whole(3) * &sum.give_or_take(&share))).over(&whole(8))
        };
        enclosure().expect("every divisor is positive")
    }

    pub fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn is_positive(&self) -> bool {
        self.is_finite() && !self.low.is_negative() && !self.low.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.is_finite() && self.high.is_negative()
    }

    pub fn is_exactly(&self, value: f64) -> bool {
        [&self.low, &self.high].iter().all(|end| end.compare(&Real::Double(value)).is_eq())
    }

    pub fn middle(&self) -> Real {
        (&self.low + &self.high).scaled(-1)
    }

    /// The largest absolute value.
    pub fn magnitude(&self) -> Real {
        greatest(self.low.abs(), self.high.abs())
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: least(self.low.clone(), other.low.clone()),
            high: greatest(self.high.clone(), other.high.clone()),
        }
    }

    /// This, give or take the magnitude of `error`.
    pub fn give_or_take(&self, error: &Self) -> Self {
        self + &Self { low: -&error.magnitude(), high: error.magnitude() }
    }

    /// For a value that is known not to be negative.
    pub fn clipped_at_zero(self) -> Self {
        if self.low.is_negative() {
            Self { low: Real::new(0.0, self.bits()), ..self }
        } else {
            self
        }
    }

    pub fn halved(&self) -> Self {
        self * &self.like(0.5)
    }

    pub fn abs(&self) -> Self {
        match (self.is_positive(), self.is_negative()) {
            (true, _) => self.clone(),
            (_, true) => -self,
            _ => Self { low: Real::new(0.0, self.bits()), high: self.magnitude() },
        }
    }

    pub fn square(&self) -> Self {
        (&self.abs() * &self.abs()).clipped_at_zero()
    }

    pub fn reciprocal(&self) -> Option<Self> {
        let one = Real::new(1.0, self.bits());
        (self.is_positive() || self.is_negative())
            .then(|| Self::widened(&one / &self.high, &one / &self.low))
    }

    pub fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self * &divisor.reciprocal()?)
    }

    pub fn powi(&self, exponent: i64) -> Option<Self> {
        Some(match exponent {
            ..0 => self.reciprocal()?.powi(exponent.checked_neg()?)?,
            0 => self.like(1.0),
            1 => self.clone(),
            _ if exponent % 2 == 0 => self.powi(exponent / 2)?.square(),
            _ => self * &self.powi(exponent - 1)?,
        })
    }

    fn increasing(&self, function: fn(&Real) -> Real) -> Self {
        Self::widened(function(&self.low), function(&self.high))
    }

    pub fn sqrt(&self) -> Option<Self> {
        (!self.low.is_negative()).then(|| self.increasing(Real::sqrt).clipped_at_zero())
    }

    pub fn exp(&self) -> Self {
        let value = self.increasing(Real::exp).clipped_at_zero();
        // A long float underflows to an exact zero, which would bound nothing from above.
        if value.high.is_zero() { value.hull(&self.like(f64::MIN_POSITIVE)) } else { value }
    }

    pub fn ln(&self) -> Option<Self> {
        self.is_positive().then(|| self.increasing(Real::ln))
    }

    pub fn atan(&self) -> Self {
        self.increasing(Real::atan)
    }

    /// The values at the middle, give or take the radius, since neither slope exceeds 1.
    pub fn sin_cos(&self) -> [Self; 2] {
        let middle = self.middle();
        let (radius, (sine, cosine)) = (self - &Self::exactly(middle.clone()), middle.sin_cos());
        [sine, cosine].map(|value| {
            let Self { low, high } = Self::around(value).give_or_take(&radius);
            Self { low: greatest(self.like(-1.0).low, low), high: least(self.like(1.0).low, high) }
        })
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { low: -&self.high, high: -&self.low }
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        match (self.is_exactly(0.0), other.is_exactly(0.0)) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Interval::widened(&self.low + &other.low, &self.high + &other.high),
        }
    }
}

impl Sub for &Interval {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        if (self.is_exactly(0.0) && other.is_finite()) || other.is_exactly(1.0) {
            return self.clone();
        }
        if (other.is_exactly(0.0) && self.is_finite()) || self.is_exactly(1.0) {
            return other.clone();
        }
        if !self.low.is_negative() && !other.low.is_negative() {
            return Interval::widened(&self.low * &other.low, &self.high * &other.high);
        }
        let first = &self.low * &other.low;
        let others = [&self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        let low = others.iter().cloned().fold(first.clone(), least);
        Interval::widened(low, others.into_iter().fold(first, greatest))
    }
}
