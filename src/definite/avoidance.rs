//! Conditions on the constants under which a factor has no zero on the path.
//!
//! Each function supposes its condition, and says whether values exist that meet it.

use super::path::{Bounds, Line, Path};
use super::zeros::Search;
use crate::algebra::{Frac, Var};
use crate::condition::{Comparison, Condition, Link};
use crate::error::Result;
use crate::expr::{Expr, Function, Jacobi};
use crate::facts::{Regime, Sign};
use crate::normalise::{Field, Settings};
use crate::tidy::Tidier;

/// A factor as a polynomial in one of the twelve, or in its square. Either is monotonic on a quarter.
struct InOneFunction {
    function: Expr,
    coefficients: Vec<Expr>,
}

impl Search {
    /// A value as messages and conditions show it.
    pub fn text(&mut self, value: &Frac) -> Expr {
        Tidier::new(&mut self.field).argument(value)
    }

    /// That values are not zero and all have one sign.
    fn suppose_one_sign(&mut self, values: &[Frac]) -> bool {
        let mut distinct: Vec<Frac> = Vec::new();
        for value in values.iter().filter(|value| !value.is_zero()) {
            if !distinct.iter().any(|earlier| earlier.equals(value)) {
                distinct.push(value.clone());
            }
        }
        let is_mean = |value: &Frac| {
            distinct
                .iter()
                .any(|a| distinct.iter().any(|b| !a.equals(b) && (a + b).equals(&(value + value))))
        };
        let extremes: Vec<&Frac> = distinct.iter().filter(|value| !is_mean(value)).collect();
        let products: Vec<Frac> =
            match extremes.iter().find_map(|value| self.field.strict_sign(value)) {
                Some(sign) => extremes.iter().map(|&value| sign.times(value.clone())).collect(),
                None if extremes.len() == 1 => vec![extremes[0].pow(2)],
                None => extremes.windows(2).map(|pair| pair[0] * pair[1]).collect(),
            };
        products
            .iter()
            .all(|product| self.field.facts().suppose_positive(&self.field.tree(product)))
    }

    /// That a polynomial of degree 1 or 2 has no root between neighbours in a list of points.
    fn suppose_no_root(&mut self, polynomial: &Frac, var: Var, points: &[Frac]) -> bool {
        let at = |value: &Frac| -> Vec<Frac> {
            points
                .iter()
                .filter_map(|point| Some(value.substitute(var, point)?.reduced()))
                .collect()
        };
        let (values, slopes) = (at(polynomial), at(&polynomial.partial(var)));
        let coefficients = polynomial.coefficients(var);
        if coefficients.len() > 3 || !self.suppose_one_sign(&values) {
            return false;
        }
        let [c, b, a] = &coefficients[..] else { return true };
        (1..points.len()).all(|end| {
            // No real root, the vertex outside, or a bulge away from zero.
            let ways = [
                Frac::from(4) * a * c - b * b,
                &slopes[end - 1] * &slopes[end],
                -(a * (&values[end - 1] + &values[end])),
            ];
            let signs = ways.each_ref().map(|way| self.field.sign(way));
            if ways[1].is_zero()
                || signs[1..].contains(&Some(Sign::Positive))
                || self.field.strict_sign(&ways[0]) == Some(Sign::Positive)
            {
                return true;
            }
            let open = ways
                .iter()
                .zip(signs)
                .zip([Comparison::Greater, Comparison::AtLeast, Comparison::AtLeast])
                .filter(|((way, sign), _)| !way.is_zero() && *sign != Some(Sign::Negative));
            let mut ways: Vec<Condition> = open
                .map(|((way, _), comparison)| {
                    Link::new(self.text(way), comparison, Expr::integer(0)).into()
                })
                .collect();
            self.field.facts().suppose(&if ways.len() == 1 {
                ways.swap_remove(0)
            } else {
                Condition::Any(ways)
            })
        })
    }

    /// For a polynomial in the variable, of degree at most 2.
    pub fn avoid_polynomial(&mut self, factor: &Frac) -> bool {
        self.suppose_no_root(factor, self.field.variable().unwrap_or(0), &self.ends.clone())
    }

