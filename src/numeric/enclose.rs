//! An interval that is proved to hold the value of a real tree.

use std::cmp::Ordering;

use super::evaluate::Evaluator;
use super::interval::Interval;
use super::interval_elliptic::{self as elliptic, Legendre};
use super::real::{DOUBLE, Real};
use crate::budget::spend;
use crate::expr::{Expr, Family, Function, Jacobi, Letter, Node};

/// The precisions that are tried in turn before a value counts as too close to zero to call.
const PRECISIONS: [usize; 4] = [DOUBLE, 192, 640, 2560];
/// Elliptic integrals cost the square of the precision, so they stop sooner.
const MOST_BITS_FOR_INTEGRALS: usize = 640;

/// How a constant compares with zero. None if it is not real, or is too close to zero to tell.
pub fn proved_sign(constant: &Expr) -> Option<Ordering> {
    if let Some(number) = constant.as_number() {
        return Some(number.numer().sign().cmp(&num_bigint::Sign::NoSign));
    }
    let has_integral = || {
        constant.calls(|function| {
            function == Function::Am
                || matches!(
                    function.family(),
                    Family::Complete | Family::Incomplete | Family::InverseJacobi | Family::Carlson
                )
        })
    };
    for bits in PRECISIONS {
        match Encloser::new(bits).value(constant) {
            Some(value) if value.is_positive() => return Some(Ordering::Greater),
            Some(value) if value.is_negative() => return Some(Ordering::Less),
            Some(value) if value.is_exactly(0.0) => return Some(Ordering::Equal),
            Some(_) if bits >= MOST_BITS_FOR_INTEGRALS && has_integral() => break,
            // Such a value is far more likely not to be real than to need more digits.
            None if bits > DOUBLE && has_integral() => break,
            _ => {}
        }
    }
    None
}

/// Whether a constant that is not plainly zero cannot be told from it.
pub fn may_be_zero(constant: &Expr) -> bool {
    // A complex number has no enclosure, so its digits must do.
    proved_sign(constant).is_none_or(Ordering::is_eq)
        && super::digits::decimal(constant, 3, super::digits::Effort::Quick).is_err()
}

/// Whether a constant is proved real: it has an enclosure.
pub fn is_proved_real(constant: &Expr) -> bool {
    PRECISIONS[..2].iter().any(|&bits| Encloser::new(bits).value(constant).is_some())
}

pub struct Encloser {
    bits: usize,
    values: Vec<(String, Interval)>,
    roots: Vec<(Expr, Option<Interval>)>,
}

impl Encloser {
    pub fn new(bits: usize) -> Self {
        Self { bits, values: Vec::new(), roots: Vec::new() }
    }

    /// An enclosure for all values of `name` in an interval.
    pub fn over(&mut self, tree: &Expr, name: &str, range: Interval) -> Option<Interval> {
        self.values.push((name.to_owned(), range));
        let value = self.value(tree);
        self.values.pop();
        value
    }

