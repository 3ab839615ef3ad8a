//! Where an interval lies among a triple's quarter periods.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::algebra::{Frac, Rational};
use crate::error::Result;
use crate::expr::{Function, Jacobi};
use crate::facts::{Regime, Sign};
use crate::normalise::{Field, Triple};
use crate::numeric::Evaluator;

/// How far from an end's place at the point a bound for it is sought, in quarter periods.
const REACH: i64 = 8;

/// A real argument v = slope·u + offset, of functions with a real quarter period.
#[derive(Clone)]
pub struct Line {
    pub triple: Rc<Triple>,
    slope: Frac,
    offset: Frac,
    /// K; none at k = 1, where the quarters −1 and 0 are the whole line.
    pub quarter: Option<Frac>,
}

/// Quarters that hold the whole path. The j-th lies between j·K and (j + 1)·K.
#[derive(Clone)]
pub struct Path {
    pub quarters: RangeInclusive<i64>,
    /// The arguments at the lower and the upper end, if the path is proved to meet every quarter.
    pub ends: Option<[Frac; 2]>,
}

/// A part of the path inside one quarter.
pub struct Piece {
    pub quarter: i64,
    /// The arguments at its ends; none for an infinite one.
    pub ends: [Option<Frac>; 2],
}

/// The multiples of K that an argument is proved to lie between, or to equal.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    /// Whether they leave just one quarter.
    pub fn is_tight(self) -> bool {
        self.high - self.low <= 1
    }
}

impl Line {
    /// None unless the argument is real and linear, and the quarter period real.
    pub fn of(field: &mut Field, triple: Rc<Triple>) -> Result<Option<Self>> {
        let u = field.variable().unwrap_or(0);
        let slope = triple.argument.partial(u);
        let regime = field.regime(triple.modulus);
        if !field.varying_atoms(&triple.argument).without(u).is_empty()
            || field.varies(&slope)
            || !field.is_real(&triple.argument)
            || matches!(regime, Regime::Complex | Regime::Large)
        {
            return Ok(None);
        }
        let k = field.modulus(triple.modulus).k.clone();
        let quarter =
            (regime != Regime::One).then(|| field.call(Function::EllipticK, &[k])).transpose()?;
        let offset = &triple.argument - &slope * field.ring().var(u);
        Ok(Some(Self { triple, slope, offset, quarter }))
    }

    pub fn argument_at(&self, point: &Frac) -> Frac {
        &self.slope * point + &self.offset
    }

    /// The value of the variable at this argument.
    pub fn point_at(&self, argument: &Frac) -> Frac {
        (argument - &self.offset) / &self.slope
    }

    pub fn slope(&self) -> &Frac {
        &self.slope
    }

    /// `count`·K, unless that is infinite.
    pub fn corner(&self, count: i64) -> Option<Frac> {
        if count == 0 {
            Some(Frac::zero())
        } else {
            Some(self.quarter.as_ref()? * Frac::from(count))
        }
    }

    /// sn at an end of a piece.
    pub fn sine(&self, field: &mut Field, piece: &Piece, end: usize) -> Result<Frac> {
        let Some(argument) = &piece.ends[end] else { return Ok(Frac::from([-1, 1][end])) };
        let letters = field.letters(argument, self.triple.modulus)?;
        Ok(field.quotient(&letters, Jacobi::SN).unwrap_or_else(Frac::zero).normal())
    }

    /// A whole period, which stands for any path.
    pub fn period(&self) -> Path {
        Path { quarters: if self.quarter.is_some() { 0..=4 } else { -1..=0 }, ends: None }
    }

    /// The quarters between two points, as far as `sign` places them.
    pub fn path(
        &self,
        field: &Field,
        points: &[Frac; 2],
        sign: fn(&Field, &Frac) -> Option<Sign>,
    ) -> Option<Path> {
        let mut ends = points.clone().map(|point| self.argument_at(&point));
        let [first, second] =
            [self.bounds(field, &ends[0], sign)?, self.bounds(field, &ends[1], sign)?];
        if (second.low, second.high) < (first.low, first.high) {
            ends.reverse();
        }
        let quarters = first.low.min(second.low)..=first.high.max(second.high) - 1;
        Some(Path { quarters, ends: (first.is_tight() && second.is_tight()).then_some(ends) })
    }

    /// None where `sign` cannot place the argument within a few quarters.
    pub fn bounds(
        &self,
        field: &Field,
        argument: &Frac,
        sign: fn(&Field, &Frac) -> Option<Sign>,
    ) -> Option<Bounds> {
        let exactly = |multiple: &Rational| {
            let low = multiple.floor().to_i64()?;
            Some(Bounds { low, high: low + i64::from(!multiple.is_integer()) })
        };
        let Some(quarter) = &self.quarter else {
            return match sign(field, argument) {
                _ if argument.is_zero() => Some(Bounds { low: 0, high: 0 }),
                Some(Sign::Positive) => Some(Bounds { low: 0, high: 1 }),
                Some(Sign::Negative) => Some(Bounds { low: -1, high: 0 }),
                None => None,
            };
        };
        let ratio = argument * quarter.lazy_reciprocal();
        if let Some(multiple) = ratio.normal().as_rational() {
            return exactly(multiple);
        }
        let sample =
            Evaluator::new(128).value(&field.facts().at_point(&field.tree(&ratio), None)).ok()?;
        let floor = Some(sample.re.floor().to_f64()).filter(|floor| floor.abs() < 1e15)? as i64;
        let side = |count: &i64| sign(field, &(argument - quarter * Frac::from(*count)));
        let low =
            (floor - REACH..=floor).rev().find(|count| side(count) == Some(Sign::Positive))?;
        let high =
            (floor + 1..=floor + 1 + REACH).find(|count| side(count) == Some(Sign::Negative))?;
        Some(Bounds { low, high })
    }
}

impl Path {
    /// The quarters that stand for all, where only values of the twelve matter.
    pub fn representative(&self) -> Vec<i64> {
        let (first, last) = (*self.quarters.start(), *self.quarters.end());
        self.quarters.clone().take(6).chain((last - first >= 6).then_some(last)).collect()
    }

    /// The part of the path inside one of its quarters.
    pub fn piece(&self, line: &Line, quarter: i64) -> Piece {
        let end = |at: usize, outermost: &i64| match &self.ends {
            Some(ends) if quarter == *outermost => Some(ends[at].clone()),
            _ => line.corner(quarter + at as i64),
        };
        Piece { quarter, ends: [end(0, self.quarters.start()), end(1, self.quarters.end())] }
    }
}

/// A function of one triple on a quarter, as a function on the first.
pub fn reflected(field: &Field, value: &Frac, triple: &Triple, quarter: i64) -> Frac {
    let flips = [(triple.z, quarter), (triple.roots[0], quarter + 1)];
    let negative = flips.into_iter().filter(|(_, shifted)| shifted.rem_euclid(4) >= 2);
    negative.fold(value.clone(), |value, (var, _)| {
        value.substitute(var, &-field.ring().var(var)).unwrap_or(value)
    })
}
