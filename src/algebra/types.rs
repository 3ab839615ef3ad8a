//! The types that refer to one another: a fraction holds its ring, and the ring's relations hold
//! fractions. Their operations are in `shape`, `fraction`, `sum`, `normal` and `ring`.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::monomial::{Monomial, Var, VarSet};
use super::poly::Poly;
use super::rational::Rational;
use super::shared::{Factor, Power};

/// A rational number times powers of variables and of polynomials. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Frac {
    pub(super) scale: Rational,
    pub(super) shape: Option<Rc<Shape>>,
}

/// `upper / lower * ∏ factor^exponent`. The factors are distinct and no exponent is zero. A root's
/// exponent is below its index, and only in `upper`.
#[derive(Debug)]
pub(super) struct Shape {
    pub ring: Ring,
    pub upper: Monomial,
    pub lower: Monomial,
    pub factors: Factors,
}

pub(super) type Factors = smallvec::SmallVec<[Power; 3]>;

/// A small vector's own `clone` goes through an iterator, at three times the cost.
#[inline]
pub(super) fn copied(powers: &[Power]) -> Factors {
    let mut copy =
        if powers.len() <= 3 { Factors::new() } else { Factors::with_capacity(powers.len() + 2) };
    powers.iter().for_each(|power| copy.push(power.clone()));
    copy
}

impl Clone for Shape {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            ring: self.ring.clone(),
            upper: self.upper.clone(),
            lower: self.lower.clone(),
            factors: copied(&self.factors),
        }
    }
}

/// The relation `var^index = radicand`. The radicand holds earlier variables only.
#[derive(Debug)]
pub struct Root {
    pub var: Var,
    pub index: u32,
    pub(super) radicand: Frac,
    pub(super) support: VarSet,
    pub(super) normal: OnceCell<Frac>,
    pub(super) expanded: OnceCell<Expanded>,
}

/// A handle on the shared state. Variables are plain indices; those without a relation are free.
#[derive(Clone, Default)]
pub struct Ring(pub(super) Rc<State>);

#[derive(Default)]
pub(super) struct State {
    pub roots: RefCell<Vec<Rc<Root>>>,
    /// Each root to the highest power that is left unreduced.
    pub reduced_degrees: RefCell<Monomial>,
    pub root_vars: RefCell<VarSet>,
    pub known: RefCell<Vec<Factor>>,
}

/// A radicand multiplied out.
#[derive(Debug)]
pub(super) struct Expanded {
    pub numerator: Poly,
    pub denominator: Poly,
    pub per_denominator: Frac,
}
