//! Rational functions of one triple: the four classes R₁ + R₂·p + R₃·q + R₄·p·q.
//!
//! With w one of 1, p, q and p·q, ∫ R(z)·w du = ∫ R(z) dz / (κ·y) where y = p·q/w, so one
//! reduction serves all four classes and all twelve choices of z.

use super::end_table::EndTable;
use super::{Form, hermite};
use crate::algebra::{Frac, Monomial};
use crate::answer::Notes;
use crate::error::Result;
use crate::expr::Letter;
use crate::normalise::{Field, Triple};
use crate::rules;
use crate::tidy::Tidier;

/// Clears p and q from the denominator and factors it. Constant roots beside z stay, so that
/// the user's √3 + cn is kept.
pub fn rationalised(triple: &Triple, value: &Frac) -> Frac {
    let vars = triple.atoms();
    let clears = |var, factor: &crate::algebra::Factor| {
        triple.roots.contains(&var) || !factor.degrees().involves(&vars)
    };
    value.rationalised(&clears).factor_where(|_, exponent| exponent < 0)
}

/// The terms of the integral with respect to the triple's own argument.
pub fn integrate(
    field: &mut Field,
    triple: &Triple,
    value: &Frac,
    form: Form,
    notes: &mut Notes,
) -> Result<Vec<Frac>> {
    let (ring, z) = (field.ring().clone(), triple.z);
    let roots = triple.atoms().without(z);
    let squares: Vec<Frac> =
        triple.roots.iter().filter_map(|&root| Some(ring.root(root)?.as_given().clone())).collect();
    let classes = rationalised(triple, value).reduced().collect(&roots);
    notes.step(|| {
        let terms: Vec<Frac> =
            classes.iter().map(|(w, rational)| ring.monomial(w.clone()) * rational).collect();
        let name = triple.base.function().name();
        (format!("Normal form in z = {name}"), Some(Tidier::new(field).sum(&terms)))
    });
    let k = field.modulus(triple.modulus).k.clone();
    let kappa = field.apply(
        rules::row("triples", triple.base.function().name()).rule(0),
        &[&Frac::zero(), &k],
    )?;
    let (mut table, per_kappa) =
        (EndTable::new(field, Some(triple), value, form, notes), kappa.reciprocal());

    let mut terms = Vec::new();
    for (w, rational) in classes {
        let y = ring.monomial(roots.product().over(&w));
        let reduction = hermite::reduce(&ring, &rational, z, &(&y * &y), &squares)?;
        let algebraic: Vec<Frac> =
            reduction.algebraic.iter().map(|v| v * &y * &per_kappa).collect();
        table.report_reductions(&reduction, &algebraic);
        terms.extend(algebraic);
        let class = letters_of(triple, &w);
        table.low_powers(&class, &reduction.low)?;
        for (numerator, denominator) in &reduction.simple {
            table.simple_poles(&class, numerator, denominator, &per_kappa)?;
        }
    }
    terms.extend(table.finish()?);
    Ok(terms)
}

/// The letters above the line in a product of p and q.
fn letters_of(triple: &Triple, w: &Monomial) -> Vec<Letter> {
    triple
        .roots
        .iter()
        .zip(triple.base.other_letters())
        .filter(|(root, _)| w.exponent(**root) > 0)
        .map(|(_, letter)| letter)
        .collect()
}
