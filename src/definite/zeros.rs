//! Finding the zeros of one factor strictly inside the path.

use super::path::{Line, Path, Piece, reflected};
use super::sturm::has_root_between;
use super::{bisection, critical};
use crate::algebra::Frac;
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::integrate::rationalised;
use crate::normalise::{Field, Meaning, Settings};
use crate::verify::Differentiator;

/// How a sign is found: by proof, or from the point.
pub type SignOf = fn(&Field, &Frac) -> Option<Sign>;

pub enum Zero {
    /// At this value of the variable.
    Exact(Frac),
    /// At a multiple of K.
    Corner { count: i64, point: Frac },
    /// Where sn is a root of `prime`, if the signs of cn and dn there are the right ones.
    InPiece { prime: Frac, piece: Piece },
    /// Somewhere: the factor changes sign, or Sturm's theorem counts a root.
    Somewhere,
}

/// The zeros, or none where they depend on the constants or cannot be found.
pub type Zeros = Option<Vec<Zero>>;

/// A field that has read some trees in the variable, and the ends of the path.
pub struct Search {
    pub field: Field,
    pub variable: String,
    pub ends: [Frac; 2],
    /// Calls that make a modulus above 1 be written through its reciprocal, whose K is real.
    pub anchors: Vec<Expr>,
}

/// What a factor is a function of.
pub enum Shape {
    Periodic(Line),
    Polynomial,
    Other,
}

impl Search {
    /// Returns the values of the trees too.
    pub fn new(
        facts: &crate::facts::Facts,
        interval: super::Interval<'_>,
        trees: &[&Expr],
    ) -> Result<(Self, Vec<Frac>)> {
        let mut anchors = Vec::new();
        loop {
            let all: Vec<&Expr> =
                anchors.iter().chain(trees.iter().copied()).chain(interval.ends).collect();
            let mut field = Field::new(
                facts,
                Some(interval.variable),
                &all,
                Settings { real_arguments: true, ..Settings::AS_WRITTEN },
            )?;
            field.read_all(&anchors)?;
            let values = trees.iter().map(|tree| field.read(tree)).collect::<Result<Vec<_>>>()?;
            let large = field
                .varying_triples()
                .into_iter()
                .find(|triple| field.regime(triple.modulus) == crate::facts::Regime::Large);
            let anchor = large.map(|triple| {
                Expr::call(
                    Function::Sn,
                    [Expr::integer(0), field.tree(&field.modulus(triple.modulus).k).reciprocal()],
                )
            });
            match anchor.filter(|anchor| !anchors.contains(anchor)) {
                Some(anchor) => anchors.push(anchor),
                None => {
                    let ends = [field.read(interval.ends[0])?, field.read(interval.ends[1])?];
                    return Ok((
                        Self { field, variable: interval.variable.to_owned(), ends, anchors },
                        values,
                    ));
                }
            }
        }
    }

    /// The value at a point; none where it is singular.
    pub fn at(&mut self, value: &Frac, point: &Frac) -> Result<Option<Frac>> {
        let tree = self.field.tree(value);
        Ok(self.field.value_at(&tree, &self.variable, point)?.map(|value| value.reduced()))
    }

    /// A singular value counts as vanishing, since it too needs a closer look.
    pub fn vanishes_at(&mut self, factor: &Frac, point: &Frac) -> Result<bool> {
        Ok(self.at(factor, point)?.is_none_or(|value| value.is_zero()))
    }

    /// Which search applies to a factor.
    pub fn shape(&mut self, factor: &Frac) -> Result<Shape> {
        let atoms = self.field.varying_atoms(factor);
        if atoms.without(self.field.variable().unwrap_or(0)).is_empty() {
            return Ok(Shape::Polynomial);
        }
        let triple = self
            .field
            .varying_triples()
            .into_iter()
            .find(|triple| atoms.is_subset(&triple.atoms()));
        let line = triple.map(|triple| Line::of(&mut self.field, triple)).transpose()?.flatten();
        Ok(line.map_or(Shape::Other, Shape::Periodic))
    }

    /// The multiples of K strictly inside a path at which a periodic factor is zero.
    pub fn at_corners(
        &mut self,
        factor: &Frac,
        line: &Line,
        path: &Path,
        quarters: &[i64],
    ) -> Result<Vec<Zero>> {
        let mut zeros = Vec::new();
        for &count in quarters.iter().filter(|&count| count != path.quarters.start()) {
            if let Some(point) = line.corner(count).map(|corner| line.point_at(&corner))
                && self.vanishes_at(factor, &point)?
            {
                zeros.push(Zero::Corner { count, point });
            }
        }
        Ok(zeros)
    }

    /// The zeros of a periodic factor between the corners, in these quarters of a path.
    pub fn in_quarters(
        &mut self,
        factor: &Frac,
        line: &Line,
        path: &Path,
        quarters: &[i64],
        sign: SignOf,
    ) -> Result<Zeros> {
        let mut zeros = Vec::new();
        for &quarter in quarters {
            let on_first = reflected(&self.field, factor, &line.triple, quarter);
            if self
                .field
                .facts()
                .on_first_quarter(&self.variable, || self.field.strict_sign(&on_first))
                .is_some()
            {
                continue;
            }
            let piece = path.piece(line, quarter);
            for argument in piece.ends.iter().flatten() {
                let value = self.at(factor, &line.point_at(argument))?;
                if value
                    .is_some_and(|value| !value.is_zero() && sign(&self.field, &value).is_none())
                {
                    return Ok(None);
                }
            }
            let sines =
                [line.sine(&mut self.field, &piece, 0)?, line.sine(&mut self.field, &piece, 1)?];
            let norm = rationalised(&line.triple, &factor.lazy_reciprocal()).denominator();
            for prime in critical::primes(&self.field, &norm) {
                match has_root_between(&self.field, &prime, line.triple.z, &sines, sign) {
                    Some(true) => {
                        zeros.push(Zero::InPiece { prime, piece: path.piece(line, quarter) })
                    }
                    Some(false) => {}
                    None => return Ok(None),
                }
            }
        }
        Ok(Some(zeros))
    }

