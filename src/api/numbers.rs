//! The public operations that give numbers.

use super::options::Options;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::Expr;
use crate::facts::Facts;
use crate::numeric::{self, Complex, DOUBLE, Effort, Encloser, Evaluator, Interval, Real};
use crate::{limits, tidy};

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

fn estimate(integrand: &Expr, variable: &str, ends: [&Expr; 2]) -> Result<Estimate> {
    let mut evaluator = Evaluator::new(DOUBLE);
    let (from, to) = (evaluator.value(ends[0])?, evaluator.value(ends[1])?);
    if let Some(name) = integrand.symbols().into_iter().find(|&name| name != variable) {
        return Err(Error::input(format!("`{name}` has no value")));
    }
    if !from.is_real() || !to.is_real() {
        return Err(Error::unsupported("the limits must be real"));
    }
    let numeric::Quadrature { value, error } = numeric::integral_in_panels(
        &mut |u: &Real| evaluator.at(integrand, variable, Complex::from(u.clone())),
        &edges_around_peaks(integrand, variable, from.re.to_f64(), to.re.to_f64())?,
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
    options.run(&[integrand], || {
        let (integrand, ends) = numeric::with_finite_limits(integrand, variable, [from, to]);
        ends.iter().try_for_each(Expr::validate)?;
        estimate(&integrand, variable, ends.each_ref())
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
            match crate::budget::guarded(|| tidy::simplify(&Facts::default(), expression)) {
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

/// Panel edges such that no panel can hide a peak from its samples: where interval arithmetic
/// allows values far above all that were seen, the panel is halved.
fn edges_around_peaks(integrand: &Expr, variable: &str, from: f64, to: f64) -> Result<Vec<Real>> {
    const MOST_EDGES: usize = 600;
    const SAMPLES: u32 = 8;
    const SURPRISE: f64 = 1e3;
    let (mut evaluator, mut encloser) = (Evaluator::new(DOUBLE), Encloser::new(DOUBLE));
    let (mut edges, mut pending, mut largest_area) = (vec![from], vec![to], 0f64);
    while let (Some(&start), Some(&end)) = (edges.last(), pending.last()) {
        let width = end - start;
        let samples = (0..SAMPLES).filter_map(|at| {
            evaluator
                .at(
                    integrand,
                    variable,
                    Complex::new(
                        start + width * (f64::from(at) + 0.5) / f64::from(SAMPLES),
                        DOUBLE,
                    ),
                )
                .ok()
        });
        let seen = samples.map(|value| value.abs().to_f64()).fold(0.0, f64::max);
        largest_area = largest_area.max(seen * width.abs());
        let panel =
            Interval { low: Real::Double(start.min(end)), high: Real::Double(start.max(end)) };
        let bound =
            encloser.over(integrand, variable, panel).map(|value| value.magnitude().to_f64());
        let may_hide = bound.is_some_and(|bound| {
            bound > SURPRISE * seen && bound * width.abs() > (1e-16 * largest_area).max(1e-280)
        });
        if !may_hide || width.abs() < 1e-12 * (to - from).abs() {
            edges.extend(pending.pop());
        } else if edges.len() + pending.len() < MOST_EDGES {
            pending.push(f64::midpoint(start, end));
        } else if seen == 0.0 {
            return Err(Error::unsupported("quadrature could miss a narrow peak of the integrand")
                .with_help("narrow the limits"));
        } else {
            edges.extend(pending.pop());
        }
    }
    Ok(edges.into_iter().map(Real::Double).collect())
}
