//! Reading a tree into the field, and writing a value back without any tidying.

use super::{Field, Letters, Meaning};
use crate::algebra::{Frac, Monomial, Poly, Power, Term, Var, VarSet, from_big};
use crate::budget::spend;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Node};
use crate::rules::Rule;

impl Field {
    /// The value of a tree. Its denominators stay as they were written.
    pub fn read(&mut self, expression: &Expr) -> Result<Frac> {
        spend(30);
        if expression.depth() > 1 {
            crate::budget::require_stack();
        }
        match expression.node() {
            Node::Number(value) => {
                Ok(expression.as_integer().map_or_else(|| from_big(value).into(), Frac::from))
            }
            Node::Symbol(name) => {
                Ok(self.bound_value(name).cloned().unwrap_or_else(|| self.leaf(expression)))
            }
            Node::Pi | Node::Catalan => Ok(self.leaf(expression)),
            Node::Infinity => Err(Error::unsupported("no method for an infinite limit applies")),
            Node::ImaginaryUnit => Ok(self.imaginary_unit()),
            Node::Sum(terms) => match self.polynomial_in_atoms(terms) {
                Some(poly) => Ok(self.ring.fraction(poly)),
                None => Ok(Frac::sum(&self.read_all(terms)?)),
            },
            Node::Product(factors) => {
                let mut product = self.read(&factors[0])?;
                for factor in &factors[1..] {
                    product = product * self.read(factor)?;
                }
                Ok(product)
            }
            Node::Power(base, exponent) => self.read_power(base, exponent),
            Node::Call(function, arguments) => self.read_call(expression, *function, arguments),
            Node::Opaque(name, _) => {
                if self.holds_variable(expression) {
                    return Err(Error::unsupported(format!(
                        "the unknown function `{name}` depends on the variable"
                    )));
                }
                Ok(self.leaf(expression))
            }
        }
    }

    /// A sum of whole multiples of powers of free atoms. It spares a fraction for each factor and
    /// each term.
    fn polynomial_in_atoms(&mut self, terms: &[Expr]) -> Option<Poly> {
        let mut read = Vec::with_capacity(terms.len());
        for term in terms {
            let (number, mut monomial) = (term.factors()[0].as_integer(), Monomial::ONE);
            for factor in &term.factors()[usize::from(number.is_some())..] {
                let (base, exponent) = match factor.node() {
                    Node::Power(base, exponent) => (base, exponent.as_integer()?),
                    _ => (factor, 1),
                };
                let exponent = u32::try_from(exponent).ok().filter(|&exponent| exponent <= 64)?;
                monomial = monomial.times(&Monomial::power(self.free_atom(base)?, exponent));
            }
            read.push(Term::new(monomial, number.unwrap_or(1).into()));
        }
        spend(30 * terms.len());
        if read.is_sorted_by(|a, b| a.monomial < b.monomial) {
            read.reverse();
        }
        Some(Poly::from_terms(read))
    }

    /// The atom that a symbol or a call of the twelve is read as, unless it is a root.
    fn free_atom(&mut self, tree: &Expr) -> Option<Var> {
        let var = match tree.node() {
            Node::Symbol(name) => match self.bound_value(name) {
                Some(value) => value.as_var()?,
                None => self
                    .symbol_atom(name)
                    .unwrap_or_else(|| self.add_atom(Meaning::Leaf(tree.clone()))),
            },
            Node::Call(function, arguments) => {
                let (jacobi, [u, k]) = (function.jacobi()?, &arguments[..]) else { return None };
                let as_atom = |letters: &Letters| {
                    letters[jacobi.above].as_var().filter(|_| letters[jacobi.below].is_one())
                };
                match self.known_letters(u, k) {
                    Some(letters) => as_atom(letters)?,
                    None if tree.depth() == 2 && self.bindings.is_empty() => {
                        as_atom(&*self.read_letters(u, k).ok()?)?
                    }
                    None => return None,
                }
            }
            _ => return None,
        };
        (!self.ring.has_root(&Monomial::power(var, 1))).then_some(var)
    }

    fn bound_value(&self, name: &str) -> Option<&Frac> {
        self.bindings.iter().rfind(|(bound_name, _)| **bound_name == *name).map(|(_, value)| value)
    }

