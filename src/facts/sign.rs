//! Signs, and what a proof of one rests on.

use std::ops::{BitOr, Mul, Neg};

use crate::algebra::Frac;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Negative,
    Positive,
}

impl Sign {
    /// The sign of a fraction's rational factor.
    pub fn of_scale(value: &Frac) -> Self {
        if value.scale().is_negative() { Self::Negative } else { Self::Positive }
    }

    pub fn times<T: Neg<Output = T>>(self, value: T) -> T {
        if self == Self::Negative { -value } else { value }
    }

    pub fn pow(self, exponent: i32) -> Self {
        if exponent % 2 == 0 { Self::Positive } else { self }
    }
}

impl Mul for Sign {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self == other { Self::Positive } else { Self::Negative }
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        self * Self::Negative
    }
}

/// Whether a value with a sign may also be zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strictness {
    Weak,
    Strict,
}

/// A set of assumptions, by their places in the list of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grounds(u128);

impl Grounds {
    pub const NONE: Self = Self(0);

    pub fn of(index: usize) -> Self {
        Self(1 << index)
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn is_subset(self, other: Self) -> bool {
        self | other == other
    }
}

impl BitOr for Grounds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A sign, and the assumptions that prove it.
#[derive(Clone, Copy, Debug)]
pub struct Proof {
    pub sign: Sign,
    pub grounds: Grounds,
}

impl Proof {
    pub fn outright(sign: Sign) -> Self {
        Self { sign, grounds: Grounds::NONE }
    }

    pub fn resting_on(self, grounds: Grounds) -> Self {
        Self { grounds: self.grounds | grounds, ..self }
    }

    pub fn pow(self, exponent: i32) -> Self {
        Self { sign: self.sign.pow(exponent), ..self }
    }

    /// The grounds, if the sign is positive.
    pub fn if_positive(self) -> Option<Grounds> {
        (self.sign == Sign::Positive).then_some(self.grounds)
    }
}

impl Mul for Proof {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { sign: self.sign * other.sign, grounds: self.grounds | other.grounds }
    }
}
