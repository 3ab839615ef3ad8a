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
pub mod sums;

pub use algebraic::LinearRoot;
pub use cuts::poles as poles_of;
pub use legendre::rationalised;
pub use real_powers::{constant_factor, monomial_exponents};

use crate::answer::Notes;
use crate::error::{Error, ErrorKind, Result};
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

/// An antiderivative by the first method that gives one.
pub fn antiderivative(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    if integrand.call_in_modulus(task.variable).is_some() {
        return modulus::integrate(integrand, task, notes);
    }
    radicals::require_few_roots(integrand, task.variable)?;
    sums::integrate(integrand, task, notes)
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
