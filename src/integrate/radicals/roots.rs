//! The real factors of a polynomial of degree at most 4, by square and cube roots where those are
//! short, and otherwise by `root`.

use super::{T, Work, at};
use crate::algebra::{Divisor, Frac, Inversion};
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::order::Ordered;

/// A polynomial is a constant times these.
#[derive(Default)]
pub struct Factors {
    /// The real roots as linear forms, from the least.
    pub linear: Vec<Frac>,
    /// Quadratics with no real root.
    pub pairs: Vec<Frac>,
}

pub fn lead(polynomial: &Frac) -> Frac {
    polynomial.coefficients(T).pop().unwrap_or_else(Frac::zero)
}

/// Where a linear form vanishes.
pub fn zero_of(form: &Frac) -> Frac {
    -at(form, &Frac::zero()) * lead(form).lazy_reciprocal()
}

pub fn discriminant(quadratic: &Frac) -> Frac {
    let coefficients = quadratic.coefficients(T);
    (coefficients[1].pow(2) - Frac::from(4) * &coefficients[0] * &coefficients[2]).reduced()
}

impl Work<'_> {
    /// The pattern of the roots and their order are logged.
    pub(super) fn real_factors(&mut self, polynomial: &Frac) -> Result<Factors> {
        let (mut placed, mut pairs) = (Vec::new(), Vec::new());
        for (source, prime) in self.primes(polynomial).iter().enumerate() {
            let factors = self.factors_of_prime(prime)?;
            pairs.extend(factors.pairs);
            for form in factors.linear {
                placed.push((self.estimate(&zero_of(&form))?, source, form));
            }
        }
        placed.order_by(|(a, ..), (b, ..)| a.total_cmp(b));
        for pair in placed.windows(2) {
            let [(_, low_source, low), (_, high_source, high)] = pair else { continue };
            let gap = zero_of(high) - zero_of(low);
            if low_source != high_source && self.strict_side(&gap)? == Sign::Negative {
                return Err(self.undecided(&gap));
            }
        }
        Ok(Factors { linear: placed.into_iter().map(|(.., form)| form).collect(), pairs })
    }

    pub(super) fn factors_of_prime(&mut self, prime: &Frac) -> Result<Factors> {
        self.strict_side(&lead(prime))?;
        match prime.degree(T) {
            1 => Ok(Factors { linear: vec![prime.clone()], pairs: Vec::new() }),
            2 => self.factors_of_quadratic(prime),
            3 => self.factors_of_cubic(prime),
            _ => self.factors_of_quartic(prime),
        }
    }

    fn factors_of_quadratic(&mut self, prime: &Frac) -> Result<Factors> {
        let discriminant = discriminant(prime);
        if self.strict_side(&discriminant)? == Sign::Negative {
            return Ok(Factors { linear: Vec::new(), pairs: vec![prime.clone()] });
        }
        let (root, slope) = (self.field.sqrt(&discriminant)?, prime.partial(T));
        let linear =
            [&slope + &root, slope - root].map(|form| form.reduced().within(self.field.varying()));
        Ok(Factors { linear: linear.to_vec(), pairs: Vec::new() })
    }

    /// The coefficients of the monic polynomial in t − centre that lacks its second term.
    fn depressed(&self, prime: &Frac) -> (Frac, Vec<Frac>) {
        let (monic, degree) = (prime / lead(prime), prime.degree(T));
        let centre = -&monic.coefficients(T)[degree as usize - 1] * Frac::ratio(1, degree.into());
        let coefficients = at(&monic, &(self.field.ring().var(T) + &centre)).coefficients(T);
        (centre, coefficients)
    }

    fn factors_of_cubic(&mut self, prime: &Frac) -> Result<Factors> {
        let (centre, coefficients) = self.depressed(prime);
        let (q, p) = (&coefficients[0], &coefficients[1]);
        if p.is_zero() {
            let side = self.strict_side(q)?;
            let root = side.times(self.field.power(&side.times(q.clone()), &Frac::ratio(1, 3))?);
            // Over the root's own denominator no power of it passes 1/3.
            let t = self.field.ring().var(T) - centre;
            let (above, below) = self.cube_root_halves(q, root)?;
            let t = t * below;
            let pair = t.pow(2) - &t * &above + above.pow(2);
            return Ok(Factors { linear: vec![t + above], pairs: vec![pair] });
        }
        let discriminant = -(Frac::from(4) * p.pow(3) + Frac::from(27) * q.pow(2));
        let count = if self.strict_side(&discriminant)? == Sign::Positive { 3 } else { 1 };
        self.by_real_roots(prime, count)
    }

    /// A cube root of `cube` as the quotient of those of its numerator and its denominator.
    fn cube_root_halves(&mut self, cube: &Frac, root: Frac) -> Result<(Frac, Frac)> {
        let below = cube.denominator();
        if below.is_one() {
            return Ok((root, below));
        }
        let below = self.strict_side(&below)?.times(below);
        let below = self.field.power(&below, &Frac::ratio(1, 3))?;
        Ok((root * &below, below))
    }

    fn factors_of_quartic(&mut self, prime: &Frac) -> Result<Factors> {
        let (centre, coefficients) = self.depressed(prime);
        let (r, q, p) = (&coefficients[0], &coefficients[1], &coefficients[2]);
        let (t, number) = (self.field.ring().var(T), Frac::from);
        let invariants = [
            p.pow(2) + number(12) * r,
            number(2) * p.pow(3) - number(72) * p * r + number(27) * q.pow(2),
        ];
        let discriminant = number(4) * invariants[0].pow(3) - invariants[1].pow(2);
        if self.strict_side(&discriminant)? == Sign::Negative {
            return self.by_real_roots(prime, 2);
        }
        if self.side(p).ok() == Some(Sign::Negative)
            && self.side(&(number(4) * r - p.pow(2))).ok() == Some(Sign::Negative)
        {
            return self.by_real_roots(prime, 4);
        }
        // Descartes' factors t² ± s·t + …, where s² is the one positive root of the resolvent.
        let resolvent =
            t.pow(3) + number(2) * p * t.pow(2) + (p.pow(2) - number(4) * r) * &t - q.pow(2);
        let square = self.greatest_root(&resolvent)?;
        let s = self.field.sqrt(&square)?;
        let (mean, skew) = ((p + &square) * Frac::ratio(1, 2), q * (&s + &s).lazy_reciprocal());
        let t = t - centre;
        let pairs = vec![t.pow(2) + &s * &t + &mean - &skew, t.pow(2) - s * &t + mean + skew];
        Ok(Factors { linear: Vec::new(), pairs })
    }

    /// For a cubic whose roots are all real.
    fn greatest_root(&mut self, cubic: &Frac) -> Result<Frac> {
        let primes = self.primes(cubic);
        if primes.len() == 1 {
            return self.real_root(cubic, 3);
        }
        let factors = self.real_factors(cubic)?;
        factors
            .linear
            .last()
            .map(|form| zero_of(form).normal())
            .ok_or_else(|| self.undecided(cubic))
    }

    fn real_root(&mut self, polynomial: &Frac, index: i64) -> Result<Frac> {
        let tree = self.text(&polynomial.within(self.field.varying()));
        let tree = if tree.has_minus_sign() && tree.terms().len() == 1 { -tree } else { tree };
        let name = Expr::fresh_symbol(&[&tree], &["z", "r", "w"]);
        let tree = tree.substitute(&[(self.task.variable, name.clone())]);
        self.field.read(&Expr::call(Function::Root, [tree, name, Expr::integer(index)]))
    }

    fn by_real_roots(&mut self, prime: &Frac, count: i64) -> Result<Factors> {
        let (mut linear, mut rest) = (Vec::new(), prime.clone());
        for index in 1..=count {
            let form = self.field.ring().var(T) - self.real_root(prime, index)?;
            rest = Divisor::new(self.field.ring(), &form, T, Inversion::Lazy).quotient(&rest);
            linear.push(form);
        }
        Ok(Factors { linear, pairs: Vec::from_iter((rest.degree(T) == 2).then_some(rest)) })
    }
}
