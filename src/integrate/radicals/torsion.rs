//! Integrals of the third kind that are elementary after all, by Abel's continued fraction.
//!
//! Move the pole to w = ∞, so that the curve is Y² = W(w) with W monic and quartic. If the
//! continued fraction of √W is periodic, the product of (Pᵢ + Y)/(Pᵢ − Y) over a period has no
//! other zero or pole, and its logarithm is the integral of (N·w + c)/Y.

use super::roots::lead;
use super::{Curve, T, Work, at};
use crate::algebra::{Divisor, Frac, Inversion};
use crate::error::Result;
use crate::expr::Function;
use crate::facts::Sign;

/// A point over the rationals has order at most 12 (Mazur), which takes this many steps.
const MOST_STEPS: usize = 11;
/// Where there is no period the terms swell at once, and where there is one they stay short.
const MOST_TERMS: usize = 12;
const MOST_BITS: u64 = 200;

/// The Pᵢ of one period, and the N·w + c that the sum of their atanh(Pᵢ/Y) has over Y as its slope.
struct Period {
    partial_roots: Vec<Frac>,
    slope: Frac,
}

impl Work<'_> {
    /// If ∫ residue·w dt/y is elementary up to an integral of the first kind: that part, with the rest
    /// added to `first_kind`. w is 1/(t − place), or t on a quartic if there is no place.
    pub(super) fn by_period(
        &mut self,
        curve: &Curve,
        place: Option<&Frac>,
        residue: &Frac,
        first_kind: &mut Frac,
    ) -> Result<Option<Vec<Frac>>> {
        let t = self.field.ring().var(T);
        let quartic = place.map_or(curve.polynomial.clone(), |place| {
            at(&curve.polynomial, &(place + t.lazy_reciprocal())) * t.pow(4)
        });
        let height = lead(&quartic);
        let Some(Period { partial_roots, slope }) = self.period(&(quartic / &height).reduced())
        else {
            return Ok(None);
        };
        let share = residue / lead(&slope);
        *first_kind = (&*first_kind - &share * at(&slope, &Frac::zero())).reduced();
        let (root, side) = self.root_of_magnitude(&height)?;
        // Y is stretch·y/√height, and dw/Y is ±√height·dt/y.
        let (w, stretch, front) = match place {
            Some(place) => {
                let w = (&curve.t - place).lazy_reciprocal();
                self.side(&w)?;
                (w.clone(), w.pow(2), -share / &root)
            }
            None => (curve.t.clone(), Frac::one(), share / &root),
        };
        let ratio = |partial: &Frac| {
            (at(partial, &w) * &root * (&stretch * &curve.y).lazy_reciprocal()).reduced()
        };
        let ratios: Vec<Frac> = partial_roots.iter().map(ratio).collect();
        let angles = match side {
            Sign::Positive => vec![self.sum_of_area_tangents(&ratios, &w)?],
            Sign::Negative => ratios
                .iter()
                .map(|ratio| self.arctangent(curve, ratio, &w))
                .collect::<Result<_>>()?,
        };
        Ok(Some(angles.into_iter().map(|angle| angle * &front).collect()))
    }

    /// Each term alone is infinite at points where the sum is not, so they are added first. The sum's
    /// argument is ±1 only at the pole.
    fn sum_of_area_tangents(&mut self, ratios: &[Frac], w: &Frac) -> Result<Frac> {
        let add =
            |sum: Frac, ratio: &Frac| self.quotient(&(&sum + ratio), &(Frac::one() + sum * ratio));
        let total = ratios.iter().fold(Frac::zero(), add);
        let is_small = self.implied_side(&(Frac::one() - total.pow(2)))? == Sign::Positive;
        let small = if is_small { total } else { self.quotient(&Frac::one(), &total) };
        let half = self
            .rational_root(&(Frac::one() - small.pow(2)), w)?
            .map(|secant| self.quotient(&small, &(Frac::one() + secant)));
        match half.filter(|half| self.text(half).size() < self.text(&small).size()) {
            Some(half) => Ok(Frac::from(2) * self.field.call(Function::Atanh, &[half])?),
            None => self.field.call(Function::Atanh, &[small]),
        }
    }

    /// atan(ratio), up to a constant, for a ratio with y below the line. At a turn y changes sign, so
    /// the half angle is taken, whose tangent has y above. `w` has its pole where the integrand does.
    pub(super) fn arctangent(&mut self, curve: &Curve, ratio: &Frac, w: &Frac) -> Result<Frac> {
        let square = (Frac::one() + ratio.pow(2)) * curve.y.pow(2);
        let mut halves = Vec::new();
        if let Some(hypotenuse) = self.rational_root(&square, w)? {
            let secant = hypotenuse * curve.y.lazy_reciprocal();
            // The tangents of half the angle to either vertical.
            halves.extend([Sign::Positive, Sign::Negative].map(|side| {
                (side, self.quotient(&(&secant + side.times(ratio.clone())), &Frac::one()))
            }));
        }
        let is_finite =
            |half: &Frac| curve.turns.iter().all(|turn| !self.reaches(turn, &half.denominator()));
        if let Some((side, half)) = halves.iter().find(|(_, half)| is_finite(half)) {
            return Ok(side.times(Frac::from(2)) * self.call(Function::Atan, half.clone())?);
        }
        if let Some((side, half)) = halves.first()
            && let Some(angle) = self.unwound(&half.pow(2), 2)?
        {
            let sign = *side * angle.orientation * self.implied_side(half)?;
            return Ok(sign.times(self.field.whole_varying(&angle.tree)));
        }
        curve.turns.iter().for_each(|turn| self.keep_off_zero(turn));
        self.call(Function::Atan, ratio.clone())
    }

    /// The root of a value that is positive at the point, if the value is a square in the variable.
    /// Its numerator may be a power of 1/w that the constants' roots hide.
    fn rational_root(&mut self, square: &Frac, w: &Frac) -> Result<Option<Frac>> {
        let (below, form) = (square.denominator(), w.denominator());
        let mut above = (square * &below).reduced();
        if let Some(order) = above.degree(T).checked_div(form.degree(T)) {
            let power = form.pow(order as i32);
            let multiple = &power * (lead(&above) / lead(&power)).reduced();
            above = if multiple.equals(&above) { multiple } else { above };
        }
        let (varying, constant) = (above * below.lazy_reciprocal()).split(self.field.varying());
        let (number, primes) = self.field.primes(&varying);
        if primes.iter().any(|(_, count)| count % 2 != 0) {
            return Ok(None);
        }
        let root: Frac = primes.iter().map(|(prime, count)| prime.pow(count / 2)).product();
        let constant = (constant * number).reduced();
        let scale = self.field.sqrt(&constant)?;
        // A new root of a root may depend on the others unseen.
        if self.field.ring().holds_root(&constant) && !scale.support().is_subset(&square.support())
        {
            return Ok(None);
        }
        let root = root * scale;
        Ok(Some(self.implied_side(&root)?.times(root)))
    }

    fn period(&self, quartic: &Frac) -> Option<Period> {
        let (ring, q) = (self.field.ring(), quartic.coefficients(T));
        let half = &q[3] * Frac::ratio(1, 2);
        let whole_part =
            (ring.power(T, 2) + &half * ring.var(T) + (&q[2] - half.pow(2)) * Frac::ratio(1, 2))
                .reduced();
        let divide = |above: &Frac, below: &Frac| {
            Divisor::new(ring, below, T, Inversion::Normal).quotient(above).reduced()
        };
        let (mut partial, mut below, mut partial_roots) =
            (whole_part.clone(), Frac::one(), Vec::new());
        while partial_roots.len() < MOST_STEPS {
            partial_roots.push(partial.clone());
            below = divide(&(quartic - partial.pow(2)).reduced(), &below);
            if below.degree(T) == 0 {
                let slope_of = |partial: &Frac| {
                    (partial.partial(T) * quartic
                        - partial * quartic.partial(T) * Frac::ratio(1, 2))
                        * (quartic - partial.pow(2)).reduced().lazy_reciprocal()
                };
                let slope = self
                    .field
                    .in_lowest_terms(&partial_roots.iter().map(slope_of).sum::<Frac>().reduced(), T)
                    .normal();
                let is_linear = slope.degree(T) == 1 && slope.denominator().degree(T) == 0;
                return is_linear.then_some(Period { partial_roots, slope });
            }
            let remainder = below.within(self.field.varying()).numerator();
            if remainder.len() > MOST_TERMS || remainder.bits() > MOST_BITS {
                return None;
            }
            partial = (divide(&(&partial + &whole_part), &below) * &below - partial).reduced();
        }
        None
    }
}
