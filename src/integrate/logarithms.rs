//! Real logarithms and arctangents, and the simple poles of a rational function.

use super::end_table::{EndTable, Pending};
use crate::algebra::{Frac, Poly, Var, VarSet};
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Sign;

/// How the variable of a rational integral moves on the real line.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// It stays finite.
    Bounded,
    /// It passes through infinity, but not through zero.
    Inverted,
}

impl EndTable<'_> {
    /// A square root of either sign, with all squares taken out.
    pub fn any_root(&mut self, square: &Frac) -> Result<Frac> {
        if square.as_rational().is_some() {
            return self.field.sqrt(square);
        }
        let (outside, inside) = self.field.split_square(square);
        Ok(outside * self.field.sqrt(&inside)?)
    }

    /// ∫ dt/(1 + g·t²) as t·R_C(1, 1 + g·t²), which is real for either sign of g.
    pub fn arctangent_of_either_sign(&mut self, g: &Frac, t: &Frac) -> Result<Frac> {
        let argument = Frac::one() + g * t.pow(2);
        let [g_tree, t_tree, whole] = self.trees([g, t, &argument]);
        let spellings = [whole, Expr::integer(1) + g_tree * t_tree.powi(2)];
        self.field.spell_as(
            &argument,
            spellings.into_iter().min_by_key(Expr::size).expect("two spellings"),
        );
        Ok(t * self.field.call(Function::Rc, &[Frac::one(), argument])?)
    }

    /// The principal square root, with squares taken out where their sign is known.
    pub fn positive_root(&mut self, square: &Frac) -> Result<Frac> {
        let (outside, inside) = self.field.split_square(square);
        match self.field.sign(&outside) {
            Some(sign) => Ok(sign.times(outside) * self.field.sqrt(&inside)?),
            None => self.field.sqrt(&square.factored()),
        }
    }

    /// A logarithm of `value` up to a constant, real wherever that can be arranged.
    /// `known` is its sign, if the caller knows it.
    pub fn logarithm(&mut self, value: &Frac, known: Option<Sign>) -> Result<Frac> {
        let (varying, constant) = value.split(self.field.varying());
        if !self.field.is_real(&varying) {
            // With a real leading term the imaginary part is constant, so the cut is not crossed.
            let terms = varying.collect(&self.field.varying_atoms(&varying));
            let (lead, offset) = (
                terms.first().map_or_else(Frac::one, |(_, lead)| lead.clone()),
                terms.last().map_or_else(Frac::one, |(_, last)| last.clone()),
            );
            let logarithm = self.field.call(Function::Log, &[(varying / &lead).reduced()])?;
            return self.made_continuous(logarithm, &(offset / lead).reduced());
        }
        if let [triple] = self.field.triples_in(&varying)[..] {
            let triple = self.field.triple(triple);
            let (exponents, rest) = self.field.letter_powers(&varying, &triple);
            let letters = crate::expr::Jacobi::all().find(|jacobi| {
                exponents[jacobi.above as usize] == 2 && exponents[jacobi.below as usize] == -2
            });
            if let Some(letters) = letters.filter(|_| !self.field.varies(&rest)) {
                return Ok(self.logarithm_of_whole(&triple.value(letters), None)? * Frac::from(2));
            }
        }
        let known = known.zip(self.field.sign(&constant)).map(|(whole, constant)| whole * constant);
        self.logarithm_of_whole(&varying, known)
    }

    fn logarithm_of_whole(&mut self, value: &Frac, known: Option<Sign>) -> Result<Frac> {
        let argument = match known.or_else(|| self.field.sign(value)) {
            Some(sign) => sign.times(value.clone()),
            None => self.field.kernel(Function::Abs, vec![value.clone()]),
        };
        self.field.call(Function::Log, &[argument])
    }

    /// atanh(y) up to a constant, and real. `side` is the sign of 1 − y², if it has one.
    pub fn hyperbolic(&mut self, y: &Frac, side: Option<Sign>) -> Result<Frac> {
        match side {
            Some(Sign::Negative) => self.field.call(Function::Atanh, &[y.lazy_reciprocal()]),
            None => {
                let [tree] = self.trees([y]);
                let (above, below) = tree.numerator_and_denominator();
                let ratio = (Frac::one() + y) * (Frac::one() - y).lazy_reciprocal();
                self.field.spell_as(&ratio, (below.clone() + above.clone()) / (below - above));
                let absolute = self.field.kernel(Function::Abs, vec![ratio]);
                Ok(self.field.call(Function::Log, &[absolute])? * Frac::ratio(1, 2))
            }
            Some(Sign::Positive) => self.field.call(Function::Atanh, std::slice::from_ref(y)),
        }
    }

    /// The part of N/Q that is a multiple of Q′/Q, and what is left of N.
    pub fn split_logarithmic(numerator: &Frac, denominator: &Frac, z: Var) -> (Frac, Frac) {
        let (slope, degree) = (denominator.partial(z), denominator.degree(z));
        if degree == 1 && numerator.degree(z) == 0 {
            return ((numerator / slope).reduced(), Frac::zero());
        }
        let top = |polynomial: &Frac| polynomial.coefficient(z, degree - 1);
        let multiple = (top(numerator) / top(&slope)).reduced();
        (multiple.clone(), numerator - multiple * slope)
    }

    /// ∫ N/Q dz for a square-free Q of higher degree than N, at z = `at`.
    pub fn rational_poles(
        &mut self,
        numerator: &Frac,
        denominator: &Frac,
        z: Var,
        at: &Frac,
        reach: Reach,
    ) -> Result<()> {
        let (multiple, rest) = Self::split_logarithmic(numerator, denominator, z);
        let degree = denominator.degree(z);
        let value = |polynomial: &Frac| {
            if at.as_var() == Some(z) {
                polynomial.clone()
            } else {
                polynomial.substitute(z, at).unwrap_or_else(Frac::zero)
            }
        };
        let may_wind = degree > 1 && !self.field.is_real(denominator);
        if may_wind || (!rest.is_zero() && degree > 2) {
            return self.by_roots_or_powers(numerator, denominator, z, at, reach);
        }
        let mut sign = None;
        if degree == 2
            && let [c, b, a] = &denominator.coefficients(z)[..]
        {
            let discriminant = b * b - Frac::from(4) * a * c;
            let side = self.field.sign_near(&discriminant);
            sign = self.field.sign(a).filter(|_| side == Some(Sign::Negative));
            if !rest.is_zero() {
                let (lead, slope, orientation) = match reach {
                    Reach::Bounded => (a, value(&denominator.partial(z)), 2),
                    Reach::Inverted => (c, Frac::from(2) * c * at.lazy_reciprocal() + b, -2),
                };
                let front = rest * Frac::from(orientation);
                let term = match side {
                    None => {
                        let square = -discriminant.reciprocal();
                        (front * &square).reduced()
                            * self.arctangent_of_either_sign(&square, &slope)?
                    }
                    Some(side) => {
                        let root = self.any_root(&side.times(discriminant))?;
                        let y = (slope / &root).reduced();
                        let integral = match side {
                            Sign::Negative => self.field.call(Function::Atan, &[y])?,
                            Sign::Positive => -self
                                .hyperbolic(&y, self.field.sign(&(-value(denominator) * lead)))?,
                        };
                        (front / root).reduced() * integral
                    }
                };
                self.terms.push(term);
            }
        }
        if !multiple.is_zero() {
            let logarithm = self.logarithm(&value(denominator), sign)?;
            self.terms.push(multiple * logarithm);
        }
        Ok(())
    }

    /// z^(j−1)·G(z^j)/F(z^j) is a lower degree in z^j. Anything else is a sum over the roots.
    fn by_roots_or_powers(
        &mut self,
        numerator: &Frac,
        denominator: &Frac,
        z: Var,
        at: &Frac,
        reach: Reach,
    ) -> Result<()> {
        let ring = self.field.ring().clone();
        let raised = numerator * ring.var(z);
        let in_powers = |j: &u32| {
            [&raised, denominator].iter().all(|part| {
                part.numerator().terms().iter().all(|term| term.monomial.exponent(z) % j == 0)
            })
        };
        if let Some(j) = (2..=denominator.degree(z)).rev().find(in_powers) {
            let [raised, below] = [&raised, denominator]
                .map(|part| ring.map_numerator(part, z, |poly| poly.map_exponents(z, |e| e / j)));
            return self.rational_poles(
                &(raised / (ring.var(z) * Frac::from(i64::from(j)))),
                &below,
                z,
                &at.pow(j as i32),
                reach,
            );
        }
        let (place, root) = self.root_sum_over(denominator, z);
        let residue = self.at_root(numerator, z, &root)
            * self.at_root(&denominator.partial(z), z, &root).lazy_reciprocal();
        if reach == Reach::Inverted {
            let total = Self::split_logarithmic(numerator, denominator, z).0
                * Frac::from(i64::from(denominator.degree(z)));
            let logarithm = self.logarithm(at, None)?;
            self.terms.push(total * logarithm);
        }
        let argument = if reach == Reach::Inverted {
            Frac::one() - root * at.lazy_reciprocal()
        } else {
            at - root
        };
        let logarithm = self.field.call(Function::Log, &[argument])?;
        let logarithm =
            self.made_continuous(logarithm, &self.field.ring().var(self.root_sums[place].root))?;
        self.root_sums[place].terms.push(residue * logarithm);
        Ok(())
    }

    /// The place of the root sum over this polynomial in z, and its root.
    pub fn root_sum_over(&mut self, polynomial: &Frac, z: Var) -> (usize, Frac) {
        let (ring, polynomial) = (self.field.ring().clone(), polynomial.within(&VarSet::of(z)));
        let renamed = |root: Var| {
            ring.map_numerator(&polynomial, z, |poly| poly.compose(z, &Poly::var(root)))
        };
        let known =
            self.root_sums.iter().position(|sum| sum.polynomial.same_shape(&renamed(sum.root)));
        let place = known.unwrap_or_else(|| {
            if !self
                .field
                .symbols(
                    &self
                        .field
                        .ring()
                        .map_numerator(&polynomial, z, |poly| poly.evaluate(z, &1.into())),
                )
                .is_empty()
                && self.field.has_imaginary_unit(&polynomial)
            {
                let text = format!("{} has no real zero", self.field.tree(&polynomial));
                self.field.facts().state_condition(&crate::Condition::Other(text));
            }
            let root = self.field.bound_variable();
            self.root_sums.push(Pending { polynomial: renamed(root), root, terms: Vec::new() });
            self.root_sums.len() - 1
        });
        (place, ring.var(self.root_sums[place].root))
    }

    /// A polynomial in z at a root.
    pub fn at_root(&self, polynomial: &Frac, z: Var, root: &Frac) -> Frac {
        polynomial.substitute(z, root).expect("a polynomial has no pole").reduced()
    }
}
