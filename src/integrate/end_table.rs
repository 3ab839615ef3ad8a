//! The end table: integrals with one simple pole in x = z², all continuous on the real line.
//!
//! Write z = a/b in letters. A class is a set of letters above the line, and class/(x − x₀) is
//!
//! - with no letter, b²/L: the third kind;
//! - with one or two, e·f/L: an arctangent in the quotient of the other two letters;
//! - with three, a logarithm;
//!
//! where L = a² − x₀·b² is linear in sn². `rules/end_table.txt` chooses the quotient.

use super::Form;
use super::hermite::Reduction;
use crate::algebra::{Frac, Var, VarSet};
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::{Regime, Sign};
use crate::normalise::{Atom, Field, Meaning, Triple};
use crate::order::Ordered;
use crate::rules;
use crate::tidy::Tidier;

/// A linear form in sn²: its value at 0, and its slope.
pub type Linear = [Frac; 2];

/// Terms under one root sum.
pub struct Pending {
    pub polynomial: Frac,
    pub root: Var,
    pub terms: Vec<Frac>,
}

pub struct EndTable<'a> {
    pub field: &'a mut Field,
    /// None when integrating in the variable itself, which needs only logarithms.
    pub triple: Option<&'a Triple>,
    pub form: Form,
    pub notes: &'a mut Notes,
    pub integrand: Frac,
    /// Functions whose real part alone is continuous, at roots that may be real or not.
    pub doubtful: VarSet,
    pub terms: Vec<Frac>,
    pub root_sums: Vec<Pending>,
}

/// A quotient t of two letters, with t′ = κ·e·f/h² for the other two.
pub struct Substitution {
    pub letters: Jacobi,
    pub t: Frac,
    pub kappa: Frac,
    /// For an unbounded t: it is `scale` times the quotient of this sine and cosine of this angle.
    pub amplitude: Option<([Frac; 3], Frac)>,
}

impl<'a> EndTable<'a> {
    pub fn new(
        field: &'a mut Field,
        triple: Option<&'a Triple>,
        integrand: &Frac,
        form: Form,
        notes: &'a mut Notes,
    ) -> Self {
        Self {
            field,
            triple,
            form,
            notes,
            integrand: integrand.clone(),
            doubtful: VarSet::EMPTY,
            terms: Vec::new(),
            root_sums: Vec::new(),
        }
    }

