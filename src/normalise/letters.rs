//! Copolar triples, and the letters s, c, d, n at one argument.

use std::ops::Index;
use std::rc::Rc;

use super::{Field, Meaning, Modulus, same};
use crate::algebra::{Frac, Power, Var, VarSet};
use crate::error::Result;
use crate::expr::{Expr, Jacobi, Letter};
use crate::rules::{self, Row};

/// s, c, d and n up to a common factor: each of the twelve is a quotient of two.
#[derive(Clone, Debug)]
pub struct Letters(pub [Frac; 4]);

impl Index<Letter> for Letters {
    type Output = Frac;
    fn index(&self, letter: Letter) -> &Frac {
        &self.0[letter as usize]
    }
}

impl Letters {
    pub(super) fn at_zero() -> Self {
        Self([0, 1, 1, 1].map(Frac::from))
    }

    pub(super) fn at_negated_argument(mut self) -> Self {
        self.0[0] = -&self.0[0];
        self
    }
}

/// The functions of one argument and modulus: z, which is free, and its copolar roots.
#[derive(Debug)]
pub struct Triple {
    pub argument: Frac,
    pub modulus: usize,
    pub base: Jacobi,
    pub z: Var,
    /// p and q. At k = 0 and k = 1 there is only p.
    pub roots: Vec<Var>,
    pub letters: Letters,
    pub(super) symbols: VarSet,
    pub(super) atoms: VarSet,
}

impl Triple {
    /// z, p and q.
    pub fn atoms(&self) -> VarSet {
        self.atoms.clone()
    }

    /// One of the twelve, or 1 for two equal letters.
    pub fn value(&self, Jacobi { above, below }: Jacobi) -> Frac {
        &self.letters[above] * self.letters[below].lazy_reciprocal()
    }
}

/// Where powers of a radicand count as powers of its root.
#[derive(Clone, Copy, PartialEq)]
pub enum Radicands {
    InDenominator,
    Anywhere,
}

impl Modulus {
    /// 0 or 1, if m is.
    pub fn degenerate(&self) -> Option<usize> {
        self.m.as_integer().and_then(|m| usize::try_from(m).ok()).filter(|&m| m <= 1)
    }
}

impl Field {
    /// The index of the modulus with this square.
    pub fn modulus_index(&mut self, k: &Frac) -> usize {
        if let Some(index) = self
            .moduli
            .iter()
            .position(|known| known.k.same_shape(k) && known.k.scale() == k.scale())
        {
            return index;
        }
        let m = (k * k).normal();
        self.moduli.iter().position(|known| same(&known.m, &m)).unwrap_or_else(|| {
            self.moduli.push(Modulus { k: k.clone(), m, regime: None });
            self.moduli.len() - 1
        })
    }

    /// k′ = √(1 − k²).
    pub fn complement(&mut self, modulus: usize) -> Result<Frac> {
        self.sqrt(&(Frac::one() - &self.moduli[modulus].m))
    }

    /// k itself, made positive: only k² is given by a modulus.
    pub fn positive_modulus(&mut self, modulus: usize) -> Frac {
        let k = self.moduli[modulus].k.clone();
        if self.sign(&k).or_else(|| self.decide(&k)) == Some(crate::facts::Sign::Negative) {
            -k
        } else {
            k
        }
    }

    /// Adjoins z and its copolar roots for a new argument, and returns the triple's index.
    pub(super) fn add_triple(&mut self, argument: Frac, modulus: usize) -> Result<Letters> {
        let Modulus { k, .. } = self.moduli[modulus].clone();
        let degenerate = self.moduli[modulus].degenerate();
        let is_main = self.varies(&argument) || self.variable.is_none();
        let is_free = degenerate.is_none() || (self.settings.split_roots && self.varies(&argument));
        let base = if is_free && is_main { self.settings.base } else { Jacobi::SN };
        // At k = 0 or 1 the letter d is one of the others, so it cannot be in the base.
        let lowered = |letter| match (letter, degenerate) {
            (Letter::D, Some(k)) => [Letter::N, Letter::C][k],
            _ => letter,
        };
        let base = Some(Jacobi::new(lowered(base.above), lowered(base.below)))
            .filter(|base| base.above != base.below)
            .unwrap_or(Jacobi::SN);
        let (index, z) = (self.triples.len(), self.atoms.len());
        let roots: Vec<Var> = (z + 1..z + if degenerate.is_some() { 2 } else { 3 }).collect();
        let symbols = self.symbols(&argument).union(&self.symbols(&k));
        let (atoms, letters) = (roots.iter().copied().chain([z]).collect(), Letters::at_zero());
        let mut triple = Triple { argument, modulus, base, z, roots, letters, symbols, atoms };
        triple.letters.0[base.below as usize] = Frac::one();
        triple.letters.0[base.above as usize] = self.ring.var(z);
        let row = rules::row("triples", base.function().name());
        let others: Vec<(usize, Letter)> = base
            .other_letters()
            .into_iter()
            .enumerate()
            .filter(|(_, letter)| degenerate.is_none() || *letter != Letter::D)
            .collect();
        for (&root, &(at, letter)) in triple.roots.iter().zip(&others) {
            let square = self.apply(row.rule(at + 1), &[&triple.letters[base.above], &k])?;
            self.ring.adjoin(root, 2, square);
            triple.letters.0[letter as usize] = self.ring.var(root);
        }
        if let Some(k) = degenerate {
            triple.letters.0[Letter::D as usize] =
                triple.letters[[Letter::N, Letter::C][k]].clone();
        }
        let letters = triple.letters.clone();
        self.triples.push(Rc::new(triple));
        for letter in [base.above].into_iter().chain(others.into_iter().map(|(_, letter)| letter)) {
            self.add_atom(Meaning::Jacobi(index, Jacobi::new(letter, base.below)));
        }
        Ok(letters)
    }

