//! What the reduction leaves where y² is linear or quadratic.

use super::roots::{discriminant, lead, zero_of};
use super::{Curve, T, Work, at};
use crate::algebra::Frac;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::integrate::hermite::Reduction;
use crate::integrate::substitution;

/// A change of variable to v that makes the integrand rational.
struct Rationaliser {
    /// In the variable.
    v: Frac,
    /// The integrand, with the atom of t for v.
    integrand: Frac,
}

impl Work<'_> {
    pub(super) fn elementary(&mut self, curve: &Curve, reduction: &Reduction) -> Result<Vec<Frac>> {
        let mut terms = Vec::new();

        if let Some(constant) = reduction.low.first().filter(|constant| !constant.is_zero()) {
            terms.push(constant * self.without_pole(curve)?);
        }
        for (numerator, denominator) in &reduction.simple {
            if denominator.degree(T) == 1 {
                terms.push(
                    numerator / lead(denominator) * self.with_pole(curve, &zero_of(denominator))?,
                );
                continue;
            }
            // Euler's substitutions may pass through infinity where y changes sign.
            curve
                .turns
                .iter()
                .filter(|_| curve.degree() == 2)
                .for_each(|turn| self.keep_off_zero(turn));
            for rationaliser in self.rationalisers(curve, numerator, denominator)? {
                terms.extend(self.by_rationaliser(&rationaliser)?);
            }
        }
        self.notes.step(|| {
            let sum = crate::tidy::Tidier::new(&mut self.field).sum(&terms);
            ("The radicand has degree at most 2, so the rest is elementary".to_owned(), Some(sum))
        });
        Ok(terms)
    }

    /// The root of a constant's magnitude, and its sign, which is logged.
    pub(super) fn root_of_magnitude(&mut self, constant: &Frac) -> Result<(Frac, Sign)> {
        let side = self.strict_side(constant)?;
        Ok((self.field.sqrt(&side.times(constant.reduced()))?, side))
    }

    /// ∫ dt/y for a quadratic.
    fn without_pole(&mut self, curve: &Curve) -> Result<Frac> {
        let slope = curve.pulled_back(&curve.polynomial.partial(T));
        let (root, opening) = self.root_of_magnitude(&lead(&curve.polynomial))?;
        let (width, has_zeros) = self.root_of_magnitude(&discriminant(&curve.polynomial))?;
        let integral = match (opening, has_zeros) {
            (Sign::Negative, _) if !curve.turns.is_empty() => -self.arctangent(
                curve,
                &(slope / (Frac::from(2) * &root * &curve.y)),
                &Frac::one(),
            )?,
            (_, Sign::Negative) if !curve.turns.is_empty() => {
                self.call(Function::Atanh, slope / (Frac::from(2) * &root * &curve.y))?
            }
            (Sign::Negative, _) => -self.call(Function::Asin, slope / width)?,
            (_, Sign::Negative) => self.call(Function::Asinh, slope / width)?,
            _ => self.call(Function::Atanh, Frac::from(2) * &root * &curve.y / slope)?,
        };
        Ok(integral / root)
    }

    /// ∫ dt/((t − place)·y).
    fn with_pole(&mut self, curve: &Curve, place: &Frac) -> Result<Frac> {
        let (height, slope) =
            (at(&curve.polynomial, place), at(&curve.polynomial.partial(T), place));
        let (root, side) = self.root_of_magnitude(&height)?;
        let rise = curve.pulled_back(&(slope * (self.field.ring().var(T) - place)));
        // The integral is an inverse function of this ratio, or of its reciprocal if that is smaller.
        let (ratio, multiple, excess) = if curve.degree() == 1 {
            (&curve.y / &root, Frac::from(2), rise)
        } else {
            (
                (&height + &height + rise) / (Frac::from(2) * &root * &curve.y),
                Frac::one(),
                discriminant(&curve.polynomial),
            )
        };
        let integral = match side {
            Sign::Negative if curve.degree() == 2 && !curve.turns.is_empty() => {
                self.arctangent(curve, &ratio, &(&curve.t - place).lazy_reciprocal())?
            }
            Sign::Negative => self.call(Function::Atan, ratio)?,
            _ if self.side(&excess)? == Sign::Negative => -self.call(Function::Atanh, ratio)?,
            _ => -self.call(Function::Atanh, ratio.lazy_reciprocal())?,
        };
        Ok(multiple * integral / root)
    }

    /// For ∫ numerator/denominator dt/y. Each v is finite and monotonic on the interval.
    fn rationalisers(
        &mut self,
        curve: &Curve,
        numerator: &Frac,
        denominator: &Frac,
    ) -> Result<Vec<Rationaliser>> {
        let (ring, p) = (self.field.ring().clone(), curve.polynomial.coefficients(T));
        let (v, y, value) = (ring.var(T), &curve.y, numerator / denominator);
        let put = |value: &Frac, t: &Frac| value.substitute(T, t).expect("t is not constant");
        if curve.degree() == 1 {
            let integrand = put(&value, &((v.pow(2) - &p[0]) / &p[1])) * Frac::from(2) / &p[1];
            return Ok(vec![Rationaliser { v: y.clone(), integrand }]);
        }
        if p[1].is_zero() && denominator.numerator().is_even(T) {
            let mirror = put(&value, &-&v);
            let [even, odd] = [&value + &mirror, (value - mirror) / &v]
                .map(|twice| super::covers::deflated(&ring, &(twice * Frac::ratio(1, 2)), 2));
            let room = Frac::one() - &p[2] * v.pow(2);
            return Ok(vec![
                Rationaliser {
                    v: &curve.t / y,
                    integrand: put(&even, &(&p[0] * v.pow(2) / &room)) / room,
                },
                Rationaliser {
                    v: y.clone(),
                    integrand: put(&odd, &((v.pow(2) - &p[0]) / &p[2])) / &p[2],
                },
            ]);
        }
        // Euler's first substitution, or his third.
        let (root, opening) = self.root_of_magnitude(&p[2])?;
        if opening == Sign::Positive {
            let below = &p[1] + Frac::from(2) * &root * &v;
            let t = (v.pow(2) - &p[0]) * below.lazy_reciprocal();
            let integrand = put(&value, &t) * Frac::from(2) * below.lazy_reciprocal();
            return Ok(vec![Rationaliser { v: y + root * &curve.t, integrand }]);
        }
        let forms = self.real_factors(&curve.polynomial)?.linear;
        let [low, high] = [0, 1].map(|at| zero_of(&forms[at]).normal());
        let below = (v.pow(2) - &p[2]).lazy_reciprocal();
        let t = (&low * v.pow(2) - &p[2] * high) * &below;
        let integrand = put(&value, &t) * Frac::from(-2) * below;
        Ok(vec![Rationaliser { v: y * (&curve.t - low).lazy_reciprocal(), integrand }])
    }

    fn by_rationaliser(
        &mut self,
        Rationaliser { v, integrand }: &Rationaliser,
    ) -> Result<Vec<Frac>> {
        if integrand.is_zero() {
            return Ok(Vec::new());
        }
        let [inner, outer] = [v, &integrand.reduced()].map(|value| self.text(value));
        let name = Expr::fresh_symbol(&[&inner, &outer], &["v", "w", "y"]);
        let outer = outer.substitute(&[(self.task.variable, name.clone())]);
        let found = substitution::through(&outer, &name, &inner, self.task, &self.notes)?
            .ok_or_else(|| {
                Error::unsupported(format!("{} could not be integrated", outer.quoted()))
            })?;
        self.notes.absorb(found.notes);
        self.field.read_all(
            &found.expression.distributed(&|factor| factor.depends_on(self.task.variable)),
        )
    }
}
