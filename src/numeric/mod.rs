//! Numbers: every function of plain syntax, in double or in arbitrary precision.

mod carlson;
mod complex;
mod digits;
mod doubles;
mod elliptic;
mod enclose;
mod evaluate;
mod fault;
mod interval;
mod interval_elliptic;
mod inverse;
mod legendre;
mod quadrature;
mod real;
mod roots;
mod separation;
mod third_kind;

pub use complex::Complex;
pub use digits::{Effort, decimal};
pub use enclose::{Encloser, is_proved_real, may_be_zero, proved_sign};
pub use evaluate::Evaluator;
pub use fault::Fault;
pub use interval::Interval;
pub use quadrature::{
    Quadrature, integral, integral_in_panels, quick_integral, with_finite_limits,
};
pub use real::{DOUBLE, Real};

pub use separation::{is_in_radicals, is_proved_zero};
