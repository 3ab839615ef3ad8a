//! Integration by parts, for polynomials in primitives with coefficients in a ground field.
//!
//! A primitive is a function whose derivative lies in the ground field: u, am, epsilon, Pi, a
//! logarithm, an arctangent. The terms of top degree n, Σ M·a, have ∫a = A + Σ c·τ. They integrate
//! to Σ M·A + Σ c·M·τ/(n + 1) plus terms of lower degree exactly when the form Σ c·M·dτ is closed.
//! The one form that is not closed and still has a name is ε·du, which gives log Θ.

use std::rc::Rc;

use super::end_table::EndTable;
use super::logarithms::Reach;
use super::{Form, hermite, legendre};
use crate::algebra::{Frac, Monomial, Var, VarSet};
use crate::answer::Notes;
use crate::error::{Error, Result};
use crate::expr::Function;
use crate::facts::Regime;
use crate::normalise::{Field, Meaning, Triple};
use crate::rules;
use crate::tidy::Tidier;
use crate::verify::{Differentiator, without_constant_roots_below};

/// The functions that are integrated directly.
pub enum Ground {
    /// Rational functions of the variable.
    Variable(Var),
    /// Rational functions of a triple, whose argument has this constant slope.
    Elliptic(Rc<Triple>, Frac, Form),
}

impl Ground {
    /// The ground for an integrand: its one triple, or the variable if it has none.
    pub fn of(field: &mut Field, value: &Frac, form: Form) -> Result<Self> {
        let mut triples = field.triples_in(&value.within(field.varying()));
        let kernels = field.atoms_where(&field.varying_atoms(value), |atom| {
            matches!(atom.meaning, Meaning::Call(..))
        });
        if !triples.iter().any(|&index| field.varies(&field.triple(index).argument)) {
            // Such as am alone: the triple shows in the derivative.
            for var in kernels.iter() {
                let atom = field.ring().var(var);
                let slope = Differentiator::new(field).of(&atom)?;
                triples.extend(field.triples_in(&slope));
            }
        }
        let mut triples = triples
            .into_iter()
            .map(|index| field.triple(index))
            .filter(|triple| field.varies(&triple.argument))
            .collect::<Vec<_>>();
        triples.dedup_by_key(|triple| triple.z);
        let Some(triple) = triples.pop() else {
            return Ok(Self::Variable(field.variable().unwrap_or(0)));
        };
        let slope = Differentiator::new(field).of(&triple.argument)?;
        let name = |field: &Field, triple: &Triple| field.atom_tree(triple.z).quoted();
        if field.varies(&slope) || slope.is_zero() {
            let message = format!(
                "the argument of {} is not linear, and the rest of the integrand is not its derivative",
                name(field, &triple)
            );
            return Err(Error::unsupported(message));
        }
        if let Some(other) = triples.first() {
            let cause = if other.modulus == triple.modulus {
                "arguments that are not small rational multiples of each other"
            } else {
                "different moduli"
            };
            return Err(Error::unsupported(format!(
                "{} and {} have {cause}",
                name(field, other),
                name(field, &triple)
            )));
        }
        if field.modulus(triple.modulus).degenerate().is_some() {
            return Err(Error::unsupported(format!(
                "{} does not combine with the rest of the integrand",
                name(field, &triple)
            )));
        }
        Ok(Self::Elliptic(triple, slope, form))
    }

    pub fn triple(&self) -> Option<&Triple> {
        if let Self::Elliptic(triple, ..) = self { Some(triple) } else { None }
    }

    /// The varying atoms of a value that are outside the ground field.
    fn kernels(&self, field: &Field, value: &Frac) -> VarSet {
        let algebraic = match self {
            Self::Variable(var) => VarSet::of(*var),
            Self::Elliptic(triple, ..) => triple.atoms(),
        };
        field.varying_atoms(value).difference(&algebraic)
    }

