//! Complex arithmetic and the elementary functions, on their principal branches.
//! On a cut, log and sqrt take the value from above, and the others follow from their formulas.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::real::Real;

/// A real number stays exactly real: its imaginary part is zero, not rounding noise.
#[derive(Clone, Debug)]
pub struct Complex {
    pub re: Real,
    pub im: Real,
}

impl From<Real> for Complex {
    fn from(re: Real) -> Self {
        Self { re, im: Real::Double(0.0) }
    }
}

impl Complex {
    pub fn new(value: f64, bits: usize) -> Self {
        Real::new(value, bits).into()
    }

    pub fn bits(&self) -> usize {
        self.re.bits().max(self.im.bits())
    }

    /// A small exact constant at this precision.
    pub fn like(&self, value: f64) -> Self {
        Self::new(value, self.bits())
    }

    pub fn pi(&self) -> Self {
        Real::pi(self.bits()).into()
    }

    /// The nearest doubles.
    pub fn rough(&self) -> Self {
        Self { re: Real::Double(self.re.to_f64()), im: Real::Double(self.im.to_f64()) }
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    /// Roughly the base-2 logarithm of the magnitude.
    pub fn log2(&self) -> f64 {
        if self.is_finite() && self.is_real() {
            self.re.log2()
        } else if self.is_finite() {
            self.re.log2().max(self.im.log2())
        } else {
            f64::INFINITY
        }
    }

    /// Whether this is below the last `fraction` of the working bits of `scale`.
    pub fn is_below(&self, scale: f64, fraction: f64) -> bool {
        self.log2() < scale - fraction * self.bits() as f64
    }

    /// Drops an imaginary part that is rounding noise beside numbers of size 2^scale.
    pub fn chopped(self, scale: f64) -> Self {
        if self.im.log2() < scale - 0.8 * self.bits() as f64 { self.re.into() } else { self }
    }

    pub fn times_i(&self) -> Self {
        Self { re: -&self.im, im: self.re.clone() }
    }

    pub fn square(&self) -> Self {
        self * self
    }

    pub fn abs(&self) -> Real {
        if self.is_real() {
            self.re.abs()
        } else {
            (&self.re * &self.re + &self.im * &self.im).sqrt()
        }
    }

    pub fn sqrt(&self) -> Self {
        if self.is_real() {
            let root = Self::from(self.re.abs().sqrt());
            return if self.re.is_negative() { root.times_i() } else { root };
        }
        let larger = (self.abs() + self.re.abs()).scaled(-1).sqrt();
        let smaller = (&self.im / &larger).scaled(-1);
        match (self.re.is_negative(), self.im.is_negative()) {
            (false, _) => Self { re: larger, im: smaller },
            (true, false) => Self { re: smaller, im: larger },
            (true, true) => Self { re: -&smaller, im: -&larger },
        }
    }

    /// Both parts at the full precision, for a function to start from.
    fn parts(&self) -> (Real, Real) {
        let zero = Real::new(0.0, self.bits());
        (&self.re + &zero, &self.im + &zero)
    }

    pub fn exp(&self) -> Self {
        let (re, im) = self.parts();
        if self.is_real() {
            return re.exp().into();
        }
        let (magnitude, (sine, cosine)) = (re.exp(), im.sin_cos());
        Self { re: &magnitude * &cosine, im: magnitude * sine }
    }

    pub fn ln(&self) -> Self {
        let (re, im) = self.parts();
        let angle =
            if self.is_real() && !re.is_negative() { Real::Double(0.0) } else { im.atan2(&re) };
        Self { re: self.abs().ln(), im: angle }
    }

    pub fn powi(&self, exponent: i64) -> Self {
        if let (Real::Double(base), Real::Double(0.0), Ok(exponent @ -8..=8)) =
            (&self.re, &self.im, i32::try_from(exponent))
        {
            return Real::Double(base.powi(exponent)).into();
        }
        let (mut power, mut square, mut rest) =
            (self.like(1.0), self.clone(), exponent.unsigned_abs());
        while rest > 0 {
            if rest % 2 == 1 {
                power = power * &square;
            }
            rest /= 2;
            if rest > 0 {
                square = square.square();
            }
        }
        if exponent < 0 { 1.0 / power } else { power }
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        if self.is_zero() && !exponent.re.is_negative() && !exponent.re.is_zero() {
            self.clone()
        } else {
            (self.ln() * exponent).exp()
        }
    }

    /// For an odd function with slope 1 at 0, whose formula would cancel entirely there.
    fn near_zero_or(&self, formula: impl FnOnce(&Self) -> Self) -> Self {
        if self.is_below(0.0, 0.5) { self.clone() } else { formula(self) }
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        let (re, im) = self.parts();
        let (sine, cosine) = re.sin_cos();
        if self.is_real() {
            return (sine.into(), cosine.into());
        }
        let grown = Self::from(im.exp());
        let sinh = Self::from(im).near_zero_or(|_| (&grown - 1.0 / &grown) / 2.0).re;
        let cosh = ((&grown + 1.0 / &grown) / 2.0).re;
        (
            Self { re: &sine * &cosh, im: &cosine * &sinh },
            Self { re: cosine * cosh, im: -&(sine * sinh) },
        )
    }

    pub fn sinh_cosh(&self) -> (Self, Self) {
        let (sine, cosine) = self.times_i().sin_cos();
        (-sine.times_i(), cosine)
    }

    pub fn atanh(&self) -> Self {
        self.near_zero_or(|z| ((1.0 + z).ln() - (1.0 - z).ln()) / 2.0)
    }

    pub fn atan(&self) -> Self {
        if self.is_real() { self.re.atan().into() } else { -self.times_i().atanh().times_i() }
    }

    pub fn asin(&self) -> Self {
        let cosine = (1.0 - self).sqrt() * (1.0 + self).sqrt();
        if self.is_real() && cosine.is_real() {
            return self.re.atan2(&cosine.re).into();
        }
        // The two forms are equal; each cancels on one side.
        let (sum, difference) = (&cosine + self.times_i(), &cosine - self.times_i());
        self.near_zero_or(|_| {
            if sum.log2() >= difference.log2() {
                -sum.ln().times_i()
            } else {
                difference.ln().times_i()
            }
        })
    }

    pub fn asinh(&self) -> Self {
        let angle = (-self.times_i()).asin().times_i();
        if self.is_real() { angle.re.into() } else { angle }
    }

    pub fn acosh(&self) -> Self {
        let value = (self + (self + 1.0).sqrt() * (self - 1.0).sqrt()).ln();
        if self.is_real() && (1.0 - self.square()).sqrt().is_real() {
            Self::from(value.im).times_i()
        } else {
            value
        }
    }

    /// Γ, as the incomplete gamma function at a point beyond which nothing counts.
    pub fn gamma(&self) -> Self {
        let far = self.like((self.bits() as f64 + 4.0 * self.abs().to_f64()).ceil());
        let (mut term, mut sum, mut n) = (1.0 / self, self.like(0.0), 0.0);
        while term.is_finite() && (n < far.re.to_f64() || !term.is_below(sum.log2(), 1.0)) {
            crate::budget::spend(20);
            n += 1.0;
            (sum, term) = (sum + &term, term * &far / (self + n));
        }
        (far.ln() * self - &far).exp() * (sum + term)
    }
}

fn sum(a: &Complex, b: &Complex) -> Complex {
    Complex { re: &a.re + &b.re, im: &a.im + &b.im }
}

fn difference(a: &Complex, b: &Complex) -> Complex {
    Complex { re: &a.re - &b.re, im: &a.im - &b.im }
}

fn product(a: &Complex, b: &Complex) -> Complex {
    match (a.is_real(), b.is_real()) {
        (true, true) => (&a.re * &b.re).into(),
        (true, false) => Complex { re: &a.re * &b.re, im: &a.re * &b.im },
        (false, true) => product(b, a),
        (false, false) => {
            Complex { re: &a.re * &b.re - &a.im * &b.im, im: &a.re * &b.im + &a.im * &b.re }
        }
    }
}

fn quotient(a: &Complex, b: &Complex) -> Complex {
    if !b.is_real() {
        let conjugate = Complex { re: b.re.clone(), im: -&b.im };
        return quotient(&product(a, &conjugate), &(&b.re * &b.re + &b.im * &b.im).into());
    }
    Complex { re: &a.re / &b.re, im: if a.is_real() { a.im.clone() } else { &a.im / &b.re } }
}

/// A part of a result is a double only if it is an exact zero.
#[inline(never)]
fn widened(operation: fn(&Complex, &Complex) -> Complex, a: &Complex, b: &Complex) -> Complex {
    let value = operation(a, b);
    if value.re.bits() == value.im.bits() || value.is_real() && value.re.bits() > value.im.bits() {
        return value;
    }
    let (re, im) = value.parts();
    Complex { re, im }
}

/// Nearly all arithmetic is on real doubles, which need none of the care that the others do.
#[inline]
fn combined(
    a: &Complex,
    b: &Complex,
    in_doubles: fn(f64, f64) -> f64,
    in_general: fn(&Complex, &Complex) -> Complex,
) -> Complex {
    match (a, b) {
        (
            Complex { re: Real::Double(left), im: Real::Double(0.0) },
            Complex { re: Real::Double(right), im: Real::Double(0.0) },
        ) => Real::Double(in_doubles(*left, *right)).into(),
        _ => widened(in_general, a, b),
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $in_general:ident) => {
        impl $name for &Complex {
            type Output = Complex;
            #[inline(never)]
            fn $method(self, other: Self) -> Complex {
                combined(self, other, f64::$method, $in_general)
            }
        }
        operator!(by_reference $name, $method, Complex, Complex);
        operator!(by_reference $name, $method, Complex, &Complex);
        operator!(by_reference $name, $method, &Complex, Complex);
        operator!(with_doubles $name, $method, Complex);
        operator!(with_doubles $name, $method, &Complex);
    };
    (by_reference $name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Complex;
            fn $method(self, other: $right) -> Complex {
                <&Complex as $name>::$method(&self, &other)
            }
        }
    };
    (with_doubles $name:ident, $method:ident, $operand:ty) => {
        impl $name<f64> for $operand {
            type Output = Complex;
            fn $method(self, other: f64) -> Complex {
                self.$method(Complex::from(Real::Double(other)))
            }
        }
        impl $name<$operand> for f64 {
            type Output = Complex;
            fn $method(self, other: $operand) -> Complex {
                Complex::from(Real::Double(self)).$method(other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -&self.re, im: -&self.im }
    }
}
