//! The list of assumptions, and how one joins it.

use super::point::Point;
use super::region::{Added, Region};
use super::sign::{self, Grounds, Sign, Strictness};
use super::{log, prove};
use crate::budget::abort;
use crate::condition::{Comparison, Condition, Link};
use crate::error::{Error, Result};
use crate::expr::{Expr, Mark};
use crate::limits;

/// What a piece of work rested on.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub(super) used: Grounds,
    /// Conditions that no proof draws on.
    pub(super) stated: Vec<Condition>,
}

impl Log {
    /// Whether it holds a condition that no proof draws on, such as that of a gap.
    pub fn has_stated(&self) -> bool {
        !self.stated.is_empty()
    }
}

#[derive(Default)]
pub struct State {
    /// Each is one comparison where it can be. All hold at `point`.
    pub assumptions: Vec<Condition>,
    /// How many of them are the user's or conventions, which come first.
    pub initial: usize,
    /// Conventions are taken in only when a question is first asked.
    pub pending: Vec<Condition>,

    pub region: Region,
    pub point: Point,
    pub log: Log,
    /// Symbols that a substitution has introduced, the latest last.
    pub definitions: Vec<(String, Expr)>,
}

impl State {
    /// All but the region, which [`Self::restore`] rebuilds.
    pub fn snapshot(&self) -> Self {
        let mut region = Region::default();
        region.first_quarter.clone_from(&self.region.first_quarter);
        Self {
            assumptions: self.assumptions.clone(),
            initial: self.initial,
            pending: self.pending.clone(),
            region,
            point: self.point.clone(),
            log: self.log.clone(),
            definitions: self.definitions.clone(),
        }
    }

    pub fn restore(&mut self, snapshot: Self) {
        *self = snapshot;
        let scope = self.region.first_quarter.take();
        self.rebuild();
        self.region.first_quarter = scope;
    }

    pub fn resolved(&self, tree: &Expr) -> Expr {
        self.definitions
            .iter()
            .rev()
            .fold(tree.clone(), |tree, (name, value)| tree.substitute(&[(name, value.clone())]))
    }

    /// Whether a tree is of odd degree in a symbol that nothing is assumed of, so that no proof of
    /// its sign is worth looking for.
    pub fn takes_both_signs(&self, tree: &Expr) -> bool {
        let is_odd_in = |name| super::shortcuts::has_odd_degree(tree, name);
        tree.symbols().into_iter().any(|name| is_odd_in(name) && self.is_free(name))
    }

    pub fn is_free(&self, name: &str) -> bool {
        let mut conditions = self.assumptions.iter().chain(&self.pending);
        self.definitions.is_empty() && !conditions.any(|condition| condition.depends_on(name))
    }

    /// Whether a convention that is not taken in yet may say something of a tree.
    pub fn conventions_may_bear_on(&self, tree: &Expr) -> bool {
        let is_linked =
            !self.assumptions.is_empty() || !self.definitions.is_empty() || tree.has(Mark::Opaque);
        let names = if is_linked { Vec::new() } else { tree.symbols() };
        let is_about_it =
            |convention: &Condition| names.iter().any(|name| convention.depends_on(name));
        self.pending.iter().any(|convention| is_linked || is_about_it(convention))
    }

    /// Takes in one of the user's assumptions. `given` counts the values in `near`.
    pub fn assume(&mut self, part: &Condition, given: usize) -> Result<()> {
        let contradiction =
            |what: &str| Err(Error::input(format!("the assumption `{part}` {what}")));
        if matches!(part, Condition::Other(_) | Condition::RealPart) {
            return contradiction("is not a relation");
        }
        if part.values().iter().any(|value| value.has_imaginary_unit())
            && !matches!(part, Condition::NonZero(_))
        {
            return contradiction("compares values that are not real");
        }
        if part.links().iter().any(|link| self.region.refutes(link)) {
            return contradiction("is false, or contradicts the others");
        }
        let all: Vec<&Condition> = self.assumptions.iter().chain([part]).collect();
        if !self.point.satisfy(&all, self.assumptions.len()) {
            return contradiction(if given > 0 {
                "contradicts `near` or the others"
            } else {
                "seems to contradict the others: no values were found that meet them all, so give some with `near`"
            });
        }
        self.take(part);
        Ok(())
    }

