//! The one owner of every assumption.
//!
//! A derivative check cannot see a wrong sign, branch or pole, so each such question comes here.
//! The answer is proved from the assumptions, or taken from a point inside them and made one, or
//! unknown. Whatever an answer rests on is logged, and the log is its conditions.

mod atoms;

mod conventions;
mod log;
mod orthant;
mod point;
mod prove;
mod region;
mod report;
mod scopes;
mod shortcuts;
mod sign;
mod state;

use std::cell::RefCell;
use std::rc::Rc;

use conventions::User;
pub use scopes::Trial;
use sign::Grounds;
pub use sign::{Sign, Strictness};
pub use state::Log;
use state::State;

use crate::condition::{Condition, Link};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi};

/// Where m = k² lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Negative,
    Zero,
    /// Between 0 and 1.
    Small,
    One,
    Large,
    Complex,
}

/// Each symbol with a number for it.
pub type Values = Vec<(String, f64)>;

/// The facts of one call. Clones share them.
#[derive(Clone, Default)]
pub struct Facts(Rc<RefCell<State>>);

impl Facts {
    /// The facts about these inputs. It fails if the user's assumptions contradict each other.
    pub fn new(
        inputs: &[&Expr],
        variable: Option<&str>,
        assume: &[Condition],
        near: &[(String, Expr)],
    ) -> Result<Self> {
        let mut state = State::default();
        for (name, value) in near {
            if !state.point.fix(name, value) {
                return Err(Error::input(format!(
                    "`near` must give `{name}` a real number, not {}",
                    value.quoted()
                )));
            }
        }
        for part in assume.iter().flat_map(Condition::parts) {
            state.assume(&part, near.len())?;
        }
        state.initial = state.assumptions.len();
        let user =
            if assume.is_empty() && near.is_empty() { User::Silent } else { User::HasSpoken };
        state.pending = conventions::of(inputs, variable, user);
        Ok(Self(Rc::new(RefCell::new(state))))
    }

