//! What can be proved about signs. Symbols are real, and a symbolic modulus is between 0 and 1.
//!
//! A sign holds for all allowed values, except where a squared constant or a single squared atom
//! is zero. `None` means only that no proof was found.

use std::ops::Mul;

use super::{Field, Meaning};
use crate::algebra::{Factor, Frac, Integer, Poly, Power, Term, Var};
use crate::expr::properties::{Range as Values, RealWhere};
use crate::expr::{Expr, Jacobi, Letter, Node};
use crate::numeric;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Negative,
    Positive,
}

impl Sign {
    fn of(negative: bool) -> Self {
        if negative { Self::Negative } else { Self::Positive }
    }

    pub fn times(self, value: Frac) -> Frac {
        if self == Self::Negative { -value } else { value }
    }
}

impl Mul for Sign {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::of(self != other)
    }
}

/// Where an atom's values lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// Between 0 and 1.
    Unit,
    Positive,
    /// Between −1 and 1.
    Bounded,
    Real,
    Complex,
}

/// Where m = k² lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Negative,
    Zero,
    /// Between 0 and 1: known, or assumed for want of anything better.
    Small,
    One,
    Large,
    Complex,
}

impl Field {
    pub fn assume(&mut self, symbol: &Expr, range: Range) {
        if let Some(var) = self.leaf(symbol).as_var() {
            self.atoms[var].range = Some(range);
        }
    }

    /// From now on the triple's sn and cn are positive.
    pub fn assume_first_quarter(&mut self, triple: &super::Triple) {
        for var in [triple.z, triple.roots[0]] {
            self.atoms[var].range = Some(Range::Unit);
        }
        self.signs.retain(|factor, _| !factor.degrees().involves(&self.varying));
    }

    pub fn regime(&mut self, modulus: usize) -> Regime {
        if let Some(known) = self.moduli[modulus].regime {
            return known;
        }
        let m = self.moduli[modulus].m.clone();
        let complement = Frac::one() - &m;
        let regime = match (self.sign(&m), self.sign(&complement)) {
            _ if m.is_zero() => Regime::Zero,
            _ if complement.is_zero() => Regime::One,
            (Some(Sign::Negative), _) => Regime::Negative,
            (_, Some(Sign::Negative)) => Regime::Large,
            _ if !self.is_real(&m) => Regime::Complex,
            _ => {
                [m, complement].iter().for_each(|value| self.assume_positive(value));
                Regime::Small
            }
        };
        *self.moduli[modulus].regime.insert(regime)
    }

    /// Whether anything so far has relied on the modulus being between 0 and 1.
    pub fn relies_on_small(&self, modulus: usize) -> bool {
        self.moduli[modulus].regime == Some(Regime::Small)
            || self
                .signs
                .keys()
                .any(|factor| factor.degrees().involves(&self.symbols(&self.moduli[modulus].m)))
    }

    /// Records the sign of the one undecided factor, if there is just one.
    fn assume_positive(&mut self, value: &Frac) {
        let value = value.factored();
        let undecided: Vec<_> = value
            .factors()
            .iter()
            .filter(|Power { factor, exponent: e }| {
                e % 2 != 0 && self.factor_sign(factor).is_none()
            })
            .collect();
        if let [Power { factor, exponent }] = undecided[..] {
            let others = self.sign(&(&value * self.ring.factor(factor, -exponent)));
            self.signs.insert(factor.clone(), others);
        }
    }

    /// Whether the value holds a symbolic constant about which nothing is assumed.
    pub fn has_free_symbol(&self, value: &Frac) -> bool {
        let constants = value.support().difference(&self.varying);
        constants
            .iter()
            .flat_map(|var| self.atoms[var].symbols.iter())
            .any(|var| self.atoms[var].range != Some(Range::Unit))
    }

    pub fn has_imaginary_unit(&self, value: &Frac) -> bool {
        value.support().iter().any(|var| self.is_leaf(var, &Node::ImaginaryUnit))
    }

