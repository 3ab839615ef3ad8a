//! Cube, fourth and sixth roots of a quadratic, or of a + b·xⁿ beside a power of x, where one of
//! Chebyshev's substitutions leaves only square roots.

use super::coordinate::{Coordinate, Named, fresh_symbols};
use super::{SETTINGS, T, Work, has_higher_root, is_algebraic, prefer_real};
use crate::algebra::{Frac, Rational};
use crate::answer::Notes;
use crate::error::{Result, unless_unsupported};
use crate::expr::Expr;
use crate::facts::Trial;
use crate::integrate::{Found, Task, sums};
use crate::normalise::{Field, Meaning};

/// rest · x^power · base^exponent, where the rest has only square roots.
struct Product {
    rest: Expr,
    /// x or −x, whichever is under a root, and that root's exponent.
    x: Expr,
    power: Rational,
    base: Frac,
    exponent: Rational,
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let variable = task.variable;
    if !has_higher_root(integrand, variable) || !is_algebraic(integrand, variable) || task.depth > 2
    {
        return Ok(None);
    }
    if task.limits.is_none() {
        prefer_real(task.facts, integrand, variable, &[Expr::symbol(variable)]);
    }
    super::off_turning_points(task, || {
        let mut work = Work::new(
            Field::new(task.facts, Some(variable), &[integrand], SETTINGS)?,
            task,
            notes.fresh(),
        );
        let mut pieces = Vec::new();
        for part in work.parts(integrand)? {
            let Some(product) = work.as_product(&part) else { return Ok(None) };
            let Some(found) = work.by_chebyshev(&product, fresh_symbols(integrand, variable))?
            else {
                return Ok(None);
            };
            pieces.push(Ok(found));
        }
        sums::joined(pieces.into_iter(), task).map(Some)
    })
}

fn whole(value: &Rational) -> Option<i64> {
    Frac::from(value.clone()).as_integer()
}

