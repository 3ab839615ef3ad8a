//! Finding antiderivatives. Nothing here is trusted: `verify` checks whatever it returns.
//!
//! Notation, as in Labahn and Humphries' "Symbolic Integration of Jacobi Elliptic Functions in
//! Maple": z is the chosen function, p and q are copolar with it, z′ = κ·p·q and z′² = ω(z).

mod algebraic;
mod carlson;
mod closing;
mod cuts;
mod degenerate;
mod end_table;
mod hermite;
mod horowitz;
mod incomplete;
mod inverses;
pub mod leaps;
mod legendre;
mod logarithms;
pub mod modulus;
mod parts;
mod poles;
pub mod radicals;
mod real_powers;
mod routes;
mod shifts;
mod signs;
mod simple_poles;
mod substitution;

pub use algebraic::LinearRoot;
pub use cuts::poles as poles_of;
pub use legendre::rationalised;
pub use real_powers::{constant_factor, monomial_exponents};

use crate::answer::Notes;
use crate::error::{Error, ErrorKind, Result, unless_unsupported};
use crate::expr::{Expr, Function};
use crate::facts::Facts;
use crate::normalise::Settings;
use crate::verify::Hint;

/// Which standard integrals an answer is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// u, epsilon and Pi: continuous along the real line.
    #[default]
    Legendre,
    /// RF, RD and RJ: symmetric in c, d and n, and valid for 0 < u < K.
    Carlson,
}

impl std::str::FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "legendre" => Ok(Self::Legendre),
            "carlson" => Ok(Self::Carlson),
            _ => {
                Err(Error::input(format!("unknown form `{name}`"))
                    .with_help("use legendre or carlson"))
            }
        }
    }
}

/// What to integrate over, and how.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub facts: &'a Facts,
    pub variable: &'a str,
    pub form: Form,
    /// Substitutions made so far.
    pub depth: usize,
    /// The ends of the path, if the antiderivative is for a definite integral in radicals.
    pub limits: Option<[&'a Expr; 2]>,
}

/// An antiderivative that has not been verified yet.
pub struct Found {
    pub expression: Expr,
    pub notes: Notes,
    /// How it reads most cheaply, and whether it needs the first quarter period.
    pub settings: Settings,
    pub hints: Vec<Hint>,
}

type Method = fn(&Expr, Task<'_>, &Notes) -> Result<Option<Found>>;

/// Terms with different arguments or moduli are integrated apart, since that is smaller.
pub fn antiderivative(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    if integrand.call_in_modulus(task.variable).is_some() {
        return modulus::integrate(integrand, task, notes);
    }
    radicals::require_few_roots(integrand, task.variable)?;
    let terms = integrand.distributed(&|factor| factor.depends_on(task.variable));
    if terms.len() == 1 {
        let opened = real_powers::multiplied_out(integrand, task.variable);
        let apart = opened.map(|sum| task.facts.attempt(|| antiderivative(&sum, task, notes)));
        if let Some((found, log)) = apart
            && let Some(found) = unless_unsupported(found)?
        {
            task.facts.keep(log);
            return Ok(found);
        }
        return by_any_method(integrand, task, notes);
    }
    // Such a term has a short answer of its own, and a long one as part of a radical.
    let is_real_power = |term: &Expr| real_powers::is_real_power(term, task.variable);
    let mut groups: Vec<(Vec<Expr>, Vec<Expr>)> = Vec::new();
    for term in terms {
        crate::budget::spend(20 * groups.len());
        let key = arguments_of(&term, task.variable);
        let joins = |(arguments, others): &&mut (Vec<Expr>, Vec<Expr>)| {
            *arguments == key && !is_real_power(&term) && !is_real_power(&others[0])
        };
        match groups.iter_mut().find(joins) {
            Some((_, terms)) => terms.push(term),
            None => groups.push((key, vec![term])),
        }
    }
    if let ([_, _], Some(at)) = (
        &groups[..],
        groups
            .iter()
            .position(|(_, terms)| terms.iter().all(|term| !term.depends_on(task.variable))),
    ) && !is_real_power(&groups[1 - at].1[0])
    {
        let constants = groups.remove(at).1;
        groups[0].1.extend(constants);
    }
    let apart = sum_of(
        groups.iter().map(|(_, terms)| {
            let together = by_any_method(&Expr::sum(terms.iter().cloned()), task, notes);
            or_else_if_unsupported(
                together,
                (terms.len() > 1).then_some(|| {
                    sum_of(terms.iter().map(|term| by_any_method(term, task, notes)), task)
                }),
            )
        }),
        task,
    );
    let apart = apart.and_then(|mut found| {
        // Each term's functions are positive at its own argument, which expanding would hide.
        if found.settings.first_quarter && groups.len() > 1 {
            if groups.iter().any(|(arguments, _)| arguments.len() > 2) {
                return Err(Error::unsupported(
                    "one term holds on a quarter period only, and another mixes arguments",
                )
                .with_help("integrate the terms one at a time"));
            }
            found.settings.expand_arguments = false;
        }
        Ok(found)
    });
    or_else_if_unsupported(
        apart,
        (groups.len() > 1 && !groups.iter().any(|(_, terms)| is_real_power(&terms[0])))
            .then_some(|| by_any_method(integrand, task, notes)),
    )
}

/// Tries again another way, if there is one, and keeps the first obstacle if that fails too.
fn or_else_if_unsupported(
    first: Result<Found>,
    second: Option<impl FnOnce() -> Result<Found>>,
) -> Result<Found> {
    match (first, second) {
        (Err(obstacle), Some(second)) if obstacle.kind() == ErrorKind::Unsupported => second()
            .map_err(|other| if other.kind() == ErrorKind::Unsupported { obstacle } else { other }),
        (other, _) => other,
    }
}

impl Found {
    /// The sum of two antiderivatives, each as it is written.
    pub fn plus(mut self, other: Self) -> Self {
        let [ours, theirs] = [self.settings, other.settings];
        self.notes.absorb(other.notes);
        self.hints.extend(other.hints);
        let settings = Settings {
            first_quarter: ours.first_quarter || theirs.first_quarter,
            real_arguments: ours.real_arguments || theirs.real_arguments,
            expand_signs: ours.expand_signs || theirs.expand_signs,
            split_roots: ours.split_roots || theirs.split_roots,
            ..Settings::default()
        };
        crate::budget::spend(self.expression.terms().len());
        Self { expression: self.expression + other.expression, settings, ..self }
    }
}

fn sum_of(parts: impl Iterator<Item = Result<Found>>, task: Task<'_>) -> Result<Found> {
    let parts = parts.collect::<Result<Vec<_>>>()?;
    // Read on the first quarter, a term that did not ask for that would lose its signs.
    let is_alike = |part: &Found| part.settings.first_quarter == parts[0].settings.first_quarter;
    let may_collect = parts.len() > 1 && parts.iter().all(is_alike);
    let mut total = parts.into_iter().reduce(Found::plus).expect("a sum has a term");
    if may_collect && !total.settings.split_roots {
        let settings = Settings { expand_signs: false, ..total.settings };
        total.expression =
            crate::tidy::recollected(task.facts, &total.expression, task.variable, settings)?;
    }
    Ok(total)
}

/// The varying arguments of `floor`, at whose whole values an integrand jumps.
pub fn steps_in<'a>(integrand: &'a Expr, variable: &str) -> Vec<&'a Expr> {
    let mut found = Vec::new();
    if integrand.calls(|function| function == Function::Floor) {
        integrand.visit_calls(&mut |_, function, arguments| {
            found.extend(
                arguments.first().filter(|x| function == Function::Floor && x.depends_on(variable)),
            )
        });
    }
    found
}

