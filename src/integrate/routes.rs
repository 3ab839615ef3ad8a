//! The choice of z. Each sensible choice is integrated, and the smallest answer kept.

use super::parts::{self, Ground};
use super::{Found, Task, cuts, monomial_exponents, radicals};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::budget::Allowance;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Function, Jacobi, Letter, Node};
use crate::facts::{Log, Trial};
use crate::normalise::{Field, Settings, Triple};
use crate::tidy::Tidier;

/// Past this total degree only the most promising route is tried.
const MOST_DEGREE_TO_COMPARE: i64 = 12;
/// An answer in real arguments needs no condition on cuts, which is worth this many times the size.
const MOST_GROWTH_TO_BE_REAL: usize = 20;
const MOST_WORK_TO_BE_REAL: usize = 20_000_000;

/// An antiderivative of a polynomial in primitives over the rational functions of one triple.
pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if radicals::has_root(integrand, task.variable)
        && radicals::is_algebraic(integrand, task.variable)
    {
        return Ok(None);
    }
    let mut best: Option<(Found, Log)> = None;
    for base in task.facts.unlogged(|| candidates(integrand, task))? {
        let (found, log) = task
            .facts
            .attempt(|| by_route(integrand, Settings { base, ..Settings::default() }, task, notes));
        let found = found?;
        if best.as_ref().is_none_or(|(best, _)| found.expression.size() < best.expression.size()) {
            best = Some((found, log));
        }
    }
    Ok(best.map(|(found, log)| {
        // Without cuts the answer is continuous for any constants, and its proof logs all it needs.
        if found.expression.calls(|function| {
            function.has_branch_cut()
                || matches!(function, Function::Theta | Function::Pi | Function::Re)
        }) || !integrand.is_plainly_real()
        {
            task.facts.keep(log);
        }
        found
    }))
}

fn by_route(
    integrand: &Expr,
    mut settings: Settings,
    task: Task<'_>,
    notes: &Notes,
) -> Result<Found> {
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], settings)?;
    let (value, mut notes) = (field.read(integrand)?, notes.fresh());
    let ground = Ground::of(&mut field, &value, task.form)?;
    let mut terms = parts::integrate(&mut field, &ground, &value, &mut notes)?;
    if integrand.calls(|function| function == Function::Zeta) {
        terms = parts::in_zeta(&mut field, &ground, terms)?;
    }
    let mut expression = Tidier::new(&mut field).antiderivative(&terms);
    let moving = ground.triple().map_or(field.variable().unwrap_or(0), |triple| triple.z);
    if cuts::may_jump(&expression, task.variable) && !field.is_real(&field.ring().var(moving)) {
        // The end table is continuous only where the functions are real.
        let real_arguments = Settings { real_arguments: true, ..settings };
        let is_short =
            |found: &Found| found.expression.size() <= MOST_GROWTH_TO_BE_REAL * expression.size();
        let in_real_arguments = || {
            task.facts.trial(
                || unless_unsupported(by_route(integrand, real_arguments, task, &notes)),
                |found, _| {
                    found.as_ref().map_or(true, |found| found.as_ref().is_some_and(is_short))
                },
            )
        };
        if ground.triple().is_some_and(|triple| pole_degree(&field, triple, &value) <= 1)
            && !settings.real_arguments
            && !cuts::may_jump(integrand, task.variable)
            && let Some(Trial::Kept(found)) =
                task.facts.bounded(Allowance::of(MOST_WORK_TO_BE_REAL), in_real_arguments)
            && let Some(found) = found?
        {
            return Ok(found);
        }
        expression = cuts::analytic(&expression, integrand, task.variable);
        cuts::guard(task, &expression);
    }
    if let Some(triple) = ground.triple()
        && expression
            .calls(|function| matches!(function, Function::Rf | Function::Rd | Function::Rj))
    {
        settings.first_quarter = true;
        super::carlson::assume_first_quarter(&mut field, triple);
    }
    Ok(Found { expression, notes, settings, hints: Vec::new() })
}

/// The degree in z of a value's poles, apart from those of the twelve. The addition theorem makes it
/// four times as high.
fn pole_degree(field: &Field, triple: &Triple, value: &Frac) -> u32 {
    let below = super::legendre::rationalised(triple, &value.denominator().lazy_reciprocal());
    let below = field.without_letters(&below, triple).denominator();
    below.factors().iter().map(|power| power.factor.poly().degree(triple.z)).sum()
}

/// The varying functions, and those of them inside sums in denominators.
#[derive(Default)]
struct Survey {
    functions: Vec<Jacobi>,
    below: Vec<Jacobi>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Numerator,
    Denominator,
    SumInDenominator,
}

