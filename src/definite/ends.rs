//! The antiderivative at the ends of the path, and its jumps on the way.

use super::{Interval, complaints};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::integrate::has_varying;
use crate::normalise::Field;
use crate::series::{self, Approach};
use crate::tidy;

/// The terms of F(to) − F(from), less the jumps at `breaks`.
pub fn difference(
    field: &mut Field,
    antiderivative: &Expr,
    interval: Interval<'_>,
    breaks: &[Expr],
    notes: &mut Notes,
) -> Result<Vec<Frac>> {
    let variable = interval.variable;
    let ends = [field.read(interval.ends[0])?, field.read(interval.ends[1])?];
    let terms = antiderivative.distributed(&|factor| factor.depends_on(variable));
    let (mut values, mut separate) = (Vec::new(), Vec::new());
    for term in &terms {
        match difference_of_root_sum(field, term, variable, &ends)? {
            Some(difference) => values.push(difference),
            None => separate.push(term.clone()),
        }
    }
    let facts = field.facts().clone();
    let forward = || interval.direction(&facts);
    for (at, sign) in [(1, Sign::Positive), (0, Sign::Negative)] {
        let limit = limit(field, &separate, variable, &ends[at], &|| -sign * forward())?;
        let limit = limit.ok_or_else(|| complaints::undecided_at(variable, interval.ends[at]))?;
        values.extend(limit.into_iter().map(|term| sign.times(term)));
    }
    for place in breaks {
        let point = field.read(place)?;
        let jump = jump(field, &terms, variable, &point)?
            .ok_or_else(|| complaints::undecided_at(variable, place))?;
        if !jump.is_zero() {
            notes.step(|| {
                (
                    format!("The antiderivative jumps at {variable} = {place}, by"),
                    Some(tidy::smallest(field, std::slice::from_ref(&jump))),
                )
            });
            values.push((-forward()).times(jump));
        }
    }
    Ok(values)
}

/// The limit from above less that from below; none if one is not finite.
pub fn jump(
    field: &mut Field,
    terms: &[Expr],
    variable: &str,
    point: &Frac,
) -> Result<Option<Frac>> {
    let above = limit(field, terms, variable, point, &|| Sign::Positive)?;
    let below = limit(field, terms, variable, point, &|| Sign::Negative)?;
    Ok(above.zip(below).map(|(above, below)| Frac::sum(&above) - Frac::sum(&below)))
}

/// The terms of a sum's limit from one side; none if it is not finite. Asking for the side may
/// log a condition, so that is done only where it matters.
pub fn limit(
    field: &mut Field,
    terms: &[Expr],
    variable: &str,
    point: &Frac,
    side: &dyn Fn() -> Sign,
) -> Result<Option<Vec<Frac>>> {
    let (mut values, mut singular) = (Vec::new(), Vec::new());
    let is_stepped = |term: &Expr| {
        has_varying(term, variable, |function| {
            matches!(
                function,
                Function::Sign
                    | Function::Acot
                    | Function::Acoth
                    | Function::Atan2
                    | Function::Arccs
            )
        })
    };
    // A floor makes up for another term's jump, so both must be taken from the same side.
    let (floors, others): (Vec<&Expr>, Vec<&Expr>) =
        terms.iter().partition(|term| term.calls(|function| function == Function::Floor));
    for term in others.into_iter().chain(floors) {
        let needs_side = is_stepped(term)
            || (!singular.is_empty() && term.calls(|function| function == Function::Floor));
        match field.value_at(term, variable, point)? {
            Some(_) if needs_side => singular.push(term.clone()),
            Some(value) => values.push(value),
            // Carlson's Theorem 1 gives the integral from 0, and convergence there is settled.
            None if term.calls(|function| function == Function::CarlsonR) => {}
            None => singular.push(term.clone()),
        }
    }
    if singular.is_empty() {
        return Ok(Some(values));
    }
    let sum = Expr::sum(singular);
    let is_one_sided = sum.find(&|part| part.is_root() && part.depends_on(variable)).is_some()
        || sum.calls(|function| {
            function.has_branch_cut() && !matches!(function, Function::Log | Function::Abs)
        });
    let approach = Approach {
        variable,
        point,
        side: if is_one_sided { side() } else { field.facts().clone().unlogged(side) },
    };
    Ok(series::expand(field, &sum, approach, 1)?
        .limit()
        .map(|limit| [values, vec![limit]].concat()))
}

/// Takes the difference inside a root sum, so that the answer has one sum and not two.
fn difference_of_root_sum(
    field: &mut Field,
    term: &Expr,
    variable: &str,
    ends: &[Frac; 2],
) -> Result<Option<Frac>> {
    let (varying, constants): (Vec<&Expr>, Vec<&Expr>) =
        term.factors().iter().partition(|factor| factor.depends_on(variable));
    let Some((Function::RootSum, [polynomial, name, inner])) =
        varying.first().filter(|_| varying.len() == 1).and_then(|only| only.as_call())
    else {
        return Ok(None);
    };
    let (polynomial, root) = field.bind_root(polynomial, name)?;
    let parts = inner.distributed(&|factor| factor.depends_on(variable));
    let difference = |part: &Expr| {
        Ok(field
            .value_at(part, variable, &ends[1])?
            .zip(field.value_at(part, variable, &ends[0])?)
            .map(|(high, low)| high - low))
    };
    let differences = parts.iter().map(difference).collect::<Result<Option<Vec<Frac>>>>();
    field.unbind();
    let Some(differences) = differences? else { return Ok(None) };
    let front = field.read(&Expr::product(constants.into_iter().cloned()))?;
    Ok(Some(Frac::sum(&field.root_sum(&polynomial, root, differences)?) * front))
}
