//! Puts questions about values to the facts, which know only trees.

use super::{Field, Meaning};
use crate::algebra::{Frac, Power, Var};
use crate::condition::Condition;
use crate::expr::{Expr, Letter, Node};
use crate::facts::{Facts, Regime, Sign};

/// A value with more terms than this is not worth asking about.
const MOST_TERMS: usize = 1_000;

impl Field {
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn holds_bound_root(&self, value: &Frac) -> bool {
        self.symbols(value).meets(&self.bound)
    }

    /// None for a value that holds the root of a root sum, which need not be real.
    fn ask<T>(&self, value: &Frac, question: impl FnOnce(&Facts, &Expr) -> Option<T>) -> Option<T> {
        let terms: usize = value.factors().iter().map(|power| power.factor.poly().len()).sum();
        if terms > MOST_TERMS || self.holds_bound_root(value) {
            return None;
        }
        let tree = self.tree(value);
        match self.variable_name().filter(|_| self.settings.first_quarter && self.varies(value)) {
            Some(variable) => {
                self.facts.on_first_quarter(variable, || question(&self.facts, &tree))
            }
            None => question(&self.facts, &tree),
        }
    }

    fn ask_sign(&self, value: &Frac, question: fn(&Facts, &Expr) -> Option<Sign>) -> Option<Sign> {
        match value.as_rational() {
            Some(number) => (!number.is_zero()).then(|| Sign::of_scale(value)),
            None => self.ask(value, question),
        }
    }

    /// Whether a polynomial plainly changes sign with symbols that nothing is assumed of, so that
    /// no proof of its sign is worth looking for.
    fn takes_both_signs(&self, value: &Frac) -> bool {
        let [Power { factor, exponent: 1 }] = value.factors() else { return false };
        if !value.upper().is_one() || !value.lower().is_one() {
            return false;
        }
        let (degrees, terms) = (factor.degrees(), factor.poly().terms());
        let is_free = |var: Var| {
            let Meaning::Leaf(leaf) = &self.atom(var).meaning else { return false };
            !self.varying.contains(var)
                && degrees
                    .vars()
                    .all(|other| other == var || !self.atom(other).symbols.contains(var))
                && leaf.as_symbol().is_some_and(|name| self.facts.is_free(name))
        };
        // The first term, which is positive, and the last each outweigh the rest somewhere.
        let ends_differ = terms.last().is_some_and(|last| last.coefficient.is_negative());
        degrees.powers().any(|(var, degree)| degree % 2 == 1 && is_free(var))
            || (ends_differ && degrees.vars().all(is_free))
    }

    /// See [`Facts::sign`].
    pub fn sign(&self, value: &Frac) -> Option<Sign> {
        if self.takes_both_signs(value) { None } else { self.ask_sign(value, Facts::sign) }
    }

    /// See [`Facts::strict_sign`].
    pub fn strict_sign(&self, value: &Frac) -> Option<Sign> {
        self.ask_sign(value, Facts::strict_sign)
    }

    /// See [`Facts::decide`].
    pub fn decide(&self, value: &Frac) -> Option<Sign> {
        // tan x > 0 holds in every period, and sin x > 0 with cos x > 0 only in every other.
        if self.settings.split_roots && self.settings.base.below == Letter::C && self.varies(value)
        {
            return self.ask_sign(value, |facts, tree| {
                facts.strict_sign(tree).or_else(|| {
                    facts.sign_at_point(tree).filter(|sign| {
                        facts.suppose(&Condition::positive(sign.times(tree.clone())))
                    })
                })
            });
        }
        self.ask_sign(value, Facts::decide)
    }

    /// The sign that is proved or, where the user has named a point, the sign there.
    pub fn sign_near(&self, value: &Frac) -> Option<Sign> {
        self.ask_sign(value, |facts, tree| {
            facts.sign(tree).or_else(|| facts.is_given(tree).then(|| facts.decide(tree))?)
        })
    }

    /// Whether every atom of the value is proved real.
    pub fn is_real(&self, value: &Frac) -> bool {
        let is_proved = |var| {
            self.ask(&self.ring.var(var), |facts, tree| Some(facts.is_real(tree))) == Some(true)
        };
        value.support().iter().all(|var| self.is_plainly_real(var) || is_proved(var))
    }

    /// Whether an atom is one of the user's symbols, or one of the twelve of such atoms.
    fn is_plainly_real(&self, var: Var) -> bool {
        match &self.atom(var).meaning {
            Meaning::Leaf(leaf) => leaf.as_symbol().is_some() && !self.facts.has_definitions(),
            Meaning::Jacobi(triple, _) => {
                let triple = &self.triples[*triple];
                let inner =
                    triple.argument.support().union(&self.moduli[triple.modulus].k.support());
                inner.iter().all(|var| self.is_plainly_real(var))
            }
            _ => false,
        }
    }

    /// Where a modulus lies. What that rests on is logged at each call.
    pub fn regime(&mut self, modulus: usize) -> Regime {
        if let Some(k) = self.moduli[modulus].degenerate() {
            return [Regime::Zero, Regime::One][k];
        }
        let (regime, log) = self.moduli[modulus].regime.clone().unwrap_or_else(|| {
            self.facts.attempt(|| {
                self.ask(&self.moduli[modulus].m, |facts, m| Some(facts.regime(m)))
                    .unwrap_or(Regime::Complex)
            })
        });
        self.moduli[modulus].regime = Some((regime, log.clone()));
        self.facts.keep(log);
        regime
    }

    pub fn has_imaginary_unit(&self, value: &Frac) -> bool {
        value.support().iter().any(|var| self.is_leaf(var, &Node::ImaginaryUnit))
    }

    /// Whether a value is proved not to be real.
    pub fn is_off_the_real_line(&self, value: &Frac) -> bool {
        self.has_imaginary_unit(value)
            && self
                .complex_parts(value)
                .is_some_and(|[_, imaginary]| self.strict_sign(&imaginary).is_some())
    }

    /// The real and the imaginary part, of a value that is rational in i over real atoms.
    pub fn complex_parts(&self, value: &Frac) -> Option<[Frac; 2]> {
        let Some(unit) =
            value.support().iter().find(|&var| self.is_leaf(var, &Node::ImaginaryUnit))
        else {
            return self.is_real(value).then(|| [value.clone(), Frac::zero()]);
        };
        let mut parts = value.rationalised(&|var, _| var == unit).reduced().coefficients(unit);
        parts.resize(2, Frac::zero());
        parts.iter().all(|part| self.is_real(part)).then(|| parts.try_into().ok())?
    }
}
