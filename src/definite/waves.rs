//! An integrand as a sum of waves: xʲ·R(v)·cos ωv and xʲ·R(v)·sin ωv, where R is rational in the
//! Jacobi or hyperbolic functions of v, and v is linear in the variable x.

use std::rc::Rc;

use crate::algebra::{Frac, Var, VarSet};
use crate::error::Result;
use crate::expr::{Expr, Function, Letter};
use crate::facts::Facts;
use crate::normalise::{Field, Settings, Triple};
use crate::verify::Differentiator;

pub struct Waves {
    pub field: Field,
    pub triple: Rc<Triple>,
    /// dv/dx.
    pub slope: Frac,
    pub list: Vec<Wave>,
}

pub struct Wave {
    /// ω. No two waves have the same or opposite ones.
    pub frequency: Frac,
    pub cosine: Frac,
    pub sine: Frac,
}

/// A part of a wave that is even or odd in v, and keeps or changes its sign over each half period.
pub struct Class {
    /// A product of sn, cn and dn and a rational function of sn², in a symbol for v.
    pub function: Expr,
    /// The factors of its denominator, as polynomials in sn with the variable `triple.z`.
    pub denominator: Frac,
    pub is_odd: bool,
    /// Whether it changes its sign over 2K, and over 2iK′.
    pub turns_along: bool,
    pub turns_across: bool,
    /// The power of v that multiplies it.
    pub power: u32,
}

/// Whether a part is a circular function or an exponential of something imaginary that varies.
pub fn is_wave(part: &Expr, variable: &str) -> bool {
    part.depends_on(variable)
        && match part.as_call() {
            Some((Function::Sin | Function::Cos, _)) => true,
            Some((Function::Exp, [exponent])) => exponent.has_imaginary_unit(),
            _ => false,
        }
}

/// The tree with a symbol for e^(iθ) in each wave, and each θ with its symbol.
fn with_phasors(integrand: &Expr, variable: &str) -> (Expr, Vec<(Expr, Expr)>) {
    let i = Expr::imaginary_unit;
    let angle = |call: &Expr| {
        call.as_call().map(|(function, arguments)| match function {
            Function::Exp => -i() * arguments[0].clone(),
            _ => arguments[0].clone(),
        })
    };
    let mut phasors: Vec<(Expr, Expr)> = Vec::new();
    integrand.visit(&mut |part| {
        let new = angle(part).filter(|angle| {
            is_wave(part, variable) && phasors.iter().all(|(known, _)| known != angle)
        });
        phasors.extend(new.map(|angle| (angle, Expr::symbol(&format!("\0{}", phasors.len())))));
    });
    let replaced = integrand.replace(&|part| {
        let (function, arguments) = part.as_call().filter(|_| part.depends_on(variable))?;
        if function == Function::Exp && !is_wave(part, variable) {
            return Some(Expr::sum(
                [Function::Cosh, Function::Sinh].map(|half| Expr::call(half, arguments.to_vec())),
            ));
        }
        let angle = angle(part).filter(|_| is_wave(part, variable))?;
        let (_, phasor) = phasors.iter().find(|(known, _)| *known == angle)?;
        Some(match function {
            Function::Cos => (phasor.clone() + phasor.reciprocal()) / Expr::integer(2),
            Function::Sin => i() * (phasor.reciprocal() - phasor.clone()) / Expr::integer(2),
            _ => phasor.clone(),
        })
    });
    (replaced, phasors)
}

impl Waves {
    /// None for an integrand of another kind. Its amplitudes may still hold roots.
    pub fn of(facts: &Facts, integrand: &Expr, variable: &str) -> Result<Option<Self>> {
        let (replaced, phasors) = with_phasors(integrand, variable);
        // A phasor's symbol would pass for real inside a function or a root.
        let holds_phasor = |part: &Expr| {
            phasors
                .iter()
                .any(|(_, symbol)| symbol.as_symbol().is_some_and(|name| part.depends_on(name)))
        };
        if replaced
            .find(&|part| (part.as_call().is_some() || part.is_root()) && holds_phasor(part))
            .is_some()
        {
            return Ok(None);
        }
        let mut field = Field::new(facts, Some(variable), &[&replaced], Settings::default())?;
        let value = field.read(&replaced)?;
        let [triple] = &field.varying_triples()[..] else { return Ok(None) };
        let slope = Differentiator::new(&mut field).of(&triple.argument)?;
        let vars: Vec<Var> =
            phasors.iter().filter_map(|(_, symbol)| field.leaf(symbol).as_var()).collect();
        let all = VarSet::from_iter(vars.iter().copied());
        let shift = value.lower().within(&all);
        let value = value * field.ring().monomial(shift.clone());

        if field.varies(&slope)
            || slope.is_zero()
            || !field.is_real(&triple.argument)
            || value.denominator().involves(&all)
        {
            return Ok(None);
        }
        let mut waves = Self { triple: triple.clone(), slope, list: Vec::new(), field };
        let angles =
            phasors.iter().map(|(angle, _)| waves.field.read(angle)).collect::<Result<Vec<_>>>()?;
        for (key, amplitude) in value.collect(&all) {
            let multiple = |var: Var| {
                Frac::from(i64::from(key.exponent(var)) - i64::from(shift.exponent(var)))
            };
            let angle: Frac =
                vars.iter().zip(&angles).map(|(&var, angle)| multiple(var) * angle).sum();
            if !waves.add(&angle.normal(), amplitude)? {
                return Ok(None);
            }
        }
        Ok(Some(waves))
    }

