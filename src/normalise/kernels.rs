//! Values of functions other than the twelve: special values and symmetries first, then an atom.

use super::{Field, Meaning, same};
use crate::algebra::{Frac, Rational};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::{Regime, Sign};
use crate::rules;

fn singular(function: Function) -> Error {
    Error::pole(format!("{} is at a pole or a singular point", function.name()))
}

fn is_call(meaning: &Meaning, function: Function, arguments: &[Frac]) -> bool {
    matches!(meaning, Meaning::Call(called, values) if *called == function && values.iter().zip(arguments).all(|(a, b)| same(a, b)))
}

impl Field {
    /// The value of a call: reduced by the rules where they apply, and otherwise an atom.
    pub fn call(&mut self, function: Function, arguments: &[Frac]) -> Result<Frac> {
        let twelve = match (function.jacobi(), function.as_degenerate()) {
            (Some(jacobi), _) => Some((jacobi, arguments[1].clone())),
            (_, degenerate) => degenerate.map(|(jacobi, k)| (jacobi, Frac::from(k as i64))),
        };
        if let Some((jacobi, k)) = twelve {
            let modulus = self.modulus_index(&k);
            let letters = self.letters(&arguments[0], modulus)?;
            return self.quotient(&letters, jacobi).ok_or_else(|| singular(function));
        }
        if function.takes_modulus() {
            return self.elliptic(function, arguments);
        }
        if let Some(value) = self.part_or_carlson_value(function, arguments)? {
            return Ok(value);
        }
        if let Some(value) = self.elementary_value(function, &arguments[0])? {
            return Ok(value);
        }
        Ok(self.kernel(function, arguments.to_vec()))
    }

    /// The function's own atom, with no rule applied but its parity.
    pub fn kernel(&mut self, function: Function, mut arguments: Vec<Frac>) -> Frac {
        // An odd function of sign(g)·x is sign(g) times that of x.
        let is_switch = |&var: &usize| {
            self.ring.root(var).is_some()
                && matches!(self.atom(var).meaning, Meaning::Call(Function::Sign, _))
        };
        let switch = arguments[0]
            .upper()
            .vars()
            .filter(|_| function.is_odd() && function != Function::Sign)
            .find(is_switch);
        if let Some(var) = switch {
            arguments[0] = arguments[0].without_power_of(var);
            return self.ring.var(var) * self.kernel(function, arguments);
        }
        let symmetric = function.is_odd() || function.is_even();
        if symmetric && self.settings.split_roots && !self.varies(&arguments[0]) {
            arguments[0] = arguments[0].reduced();
        }
        // The sign of the scale says nothing of two spellings that roots make equal.
        let is_known_at = |first: &Frac| {
            let is_it =
                |atom: &super::Atom| is_call(&atom.meaning, function, std::slice::from_ref(first));
            self.atoms.iter().any(is_it)
        };
        let negated = match &arguments[..] {
            _ if !symmetric => false,
            [x] if self.ring.holds_root(x) && is_known_at(x) => false,
            [x] if self.ring.holds_root(x) && is_known_at(&-x) => true,
            _ => arguments[0].scale().is_negative() && !self.is_written_sum(&arguments[0]),
        };
        if negated {
            arguments[0] = -&arguments[0];
        }
        let is_it = |meaning: &Meaning| is_call(meaning, function, &arguments);
        let atom = self.find_or_add(is_it, || Meaning::Call(function, arguments.clone()));
        if negated && function.is_odd() { -atom } else { atom }
    }

