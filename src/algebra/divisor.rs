//! Division with remainder by a polynomial in one variable, over the field of all the others.

use super::integer::Integer;
use super::modular::EuclidStep;
use super::monomial::{Var, VarSet};
use super::poly::{Poly, Term};
use super::shared::Power;
use super::types::{Frac, Ring};
use crate::budget::spend;

/// How new denominators are treated.
#[derive(Clone, Copy, Debug)]
pub enum Inversion {
    /// Factored and rationalised, so that results are in lowest terms.
    Normal,
    /// Left as they come, which is enough for a zero test.
    Lazy,
}

/// A polynomial in `var`, prepared for dividing by. All operands are fractions whose
/// denominators are free of `var`.
pub struct Divisor {
    ring: Ring,
    var: Var,
    value: Frac,
    /// `value` is `unit * poly`.
    poly: Poly,
    degree: u32,
    unit_reciprocal: Frac,
    lead_reciprocal: Frac,
    inversion: Inversion,
}

impl Divisor {
    pub fn new(ring: &Ring, value: &Frac, var: Var, inversion: Inversion) -> Self {
        let (varying, unit) = value.split(&VarSet::of(var));
        let poly = varying.numerator();
        let lead_reciprocal = inversion.of(&ring.fraction(poly.leading_coefficient(var)));
        let (degree, unit_reciprocal) = (poly.degree(var), inversion.of(&unit));
        Self {
            ring: ring.clone(),
            var,
            value: value.clone(),
            poly,
            degree,
            unit_reciprocal,
            lead_reciprocal,
            inversion,
        }
    }

    pub fn value(&self) -> &Frac {
        &self.value
    }

    pub fn div_rem(&self, dividend: &Frac) -> (Frac, Frac) {
        let Some((quotient, remainder, unit)) = self.pseudo_divide(dividend) else {
            return (Frac::zero(), dividend.clone());
        };
        (
            self.ring.fraction(quotient) * &unit * &self.unit_reciprocal,
            self.ring.fraction(remainder) * unit,
        )
    }

    pub fn quotient(&self, dividend: &Frac) -> Frac {
        let Some((quotient, _, unit)) = self.pseudo_divide(dividend) else { return Frac::zero() };
        self.ring.fraction(quotient) * unit * &self.unit_reciprocal
    }

    pub fn remainder(&self, dividend: &Frac) -> Frac {
        match self.pseudo_divide(dividend) {
            Some((_, remainder, unit)) => self.ring.fraction(remainder) * unit,
            None => dividend.clone(),
        }
    }

    fn pseudo_divide(&self, dividend: &Frac) -> Option<(Poly, Poly, Frac)> {
        if dividend.degree(self.var) < self.degree || dividend.is_zero() {
            return None;
        }
        let (varying, unit) = dividend.split(&VarSet::of(self.var));
        let (quotient, remainder, steps) =
            pseudo_divide(&varying.numerator_in_place(), &self.poly, self.var);
        Some((
            quotient,
            remainder,
            if steps == 0 { unit } else { unit * self.lead_reciprocal.pow(steps as i32) },
        ))
    }

    /// The inverse of `value` modulo this, if they are coprime. Each factor is inverted alone,
    /// which keeps the resultants small and apart.
    pub fn inverse(&self, value: &Frac) -> Option<Frac> {
        let (varying, unit) = value.split(&VarSet::of(self.var));
        let bare_power = Poly::var(self.var);
        let bare_power = [(&bare_power, varying.upper().exponent(self.var) as i32)];
        let mut inverse = (!unit.is_zero()).then(|| self.inversion.of(&unit))?;
        for (poly, exponent) in varying
            .factors()
            .iter()
            .map(|Power { factor, exponent: e }| (factor.poly(), *e))
            .chain(bare_power)
        {
            if exponent > 0 {
                let (cofactor, resultant) = Self::bezout(poly, &self.poly, self.var);
                let resultant = Some(self.ring.fraction(resultant)).filter(|r| !r.is_zero())?;
                let once =
                    self.remainder(&(self.ring.fraction(cofactor) * self.inversion.of(&resultant)));
                inverse = (0..exponent).fold(inverse, |all, _| self.remainder(&(all * &once)));
            }
        }
        Some(inverse)
    }

    /// A constant that vanishes wherever the numerator of `value` shares a root with this.
    pub fn resultant(&self, value: &Frac) -> Frac {
        let (_, resultant) = Self::bezout(&value.numerator(), &self.poly, self.var);
        self.ring.fraction(resultant)
    }

    /// The sum of `value` over the roots of this square-free polynomial; none if `value` has a
    /// pole at one. It is the top coefficient of `value * self' mod self`, made monic.
    pub fn trace(&self, value: &Frac) -> Option<Frac> {
        let slope = self.ring.fraction(self.poly.derivative(self.var));
        let (varying, unit) = (value * slope).split(&VarSet::of(self.var));
        let below = varying.denominator();
        let reduced =
            self.remainder(&(self.remainder(&(varying * &below)) * self.inverse(&below)?));
        Some(reduced.coefficient(self.var, self.degree - 1) * unit * &self.lead_reciprocal)
    }