    /// Takes in a convention if it agrees with what is assumed so far.
    pub fn suppose(&mut self, part: &Condition) {
        let is_settled = |link: &Link| {
            self.region.reality(&link.gap()).is_none()
                || self.region.sign_of(&link.gap(), Strictness::Strict).is_some()
        };
        if part.links().iter().any(is_settled) {
            return;
        }
        let all: Vec<&Condition> = self.assumptions.iter().chain([part]).collect();
        if self.point.satisfy(&all, self.assumptions.len()) {
            self.take(part);
        }
    }

    /// Adds a condition that holds at the point, unless it is proved. Returns what it rests on.
    pub fn take(&mut self, part: &Condition) -> Grounds {
        if let Some(at) = self.assumptions.iter().position(|assumption| assumption == part) {
            return Grounds::of(at);
        }
        if self.assumptions.len() >= limits::ASSUMPTIONS {
            abort(Error::limit(format!(
                "the answer rests on more than the limit of {} assumptions",
                limits::ASSUMPTIONS
            )));
        }
        let grounds = Grounds::of(self.assumptions.len());
        let scope = self.region.first_quarter.take();
        let mut implied = None;
        for link in part.links() {
            let link = link.ascending();
            let strictness = if link.comparison == Comparison::AtMost {
                Strictness::Weak
            } else {
                Strictness::Strict
            };

            if self.region.add(&link, grounds) == Added::Implied {
                implied = self.region.sign_of(&link.gap(), strictness).map(|proof| proof.grounds);
            }
        }
        self.region.first_quarter = scope;
        implied.unwrap_or_else(|| {
            self.assumptions.push(part.clone());
            grounds
        })
    }

    /// Drops the assumptions that hold a symbol. The others keep their places, which logs refer to.
    pub fn forget(&mut self, variable: &str) {
        let Some(first) =
            self.assumptions.iter().position(|assumption| assumption.depends_on(variable))
        else {
            return;
        };
        let nothing = Condition::All(Vec::new());
        for assumption in self.assumptions[first..]
            .iter_mut()
            .filter(|assumption| assumption.depends_on(variable))
        {
            *assumption = nothing.clone();
        }
        while self.assumptions.pop_if(|last| *last == nothing).is_some() {}
        self.rebuild();
    }

    /// Makes the region agree with the assumptions again.
    pub fn rebuild(&mut self) {
        self.region = Region::default();
        for (at, assumption) in self.assumptions.iter().enumerate() {
            for link in assumption.links() {
                self.region.add(&link, Grounds::of(at));
            }
        }
    }

    pub fn decide(&mut self, tree: &Expr) -> Option<Sign> {
        let reality = self.region.reality(tree).or_else(|| self.make_real(tree))?;
        let value = self.region.atoms.read(tree).filter(|value| !value.is_zero())?;
        let split = self.region.split(&value);
        let mut proof = split.proof.resting_on(reality);
        for (primes, exponent) in [(&split.open, 1), (&split.squared, 2)] {
            for prime in primes {
                let tree = Expr::sum(self.region.atoms.terms(&prime.numerator()));
                let sign = self.sign_at_point(&tree)?;
                let condition = if exponent == 2 {
                    Condition::NonZero(tree)
                } else {
                    log::comparison(&self.region.atoms, prime, sign).into()
                };
                proof = proof
                    * sign::Proof { sign: sign.pow(exponent), grounds: self.take(&condition) };
            }
        }
        self.log.used = self.log.used | proof.grounds;
        Some(proof.sign)
    }

