//! The series of a tree, at one working length.

use super::Approach;
use super::power_series::Series;
use crate::algebra::Frac;

use crate::error::Error;
use crate::expr::properties::Cut;
use crate::expr::{Expr, Family, Function, Node};
use crate::facts::Sign;
use crate::normalise::{Field, Settings};
use crate::rules;
use crate::verify::Differentiator;

pub enum Failure {
    /// Cancellation left no known term where one was needed.
    TooShort,
    /// The series needs this much finer a root of h.
    Branch(i32),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(super) type Outcome<T = Series> = Result<T, Failure>;

/// Expands in w, where h = w^`ramification`.
pub struct Expander<'a> {
    pub(super) field: &'a mut Field,
    pub(super) approach: Approach<'a>,
    pub(super) length: usize,
    ramification: i32,
    pub(super) logarithm: &'a Frac,
    pub(super) calls: Vec<(Expr, Series)>,
    pub is_one_sided: bool,
    /// How many root sums are being expanded, and whether only the real part of the innermost holds.
    root_sums: usize,
    is_real_part: bool,
}

pub(super) fn no_series(part: &Expr, cause: &str) -> Failure {
    Error::unsupported(format!("{} {cause} at the point", part.quoted())).into()
}

impl<'a> Expander<'a> {
    pub fn new(
        field: &'a mut Field,
        approach: Approach<'a>,
        length: usize,
        ramification: i32,
        logarithm: &'a Frac,
    ) -> Self {
        Self {
            field,
            approach,
            length,
            ramification,
            logarithm,
            calls: Vec::new(),
            is_one_sided: false,
            root_sums: 0,
            is_real_part: false,
        }
    }

    pub(super) fn constant(&self, value: Frac) -> Series {
        Series::term(value, 0, self.length)
    }

    pub(super) fn varies(&self, part: &Expr) -> bool {
        part.depends_on(self.approach.variable)
    }

    pub fn series(&mut self, expression: &Expr) -> Outcome {
        match expression.node() {
            _ if !self.varies(expression) => self
                .field
                .read(expression)
                .map(|value| self.constant(value))
                .map_err(Failure::Error),
            Node::Symbol(_) => Ok(Series::term(
                self.approach.side.times(Frac::one()),
                self.ramification,
                self.length,
            )
            .plus_constant(self.approach.point)),
            Node::Sum(terms) => terms[1..]
                .iter()
                .try_fold(self.series(&terms[0])?, |sum, term| Ok(sum.plus(&self.series(term)?))),
            Node::Product(factors) => {
                factors[1..].iter().try_fold(self.series(&factors[0])?, |all, factor| {
                    Ok(all.times(&self.series(factor)?))
                })
            }
            Node::Power(base, exponent)
                if !self.varies(base)
                    && matches!(exponent.as_call(), Some((Function::Floor, _))) =>
            {
                let (base, whole) = (self.field.read(base)?, self.series(exponent)?.coefficient(0));
                let value = self.field.power(&base, &whole)?;
                Ok(self.constant(value))
            }
            Node::Power(base, exponent) if self.varies(exponent) => self.series(&Expr::call(
                Function::Exp,
                [exponent.clone() * Expr::call(Function::Log, [base.clone()])],
            )),
            Node::Power(base, exponent) => {
                let (series, exponent) = (self.series(base)?, self.field.read(exponent)?);
                self.power(&series, &exponent).and_then(|power| {
                    power.ok_or_else(|| no_series(expression, "has a branch point"))
                })
            }
            Node::Call(function, arguments) => {
                if let Some((_, series)) = self.calls.iter().find(|(call, _)| *call == *expression)
                {
                    return Ok(series.clone());
                }
                let series = self.call(expression, *function, arguments)?;
                self.calls.push((expression.clone(), series.clone()));
                Ok(series)
            }
            _ => Err(no_series(expression, "is unknown")),
        }
    }

    fn power(&mut self, base: &Series, exponent: &Frac) -> Outcome<Option<Series>> {
        let Some(lead) = base.leading() else {
            let whole =
                exponent.as_integer().filter(|&whole| whole > 0).ok_or(Failure::TooShort)?;
            return Ok(Some(Series::new(
                base.start().saturating_mul(whole as i32).min(1 << 20),
                Vec::new(),
            )));
        };
        if exponent.as_integer().is_none() {
            self.note_cut(base)?;
        }
        let start = exponent * Frac::from(i64::from(base.start()));
        let Some(start) = start.as_rational() else { return Ok(None) };
        let whole = |n: &crate::algebra::Integer| {
            n.to_i64()
                .filter(|n| n.abs() < 1 << 20)
                .map(|n| n as i32)
                .ok_or_else(|| Error::limit("an exponent is too large for a series"))
        };
        if !start.is_integer() {
            return Err(Failure::Branch(whole(start.denominator())?));
        }
        let front = self.field.power(lead, exponent)?;
        Ok(Some(base.unit_power(exponent).scaled(&front).shifted(whole(start.numerator())?)))
    }