    /// The point in a piece where sn is the root of a prime that is linear in sn or in sn².
    pub fn point_in_piece(
        &mut self,
        prime: &Frac,
        line: &Line,
        piece: &Piece,
    ) -> Result<Option<Frac>> {
        let height = match &prime.coefficients(line.triple.z)[..] {
            [offset, slope] if piece.quarter.rem_euclid(4) < 2 => -offset / slope,
            [offset, slope] => offset / slope,
            [offset, odd, lead] if odd.is_zero() => self.field.sqrt(&(-offset / lead))?,
            _ => return Ok(None),
        };
        // Only where the inverse is known to be real is sn at the point read as the height again.
        let bounds = [height.pow(2), Frac::one() - height.pow(2)];
        if bounds.iter().any(|bound| self.field.decide(bound) != Some(Sign::Positive)) {
            return Ok(None);
        }
        let distance = if line.quarter.is_some() {
            let amplitude = self.field.call(Function::Asin, &[height])?;
            self.field.call(
                Function::LegendreF,
                &[amplitude, self.field.modulus(line.triple.modulus).k.clone()],
            )?
        } else {
            self.field.call(Function::Atanh, &[height])?
        };
        let argument = match piece.quarter % 2 {
            0 => line.corner(piece.quarter).map(|corner| corner + distance),
            _ => line.corner(piece.quarter + 1).map(|corner| corner - distance),
        };
        let Some(point) = argument.map(|argument| line.point_at(&argument)) else {
            return Ok(None);
        };
        // At a zero in disguise a singular term would pass for regular, and its jump be lost.
        Ok(self.vanishes_at(prime, &point)?.then_some(point))
    }

    /// The roots of a polynomial in the variable of degree at most 2, if they are proved real or not.
    pub fn real_roots(&mut self, polynomial: &Frac, sign: SignOf) -> Result<Option<Vec<Frac>>> {
        Ok(match &polynomial.coefficients(self.field.variable().unwrap_or(0))[..] {
            [offset, slope] => Some(vec![-offset / slope]),
            [c, b, a] => {
                let discriminant = b * b - Frac::from(4) * a * c;
                match sign(&self.field, &discriminant) {
                    Some(Sign::Positive) => {
                        let root = self.field.sqrt(&discriminant)?;
                        Some([&root - b, -root - b].map(|top| (top / (a + a)).reduced()).to_vec())
                    }
                    side => side.map(|_| Vec::new()),
                }
            }
            _ => None,
        })
    }

    /// The zeros of a polynomial in the variable, by Sturm's theorem.
    pub fn of_polynomial(&mut self, factor: &Frac, sign: SignOf) -> Result<Zeros> {
        match has_root_between(
            &self.field,
            factor,
            self.field.variable().unwrap_or(0),
            &self.ends,
            sign,
        ) {
            Some(true) => {}
            other => return Ok(other.map(|_| Vec::new())),
        }
        let mut zeros = Vec::new();
        let Some(roots) = self.real_roots(factor, sign)? else {
            return Ok(Some(vec![Zero::Somewhere]));
        };
        for root in roots {
            let product = ((&root - &self.ends[0]) * (&root - &self.ends[1])).reduced();
            match sign(&self.field, &product) {
                Some(Sign::Negative) => zeros.push(Zero::Exact(root)),
                None if !product.is_zero() => return Ok(Some(vec![Zero::Somewhere])),
                _ => {}
            }
        }
        Ok(Some(zeros))
    }

    /// Whether a factor is continuous and never turns.
    pub fn is_monotonic(&mut self, factor: &Frac) -> Result<bool> {
        let slope = Differentiator::new(&mut self.field).of(factor)?;
        Ok(self.is_continuous(factor) && self.field.sign(&slope).is_some())
    }

    fn is_continuous(&mut self, factor: &Frac) -> bool {
        let has_step =
            |var| matches!(self.field.atom(var).meaning, Meaning::Call(Function::Floor, _));
        !factor.support().iter().any(has_step)
            && critical::of(&mut self.field, factor)
                .iter()
                .all(|inner| self.field.strict_sign(&inner.factor).is_some())
    }

    /// For any other factor: by its signs at the ends, or by interval arithmetic on numbers.
    pub fn of_other(&mut self, factor: &Frac, sign: SignOf) -> Result<Zeros> {
        let [from, to] = self.ends.clone();
        if let Some((first, last)) = self.at(factor, &from)?.zip(self.at(factor, &to)?) {
            let product = first * last;
            match sign(&self.field, &product) {
                Some(Sign::Negative) if self.is_continuous(factor) => {
                    return Ok(Some(vec![Zero::Somewhere]));
                }
                side if (side.is_some() || product.is_zero()) && self.is_monotonic(factor)? => {
                    return Ok(Some(Vec::new()));
                }
                _ => {}
            }
        }
        let [tree, from, to] = [factor, &from, &to].map(|value| self.field.tree(value));
        if Expr::symbols_of(&[&tree, &from, &to]).iter().any(|&name| name != self.variable) {
            return Ok(None);
        }
        Ok(bisection::sign_changes(&tree, &self.variable, [&from, &to])
            .map(|brackets| Vec::from_iter((!brackets.is_empty()).then_some(Zero::Somewhere))))
    }
}