/// Each varying argument of an elliptic function, followed by its modulus.
fn arguments_of(term: &Expr, variable: &str) -> Vec<Expr> {
    let mut found: Vec<(&Expr, &Expr)> = Vec::new();
    term.visit_calls(&mut |part, _, _| {
        found.extend(
            part.argument_and_modulus().filter(|call @ (argument, _)| {
                !found.contains(call) && argument.depends_on(variable)
            }),
        )
    });
    found.into_iter().flat_map(|(u, k)| [u.clone(), k.clone()]).collect()
}

/// Whether the twelve, and their circular and hyperbolic cases, vary at several arguments or moduli.
pub fn mixes_arguments(integrand: &Expr, variable: &str) -> bool {
    let mut places = Vec::new();
    integrand.visit_calls(&mut |part, _, _| {
        let call = part.as_quotient().filter(|_| part.depends_on(variable));
        places.extend(call.map(|(_, argument, modulus)| (argument, modulus)));
    });
    places.iter().any(|place| *place != places[0])
}

/// A method answers `None` for an integrand that is not its kind, and `unsupported` for one of
/// its kind that it cannot finish.
fn by_any_method(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    const METHODS: [Method; 15] = [
        incomplete::integrate,
        radicals::periodic::integrate_degenerate,
        carlson::even_powers,
        degenerate::integrate,
        shifts::integrate,
        routes::integrate,
        algebraic::integrate,
        radicals::integrate,
        radicals::binomial::integrate,
        algebraic::by_linear_root,
        substitution::integrate,
        signs::integrate,
        inverses::integrate,
        real_powers::integrate,
        radicals::periodic::integrate,
    ];
    let mut obstacle = None;
    for (at, method) in METHODS.into_iter().enumerate() {
        let (outcome, log) = task.facts.attempt(|| method(integrand, task, notes));
        match outcome {
            Ok(Some(found)) => {
                task.facts.keep(log);
                return Ok(found);
            }
            Ok(None) => {}
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                // A method for radicals knows more about a root than the earlier ones do.
                obstacle =
                    if radicals::has_root(integrand, task.variable) && at + 1 == METHODS.len() {
                        Some(error)
                    } else {
                        obstacle.or(Some(error))
                    }
            }
            Err(error) => return Err(error),
        }
    }
    Err(obstacle.unwrap_or_else(|| {
        Error::unsupported(format!("no method applies to {}", integrand.quoted()))
    }))
}

/// Whether a varying function of this kind occurs.
pub fn has_varying(integrand: &Expr, variable: &str, test: fn(Function) -> bool) -> bool {
    let passes = |call: &Expr| {
        call.as_call().is_some_and(|(function, _)| test(function)) && call.depends_on(variable)
    };
    integrand.calls(test) && integrand.find_call(&passes).is_some()
}