    pub fn read_all(&mut self, expressions: &[Expr]) -> Result<Vec<Frac>> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.read(expression)?);
        }
        Ok(values)
    }

    /// The value of a rule at these arguments.
    pub fn apply(&mut self, rule: Rule, arguments: &[&Frac]) -> Result<Frac> {
        let bindings = rule
            .parameters
            .iter()
            .zip(arguments)
            .map(|(&name, &value)| (name.into(), value.clone()));
        let outer = std::mem::replace(&mut self.bindings, bindings.collect());
        let value = self.read(rule.body);
        self.bindings = outer;
        value
    }

    fn read_power(&mut self, base: &Expr, exponent: &Expr) -> Result<Frac> {
        if let Some(sign) = self.alternating_sign(base, exponent)? {
            return Ok(sign);
        }
        let value = self.read(base)?;
        if let Some(small @ 2..=64) =
            exponent.as_integer().filter(|_| value.as_rational().is_none())
        {
            return Ok(value.pow(small as i32));
        }
        let power = match exponent.as_integer() {
            Some(whole) => whole.into(),
            None => self.read(exponent)?,
        };
        let divides = power.as_rational().is_some_and(|power| power.is_negative());
        if divides && value.is_zero() {
            let cause = if base.is_integer(0) {
                String::new()
            } else {
                format!(": the denominator {} is identically zero", base.quoted())
            };
            return Err(Error::input(format!("division by zero{cause}")));
        }
        if let (true, true, [Power { factor, exponent: 1 }]) =
            (divides, self.bindings.is_empty(), value.factors())
        {
            self.denominators.push((factor.clone(), value.scale().is_negative()));
        }
        self.power(&value, &power)
    }

    fn read_call(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Result<Frac> {
        if let (Function::RootSum, [polynomial, name, term]) = (function, arguments) {
            return self.read_root_sum(polynomial, name, term);
        }
        if function == Function::Root {
            return self.read_real_root(call);
        }
        if let (Some(jacobi), [u, k]) = (function.jacobi(), arguments) {
            let letters = self.read_letters(u, k)?;
            return self
                .quotient(&letters, jacobi)
                .ok_or_else(|| Error::pole(format!("{} is at a pole", call.quoted())));
        }
        // Over one denominator, the terms of 1 + cosh(u) could no longer be told apart.
        if let (Function::Exp, [exponent]) = (function, arguments) {
            let terms = self.read_all(exponent.terms())?;
            return terms.into_iter().map(|term| self.call(function, &[term])).product();
        }
        // The sign of a function as it is written may not show once its argument is expanded.
        if let (Function::Sign, [x]) = (function, arguments)
            && self.is_unbound(x)
            && let Some(sign) = self.facts.strict_sign(x)
        {
            return Ok(sign.times(Frac::one()));
        }
        if let (Function::Abs, [x]) = (function, arguments)
            && let Some(value) = self.absolute_value_as_written(x)?
        {
            return Ok(value);
        }
        let values = self.read_arguments(function, arguments)?;
        if function.takes_modulus() {
            self.remember(&values[values.len() - 1], &arguments[values.len() - 1]);
        }
        if function.takes_argument()
            || function.takes_amplitude()
            || function == Function::Floor
            || function.as_degenerate().is_some()
        {
            self.remember(&values[0], &arguments[0]);
        }
        self.call(function, &values).map_err(|error| match error.kind() {
            crate::ErrorKind::Input if self.bindings.is_empty() => {
                Error::pole(format!("{} is at a pole or a singular point", call.quoted()))
            }
            _ => error,
        })
    }

    /// Notes how a value was written, so that it can be printed the same way.
    pub(super) fn remember(&mut self, value: &Frac, tree: &Expr) {
        let hides_switch = self.settings.expand_signs
            && tree.calls(|function| matches!(function, Function::Sign | Function::Abs));
        // A constant such as nd(u,0) must not bring the variable back.
        if !hides_switch
            && self.is_unbound(tree)
            && (self.varies(value) || !self.holds_variable(tree))
        {
            self.spell_as(value, tree.clone());
        }
    }

    pub(super) fn holds_variable(&self, tree: &Expr) -> bool {
        self.variable_name().is_some_and(|name| tree.depends_on(name))
    }

    pub(super) fn is_unbound(&self, tree: &Expr) -> bool {
        self.bindings.iter().all(|(bound_name, _)| !tree.depends_on(bound_name))
    }

    /// Gives a symbol a value in what is read until [`Self::unbind`].
    pub fn bind(&mut self, name: &str, value: Frac) {
        self.bindings.push((name.to_owned().into(), value));
    }

    /// Ends the scope that `bind_root` opened.
    pub fn unbind(&mut self) {
        self.bindings.pop();
    }

    /// A tree's value with `variable` set; none if it is singular there.
    pub fn value_at(&mut self, tree: &Expr, variable: &str, point: &Frac) -> Result<Option<Frac>> {
        self.bind(variable, point.clone());
        let value = self.read(tree);
        self.unbind();
        match value {
            Err(error) if error.kind() == crate::ErrorKind::Input => Ok(None),
            other => other.map(Some),
        }
    }

    /// Binds a root sum's variable to a new atom, and reads its polynomial.
    pub fn bind_root(&mut self, polynomial: &Expr, name: &Expr) -> Result<(Frac, Var)> {
        let var = self.bound_variable();
        self.bind(name.as_symbol().unwrap_or_default(), self.ring.var(var));
        let bound = VarSet::of(var);
        let checked = self.read(polynomial).and_then(|value| {
            let through_others = value
                .support()
                .without(var)
                .iter()
                .any(|other| self.atom(other).symbols.meets(&bound));
            if value.degree(var) == 0 || value.denominator().involves(&bound) || through_others {
                return Err(Error::input(format!(
                    "{} is not a polynomial with roots in {name}",
                    polynomial.quoted()
                )));
            }
            Ok((value, var))
        });
        checked.inspect_err(|_| self.unbind())
    }

    fn read_root_sum(&mut self, polynomial: &Expr, name: &Expr, term: &Expr) -> Result<Frac> {
        let (polynomial, var) = self.bind_root(polynomial, name)?;
        let terms = self.read_all(&term.distributed(&|factor| factor.has_call()));
        self.unbind();
        Ok(Frac::sum(&self.root_sum(&polynomial, var, terms?)?))
    }

    /// A tree with this value, in no particular form.
    pub fn tree(&self, value: &Frac) -> Expr {
        if let [Power { factor, exponent: 1 }] = value.factors()
            && value.scale().is_negative()
            && value.upper().is_one()
            && value.lower().is_one()
        {
            let terms: Vec<Expr> =
                self.poly_tree(&-factor.poly().clone()).terms().iter().rev().cloned().collect();
            return Expr::rational(&value.scale().abs()) * Expr::sum(terms);
        }
        let factors = value.factors().iter().map(|Power { factor, exponent }| {
            self.poly_tree(factor.poly()).powi((*exponent).into())
        });
        let powers = self.atom_powers(value.upper(), 1).chain(self.atom_powers(value.lower(), -1));
        Expr::product([Expr::rational(value.scale())].into_iter().chain(powers).chain(factors))
    }

    pub(super) fn poly_tree(&self, poly: &Poly) -> Expr {
        Expr::sum(poly.terms().iter().map(|Term { monomial, coefficient }| {
            spend(300);
            let number = Expr::rational(&coefficient.clone().into());
            Expr::product([number].into_iter().chain(self.atom_powers(monomial, 1)))
        }))
    }

    fn atom_powers(&self, monomial: &Monomial, sign: i64) -> impl Iterator<Item = Expr> {
        monomial
            .powers()
            .map(move |(var, exponent)| self.atom_tree(var).powi(sign * i64::from(exponent)))
    }

    pub fn atom_tree(&self, var: Var) -> Expr {
        let tree = |value: &Frac| self.written(value).unwrap_or_else(|| self.tree(value));
        match &self.atom(var).meaning {
            Meaning::Leaf(leaf) => leaf.clone(),
            Meaning::Bound => self.bound_name(var),
            Meaning::Jacobi(triple, jacobi) => self.jacobi_tree(*triple, *jacobi, tree),
            Meaning::Call(function, arguments) => Expr::call(*function, arguments.iter().map(tree)),
            Meaning::Power(base, exponent) => tree(base).pow(tree(exponent)),
            Meaning::RootSum { polynomial, var, terms } => Expr::call(
                Function::RootSum,
                [tree(polynomial), self.bound_name(*var), Expr::sum(terms.iter().map(tree))],
            ),
        }
    }
}
