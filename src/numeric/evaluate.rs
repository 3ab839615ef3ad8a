//! The value of a tree at one working precision.

use num_traits::ToPrimitive;

use super::complex::Complex;
use super::fault::{Fault, Outcome};
use super::interval::Interval;
use super::real::{DOUBLE, Real};
use super::{carlson, doubles, elliptic, inverse, legendre, roots, third_kind};
use crate::budget::{abort, spend};
use crate::error::Error;
use crate::expr::{Expr, Function, Jacobi, Letter, Node};
use crate::limits;
use crate::order::Ordered;

struct Known {
    argument: Expr,
    modulus: Expr,
    values: elliptic::Values,
}

pub struct Evaluator {
    bits: usize,
    values: Vec<(String, Complex)>,
    /// When set, every rounded result is disturbed in its last bits. Comparing with an
    /// undisturbed run then shows what cancellation has destroyed, even where a term was
    /// absorbed whole.
    noise: Option<u64>,
    /// Whether a Jacobi function, or the constant argument of a step, drops a part that is only rounding.
    snaps: bool,
    /// The functions at the last argument and modulus met.
    last: Option<Box<Known>>,
    /// The real roots of polynomials met since the values last changed.
    known_roots: Vec<(Expr, Vec<Real>)>,
}

impl Evaluator {
    pub fn new(bits: usize) -> Self {
        Self {
            bits,
            values: Vec::new(),
            noise: None,
            snaps: false,
            last: None,
            known_roots: Vec::new(),
        }
    }

    pub fn with_values(bits: usize, values: Vec<(String, Complex)>) -> Self {
        Self { values, ..Self::new(bits) }
    }

    pub fn noisy(self) -> Self {
        Self { noise: Some(0x2545_f491_4f6c_dd1d), ..self }
    }

    /// At u + iK′ the twelve are exactly real or imaginary, and rounding would pick the side of any
    /// cut that they lie on. This is for comparing two trees, not for a value's digits.
    pub fn snapping(self) -> Self {
        Self { snaps: true, ..self }
    }

    fn snapped(&self, value: Complex) -> Complex {
        if !self.snaps || value.is_real() {
            return value;
        }
        let scale = value.log2();
        -value.chopped(scale).times_i().chopped(scale).times_i()
    }

    fn forget(&mut self) {
        self.last = None;
        self.known_roots.clear();
    }

    /// Gives a symbol a value from now on.
    pub fn set(&mut self, name: &str, value: Complex) {
        self.values.push((name.to_owned(), value));
        self.forget();
    }

    /// The value with `name` set.
    pub fn at(&mut self, expression: &Expr, name: &str, value: Complex) -> Outcome<Complex> {
        self.values.push((name.to_owned(), value));
        self.forget();
        let result = self.value(expression);
        self.values.pop();
        self.forget();
        result
    }

    pub fn value(&mut self, expression: &Expr) -> Outcome<Complex> {
        let is_plain = self.bits == DOUBLE && self.noise.is_none();
        match is_plain.then(|| doubles::value(expression, &self.values)).flatten() {
            Some(value) => Ok(Real::Double(value).into()),
            None => self.part(expression),
        }
    }

    fn part(&mut self, expression: &Expr) -> Outcome<Complex> {
        spend(20);
        let constant = |value| Complex::new(value, self.bits);
        let value = match expression.node() {
            Node::Number(_)
                if let Some(whole) =
                    expression.as_integer().and_then(|whole| i32::try_from(whole).ok()) =>
            {
                return Ok(constant(whole.into()));
            }
            Node::Number(number) => {
                let value = Real::from_rational(number, self.bits).into();
                if number.denom().magnitude().count_ones() == 1
                    && number.numer().bits() < DOUBLE as u64
                {
                    return Ok(value);
                }
                value
            }
            Node::Symbol(name) => {
                let known = self
                    .values
                    .iter()
                    .rev()
                    .find(|(symbol, _)| *symbol == **name)
                    .map(|(_, value)| value.clone());
                return known.ok_or_else(|| Fault::NoValue(expression.clone()));
            }
            Node::Pi => Real::pi(self.bits).into(),
            Node::Catalan => Interval::catalan(self.bits).middle().into(),
            Node::Infinity => return Err(Fault::NotFinite(expression.clone())),
            Node::ImaginaryUnit => return Ok(constant(1.0).times_i()),
            Node::Sum(terms) => {
                terms[1..].iter().try_fold(self.part(&terms[0])?, |sum, term| {
                    Ok::<_, Fault>(sum + self.part(term)?)
                })?
            }
            Node::Product(factors) => {
                factors[1..].iter().try_fold(self.part(&factors[0])?, |all, factor| {
                    Ok::<_, Fault>(all * self.part(factor)?)
                })?
            }
            Node::Power(base, exponent) => self.power(base, exponent)?,
            Node::Call(function, arguments) => self.call(*function, arguments)?,
            Node::Opaque(name, _) => {
                return Err(Error::unsupported(format!(
                    "the unknown function `{name}` has no value"
                ))
                .into());
            }
        };
        if !value.is_finite() {
            return Err(Fault::NotFinite(expression.clone()));
        }
        Ok(self.disturbed(value))
    }