    fn integrate(
        &self,
        field: &mut Field,
        value: &Frac,
        form: Form,
        notes: &mut Notes,
    ) -> Result<Vec<Frac>> {
        match self {
            Self::Elliptic(triple, slope, _) if slope.is_one() => {
                legendre::integrate(field, triple, value, form, notes)
            }
            Self::Elliptic(triple, slope, _) => {
                notes.step(|| {
                    (
                        "Substitute the argument, and in the end divide by".to_owned(),
                        Some(Tidier::new(field).product(slope)),
                    )
                });
                let reciprocal = slope.reciprocal();
                Ok(legendre::integrate(field, triple, value, form, notes)?
                    .iter()
                    .map(|term| term * &reciprocal)
                    .collect())
            }
            &Self::Variable(t) => {
                let ring = field.ring().clone();
                let clears = |_, factor: &crate::algebra::Factor| factor.degrees().exponent(t) == 0;
                let value =
                    value.rationalised(&clears).factor_where(|_, exponent| exponent < 0).reduced();
                let reduction = hermite::reduce(&ring, &value, t, &Frac::one(), &[])?;
                let mut table = EndTable::new(field, None, &value, form, notes);
                table.report_reductions(&reduction, &reduction.algebraic);
                for (numerator, denominator) in &reduction.simple {
                    table.rational_poles(
                        numerator,
                        denominator,
                        t,
                        &ring.var(t),
                        Reach::Bounded,
                    )?;
                }
                table.report(0, |_| "Logarithms for the simple poles".to_owned());
                Ok([reduction.algebraic, table.finish()?].concat())
            }
        }
    }
}

pub fn integrate(
    field: &mut Field,
    ground: &Ground,
    value: &Frac,
    notes: &mut Notes,
) -> Result<Vec<Frac>> {
    let kernels = ground.kernels(field, value);
    if kernels.is_empty() {
        let form = if let Ground::Elliptic(.., form) = ground { *form } else { Form::Legendre };
        return ground.integrate(field, value, form, notes);
    }
    let mut parts = Parts { field, ground, notes, replacements: Vec::new() };
    parts.adopt(&kernels, value)?;
    let (mut rest, mut terms) = (value.clone(), Vec::new());
    loop {
        let top = parts.top_terms(&rest);
        let Some(degree) = top.first().map(|(key, _)| key.total_degree()) else { return Ok(terms) };
        if degree == 0 {
            terms.extend(parts.primitive(&rest)?);
            return Ok(terms);
        }
        let mut found = parts.potential(&top, degree)?;
        rest = rest - parts.slope(&found)?;
        if let Some(closing) = parts.closing_theta(&rest, degree)? {
            rest = rest - parts.slope(std::slice::from_ref(&closing))?;
            found.push(closing);
        }
        if let Some((key, coefficient)) =
            parts.top_terms(&rest).first().filter(|(key, _)| key.total_degree() >= degree)
        {
            let left = parts.field.ring().monomial(key.clone())
                * coefficient.within(parts.field.varying());
            let left = Tidier::new(parts.field).product(&left).quoted();
            return Err(Error::unsupported(format!(
                "integration by parts does not close: it leaves the integral of {left}"
            )));
        }
        parts.notes.step(|| {
            (format!("By parts, at degree {degree}"), Some(Tidier::new(parts.field).sum(&found)))
        });
        terms.extend(found);
    }
}

struct Parts<'a> {
    field: &'a mut Field,
    ground: &'a Ground,
    notes: &'a mut Notes,
    /// The table's primitives that the user's own stand in for.
    replacements: Vec<(Var, Frac)>,
}

