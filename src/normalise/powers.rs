//! Roots and symbolic powers. Every step keeps the principal value.

use super::{Field, Meaning, Radicands, rational_ratio, same};
use crate::algebra::{Frac, Integer, Monomial, Power, Rational, Var, split_power};
use crate::error::{Error, Result};
use crate::expr::{Expr, Jacobi, Letter, Node};
use crate::facts::Sign;
use crate::limits;

impl Field {
    pub fn imaginary_unit(&mut self) -> Frac {
        let known = (0..self.atoms.len()).find(|&var| self.is_leaf(var, &Node::ImaginaryUnit));
        let var = known.unwrap_or_else(|| {
            let var = self.add_atom(Meaning::Leaf(Expr::imaginary_unit()));
            self.ring.adjoin(var, 2, Frac::from(-1));
            var
        });
        self.ring.var(var)
    }

    /// The principal square root.
    pub fn sqrt(&mut self, value: &Frac) -> Result<Frac> {
        self.power(value, &Frac::ratio(1, 2))
    }

    /// The principal power. A product is split only where the facts allow it.
    pub fn power(&mut self, base: &Frac, exponent: &Frac) -> Result<Frac> {
        if base.is_zero() {
            return match self.sign(exponent) {
                Some(Sign::Positive) => Ok(Frac::zero()),
                _ if exponent.is_zero() => Ok(Frac::one()),
                _ => {
                    Err(Error::input("division by zero is raised to a power that may be negative"))
                }
            };
        }
        if let Some(whole) = exponent.as_rational().filter(|exponent| exponent.is_integer()) {
            return self.whole_power(base, whole.numerator());
        }
        if base.is_one() {
            return Ok(Frac::one());
        }
        if let Some(product) = self.power_of_primes(base, exponent)? {
            return Ok(product);
        }
        if let Some(product) = self.power_of_square(base, exponent)? {
            return Ok(product);
        }
        if let Some(product) = self.power_of_positive_power(base, exponent)? {
            return Ok(product);
        }
        if let Some(product) = self.power_of_letters(base, exponent)? {
            return Ok(product);
        }
        self.power_of_whole_base(base, exponent)
    }

    /// On the first quarter period, (c·sn^a)^b is c^b·sn^(ab).
    fn power_of_positive_power(&mut self, base: &Frac, exponent: &Frac) -> Result<Option<Frac>> {
        if !self.settings.first_quarter {
            return Ok(None);
        }
        for var in base.upper().lcm(base.lower()).within(&self.varying).vars() {
            if let Meaning::Power(inner, inner_exponent) = self.atom(var).meaning.clone()
                && self.sign(&inner) == Some(Sign::Positive)
            {
                let count = base.upper().exponent(var) as i32 - base.lower().exponent(var) as i32;
                let rest = if count > 0 {
                    base.without_power_of(var)
                } else {
                    base * self.ring.var(var).pow(-count)
                };
                let total = inner_exponent * Frac::from(i64::from(count)) * exponent;
                return Ok(Some(self.power(&inner, &total)? * self.power(&rest, exponent)?));
            }
        }
        Ok(None)
    }

    fn whole_power(&mut self, base: &Frac, exponent: &Integer) -> Result<Frac> {
        let most = match base.as_rational() {
            Some(unit) if unit.abs().is_one() => {
                return Ok(base.pow(i32::from(!(exponent % &Integer::new(2)).is_zero())));
            }
            Some(number) => {
                (limits::NUMBER_BITS
                    / (number.numerator().significant_bits()
                        + number.denominator().significant_bits()
                        - 2)) as i64
            }
            // An answer's exponents outgrow its integrand's.
            None => 8 * limits::EXPONENT,
        };
        let exponent =
            exponent.to_i64().filter(|exponent| exponent.unsigned_abs() <= most.unsigned_abs());
        let exponent = exponent.ok_or_else(|| {
            Error::limit("an exponent is too large: the power would pass the size limit")
        })? as i32;
        if exponent >= 0 {
            return Ok(base.pow(exponent));
        }
        if base.involves(&self.suspects) && !base.is_invertible() {
            let message = format!(
                "the denominator {} is zero for one choice of sign of a root in it",
                self.tree(base).quoted()
            );
            return Err(
                Error::unsupported(message).with_help("take perfect powers out of the roots")
            );
        }
        Ok(base.split_by_known().pow(exponent))
    }

