//! What a substitution leaves: a rational function of the variable t times powers, roots and
//! exponentials of such functions.

use super::{Found, Task, hermite, substitution};
use crate::algebra::{Frac, Var, VarSet};
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::{Expr, Function, Node};
use crate::facts::Sign;
use crate::normalise::{Field, Meaning, Settings};
use crate::tidy::Tidier;
use crate::verify::Differentiator;

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if super::has_varying(integrand, task.variable, Function::takes_argument) {
        return Ok(None);
    }
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], Settings::default())?;
    let value = field.read(integrand)?.normal();
    let t = field.variable().unwrap_or(0);
    let kernels = field.varying_atoms(&value).without(t);
    let parts: Vec<Frac> = value
        .collect(&kernels)
        .into_iter()
        .map(|(key, rest)| field.ring().monomial(key) * rest)
        .collect();
    let mut terms = Vec::new();
    for part in parts {
        match hyperexponential(&mut field, &part, t)? {
            Some(term) => terms.push(term),
            None => match over_square_root(&mut field, &part, t)? {
                Some(found) => terms.extend(found),
                None => return by_linear_root(integrand, task, notes),
            },
        }
    }
    let (expression, mut notes) = (Tidier::new(&mut field).antiderivative(&terms), notes.fresh());
    notes.step(|| {
        (
            "Undetermined coefficients for the powers and exponentials".to_owned(),
            Some(expression.clone()),
        )
    });
    Ok(Some(Found { expression, notes, settings: Settings::default(), hints: Vec::new() }))
}

/// ∫ P·h for a polynomial P and h′/h = A/B: it is h·B·V where B·V′ + (A + B′)·V = P.
fn hyperexponential(field: &mut Field, value: &Frac, t: Var) -> Result<Option<Frac>> {
    let (ring, moving) = (field.ring().clone(), VarSet::of(t));
    let kernels = field.varying().without(t);
    let (transcendental, rational) = value.split(&kernels);
    let denominator = rational.within(&moving).denominator();
    let h = transcendental * denominator.lazy_reciprocal();
    let growth = (Differentiator::new(field).of(&h)? * h.lazy_reciprocal()).normal();
    if growth.involves(&field.varying().without(t)) {
        return Ok(None);
    }
    let b = growth.within(&moving).denominator();
    let shifted = growth * &b + b.partial(t);
    let (mut rest, mut v) = (rational * denominator, Frac::zero());
    let lift =
        i64::from(if shifted.is_zero() { 0 } else { shifted.degree(t) + 1 }.max(b.degree(t))) - 1;
    while !rest.is_zero() {
        let Ok(power) = u32::try_from(i64::from(rest.degree(t)) - lift) else { return Ok(None) };
        let monomial = ring.power(t, power);
        let image = &b * monomial.partial(t) + &shifted * &monomial;
        let lead = |polynomial: &Frac| polynomial.coefficients(t).pop().unwrap_or_else(Frac::zero);
        if image.is_zero() || image.degree(t) != rest.degree(t) {
            return Ok(None);
        }
        let multiple = lead(&rest) / lead(&image);
        (rest, v) = (rest - &multiple * image, v + multiple * monomial);
    }
    Ok(Some(h * b * v))
}

/// ∫ R(t)·√W for a quadratic W, if R leaves no simple pole.
fn over_square_root(field: &mut Field, value: &Frac, t: Var) -> Result<Option<Vec<Frac>>> {
    let (ring, (y, rational)) = (field.ring().clone(), value.split(&field.varying().without(t)));
    let Some(Meaning::Power(w, _)) = y
        .as_var()
        .filter(|&var| ring.root(var).is_some_and(|root| root.index == 2))
        .map(|var| field.atom(var).meaning.clone())
    else {
        return Ok(None);
    };
    if w.involves(&field.varying().without(t))
        || w.denominator().degree(t) > 0
        || w.degree(t) != 2
        || !y.pow(2).equals(&w)
    {
        return Ok(None);
    }
    let coefficients = w.coefficients(t);
    let discriminant =
        (coefficients[1].pow(2) - Frac::from(4) * &coefficients[0] * &coefficients[2]).unscaled();
    if (coefficients[1].pow(2)).equals(&(Frac::from(4) * &coefficients[0] * &coefficients[2])) {
        return Ok(None);
    }
    let reduction =
        hermite::reduce(&ring, &(rational * &w).normal(), t, &w, std::slice::from_ref(&w))?;
    if !reduction.simple.is_empty() {
        return Ok(None);
    }
    let mut terms: Vec<Frac> = reduction.algebraic.iter().map(|v| v * &y).collect();
    if let Some(constant) = reduction.low.first().filter(|constant| !constant.is_zero()) {
        let (lead, half_slope) = (&coefficients[2], w.partial(t) * Frac::ratio(1, 2));
        let [lead_tree, radicand, discriminant] =
            [lead, &w, &discriminant].map(|value| field.tree(value));
        let facts = field.facts().clone();
        // The natural regime: a real integrand.
        if facts.sign(&radicand) != Some(Sign::Positive) && !facts.suppose_positive(&radicand) {
            return Ok(None);
        }
        let Some(sign) = facts.decide(&lead_tree) else { return Ok(None) };
        if facts.strict_sign(&discriminant).is_none() {
            facts.state_condition(&crate::Condition::NonZero(discriminant));
        }
        let root = field.sqrt(&sign.times(lead.clone()))?;
        let integral = match sign {
            Sign::Negative => field.call(Function::Atan, &[-half_slope / (&root * y)])?,
            Sign::Positive => {
                let argument = field.call(Function::Abs, &[half_slope + &root * y])?;
                field.call(Function::Log, &[argument])?
            }
        };
        terms.push(constant / root * integral);
    }
    Ok(Some(terms))
}

/// With w = (α + β·t)^(1/n) the integrand is rational in w.
fn by_linear_root(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let is_root = |part: &Expr| matches!(part.node(), Node::Power(base, e) if e.as_number().is_some_and(|e| !e.is_integer()) && base.depends_on(task.variable));
    let Some(Node::Power(base, exponent)) = integrand.find(&is_root).map(Expr::node) else {
        return Ok(None);
    };
    let mut field = Field::new(task.facts, Some(task.variable), &[base], Settings::default())?;
    let (radicand, t) = (field.read(base)?, field.variable().unwrap_or(0));
    if radicand.denominator().degree(t) > 0
        || radicand.involves(&field.varying().without(t))
        || task.depth > 3
    {
        return Ok(None);
    }
    let [offset, slope] = &radicand.coefficients(t)[..] else { return Ok(None) };
    let index =
        Expr::reduced(exponent.as_number().map(|e| e.denom().clone()).unwrap_or_default().into());
    let w = Expr::fresh_symbol(&[integrand], &["w", "y"]);
    let old = (w.pow(index.clone()) - field.tree(offset)) / field.tree(slope);
    let outer = integrand.replace(&|part| match part.node() {
        Node::Power(radicand, exponent)
            if radicand == base && (exponent.clone() * index.clone()).as_integer().is_some() =>
        {
            Some(w.pow(exponent.clone() * index.clone()))
        }
        _ => (part.as_symbol() == Some(task.variable)).then(|| old.clone()),
    });
    let stretch = index.clone() * w.pow(index.clone() - Expr::integer(1)) / field.tree(slope);
    substitution::through(&(outer * stretch), &w, &base.pow(index.reciprocal()), task, notes)
}
