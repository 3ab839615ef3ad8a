//! Rational functions kept as products: construction, multiplication and inspection.
//!
//! A product is never expanded until a sum needs it, and no gcd is ever taken: a new numerator is
//! only trial-divided by the known denominators. Every sum is reduced by the ring's relations, so
//! a value that is zero is stored as zero.

use std::borrow::Cow;
use std::ops::{Div, Mul, Neg};
use std::rc::Rc;

use super::integer::{Integer, operator};
use super::monomial::{Monomial, Var, VarSet};
use super::poly::Poly;
use super::rational::Rational;
use super::shape::{checked_exponent, may_cancel};
use super::shared::{Factor, Power};
use super::types::{Factors, Frac, Ring, Shape, copied};
use crate::budget::{abort, require_memory, spend};
use crate::error::Error;

static UNIT: Monomial = Monomial::ONE;

impl Ring {
    pub fn power(&self, var: Var, exponent: u32) -> Frac {
        self.monomial(Monomial::power(var, exponent))
    }

    pub fn var(&self, var: Var) -> Frac {
        self.power(var, 1)
    }

    pub fn monomial(&self, upper: Monomial) -> Frac {
        Shape { upper, ..Shape::empty(self) }.finish(Rational::one())
    }

    /// A value's variables and polynomials as it holds them, each with its exponent.
    pub fn parts(&self, value: &Frac) -> Vec<(Frac, i32)> {
        let above = value.upper().powers().map(|(var, exponent)| (self.var(var), exponent as i32));
        let below =
            value.lower().powers().map(|(var, exponent)| (self.var(var), -(exponent as i32)));
        let factors =
            value.factors().iter().map(|power| (self.factor(&power.factor, 1), power.exponent));
        above.chain(below).chain(factors).collect()
    }

    pub fn factor(&self, factor: &Factor, exponent: i32) -> Frac {
        let mut shape = Shape::empty(self);
        shape.include(factor, exponent);
        shape.finish(Rational::one())
    }
}

impl Frac {
    pub fn zero() -> Self {
        Rational::zero().into()
    }

    pub fn one() -> Self {
        Rational::one().into()
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        let reciprocal = Rational::reduced(denominator.signum().into(), denominator.abs().into());
        (Rational::from(numerator) * reciprocal).into()
    }

