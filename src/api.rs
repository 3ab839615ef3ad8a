//! The public operations. Each checks its input, runs under the budget, and lets no panic out.

use crate::algebra::Frac;
use crate::answer::{Answer, Condition, Notes};
use crate::budget::Budget;
use crate::check::Verdict;
use crate::definite::{self, Interval};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Node};
use crate::integrate::{self, Form, Found, Task};
use crate::normalise::{Field, Settings};
use crate::numeric::{self, Complex, DOUBLE, Effort, Evaluator, Real};
use crate::{limits, tidy, verify};

/// How an operation is carried out. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The standard integrals that an antiderivative is written in.
    pub form: Form,
    /// Whether to record the derivation in [`Answer::steps`].
    pub steps: bool,
    /// The time allowed, and the means to cancel. Unlimited by default.
    pub budget: Budget,
}

/// A number found by quadrature: an estimate, and no proof.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The real part.
    pub real: f64,
    /// The imaginary part.
    pub imaginary: f64,
    /// The estimated absolute error.
    pub error: f64,
}

impl Options {
    fn run<T>(&self, inputs: &[&Expr], work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.budget.run(|| {
            inputs.iter().try_for_each(|input| input.validate())?;
            work()
        })
    }

    /// The same for exact work, where a huge exponent is refused before anything is expanded.
    fn run_exact<T>(&self, inputs: &[&Expr], work: impl FnOnce() -> Result<T>) -> Result<T> {
        let is_huge = |part: &Expr| match part.node() {
            Node::Power(base, exponent) if base.as_number().is_none() => {
                exponent.as_number().is_some_and(|e| {
                    *e.numer().magnitude() > e.denom().magnitude() * limits::EXPONENT.unsigned_abs()
                })
            }
            _ => false,
        };
        self.run(inputs, || match inputs.iter().find_map(|input| input.find(&is_huge)) {
            Some(power) => Err(Error::limit(format!(
                "the exponent of {} passes the limit of {}",
                power.quoted(),
                limits::EXPONENT
            ))),
            None => work(),
        })
    }
}

fn verified(integrand: &Expr, variable: &str, form: Form, notes: &Notes) -> Result<Found> {
    let mut found = integrate::antiderivative(integrand, Task { variable, form, depth: 0 }, notes)?;
    verify::prove(&found.expression, integrand, variable, found.settings)?;
    found.notes.step(|| {
        (
            "Differentiated, and reduced exactly to the integrand".to_owned(),
            Some(found.expression.clone()),
        )
    });
    Ok(found)
}

/// An antiderivative that has been differentiated and proved equal to the integrand.
///
/// ```
/// let answer = jacint::integrate(&"dn(u,k)^3".parse()?, "u", &Default::default())?;
/// assert_eq!(answer.expression.to_string(), "((2-k^2)*am(u,k)+k^2*sn(u,k)*cn(u,k))/2");
/// # Ok::<(), jacint::Error>(())
/// ```
pub fn integrate(integrand: &Expr, variable: &str, options: &Options) -> Result<Answer> {
    options.run_exact(&[integrand], || {
        let found = verified(integrand, variable, options.form, &Notes::new(options.steps))?;
        Ok(found.notes.into_answer(found.expression, variable))
    })
}

/// The exact integral along the real line between two limits. A pole on the way gives
/// [`ErrorKind::Diverges`]. [`Options::form`] does not apply.
pub fn integrate_between(
    integrand: &Expr,
    variable: &str,
    from: &Expr,
    to: &Expr,
    options: &Options,
) -> Result<Answer> {
    options.run_exact(&[integrand, from, to], || {
        let (mut notes, fresh) = (Notes::new(options.steps), Notes::new(options.steps));
        let is_numeric = integrand.symbols().iter().all(|&name| name == variable)
            && from.symbols().is_empty()
            && to.symbols().is_empty();
        let value = definite::integral(
            integrand,
            Interval { variable, ends: [from, to] },
            &mut notes,
            |rest| verified(rest, variable, Form::Legendre, &fresh),
        );
        let value = value.and_then(|value| {
            if is_numeric && !notes.conditions.is_empty() {
                unconditional(value, integrand, variable, [from, to], &mut notes)
            } else {
                Ok(value)
            }
        });
        match value {
            Err(error) if is_numeric && error.kind() == ErrorKind::Unsupported => {
                Err(Error::unsupported(format!("no closed form was found: {}", error.message()))
                    .with_help("--numeric gives the value by quadrature"))
            }
            other => Ok(notes.into_answer(other?, variable)),
        }
    })
}

/// With nothing symbolic a condition is simply true or false, so it must not be left to the
/// user. The value stands if quadrature agrees with it.
fn unconditional(
    value: Expr,
    integrand: &Expr,
    variable: &str,
    ends: [&Expr; 2],
    notes: &mut Notes,
) -> Result<Expr> {
    let (estimate, exact) =
        (estimate(integrand, variable, ends)?, Evaluator::new(256).value(&value)?);
    let tolerance = 1e3 * estimate.error + 1e-9 * estimate.real.abs();
    if (exact.re.to_f64() - estimate.real).abs() > tolerance {
        return Err(Error::unsupported("the path crosses a branch cut of the antiderivative"));
    }
    let is_off_real = (exact.im.to_f64() - estimate.imaginary).abs() > tolerance;
    if is_off_real && estimate.imaginary.abs() > tolerance {
        return Err(Error::unsupported("the integrand is not real on the path"));
    }
    notes.conditions = Vec::from_iter(is_off_real.then_some(Condition::RealPart));
    Ok(value)
}

