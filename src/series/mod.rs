//! Exact Taylor and Laurent series, and the limits that they give.

mod complete;
mod cuts;
mod expand;
mod modulus;
mod power_series;
mod schett;
mod twelve;

use expand::{Expander, Failure};
use power_series::Series;

use crate::algebra::Frac;
use crate::budget::Allowance;
use crate::condition::{Comparison, Link};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Sign};
use crate::normalise::{Field, Settings, with_constants_shown};

use crate::tidy::Tidier;

/// Extra terms carried against cancellation are given up past this many.
const MOST_SPARE_TERMS: usize = 128;
/// From this many on, a part may be constant in disguise, which no number of terms would show.
const SUSPECT_SPARE_TERMS: usize = 3;
const MOST_RAMIFICATION: i32 = 60;
const MOST_WORK_TO_COMPARE: usize = 20_000_000;

/// Where an expansion is made: at `variable` = `point` ± h for small h > 0.
#[derive(Clone, Copy)]
pub struct Approach<'a> {
    pub variable: &'a str,
    pub point: &'a Frac,
    pub side: Sign,
}

/// A series in h^(1/`ramification`), whose coefficients may hold the atom `logarithm`, log h.
pub struct Expansion {
    series: Series,
    ramification: i32,
    logarithm: Frac,
    /// Whether it passed through a branch point or a step, so that the other side may differ.
    is_one_sided: bool,
}

/// The series with every term of degree below `order` in h.
pub fn expand(
    field: &mut Field,
    expression: &Expr,
    approach: Approach<'_>,
    order: i32,
) -> Result<Expansion> {
    let logarithm = field.bound_variable();
    expand_with(field, expression, approach, order, field.ring().var(logarithm))
}

fn expand_with(
    field: &mut Field,
    expression: &Expr,
    approach: Approach<'_>,
    order: i32,
    logarithm: Frac,
) -> Result<Expansion> {
    let (mut spare, mut ramification) = (1, 1);
    // A step or a corner is exact, so terms that cancel with it are likely to cancel for ever.
    let has_step = expression
        .calls(|function| matches!(function, Function::Sign | Function::Floor | Function::Abs));
    let most_spare = if has_step { MOST_SPARE_TERMS / 16 } else { MOST_SPARE_TERMS };
    let mut expression = expression.clone();
    loop {
        let length = (order.max(0) * ramification) as usize + spare;
        let mut expander = Expander::new(field, approach, length, ramification, &logarithm);
        let outcome = expander.series(&expression);
        match outcome {
            Ok(series) if series.precision() >= order * ramification => {
                return Ok(Expansion {
                    series: series.truncated(order * ramification),
                    ramification,
                    is_one_sided: expander.is_one_sided,
                    logarithm,
                });
            }
            Err(Failure::Error(error)) => return Err(error),
            Err(Failure::Branch(index)) if ramification * index <= MOST_RAMIFICATION => {
                ramification *= index
            }
            Err(Failure::Branch(_)) => {
                return Err(Error::limit("the series needs too fine a root of the variable"));
            }
            Ok(series) if spare <= MOST_SPARE_TERMS * 16 => {
                spare += (order * ramification - series.precision()) as usize
            }
            _ if spare <= most_spare => {
                if (SUSPECT_SPARE_TERMS..3 * SUSPECT_SPARE_TERMS).contains(&spare) {
                    expression =
                        with_constants_shown(field.facts(), &expression, approach.variable);
                }
                spare *= 3;
            }
            _ => {
                return Err(Error::limit(format!(
                    "a denominator vanishes past the limit of order {most_spare}: it may be identically zero"
                )));
            }
        }
    }
}

impl Expansion {
    /// Whether the function is integrable at the point, from an expansion to order 0. None where a
    /// coefficient may be zero in disguise, or 1/h is divided by a logarithm.
    pub fn is_integrable(&self, field: &Field) -> Option<bool> {
        let Some((power, lead)) =
            self.series.terms().find(|(power, _)| *power <= -self.ramification)
        else {
            return Some(true);
        };
        let is_borderline =
            power == -self.ramification && lead.denominator().involves(&self.logarithm.support());
        // A wave of whole index may vanish at the point for every other index.
        let is_indexed =
            field.tree(lead).symbols().into_iter().any(|name| {
                field.facts().unlogged(|| field.facts().is_integer(&Expr::symbol(name)))
            });
        (!is_borderline
            && !is_indexed
            && !crate::numeric::may_be_zero(&field.facts().at_point(&field.tree(lead), None)))
        .then_some(false)
    }

