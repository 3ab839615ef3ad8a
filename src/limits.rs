//! Every size limit, in one place. `docs/limits.md` explains them.

/// Bytes of one expression's text.
pub const TEXT_BYTES: usize = 1 << 20;
/// Brackets, signs and exponents inside one another in text.
pub const NESTING: usize = 100;
/// Levels of a tree, whoever built it.
pub const TREE_DEPTH: u32 = 320;
/// Nodes of an input tree, counting shared ones each time.
pub const TREE_NODES: u32 = 2_000_000;
/// The magnitude of an integer exponent on anything but a number.
pub const EXPONENT: i64 = 2_000;
/// The index of a root, such as the 3 in `x^(1/3)`.
pub const ROOT_INDEX: i64 = 1_000;
/// Bits of a number that is written out or raised to a power.
pub const NUMBER_BITS: u64 = 1 << 20;
/// Terms of one expanded polynomial.
pub const TERMS: usize = 1_000_000;
/// Bytes of polynomials held at once.
pub const MEMORY_BYTES: usize = 300 << 20;
/// Distinct symbols, roots and function values in one problem.
pub const ATOMS: usize = 1_000;
/// The largest whole multiple of an argument that the addition theorem expands.
pub const ARGUMENT_MULTIPLE: i64 = 12;
/// The order of a series or a derivative.
pub const ORDER: u32 = 1_000;
/// Significant digits of a value.
pub const DIGITS: u32 = 10_000;
/// Bytes of stack that one call may use, which bounds every recursion.
pub const STACK_BYTES: usize = 1_500_000;
/// Comparisons that are assumed or taken from a point in one call.
pub const ASSUMPTIONS: usize = 128;
/// Points inside a path where an integrand is singular or jumps.
pub const BREAKS: i64 = 200;

/// Unknown coefficients in a reduction in the modulus.
pub const UNKNOWNS: usize = 2_000;
/// The degree of a prime denominator on an elliptic curve in the variable.
pub const RADICAL_POLES: u32 = 32;
/// Different roots of the variable, where a denominator adds some of them.
pub const RADICALS: usize = 8;
/// The degree of the polynomial in a `root`.
pub const ROOT_DEGREE: usize = 100;
/// Degree times terms, of a prime denominator with symbolic coefficients.
pub const POLE_SIZE: usize = 20_000;
/// Units of `budget::spend` for one stage in which roots nest.
pub const NESTED_WORK: usize = 50_000_000;