    /// Where the letters are positive, a power of their product is the product of their powers.
    fn power_of_letters(&mut self, base: &Frac, exponent: &Frac) -> Result<Option<Frac>> {
        let triples = self.triples_in(&base.within(&self.varying));
        let ([triple], true) = (&triples[..], self.settings.first_quarter) else { return Ok(None) };
        let triple = self.triple(*triple);
        let (exponents, rest) = self.letter_powers(&base.normal(), &triple);
        let mut product =
            if rest.is_one() { rest } else { self.power_of_whole_base(&rest, exponent)? };
        for letter in [Letter::S, Letter::C, Letter::D] {
            let of_letter = exponent * Frac::from(i64::from(exponents[letter as usize]));
            product = product
                * self.power_of_whole_base(
                    &triple.value(Jacobi::new(letter, Letter::N)),
                    &of_letter,
                )?;
        }
        Ok(Some(product))
    }

    fn power_of_whole_base(&mut self, base: &Frac, exponent: &Frac) -> Result<Frac> {
        let mut product = Frac::one();
        for term in exponent.terms() {
            product = product
                * match term.as_rational() {
                    Some(rational) => {
                        let index = rational
                            .denominator()
                            .to_i64()
                            .filter(|&index| index <= limits::ROOT_INDEX);
                        let index = index.ok_or_else(|| {
                            Error::limit(format!(
                                "a root's index passes the limit of {}",
                                limits::ROOT_INDEX
                            ))
                        })?;
                        let root = self.root(base, index as u32)?;
                        self.whole_power(&root, rational.numerator())?
                    }
                    None => self.exponential(
                        &term,
                        |meaning| match meaning {
                            Meaning::Power(known, exponent)
                                if exponent.as_rational().is_none() && same(known, base) =>
                            {
                                Some(exponent)
                            }
                            _ => None,
                        },
                        |exponent| Meaning::Power(base.clone(), exponent),
                    ),
                };
        }
        Ok(product)
    }

    /// A whole power of a known exponential with the same base, or else a new one.
    pub(super) fn exponential(
        &mut self,
        exponent: &Frac,
        exponent_of: impl Fn(&Meaning) -> Option<&Frac>,
        meaning: impl FnOnce(Frac) -> Meaning,
    ) -> Frac {
        let whole = |ratio: Rational| {
            Frac::from(ratio).as_integer().filter(|n| n.abs() <= limits::EXPONENT)
        };
        let multiple_of = |(var, atom): (Var, &super::Atom)| {
            Some((var, whole(rational_ratio(exponent, exponent_of(&atom.meaning)?)?)?))
        };
        let known = self.atoms.iter().enumerate().find_map(multiple_of);
        let (var, multiple) = known.unwrap_or_else(|| {
            // Beside x^(a/2), x^(a/3) is the square of a cube root of it.
            let finer = self.atoms.iter().enumerate().rev().find_map(|(var, atom)| {
                let ratio = rational_ratio(exponent, exponent_of(&atom.meaning)?)?;
                Some((
                    var,
                    whole(ratio.numerator().clone().into())?,
                    whole(ratio.denominator().clone().into())?,
                ))
            });
            let multiple = finer.map_or_else(
                || whole(exponent.scale().numerator().clone().into()).unwrap_or(1),
                |(_, multiple, _)| multiple,
            );
            let var = self.add_atom(meaning(exponent * Frac::ratio(1, multiple)));
            if let Some((coarser, _, index)) = finer {
                self.ring.adjoin(var, index as u32, self.ring.var(coarser));
            }
            (var, multiple)
        });
        self.ring.var(var).pow(multiple as i32)
    }

