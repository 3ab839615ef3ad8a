//! The letters at any argument and modulus, from as few triples as possible.

use std::rc::Rc;

use super::{Field, Letters, Meaning, rational_ratio, same};
use crate::algebra::{Frac, Integer, Rational};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Letter, Node};
use crate::facts::Sign;
use crate::order::Ordered;
use crate::{limits, rules};

/// One of the two quarter periods, K and iK′.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Real,
    Imaginary,
}

impl Direction {
    /// Its row in the tables.
    fn key(self) -> &'static str {
        if self == Self::Real { "real" } else { "imaginary" }
    }
}

/// An argument as `real·K + imaginary·iK′ + rest`.
pub struct Periods {
    pub real: Rational,
    pub imaginary: Rational,
    pub rest: Frac,
    /// The terms that the two multiples came from.
    quarters: [Frac; 2],
}

impl Periods {
    /// Takes the whole quarter periods out, counted modulo 4, and returns them with what is left.
    pub fn whole(&self) -> ([usize; 2], Frac) {
        let mut rest = self.rest.clone();
        let counts = [(&self.real, &self.quarters[0]), (&self.imaginary, &self.quarters[1])].map(
            |(multiple, quarter)| {
                let whole = multiple.floor();
                rest = &rest + quarter * Frac::from(multiple - &Rational::from(whole.clone()));
                (&whole % &Integer::new(4)).to_i64().unwrap_or(0) as usize
            },
        );
        (counts, rest)
    }

    /// K for 0 and iK′ for 1, if the argument holds it.
    pub fn quarter(&self, which: usize) -> &Frac {
        &self.quarters[which]
    }
}

impl Field {
    /// The letters s, c, d and n of a call's argument and modulus, remembered between reads.
    pub(super) fn read_letters(&mut self, u: &Expr, k: &Expr) -> Result<Rc<Letters>> {
        if let Some(letters) = self.known_letters(u, k) {
            return Ok(letters.clone());
        }
        let (argument, modulus) = self.read_argument_and_modulus(u, k)?;
        let letters = Rc::new(self.letters(&argument, modulus)?);
        if self.is_unbound(u) && self.is_unbound(k) {
            self.read_calls.push((u.clone(), k.clone(), letters.clone()));
        }
        Ok(letters)
    }

    pub(super) fn known_letters(&self, u: &Expr, k: &Expr) -> Option<&Rc<Letters>> {
        let (.., letters) =
            self.read_calls.iter().find(|(argument, modulus, _)| argument == u && modulus == k)?;
        (self.is_unbound(u) && self.is_unbound(k)).then_some(letters)
    }

    pub(super) fn read_argument_and_modulus(
        &mut self,
        u: &Expr,
        k: &Expr,
    ) -> Result<(Frac, usize)> {
        let (modulus, argument) = (self.read(k)?, self.read(u)?);
        self.remember(&modulus, k);
        self.remember(&argument, u);
        Ok((argument, self.modulus_index(&modulus)))
    }

    /// Finds the rational multiples of the quarter periods in an argument.
    pub fn periods(&self, argument: &Frac, modulus: usize) -> Periods {
        let mut periods = Periods {
            real: Rational::zero(),
            imaginary: Rational::zero(),
            rest: argument.clone(),
            quarters: [Frac::zero(), Frac::zero()],
        };
        let m = &self.moduli[modulus].m;
        let may_be_period = |var| {
            matches!(&self.atom(var).meaning, Meaning::Call(Function::EllipticK, _))
                || self.is_leaf(var, &Node::Pi)
        };
        if !argument.support().iter().any(may_be_period) {
            return periods;
        }
        for term in argument
            .terms()
            .into_iter()
            .filter(|term| term.is_polynomial() && term.factors().is_empty())
        {
            let (unit, others): (Vec<_>, Vec<_>) = term
                .upper()
                .powers()
                .partition(|&(var, _)| self.is_leaf(var, &Node::ImaginaryUnit));
            let [(var, 1)] = others[..] else { continue };
            let (wanted, at) = if unit.is_empty() { (m.clone(), 0) } else { (Frac::one() - m, 1) };
            let quarter = match &self.atom(var).meaning {
                Meaning::Call(Function::EllipticK, k)
                    if same(&(&k[0] * &k[0]).normal(), &wanted)
                        && (unit.is_empty() || self.has_imaginary_period(m)) =>
                {
                    term.unscaled()
                }
                _ if self.is_leaf(var, &Node::Pi) && wanted.is_zero() => {
                    term.unscaled() * Frac::ratio(1, 2)
                }
                _ => continue,
            };
            *[&mut periods.real, &mut periods.imaginary][at] = term.scale() / quarter.scale();
            (periods.rest, periods.quarters[at]) = (&periods.rest - &term, quarter);
        }
        periods
    }

