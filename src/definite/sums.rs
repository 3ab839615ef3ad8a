//! A sum of radicals in different functions, as the sum of their integrals.

use super::{Interval, Simpler};
use crate::answer::Notes;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::Expr;
use crate::facts::{Facts, Trial};

/// The sum of the parts' values. One part that diverges beside others that converge decides it, but
/// several may cancel.
pub fn integral(
    facts: &Facts,
    parts: &[Expr],
    interval: Interval<'_>,
    notes: &mut Notes,
    simpler: Simpler<'_>,
) -> Result<Expr> {
    let mut steps = notes.fresh();
    let part_by_part = || {
        let (mut values, mut divergence) = (Vec::new(), None);
        for part in parts {
            match simpler(part, interval, &mut steps) {
                Err(error) if error.kind() == ErrorKind::Diverges => {
                    if divergence.replace(error).is_some() {
                        return Err(Error::unsupported(
                            "several terms diverge, and whether they cancel was not decided",
                        ));
                    }
                }
                value => values.push(value?),
            }
        }
        divergence.map_or_else(|| Ok(Expr::sum(values)), Err)
    };
    match facts.trial(part_by_part, |value, _| value.is_ok()) {
        Trial::Kept(value) => {
            notes.absorb(steps);
            value
        }
        Trial::Undone(failure) => failure,
    }
}
