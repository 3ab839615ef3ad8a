//! The derivative of F(φ, k) for an amplitude made of inverse circular functions.
//!
//! Its square φ′²/(1 − k²·sin²φ) is rational, so an expression is proved to be F′ by comparing
//! squares exactly. F′ has no zero, so one sign serves a whole regime, and interval arithmetic
//! finds that sign at the point.

use crate::algebra::Frac;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::normalise::Field;

/// What the integrator says F′ is. It only saves taking a nested root, and is checked.
#[derive(Clone, Debug)]
pub struct Hint {
    pub amplitude: Expr,
    pub slope: Expr,
}

#[derive(Clone)]
pub struct Amplitude {
    pub m: Frac,
    pub sine_squared: Frac,
    /// dF/dx.
    pub slope: Frac,
}

/// sin²φ and φ′², and a tree with the sign of φ′.
struct Squares {
    sine: Frac,
    speed: Frac,
    direction: Expr,
}

/// The derivative of a value in the field's variable.
pub type Derivative<'a> = &'a dyn Fn(&mut Field, &Frac) -> Result<Frac>;

impl Amplitude {
    pub fn of(
        field: &mut Field,
        angle: &Expr,
        m: &Frac,
        hints: &[Hint],
        derivative: Derivative<'_>,
    ) -> Result<Self> {
        let unknown =
            || Error::unsupported(format!("the amplitude {} is of no known form", angle.quoted()));
        let Squares { sine, speed, direction } =
            squares(field, angle, derivative)?.ok_or_else(unknown)?;
        let delta_squared = Frac::one() - m * &sine;
        let mut slope = None;
        for hint in hints.iter().filter(|hint| hint.amplitude == *angle) {
            let hinted = field.read(&hint.slope)?;
            slope = slope
                .or(field.is_zero(&(hinted.pow(2) * &delta_squared - &speed)).then_some(hinted));
        }
        let slope = match (slope, field.variable()) {
            (Some(slope), _) => slope,
            (None, variable) => {
                let square = field.in_lowest_terms(
                    &(speed * delta_squared.lazy_reciprocal()),
                    variable.unwrap_or(0),
                );
                let (varying, constant) = square.split(field.varying());
                field.sqrt(&(varying * constant.normal()))?
            }
        };
        let agreement =
            field.facts().sign_at_point(&(direction * field.tree(&slope))).ok_or_else(unknown)?;
        Ok(Self { m: m.clone(), sine_squared: sine, slope: agreement.times(slope) })
    }
}

fn squares(field: &mut Field, angle: &Expr, derivative: Derivative<'_>) -> Result<Option<Squares>> {
    if angle.terms().len() > 1 {
        of_arctangents(field, angle, derivative)
    } else {
        of_one_inverse(field, angle, derivative)
    }
}

/// sin² of an amplitude; none if it is of no known form.
pub fn sine_squared(field: &mut Field, angle: &Expr) -> Result<Option<Frac>> {
    Ok(squares(field, angle, &|_, _| Ok(Frac::zero()))?.map(|squares| squares.sine))
}

/// A whole multiple of an inverse function: the multiple, the function and its argument.
fn as_inverse(term: &Expr) -> Option<(i64, Function, &Expr)> {
    let (multiple, call) = match term.factors() {
        [call] => (1, call),
        [multiple, call] => (multiple.as_integer()?, call),
        _ => return None,
    };
    let (function, [argument]) = call.as_call()? else { return None };
    Some((multiple, function, argument))
}

/// For asin, acos, atan or acot of w, or twice one, from w² alone.
fn of_one_inverse(
    field: &mut Field,
    angle: &Expr,
    derivative: Derivative<'_>,
) -> Result<Option<Squares>> {
    let Some((multiple @ (1 | -1 | 2 | -2), function, w)) = as_inverse(angle) else {
        return Ok(None);
    };
    let square = field.read(&w.powi(2))?;
    let growth = derivative(field, &square)?;
    let (less, per_more) = (Frac::one() - &square, (Frac::one() + &square).lazy_reciprocal());
    let (sine, stretch, sign) = match function {
        Function::Asin => (square.clone(), less.lazy_reciprocal(), Sign::Positive),
        Function::Acos => (less.clone(), less.lazy_reciprocal(), Sign::Negative),
        Function::Atan => (&square * &per_more, per_more.pow(2), Sign::Positive),
        Function::Acot => (per_more.clone(), per_more.pow(2), Sign::Negative),
        _ => return Ok(None),
    };
    let speed =
        growth.pow(2) * square.lazy_reciprocal() * stretch * Frac::ratio(multiple * multiple, 4);
    let sine =
        if multiple.abs() == 2 { Frac::from(4) * &sine * (Frac::one() - &sine) } else { sine };
    let direction = sign.times(Expr::integer(multiple) * field.tree(&growth) * w.clone());
    Ok(Some(Squares { sine, speed, direction }))
}

/// For a sum of arctangents, by the addition formula.
fn of_arctangents(
    field: &mut Field,
    angle: &Expr,
    derivative: Derivative<'_>,
) -> Result<Option<Squares>> {
    let (mut rise, mut run, mut rate) = (Frac::zero(), Frac::one(), Frac::zero());
    for term in angle.terms() {
        if let Some(right_angles) = (term.clone() * Expr::integer(2))
            .replace(&|part| (*part == Expr::pi()).then(|| Expr::integer(1)))
            .as_integer()
            .filter(|_| term.factors().contains(&Expr::pi()))
        {
            if right_angles % 2 != 0 {
                (rise, run) = (run, -rise);
            }
            continue;
        }
        let Some((sign @ (1 | -1), Function::Atan, w)) = as_inverse(term) else { return Ok(None) };
        let w = field.read(w)? * Frac::from(sign);
        rate = rate + derivative(field, &w)? * (Frac::one() + w.pow(2)).lazy_reciprocal();
        (rise, run) = (&rise + &run * &w, run - rise * w);
    }
    let sine = rise.pow(2) * (rise.pow(2) + run.pow(2)).lazy_reciprocal();
    Ok(Some(Squares { sine, speed: rate.pow(2), direction: field.tree(&rate) }))
}