    /// The rules for iK′ need K′ off its cut, so m must not be negative.
    fn has_imaginary_period(&self, m: &Frac) -> bool {
        self.decide(m) != Some(Sign::Negative)
    }

    pub(super) fn is_leaf(&self, var: usize, node: &Node) -> bool {
        matches!(&self.atom(var).meaning, Meaning::Leaf(leaf) if leaf.node() == node)
    }

    /// The letters after these numbers of real and imaginary quarter periods.
    pub fn shifted(
        &mut self,
        mut letters: Letters,
        [real, imaginary]: [usize; 2],
        modulus: usize,
    ) -> Result<Letters> {
        // Whole half periods only change signs, and need no root.
        for (half, letter) in [(real, [Letter::S, Letter::C]), (imaginary, [Letter::C, Letter::D])]
        {
            letter
                .into_iter()
                .filter(|_| half >= 2)
                .for_each(|letter| letters.0[letter as usize] = -&letters[letter]);
        }
        for (count, direction) in [(real, Direction::Real), (imaginary, Direction::Imaginary)] {
            if count % 2 == 1 {
                let (k, j) = self.moduli_for(direction, modulus)?;
                let [s, c, d, n] = &letters.0;
                letters = self.apply_letters(
                    rules::row("shifts", direction.key()),
                    0,
                    &[s, c, d, n, &k, &j],
                )?;
            }
        }
        Ok(letters)
    }

    /// k and k′, the latter only if it is wanted.
    fn moduli_for(&mut self, direction: Direction, modulus: usize) -> Result<(Frac, Frac)> {
        Ok(if direction == Direction::Real {
            (Frac::one(), self.complement(modulus)?)
        } else {
            (self.positive_modulus(modulus), Frac::one())
        })
    }

    /// The letters at any argument, through the shifts and theorems that the settings allow.
    pub fn letters(&mut self, argument: &Frac, modulus: usize) -> Result<Letters> {
        crate::budget::require_stack();
        if let Some(triple) = self
            .triples
            .iter()
            .find(|triple| triple.modulus == modulus && same(&triple.argument, argument))
        {
            return Ok(triple.letters.clone());
        }
        if self.triples.is_empty()
            && self.moduli.len() == 1
            && self.variable.is_some()
            && argument.as_var() == self.variable
        {
            // The usual case: there is nothing that the first argument could be related to.
            return self.add_triple(argument.clone(), modulus);
        }
        let periods = self.periods(argument, modulus);
        let (counts, rest) = periods.whole();
        let half = [&periods.quarters[0], &periods.quarters[1]]
            .map(|quarter| !rest.is_zero() && same(&(quarter * Frac::ratio(1, 2)), &rest));
        let letters = match half {
            _ if rest.is_zero() => Letters::at_zero(),
            [false, false] if let Some(row) = self.twelfth(&periods, modulus) => {
                self.apply_letters(row, 0, &[])?
            }
            [false, false] => self.letters_off_periods(&rest, modulus)?,
            [real, _] => {
                let direction = if real { Direction::Real } else { Direction::Imaginary };
                let (k, j) = self.moduli_for(direction, modulus)?;
                self.apply_letters(rules::row("halves", direction.key()), 0, &[&k, &j])?
            }
        };
        self.shifted(letters, counts, modulus)
    }

