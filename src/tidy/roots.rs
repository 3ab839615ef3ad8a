//! Square roots of positive primes, joined again under as few signs as read well.

use super::{Tidier, smaller};
use crate::algebra::Frac;
use crate::expr::Expr;
use crate::facts::Sign;

/// A longer radicand is not worth multiplying out.
const MOST_TERMS_TO_EXPAND: usize = 8;

impl Tidier<'_> {
    /// The product of the square roots of positive bases to these exponents. Constant and varying
    /// roots stay apart, and so do different powers.
    pub(super) fn joined_roots(&mut self, roots: &[(Frac, i32)]) -> Vec<Expr> {
        let mut groups: Vec<((bool, i32), Frac)> = Vec::new();
        for (base, exponent) in roots.iter().rev() {
            let (key, power) =
                ((self.field.varies(base), exponent.abs()), base.pow(exponent.signum()));
            match groups.iter_mut().find(|(known, _)| *known == key) {
                Some((_, radicand)) => *radicand = &*radicand * power,
                None => groups.push((key, power)),
            }
        }
        let mut trees = Vec::new();
        for ((_, exponent), radicand) in groups {
            let is_below = radicand.upper().is_one()
                && radicand.factors().iter().all(|power| power.exponent < 0);
            let sign = if is_below { -1 } else { 1 };
            trees.push(
                self.radicand(&radicand.pow(sign)).pow(Expr::ratio((sign * exponent).into(), 2)),
            );
        }
        trees
    }

    /// Takes a constant root out of each polynomial where that shortens it: a + x·a^(2/3) is
    /// a^(2/3)·(a^(1/3) + x).
    pub(super) fn with_roots_taken_out(&mut self, value: &Frac) -> Frac {
        let (ring, mut result) = (self.field.ring().clone(), value.clone());
        for power in
            value.factors().iter().filter(|power| power.factor.poly().len() <= MOST_TERMS_TO_EXPAND)
        {
            let (whole, mut outside) = (ring.factor(&power.factor, 1), Frac::one());
            let mut inside = whole.clone();
            let roots = power.factor.degrees().support().difference(self.field.varying());
            for (var, root) in roots.iter().filter_map(|var| Some((var, ring.root(var)?))) {
                let multiplier =
                    ring.power(var, root.index - inside.degree(var).clamp(1, root.index - 1));
                let product = self.factored(&(&inside * &multiplier).reduced());
                let [only] = product
                    .factors()
                    .iter()
                    .filter(|power| power.factor.degrees().exponent(var) > 0)
                    .collect::<Vec<_>>()[..]
                else {
                    continue;
                };
                if only.exponent == 1 && self.factor_cost(&only.factor, 1) + 2 < self.cost(&inside)
                {
                    inside = ring.factor(&only.factor, 1);
                    outside = outside * product * (&inside * multiplier).lazy_reciprocal();
                }
            }
            if !outside.is_one() {
                result =
                    result * whole.pow(-power.exponent) * (inside * outside).pow(power.exponent);
            }
        }
        result
    }

    /// The principal root of a positive value, under one sign.
    pub fn square_root(&mut self, value: &Frac) -> Expr {
        let above = self.radicand(value).sqrt();
        if value.is_one() {
            return Expr::integer(1);
        }
        let below = self.radicand(&value.lazy_reciprocal()).pow(Expr::ratio(-1, 2));
        if value.lazy_reciprocal().is_polynomial()
            && value.upper().is_one()
            && value.scale().numerator().abs().is_one()
        {
            below
        } else {
            smaller(above, below)
        }
    }

    /// A positive product with each factor turned so that it is positive at the point.
    fn with_positive_factors(&mut self, value: &Frac) -> Option<Expr> {
        let ring = self.field.ring().clone();
        let mut parts = ring.parts(value);
        parts.retain(|(part, _)| part.as_var().is_some());
        parts.extend(
            self.merged_conjugates(value.factors())
                .iter()
                .map(|power| (ring.factor(&power.factor, 1), power.exponent)),
        );
        if value.factors().len() < 2 {
            return None;
        }
        let (mut sign, mut factors) =
            (Sign::of_scale(value), vec![self.product(&value.scale().abs().into())]);
        for (part, exponent) in parts {
            let is_negative = self.field.facts().estimate(&self.field.tree(&part))? < 0.0;
            let side = if is_negative && exponent % 2 != 0 && part.as_var().is_none() {
                Sign::Negative
            } else {
                Sign::Positive
            };
            factors.push(self.signed_product(&side.times(part)).powi(exponent.into()));
            sign = sign * side;
        }
        (sign == Sign::Positive).then(|| Expr::product(factors))
    }

    /// As the user wrote it, factored, or multiplied out.
    pub fn radicand(&mut self, value: &Frac) -> Expr {
        let outer = std::mem::replace(&mut self.under_root, true);
        let mut best = self.argument(value);
        if let Some(oriented) = self.with_positive_factors(value) {
            best = smaller(oriented, best);
        }
        let length: usize = value.factors().iter().map(|power| power.factor.poly().len()).sum();
        if value.denominator().is_one()
            && value.factors().len() + usize::from(!value.upper().is_one()) > 1
            && length <= MOST_TERMS_TO_EXPAND
        {
            let terms: Vec<Expr> =
                value.terms().iter().rev().map(|term| self.product(term)).collect();
            let (plus, minus): (Vec<Expr>, Vec<Expr>) =
                terms.into_iter().partition(|term| !term.has_minus_sign());
            best = smaller(best, Expr::sum(plus.into_iter().chain(minus)));
        }
        self.under_root = outer;
        best
    }
}
