//! Absolute values, signs and floors.
//!
//! With [`Settings::expand_signs`](super::Settings), each real factor g of unknown sign gets an
//! atom σ = sign(g) with σ² = 1, and |g| is σ·g. That holds wherever g is not zero.

use super::{Field, Meaning, same};
use crate::algebra::{Frac, Rational};
use crate::error::Result;
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::Sign;
use crate::numeric::{DOUBLE, Evaluator};

struct Switched {
    constant: Frac,
    switches: Frac,
}

impl Field {
    /// A value as a number times powers of letters and of primes.
    pub fn primes(&mut self, value: &Frac) -> (Frac, Vec<(Frac, i32)>) {
        let (mut rest, mut primes) = (value.factor_where(|_, _| true), Vec::new());
        for index in self.triples_in(value) {
            let triple = self.triple(index);
            let exponents;
            (exponents, rest) = self.letter_powers(&rest, &triple);
            let letters = [Letter::S, Letter::C, Letter::D]
                .into_iter()
                .filter(|&letter| exponents[letter as usize] != 0);
            primes.extend(letters.map(|letter| {
                (triple.value(Jacobi::new(letter, Letter::N)), exponents[letter as usize])
            }));
        }
        primes.extend(self.ring.parts(&rest));
        (rest.scale().clone().into(), primes)
    }

    /// σ for one prime, or its sign if that is known.
    pub(super) fn switch(&mut self, prime: &Frac) -> Frac {
        if let Some(sign) = self.sign(prime) {
            return sign.times(Frac::one());
        }
        let known = self.atoms.len();
        let switch = self.kernel(Function::Sign, vec![prime.clone()]);
        if self.atoms.len() > known {
            self.ring.adjoin(known, 2, Frac::one());
            self.suspects = self.suspects.with(known);
        }
        switch
    }

    /// A real value as a constant, and the product of the switches of what varies.
    fn switches(&mut self, value: &Frac) -> Switched {
        let (mut constant, primes) =
            if self.settings.split_roots { self.primes_in_base(value) } else { self.primes(value) };
        let mut switches = Frac::one();
        for (prime, exponent) in primes {
            if !self.varies(&prime) {
                constant = constant * prime.pow(exponent);
            } else if exponent % 2 != 0 {
                switches = switches * self.switch(&prime);
            }
        }
        Switched { constant, switches }
    }

    /// A constant may be zero, so its sign is no switch.
    fn expanded_sign(&mut self, value: &Frac) -> Frac {
        let Switched { constant, switches } = self.switches(value);
        let sign = self.sign_value(&constant);
        switches * sign.unwrap_or_else(|| self.kernel(Function::Sign, vec![constant]))
    }

    fn expands_sign_of(&self, value: &Frac) -> bool {
        self.settings.expand_signs && self.varies(value) && self.is_real(value)
    }

    /// ±1 where the sign is known, and otherwise an atom.
    pub(super) fn sign_value(&mut self, x: &Frac) -> Option<Frac> {
        if self.expands_sign_of(x) {
            return Some(self.expanded_sign(x));
        }
        if x.is_zero() {
            Some(Frac::zero())
        } else {
            self.strict_sign(x).map(|sign| sign.times(Frac::one()))
        }
    }

    /// The letters are positive there, which does not show once dn² is written in sn.
    fn sign_on_first_quarter(&mut self, x: &Frac) -> Option<Sign> {
        let ([triple], true) =
            (&self.triples_in(&x.within(&self.varying))[..], self.settings.first_quarter)
        else {
            return None;
        };
        let (_, rest) = self.letter_powers(&x.normal(), &self.triple(*triple));
        self.sign(&rest)
    }

    /// Takes a factor with a function in it out of |x|, if its sign shows as it is written.
    pub(super) fn absolute_value_as_written(&mut self, x: &Expr) -> Result<Option<Frac>> {
        for (at, factor) in x.factors().iter().enumerate() {
            if factor.has_call()
                && self.is_unbound(factor)
                && let Some(sign) = self.facts.sign(factor)
            {
                let others = [&x.factors()[..at], &x.factors()[at + 1..]].concat();
                let rest = Expr::call(Function::Abs, [Expr::product(others)]);
                return Ok(Some(sign.times(self.read(factor)?) * self.read(&rest)?));
            }
        }
        Ok(None)
    }

