//! Numbers: every function of plain syntax, in double or in arbitrary precision.

mod carlson;
mod complex;
mod digits;
mod elliptic;
mod evaluate;
mod fault;
mod quadrature;
mod real;
mod roots;

pub use complex::Complex;
pub use digits::{Effort, decimal, real_sign};
pub use evaluate::Evaluator;
pub use fault::Fault;
pub use quadrature::{Quadrature, integral};
pub use real::{DOUBLE, Real};
