//! What a reduction asks of polynomials in one variable, whatever their coefficients are.

use std::ops::{Add, Sub};

use super::divisor::{Divisor, Inversion};
use super::monomial::Var;
use super::poly::Poly;
use super::rational::Rational;
use super::types::{Frac, Ring};

pub trait Univariate:
    Sized + for<'a> Add<&'a Self, Output = Self> + for<'a> Sub<&'a Self, Output = Self> + Clone
{
    /// A polynomial that is prepared for dividing by.
    type Divisor;

    /// From a fraction whose denominator is free of `var`.
    fn of(value: &Frac, var: Var) -> Self;
    fn to_fraction(&self, ring: &Ring, var: Var) -> Frac;
    fn as_divisor(&self, ring: &Ring, var: Var) -> Self::Divisor;
    /// The same in the form that is quickest to multiply by.
    fn expanded(&self, ring: &Ring, var: Var) -> Self;
    fn is_zero(&self) -> bool;
    fn times(&self, other: &Self) -> Self;
    fn less_all(self, terms: [Self; 3]) -> Self;
    fn scaled(self, factor: Rational) -> Self;
    fn slope(&self, var: Var) -> Self;
    fn div_rem(&self, divisor: &Self::Divisor) -> (Self, Self);
    fn quotient(&self, divisor: &Self::Divisor) -> Self;
    fn remainder(&self, divisor: &Self::Divisor) -> Self;
    /// None unless the two are coprime.
    fn inverse(&self, modulus: &Self::Divisor) -> Option<Self>;
}

impl Univariate for Frac {
    type Divisor = Divisor;

    fn of(value: &Frac, _: Var) -> Self {
        value.clone()
    }

    fn to_fraction(&self, _: &Ring, _: Var) -> Frac {
        self.clone()
    }

    fn as_divisor(&self, ring: &Ring, var: Var) -> Divisor {
        Divisor::new(ring, self, var, Inversion::Normal)
    }

    fn expanded(&self, ring: &Ring, var: Var) -> Self {
        ring.map_numerator(self, var, Poly::clone)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    /// In one sum, since each partial one would be searched for factors that cancel.
    fn less_all(self, terms: [Self; 3]) -> Self {
        let [first, second, third] = terms.map(|term| -term);
        Self::sum(&[self, first, second, third])
    }

    fn scaled(self, factor: Rational) -> Self {
        self * Self::from(factor)
    }

    fn slope(&self, var: Var) -> Self {
        self.partial(var)
    }

    fn div_rem(&self, divisor: &Divisor) -> (Self, Self) {
        divisor.div_rem(self)
    }

    fn quotient(&self, divisor: &Divisor) -> Self {
        divisor.quotient(self)
    }

    fn remainder(&self, divisor: &Divisor) -> Self {
        divisor.remainder(self)
    }

    fn inverse(&self, modulus: &Divisor) -> Option<Self> {
        modulus.inverse(self)
    }
}
