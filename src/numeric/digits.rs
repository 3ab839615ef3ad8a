//! Values whose every printed digit is right: the working precision rises until a disturbed run
//! and a more precise one agree.

use super::complex::Complex;
use super::evaluate::Evaluator;
use super::fault::{Fault, Outcome};
use super::real::Real;
use crate::error::Error;
use crate::expr::Expr;

/// How far the working precision may rise.
#[derive(Clone, Copy)]
pub enum Effort {
    /// Enough for ordinary cancellation.
    Quick,
    Thorough,
}

const BITS_PER_DIGIT: f64 = std::f64::consts::LOG2_10;

fn agrees(rough: &Real, fine: &Real, bits: f64) -> bool {
    (rough.is_zero() && fine.is_zero()) || (rough - fine).log2() < fine.log2() - bits
}

/// A value with `bits` correct bits in each part.
fn settled(expression: &Expr, bits: f64, effort: Effort) -> Outcome<Complex> {
    let first = (bits as usize + 40).next_multiple_of(64);
    let last = match effort {
        Effort::Quick => 4 * first,
        Effort::Thorough => (2 * first).max(10_000),
    };
    let (mut working, mut sizes) = (first, Vec::new());
    loop {
        let runs = Evaluator::new(working)
            .noisy()
            .value(expression)
            .and_then(|rough| Ok((rough, Evaluator::new(working + 64).value(expression)?)));
        match runs {
            Ok((rough, fine)) => {
                let vanishes = |part: &Real| {
                    working > first && part.log2() < fine.log2() - 0.7 * working as f64
                };
                match (agrees(&rough.re, &fine.re, bits), agrees(&rough.im, &fine.im, bits)) {
                    (true, true) if !fine.is_zero() => return Ok(fine),
                    (true, false) if vanishes(&fine.im) => return Ok(fine.re.into()),
                    (false, true) if vanishes(&fine.re) => {
                        return Ok(Complex::from(fine.im).times_i());
                    }
                    _ => sizes.push(rough.log2()),
                }
            }
            Err(fault) if !fault.is_singular() || 2 * working > last => return Err(fault),
            Err(_) => {}
        }
        if 2 * working > last {
            return Err(match sizes[..] {
                [.., earlier, later] if later > earlier + 30.0 => {
                    Fault::Pole(expression.clone())
                }
                _ => Error::limit(format!(
                    "the value cannot be told from zero or from a branch point within the limit of {working} working bits")).into(),
            });
        }
        working *= 2;
    }
}

/// The value to `digits` significant digits in each part.
pub fn decimal(expression: &Expr, digits: u32, effort: Effort) -> Outcome<String> {
    let value = settled(expression, f64::from(digits + 6) * BITS_PER_DIGIT, effort)?;
    let (re, im) = (part_text(&value.re, digits), part_text(&value.im, digits));
    Ok(match (value.re.is_zero(), value.im.is_zero()) {
        (_, true) => re,
        (true, _) => format!("{im}*I"),
        _ => format!("{re}{}{im}*I", if value.im.is_negative() { "" } else { "+" }),
    })
}

fn part_text(value: &Real, digits: u32) -> String {
    if value.is_zero() {
        return "0".to_owned();
    }
    let mut exponent = (value.log2() / BITS_PER_DIGIT).floor() as i64 - 1;
    let text = loop {
        let scale = Complex::new(10.0, value.bits()).powi(i64::from(digits) - 1 - exponent);
        let text = (value * &scale.re).rounded_magnitude().to_string();
        if text.len() <= digits as usize {
            break text;
        }
        exponent += 1;
    };
    let (sign, text) = (if value.is_negative() { "-" } else { "" }, text.as_str());
    let with_point = |whole: &str, decimals: &str| {
        format!("{sign}{whole}.{decimals}").trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    match usize::try_from(exponent) {
        Ok(whole) if whole < text.len() => with_point(&text[..=whole], &text[whole + 1..]),
        Err(_) if exponent > -3 => {
            with_point("0", &format!("{}{text}", "0".repeat((-1 - exponent) as usize)))
        }
        _ => format!("{}e{exponent}", with_point(&text[..1], &text[1..])),
    }
}
