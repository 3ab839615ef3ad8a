//! The conditions of an answer.

use super::sign::{Grounds, Strictness};
use super::{Facts, log, shortcuts};
use crate::condition::{Condition, Link};
use crate::error::{Error, Result};
use crate::expr::Expr;

impl Facts {
    /// The log, tidied, with what `answer` divides by. It fails where a number that the answer
    /// divides by may be zero in disguise.
    pub fn conditions(&self, answer: &Expr, variable: &str) -> Result<Vec<Condition>> {
        let (numbers, divisors): (Vec<Expr>, Vec<Expr>) =
            log::divisors(answer, variable).into_iter().partition(Expr::is_numeric);
        if let Some(number) = numbers.iter().find(|number| crate::numeric::may_be_zero(number)) {
            return Err(Error::unsupported(format!(
                "the answer would divide by {}, which cannot be told from zero",
                number.quoted()
            )));
        }
        let state = &mut *self.0.borrow_mut();

        let used = state.log.used;
        let (mut conditions, mut stated) = (Vec::new(), Vec::new());
        for divisor in divisors {
            if shortcuts::dominant_sign(&divisor, Strictness::Strict).is_some() {
                continue;
            }
            let value = state.region.atoms.read(&divisor).map(|value| value.normal());
            if let Some(value) = value {
                if stated.iter().any(|earlier| value.same_shape(earlier)) {
                    continue;
                }
                stated.push(value);
            }
            let proof = (used != Grounds::NONE || divisor.terms().len() > 1)
                .then(|| state.region.sign_of(&divisor.powi(2), Strictness::Strict));
            if !proof.flatten().is_some_and(|proof| proof.grounds.is_subset(used)) {
                conditions.push(Condition::NonZero(divisor));
            }
        }
        let logged = || state.assumptions.iter().enumerate().filter(|(at, _)| used.contains(*at));
        let mut links: Vec<Link> =
            logged().flat_map(|(_, assumption)| assumption.links()).collect();
        if links.len() > 1 && logged().any(|(at, _)| at >= state.initial) {
            links = log::without_implied(links);
        }
        conditions.extend(log::chained(links));
        let others = logged()
            .map(|(_, assumption)| assumption)
            .filter(|assumption| assumption.links().is_empty());
        for condition in others.chain(&state.log.stated) {
            let mut is_proved = |part: &Condition| {
                part.links().len() == 1 && state.region.implies(&part.links()[0], used)
            };
            let is_implied = match condition {
                Condition::Any(ways) => ways.iter().any(is_proved),
                _ => is_proved(condition),
            };
            if !is_implied && !conditions.contains(condition) {
                conditions.push(condition.clone());
            }
        }
        Ok(conditions)
    }
}
