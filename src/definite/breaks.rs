//! The points inside the path where an antiderivative may jump, all known exactly.

use super::critical::{self, Role};
use super::zeros::{Search, Shape, Zero};
use super::{Interval, complaints};
use crate::algebra::Frac;
use crate::condition::{Comparison, Condition};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::facts::{Facts, Sign};
use crate::limits;
use crate::normalise::Field;
use crate::numeric::{DOUBLE, Evaluator};
use crate::order::Ordered;

pub struct Breaks {
    pub points: Vec<Expr>,
    /// See [`Search::anchors`].
    pub anchors: Vec<Expr>,
}

/// The integrand's branch points, and the places where a condition on the variable fails.
/// A condition that fails on a whole stretch is `unsupported`.
pub fn find(
    facts: &Facts,
    integrand: &Expr,
    conditions: &[Condition],
    interval: Interval<'_>,
) -> Result<Breaks> {
    // The facts hold the conditions themselves, so they are asked about another name.
    let renamed = Expr::symbol("\0u");
    let rename = |tree: &Expr| tree.substitute(&[(interval.variable, renamed.clone())]);
    let unmet = |condition: &Condition| {
        Error::unsupported(format!(
            "the antiderivative needs {condition}, which is not shown to hold on the whole path"
        ))
    };
    if let Some(condition) = conditions.iter().find(|condition| condition.links().is_empty()) {
        return Err(unmet(condition));
    }
    let links: Vec<_> =
        conditions.iter().flat_map(Condition::links).map(|link| link.ascending()).collect();
    let trees: Vec<Expr> = [rename(integrand)]
        .into_iter()
        .chain(links.iter().map(|link| rename(&link.gap())))
        .collect();
    let inner = Interval { variable: renamed.as_symbol().unwrap_or_default(), ..interval };
    let (mut search, values) = Search::new(facts, inner, &trees.iter().collect::<Vec<_>>())?;
    let branches = critical::of(&mut search.field, &values[0])
        .into_iter()
        .filter(|critical| critical.role == Role::Branch);
    let mut factors: Vec<Frac> = branches.map(|critical| critical.factor).collect();
    factors.extend(values[1..].iter().flat_map(|gap| critical::primes(&search.field, gap)));
    let mut points: Vec<Frac> = Vec::new();
    for factor in factors {
        let lost = || {
            Error::unsupported(
                "the points where the antiderivative may jump could not be found exactly",
            )
        };
        for point in search.exact_zeros(&factor)?.ok_or_else(lost)? {
            if points.iter().any(|known| known.equals(&point)) {
                continue;
            }
            // One point in two spellings would have its jump counted twice.
            let is_apart =
                |known: &Frac| facts.sign_at_point(&search.field.tree(&(known - &point))).is_some();
            if !points.iter().all(is_apart) {
                return Err(lost());
            }
            points.push(point);
        }
    }
    for (link, gap) in
        links.iter().zip(&values[1..]).filter(|(link, _)| link.comparison != Comparison::Unequal)
    {
        if !search.is_positive_between(gap, &points) {
            return Err(unmet(&link.clone().into()));
        }
    }
    Ok(Breaks {
        points: points.iter().map(|point| search.text(point)).collect(),
        anchors: search.anchors,
    })
}

impl Search {
    /// Every zero inside the path. Where they depend on the constants, the facts' point places them.
    pub fn exact_zeros(&mut self, factor: &Frac) -> Result<Option<Vec<Frac>>> {
        if self.field.strict_sign(factor).is_some() {
            return Ok(Some(Vec::new()));
        }
        let (zeros, line) = match self.shape(factor)? {
            Shape::Polynomial => (self.of_polynomial(factor, Field::decide)?, None),
            Shape::Other => (self.of_other(factor, Field::decide)?, None),
            Shape::Periodic(line) => {
                let Some(path) = line.path(&self.field, &self.ends, Field::decide) else {
                    return Ok(None);
                };
                if path.quarters.end() - path.quarters.start() > limits::BREAKS {
                    return Err(complaints::too_many_breaks());
                }
                let quarters: Vec<i64> = path.quarters.clone().collect();
                let corners = self.at_corners(factor, &line, &path, &quarters)?;
                let between = self.in_quarters(factor, &line, &path, &quarters, Field::decide)?;
                let zeros =
                    between.map(|zeros| corners.into_iter().chain(zeros).collect::<Vec<_>>());
                // Where an end is not placed exactly, a zero in these quarters may be off the path.
                (zeros.filter(|zeros| zeros.is_empty() || path.ends.is_some()), Some(line))
            }
        };
        let Some(zeros) = zeros else { return Ok(None) };
        let point = |zero| match (zero, &line) {
            (Zero::Exact(point) | Zero::Corner { point, .. }, _) => Ok(Some(point)),
            (Zero::InPiece { prime, piece }, Some(line)) => {
                self.point_in_piece(&prime, line, &piece)
            }
            _ => Ok(None),
        };
        zeros.into_iter().map(point).collect()
    }

    /// Between its zeros a value keeps its sign, so one place in each gap tells.
    fn is_positive_between(&self, value: &Frac, zeros: &[Frac]) -> bool {
        let facts = self.field.facts();
        let mut edges: Vec<Expr> =
            zeros.iter().chain(&self.ends).map(|point| self.field.tree(point)).collect();
        let place = |edge: &Expr| {
            Evaluator::new(DOUBLE)
                .value(&facts.at_point(edge, None))
                .map_or(0.0, |value| value.re.to_f64())
        };
        edges.order_by(|a, b| place(a).total_cmp(&place(b)));
        self.field.sign(value) == Some(Sign::Positive)
            || edges.windows(2).all(|pair| {
                let middle = (pair[0].clone() + pair[1].clone()) / Expr::integer(2);
                facts.decide(&self.field.tree(value).substitute(&[(&self.variable, middle)]))
                    == Some(Sign::Positive)
            })
    }
}