    /// For a factor that never turns, so that its ends decide.
    pub fn avoid_monotonic(&mut self, factor: &Frac) -> Result<bool> {
        let [from, to] = self.ends.clone();
        Ok(match (self.at(factor, &from)?, self.at(factor, &to)?) {
            (Some(first), Some(last)) => {
                self.is_monotonic(factor)? && self.suppose_one_sign(&[first, last])
            }
            _ => false,
        })
    }

    /// For a function of one triple. Its zeros at multiples of K are the caller's to avoid.
    pub fn avoid_periodic(&mut self, factor: &Frac, line: &Line, path: &Path) -> Result<bool> {
        let Some(InOneFunction { function, coefficients }) = self.in_one_function(factor, line)?
        else {
            return Ok(self.avoid_by_size(factor, line, path));
        };

        if coefficients.len() == 2 {
            return Ok(self
                .at_edges(factor, line, path)?
                .is_some_and(|values| self.suppose_one_sign(&values)));
        }

        let function = self.field.read(&function)?;
        let Some(mut points) = self.at_edges(&function, line, path)? else {
            return Ok(self.avoid_by_size(factor, line, path));
        };
        points.dedup_by(|a, b| a.equals(b));
        let t = self.field.bound_variable();
        let powers = (0..)
            .zip(self.field.read_all(&coefficients)?)
            .map(|(power, coefficient)| coefficient * self.field.ring().power(t, power));
        let polynomial: Frac = powers.sum();
        Ok(self.suppose_no_root(&polynomial, t, &points))
    }

    /// The values at the ends of each piece; none if one is infinite.
    fn at_edges(&mut self, value: &Frac, line: &Line, path: &Path) -> Result<Option<Vec<Frac>>> {
        let pieces = path.representative().into_iter().map(|quarter| path.piece(line, quarter));
        let edges = pieces.flat_map(|piece| piece.ends.into_iter().zip([-1, 1]));
        edges
            .map(|(argument, side)| match argument {
                Some(argument) => self.at(value, &line.point_at(&argument)),
                // At k = 1, far out, cn tends to 0 and sn to ±1.
                None => Ok(value
                    .substitute(line.triple.roots[0], &Frac::zero())
                    .and_then(|value| value.substitute(line.triple.z, &Frac::from(side)))),
            })
            .collect()
    }

    fn in_one_function(&mut self, factor: &Frac, line: &Line) -> Result<Option<InOneFunction>> {
        let (tree, mut best) = (self.field.tree(factor), None::<InOneFunction>);
        let bases = Jacobi::all().filter(|&base| {
            base == Jacobi::SN || (base.above < base.below && line.triple.roots.len() == 2)
        });
        let mut forms = Vec::new();
        for base in bases {
            let mut field = Field::new(
                self.field.facts(),
                Some(&self.variable),
                &[&tree],
                Settings { base, ..Settings::AS_WRITTEN },
            )?;
            let value = field.read(&tree)?;
            let [triple] = &field.varying_triples()[..] else { return Ok(None) };
            let rest = field.without_letters(&value, triple);
            if field.varying_atoms(&rest).without(triple.z).is_empty()
                && rest.denominator().degree(triple.z) == 0
            {
                forms.push((
                    field.atom_tree(triple.z),
                    rest.numerator().is_even(triple.z),
                    rest.coefficients(triple.z)
                        .iter()
                        .map(|coefficient| field.tree(coefficient))
                        .collect::<Vec<_>>(),
                ));
            }
        }
        // With k = 0 or 1 the only base is sn, and a + b·cn is linear too.
        if factor.degree(line.triple.z) == 0
            && factor.support().contains(line.triple.roots[0])
            && factor.degree(line.triple.roots[0]) == 1
            && line.triple.roots.len() == 1
        {
            forms.push((
                self.field.atom_tree(line.triple.roots[0]),
                false,
                factor
                    .coefficients(line.triple.roots[0])
                    .iter()
                    .map(|coefficient| self.field.tree(coefficient))
                    .collect(),
            ));
        }
        for (function, is_even, coefficients) in forms {
            let step = if is_even { 2 } else { 1 };
            let form = InOneFunction {
                function: function.powi(step),
                coefficients: coefficients.into_iter().step_by(step as usize).collect(),
            };
            if form.coefficients.len() < best.as_ref().map_or(4, |best| best.coefficients.len()) {
                best = Some(form);
            }
        }
        Ok(best)
    }