    /// The coefficient of this whole power of h.
    pub fn coefficient(&self, power: i32) -> Frac {
        self.series.coefficient(power * self.ramification)
    }

    /// The exponent of the first term, if there is one.
    pub fn order(&self) -> Option<Expr> {
        self.series
            .terms()
            .next()
            .map(|(power, _)| Expr::ratio(power.into(), self.ramification.into()))
    }

    /// The finite limit, from an expansion to order 1.
    pub fn limit(&self) -> Option<Frac> {
        let constant = self.series.coefficient(0);
        (self.series.terms().all(|(power, _)| power >= 0)
            && !constant.involves(&self.logarithm.upper().support()))
        .then_some(constant)
    }
}

/// The terms of degree below `order` about `point`. Where the two sides differ, one is logged.
pub fn series(
    facts: &Facts,
    expression: &Expr,
    variable: &str,
    point: &Expr,
    order: i32,
) -> Result<Expr> {
    if point.depends_on(variable) {
        return Err(Error::input("the point of expansion holds the variable"));
    }
    let settings = Settings::AS_WRITTEN;
    let mut field = Field::new(facts, Some(variable), &[expression], settings)?;
    // A denominator that is identically zero is best found here.
    field.read(expression)?;
    if !facts.suppose_real_amplitudes(&expression.substitute(&[(variable, point.clone())])) {
        return Err(Error::unsupported("an amplitude is on its branch cut at that point"));
    }

    let (above, is_one_sided) = on_side(facts, expression, variable, point, order, Sign::Positive)?;
    if !is_one_sided {
        return Ok(above);
    }
    let (below, _) = on_side(facts, expression, variable, point, order, Sign::Negative)?;
    // Where this is given up, the series is stated for one side.
    let difference = || crate::tidy::simplify(facts, &(above.clone() - below.clone()));
    let difference = facts.bounded(Allowance::of(MOST_WORK_TO_COMPARE), difference).transpose()?;
    if difference.is_some_and(|difference| difference.is_integer(0)) {
        return Ok(above);
    }
    // The side that the user's assumptions name, or else the one where the function is real.
    let step = Expr::symbol(variable) - point.clone();
    let is_real = |series: &Expr, side: Sign| {
        facts
            .estimate(
                &series.substitute(&[(variable, point.clone() + side.times(Expr::ratio(1, 100)))]),
            )
            .is_some()
    };
    let natural = if !is_real(&above, Sign::Positive) && is_real(&below, Sign::Negative) {
        Sign::Negative
    } else {
        Sign::Positive
    };
    let side = facts
        .unlogged(|| {
            facts
                .sign(&step)
                .or_else(|| facts.is_given(&Expr::symbol(variable)).then(|| facts.decide(&step))?)
        })
        .unwrap_or(natural);
    let comparison = if side == Sign::Positive { Comparison::Greater } else { Comparison::Less };
    facts.state_condition(&Link::new(Expr::symbol(variable), comparison, point.clone()).into());
    Ok(if side == Sign::Positive { above } else { below })
}

/// The series on one side of the point, and whether the other side may differ.
fn on_side(
    facts: &Facts,
    expression: &Expr,
    variable: &str,
    point: &Expr,
    order: i32,
    side: Sign,
) -> Result<(Expr, bool)> {
    let mut field = Field::new(facts, None, &[expression, point], Settings::AS_WRITTEN)?;
    let step = if side == Sign::Positive {
        Expr::symbol(variable) - point.clone()
    } else {
        point.clone() - Expr::symbol(variable)
    };
    let (centre, distance) = (field.read(point)?, field.read(&step)?);
    let logarithm = field.kernel(Function::Log, vec![distance]);
    let expansion = expand_with(
        &mut field,
        expression,
        Approach { variable, point: &centre, side },
        order,
        logarithm,
    )?;
    let mut tidier = Tidier::new(&mut field);
    let terms = expansion.series.terms().map(|(power, coefficient)| {
        let raised = if power == 0 {
            Expr::integer(1)
        } else {
            step.pow(Expr::ratio(power.into(), expansion.ramification.into()))
        };
        tidier.product(&coefficient.normal()) * raised
    });
    Ok((Expr::sum(terms.collect::<Vec<_>>()), expansion.is_one_sided))
}