    /// A step is constant on each side of the point, and a part is taken term by term.
    fn part(&mut self, call: &Expr, function: Function, x: &Expr) -> Outcome {
        let series = self.series(x)?;
        if matches!(function, Function::Re | Function::Im) {
            let parts = (series.start()..series.precision())
                .map(|power| self.field.call(function, &[series.coefficient(power)]));
            return Ok(Series::new(series.start(), parts.collect::<Result<_, _>>()?));
        }
        if self.may_be_complex(&series) {
            return Err(no_series(call, "has a complex argument"));
        }
        let sign_of = |field: &Field, series: &Series| {
            field
                .decide(series.leading().ok_or(Failure::TooShort)?)
                .ok_or_else(|| no_series(call, "has no known sign"))
        };
        if function == Function::Sign {
            self.is_one_sided |= series.start() != 0;
            return Ok(self.constant(sign_of(self.field, &series)?.times(Frac::one())));
        }
        let (centre, rest) = self.centred(x, call)?;
        let floor =
            self.field.floor_value(&centre).ok_or_else(|| no_series(call, "has no known value"))?;
        let is_at_step = floor.equals(&centre);
        self.is_one_sided |= is_at_step;
        let is_below = is_at_step && sign_of(self.field, &rest)? == Sign::Negative;
        Ok(self.constant(floor - Frac::from(i64::from(is_below))))
    }

    pub(super) fn quotient(&mut self, above: &Series, below: &Series) -> Outcome {
        Ok(above.times(&self.power(below, &Frac::from(-1))?.ok_or(Failure::TooShort)?))
    }

    /// The value at the point and the rest, of an argument that must be finite there.
    pub(super) fn centred(&mut self, argument: &Expr, call: &Expr) -> Outcome<(Frac, Series)> {
        let series = self.series(argument)?;
        if series.precision() < 1 {
            return Err(Failure::TooShort);
        }
        if series.start() < 0
            || series
                .terms()
                .any(|(_, coefficient)| coefficient.involves(&self.logarithm.upper().support()))
        {
            return Err(no_series(call, "has an essential singularity or a branch point"));
        }
        let centre = series.coefficient(0);
        Ok((centre.clone(), series.plus_constant(&-centre)))
    }