    fn disturbed(&mut self, value: Complex) -> Complex {
        let Some(state) = &mut self.noise else { return value };
        let mut disturb = |part: Real| {
            *state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            let size = f64::from((*state >> 33) as u32 % 64 + 8)
                * if *state >> 63 == 0 { 1.0 } else { -1.0 };
            let error = (&part * &Real::Double(size)).scaled(-(self.bits as i32));
            part + error
        };
        Complex { re: disturb(value.re), im: disturb(value.im) }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Outcome<Complex> {
        let base = self.part(base)?;
        if let Some(whole) = exponent.as_integer().filter(|&whole| i32::try_from(whole).is_ok()) {
            return Ok(base.powi(whole));
        }
        let small = exponent.as_number().and_then(|e| Some((e.numer().to_i32()?, e.denom())));
        Ok(match small {
            Some((n, denominator)) if *denominator == 2.into() => base.sqrt().powi(n.into()),
            _ => base.pow(&self.part(exponent)?),
        })
    }

    fn elliptic_values(&mut self, u: &Expr, k: &Expr) -> Outcome<&elliptic::Values> {
        let last = match self.last.take().filter(|last| last.argument == *u && last.modulus == *k) {
            Some(known) => known,
            None => Box::new(Known {
                values: elliptic::values(&self.part(u)?, &self.part(k)?.square()),
                argument: u.clone(),
                modulus: k.clone(),
            }),
        };
        Ok(&self.last.insert(last).values)
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Complex> {
        match (function, function.jacobi(), arguments) {
            (_, Some(jacobi), [u, k]) => {
                let value = quotient(self.elliptic_values(u, k)?, jacobi);
                Ok(self.snapped(value))
            }
            (Function::Epsilon, _, [u, k]) => Ok(self.elliptic_values(u, k)?.epsilon.clone()),
            (Function::Root, _, [polynomial, _, index]) => {
                let name = arguments[1].as_symbol().unwrap_or_default();
                let roots = self.real_roots(polynomial, name)?;
                let place = index.as_integer().and_then(|index| usize::try_from(index - 1).ok());
                let root = place.and_then(|place| roots.into_iter().nth(place));
                Ok(root
                    .ok_or_else(|| {
                        Error::input(
                            "`root` asks for a real root that the polynomial does not have",
                        )
                    })?
                    .into())
            }
            (Function::RootSum, _, [polynomial, name, term]) => {
                self.root_sum(polynomial, name.as_symbol().unwrap_or_default(), term)
            }
            _ => {
                let values = arguments.iter().map(|argument| self.part(argument));
                let mut values = values.collect::<Outcome<Vec<_>>>()?;
                if self.snaps
                    && matches!(function, Function::Sign | Function::Floor)
                    && arguments[0].is_numeric()
                {
                    let whole = Complex::from(values[0].re.round());
                    if (&values[0] - &whole).is_below(0.0, 0.8) {
                        values[0] = whole;
                    }
                }
                apply(function, &values)
            }
        }
    }

    fn root_sum(&mut self, polynomial: &Expr, name: &str, term: &Expr) -> Outcome<Complex> {
        let (mut sum, mut scale) = (Complex::new(0.0, self.bits), f64::NEG_INFINITY);
        for root in self.roots(polynomial, name)? {
            let root = self.disturbed(root);
            let value = self.at(term, name, root)?;
            (scale, sum) = (scale.max(value.log2()), sum + value);
        }
        Ok(sum.chopped(scale))
    }

    /// The real roots, ascending.
    pub fn real_roots(&mut self, polynomial: &Expr, name: &str) -> Outcome<Vec<Real>> {
        if let Some((_, roots)) = self.known_roots.iter().find(|(known, _)| known == polynomial) {
            return Ok(roots.clone());
        }
        let coefficients = self.coefficients(polynomial, name)?;
        if coefficients.len() > limits::ROOT_DEGREE + 1 {
            abort(Error::limit(format!(
                "the polynomial of a `root` passes the limit of degree {}",
                limits::ROOT_DEGREE
            )));
        }
        let roots = roots::roots(coefficients)?.into_iter().filter(Complex::is_real);
        let mut roots: Vec<Real> = roots.map(|root| self.disturbed(root).re).collect();
        roots.order_by(Real::compare);
        self.known_roots.push((polynomial.clone(), roots.clone()));
        Ok(roots)
    }

    fn roots(&mut self, polynomial: &Expr, name: &str) -> Outcome<Vec<Complex>> {
        Ok(roots::roots(self.coefficients(polynomial, name)?)?)
    }

    fn coefficients(&mut self, polynomial: &Expr, name: &str) -> Outcome<Vec<Complex>> {
        let (zero, one) = (Complex::new(0.0, self.bits), Complex::new(1.0, self.bits));
        let times = |a: Vec<Complex>, b: &[Complex]| {
            let mut product = vec![zero.clone(); a.len() + b.len() - 1];
            for (i, left) in a.iter().enumerate() {
                spend(10 * b.len());
                b.iter()
                    .enumerate()
                    .for_each(|(j, right)| product[i + j] = &product[i + j] + left * right);
            }
            product
        };
        match polynomial.node() {
            _ if !polynomial.depends_on(name) => Ok(vec![self.part(polynomial)?]),
            Node::Symbol(_) => Ok(vec![zero, one]),
            Node::Sum(terms) => terms.iter().try_fold(Vec::new(), |mut sum, term| {
                let added = self.coefficients(term, name)?;
                sum.resize(sum.len().max(added.len()), zero.clone());
                sum.iter_mut().zip(added).for_each(|(total, added)| *total = &*total + added);
                Ok(sum)
            }),
            Node::Product(factors) => factors.iter().try_fold(vec![one], |all, factor| {
                Ok(times(all, &self.coefficients(factor, name)?))
            }),
            Node::Power(base, exponent)
                if exponent.as_integer().is_some_and(|n| (0..=limits::EXPONENT).contains(&n)) =>
            {
                let base = self.coefficients(base, name)?;
                Ok((0..exponent.as_integer().unwrap_or(0))
                    .fold(vec![one], |all, _| times(all, &base)))
            }
            _ => Err(Fault::NotPolynomial {
                polynomial: polynomial.clone(),
                variable: name.to_owned(),
            }),
        }
    }
}

fn quotient(at: &elliptic::Values, Jacobi { above, below }: Jacobi) -> Complex {
    let letter = |letter: Letter| [&at.sn, &at.cn, &at.dn].get(letter as usize).copied();
    match (letter(above), letter(below)) {
        (Some(above), Some(below)) => above / below,
        (Some(above), None) => above.clone(),
        (None, below) => 1.0 / below.expect("the letters differ"),
    }
}

fn apply(function: Function, arguments: &[Complex]) -> Outcome<Complex> {
    let (x, m) = (&arguments[0], arguments[arguments.len() - 1].square());
    let variables = || [0, 1, 2].map(|at| arguments[at].clone());
    if let Some((jacobi, 0)) = function.as_degenerate() {
        let (sine, cosine) = x.sin_cos();
        let letters = [sine, cosine, x.like(1.0), x.like(1.0)];
        return Ok(&letters[jacobi.above as usize] / &letters[jacobi.below as usize]);
    }
    if let Some((jacobi, k)) = function.as_degenerate() {
        return Ok(quotient(&elliptic::values(x, &x.like(k as f64)), jacobi));
    }
    if let Some(jacobi) = function.inverted() {
        return inverse::value(jacobi, x, &m);
    }
    Ok(match function {
        Function::Nome if m.is_zero() || elliptic::is_one(&m) => m,
        Function::Nome => {
            (-x.pi() * elliptic::complete(&(1.0 - &m)).first / elliptic::complete(&m).first).exp()
        }
        Function::Am => elliptic::amplitude(x, &m)?,
        Function::Zeta => elliptic::zeta(x, &m),
        Function::Theta => elliptic::theta(x, &m),
        Function::Pi => third_kind::incomplete(x, &arguments[1], &m)?,
        Function::EllipticK => elliptic::complete(&m).first,
        Function::EllipticE => elliptic::complete(&m).second,
        Function::EllipticPi => third_kind::complete(x, &m)?,
        Function::Rf => carlson::rf(variables())?,
        Function::Rd | Function::Rj => carlson::rj(variables(), &arguments[arguments.len() - 1])?,
        Function::CarlsonR => carlson::r_function(x, &arguments[1..4], &arguments[4..])?,
        Function::Rc => carlson::rc(x, &arguments[1])?,
        Function::LegendreF => legendre::first_kind(x, &m)?,
        Function::LegendreE => legendre::second_kind(x, &m)?,
        Function::LegendrePi => legendre::third_kind(x, &arguments[1], &m)?,
        Function::Re => x.re.clone().into(),
        Function::Im => x.like(0.0) + Complex::from(x.im.clone()),
        Function::Sign if x.is_zero() => x.clone(),
        Function::Sign => x / Complex::from(x.abs()),
        Function::Floor => Complex { re: x.re.floor(), im: x.im.floor() },
        Function::Atan2 => {
            let point = &arguments[1] + x.times_i();
            let angle = -(point / (x.square() + arguments[1].square()).sqrt()).ln().times_i();
            if x.is_real() && arguments[1].is_real() { angle.re.into() } else { angle }
        }
        Function::Exp => x.exp(),
        Function::Log => x.ln(),
        Function::Abs => x.abs().into(),
        Function::Asin => x.asin(),
        Function::Acos => 2.0 * ((1.0 - x) / 2.0).sqrt().asin(),
        Function::Atan => x.atan(),
        Function::Acot if x.is_zero() => x.pi() / 2.0,
        Function::Acot => (1.0 / x).atan(),
        Function::Asinh => x.asinh(),
        Function::Acosh => x.acosh(),
        Function::Atanh => x.atanh(),
        Function::Acoth if x.is_zero() => (x.pi() / 2.0).times_i(),
        Function::Acoth => (1.0 / x).atanh(),
        _ => return Err(Error::bug(format!("{} has no numerical method", function.name())).into()),
    })
}
