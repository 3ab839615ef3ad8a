//! Sums of fractions, and the reduction of polynomials by the relations of the roots.

use smallvec::SmallVec;

use super::integer::{Integer, operator};
use super::monomial::{Monomial, Var};
use super::multiply::require_terms;
use super::poly::{Poly, Term};
use super::rational::Rational;
use super::shared::{Factor, Power, expand};
use super::types::{Expanded, Frac, Ring, Shape, copied};
use crate::budget::{require_memory, spend};
use std::ops::{Add, Sub};

impl Ring {
    /// A polynomial as a fraction, reduced by the relations.
    pub fn fraction(&self, poly: Poly) -> Frac {
        if poly.is_constant() {
            return poly
                .terms()
                .first()
                .map_or_else(Frac::zero, |term| term.coefficient.clone().into());
        }
        if poly.involves(&self.0.root_vars.borrow()) {
            return self.scaled_fraction(poly, Rational::one(), Shape::empty(self));
        }
        let (content, upper, primitive) = poly.into_primitive();
        let mut shape = Shape { upper, ..Shape::empty(self) };
        if !primitive.is_one() {
            shape.factors.push(Power::new(Factor::new(primitive), 1));
        }
        shape.into_fraction(content.into())
    }

    /// `scale * poly * shape`, cancelled against the denominators of `shape`.
    fn scaled_fraction(&self, mut poly: Poly, scale: Rational, mut shape: Shape) -> Frac {
        let mut cleared: Option<Frac> = None;
        while let Some(root) = self.last_unreduced_root(&poly) {
            let Expanded { numerator, denominator, per_denominator } = root.quotient();
            // Horner's rule in the radicand, made homogeneous so that it stays in the integers.
            let blocks = blocks(&poly, root.var, root.index);
            let power = per_denominator.pow(blocks.len() as i32 - 1);
            cleared = Some(cleared.map_or_else(|| power.clone(), |earlier| earlier * &power));
            let mut weight = Poly::one();
            let mut blocks = blocks.into_iter().rev();
            poly = blocks.next().unwrap_or_default();
            for block in blocks {
                weight = &weight * denominator;
                poly = &poly * numerator + if weight.is_one() { block } else { &block * &weight };
            }
        }
        if poly.is_zero() {
            return Frac::zero();
        }
        let (content, monomial, primitive) = poly.into_primitive();
        if !monomial.is_one() {
            shape.upper = shape.upper.times(&monomial);
        }
        if !primitive.is_one() {
            let factor = Factor::new(primitive);
            shape.include(&factor, 1);
            shape.cancel(&factor, |_| true);
        }
        let value =
            shape.finish(if content.is_one() { scale } else { scale * Rational::from(content) });
        match cleared {
            Some(cleared) => value * cleared,
            None => value,
        }
    }
}

/// The polynomials `b_j`, of degree below `index` in `var`, with `poly = Σ b_j var^(j·index)`.
fn blocks(poly: &Poly, var: Var, index: u32) -> Vec<Poly> {
    spend(poly.words());
    let mut blocks = vec![Poly::zero(); (poly.degree(var) / index) as usize + 1];
    for Term { monomial, coefficient } in poly.terms() {
        let j = monomial.exponent(var) / index;
        blocks[j as usize].0.push(Term {
            monomial: monomial.over(&Monomial::power(var, j * index)),
            coefficient: coefficient.clone(),
        });
    }
    blocks
}

/// The largest product that divides every term: shared numerators over all the denominators.
fn common_shape(ring: &Ring, terms: &[&Frac]) -> Shape {
    let mut common = Shape {
        upper: terms[0].upper().clone(),
        factors: copied(terms[0].factors()),
        ..Shape::empty(ring)
    };
    for term in terms {
        (common.upper, common.lower) =
            (common.upper.gcd(term.upper()), common.lower.lcm(term.lower()));
        common.factors.retain_mut(|Power { factor, exponent: least }| {
            *least = term.exponent_of(factor).min(*least);
            *least != 0
        });
        for Power { factor, exponent } in term.factors().iter().filter(|factor| factor.exponent < 0)
        {
            if !common.factors.iter().any(|known| known.factor == *factor) {
                common.factors.push(Power { factor: factor.clone(), exponent: *exponent });
            }
        }
    }
    common
}