    /// The row for a circular function's argument that is a multiple of π/12.
    fn twelfth(&self, periods: &Periods, modulus: usize) -> Option<&'static rules::Row> {
        let is_multiple = self.moduli[modulus].m.is_zero()
            && periods.rest.is_zero()
            && periods.imaginary.is_zero();
        let twelfths =
            Frac::from(&periods.real * Rational::from(6)).as_integer().filter(|_| is_multiple)?;
        rules::find("twelfths", &twelfths.rem_euclid(6).to_string())
    }

    fn letters_off_periods(&mut self, argument: &Frac, modulus: usize) -> Result<Letters> {
        if let Some(letters) = self.at_inverse_function(argument, modulus)? {
            return Ok(letters);
        }
        if let Some(letters) = self.by_known_triple(argument, modulus)? {
            return Ok(letters);
        }
        if let Some(letters) = self.by_other_modulus(argument, modulus)? {
            return Ok(letters);
        }
        if let Some((real, complement)) = self.over_imaginary_unit(argument, modulus)? {
            let [s, c, d, n] = &self.letters(&real, complement)?.0;
            return self.apply_letters(rules::row("imaginary", "argument"), 0, &[s, c, d, n]);
        }
        let terms = argument.terms();
        // A varying argument stays whole, unless only a part of it is real or it holds an amplitude.
        let must_split = terms.iter().any(|term| {
            (self.is_multiple_of_unit(term)
                && !self.varies(&term.denominator())
                && (self.varies(term) || self.settings.real_arguments))
                || self.inverse_in(term, modulus).is_some()
                || self.amplitude_in(term, modulus).is_some()
        });
        let may_split =
            self.settings.expand_arguments && !self.varies(argument) && terms.len() <= 4;
        if let ([first, _, ..], true) = (&terms[..], must_split || may_split) {
            let imaginary: Frac =
                terms.iter().filter(|term| self.is_multiple_of_unit(term)).cloned().sum();
            let first = if self.settings.real_arguments && !imaginary.is_zero() {
                &imaginary
            } else {
                first
            };
            let (left, right) =
                (self.letters(first, modulus)?, self.letters(&(argument - first), modulus)?);
            return self.added(&left, &right, modulus);
        }
        if let Some((multiple, inner)) = self.amplitude_in(argument, modulus) {
            let inner_modulus = self.modulus_index(&inner[1]);
            let [s, c, _, n] = self.letters(&inner[0], inner_modulus)?.0;
            return self.multiple(&Letters([s, c, n.clone(), n]), multiple, modulus);
        }
        if argument.scale().is_negative() && !self.is_written_sum(argument) {
            return Ok(self.add_triple(-argument, modulus)?.at_negated_argument());
        }
        self.add_triple(argument.clone(), modulus)
    }

    fn is_multiple_of_unit(&self, term: &Frac) -> bool {
        term.upper().vars().any(|var| self.is_leaf(var, &Node::ImaginaryUnit))
    }

    /// For an imaginary argument iv: v, and the complementary modulus.
    pub(super) fn over_imaginary_unit(
        &mut self,
        argument: &Frac,
        modulus: usize,
    ) -> Result<Option<(Frac, usize)>> {
        if !argument.terms().iter().all(|term| self.is_multiple_of_unit(term)) {
            return Ok(None);
        }
        let (unit, complement) = (self.imaginary_unit(), self.complement(modulus)?);
        Ok(Some(((argument / unit).reduced(), self.modulus_index(&complement))))
    }

    /// For a circular function of a whole multiple of am(u,k): the multiple, and u and k.
    pub(super) fn amplitude_in(&self, term: &Frac, modulus: usize) -> Option<(i64, Vec<Frac>)> {
        let multiple = small_integer(term.scale()).filter(|_| self.moduli[modulus].m.is_zero())?;
        match &self.atom(term.unscaled().as_var()?).meaning {
            Meaning::Call(Function::Am, inner) => Some((multiple, inner.clone())),
            _ => None,
        }
    }

    /// Writes an argument as two whose triples are known, or else as its first term and the rest.
    pub(super) fn as_sum(&mut self, argument: &Frac, modulus: usize) -> Option<[Frac; 2]> {
        let is_known = |triple: &&Rc<super::Triple>| triple.modulus == modulus;
        if !self.settings.expand_arguments
            || self.triples.iter().filter(is_known).any(|triple| {
                same(&triple.argument, argument) || same(&triple.argument, &-argument)
            })
        {
            return None;
        }
        let first = if self.varies(argument) {
            let moving = self.moving_part(argument);
            self.triples
                .iter()
                .filter(is_known)
                .find(|triple| same(&self.moving_part(&triple.argument), &moving))?
                .argument
                .clone()
        } else {
            Some(argument.terms()).filter(|terms| (2..=4).contains(&terms.len()))?.swap_remove(0)
        };
        let rest = argument - &first;
        (!self.has_imaginary_unit(argument)).then_some([first, rest])
    }

    /// The terms that vary or, for a constant, all of it.
    pub(super) fn moving_part(&self, argument: &Frac) -> Frac {
        if !self.varies(argument) || argument.factors().is_empty() {
            return argument.clone();
        }
        argument.terms().into_iter().filter(|term| self.varies(term)).sum()
    }

    /// Writes the argument as a whole multiple of a triple's, plus a constant.
    fn by_known_triple(&mut self, argument: &Frac, modulus: usize) -> Result<Option<Letters>> {
        let moving = self.moving_part(argument);
        let related =
            self.triples.iter().filter(|triple| triple.modulus == modulus).find_map(|triple| {
                let multiple =
                    small_integer(&rational_ratio(&moving, &self.moving_part(&triple.argument))?)?;
                let rest = argument - &triple.argument * Frac::from(multiple);
                (self.settings.expand_arguments || (rest.is_zero() && multiple.abs() == 1))
                    .then(|| (triple.clone(), multiple, rest))
            });
        let Some((triple, multiple, rest)) = related else { return Ok(None) };
        let letters = self.multiple(&triple.letters, multiple, modulus)?;
        let periods = self.periods(&rest, modulus).whole();
        if periods.1.is_zero() {
            return self.shifted(letters, periods.0, modulus).map(Some);
        }
        let shift = self.letters(&periods.1, modulus)?;
        let sum = self.added(&letters, &shift, modulus)?;
        self.shifted(sum, periods.0, modulus).map(Some)
    }

    /// Uses the reciprocal, imaginary, Landen or Gauss transformation to reach an earlier modulus.
    fn by_other_modulus(&mut self, argument: &Frac, modulus: usize) -> Result<Option<Letters>> {
        let (zero, m) = (Frac::zero(), self.moduli[modulus].m.clone());
        let usable = |field: &Self, index: usize| field.moduli[index].degenerate().is_none();
        // A modulus that already has a triple comes first, or one function could get two.
        let mut targets: Vec<usize> = (0..modulus).collect();
        targets.order_by_key(|&target| self.triples.iter().all(|triple| triple.modulus != target));
        for target in targets {
            let k = self.moduli[target].k.clone();
            if !usable(self, modulus) || !usable(self, target) || !self.is_transform_of(&m, target)
            {
                continue;
            }
            for row in rules::section("transformations") {
                let image = self.apply(row.rule(1), &[&zero, &zero, &zero, &k])?;
                if (&image * &image).equals(&m) {
                    let stretch = self.apply(row.rule(0), &[&zero, &zero, &zero, &k])?;
                    // The imaginary transformation could lead from there back to this modulus.
                    if self.has_imaginary_unit(&stretch) {
                        continue;
                    }
                    let letters = self.letters(&(argument / stretch).reduced(), target)?;
                    let [s, c, d] = self.affine(&letters)?;
                    return self.apply_letters(row, 2, &[&s, &c, &d, &k]).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// A test without roots that m belongs to one of the four transformations of the target.
    fn is_transform_of(&self, m: &Frac, target: usize) -> bool {
        let (one, target_m) = (Frac::one(), &self.moduli[target].m);
        let landen = |small: &Frac, large: &Frac| {
            (large.pow(2) * (&one - small).pow(2))
                .equals(&(Frac::from(16) * small * (&one - large)))
        };
        // Landen's and Gauss's turn a letter into a sum, which hides that it is positive.
        (m * target_m).equals(&one)
            || (m * target_m).equals(&(m + target_m))
            || (!self.settings.first_quarter && (landen(m, target_m) || landen(target_m, m)))
    }

    fn affine(&self, letters: &Letters) -> Result<[Frac; 3]> {
        if letters[Letter::N].is_zero() {
            return Err(Error::unsupported("a part of an argument lies at a pole of sn"));
        }
        let reciprocal = letters[Letter::N].reciprocal();
        Ok([Letter::S, Letter::C, Letter::D]
            .map(|letter| (&letters[letter] * &reciprocal).reduced()))
    }

    fn added(&mut self, left: &Letters, right: &Letters, modulus: usize) -> Result<Letters> {
        let ([s, c, d], [p, q, r], k) =
            (self.affine(left)?, self.affine(right)?, self.moduli[modulus].k.clone());
        self.apply_letters(rules::row("addition", "sum"), 0, &[&s, &c, &d, &p, &q, &r, &k])
    }

    pub(super) fn multiple(
        &mut self,
        letters: &Letters,
        multiple: i64,
        modulus: usize,
    ) -> Result<Letters> {
        match multiple {
            ..=-1 => Ok(self.multiple(letters, -multiple, modulus)?.at_negated_argument()),
            0 => Ok(Letters::at_zero()),
            1 => Ok(letters.clone()),
            _ => {
                let half = self.multiple(letters, multiple / 2, modulus)?;
                let other = if multiple % 2 == 0 {
                    half.clone()
                } else {
                    self.multiple(letters, multiple / 2 + 1, modulus)?
                };
                self.added(&half, &other, modulus)
            }
        }
    }
}

/// The number, if it is a multiple that the addition theorem may expand.
pub(super) fn small_integer(value: &Rational) -> Option<i64> {
    let whole = value.numerator().to_i64().filter(|_| value.is_integer())?;
    (whole != 0 && whole.unsigned_abs() <= limits::ARGUMENT_MULTIPLE.unsigned_abs())
        .then_some(whole)
}
