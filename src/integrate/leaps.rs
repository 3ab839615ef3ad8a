//! Where a function in the integrand leaps, as atan does when its argument passes through infinity,
//! log when it changes sign, and a root when its complex radicand crosses the cut. The
//! antiderivative then leaps too.

use super::{Task, cuts, has_varying};
use crate::algebra::{Frac, VarSet};
use crate::condition::Condition;
use crate::error::Result;
use crate::expr::properties::Cut;
use crate::expr::{Expr, Family, Function, Mark};
use crate::facts::Sign;
use crate::normalise::{Field, Meaning, Settings};
use crate::tidy::Tidier;

const LEAP_AT_INFINITY: [Function; 3] = [Function::Atan, Function::Atanh, Function::Arcsc];
const LEAP_AT_ZERO: [Function; 3] = [Function::Acot, Function::Acoth, Function::Arccs];
/// These gain an imaginary part.
const LEAP_AT_ONE: [Function; 2] = [Function::Atanh, Function::Acoth];
const LEAP_AT_I: [Function; 2] = [Function::Atan, Function::Acot];

/// The values at whose odd zeros a function leaps.
fn crossings(field: &mut Field, function: Function, arguments: &[Frac]) -> Vec<Frac> {
    let mut values = match (function, arguments) {
        (Function::Atan2, [rise, run]) => crossings_of_angle(field, rise, run),
        _ => crossings_of_one_argument(field, function, &arguments[0]),
    };
    values.retain(|value| field.sign(value).is_none());
    values
}

/// atan2 leaps across its cut, through the origin, and where either coordinate passes through infinity.
fn crossings_of_angle(field: &mut Field, rise: &Frac, run: &Frac) -> Vec<Frac> {
    let coordinates = [rise, run].into_iter().filter(|coordinate| !coordinate.is_zero());
    let mut values: Vec<Frac> = coordinates.map(Frac::lazy_reciprocal).collect();
    if field.strict_sign(run) != Some(Sign::Positive) {
        let (_, primes) = field.primes(run);
        let zeros = primes.into_iter().filter(|(_, order)| *order > 0).map(|(prime, _)| prime);
        values.extend(zeros.filter(|prime| vanishes_with(field, rise, prime)));
        values.push(rise.clone());
    }
    values
}

fn crossings_of_one_argument(field: &Field, function: Function, x: &Frac) -> Vec<Frac> {
    let is_logarithm = function == Function::Log;
    let crossings = [
        (is_logarithm || LEAP_AT_INFINITY.contains(&function)).then(|| x.lazy_reciprocal()),
        (is_logarithm || LEAP_AT_ZERO.contains(&function)).then(|| x.clone()),
        LEAP_AT_ONE.contains(&function).then(|| Frac::one() - x.pow(2)),
        (LEAP_AT_I.contains(&function) && !field.is_real(x)).then(|| Frac::one() + x.pow(2)),
    ];
    crossings.into_iter().flatten().collect()
}

/// Logs that the leaps are left out, unless the function's multiplier vanishes at them. Returns
/// whether there are any.
pub fn leave_out(integrand: &Expr, antiderivative: &Expr, task: Task<'_>) -> Result<bool> {
    // At k = 0 and k = 1 the inverses of the twelve are others of these.
    let may_leap = |function: Function| {
        function.inverted().is_some()
            || matches!(function, Function::Log | Function::Atan2)
            || LEAP_AT_INFINITY.contains(&function)
            || LEAP_AT_ZERO.contains(&function)
    };
    if !has_varying(integrand, task.variable, may_leap) {
        return Ok(false);
    }
    let mut field = Field::new(
        task.facts,
        Some(task.variable),
        &[integrand, antiderivative],
        Settings::default(),
    )?;
    field.read(integrand)?;
    let written = field.varying().clone();
    let mut has_leaps = false;
    for var in written.iter() {
        let Meaning::Call(function, arguments) = field.atom(var).meaning.clone() else { continue };
        let crossings = crossings(&mut field, function, &arguments);
        let primes: Vec<_> = crossings.iter().flat_map(|value| field.primes(value).1).collect();
        for (prime, order) in primes {
            if order <= 0 || order % 2 == 0 || !field.varies(&prime) || field.sign(&prime).is_some()
            {
                continue;
            }
            let mut holders = field.read_all(
                &antiderivative.distributed(&|factor| factor.depends_on(task.variable)),
            )?;
            holders.retain(|term| holds(&field, term, var));
            if !holders
                .iter()
                .all(|term| term.support().contains(var) && vanishes_with(&mut field, term, &prime))
            {
                task.facts
                    .state_condition(&Condition::NonZero(Tidier::new(&mut field).unsigned(&prime)));
                has_leaps = true;
            }
        }
    }
    Ok(has_leaps)
}

