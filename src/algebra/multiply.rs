//! The hot loops: products, powers and exact quotients of polynomials.

use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Mul;

use super::integer::Integer;
use super::monomial::{Monomial, Var};
use super::poly::{Poly, Term};
use crate::budget::{abort, require_memory, spend};
use crate::error::Error;
use crate::limits;

const TERM_BYTES: usize = size_of::<Term>();
/// The products of words, inside long numbers, that take as long as one step on a term.
const WORD_PRODUCTS_PER_STEP: usize = 16;

impl Poly {
    pub fn bytes(&self) -> usize {
        self.len() * TERM_BYTES + 8 * self.words()
    }

    pub fn pow(&self, exponent: u32) -> Self {
        if let [Term { monomial, coefficient }] = self.terms() {
            return Self::term(monomial.pow(exponent), coefficient.pow(exponent.into()));
        }
        if exponent > 8 {
            self.require_room_for_power(exponent);
        }
        // For sparse bases this is faster than squaring.
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ => (2..exponent).fold(self * self, |power, _| &power * self),
        }
    }

    /// Refuses at once a power that would only hit a limit after long work.
    fn require_room_for_power(&self, exponent: u32) {
        let n = f64::from(exponent);
        let choices: f64 = (1..self.len()).map(|i| (n + i as f64) / i as f64).product();
        let degrees = self.degrees().pow(exponent);
        let vars = degrees.vars().count();
        let boxed: f64 = degrees.powers().map(|(_, degree)| f64::from(degree + 1)).product();
        let total =
            f64::from(self.0.iter().map(|term| term.monomial.total_degree()).max().unwrap_or(0))
                * n;
        let simplex: f64 = (1..=vars).map(|i| (total + i as f64) / i as f64).product();
        let terms = choices.min(boxed).min(simplex);
        require_terms(terms as usize);
        let bits = n * (self.bits() as f64 - 1.0 + (self.len() as f64).log2());
        require_memory((terms * (TERM_BYTES as f64 + bits / 8.0)) as usize);
    }

    /// The quotient, if the division is exact.
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        let (Term { monomial: lead, coefficient: lead_coefficient }, lower) =
            divisor.0.split_first()?;
        let (Some(own_last), Some(last)) = (self.0.last(), lower.last()) else {
            return self.over_term(lead, lead_coefficient);
        };
        if !last.monomial.divides(&own_last.monomial)
            || !(&own_last.coefficient % &last.coefficient).is_zero()
        {
            return None;
        }
        if lower.len() == 1 {
            return self.over_binomial(&divisor.0[0], last);
        }
        let (degrees, theirs) = (self.degrees(), divisor.degrees());
        if let Some(var) = lead.vars().next()
            && degrees.lcm(&theirs).without(var).is_one()
            && (degrees.exponent(var) as usize) < 2 * self.len()
        {
            return Some(Self::from_dense(
                var,
                dense_quotient(self.dense(var), &divisor.dense(var))?,
            ));
        }
        let (bound, steps) = (degrees.over(&theirs), 16 * degrees.words());
        let mut quotient: Vec<Term> = Vec::with_capacity(self.len());
        // Johnson's division: each lower term of the divisor walks along the quotient.
        let mut heap: BinaryHeap<(Monomial, usize)> = BinaryHeap::with_capacity(lower.len());
        let mut positions = vec![0; lower.len()];
        let mut waiting: Vec<usize> = (0..lower.len()).collect();
        let mut dividend = self.0.iter().peekable();
        loop {
            let Term { monomial, mut coefficient } = match (dividend.peek(), heap.peek()) {
                (None, None) => return Some(Self(quotient)),
                (Some(term), top) if top.is_none_or(|top| top.0 <= term.monomial) => {
                    dividend.next()?.clone()
                }
                (_, top) => Term::new(top?.0.clone(), Integer::zero()),
            };
            while heap.peek().is_some_and(|top| top.0 == monomial) {
                let (_, i) = heap.pop()?;
                let known = &quotient[positions[i]].coefficient;
                spend(steps + known.words() * lower[i].coefficient.words());
                coefficient.subtract_product(known, &lower[i].coefficient);
                positions[i] += 1;
                match quotient.get(positions[i]) {
                    Some(next) => heap.push((next.monomial.times(&lower[i].monomial), i)),
                    None => waiting.push(i),
                }
            }
            if coefficient.is_zero() {
                continue;
            }
            let next = monomial.over(lead);
            if !lead.divides(&monomial) || !next.divides(&bound) {
                return None;
            }
            heap.extend(waiting.drain(..).map(|i| (next.times(&lower[i].monomial), i)));
            quotient.push(Term {
                monomial: next,
                coefficient: coefficient.exact_quotient(lead_coefficient)?,
            });
        }
    }

    /// The same division where the heap would hold one entry.
    fn over_binomial(&self, lead: &Term, low: &Term) -> Option<Self> {
        let least = self.0.last()?.monomial.over(&low.monomial);
        let (mut quotient, mut carried) = (Vec::<Term>::with_capacity(self.len()), 0);
        let (mut dividend, mut bound) = (&self.0[..], None);
        loop {
            let carry = quotient.get(carried).map(|term| term.monomial.times(&low.monomial));
            let mut top = match (dividend.split_first(), &carry) {
                (None, None) => return Some(Self(quotient)),
                (Some((term, rest)), _) if carry.as_ref().is_none_or(|m| *m <= term.monomial) => {
                    dividend = rest;
                    term.clone()
                }
                // Only carries can go on without end.
                _ => Term::new(
                    carry
                        .clone()
                        .filter(|m| m.divides(bound.get_or_insert_with(|| self.degrees())))?,
                    Integer::zero(),
                ),
            };
            if carry.is_some_and(|monomial| monomial == top.monomial) {
                spend(4 + quotient[carried].coefficient.words() * low.coefficient.words());
                top.coefficient.subtract_product(&quotient[carried].coefficient, &low.coefficient);
                carried += 1;
            }
            if top.coefficient.is_zero() {
                continue;
            }
            let next = top.monomial.over(&lead.monomial);
            if !lead.monomial.divides(&top.monomial) || next < least {
                return None;
            }
            quotient.push(Term::new(next, top.coefficient.exact_quotient(&lead.coefficient)?));
        }
    }
}

