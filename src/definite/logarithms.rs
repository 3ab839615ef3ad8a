//! Logarithms of products of the twelve over whole quarter periods. They have no antiderivative
//! in closed form, so the three integrals from 0 to K are a table.

use super::Interval;
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::{Regime, Sign};
use crate::integrate::{constant_factor, monomial_exponents};
use crate::normalise::Field;
use crate::{rules, tidy};

/// The values of the terms that the table covers, and the sum of the others.
pub fn split_off(
    field: &mut Field,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
) -> Result<(Vec<Frac>, Expr)> {
    let (mut values, mut others) = (Vec::new(), Vec::new());
    for term in integrand.distributed(&|factor| factor.depends_on(interval.variable)) {
        match from_table(field, &term, interval)? {
            Some(value) => values.push(value),
            None => others.push(term),
        }
    }
    if values.is_empty() {
        return Ok((values, integrand.clone()));
    }
    notes.step(|| {
        (
            "Logarithms over quarter periods, from the table (DLMF §22.14)".to_owned(),
            Some(tidy::smallest(field, &values)),
        )
    });
    Ok((values, Expr::sum(others)))
}

fn from_table(field: &mut Field, term: &Expr, interval: Interval<'_>) -> Result<Option<Frac>> {
    let (varying, constants): (Vec<&Expr>, Vec<&Expr>) =
        term.factors().iter().partition(|factor| factor.depends_on(interval.variable));
    let [Some((Function::Log, [inner]))] =
        varying.iter().map(|factor| factor.as_call()).collect::<Vec<_>>()[..]
    else {
        return Ok(None);
    };
    let (inner, absolute) = if let Some((Function::Abs, [argument])) = inner.as_call() {
        (argument, true)
    } else {
        (inner, false)
    };
    let Some(product) = monomial_exponents(inner, interval.variable) else { return Ok(None) };
    let [argument, k] = &product.arguments[..] else { return Ok(None) };
    let [exponents, ends] =
        [&product.exponents[..3], &[interval.ends[0].clone(), interval.ends[1].clone()]]
            .map(|trees| field.read_all(trees));
    let (exponents, ends, k, constant) = (
        exponents?,
        ends?,
        field.read(k)?,
        field.read(&constant_factor(inner, interval.variable))?,
    );
    let at = |field: &mut Field, point: &Frac| field.value_at(argument, interval.variable, point);
    let u = field.leaf(&Expr::symbol(interval.variable));
    let (Some(low), Some(high), Some(general)) =
        (at(field, &ends[0])?, at(field, &ends[1])?, at(field, &u)?)
    else {
        return Ok(None);
    };
    let (modulus, width) = (field.modulus_index(&k), &ends[1] - &ends[0]);
    let is_linear = (general - &low).equals(&((&high - &low) / &width * (u - &ends[0])));
    let quarters = [&low, &high].map(|end| {
        Some(field.periods(end, modulus))
            .filter(|shift| shift.rest.is_zero() && shift.imaginary.is_zero())
            .and_then(|shift| Frac::from(shift.real).as_integer())
    });
    let ([Some(first), Some(last)], true, Regime::Small) =
        (quarters, is_linear, field.regime(modulus))
    else {
        return Ok(None);
    };
    // sn is positive in the quarters 0 and 1 of a period, and cn in 3 and 0.
    let stays_positive = |letter: usize| {
        (first.min(last)..first.max(last))
            .take(4)
            .all(|quarter| (quarter + letter as i64).rem_euclid(4) < 2)
    };
    let is_real = (0..2).all(|letter| {
        absolute
            || stays_positive(letter)
            || exponents[letter].as_integer().is_some_and(|exponent| exponent % 2 == 0)
    });
    if !is_real
        || field.sign(&constant) != Some(Sign::Positive)
        || !exponents.iter().all(|exponent| field.is_real(exponent))
    {
        return Ok(None);
    }
    let (k, mut per_quarter) = (field.positive_modulus(modulus), Frac::zero());
    for (row, exponent) in rules::section("logarithmic")
        .iter()
        .zip(&exponents)
        .filter(|(_, exponent)| !exponent.is_zero())
    {
        per_quarter = per_quarter + field.apply(row.rule(0), &[&k])? * exponent;
    }
    let mean = per_quarter / field.call(Function::EllipticK, &[k])?
        + field.call(Function::Log, &[constant])?;
    Ok(Some(mean * width * field.read(&Expr::product(constants.into_iter().cloned()))?))
}
