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
mod shortcuts;
mod sign;
mod state;

use std::cell::RefCell;
use std::rc::Rc;

use conventions::User;
use sign::Grounds;
pub use sign::{Sign, Strictness};
pub use state::Log;
use state::State;

use crate::budget::Allowance;
use crate::condition::{Condition, Link};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi};
use crate::limits;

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

/// What became of the facts that a result rests on.
pub enum Trial<T> {
    Kept(T),
    Undone(T),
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

    /// Runs work whose log is kept apart, to be dropped or passed to [`Self::keep`].
    pub fn attempt<T>(&self, work: impl FnOnce() -> T) -> (T, Log) {
        let outer = std::mem::take(&mut self.0.borrow_mut().log);
        let result = work();
        (result, std::mem::replace(&mut self.0.borrow_mut().log, outer))
    }

    /// Runs work whose facts are kept only if its result passes a test. Otherwise even what it took
    /// from the point is forgotten, so that no later proof draws on it.
    pub fn trial<T>(
        &self,
        work: impl FnOnce() -> T,
        passes: impl FnOnce(&T, &Log) -> bool,
    ) -> Trial<T> {
        let before = self.state().assumptions.len();
        let (result, log) = self.attempt(work);
        if passes(&result, &log) {
            self.keep(log);
            return Trial::Kept(result);
        }
        let state = &mut *self.state();
        if state.assumptions.len() > before {
            state.assumptions.truncate(before);
            state.rebuild();
        }
        Trial::Undone(result)
    }

    /// Runs work that is broken off when an allowance is spent, and then leaves no trace here.
    pub fn bounded<T>(&self, allowance: Allowance, work: impl FnOnce() -> T) -> Option<T> {
        let before = self.0.borrow().snapshot();
        let result = allowance.run(work);
        if result.is_none() {
            self.0.borrow_mut().restore(before);
        }
        result
    }

    /// The same within [`limits::NESTED_WORK`] and `more`. Each nested root doubles the length of
    /// what is multiplied out, so such work soon outgrows any time. `subject` names it.
    pub fn within_work_limit<T>(
        &self,
        subject: &str,
        more: usize,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let allowance = Allowance::of(limits::NESTED_WORK.saturating_add(more));
        self.bounded(allowance, work).unwrap_or_else(|| {
            Err(Error::limit(format!("{subject} passes the limit on work with nested roots"))
                .with_help("give the constants numbers"))
        })
    }

    /// Runs work that only chooses between equal spellings, and so rests on nothing.
    pub fn unlogged<T>(&self, work: impl FnOnce() -> T) -> T {
        let (result, _) = self.attempt(work);
        result
    }

    pub fn keep(&self, log: Log) {
        let kept = &mut self.0.borrow_mut().log;
        kept.used = kept.used | log.used;
        let new: Vec<Condition> =
            log.stated.into_iter().filter(|condition| !kept.stated.contains(condition)).collect();
        kept.stated.extend(new);
    }

    /// Keeps a log, apart from the conditions on `variable`, which are returned.
    pub fn keep_constant(&self, log: Log, variable: &str) -> Vec<Condition> {
        let (mut varying, stated): (Vec<_>, _) =
            log.stated.into_iter().partition(|condition| condition.depends_on(variable));
        let mut used = Grounds::NONE;
        for (at, assumption) in
            self.0.borrow().assumptions.iter().enumerate().filter(|(at, _)| log.used.contains(*at))
        {
            if assumption.depends_on(variable) {
                varying.push(assumption.clone())
            } else {
                used = used | Grounds::of(at)
            }
        }
        self.keep(Log { used, stated });
        varying
    }

    /// Runs work that may rely on these bounds for `variable`, and then forgets all that was assumed of
    /// it. What else the work took it to meet is returned. None if no value meets the bounds.
    pub fn within<T>(
        &self,
        variable: &str,
        bounds: &Condition,
        work: impl FnOnce() -> T,
    ) -> Option<(T, Vec<Condition>)> {
        let (result, log) = self.attempt(|| self.suppose(bounds).then(work));
        let (mut conditions, bounds) = (self.keep_constant(log, variable), bounds.parts());
        conditions.retain(|condition| !bounds.contains(condition));
        self.state().forget(variable);
        Some((result?, conditions))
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

    /// Runs work in which the symbol `name` stands for `value`.
    pub fn with_definition<T>(&self, name: &str, value: &Expr, work: impl FnOnce() -> T) -> T {
        self.with_definitions(&[(name, value)], work)
    }

    /// The same for several symbols.
    pub fn with_definitions<T>(
        &self,
        definitions: &[(&str, &Expr)],
        work: impl FnOnce() -> T,
    ) -> T {
        let before = self.0.borrow().definitions.len();
        self.0
            .borrow_mut()
            .definitions
            .extend(definitions.iter().map(|&(name, value)| (name.to_owned(), value.clone())));
        let result = work();
        self.0.borrow_mut().definitions.truncate(before);
        result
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

    /// Runs work in which the twelve are positive at every argument that holds `variable`.
    pub fn on_first_quarter<T>(&self, variable: &str, work: impl FnOnce() -> T) -> T {
        let moving = self.state().resolved(&Expr::symbol(variable));
        let outer = self.state().region.first_quarter.replace(moving);
        let result = work();
        self.0.borrow_mut().region.first_quarter = outer;
        result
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
