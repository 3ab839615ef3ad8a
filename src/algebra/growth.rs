//! Foreseeing the memory limit from the first steps of a long reduction.

use super::types::Frac;
use crate::budget::require_memory;

/// Before this many steps, sizes say little about their growth.
const FIRST_FORECAST: usize = 32;
/// With this much made already, a quarter as many steps will do.
const TELLING_BYTES: usize = 100_000;
/// A jump in size is no trend, so no faster growth than this power of the step is believed.
const MOST_POWER: f64 = 6.0;

/// An answer is also held as the proof reads it, and as its derivative.
const COPIES_OF_AN_ANSWER: f64 = 3.0;

/// The bytes that a known number of steps have made so far.
pub struct Growth {
    steps: usize,
    copies: f64,
    bytes: usize,
    /// The bytes after each step.
    totals: Vec<f64>,
}

impl Growth {
    pub fn over(steps: usize) -> Self {
        Self { steps, copies: 1.0, bytes: 0, totals: Vec::new() }
    }

    /// For steps that each make a term of the answer.
    pub fn of_answer(steps: usize) -> Self {
        Self { copies: COPIES_OF_AN_ANSWER, ..Self::over(steps) }
    }

    /// Counts what one step made, and refuses to go on if the trend would pass the memory limit.
    pub fn step(&mut self, made: &Frac) {
        if self.steps <= FIRST_FORECAST {
            return;
        }
        let above = made.factors().iter().filter(|power| power.exponent > 0);
        self.bytes += above.map(|power| power.factor.poly().bytes()).sum::<usize>();
        self.bytes += 8 * (made.scale().numerator().words() + made.scale().denominator().words());
        self.totals.push(self.bytes as f64);
        let taken = self.totals.len();
        let is_telling =
            taken >= FIRST_FORECAST || (4 * taken >= FIRST_FORECAST && self.bytes > TELLING_BYTES);
        if is_telling && taken.is_multiple_of(4) {
            let [quarter, half, now] = [4, 2, 1].map(|share| self.totals[taken / share - 1]);
            let power = (now / half).min(half / quarter).log2().min(MOST_POWER);
            let foreseen = now * (self.steps as f64 / taken as f64).powf(power);
            require_memory((self.copies * foreseen) as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Integer;
    use crate::budget::guarded;

    fn is_refused(steps: usize, bits_at: impl Fn(u64) -> u64) -> bool {
        let run = || {
            let mut growth = Growth::over(steps);
            (1..=64).for_each(|step| growth.step(&Integer::new(2).pow(bits_at(step)).into()));
            Ok(())
        };
        guarded(run).is_err()
    }

    #[test]
    fn a_trend_is_refused_and_a_jump_is_not() {
        assert!(is_refused(2_000, |step| 20 * step * step));
        assert!(!is_refused(200, |step| 20 * step * step));
        assert!(!is_refused(2_000, |step| if step > 32 { 80_000 } else { 1 }));
    }
}
