//! Constructors and operators. Printing a tree and parsing it back runs these again, so each
//! leaves its own result unchanged.

use std::cell::OnceCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Expr, Function, Node};
use crate::algebra::{Rational, from_big, quotient_of, to_big};
use crate::limits;

/// How many whole numbers around zero are built once and shared.
const SHARED: usize = 256;

impl Expr {
    /// An exact number. Its denominator must not be zero.
    pub fn number(value: BigRational) -> Self {
        if value.denom().is_zero() {
            return Self::integer(0).reciprocal();
        }
        Self::rational(&quotient_of(value.numer(), value.denom()))
    }

    /// A number that is already in lowest terms.
    pub(crate) fn reduced(value: BigRational) -> Self {
        Self::new(Node::Number(value))
    }

    /// A whole number.
    pub fn integer(value: i64) -> Self {
        let build = |value: i64| Self::reduced(BigRational::from_integer(value.into()));
        // Each thread has its own, so that threads share no counters.
        thread_local!(static SMALL: [OnceCell<Expr>; SHARED] = const { [const { OnceCell::new() }; SHARED] });
        let shared = |all: &[OnceCell<Self>; SHARED]| {
            Some(
                all.get(usize::try_from(value.checked_add(SHARED as i64 / 2)?).ok()?)?
                    .get_or_init(|| build(value))
                    .clone(),
            )
        };
        SMALL.try_with(shared).ok().flatten().unwrap_or_else(|| build(value))
    }

    pub(crate) fn rational(value: &Rational) -> Self {
        match value.numerator().to_i64().filter(|_| value.is_integer()) {
            Some(whole) => Self::integer(whole),
            None => Self::reduced(to_big(value)),
        }
    }