    /// One of the twelve, unless it is at a pole.
    pub fn quotient(&self, letters: &Letters, Jacobi { above, below }: Jacobi) -> Option<Frac> {
        match &letters[below] {
            one if one.is_one() => Some(letters[above].clone()),
            zero if zero.is_zero() => None,
            other => Some(&letters[above] * other.lazy_reciprocal()),
        }
    }

    /// Four expressions of a row, from `first` on, as letters.
    pub(super) fn apply_letters(
        &mut self,
        row: &'static Row,
        first: usize,
        arguments: &[&Frac],
    ) -> Result<Letters> {
        let mut letters = Letters::at_zero();
        for at in 0..4 {
            letters.0[at] = self.apply(row.rule(first + at), arguments)?;
        }
        Ok(letters)
    }

    /// A member of a triple as a call, given a way to write its argument and modulus.
    pub fn jacobi_tree(
        &self,
        triple: usize,
        jacobi: Jacobi,
        mut write: impl FnMut(&Frac) -> Expr,
    ) -> Expr {
        let (triple, argument) = (&self.triples[triple], write(&self.triples[triple].argument));
        match self.moduli[triple.modulus].degenerate() {
            Some(k) => jacobi
                .degenerate(k)
                .map_or_else(|| Expr::integer(1), |function| Expr::call(function, [argument])),
            None => {
                Expr::call(jacobi.function(), [argument, write(&self.moduli[triple.modulus].k)])
            }
        }
    }

    /// What is left of a value when [`Self::letter_powers`] are taken out.
    pub fn without_letters(&self, value: &Frac, triple: &Triple) -> Frac {
        let (_, rest) = self.letter_powers(value, triple);
        rest
    }

    /// Takes the powers of a triple's letters out of a value. Their exponents sum to zero.
    pub fn letter_powers(&self, value: &Frac, triple: &Triple) -> ([i32; 4], Frac) {
        let (mut exponents, mut rest) = ([0; 4], value.clone());
        for (&root, letter) in triple.roots.iter().zip(triple.base.other_letters()) {
            if rest.upper().exponent(root) == 0 && !self.ring.may_meet_radicand(root, &rest) {
                continue;
            }
            (exponents[letter as usize], rest) = self.root_power(&rest, root, Radicands::Anywhere);
        }
        let of_base =
            rest.upper().exponent(triple.z) as i32 - rest.lower().exponent(triple.z) as i32;
        exponents[triple.base.above as usize] = of_base;
        exponents[triple.base.below as usize] = -exponents.iter().sum::<i32>();
        (exponents, if of_base == 0 { rest } else { rest * self.ring.var(triple.z).pow(-of_base) })
    }

    /// Takes the powers of a root out of a value, along with the powers of its radicand `reach`.
    pub fn root_power(&self, value: &Frac, var: Var, reach: Radicands) -> (i32, Frac) {
        let (mut exponent, mut rest) =
            (value.upper().exponent(var) as i32, value.without_power_of(var));
        let Some(root) = self
            .ring
            .root(var)
            .filter(|root| rest.involves(&root.support()) && root.may_meet(&rest))
        else {
            return (exponent, rest);
        };
        let (radicand, index) = (root.radicand(), root.index as i32);
        let visible = if let Meaning::Jacobi(triple, _) = self.atoms[var].meaning {
            radicand.within(&self.triples[triple].atoms())
        } else {
            radicand.unscaled()
        };
        let divides_denominator = |value: &Frac| {
            visible.upper().divides(value.lower())
                && visible
                    .factors()
                    .iter()
                    .all(|Power { factor, exponent: e }| *e < 0 || value.exponent_of(factor) <= -e)
        };
        let before = exponent;
        let has_numerator =
            !visible.upper().is_one() || visible.factors().iter().any(|factor| factor.exponent > 0);
        while has_numerator && divides_denominator(&rest) {
            (exponent, rest) = (exponent - index, rest * radicand);
        }
        while reach == Radicands::Anywhere && exponent >= before && !visible.factors().is_empty() {
            let next = &rest * radicand.lazy_reciprocal();
            if visible.factors().iter().any(|Power { factor, .. }| next.exponent_of(factor) < 0) {
                break;
            }
            (exponent, rest) = (exponent + index, next);
        }
        (exponent, rest)
    }
}
