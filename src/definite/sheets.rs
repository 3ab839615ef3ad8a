//! Whether a zero of the denominator's norm is a pole of the integrand.
//!
//! The norm is a polynomial in sn, and forgets the signs of cn and dn. So the numerator, which is
//! a + b·r for each square root r in turn, may vanish at the same place. That happens exactly
//! where a² = b²·r² and a·b < 0.

use super::path::{Line, Piece, reflected};
use crate::algebra::{Divisor, Frac, Inversion};
use crate::error::Result;
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::Sign;
use crate::integrate::rationalised;
use crate::normalise::Field;
use crate::numeric::Evaluator;
use crate::verify::Differentiator;

/// One root of a prime, after reflection to the first quarter, where sn, cn and dn are positive.
struct Place<'a> {
    field: &'a Field,
    line: &'a Line,
    prime: Divisor,
    /// The value of sn, at the facts' point.
    sine: Expr,
}

/// For an integrand that is rational in one triple, in normal form. None if it cannot be told.
pub fn has_pole(
    field: &mut Field,
    normal: &Frac,
    prime: &Frac,
    line: &Line,
    piece: &Piece,
) -> Result<Option<bool>> {
    let Some(order) = field
        .ring()
        .parts(normal)
        .into_iter()
        .find(|(part, exponent)| *exponent < 0 && part.same_shape(prime))
        .map(|(_, exponent)| -exponent)
    else {
        return Ok(Some(false));
    };
    let mut derivatives = vec![(normal * normal.denominator()).within(&line.triple.atoms())];
    for at in 1..order as usize {
        derivatives.push(Differentiator::new(field).of(&derivatives[at - 1])?);
    }
    let sines = [line.sine(field, piece, 0)?, line.sine(field, piece, 1)?];
    let on_first = |value: &Frac| reflected(field, value, &line.triple, piece.quarter);
    let Some(roots) =
        roots_between(field, &on_first(prime), line, &sines).filter(|roots| !roots.is_empty())
    else {
        return Ok(None);
    };
    for sine in roots {
        let place = Place {
            field,
            line,
            prime: Divisor::new(field.ring(), &on_first(prime), line.triple.z, Inversion::Normal),
            sine,
        };
        for derivative in &derivatives {
            match place.is_zero(&on_first(derivative)) {
                Some(true) => {}
                other => return Ok(other.map(|_| true)),
            }
        }
    }
    Ok(Some(false))
}

/// The positive roots between the magnitudes of two values, at the facts' point.
fn roots_between(field: &Field, prime: &Frac, line: &Line, sines: &[Frac; 2]) -> Option<Vec<Expr>> {
    let (z, sine) = (Expr::symbol("\0z"), field.atom_tree(line.triple.z));
    let polynomial = field.facts().at_point(
        &field.tree(prime).replace(&|part| (*part == sine).then(|| z.clone())),
        z.as_symbol(),
    );
    let mut evaluator = Evaluator::new(256);
    let [first, second] = sines
        .each_ref()
        .map(|end| evaluator.value(&field.facts().at_point(&field.tree(end), None)).ok());
    let (first, second) = (first?.abs(), second?.abs());
    let roots = evaluator.real_roots(&polynomial, z.as_symbol()?).ok()?;
    let inside =
        (1..).zip(roots).filter(|(_, root)| ((root - &first) * (root - &second)).is_negative());
    Some(
        inside
            .map(|(index, _)| {
                Expr::call(Function::Root, [polynomial.clone(), z.clone(), Expr::integer(index)])
            })
            .collect(),
    )
}

impl Place<'_> {
    /// For a polynomial in sn, cn and dn.
    fn is_zero(&self, value: &Frac) -> Option<bool> {
        let value = value.reduced();
        let Some(&root) =
            self.line.triple.roots.iter().rfind(|&&root| value.support().contains(root))
        else {
            // With roots among the constants the prime may split further, so a remainder is not enough.
            return if self.prime.remainder(&value).is_zero() {
                Some(true)
            } else {
                self.sign_at_point(&value).map(|_| false)
            };
        };
        let [a, b] = &value.coefficients(root)[..] else { return None };
        if !self.is_zero(&(a.pow(2) - (b * self.field.ring().var(root)).pow(2)))? {
            return Some(false);
        }
        Some(self.is_zero(a)? || self.sign(&(a * b).reduced())? == Sign::Negative)
    }

    /// The sign of a value that is not zero at the root. It is that at the facts' point for as long
    /// as the resultant keeps its sign.
    fn sign(&self, value: &Frac) -> Option<Sign> {
        let (field, variable) = (self.field, self.field.variable_name()?);
        field.facts().on_first_quarter(variable, || field.strict_sign(value)).or_else(|| {
            let norm = rationalised(&self.line.triple, &value.lazy_reciprocal()).denominator();
            for (part, _) in field.ring().parts(&norm) {
                let resultant = self.prime.resultant(&part);
                if !resultant.is_zero() {
                    field.decide(&resultant)?;
                }
            }
            self.sign_at_point(value)
        })
    }

    fn sign_at_point(&self, value: &Frac) -> Option<Sign> {
        let (field, triple) = (self.field, &self.line.triple);
        let complement = |weight: Expr| (Expr::integer(1) - weight * self.sine.powi(2)).sqrt();
        let values = [
            (Letter::S, self.sine.clone()),
            (Letter::C, complement(Expr::integer(1))),
            (Letter::D, complement(field.tree(&field.modulus(triple.modulus).m))),
        ];
        let letters = values.map(|(letter, value)| {
            (field.tree(&triple.value(Jacobi::new(letter, Letter::N))), value)
        });
        let known = |part: &Expr| {
            letters
                .iter()
                .find(|(call, _)| call == part && call.as_call().is_some())
                .map(|(_, value)| value.clone())
        };
        field.facts().sign_at_point(&field.tree(value).replace(&known))
    }
}
