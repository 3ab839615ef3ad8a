//! Polynomials in one variable with rational coefficients, as plain lists. A fraction would
//! keep the result of each step as a factor, which costs more than the step.

use std::ops::{Add, Sub};

use super::divisor::long_division;
use super::integer::Integer;
use super::monomial::Var;
use super::poly::Poly;
use super::rational::Rational;
use super::types::{Frac, Ring};
use super::univariate::Univariate;
use crate::budget::spend;

#[derive(Clone, Debug, PartialEq)]
pub struct Dense {
    /// From the constant one up, with no leading zero.
    coefficients: Vec<Integer>,
    /// Not zero, and prime to the coefficients.
    denominator: Integer,
}

/// Two lists of coefficients over one denominator.
struct Division {
    quotient: Vec<Integer>,
    remainder: Vec<Integer>,
    below: Integer,
}

impl Dense {
    const ZERO: Self = Self { coefficients: Vec::new(), denominator: Integer::one() };

    fn new(mut coefficients: Vec<Integer>, mut denominator: Integer) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        if denominator.is_one() {
            return Self { coefficients, denominator };
        }
        let mut common = denominator.abs();
        for coefficient in &coefficients {
            spend(common.words() * coefficient.words());
            common = common.gcd(coefficient);
            if common.is_one() {
                return Self { coefficients, denominator };
            }
        }
        coefficients.iter_mut().for_each(|coefficient| coefficient.divide_exactly(&common));
        denominator.divide_exactly(&common);
        Self { coefficients, denominator }
    }

    /// This plus a whole multiple of another.
    fn plus_multiple(mut self, other: &Self, multiple: i64) -> Self {
        if other.is_zero() {
            return self;
        }
        let mut weight = Integer::new(multiple);
        if self.denominator != other.denominator {
            let common = self.denominator.gcd(&other.denominator);
            weight *= &(&self.denominator / &common);
            let widening = &other.denominator / &common;
            self.coefficients.iter_mut().for_each(|coefficient| *coefficient *= &widening);
            self.denominator *= &widening;
        }
        let length = self.coefficients.len().max(other.coefficients.len());
        self.coefficients.resize_with(length, Integer::zero);
        for (total, term) in self.coefficients.iter_mut().zip(&other.coefficients) {
            spend(term.words() * weight.words());
            total.add_product(term, &weight);
        }
        Self::new(self.coefficients, self.denominator)
    }

    /// None if the divisor has the higher degree.
    fn divided(&self, divisor: &Self) -> Option<Division> {
        let lead = divisor.coefficients.last().expect("a divisor is not zero");
        (self.coefficients.len() >= divisor.coefficients.len()).then(|| {
            let (mut quotient, remainder, steps) =
                long_division(self.coefficients.clone(), &divisor.coefficients);
            if !divisor.denominator.is_one() {
                quotient.iter_mut().for_each(|coefficient| *coefficient *= &divisor.denominator);
            }
            let below = match steps {
                0 => self.denominator.clone(),
                _ => &self.denominator * lead.pow(steps.into()),
            };
            Division { quotient, remainder, below }
        })
    }
}

impl Univariate for Dense {
    type Divisor = Self;

    /// For a fraction that holds no other variable.
    fn of(value: &Frac, var: Var) -> Self {
        let above = value.scale().numerator();
        let mut coefficients = match value.as_rational() {
            Some(_) => vec![Integer::one()],
            None => value.numerator_in_place().dense(var),
        };
        if !above.is_one() {
            coefficients.iter_mut().for_each(|coefficient| *coefficient *= above);
        }
        Self::new(coefficients, value.scale().denominator().clone())
    }

    fn to_fraction(&self, ring: &Ring, var: Var) -> Frac {
        match &self.coefficients[..] {
            [] => Frac::zero(),
            [constant] => Rational::new(constant.clone(), self.denominator.clone()).into(),
            all => {
                ring.fraction(Poly::from_dense(var, all.to_vec()))
                    * Frac::from(Rational::new(1, self.denominator.clone()))
            }
        }
    }

    fn as_divisor(&self, _: &Ring, _: Var) -> Self {
        self.clone()
    }

    fn expanded(&self, _: &Ring, _: Var) -> Self {
        self.clone()
    }

    fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        if other.coefficients == [Integer::one()] && other.denominator.is_one() {
            return self.clone();
        }
        let mut sums =
            vec![Integer::zero(); self.coefficients.len() + other.coefficients.len() - 1];
        let words: usize = other.coefficients.iter().map(Integer::words).sum();
        for (degree, ours) in self.coefficients.iter().enumerate() {
            spend(words * ours.words());
            for (sum, theirs) in sums[degree..].iter_mut().zip(&other.coefficients) {
                sum.add_product(ours, theirs);
            }
        }
        Self::new(sums, &self.denominator * &other.denominator)
    }

    fn less_all(self, terms: [Self; 3]) -> Self {
        terms.iter().fold(self, Sub::sub)
    }

    fn scaled(mut self, factor: Rational) -> Self {
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient *= factor.numerator());
        Self::new(self.coefficients, self.denominator * factor.denominator())
    }

    fn slope(&self, _: Var) -> Self {
        let terms = self.coefficients.iter().enumerate().skip(1);
        let slopes = terms.map(|(degree, coefficient)| coefficient * Integer::from(degree));
        Self::new(slopes.collect(), self.denominator.clone())
    }

    fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let Some(Division { quotient, remainder, below }) = self.divided(divisor) else {
            return (Self::ZERO, self.clone());
        };
        (Self::new(quotient, below.clone()), Self::new(remainder, below))
    }

    fn quotient(&self, divisor: &Self) -> Self {
        match self.divided(divisor) {
            Some(Division { quotient, below, .. }) => Self::new(quotient, below),
            None => Self::ZERO,
        }
    }

    fn remainder(&self, divisor: &Self) -> Self {
        match self.divided(divisor) {
            Some(Division { remainder, below, .. }) => Self::new(remainder, below),
            None => self.clone(),
        }
    }

    /// By Euclid's algorithm, whose numbers grow too fast for any but a short modulus.
    fn inverse(&self, modulus: &Self) -> Option<Self> {
        let one = Self { coefficients: vec![Integer::one()], denominator: Integer::one() };
        let (mut older, mut newer) = (modulus.clone(), self.remainder(modulus));
        let (mut older_cofactor, mut cofactor) = (Self::ZERO, one);
        while newer.coefficients.len() > 1 {
            let (quotient, remainder) = older.div_rem(&newer);
            older = std::mem::replace(&mut newer, remainder);
            let next = older_cofactor - &quotient.times(&cofactor);
            older_cofactor = std::mem::replace(&mut cofactor, next);
        }
        let constant = newer.coefficients.pop()?;
        Some(cofactor.scaled(Rational::new(newer.denominator, constant)))
    }
}

impl Add<&Self> for Dense {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self.plus_multiple(other, 1)
    }
}

impl Sub<&Self> for Dense {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.plus_multiple(other, -1)
    }
}
