//! Exact polynomials and rational functions, with roots adjoined. Knows nothing of Jacobi functions.

mod dense;
mod divisor;
mod factor;
mod fraction;
mod gcd;
mod growth;
mod integer;
mod lift;
mod linear;
mod modular;
mod monomial;
mod multiply;
mod norm;
mod normal;
mod number;
mod partial;
mod poly;
mod rational;
mod ring;
mod shape;
mod shared;
mod sum;
#[cfg(test)]
mod tests;
mod types;
mod univariate;
mod zassenhaus;

pub use dense::Dense;
pub use divisor::{Divisor, Inversion, common_divisor};

pub use growth::Growth;
pub use integer::Integer;
pub use monomial::{Monomial, Var, VarSet};
pub use number::{exact_root, from_big, quotient_of, small_factors, split_power, to_big};
pub use poly::{Poly, Term};
pub use rational::Rational;
pub use ring::RingOwner;
pub use shared::{Factor, FactorMap, Power};
pub use types::{Frac, Ring};
pub use univariate::Univariate;

pub use linear::{Sparse, clearing_weights};
pub use partial::{Partial, partial_fractions};
