//! Substitution: g(f)·f′, for f one of the twelve or any inner function.

use super::{Found, Task, antiderivative};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::budget::Allowance;
use crate::condition::Condition;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Family, Function, Node};
use crate::normalise::{Field, Meaning, Settings};
use crate::verify::{Differentiator, Hint};

const MOST_SUBSTITUTIONS: usize = 3;
const MOST_CANDIDATES: usize = 16;
/// u³·sn(u²) is t·sn(t)/2: the highest such power of t that is looked for.
const MOST_POWER: i32 = 4;
/// The right derivative cancels early, and a wrong one swells as its roots are cleared.
const MOST_WORK_PER_CANDIDATE: usize = 5_000_000;
const MOST_WORK_PER_NODE: usize = 5_000;

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if task.depth >= MOST_SUBSTITUTIONS {
        return Ok(None);
    }
    let t = Expr::fresh_symbol(&[integrand, &Expr::symbol(task.variable)], &["t", "w", "y"]);
    let takes_parts = takes_parts(integrand, task.variable);
    let most_work = MOST_WORK_PER_CANDIDATE + MOST_WORK_PER_NODE * integrand.node_count() as usize;
    for inner in candidates(integrand, task.variable) {
        if takes_parts && !task.facts.is_real(&inner) {
            continue;
        }
        let base = inner.as_call().and_then(|(function, _)| function.jacobi());
        let settings =
            Settings { base: base.unwrap_or(Settings::default().base), ..Settings::default() };
        let search = || outer_function(integrand, &inner, &t, task, settings);
        let outer = task.facts.bounded(Allowance::of(most_work), search);
        let Some(outer) = outer.transpose()?.flatten() else {
            continue;
        };
        // Roots of such a root could not be related to the integrand's own.
        let is_nested =
            |found: &Found| found.settings.split_roots && inner.is_root() && inner.has_call();
        if let Some(mut found) =
            through(&outer, &t, &inner, task, notes)?.filter(|found| !is_nested(found))
        {
            // The outer antiderivative may differ at +∞ and −∞.
            for pole in super::cuts::poles(&inner, task.variable)
                .into_iter()
                .filter(|pole| task.facts.strict_sign(pole).is_none())
            {
                task.facts.state_condition(&Condition::NonZero(pole));
            }
            found.settings.base = match inner.as_quotient() {
                _ if found.settings.first_quarter => found.settings.base,
                Some((jacobi, ..)) if found.settings.split_roots => jacobi,
                _ => settings.base,
            };
            found.settings.expand_signs |=
                found.settings.split_roots && inner.as_quotient().is_some();
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Whether a new variable must be real: it is read as a real symbol, whose parts are plain.
pub fn takes_parts(integrand: &Expr, variable: &str) -> bool {
    super::has_varying(integrand, variable, |function| {
        function.family() == Family::Parts || function == Function::Abs
    })
}

/// Integrates `outer` over t and puts `inner` for t; none if that is unsupported.
pub fn through(
    outer: &Expr,
    t: &Expr,
    inner: &Expr,
    task: Task<'_>,
    notes: &Notes,
) -> Result<Option<Found>> {
    let name = t.as_symbol().unwrap_or_default();
    let inner_task = Task { variable: name, depth: task.depth + 1, limits: None, ..task };
    let (found, log) = task.facts.attempt(|| {
        task.facts.with_definition(name, inner, || antiderivative(outer, inner_task, notes))
    });
    let Some(found) = unless_unsupported(found)? else { return Ok(None) };
    task.facts.keep(log);
    let (back, mut notes) =
        (|tree: &Expr| tree.substitute(&[(name, inner.clone())]), notes.fresh());
    notes.step(|| (format!("Substitute {t} = {inner}"), Some(outer.clone())));
    notes.absorb(found.notes);
    let mut hints = found.hints;
    if !hints.is_empty() {
        let mut field = Field::new(task.facts, Some(task.variable), &[inner], Settings::default())?;
        let slope = Differentiator::new(&mut field).terms_of(inner)?;
        let slope = field.tree(&Frac::sum(&slope));
        for hint in &mut hints {
            *hint =
                Hint { amplitude: back(&hint.amplitude), slope: back(&hint.slope) * slope.clone() };
        }
    }
    Ok(Some(Found { expression: back(&found.expression), notes, settings: found.settings, hints }))
}

/// The arguments of the elliptic functions, the other varying parts innermost first, then sn, cn
/// and dn.
fn candidates(integrand: &Expr, variable: &str) -> Vec<Expr> {
    let (mut parts, mut calls) = (Vec::new(), Vec::new());
    integrand.visit(&mut |part| {
        parts.push(part.clone());
        calls.extend(
            part.argument_and_modulus().filter(|(argument, _)| argument.depends_on(variable)),
        );
    });
    parts.pop();
    let usual = calls.first().into_iter().flat_map(|&(u, k)| {
        [Function::Sn, Function::Cn, Function::Dn]
            .map(|function| Expr::call(function, [u.clone(), k.clone()]))
    });
    let is_curved = |part: &Expr| {
        !matches!(part.node(), Node::Sum(_) | Node::Product(_) | Node::Symbol(_))
            && part.depends_on(variable)
    };
    let mut found = Vec::new();
    for part in calls
        .iter()
        .map(|(argument, _)| (*argument).clone())
        .chain(parts)
        .filter(|part| part.find(&is_curved).is_some())
        .chain(usual)
    {
        let is_free = |name: &&str| integrand.depends_on(name);
        // Across a step of the new variable, the outer antiderivative would leap.
        let has_step = super::has_varying(&part, variable, |function| function == Function::Sign);
        if found.len() < MOST_CANDIDATES
            && !has_step
            && !found.contains(&part)
            && part.symbols().iter().all(is_free)
        {
            found.push(part);
        }
    }
    found
}

/// The g with integrand = g(inner)·inner′, as an expression in t, if there is one.
fn outer_function(
    integrand: &Expr,
    inner: &Expr,
    t: &Expr,
    task: Task<'_>,
    settings: Settings,
) -> Result<Option<Expr>> {
    let variable = task.variable;
    // One of the twelve becomes the field's z, so its other spellings are found too.
    let is_jacobi = inner.as_call().is_some_and(|(function, _)| function.jacobi().is_some());
    let mut field = Field::new(task.facts, Some(variable), &[inner, integrand], settings)?;
    let substituted = field.read(inner)?;
    let spellings = [inner.clone(), field.tree(&substituted)];
    let replaced = |tree: &Expr| tree.replace(&|part| spellings.contains(part).then(|| t.clone()));
    let source =
        if is_jacobi && substituted.as_var().is_some_and(|var| field.ring().root(var).is_none()) {
            integrand.clone()
        } else {
            replaced(integrand)
        };
    let slope = Differentiator::new(&mut field).of(&substituted)?;
    let is_linear = !field.varies(&slope)
        && field.varying_atoms(&substituted).iter().all(|var| Some(var) == field.variable());
    if slope.is_zero() || is_linear {
        return Ok(None);
    }
    let quotient = (field.read(&source)? * slope.lazy_reciprocal()).reduced();
    if mixes_moduli(&field, &quotient) {
        return Ok(None);
    }
    let quotient = quotient
        .rationalised(&|var, _| matches!(field.atom(var).meaning, Meaning::Jacobi(..)))
        .factor_where(|_, exponent| exponent < 0)
        .reduced();
    let lowered = |power: i32| -> Frac { &quotient * substituted.pow(-power) };
    let outer = (0..=if is_jacobi { 0 } else { MOST_POWER })
        .map(|power| replaced(&field.tree(&lowered(power))) * t.powi(power.into()));
    Ok(outer.into_iter().find(|outer| !outer.depends_on(variable)))
}

/// Whether the variable itself is an argument under two moduli. One substitution cannot take both
/// away, and clearing the roots of both from a denominator is slow.
fn mixes_moduli(field: &Field, value: &Frac) -> bool {
    let triples = field.triples_in(value).into_iter().map(|index| field.triple(index));
    let moduli: Vec<usize> = triples
        .filter(|triple| {
            field.variable().is_some_and(|var| triple.argument.support().contains(var))
        })
        .map(|triple| triple.modulus)
        .collect();
    moduli.iter().any(|modulus| *modulus != moduli[0])
}
