//! A real number in double or in arbitrary precision.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use astro_float_num::{BigFloat, Consts, RoundingMode, Sign};
use dashu_int::UBig;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::budget::spend;

/// The precision, in bits, that selects machine arithmetic.
pub const DOUBLE: usize = 53;
const ROUNDING: RoundingMode = RoundingMode::ToEven;

thread_local! {
    /// A cache of π, e and log 2; it never changes a result.
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().expect("a few words of memory"));
}

/// An operation on one of each takes the long one's precision, so small exact constants may be
/// doubles.
#[derive(Clone, Debug)]
pub enum Real {
    Double(f64),
    /// With its precision in bits. It is behind a pointer so that a double stays cheap to move.
    Long(Rc<BigFloat>, usize),
}

macro_rules! transcendental {
    ($($name:ident)*) => {$(
        pub fn $name(&self) -> Self {
            match self {
                Self::Double(x) => Self::Double(x.$name()),
                Self::Long(x, bits) => {
                    spend(bits * 10);
                    Self::of_long(CONSTANTS.with_borrow_mut(|cache| x.$name(*bits, ROUNDING, cache)), *bits)
                }
            }
        }
    )*};
}

impl Real {
    pub fn new(value: f64, bits: usize) -> Self {
        if bits == DOUBLE {
            Self::Double(value)
        } else {
            Self::of_long(BigFloat::from_f64(value, bits), bits)
        }
    }

    fn of_long(value: BigFloat, bits: usize) -> Self {
        Self::Long(Rc::new(value), bits)
    }

    pub fn from_rational(value: &BigRational, bits: usize) -> Self {
        if bits == DOUBLE {
            // `Ratio` divides long numbers even where both parts are exact doubles.
            let short = |part: &BigInt| part.to_i32().map(f64::from);
            let quick =
                short(value.numer()).zip(short(value.denom())).map(|(above, below)| above / below);
            return Self::Double(quick.or_else(|| value.to_f64()).unwrap_or(f64::NAN));
        }
        let exact = |n: &BigInt| {
            let words = n.magnitude().to_u64_digits();
            BigFloat::from_words(
                &words,
                if n.is_negative() { Sign::Neg } else { Sign::Pos },
                64 * words.len() as i32,
            )
        };
        Self::of_long(exact(value.numer()).div(&exact(value.denom()), bits, ROUNDING), bits)
    }

    pub fn pi(bits: usize) -> Self {
        if bits == DOUBLE {
            return Self::Double(std::f64::consts::PI);
        }
        Self::of_long(CONSTANTS.with_borrow_mut(|cache| cache.pi(bits, ROUNDING)), bits)
    }

    pub fn bits(&self) -> usize {
        if let Self::Long(_, bits) = self { *bits } else { DOUBLE }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Double(x) => *x == 0.0,
            Self::Long(x, _) => x.is_zero(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Double(x) => *x < 0.0,
            Self::Long(x, _) => x.is_negative() && !x.is_zero(),
        }
    }

    pub fn is_finite(&self) -> bool {
        match self {
            Self::Double(x) => x.is_finite(),
            Self::Long(x, _) => !x.is_nan() && !x.is_inf(),
        }
    }

    /// The base-2 logarithm of the magnitude.
    pub fn log2(&self) -> f64 {
        match self {
            Self::Double(x) => x.abs().log2(),
            _ if self.is_zero() => f64::NEG_INFINITY,
            Self::Long(x, _) => {
                x.as_raw_parts().map_or(f64::INFINITY, |(words, _, _, exponent, _)| {
                    (words.last().copied().unwrap_or(0) as f64).log2() - 64.0 + f64::from(exponent)
                })
            }
        }
    }

    pub fn to_f64(&self) -> f64 {
        let Self::Long(x, _) = self else { return self.double() };
        let magnitude = x.as_raw_parts().map_or(f64::NAN, |(words, _, _, exponent, _)| {
            words.last().copied().unwrap_or(0) as f64 * 2f64.powi(-64) * 2f64.powi(exponent)
        });
        if self.is_negative() { -magnitude } else { magnitude }
    }

    fn double(&self) -> f64 {
        if let Self::Double(x) = self { *x } else { f64::NAN }
    }

    /// The nearest whole number's magnitude.
    pub fn rounded_magnitude(&self) -> BigUint {
        let Self::Long(x, _) = self.abs() + Self::Double(0.5) else {
            return BigUint::from(self.double().abs().round() as u128);
        };
        let Some((words, _, _, exponent, _)) = x.as_raw_parts() else { return BigUint::ZERO };
        let mantissa = BigUint::new(
            words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect(),
        );
        let shift = 64 * words.len() as i64 - i64::from(exponent);
        if shift >= 0 { mantissa >> shift } else { mantissa << -shift }
    }

