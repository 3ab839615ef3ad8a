//! The C interface. `include/jacint.h` states each function's contract.

use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use integrator::{Budget, Error, ErrorKind, protocol};

/// # Safety
/// `request` is null or a NUL-terminated string. `budget` is null or a live budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jacint_answer(
    request: *const c_char,
    budget: *const Budget,
) -> *mut c_char {
    // SAFETY: the caller's promise above.
    let (request, budget) =
        unsafe { ((!request.is_null()).then(|| CStr::from_ptr(request)), budget.as_ref()) };
    let refusal = |kind, message: &str| protocol::refusal(Error::new(kind, message));
    let reply = catch_unwind(AssertUnwindSafe(|| match request.map(CStr::to_str) {
        None => refusal(ErrorKind::Input, "the request is a null pointer"),
        Some(Err(_)) => refusal(ErrorKind::Input, "the request is not valid UTF-8"),
        Some(Ok(line)) => protocol::answer(line, &budget.cloned().unwrap_or_default()),
    }));
    let reply = reply.unwrap_or_else(|_| refusal(ErrorKind::Bug, "internal error"));
    // JSON escapes NUL, so the reply holds none.
    CString::new(reply).unwrap_or_default().into_raw()
}

/// # Safety
/// `reply` is null, or came from `jacint_answer` and has not been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jacint_free(reply: *mut c_char) {
    if !reply.is_null() {
        // SAFETY: the caller's promise above.
        drop(unsafe { CString::from_raw(reply) });
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn jacint_budget_new(seconds: f64) -> *mut Budget {
    let timeout = Duration::try_from_secs_f64(seconds).ok().filter(|duration| !duration.is_zero());
    Box::into_raw(Box::new(timeout.map_or_else(Budget::unlimited, Budget::with_timeout)))
}

/// # Safety
/// `budget` is null or a live budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jacint_budget_cancel(budget: *const Budget) {
    // SAFETY: the caller's promise above.
    if let Some(budget) = unsafe { budget.as_ref() } {
        budget.cancel();
    }
}

/// # Safety
/// `budget` is null, or a live budget that no running call uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jacint_budget_free(budget: *mut Budget) {
    if !budget.is_null() {
        // SAFETY: the caller's promise above.
        drop(unsafe { Box::from_raw(budget) });
    }
}