    pub fn is_real(&mut self, value: &Frac) -> bool {
        value.support().iter().all(|var| self.range(var) != Range::Complex)
    }

    fn range(&mut self, var: Var) -> Range {
        if let Some(known) = self.atoms[var].range {
            return known;
        }
        let range = match self.atoms[var].meaning.clone() {
            Meaning::Leaf(leaf) => match leaf.node() {
                Node::Pi => Range::Positive,
                Node::ImaginaryUnit => Range::Complex,
                _ => Range::Real,
            },
            Meaning::Power(base, _)
                if self.sign(&base) != Some(Sign::Positive)
                    && self.atoms[var].symbols.is_empty() =>
            {
                Range::Complex
            }
            Meaning::Power(base, exponent)
                if self.sign(&base) == Some(Sign::Positive) && self.is_real(&exponent) =>
            {
                Range::Positive
            }
            _ if self.atoms[var].symbols.is_empty() => {
                match numeric::real_sign(&self.atom_tree(var)) {
                    Some(positive) => {
                        if positive {
                            Range::Positive
                        } else {
                            Range::Real
                        }
                    }
                    None => Range::Complex,
                }
            }
            Meaning::Jacobi(triple, jacobi) => self.jacobi_range(triple, jacobi),
            Meaning::Call(function, arguments)
                if arguments.iter().all(|argument| self.is_real(argument)) =>
            {
                let properties = function.properties();
                let is_real = match properties.real {
                    RealWhere::Always | RealWhere::ForComplexToo | RealWhere::ModulusBelowOne => {
                        true
                    }
                    RealWhere::PositiveValues => {
                        arguments.iter().all(|value| self.sign(value) == Some(Sign::Positive))
                    }
                    _ => false,
                };
                match properties.range {
                    _ if !is_real => Range::Complex,
                    Values::Positive | Values::NotNegative => Range::Positive,
                    _ => Range::Real,
                }
            }
            _ => Range::Complex,
        };
        *self.atoms[var].range.insert(range)
    }

    fn jacobi_range(&mut self, triple: usize, Jacobi { above, below }: Jacobi) -> Range {
        let triple = self.triple(triple);
        if !self.is_real(&triple.argument) || !self.is_real(&self.moduli[triple.modulus].m.clone())
        {
            return Range::Complex;
        }
        let first_quarter = self.settings.first_quarter && self.varies(&triple.argument);
        match (above, below) {
            (Letter::S, Letter::N) if !first_quarter => Range::Bounded,
            (_, Letter::N) => match (above, self.regime(triple.modulus)) {
                (Letter::D, Regime::Negative) => Range::Positive,
                (Letter::D, Regime::Small) | (Letter::C, Regime::Large | Regime::One) => {
                    Range::Unit
                }
                _ if first_quarter => Range::Unit,
                _ => Range::Bounded,
            },
            _ => Range::Real,
        }
    }

    pub fn sign(&mut self, value: &Frac) -> Option<Sign> {
        if value.is_zero() {
            return None;
        }
        let mut sign = Sign::of(value.scale().is_negative());
        for (var, exponent) in value.upper().powers().chain(value.lower().powers()) {
            match self.range(var) {
                Range::Unit | Range::Positive => {}
                Range::Bounded | Range::Real if exponent % 2 == 0 => {}
                Range::Real if self.atoms[var].symbols.is_empty() => sign = sign * Sign::Negative,
                _ => return None,
            }
        }
        for Power { factor, exponent } in value.factors() {
            if exponent % 2 != 0 {
                sign = sign * self.factor_sign(factor)?;
            } else if factor.degrees().involves(&self.varying) {
                // A double zero on the path is still a zero.
                self.factor_sign(factor)?;
            } else if !self.is_real(&self.ring.factor(factor, 1)) {
                return None;
            }
        }
        Some(sign)
    }

