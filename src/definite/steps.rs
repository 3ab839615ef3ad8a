//! Steps that carry a periodic radical's antiderivative across the corners of its integrand.
//!
//! √(1 + cos x) is continuous at π, but every smooth formula for its integral flips there.

use super::Interval;
use super::path::Line;
use super::radicals::Piece;
use crate::algebra::Frac;
use crate::error::{ErrorKind, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Trial};
use crate::integrate::radicals::SETTINGS;
use crate::normalise::{Field, Settings};
use crate::tidy::{self, Tidier};

/// The antiderivative less its jumps at the multiples of the quarter period, as far as those are
/// found and repeat in every period.
pub fn continued(
    facts: &Facts,
    integrand: &Expr,
    antiderivative: &Expr,
    variable: &str,
) -> Result<Expr> {
    let mut field = Field::new(facts, Some(variable), &[integrand], Settings::default())?;
    field.read(integrand)?;
    let [triple] = &field.varying_triples()[..] else { return Ok(antiderivative.clone()) };
    let Some(line) = Line::of(&mut field, triple.clone())? else {
        return Ok(antiderivative.clone());
    };
    let corners = Corners { facts, integrand, antiderivative, variable };
    let mut tidier = Tidier::new(&mut field);
    let argument = tidier.argument(&triple.argument);
    let mut place =
        |count: i64| line.corner(count).map(|corner| tidier.argument(&line.point_at(&corner)));
    let mut jumps = Vec::new();
    for count in 0..4 {
        let places: Vec<Expr> = [count, count + 4].into_iter().filter_map(&mut place).collect();
        // Without a step the answer is still true, since its conditions leave the corner out.
        let attempt = || match corners.common_jump(&places) {
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Limit) => {
                Ok(None)
            }
            other => other,
        };
        jumps.push(match facts.trial(attempt, |jump, _| !matches!(jump, Ok(None))) {
            Trial::Kept(jump) => jump?,
            Trial::Undone(_) => None,
        });
    }
    let Some(quarter) = line.quarter.as_ref().map(|quarter| tidier.argument(quarter)) else {
        // At k = 1 there is one corner.
        let step = jumps
            .swap_remove(0)
            .map(|jump| jump * Expr::call(Function::Sign, [argument]) / Expr::integer(-2));
        return Ok(Expr::sum([antiderivative.clone()].into_iter().chain(step)));
    };
    let mut terms = vec![antiderivative.clone()];
    for count in 0..4 {
        let Some(jump) = jumps[count].take() else { continue };
        let is_twice_a_period =
            count < 2 && jumps[count + 2].take_if(|other| *other == jump).is_some();
        let spacing = if is_twice_a_period { 2 } else { 4 };
        let cells = argument.clone() / (Expr::integer(spacing) * quarter.clone())
            + Expr::ratio((spacing - count as i64) % spacing, spacing);
        terms.push(-jump * Expr::call(Function::Floor, [cells]));
    }
    Ok(Expr::sum(terms))
}

struct Corners<'a> {
    facts: &'a Facts,
    integrand: &'a Expr,
    antiderivative: &'a Expr,
    variable: &'a str,
}

impl Corners<'_> {
    /// The jump as the argument increases, if it is the same at all these places and not zero.
    fn common_jump(&self, places: &[Expr]) -> Result<Option<Expr>> {
        if !places.first().is_some_and(|place| self.is_real_and_bounded_near(place)) {
            return Ok(None);
        }
        let mut field =
            Field::new(self.facts, None, &[], Settings { expand_arguments: false, ..SETTINGS })?;
        let mut jumps = Vec::new();
        for place in places {
            let piece = Piece {
                facts: self.facts,
                interval: Interval { variable: self.variable, ends: [place, place] },
            };
            let [above, below] = [0, 1].map(|end| piece.at_end(self.antiderivative, end));
            jumps.push(field.read(&(above? - below?))?);
        }
        if jumps[0].is_zero() || jumps.iter().any(|jump: &Frac| !jump.equals(&jumps[0])) {
            return Ok(None);
        }
        let direction = match places {
            [first, second] => self.facts.decide(&(second.clone() - first.clone())),
            _ => self.facts.decide(&self.slope()),
        };
        Ok(direction
            .map(|direction| tidy::smallest(&mut field, &[direction.times(jumps.swap_remove(0))])))
    }

    fn slope(&self) -> Expr {
        let call = self
            .integrand
            .find(&|part| part.as_quotient().is_some() && part.depends_on(self.variable));
        let argument = call
            .and_then(Expr::as_quotient)
            .map_or_else(|| Expr::integer(0), |(_, argument, _)| argument.clone());
        let [origin, unit] =
            [0, 1].map(|x| argument.substitute(&[(self.variable, Expr::integer(x))]));
        unit - origin
    }

    /// It only chooses where a step is worth seeking: a step never changes the derivative.
    fn is_real_and_bounded_near(&self, place: &Expr) -> bool {
        let size = |offset: i64| {
            let beside = place.clone() + Expr::ratio(1, offset);
            self.facts
                .estimate(&self.integrand.substitute(&[(self.variable, beside)]))
                .map(f64::abs)
        };
        [1, -1].into_iter().all(|side| {
            size(side * 100).zip(size(side * 10_000)).is_some_and(|(far, near)| near < 2.0 * far)
        })
    }
}