    pub fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.shape.is_none() && self.scale.is_one()
    }

    pub fn scale(&self) -> &Rational {
        &self.scale
    }

    /// The same without its rational factor.
    pub fn unscaled(&self) -> Self {
        Self { scale: Rational::one(), shape: self.shape.clone() }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        self.shape.is_none().then_some(&self.scale)
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_rational().filter(|value| value.is_integer())?.numerator().to_i64()
    }

    /// The variable that this is.
    pub fn as_var(&self) -> Option<Var> {
        let shape = self.shape.as_ref().filter(|shape| shape.factors.is_empty())?;
        shape.upper.as_var().filter(|_| self.scale.is_one() && shape.lower.is_one())
    }

    pub fn upper(&self) -> &Monomial {
        self.shape.as_ref().map_or(&UNIT, |shape| &shape.upper)
    }

    pub fn lower(&self) -> &Monomial {
        self.shape.as_ref().map_or(&UNIT, |shape| &shape.lower)
    }

    pub fn factors(&self) -> &[Power] {
        self.shape.as_ref().map_or(&[], |shape| &shape.factors)
    }

    pub fn exponent_of(&self, factor: &Factor) -> i32 {
        self.factors()
            .iter()
            .find(|power| power.factor == *factor)
            .map_or(0, |power| power.exponent)
    }

    /// The same without the power of `var` that multiplies it.
    pub fn without_power_of(&self, var: Var) -> Self {
        match self.shape.as_ref().filter(|shape| shape.upper.exponent(var) > 0) {
            Some(shape) => Shape { upper: shape.upper.without(var), ..Shape::clone(shape) }
                .finish(self.scale.clone()),
            None => self.clone(),
        }
    }

    pub fn is_polynomial(&self) -> bool {
        self.lower().is_one() && self.factors().iter().all(|factor| factor.exponent > 0)
    }

    /// Whether it is a polynomial that is multiplied out and holds no root. Two such are equal only
    /// if they are stored alike.
    pub fn has_one_form(&self) -> bool {
        matches!(self.factors(), [] | [Power { exponent: 1, .. }])
            && self.lower().is_one()
            && !self.shape.as_ref().is_some_and(|shape| shape.ring.holds_root(self))
    }

    /// The variables that occur.
    pub fn support(&self) -> VarSet {
        let Some(shape) = &self.shape else { return VarSet::EMPTY };
        let mut all = shape.upper.overlaid(&shape.lower);
        shape.factors.iter().for_each(|power| all.overlay(power.factor.degrees()));
        all.support()
    }

    pub fn involves(&self, vars: &VarSet) -> bool {
        self.upper().involves(vars)
            || self.lower().involves(vars)
            || self.factors().iter().any(|factor| factor.factor.degrees().involves(vars))
    }

    /// The degree of the numerator in `var`.
    pub fn degree(&self, var: Var) -> u32 {
        let above = self.factors().iter().filter(|factor| factor.exponent > 0);
        self.upper().exponent(var)
            + above
                .map(|Power { factor, exponent: e }| factor.degrees().exponent(var) * *e as u32)
                .sum::<u32>()
    }

    /// The numerator, expanded, without the scale and not reduced by the relations.
    pub fn numerator(&self) -> Poly {
        let above = self.factors().iter().filter(|factor| factor.exponent > 0);
        super::shared::expand(
            self.upper(),
            &Integer::one(),
            above.map(|Power { factor, exponent: e }| (factor, *e as u32)),
        )
    }

    /// The same, borrowed if it is one factor.
    pub(super) fn numerator_in_place(&self) -> Cow<'_, Poly> {
        match self.factors() {
            [Power { factor, exponent: 1 }] if self.upper().is_one() => {
                Cow::Borrowed(factor.poly())
            }
            _ => Cow::Owned(self.numerator()),
        }
    }

    /// The denominator, without the scale's.
    pub fn denominator(&self) -> Self {
        let Some(shape) = self.shape.as_ref().filter(|_| !self.is_polynomial()) else {
            return Self::one();
        };
        let factors = shape
            .factors
            .iter()
            .filter(|factor| factor.exponent < 0)
            .map(|Power { factor, exponent: e }| Power::new(factor.clone(), -e));
        Shape {
            upper: shape.lower.clone(),
            factors: factors.collect(),
            ..Shape::empty(&shape.ring)
        }
        .finish(Rational::one())
    }

    /// The product of the parts that hold a variable of `vars`.
    pub fn within(&self, vars: &VarSet) -> Self {
        let (inside, _) = self.split(vars);
        inside
    }

    /// The product of the scale and the parts that hold no variable of `vars`.
    pub fn outside(&self, vars: &VarSet) -> Self {
        let (_, outside) = self.split(vars);
        outside
    }

    /// The product of the parts that hold a variable of `vars`, and of the others with the scale.
    pub fn split(&self, vars: &VarSet) -> (Self, Self) {
        let Some(shape) = &self.shape else { return (Self::one(), self.clone()) };
        if shape.upper.is_within(vars)
            && shape.lower.is_within(vars)
            && shape.factors.iter().all(|factor| factor.factor.degrees().involves(vars))
        {
            return (self.unscaled(), self.scale.clone().into());
        }
        if !self.involves(vars) {
            return (Self::one(), self.clone());
        }
        let (upper, lower) = (&shape.upper, &shape.lower);
        let (mut inside, mut outside) = (Factors::new(), Factors::new());
        for power in &shape.factors {
            if power.factor.degrees().involves(vars) { &mut inside } else { &mut outside }
                .push(power.clone());
        }
        let part =
            |upper, lower, factors| Shape { ring: shape.ring.clone(), upper, lower, factors };
        (
            part(upper.within(vars), lower.within(vars), inside).into_fraction(Rational::one()),
            part(upper.outside(vars), lower.outside(vars), outside)
                .into_fraction(self.scale.clone()),
        )
    }

    /// An integer power. A negative one inverts the factors as they stand.
    pub fn pow(&self, exponent: i32) -> Self {
        if exponent == 0 || exponent == 1 {
            return if exponent == 0 { Self::one() } else { self.clone() };
        }
        if exponent < 0 && self.is_zero() {
            abort(Error::bug("an internal division by zero"));
        }
        let magnitude = exponent.unsigned_abs();
        if magnitude > 1 {
            let length = self.words().saturating_mul(magnitude as usize);
            require_memory(length.saturating_mul(64));
            spend(length);
        }
        let scale = if magnitude == 1 || self.scale.is_one() {
            self.scale.clone()
        } else {
            self.scale.pow(magnitude.into())
        };
        let scale = if exponent < 0 && !scale.is_one() { scale.reciprocal() } else { scale };
        let Some(shape) = &self.shape else { return scale.into() };
        let (upper, lower) = (shape.upper.pow(magnitude), shape.lower.pow(magnitude));
        let (upper, lower) = if exponent < 0 { (lower, upper) } else { (upper, lower) };
        let mut factors = copied(&shape.factors);
        for power in &mut factors {
            power.exponent = checked_exponent(i64::from(power.exponent) * i64::from(exponent));
        }
        Shape { ring: shape.ring.clone(), upper, lower, factors }.finish(scale)
    }

    /// The reciprocal, with nothing factored or rationalised.
    pub fn lazy_reciprocal(&self) -> Self {
        self.pow(-1)
    }

    /// Whether the two have the same value.
    pub fn equals(&self, other: &Self) -> bool {
        if self.same_shape(other) { self.scale == other.scale } else { (self - other).is_zero() }
    }

    /// Whether the two are the same product apart from the scale.
    pub fn same_shape(&self, other: &Self) -> bool {
        self.upper() == other.upper()
            && self.lower() == other.lower()
            && self.factors().len() == other.factors().len()
            && self.factors().iter().all(|factor| other.factors().contains(factor))
    }

    #[inline]
    fn words(&self) -> usize {
        self.scale.numerator().words() + self.scale.denominator().words()
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return if self.is_one() { other } else { self }.clone();
        }
        spend(20 + self.words() * other.words());
        let scale = &self.scale * &other.scale;
        let (Some(left), Some(right)) = (&self.shape, &other.shape) else {
            let shape =
                self.shape.as_ref().or(other.shape.as_ref()).filter(|_| !scale.is_zero()).cloned();
            return Self { scale, shape };
        };
        let mut shape = Shape::clone(left);
        shape.absorb(&left.factors, right);
        shape.finish(scale)
    }

    /// The same, with no new shape where nothing shares this one and nothing can cancel.
    fn into_product(mut self, other: &Self) -> Self {
        let Some(right) = &other.shape else {
            if !other.scale.is_one() {
                spend(20 + self.words() * other.words());
                self.scale = &self.scale * &other.scale;
                self.shape.take_if(|_| other.is_zero());
            }
            return self;
        };
        let divides = |above: &[Power], below: &[Power]| {
            above.iter().any(may_cancel) && below.iter().any(|power| power.exponent < 0)
        };
        let left = self.shape.as_mut().and_then(Rc::get_mut).filter(|left| {
            !divides(&left.factors, &right.factors) && !divides(&right.factors, &left.factors)
        });
        let Some(left) = left else { return self.times(other) };
        left.absorb(&[], right);
        let is_finished =
            !(left.is_one() || left.lower.shares_var(&left.upper) || left.has_unreduced_root());
        spend(20 + self.words() * other.words());
        let scale = &self.scale * &other.scale;
        match self.shape {
            Some(shape) if !is_finished => Rc::unwrap_or_clone(shape).finish(scale),
            shape => Self { scale, shape },
        }
    }
}