    /// None where the tree may be infinite or not real, or holds a function with no enclosure.
    pub fn value(&mut self, tree: &Expr) -> Option<Interval> {
        spend(40);
        let exactly = |value| Interval::exactly(Real::new(value, self.bits));
        let value = match tree.node() {
            Node::Number(number) => Interval::of_rational(number, self.bits),
            Node::Symbol(name) => {
                let (_, range) = self.values.iter().rfind(|(symbol, _)| **symbol == **name)?;
                range.clone()
            }
            Node::Pi => exactly(0.0).pi(),
            Node::Catalan => Interval::catalan(self.bits),
            Node::Sum(terms) => {
                terms.iter().try_fold(exactly(0.0), |sum, term| Some(&sum + &self.value(term)?))?
            }
            Node::Product(factors) => factors
                .iter()
                .try_fold(exactly(1.0), |all, factor| Some(&all * &self.value(factor)?))?,
            Node::Power(base, exponent) => self.power(base, exponent)?,
            Node::Call(Function::Root, arguments) => self.known_root(tree, arguments)?,
            Node::Call(function, arguments) => self.call(*function, arguments)?,
            Node::ImaginaryUnit | Node::Infinity | Node::Opaque(..) => return None,
        };
        value.is_finite().then_some(value)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Interval> {
        let base = self.value(base)?;
        if let Some(whole) = exponent.as_integer() {
            return base.powi(whole);
        }
        let times = |count: i64| (exponent.clone() * Expr::integer(count)).as_integer();
        match (times(2), times(4)) {
            (Some(halves), _) => base.sqrt()?.powi(halves),
            (_, Some(quarters)) => base.sqrt()?.sqrt()?.powi(quarters),
            _ => Some((&base.ln()? * &self.value(exponent)?).exp()),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Option<Interval> {
        let mut values = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            // An imaginary modulus has a real square.
            let is_modulus = function.takes_modulus() && at + 1 == arguments.len();
            values.push(if is_modulus {
                self.value(&argument.powi(2))?
            } else {
                self.value(argument)?
            });
        }
        let x = &values[0];
        match (function.jacobi(), function.as_degenerate()) {
            (Some(jacobi), _) => quotient(jacobi, x, &values[1]),
            (_, Some((jacobi, k))) => quotient(jacobi, x, &x.like(k as f64)),
            _ if function.takes_modulus() => integral(function, &values),
            _ => elementary(function, &values),
        }
    }

    fn known_root(&mut self, call: &Expr, arguments: &[Expr]) -> Option<Interval> {
        if let Some((_, root)) = self.roots.iter().find(|(known, _)| known == call) {
            return root.clone();
        }
        let root = self.root(&arguments[0], call.bound_symbol()?, arguments[2].as_integer()?);
        self.roots.push((call.clone(), root.clone()));
        root
    }

    /// The approximate root with this index, inside an interval where the polynomial changes sign.
    fn root(&mut self, polynomial: &Expr, name: &str, index: i64) -> Option<Interval> {
        let roots = Evaluator::new(self.bits).real_roots(polynomial, name).ok()?;
        let centre = Interval::exactly(roots.into_iter().nth(usize::try_from(index - 1).ok()?)?);
        let radius = (&centre.low.abs() + &Real::Double(1e-9)).scaled(-3 * self.bits as i32 / 4);
        let range = centre.give_or_take(&Interval::exactly(radius));
        let [below, above] = [&range.low, &range.high]
            .map(|end| self.over(polynomial, name, Interval::exactly(end.clone())));
        (&below? * &above?).is_negative().then_some(range)
    }
}

fn quotient(jacobi: Jacobi, u: &Interval, m: &Interval) -> Option<Interval> {
    let letters = elliptic::letters(u, m)?;
    let letter =
        |letter: Letter| letters.get(letter as usize).cloned().unwrap_or_else(|| u.like(1.0));
    letter(jacobi.above).over(&letter(jacobi.below))
}

/// The last value is m.
fn integral(function: Function, values: &[Interval]) -> Option<Interval> {
    let (x, m) = (&values[0], values.last()?);
    let (zero, minus_m) = (x.like(0.0), -m);
    let first = Legendre { m, n: &zero, weight: &zero };
    let second = Legendre { weight: &minus_m, ..first };
    let third = |n| Legendre { m, n, weight: n };
    match function {
        Function::EllipticK => elliptic::quarter_period(m),
        Function::EllipticE => second.complete(),
        Function::EllipticPi => third(x).complete(),
        Function::LegendreF => first.incomplete(x),
        Function::LegendreE => second.incomplete(x),
        Function::LegendrePi => third(&values[1]).incomplete(x),
        Function::Am => elliptic::amplitude(x, m),
        Function::Epsilon => second.incomplete(&elliptic::amplitude(x, m)?),
        Function::Zeta => Some(
            &integral(Function::Epsilon, values)?
                - &(x * &second.complete()?).over(&first.complete()?)?,
        ),
        Function::Pi => third(&values[1]).incomplete(&elliptic::amplitude(x, m)?),
        Function::Nome => {
            let other = Legendre { m: &(&m.like(1.0) - m), ..first }.complete()?;
            Some((&-&m.pi() * &other.over(&first.complete()?)?).exp())
        }
        _ => super::inverse::enclosure(function.inverted()?, x, m),
    }
}

fn elementary(function: Function, values: &[Interval]) -> Option<Interval> {
    let (x, one) = (&values[0], values[0].like(1.0));
    let of = |function, value: Interval| elementary(function, &[value]);
    let variables = || [0, 1, 2].map(|at| values[at].clone());
    Some(match function {
        Function::Exp => x.exp(),
        Function::Log => x.ln()?,
        Function::Abs => x.abs(),
        Function::Re => x.clone(),
        Function::Im => x.like(0.0),
        Function::Sign if x.is_positive() => one,
        Function::Sign if x.is_negative() => -&one,
        Function::Sign => x.like(0.0).give_or_take(&one),
        Function::Floor => Interval { low: x.low.floor(), high: x.high.floor() },
        Function::Atan => x.atan(),
        Function::Acot => x.reciprocal()?.atan(),
        Function::Asin => &x.over(&(&one + &(&one - &x.square()).sqrt()?))?.atan() * &x.like(2.0),
        Function::Acos => &x.pi().halved() - &of(Function::Asin, x.clone())?,
        Function::Asinh => (x + &(&x.square() + &one).sqrt()?).ln()?,
        Function::Acosh => (x + &(&x.square() - &one).sqrt()?).ln()?,
        Function::Atanh => (&one + x).over(&(&one - x))?.ln()?.halved(),
        Function::Acoth => of(Function::Atanh, x.reciprocal()?)?,
        Function::Rf => elliptic::rf(variables())?,
        Function::Rd | Function::Rj => elliptic::rj(variables(), values.last()?.clone())?,
        Function::Rc => elliptic::rc(x, &values[1])?,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn enclosures_hold_the_value_and_are_tight() {
        let texts = "sn(7,3/5) cd(-2,2) ds(1,I) tanh(3) cot(2) am(9,9/10) epsilon(-5,1/2) zeta(1,1/2) \
                     Pi(4,-3,1/2) EllipticK(99/100) EllipticE(2*I) EllipticPi(1/2,1/3) LegendreF(pi/2,1/2) \
                     LegendreE(11,4/5) LegendrePi(-2,1/3,1/2) RF(0,1,2) RD(1,2,3) RJ(1,2,3,4) RC(1,-2) \
                     asin(-1/2) acos(9/10) asinh(-3) acosh(2) acoth(3) acot(-2) 2^(1/3) root(z^3-3*z+1,z,2) \
            Catalan nome(1/2) arcns(-2,1/2) arccn(-1/3,1/2) arcdn(9/10,3/5) arccs(2,1/2) arcsd(1,1/2) arcdc(3,1/2)";
        for text in texts.split_whitespace() {
            let tree: Expr = text.parse().unwrap();
            let value = Evaluator::new(320).value(&tree).unwrap().re;
            for (bits, tightness) in [(DOUBLE, -24.0), (192, -120.0)] {
                let Interval { low, high } = Encloser::new(bits).value(&tree).expect(text);
                assert!(low.compare(&value).is_le() && value.compare(&high).is_le(), "{text}");
                assert!((high - low).log2() < tightness, "{text}");
            }
        }
    }

    #[test]
    fn a_sign_is_proved_or_not_given() {
        let sign = |text: &str| proved_sign(&text.parse().unwrap());
        assert_eq!(sign("10^300*sin(1/2)^1100*pi^120-1"), Some(Ordering::Greater));
        assert_eq!(sign("exp(pi*sqrt(163))-640320^3-744"), Some(Ordering::Less));
        assert_eq!(sign("log(4)-2*log(2)"), None);
        assert_eq!(sign("EllipticK(2)"), None);
    }
}
