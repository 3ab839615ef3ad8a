//! Counting real roots exactly, as far as the signs of the constants are known.

use crate::algebra::{Divisor, Frac, Inversion, Var};
use crate::facts::Sign;
use crate::normalise::Field;

/// Whether a square-free polynomial has a root strictly between two points, in either order.
pub fn has_root_between(
    field: &Field,
    polynomial: &Frac,
    var: Var,
    ends: &[Frac; 2],
    sign: fn(&Field, &Frac) -> Option<Sign>,
) -> Option<bool> {
    let ring = field.ring().clone();
    let at = |polynomial: &Frac, end: &Frac| {
        polynomial.substitute(var, end).map_or_else(Frac::zero, |value| value.reduced())
    };
    let mut inner = polynomial.clone();
    for end in ends {
        if at(&inner, end).is_zero() {
            inner = Divisor::new(&ring, &(ring.var(var) - end), var, Inversion::Normal)
                .quotient(&inner);
        }
    }
    if inner.degree(var) == 0 {
        return Some(false);
    }
    if sign(field, &(at(&inner, &ends[0]) * at(&inner, &ends[1])))? == Sign::Negative {
        return Some(true);
    }
    if inner.degree(var) == 1 {
        return Some(false);
    }
    let mut chain = vec![inner.clone(), inner.partial(var)];
    while let [.., before, last] = &chain[..]
        && last.degree(var) > 0
    {
        chain.push(-Divisor::new(&ring, last, var, Inversion::Normal).remainder(before));
    }
    let changes = |end: &Frac| {
        let values = chain.iter().map(|member| at(member, end)).filter(|value| !value.is_zero());
        let signs: Vec<Sign> = values.map(|value| sign(field, &value)).collect::<Option<_>>()?;
        Some(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    };
    Some(changes(&ends[0])? != changes(&ends[1])?)
}