    fn elementary_value(&mut self, function: Function, x: &Frac) -> Result<Option<Frac>> {
        use Function::{Abs, Acos, Acosh, Acot, Acoth, Asin, Asinh, Atan, Atanh, Exp, Log};
        let inner = x.as_var().and_then(|var| {
            if let Meaning::Call(inner, values) = &self.atom(var).meaning {
                Some((*inner, values[0].clone()))
            } else {
                None
            }
        });
        if let (Atanh, Some(&Meaning::Jacobi(triple, Jacobi::SN))) = (
            function,
            x.unscaled()
                .as_var()
                .filter(|_| x.scale().abs().is_one())
                .map(|var| &self.atom(var).meaning),
        ) {
            let triple = self.triple(triple);
            if self.modulus(triple.modulus).degenerate() == Some(1)
                && self.is_real(&triple.argument)
            {
                return Ok(Some(&triple.argument * Frac::from(x.scale().clone())));
            }
        }
        let twelfths_of_pi = match (function, x.as_integer(), inner) {
            (Log, Some(0), _) | (Atanh | Acoth, Some(1 | -1), _) => return Err(singular(function)),
            (Atanh | Acoth, ..)
                if !self.varies(x) && self.ring.holds_root(x) && x.pow(2).equals(&Frac::one()) =>
            {
                return Err(singular(function));
            }
            (Atan | Acot, None, _)
                if !self.varies(x)
                    && self.has_imaginary_unit(x)
                    && x.pow(2).equals(&Frac::from(-1)) =>
            {
                return Err(singular(function));
            }
            (Log | Acos | Acosh, Some(1), _) | (Asin | Atan | Asinh | Atanh | Abs, Some(0), _) => {
                return Ok(Some(Frac::zero()));
            }
            (Exp, _, Some((Log, value))) => return Ok(Some(value)),
            (Log, _, Some((Exp, value))) if self.is_real(&value) => return Ok(Some(value)),
            (Exp, ..) => {
                return x
                    .terms()
                    .iter()
                    .map(|term| self.exp_of_term(term))
                    .product::<Result<_>>()
                    .map(Some);
            }
            (Log, ..) if self.splits_logarithms => return Ok(self.logarithm_over_primes(x)),
            (Abs, ..) => return self.absolute_value(x),
            (Acos | Acot, Some(0), _) => Some(6),
            (Acos, Some(-1), _) => Some(12),
            (Asin | Atan, ..) if !self.varies(x) => self.standard_angle(function, x),
            (Acos, ..) if !self.varies(x) => {
                self.standard_angle(Asin, x).map(|twelfths| 6 - twelfths)
            }
            _ => None,
        };
        Ok(twelfths_of_pi.map(|twelfths| self.leaf(&Expr::pi()) * Frac::ratio(twelfths, 12)))
    }

    /// So that log 4 − 2·log 2 is seen to be zero.
    fn logarithm_over_primes(&mut self, x: &Frac) -> Option<Frac> {
        let number = x.as_rational().filter(|number| !number.is_negative())?;
        let mut terms = Vec::new();
        for (whole, side) in [(number.numerator(), 1), (number.denominator(), -1)] {
            for (factor, count) in crate::algebra::small_factors(whole) {
                terms.push(
                    self.kernel(Function::Log, vec![factor.into()])
                        * Frac::from(side * i64::from(count)),
                );
            }
        }
        Some(Frac::sum(&terms))
    }

    fn part_or_carlson_value(
        &mut self,
        function: Function,
        arguments: &[Frac],
    ) -> Result<Option<Frac>> {
        Ok(match (function, arguments) {
            (Function::Re, [x]) => self.complex_parts(x).map(|[real, _]| real),
            (Function::Im, [x]) => self.complex_parts(x).map(|[_, imaginary]| imaginary),
            (Function::Sign, [x]) => self.sign_value(x),
            (Function::Floor, [x]) => self.floor_value(x),
            (Function::Atan2, [y, x]) if y.is_zero() => {
                self.strict_sign(x).map(|side| match side {
                    Sign::Positive => Frac::zero(),
                    Sign::Negative => self.leaf(&Expr::pi()),
                })
            }
            (Function::Rc, [_, y]) if y.is_zero() => return Err(singular(function)),
            (Function::Rc, [x, y]) if same(x, y) => Some(self.power(x, &Frac::ratio(-1, 2))?),
            (Function::Rj, [x, y, z, p]) => [[y, z, x], [z, x, y], [x, y, z]]
                .into_iter()
                .find(|order| same(order[2], p))
                .map(|order| self.kernel(Function::Rd, order.map(Frac::clone).to_vec())),
            _ => None,
        })
    }