    fn root(&mut self, value: &Frac, index: u32) -> Result<Frac> {
        if index == 1 {
            return Ok(value.clone());
        }
        let (numerator, denominator) =
            (value.scale().numerator().abs(), value.scale().denominator());
        let (outside, inside) =
            split_power(&(numerator * denominator.pow(u64::from(index) - 1)), index);
        let mut outside = Frac::from(Rational::new(outside, denominator.clone()));
        let mut inside = value.unscaled()
            * Frac::from(if value.scale().is_negative() { -inside } else { inside });
        if let (2, Some(number)) = (index, inside.as_rational()) {
            return Ok(outside * self.root_of_integer(number.numerator()));
        }
        if index == 2 {
            let (square_root, rest) = self.without_positive_squares(&inside);
            // Cancelling may have left a new number in it.
            if !square_root.is_one() && rest.scale() != inside.scale() {
                return Ok(outside * square_root * self.root(&rest, 2)?);
            }
            (outside, inside) = (outside * square_root, rest);
            if let Some(number) = inside.as_rational() {
                return Ok(outside * self.root_of_integer(number.numerator()));
            }
        }
        if let Some(Meaning::Power(base, exponent)) =
            inside.as_var().map(|var| self.atom(var).meaning.clone())
            && let Some(denominator) =
                exponent.lazy_reciprocal().as_integer().filter(|denominator| {
                    (1..=limits::ROOT_INDEX).contains(&(denominator * i64::from(index)))
                })
        {
            return Ok(outside * self.root_atom(&base, denominator as u32 * index));
        }
        Ok(if inside.is_one() { outside } else { outside * self.root_atom(&inside, index) })
    }

    /// Splits off the square of what is known to be positive.
    fn without_positive_squares(&mut self, value: &Frac) -> (Frac, Frac) {
        let (mut outside, mut rest) = (Frac::one(), value.clone());
        for triple in self.triples_in(value) {
            let triple = self.triple(triple);
            let exponents = self.letter_powers(&rest.normal(), &triple).0;
            for letter in [Letter::S, Letter::C, Letter::D]
                .into_iter()
                .filter(|&letter| exponents[letter as usize] / 2 != 0)
            {
                let function = triple.value(Jacobi::new(letter, Letter::N));
                if let Some(sign) = self.sign(&function) {
                    let power = sign.times(function).pow(exponents[letter as usize] / 2);
                    (rest, outside) = ((rest * power.pow(-2)).normal(), outside * power);
                }
            }
        }
        let powers = |monomial: &Monomial, sign: i32| {
            monomial
                .powers()
                .map(|(var, e)| (self.ring.var(var), sign * e as i32))
                .collect::<Vec<_>>()
        };
        let factors = rest.factors().iter().map(|Power { factor, exponent: e }| {
            match factor.poly().square_root() {
                Some(root) => (self.ring.fraction(root), 2 * e, self.ring.factor(factor, *e)),
                None => (self.ring.factor(factor, 1), *e, self.ring.factor(factor, e / 2 * 2)),
            }
        });
        let monomials = powers(rest.upper(), 1)
            .into_iter()
            .chain(powers(rest.lower(), -1))
            .map(|(var, e)| (var.clone(), e, var.pow(e / 2 * 2)));
        for (base, exponent, square) in monomials
            .chain(factors)
            .filter(|(_, exponent, _)| exponent.abs() >= 2)
            .collect::<Vec<_>>()
        {
            if let Some(sign) = self.sign(&base) {
                (outside, rest) =
                    (outside * sign.times(base).pow(exponent / 2), rest * square.lazy_reciprocal());
            }
        }
        (outside, rest)
    }

