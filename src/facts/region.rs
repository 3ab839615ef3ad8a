//! The values that the assumptions allow, in a form that makes signs easy to prove.
//!
//! Each assumption that is linear in some variable is solved for it, with a new positive variable
//! for the room left: a > b > 0 becomes b = t₁ and a = t₁ + t₂, and t < B becomes t = B·w/(1 + w).
//! The others stay as products of known sign.

use std::collections::HashMap;

use super::atoms::{Atoms, Kind};
use super::sign::{Grounds, Proof, Sign, Strictness};
use crate::algebra::{Factor, FactorMap, Frac, Power, Var};
use crate::budget::Allowance;
use crate::condition::{Comparison, Link};
use crate::expr::Expr;
use crate::order::Ordered;

/// A variable that has been solved for.
pub struct Binding {
    pub var: Var,
    pub value: Frac,
    pub grounds: Grounds,
}

/// A product of primes whose sign is assumed.
pub struct Known {
    pub primes: Vec<Frac>,
    pub proof: Proof,
    pub strictness: Strictness,
    /// The assumption that states it.
    source: Grounds,
}

struct Unsolved {
    value: Frac,
    strictness: Strictness,
    grounds: Grounds,
}

#[derive(Default)]
pub struct Region {
    pub atoms: Atoms,
    pub bindings: Vec<Binding>,
    pub known: Vec<Known>,
    /// Positive values that could not be solved for a variable yet.
    unsolved: Vec<Unsolved>,
    /// Primes that are assumed not to be zero.
    pub nonzero: Vec<(Frac, Grounds)>,
    /// While set, the letters of arguments that hold this tree are positive.
    pub first_quarter: Option<Expr>,
    pub(super) proofs: HashMap<(Option<Expr>, Strictness), FactorMap<Option<Proof>>>,
    pub(super) depth: usize,
    /// Of the outermost proof.
    pub(super) allowance: Option<Allowance>,
    /// The signs of constants, which are slow to find where there is none.
    pub(super) numbers: HashMap<Expr, Option<Sign>>,
}

/// What adding an assumption found.
#[derive(PartialEq)]
pub enum Added {
    New,
    /// It follows from earlier ones.
    Implied,
    /// Earlier ones rule it out.
    Refuted,
}

/// A value as a sign that is proved times primes, each to the first power, whose sign is not.
pub struct Split {
    pub proof: Proof,
    pub open: Vec<Frac>,
    /// Primes of unknown sign that occur to an even power.
    pub squared: Vec<Frac>,
}

/// A proof is given up where a substitution might leave more terms than this.
const MOST_IMAGE_TERMS: usize = 20_000;

fn length(value: &Frac) -> usize {
    value.factors().iter().map(|power| power.factor.poly().len()).sum::<usize>().max(1)
}

/// Factoring is worth its time on short polynomials only.
pub fn is_short(factor: &Factor) -> bool {
    factor.poly().len() <= 40 && factor.degrees().total_degree() <= 40
}

impl Region {
    /// Takes in a comparison of two real values, as the assumption with these grounds.
    pub fn add(&mut self, link: &Link, grounds: Grounds) -> Added {
        let link = link.clone().ascending();
        let Some(gap) = self.atoms.read(&link.gap()) else { return Added::New };
        if gap.is_zero() {
            return if link.comparison.admits(std::cmp::Ordering::Equal) {
                Added::Implied
            } else {
                Added::Refuted
            };
        }
        let strict = self.prove(&gap, Strictness::Strict).map(|proof| proof.sign);
        let weak = self.prove(&gap, Strictness::Weak).map(|proof| proof.sign);
        match (link.comparison, strict, weak) {
            (Comparison::Equal, Some(_), _)
            | (Comparison::AtMost, Some(Sign::Negative), _)
            | (Comparison::Less, _, Some(Sign::Negative)) => return Added::Refuted,
            (Comparison::Unequal, Some(_), _)
            | (Comparison::Less, Some(Sign::Positive), _)
            | (Comparison::AtMost, _, Some(Sign::Positive)) => return Added::Implied,
            (Comparison::Equal, ..) => {}
            (Comparison::Unequal, ..) => {
                let primes = self.atoms.ring.parts(&gap.factor_where(|factor, _| is_short(factor)));
                self.nonzero.extend(primes.into_iter().map(|(prime, _)| (prime, grounds)));
            }
            (Comparison::Less, ..) => {
                self.add_and_retry(Unsolved { value: gap, strictness: Strictness::Strict, grounds })
            }
            _ => self.add_and_retry(Unsolved { value: gap, strictness: Strictness::Weak, grounds }),
        }
        self.forget_failures();
        Added::New
    }

    fn forget_failures(&mut self) {
        self.proofs.values_mut().for_each(|proofs| proofs.retain(|_, proof| proof.is_some()));
    }