    fn factor_sign(&mut self, factor: &Factor) -> Option<Sign> {
        if let Some(&known) = self.signs.get(factor) {
            return known;
        }
        let sign = self.poly_sign(factor);
        self.signs.insert(factor.clone(), sign);
        sign
    }

    fn poly_sign(&mut self, factor: &Factor) -> Option<Sign> {
        let value = self.ring.factor(factor, 1);
        if self.symbols(&value).is_empty() {
            return numeric::real_sign(&self.poly_tree(factor.poly()))
                .map(|positive| Sign::of(!positive));
        }
        if let Some(sign) = self.sign_on_box(factor.poly()) {
            return Some(sign);
        }
        if let Some(var) =
            factor.degrees().vars().filter(|&var| self.ring.root(var).is_some()).last()
        {
            return self.sign_with_root(&value, var);
        }
        let factored =
            (!self.signs.is_empty() && factor.poly().len() < 30).then(|| value.factored())?;
        (!factored.same_shape(&value)).then(|| self.sign(&factored))?
    }

    /// The sign of a + b·r for a positive square root r: that of the larger term.
    fn sign_with_root(&mut self, value: &Frac, var: Var) -> Option<Sign> {
        let [a, b] = &value.coefficients(var)[..] else { return None };
        if !matches!(self.range(var), Range::Unit | Range::Positive)
            || self.ring.root(var)?.index != 2
        {
            return None;
        }
        let (first, second) = (self.sign(a), self.sign(b));
        if first == second {
            return first;
        }
        if self.sign(&(a.pow(2) - (b * self.ring.var(var)).pow(2)))? == Sign::Positive {
            first
        } else {
            second
        }
    }

    /// Treats the atoms as independent, each anywhere in its range.
    fn sign_on_box(&mut self, poly: &Poly) -> Option<Sign> {
        let (mut poly, mut units) = (poly.clone(), Vec::new());
        for var in poly.degrees().vars() {
            match self.range(var) {
                Range::Positive => {}
                Range::Unit => units.push(var),
                Range::Bounded => {
                    let stretched = Poly::var(var).scaled(&Integer::new(2)) - Poly::one();
                    poly = if poly.is_even(var) {
                        poly.map_exponents(var, |e| e / 2)
                    } else {
                        poly.compose(var, &stretched)
                    };
                    units.push(var);
                }
                Range::Real if poly.is_even(var) => {}
                _ => return None,
            }
        }
        sign_on_unit_box(&poly, &units, if units.len() == 1 { 10 } else { 6 })
    }
}

/// Descartes' rule on (0, 1) in each of `units`, halving up to `depth` times. Other variables
/// are positive.
fn sign_on_unit_box(poly: &Poly, units: &[Var], depth: usize) -> Option<Sign> {
    let shift = |poly: &Poly, var| poly.compose(var, &(Poly::var(var) + Poly::one()));
    let reversed =
        |poly: &Poly, var| Poly::from_coefficients(var, poly.coefficients(var).into_iter().rev());
    let unbounded = units.iter().fold(poly.clone(), |poly, &var| shift(&reversed(&poly, var), var));
    let negative = unbounded.terms().first()?.coefficient.is_negative();
    if unbounded.terms().iter().all(|term| term.coefficient.is_negative() == negative) {
        return Some(Sign::of(negative));
    }
    if depth == 0 || units.is_empty() || poly.len() > 500 {
        return None;
    }
    let var = units[depth % units.len()];
    let degree = poly.degree(var);
    let halve = |Term { monomial, coefficient: own }: &Term| {
        crate::algebra::Term::new(
            monomial.clone(),
            own * &Integer::new(2).pow((degree - monomial.exponent(var)).into()),
        )
    };
    let lower = Poly::from_terms(poly.terms().iter().map(halve).collect());
    let sign = sign_on_unit_box(&lower.evaluate(var, &Integer::one()), units, depth - 1)?;
    [shift(&lower, var), lower]
        .iter()
        .all(|half| sign_on_unit_box(half, units, depth - 1) == Some(sign))
        .then_some(sign)
}
