//! Integrals of the third kind that are elementary after all, by Abel's continued fraction.
//!
//! Move the pole to w = ∞, so that the curve is Y² = W(w) with W monic and quartic. If the
//! continued fraction of √W is periodic, the product of (Pᵢ + Y)/(Pᵢ − Y) over a period has no
//! other zero or pole, and its logarithm is the integral of (N·w + c)/Y.

use super::elliptic::Pole;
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
pub struct Period {
    partial_roots: Vec<Frac>,
    slope: Frac,
}

impl Work<'_> {
    /// None unless the pole's integral is elementary, up to one of the first kind.
    pub(super) fn period_at(&self, curve: &Curve, pole: &Pole) -> Option<Period> {
        if pole.polynomial.is_some() {
            return None;
        }
        let (w, height) = (self.field.ring().var(T), at(&curve.polynomial, &pole.place));
        let quartic = at(&curve.polynomial, &(&pole.place + w.lazy_reciprocal())) * w.pow(4);
        self.period(&(quartic / height).reduced())
    }

    /// The elementary part of a pole's integral. The rest is added to `first_kind`.
    pub(super) fn by_period(
        &mut self,
        curve: &Curve,
        pole: &Pole,
        Period { partial_roots, slope }: &Period,
        first_kind: &mut Frac,
    ) -> Result<Vec<Frac>> {
        // With w = 1/(t − place) and Y = y·w²/√height, dw/Y is −√height·dt/y.
        let share = &pole.residue / lead(slope);
        *first_kind = (&*first_kind - &share * at(slope, &Frac::zero())).reduced();
        let (root, side) = self.root_of_magnitude(&at(&curve.polynomial, &pole.place))?;
        let w = (&curve.t - &pole.place).lazy_reciprocal();
        let ratio = |partial: &Frac| (at(partial, &w) * w.pow(-2) * &root / &curve.y).reduced();
        let ratios: Vec<Frac> = partial_roots.iter().map(ratio).collect();
        let front = -share / &root;
        if side == Sign::Positive {
            return Ok(vec![front * self.sum_of_area_tangents(&ratios)?]);
        }
        let mut terms = Vec::new();
        for ratio in ratios {
            // At a turn y changes sign, so it belongs above the line wherever the rest allows that.
            let angle = if curve.turns.is_empty() || self.field.sign(&(&ratio * &curve.y)).is_none()
            {
                curve.turns.iter().try_for_each(|turn| self.side(turn).map(drop))?;
                self.call(Function::Atan, ratio)?
            } else {
                -self.call(Function::Atan, ratio.lazy_reciprocal())?
            };
            terms.push(&front * angle);
        }
        Ok(terms)
    }

    /// Each term alone is infinite at points where the sum is not, so they are added first.
    fn sum_of_area_tangents(&mut self, ratios: &[Frac]) -> Result<Frac> {
        let add = |sum: Frac, ratio: &Frac| {
            ((&sum + ratio) * (Frac::one() + sum * ratio).reduced().reciprocal()).reduced()
        };
        let total = ratios.iter().fold(Frac::zero(), add);
        let total = self.field.in_lowest_terms(&total.normal(), T);
        let is_small = self.side(&(Frac::one() - total.pow(2)).reduced())? == Sign::Positive;
        self.call(Function::Atanh, if is_small { total } else { total.lazy_reciprocal() })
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
