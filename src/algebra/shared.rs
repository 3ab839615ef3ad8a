//! The polynomials that fractions are products of, shared between them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::hash::BuildHasherDefault;
use std::rc::Rc;

use smallvec::SmallVec;

use super::integer::Integer;
use super::monomial::Monomial;
use super::multiply::Folding;
use super::poly::{Poly, Term};
use crate::budget::Held;
use crate::order::Ordered;

/// A primitive polynomial of two or more terms that no variable divides, with a positive leading
/// coefficient. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Factor(Rc<Shared>);

/// A factor to an exponent that is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Power {
    pub factor: Factor,
    pub exponent: i32,
}

impl Power {
    pub fn new(factor: Factor, exponent: i32) -> Self {
        Self { factor, exponent }
    }
}

pub type FactorMap<T> = HashMap<Factor, T, BuildHasherDefault<Folding>>;

#[derive(Debug)]
struct Shared {
    poly: Poly,
    degrees: Monomial,
    fingerprint: u64,
    /// A divisor's value at (1, 1, …) divides this one, which rules out most trial divisions.
    at_ones: OnceCell<Integer>,
    prime: Cell<bool>,
    _held: Held,
}

impl Factor {
    pub(super) fn new(poly: Poly) -> Self {
        let ends = poly.terms().first().into_iter().chain(poly.terms().last());
        let coefficients = ends.fold(poly.len() as u64, |hash, term| {
            (hash.rotate_left(7) ^ term.coefficient.to_i64().unwrap_or(0) as u64)
                .wrapping_mul(0x0100_0000_01b3)
        });
        let (degrees, held) = (poly.degrees(), Held::new(poly.bytes()));
        Self(Rc::new(Shared {
            poly,
            fingerprint: coefficients ^ degrees.fingerprint(),
            degrees,
            at_ones: OnceCell::new(),
            prime: Cell::new(false),
            _held: held,
        }))
    }

    pub fn poly(&self) -> &Poly {
        &self.0.poly
    }

    pub fn degrees(&self) -> &Monomial {
        &self.0.degrees
    }

    /// Whether factoring has been tried and left this whole.
    pub fn is_prime(&self) -> bool {
        self.0.prime.get()
    }

    pub(super) fn mark_prime(&self) {
        self.0.prime.set(true);
    }

    fn at_ones(&self) -> &Integer {
        self.0.at_ones.get_or_init(|| {
            self.poly().terms().iter().fold(Integer::zero(), |sum, term| sum + &term.coefficient)
        })
    }

    /// The quotient by `divisor`, if exact. It is 1 or fit to be a factor.
    pub(super) fn over(&self, divisor: &Self) -> Option<Poly> {
        // Two such polynomials of the same degrees divide each other only if they are equal.
        if self.degrees() == divisor.degrees() {
            return (self == divisor).then(Poly::one);
        }
        let (ours, theirs) = (self.poly().terms(), divisor.poly().terms());
        let divides = |ours: &Term, theirs: &Term| {
            theirs.monomial.divides(&ours.monomial)
                && ours.coefficient.is_multiple_of(&theirs.coefficient)
        };
        let plausible = divisor.degrees().divides(self.degrees())
            && divides(&ours[0], &theirs[0])
            && divides(&ours[ours.len() - 1], &theirs[theirs.len() - 1])
            && match divisor.at_ones() {
                zero if zero.is_zero() => self.at_ones().is_zero(),
                value => self.at_ones().is_multiple_of(value),
            };
        plausible.then(|| self.poly().exact_quotient(divisor.poly()))?
    }
}

impl PartialEq for Factor {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.fingerprint == other.0.fingerprint && self.poly() == other.poly())
    }
}

impl Eq for Factor {}

impl std::hash::Hash for Factor {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint);
    }
}

/// The product of a term and powers of factors.
pub(super) fn expand<'a>(
    monomial: &Monomial,
    coefficient: &Integer,
    factors: impl Iterator<Item = (&'a Factor, u32)>,
) -> Poly {
    let mut factors: SmallVec<[_; 4]> = factors.filter(|(_, exponent)| *exponent > 0).collect();
    // The longest goes last, so that the long product is formed once.
    factors.order_by_key(|(factor, exponent)| factor.poly().len() * *exponent as usize);
    let is_unit = monomial.is_one() && coefficient.is_one();
    let mut product: Option<Cow<'a, Poly>> = None;
    for (factor, exponent) in factors {
        let power = match exponent {
            1 => Cow::Borrowed(factor.poly()),
            _ => Cow::Owned(factor.poly().pow(exponent)),
        };
        product = Some(match product {
            Some(product) => Cow::Owned(&*product * &power),
            None if is_unit => power,
            None => Cow::Owned(power.times_term(monomial, coefficient)),
        });
    }
    product.map_or_else(|| Poly::term(monomial.clone(), coefficient.clone()), Cow::into_owned)
}
