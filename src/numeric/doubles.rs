//! A short path for the commonest values: elementary and Jacobi functions that stay real, in doubles.
//!
//! It gives up at anything else, and leaves that to the general evaluator.

use super::complex::Complex;
use super::real::{DOUBLE, Real};
use crate::expr::{Expr, Function, Mark, Node};

/// Enough steps of Gauss's transformation for any parameter that a double can tell from 1.
const MOST_STEPS: usize = 12;

/// The value of a tree, if it and every part of it is a finite real number.
pub fn value(tree: &Expr, symbols: &[(String, Complex)]) -> Option<f64> {
    let is_covered = |function: Function| {
        function.jacobi().is_some()
            || matches!(function, Function::Log | Function::Abs | Function::Atan | Function::Atanh)
    };
    if tree.has(Mark::ImaginaryUnit) || tree.calls(|function| !is_covered(function)) {
        return None;
    }
    crate::budget::spend(20 * tree.node_count() as usize);
    Doubles { symbols, last: None, last_call: None }.value(tree)
}

struct Doubles<'a> {
    symbols: &'a [(String, Complex)],
    /// The argument and modulus last met, and the letters there.
    last: Option<([f64; 2], [f64; 4])>,
    /// The last of the twelve that was met, and its value.
    last_call: Option<(&'a Expr, f64)>,
}

impl<'a> Doubles<'a> {
    #[inline]
    fn value(&mut self, tree: &'a Expr) -> Option<f64> {
        match (tree.as_integer(), self.last_call) {
            (Some(whole), _) => Some(whole as f64),
            (_, Some((call, value))) if call.is_shared_with(tree) => Some(value),
            _ => self.new_value(tree),
        }
    }

    fn new_value(&mut self, tree: &'a Expr) -> Option<f64> {
        let value = match tree.node() {
            Node::Number(number) => Real::from_rational(number, DOUBLE).to_f64(),
            Node::Symbol(name) => {
                let (_, value) =
                    self.symbols.iter().rfind(|(symbol, _)| symbol.bytes().eq(name.bytes()))?;
                (value.is_real() && value.bits() == DOUBLE).then(|| value.re.to_f64())?
            }
            Node::Pi => std::f64::consts::PI,
            Node::Sum(terms) => {
                terms.iter().try_fold(0.0, |sum, term| Some(sum + self.value(term)?))?
            }
            Node::Product(factors) => {
                factors.iter().try_fold(1.0, |all, factor| Some(all * self.value(factor)?))?
            }
            Node::Power(base, exponent) if exponent.is_integer(2) => self.value(base)?.powi(2),
            Node::Power(base, exponent) => {
                let (base, halves) = (self.value(base)?, 2.0 * self.value(exponent)?);
                match exponent.as_integer() {
                    Some(whole) => base.powi(whole.try_into().ok()?),
                    None if halves.abs() == 1.0 => base.sqrt().powi(halves as i32),
                    None => (base > 0.0).then(|| base.powf(halves / 2.0))?,
                }
            }
            Node::Call(function, arguments) => {
                let value = self.call(*function, arguments).filter(|value| value.is_finite())?;
                if function.jacobi().is_some() {
                    self.last_call = Some((tree, value));
                }
                value
            }
            _ => return None,
        };

        value.is_finite().then_some(value)
    }

    fn call(&mut self, function: Function, arguments: &'a [Expr]) -> Option<f64> {
        let x = self.value(arguments.first()?)?;
        if let Some(jacobi) = function.jacobi() {
            let point = [x, self.value(arguments.get(1)?)?];
            let known = self.last.filter(|(known, _)| *known == point).map(|(_, letters)| letters);
            let letters = known.or_else(|| letters(point))?;
            self.last = Some((point, letters));
            return Some(letters[jacobi.above as usize] / letters[jacobi.below as usize]);
        }
        match function {
            Function::Log => Some(x.ln()),
            Function::Abs => Some(x.abs()),
            Function::Atan => Some(x.atan()),
            Function::Atanh => Some(x.atanh()),
            _ => None,
        }
    }
}

/// sn, cn, dn and 1, for a modulus below 1, by the descent of [`super::elliptic`].
fn letters([u, k]: [f64; 2]) -> Option<[f64; 4]> {
    let (mut m, mut angle) = (Some(k * k).filter(|&m| m < 1.0)?, u);
    let (mut complement, mut steps) = ((1.0 - m).sqrt(), [[0.0; 2]; MOST_STEPS]);
    let mut count = 0;
    while m * u.abs().max(1.0) > f64::EPSILON / 32.0 {
        let sum = 1.0 + complement;
        let smaller = m / (sum * sum);
        *steps.get_mut(count)? = [smaller, 2.0 * complement / sum];
        (m, complement) = (smaller * smaller, 2.0 * complement.sqrt() / sum);
        (angle, count) = (angle / (1.0 + smaller), count + 1);
    }
    let ((mut sn, mut cn), mut dn) = (angle.sin_cos(), 1.0);
    for [smaller, one_less] in steps[..count].iter().rev() {
        let below = 1.0 + smaller * sn * sn;
        (sn, cn, dn) =
            ((1.0 + smaller) * sn / below, cn * dn / below, (one_less + smaller * cn * cn) / below);
    }
    Some([sn, cn, dn, 1.0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Evaluator;

    #[test]
    fn it_agrees_with_long_numbers() {
        for text in [
            "sn(7/10,3/5)*cd(-31,999/1000)+ds(1/9,0)",
            "log(2+cn(pi,1/2))/atan(3)^2-atanh(1/3)*abs(-2)",
            "2^(-1/2)+3^(5/3)+(-2)^3",
        ] {
            let tree: Expr = text.parse().unwrap();
            let wanted = Evaluator::new(192).value(&tree).ok().unwrap().re.to_f64();
            assert!((value(&tree, &[]).unwrap() / wanted - 1.0).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn it_gives_up_off_the_real_line_and_at_a_pole() {
        for text in ["log(-1)", "sqrt(-2)", "(-8)^(1/3)", "atanh(2)", "ns(0,1/2)", "sn(1,2)", "a"] {
            assert_eq!(value(&text.parse().unwrap(), &[]), None, "{text}");
        }
    }
}