/// The sum over one common denominator.
pub(super) fn at_once(terms: &[&Frac]) -> Frac {
    match terms {
        [] => return Frac::zero(),
        [only] => return (*only).clone(),
        [zero, other] | [other, zero] if zero.is_zero() => return (*other).clone(),
        _ => {}
    }
    if terms[1..].iter().all(|term| term.same_shape(terms[0])) {
        let scale = terms[1..].iter().fold(terms[0].scale.clone(), |sum, term| sum + &term.scale);
        spend(20 + scale.denominator().words().pow(2));
        return Frac { shape: terms[0].shape.clone().filter(|_| !scale.is_zero()), scale };
    }
    let ring = &terms.iter().find_map(|term| term.shape.as_ref()).expect("the shapes differ").ring;
    let common = common_shape(ring, terms);
    let denominator = terms.iter().fold(Integer::one(), |all, term| {
        let below = term.scale.denominator();
        spend(20 + all.words() * below.words());
        if all.is_one() {
            below.clone()
        } else if below.is_one() || (&all % below).is_zero() {
            all
        } else {
            all.lcm(below)
        }
    });
    let front = |term: &Frac| {
        let monomial = term.upper().over(&common.upper).times(&common.lower.over(term.lower()));
        let (above, below) = (term.scale.numerator(), term.scale.denominator());
        Term::new(
            monomial,
            if *below == denominator { above.clone() } else { above * &(&denominator / below) },
        )
    };
    let expanded = |term: &Frac| {
        let Term { monomial, coefficient } = front(term);
        let least = |factor: &Factor| {
            common
                .factors
                .iter()
                .find(|power| power.factor == *factor)
                .map_or(0, |power| power.exponent)
        };
        let present = term
            .factors()
            .iter()
            .map(|Power { factor, exponent }| (factor, (exponent - least(factor)) as u32));
        let lacking = common.factors.iter().filter(|power| term.exponent_of(&power.factor) == 0);
        expand(
            &monomial,
            &coefficient,
            present.chain(
                lacking.map(|Power { factor, exponent: least }| (factor, least.unsigned_abs())),
            ),
        )
    };
    let numerator = if terms.iter().all(|term| term.factors().is_empty()) {
        Poly::from_terms(terms.iter().map(|term| front(term)).collect())
    } else if terms.len() <= 3 {
        terms.iter().fold(Poly::zero(), |sum, term| sum + expanded(term))
    } else {
        let (mut all, mut bytes) = (Vec::with_capacity(terms.len()), 0);
        for term in terms {
            let poly = expanded(term);
            bytes += poly.bytes();
            all.extend(poly.0);
            require_terms(all.len() / 4);
            require_memory(bytes);
        }
        Poly::from_terms(all)
    };
    ring.scaled_fraction(numerator, Rational::reduced(Integer::one(), denominator), common)
}

impl Frac {
    /// The sum. Neighbours with the same denominators are added in one pass, and the rest in a
    /// balanced tree, so that terms should come in an order that keeps like ones together.
    pub fn sum(terms: &[Self]) -> Self {
        match terms {
            [] => return Self::zero(),
            [only] => return only.clone(),
            _ => {}
        }
        let terms: SmallVec<[&Self; 8]> = terms.iter().filter(|term| !term.is_zero()).collect();
        if terms.len() <= 3 || terms.iter().all(|term| term.is_polynomial()) {
            return at_once(&terms);
        }
        let below =
            |term: &Self| term.factors().iter().filter(|factor| factor.exponent < 0).count();
        let alike = |a: &&Self, b: &&Self| {
            below(a) == below(b)
                && a.factors().iter().all(|f| f.exponent > 0 || b.factors().contains(f))
        };
        let runs: Vec<Self> = terms.chunk_by(alike).map(at_once).collect();
        balanced(&runs)
    }
}

fn balanced(terms: &[Frac]) -> Frac {
    if let [only] = terms {
        return only.clone();
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    balanced(left) + balanced(right)
}

impl std::iter::Sum for Frac {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        Self::sum(&terms.collect::<Vec<_>>())
    }
}

operator!(Frac, Add, add, |a, b| at_once(&[a, b]));
operator!(Frac, Sub, sub, |a, b| at_once(&[a, &-b]));
