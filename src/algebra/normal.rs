//! Normal forms of fractions, and the operations that see a fraction as a polynomial.

use smallvec::SmallVec;

use super::divisor::Inversion;
use super::factor::{by_contents, factorise};
use super::growth::Growth;
use super::integer::Integer;
use super::monomial::{Monomial, Var, VarSet};
use super::norm::{has_nonzero_norm, inverse_in_root};
use super::poly::Poly;
use super::rational::Rational;
use super::shared::{Factor, Power};
use super::types::{Factors, Frac, Ring, Root, Shape};

impl Frac {
    fn ring(&self) -> Option<&Ring> {
        self.shape.as_ref().map(|shape| &shape.ring)
    }

    /// Puts a new value in place of each factor for which `change` gives one.
    fn map_factors(&self, mut change: impl FnMut(&Ring, &Factor, i32) -> Option<Self>) -> Self {
        let Some(shape) = &self.shape else { return self.clone() };
        let (mut kept, mut changed) = (Factors::new(), Vec::new());
        for (at, power) in shape.factors.iter().enumerate() {
            match change(&shape.ring, &power.factor, power.exponent) {
                Some(value) => {
                    if changed.is_empty() {
                        kept.extend(shape.factors[..at].iter().cloned());
                    }
                    changed.push(value);
                }
                None if changed.is_empty() => {}
                None => kept.push(power.clone()),
            }
        }
        if changed.is_empty() {
            return self.clone();
        }
        let kept = Shape {
            ring: shape.ring.clone(),
            upper: shape.upper.clone(),
            lower: shape.lower.clone(),
            factors: kept,
        };
        changed.into_iter().fold(kept.finish(self.scale.clone()), |all, next| all * next)
    }

    /// Splits into primes the factors that pass the test. Roots count as free variables.
    pub fn factor_where(&self, test: impl Fn(&Factor, i32) -> bool) -> Self {
        self.factor_those(&test)
    }

    fn factor_those(&self, test: &dyn Fn(&Factor, i32) -> bool) -> Self {
        self.map_factors(|ring, factor, exponent| {
            let primes = (!factor.is_prime() && test(factor, exponent))
                .then(|| ring.prime_factors(factor))?;
            (!factor.is_prime()).then(|| product(ring, primes).pow(exponent))
        })
    }

    /// Splits off the known primes, and what is free of one variable: the factors that cost little
    /// to find.
    pub fn roughly_factored(&self) -> Self {
        self.map_factors(|ring, factor, exponent| {
            let (mut found, rest) = ring.divide_by_known(factor, Factor::is_prime);
            found.extend(
                rest.iter()
                    .flat_map(|rest| by_contents(rest.poly()))
                    .map(|poly| Power::new(Factor::new(poly), 1)),
            );
            (!matches!(found[..], [Power { exponent: 1, .. }]))
                .then(|| product(ring, found).pow(exponent))
        })
    }

    /// Splits factors by those the ring has seen, and has it remember what is left. This finds
    /// most shared denominators for the price of trial division.
    pub fn split_by_known(&self) -> Self {
        self.map_factors(|ring, factor, exponent| {
            let (mut found, rest) = ring.divide_by_known(factor, |_| true);
            if let Some(rest) = rest {
                ring.remember(&rest);
                found.push(Power { factor: rest, exponent: 1 });
            }
            (!matches!(found[..], [Power { exponent: 1, .. }]))
                .then(|| product(ring, found).pow(exponent))
        })
    }

    /// Multiplies out the numerator's factors that hold roots, so that the relations apply.
    pub fn reduced(&self) -> Self {
        let Some(ring) = self.ring() else { return self.clone() };
        let holds_root =
            |factor: &Factor, exponent: i32| exponent > 0 && ring.has_root(factor.degrees());
        let count: i32 = self
            .factors()
            .iter()
            .filter(|f| holds_root(&f.factor, f.exponent))
            .map(|f| f.exponent)
            .sum();
        if count == 0 || (count == 1 && !ring.has_root(self.upper())) {
            return self.clone();
        }
        let roots =
            self.upper().map(|var, exponent| if ring.root(var).is_some() { exponent } else { 0 });
        let mut product = ring.monomial(roots.clone());
        let rest = self.map_factors(|_, factor, exponent| {
            holds_root(factor, exponent).then(|| {
                let mut growth = Growth::over(exponent as usize);
                for _ in 0..exponent {
                    growth.step(&product);
                    let (with_roots, others) = product.split(&root_vars(ring, &product));
                    product = others * ring.fraction(&with_roots.numerator() * factor.poly());
                }
                Self::one()
            })
        });
        let Some(shape) = &rest.shape else { return rest * product };
        Shape { upper: shape.upper.over(&roots), ..Shape::clone(shape) }.finish(rest.scale.clone())
            * product
    }