    /// A search may have left the point on a zero of the tree, and then it is moved off.
    fn sign_at_point(&mut self, tree: &Expr) -> Option<Sign> {
        let value = self.point.put(tree, None);
        if let Some(sign) = prove::numeric_sign(&value) {
            return Some(sign);
        }
        let positive = value.is_integer(0).then(|| Condition::positive(tree.clone()))?;
        let all: Vec<&Condition> = self.assumptions.iter().chain([&positive]).collect();
        self.point.satisfy(&all, self.assumptions.len());
        prove::numeric_sign(&self.point.put(tree, None))
    }

    /// Decides the sign of each radicand, innermost first.
    fn make_real(&mut self, tree: &Expr) -> Option<Grounds> {
        let mut radicands = Vec::new();
        tree.visit(&mut |part| match part.as_call() {
            Some((crate::Function::Log, [argument])) => radicands.push(argument.clone()),
            _ => radicands.extend(part.children().next().filter(|_| part.is_root()).cloned()),
        });
        for radicand in radicands {
            if self.region.sign_of(&radicand, Strictness::Weak).is_none() {
                self.region.reality(&radicand)?;
                self.decide(&radicand)?;
            }
        }
        self.region.reality(tree)
    }

    /// The plainest condition that makes a real value positive.
    pub fn positivity(&mut self, tree: &Expr) -> Option<Condition> {
        let reality = self.region.reality(tree).or_else(|| self.make_real(tree))?;
        let value = self.region.atoms.read(tree).filter(|value| !value.is_zero())?;
        let split = self.region.split(&value);
        self.log.used = self.log.used | reality | split.proof.grounds;
        let (atoms, sign) = (&self.region.atoms, split.proof.sign);
        let tree_of = |prime: &crate::algebra::Frac| Expr::sum(atoms.terms(&prime.numerator()));
        let mut parts: Vec<Condition> =
            split.squared.iter().map(|prime| Condition::NonZero(tree_of(prime))).collect();
        match &split.open[..] {
            [] if sign == Sign::Negative => return None,
            [] => {}
            [first, second]
                if sign == Sign::Negative && (first - second).as_rational().is_some() =>
            {
                let order = Sign::of_scale(&(first - second));
                parts.extend(
                    [(first, order), (second, -order)]
                        .map(|(prime, sign)| log::comparison(atoms, prime, sign).into()),
                );
            }
            primes => {
                let expanded = atoms
                    .ring
                    .fraction(primes.iter().cloned().product::<crate::algebra::Frac>().numerator());
                let factored = Link::new(
                    Expr::product(primes.iter().map(tree_of)),
                    Comparison::Greater,
                    Expr::integer(0),
                );
                let factored = if sign == Sign::Negative {
                    Link { comparison: Comparison::Less, ..factored }
                } else {
                    factored
                };
                let spellings = [log::comparison(atoms, &expanded, sign), factored];
                parts.extend(
                    spellings
                        .into_iter()
                        .min_by_key(|link| link.left.size() + link.right.size())
                        .map(Condition::from),
                );
            }
        }
        Some(Condition::All(parts))
    }
}

#[test]
fn work_that_passes_the_limit_leaves_no_trace() {
    let (facts, a) = (super::Facts::default(), Expr::symbol("a"));
    let endless = || -> Result<()> {
        facts.suppose(&Condition::positive(a.clone()));
        facts.with_definition("t", &a, || {
            loop {
                crate::budget::spend(1 << 20);
            }
        })
    };
    let (outcome, log) = facts.attempt(|| facts.within_work_limit("it", 0, endless));
    assert_eq!(outcome.unwrap_err().kind(), crate::ErrorKind::Limit);
    assert!(log.used == Grounds::NONE && !log.has_stated());
    assert!(!facts.has_definitions() && facts.sign(&a).is_none());
}