    fn call(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Outcome {
        let x = &arguments[0];
        if let Some((jacobi, k)) = function.as_degenerate() {
            return self.jacobi(call, jacobi, x, &Expr::integer(k as i64));
        }
        if function == Function::RootSum && !self.varies(x) {
            return self.root_sum(x, &arguments[1], &arguments[2]);
        }
        if let (Function::Rc, false) = (function, self.varies(x)) {
            return self.degenerate_carlson(call, x, &arguments[1]);
        }
        if function == Function::Atan2 && self.series(x)?.start() > 0 {
            return self.angle_on_axis(call, x, &arguments[1]);
        }
        if let Some(k) = call.varying_modulus(self.approach.variable) {
            return self.in_modulus(call, function, arguments, k);
        }
        if arguments[1..].iter().any(|other| self.varies(other))
            || function.family() == Family::Carlson
            || function == Function::Atan2
            || function == Function::EllipticPi
            || function.binds_symbol()
        {
            return self.by_taylor(call);
        }
        if let Some(jacobi) = function.jacobi() {
            return self.jacobi(call, jacobi, x, &arguments[1]);
        }
        match function {
            Function::Zeta => {
                self.series(&rules::row("definitions", function.name()).rule(0).apply(arguments))
            }
            Function::Re | Function::Im | Function::Sign | Function::Floor => {
                self.part(call, function, x)
            }
            Function::Acot
                if self.series(x).map(|x| x.start() > 0 || self.may_be_complex(&x))? =>
            {
                self.series(&Expr::call(Function::Atan, [x.reciprocal()]))
            }
            // Between −1 and 1 its imaginary part has the sign of −x, so it leaps at 0.
            Function::Acoth => self.series(&Expr::call(Function::Atanh, [x.reciprocal()])),
            Function::Log | Function::Abs => self.by_leading_term(call, function, x),
            Function::Exp => {
                let (centre, rest) = self.centred(x, call)?;
                let front = self.field.call(function, &[centre])?;
                Ok(rest.exp().scaled(&front))
            }
            _ => match self.regular_form(function, arguments)? {
                Some(other) => self.series(&other),
                None => self.by_derivative(call, function, arguments),
            },
        }
    }

    /// R_C(x, y) as an arctangent or a logarithm, by the sign of y − x beside the point.
    fn degenerate_carlson(&mut self, call: &Expr, x: &Expr, y: &Expr) -> Outcome {
        let excess = y.clone() - x.clone();
        let lead = self.series(&excess)?.leading().cloned().ok_or(Failure::TooShort)?;
        let column = match self.field.decide(&lead).filter(|_| self.root_sums == 0) {
            Some(sign) => usize::from(sign == Sign::Negative),
            // At a root of a root sum, the forms differ from the principal value by an imaginary part.
            None if self.root_sums > 0 => {
                self.is_real_part = true;
                if self.series(y)?.start() > 0 { 2 } else { 0 }
            }
            None => return Err(no_series(call, "is not real")),
        };
        self.series(
            &rules::row("elementary", Function::Rc.name())
                .rule(column)
                .apply(&[x.clone(), y.clone()]),
        )
    }

    pub(super) fn by_leading_term(&mut self, call: &Expr, function: Function, x: &Expr) -> Outcome {
        let series = self.series(x)?;
        let lead = series.leading().ok_or(Failure::TooShort)?.normal();
        if lead.involves(&self.logarithm.upper().support())
            || (function == Function::Abs
                && !series.terms().all(|(_, coefficient)| self.field.is_real(coefficient)))
        {
            return Err(no_series(call, "is not analytic"));
        }
        self.note_cut(&series)?;
        let front = self.field.call(function, std::slice::from_ref(&lead))?;
        if function == Function::Abs {
            return Ok(series.map(|_, coefficient| coefficient * &front / &lead));
        }
        let unit = series.clone().shifted(-series.start());
        let rest = self.quotient(&unit.derivative(), &unit)?.integral().ok_or(Failure::TooShort)?;
        Ok(rest.plus_constant(
            &(front
                + self.logarithm * Frac::ratio(series.start().into(), self.ramification.into())),
        ))
    }

    /// An equal expression whose parts have series, where the function itself is singular.
    fn regular_form(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Option<Expr>> {
        let series = self.series(&arguments[0])?;
        let centre = series.coefficient(0);
        let is_singular = || match function {
            Function::Atan => series.start() == 0 && centre.pow(2).equals(&Frac::from(-1)),
            _ => series.start() < 0 || centre.pow(2).equals(&Frac::one()),
        };
        if let Some(rule) = rules::of("logarithms", function, 0).filter(|_| is_singular()) {
            return Ok(Some(rule.apply(arguments)));
        }
        if let Some(sign) = series
            .leading()
            .filter(|_| function == Function::Atan && series.start() < 0)
            .and_then(|lead| self.field.decide(lead))
        {
            self.is_one_sided = true;
            let side = self.field.tree(&sign.times(Frac::ratio(1, 2)));
            return Ok(Some(side * Expr::pi() - Expr::call(function, [arguments[0].reciprocal()])));
        }
        if let Some(rule) = rules::of("near-pole", function, 0) {
            let values = [vec![centre], self.field.read_all(&arguments[1..])?].concat();
            return Ok(self
                .field
                .is_at_pole_of_third_kind(&values)?
                .then(|| rule.apply(arguments)));
        }
        let Some(rule) = rules::of("imaginary-periods", function, 0) else { return Ok(None) };
        let k = self.field.read(&arguments[1])?;
        let modulus = self.field.modulus_index(&k);
        let periods = self.field.periods(&centre, modulus);
        let Some(count) =
            Frac::from(periods.imaginary.clone()).as_integer().filter(|&count| count != 0)
        else {
            return Ok(None);
        };
        let shift = self.field.tree(&(periods.quarter(1) * Frac::from(count)));
        Ok(Some(rule.apply(&[
            arguments[0].clone() - shift,
            arguments[1].clone(),
            Expr::integer(count),
            Expr::integer(count.rem_euclid(2)),
        ])))
    }

    /// The value at the point, plus the integral of the derivative.
    fn by_derivative(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Outcome {
        let (centre, rest) = self.centred(&arguments[0], call)?;
        self.refuse_cut(call, function, &centre, arguments)?;
        // These functions are logarithms of 1 ± x or of 1 ± i·x, and have their cuts.
        let turn = match function.properties().cut {
            Cut::RealOutsideUnit | Cut::BelowOne => Some(Frac::one()),
            Cut::ImaginaryOutsideUnit if !self.field.is_real(&centre) => {
                Some(self.field.imaginary_unit())
            }
            _ => None,
        };
        if let Some(turn) = turn.filter(|_| !function.takes_modulus()) {
            let x = rest.plus_constant(&centre).scaled(&turn);
            let sides = if function == Function::Acosh {
                vec![x.plus_constant(&Frac::from(-1))]
            } else {
                vec![
                    x.plus_constant(&Frac::one()),
                    x.scaled(&Frac::from(-1)).plus_constant(&Frac::one()),
                ]
            };
            sides.iter().try_for_each(|side| self.note_cut(side))?;
        }
        let mut slope = rules::of("partials", function, 0)
            .ok_or_else(|| no_series(call, "has no series"))?
            .apply(arguments);
        if function == Function::Theta {
            slope = Expr::call(Function::Zeta, arguments.to_vec());
        }
        let integral = self.series(&slope)?.times(&rest.derivative()).integral();
        let integral = integral
            .filter(|series| series.start() >= 0 || series.leading().is_none())
            .ok_or_else(|| no_series(call, "has a pole or a branch point"))?;
        let values = [vec![centre], self.field.read_all(&arguments[1..])?].concat();
        let mut front = self.field.call(function, &values)?;
        if function == Function::Arccs && values[0].is_zero() {
            self.is_one_sided = true;
            let side = self.field.decide(rest.leading().ok_or(Failure::TooShort)?);
            front = side.ok_or_else(|| no_series(call, "has no known sign"))?.times(front);
        }
        Ok(if function == Function::Theta {
            integral.exp().scaled(&front)
        } else {
            integral.plus_constant(&front)
        })
    }

    /// Taylor's formula, for a call that is regular at the point in all its arguments.
    pub(super) fn by_taylor(&mut self, call: &Expr) -> Outcome {
        let Approach { variable, point, side } = self.approach;
        let mut scratch =
            Field::new(self.field.facts(), Some(variable), &[call], Settings::AS_WRITTEN)?;
        let (mut term, mut coefficients) = (scratch.read(call)?, Vec::new());
        for order in 1..=self.length.div_ceil(self.ramification as usize) {
            if order > 1 {
                term = (Differentiator::new(&mut scratch).of(&term)?
                    * side.times(Frac::ratio(1, order as i64 - 1)))
                .normal();
            }
            let value = self.field.value_at(&scratch.tree(&term), variable, point)?;
            coefficients.push(value.ok_or_else(|| no_series(call, "has no series"))?.normal());
            coefficients.resize(order * self.ramification as usize, Frac::zero());
        }
        Ok(Series::new(0, coefficients))
    }

    fn root_sum(&mut self, polynomial: &Expr, name: &Expr, term: &Expr) -> Outcome {
        let (polynomial, root) = self.field.bind_root(polynomial, name)?;
        let known = self.calls.len();
        self.root_sums += 1;
        let series = self.series(term);
        self.root_sums -= 1;
        let is_real_part = std::mem::take(&mut self.is_real_part);
        self.calls.truncate(known);
        self.field.unbind();
        let (series, mut sums) = (series?, Vec::new());
        for power in series.start()..series.precision() {
            let parts = series.coefficient(power).collect(&self.logarithm.upper().support());
            let summed = parts.into_iter().map(|(key, coefficient)| {
                let sum =
                    self.field.root_sum(&polynomial, root, vec![coefficient]).map_err(|error| {
                        if error.is_pole() {
                            Error::unsupported(
                                "a root sum is singular at the point for some of its roots",
                            )
                        } else {
                            error
                        }
                    });
                let sum = Frac::sum(&sum?);
                let may_be_off = is_real_part && !self.field.has_imaginary_unit(&polynomial);
                Ok(if may_be_off { self.field.call(Function::Re, &[sum])? } else { sum }
                    * self.field.ring().monomial(key))
            });
            sums.push(summed.sum::<Result<Frac, Error>>()?);
        }
        Ok(Series::new(series.start(), sums))
    }
}
