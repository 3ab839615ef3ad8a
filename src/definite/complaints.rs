//! The words for an integral that diverges, or that cannot be shown not to.

use crate::error::Error;
use crate::expr::Expr;
use crate::limits;

pub const NAME_THE_CONSTANTS: &str = "say where the constants lie with --assume or --near";

fn unsigned(zero: &Expr) -> Expr {
    if zero.has_minus_sign() { -zero.clone() } else { zero.clone() }
}

pub fn pole_at(variable: &str, point: &Expr) -> Error {
    Error::diverges(format!("the integrand has a pole at {variable} = {point}"))
}

pub fn pole_where(zero: &Expr) -> Error {
    Error::diverges(format!("the integrand has a pole where {} = 0", unsigned(zero)))
}

pub fn pole_on_every_path() -> Error {
    Error::diverges("the integrand's poles repeat, and every path of this length meets one")
}

pub fn pole_in_quarter(zero: &Expr, argument: &Expr, quarter: i64) -> Error {
    let is_circular = zero.calls(|function| function.as_degenerate().is_some_and(|(_, k)| k == 0));
    let [low, high] = [quarter, quarter + 1].map(|count| match count {
        _ if is_circular => (Expr::ratio(count, 2) * Expr::pi()).to_string(),
        0 => "0".to_owned(),
        1 => "K".to_owned(),
        -1 => "-K".to_owned(),
        _ => format!("{count}*K"),
    });
    Error::diverges(format!(
        "{}, with {argument} between {low} and {high}",
        pole_where(zero).message()
    ))
}

pub fn undecided_at(variable: &str, point: &Expr) -> Error {
    Error::unsupported(format!(
        "it could not be decided how the integral behaves at {variable} = {point}"
    ))
}

pub fn undecided_zero(zero: &Expr) -> Error {
    Error::unsupported(format!(
        "it could not be decided whether the integral converges where {} is zero",
        unsigned(zero).quoted()
    ))
    .with_help(NAME_THE_CONSTANTS)
}

pub fn not_real(factor: &Expr) -> Error {
    Error::unsupported(format!(
        "{} is not known to be real, and its zeros and cuts are sought only on the real line",
        factor.quoted()
    ))
}

pub fn too_many_breaks() -> Error {
    Error::limit(format!("the path passes the limit of {} singular points", limits::BREAKS))
}

/// For a divergence that was found at values which the user did not give.
pub fn for_some_values(divergence: &Error) -> Error {
    Error::unsupported(format!("{} for some values of the constants", divergence.message()))
        .with_help(NAME_THE_CONSTANTS)
}