    pub fn triple(&self) -> &'a Triple {
        self.triple.expect("only logarithms are taken without a triple")
    }

    pub fn k(&self) -> Frac {
        self.field.modulus(self.triple().modulus).k.clone()
    }

    fn is_large(&mut self) -> bool {
        self.field.regime(self.triple().modulus) == Regime::Large
    }

    /// Whether a letter has no real zero.
    pub fn never_vanishes(&mut self, letter: Letter) -> bool {
        letter == Letter::N || letter == if self.is_large() { Letter::C } else { Letter::D }
    }

    pub fn report_reductions(&mut self, reduction: &Reduction, algebraic: &[Frac]) {
        let mut start = 0;
        for (name, factor, end) in &reduction.runs {
            self.notes.step(|| {
                let mut tidier = Tidier::new(self.field);
                let factor = factor
                    .as_ref()
                    .map(|factor| format!(" {}", tidier.argument(factor)))
                    .unwrap_or_default();
                (format!("{name}{factor}"), Some(tidier.sum(&algebraic[start..*end])))
            });
            start = *end;
        }
    }

    /// Reports the terms added since there were `before`.
    pub fn report(&mut self, before: usize, description: impl FnOnce(&mut Tidier<'_>) -> String) {
        if self.terms.len() > before {
            self.notes.step(|| {
                let mut tidier = Tidier::new(self.field);
                (description(&mut tidier), Some(tidier.sum(&self.terms[before..])))
            });
        }
    }

    pub fn square(&self, letter: Letter) -> Linear {
        match letter {
            Letter::S => [Frac::zero(), Frac::one()],
            Letter::C => [Frac::one(), Frac::from(-1)],
            Letter::D => [Frac::one(), -&self.field.modulus(self.triple().modulus).m],
            Letter::N => [Frac::one(), Frac::zero()],
        }
    }

    /// λ and μ with `form` = λ·g² + μ·h².
    pub fn in_squares(&self, form: &Linear, Jacobi { above: g, below: h }: Jacobi) -> [Frac; 2] {
        let (g, h) = (self.square(g), self.square(h));
        let cross = |a: &Linear, b: &Linear| &a[0] * &b[1] - &a[1] * &b[0];
        let reciprocal = cross(&g, &h).reciprocal();
        [cross(form, &h) * &reciprocal, cross(&g, form) * reciprocal]
    }

    /// The class times 1, z and z², as far as the reduction left them.
    pub fn low_powers(&mut self, class: &[Letter], coefficients: &[Frac]) -> Result<()> {
        let (triple, before) = (self.triple(), self.terms.len());
        let Jacobi { above: a, below: b } = triple.base;
        for (power, coefficient) in
            coefficients.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            match (class, power) {
                ([], 0) => self.terms.push(coefficient * &triple.argument),
                ([], 2) => {
                    let integral = self.field.apply(
                        rules::row("squares", triple.base.function().name()).rule(0),
                        &[&triple.argument, &self.k()],
                    )?;
                    self.terms.push(coefficient * integral.normal());
                }
                _ => self.arctangent(
                    [class.first().copied().unwrap_or(a), b],
                    &self.square(b),
                    coefficient,
                )?,
            }
        }
        self.report(before, |_| "End table, for the lowest powers".to_owned());
        Ok(())
    }

    /// ∫ coefficient·class/(x − x₀) du.
    pub fn pole_in_square(
        &mut self,
        class: &[Letter],
        x0: &Frac,
        coefficient: &Frac,
    ) -> Result<()> {
        if coefficient.is_zero() {
            return Ok(());
        }
        let Jacobi { above: a, below: b } = self.triple().base;
        let (above, below) = (self.square(a), self.square(b));
        let form = [0, 1].map(|at| &above[at] - x0 * &below[at]);
        match *class {
            [] => self.third_kind(&below, &form, coefficient),
            [e] => self.arctangent([e, b], &form, coefficient),
            [e, f] => self.arctangent([e, f], &form, coefficient),
            _ => {
                let kappa = self.kappa(self.triple().base)?;
                let logarithm =
                    self.logarithm(&(self.field.ring().power(self.triple().z, 2) - x0), None)?;
                self.terms.push(coefficient * logarithm / (kappa * Frac::from(2)));
                Ok(())
            }
        }
    }

    pub fn kappa(&mut self, jacobi: Jacobi) -> Result<Frac> {
        self.field.apply(
            rules::row("triples", jacobi.function().name()).rule(0),
            &[&Frac::zero(), &self.k()],
        )
    }

    fn third_kind(&mut self, above: &Linear, form: &Linear, coefficient: &Frac) -> Result<()> {
        let argument = &self.triple().argument;
        let linear = &above[1] / &form[1];
        let pi = self
            .field
            .call(Function::Pi, &[argument.clone(), (-&form[1] / &form[0]).reduced(), self.k()])?;
        self.terms.push((coefficient * (&above[0] - &linear * &form[0]) / &form[0]).reduced() * pi);
        self.terms.push((coefficient * linear).reduced() * argument);
        Ok(())
    }

    pub fn substitution(&mut self, mut pair: [Letter; 2]) -> Result<Substitution> {
        pair.order_by(Ord::cmp);
        let (triple, large) = (self.triple(), self.is_large());
        let chosen = rules::row("substitutions", Jacobi::new(pair[0], pair[1]).function().name())
            .rule(usize::from(large));
        let letters = chosen
            .body
            .as_call()
            .and_then(|(function, _)| function.jacobi())
            .expect("the rules are tested");
        let amplitude = if self.never_vanishes(letters.below) {
            None
        } else {
            let (row, k) =
                (rules::row("amplitudes", if large { "large" } else { "small" }), self.k());
            let [sine, cosine, angle] =
                [0, 1, 2].map(|at| self.field.apply(row.rule(at), &[&triple.argument, &k]));
            Some(([sine?, cosine?, angle?], if large { k.reciprocal() } else { Frac::one() }))
        };
        Ok(Substitution {
            letters,
            t: triple.value(letters),
            kappa: self.kappa(letters)?,
            amplitude,
        })
    }

    /// ∫ coefficient·e·f/L du = coefficient/(κ·μ) · ∫ dt/(1 + γ²·t²), with γ² = λ/μ.
    fn arctangent(&mut self, pair: [Letter; 2], form: &Linear, coefficient: &Frac) -> Result<()> {
        let substitution = self.substitution(pair)?;
        let [lambda, mu] = self.in_squares(form, substitution.letters);
        let (square, front) = (&lambda / &mu, coefficient / (&mu * &substitution.kappa));
        // Among the nested roots of a substitution, one more might depend on the others unseen.
        let sign =
            if self.field.settings().split_roots { None } else { self.field.sign_near(&square) };
        let integral = match (sign, &substitution.amplitude) {
            (Some(Sign::Negative), _) => {
                // The sign of 1 + γ²·t². If L keeps its sign and t passes through 0, it is positive.
                let side = match self.sign_on_path(form) {
                    Some(_) if !self.never_vanishes(substitution.letters.above) => {
                        Some(Sign::Positive)
                    }
                    _ => self.sign_on_path(&[&form[0] / &mu, &form[1] / &mu]),
                };
                let gamma = self.any_root(&-square)?;
                self.hyperbolic(&(&gamma * &substitution.t).reduced(), side)? / gamma
            }
            (_, Some((_, scale))) => {
                // Only a γ in the right half-plane keeps the unwound arctangent continuous.
                let stretch = self.positive_root(&(&square * scale.pow(2)))?;
                let integral = self.unwound(&substitution, &stretch)? * (scale / stretch);
                if sign.is_none() {
                    let integral = self.made_continuous(integral, &square)?;
                    self.terms.push(front * integral);
                    return Ok(());
                }
                integral
            }
            (Some(_), None)
                if square.is_one() && substitution.letters == Jacobi::new(Letter::S, Letter::C) =>
            {
                self.field.call(Function::Am, &[self.triple().argument.clone(), self.k()])?
            }
            (None, None) if !self.field.is_off_the_real_line(&square) => {
                self.arctangent_of_either_sign(&square, &substitution.t)?
            }
            _ => {
                let gamma = self.any_root(&square)?;
                self.field.call(Function::Atan, &[(&gamma * &substitution.t).reduced()])? / gamma
            }
        };
        self.terms.extend(self.kernel_terms(&(front * integral)));
        Ok(())
    }

    /// For an integral whose imaginary part may jump when `parameter` is real. Its real part serves
    /// then; and where the parameter may be either, the real part of the sum over its conjugates.
    pub fn made_continuous(&mut self, integral: Frac, parameter: &Frac) -> Result<Frac> {
        if self.field.is_real(parameter) {
            return self.real_part(&[integral]);
        }
        let summed = self
            .root_sums
            .iter()
            .find(|pending| self.field.symbols(parameter).contains(pending.root));
        let is_real = |pending: &Pending| {
            pending
                .polynomial
                .coefficients(pending.root)
                .iter()
                .all(|coefficient| self.field.is_real(coefficient))
        };
        let is_real_path = || {
            self.field
                .varying_atoms(&self.integrand)
                .iter()
                .all(|var| self.field.is_real(&self.field.ring().var(var)))
        };
        if self.field.is_real(&self.integrand) || (summed.is_some_and(is_real) && is_real_path()) {
            let is_branched = |atom: &Atom| matches!(atom.meaning, Meaning::Call(function, _) if function.has_branch_cut());
            self.doubtful = self
                .doubtful
                .union(&self.field.atoms_where(&self.field.varying_atoms(&integral), is_branched));
        } else if let Some(Pending { polynomial, .. }) = summed {
            if !self.field.has_imaginary_unit(polynomial) {
                self.state_that_sum_may_jump();
            }
        } else if !self.field.is_off_the_real_line(parameter) {
            let imaginary = self.field.call(Function::Im, std::slice::from_ref(parameter))?;
            let imaginary = Tidier::new(self.field).unsigned(&imaginary);
            if !imaginary.is_numeric() {
                self.field.facts().state_condition(&Condition::NonZero(imaginary));
            } else if crate::numeric::may_be_zero(&imaginary) {
                return Err(Error::unsupported(format!(
                    "{} cannot be told from zero",
                    imaginary.quoted()
                )));
            }
        }
        Ok(integral)
    }

    pub fn real_part(&mut self, terms: &[Frac]) -> Result<Frac> {
        let tree = Tidier::new(self.field).sum(terms);
        self.spelled(Function::Re, Frac::sum(terms), tree)
    }

    pub fn trees<const N: usize>(&mut self, values: [&Frac; N]) -> [Expr; N] {
        let mut tidier = Tidier::new(self.field);
        values.map(|value| tidier.argument(value))
    }

    /// A function whose argument is best written in t or in the amplitude, whatever z is.
    pub fn spelled(&mut self, function: Function, argument: Frac, tree: Expr) -> Result<Frac> {
        self.field.spell_as(&argument, tree);
        self.field.call(function, &[argument])
    }

    /// A product with a sum of functions in it, opened up, with its coefficients reduced.
    pub fn kernel_terms(&self, value: &Frac) -> Vec<Frac> {
        let kernels = self.field.varying_atoms(value);
        value
            .collect(&kernels)
            .into_iter()
            .map(|(key, coefficient)| coefficient.reduced() * self.field.ring().monomial(key))
            .collect()
    }

    /// The sign of a linear form wherever sn² goes on the real line; it may vanish at the ends.
    fn sign_on_path(&mut self, form: &Linear) -> Option<Sign> {
        let top = if self.is_large() {
            self.field.modulus(self.triple().modulus).m.reciprocal()
        } else {
            Frac::one()
        };
        let ends = [form[0].clone(), &form[0] + &form[1] * top];
        let mut signs =
            ends.iter().filter(|end| !end.is_zero()).map(|end| self.field.sign(&end.reduced()));
        let first = signs.next()?;
        signs.all(|sign| sign == first).then_some(first)?
    }

    /// atan(γ·S/C), continued across the zeros of C: the angle plus a bounded part.
    fn unwound(&mut self, substitution: &Substitution, gamma: &Frac) -> Result<Frac> {
        let ([sine, cosine, angle], _) = substitution.amplitude.as_ref().expect("t is unbounded");
        let excess = gamma - Frac::one();
        if excess.is_zero() {
            return Ok(angle.clone());
        }
        let argument = (&excess * sine * cosine).reduced()
            * (Frac::one() + &excess * sine.pow(2)).lazy_reciprocal();
        let offset = if self.field.symbols(gamma).is_empty() {
            excess.reciprocal()
        } else {
            excess.lazy_reciprocal()
        };
        let [s, c, e, offset] = self.trees([sine, cosine, &excess, &offset]);
        let spellings = [
            e.clone() * s.clone() * c.clone() / (Expr::integer(1) + e * s.powi(2)),
            s.clone() * c / (s.powi(2) + offset),
        ];
        // The second divides by γ − 1.
        let usable = 1 + usize::from(
            self.field.strict_sign(&excess).is_some() || self.field.symbols(gamma).is_empty(),
        );
        let tree =
            spellings.into_iter().take(usable).min_by_key(Expr::size).expect("two spellings");
        Ok(angle + self.spelled(Function::Atan, argument, tree)?)
    }
}
