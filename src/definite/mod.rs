//! Definite integrals: convergence first, then the continuous antiderivative at the two ends.

mod convergence;
mod logarithms;
mod path;
mod sturm;

use crate::algebra::Frac;
use crate::answer::{Condition, Notes};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::integrate::Found;
use crate::normalise::{Field, Settings, Sign};
use crate::series::{self, Approach};
use crate::tidy;

#[derive(Clone, Copy)]
pub struct Interval<'a> {
    pub variable: &'a str,
    pub ends: [&'a Expr; 2],
}

/// Arguments at the ends are left as they are written: sn(a + b) is not expanded.
const AT_THE_ENDS: Settings =
    Settings { base: crate::expr::Jacobi::SN, expand_arguments: false, first_quarter: false };

/// The exact value. `antiderivative` supplies a verified one.
pub fn integral(
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: impl Fn(&Expr) -> Result<Found>,
) -> Result<Expr> {
    if let Some(end) = interval.ends.iter().find(|end| end.depends_on(interval.variable)) {
        return Err(Error::input(format!("the limit {} holds the variable", end.quoted())));
    }
    let mut field =
        Field::new(None, &[interval.ends[0], interval.ends[1], integrand], AT_THE_ENDS)?;
    let ends = [field.read(interval.ends[0])?, field.read(interval.ends[1])?];
    if ends[0].equals(&ends[1]) {
        return field.read(integrand).map(|_| Expr::integer(0));
    }
    let (mut terms, rest) = logarithms::split_off(&mut field, integrand, interval, notes)?;
    let within_first_quarter = convergence::check(&rest, interval, notes)?;
    let found = antiderivative(&rest)?;
    let mut own_notes = found.notes;
    if found.settings.first_quarter {
        match within_first_quarter {
            Some(true) => own_notes.conditions.retain(|own| !matches!(own, Condition::Between(_, value, _) if value.depends_on(interval.variable))),
            Some(false) => return Err(Error::unsupported(format!("the antiderivative of {} holds only between 0 and K", rest.quoted()))),
            None => {}
        }
    }
    notes.absorb(own_notes);
    let forward = if field.sign(&(&ends[1] - &ends[0])) == Some(Sign::Negative) { -1 } else { 1 };
    let mut singular = [Vec::new(), Vec::new()];
    for term in found.expression.distributed(&|factor| factor.depends_on(interval.variable)) {
        if let Some(difference) =
            difference_of_root_sum(&mut field, &term, interval.variable, &ends)?
        {
            terms.push(difference);
            continue;
        }
        for (at, sign) in [(1, Sign::Positive), (0, Sign::Negative)] {
            match value_at(&mut field, &term, interval.variable, &ends[at])? {
                Some(value) => terms.push(sign.times(value)),
                // Carlson's Theorem 1 gives the integral from 0, and convergence there is settled.
                None if term.calls(|function| function == Function::CarlsonR)
                    && found.settings.first_quarter => {}
                None => singular[at].push(term.clone()),
            }
        }
    }
    for (at, sign, direction) in [(1, Sign::Positive, -forward), (0, Sign::Negative, forward)]
        .into_iter()
        .filter(|own| !singular[own.0].is_empty())
    {
        let (sum, logarithm) = (Expr::sum(singular[at].clone()), field.bound_variable());
        let logarithm = field.ring().var(logarithm);
        let limit = series::expand(
            &mut field,
            &sum,
            Approach { variable: interval.variable, point: &ends[at], direction },
            1,
            logarithm,
        )?
        .limit();
        let limit = limit.ok_or_else(|| {
            Error::diverges(format!(
                "the integrand has a pole at {} = {}",
                interval.variable, interval.ends[at]
            ))
        })?;
        notes.step(|| {
            (
                format!("Limit at {} = {}", interval.variable, interval.ends[at]),
                Some(tidy::smallest(&mut field, std::slice::from_ref(&limit))),
            )
        });
        terms.push(sign.times(limit));
    }
    let terms: Vec<Frac> =
        terms.iter().map(|term| term.factor_where(|_, exponent| exponent < 0)).collect();
    let value = tidy::smallest(&mut field, &terms);
    if !value.calls(Function::has_branch_cut) {
        notes.conditions.retain(|condition| *condition != Condition::RealPart);
    }
    notes.step(|| ("The difference between the ends".to_owned(), Some(value.clone())));
    Ok(value)
}

/// A term's value at an end; none if it is singular there.
fn value_at(field: &mut Field, term: &Expr, variable: &str, end: &Frac) -> Result<Option<Frac>> {
    field.bind(variable, end.clone());
    let value = field.read(term);
    field.unbind();
    match value {
        Err(error) if error.kind() == crate::ErrorKind::Input => Ok(None),
        other => other.map(Some),
    }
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
        Ok(value_at(field, part, variable, &ends[1])?
            .zip(value_at(field, part, variable, &ends[0])?)
            .map(|(high, low)| high - low))
    };
    let differences = parts.iter().map(difference).collect::<Result<Option<Vec<Frac>>>>();
    field.unbind();
    let Some(differences) = differences? else { return Ok(None) };
    let front = field.read(&Expr::product(constants.into_iter().cloned()))?;
    Ok(Some(Frac::sum(&field.root_sum(&polynomial, root, differences)?) * front))
}