    fn exp_of_term(&mut self, term: &Frac) -> Result<Frac> {
        if self.has_imaginary_unit(term) {
            let (unit, circular) = (self.imaginary_unit(), self.modulus_index(&Frac::zero()));
            let angle = [(term / &unit).reduced()];
            if self.amplitude_in(&angle[0], circular).is_some() {
                return Ok(
                    self.call(Function::Cos, &angle)? + unit * self.call(Function::Sin, &angle)?
                );
            }
        }
        fn exponent_of(meaning: &Meaning) -> Option<&Frac> {
            if let Meaning::Call(Function::Exp, values) = meaning { values.first() } else { None }
        }
        Ok(self.exponential(term, exponent_of, |exponent| {
            Meaning::Call(Function::Exp, vec![exponent])
        }))
    }

    /// An arcsine or arctangent in twelfths of π, at the angles everyone knows.
    fn standard_angle(&mut self, function: Function, x: &Frac) -> Option<i64> {
        let square = x.pow(2).as_rational().filter(|square| !square.is_negative())?.clone();
        let sine_squared = if function == Function::Atan {
            &square / &(&square + &Rational::one())
        } else {
            square
        };
        let twelfths = match Frac::from(sine_squared * Rational::from(4)).as_integer()? {
            quarters @ 1..=3 => quarters + 1,
            4 => 6,
            _ => return None,
        };
        Some(if self.sign(x)? == Sign::Positive { twelfths } else { -twelfths })
    }

    fn elliptic(&mut self, function: Function, given: &[Frac]) -> Result<Frac> {
        let mut arguments = given.to_vec();
        let last = arguments.len() - 1;
        let modulus = self.modulus_index(&arguments[last]);
        arguments[last] = self.modulus(modulus).k.clone();
        let all: Vec<&Frac> = arguments.iter().collect();
        let degenerate =
            self.modulus(modulus).degenerate().and_then(|k| rules::of("degenerate", function, k));
        let degenerate =
            degenerate.filter(|_| self.is_on_usual_sheet(function, &arguments[0], modulus));
        if let Some(rule) = degenerate.or_else(|| rules::of("definitions", function, 0)) {
            return self.apply(rule, &all);
        }
        if matches!(function, Function::Pi | Function::EllipticPi)
            && let Some(value) = self.at_special_characteristic(function, &arguments, modulus)?
        {
            return Ok(value);
        }
        if function == Function::Pi && self.is_at_pole_of_third_kind(&arguments)? {
            return Err(singular(function));
        }
        if let Some(rule) =
            rules::of("real-modulus", function, 0).filter(|_| self.has_real_image(modulus))
        {
            return self.apply(rule, &all);
        }
        if let Some(jacobi) = function.inverted() {
            self.inverse(jacobi, &arguments[0], modulus)
        } else if function.takes_argument() {
            self.quasi_periodic(function, arguments, modulus)
        } else if function.takes_amplitude() {
            self.of_amplitude(function, arguments, modulus)
        } else {
            Ok(self.kernel(function, arguments))
        }
    }

    /// Whether a function's rule for k = 0 or k = 1 holds at this first argument.
    fn is_on_usual_sheet(&mut self, function: Function, x: &Frac, modulus: usize) -> bool {
        match function {
            Function::Arcdn | Function::Arcnd => self.decide(x) == Some(Sign::Positive),
            // atan(sinh x) is am only between the poles at ±iπ/2.
            Function::Am if self.has_imaginary_unit(x) && self.modulus(modulus).m.is_one() => {
                let half_pi = self.leaf(&Expr::pi()) * Frac::ratio(1, 2);
                self.complex_parts(x).is_some_and(|[_, height]| {
                    self.decide(&(half_pi.pow(2) - height.pow(2))) == Some(Sign::Positive)
                })
            }
            _ => true,
        }
    }

