//! Sparse polynomials with integer coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use super::integer::{Integer, small_gcd};
use super::monomial::{Monomial, Var, VarSet};
use super::number::exact_root;
use crate::budget::spend;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub monomial: Monomial,
    pub coefficient: Integer,
}

impl Term {
    #[inline]
    pub fn new(monomial: Monomial, coefficient: Integer) -> Self {
        Self { monomial, coefficient }
    }
}

/// Terms with non-zero coefficients, in descending order of their monomials.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Poly(pub(super) Vec<Term>);

impl Poly {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        Self::constant(Integer::one())
    }

    pub fn constant(value: Integer) -> Self {
        Self::term(Monomial::ONE, value)
    }

    pub fn term(monomial: Monomial, coefficient: Integer) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![Term { monomial, coefficient }] })
    }

    pub fn var(var: Var) -> Self {
        Self::term(Monomial::power(var, 1), Integer::one())
    }

    /// From terms in any order, which may repeat a monomial.
    pub fn from_terms(mut terms: Vec<Term>) -> Self {
        spend(8 * terms.len());
        if terms.is_sorted_by(|a, b| a.monomial > b.monomial)
            && terms.iter().all(|term| !term.coefficient.is_zero())
        {
            return Self(terms);
        }
        terms.sort_by(|a, b| b.monomial.cmp(&a.monomial));
        terms.dedup_by(|later, kept| {
            let same = later.monomial == kept.monomial;
            if same {
                kept.coefficient += &later.coefficient;
            }
            same
        });
        terms.retain(|term| !term.coefficient.is_zero());
        Self(terms)
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.monomial.is_one())
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.0[..], [Term { monomial, coefficient }] if monomial.is_one() && coefficient.is_one())
    }

    /// Machine words in the coefficients.
    pub fn words(&self) -> usize {
        self.0.iter().map(|term| term.coefficient.words()).sum()
    }

    pub fn bits(&self) -> u64 {
        self.0.iter().map(|term| term.coefficient.significant_bits()).max().unwrap_or(0)
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.0.iter().map(|term| term.monomial.exponent(var)).max().unwrap_or(0)
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> Monomial {
        Monomial::lcm_of(self.0.iter().map(|term| &term.monomial))
    }

    /// Whether some term holds one of the variables.
    pub fn involves(&self, vars: &VarSet) -> bool {
        self.0.iter().any(|term| term.monomial.involves(vars))
    }

    /// Whether no other variable occurs.
    pub fn is_in_one(&self, var: Var) -> bool {
        let only = VarSet::of(var);
        self.0.iter().all(|term| term.monomial.is_within(&only))
    }

    /// The greatest common divisor of the coefficients, with the leading one's sign.
    pub fn content(&self) -> Integer {
        let Some((Term { coefficient: first, .. }, rest)) = self.0.split_first() else {
            return Integer::one();
        };
        let mut content = first.abs();
        for Term { coefficient, .. } in rest.iter().rev() {
            if content.is_one() {
                break;
            }
            if let (Integer::Small(a @ 1..), Integer::Small(b)) = (&content, coefficient) {
                content = Integer::Small(small_gcd(*a as u64, b.unsigned_abs()) as i64);
                continue;
            }
            spend(coefficient.words() * content.words());
            let remainder = coefficient % &content;
            if !remainder.is_zero() {
                content = content.gcd(&remainder);
            }
        }
        if first.is_negative() { -content } else { content }
    }

    /// Writes this as an integer times a monomial times a polynomial that neither divides
    /// further, and whose leading coefficient is positive.
    pub fn into_primitive(mut self) -> (Integer, Monomial, Self) {
        let content = self.content();
        let mut monomials = self.0.iter().rev().map(|term| &term.monomial);
        let last = monomials.next().cloned().unwrap_or_default();
        let common = if last.is_one() {
            last
        } else {
            monomials.fold(last, |all, monomial| all.gcd(monomial))
        };
        if !content.is_one() {
            self.0.iter_mut().for_each(|term| term.coefficient.divide_exactly(&content));
        }
        if !common.is_one() {
            self.0.iter_mut().for_each(|term| term.monomial = term.monomial.over(&common));
        }
        (content, common, self)
    }

    /// Divides by the content.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        Self(
            self.0
                .iter()
                .map(|Term { monomial, coefficient }| {
                    Term::new(monomial.clone(), coefficient / &content)
                })
                .collect(),
        )
    }

    /// The coefficients of a polynomial in `var` alone, from the constant one up.
    pub(super) fn dense(&self, var: Var) -> Vec<Integer> {
        let length = self.0.first().map_or(0, |term| term.monomial.exponent(var)) as usize + 1;
        let mut all = Vec::with_capacity(length);
        for Term { monomial, coefficient } in self.0.iter().rev() {
            while all.len() < monomial.exponent(var) as usize {
                all.push(Integer::zero());
            }
            all.push(coefficient.clone());
        }
        all.resize_with(length, Integer::zero);
        all
    }

    pub(super) fn from_dense(var: Var, all: Vec<Integer>) -> Self {
        let mut terms = Vec::with_capacity(all.len());
        for (exponent, coefficient) in
            all.into_iter().enumerate().rev().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            terms.push(Term::new(Monomial::power(var, exponent as u32), coefficient));
        }
        Self(terms)
    }

    pub fn times_term(&self, monomial: &Monomial, coefficient: &Integer) -> Self {
        if coefficient.is_zero() {
            return Self::zero();
        }
        spend(self.words() * coefficient.words());
        if monomial.is_one() && coefficient.is_one() {
            return self.clone();
        }
        Self(
            self.0
                .iter()
                .map(|Term { monomial: m, coefficient: c }| {
                    Term::new(m.times(monomial), c * coefficient)
                })
                .collect(),
        )
    }

    pub fn scaled(&self, factor: &Integer) -> Self {
        self.times_term(&Monomial::ONE, factor)
    }

    pub fn over_term(&self, monomial: &Monomial, coefficient: &Integer) -> Option<Self> {
        let divide = |Term { monomial: m, coefficient: c }: &Term| {
            monomial
                .divides(m)
                .then(|| Some(Term::new(m.over(monomial), c.exact_quotient(coefficient)?)))?
        };
        self.0.iter().map(divide).collect::<Option<_>>().map(Self)
    }

    pub fn coefficient(&self, var: Var, degree: u32) -> Self {
        let chosen = self.0.iter().filter(|term| term.monomial.exponent(var) == degree);
        Self(
            chosen
                .map(|term| Term::new(term.monomial.without(var), term.coefficient.clone()))
                .collect(),
        )
    }

    /// The coefficients of the powers of `var`, from the constant one up.
    pub fn coefficients(&self, var: Var) -> Vec<Self> {
        spend(self.words());
        let (mut all, only) = (Vec::new(), VarSet::of(var));
        for run in self.0.chunk_by(|a, b| a.monomial.exponent(var) == b.monomial.exponent(var)) {
            let degree = run[0].monomial.exponent(var) as usize;
            if all.len() <= degree {
                all.resize_with(degree + 1, Self::zero);
            }
            let free =
                |term: &Term| Term::new(term.monomial.outside(&only), term.coefficient.clone());
            match &mut all[degree].0 {
                empty if empty.is_empty() => *empty = run.iter().map(free).collect(),
                terms => terms.extend(run.iter().map(free)),
            }
        }
        all.resize_with(all.len().max(1), Self::zero);
        all
    }

    /// From coefficients that are free of `var`, from the constant one up.
    pub fn from_coefficients(var: Var, coefficients: impl IntoIterator<Item = Self>) -> Self {
        let coefficients = Vec::from_iter(coefficients);
        let mut terms = Vec::with_capacity(coefficients.iter().map(Self::len).sum());
        // Where `var` is the first variable, this is the order wanted.
        for (exponent, coefficient) in coefficients.into_iter().enumerate().rev() {
            let power = Monomial::power(var, exponent as u32);
            for Term { monomial, coefficient } in coefficient.0 {
                terms.push(Term::new(monomial.times(&power), coefficient));
            }
        }
        Self::from_terms(terms)
    }

    pub fn leading_coefficient(&self, var: Var) -> Self {
        self.coefficient(var, self.degree(var))
    }

    /// Groups the terms by their monomials in the variables of `mask`, in descending order.
    pub fn collect(&self, mask: &VarSet) -> Vec<(Monomial, Self)> {
        let mut groups = std::collections::BTreeMap::<Monomial, Self>::new();
        for Term { monomial, coefficient } in &self.0 {
            let (inside, outside) = monomial.split(mask);
            groups
                .entry(inside)
                .or_default()
                .0
                .push(Term { monomial: outside, coefficient: coefficient.clone() });
        }
        groups.into_iter().rev().collect()
    }

    pub fn derivative(&self, var: Var) -> Self {
        let step = Monomial::power(var, 1);
        let varying = self.0.iter().filter(|term| term.monomial.exponent(var) > 0);
        Self(
            varying
                .map(|Term { monomial: m, coefficient: c }| {
                    Term::new(m.over(&step), c * &Integer::from(m.exponent(var)))
                })
                .collect(),
        )
    }

    pub fn evaluate(&self, var: Var, value: &Integer) -> Self {
        let term = |Term { monomial: m, coefficient: c }: &Term| {
            Term::new(m.without(var), c * &value.pow(m.exponent(var).into()))
        };
        Self::from_terms(self.0.iter().map(term).collect())
    }

    /// Puts a polynomial in place of `var`.
    pub fn compose(&self, var: Var, value: &Self) -> Self {
        self.coefficients(var)
            .into_iter()
            .rev()
            .fold(Self::zero(), |total, next| &total * value + next)
    }

    /// Puts `-var` in place of `var`.
    pub fn mirror(&self, var: Var) -> Self {
        let term = |Term { monomial: m, coefficient: c }: &Term| {
            Term::new(m.clone(), if m.exponent(var) % 2 == 1 { -c } else { c.clone() })
        };
        Self(self.0.iter().map(term).collect())
    }

    pub fn is_even(&self, var: Var) -> bool {
        self.0.iter().all(|term| term.monomial.exponent(var) % 2 == 0)
    }

    /// Changes the exponents of `var` by an increasing function.
    pub fn map_exponents(&self, var: Var, change: impl Fn(u32) -> u32) -> Self {
        let term = |Term { monomial: m, coefficient: c }: &Term| {
            Term::new(
                m.without(var).times(&Monomial::power(var, change(m.exponent(var)))),
                c.clone(),
            )
        };
        Self(self.0.iter().map(term).collect())
    }

    /// The polynomial whose square this is, with a positive leading coefficient.
    pub fn square_root(&self) -> Option<Self> {
        let half = |Term { monomial: m, coefficient: c }: &Term| {
            m.powers()
                .all(|(_, e)| e % 2 == 0)
                .then(|| Some(Term::new(m.map(|_, e| e / 2), exact_root(c, 2)?)))?
        };
        let Some(top) = self.0.first() else { return Some(Self::zero()) };
        let (lead, lowest) = (half(top)?, half(self.0.last()?)?.monomial);
        exact_root(&self.0.iter().fold(Integer::zero(), |sum, term| sum + &term.coefficient), 2)?;
        let (twice, bound) = (&lead.coefficient + &lead.coefficient, self.degrees());
        let mut root = Self(vec![lead.clone()]);
        let mut rest = Self(self.0[1..].to_vec());
        while let Some(top) = rest.0.first() {
            let next = Self(vec![top.clone()]).over_term(&lead.monomial, &twice)?;
            if next.0[0].monomial < lowest || !next.0[0].monomial.pow(2).divides(&bound) {
                return None;
            }
            let grown = root.clone() + next.clone();
            rest = rest - &(root + grown.clone()) * &next;
            root = grown;
        }
        Some(root)
    }
}

