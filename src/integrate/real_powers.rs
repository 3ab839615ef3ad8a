//! Products of real or symbolic powers, by Carlson's Theorem 1: with M = Σ mᵢ and bᵢ = (1 − mᵢ)/2,
//! ∫ cs^m₁·ds^m₂·ns^m₃ du = R_((M−1)/2)(b; cs², ds², ns²)/(1 − M) on the first quarter period.

use super::parts::Ground;
use super::{Found, Task};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi, Node};
use crate::normalise::{Field, Settings};
use crate::tidy::Tidier;

/// A constant times powers of the letters s, c, d, n at one argument and modulus.
pub struct PowerProduct {
    pub exponents: [Expr; 4],
    pub arguments: Vec<Expr>,
}

/// Sees through products and powers, as is right where the functions are positive.
pub fn monomial_exponents(integrand: &Expr, variable: &str) -> Option<PowerProduct> {
    let mut product = PowerProduct { exponents: [0; 4].map(Expr::integer), arguments: Vec::new() };
    product.include(integrand, &Expr::integer(1), variable)?;
    (!product.arguments.is_empty()).then_some(product)
}

/// Whether a tree is a [`PowerProduct`] with an exponent that is not whole, and no minus sign under
/// a root. With one it is real only off the first quarter, where another term's answer may lie.
pub fn is_real_power(tree: &Expr, variable: &str) -> bool {
    let is_negated = |part: &Expr| part.is_root() && part.as_power().0.has_minus_sign();
    super::radicals::has_root(tree, variable)
        && tree.find(&is_negated).is_none()
        && monomial_exponents(tree, variable).is_some()
}

/// A real power times a sum of products of powers, as a sum of real powers.
pub fn multiplied_out(product: &Expr, variable: &str) -> Option<Expr> {
    product.factors().iter().find(|factor| is_real_power(factor, variable))?;
    let terms = product.distributed(&|factor| {
        factor.depends_on(variable) && monomial_exponents(factor, variable).is_none()
    });
    (terms.len() > 1 && terms.iter().all(|term| is_real_power(term, variable)))
        .then(|| Expr::sum(terms))
}

/// The constant of a [`PowerProduct`]. A power of several constants is not split, as they may be
/// negative.
pub fn constant_factor(product: &Expr, variable: &str) -> Expr {
    product.rewrite(&|part| {
        (part.as_call().is_some() && part.depends_on(variable)).then(|| Expr::integer(1))
    })
}

impl PowerProduct {
    fn include(&mut self, factor: &Expr, exponent: &Expr, variable: &str) -> Option<()> {
        match factor.node() {
            _ if !factor.depends_on(variable) => {}
            Node::Product(factors) => {
                factors.iter().try_for_each(|factor| self.include(factor, exponent, variable))?
            }
            Node::Power(base, power) if !power.depends_on(variable) => {
                self.include(base, &(power.clone() * exponent.clone()), variable)?
            }
            Node::Call(Function::Abs, inner) => self.include(&inner[0], exponent, variable)?,
            Node::Call(function, arguments)
                if self.arguments.is_empty() || self.arguments == *arguments =>
            {
                let jacobi = function.jacobi()?;
                self.arguments.clone_from(arguments);
                let [above, below] = [jacobi.above, jacobi.below].map(|letter| letter as usize);
                self.exponents[above] = self.exponents[above].clone() + exponent.clone();
                self.exponents[below] = self.exponents[below].clone() - exponent.clone();
            }
            _ => return None,
        }
        Some(())
    }
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let Some(written) = monomial_exponents(integrand, task.variable) else { return Ok(None) };
    // The modulus of a complex value is no power of it.
    let is_complex_modulus = |part: &Expr| matches!(part.as_call(), Some((Function::Abs, [inner])) if inner.depends_on(task.variable) && !task.facts.is_real(inner));
    if integrand.find(&is_complex_modulus).is_some() {
        return Ok(None);
    }
    let settings = Settings { first_quarter: true, ..Settings::default() };
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], settings)?;
    let sine = field.read(&Expr::call(Function::Sn, written.arguments.clone()))?;
    let Ground::Elliptic(triple, slope, _) = Ground::of(&mut field, &sine, task.form)? else {
        return Ok(None);
    };
    if !field.is_real(&triple.argument) {
        return Ok(None);
    }
    // At −u, u + K or iu, each of the twelve is a constant times one at u, where they are positive.
    let mut in_triple = Vec::new();
    for function in Jacobi::all().map(Jacobi::function) {
        if integrand.calls(|called| called == function) {
            let call = Expr::call(function, written.arguments.clone());
            let value = field.read(&call)?;
            in_triple.push((call, Tidier::new(&mut field).product(&value)));
        }
    }
    let positive = integrand.rewrite(&|part| {
        in_triple.iter().find(|(spelling, _)| *spelling == *part).map(|(_, image)| image.clone())
    });
    let Some(PowerProduct { exponents, arguments, .. }) =
        monomial_exponents(&positive, task.variable)
    else {
        return Ok(None);
    };
    let m = field.read_all(&exponents[1..])?;
    let (total, mut notes) = (Frac::sum(&m), notes.fresh());
    if total.as_integer().is_some_and(|total| total > 0 && total % 2 == 1) {
        return Err(Error::unsupported(format!(
            "{} has an odd negative power of sn, where Carlson's R-function has a pole",
            integrand.quoted()
        )));
    }
    super::carlson::assume_first_quarter(&mut field, &triple);
    let front =
        field.read(&constant_factor(&positive, task.variable))? / ((Frac::one() - &total) * slope);
    let mut tidier = Tidier::new(&mut field);
    if total.as_rational().is_none() {
        // The R-function has poles where M is 1, 3, 5, …
        let angle = Expr::pi() * tidier.argument(&(&total * Frac::ratio(1, 2)));
        let is_not_odd = Condition::NonZero(Expr::call(Function::Cos, [angle]));
        task.facts.state_condition(&Condition::Any(vec![
            Condition::less(Expr::integer(-1), tidier.argument(&-&total)),
            is_not_odd,
        ]));
    }
    let parameters = [&total - Frac::one()]
        .into_iter()
        .chain(m.iter().map(|half_exponent| Frac::one() - half_exponent))
        .map(|half_exponent| tidier.argument(&(half_exponent * Frac::ratio(1, 2))));
    let squares = [Function::Cs, Function::Ds, Function::Ns]
        .map(|function| Expr::call(function, arguments.clone()).powi(2));
    let function = Expr::call(Function::CarlsonR, parameters.chain(squares));
    notes.step(|| ("Carlson's Theorem 1".to_owned(), Some(function.clone())));
    Ok(Some(Found {
        expression: tidier.product(&front) * function,
        notes,
        settings,
        hints: Vec::new(),
    }))
}