    pub(crate) fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::rational(&Rational::new(numerator, denominator))
    }

    /// A variable or a symbolic constant.
    pub fn symbol(name: &str) -> Self {
        Self::new(Node::Symbol(name.into()))
    }

    /// The number π.
    pub fn pi() -> Self {
        Self::new(Node::Pi)
    }

    /// Catalan's constant.
    pub fn catalan() -> Self {
        Self::new(Node::Catalan)
    }

    /// Positive infinity, for a limit of integration.
    pub fn infinity() -> Self {
        Self::new(Node::Infinity)
    }

    /// The imaginary unit.
    pub fn imaginary_unit() -> Self {
        Self::new(Node::ImaginaryUnit)
    }

    /// A function's value. A wrong number of arguments is reported when the tree is used.
    pub fn call(function: Function, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Node::Call(function, arguments.into_iter().collect()))
    }

    /// A value of the host's own function, which jacint treats as an unknown constant.
    pub fn opaque(name: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Node::Opaque(name.into(), arguments.into_iter().collect()))
    }

    /// The sum of any number of terms.
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::sum_of(Vec::from_iter(terms))
    }

    fn sum_of(terms: Vec<Self>) -> Self {
        let is_flat = |term: &Self| !matches!(term.node(), Node::Sum(_)) && !term.is_integer(0);
        let numbers = terms.iter().filter(|term| term.as_number().is_some());
        if terms.len() > 1 && terms.iter().all(is_flat) && numbers.count() <= 1 {
            return Self::new(Node::Sum(terms));
        }
        let mut flat: Vec<Self> = Vec::with_capacity(4);
        let mut number: Option<(usize, Rational)> = None;
        for term in terms.iter().flat_map(Self::terms) {
            match (term.as_number(), &mut number) {
                (Some(value), Some((at, total))) => {
                    *total = &*total + from_big(value);
                    flat[*at] = Self::rational(total);
                    continue;
                }
                (Some(value), None) => number = Some((flat.len(), from_big(value))),
                (None, _) => {}
            }
            flat.push(term.clone());
        }
        flat.retain(|term| !term.is_integer(0));
        match flat.len() {
            0 => Self::integer(0),
            1 => flat.swap_remove(0),
            _ => Self::new(Node::Sum(flat)),
        }
    }

    /// The product of any number of factors.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        Self::product_of(Vec::from_iter(factors))
    }

    /// Whether these are the factors of a product as they stand.
    fn are_in_order(factors: &[Self]) -> bool {
        let mut is_below = false;
        let mut fits = |(at, factor): (usize, &Self)| match factor.node() {
            Node::Product(_) => false,
            Node::Number(_) => at == 0 && !matches!(factor.as_integer(), Some(0 | 1)),
            Node::Power(base, _) if factor.is_reciprocal() => {
                is_below = true;
                !base.is_integer(0)
            }
            _ => !is_below,
        };
        factors.len() > 1 && factors.iter().enumerate().all(&mut fits)
    }

    /// `num-rational` takes seconds over the gcd of long numbers, so `algebra` does the reducing.
    fn product_of(mut factors: Vec<Self>) -> Self {
        if factors.len() == 1 {
            return factors.swap_remove(0);
        }
        if Self::are_in_order(&factors) {
            return Self::new(Node::Product(factors));
        }
        let mut number: Option<Self> = None;
        let (mut upper, mut lower) = (Vec::with_capacity(4), Vec::new());
        for factor in factors {
            for factor in factor.factors() {
                match (factor.as_number(), number.as_ref().and_then(Self::as_number)) {
                    (Some(_), _) if factor.is_integer(1) => {}
                    (Some(value), Some(earlier)) if can_fold(value, earlier) => {
                        number = Some(Self::rational(&(from_big(value) * from_big(earlier))));
                    }
                    (Some(_), None) => number = Some(factor.clone()),
                    // A division by zero is all that is left to say of a product.
                    _ if matches!(factor.node(), Node::Power(base, _) if base.is_integer(0) && factor.is_reciprocal()) =>
                    {
                        return factor.clone();
                    }
                    _ if factor.is_reciprocal() => lower.push(factor.clone()),
                    _ => upper.push(factor.clone()),
                }
            }
        }
        match number {
            // A zero divisor must stay visible, so 0/x is kept.
            Some(zero) if zero.is_integer(0) && lower.is_empty() => return zero,
            Some(number) if !number.is_integer(1) => upper.insert(0, number),
            _ => {}
        }
        upper.append(&mut lower);
        match upper.len() {
            0 => Self::integer(1),
            1 => upper.swap_remove(0),
            _ => Self::new(Node::Product(upper)),
        }
    }

    /// The principal value of this to a power.
    pub fn pow(&self, exponent: Self) -> Self {
        let Some(whole) = exponent.as_integer() else {
            return Self::new(Node::Power(self.clone(), exponent));
        };
        match self.node() {
            _ if whole == 1 => return self.clone(),
            Node::Number(value) => {
                if let Some(power) = number_power(value, whole) {
                    return Self::reduced(power);
                }
            }
            Node::ImaginaryUnit => {
                let sign = Self::integer(if whole.rem_euclid(4) < 2 { 1 } else { -1 });
                return if whole % 2 == 0 { sign } else { sign * self.clone() };
            }
            Node::Product(factors) => {
                return Self::product(factors.iter().map(|factor| factor.pow(exponent.clone())));
            }
            // 1/(1/0) must stay an error.
            Node::Power(base, inner)
                if !base.is_integer(0) && whole != 0 && inner.as_number().is_some() =>
            {
                return base.pow(inner.clone() * exponent);
            }
            _ => {}
        }
        Self::new(Node::Power(self.clone(), exponent))
    }

    pub(crate) fn powi(&self, exponent: i64) -> Self {
        match exponent {
            0 => Self::integer(1),
            1 => self.clone(),
            _ => self.pow(Self::integer(exponent)),
        }
    }

    /// The principal square root.
    pub fn sqrt(&self) -> Self {
        self.pow(Self::ratio(1, 2))
    }

    pub(crate) fn reciprocal(&self) -> Self {
        self.powi(-1)
    }

    /// The modulus k that belongs to the parameter m = k².
    pub fn modulus_of_parameter(m: &Self) -> Self {
        Self::exact_root(m).unwrap_or_else(|| m.sqrt())
    }

    fn exact_root(square: &Self) -> Option<Self> {
        match square.node() {
            Node::Number(value) => {
                let root = BigRational::new(value.numer().abs().sqrt(), value.denom().sqrt());
                let unit =
                    if value.is_negative() { Self::imaginary_unit() } else { Self::integer(1) };
                (&root * &root == value.abs()).then(|| Self::reduced(root) * unit)
            }
            Node::Power(base, exponent) => {
                exponent.as_integer().filter(|n| n % 2 == 0).map(|n| base.powi(n / 2))
            }
            Node::Product(factors) => {
                factors.iter().map(Self::exact_root).collect::<Option<Vec<_>>>().map(Self::product)
            }
            _ => None,
        }
    }
}

fn bits(value: &BigRational) -> u64 {
    value.numer().bits() + value.denom().bits()
}

fn can_fold(a: &BigRational, b: &BigRational) -> bool {
    bits(a).min(bits(b)) <= 2 || bits(a) + bits(b) <= limits::NUMBER_BITS
}

fn number_power(value: &BigRational, exponent: i64) -> Option<BigRational> {
    let magnitude = exponent.unsigned_abs();
    let size = (bits(value).saturating_sub(2)).saturating_mul(magnitude);
    if size > limits::NUMBER_BITS || (value.is_zero() && exponent < 0) {
        return None;
    }
    let raise = |n: &BigInt| Some(n.pow(magnitude.to_u32()?));
    let power = BigRational::new_raw(raise(value.numer())?, raise(value.denom())?);
    Some(if exponent < 0 { power.recip() } else { power })
}

impl Add for Expr {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::sum([self, other])
    }
}

impl Sub for Expr {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::sum([self, -other])
    }
}

impl Mul for Expr {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::product([self, other])
    }
}

impl Div for Expr {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::product([self, other.reciprocal()])
    }
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        match self.as_integer().and_then(i64::checked_neg) {
            Some(opposite) => Self::integer(opposite),
            None => Self::product([Self::integer(-1), self]),
        }
    }
}
