//! A constant such as √a inside a radicand, as a symbol of its own.
//!
//! Arithmetic on the root itself clears it from denominators, which brings in factors such as
//! 1 − a, and hides how the roots that follow depend on each other.

use super::radicands;
use crate::answer::Notes;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Function, Mark};
use crate::facts::Trial;
use crate::integrate::{Found, Task};
use crate::normalise::Field;
use crate::verify::Hint;

/// A real root of symbols inside a varying radicand, unless a limit may be written in it.
fn first_surd<'a>(integrand: &'a Expr, task: Task<'_>) -> Option<&'a Expr> {
    let is_in_limit = |surd: &Expr| {
        let holds_it = |end: &Expr| surd.symbols().iter().any(|name| end.depends_on(name));
        task.limits.into_iter().flatten().any(|end| end.has(Mark::Root) && holds_it(end))
    };
    let is_surd = |part: &Expr| {
        part.is_root()
            && !part.is_numeric()
            && !part.depends_on(task.variable)
            && !is_in_limit(part)
    };
    radicands(integrand, task.variable)
        .into_iter()
        .find_map(|radicand| radicand.find_marked(Mark::Root, &is_surd))
        .filter(|surd| task.facts.is_real(surd))
}

/// An antiderivative found with a symbol for the first surd. None if there is no surd, or if its relation
/// to other constants matters, as in (x + √a)·(x² − a).
pub fn as_symbols(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let Some(surd) = first_surd(integrand, task) else { return Ok(None) };
    // A root sum would hide that two of its roots are one.
    let has_value = |found: &Found| {
        !found.expression.calls(|function| function == Function::RootSum)
            && Field::new(task.facts, Some(task.variable), &[&found.expression], found.settings)
                .and_then(|mut field| field.read_all(found.expression.terms()))
                .is_ok()
    };
    let work = || {
        let found = unless_unsupported(with_symbol_for(surd, integrand, task, notes))?;
        Ok(found.flatten().filter(has_value))
    };
    match task.facts.trial(work, |found, _| matches!(found, Ok(Some(_)))) {
        Trial::Kept(found) | Trial::Undone(found) => found,
    }
}

fn with_symbol_for(
    surd: &Expr,
    integrand: &Expr,
    task: Task<'_>,
    notes: &Notes,
) -> Result<Option<Found>> {
    let variable = Expr::symbol(task.variable);
    let inputs: Vec<&Expr> =
        [integrand, &variable].into_iter().chain(task.limits.into_iter().flatten()).collect();
    let symbol = Expr::fresh_symbol(&inputs, &["s", "r"]);
    let name = symbol.as_symbol().unwrap_or_default();
    let renamed = integrand.replace(&|part| (part == surd).then(|| symbol.clone()));
    let Some(found) =
        task.facts.with_definition(name, surd, || super::integrate(&renamed, task, notes))?
    else {
        return Ok(None);
    };
    let (back, mut notes) = (|tree: &Expr| tree.substitute(&[(name, surd.clone())]), notes.fresh());
    notes.step(|| (format!("Write {symbol} for {surd}"), Some(renamed)));
    notes.absorb(found.notes);
    let hint_back =
        |hint: &Hint| Hint { amplitude: back(&hint.amplitude), slope: back(&hint.slope) };
    let hints = found.hints.iter().map(hint_back).collect();
    Ok(Some(Found { expression: back(&found.expression), notes, hints, ..found }))
}
