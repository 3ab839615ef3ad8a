//! What a substitution leaves: a rational function of the variable t times powers, roots and
//! exponentials of such functions.

use super::{Found, Task, substitution};
use crate::algebra::{Frac, Growth, Var, VarSet};
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::{Expr, Function, Node};
use crate::facts::Facts;
use crate::limits;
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
    if !kernels.iter().all(|var| is_smooth(&field, var, t)) {
        return Ok(None);
    }
    let parts: Vec<Frac> = value
        .collect(&kernels)
        .into_iter()
        .map(|(key, rest)| field.ring().monomial(key) * rest)
        .collect();
    let mut terms = Vec::new();
    for part in parts {
        let Some(term) =
            hyperexponential(&mut field, &part, t)?.filter(|term| !may_leap(&field, term, t))
        else {
            return Ok(None);
        };
        terms.push(term);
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

/// Whether an atom is a power, an absolute value or an exponential of a rational function. A step has
/// no slope, so it would pass for a constant; only a floor's steps are left out by a condition.
fn is_smooth(field: &Field, var: Var, t: Var) -> bool {
    let is_rational = |value: &Frac| field.varying_atoms(value).without(t).is_empty();
    match &field.atom(var).meaning {
        Meaning::Power(base, exponent) => is_rational(base) && is_rational(exponent),
        Meaning::Call(Function::Exp | Function::Abs, arguments) => is_rational(&arguments[0]),
        Meaning::Call(function, _) => *function == Function::Floor,
        _ => false,
    }
}

/// Whether a term has neither a zero nor a pole where a radicand vanishes, as with √(t²)/t.
fn may_leap(field: &Field, term: &Frac, t: Var) -> bool {
    let mut orders: Vec<(Frac, Frac)> = Vec::new();
    let primes =
        |value: &Frac| field.ring().parts(&value.within(&VarSet::of(t)).factor_where(|_, _| true));
    for (atom, count) in field.ring().parts(term) {
        let Some(var) = atom.as_var() else { continue };
        let (base, exponent) = match &field.atom(var).meaning {
            Meaning::Power(base, exponent) => (base, exponent),
            Meaning::Call(Function::Abs, arguments) => (&arguments[0], &Frac::one()),
            _ => continue,
        };
        for (prime, multiplicity) in primes(base) {
            let order = exponent * Frac::from(i64::from(count) * i64::from(multiplicity));
            match orders.iter_mut().find(|(known, _)| known.same_shape(&prime)) {
                Some((_, total)) => *total = &*total + order,
                None => orders.push((prime, order)),
            }
        }
    }
    orders.iter().any(|(prime, order)| {
        let outside = || {
            primes(term)
                .into_iter()
                .find(|(factor, _)| factor.same_shape(prime))
                .map_or(0, |(_, count)| count)
        };
        order.as_integer().is_some_and(|order| order + i64::from(outside()) == 0)
            && field.strict_sign(prime).is_none()
    })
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
    let (mut rest, mut v) = (rational * denominator, Vec::new());
    let lift =
        i64::from(if shifted.is_zero() { 0 } else { shifted.degree(t) + 1 }.max(b.degree(t))) - 1;
    let mut size = Growth::of_answer(rest.degree(t) as usize);
    while !rest.is_zero() {
        let Ok(power) = u32::try_from(i64::from(rest.degree(t)) - lift) else { return Ok(None) };
        let monomial = ring.power(t, power);
        let image = &b * monomial.partial(t) + &shifted * &monomial;
        let lead = |polynomial: &Frac| polynomial.coefficients(t).pop().unwrap_or_else(Frac::zero);
        if image.is_zero() || image.degree(t) != rest.degree(t) {
            return Ok(None);
        }
        let multiple = lead(&rest) / lead(&image);
        size.step(&multiple);
        rest = rest - &multiple * image;
        v.push(multiple * monomial);
    }
    Ok(Some(h * b * Frac::sum(&v)))
}

/// The change of variable w = (α + β·t)^(1/n), which takes that root out of an integrand.
pub struct LinearRoot {
    pub symbol: Expr,
    /// w, in the old variable.
    pub inner: Expr,
    /// The integrand in w.
    pub outer: Expr,
    /// The old variable in w, and its derivative.
    pub old: Expr,
    pub stretch: Expr,
}

impl LinearRoot {
    /// For the first root of a linear function that is not a square root, if there is one.
    pub fn of(facts: &Facts, integrand: &Expr, variable: &str) -> Result<Option<Self>> {
        let denominator = |part: &Expr| {
            part.as_power()
                .1
                .as_number()
                .and_then(|exponent| i64::try_from(exponent.denom()).ok())
                .unwrap_or(1)
        };
        let is_root = |part: &Expr| denominator(part) > 1 && part.depends_on(variable);
        let highest = integrand
            .find(&|part| is_root(part) && denominator(part) > 2)
            .or_else(|| integrand.find(&is_root));
        let Some(base) = highest.map(|root| root.as_power().0) else { return Ok(None) };
        let mut field = Field::new(facts, Some(variable), &[base], Settings::default())?;
        let (radicand, t) = (field.read(base)?, field.variable().unwrap_or(0));
        if radicand.denominator().degree(t) > 0 || radicand.involves(&field.varying().without(t)) {
            return Ok(None);
        }
        let [offset, slope] = &radicand.coefficients(t)[..] else { return Ok(None) };
        let mut index = 1;
        integrand.visit(&mut |part| {
            if part.as_power().0 == base && index <= limits::ROOT_INDEX {
                index = (1..=index)
                    .map(|multiple| multiple * denominator(part))
                    .find(|common| common % index == 0)
                    .unwrap_or(index);
            }
        });
        let (w, index) = (Expr::fresh_symbol(&[integrand], &["w", "y", "r"]), Expr::integer(index));
        let old = (w.pow(index.clone()) - field.tree(offset)) / field.tree(slope);
        let outer = integrand.replace(&|part| match part.node() {
            Node::Power(radicand, exponent)
                if radicand == base
                    && (exponent.clone() * index.clone()).as_integer().is_some() =>
            {
                Some(w.pow(exponent.clone() * index.clone()))
            }
            _ => (part.as_symbol() == Some(variable)).then(|| old.clone()),
        });
        let stretch = index.clone() * w.pow(index.clone() - Expr::integer(1)) / field.tree(slope);
        Ok(Some(Self {
            inner: base.pow(index.reciprocal()),
            outer: outer * stretch.clone(),
            symbol: w,
            old,
            stretch,
        }))
    }
}

pub fn by_linear_root(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    // In the root, such a switch would split into others that the proof cannot relate to it.
    let is_plain_switch = |part: &Expr| {
        matches!(part.as_call(), Some((Function::Abs | Function::Sign, [x]))
            if x.depends_on(task.variable) && !super::radicals::has_root(x, task.variable))
    };
    if task.depth > 3
        || super::has_varying(integrand, task.variable, Function::takes_argument)
        || integrand.find_call(&is_plain_switch).is_some()
    {
        return Ok(None);
    }
    let Some(LinearRoot { symbol, inner, outer, .. }) =
        LinearRoot::of(task.facts, integrand, task.variable)?
    else {
        return Ok(None);
    };
    if substitution::takes_parts(integrand, task.variable) && task.facts.decide(&inner).is_none() {
        return Ok(None);
    }
    substitution::through(&outer, &symbol, &inner, task, notes)
}
