//! A definite integral's Legendre integrals, in Carlson's RF, RD and RJ.

use crate::algebra::Frac;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Sign};
use crate::integrate::radicals::SETTINGS;
use crate::normalise::Field;
use crate::tidy::{self, Tidier};
use crate::{rules, verify};

/// The same value. The quarter that each amplitude lies in is logged.
pub fn in_carlson_form(facts: &Facts, value: &Expr) -> Result<Expr> {
    let mut field = Field::new(facts, None, &[value], SETTINGS)?;
    let converted = converted(&mut field, value)?;
    let terms = field.read_all(&converted.distributed(&|factor| factor.has_call()))?;
    let tidied = tidy::smallest(&mut field, &terms);
    Ok(if tidied.size() <= converted.size() { tidied } else { converted })
}

fn converted(field: &mut Field, tree: &Expr) -> Result<Expr> {
    let Some((function, arguments)) =
        tree.as_call().filter(|(function, _)| function.takes_modulus())
    else {
        let mut images = tree
            .children()
            .map(|child| converted(field, child))
            .collect::<Result<Vec<_>>>()?
            .into_iter();
        return Ok(tree.map_children(|child| images.next().unwrap_or_else(|| child.clone())));
    };
    let (kind, amplitude) = match function {
        Function::EllipticK => (Function::LegendreF, None),
        Function::EllipticE => (Function::LegendreE, None),
        Function::EllipticPi => (Function::LegendrePi, None),
        _ if function.takes_amplitude() => (function, Some(&arguments[0])),
        _ => return Ok(tree.clone()),
    };
    let m = field.read(&arguments[arguments.len() - 1].powi(2))?;
    let n = if kind == Function::LegendrePi {
        field.read(&arguments[arguments.len() - 2])?
    } else {
        Frac::zero()
    };
    let complete = symmetric(field, kind, &Frac::one(), &m, &n)?;
    let Some(amplitude) = amplitude else { return Ok(complete) };
    let unknown = || {
        Error::unsupported(format!("the amplitude {} has no Carlson form here", amplitude.quoted()))
    };
    let square = match verify::sine_squared(field, amplitude)? {
        Some(square) => square,
        None => field.read(&Expr::call(Function::Sin, [amplitude.clone()]))?.pow(2),
    };
    let part = symmetric(field, kind, &square.reduced().lazy_reciprocal(), &m, &n)?;
    let quarter = quarter_of(field.facts(), amplitude).ok_or_else(unknown)?;
    let whole = Expr::integer((quarter + 1).div_euclid(2) * 2) * complete;
    Ok(if quarter % 2 == 0 { whole + part } else { whole - part })
}

/// The rule for an amplitude in the first quarter, whose cosecant has the square c.
fn symmetric(field: &mut Field, kind: Function, c: &Frac, m: &Frac, n: &Frac) -> Result<Expr> {
    let mut tidier = Tidier::new(field);
    let arguments = [c - Frac::one(), c - m, c.clone(), c - n, m.clone(), n.clone()]
        .map(|value| tidier.argument(&value.reduced()));
    Ok(rules::row("carlson-of-amplitude", kind.name()).rule(0).apply(&arguments))
}

/// The j with j·π/2 ≤ amplitude ≤ (j + 1)·π/2. An inverse function's own range needs no condition.
fn quarter_of(facts: &Facts, amplitude: &Expr) -> Option<i64> {
    let quarter = (facts.estimate(amplitude)? / std::f64::consts::FRAC_PI_2).floor() as i64;
    let settle = |value: Expr| facts.sign(&value).or_else(|| facts.decide(&value));
    match (
        amplitude.factors().first().and_then(Expr::as_integer),
        amplitude.factors().last()?.as_call(),
    ) {
        (None | Some(-1), Some((_, [argument]))) if amplitude.factors().len() <= 2 => {
            settle(argument.clone())?
        }
        (Some(2 | -2), Some((Function::Atan, [argument]))) => {
            settle(argument.clone())? * settle(Expr::integer(1) - argument.powi(2))?
        }
        _ => {
            let corner = |count: i64| amplitude.clone() - Expr::pi() * Expr::ratio(count, 2);
            settle(corner(quarter)).filter(|&side| side == Sign::Positive)?
                * settle(corner(quarter + 1))?
        }
    };
    Some(quarter)
}
