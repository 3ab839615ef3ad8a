//! An antiderivative that holds on the first quarter period, used on any path.

use super::path::Line;
use super::zeros::Search;
use super::{Antiderivative, Interval, integral};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::condition::{Comparison, Condition};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::facts::{Facts, Sign};
use crate::limits;
use crate::normalise::Field;

/// Whether both ends are proved to meet a condition `low < argument < high`, or to touch it.
pub fn is_met(facts: &Facts, condition: &Condition, interval: Interval<'_>) -> Result<bool> {
    let (mut search, _) = Search::new(facts, interval, &[])?;
    for link in at_ends(condition, interval).iter().flat_map(Condition::links) {
        let gap = search.field.read(&link.gap())?;
        if !gap.is_zero() && search.field.sign(&gap) != Some(Sign::Positive) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn at_ends(condition: &Condition, interval: Interval<'_>) -> Vec<Condition> {
    let weakened = |link: crate::condition::Link| {
        Condition::Chain(link.left, vec![(Comparison::AtMost, link.right)])
    };
    let at = |end: &&Expr| condition.substitute(&[(interval.variable, (*end).clone())]).links();
    interval.ends.iter().flat_map(at).map(weakened).collect()
}

/// The integral as a sum over the quarters, each reflected to the first.
pub fn reflected(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Antiderivative<'_>,
) -> Result<Expr> {
    let refusal = || {
        Error::unsupported(format!(
            "the antiderivative of {} holds only between 0 and K",
            integrand.quoted()
        ))
    };
    let (mut search, _) = Search::new(facts, interval, &[integrand])?;
    let [triple] = &search.field.varying_triples()[..] else { return Err(refusal()) };
    let line = Line::of(&mut search.field, triple.clone())?.ok_or_else(refusal)?;
    let path = line
        .path(&search.field, &search.ends, Field::decide)
        .filter(|path| path.ends.is_some())
        .ok_or_else(refusal)?;
    if path.quarters.end() - path.quarters.start() > limits::BREAKS {
        return Err(super::complaints::too_many_breaks());
    }

    let is_reversed =
        path.ends.as_ref().is_some_and(|ends| !ends[0].equals(&line.argument_at(&search.ends[0])));
    let v = Expr::fresh_symbol(
        &[integrand, interval.ends[0], interval.ends[1], &Expr::symbol(interval.variable)],
        &["v"],
    );
    let mut known: Vec<([Expr; 3], Expr)> = Vec::new();
    let mut terms = Vec::new();
    for quarter in path.quarters.clone() {
        // The argument is the nearest zero of sn, plus or minus v.
        let side = if quarter % 2 == 0 { Sign::Positive } else { Sign::Negative };
        let origin = line.corner(quarter + quarter.rem_euclid(2)).ok_or_else(refusal)?;
        let point = line.point_at(&(&origin + side.times(search.field.leaf(&v))));
        let [Some(from), Some(to)] = path.piece(&line, quarter).ends else { return Err(refusal()) };
        let mut ends = [from, to].map(|end| side.times(end - &origin));
        if side == Sign::Negative {
            ends.reverse();
        }
        let key = [
            at_point(&mut search, integrand, &point)?,
            search.text(&ends[0]),
            search.text(&ends[1]),
        ];
        if !known.iter().any(|(earlier, _)| *earlier == key) {
            let piece =
                Interval { variable: v.as_symbol().unwrap_or_default(), ends: [&key[1], &key[2]] };
            let value = integral(facts, &key[0], piece, notes, antiderivative)?;
            known.push((key.clone(), value));
        }
        terms.extend(
            known.iter().filter(|(earlier, _)| *earlier == key).map(|(_, value)| value.clone()),
        );
    }
    let front = search.text(&if is_reversed {
        -line.slope().reciprocal()
    } else {
        line.slope().reciprocal()
    });
    Ok(front * Expr::sum(terms))
}

/// The integrand with each function reduced by its periods, and its powers left as they are.
fn at_point(search: &mut Search, integrand: &Expr, point: &Frac) -> Result<Expr> {
    let mut leaves = vec![Expr::symbol(&search.variable)];
    integrand.visit(&mut |part| leaves.extend(part.as_quotient().is_some().then(|| part.clone())));
    let mut values = Vec::new();
    for leaf in &leaves {
        let value = search.field.value_at(leaf, &search.variable, point)?;
        values.push(value.map(|value| search.text(&value)));
    }
    Ok(integrand.replace(&|part| values[leaves.iter().position(|leaf| leaf == part)?].clone()))
}