fn dense_quotient(mut rest: Vec<Integer>, divisor: &[Integer]) -> Option<Vec<Integer>> {
    let (lead, lower) = divisor.split_last()?;
    let weight: usize = divisor.iter().map(Integer::words).sum();
    for top in (lower.len()..rest.len()).rev() {
        let quotient = rest[top].exact_quotient(lead)?;
        spend(weight * quotient.words());
        for (remaining, c) in rest[top - lower.len()..].iter_mut().zip(lower) {
            remaining.subtract_product(&quotient, c);
        }
        rest[top] = quotient;
    }
    let is_exact = rest.drain(..lower.len().min(rest.len())).all(|remaining| remaining.is_zero());
    is_exact.then_some(rest)
}

pub(super) fn require_terms(count: usize) {
    if count > limits::TERMS {
        abort(Error::limit(format!("an expansion passes the limit of {} terms", limits::TERMS)));
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        match short.terms() {
            [] => Poly::zero(),
            [Term { monomial, coefficient }] => long.times_term(monomial, coefficient),
            [first, others @ ..] if others.len() <= 2 => {
                let start = long.times_term(&first.monomial, &first.coefficient);
                others.iter().fold(start, |sum, term| sum.plus_multiple(long, term))
            }
            _ => {
                let bits = short.bits() + long.bits() + u64::from(short.len().ilog2()) + 1;
                let small = short.bits() < 64 && long.bits() < 64 && bits < 127;
                if small {
                    product::<i128>(short, long, bits)
                } else {
                    product::<Integer>(short, long, bits)
                }
            }
        }
    }
}

/// A running sum of products of coefficients.
trait Accumulator: Clone {
    const ZERO: Self;
    /// The work of one sum, apart from the words of its numbers.
    const STEPS: usize;
    fn add(&mut self, a: &Integer, b: &Integer);
    fn finish(self) -> Option<Integer>;
}

impl Accumulator for i128 {
    const ZERO: Self = 0;
    const STEPS: usize = 1;

    #[inline]
    fn add(&mut self, a: &Integer, b: &Integer) {
        let word = |n: &Integer| {
            if let Integer::Small(n) = n { i128::from(*n) } else { unreachable!("under 64 bits") }
        };
        *self += word(a) * word(b);
    }

