//! The differentiator and the exact zero test. Nothing here knows how an answer was found: it
//! reads the answer's tree afresh, in a field of its own.

mod amplitudes;
mod differentiate;

pub use amplitudes::{Hint, sine_squared};
pub use differentiate::{Differentiator, without_constant_roots_below};

use crate::algebra::{Frac, Power};

use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi, Mark};
use crate::facts::Facts;

use crate::normalise::{Field, Settings};

/// The derivative of `antiderivative` less `integrand`, and the field that it lives in.
pub fn residual(
    facts: &Facts,
    antiderivative: &Expr,
    integrand: &Expr,
    variable: &str,
    settings: Settings,
    hints: &[Hint],
) -> Result<(Field, Frac)> {
    let mut field = Field::new(facts, Some(variable), &[integrand, antiderivative], settings)?;
    let wanted = field.read_all(integrand.terms())?;
    let mut terms = Differentiator::new(&mut field).with_hints(hints).terms_of(antiderivative)?;
    terms.extend(wanted.into_iter().map(|term| -term));
    let terms = terms.iter().map(|term| without_constant_roots_below(&field, term)).collect();
    let residual = sum_by_argument(&field, terms);
    Ok((field, residual))
}

/// Terms in different triples cancel apart, so they are added apart first.
fn sum_by_argument(field: &Field, terms: Vec<Frac>) -> Frac {
    let mut groups: Vec<(Vec<usize>, Vec<Frac>)> = Vec::new();
    for term in terms {
        let mut key = field.triples_in(&term);
        key.retain(|&triple| field.varies(&field.triple(triple).argument));
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, terms)) => terms.push(term),
            None => groups.push((key, vec![term])),
        }
    }
    groups.into_iter().map(|(_, terms)| sum_by_pole(field, terms)).sum()
}

/// Terms with the same varying denominators have short sums.
fn sum_by_pole(field: &Field, terms: Vec<Frac>) -> Frac {
    let is_pole =
        |power: &&Power| power.exponent < 0 && power.factor.degrees().involves(field.varying());
    let has_poles_of = |term: &Frac, other: &Frac| {
        other.factors().iter().filter(is_pole).all(|pole| term.exponent_of(&pole.factor) < 0)
    };
    let mut groups: Vec<Vec<Frac>> = Vec::new();
    for term in terms {
        crate::budget::spend(groups.len());
        let is_alike = |group: &&mut Vec<Frac>| {
            has_poles_of(&term, &group[0]) && has_poles_of(&group[0], &term)
        };
        match groups.iter_mut().find(is_alike) {
            Some(group) => group.push(term),
            None => groups.push(vec![term]),
        }
    }
    groups.iter().map(|group| Frac::sum(group)).sum()
}

const MOST_CASES_DEEP: usize = 3;

#[derive(Clone, Copy)]
struct Claim<'a> {
    facts: &'a Facts,
    antiderivative: &'a Expr,
    integrand: &'a Expr,
    variable: &'a str,
    hints: &'a [Hint],
}

