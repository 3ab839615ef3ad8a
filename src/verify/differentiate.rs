//! Derivatives in a field, by the chain rule and `rules/derivatives.txt`.

use crate::algebra::{Frac, Var};
use crate::error::{Error, Result};
use crate::expr::properties::Role;
use crate::expr::{Expr, Function, Node};
use crate::normalise::{Field, Meaning};
use crate::rules;

/// Differentiates with respect to the field's variable.
pub struct Differentiator<'a> {
    field: &'a mut Field,
    slopes: Vec<Option<Frac>>,
}

impl<'a> Differentiator<'a> {
    pub fn new(field: &'a mut Field) -> Self {
        Self { field, slopes: Vec::new() }
    }

    /// The derivative of a tree as a list of terms. Sums are not put over one denominator first.
    pub fn terms_of(&mut self, expression: &Expr) -> Result<Vec<Frac>> {
        let Some(Meaning::Leaf(variable)) =
            self.field.variable().map(|var| self.field.atom(var).meaning.clone())
        else {
            return Ok(Vec::new());
        };
        let mut terms = Vec::new();
        self.collect_terms(
            expression,
            variable.as_symbol().unwrap_or_default(),
            &Frac::one(),
            &mut terms,
        )?;
        Ok(terms)
    }

    fn collect_terms(
        &mut self,
        expression: &Expr,
        variable: &str,
        coefficient: &Frac,
        terms: &mut Vec<Frac>,
    ) -> Result<()> {
        // A polynomial is differentiated faster whole.
        let is_monomial = |term: &Expr| {
            term.find(&|part| {
                part.is_reciprocal() && part.depends_on(variable)
                    || part.as_call().is_some_and(|call| call.0.jacobi().is_none())
            })
            .is_none()
        };
        match expression.node() {
            Node::Sum(parts) if !parts.iter().all(is_monomial) => {
                return parts
                    .iter()
                    .try_for_each(|part| self.collect_terms(part, variable, coefficient, terms));
            }
            Node::Product(factors) => {
                let mut varying = factors.iter().filter(|factor| factor.depends_on(variable));
                if let (Some(only), None) = (varying.next(), varying.next()) {
                    let mut others = factors.iter().filter(|factor| !std::ptr::eq(*factor, only));
                    let coefficient = others.try_fold(coefficient.clone(), |all, factor| {
                        Ok::<_, Error>(all * self.field.read(factor)?)
                    })?;
                    return self.collect_terms(only, variable, &coefficient, terms);
                }
            }
            _ => {}
        }
        let value = self.field.read(expression)?;
        terms.push(self.of(&value)? * coefficient);
        Ok(())
    }

    pub fn of(&mut self, value: &Frac) -> Result<Frac> {
        for var in value.support().iter() {
            self.slope(var)?;
        }
        Ok(value.derivative(&|var| self.slopes[var].clone().unwrap_or_else(Frac::zero)))
    }

    fn slope(&mut self, var: Var) -> Result<()> {
        if self.slopes.len() <= var {
            self.slopes.resize(var + 1, None);
        }
        let moves = |symbol| {
            self.field.variable() == Some(symbol)
                || self
                    .slopes
                    .get(symbol)
                    .is_some_and(|slope| slope.as_ref().is_some_and(|s| !s.is_zero()))
        };
        if self.slopes[var].is_some() || !self.field.atom(var).symbols.iter().any(moves) {
            return Ok(());
        }
        let slope = match self.field.atom(var).meaning.clone() {
            Meaning::Leaf(_) | Meaning::Bound => Frac::one(),
            Meaning::Jacobi(triple, jacobi) => {
                let triple = self.field.triple(triple);
                self.chain(
                    jacobi.function(),
                    &[triple.argument.clone(), self.field.modulus(triple.modulus).k.clone()],
                )?
            }
            Meaning::Call(function, arguments) => self.chain(function, &arguments)?,
            Meaning::Power(base, exponent) => {
                let mut growth = self.of(&base)? * base.lazy_reciprocal() * &exponent;
                let drift = self.of(&exponent)?;
                if !drift.is_zero() {
                    growth = growth + drift * self.field.call(Function::Log, &[base])?;
                }
                growth * self.field.ring().var(var)
            }
            Meaning::RootSum { polynomial, var, terms } => {
                self.root_sum(&polynomial, var, &terms)?
            }
        };
        self.slopes[var] = Some(slope);
        Ok(())
    }

    fn chain(&mut self, function: Function, arguments: &[Frac]) -> Result<Frac> {
        let slopes =
            arguments.iter().map(|argument| self.of(argument)).collect::<Result<Vec<_>>>()?;
        let values: Vec<&Frac> = arguments.iter().collect();
        let fixed =
            function.properties().roles.iter().take_while(|&&role| role == Role::Parameter).count();
        let no_rule = || {
            Error::unsupported(format!(
                "{} cannot be differentiated in that argument",
                function.name()
            ))
        };
        if slopes[..fixed].iter().any(|slope| !slope.is_zero()) {
            return Err(no_rule());
        }
        if let Some(rule) = rules::of("translations", function, 0)
            && slopes[fixed..].iter().all(|slope| slope.equals(&slopes[fixed]))
            && (fixed == 0 || Frac::sum(&arguments[..fixed]).is_one())
        {
            return Ok(self.field.apply(rule, &values)? * &slopes[fixed]);
        }
        let mut terms = Vec::new();
        for (index, slope) in
            slopes[fixed..].iter().enumerate().filter(|(_, slope)| !slope.is_zero())
        {
            terms.push(
                self.field
                    .apply(rules::of("partials", function, index).ok_or_else(no_rule)?, &values)?
                    * slope,
            );
        }
        Ok(Frac::sum(&terms))
    }

    /// The roots move too, if the polynomial does.
    fn root_sum(&mut self, polynomial: &Frac, var: Var, terms: &[Frac]) -> Result<Frac> {
        let drift = -self.of(polynomial)? * polynomial.partial(var).lazy_reciprocal();
        self.slopes[var] = Some(drift);
        let slopes =
            terms.iter().map(|term| Ok(self.of(term)?.reduced())).collect::<Result<Vec<_>>>()?;
        Ok(Frac::sum(&self.field.root_sum(polynomial, var, slopes)?))
    }
}
