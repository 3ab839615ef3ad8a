//! A look at all the arguments before any is expanded, to choose the triples.
//!
//! With sn(u/2) and sn(u) in one problem the triple must be at u/2, whichever is read first.

use super::arguments::small_integer;
use super::{Field, rational_ratio};
use crate::algebra::{Frac, Rational};
use crate::error::Result;
use crate::expr::{Expr, Function};

/// Values that are rational multiples of the first.
struct Family {
    modulus: usize,
    direction: Frac,
    members: Vec<(Rational, Frac)>,
}

impl Family {
    /// The largest multiple of `direction` that all members are small whole multiples of.
    fn step(&self) -> Option<Rational> {
        let step =
            self.members.iter().fold(Rational::zero(), |step, member| step.gcd(&member.0).abs());
        self.members
            .iter()
            .all(|(multiple, _)| small_integer(&(multiple / &step)).is_some())
            .then_some(step)
    }
}

fn enrol(families: &mut Vec<Family>, modulus: usize, direction: Frac, value: Frac) {
    crate::budget::spend(100 * families.len());
    for family in families.iter_mut().filter(|family| family.modulus == modulus) {
        if let Some(ratio) = rational_ratio(&direction, &family.direction) {
            return family.members.push((ratio, value));
        }
    }
    families.push(Family { modulus, direction, members: vec![(Rational::one(), value)] });
}

impl Field {
    /// Looks over the inputs before any is read, to choose one step for commensurable arguments.
    pub(super) fn plan(&mut self, expressions: &[&Expr]) -> Result<()> {
        let (mut moduli, mut logarithms, mut calls) =
            (Vec::<&Expr>::new(), Vec::<&Expr>::new(), Vec::<(&Expr, Expr)>::new());
        let mut amplitudes = Vec::new();
        for expression in expressions {
            expression.visit_calls(&mut |part, function, arguments| {
                self.has_first_kind |= function == Function::LegendreF;
                amplitudes.extend(arguments.first().filter(|_| function.takes_amplitude()));
                let modulus = arguments.last().filter(|_| function.takes_modulus());
                moduli.extend(modulus.filter(|k| !moduli.contains(k)));
                if function == Function::Log
                    && arguments[0].as_number().is_some()
                    && !logarithms.contains(&part)
                {
                    logarithms.push(part);
                }
                let degenerate = || function.as_degenerate().map(|(_, k)| Expr::integer(k as i64));
                let call = modulus
                    .filter(|_| function.takes_argument())
                    .cloned()
                    .or_else(degenerate)
                    .map(|k| (&arguments[0], k));
                crate::budget::spend(calls.len());
                calls.extend(call.filter(|call| !calls.contains(call)));
            });
        }
        // A derivative will bring in the sine of each amplitude.
        if calls.iter().any(|(_, k)| k.is_integer(0)) {
            for call in amplitudes.into_iter().map(|amplitude| (amplitude, Expr::integer(0))) {
                calls.extend((!calls.contains(&call)).then_some(call));
            }
        }
        // Early atoms come first in a polynomial, and the modulus reads best there.
        for modulus in moduli {
            if let [name] = modulus.symbols()[..]
                && expressions.iter().any(|tree| tree.depends_on(name))
            {
                self.leaf(&Expr::symbol(name));
            }
        }
        self.splits_logarithms = logarithms.len() > 1;
        let has_bound_variable = |tree: &Expr| {
            tree.symbols().iter().any(|name| !expressions.iter().any(|e| e.depends_on(name)))
        };
        if calls.len() > 1 && self.settings.expand_arguments {
            calls.retain(|(u, k)| {
                !has_bound_variable(u)
                    && !has_bound_variable(k)
                    && !u.calls(|inner| {
                        inner == Function::Am
                            || inner.family() == crate::expr::Family::Inverse
                            || inner.takes_amplitude()
                            || inner.inverted().is_some()
                    })
            });
            self.choose_triples(&calls)?;
        }
        Ok(())
    }

    fn choose_triples(&mut self, calls: &[(&Expr, Expr)]) -> Result<()> {
        let (mut varying, mut constants) = (Vec::new(), Vec::new());
        for (u, k) in calls {
            let (argument, modulus) = self.read_argument_and_modulus(u, k)?;
            let rest = self.periods(&argument, modulus).whole().1;
            if self.varies(&rest) {
                let (rest, modulus) =
                    self.over_imaginary_unit(&rest, modulus)?.unwrap_or((rest, modulus));
                enrol(&mut varying, modulus, self.moving_part(&rest), rest);
            } else {
                constants.push((modulus, rest));
            }
        }
        let mut bases = Vec::new();
        for family in &varying {
            let Some(step) = family.step() else { continue };
            let at_step = family
                .members
                .iter()
                .filter(|(multiple, _)| multiple.abs() == step)
                .min_by_key(|(_, tree)| tree.terms().len());
            let (unit, base) = at_step
                .cloned()
                .unwrap_or_else(|| (step.clone(), &family.direction * Frac::from(step)));
            constants.extend(
                family.members.iter().map(|(ratio, value)| {
                    (family.modulus, value - &base * Frac::from(ratio / &unit))
                }),
            );
            bases.push((family.modulus, base));
        }
        let mut parts = Vec::new();
        for (modulus, constant) in constants {
            for term in self.periods(&constant, modulus).rest.terms() {
                enrol(&mut parts, modulus, term.clone(), term);
            }
        }
        let steps = parts.iter().filter_map(|family| {
            Some((family.modulus, &family.direction * Frac::from(family.step()?)))
        });
        for (modulus, base) in bases.into_iter().chain(steps) {
            self.letters(&base, modulus)?;
        }
        Ok(())
    }
}