    /// That the constant term outweighs the others. For a + b·sn + c·cn over a period that is
    /// exact; otherwise it is only sufficient.
    fn avoid_by_size(&mut self, factor: &Frac, line: &Line, path: &Path) -> bool {
        let mut terms = factor.collect(&line.triple.atoms());
        let Some((_, constant)) = terms.pop_if(|(monomial, _)| monomial.is_one()) else {
            return false;
        };
        if self.field.regime(line.triple.modulus) == Regime::Negative {
            return false;
        }
        let is_circle = terms.iter().all(|(monomial, _)| {
            monomial.total_degree() == 1
                && line.triple.roots.get(1).is_none_or(|&delta| monomial.exponent(delta) == 0)
        });
        if is_circle && path.quarters.clone().count() >= 4 {
            let room = constant.pow(2)
                - terms.iter().map(|(_, coefficient)| coefficient.pow(2)).sum::<Frac>();
            return self.field.facts().suppose_positive(&self.field.tree(&room));
        }
        let mut size = |value: &Frac| match self.field.sign(value) {
            Some(sign) => self.text(&sign.times(value.clone())),
            None => {
                Expr::call(Function::Abs, [self.text(&Sign::of_scale(value).times(value.clone()))])
            }
        };
        let others =
            Expr::sum(terms.iter().map(|(_, coefficient)| size(coefficient)).collect::<Vec<_>>());
        let condition = Condition::less(others, size(&constant));
        self.field.facts().suppose(&condition)
    }

    /// That the path meets none of the corners whose counts modulo 4 are in `poles`.
    pub fn avoid_corners(&mut self, line: &Line, poles: &[i64]) -> bool {
        let arguments = self.ends.clone().map(|end| line.argument_at(&end));
        let is_pole = |count: &i64| {
            poles.contains(&count.rem_euclid(4)) && (line.quarter.is_some() || *count == 0)
        };
        let Some(quarter) = &line.quarter else { return self.suppose_one_sign(&arguments) };
        for (fixed, other) in [(0, 1), (1, 0)] {
            if let Some(Bounds { low, high }) = line
                .bounds(&self.field, &arguments[fixed], Field::strict_sign)
                .filter(|bounds| bounds.is_tight())
            {
                let cell = (low - 4..=low).rev().find(is_pole).zip((high..=high + 4).find(is_pole));
                let Some((below, above)) = cell else { return false };
                let [below, argument, above] = [
                    quarter * Frac::from(below),
                    arguments[other].clone(),
                    quarter * Frac::from(above),
                ]
                .map(|value| self.text(&value));
                return self.field.facts().suppose(&Condition::Between(below, argument, above));
            }
        }
        let first = poles[0];
        let spacing = if poles.iter().all(|&pole| pole == first) {
            4
        } else if poles.iter().all(|pole| (pole - first) % 2 == 0) {
            2
        } else {
            1
        };
        let cells = arguments.map(|argument| {
            self.text(&(argument / (quarter * Frac::from(spacing))))
                - Expr::ratio(first % spacing, spacing)
        });
        let [from, to] = cells.clone().map(|cell| Expr::call(Function::Floor, [cell]));
        let mut parts: Vec<Condition> =
            vec![Link::new(from.clone(), Comparison::Equal, to.clone()).into()];
        parts.extend(
            [from, to].into_iter().zip(cells).map(|(floor, cell)| Condition::less(floor, cell)),
        );
        self.field.facts().suppose(&Condition::All(parts))
    }
}