    /// ±x where the sign of a real x is known, and otherwise an atom.
    pub(super) fn absolute_value(&mut self, x: &Frac) -> Result<Option<Frac>> {
        if let Some(sign) = self.sign(x).or_else(|| self.sign_on_first_quarter(x)) {
            return Ok(Some(sign.times(x.clone())));
        }
        if self.expands_sign_of(x) {
            let Switched { constant, switches } = self.switches(x);
            let varying = x * constant.lazy_reciprocal();
            return Ok(Some(self.call(Function::Abs, &[constant])? * switches * varying));
        }
        let (varying, constant) = x.split(&self.varying);
        if !varying.is_one()
            && constant.as_rational().is_none()
            && let Some(sign) = self.sign(&varying).or_else(|| self.sign_on_first_quarter(&varying))
        {
            return Ok(Some(self.call(Function::Abs, &[constant])? * sign.times(varying)));
        }
        match self.complex_parts(x).filter(|_| self.has_imaginary_unit(x)) {
            Some([real, imaginary]) => {
                self.sqrt(&(real.pow(2) + imaginary.pow(2)).normal()).map(Some)
            }
            None => Ok(None),
        }
    }

    /// (g²·h)^p as (σ·g)^(2p)·h^p, if the base has such a factor.
    pub(super) fn power_of_square(&mut self, base: &Frac, exponent: &Frac) -> Result<Option<Frac>> {
        if !self.expands_sign_of(base) {
            return Ok(None);
        }
        let (number, primes) = self.primes(base);
        let (squares, others): (Vec<_>, Vec<_>) =
            primes.into_iter().partition(|(prime, count)| count % 2 == 0 && self.varies(prime));
        if squares.is_empty() {
            return Ok(None);
        }
        let rest = others.iter().map(|(prime, count)| prime.pow(*count)).product::<Frac>() * number;
        let mut product = self.power(&rest, exponent)?;
        for (prime, count) in squares {
            let absolute = self.switch(&prime) * prime;
            product =
                product * self.power(&absolute, &(exponent * Frac::from(i64::from(count))))?;
        }
        Ok(Some(product))
    }

    /// (−1)^floor(v/(2K)) is the sign of sn(v), and π takes the place of 2K for the sine.
    pub(super) fn alternating_sign(
        &mut self,
        base: &Expr,
        exponent: &Expr,
    ) -> Result<Option<Frac>> {
        let Some((Function::Floor, [ratio])) =
            exponent.as_call().filter(|_| base.is_integer(-1) && self.settings.expand_signs)
        else {
            return Ok(None);
        };
        let ratio = self.read(ratio)?;
        let below = ratio.lower().vars().find_map(|var| match &self.atom(var).meaning {
            Meaning::Call(Function::EllipticK, k) => {
                Some((self.ring.var(var) * Frac::from(2), k[0].clone()))
            }
            _ => None,
        });
        let (half_period, k) = below.unwrap_or_else(|| (self.leaf(&Expr::pi()), Frac::zero()));
        let modulus = self.modulus_index(&k);
        if !matches!(
            self.regime(modulus),
            crate::facts::Regime::Small
                | crate::facts::Regime::Negative
                | crate::facts::Regime::Zero
        ) {
            return Ok(None);
        }
        let sine = self.call(Function::Sn, &[ratio * half_period, k])?;
        Ok(self.expands_sign_of(&sine).then(|| self.expanded_sign(&sine)))
    }

    /// The floor of a constant that is proved to lie between two whole numbers.
    pub fn floor_value(&mut self, x: &Frac) -> Option<Frac> {
        if let Some(number) = x.as_rational() {
            return Some(number.floor().into());
        }
        if self.varies(x) || self.holds_bound_root(x) {
            return None;
        }
        let sample =
            Evaluator::new(DOUBLE).value(&self.facts.at_point(&self.tree(x), None)).ok()?;
        let nearest = Frac::from(Rational::from(
            Some(sample.re.round().to_f64()).filter(|whole| whole.abs() < 1e15)? as i64,
        ));
        let (floor, log) = self.facts.attempt(|| {
            [nearest.clone(), nearest - Frac::one()].into_iter().find(|floor| {
                (same(x, floor) || self.sign(&(x - floor)) == Some(Sign::Positive))
                    && self.strict_sign(&(floor + Frac::one() - x)) == Some(Sign::Positive)
            })
        });
        floor.inspect(|_| self.facts.keep(log))
    }
}
