//! Zeros of a circular or hyperbolic expression, found in a coordinate t such as cos x. Between
//! two turning points t is monotonic, so the search there is one for a polynomial's roots.

use super::algebraic_path::{Path, Zero};
use super::{Interval, complaints};
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Sign};
use crate::integrate::radicals::periodic::{self, Lifting};
use crate::integrate::radicals::{SETTINGS, has_root, radicands};
use crate::limits;
use crate::normalise::Field;
use crate::tidy::Tidier;

pub struct Turning<'a> {
    facts: &'a Facts,
    lifting: Lifting,
    function: Function,
}

/// A stretch of the angle with no turning point inside.
struct Stretch {
    angles: [Expr; 2],
    /// The number of half turns before it.
    count: i64,
}

impl<'a> Turning<'a> {
    /// None unless the radicands are rational in one of sin, cos, sinh and cosh.
    pub fn of(facts: &'a Facts, integrand: &Expr, variable: &str) -> Result<Option<Self>> {
        periodic::first_lifting(facts, integrand, variable, &mut |lifting| {
            let function = lifting
                .coordinate
                .t
                .value
                .as_call()
                .filter(|(_, arguments)| arguments[0] == lifting.argument)
                .map(|(function, _)| function);
            let Some(function @ (Function::Sin | Function::Cos | Function::Sinh | Function::Cosh)) =
                function
            else {
                return Ok(None);
            };
            for radicand in radicands(integrand, variable) {
                let lifted = lifting.lifted(facts, radicand, variable)?;
                let mut field = lifting.coordinate.field(facts, &lifted)?;
                if field.read(&lifted)?.reduced().involves(&field.varying().without(0)) {
                    return Ok(None);
                }
            }
            Ok(Some(Self { facts, lifting, function }))
        })
    }

    /// A place strictly inside the path where the tree may vanish or be infinite.
    pub fn first_zero(
        &self,
        tree: &Expr,
        interval: Interval<'_>,
        kind: Zero,
    ) -> Result<Option<Expr>> {
        if self.facts.strict_sign(tree).is_some()
            && tree
                .find(&|part| {
                    part.as_quotient()
                        .is_some_and(|(jacobi, ..)| jacobi.below != crate::expr::Letter::N)
                        || part.is_reciprocal()
                })
                .is_none()
        {
            return Ok(None);
        }
        if has_root(tree, interval.variable) {
            return Err(complaints::undecided_zero(tree));
        }
        let (coordinate, lifted) =
            (&self.lifting.coordinate, self.lifting.lifted(self.facts, tree, interval.variable)?);
        for (at, stretch) in self.stretches(interval)?.iter().enumerate() {
            let values = stretch
                .angles
                .each_ref()
                .map(|angle| self.tidied(&Expr::call(self.function, [angle.clone()])));
            let [first, last] = values;
            let mut ends = [first?, last?];
            let mut field = coordinate.field(self.facts, &lifted)?;
            let value = field.read(&lifted)?;
            let turn = field.read(&ends[0])?;
            if at > 0
                && Path::norm(&field, &value)
                    .substitute(0, &turn)
                    .is_none_or(|value| value.is_zero())
            {
                return self.place(&stretch.angles[0], interval.variable).map(Some);
            }
            if self.is_falling(stretch.count) {
                ends.reverse();
            }
            let mut path =
                Path::new(field, Interval { variable: coordinate.t.name(), ends: ends.each_ref() });
            if let Some(root) = path.first_zero(&value, kind)? {
                return self
                    .place(&self.angle_at(root, stretch.count), interval.variable)
                    .map(Some);
            }
        }
        Ok(None)
    }

    fn tidied(&self, constant: &Expr) -> Result<Expr> {
        let mut field = Field::new(
            self.facts,
            None,
            &[constant],
            crate::normalise::Settings { expand_arguments: false, ..SETTINGS },
        )?;
        let value = field.read(constant)?;
        Ok(Tidier::new(&mut field).argument(&value))
    }

    /// The turning point before this many half turns.
    fn turn(&self, count: i64) -> Expr {
        match self.function {
            Function::Cos => Expr::integer(count) * Expr::pi(),
            Function::Sin => Expr::ratio(2 * count + 1, 2) * Expr::pi(),
            _ => Expr::integer(0),
        }
    }

    fn is_falling(&self, count: i64) -> bool {
        match self.function {
            Function::Sinh => false,
            Function::Cosh => count < 0,
            _ => count % 2 == 0,
        }
    }

    fn angle_at(&self, t: Expr, count: i64) -> Expr {
        let side = if self.is_falling(count) { Sign::Positive } else { Sign::Negative };
        match self.function {
            Function::Sinh => Expr::call(Function::Asinh, [t]),
            Function::Cosh => (-side).times(Expr::call(Function::Acosh, [t])),
            _ => self.turn(count) + Expr::call(Function::Acos, [side.times(t)]),
        }
    }

    /// The value of the variable at an angle.
    fn place(&self, angle: &Expr, variable: &str) -> Result<Expr> {
        let [origin, unit] =
            [0, 1].map(|x| self.lifting.argument.substitute(&[(variable, Expr::integer(x))]));
        self.tidied(&((angle.clone() - origin.clone()) / (unit - origin)))
    }

    /// In ascending order of the angle. Where each end lies among the turning points is logged.
    fn stretches(&self, Interval { variable, ends }: Interval<'_>) -> Result<Vec<Stretch>> {
        let unplaced = || complaints::undecided_at(variable, ends[0]);
        let mut angles =
            ends.map(|end| self.lifting.argument.substitute(&[(variable, end.clone())]));
        let estimate = |angle: &Expr| self.facts.estimate(angle).ok_or_else(unplaced);
        let mut estimates = [estimate(&angles[0])?, estimate(&angles[1])?];
        let side = |gap: Expr| -> Result<Option<Sign>> {
            let gap = self.tidied(&gap)?;
            Ok(if gap.is_integer(0) {
                Some(Sign::Positive)
            } else {
                self.facts.sign(&gap).or_else(|| self.facts.decide(&gap))
            })
        };
        if side(angles[1].clone() - angles[0].clone())?.ok_or_else(unplaced)? == Sign::Negative {
            angles.reverse();
            estimates.reverse();
        }
        let is_circular = matches!(self.function, Function::Sin | Function::Cos);
        let origin = estimate(&self.turn(0))?;
        // An end at a turning point belongs to the stretch inside the path.
        let [first, last] =
            [estimates[0] + 1e-9, estimates[1] - 1e-9].map(|angle| match self.function {
                Function::Sinh => 0,
                Function::Cosh => -i64::from(angle < 0.0),
                _ => ((angle - origin) / std::f64::consts::PI).floor() as i64,
            });
        if last.saturating_sub(first) > limits::BREAKS {
            return Err(complaints::too_many_breaks());
        }
        for (angle, count) in
            angles.iter().zip([first, last]).filter(|_| self.function != Function::Sinh)
        {
            let above = (is_circular || count == 0).then(|| angle.clone() - self.turn(count));
            let below = (is_circular || count < 0).then(|| self.turn(count + 1) - angle.clone());
            for gap in above.into_iter().chain(below) {
                side(gap)?.filter(|&sign| sign == Sign::Positive).ok_or_else(unplaced)?;
            }
        }
        let stretch = |count: i64| Stretch {
            angles: [
                if count == first { angles[0].clone() } else { self.turn(count) },
                if count == last { angles[1].clone() } else { self.turn(count + 1) },
            ],
            count,
        };
        Ok((first..=last).map(stretch).collect())
    }
}
