//! One step by parts, for a factor whose derivative is algebraic: ∫ g·f = G·f − ∫ G·f′.

use super::{Found, Task, antiderivative};
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Family, Function, Jacobi};
use crate::facts::Facts;
use crate::normalise::{Field, Settings};
use crate::rules;
use crate::tidy::{Tidier, recollected};
use crate::verify::Differentiator;

const MOST_DEPTH: usize = 3;

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let is_inverse = |factor: &&Expr| {
        factor.depends_on(task.variable)
            && factor.as_call().is_some_and(|(function, _)| {
                matches!(function.family(), Family::Inverse | Family::InverseJacobi)
                    || function.takes_amplitude()
                    || function == Function::Log
            })
    };
    let (inverses, others): (Vec<&Expr>, Vec<&Expr>) =
        integrand.factors().iter().partition(is_inverse);
    let ([inverse], true) = (&inverses[..], task.depth < MOST_DEPTH) else { return Ok(None) };
    if inverse.children().any(|argument| argument.find(&|part| is_inverse(&part)).is_some())
        && !inverse.calls(Function::takes_amplitude)
    {
        return Ok(None);
    }
    // Split into real parts, what is left would swell, and the factor's own cut is not tracked.
    let has_complex_argument = |part: &Expr| {
        part.argument_and_modulus().is_some_and(|(u, _)| {
            u.depends_on(task.variable) && u.terms().len() > 1 && !task.facts.is_real(u)
        })
    };
    if inverse.find(&has_complex_argument).is_some() || !is_off_its_cuts(inverse, task.facts) {
        return Ok(None);
    }
    let inner = Task { depth: task.depth + 1, ..task };
    let Some(mut outer) = unless_unsupported(antiderivative(
        &Expr::product(others.into_iter().cloned()),
        inner,
        notes,
    ))?
    else {
        return Ok(None);
    };
    let mut field = Field::new(task.facts, Some(task.variable), &[inverse], Settings::default())?;
    let slope = Differentiator::new(&mut field).terms_of(inverse)?;
    let remainder = outer.expression.clone() * Tidier::new(&mut field).sum(&slope);
    let rest = || antiderivative(&remainder, inner, notes);
    let rest = task.facts.within_work_limit("what is left after integrating by parts", 0, rest);
    let Some(rest) = unless_unsupported(rest)? else {
        return Ok(None);
    };
    // Over another argument's functions, the square under a root no longer shows as one.
    let mut angles = Vec::new();
    integrand.visit(&mut |part| {
        angles.extend(
            part.as_quotient()
                .map(|(_, angle, _)| angle)
                .filter(|angle| angle.depends_on(task.variable)),
        )
    });
    angles.dedup();
    if outer.settings.first_quarter
        || rest.settings.first_quarter
        || (rest.settings.expand_signs
            && angles.iter().any(|angle| angle.terms().len() > 1)
            && angles.len() > 1)
    {
        return Ok(None);
    }
    if let Some((function, [x, _])) = inverse.as_call()
        && function.inverted().is_some_and(Jacobi::is_inverted_through_reciprocal)
        && task.facts.strict_sign(x).is_none()
    {
        task.facts.state_condition(&Condition::NonZero(x.clone()));
    }
    let sum = outer.expression * (*inverse).clone() - rest.expression;
    outer.notes.step(|| ("By parts, which leaves".to_owned(), Some(remainder)));
    outer.notes.absorb(rest.notes);
    let settings = Settings {
        expand_signs: outer.settings.expand_signs || rest.settings.expand_signs,
        ..Settings::default()
    };
    if outer.settings.split_roots || rest.settings.split_roots {
        outer.hints.extend(rest.hints);
        return Ok(Some(Found {
            expression: sum,
            settings: Settings { split_roots: true, ..settings },
            ..outer
        }));
    }
    let expression = recollected(task.facts, &sum, task.variable, Settings::default())?;
    Ok(Some(Found { expression, notes: outer.notes, settings, hints: Vec::new() }))
}

/// Supposes that an elliptic inverse is inside its real range, where its derivative is known.
fn is_off_its_cuts(inverse: &Expr, facts: &Facts) -> bool {
    match inverse.as_call().map(|(function, arguments)| (function.inverted(), arguments)) {
        Some((Some(_), [x, _])) if !facts.is_real(x) => true,
        Some((Some(jacobi), [x, k])) if jacobi.is_inverted_through_reciprocal() => {
            facts.suppose_in_range(jacobi, x, k)
        }
        Some((Some(jacobi), [x, k])) => {
            // The first bound is that of the modulus, which these do not need.
            facts.suppose_all_positive(&rules::range_bounds(jacobi, x, k)[1..])
        }
        _ => facts.suppose_real_amplitudes(inverse),
    }
}