impl From<Rational> for Frac {
    fn from(scale: Rational) -> Self {
        Self { scale, shape: None }
    }
}

impl From<Integer> for Frac {
    fn from(value: Integer) -> Self {
        Rational::reduced(value, Integer::one()).into()
    }
}

impl From<i64> for Frac {
    fn from(value: i64) -> Self {
        Integer::new(value).into()
    }
}

impl Neg for &Frac {
    type Output = Frac;
    fn neg(self) -> Frac {
        -self.clone()
    }
}

impl Neg for Frac {
    type Output = Self;
    fn neg(self) -> Self {
        Self { scale: -self.scale, shape: self.shape }
    }
}

impl Mul<&Self> for Frac {
    type Output = Self;
    fn mul(self, other: &Self) -> Self {
        self.into_product(other)
    }
}

impl Mul for Frac {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.shape.is_none() { other.into_product(&self) } else { self.into_product(&other) }
    }
}

impl Mul<Frac> for &Frac {
    type Output = Frac;
    fn mul(self, other: Frac) -> Frac {
        if self.shape.is_none() { other.into_product(self) } else { self.times(&other) }
    }
}

operator!(Frac, Mul, mul, Frac::times, &Frac, &Frac);
operator!(Frac, Div, div, |a, b| a.times(&b.reciprocal()));

impl std::iter::Product for Frac {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.reduce(|all, next| all * next).unwrap_or_else(Self::one)
    }
}