impl Parts<'_> {
    fn slope(&mut self, terms: &[Frac]) -> Result<Frac> {
        let mut differentiator = Differentiator::new(self.field);
        let slopes =
            terms.iter().map(|term| differentiator.of(term)).collect::<Result<Vec<_>>>()?;
        Ok(slopes.iter().map(|slope| without_constant_roots_below(self.field, slope)).sum())
    }

    /// Checks that the integrand's kernels are primitives, and prefers them to the table's.
    fn adopt(&mut self, kernels: &VarSet, value: &Frac) -> Result<()> {
        let mut slopes = Vec::new();
        for var in kernels.iter() {
            let slope = self.slope(&[self.field.ring().var(var)])?;
            // A step that no condition leaves out would pass for a constant.
            let is_step = slope.is_zero()
                && !matches!(self.field.atom(var).meaning, Meaning::Call(Function::Floor, _));
            let is_primitive = !is_step && self.ground.kernels(self.field, &slope).is_empty();
            if !is_primitive || value.denominator().involves(&VarSet::of(var)) {
                let cause =
                    if is_primitive { "is in a denominator" } else { "is not a rational function" };
                let atom = self.field.ring().var(var);
                let atom = Tidier::new(self.field).product(&atom).quoted();
                return Err(Error::unsupported(format!(
                    "{atom} {cause}, and no substitution removes it"
                )));
            }
            slopes.push((var, slope));
        }
        for (var, slope) in slopes {
            let facts = self.field.facts().clone();
            let difference =
                facts.unlogged(|| self.quiet_primitive(&slope))?.into_iter().sum::<Frac>()
                    - self.field.ring().var(var);

            let pivot =
                self.ground.kernels(self.field, &difference).difference(kernels).iter().last();
            if let Some((pivot, [rest, coefficient])) = pivot.and_then(|pivot| {
                Some((pivot, <[Frac; 2]>::try_from(difference.coefficients(pivot)).ok()?))
            }) {
                self.replacements.push((pivot, -rest / coefficient));
            }
        }
        Ok(())
    }

    fn primitive(&mut self, value: &Frac) -> Result<Vec<Frac>> {
        let terms = self.ground.integrate(self.field, value, Form::Legendre, self.notes)?;
        let replaced = |term: Frac| {
            self.replacements
                .iter()
                .fold(term, |term, (var, image)| term.substitute(*var, image).unwrap_or(term))
        };
        Ok(terms.into_iter().map(replaced).collect())
    }

    /// The same with no steps recorded.
    fn quiet_primitive(&mut self, value: &Frac) -> Result<Vec<Frac>> {
        let steps = self.notes.steps.take();
        let terms = self.primitive(value);
        self.notes.steps = steps;
        terms
    }

    fn top_terms(&self, value: &Frac) -> Vec<(Monomial, Frac)> {
        let mut terms = value.collect(&self.ground.kernels(self.field, value));
        let degree = terms.iter().map(|(key, _)| key.total_degree()).max();
        terms.retain(|(key, _)| Some(key.total_degree()) == degree);
        terms
    }

    fn potential(&mut self, top: &[(Monomial, Frac)], degree: u32) -> Result<Vec<Frac>> {
        let (ring, mut found) = (self.field.ring().clone(), Vec::new());
        for (key, coefficient) in top {
            for term in self.quiet_primitive(coefficient)? {
                for (kernel, coefficient) in term.collect(&self.ground.kernels(self.field, &term)) {
                    let share = if kernel.is_one() { 1 } else { i64::from(degree) + 1 };
                    found.push(
                        coefficient * ring.monomial(kernel.times(key)) * Frac::ratio(1, share),
                    );
                }
            }
        }
        Ok(found)
    }

    /// For λ·(ε·du − u·dε), which is what is left of ε·du: λ·(2∫ε du − u·ε).
    fn closing_theta(&mut self, rest: &Frac, degree: u32) -> Result<Option<Frac>> {
        let (Ground::Elliptic(triple, slope, _), 1, Some(u)) =
            (self.ground, degree, self.field.variable())
        else {
            return Ok(None);
        };
        let arguments = [triple.argument.clone(), self.field.modulus(triple.modulus).k.clone()];
        let epsilon = self.field.call(Function::Epsilon, &arguments)?;
        let multiple = self
            .top_terms(rest)
            .into_iter()
            .find(|(key, _)| *key == *epsilon.upper())
            .map(|(_, coefficient)| coefficient.normal() / Frac::from(epsilon.scale().clone()));
        let Some(multiple) = multiple.filter(|multiple| !self.field.varies(multiple)) else {
            return Ok(None);
        };
        if self.field.regime(triple.modulus) != Regime::Small
            && self.field.regime(triple.modulus) != Regime::Negative
        {
            return Err(Error::unsupported(
                "the integral of epsilon needs Theta, which is not real for a modulus above 1",
            ));
        }
        let integral = self
            .field
            .apply(rules::row("primitives", "epsilon").rule(0), &[&arguments[0], &arguments[1]])?;
        Ok(Some(multiple * (Frac::from(2) * integral / slope - self.field.ring().var(u) * epsilon)))
    }
}

/// Writes epsilon through zeta, for an integrand that had zeta, if that is smaller.
pub fn in_zeta(field: &mut Field, ground: &Ground, terms: Vec<Frac>) -> Result<Vec<Frac>> {
    let Some(triple) = ground.triple() else { return Ok(terms) };
    let arguments = [triple.argument.clone(), field.modulus(triple.modulus).k.clone()];
    let rewritten = terms
        .iter()
        .map(|term| with_zeta(field, term, &arguments))
        .collect::<Result<Option<Vec<Frac>>>>()?;
    let mut size = |terms: &[Frac]| Tidier::new(field).antiderivative(terms).size();
    Ok(rewritten.filter(|rewritten| size(rewritten) <= size(&terms)).unwrap_or(terms))
}

/// The value with epsilon at this argument and modulus written through zeta.
pub fn with_zeta(field: &mut Field, value: &Frac, arguments: &[Frac; 2]) -> Result<Option<Frac>> {
    let (epsilon, expanded) =
        (field.call(Function::Epsilon, arguments)?, field.call(Function::Zeta, arguments)?);
    let through_zeta = field.kernel(Function::Zeta, arguments.to_vec()) + &epsilon - expanded;
    Ok(epsilon.as_var().and_then(|var| value.substitute(var, &through_zeta)))
}