    fn state(&self) -> std::cell::RefMut<'_, State> {
        let mut state = self.0.borrow_mut();
        if !state.pending.is_empty() {
            for convention in std::mem::take(&mut state.pending) {
                state.suppose(&convention);
            }
            state.initial = state.assumptions.len();
        }
        state
    }

    /// The sign that is proved, where the value is not zero.
    pub fn sign(&self, tree: &Expr) -> Option<Sign> {
        self.proved(tree, Strictness::Weak)
    }

    /// The sign of a value that is proved never to vanish.
    pub fn strict_sign(&self, tree: &Expr) -> Option<Sign> {
        self.proved(tree, Strictness::Strict)
    }

    pub fn proved(&self, tree: &Expr, strictness: Strictness) -> Option<Sign> {
        if !self.has_definitions()
            && let Some(sign) = shortcuts::dominant_sign(tree, strictness)
        {
            return Some(sign);
        }
        if self.0.borrow().takes_both_signs(tree) {
            return None;
        }
        let prove = |state: &mut State| {
            let tree = state.resolved(tree);
            let proof = state.region.sign_of(&tree, strictness)?;
            state.log.used = state.log.used | proof.grounds;
            Some(proof.sign)
        };
        // Many problems never need the conventions, which cost more than most questions do.
        let sign = prove(&mut self.0.borrow_mut());
        if sign.is_none() && self.0.borrow().conventions_may_bear_on(tree) {
            prove(&mut self.state())
        } else {
            sign
        }
    }

    /// Whether nothing is assumed of a symbol.
    pub fn is_free(&self, name: &str) -> bool {
        self.0.borrow().is_free(name)
    }

    /// Whether the user has assumed this to be a whole number.
    pub fn is_integer(&self, tree: &Expr) -> bool {
        let state = &mut *self.state();
        let found = state
            .assumptions
            .iter()
            .position(|assumption| *assumption == Condition::Integer(tree.clone()));
        state.log.used = state.log.used | found.map(Grounds::of).unwrap_or_default();
        found.is_some()
    }

    /// Whether a substitution has introduced a symbol, which need not be real.
    pub fn has_definitions(&self) -> bool {
        !self.0.borrow().definitions.is_empty()
    }

    /// Whether the value is proved real.
    pub fn is_real(&self, tree: &Expr) -> bool {
        if tree.is_plainly_real() && !self.has_definitions() {
            return true;
        }
        let state = &mut *self.state();
        let tree = state.resolved(tree);
        let grounds = state.region.reality(&tree);
        state.log.used = state.log.used | grounds.unwrap_or_default();
        grounds.is_some()
    }

    /// The strict sign: proved, or else taken from the point, factor by factor, and logged.
    /// None if the value is zero or not real there.
    pub fn decide(&self, tree: &Expr) -> Option<Sign> {
        self.strict_sign(tree).or_else(|| {
            let state = &mut *self.state();
            let tree = state.resolved(tree);
            state.decide(&tree)
        })
    }

    /// Makes a condition true and logs it, moving the point if the user has left room for that.
    /// False if no point is found where it holds.
    pub fn suppose(&self, condition: &Condition) -> bool {
        let state = &mut *self.state();
        let parts = condition.map(&|value| state.resolved(value)).parts();
        let all: Vec<&Condition> = state.assumptions.iter().chain(&parts).collect();
        let is_refuted =
            |part: &Condition| part.links().iter().any(|link| state.region.refutes(link));
        if parts.iter().any(is_refuted) || !state.point.satisfy(&all, state.assumptions.len()) {
            return false;
        }
        for part in &parts {
            let grounds = state.take(part);
            state.log.used = state.log.used | grounds;
        }
        true
    }

    /// Supposes a condition that may hold no symbol, in which case it is only tested.
    pub fn require(&self, condition: &Condition) -> bool {
        if condition.values().into_iter().all(Expr::is_numeric) {
            self.prefer(std::slice::from_ref(condition), None)
        } else {
            self.suppose(condition)
        }
    }

    /// Moves the point to where the conditions hold, if it can, and assumes nothing. With `only`,
    /// no other symbol moves.
    pub fn prefer(&self, conditions: &[Condition], only: Option<&str>) -> bool {
        let state = &mut *self.state();
        let wanted: Vec<Condition> = conditions
            .iter()
            .map(|condition| condition.map(&|value| state.resolved(value)))
            .collect();
        let moving = only.map(|name| state.resolved(&Expr::symbol(name)));
        // A search that must fail is the slowest kind.
        let failing: Vec<Link> = wanted
            .iter()
            .filter(|condition| !state.point.meets(condition))
            .flat_map(Condition::links)
            .collect();
        if failing.iter().any(|link| state.region.refutes(link)) {
            return false;
        }
        let all: Vec<&Condition> = state.assumptions.iter().chain(&wanted).collect();
        state.point.satisfy_moving(&all, state.assumptions.len(), &|unknown| {
            moving.as_ref().is_none_or(|tree| tree.find(&|part| part == unknown).is_some())
        })
    }

    /// The value at the point, in doubles.
    pub fn estimate(&self, tree: &Expr) -> Option<f64> {
        let state = &mut *self.state();
        let tree = state.resolved(tree);
        state.point.estimate(&tree)
    }

    /// Supposes that a value is positive, stated by its factors of unknown sign alone.
    pub fn suppose_positive(&self, tree: &Expr) -> bool {
        let condition = {
            let state = &mut *self.state();
            let tree = state.resolved(tree);
            state.positivity(&tree)
        };
        condition.is_some_and(|condition| self.suppose(&condition))
    }

    /// Logs a condition that nothing else will draw on.
    pub fn state_condition(&self, condition: &Condition) {
        let state = &mut *self.0.borrow_mut();
        let condition = match condition.map(&|value| state.resolved(value)) {
            Condition::NonZero(root)
                if root.is_root() && root.as_power().1.as_number().is_some() =>
            {
                Condition::NonZero(root.as_power().0.clone())
            }
            other => other,
        };
        if !state.log.stated.contains(&condition) {
            state.log.stated.push(condition);
        }
    }

    /// Where the square of a modulus lies, for m other than 0 and 1.
    pub fn regime(&self, m: &Expr) -> Regime {
        let complement = Expr::integer(1) - m.clone();
        if !self.is_real(m) {
            return Regime::Complex;
        }
        match self.decide(&complement) {
            Some(Sign::Negative) => Regime::Large,
            None => Regime::Complex,
            _ if self.sign(m).or_else(|| self.decide(m)) == Some(Sign::Negative) => {
                Regime::Negative
            }
            _ => Regime::Small,
        }
    }

    /// Drops the conventions on a symbol whose place is given another way. No question may have been asked.
    pub fn drop_conventions(&self, variable: &str) {
        self.0.borrow_mut().pending.retain(|convention| !convention.depends_on(variable));
    }

    /// Supposes that a real x lies inside the range of one of the twelve, and so off its inverse's cuts.
    pub fn suppose_in_range(&self, jacobi: Jacobi, x: &Expr, k: &Expr) -> bool {
        self.suppose_all_positive(&crate::rules::range_bounds(jacobi, x, k))
            && (!jacobi.is_inverted_through_reciprocal() || self.decide(x).is_some())
    }

    /// Supposes that each arcsine or arccosine that is an amplitude in a tree is off its cuts.
    pub fn suppose_real_amplitudes(&self, tree: &Expr) -> bool {
        let mut rooms = Vec::new();
        tree.visit(&mut |part| {
            if let Some((function, [amplitude, ..])) = part.as_call()
                && function.takes_amplitude()
                && let Some((Function::Asin | Function::Acos, [x])) = amplitude.as_call()
                && self.is_real(x)
            {
                rooms.extend(Some(Expr::integer(1) - x.powi(2)).filter(|room| !room.is_integer(0)));
            }
        });
        rooms.is_empty() || self.suppose_all_positive(&rooms)
    }

    /// Moves the point to where all the values are positive, and supposes that they are.
    pub fn suppose_all_positive(&self, values: &[Expr]) -> bool {
        self.prefer(&values.iter().cloned().map(Condition::positive).collect::<Vec<_>>(), None);
        values.iter().all(|value| {
            self.strict_sign(value) == Some(Sign::Positive) || self.suppose_positive(value)
        })
    }

    /// Whether a log rests on anything but the user's assumptions and the conventions.
    pub fn has_taken_from_point(&self, log: &Log) -> bool {
        let state = self.0.borrow();
        (state.initial..state.assumptions.len()).any(|at| log.used.contains(at))
    }

    /// Whether a log rests on something taken from the point about a constant that `near` leaves free.
    pub fn rests_on_own_choice(&self, log: &Log, variable: &str) -> bool {
        let state = self.0.borrow();
        let is_free = |name: &&str| *name != variable && !state.point.fixes(&Expr::symbol(name));
        (state.initial..state.assumptions.len())
            .filter(|&at| log.used.contains(at))
            .any(|at| Expr::symbols_of(&state.assumptions[at].values()).iter().any(is_free))
    }

    /// A tree with what each defined symbol stands for, for a message.
    pub fn in_users_terms(&self, tree: &Expr) -> Expr {
        self.0.borrow().resolved(tree)
    }

    /// Moves the value that the user gave a symbol a little, once, if the assumptions allow that.
    pub fn nudge(&self, name: &str) -> bool {
        let state = &mut *self.state();
        state.point.nudge(name, &state.assumptions)
    }

    /// The tree with the point's values for every symbol but `kept`.
    pub fn at_point(&self, tree: &Expr, kept: Option<&str>) -> Expr {
        let state = &mut *self.state();
        let tree = state.resolved(tree);
        state.point.put(&tree, kept)
    }

    /// The sign at the point, by interval arithmetic. It shows what is possible, and is not logged.
    pub fn sign_at_point(&self, tree: &Expr) -> Option<Sign> {
        prove::numeric_sign(&self.at_point(tree, None))
    }

    /// Whether the user's `near` has a say in this value.
    pub fn is_given(&self, tree: &Expr) -> bool {
        self.0.borrow().point.fixes(tree)
    }

    /// Values that meet the whole log, and the trees with numbers for a host's constants.
    pub fn witness(&self, trees: &[&Expr]) -> Option<(Values, Vec<Expr>)> {
        let is_conventional = {
            let State { pending, point, .. } = &mut *self.0.borrow_mut();
            pending.iter().all(|convention| point.meets(convention))
        };
        let state = if is_conventional { self.0.borrow_mut() } else { self.state() };
        let all: Vec<&Condition> = state.assumptions.iter().chain(&state.log.stated).collect();
        let mut point = state.point.clone();
        point.satisfy(&all, state.assumptions.len()).then(|| point.for_evaluating(trees))
    }
}
