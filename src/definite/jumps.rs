//! Whether an expression whose derivative is right is continuous too.
//!
//! Only real parts are compared, so a logarithm may stand for that of an absolute value. Then a
//! function of a real argument can jump only at an infinite argument or where it has a step.

use super::path::Line;
use super::zeros::{Search, Shape};
use super::{Interval, critical, ends};
use crate::algebra::Frac;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Family, Function};
use crate::facts::{Facts, Sign};
use crate::normalise::{Field, Meaning, Settings};

pub enum Continuity {
    Proved,
    /// It jumps at this value of the variable, where the integrand is continuous.
    JumpsAt(Expr),
    Unknown,
}

/// Whether a claimed antiderivative is proved continuous, or where it may jump.
pub fn continuity(
    facts: &Facts,
    integrand: &Expr,
    claim: &Expr,
    variable: &str,
) -> Result<Continuity> {
    let zero = Expr::integer(0);
    let (mut search, values) =
        Search::new(facts, Interval { variable, ends: [&zero, &zero] }, &[claim])?;
    let Some(factors) = suspects(&search.field, &values[0]) else { return Ok(Continuity::Unknown) };
    let mut verdict = Continuity::Proved;
    for factor in factors
        .iter()
        .filter(|factor| search.field.strict_sign(factor).is_none())
        .collect::<Vec<_>>()
    {
        let (zeros, log) = facts.attempt(|| all_zeros(&mut search, factor));
        let Some((points, line)) = zeros? else {
            verdict = Continuity::Unknown;
            continue;
        };
        // Beside u or epsilon, a jump that is absent in two periods might still show in another.
        let is_periodic =
            line.is_none_or(|line| multipliers_are_periodic(&search.field, &values[0], &line));
        if !points.is_empty() && !is_periodic || facts.has_taken_from_point(&log) {
            verdict = Continuity::Unknown;
        }
        for point in points {
            let place = search.text(&point);
            match unless_unsupported(jumps_at(&search, integrand, claim, &place))?.flatten() {
                Some(true) => return Ok(Continuity::JumpsAt(place)),
                Some(false) => {}
                None => verdict = Continuity::Unknown,
            }
        }
    }
    Ok(verdict)
}

/// The factors at whose zeros the claim may jump; none if it may cross a cut elsewhere.
fn suspects(field: &Field, claim: &Frac) -> Option<Vec<Frac>> {
    let mut vanishing = Vec::new();
    let divides = field.varies(&claim.denominator());
    for var in field.varying().iter() {
        match &field.atom(var).meaning {
            Meaning::Jacobi(..)
                if !field.is_real(&field.ring().var(var))
                    && field.varying().iter().any(|other| is_branched(field, other)) =>
            {
                return None;
            }
            Meaning::Power(base, _) => vanishing
                .extend(stays_on_a_ray(field, base).then_some(divides)?.then(|| base.clone())),
            Meaning::Call(function, arguments) if function.has_branch_cut() => {
                let moving = arguments.iter().rfind(|argument| field.varies(argument))?;
                let is_known = function.family() != Family::Carlson || *function == Function::Rc;
                if !is_known
                    || matches!(function, Function::Floor | Function::Atan2)
                    || !stays_on_a_ray(field, moving)
                {
                    return None;
                }
                match function {
                    Function::Atan | Function::Asin | Function::Acos => {
                        vanishing.push(moving.denominator())
                    }
                    Function::Acot | Function::Sign => vanishing.push(moving.clone()),
                    Function::Abs if divides => vanishing.push(moving.clone()),
                    Function::Atanh | Function::Acoth if !field.is_real(moving) => {
                        vanishing.push(moving.clone())
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
    let is_under_logarithm = |value: &Frac| {
        field.varying().iter().any(|var| is_logarithm_of_absolute(field, var, value))
    };
    Some(
        vanishing
            .iter()
            .filter(|value| !is_under_logarithm(value))
            .flat_map(|value| critical::primes(field, value))
            .collect(),
    )
}

fn is_logarithm_of_absolute(field: &Field, var: usize, value: &Frac) -> bool {
    let Meaning::Call(Function::Log, outer) = &field.atom(var).meaning else { return false };
    outer[0].as_var().is_some_and(|inner| matches!(&field.atom(inner).meaning, Meaning::Call(Function::Abs, inner) if inner[0].same_shape(value)))
}

fn is_branched(field: &Field, var: usize) -> bool {
    match field.atom(var).meaning {
        Meaning::Call(function, _) => {
            function.has_branch_cut() || matches!(function, Function::Am | Function::Pi)
        }
        Meaning::Power(..) => true,
        _ => false,
    }
}

/// Whether a value is a constant times a real function, or a constant plus one, so that it cannot
/// wind round a branch point.
fn stays_on_a_ray(field: &Field, value: &Frac) -> bool {
    let moving = value.within(field.varying());
    let is_real = |part: &Frac| field.is_real(part);
    is_real(&moving)
        || moving.is_polynomial()
            && moving.terms().iter().filter(|term| field.varies(term)).all(is_real)
            && is_real(&value.outside(field.varying()))
}

/// Whether every varying function that multiplies another one is of this triple.
fn multipliers_are_periodic(field: &Field, claim: &Frac, line: &Line) -> bool {
    let others = field.varying_atoms(claim).difference(&line.triple.atoms());
    !claim.denominator().involves(&others)
        && claim.collect(&others).iter().all(|(monomial, _)| monomial.total_degree() <= 1)
}

/// The real zeros, or those in two periods, with the positive ones first.
fn all_zeros(search: &mut Search, factor: &Frac) -> Result<Option<(Vec<Frac>, Option<Line>)>> {
    Ok(match search.shape(factor)? {
        Shape::Polynomial => search.real_roots(factor, Field::decide)?.map(|roots| (roots, None)),
        Shape::Periodic(line) => {
            let Some(quarter) = line.quarter.clone() else { return Ok(None) };
            let mut points = Vec::new();
            for ends in [[0, 5], [-4, 1]] {
                search.ends = ends.map(|count| line.point_at(&(&quarter * Frac::from(count))));
                let Some(zeros) = search.exact_zeros(factor)? else { return Ok(None) };
                points.extend(zeros);
            }
            Some((points, Some(line)))
        }
        Shape::Other => None,
    })
}

/// None if it cannot be told.
fn jumps_at(search: &Search, integrand: &Expr, claim: &Expr, place: &Expr) -> Result<Option<bool>> {
    let facts = search.field.facts();
    let mut field = Field::new(
        facts,
        None,
        &search.anchors.iter().chain([claim, integrand]).collect::<Vec<_>>(),
        Settings::AS_WRITTEN,
    )?;
    field.read_all(&search.anchors)?;
    let point = field.read(place)?;
    let is_continuous =
        ends::jump(&mut field, std::slice::from_ref(integrand), &search.variable, &point)?
            .is_some_and(|jump| jump.is_zero());
    if !is_continuous {
        return Ok(Some(false));
    }
    let Some(jump) = ends::jump(&mut field, claim.terms(), &search.variable, &point)? else {
        return Ok(None);
    };
    let real = field.call(Function::Re, &[jump])?;
    Ok(if real.is_zero() {
        Some(false)
    } else {
        facts.sign_at_point(&field.tree(&real)).map(|_: Sign| true)
    })
}