    /// The square root of a square-free integer, as a product of known roots where it is one.
    fn root_of_integer(&mut self, value: &Integer) -> Frac {
        const MOST_COMBINED: usize = 10;
        if value.is_negative() {
            return self.imaginary_unit() * self.root_of_integer(&-value);
        }
        let number = |(var, atom): (Var, &super::Atom)| match &atom.meaning {
            Meaning::Power(base, half) if half.as_rational() == Some(&Rational::new(1, 2)) => {
                Some((var, base.as_rational()?.numerator().clone()))
            }
            _ => None,
        };
        let known: Vec<(Var, Integer)> =
            self.atoms.iter().enumerate().filter_map(number).take(MOST_COMBINED).collect();
        for subset in 0..1usize << known.len() {
            let chosen = || {
                known
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| subset >> at & 1 == 1)
                    .map(|(_, root)| root)
            };
            let product = chosen().fold(Integer::one(), |all, (_, radicand)| all * radicand);
            if let Some(root) = crate::algebra::exact_root(&(&product * value), 2) {
                return chosen().map(|(var, _)| self.ring.var(*var)).product::<Frac>()
                    * Frac::from(Rational::new(root, product));
            }
        }
        self.root_atom(&value.clone().into(), 2)
    }

    /// The principal root as it stands. Roots of one radicand with different indices are all
    /// powers of the finest.
    pub fn root_atom(&mut self, radicand: &Frac, index: u32) -> Frac {
        let index_of = |(var, atom): (Var, &super::Atom)| match &atom.meaning {
            Meaning::Power(base, exponent)
                if exponent.as_rational().is_some() && same(base, radicand) =>
            {
                Some((var, exponent.lazy_reciprocal().as_integer()? as u32))
            }
            _ => None,
        };
        let known: Vec<(Var, u32)> = self.atoms.iter().enumerate().filter_map(index_of).collect();
        if let Some((var, known_index)) =
            known.iter().find(|(_, known_index)| known_index % index == 0)
        {
            return self.ring.var(*var).pow((known_index / index) as i32);
        }
        let (coarser, coarser_index) = known.last().map_or_else(
            || (radicand.clone(), 1),
            |&(var, known_index)| (self.ring.var(var), known_index),
        );
        let finest = (1..=index)
            .map(|n| n * coarser_index)
            .find(|multiple| multiple % index == 0)
            .unwrap_or(index);
        let var = self.add_atom(Meaning::Power(radicand.clone(), Frac::ratio(1, finest.into())));
        self.ring.adjoin(var, finest / coarser_index, coarser);
        if index != 2 || radicand.as_rational().is_none() {
            self.suspects = self.suspects.with(var);
        }
        self.ring.var(var).pow((finest / index) as i32)
    }

    /// Writes a constant as `outside² · inside`, with `inside` square-free. The sign
    /// of `outside` is arbitrary, so this is for formulas that are even in the root.
    pub fn split_square(&mut self, value: &Frac) -> (Frac, Frac) {
        let mut rest = value.factored();
        let mut outside = Frac::one();
        for triple in self.triples_in(&rest) {
            for root in self.triple(triple).roots.clone() {
                let square = self.root_power(&rest, root, Radicands::Anywhere).0.div_euclid(2);
                (rest, outside) = (
                    rest * self.ring.var(root).pow(-2 * square),
                    outside * self.ring.var(root).pow(square),
                );
            }
        }
        // A lone denominator moves up: 1/√x reads better than √(1/x).
        let odd_above = rest.upper().powers().any(|(_, e)| e % 2 == 1)
            || rest.factors().iter().any(|factor| factor.exponent % 2 == 1);
        let half = |exponent: i32| if odd_above { exponent / 2 } else { exponent.div_euclid(2) };
        let halves = rest
            .factors()
            .iter()
            .map(|Power { factor, exponent }| self.ring.factor(factor, half(*exponent)));
        let below = self.ring.monomial(rest.lower().map(|_, e| half(-(e as i32)).unsigned_abs()));
        let monomial = self.ring.monomial(rest.upper().map(|_, e| e / 2)) * below.lazy_reciprocal();
        let denominator = rest.scale().denominator().clone();
        let number = Rational::new(
            split_power(&(rest.scale().numerator().abs() * &denominator), 2).0,
            denominator,
        );
        let square_root = halves.product::<Frac>() * monomial * Frac::from(number);
        (outside * &square_root, rest * square_root.pow(-2))
    }
}