    pub fn round(&self) -> Self {
        (self + &Self::Double(0.5)).floor()
    }

    pub fn floor(&self) -> Self {
        match self {
            Self::Double(x) => Self::Double(x.floor()),
            Self::Long(x, bits) => Self::of_long(x.floor(), *bits),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// This times 2^exponent.
    pub fn scaled(&self, exponent: i32) -> Self {
        match self.clone() {
            Self::Double(x) => Self::Double(x * 2f64.powi(exponent)),
            Self::Long(x, bits) => {
                let mut x = Rc::unwrap_or_clone(x);
                if let Some(present) = x.exponent().filter(|_| !x.is_zero()) {
                    x.set_exponent(present.saturating_add(exponent));
                }
                Self::of_long(x, bits)
            }
        }
    }

    pub fn sqrt(&self) -> Self {
        match self {
            Self::Double(x) => Self::Double(x.sqrt()),
            _ if self.is_zero() => self.clone(),
            Self::Long(x, bits) => {
                spend(*bits);
                Self::of_long(long_square_root(x, *bits), *bits)
            }
        }
    }

    transcendental!(exp ln atan);

    /// The sine and the cosine; not numbers where no digit of the angle is known.
    pub fn sin_cos(&self) -> (Self, Self) {
        match self {
            _ if self.log2() > self.bits() as f64 => {
                (Self::Double(f64::NAN), Self::Double(f64::NAN))
            }
            Self::Double(x) => (Self::Double(x.sin()), Self::Double(x.cos())),
            Self::Long(x, bits) => {
                spend(bits * 20);
                CONSTANTS.with_borrow_mut(|cache| {
                    (
                        Self::of_long(x.sin(*bits, ROUNDING, cache), *bits),
                        Self::of_long(x.cos(*bits, ROUNDING, cache), *bits),
                    )
                })
            }
        }
    }

    /// The angle of the point (x, self), in (−π, π].
    pub fn atan2(&self, x: &Self) -> Self {
        let bits = self.bits().max(x.bits());
        let signed = |angle: Self| if self.is_negative() { -&angle } else { angle };
        match (x.is_zero(), x.is_negative()) {
            (true, _) => signed(Self::pi(bits).scaled(-1)),
            (_, false) => (self / x).atan(),
            (_, true) => (self / x).atan() + signed(Self::pi(bits)),
        }
    }

    fn long(&self) -> std::borrow::Cow<'_, BigFloat> {
        match self {
            Self::Double(x) => std::borrow::Cow::Owned(BigFloat::from_f64(*x, 64)),
            Self::Long(x, _) => std::borrow::Cow::Borrowed(&**x),
        }
    }

    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        if let (Self::Double(left), Self::Double(right)) = (self, other) {
            return left.partial_cmp(right).unwrap_or(Ordering::Greater);
        }
        let difference = self - other;
        if difference.is_zero() {
            Ordering::Equal
        } else if difference.is_negative() {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}

/// By the integer root of the mantissa, which is many times quicker than the float crate's own.
fn long_square_root(x: &BigFloat, bits: usize) -> BigFloat {
    let Some((words, _, Sign::Pos, exponent, _)) = x.as_raw_parts() else {
        return x.sqrt(bits, ROUNDING);
    };
    let scale = exponent - 64 * words.len() as i32;
    let shift = 2 * (bits as i32 + 64) + scale.rem_euclid(2);
    let root = (UBig::from_words(words) << shift as usize).nth_root(2);
    let length = 64 * root.as_words().len() as i32;
    let mut root = BigFloat::from_words(root.as_words(), Sign::Pos, length + (scale - shift) / 2);
    root.set_precision(bits, ROUNDING).map_or(astro_float_num::NAN, |()| root)
}

/// Kept out of line, so that arithmetic in doubles stays small.
#[inline(never)]
fn in_long(
    operation: fn(&BigFloat, &BigFloat, usize, RoundingMode) -> BigFloat,
    left: &Real,
    right: &Real,
) -> Real {
    let bits = left.bits().max(right.bits());
    spend(bits / 4);
    Real::of_long(operation(&left.long(), &right.long(), bits, ROUNDING), bits)
}

macro_rules! arithmetic {
    ($($name:ident $method:ident,)*) => {$(
        impl $name for &Real {
            type Output = Real;
            #[inline]
            fn $method(self, other: Self) -> Real {
                if let (Real::Double(a), Real::Double(b)) = (self, other) {
                    return Real::Double(a.$method(b));
                }
                in_long(BigFloat::$method, self, other)
            }
        }

        impl $name for Real {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                (&self).$method(&other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div,);

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        match self {
            Real::Double(x) => Real::Double(-x),
            Real::Long(x, bits) => Real::of_long(BigFloat::neg(x), *bits),
        }
    }
}
