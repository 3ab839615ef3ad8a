//! One fraction as a product: quotient functions, roots, factored polynomials.

use super::Tidier;
use crate::algebra::{Factor, Frac, Integer, Power, Var, VarSet, split_power};
use crate::expr::{Expr, Function, Jacobi, Letter, Node};
use crate::facts::Sign;
use crate::normalise::{Meaning, Radicands};
use crate::order::Ordered;

/// Numerators past these almost never have new factors, and looking takes time.
const MOST_TERMS_TO_FACTOR: usize = 40;
const MOST_DEGREE_TO_FACTOR: u32 = 24;
const MOST_BITS_TO_FACTOR: u64 = 40;
const MOST_BITS_TO_SEARCH: u64 = 6;

/// The kinds of factor, in the order in which they are written.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Symbol,
    ConstantPolynomial,
    ConstantRoot,
    Quotient,
    Polynomial,
    VaryingRoot,
    Function,
}

type Parts = Vec<(Place, Expr)>;

impl Tidier<'_> {
    /// The smallest product with this value.
    pub fn product(&mut self, value: &Frac) -> Expr {
        if let Some(number) = value.as_rational() {
            return Expr::rational(number);
        }
        if let Some(var) = value.as_var()
            && matches!(self.field.atom(var).meaning, Meaning::Call(..))
        {
            return self.atom(var);
        }
        let (mut rest, mut quotient_powers) = (value.clone(), Vec::new());
        for triple in self.field.triples_in(value) {
            let exponents;
            (exponents, rest) = self.field.letter_powers(&rest, &self.field.triple(triple));
            quotient_powers.extend(
                quotients(exponents)
                    .into_iter()
                    .map(|(jacobi, exponent)| self.quotient(triple, jacobi).powi(exponent.into())),
            );
        }
        if self.field.settings().split_roots {
            rest = self.with_roots_taken_out(&rest);
        }
        let rest = self.factored(&rest);
        let mut parts = Parts::with_capacity(6);
        parts.extend(quotient_powers.into_iter().map(|power| (Place::Quotient, power)));
        let (rest, roots) = self.take_roots(rest);
        for root in roots {
            let varies = self.variable.as_ref().is_some_and(|name| root.depends_on(name));
            parts.push((if varies { Place::VaryingRoot } else { Place::ConstantRoot }, root));
        }
        let mut negative = rest.scale().is_negative();
        self.add_atoms(&rest, &mut negative, &mut parts);
        self.add_polynomials(&rest, &mut negative, &mut parts);
        let scale = if negative { -rest.scale().abs() } else { rest.scale().abs() };
        parts.order_by(|(place, power), (other_place, other)| match (place, other_place) {
            (Place::Symbol, Place::Symbol) => sort_name(power).cmp(&sort_name(other)),
            _ => place.cmp(other_place),
        });
        let mut factors = Vec::with_capacity(1 + parts.len());
        factors.extend((!scale.is_one()).then(|| Expr::rational(&scale)));
        factors.extend(parts.into_iter().map(|(_, power)| power));
        let is_power = |var| matches!(self.field.atom(var).meaning, Meaning::Power(..));
        if factors.len() > 1 && value.support().iter().any(is_power) {
            self.with_like_bases_joined(factors)
        } else {
            Expr::product(factors)
        }
    }

    /// The powers of symbols and constants, and those of the main functions.
    fn add_atoms(&mut self, value: &Frac, negative: &mut bool, parts: &mut Parts) {
        for (monomial, sign) in [(value.upper(), 1), (value.lower(), -1)] {
            for (var, exponent) in monomial.powers() {
                let atom = self.atom(var);
                *negative ^= atom.has_minus_sign() && exponent % 2 == 1;
                let is_function =
                    self.is_main(var) && !matches!(self.field.atom(var).meaning, Meaning::Leaf(_));
                let unsigned = if atom.has_minus_sign() { -atom } else { atom };
                parts.push((
                    if is_function { Place::Function } else { Place::Symbol },
                    unsigned.powi(sign * i64::from(exponent)),
                ));
            }
        }
    }

    /// The constant polynomials and the others. One of them absorbs a minus sign if it can.
    fn add_polynomials(&mut self, value: &Frac, negative: &mut bool, parts: &mut Parts) {
        if value.factors().is_empty() {
            return;
        }
        let factors = self.merged_conjugates(value.factors());
        let mut spelled: Vec<_> =
            factors.iter().map(|Power { factor, .. }| self.polynomial(factor)).collect();
        *negative ^= spelled
            .iter()
            .zip(&factors)
            .filter(|(spelling, factor)| spelling.negated && factor.exponent % 2 != 0)
            .count()
            % 2
            == 1;
        let free = |exponent: i32| {
            (0..factors.len())
                .find(|&at| spelled[at].reversible && factors[at].exponent == exponent)
        };
        if let Some(at) =
            free(1).or_else(|| free(-1).filter(|_| self.under_root)).filter(|_| *negative)
        {
            (spelled[at].tree, *negative) = (
                self.oriented(
                    &factors[at].factor,
                    if spelled[at].negated { Sign::Positive } else { Sign::Negative },
                ),
                false,
            );
        }
        for (spelling, Power { factor, exponent }) in spelled.into_iter().zip(factors) {
            let is_main = factor.degrees().vars().any(|var| self.is_main(var));
            parts.push((
                if is_main { Place::Polynomial } else { Place::ConstantPolynomial },
                spelling.tree.powi(exponent.into()),
            ));
        }
    }

    /// x·x^a is x^(1+a).
    fn with_like_bases_joined(&mut self, factors: Vec<Expr>) -> Expr {
        let mut powers: Vec<(Expr, Expr)> = Vec::new();
        for factor in factors {
            let (base, exponent) = if let Node::Power(base, exponent) = factor.node() {
                (base.clone(), exponent.clone())
            } else {
                (factor, Expr::integer(1))
            };
            match powers
                .iter_mut()
                .find(|(earlier, _)| *earlier == base && base.as_number().is_none())
            {
                Some((_, total)) => *total = total.clone() + exponent,
                None => powers.push((base, exponent)),
            }
        }
        Expr::product(
            powers
                .into_iter()
                .filter(|(_, exponent)| !exponent.is_integer(0))
                .map(|(base, exponent)| base.pow(exponent)),
        )
    }

    /// Factors each short numerator where that is no longer.
    pub(super) fn factored(&mut self, value: &Frac) -> Frac {
        let worth_trying = |factor: &Factor| {
            !factor.is_prime()
                && factor.poly().len() <= MOST_TERMS_TO_FACTOR
                && factor.poly().bits() <= MOST_BITS_TO_FACTOR
                && (2..=MOST_DEGREE_TO_FACTOR).contains(&factor.degrees().total_degree())
        };
        let mut result = value.clone();
        for Power { factor, exponent } in
            value.factors().iter().filter(|power| worth_trying(&power.factor))
        {
            let best = self.factoring(factor);
            if best.exponent_of(factor) == 0 {
                result = result * self.field.ring().factor(factor, -exponent) * best.pow(*exponent);
            }
        }
        result
    }

    fn factoring(&mut self, factor: &Factor) -> Frac {
        if let Some(known) = self.factorings.get(factor) {
            return known.clone();
        }
        let whole = self.field.ring().factor(factor, 1);
        let split = if factor.poly().bits() <= MOST_BITS_TO_SEARCH {
            whole.factor_where(|_, _| true)
        } else {
            whole.roughly_factored()
        };
        let best = if split.same_shape(&whole) {
            whole
        } else {
            let parts = self.merged_conjugates(split.factors());
            let size: usize = parts
                .iter()
                .map(|Power { factor: part, exponent }| self.factor_cost(part, *exponent))
                .sum();
            if size <= self.factor_cost(factor, 1) + 1 { split } else { whole }
        };
        self.factorings.insert(factor.clone(), best.clone());
        best
    }

    /// Writes 1 − k² for (1 − k)(1 + k), and the like.
    pub(super) fn merged_conjugates(&mut self, factors: &[Power]) -> Vec<Power> {
        let mut factors = factors.to_vec();
        let are_conjugate = |a: &Factor, b: &Factor| {
            a.poly().len() == b.poly().len()
                && a.poly().terms().iter().zip(b.poly().terms()).all(|(s, t)| {
                    s.monomial == t.monomial && s.coefficient.abs() == t.coefficient.abs()
                })
        };
        let mut at = 0;
        while at < factors.len() {
            let Power { factor, exponent } = factors[at].clone();
            let partner = (0..factors.len()).find(|&other| {
                other != at
                    && factors[other].exponent == exponent
                    && are_conjugate(&factor, &factors[other].factor)
            });
            let merged = partner
                .filter(|_| {
                    !self.field.ring().has_root(factor.degrees()) && factor.poly().len() <= 6
                })
                .and_then(|other| {
                    let product =
                        self.field.ring().fraction(factor.poly() * factors[other].factor.poly());
                    let Power { factor: product, .. } = product.factors().first()?;
                    let written = self.field.written_negated(&factor).is_some()
                        && !self.main(&factor.degrees().support()).is_empty();
                    (!written && product.poly().len() < 2 * factor.poly().len())
                        .then(|| (other, product.clone()))
                });
            match merged {
                Some((other, product)) => {
                    factors[at].factor = product;
                    factors.remove(other);
                    at = 0;
                }
                None => at += 1,
            }
        }
        factors
    }

    /// Takes out the roots: those of numbers as one, and the others below the line if their
    /// radicands are there.
    fn take_roots(&mut self, mut rest: Frac) -> (Frac, Vec<Expr>) {
        let (mut roots, mut number, mut before) = (Vec::new(), Integer::one(), Var::MAX);
        let mut square_roots = Vec::new();
        // Lowering a root may bring in earlier ones, so the latest goes first.
        while let Some(var) = rest.upper().vars().take_while(|&var| var < before).last() {
            before = var;
            if self.field.is_signed_symbol(var) {
                let exponent;
                (exponent, rest) = self.field.root_power(&rest, var, Radicands::Anywhere);
                roots.push(self.atom(var).powi(exponent.into()));
            }
            let Meaning::Power(base, exponent) = &self.field.atom(var).meaning else { continue };
            match (base.as_rational(), exponent.as_rational()) {
                (Some(radicand), Some(half)) if half.denominator() == &Integer::new(2) => {
                    (number, rest) = (number * radicand.numerator(), rest.without_power_of(var));
                }
                (_, Some(_)) => {
                    let (exponent, left) =
                        self.field.root_power(&rest, var, Radicands::InDenominator);
                    let (exponent, left) = self.lowered_if_smaller(var, exponent, left);
                    match self.field.atom(var).meaning.clone() {
                        Meaning::Power(base, half)
                            if self.field.settings().split_roots
                                && half.equals(&Frac::ratio(1, 2))
                                && !self.field.holds_bound_root(&base)
                                && !self.field.tree(&base).has_imaginary_unit() =>
                        {
                            square_roots.push((base, exponent))
                        }
                        _ => roots.push(self.atom(var).powi(exponent.into())),
                    }
                    rest = left;
                }
                _ => {}
            }
        }
        if !number.is_one() {
            let (outside, inside) = split_power(&number, 2);
            rest = rest * Frac::from(outside);
            let below = (rest.scale().denominator() % &inside).is_zero();
            roots.push(
                Expr::rational(&inside.clone().into())
                    .pow(Expr::ratio(if below { -1 } else { 1 }, 2)),
            );
            rest = if below { rest * Frac::from(inside) } else { rest };
        }
        roots.reverse();
        roots.extend(self.joined_roots(&square_roots));
        (rest, roots)
    }

    /// For a number, or a radicand with a root in it, whose reciprocal is out of sight:
    /// puts the root below the line if that is smaller.
    fn lowered_if_smaller(&mut self, var: Var, exponent: i32, rest: Frac) -> (i32, Frac) {
        let ring = self.field.ring().clone();
        let Some(root) = ring.root(var).filter(|root| {
            exponent > 0 && (ring.holds_root(root.as_given()) || root.support().is_empty())
        }) else {
            return (exponent, rest);
        };
        let lowered = self.factored(&(&rest * root.radicand()).reduced());
        if self.cost(&lowered) + usize::from(2 * exponent <= root.index as i32) <= self.cost(&rest)
        {
            (exponent - root.index as i32, lowered)
        } else {
            (exponent, rest)
        }
    }

    fn quotient(&mut self, triple: usize, jacobi: Jacobi) -> Expr {
        if let Some((_, tree)) = self.quotients.iter().find(|(key, _)| *key == (triple, jacobi)) {
            return tree.clone();
        }
        let functions = self.field.triple(triple);
        let (argument, k) = (
            self.argument(&functions.argument),
            self.argument(&self.field.modulus(functions.modulus).k.clone()),
        );
        let mut trees = [argument, k].into_iter();
        let tree = self
            .field
            .jacobi_tree(triple, jacobi, |_| trees.next().expect("an argument and a modulus"));
        self.quotients.push(((triple, jacobi), tree.clone()));
        tree
    }

    /// An argument of a function: as the user wrote it, or else the smallest.
    pub fn argument(&mut self, value: &Frac) -> Expr {
        self.field.written(value).unwrap_or_else(|| self.signed_product(value))
    }

    /// A product up to its sign and its constant factor, for a zero of it.
    pub fn unsigned(&mut self, value: &Frac) -> Expr {
        let tree = self.product(&value.unscaled());
        if tree.has_minus_sign() { -tree } else { tree }
    }

    /// An atom's tree. An odd function's may come with a minus sign, taken out of its argument.
    pub(super) fn atom(&mut self, var: Var) -> Expr {
        if let Some(Some(known)) = self.atoms.get(var) {
            return known.clone();
        }
        let tree = match self.field.atom(var).meaning.clone() {
            Meaning::Leaf(_) | Meaning::Bound => self.field.atom_tree(var),
            Meaning::Jacobi(triple, jacobi) => self.quotient(triple, jacobi),
            Meaning::Call(function, arguments) => {
                let mut trees: Vec<Expr> =
                    arguments.iter().map(|argument| self.argument(argument)).collect();
                if function == Function::Rj {
                    trees[3] = super::smaller(trees[3].clone(), self.sum(&arguments[3..]));
                }
                let negated =
                    trees[0].has_minus_sign() && (function.is_odd() || function == Function::Abs);
                if negated {
                    trees[0] = -trees[0].clone();
                }
                let call = Expr::call(function, trees);
                if negated && function.is_odd() { -call } else { call }
            }
            Meaning::Power(base, exponent) => {
                let outer = std::mem::replace(&mut self.under_root, true);
                let base = self.argument(&base);
                self.under_root = outer;
                base.pow(self.argument(&exponent))
            }
            Meaning::RootSum { polynomial, var, terms } => {
                let polynomial = self.unsigned(&polynomial.within(&VarSet::of(var)));
                Expr::call(
                    Function::RootSum,
                    [polynomial, self.field.bound_name(var), self.sum(&terms)],
                )
            }
        };
        self.atoms.resize(self.atoms.len().max(var + 1), None);
        self.atoms[var] = Some(tree.clone());
        tree
    }
}