    /// A new sign may be all that an earlier assumption lacked to be solved.
    fn add_and_retry(&mut self, new: Unsolved) {
        let mut pending = vec![new];
        while let Some(next) = pending.pop() {
            let solved = self.bindings.len();
            self.add_positive(&next.value, next.strictness, next.grounds);
            self.forget_failures();
            if self.bindings.len() == solved {
                self.unsolved.push(next);
            } else {
                pending.append(&mut self.unsolved);
            }
        }
    }

    /// Separates the primes that never vanish and have a proved sign from the others.
    pub fn split(&mut self, value: &Frac) -> Split {
        let mut split =
            Split { proof: Proof::outright(Sign::Positive), open: Vec::new(), squared: Vec::new() };
        let value = value.factor_where(|factor, _| is_short(factor));
        split.proof.sign = Sign::of_scale(&value);
        for (prime, exponent) in self.atoms.ring.parts(&value) {
            // A denominator is not zero wherever there is a value at all.
            let needed = if exponent < 0
                && !self.atoms.ring.holds_root(&prime)
                && prime.as_var().is_none()
            {
                Strictness::Weak
            } else {
                Strictness::Strict
            };
            match self.prove(&prime, needed) {
                Some(proof) => split.proof = split.proof * proof.pow(exponent),
                None if exponent % 2 == 0 => split.squared.push(prime),
                None => match self.without_last_root(&prime) {
                    Some((norm, proof)) => {
                        let inner = self.split(&norm);
                        split.proof = split.proof * proof * inner.proof;
                        split.open.extend(inner.open);
                        split.squared.extend(inner.squared);
                    }
                    None => split.open.push(prime),
                },
            }
        }
        split
    }

    /// Where a and b·r have opposite signs, a + b·r has that of a times that of a² − b²·r².
    fn without_last_root(&mut self, prime: &Frac) -> Option<(Frac, Proof)> {
        let var =
            prime.support().iter().filter(|&var| self.atoms.ring.root(var).is_some()).last()?;
        let ([a, b], Kind::Power(_)) = (&prime.coefficients(var)[..], &self.atoms.list[var].kind)
        else {
            return None;
        };
        let other = b * self.atoms.ring.var(var);
        let (first, second) =
            (self.prove(a, Strictness::Strict)?, self.prove(&other, Strictness::Weak)?);
        let norm = (a.pow(2) - other.pow(2)).reduced();
        (first.sign != second.sign && !norm.is_zero())
            .then(|| (norm, first.resting_on(second.grounds)))
    }

    fn add_positive(&mut self, value: &Frac, strictness: Strictness, grounds: Grounds) {
        // On a retry the assumption must not prove itself.
        if let Some(at) = self.known.iter().position(|known| known.source == grounds) {
            self.known.remove(at);
            self.proofs.clear();
        }
        let Split { proof, open, squared } = self.split(value);
        if strictness == Strictness::Strict {
            self.nonzero.extend(open.iter().chain(&squared).map(|prime| (prime.clone(), grounds)));
        } else if !squared.is_empty() {
            // The square may be the zero, and the rest anything.
            return;
        }
        let proof = proof.resting_on(grounds);
        match &open[..] {
            [only] => self.solve(&proof.sign.times(only.clone()), strictness, proof.grounds),
            [first, second] if proof.sign == Sign::Negative => {
                self.solve_between(first, second, strictness, proof.grounds)
            }
            _ => {}
        }
        self.known.push(Known { primes: open, proof, strictness, source: grounds });
    }

    /// For p·q < 0 where p − q has a sign, so that each has one: a² < 1.
    fn solve_between(
        &mut self,
        first: &Frac,
        second: &Frac,
        strictness: Strictness,
        grounds: Grounds,
    ) {
        let Some(order) = self.prove(&(first - second), Strictness::Strict) else { return };
        for value in [first.clone(), -second] {
            self.solve(&order.sign.times(value), strictness, grounds | order.grounds);
        }
    }

    /// The value in the variables that are still free, and the assumptions that this used.
    pub fn image(&self, value: &Frac) -> Option<(Frac, Grounds)> {
        let (mut image, mut grounds) = (value.clone(), Grounds::NONE);
        for binding in &self.bindings {
            if image.support().contains(binding.var) {
                let growth = |power: &Power| {
                    power.factor.poly().len().saturating_mul(
                        length(&binding.value)
                            .saturating_pow(power.factor.degrees().exponent(binding.var)),
                    )
                };
                if image.factors().iter().any(|power| growth(power) > MOST_IMAGE_TERMS) {
                    return None;
                }
                image = image.substitute(binding.var, &binding.value)?;
                grounds = grounds | binding.grounds;
            }
        }
        Some((image, grounds))
    }

