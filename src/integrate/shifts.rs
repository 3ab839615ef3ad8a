//! Products of functions at u + a and at u + b.
//!
//! Only the difference δ of the arguments matters, so it is made one symbol. The addition theorem
//! then puts poles at sn² = 1/(k²·sn²δ), whose Π and logarithm are logarithms of Θ, by Jacobi's
//! form of the third kind. Those at the poles that the integrand lacks cancel.

use super::parts::{self, Ground};
use super::{Found, Task};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Regime;
use crate::normalise::{Field, Meaning, Settings, Triple};
use crate::order::Ordered;
use crate::rules;
use crate::tidy::{Tidier, recollected};

/// An argument and its constant distance from the first, which a new symbol stands for.
struct Shift {
    argument: Expr,
    symbol: Expr,
    distance: Expr,
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let calls = super::arguments_of(integrand, task.variable);
    let is_rational =
        !super::has_varying(integrand, task.variable, |function| function.jacobi().is_none());
    if calls.len() < 4
        || task.form != super::Form::Legendre
        || !is_rational
        || calls.chunks(2).any(|call| call[1] != calls[1])
    {
        return Ok(None);
    }
    let mut arguments: Vec<&Expr> = calls.iter().step_by(2).collect();
    arguments.order_by_key(|argument| argument.size());
    let (base, k) = (arguments[0], &calls[1]);
    let Some(shifts) = shifts(integrand, &arguments, task)? else { return Ok(None) };
    let shifted = integrand.replace(&|part| {
        let (function, _) = part.as_call()?;
        let shift = shifts
            .iter()
            .find(|shift| part.argument_and_modulus() == Some((&shift.argument, k)))?;
        Some(Expr::call(function, [base.clone() + shift.symbol.clone(), k.clone()]))
    });
    let values: Vec<(&str, Expr)> = shifts
        .iter()
        .map(|shift| (shift.symbol.as_symbol().unwrap_or_default(), shift.distance.clone()))
        .collect();
    let mut notes = notes.fresh();
    let definitions: Vec<_> = values.iter().map(|(name, value)| (*name, value)).collect();
    let found = task.facts.with_definitions(&definitions, || {
        in_theta_functions(&shifted, base, &shifts, task, &mut notes)
    })?;
    let Some(expression) = found else { return Ok(None) };
    let restored = expression.replace(&|part| {
        shifts
            .iter()
            .find(|shift| base.clone() + shift.symbol.clone() == *part)
            .map(|shift| shift.argument.clone())
    });
    let restored = restored.substitute(&values);
    let expression = if shifts.len() > 1 {
        recollected(task.facts, &restored, task.variable, Settings::default())?
    } else {
        restored
    };
    notes.step(|| ("Jacobi's form of the third kind, in Θ".to_owned(), Some(expression.clone())));
    Ok(Some(Found { expression, notes, settings: Settings::default(), hints: Vec::new() }))
}

/// None unless every distance is a real constant that holds no quarter period.
fn shifts(integrand: &Expr, arguments: &[&Expr], task: Task<'_>) -> Result<Option<Vec<Shift>>> {
    let mut field = Field::new(task.facts, Some(task.variable), &[], Settings::AS_WRITTEN)?;
    let (base, mut shifts) = (field.read(arguments[0])?, Vec::<Shift>::new());
    for &argument in &arguments[1..] {
        let distance = field.read(argument)? - &base;
        if distance.is_zero()
            || field.varies(&distance)
            || !field.is_real(&distance)
            || field.tree(&distance).calls(|function| function == Function::EllipticK)
        {
            return Ok(None);
        }
        let taken: Vec<&Expr> =
            shifts.iter().map(|shift| &shift.symbol).chain([integrand]).collect();
        let symbol = Expr::fresh_symbol(&taken, &["delta"]);
        shifts.push(Shift {
            argument: argument.clone(),
            symbol,
            distance: Tidier::new(&mut field).argument(&distance),
        });
    }
    Ok(Some(shifts))
}

/// None if the Θ functions do not make the answer smaller.
fn in_theta_functions(
    shifted: &Expr,
    base: &Expr,
    shifts: &[Shift],
    task: Task<'_>,
    notes: &mut Notes,
) -> Result<Option<Expr>> {
    let mut field = Field::new(task.facts, Some(task.variable), &[shifted], Settings::default())?;
    let value = field.read(shifted)?;
    let ground = Ground::of(&mut field, &value, task.form)?;
    let Some(triple) =
        ground.triple().filter(|triple| field.regime(triple.modulus) == Regime::Small)
    else {
        return Ok(None);
    };
    let plain = parts::integrate(&mut field, &ground, &value, notes)?;
    let mut terms = plain.clone();
    for shift in shifts {
        let (distance, written) = (field.read(&shift.symbol)?, base.clone() + shift.symbol.clone());
        field.spell_as(&(&triple.argument + &distance), written);
        terms = terms
            .into_iter()
            .map(|term| rewritten(&mut field, triple, &distance, term))
            .collect::<Result<_>>()?;
    }
    let [plain, in_theta] =
        [plain, terms].map(|terms| Tidier::new(&mut field).antiderivative(&terms));
    // Opened up, ns·(cn·a + sn·b) is cs·a + b.
    let apart = in_theta.distributed(&|factor| factor.depends_on(task.variable));
    let apart = apart
        .iter()
        .map(|term| term_by_term(&mut field, term, task.variable))
        .collect::<Result<Vec<_>>>()?;
    let in_theta =
        [in_theta, Expr::sum(apart)].into_iter().min_by_key(Expr::size).expect("two spellings");
    Ok(Some(if in_theta.size() < plain.size() { in_theta } else { plain }))
}

/// A term with Π(u, n) and log(1 − n·sn²) in Θ, for n = k²·sn²δ.
fn rewritten(field: &mut Field, triple: &Triple, distance: &Frac, mut term: Frac) -> Result<Frac> {
    let modulus = field.modulus(triple.modulus).clone();
    let n = &modulus.m * field.call(Function::Sn, &[distance.clone(), modulus.k.clone()])?.pow(2);
    let form = Frac::one() - &n * field.ring().var(triple.z).pow(2);
    for var in field.varying_atoms(&term).iter() {
        let function = match &field.atom(var).meaning {
            Meaning::Call(Function::Pi, arguments) if arguments[1].equals(&n) => Function::Pi,
            Meaning::Call(Function::Log, arguments) if !field.varies(&(&arguments[0] / &form)) => {
                Function::Log
            }
            _ => continue,
        };
        let mut value = field.apply(
            rules::row("theta-forms", function.name()).rule(0),
            &[&triple.argument, distance, &modulus.k],
        )?;
        if function == Function::Pi {
            value = parts::with_zeta(field, &value, &[distance.clone(), modulus.k.clone()])?
                .unwrap_or(value);
        }
        term = term.substitute(var, &value).unwrap_or(term).reduced();
    }
    Ok(term)
}

/// A product with its constant factor written as a sum of products.
fn term_by_term(field: &mut Field, term: &Expr, variable: &str) -> Result<Expr> {
    let (varying, constant): (Vec<Expr>, Vec<Expr>) =
        term.factors().iter().cloned().partition(|factor| factor.depends_on(variable));
    let terms = field.read(&Expr::product(constant))?.terms();
    let mut tidier = Tidier::new(field);
    Ok(Expr::sum(terms.iter().map(|term| tidier.product(term)).collect::<Vec<_>>())
        * Expr::product(varying))
}
