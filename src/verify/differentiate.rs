//! Derivatives in a field, by the chain rule and `rules/derivatives.txt`.

use smallvec::SmallVec;

use super::amplitudes::{Amplitude, Hint};
use crate::algebra::{Frac, Power, Var};
use crate::error::{Error, Result};
use crate::expr::properties::Role;
use crate::expr::{Expr, Family, Function, Jacobi, Letter, Mark, Node};
use crate::facts::Regime;
use crate::normalise::{Field, Meaning};
use crate::rules;

/// Differentiates with respect to the field's variable.
pub struct Differentiator<'a> {
    field: &'a mut Field,
    slopes: Vec<Option<Frac>>,
    hints: &'a [Hint],
    amplitudes: Vec<(Var, Amplitude)>,
}

impl<'a> Differentiator<'a> {
    pub fn new(field: &'a mut Field) -> Self {
        Self { field, slopes: Vec::new(), hints: &[], amplitudes: Vec::new() }
    }

    /// Takes the amplitudes' slopes from hints, each of which is checked before use.
    pub fn with_hints(self, hints: &'a [Hint]) -> Self {
        Self { hints, ..self }
    }

    /// The derivative of a tree as a list of terms. Sums are not put over one denominator first.
    pub fn terms_of(&mut self, expression: &Expr) -> Result<Vec<Frac>> {
        let Some(variable) = self.field.variable_name().map(str::to_owned) else {
            return Ok(Vec::new());
        };
        let mut terms = Vec::with_capacity(8);
        self.collect_terms(expression, &variable, &Frac::one(), &mut terms)?;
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
            let divides = |part: &Expr| part.is_reciprocal() && part.depends_on(variable);
            !term.calls(|function| function.jacobi().is_none())
                && term.find_marked(Mark::Reciprocal, &divides).is_none()
        };
        match expression.node() {
            Node::Sum(parts) if !parts.iter().all(is_monomial) => {
                return parts
                    .iter()
                    .try_for_each(|part| self.collect_terms(part, variable, coefficient, terms));
            }
            Node::Call(Function::Re, inner) => {
                let mut slopes = Vec::new();
                self.collect_terms(&inner[0], variable, &Frac::one(), &mut slopes)?;
                let slope = slopes
                    .iter()
                    .map(|slope| without_constant_roots_below(self.field, slope))
                    .sum();
                terms.push(self.field.call(Function::Re, &[slope])? * coefficient);
                return Ok(());
            }
            // These vanish from their own derivatives, so they need no atom.
            Node::Call(function @ (Function::Log | Function::Atan | Function::Atanh), inner) => {
                let argument = self.field.read(&inner[0])?;
                if self.field.varies(&argument) {
                    terms.push(self.chain(*function, &[argument])? * coefficient);
                    return Ok(());
                }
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

    /// The derivative in the field's variable.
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
            Meaning::Leaf(leaf) if leaf.as_symbol().is_none() => {
                return Err(Error::unsupported(format!(
                    "{} cannot be differentiated",
                    leaf.quoted()
                )));
            }
            Meaning::Leaf(_) | Meaning::Bound => Frac::one(),
            Meaning::Call(function, arguments)
                if function.takes_amplitude() && self.whole_amplitude(&arguments).is_some() =>
            {
                self.through_amplitude(function, &arguments)?
            }
            Meaning::Call(function, arguments)
                if function.family() == Family::Parts && function != Function::Atan2
                    || function == Function::Abs =>
            {
                self.of_part(var, function, &arguments[0])?
            }
            Meaning::Jacobi(triple, jacobi) => {
                let triple = self.field.triple(triple);
                self.chain(
                    jacobi.function(),
                    &[triple.argument.clone(), self.field.modulus(triple.modulus).k.clone()],
                )?
            }
            Meaning::Call(function, arguments) => match function.inverted() {
                Some(jacobi) if self.field.varies(&arguments[1]) => {
                    self.of_inverse(var, jacobi, &arguments)?
                }
                Some(jacobi) if jacobi.other_letters() == [Letter::S, Letter::C] => {
                    self.require_usual_sheet(var, jacobi, &arguments)?;
                    self.chain(function, &arguments)?
                }
                _ => self.chain(function, &arguments)?,
            },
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

    /// The amplitude's atom and tree, if it was read as one atom and only it varies.
    fn whole_amplitude(&self, arguments: &[Frac]) -> Option<(Var, Expr)> {
        let var = arguments[0]
            .as_var()
            .filter(|_| !arguments[1..].iter().any(|other| self.field.varies(other)))?;
        let Meaning::Leaf(tree) = &self.field.atom(var).meaning else { return None };
        tree.as_symbol().is_none().then(|| (var, tree.clone()))
    }

    /// The three integrals have the slopes F′, (1 − m·sin²)·F′ and F′/(1 − n·sin²).
    fn through_amplitude(&mut self, function: Function, arguments: &[Frac]) -> Result<Frac> {
        let (var, tree) = self.whole_amplitude(arguments).expect("the caller has looked");
        let m = arguments[arguments.len() - 1].pow(2);
        let is_known =
            |(known, amplitude): &&(Var, Amplitude)| *known == var && amplitude.m.equals(&m);
        let amplitude = match self.amplitudes.iter().find(is_known) {
            Some((_, amplitude)) => amplitude.clone(),
            None => Amplitude::of(self.field, &tree, &m, self.hints, &|field, value| {
                Differentiator::new(field).of(value)
            })?,
        };
        self.amplitudes.push((var, amplitude.clone()));
        Ok(match function {
            Function::LegendreF => amplitude.slope,
            Function::LegendreE => (Frac::one() - m * amplitude.sine_squared) * amplitude.slope,
            _ => {
                (Frac::one() - &arguments[1] * amplitude.sine_squared).lazy_reciprocal()
                    * amplitude.slope
            }
        })
    }

    /// These are not analytic. The variable is real, and a step has no slope between its jumps.
    fn of_part(&mut self, atom: Var, function: Function, x: &Frac) -> Result<Frac> {
        let slope = self.of(x)?;
        if matches!(function, Function::Re | Function::Im) {
            let slope = without_constant_roots_below(self.field, &slope);
            return self.field.call(function, &[slope]);
        }
        let (value, growth) = (self.field.ring().var(atom), slope * x.lazy_reciprocal());
        Ok(match function {
            Function::Floor => Frac::zero(),
            Function::Sign if self.field.is_real(x) => Frac::zero(),
            Function::Sign => {
                value * self.field.imaginary_unit() * self.field.call(Function::Im, &[growth])?
            }
            _ if self.field.is_real(x) => value * growth,
            _ => value * self.field.call(Function::Re, &[growth])?,
        })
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
        let carlson_rule = |section| {
            (function.family() == Family::Carlson).then(|| rules::of(section, function, 0))?
        };
        if let Some(rule) = carlson_rule("translations")
            && slopes[fixed..].iter().all(|slope| slope.equals(&slopes[fixed]))
            && (fixed == 0 || Frac::sum(&arguments[..fixed]).is_one())
        {
            return Ok(self.field.apply(rule, &values)? * &slopes[fixed]);
        }
        let coincides = || arguments[..2].iter().any(|variable| variable.equals(&arguments[2]));
        if let Some(rule) = carlson_rule("hypergeometric").filter(|_| coincides()) {
            let general = self.field.apply(rule, &values)?;
            return self.of(&general);
        }
        let mut terms = SmallVec::<[Frac; 2]>::new();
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

    /// Off their real range, the rules for arcdn and arcnd hold only for a modulus between 0 and 1.
    fn require_usual_sheet(&mut self, atom: Var, jacobi: Jacobi, arguments: &[Frac]) -> Result<()> {
        let (facts, [x, k]) =
            (self.field.facts(), [0, 1].map(|at| self.field.tree(&arguments[at])));
        if facts.regime(&k.powi(2)) == Regime::Small
            || (facts.is_real(&x) && facts.suppose_in_range(jacobi, &x, &k))
        {
            return Ok(());
        }
        Err(Error::unsupported(format!(
            "{} is differentiated only where it is real, or for a modulus between 0 and 1",
            self.field.atom_tree(atom).quoted()
        )))
    }

    /// For u with above(u, k) = x·below(u, k), where k moves too.
    fn of_inverse(&mut self, atom: Var, jacobi: Jacobi, arguments: &[Frac]) -> Result<Frac> {
        let (u, x, k) = (self.field.ring().var(atom), &arguments[0], &arguments[1]);
        let trees = [x, k].map(|value| self.field.tree(value));
        if self.field.is_real(x)
            && !self.field.facts().suppose_in_range(jacobi, &trees[0], &trees[1])
        {
            return Err(Error::unsupported(format!(
                "{} is differentiated in its modulus only where it is real",
                self.field.atom_tree(atom).quoted()
            )));
        }
        let mut partial = |letter: Letter, index: usize| match letter {
            Letter::N => Ok(Frac::zero()),
            _ => self.field.apply(
                rules::row("partials", Jacobi::new(letter, Letter::N).function().name())
                    .rule(index),
                &[&u, k],
            ),
        };
        let [in_u, in_k] = [0, 1].map(|index| {
            Ok::<_, Error>(partial(jacobi.above, index)? - x * partial(jacobi.below, index)?)
        });
        let in_x =
            self.field.apply(rules::row("partials", jacobi.inverse().name()).rule(0), &[x, k])?;
        Ok(in_x * self.of(x)?
            - (in_k? * in_u?.reduced().lazy_reciprocal()).reduced() * self.of(k)?)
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

/// Each logarithm and arctangent brings its own root. Cleared from the denominators term by term,
/// they cancel at once; left there, they would all multiply together.
pub fn without_constant_roots_below(field: &Field, term: &Frac) -> Frac {
    let (ring, varying) = (field.ring(), field.varying());
    let in_modulus = |var| {
        varying.iter().filter_map(|other| ring.root(other)).any(|root| ring.depends(&root, var))
    };
    let is_constant_root =
        |var| ring.root(var).is_some() && !varying.contains(var) && !in_modulus(var);
    let has_one = term.factors().iter().any(|Power { factor, exponent }| {
        *exponent < 0 && factor.degrees().vars().any(is_constant_root)
    });
    if has_one {
        // A varying root of higher index has a norm too large to be worth it.
        let is_square_root = |var| ring.root(var).is_some_and(|root| root.index == 2);
        let cleared = term.reduced().rationalised(&|var, _| is_constant_root(var)).reduced();
        let is_cheap = cleared
            .denominator()
            .support()
            .iter()
            .all(|var| ring.root(var).is_none() || is_square_root(var));
        if is_cheap { cleared.normal() } else { cleared }
    } else {
        term.reduced()
    }
}
