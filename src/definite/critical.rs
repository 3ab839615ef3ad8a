//! The factors at whose zeros a value can be infinite, jump, or have a corner.

use crate::algebra::Frac;
use crate::expr::Function;
use crate::expr::properties::Cut;
use crate::normalise::{Field, Meaning};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It is only divided by.
    Pole,
    /// It is inside a function, which is singular at its zeros.
    Branch,
}

#[derive(Clone)]
pub struct Critical {
    pub factor: Frac,
    pub role: Role,
}

/// The varying primes of a value that can vanish by themselves.
pub fn primes(field: &Field, value: &Frac) -> Vec<Frac> {
    let follows_its_argument = |prime: &Frac| {
        prime.as_var().is_some_and(|var| {
            matches!(
                field.atom(var).meaning,
                Meaning::Power(..)
                    | Meaning::Call(
                        Function::Exp | Function::Theta | Function::Abs | Function::Sign,
                        _
                    )
            )
        })
    };
    let parts = field.ring().parts(&value.within(field.varying()).factor_where(|_, _| true));
    parts
        .into_iter()
        .map(|(prime, _)| prime)
        .filter(|prime| field.varies(prime) && !follows_its_argument(prime))
        .collect()
}

/// Those of `value` and of every function inside it.
pub fn of(field: &mut Field, value: &Frac) -> Vec<Critical> {
    let mut found: Vec<Critical> = primes(field, &value.denominator())
        .into_iter()
        .map(|factor| Critical { factor, role: Role::Pole })
        .collect();
    let mut pending: Vec<usize> = field.varying_atoms(value).iter().collect();
    let mut seen = field.varying_atoms(value);
    while let Some(var) = pending.pop() {
        let Inside { arguments, vanishing } = inside(field, var);
        for argument in &arguments {
            let new = field.varying_atoms(argument).difference(&seen);
            pending.extend(new.iter());
            seen = seen.union(&new);
        }
        for factor in arguments
            .iter()
            .map(Frac::denominator)
            .chain(vanishing)
            .flat_map(|value| primes(field, &value))
        {
            found.retain(|known| !known.factor.same_shape(&factor));
            found.push(Critical { factor, role: Role::Branch });
        }
    }
    found
}

#[derive(Default)]
struct Inside {
    arguments: Vec<Frac>,
    /// Values that vanish at the function's own singular points.
    vanishing: Vec<Frac>,
}

fn inside(field: &mut Field, var: usize) -> Inside {
    match field.atom(var).meaning.clone() {
        Meaning::Leaf(_) | Meaning::Bound => Inside::default(),
        Meaning::Jacobi(triple, _) => {
            Inside { arguments: vec![field.triple(triple).argument.clone()], vanishing: Vec::new() }
        }
        Meaning::Power(base, exponent) => {
            Inside { arguments: vec![base.clone(), exponent], vanishing: vec![base] }
        }
        Meaning::RootSum { terms, .. } => Inside { arguments: terms, vanishing: Vec::new() },
        Meaning::Call(function, arguments) => {
            let x = &arguments[0];
            let vanishing = match function.properties().cut {
                Cut::Zero | Cut::NegativeAxis => arguments.clone(),
                Cut::RealOutsideUnit | Cut::BelowOne => vec![Frac::one() - x.pow(2)],
                Cut::RealInsideUnit => vec![Frac::one() - x.pow(2), x.clone()],
                Cut::ImaginaryInsideUnit if field.is_real(x) => vec![x.clone()],
                Cut::ImaginaryInsideUnit => vec![Frac::one() + x.pow(2), x.clone()],
                Cut::ImaginaryOutsideUnit if !field.is_real(x) => vec![Frac::one() + x.pow(2)],
                Cut::OfItsRadicands => {
                    let jacobi = function.inverted().expect("only an inverse has such cuts");
                    let row = crate::rules::row("triples", jacobi.function().name());
                    let squares = (1..3).filter_map(|column| {
                        field.apply(row.rule(column), &[x, &arguments[1]]).ok()
                    });
                    squares
                        .chain(jacobi.is_inverted_through_reciprocal().then(|| x.clone()))
                        .collect()
                }
                Cut::Integers => {
                    let angle = x * field.leaf(&crate::Expr::pi());
                    Vec::from_iter(field.call(Function::Sin, &[angle]).ok())
                }
                _ if function == Function::Pi => Vec::from_iter(
                    field
                        .call(Function::Sn, &[x.clone(), arguments[2].clone()])
                        .ok()
                        .map(|sine| Frac::one() - &arguments[1] * sine.pow(2)),
                ),
                _ => Vec::new(),
            };
            Inside { arguments, vanishing }
        }
    }
}
