//! Normal form to the smallest tree.
//!
//! A value is a list of terms. Their *main* atoms, the functions, are collected, and everything
//! else becomes coefficients. Each stage tries the few sensible spellings and keeps the smallest.

mod collect;
mod cost;
mod divisors;
mod group;
mod logarithms;
mod polynomial;
mod product;
mod roots;
mod simplify;

pub use simplify::{recollected, simplify, smallest};

use crate::algebra::{FactorMap, Frac, Var, VarSet};
use crate::expr::{Expr, Node};
use crate::normalise::{Field, Meaning};

/// A coefficient and what it multiplies.
#[derive(Clone)]
struct Item {
    coefficient: Frac,
    shape: Expr,
}

pub struct Tidier<'a> {
    field: &'a mut Field,
    /// With a variable the main atoms are those that vary; without, all function values and π.
    variable: Option<String>,
    /// A radicand must not start with a minus sign, so even a denominator may absorb one.
    under_root: bool,
    polynomials: FactorMap<polynomial::Spelled>,
    factorings: FactorMap<Frac>,
    factor_sizes: FactorMap<usize>,
    atoms: Vec<Option<Expr>>,
    quotients: Vec<((usize, crate::expr::Jacobi), Expr)>,
}

impl<'a> Tidier<'a> {
    pub fn new(field: &'a mut Field) -> Self {
        let variable = field.variable_name().map(str::to_owned);
        Self {
            field,
            variable,
            under_root: false,
            polynomials: FactorMap::default(),
            factorings: FactorMap::default(),
            factor_sizes: FactorMap::default(),
            atoms: Vec::new(),
            quotients: Vec::new(),
        }
    }

    /// The main atoms among `vars`.
    fn main(&self, vars: &VarSet) -> VarSet {
        if self.variable.is_some() {
            return vars.intersection(self.field.varying());
        }
        vars.filter(|var| self.is_main(var))
    }

    fn is_main(&self, var: Var) -> bool {
        match &self.field.atom(var).meaning {
            _ if self.variable.is_some() => self.field.varying().contains(var),
            Meaning::Leaf(leaf) => matches!(leaf.node(), Node::Pi | Node::Catalan),
            Meaning::Bound | Meaning::Power(..) => false,
            _ => true,
        }
    }

    fn holds_main(&self, value: &Frac) -> bool {
        match self.variable {
            Some(_) => self.field.varies(value),
            None => value.support().iter().any(|var| self.is_main(var)),
        }
    }

    /// The smallest tree for a sum.
    pub fn sum(&mut self, terms: &[Frac]) -> Expr {
        let items = self.items(terms, collect::Constant::Kept);
        self.combination(items)
    }

    /// The same, less any additive constant.
    pub fn antiderivative(&mut self, terms: &[Frac]) -> Expr {
        let items = self.items(terms, collect::Constant::Dropped);
        self.combination(items)
    }
}

/// The first of the smallest.
fn smaller(first: Expr, second: Expr) -> Expr {
    if second.size() < first.size() { second } else { first }
}