    /// Clears from the denominator the roots that pass the test, given the factor they are in.
    pub fn rationalised(&self, clears: &dyn Fn(Var, &Factor) -> bool) -> Self {
        let mut changed = false;
        let value = self.map_factors(|ring, factor, exponent| {
            let wanted =
                |degree, root: &Root| degree > 0 && exponent < 0 && clears(root.var, factor);
            let root = ring.last_root(factor.degrees(), wanted)?;
            // A root that depends on this one would bring it back, so it must go first.
            let dependent = ring.last_root(factor.degrees(), |degree, other| {
                degree > 0 && ring.depends(other, root.var)
            });
            let root = dependent.unwrap_or(root);
            changed = true;
            Some(inverse_in_root(ring, factor, &root).pow(-exponent))
        });
        if changed { value.rationalised(clears) } else { value }
    }

    /// In lowest terms, over prime factors that hold no roots.
    pub fn normal(&self) -> Self {
        self.rationalised(&|_, _| true).factor_where(|_, exponent| exponent < 0).reduced()
    }

    /// The normal form with its numerator factored too.
    pub fn factored(&self) -> Self {
        self.normal().factor_where(|_, _| true)
    }

    /// The reciprocal in normal form.
    pub fn reciprocal(&self) -> Self {
        if self.shape.is_none() {
            return self.lazy_reciprocal();
        }
        self.lazy_reciprocal().normal()
    }

    /// Whether this is non-zero on every choice of branches for the roots in it. Roots that
    /// depend on each other, as `sqrt(a^2)` does on `a`, allow values that are not.
    pub fn is_invertible(&self) -> bool {
        let Some(ring) = self.ring() else { return !self.is_zero() };
        let mut suspects =
            self.factors().iter().filter(|f| f.exponent > 0 && ring.has_root(f.factor.degrees()));
        suspects.all(|Power { factor, .. }| {
            (0..3).any(|attempt| has_nonzero_norm(ring, factor.poly(), attempt))
        })
    }

    /// The coefficients of the powers of `var`, which the denominator must not hold.
    pub fn coefficients(&self, var: Var) -> Vec<Self> {
        let Some(ring) = self.ring() else { return vec![self.clone()] };
        let (varying, constant) = self.split(&VarSet::of(var));
        varying
            .numerator_in_place()
            .coefficients(var)
            .into_iter()
            .map(|poly| ring.fraction(poly) * &constant)
            .collect()
    }

    /// One of [`Self::coefficients`].
    pub fn coefficient(&self, var: Var, degree: u32) -> Self {
        match self.ring() {
            Some(ring) => ring.map_numerator(self, var, |poly| poly.coefficient(var, degree)),
            None if degree == 0 => self.clone(),
            None => Self::zero(),
        }
    }

    /// The numerator's monomials in `vars`, each with its cofactor, which keeps the denominator.
    pub fn collect(&self, vars: &VarSet) -> Vec<(Monomial, Self)> {
        let Some(shape) = &self.shape else {
            return Vec::from_iter((!self.is_zero()).then(|| (Monomial::ONE, self.clone())));
        };
        let (inside, outside) = shape.upper.split(vars);
        let (varying, factors): (Factors, Factors) = shape
            .factors
            .iter()
            .cloned()
            .partition(|f| f.exponent > 0 && f.factor.degrees().involves(vars));
        let rest =
            Shape { ring: shape.ring.clone(), upper: outside, lower: shape.lower.clone(), factors }
                .finish(self.scale.clone());
        if varying.is_empty() {
            return vec![(inside, rest)];
        }
        let expanded = super::shared::expand(
            &inside,
            &Integer::one(),
            varying.iter().map(|Power { factor, exponent: e }| (factor, *e as u32)),
        );
        let groups = expanded
            .collect(vars)
            .into_iter()
            .map(|(monomial, poly)| (monomial, shape.ring.fraction(poly) * &rest));
        groups.filter(|(_, cofactor)| !cofactor.is_zero()).collect()
    }