    /// For the arguments u, n and k of Pi.
    pub fn is_at_pole_of_third_kind(&mut self, arguments: &[Frac]) -> Result<bool> {
        let [u, n, k] = arguments else { return Ok(false) };
        if self.varies(u)
            || self.facts.unlogged(|| self.sign(&(Frac::one() - n))) == Some(Sign::Positive)
        {
            return Ok(false);
        }
        let modulus = self.modulus_index(k);
        let letters = self.letters(u, modulus)?;
        Ok((n * letters[Letter::S].pow(2)).equals(&letters[Letter::N].pow(2)))
    }

    /// Whether m is negative, and the problem also has the modulus that it transforms to.
    fn has_real_image(&self, modulus: usize) -> bool {
        let m = &self.moduli[modulus].m;
        let is_image =
            |other: &super::Modulus| !other.m.is_zero() && (m * &other.m).equals(&(m + &other.m));
        self.moduli.len() > 1
            && self.moduli.iter().any(is_image)
            && self.sign(m) == Some(Sign::Negative)
    }

    fn at_special_characteristic(
        &mut self,
        function: Function,
        arguments: &[Frac],
        modulus: usize,
    ) -> Result<Option<Frac>> {
        let (n, k, m) = (
            &arguments[arguments.len() - 2],
            &arguments[arguments.len() - 1],
            self.modulus(modulus).m.clone(),
        );
        if let Some(at) =
            [Frac::zero(), Frac::one(), m.clone()].iter().position(|special| same(n, special))
        {
            // At k = 0 and k = 1 the last two rows divide by zero.
            if at == 0 || self.modulus(modulus).degenerate().is_none() {
                return self
                    .apply(
                        rules::row("characteristics", function.name()).rule(at),
                        &[&arguments[0], k][3 - arguments.len()..],
                    )
                    .map(Some);
            }
        }
        let is_sine = |index: &usize| {
            self.triple(*index).modulus == modulus
                && same(&(&m * self.triple(*index).value(Jacobi::SN).pow(2)), n)
        };
        match self
            .triples_in(n)
            .into_iter()
            .find(is_sine)
            .filter(|_| function == Function::EllipticPi)
        {
            Some(index) if self.is_real(&self.triple(index).argument) => self
                .apply(
                    rules::row("jacobi-form", function.name()).rule(0),
                    &[&self.triple(index).argument, k],
                )
                .map(Some),
            _ => Ok(None),
        }
    }

    /// The integrals of an amplitude, with whole half turns taken out of it.
    fn of_amplitude(
        &mut self,
        function: Function,
        mut arguments: Vec<Frac>,
        modulus: usize,
    ) -> Result<Frac> {
        if self.modulus(modulus).m.is_zero() && function != Function::LegendrePi {
            return Ok(arguments.swap_remove(0));
        }
        if function == Function::LegendrePi && arguments[1].is_zero() {
            return self.call(Function::LegendreF, &[arguments[0].clone(), arguments[2].clone()]);
        }
        if let Some(value) = self.of_jacobi_amplitude(function, &arguments, modulus)? {
            return Ok(value);
        }
        let circular = self.modulus_index(&Frac::zero());
        let periods = self.periods(&arguments[0], circular);
        let is_complete = periods.rest.is_zero() && periods.real.is_integer();
        let half_turns = ((&periods.real + &Rational::one()) / Rational::from(2)).floor();
        let quarters = if is_complete {
            Frac::from(periods.real.clone())
        } else {
            Frac::from(half_turns) * Frac::from(2)
        };
        if quarters.is_zero() {
            return Ok(if is_complete { quarters } else { self.kernel(function, arguments) });
        }
        let complete = self.apply(
            rules::row("complete", function.name()).rule(0),
            &arguments[1..].iter().collect::<Vec<_>>(),
        )?;
        arguments[0] = &arguments[0] - periods.quarter(0) * &quarters;
        Ok(complete * quarters
            + if is_complete { Frac::zero() } else { self.kernel(function, arguments) })
    }

