//! The zeros of an algebraic function strictly inside a path, whose ends may be infinite.

use super::sturm::has_root_between;
use super::{Interval, complaints};
use crate::algebra::Frac;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::facts::{Facts, Sign};
use crate::normalise::Field;
use crate::tidy::Tidier;

/// Runs work with the variable between the ends, and returns what else that took it to meet.
pub fn on_path<T>(
    facts: &Facts,
    Interval { variable, ends: [from, to] }: Interval<'_>,
    work: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<Condition>)> {
    let x = Expr::symbol(variable);
    let bounds = [(from, &x), (&x, to)]
        .into_iter()
        .filter(|(low, high)| low.infinite_side().or(high.infinite_side()).is_none());
    let bounds = Condition::All(
        bounds.map(|(low, high)| Condition::less(low.clone(), high.clone())).collect(),
    );
    let (result, conditions) = facts
        .within(variable, &bounds, work)
        .ok_or_else(|| complaints::undecided_at(variable, from))?;
    Ok((result?, conditions))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Zero {
    Branch,
    Pole,
    /// Of something whose sign the antiderivative rests on.
    Condition,
}

pub struct Path<'a> {
    pub field: Field,
    interval: Interval<'a>,
    /// Primes that have no zero inside.
    cleared: Vec<Frac>,
}

/// An end may touch a root, so a sign that is proved need not be strict.
fn side(field: &Field, value: &Frac) -> Option<Sign> {
    field.sign(value).or_else(|| field.decide(value))
}

impl<'a> Path<'a> {
    /// For ascending ends.
    pub fn new(field: Field, interval: Interval<'a>) -> Self {
        Self { field, interval, cleared: Vec::new() }
    }

    /// A polynomial that vanishes wherever the value is zero or infinite, for some signs of its roots.
    pub fn norm(field: &Field, value: &Frac) -> Frac {
        let roots = field.varying().without(0);
        let below = |value: &Frac| value.rationalised(&|var, _| roots.contains(var)).denominator();
        below(&value.lazy_reciprocal()) * below(value)
    }

    /// A zero or a pole of the value strictly inside the path.
    pub fn first_zero(&mut self, value: &Frac, kind: Zero) -> Result<Option<Expr>> {
        let has_roots = value.involves(&self.field.varying().without(0));
        let (_, primes) = self.field.primes(&Self::norm(&self.field, value));
        for (prime, _) in primes.into_iter().filter(|(prime, _)| prime.degree(0) > 0) {
            let prime = match self.field.complex_parts(&prime) {
                Some([real, imaginary]) if !imaginary.is_zero() => {
                    (real.pow(2) + imaginary.pow(2)).reduced()
                }
                _ => prime,
            };
            let is_clear = self.cleared.iter().any(|known| known.same_shape(&prime))
                || self.has_one_sign(&prime)?
                || !self.has_root(&prime)?;
            if !is_clear {
                let text = Tidier::new(&mut self.field).argument(&prime);
                return match self.explicit_root(&prime)? {
                    Some(root) => Ok(Some(Tidier::new(&mut self.field).argument(&root))),
                    None if kind == Zero::Pole && !has_roots => Err(complaints::pole_where(&text)),
                    None if kind == Zero::Branch => Err(Error::unsupported(format!(
                        "the radicand {} changes sign on the path",
                        text.quoted()
                    ))),
                    None => Err(complaints::undecided_zero(&text)),
                };
            }
            self.cleared.push(prime);
        }
        Ok(None)
    }

    /// The value of an end, if it is finite.
    fn finite(&mut self, end: usize) -> Result<Option<Frac>> {
        let tree = self.interval.ends[end];
        tree.infinite_side().is_none().then(|| self.field.read(tree)).transpose()
    }

    fn has_one_sign(&self, prime: &Frac) -> Result<bool> {
        let is_signed = || Ok(self.field.strict_sign(prime).is_some());
        Ok(is_signed()?
            || (prime.degree(0) > 1 && on_path(self.field.facts(), self.interval, is_signed)?.0))
    }

    fn has_root(&mut self, prime: &Frac) -> Result<bool> {
        if let [c, b, a] = &prime.coefficients(0)[..]
            && let Some(side) = self.field.decide(&(b * b - Frac::from(4) * a * c).reduced())
        {
            return Ok(side == Sign::Positive && self.explicit_root(prime)?.is_some());
        }
        let (ring, ends) = (self.field.ring().clone(), [self.finite(0)?, self.finite(1)?]);
        let x = ring.var(0);
        // A half-line is the image of (0, 1) under x → origin ± x/(1 − x).
        let beyond = |origin: &Frac, direction: Sign| {
            let image = origin + direction.times(&x * (Frac::one() - &x).lazy_reciprocal());
            let moved =
                prime.substitute(0, &image)? * (Frac::one() - &x).pow(prime.degree(0) as i32);
            has_root_between(&self.field, &moved.reduced(), 0, &[Frac::zero(), Frac::one()], side)
        };
        let found = match ends {
            [Some(from), Some(to)] => has_root_between(&self.field, prime, 0, &[from, to], side),
            [Some(from), None] => beyond(&from, Sign::Positive),
            [None, Some(to)] => beyond(&to, Sign::Negative),
            _ if prime.degree(0) % 2 == 1 => Some(true),
            _ => beyond(&Frac::zero(), Sign::Positive)
                .zip(beyond(&Frac::zero(), Sign::Negative))
                .map(|(above, below)| above || below),
        };
        found.ok_or_else(|| complaints::undecided_zero(&self.field.tree(prime)))
    }

    /// A root inside the path, of a prime that has one; none if it has no short form.
    fn explicit_root(&mut self, prime: &Frac) -> Result<Option<Frac>> {
        let roots = match &prime.coefficients(0)[..] {
            [offset, slope] => vec![-offset / slope],
            [c, b, a] => {
                let root = self.field.sqrt(&(b * b - Frac::from(4) * a * c).reduced())?;
                [&root - b, -root - b].map(|top| (top / (a + a)).reduced()).to_vec()
            }
            _ => Vec::new(),
        };
        let ends = [(self.finite(0)?, Sign::Positive), (self.finite(1)?, Sign::Negative)];
        let is_inside = |root: &Frac| {
            ends.iter().all(|(end, wanted)| {
                end.as_ref().is_none_or(|end| {
                    let gap = (root - end).reduced();
                    self.field.sign(&gap) != Some(-*wanted)
                        && self.field.decide(&gap) == Some(*wanted)
                })
            })
        };
        Ok(roots.into_iter().find(is_inside))
    }
}