    /// Solves `value` > 0 for one variable, if it is linear in one with a slope of known sign.
    fn solve(&mut self, value: &Frac, strictness: Strictness, grounds: Grounds) {
        let Some((image, used)) = self.image(value) else { return };
        let mut proof = Proof { sign: Sign::of_scale(&image), grounds: grounds | used };
        let mut open = Vec::new();
        for (part, exponent) in self.atoms.ring.parts(&image) {
            match self.prove(&part, Strictness::Strict) {
                Some(known) => proof = proof * known.pow(exponent),
                None => open.push((part, exponent)),
            }
        }
        let [(part, 1)] = &open[..] else { return };
        let part = proof.sign.times(part.clone());
        let mut candidates: Vec<Var> =
            part.support().iter().filter(|&var| self.is_solvable(&part, var)).collect();
        // A free symbol needs no second bound proved, so those go first.
        candidates.order_by_key(|&var| !matches!(self.atoms.list[var].kind, Kind::Symbol));
        if let Some(binding) =
            candidates.iter().find_map(|&var| self.solved_for(&part, var, strictness))
        {
            self.bindings.push(Binding { grounds: binding.grounds | proof.grounds, ..binding });
            return self.forget_failures();
        }
        // 0 < t < B says that B > 0, and once that is solved, so can this be.
        for var in candidates.into_iter().rev() {
            let [offset, slope] = &part.coefficients(var)[..] else { continue };
            let Kind::Slack(Strictness::Strict) = self.atoms.list[var].kind else { continue };
            let Some(falls) = self.prove(&-slope, Strictness::Strict).and_then(Proof::if_positive)
            else {
                continue;
            };
            let solved = self.bindings.len();
            self.solve(offset, Strictness::Strict, proof.grounds | falls);
            if self.bindings.len() > solved {
                return self.solve(value, strictness, grounds);
            }
        }
    }

    /// A variable under a root or in a function would come back through it.
    fn is_solvable(&mut self, value: &Frac, var: Var) -> bool {
        if value.degree(var) != 1
            || !matches!(self.atoms.list[var].kind, Kind::Symbol | Kind::Slack(_))
        {
            return false;
        }
        let is_compound =
            |kind: &Kind| matches!(kind, Kind::Power(_) | Kind::Letter { .. } | Kind::Call(_));
        let compounds = value.support().filter(|other| is_compound(&self.atoms.list[other].kind));
        let trees: Vec<Expr> =
            compounds.iter().map(|other| self.atoms.list[other].tree.clone()).collect();
        Expr::symbols_of(&trees.iter().collect::<Vec<_>>()).into_iter().all(|name| {
            let image = self.atoms.read(&Expr::symbol(name)).and_then(|symbol| self.image(&symbol));
            image.is_some_and(|(image, _)| !image.support().contains(var))
        })
    }

    fn solved_for(&mut self, value: &Frac, var: Var, strictness: Strictness) -> Option<Binding> {
        let [offset, slope] = &value.coefficients(var)[..] else { return None };
        let direction = self.prove(slope, Strictness::Strict)?;
        let (bound, mut grounds) = (-offset * slope.lazy_reciprocal(), direction.grounds);
        let mut least = None;
        if let Kind::Slack(earlier) = self.atoms.list[var].kind {
            let needed = if direction.sign == Sign::Positive {
                Strictness::Weak
            } else {
                Strictness::Strict
            };
            grounds = grounds | self.prove(&bound, needed)?.if_positive()?;
            least = Some(earlier);
        }
        let mut slack = |strictness| {
            let slack = self.atoms.add(
                Expr::symbol(&format!("\0{}", self.atoms.list.len())),
                Kind::Slack(strictness),
            );
            self.atoms.ring.var(slack)
        };
        let value = match (direction.sign, least) {
            (Sign::Negative, Some(earlier)) => {
                // Only 0 can be a slack's closed end, so an interval closed at both is not solved.
                let share = |slack: Frac| (Frac::one() + slack).lazy_reciprocal();
                match (earlier, strictness) {
                    (Strictness::Strict, _) => bound * share(slack(strictness)),
                    (_, Strictness::Strict) => bound * (Frac::one() - share(slack(earlier))),
                    _ => return None,
                }
            }
            (sign, _) => bound + sign.times(slack(strictness)),
        };
        Some(Binding { var, value, grounds })
    }
}

impl Region {
    /// Whether a strict comparison follows from these assumptions.
    pub fn implies(&mut self, link: &Link, grounds: Grounds) -> bool {
        let link = link.clone().ascending();
        let gap = match link.comparison {
            Comparison::Less => link.gap(),
            Comparison::Unequal => link.gap().powi(2),
            _ => return false,
        };
        self.sign_of(&gap, Strictness::Strict)
            .and_then(Proof::if_positive)
            .is_some_and(|needed| needed.is_subset(grounds))
    }

    /// Whether a strict comparison is proved false.
    pub fn refutes(&mut self, link: &Link) -> bool {
        let link = link.clone().ascending();
        link.comparison == Comparison::Less
            && self
                .sign_of(&link.gap(), Strictness::Weak)
                .is_some_and(|proof| proof.sign == Sign::Negative)
    }
}
