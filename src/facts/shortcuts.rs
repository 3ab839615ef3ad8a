//! The commonest questions, such as the signs of 2 + cn and of a + sn, answered with no algebra.

use super::sign::{Sign, Strictness};
use crate::expr::Letter::{C, N, S};
use crate::expr::{Expr, Jacobi};

/// The sign of a whole number plus whole multiples of functions that lie between −1 and 1, where
/// that number outweighs the rest. Squares on its own side do not count.
pub fn dominant_sign(tree: &Expr, strictness: Strictness) -> Option<Sign> {
    let (constant, mut swing) = (tree.terms().iter().find_map(Expr::as_integer)?, 0i64);
    for term in tree.terms() {
        let multiple = term.factors()[0].as_integer();
        match (multiple, &term.factors()[usize::from(multiple.is_some())..]) {
            (_, []) => {}
            (_, squares)
                if term.has_minus_sign() == (constant < 0) && squares.iter().all(is_square) => {}
            (_, waves) if waves.iter().all(is_bounded) => {
                swing = swing.checked_add(multiple.unwrap_or(1).checked_abs()?)?
            }
            _ => return None,
        }
    }
    let margin = constant.checked_abs()? - swing;
    let prevails = constant != 0 && (margin > 0 || (margin == 0 && strictness == Strictness::Weak));
    prevails.then_some(if constant < 0 { Sign::Negative } else { Sign::Positive })
}

fn is_square(factor: &Expr) -> bool {
    let (base, exponent) = factor.as_power();
    exponent.as_integer().is_some_and(|exponent| exponent > 0 && exponent % 2 == 0)
        && base.is_plainly_real()
}

/// A positive power of sn or cn, which stay within 1 for any real argument and modulus.
fn is_bounded(factor: &Expr) -> bool {
    let (base, exponent) = factor.as_power();
    exponent.as_integer().is_some_and(|exponent| exponent > 0)
        && base.is_plainly_real()
        && base
            .as_quotient()
            .is_some_and(|(jacobi, ..)| matches!(jacobi, Jacobi { above: S | C, below: N }))
}

/// Whether a tree is a sum of powers of a symbol, each times something free of it, and only one has
/// the highest exponent, which is odd.
pub fn has_odd_degree(tree: &Expr, name: &str) -> bool {
    let degree = |term: &Expr| -> Option<i64> {
        let powers =
            term.factors().iter().filter(|factor| factor.depends_on(name)).map(Expr::as_power);
        powers
            .map(|(base, exponent)| {
                base.as_symbol().and(exponent.as_integer()).filter(|whole| whole.abs() < 1 << 20)
            })
            .sum()
    };
    let Some(degrees) = tree.terms().iter().map(degree).collect::<Option<Vec<i64>>>() else {
        return false;
    };
    let highest = degrees.iter().copied().max().unwrap_or(0);
    highest % 2 == 1 && degrees.iter().filter(|&&degree| degree == highest).count() == 1
}

#[test]
fn the_degree_must_be_odd_and_plain_to_see() {
    let is_odd = |text: &str| has_odd_degree(&text.parse().unwrap(), "a");
    assert!(is_odd("2*a+sn") && is_odd("b*a^3+a^2"));
    assert!(!is_odd("a^2+a+1") && !is_odd("a+abs(a)") && !is_odd("a-a+1") && !is_odd("b"));
}

#[test]
fn only_a_number_that_outweighs_the_rest_decides() {
    let sign = |text: &str, strictness| dominant_sign(&text.parse().unwrap(), strictness);
    assert_eq!(sign("2*sn^2*cn-cos(u)-4", Strictness::Strict), Some(Sign::Negative));
    assert_eq!(sign("1+cn", Strictness::Weak), Some(Sign::Positive));
    assert_eq!(sign("3*a^2*dn^4+2+cn", Strictness::Strict), Some(Sign::Positive));
    for open in [
        "2-a^2",
        "a^2-2",
        "2+a^3",
        "2+log(a)^2",
        "1+cn",
        "2+dn",
        "2+1/sn",
        "2+a*sn",
        "2+sn(I*u,k)",
        "2+cosh(u)",
        "2+5*sn/2",
    ] {
        assert_eq!(sign(open, Strictness::Strict), None, "{open}");
    }
}