    /// Adds amplitude·e^(i·angle); false if the angle is not real and linear.
    fn add(&mut self, angle: &Frac, amplitude: Frac) -> Result<bool> {
        let field = &mut self.field;
        let frequency = (Differentiator::new(field).of(angle)? / &self.slope).normal();
        let phase = [(angle - &frequency * &self.triple.argument).normal()];
        if field.varies(&frequency) || !field.is_real(angle) {
            return Ok(false);
        }
        let i = field.imaginary_unit();
        let cosine = amplitude
            * (field.call(Function::Cos, &phase)? + &i * field.call(Function::Sin, &phase)?);
        let (frequency, sine) = match frequency.scale().is_negative() {
            _ if frequency.is_zero() => (frequency, Frac::zero()),
            true => (-frequency, -i * &cosine),
            false => (frequency, i * &cosine),
        };
        match self.list.iter_mut().find(|wave| wave.frequency.equals(&frequency)) {
            Some(wave) => (wave.cosine, wave.sine) = (&wave.cosine + cosine, &wave.sine + sine),
            None => self.list.push(Wave { frequency, cosine, sine }),
        }
        Ok(true)
    }

    /// v where the variable has this value.
    pub fn argument_at(&mut self, end: &Expr) -> Result<Frac> {
        let end = self.field.read(end)?;
        Ok((&self.triple.argument + &self.slope * (end - self.field.ring().var(0))).normal())
    }

    pub fn modulus(&self) -> Expr {
        let k = &self.field.modulus(self.triple.modulus).k;
        self.field.written(k).unwrap_or_else(|| self.field.tree(k))
    }

    /// A value as a tree in which the variable's own name stands for v.
    pub fn in_argument(&self, value: &Frac) -> Expr {
        let (name, x) = (self.field.variable_name().unwrap_or_default(), self.field.ring().var(0));
        let v = Expr::symbol(name);
        let old = (v.clone() - self.field.tree(&(&self.triple.argument - &self.slope * x)))
            / self.field.tree(&self.slope);
        self.field.tree(value).replace(&|part| match part.as_quotient() {
            Some((jacobi, _, k)) if part.depends_on(name) => Some(jacobi.call(&v, &k)),
            _ => (*part == v).then(|| old.clone()),
        })
    }

    /// An amplitude's classes; none unless it is a polynomial in x over the rational functions.
    pub fn classes(&self, amplitude: &Frac) -> Option<Vec<Class>> {
        let (field, triple, ring) = (&self.field, &self.triple, self.field.ring());
        let amplitude = amplitude.reduced();
        if !field.varying_atoms(&amplitude).without(0).is_subset(&triple.atoms())
            || amplitude.denominator().degree(0) > 0
        {
            return None;
        }
        // From here on the variable's atom stands for v.
        let (x, z) = (ring.var(0), ring.var(triple.z));
        let moved = amplitude
            .substitute(0, &((&x - (&triple.argument - &self.slope * &x)) / &self.slope))?;
        let mut classes = Vec::new();
        for (key, rational) in crate::integrate::rationalised(triple, &moved)
            .reduced()
            .collect(&triple.atoms().without(triple.z).with(0))
        {
            let has = |letter: Letter| {
                triple.letters[letter].as_var().is_some_and(|var| key.exponent(var) > 0)
            };
            let (has_cn, has_dn) = (has(Letter::C), has(Letter::D) && triple.roots.len() == 2);
            let mirrored = rational.substitute(triple.z, &-&z)?;
            for (is_odd, twice) in [(false, &rational + &mirrored), (true, &rational - &mirrored)] {
                let part = (twice * Frac::ratio(1, 2)).normal();
                classes.extend((!part.is_zero()).then(|| Class {
                    function: self.in_argument(&(&part * ring.monomial(key.without(0)))),
                    denominator: part.denominator().within(&VarSet::of(triple.z)),
                    is_odd,
                    turns_along: is_odd != has_cn,
                    turns_across: has_cn != has_dn,
                    power: key.exponent(0),
                }));
            }
        }
        Some(classes)
    }
}
