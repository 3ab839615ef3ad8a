//! Closing the end table's terms: the sums over roots, the real parts, and the form.

use super::Form;
use super::end_table::{EndTable, Pending};
use crate::algebra::Frac;
use crate::error::Result;
use crate::expr::Function;
use crate::normalise::{Atom, Meaning};
use crate::rules;
use crate::tidy::Tidier;

/// Terms that add up to a real function, and the constant that they are multiplied by.
struct RealGroup {
    multiplier: Frac,
    terms: Vec<Frac>,
}

impl EndTable<'_> {
    /// All terms, with the root sums closed and the form applied.
    pub fn finish(mut self) -> Result<Vec<Frac>> {
        let mut terms = std::mem::take(&mut self.terms);
        for pending in std::mem::take(&mut self.root_sums) {
            terms.extend(self.closed(pending)?);
        }
        let mut terms = self.in_form(terms)?;
        let doubtful: Vec<Frac> =
            terms.extract_if(.., |term| term.involves(&self.doubtful)).collect();
        if !doubtful.is_empty() {
            for group in self.real_groups(&doubtful).expect("each sum was taken in groups") {
                terms.push(self.real_part(&group.terms)? * group.multiplier);
            }
        }
        Ok(terms)
    }

    pub fn state_that_sum_may_jump(&self) {
        self.field.facts().state_condition(&super::cuts::no_cut_crossed(Function::RootSum));
    }

    fn closed(&mut self, Pending { polynomial, root, terms }: Pending) -> Result<Vec<Frac>> {
        let (terms, mut sums) = (self.in_form(terms)?, Vec::new());
        let may_jump = terms.iter().any(|term| term.involves(&self.doubtful));
        let groups = may_jump.then(|| self.real_groups(&terms)).flatten();
        let is_doubtful = groups.is_some();
        if may_jump && !is_doubtful {
            self.state_that_sum_may_jump();
        }
        for RealGroup { multiplier, terms } in
            groups.unwrap_or_else(|| vec![RealGroup { multiplier: Frac::one(), terms }])
        {
            sums.extend(
                self.field
                    .root_sum(&polynomial, root, terms)?
                    .iter()
                    .map(|sum| sum.normal() * &multiplier),
            );
        }
        if is_doubtful && self.field.facts().strict_sign(&self.field.tree(&polynomial)).is_none() {
            let is_sum = |atom: &Atom| matches!(atom.meaning, Meaning::RootSum { .. });
            self.doubtful = sums.iter().fold(self.doubtful.clone(), |all, sum| {
                all.union(&self.field.atoms_where(&sum.support(), is_sum))
            });
        }
        self.notes.step(|| {
            (
                "End table, summed over the roots".to_owned(),
                Some(Tidier::new(self.field).sum(&sums)),
            )
        });
        Ok(sums)
    }

    /// One group for each product of the integrand's constants that may not be real. None if such a
    /// constant shares a denominator with a root.
    fn real_groups(&self, terms: &[Frac]) -> Option<Vec<RealGroup>> {
        let ring = self.field.ring();
        let unreal = self.integrand.support().filter(|var| !self.field.is_real(&ring.var(var)));
        if unreal.is_empty() {
            return Some(vec![RealGroup { multiplier: Frac::one(), terms: terms.to_vec() }]);
        }
        let mut groups: Vec<RealGroup> = Vec::new();
        for term in terms {
            let term = term.rationalised(&|var, _| unreal.contains(var)).reduced();
            let below = term.within(&unreal).denominator();
            if self.field.varies(&below) || self.field.holds_bound_root(&below) {
                return None;
            }
            for (product, real) in (term * &below).collect(&unreal) {
                let multiplier = ring.monomial(product) * below.lazy_reciprocal();
                match groups.iter_mut().find(|group| group.multiplier.equals(&multiplier)) {
                    Some(group) => group.terms.push(real),
                    None => groups.push(RealGroup { multiplier, terms: vec![real] }),
                }
            }
        }
        Some(groups)
    }

    fn in_form(&mut self, mut terms: Vec<Frac>) -> Result<Vec<Frac>> {
        terms.retain(|term| !term.is_zero());
        let (Form::Carlson, Some(triple)) = (self.form, self.triple) else { return Ok(terms) };
        for term in &mut terms {
            for var in self.field.varying_atoms(term).iter() {
                let symmetric = match self.field.atom(var).meaning.clone() {
                    Meaning::Call(function, arguments) => rules::of("symmetric", function, 0)
                        .map(|rule| self.field.apply(rule, &arguments.iter().collect::<Vec<_>>())),
                    Meaning::Leaf(_) => {
                        let first_kind = self.field.apply(
                            rules::row("symmetric", "u").rule(0),
                            &[&triple.argument, &self.k()],
                        );
                        Some(first_kind.map(|value| value / triple.argument.partial(var)))
                    }
                    _ => None,
                };
                *term = symmetric
                    .transpose()?
                    .and_then(|value| term.substitute(var, &value))
                    .unwrap_or_else(|| term.clone());
            }
        }
        Ok(terms)
    }
}