impl Survey {
    /// Takes in a part, and returns a bound on its degree.
    fn degree(&mut self, part: &Expr, variable: &str, place: Place) -> i64 {
        match part.node() {
            Node::Call(function, arguments) if function.jacobi().is_some() => {
                let jacobi = function.jacobi().filter(|_| arguments[0].depends_on(variable));
                self.functions.extend(jacobi.filter(|jacobi| !self.functions.contains(jacobi)));
                self.below.extend(jacobi.filter(|jacobi| {
                    place == Place::SumInDenominator && !self.below.contains(jacobi)
                }));
                i64::from(jacobi.is_some())
            }
            Node::Power(base, exponent) => {
                let place =
                    if part.is_reciprocal() { place.max(Place::Denominator) } else { place };
                let of_base = self.degree(base, variable, place);
                of_base.saturating_mul(exponent.as_integer().map_or(1, i64::saturating_abs))
            }
            Node::Product(factors) => factors
                .iter()
                .fold(0, |sum, factor| sum.saturating_add(self.degree(factor, variable, place))),
            // The derivative of a logarithm divides by its argument.
            Node::Call(_, arguments) => arguments
                .iter()
                .map(|argument| self.degree(argument, variable, place.max(Place::Denominator)))
                .max()
                .unwrap_or(0),
            _ => part
                .children()
                .map(|child| {
                    self.degree(
                        child,
                        variable,
                        if place == Place::Numerator { place } else { Place::SumInDenominator },
                    )
                })
                .max()
                .unwrap_or(0),
        }
    }
}

fn candidates(integrand: &Expr, task: Task<'_>) -> Result<Vec<Jacobi>> {
    let variable = task.variable;
    let mut survey = Survey::default();
    let degree = survey.degree(integrand, variable, Place::Numerator);
    match survey.below[..] {
        // The user's own denominators stay as they are.
        [only] => return Ok(vec![only]),
        [_, ..] => return Ok(vec![with_simplest_poles(integrand, task, &survey.below)?]),
        [] if super::arguments_of(integrand, variable).len() > 2 => return Ok(vec![Jacobi::SN]),
        [] => {}
    }
    let mut routes = Vec::from_iter(natural(integrand, variable));
    for route in survey.functions.into_iter().chain([Jacobi::SN]) {
        routes.extend(Some(route).filter(|route| !routes.contains(route)));
    }
    routes.truncate(if degree > MOST_DEGREE_TO_COMPARE || degree <= 1 { 1 } else { 4 });
    Ok(routes)
}

/// For a product of powers: the z that makes it z′ times a rational function, or else the
/// quotient of its highest and its lowest letter.
fn natural(integrand: &Expr, variable: &str) -> Option<Jacobi> {
    let exponents = monomial_exponents(integrand, variable)?.exponents;
    let exponents: Vec<i64> = exponents.iter().map(Expr::as_integer).collect::<Option<_>>()?;
    let exponent = |letter: &Letter| exponents[*letter as usize];
    let even: Vec<Letter> =
        Letter::ALL.into_iter().filter(|letter| exponent(letter) % 2 == 0).collect();
    let letters = if even.len() == 2 && even.iter().any(|letter| exponent(letter) != 0) {
        &even[..]
    } else {
        &Letter::ALL
    };
    let (highest, lowest) = (
        letters.iter().rev().max_by_key(|l| exponent(l))?,
        letters.iter().rev().min_by_key(|l| exponent(l))?,
    );
    (highest != lowest).then_some(Jacobi::new(*highest, *lowest))
}

/// The z in which the denominator's factors have the lowest degrees.
fn with_simplest_poles(integrand: &Expr, task: Task<'_>, written: &[Jacobi]) -> Result<Jacobi> {
    let mut best: Option<((u32, u32), Jacobi)> = None;
    // A function and its reciprocal have poles of the same degrees.
    let others = Jacobi::all().filter(|jacobi| {
        jacobi.above < jacobi.below
            && !written.contains(jacobi)
            && !written.contains(&jacobi.reciprocal())
    });
    for base in written.iter().copied().chain(others) {
        let mut field = Field::new(
            task.facts,
            Some(task.variable),
            &[integrand],
            Settings { base, ..Settings::default() },
        )?;
        let value = field.read(integrand)?;
        let Some(triple) = field
            .triples_in(&value)
            .into_iter()
            .map(|index| field.triple(index))
            .rfind(|triple| field.varies(&triple.argument))
        else {
            return Ok(base);
        };
        let below = super::legendre::rationalised(&triple, &value.denominator().lazy_reciprocal());
        let below = field.without_letters(&below, &triple);
        let poles = below.factors().iter().filter(|factor| factor.exponent < 0).map(|factor| {
            (factor.factor.poly().degree(triple.z), factor.factor.poly().is_even(triple.z))
        });
        let score = poles.fold((0, 0), |(worst, total), (degree, even)| {
            (worst.max(if even { degree / 2 } else { degree }), total + degree)
        });
        if best.is_none_or(|best| score < best.0) {
            best = Some((score, base));
        }
    }
    Ok(best.map_or(Jacobi::SN, |best| best.1))
}