fn estimate(integrand: &Expr, variable: &str, ends: [&Expr; 2]) -> Result<Estimate> {
    let mut evaluator = Evaluator::new(DOUBLE);
    let (from, to) = (evaluator.value(ends[0])?, evaluator.value(ends[1])?);
    if let Some(name) = integrand.symbols().into_iter().find(|&name| name != variable) {
        return Err(Error::input(format!("`{name}` has no value")));
    }
    if !from.is_real() || !to.is_real() {
        return Err(Error::unsupported("the limits must be real"));
    }
    let numeric::Quadrature { value, error } = numeric::integral(
        &mut |u: &Real| evaluator.at(integrand, variable, Complex::from(u.clone())),
        &from.re,
        &to.re,
    )?;
    Ok(Estimate { real: value.re.to_f64(), imaginary: value.im.to_f64(), error: error.exp2() })
}

/// The integral by tanh-sinh quadrature in double precision, for numeric constants and limits.
pub fn quadrature(
    integrand: &Expr,
    variable: &str,
    from: &Expr,
    to: &Expr,
    options: &Options,
) -> Result<Estimate> {
    options.run(&[integrand, from, to], || estimate(integrand, variable, [from, to]))
}

fn require_order(order: u32) -> Result<()> {
    if order > limits::ORDER {
        Err(Error::limit(format!("the order passes the limit of {}", limits::ORDER)))
    } else {
        Ok(())
    }
}

/// The derivative of this order. The variable may be an argument, a modulus or any constant.
pub fn differentiate(
    expression: &Expr,
    variable: &str,
    order: u32,
    options: &Options,
) -> Result<Expr> {
    options.run_exact(&[expression], || {
        require_order(order)?;
        let mut field = Field::new(
            Some(variable),
            &[expression],
            Settings { expand_arguments: false, ..Settings::default() },
        )?;
        let mut terms: Vec<Frac> = field
            .read_all(expression.terms())?
            .iter()
            .map(|term| term.factor_where(|_, exponent| exponent < 0))
            .collect();
        let mut differentiator = verify::Differentiator::new(&mut field);
        for _ in 0..order {
            terms = terms.iter().map(|term| differentiator.of(term)).collect::<Result<_>>()?;
        }
        Ok(tidy::smallest(&mut field, &terms))
    })
}

/// The smallest equal expression among its normal forms.
pub fn simplify(expression: &Expr, options: &Options) -> Result<Expr> {
    options.run_exact(&[expression], || tidy::simplify(expression))
}

/// The terms of degree below `order` of the Taylor or Laurent series about `point`.
pub fn series(
    expression: &Expr,
    variable: &str,
    point: &Expr,
    order: u32,
    options: &Options,
) -> Result<Expr> {
    options.run_exact(&[expression, point], || {
        require_order(order)?;
        crate::series::series(expression, variable, point, order as i32)
    })
}

fn require_values(expression: &Expr) -> Result<()> {
    let missing = expression.symbols();
    if missing.is_empty() {
        Ok(())
    } else {
        Err(Error::input(format!("no value is given for {}", missing.join(", "))))
    }
}

/// The value of a constant expression, as a decimal with this many correct significant digits.
/// A complex value reads `1.5-2e-3*I`. Use [`Expr::substitute`] to give symbols their values.
pub fn evaluate(expression: &Expr, digits: u32, options: &Options) -> Result<String> {
    options.run(&[expression], || {
        require_values(expression)?;
        match digits {
            0 => return Err(Error::input("at least one digit must be asked for")),
            1..=limits::DIGITS => {}
            _ => {
                return Err(Error::limit(format!(
                    "the digits pass the limit of {}",
                    limits::DIGITS
                )));
            }
        }
        let decimal = |constant: &Expr, effort| Ok(numeric::decimal(constant, digits, effort)?);
        decimal(expression, Effort::Quick).or_else(|failure: Error| {
            // Only exact arithmetic can tell a zero from a tiny value, or a pole from a huge one.
            match crate::budget::guarded(|| tidy::simplify(expression)) {
                Ok(exact) if exact.is_integer(0) => Ok("0".to_owned()),
                Ok(exact) => decimal(&exact, Effort::Thorough),
                Err(error) if error.is_pole() => Err(error),
                Err(error) if error.kind() == ErrorKind::Input => {
                    Err(Error::input(format!("the expression is at a pole: {}", error.message())))
                }
                Err(_) if failure.kind() == ErrorKind::Limit => {
                    decimal(expression, Effort::Thorough)
                }
                Err(_) => Err(failure),
            }
        })
    })
}

/// The real and imaginary parts in machine arithmetic: fast, with no guard against cancellation.
pub fn evaluate_f64(expression: &Expr, values: &[(&str, f64)]) -> Result<(f64, f64)> {
    Options::default().run(&[expression], || {
        let value = Evaluator::with_values(
            DOUBLE,
            values
                .iter()
                .map(|&(name, value)| (name.to_owned(), Complex::new(value, DOUBLE)))
                .collect(),
        )
        .value(expression)?;
        Ok((value.re.to_f64(), value.im.to_f64()))
    })
}

/// Judges a claimed antiderivative.
pub fn check(integrand: &Expr, claim: &Expr, variable: &str, options: &Options) -> Result<Verdict> {
    options.run_exact(&[integrand, claim], || crate::check::check(integrand, claim, variable))
}
