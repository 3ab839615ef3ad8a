//! Work on all cores, with results in order and bounded memory.
//!
//! Each worker reads its own line and hands in its own result, so there is no thread to wait for.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How far the workers may run ahead of the slowest line.
const WINDOW: usize = 256;
const STACK_BYTES: usize = 8 << 20;

struct Output<R, F> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    emit: F,
    failure: Option<io::Error>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `emit` on `work` of each item that `read` gives, in the order read.
pub fn in_order<T, R: Send>(
    jobs: usize,
    read: impl FnMut() -> io::Result<Option<T>> + Send,
    work: impl Fn(T) -> R + Sync,
    emit: impl FnMut(R) -> io::Result<()> + Send,
) -> io::Result<()> {
    let (input, moved_on) = (Mutex::new((Some(read), 0)), Condvar::new());
    let output = Mutex::new(Output { next: 0, waiting: BTreeMap::new(), emit, failure: None });
    let worker = || {
        loop {
            let (item, place) = {
                let (read, count) = &mut *locked(&input);
                match read.as_mut().map(|read| read()) {
                    Some(Ok(Some(item))) => (item, std::mem::replace(count, *count + 1)),
                    ended => {
                        *read = None;
                        return ended.transpose().map(drop);
                    }
                }
            };
            let result = work(item);
            let mut output = locked(&output);
            output.waiting.insert(place, result);
            let was_full = output.waiting.len() >= WINDOW;
            output.drain();
            if was_full || output.failure.is_some() {
                moved_on.notify_all();
            }
            let output = moved_on
                .wait_while(output, |shared| {
                    shared.failure.is_none() && shared.waiting.len() >= WINDOW
                })
                .unwrap_or_else(PoisonError::into_inner);
            if output.failure.is_some() {
                return Ok(());
            }
        }
    };
    let read_result = std::thread::scope(|scope| {
        // A thread that cannot be started only means less parallelism.
        let others: Vec<_> = (1..jobs)
            .map_while(|_| {
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).ok()
            })
            .collect();
        others.into_iter().fold(worker(), |result, other| {
            result.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    });
    locked(&output).failure.take().map_or(read_result, Err)
}

impl<R, F: FnMut(R) -> io::Result<()>> Output<R, F> {
    fn drain(&mut self) {
        while self.failure.is_none()
            && let Some(result) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.failure = (self.emit)(result).err();
        }
    }
}