/// Logs that each complex radicand, and each complex argument of a function with a cut, stays off it.
pub fn stay_off_cuts(integrand: &Expr, task: Task<'_>) -> Result<()> {
    if !(integrand.has(Mark::Root) || integrand.calls(Function::has_branch_cut)) {
        return Ok(());
    }
    let mut arguments = Vec::new();
    integrand.visit(&mut |part| match part.as_call() {
        Some((function, [x, ..]))
            if function.family() != Family::Parts && function != Function::Abs =>
        {
            arguments.extend(function.has_branch_cut().then_some((Some(function), x)))
        }
        _ => arguments.extend(part.is_root().then(|| (None, part.as_power().0))),
    });
    for (function, x) in arguments {
        let cut = function.map_or(Cut::NegativeAxis, |function| function.properties().cut);
        if x.depends_on(task.variable)
            && (x.has_imaginary_unit()
                || moving_parts(x, cut, task.variable).any(|part| may_turn(part, task)))
            && may_cross(cut, x, task)?
        {
            task.facts.state_condition(
                &Condition::off_cut(cut, x)
                    .unwrap_or_else(|| cuts::no_cut_crossed(function.unwrap_or(Function::Log))),
            );
        }
    }
    Ok(())
}

fn is_on_imaginary_axis(cut: Cut) -> bool {
    matches!(cut, Cut::ImaginaryOutsideUnit | Cut::ImaginaryInsideUnit)
}

/// The parts that must be real for a value to keep to a line that does not cross a cut: one through
/// the origin, or one parallel to the real axis.
fn moving_parts<'a>(x: &'a Expr, cut: Cut, variable: &str) -> impl Iterator<Item = &'a Expr> {
    let (parts, all_count) = match x.terms() {
        [only] => (only.factors(), false),
        terms => (terms, is_on_imaginary_axis(cut)),
    };
    parts.iter().filter(move |part| all_count || part.depends_on(variable))
}

/// Whether a part may be complex with no i in sight: through a constant such as √a, or through a
/// periodic function whose argument is not real.
fn may_turn(part: &Expr, task: Task<'_>) -> bool {
    let is_periodic =
        part.as_quotient().is_some() || matches!(part.as_call(), Some((Function::Exp, _)));
    if part.is_plainly_real() {
        false
    } else if is_periodic || !part.depends_on(task.variable) {
        !task.facts.is_real(part)
    } else {
        part.children().any(|child| may_turn(child, task))
    }
}

/// A value that keeps to an axis meets a cut only at a branch point, or lies along it.
fn may_cross(cut: Cut, x: &Expr, task: Task<'_>) -> Result<bool> {
    let mut field = Field::new(task.facts, Some(task.variable), &[x], Settings::AS_WRITTEN)?;
    let value = field.read(x)?;
    let Some([real, imaginary]) = field.complex_parts(&value) else { return Ok(true) };
    let across = if is_on_imaginary_axis(cut) { &real } else { &imaginary };
    let is_right_of_cut = || cut == Cut::NegativeAxis && field.sign(&real) == Some(Sign::Positive);
    Ok(!(real.is_zero()
        || imaginary.is_zero()
        || field.strict_sign(across).is_some()
        || is_right_of_cut()))
}

/// Whether a term holds an atom, itself or inside a function.
fn holds(field: &Field, term: &Frac, var: usize) -> bool {
    let atom = field.atom_tree(var);
    term.involves(&VarSet::of(var)) || field.tree(term).find(&|part| *part == atom).is_some()
}

fn vanishes_with(field: &mut Field, term: &Frac, prime: &Frac) -> bool {
    let (_, primes) = field.primes(term);
    primes.iter().any(|(factor, order)| *order > 0 && factor.same_shape(prime))
}
