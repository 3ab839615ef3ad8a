//! What the fractions of one problem share: the relations of the roots, and known factors.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use super::monomial::{Monomial, Var, VarSet};
use super::poly::Poly;
use super::shared::{Factor, Power};
use super::types::{Expanded, Frac, Ring, Root};

impl Root {
    pub fn as_given(&self) -> &Frac {
        &self.radicand
    }

    /// The variables of the radicand.
    pub fn support(&self) -> VarSet {
        self.support.clone()
    }

    /// False only if no factor of `value` divides the radicand or is divided by it. This spares
    /// factoring the radicand.
    pub fn may_meet(&self, value: &Frac) -> bool {
        let meets = |factor: &Factor, other: &Factor| {
            let [ours, theirs] = [factor, other].map(Factor::degrees);
            (theirs.divides(ours) && factor.over(other).is_some())
                || (ours.divides(theirs) && other.over(factor).is_some())
        };
        let factors = self.radicand.factors();
        factors.is_empty()
            || !self.radicand.is_polynomial()
            || factors.iter().any(|power| {
                value.factors().iter().any(|other| meets(&power.factor, &other.factor))
            })
    }

    /// The radicand, factored, and with no root in its denominator.
    pub fn radicand(&self) -> &Frac {
        self.normal.get_or_init(|| self.radicand.factored())
    }

    /// The radicand's numerator and denominator, and the reciprocal of the latter.
    pub(super) fn quotient(&self) -> &Expanded {
        self.expanded.get_or_init(|| {
            let radicand =
                if self.radicand.is_polynomial() { &self.radicand } else { self.radicand() };
            let (scale, below) = (radicand.scale(), radicand.denominator());
            let divisor = below.numerator().scaled(scale.denominator());
            Expanded {
                numerator: radicand.numerator().scaled(scale.numerator()),
                denominator: divisor,
                per_denominator: (below * Frac::from(scale.denominator().clone()))
                    .lazy_reciprocal(),
            }
        })
    }
}

impl std::fmt::Debug for Ring {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Ring")
    }
}

/// Relations hold fractions, and fractions hold their ring. The owner breaks that cycle.
#[derive(Default)]
pub struct RingOwner(Ring);

impl Deref for RingOwner {
    type Target = Ring;
    fn deref(&self) -> &Ring {
        &self.0
    }
}

impl Drop for RingOwner {
    fn drop(&mut self) {
        drop(self.0.0.roots.take());
    }
}

impl Ring {
    /// Declares `var^index = radicand`, for a `var` above every variable used so far.
    pub fn adjoin(&self, var: Var, index: u32, radicand: Frac) {
        let root = Root {
            var,
            index,
            support: radicand.support(),
            radicand,
            normal: OnceCell::new(),
            expanded: OnceCell::new(),
        };
        self.0.roots.borrow_mut().push(Rc::new(root));
        self.0
            .reduced_degrees
            .replace_with(|degrees| degrees.times(&Monomial::power(var, index - 1)));
        self.0.root_vars.replace_with(|vars| vars.with(var));
    }

    pub fn root(&self, var: Var) -> Option<Rc<Root>> {
        self.0.roots.borrow().iter().find(|root| root.var == var).cloned()
    }

    /// See [`Root::may_meet`].
    pub fn may_meet_radicand(&self, var: Var, value: &Frac) -> bool {
        self.0.roots.borrow().iter().any(|root| root.var == var && root.may_meet(value))
    }

    #[inline(always)]
    pub(super) fn needs_reducing(&self, degrees: &Monomial) -> bool {
        degrees.exceeds(&self.0.reduced_degrees.borrow(), &self.0.root_vars.borrow())
    }

    #[inline]
    pub fn has_root(&self, monomial: &Monomial) -> bool {
        monomial.involves(&self.0.root_vars.borrow())
    }

    /// The latest root whose exponent in a polynomial reaches its index.
    pub(super) fn last_unreduced_root(&self, poly: &Poly) -> Option<Rc<Root>> {
        let has_root = poly.involves(&self.0.root_vars.borrow());
        let degrees =
            has_root.then(|| poly.degrees()).filter(|degrees| self.needs_reducing(degrees))?;
        self.last_root(&degrees, |degree, root| degree >= root.index)
    }

    /// Whether a root occurs in the value.
    pub fn holds_root(&self, value: &Frac) -> bool {
        value.involves(&self.0.root_vars.borrow())
    }

    /// Whether a root's radicand holds `var`, directly or through other roots.
    pub fn depends(&self, root: &Root, var: Var) -> bool {
        root.support().iter().any(|held| {
            held == var
                || (held > var && self.root(held).is_some_and(|inner| self.depends(&inner, var)))
        })
    }

    /// The latest root whose exponent in `degrees` passes the test against its index.
    pub(super) fn last_root(
        &self,
        degrees: &Monomial,
        test: impl Fn(u32, &Root) -> bool,
    ) -> Option<Rc<Root>> {
        self.0
            .roots
            .borrow()
            .iter()
            .rev()
            .find(|root| test(degrees.exponent(root.var), root))
            .cloned()
    }

    /// Divides out the known factors, and returns them with what is left.
    pub(super) fn divide_by_known(
        &self,
        factor: &Factor,
        is_wanted: fn(&Factor) -> bool,
    ) -> (Vec<Power>, Option<Factor>) {
        let (mut found, mut rest) = (Vec::new(), factor.clone());
        for prime in self.0.known.borrow().iter().filter(|known| is_wanted(known)) {
            let mut count = 0;
            loop {
                if rest == *prime {
                    found.push(Power::new(prime.clone(), count + 1));
                    return (found, None);
                }
                let Some(quotient) = rest.over(prime) else { break };
                (rest, count) = (Factor::new(quotient), count + 1);
            }
            if count > 0 {
                found.push(Power::new(prime.clone(), count));
            }
        }
        (found, Some(rest))
    }

    pub(super) fn remember(&self, factor: &Factor) {
        self.0.known.borrow_mut().push(factor.clone());
    }
}
