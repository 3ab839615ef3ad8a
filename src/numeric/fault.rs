//! Why a tree has no value. The parts at fault stay trees; `syntax` puts them into words.

use crate::error::Error;
use crate::expr::Expr;

#[derive(Debug)]
pub enum Fault {
    /// This symbol was given no value.
    NoValue(Expr),
    /// This part is infinite, or overflows.
    NotFinite(Expr),
    /// The value of this grows with the working precision.
    Pole(Expr),
    NotPolynomial {
        polynomial: Expr,
        variable: String,
    },
    Other(Error),
}

pub type Outcome<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Fault {
    /// Whether rounding may be the cause, so that more precision is worth trying.
    pub fn is_singular(&self) -> bool {
        match self {
            Self::NotFinite(_) | Self::Pole(_) => true,
            Self::Other(error) => error.is_pole(),
            Self::NoValue(_) | Self::NotPolynomial { .. } => false,
        }
    }
}