    /// `(s, r)` with `s·a ≡ r` modulo `b` and r free of `var`, by the subresultant sequence.
    /// r is zero if they have a common factor.
    pub(super) fn bezout(a: &Poly, b: &Poly, var: Var) -> (Poly, Poly) {
        let (mut older, mut newer) = (
            EuclidStep { remainder: b.clone(), cofactor: Poly::zero() },
            EuclidStep { remainder: a.clone(), cofactor: Poly::one() },
        );
        if a.degree(var) > b.degree(var) {
            std::mem::swap(&mut older, &mut newer);
        }
        let (mut g, mut h) = (Poly::one(), Poly::one());
        while newer.remainder.degree(var) > 0 {
            let (quotient, remainder, steps) =
                pseudo_divide(&older.remainder, &newer.remainder, var);
            let (lead, gap) = (
                newer.remainder.leading_coefficient(var),
                older.remainder.degree(var) - newer.remainder.degree(var),
            );
            let times_lead =
                |poly: Poly, count: u32| if count == 0 { poly } else { &poly * &lead.pow(count) };
            let cofactor = times_lead(older.cofactor, steps) - &quotient * &newer.cofactor;
            let known = if h.is_one() { g } else { &g * &h.pow(gap) };
            let shrink = |poly: Poly| match times_lead(poly, gap + 1 - steps) {
                whole if known.is_one() => whole,
                whole => whole.exact_quotient(&known).expect("subresultants divide"),
            };
            let next = EuclidStep { remainder: shrink(remainder), cofactor: shrink(cofactor) };
            (older, newer) = (newer, next);
            if gap > 0 && newer.remainder.degree(var) > 0 {
                h = lead.pow(gap).exact_quotient(&h.pow(gap - 1)).expect("subresultants divide");
            }
            g = lead;
        }
        (newer.cofactor, newer.remainder)
    }
}

/// The monic greatest common divisor in `var`, over the field that the roots generate.
pub fn common_divisor(ring: &Ring, a: &Frac, b: &Frac, var: Var) -> Frac {
    let is_plain = |value: &Frac| !value.is_zero() && !ring.holds_root(value);
    if is_plain(a) && is_plain(b) && super::modular::coprime_in(&a.numerator(), &b.numerator(), var)
    {
        return Frac::one();
    }
    let monic = |value: &Frac| {
        let lead = value.coefficients(var).into_iter().rfind(|c| !c.is_zero());
        lead.map_or_else(Frac::zero, |lead| (value / lead).reduced())
    };
    let (mut a, mut b) = (monic(a), monic(b));
    while !b.is_zero() {
        let rest = monic(&Divisor::new(ring, &b, var, Inversion::Normal).remainder(&a));
        (a, b) = (b, rest);
    }
    a
}

/// `(q, r, n)` with `lead^n · a = q·b + r`, for `a` of at least `b`'s degree.
fn pseudo_divide(a: &Poly, b: &Poly, var: Var) -> (Poly, Poly, u32) {
    if a.is_in_one(var) && b.is_in_one(var) {
        let (quotient, remainder, steps) = long_division(a.dense(var), &b.dense(var));
        return (Poly::from_dense(var, quotient), Poly::from_dense(var, remainder), steps);
    }
    let (quotient, remainder, steps) = long_division(a.coefficients(var), &b.coefficients(var));
    (Poly::from_coefficients(var, quotient), Poly::from_coefficients(var, remainder), steps)
}

/// Scales by the leading coefficient only at the steps where it does not divide.
pub(super) fn long_division<C: Coefficient>(
    mut rest: Vec<C>,
    divisor: &[C],
) -> (Vec<C>, Vec<C>, u32) {
    let (lead, lower) = divisor.split_last().expect("a non-zero divisor");
    let (mut steps, is_monic) = (0, lead.is_one());
    for top in (lower.len()..rest.len()).rev() {
        if !is_monic {
            if let Some(quotient) = rest[top].over(lead) {
                rest[top] = quotient;
            } else {
                steps += 1;
                rest.iter_mut()
                    .enumerate()
                    .filter(|(i, _)| *i != top)
                    .for_each(|(_, remaining)| remaining.scale(lead));
            }
        }
        let (below, above) = rest.split_at_mut(top);
        below[top - lower.len()..]
            .iter_mut()
            .zip(lower)
            .for_each(|(remaining, c)| remaining.subtract(&above[0], c));
    }
    let quotient = rest.split_off(lower.len());
    (quotient, rest, steps)
}

pub(super) trait Coefficient: Sized {
    fn is_one(&self) -> bool;
    fn over(&self, divisor: &Self) -> Option<Self>;
    fn scale(&mut self, factor: &Self);
    fn subtract(&mut self, a: &Self, b: &Self);
}

impl Coefficient for Integer {
    fn is_one(&self) -> bool {
        self.is_one()
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        self.exact_quotient(divisor)
    }

    fn scale(&mut self, factor: &Self) {
        spend(self.words() * factor.words());
        *self *= factor;
    }

    fn subtract(&mut self, a: &Self, b: &Self) {
        spend(a.words() * b.words());
        self.subtract_product(a, b);
    }
}

impl Coefficient for Poly {
    fn is_one(&self) -> bool {
        self.is_one()
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        self.exact_quotient(divisor)
    }

    fn scale(&mut self, factor: &Self) {
        *self = &*self * factor;
    }

    fn subtract(&mut self, a: &Self, b: &Self) {
        *self = match b.terms() {
            _ if a.is_zero() || b.is_zero() => return,
            [Term { monomial, coefficient }] => {
                std::mem::take(self).plus_multiple(a, &Term::new(monomial.clone(), -coefficient))
            }
            _ => std::mem::take(self) - a * b,
        };
    }
}
