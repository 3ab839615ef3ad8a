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
        let signed = direction * field.tree(&slope);
        let agreement = field.facts().sign_at_point(&signed).ok_or_else(unknown)?;
        fix_constant_signs(field, &signed).ok_or_else(unknown)?;
        Ok(Self { m: m.clone(), sine_squared: sine, slope: agreement.times(slope) })
    }
}

/// Logs the signs of a product's constant factors. A regime such as a² > 0 has two parts, and the
/// point lies in only one.
fn fix_constant_signs(field: &Field, product: &Expr) -> Option<()> {
    let mut odd: Vec<&Expr> = Vec::new();
    for (base, exponent) in product.factors().iter().map(Expr::as_power) {
        let is_constant = field.variable_name().is_none_or(|name| !base.depends_on(name));
        let is_odd = exponent.as_integer().is_some_and(|whole| whole % 2 != 0);
        if is_odd && is_constant && !base.is_numeric() && base.is_plainly_real() {
            match odd.iter().position(|earlier| *earlier == base) {
                Some(at) => drop(odd.remove(at)),
                None => odd.push(base),
            }
        }
    }
    let (facts, rest) = (field.facts(), Expr::product(odd.into_iter().cloned()));
    (rest.is_numeric() || facts.sign(&rest).or_else(|| facts.decide(&rest)).is_some()).then_some(())
}

fn squares(field: &mut Field, angle: &Expr, derivative: Derivative<'_>) -> Result<Option<Squares>> {
    match as_inverse(angle) {
        Some(_) => of_one_inverse(field, angle, derivative),
        None => of_arctangents(field, angle, derivative),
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

/// For a sum of arctangents and of a linear angle, by the addition formula.
fn of_arctangents(
    field: &mut Field,
    angle: &Expr,
    derivative: Derivative<'_>,
) -> Result<Option<Squares>> {
    let (mut rise, mut run, mut rate, mut linear) =
        (Frac::zero(), Frac::one(), Frac::zero(), Vec::new());
    let mut turn = |up: &Frac, along: &Frac| {
        (rise, run) = (&rise * along + &run * up, &run * along - &rise * up)
    };
    for term in angle.terms() {
        let Some((multiple @ (-2..=2), Function::Atan, w)) = as_inverse(term) else {
            linear.push(term.clone());
            continue;
        };
        let w = field.read(w)? * Frac::from(multiple.signum());
        rate = rate
            + derivative(field, &w)?
                * (Frac::one() + w.pow(2)).lazy_reciprocal()
                * Frac::from(multiple.abs());
        (0..multiple.abs()).for_each(|_| turn(&w, &Frac::one()));
    }
    if !linear.is_empty() {
        // From twice the angle, so that no half angle comes in.
        let twice = Expr::sum(linear.into_iter().map(|term| term * Expr::integer(2)));
        let [sine, cosine] = [Function::Sin, Function::Cos]
            .map(|function| field.read(&Expr::call(function, [twice.clone()])));
        let (sine, along, twice) = (sine?, Frac::one() + cosine?, field.read(&twice)?);
        turn(&if along.is_zero() { Frac::one() } else { sine }, &along);
        rate = rate + derivative(field, &twice)? * Frac::ratio(1, 2);
    }
    let (rise, run) = (rise.reduced(), run.reduced());
    let sine = rise.pow(2) * (rise.pow(2) + run.pow(2)).reduced().lazy_reciprocal();
    Ok(Some(Squares { sine, speed: rate.pow(2), direction: field.tree(&rate) }))
}
