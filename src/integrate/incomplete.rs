//! Incomplete integrals and inverse functions, with their value as the new variable.
//!
//! With u = F(φ, k), or u = arcpq(x, k), the integrand is a polynomial in u, epsilon and Pi over
//! the Jacobi functions of u, which integrates by parts.

use super::{Form, Found, Task, routes};

use crate::answer::Notes;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Function, Jacobi};
use crate::facts::{Regime, Sign};
use crate::normalise::{Field, Settings};
use crate::rules;
use crate::tidy::Tidier;
use crate::verify::Differentiator;

/// The change of variable: `inner`, which is linear in the old variable, is `direct` of the new.
struct Change {
    /// The new variable, in the old one.
    argument: Expr,
    inner: Expr,
    /// am, or one of the twelve.
    direct: Function,
    modulus: Expr,
    symbol: Expr,
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let Some(change) = Change::of(integrand, task.variable) else { return Ok(None) };
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], Settings::default())?;
    let inner = field.read(&change.inner)?;
    let slope = Differentiator::new(&mut field).of(&inner)?;
    if slope.is_zero() || field.varies(&slope) || !field.is_real(&inner) || !change.is_real(task) {
        return Ok(None);
    }
    let offset = inner - &slope * field.ring().var(0);
    let old_variable = (change.call(change.direct) - field.tree(&offset)) / field.tree(&slope);
    let speed = rules::row("partials", change.direct.name())
        .rule(0)
        .apply(&[change.symbol.clone(), change.modulus.clone()]);
    let outer =
        change.rewritten(&mut field, integrand, &old_variable)? * speed / field.tree(&slope);
    let name = change.symbol.as_symbol().unwrap_or_default();
    let inner_task =
        Task { variable: name, form: Form::Legendre, depth: task.depth + 1, limits: None, ..task };
    let found = task
        .facts
        .with_definition(name, &change.argument, || routes::integrate(&outer, inner_task, notes));
    let explained = |error: Error| match error.kind() {
        ErrorKind::Unsupported => {
            Error::unsupported(format!("with {name} = {}, {error}", change.argument))
        }
        _ => error,
    };
    let Some(found) = found.map_err(explained)? else { return Ok(None) };
    let mut notes = notes.fresh();
    notes.step(|| (format!("Substitute {name} = {}", change.argument), Some(outer)));
    notes.absorb(found.notes);
    let back = found.expression.substitute(&[(name, change.argument.clone())]);
    let terms = field.read_all(&back.distributed(&|factor| factor.depends_on(task.variable)))?;
    let expression = Tidier::new(&mut field).antiderivative(&terms);
    Ok(Some(Found { expression, notes, settings: Settings::default(), hints: Vec::new() }))
}

impl Change {
    fn of(integrand: &Expr, variable: &str) -> Option<Self> {
        let is_inverse =
            |function: Function| function.takes_amplitude() || function.inverted().is_some();
        if !integrand.calls(is_inverse) {
            return None;
        }
        let call = integrand.find_call(&|part| {
            part.as_call().is_some_and(|(function, _)| is_inverse(function))
                && part.depends_on(variable)
        })?;
        let (function, arguments) = call.as_call()?;
        let (first, modulus) = (arguments[0].clone(), arguments.last()?.clone());
        let symbol = Expr::fresh_symbol(&[integrand, &Expr::symbol(variable)], &["u", "v", "w"]);
        if let Some(jacobi) = function.inverted() {
            return Some(Self {
                argument: call.clone(),
                inner: first,
                direct: jacobi.function(),
                modulus,
                symbol,
            });
        }
        let argument = Expr::call(Function::LegendreF, [first.clone(), modulus.clone()]);
        let (direct, inner) = match first.as_call() {
            Some((Function::Asin, [x])) => (Function::Sn, x.clone()),
            Some((Function::Acos, [x])) => (Function::Cn, x.clone()),
            Some((Function::Atan, [x])) => (Function::Sc, x.clone()),
            _ => (Function::Am, first),
        };
        Some(Self { argument, inner, direct, modulus, symbol })
    }

    fn call(&self, function: Function) -> Expr {
        Expr::call(function, [self.symbol.clone(), self.modulus.clone()])
    }

    /// Supposes that the new variable is real, and keeps it on one side of a pole.
    fn is_real(&self, Task { facts, .. }: Task<'_>) -> bool {
        if !matches!(facts.regime(&self.modulus.powi(2)), Regime::Small | Regime::Negative) {
            return false;
        }
        self.direct
            .jacobi()
            .is_none_or(|jacobi| facts.suppose_in_range(jacobi, &self.inner, &self.modulus))
    }

    /// The integrand in the new variable.
    fn rewritten(&self, field: &mut Field, integrand: &Expr, old_variable: &Expr) -> Result<Expr> {
        let variable = field.variable_name().unwrap_or_default().to_owned();
        let (mut images, mut parts) =
            (vec![(self.argument.clone(), self.symbol.clone())], Vec::new());
        integrand.visit(&mut |part| parts.extend(part.depends_on(&variable).then_some(part)));
        for part in parts {
            let image =
                if part.is_root() { self.root(field, part)? } else { self.function(field, part)? };
            images.extend(image.map(|image| (part.clone(), image)));
        }
        images.push((Expr::symbol(&variable), old_variable.clone()));
        Ok(integrand.replace(&|part| {
            images.iter().find(|(source, _)| source == part).map(|(_, image)| image.clone())
        }))
    }

    /// E or Π at the same amplitude, as a function of the new variable.
    fn function(&self, field: &mut Field, part: &Expr) -> Result<Option<Expr>> {
        let (function, arguments) = match part.as_call() {
            Some((Function::LegendreE, arguments)) => (Function::Epsilon, arguments),
            Some((Function::LegendrePi, arguments)) => (Function::Pi, arguments),
            _ => return Ok(None),
        };
        let at = |u: &Expr| Expr::call(function, [u].into_iter().chain(&arguments[1..]).cloned());
        Ok(field.read(&at(&self.argument))?.equals(&field.read(part)?).then(|| at(&self.symbol)))
    }

    /// A square root whose radicand is a positive multiple of the squares of copolar functions.
    fn root(&self, field: &mut Field, part: &Expr) -> Result<Option<Expr>> {
        let (base, exponent) = part.as_power();
        let Some(halves) = (exponent * Expr::integer(2)).as_integer() else { return Ok(None) };
        let direct = self.direct.jacobi().unwrap_or(Jacobi::SN);
        let [first, second] =
            direct.other_letters().map(|letter| Jacobi::new(letter, direct.below).function());
        let choices: &[&[Function]] = match self.direct {
            Function::Am => &[&[Function::Dn]],
            _ => &[&[first], &[second], &[first, second]],
        };
        let radicand = field.read(base)?;
        for functions in choices {
            let product = Expr::product(functions.iter().map(|&function| self.call(function)));
            let value = field.read(&product.substitute(&[(
                self.symbol.as_symbol().unwrap_or_default(),
                self.argument.clone(),
            )]))?;
            let ratio = (&radicand / value.pow(2).reduced()).normal();
            if !field.varies(&ratio)
                && field.decide(&ratio) == Some(Sign::Positive)
                && let Some(sign) = field.sign(&value)
            {
                return Ok(Some(sign.times(field.tree(&ratio).sqrt() * product).powi(halves)));
            }
        }
        Ok(None)
    }
}
