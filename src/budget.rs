//! Time-outs, cancellation and the memory limit.
//!
//! Arithmetic has no `Result`s, so that it reads as mathematics. Its loops report their work to
//! a meter that lives for one public call on one thread; a spent budget unwinds to that call.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::limits;

/// How long each call may run. Clones share one cancellation flag, so another thread can stop it.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    timeout: Option<Duration>,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    /// A budget that only cancellation ends.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// A budget that gives each call this long.
    pub fn with_timeout(timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..Self::default() }
    }

    /// Makes running and later calls under this budget end with [`ErrorKind::Limit`](crate::ErrorKind).
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Runs `work` under this budget.
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = RUNNING.replace(Some((self.clone(), Instant::now())));
        let outer_base = STACK_BASE.get();
        STACK_BASE.set(outer_base.or(Some(stack_position())));
        let outer_allowance = TIGHTEST.take();
        let outcome = guarded(|| {
            check();
            work()
        });
        TIGHTEST.set(outer_allowance);
        RUNNING.set(outer);
        STACK_BASE.set(outer_base);
        outcome
    }
}

/// Runs `work`, turning an abort into its error and a panic into a bug report.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        match payload.downcast::<Error>() {
            Ok(error) => Err(*error),
            Err(other) if other.is::<BrokenOff>() => resume_unwind(other),
            Err(other) => {
                let text = other.downcast_ref::<String>().map(String::as_str);
                let text = text.or_else(|| other.downcast_ref::<&str>().copied());
                Err(Error::bug(format!("internal error: {}", text.unwrap_or("unknown"))))
            }
        }
    })
}

thread_local! {
    static RUNNING: RefCell<Option<(Budget, Instant)>> = const { RefCell::new(None) };
    static UNCHECKED_WORK: Cell<usize> = const { Cell::new(0) };
    static CHECKED_WORK: Cell<usize> = const { Cell::new(0) };
    static STACK_BASE: Cell<Option<usize>> = const { Cell::new(None) };
    static HELD_BYTES: Cell<usize> = const { Cell::new(0) };
    /// Of the running [`Allowance::run`] that ends first.
    static TIGHTEST: Cell<Option<Allowance>> = const { Cell::new(None) };
}

/// Machine-word operations between two looks at the clock: well under a millisecond.
const WORK_PER_CHECK: usize = 10_000;

/// Ends the running public call with this error.
pub(crate) fn abort(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// Reports about `work` machine-word operations.
#[inline]
pub(crate) fn spend(work: usize) {
    let total = UNCHECKED_WORK.get().saturating_add(work);
    UNCHECKED_WORK.set(total);
    if total >= WORK_PER_CHECK {
        check();
    }
}

/// A share of work for a search that may be given up. Unlike time, it is the same on every machine.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    start: usize,
    work: usize,
}

impl Allowance {
    /// In the units of [`spend`].
    pub fn of(work: usize) -> Self {
        Self { start: Self::spent_so_far(), work }
    }

    fn spent_so_far() -> usize {
        CHECKED_WORK.get().wrapping_add(UNCHECKED_WORK.get())
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0
    }

    fn left(&self) -> usize {
        self.work.saturating_sub(Self::spent_so_far().wrapping_sub(self.start))
    }

    /// Runs work that is broken off when the allowance is spent. State that it changes must be
    /// restored by the caller.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = TIGHTEST.get();
        let is_tightest = outer.is_none_or(|outer| self.left() < outer.left());
        if !is_tightest {
            return Some(work());
        }
        TIGHTEST.set(Some(self));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        TIGHTEST.set(outer);
        match outcome {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<BrokenOff>() => None,
            Err(payload) => resume_unwind(payload),
        }
    }
}

/// What unwinds to [`Allowance::run`].
struct BrokenOff;

#[inline(never)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Bounds a recursion whose steps do too little work for [`spend`] to notice it in time.
pub(crate) fn require_stack() {
    if STACK_BASE.get().is_some_and(|base| base.abs_diff(stack_position()) > limits::STACK_BYTES) {
        abort(Error::limit("the work nests deeper than the stack limit allows"));
    }
}

#[cold]
fn check() {
    CHECKED_WORK.set(CHECKED_WORK.get().wrapping_add(UNCHECKED_WORK.take()));
    require_stack();
    let spent = RUNNING.with_borrow(|running| {
        let (budget, start) = running.as_ref()?;
        if budget.cancelled.load(Ordering::Relaxed) {
            return Some("cancelled".to_owned());
        }
        let timeout = budget.timeout.filter(|&timeout| start.elapsed() > timeout)?;
        Some(format!("the time limit of {} s was reached", timeout.as_secs_f64()))
    });
    if let Some(message) = spent {
        abort(Error::limit(message));
    }
    if TIGHTEST.get().is_some_and(|allowance| allowance.is_spent()) {
        resume_unwind(Box::new(BrokenOff));
    }
}

/// Refuses to go on if `bytes` more would not fit under the memory limit.
pub(crate) fn require_memory(bytes: usize) {
    if HELD_BYTES.get().saturating_add(bytes) > limits::MEMORY_BYTES {
        let megabytes = limits::MEMORY_BYTES >> 20;
        abort(Error::limit(format!(
            "the expression grows past the memory limit of {megabytes} MB"
        )));
    }
}

/// Counts bytes against the memory limit until it is dropped, on the thread that made it.
#[derive(Debug)]
pub(crate) struct Held(usize);

impl Held {
    pub fn new(bytes: usize) -> Self {
        require_memory(bytes);
        HELD_BYTES.set(HELD_BYTES.get() + bytes);
        Self(bytes)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        HELD_BYTES.set(HELD_BYTES.get().saturating_sub(self.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forever() {
        loop {
            spend(1_000);
        }
    }

    #[test]
    fn the_allowance_that_ends_first_breaks_the_work_off() {
        let inner = || Allowance::of(100_000).run(forever);
        assert_eq!(Allowance::of(10_000_000).run(inner), Some(None));
        assert_eq!(Allowance::of(50_000).run(inner), None);
        assert_eq!(Allowance::of(50_000).run(|| guarded(|| Ok(inner())).is_err()), None);
    }

    #[test]
    fn a_time_limit_passes_through_an_allowance() {
        let budget = Budget::with_timeout(Duration::from_millis(1));
        let outcome = budget.run(|| Ok(Allowance::of(usize::MAX).run(forever)));
        assert_eq!(outcome.unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