impl Work<'_> {
    /// None unless the higher roots, apart from that of x, have one exponent.
    fn as_product(&mut self, part: &Frac) -> Option<Product> {
        let (roots, rational) = part.split(&self.field.varying().without(T));
        let mut exponents: Vec<(Frac, Rational)> = Vec::new();
        for (var, count) in roots.upper().powers() {
            let Meaning::Power(base, exponent) = &self.field.atom(var).meaning else { return None };
            let exponent = exponent.as_rational()? * Rational::from(count as i32);
            match exponents.iter_mut().find(|(known, _)| known.equals(base)) {
                Some((_, total)) => *total = &*total + &exponent,
                None => exponents.push((base.clone(), exponent)),
            }
        }
        let x = Expr::symbol(self.task.variable);
        let mut product = Product {
            rest: self.field.tree(&rational),
            x,
            power: Rational::zero(),
            base: Frac::one(),
            exponent: Rational::zero(),
        };
        let is_higher = |exponent: &Rational| whole(&(exponent * Rational::from(2))).is_none();
        let is_x = |base: &Frac| base.unscaled().as_var() == Some(T);
        let (_, exponent) = exponents
            .iter()
            .filter(|(_, exponent)| is_higher(exponent))
            .min_by_key(|(base, _)| is_x(base))?;
        product.exponent = exponent.clone();
        let linear_partner = exponents
            .iter()
            .filter(|(base, _)| !is_x(base))
            .map(|(base, _)| base.degree(T))
            .sum::<u32>()
            == 1;
        for (base, exponent) in exponents {
            let excess = &exponent - &product.exponent;
            if is_x(&base) && (is_higher(&excess) || !linear_partner) {
                (product.x, product.power) = (self.field.tree(&base), exponent);
                continue;
            }
            let left = if is_higher(&exponent) {
                product.base = &product.base * &base;
                excess
            } else {
                exponent
            };
            if is_higher(&left) {
                return None;
            }
            product.rest = product.rest * self.field.tree(&base).pow(self.field.tree(&left.into()));
        }
        Some(product)
    }

    fn by_chebyshev(
        &mut self,
        product: &Product,
        [t, sigma, _]: [Expr; 3],
    ) -> Result<Option<Found>> {
        let (task, number) = (self.task, Expr::rational);
        let Some(index @ (3 | 4 | 6)) = product.exponent.denominator().to_i64() else {
            return Ok(None);
        };
        let (index, n) = (if index == 6 { 3 } else { index }, i64::from(product.base.degree(T)));
        if n == 0 {
            return Ok(None);
        }
        let oriented = if product.x.has_minus_sign() {
            product.base.substitute(T, &-self.field.ring().var(T)).unwrap_or_else(Frac::zero)
        } else {
            product.base.clone()
        };
        let coefficients: Vec<Expr> =
            oriented.coefficients(T).iter().map(|coefficient| self.text(coefficient)).collect();
        let (base, x, power) = (self.radicand(&product.base), product.x.clone(), t.powi(index));
        let (a, b, whole_index) =
            (coefficients[0].clone(), coefficients[n as usize].clone(), Expr::integer(index));
        let is_binomial =
            coefficients[1..n as usize].iter().all(|coefficient| coefficient.is_integer(0));
        let root = base.pow(Expr::ratio(1, index));
        let mut candidates = Vec::new();
        let mut add = |t_value: Expr,
                       sigma_value: Expr,
                       square: Expr,
                       x_image: Expr,
                       base_image: Expr,
                       stretch: Expr| {
            let signed = |image: Expr| if x.has_minus_sign() { -image } else { image };
            let rest = product.rest.substitute(&[(task.variable, signed(x_image.clone()))]);
            let lifted = rest
                * x_image.pow(number(&product.power))
                * base_image.pow(number(&product.exponent));
            let (t, sigma) = (
                Named { symbol: t.clone(), value: t_value },
                Named { symbol: sigma.clone(), value: sigma_value },
            );
            candidates.push((
                lifted,
                Coordinate {
                    t,
                    companions: vec![(sigma, square)],
                    stretch: signed(stretch),
                    angles: Vec::new(),
                    gap: None,
                    is_periodic: false,
                    settings: SETTINGS,
                },
            ));
        };
        let rise = whole_index.clone() * t.powi(index - 1);
        if is_binomial {
            // σ = x^(n/2), and then σ = 1/√base.
            let image = sigma.pow(Expr::ratio(2, n));
            let stretch = image.clone() * rise / (Expr::integer(n) * b.clone() * sigma.powi(2));
            add(
                root.clone(),
                x.pow(Expr::ratio(n, 2)),
                (power.clone() - a.clone()) / b.clone(),
                image,
                power.clone(),
                stretch,
            );
            let image = t.pow(Expr::ratio(index, n)) * sigma.pow(Expr::ratio(-2, n));
            let stretch = image.clone() * whole_index
                / (Expr::integer(n) * t.clone() * a.clone() * sigma.powi(2));
            add(
                x.pow(Expr::ratio(n, index)) / root,
                base.pow(Expr::ratio(-1, 2)),
                (Expr::integer(1) - b * power) / a,
                image,
                sigma.powi(-2),
                stretch,
            );
        } else if let [c, b, a] = &coefficients[..] {
            let twice = Expr::integer(2) * a.clone();
            let square = b.powi(2) + Expr::integer(4) * a.clone() * (power.clone() - c.clone());
            add(
                root,
                b.clone() + twice.clone() * x.clone(),
                square,
                (sigma.clone() - b.clone()) / twice,
                power,
                rise / sigma.clone(),
            );
        }
        for (lifted, coordinate) in candidates {
            let attempt = || {
                unless_unsupported(coordinate.integrate(&lifted, task, &self.notes))
                    .map(Option::flatten)
            };
            if let Trial::Kept(found) =
                task.facts.trial(attempt, |outcome, _| !matches!(outcome, Ok(None)))
            {
                return found;
            }
        }
        Ok(None)
    }

    fn radicand(&mut self, value: &Frac) -> Expr {
        crate::tidy::Tidier::new(&mut self.field).radicand(value)
    }
}