    /// The derivative, given that of each variable.
    pub fn derivative(&self, of_var: &dyn Fn(Var) -> Self) -> Self {
        let Some(ring) = self.ring() else { return Self::zero() };
        if let Some(var) = self.as_var() {
            return of_var(var);
        }
        let mut terms = SmallVec::<[Self; 2]>::new();
        for (monomial, sign) in [(self.upper(), 1), (self.lower(), -1)] {
            for (var, exponent) in monomial.powers() {
                let slope = of_var(var);
                if !slope.is_zero() {
                    terms.push(
                        self * ring.var(var).lazy_reciprocal()
                            * slope
                            * Self::from(sign * i64::from(exponent)),
                    );
                }
            }
        }
        for Power { factor, exponent } in self.factors() {
            let mut slope = Self::zero();
            for var in factor.degrees().vars() {
                let of_var = of_var(var);
                if !of_var.is_zero() {
                    slope = slope + ring.fraction(factor.poly().derivative(var)) * of_var;
                }
            }
            if !slope.is_zero() {
                let mut lowered = Shape::clone(self.shape.as_ref().expect("a factor has a shape"));
                lowered.include(factor, -1);
                terms.push(lowered.finish(&self.scale * &Rational::from(*exponent)) * slope);
            }
        }
        if terms.len() == 1 { terms.swap_remove(0) } else { Self::sum(&terms) }
    }

    /// The partial derivative in a variable that no root depends on.
    pub fn partial(&self, var: Var) -> Self {
        let vars = VarSet::of(var);
        let mut varying =
            self.factors().iter().filter(|power| power.factor.degrees().involves(&vars));
        let is_expanded =
            varying.next().is_none_or(|power| power.exponent == 1 && !self.upper().involves(&vars))
                && varying.next().is_none()
                && !self.lower().involves(&vars);
        match self.ring() {
            Some(ring) if is_expanded && self.involves(&vars) => {
                ring.map_numerator(self, var, |poly| poly.derivative(var))
            }
            _ if is_expanded => Self::zero(),
            _ => self.derivative(&|other| Self::from(i64::from(other == var))),
        }
    }

    /// Puts `value` in place of `var`; none if that divides by zero. Nothing is factored.
    pub fn substitute(&self, var: Var, value: &Self) -> Option<Self> {
        let Some(ring) = self.ring() else { return Some(self.clone()) };
        let (varying, mut product) = self.split(&VarSet::of(var));
        let bare_exponent =
            varying.upper().exponent(var) as i32 - varying.lower().exponent(var) as i32;
        let mut powers = vec![(value.clone(), bare_exponent)];
        for Power { factor, exponent } in varying.factors() {
            let terms = (0..)
                .zip(factor.poly().coefficients(var))
                .map(|(e, poly)| ring.fraction(poly) * value.pow(e));
            powers.push((terms.sum(), *exponent));
        }
        for (base, exponent) in powers {
            if exponent < 0 && base.is_zero() {
                return None;
            }
            product = product * base.pow(exponent);
        }
        Some(product)
    }

    /// The terms of the expanded numerator, each over the denominator.
    pub fn terms(&self) -> Vec<Self> {
        let Some(ring) = self.ring() else {
            return Vec::from_iter((!self.is_zero()).then(|| self.clone()));
        };
        let reduced = self.reduced();
        reduced
            .collect(&reduced.support())
            .into_iter()
            .map(|(monomial, rest)| ring.monomial(monomial) * rest)
            .collect()
    }
}

impl Ring {
    /// The prime factors. Roots count as free variables here.
    fn prime_factors(&self, factor: &Factor) -> Vec<Power> {
        if factor.is_prime() {
            return vec![Power { factor: factor.clone(), exponent: 1 }];
        }
        if factor.degrees().total_degree() == 1 {
            factor.mark_prime();
            return vec![Power { factor: factor.clone(), exponent: 1 }];
        }
        let (mut found, rest) = self.divide_by_known(factor, Factor::is_prime);
        if let Some(rest) = rest {
            for (poly, multiplicity) in factorise(rest.poly()) {
                let prime = if poly == *rest.poly() { rest.clone() } else { Factor::new(poly) };
                prime.mark_prime();
                self.remember(&prime);
                found.push(Power { factor: prime, exponent: multiplicity as i32 });
            }
        }
        found
    }

    /// Applies a linear map on polynomials in `var` to a fraction whose denominator is free of it.
    pub fn map_numerator(&self, value: &Frac, var: Var, change: impl Fn(&Poly) -> Poly) -> Frac {
        let (varying, constant) = value.split(&VarSet::of(var));
        self.fraction(change(&varying.numerator_in_place())) * constant
    }
}

fn product(ring: &Ring, factors: Vec<Power>) -> Frac {
    let mut shape = Shape::empty(ring);
    factors.iter().for_each(|Power { factor, exponent }| shape.include(factor, *exponent));
    shape.finish(Rational::one())
}

fn root_vars(ring: &Ring, value: &Frac) -> VarSet {
    value.support().filter(|var| ring.root(var).is_some())
}

impl Inversion {
    pub(super) fn of(self, value: &Frac) -> Frac {
        match self {
            Self::Normal => value.reciprocal(),
            Self::Lazy => value.split_by_known().lazy_reciprocal(),
        }
    }
}