impl Claim<'_> {
    fn holds(&self, settings: Settings) -> Result<bool> {
        let (field, residual) = residual(
            self.facts,
            self.antiderivative,
            self.integrand,
            self.variable,
            settings,
            self.hints,
        )?;
        Ok(field.is_zero(&residual))
    }

    /// Every reading is exact. The later ones cost more, and see more relations.
    fn holds_in_some_reading(&self, settings: Settings) -> Result<bool> {
        if self.holds(settings)?
            || (settings.expand_signs && self.holds_for_each_sign(settings, MOST_CASES_DEEP)?)
        {
            return Ok(true);
        }
        // Roots of roots of products are related only prime by prime.
        let by_primes = Settings { split_roots: true, ..settings };
        let has_root = settings.split_roots
            || [self.antiderivative, self.integrand].iter().any(|tree| tree.has(Mark::Root));
        if !has_root {
            return Ok(false);
        }
        if (!settings.split_roots && self.holds(by_primes)?)
            || self.holds(Settings { relate_roots: true, ..by_primes })?
        {
            return Ok(true);
        }
        // The primes of a radicand in sc are not those of the same radicand in sn.
        // In cn, the roots of 1 − sn and 1 + sn show as conjugates.
        for base in Jacobi::all().filter(|&base| base != settings.base) {
            if (base.function() == Function::Cn
                || self.integrand.calls(|function| function == base.function()))
                && self.holds(Settings { base, ..by_primes })?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// By cases on the varying signs, which the algebra cannot see through inside a function.
    fn holds_for_each_sign(&self, settings: Settings, depth: usize) -> Result<bool> {
        let trees = [self.antiderivative, self.integrand];
        let mut field = Field::new(self.facts, Some(self.variable), &trees, settings)?;
        let mut expanded = |tree| field.read(tree).map(|value| field.tree(&value));
        let (antiderivative, integrand) =
            (expanded(self.antiderivative)?, expanded(self.integrand)?);
        let is_switch = |part: &Expr| matches!(part.as_call(), Some((Function::Sign, [x])) if x.depends_on(self.variable) && self.facts.is_real(x));
        let Some(switch) = integrand.find(&is_switch).filter(|_| self.hints.is_empty()) else {
            return Ok(false);
        };
        let (switch, mut calls, mut spellings) = (field.read(switch)?, Vec::new(), Vec::new());
        for tree in [&antiderivative, &integrand] {
            tree.visit(&mut |part| calls.extend(is_switch(part).then_some(part)));
        }
        for call in calls {
            let value = field.read(call)?;
            spellings.extend(
                [1, -1]
                    .into_iter()
                    .find(|&side| value.equals(&(&switch * Frac::from(side))))
                    .map(|side| (call, side)),
            );
        }
        for sign in [1, -1] {
            let in_case = |tree: &Expr| {
                tree.replace(&|part| {
                    spellings
                        .iter()
                        .find(|(call, _)| *call == part)
                        .map(|(_, side)| Expr::integer(sign * side))
                })
            };
            let case = Claim {
                antiderivative: &in_case(&antiderivative),
                integrand: &in_case(&integrand),
                ..*self
            };
            if !(case.holds(settings)?
                || (depth > 1 && case.holds_for_each_sign(settings, depth - 1)?))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Proves that `antiderivative` differentiates to `integrand`, or reports a bug.
pub fn prove(
    facts: &Facts,
    antiderivative: &Expr,
    integrand: &Expr,
    variable: &str,
    settings: Settings,
    hints: &[Hint],
) -> Result<()> {
    let failure = |cause: &str| {
        Error::bug(format!("the answer for {} failed its verification{cause}", integrand.quoted()))
    };
    let claim = Claim { facts, antiderivative, integrand, variable, hints };
    let proof = || claim.holds_in_some_reading(settings);
    let verdict = if settings.split_roots {
        let size = antiderivative.node_count() as usize;
        facts.within_work_limit("the proof", size.saturating_mul(size), proof)
    } else {
        proof()
    };
    match verdict {
        Ok(true) => Ok(()),
        Ok(false) => Err(failure("")),
        Err(error) if error.kind() == crate::ErrorKind::Limit => Err(error),
        Err(error) => Err(failure(&format!(": {}", error.message()))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(claim: &str, integrand: &str) -> Option<crate::ErrorKind> {
        let (claim, integrand) = (claim.parse().unwrap(), integrand.parse().unwrap());
        crate::budget::guarded(|| {
            prove(&Facts::default(), &claim, &integrand, "u", Settings::default(), &[])
        })
        .err()
        .map(|error| error.kind())
    }

    /// Each right answer, then with a flipped sign, a dropped term and a wrong coefficient.
    #[test]
    fn spoiled_answers_are_bugs() {
        let cases = [
            (
                "dn^3",
                [
                    "((2-k^2)*am+k^2*sn*cn)/2",
                    "((2-k^2)*am-k^2*sn*cn)/2",
                    "(2-k^2)*am/2",
                    "((2-k^2)*am+k*sn*cn)/2",
                ],
            ),
            (
                "cn*dn/(a+sn^2)+1",
                [
                    "u+atan(sn/sqrt(a))/sqrt(a)",
                    "u-atan(sn/sqrt(a))/sqrt(a)",
                    "atan(sn/sqrt(a))/sqrt(a)",
                    "u+atan(sn/sqrt(a))/a",
                ],
            ),
            (
                "1/(sn^6+2)",
                [
                    "rootsum(z^3+2,z,-Pi(u,1/z,k)/(3*z^3))",
                    "rootsum(z^3-2,z,-Pi(u,1/z,k)/(3*z^3))",
                    "rootsum(z^3+2,z,-Pi(u,1/z,k))",
                    "rootsum(z^3+2,z,-Pi(u,1/z,k)/(3*z^2))",
                ],
            ),
        ];
        for (integrand, [right, spoiled @ ..]) in cases {
            assert_eq!(verdict(right, integrand), None, "{right}");
            spoiled.iter().for_each(|claim| {
                assert_eq!(verdict(claim, integrand), Some(crate::ErrorKind::Bug), "{claim}")
            });
        }
    }

    #[test]
    fn a_hidden_division_by_zero_is_no_proof() {
        assert_eq!(verdict("sn*(sqrt(a^2)-a)/(sqrt(a^2)-a)", "cn*dn"), Some(crate::ErrorKind::Bug));
        assert_eq!(
            verdict("sn*(sqrt(6)-sqrt(2)*sqrt(3))/(sqrt(6)-sqrt(2)*sqrt(3))", "cn*dn"),
            Some(crate::ErrorKind::Bug)
        );
    }
}
