//! Real trees as fractions, for the prover. It knows less than the normaliser: only square roots,
//! and that cn and dn are square roots of polynomials in sn.

use super::sign::Strictness;
use crate::algebra::{Frac, Monomial, Poly, RingOwner, Var, from_big};
use crate::budget::{abort, spend};
use crate::error::Error;
use crate::expr::{Expr, Function, Jacobi, Letter, Node};
use crate::limits;
use crate::order::Ordered;

#[derive(Clone)]
pub enum Kind {
    Symbol,
    /// A constant with no symbol in it, which interval arithmetic evaluates.
    Number,
    /// A positive variable that measures the room in an assumption.
    Slack(Strictness),
    /// A power of this base, which is not negative.
    Power(Frac),
    Letter {
        letter: Letter,
        argument: Expr,
        m: Expr,
    },
    Call(Function),
}

pub struct Atom {
    pub tree: Expr,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Atoms {
    pub ring: RingOwner,
    pub list: Vec<Atom>,
}

impl Atoms {
    pub fn add(&mut self, tree: Expr, kind: Kind) -> Var {
        if self.list.len() >= 2 * limits::ATOMS {
            abort(Error::limit("the signs depend on too many symbols and function values"));
        }
        self.list.push(Atom { tree, kind });
        self.list.len() - 1
    }

    fn find(&self, tree: &Expr) -> Option<Frac> {
        spend(self.list.len());
        self.list.iter().position(|atom| atom.tree == *tree).map(|var| self.ring.var(var))
    }

    fn atom(&mut self, tree: &Expr, kind: Kind) -> Frac {
        self.find(tree).unwrap_or_else(|| {
            let var = self.add(tree.clone(), kind);
            self.ring.var(var)
        })
    }

    fn square_root(&mut self, tree: Expr, kind: Kind, square: Frac) -> Frac {
        // One radicand may be spelled in several ways.
        let is_twin = |atom: &Atom| matches!((&atom.kind, &kind), (Kind::Power(a), Kind::Power(b)) if a.same_shape(b) && a.scale() == b.scale());
        let twin = (0..self.list.len())
            .find(|&var| is_twin(&self.list[var]) && self.ring.root(var).is_some());
        twin.map(|var| self.ring.var(var)).or_else(|| self.find(&tree)).unwrap_or_else(|| {
            let var = self.add(tree, kind);
            self.ring.adjoin(var, 2, square);
            self.ring.var(var)
        })
    }

    /// The value of a tree that is known to be real; none if it divides by zero.
    pub fn read(&mut self, tree: &Expr) -> Option<Frac> {
        spend(30);
        Some(match tree.node() {
            Node::Number(number) => from_big(number).into(),
            Node::Symbol(_) | Node::Opaque(..) => self.atom(tree, Kind::Symbol),
            Node::Sum(terms) => terms.iter().map(|term| self.read(term)).sum::<Option<Frac>>()?,
            Node::Product(factors) => {
                factors.iter().map(|factor| self.read(factor)).product::<Option<Frac>>()?
            }
            Node::Power(base, exponent) if exponent.as_integer().is_some() => {
                raised(self.read(base)?, exponent.as_integer()?)?
            }
            _ if tree.is_numeric() => self.atom(tree, Kind::Number),
            Node::Power(base, exponent) => self.power(base, exponent)?,
            Node::Call(function, arguments) => self.call(tree, *function, arguments)?,
            Node::Pi | Node::Catalan | Node::ImaginaryUnit | Node::Infinity => return None,
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Frac> {
        let value = self.read(base)?;
        match (exponent.clone() * Expr::integer(2)).as_integer() {
            Some(halves) if !value.is_zero() => {
                raised(self.square_root(base.sqrt(), Kind::Power(value.clone()), value), halves)
            }
            _ => Some(self.atom(&base.pow(exponent.clone()), Kind::Power(value))),
        }
    }

    fn call(&mut self, tree: &Expr, function: Function, arguments: &[Expr]) -> Option<Frac> {
        let (jacobi, k) = match (function.jacobi(), function.as_degenerate()) {
            (Some(jacobi), _) => (jacobi, arguments[1].clone()),
            (_, Some((jacobi, k))) => (jacobi, Expr::integer(k as i64)),
            _ if function == Function::Abs => {
                let inner = self.read(&arguments[0]).filter(|_| arguments[0].is_plainly_real());
                return Some(match inner {
                    Some(inner) => {
                        self.square_root(tree.clone(), Kind::Power(inner.pow(2)), inner.pow(2))
                    }
                    None => self.atom(tree, Kind::Call(function)),
                });
            }
            _ => return Some(self.atom(tree, Kind::Call(function))),
        };
        let [above, below] =
            [jacobi.above, jacobi.below].map(|letter| self.letter(letter, &arguments[0], &k));
        Some(above? * below?.lazy_reciprocal())
    }

    fn letter(&mut self, letter: Letter, argument: &Expr, k: &Expr) -> Option<Frac> {
        let m = k.powi(2);
        let letter = match letter {
            Letter::D if m.is_integer(0) => Letter::N,
            Letter::D if m.is_integer(1) => Letter::C,
            other => other,
        };
        if letter == Letter::N {
            return Some(Frac::one());
        }
        let tree = Jacobi::new(letter, Letter::N).call(argument, k);
        let kind = Kind::Letter { letter, argument: argument.clone(), m: m.clone() };
        if letter == Letter::S {
            return Some(self.atom(&tree, kind));
        }
        let weight = if letter == Letter::C { Frac::one() } else { self.read(&m)? };
        let square = Frac::one() - weight * self.letter(Letter::S, argument, k)?.pow(2);
        Some(self.square_root(tree, kind, square))
    }

    /// A polynomial's terms, the highest first.
    pub fn terms(&self, poly: &Poly) -> Vec<Expr> {
        let term = |term: &crate::algebra::Term| {
            Expr::rational(&term.coefficient.clone().into()) * self.monomial_tree(&term.monomial)
        };
        poly.terms().iter().map(term).collect()
    }

    fn monomial_tree(&self, monomial: &Monomial) -> Expr {
        let mut powers: Vec<Expr> = monomial
            .powers()
            .map(|(var, exponent)| self.list[var].tree.powi(exponent.into()))
            .collect();
        powers.order_by_key(Expr::size);
        Expr::product(powers)
    }
}

fn raised(base: Frac, exponent: i64) -> Option<Frac> {
    let is_possible = (exponent >= 0 || !base.is_zero()) && exponent.abs() <= 8 * limits::EXPONENT;
    is_possible.then(|| base.pow(exponent as i32))
}
