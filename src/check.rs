//! Judging an antiderivative that someone else claims.

use crate::error::Result;
use crate::expr::{Expr, Function, Node};
use crate::normalise::Settings;
use crate::numeric::{self, Complex, DOUBLE, Effort, Evaluator, Real};
use crate::{tidy, verify};

/// What is known of a claimed antiderivative.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Its derivative is exactly the integrand, and a scan of two periods found no jump.
    Proved,
    /// Its derivative differs from the integrand.
    #[non_exhaustive]
    Wrong {
        /// The derivative less the integrand.
        residual: Expr,
    },
    /// It is exactly right between 0 and K, but not on the whole line.
    #[non_exhaustive]
    Local {
        /// The first failure found, as text; none if the scan could not place one.
        fails_at: Option<String>,
    },
    /// The residual did not reduce to zero, but no sample shows it to be anything else.
    #[non_exhaustive]
    Undecided {
        /// The derivative less the integrand.
        residual: Expr,
    },
}

pub(crate) fn check(integrand: &Expr, claim: &Expr, variable: &str) -> Result<Verdict> {
    let (mut field, residual) = verify::residual(claim, integrand, variable, Settings::default())?;
    if residual.is_zero() {
        return Ok(first_failure(integrand, claim, variable)
            .map_or(Verdict::Proved, |place| Verdict::Local { fails_at: Some(place) }));
    }
    if verify::residual(
        claim,
        integrand,
        variable,
        Settings { first_quarter: true, ..Settings::default() },
    )?
    .1
    .is_zero()
    {
        return Ok(Verdict::Local { fails_at: first_failure(integrand, claim, variable) });
    }
    let residual = tidy::smallest(&mut field, &[residual]);
    let is_nonzero_at = |point: &Expr| {
        numeric::decimal(
            &sampled(&residual, variable).substitute(&[(variable, point.clone())]),
            5,
            Effort::Quick,
        )
        .is_ok()
    };
    Ok(if [Expr::ratio(3, 7), Expr::ratio(10, 11)].iter().any(is_nonzero_at) {
        Verdict::Wrong { residual }
    } else {
        Verdict::Undecided { residual }
    })
}

fn is_root(part: &Expr) -> bool {
    matches!(part.node(), Node::Power(_, exponent) if exponent.as_integer().is_none())
}

/// Each constant's value in the samples: 3/5 for the modulus, and others between 0 and 1.
fn sample(name: &str) -> Expr {
    if name == "k" {
        Expr::ratio(3, 5)
    } else {
        Expr::ratio(17 + name.bytes().map(i64::from).sum::<i64>() * 7 % 23, 53)
    }
}

fn sampled(expression: &Expr, variable: &str) -> Expr {
    let values: Vec<(&str, Expr)> = expression
        .symbols()
        .into_iter()
        .filter(|&name| name != variable)
        .map(|name| (name, sample(name)))
        .collect();
    expression.substitute(&values)
}

/// Compares differences of the claim with quadrature, outwards from 0 over two periods each way.
fn first_failure(integrand: &Expr, claim: &Expr, variable: &str) -> Option<String> {
    let can_jump = |part: &Expr| {
        part.depends_on(variable)
            && (is_root(part)
                || part.as_call().is_some_and(|(function, _)| function.has_branch_cut()))
    };
    claim.find(&can_jump)?;
    let both = [integrand, claim];
    let first_call = both
        .iter()
        .find_map(|tree| {
            tree.find(&|part| part.argument_and_modulus().is_some() && part.depends_on(variable))
        })
        .and_then(Expr::argument_and_modulus);
    let quarter = first_call.map(|(_, k)| Expr::call(Function::EllipticK, [k.clone()]));
    let length = quarter
        .as_ref()
        .and_then(|own| Evaluator::new(DOUBLE).value(&sampled(own, variable)).ok())
        .filter(Complex::is_real)
        .map(|own| own.re.to_f64());
    let scan =
        Scan { integrand: sampled(integrand, variable), claim: sampled(claim, variable), variable };
    let unit = length.unwrap_or(1.0);
    // The edges avoid the multiples of K/2, where honest answers have removable singularities.
    let edge = |cell: i32| (0.137 + 0.5 * f64::from(cell)) * unit;
    for (near, far) in (0..16)
        .map(|cell| (edge(cell), edge(cell + 1)))
        .chain((0..16).map(|cell| (edge(-cell), edge(-cell - 1))))
    {
        if scan.fails(near, far) {
            let (mut good, mut bad) = (near, far);
            for _ in 0..24 {
                let middle = f64::midpoint(good, bad);
                *if scan.fails(near, middle) { &mut bad } else { &mut good } = middle;
            }
            let multiple = (bad / unit).round();
            return Some(
                match quarter.filter(|_| length.is_some() && (bad / unit - multiple).abs() < 0.03) {
                    Some(quarter) => {
                        format!("{variable} = {}", Expr::integer(multiple as i64) * quarter)
                    }
                    None => {
                        let values = Expr::symbols_of(&both)
                            .into_iter()
                            .filter(|&name| name != variable)
                            .map(|name| format!(", {name} = {}", sample(name)));
                        format!("{variable} = {bad:.4}{}", values.collect::<String>())
                    }
                },
            );
        }
    }
    None
}

struct Scan<'a> {
    integrand: Expr,
    claim: Expr,
    variable: &'a str,
}

impl Scan<'_> {
    /// False also where the integrand has a pole or is not real, so that nothing is claimed there.
    fn fails(&self, from: f64, to: f64) -> bool {
        let mut evaluator = Evaluator::new(DOUBLE);
        let ends = [from, to]
            .map(|end| Evaluator::new(192).at(&self.claim, self.variable, Complex::new(end, 192)));
        let integral = numeric::integral(
            &mut |u| evaluator.at(&self.integrand, self.variable, u.clone().into()),
            &Real::Double(from),
            &Real::Double(to),
        );
        let ([Ok(low), Ok(high)], Ok(numeric::Quadrature { value: integral, error })) =
            (ends, integral)
        else {
            return false;
        };
        let tolerance = (error + 10.0).max(integral.log2().max(0.0) - 27.0);
        integral.im.log2() < tolerance && (high - low - integral).re.log2() > tolerance
    }
}
