//! Zeros of a function of numbers, by interval arithmetic.

use crate::budget::Allowance;
use crate::expr::{Expr, Function};
use crate::numeric::{DOUBLE, Encloser, Interval, Real};

const MOST_WORK: usize = 30_000_000;
const MOST_BRACKETS: usize = 16;
const MOST_HALVINGS: u32 = 36;
/// A cell this short is dropped if the function has no real value even at its middle.
const HALVINGS_BEFORE_GIVING_UP: u32 = 6;

/// Short intervals over which the function is proved to change sign. If there is none, it is
/// proved to have no zero between the ends. `None` where neither can be shown.
pub fn sign_changes(function: &Expr, variable: &str, ends: [&Expr; 2]) -> Option<Vec<Interval>> {
    let mut encloser = Encloser::new(DOUBLE);
    let whole = encloser.value(ends[0])?.hull(&encloser.value(ends[1])?);
    let (mut pending, mut brackets, mut is_complete) = (vec![(whole.clone(), 0)], Vec::new(), true);
    // A step can change the sign with no zero.
    let has_step = function.calls(|called| matches!(called, Function::Sign | Function::Floor));
    let allowance = Allowance::of(MOST_WORK);
    while !allowance.is_spent() && brackets.len() < MOST_BRACKETS {
        let Some((cell, halvings)) = pending.pop() else {
            return (is_complete || !brackets.is_empty()).then_some(brackets);
        };
        let value = encloser.over(function, variable, cell.clone());
        if value.as_ref().is_some_and(|value| value.is_positive() || value.is_negative()) {
            continue;
        }
        let middle = cell.middle();
        if value.is_none()
            && halvings >= HALVINGS_BEFORE_GIVING_UP
            && encloser.over(function, variable, Interval::exactly(middle.clone())).is_none()
        {
            is_complete = false;
            continue;
        }
        if halvings < MOST_HALVINGS {
            pending.push((Interval { low: middle.clone(), high: cell.high }, halvings + 1));
            pending.push((Interval { low: cell.low, high: middle }, halvings + 1));
            continue;
        }
        // Rounding blurs the sign in the cell itself, so its surroundings are looked at.
        let wider = cell.give_or_take(&Interval::exactly((&cell.high - &cell.low).scaled(6)));
        let is_inside =
            whole.low.compare(&wider.low).is_lt() && wider.high.compare(&whole.high).is_lt();
        let mut at =
            |point: &Real| encloser.over(function, variable, Interval::exactly(point.clone()));
        let changes = at(&wider.low)
            .zip(at(&wider.high))
            .is_some_and(|(low, high)| (&low * &high).is_negative());
        if changes
            && is_inside
            && !has_step
            && encloser.over(function, variable, wider.clone()).is_some()
        {
            brackets.push(wider);
        } else {
            is_complete = false;
        }
    }
    (!brackets.is_empty()).then_some(brackets)
}
