//! Standard output that gathers quick replies into one write. Waking the reader of a pipe for each
//! would take a tenth of the time.
//!
//! Nothing is held back while more input is awaited, so a server stays in step, nor for longer than
//! a moment while a slow line is at work.

use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const LONGEST_DELAY: Duration = Duration::from_millis(20);
const MOST_BYTES: usize = 32 << 10;

#[derive(Default)]
struct State {
    held: Vec<u8>,
    /// Whether each reply is written at once.
    is_direct: bool,
    is_closed: bool,
    failure: Option<io::Error>,
}

impl State {
    fn flush(&mut self) {
        if !self.held.is_empty() && self.failure.is_none() {
            self.failure = io::stdout().write_all(&self.held).err();
        }
        self.held.clear();
    }

    fn outcome(&self) -> io::Result<()> {
        self.failure
            .as_ref()
            .map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }
}

#[derive(Default)]
pub struct Gathered {
    state: Mutex<State>,
    changed: Condvar,
}

impl Gathered {
    /// Runs work that writes lines, and fails if it does or if the last of them cannot be written.
    pub fn run(work: impl FnOnce(&Self) -> io::Result<()>) -> io::Result<()> {
        let output = Self::default();
        let result = std::thread::scope(|scope| {
            let _closing = Closing(&output);
            let timer =
                std::thread::Builder::new().spawn_scoped(scope, || output.flush_when_late());
            output.state().is_closed = timer.is_err();
            work(&output)
        });
        result.and(output.state().outcome())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn flush_when_late(&self) {
        let mut state = self.state();
        while !state.is_closed {
            state = if state.held.is_empty() {
                self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
            } else {
                let (mut state, _) = self
                    .changed
                    .wait_timeout_while(state, LONGEST_DELAY, |state| !state.is_closed)
                    .unwrap_or_else(PoisonError::into_inner);
                state.flush();
                state
            };
        }
    }

    /// Takes one line, and fails if an earlier one could not be written.
    pub fn write_line(&self, text: &str) -> io::Result<()> {
        let mut state = self.state();
        let is_first = state.held.is_empty();
        state.held.extend_from_slice(text.as_bytes());
        state.held.push(b'\n');
        if state.is_direct || state.is_closed || state.held.len() > MOST_BYTES {
            state.flush();
        } else if is_first {
            self.changed.notify_one();
        }
        state.outcome()
    }

    pub fn flush(&self) {
        self.state().flush();
    }

    /// A source of input that lets out every reply before it waits, and while it does.
    pub fn watching<R: Read>(&self, source: R) -> impl Read {
        Watched { source, output: self }
    }
}

/// Ends the timer, even if the work panics.
struct Closing<'a>(&'a Gathered);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.state().is_closed = true;
        self.0.flush();
        self.0.changed.notify_one();
    }
}

struct Watched<'a, R> {
    source: R,
    output: &'a Gathered,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.state().is_direct = true;
        self.output.flush();
        let count = self.source.read(buffer);
        self.output.state().is_direct = false;
        count
    }
}