    /// am, epsilon, Theta or Pi at an argument that holds no period: at F(φ), or at a sum.
    fn off_periods(
        &mut self,
        function: Function,
        mut arguments: Vec<Frac>,
        modulus: usize,
    ) -> Result<Frac> {
        if let Some((multiple @ (1 | -1), inverse, inner)) = self.inverse_in(&arguments[0], modulus)
            && let Some(rule) = rules::of("of-amplitude", function, 0)
            && let Some(amplitude) = match inverse {
                Function::LegendreF => Some(inner[0].clone()),
                _ => self.amplitude_of_inverse(inverse, &inner)?,
            }
        {
            arguments[0] = amplitude * Frac::from(multiple);
            return self.apply(rule, &arguments.iter().collect::<Vec<_>>());
        }
        // A call that was once kept whole must stay so, whatever triples have come since.
        let is_whole = self.atoms.iter().any(|atom| is_call(&atom.meaning, function, &arguments));
        if let Some(rule) = rules::of("sums", function, 0).filter(|_| !is_whole)
            && let Some([first, second]) = self.as_sum(&arguments[0], modulus)
        {
            return self.apply(rule, &[&first, &second, &arguments[1]]);
        }
        Ok(self.kernel(function, arguments))
    }

    /// am, epsilon, Theta and Pi, with whole periods taken out of the argument.
    fn quasi_periodic(
        &mut self,
        function: Function,
        mut arguments: Vec<Frac>,
        modulus: usize,
    ) -> Result<Frac> {
        let periods = self.periods(&arguments[0], modulus);
        if arguments[0].is_zero() && function.is_odd() {
            return Ok(Frac::zero());
        }
        if periods.real.is_zero()
            || !periods.imaginary.is_zero()
            || !matches!(self.regime(modulus), Regime::Small | Regime::Negative)
        {
            return self.off_periods(function, arguments, modulus);
        }
        let row = rules::row("periods", function.name());
        let parameters = arguments.split_off(1);
        let others: Vec<&Frac> = parameters.iter().collect();
        // Leaves a multiple of K in (−1, 1].
        let halves =
            Rational::from(-((&Rational::one() - &periods.real) / Rational::from(2)).floor());
        let left = &periods.real - &(&halves + &halves);
        let gain = if halves.is_zero() {
            Frac::zero()
        } else {
            self.apply(row.rule(0), &others)? * Frac::from(halves)
        };
        let special = [Rational::one(), Rational::new(1, 2)]
            .iter()
            .position(|at| *at == left.abs())
            .and_then(|at| row.get(at + 1));
        let rest = &periods.rest + periods.quarter(0) * Frac::from(left.clone());
        let value = match (
            special.filter(|_| periods.rest.is_zero()),
            rules::of("quarter", function, 0).filter(|_| left.is_one()),
        ) {
            (Some(rule), _) => {
                self.apply(rule, &others)?
                    * Frac::from(if left.is_negative() && function.is_odd() { -1 } else { 1 })
            }
            (_, Some(rule)) => self.apply(rule, &[&periods.rest, &parameters[0]])?,
            _ if rest.is_zero() && function.is_odd() => Frac::zero(),
            _ => self.off_periods(
                function,
                [rest].into_iter().chain(parameters.iter().cloned()).collect(),
                modulus,
            )?,
        };
        Ok(gain + value)
    }
}