impl Add for Poly {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        spend(self.len() + other.len());
        let capacity = self.len() + other.len();
        self.merged(other.0.into_iter(), capacity)
    }
}

impl Poly {
    /// This plus `other` times a term.
    pub(super) fn plus_multiple(self, other: &Self, by: &Term) -> Self {
        spend(self.len() + other.words() * by.coefficient.words());
        let times = |Term { monomial, coefficient }: &Term| {
            Term::new(monomial.times(&by.monomial), coefficient * &by.coefficient)
        };
        let capacity = self.len() + other.len();
        self.merged(other.0.iter().map(times), capacity)
    }

    /// The sum with terms that come in descending order.
    #[inline]
    fn merged(self, others: impl Iterator<Item = Term>, capacity: usize) -> Self {
        let (mut merged, mut ours) = (Vec::with_capacity(capacity), self.0.into_iter());
        for mut term in others {
            while let Some(next) = ours.as_slice().first() {
                match next.monomial.cmp(&term.monomial) {
                    Ordering::Greater => merged.push(ours.next().expect("it was just seen")),
                    Ordering::Equal => {
                        term.coefficient += &next.coefficient;
                        ours.next();
                        break;
                    }
                    Ordering::Less => break,
                }
            }
            if !term.coefficient.is_zero() {
                merged.push(term);
            }
        }
        merged.extend(ours);
        Self(merged)
    }
}

impl Neg for Poly {
    type Output = Self;

    fn neg(mut self) -> Self {
        for Term { coefficient, .. } in &mut self.0 {
            *coefficient = -std::mem::replace(coefficient, Integer::zero());
        }
        self
    }
}

impl Sub for Poly {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}