/// Constants such as π first, then symbols by name, then function values.
pub(super) fn sort_name(power: &Expr) -> (u8, &str) {
    let base = if let Node::Power(base, _) = power.node() { base } else { power };
    match base.node() {
        Node::Symbol(name) => (1, name),
        Node::Pi | Node::Catalan | Node::ImaginaryUnit => (0, ""),
        _ => (2, ""),
    }
}

/// The fewest of the twelve whose product has these exponents of s, c, d and n.
fn quotients(exponents: [i32; 4]) -> Vec<(Jacobi, i32)> {
    let with_sign = |sign: i32| {
        Letter::ALL.into_iter().filter(move |&letter| exponents[letter as usize].signum() == sign)
    };
    let cost = |list: &Vec<(Jacobi, i32)>| {
        list.iter().map(|(_, exponent)| if *exponent > 1 { 6 } else { 4 }).sum::<usize>()
    };
    let pairs =
        with_sign(1).flat_map(|above| with_sign(-1).map(move |below| Jacobi { above, below }));
    let candidates = pairs.map(|jacobi| {
        let (mut rest, count) =
            (exponents, exponents[jacobi.above as usize].min(-exponents[jacobi.below as usize]));
        rest[jacobi.above as usize] -= count;
        rest[jacobi.below as usize] += count;
        [(jacobi, count)].into_iter().chain(quotients(rest)).collect::<Vec<_>>()
    });
    let mut best = candidates.min_by_key(cost).unwrap_or_default();
    best.order_by_key(|(jacobi, _)| jacobi.function());
    best
}
