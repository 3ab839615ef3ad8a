//! What is assumed of an input where the user says nothing against it.

use crate::condition::Condition;
use crate::expr::{Expr, Function, Mark, Node};

/// Whether the user has said where any symbol lies.
#[derive(Clone, Copy, PartialEq)]
pub enum User {
    Silent,
    HasSpoken,
}

/// In order of precedence: a modulus lies between 0 and 1, and a constant under a root or a
/// logarithm is positive. None is logged unless an answer rests on it.
pub fn of<'a>(inputs: &[&'a Expr], variable: Option<&str>, user: User) -> Vec<Condition> {
    let (mut moduli, mut radicands) = (Vec::<&Expr>::new(), Vec::<&Expr>::new());
    for input in inputs {
        let mut note = |part: &'a Expr| match part.node() {
            Node::Call(function, arguments) if function.takes_modulus() => {
                moduli.extend(arguments.last().filter(|k| !moduli.contains(k)))
            }
            Node::Call(Function::Log, arguments) => {
                radicands.extend(arguments.first().filter(|x| !radicands.contains(x)))
            }
            Node::Power(base, _) if part.is_root() && !radicands.contains(&base) => {
                radicands.push(base)
            }
            _ => {}
        };
        input.visit_calls_and(Mark::Root, &mut note);
    }
    let is_free = |name: &&str| inputs.iter().any(|input| input.depends_on(name));
    let is_usable = |tree: &&Expr| !tree.is_numeric() && tree.symbols().iter().all(is_free);
    moduli.retain(is_usable);
    radicands.retain(|radicand| {
        is_usable(radicand) && variable.is_none_or(|name| !radicand.depends_on(name))
    });
    let in_unit = |value: Expr| Condition::Between(Expr::integer(0), value, Expr::integer(1));
    let mut conventions: Vec<Condition> =
        moduli.iter().filter_map(|k| named(k)).map(in_unit).collect();
    // For a bare symbol, this only stands in where the user contradicts the first.
    moduli.retain(|k| user == User::HasSpoken || k.as_symbol().is_none());
    conventions.extend(moduli.iter().map(|k| in_unit(k.powi(2))));
    conventions.extend(radicands.into_iter().cloned().map(Condition::positive));
    conventions.iter().flat_map(Condition::parts).collect()
}

/// The symbol that a modulus is, or is the root of; or k or m, if it is written in that alone.
fn named(modulus: &Expr) -> Option<Expr> {
    let is_square_root = modulus.is_root() && modulus.powi(2).as_symbol().is_some();
    match modulus.symbols()[..] {
        [name] if modulus.as_symbol().is_some() || is_square_root || ["k", "m"].contains(&name) => {
            Some(Expr::symbol(name))
        }
        _ => None,
    }
}
