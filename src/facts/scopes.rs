//! Work that runs under facts of its own, and what is kept of them afterwards.

use super::sign::Grounds;
use super::{Facts, Log};
use crate::budget::Allowance;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::limits;

/// What became of the facts that a result rests on.
pub enum Trial<T> {
    Kept(T),
    Undone(T),
}

impl Facts {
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

    /// Runs work in which the twelve are positive at every argument that holds `variable`.
    pub fn on_first_quarter<T>(&self, variable: &str, work: impl FnOnce() -> T) -> T {
        let moving = self.state().resolved(&Expr::symbol(variable));
        let outer = self.state().region.first_quarter.replace(moving);
        let result = work();
        self.0.borrow_mut().region.first_quarter = outer;
        result
    }
}