    fn finish(self) -> Option<Integer> {
        (self != 0).then(|| Integer::from(self))
    }
}

impl Accumulator for Integer {
    const ZERO: Self = Self::Small(0);
    const STEPS: usize = 12;

    #[inline]
    fn add(&mut self, a: &Integer, b: &Integer) {
        self.add_product(a, b);
    }

    fn finish(self) -> Option<Integer> {
        (!self.is_zero()).then_some(self)
    }
}

fn product<A: Accumulator>(short: &Poly, long: &Poly, bits: u64) -> Poly {
    let degrees = short.degrees().times(&long.degrees());
    let cells =
        degrees.powers().fold(1usize, |n, (_, degree)| n.saturating_mul(degree as usize + 1));
    let pairs = short.len().saturating_mul(long.len());
    let term_bytes = TERM_BYTES + bits as usize / 8;
    if cells <= pairs.saturating_mul(6).min(limits::TERMS) {
        require_memory(cells.min(pairs) * term_bytes);
        dense_product::<A>(short, long, &degrees, cells)
    } else {
        sparse_product::<A>(short, long, degrees.words(), term_bytes)
    }
}

/// Accumulates in an array with a cell for every monomial that divides `degrees`.
fn dense_product<A: Accumulator>(
    short: &Poly,
    long: &Poly,
    degrees: &Monomial,
    cells: usize,
) -> Poly {
    let radices: Vec<(Var, u32)> = degrees.powers().collect();
    let index = |m: &Monomial| {
        radices.iter().fold(0, |i, &(var, top)| i * (top as usize + 1) + m.exponent(var) as usize)
    };
    let columns: Vec<usize> = long.0.iter().map(|term| index(&term.monomial)).collect();
    let (mut sums, words) = (vec![A::ZERO; cells], long.words());
    for Term { monomial, coefficient } in &short.0 {
        spend(A::STEPS * long.len() + words * coefficient.words() / WORD_PRODUCTS_PER_STEP);
        let row = &mut sums[index(monomial)..];
        for (&column, term) in columns.iter().zip(&long.0) {
            row[column].add(coefficient, &term.coefficient);
        }
    }
    let monomial = |mut cell: usize| {
        radices.iter().rev().fold(Monomial::ONE, |all, &(var, top)| {
            let exponent = cell % (top as usize + 1);
            cell /= top as usize + 1;
            all.times(&Monomial::power(var, exponent as u32))
        })
    };
    let mut terms = Vec::with_capacity(cells.min(short.len() + 2 * long.len()));
    terms.extend(
        sums.into_iter()
            .enumerate()
            .rev()
            .filter_map(|(cell, sum)| sum.finish().map(|c| Term::new(monomial(cell), c))),
    );
    Poly(terms)
}

fn sparse_product<A: Accumulator>(
    short: &Poly,
    long: &Poly,
    monomial_words: usize,
    term_bytes: usize,
) -> Poly {
    let mut sums = HashMap::<Monomial, A, BuildHasherDefault<Folding>>::default();
    sums.reserve(2 * long.len());
    // Each further word of a monomial is an allocation.
    let (steps, words) = ((A::STEPS + 3 + 12 * (monomial_words - 1)) * long.len(), long.words());
    for Term { monomial, coefficient } in &short.0 {
        spend(steps + words * coefficient.words() / WORD_PRODUCTS_PER_STEP);
        for term in &long.0 {
            sums.entry(monomial.times(&term.monomial))
                .or_insert(A::ZERO)
                .add(coefficient, &term.coefficient);
        }
        require_terms(sums.len());
        require_memory(sums.len() * term_bytes);
    }
    let mut terms: Vec<Term> =
        sums.into_iter().filter_map(|(m, sum)| Some(Term::new(m, sum.finish()?))).collect();
    terms.sort_unstable_by(|a, b| b.monomial.cmp(&a.monomial));
    Poly(terms)
}

/// A multiply-and-fold hash: monomials are ours, so SipHash's guarantees buy nothing.
#[derive(Default)]
pub struct Folding(u64);

impl Hasher for Folding {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            let wide = u128::from(self.0 ^ u64::from_le_bytes(word) ^ 0x243f_6a88_85a3_08d3)
                * 0x9e37_79b9_7f4a_7c15;
            self.0 = (wide >> 64) as u64 ^ wide as u64;
        }
    }
}
