//! Merging logarithms: c·log A ± c·log B is c·log(A·B^±1), and log(Aⁿ) is n·log A.

use super::collect::Groups;
use super::{Tidier, smaller};
use crate::algebra::{Frac, Integer, Monomial, Power};
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::normalise::Meaning;

struct Logarithm {
    coefficient: Frac,
    argument: Frac,
    absolute: bool,
}

impl Logarithm {
    fn joins(&self, other: &Self) -> bool {
        self.coefficient.same_shape(&other.coefficient)
            && self.coefficient.scale().abs() == other.coefficient.scale().abs()
    }
}

impl Tidier<'_> {
    /// Joins logarithms whose coefficients are commensurable, where that is smaller.
    pub(super) fn merge_logarithms(&mut self, groups: &mut Groups) {
        let logarithms: Vec<Option<Logarithm>> =
            groups.iter().map(|(key, pieces)| self.logarithm(key, pieces)).collect();
        let has_partner = |logarithm: &Logarithm| {
            logarithms.iter().flatten().filter(|other| other.joins(logarithm)).count() > 1
        };
        // Asking for their signs costs more than all the rest.
        if self.variable.is_some() && !logarithms.iter().flatten().any(has_partner) {
            return;
        }
        let (mut merged, mut others, mut changed) = (Vec::<Logarithm>::new(), Groups::new(), false);
        for ((key, pieces), logarithm) in groups.iter().zip(logarithms) {
            let is_real = |logarithm: &Logarithm| {
                logarithm.absolute || self.field.sign(&logarithm.argument) == Some(Sign::Positive)
            };
            let Some(mut next) = logarithm.filter(is_real) else {
                others.push((key.clone(), pieces.clone()));
                continue;
            };
            if let Some(at) = merged.iter().position(|earlier| earlier.joins(&next)) {
                next = self.joined(merged.remove(at), next);
                changed = true;
            }
            merged.push(next);
        }
        for logarithm in &mut merged {
            changed |= self.variable.is_none() && self.take_out_power(logarithm);
        }
        if !changed {
            return;
        }
        for Logarithm { coefficient, argument, absolute } in
            merged.into_iter().filter(|logarithm| !logarithm.argument.is_one())
        {
            let argument =
                if absolute { self.field.kernel(Function::Abs, vec![argument]) } else { argument };
            let key = self.field.kernel(Function::Log, vec![argument]).upper().clone();
            match others.iter_mut().find(|(earlier, _)| *earlier == key) {
                Some((_, pieces)) => pieces.push(coefficient),
                None => others.push((key, vec![coefficient])),
            }
        }
        *groups = others;
    }

    /// A logarithm with a constant coefficient.
    fn logarithm(&self, key: &Monomial, pieces: &[Frac]) -> Option<Logarithm> {
        let argument_of = |tidier: &Self, value: &Frac, wanted| match &tidier
            .field
            .atom(value.as_var()?)
            .meaning
        {
            Meaning::Call(function, arguments) if *function == wanted => Some(arguments[0].clone()),
            _ => None,
        };
        let argument = argument_of(self, &self.field.ring().monomial(key.clone()), Function::Log)?;
        let coefficient =
            Some(Frac::sum(pieces)).filter(|sum| self.main(&sum.support()).is_empty())?;
        if let Some(argument) = argument_of(self, &argument, Function::Abs) {
            return Some(Logarithm { coefficient, argument, absolute: true });
        }
        Some(Logarithm { coefficient, argument, absolute: false })
    }

    fn joined(&mut self, a: Logarithm, b: Logarithm) -> Logarithm {
        let (above, other) =
            if a.coefficient.scale() < b.coefficient.scale() { (b, a) } else { (a, b) };
        let exponent = if above.coefficient.scale() == other.coefficient.scale() { 1 } else { -1 };
        let argument = &above.argument * other.argument.pow(exponent);
        let as_written = Expr::product([
            self.argument(&above.argument),
            self.argument(&other.argument).powi(exponent.into()),
        ]);
        let tree = smaller(self.argument(&argument), as_written);
        self.field.spell_as(&argument, tree);
        Logarithm {
            coefficient: above.coefficient,
            argument,
            absolute: above.absolute || other.absolute,
        }
    }

    /// For a positive argument that is a power or a root of something smaller.
    fn take_out_power(&mut self, logarithm: &mut Logarithm) -> bool {
        let ring = self.field.ring().clone();
        let (mut power, mut raised) = (1, logarithm.argument.clone());
        while !logarithm.absolute
            && power < 8
            && ring.has_root(raised.upper())
            && raised.factors().iter().all(|factor| !ring.has_root(factor.factor.degrees()))
        {
            (power, raised) = (2 * power, raised.pow(2));
        }
        let exponents = raised.factors().iter().map(|factor| i64::from(factor.exponent)).chain(
            raised
                .upper()
                .powers()
                .chain(raised.lower().powers())
                .map(|(_, exponent)| exponent.into()),
        );
        let common = exponents
            .fold(Integer::zero(), |all, next| all.gcd(&next.into()))
            .to_i64()
            .filter(|&common| common > 0 && raised.scale().abs().is_one())
            .unwrap_or(1) as i32;
        let below = ring.monomial(raised.lower().map(|_, e| e / common as u32)).lazy_reciprocal();
        let factors = raised
            .factors()
            .iter()
            .map(|Power { factor, exponent: e }| ring.factor(factor, e / common));
        let base = if common == 1 {
            raised.clone()
        } else {
            factors.product::<Frac>()
                * ring.monomial(raised.upper().map(|_, e| e / common as u32))
                * below
        };
        let Some(base) =
            self.field.sign(&base).filter(|_| !logarithm.absolute).map(|sign| sign.times(base))
        else {
            return false;
        };
        let flip = if self.product(&base.lazy_reciprocal()).size() < self.product(&base).size() {
            -1
        } else {
            1
        };
        if self.product(&base.pow(flip)).size() >= self.argument(&logarithm.argument).size() {
            return false;
        }
        (logarithm.coefficient, logarithm.argument) =
            (&logarithm.coefficient * Frac::ratio((flip * common).into(), power), base.pow(flip));
        true
    }
}
