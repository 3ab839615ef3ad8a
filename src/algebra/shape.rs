//! The product that a fraction is, apart from its number, while it is being built.

use std::rc::Rc;

use super::monomial::Monomial;
use super::rational::Rational;
use super::shared::{Factor, Power};
use super::types::{Factors, Frac, Ring, Root, Shape};
use crate::budget::abort;
use crate::error::Error;

impl Shape {
    pub fn empty(ring: &Ring) -> Self {
        Self {
            ring: ring.clone(),
            upper: Monomial::ONE,
            lower: Monomial::ONE,
            factors: Factors::new(),
        }
    }

    pub fn include(&mut self, factor: &Factor, exponent: i32) {
        match self.factors.iter().position(|Power { factor: present, .. }| present == factor) {
            Some(at) => {
                self.factors[at].exponent =
                    checked_exponent(i64::from(self.factors[at].exponent) + i64::from(exponent));
                if self.factors[at].exponent == 0 {
                    self.factors.remove(at);
                }
            }
            None if exponent != 0 => self.factors.push(Power { factor: factor.clone(), exponent }),
            None => {}
        }
    }

    /// Divides the numerator's `factor` by the denominators that pass the test, as often as it goes.
    pub fn cancel(&mut self, factor: &Factor, worth_trying: impl Fn(&Factor) -> bool) {
        if self.factors.iter().all(|power| power.exponent > 0) {
            return;
        }
        let mut rest = factor.clone();
        while let Some(exponent) = self
            .factors
            .iter()
            .find(|power| power.factor == rest && power.exponent > 0)
            .map(|power| power.exponent)
        {
            let below = self.factors.iter().filter(|Power { factor: divisor, exponent: power }| {
                *power < 0 && worth_trying(divisor)
            });
            let mut quotients = below.filter_map(|Power { factor: divisor, .. }| {
                Some((divisor.clone(), rest.over(divisor)?))
            });
            let Some((divisor, quotient)) = quotients.next() else { return };
            self.include(&rest, -exponent);
            self.include(&divisor, exponent);
            rest = Factor::new(quotient);
            self.include(&rest, exponent);
        }
    }

    pub fn finish(mut self, scale: Rational) -> Frac {
        if !self.lower.is_one() && self.lower.shares_var(&self.upper) {
            (self.upper, self.lower) = (self.upper.over(&self.lower), self.lower.over(&self.upper));
        }
        if self.has_unreduced_root() {
            return self.with_last_root_reduced(scale);
        }
        self.into_fraction(scale)
    }

    #[inline]
    pub fn has_unreduced_root(&self) -> bool {
        (!self.upper.is_one() && self.ring.needs_reducing(&self.upper))
            || (!self.lower.is_one() && self.ring.has_root(&self.lower))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.factors.is_empty() && self.upper.is_one() && self.lower.is_one()
    }

    /// For a shape in which nothing can cancel or be reduced.
    #[inline]
    pub fn into_fraction(self, scale: Rational) -> Frac {
        if scale.is_zero() || self.is_one() {
            return scale.into();
        }
        Frac { scale, shape: Some(Rc::new(self)) }
    }

    /// Multiplies by another, and cancels what trial division finds between its powers and `ours`.
    pub fn absorb(&mut self, ours: &[Power], other: &Self) {
        if !other.upper.is_one() {
            self.upper = self.upper.times(&other.upper);
        }
        if !other.lower.is_one() {
            self.lower = self.lower.times(&other.lower);
        }
        other.factors.iter().for_each(|power| self.include(&power.factor, power.exponent));
        for (side, opposite) in [(ours, &other.factors[..]), (&other.factors, ours)] {
            if opposite.iter().any(|power| power.exponent < 0) {
                for Power { factor, .. } in side.iter().filter(|power| may_cancel(power)) {
                    self.cancel(factor, |divisor| {
                        !side.iter().any(|tried| tried.factor == *divisor)
                    });
                }
            }
        }
    }

    #[cold]
    fn with_last_root_reduced(mut self, scale: Rational) -> Frac {
        let out_of_range = |e, root: &Root| e >= root.index || self.lower.exponent(root.var) > 0;
        let root = self.ring.last_root(&self.upper, out_of_range).expect("a root is out of range");
        let exponent = self.upper.exponent(root.var) as i32 - self.lower.exponent(root.var) as i32;
        let kept = Monomial::power(root.var, exponent.rem_euclid(root.index as i32) as u32);
        (self.upper, self.lower) =
            (self.upper.without(root.var).times(&kept), self.lower.without(root.var));
        self.finish(scale) * root.radicand().pow(exponent.div_euclid(root.index as i32))
    }
}

/// Whether a power is above the line, and may have a factor that is below it.
pub fn may_cancel(power: &Power) -> bool {
    power.exponent > 0 && !power.factor.is_prime()
}

pub fn checked_exponent(exponent: i64) -> i32 {
    const MOST: i64 = 0x7fff;
    if exponent.abs() > MOST {
        abort(Error::limit(format!("an exponent passes the limit of {MOST}")));
    }
    exponent as i32
}
