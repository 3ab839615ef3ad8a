//! Rational functions of the variable and of square roots: Byrd and Friedman's 200 series.
//!
//! The integrand is split by its products of roots. Each part is moved to the simplest curve that
//! carries it, reduced there with no root of the curve's polynomial, and only the few integrals
//! that are left need a substitution.

mod amplitude;
pub mod binomial;
mod chart;
mod coordinate;
mod covers;
mod elementary;
mod elliptic;
pub mod periodic;
mod regime;
mod roots;
mod surds;
mod torsion;

pub use regime::{prefer_real, radicands};

use super::parts::{self, Ground};
use super::{Found, Task, hermite};
use crate::algebra::{Divisor, Frac, Inversion, Var, VarSet, common_divisor};
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Function, Mark, Node};
use crate::facts::Sign;
use crate::limits;
use crate::normalise::{Atom, Field, Meaning, Settings};
use crate::tidy::Tidier;
use crate::verify::Hint;

/// The variable's atom. In a curve's polynomial and rational functions it stands for t.
const T: Var = 0;

pub const SETTINGS: Settings = Settings { split_roots: true, ..Settings::EXPANDING };

/// y² = P(t), where t and y are functions of the variable.
#[derive(Clone)]
struct Curve {
    /// P, square-free, in t.
    polynomial: Frac,
    t: Frac,
    y: Frac,
    /// Functions of the variable at whose zeros t turns back.
    turns: Vec<Frac>,
}

/// ∫ rational(t) dt/y.
struct Piece {
    rational: Frac,
    curve: Curve,
}

impl Curve {
    fn degree(&self) -> u32 {
        self.polynomial.degree(T)
    }

    /// A rational function of t, as one of the variable.
    fn pulled_back(&self, value: &Frac) -> Frac {
        if self.t.as_var() == Some(T) {
            return value.clone();
        }
        value.substitute(T, &self.t).expect("t is not constant")
    }
}

/// The work on one integrand.
struct Work<'a> {
    field: Field,
    task: Task<'a>,
    notes: Notes,
    hints: Vec<Hint>,
    /// For an amplitude that must pass through two turns.
    angles: Vec<coordinate::Angle>,
}

/// Whether a tree is rational in the variable and in roots of rational functions of it.
pub fn is_algebraic(tree: &Expr, variable: &str) -> bool {
    is_algebraic_in(tree, variable, &|leaf| leaf.as_symbol().is_some())
}

/// The same in the varying parts that pass a test.
fn is_algebraic_in(tree: &Expr, variable: &str, is_leaf: &dyn Fn(&Expr) -> bool) -> bool {
    !tree.depends_on(variable)
        || match tree.node() {
            Node::Sum(parts) | Node::Product(parts) => {
                parts.iter().all(|part| is_algebraic_in(part, variable, is_leaf))
            }
            Node::Power(base, exponent) => {
                exponent.as_number().is_some()
                    && is_algebraic_in(base, variable, is_leaf)
                    && !(tree.is_root() && has_root(base, variable))
            }
            _ => is_leaf(tree),
        }
}

/// Each root that is cleared from a denominator doubles its degree, so many are refused at once.
pub fn require_few_roots(integrand: &Expr, variable: &str) -> Result<()> {
    let is_crowded = |part: &Expr| {
        part.is_reciprocal()
            && part.as_power().0.terms().len() > 1
            && radicands(part, variable).len() > limits::RADICALS
    };
    match integrand.find_marked(Mark::Root, &is_crowded) {
        Some(_) => Err(Error::limit(format!(
            "a denominator adds more than the limit of {} roots",
            limits::RADICALS
        ))),
        None => Ok(()),
    }
}

pub fn has_root(tree: &Expr, variable: &str) -> bool {
    tree.find_marked(Mark::Root, &|part| part.is_root() && part.depends_on(variable)).is_some()
}

/// Whether some root of the variable is not a square root.
pub fn has_higher_root(tree: &Expr, variable: &str) -> bool {
    let is_higher = |part: &Expr| {
        part.is_root()
            && part.depends_on(variable)
            && (part.as_power().1 * Expr::integer(2)).as_integer().is_none()
    };
    tree.find_marked(Mark::Root, &is_higher).is_some()
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let variable = task.variable;
    if !has_root(integrand, variable)
        || !is_algebraic(integrand, variable)
        || has_higher_root(integrand, variable)
        || regime::is_better_with_signs(integrand, task)?
    {
        return Ok(None);
    }
    if let Some(found) = surds::as_symbols(integrand, task, notes)? {
        return Ok(Some(found));
    }
    if task.limits.is_none() {
        prefer_real(task.facts, integrand, variable, &[Expr::symbol(variable)]);
    }
    off_turning_points(task, || {
        let field = Field::new(task.facts, Some(variable), &[integrand], SETTINGS)?;
        let mut work = Work::new(field, task, notes.fresh());
        let parts = work.parts(integrand)?;
        work.finish(&parts).map(Some)
    })
}

/// Signs cannot be read at a turning point such as x = 0, so the work is tried again beside it.
fn off_turning_points(
    task: Task<'_>,
    work: impl Fn() -> Result<Option<Found>>,
) -> Result<Option<Found>> {
    let (outcome, log) = task.facts.attempt(&work);
    if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unsupported)
        && task.facts.nudge(task.variable)
    {
        return work();
    }
    task.facts.keep(log);
    outcome
}

impl<'a> Work<'a> {
    fn new(field: Field, task: Task<'a>, notes: Notes) -> Self {
        Self { field, task, notes, hints: Vec::new(), angles: Vec::new() }
    }

    fn finish(mut self, parts: &[Frac]) -> Result<Found> {
        let mut terms = Vec::new();
        for part in parts {
            terms.extend(self.part(part)?);
        }
        let expression = Tidier::new(&mut self.field).antiderivative(&terms);
        Ok(Found { expression, notes: self.notes, settings: SETTINGS, hints: self.hints })
    }

    /// The integrand by its products of roots.
    fn parts(&mut self, integrand: &Expr) -> Result<Vec<Frac>> {
        let value = self.field.read(integrand)?;
        let roots = self.field.varying().without(T);
        let value = value
            .rationalised(&|var, _| roots.contains(var))
            .factor_where(|_, exponent| exponent < 0);

        let is_unreal = |var: Var| !self.field.is_real(&self.field.ring().var(var));

        if value.support().intersection(&roots).iter().any(is_unreal)
            || (self.field.has_imaginary_unit(&value) && !integrand.has_imaginary_unit())
        {
            return Err(Error::unsupported("the integrand is not real in the regime asked for")
                .with_help("choose another with --assume or --near"));
        }
        let (outside, mixed): (Vec<_>, Vec<_>) = self
            .field
            .ring()
            .parts(&value)
            .into_iter()
            .partition(|(part, _)| part.as_var().is_some() || !part.involves(&roots));
        let product = |parts: Vec<(Frac, i32)>| -> Frac {
            parts.into_iter().map(|(part, exponent)| part.pow(exponent)).product()
        };
        let outside = product(outside) * Frac::from(value.scale().clone());
        let classes = product(mixed).reduced().collect(&roots);
        Ok(classes
            .into_iter()
            .map(|(key, rational)| self.field.ring().monomial(key) * rational * &outside)
            .collect())
    }

    fn part(&mut self, part: &Frac) -> Result<Vec<Frac>> {
        let (roots, mut rational) = part.split(&self.field.varying().without(T));
        // A sign is constant between the zeros of its argument.
        let is_sign = |atom: &Atom| matches!(atom.meaning, Meaning::Call(Function::Sign, _));
        let (mut step, mut y) = roots.split(&self.field.atoms_where(&roots.support(), is_sign));
        let mut unsigned = Vec::new();
        for var in step.support().iter() {
            let Meaning::Call(_, arguments) = self.field.atom(var).meaning.clone() else {
                continue;
            };
            match arguments[0]
                .as_var()
                .filter(|&companion| companion != T && y.upper().exponent(companion) == 1)
            {
                // A companion's absolute value is an ordinary root.
                Some(companion) => {
                    let sign = self.field.ring().var(var);
                    (step, y) = (step * &sign, y * sign);
                    unsigned.push(companion);
                }
                None => self.keep_off_zero(&arguments[0]),
            }
        }
        let square = y.pow(2).reduced();
        for (prime, count) in self
            .field
            .primes(&square)
            .1
            .into_iter()
            .filter(|(prime, count)| prime.degree(T) > 0 && *count > 1)
        {
            self.keep_off_zero(&prime);
            (y, rational) = (y * prime.pow(-count / 2), rational * prime.pow(count / 2));
        }
        let polynomial = self.field.in_lowest_terms(&y.pow(2).reduced(), T);
        let mut terms = Vec::new();
        if polynomial.degree(T) == 0 {
            step = step * y;
            terms = parts::integrate(
                &mut self.field,
                &Ground::Variable(T),
                &rational,
                &mut self.notes,
            )?;
        } else {
            let companions = y
                .upper()
                .vars()
                .filter(|&var| self.field.is_signed_symbol(var) && !unsigned.contains(&var));
            let turns = companions.map(|var| self.field.ring().var(var)).collect();
            let curve = Curve { polynomial, t: self.field.ring().var(T), y, turns };
            for piece in
                self.simplest_pieces(Piece { rational: rational * &curve.polynomial, curve })?
            {
                terms.extend(self.piece(&piece)?);
            }
        }
        Ok(terms.into_iter().map(|term| term * &step).collect())
    }

    /// Logs that a varying value, at whose zeros the answer may jump, is not zero.
    fn keep_off_zero(&mut self, value: &Frac) {
        if self.field.strict_sign(value).is_none() {
            let tree = Tidier::new(&mut self.field).unsigned(value);
            self.task.facts.state_condition(&Condition::NonZero(tree));
        }
    }

    fn piece(&mut self, Piece { rational, curve }: &Piece) -> Result<Vec<Frac>> {
        let (ring, polynomial) = (self.field.ring().clone(), &curve.polynomial);
        let branches = self.primes(polynomial);
        let discriminant = || {
            Divisor::new(&ring, polynomial, T, Inversion::Lazy).resultant(&polynomial.partial(T))
        };
        if ring.holds_root(polynomial) && polynomial.degree(T) > 1 && discriminant().is_zero() {
            return Err(Error::unsupported(format!(
                "the radicand {} has a repeated factor with irrational coefficients",
                self.task.facts.in_users_terms(&self.field.tree(&curve.y.pow(2))).quoted()
            ))
            .with_help("write it as a product with that square"));
        }
        let rational = rational.factor_where(|_, exponent| exponent < 0);
        let reduction = hermite::reduce(&ring, &rational, T, polynomial, &branches)?;
        let mut terms: Vec<Frac> =
            reduction.algebraic.iter().map(|factor| curve.pulled_back(factor) * &curve.y).collect();
        if !terms.is_empty() {
            self.notes.step(|| {
                let text = "Hermite and Horowitz–Ostrogradsky reduction, for the algebraic part";
                (text.to_owned(), Some(Tidier::new(&mut self.field).sum(&terms)))
            });
        }
        if reduction.low.iter().any(|low| !low.is_zero()) || !reduction.simple.is_empty() {
            terms.extend(if curve.degree() <= 2 {
                self.elementary(curve, &reduction)?
            } else {
                self.elliptic(curve, reduction, &terms)?
            });
        }
        Ok(terms)
    }

    /// In lowest terms over the constants' roots, which stay in the denominator.
    fn quotient(&self, above: &Frac, below: &Frac) -> Frac {
        let (ring, roots) = (self.field.ring(), self.field.varying().without(T));
        let (y, rational) = (above.reduced() * below.reduced().lazy_reciprocal()).split(&roots);
        let (varying, constant) = rational.split(&VarSet::of(T));
        let below = varying.denominator();
        let above = (varying * &below).reduced();
        let below = below.reduced();
        if !ring.holds_root(&above) && !ring.holds_root(&below) {
            return y * constant * above / below;
        }
        let common = common_divisor(ring, &above, &below, T);
        let [above, below] = [above, below].map(|half| {
            Divisor::new(ring, &common, T, Inversion::Normal).quotient(&half).reduced()
        });
        y * constant * above * below.lazy_reciprocal()
    }

    /// The prime factors of a polynomial that hold t.
    fn primes(&mut self, polynomial: &Frac) -> Vec<Frac> {
        let (_, primes) = self.field.primes(polynomial);
        primes.into_iter().map(|(prime, _)| prime).filter(|prime| prime.degree(T) > 0).collect()
    }

    /// A sign that the answer rests on. The value may be zero at the edge of the regime.
    fn side(&self, value: &Frac) -> Result<Sign> {
        self.field.sign(value).map_or_else(|| self.strict_side(value), Ok)
    }

    /// The same for a value that must not be zero.
    fn strict_side(&self, value: &Frac) -> Result<Sign> {
        self.field.decide(value).ok_or_else(|| self.undecided(value))
    }

    /// The value at the point. It guides a choice, and is never the ground for one.
    fn estimate(&self, value: &Frac) -> Result<f64> {
        let estimate = self.task.facts.estimate(&self.field.tree(value));
        estimate.filter(|number| number.is_finite()).ok_or_else(|| self.undecided(value))
    }

    /// The sign at the point, for a value whose sign follows from what is logged elsewhere.
    fn implied_side(&self, value: &Frac) -> Result<Sign> {
        self.task.facts.sign_at_point(&self.field.tree(value)).ok_or_else(|| self.undecided(value))
    }

    fn undecided(&self, value: &Frac) -> Error {
        Error::unsupported(format!(
            "{} is zero or not real at the values that choose the regime",
            self.task.facts.in_users_terms(&self.field.tree(value)).quoted()
        ))
        .with_help("choose others with --near, or put a special value in with --at")
    }

    fn text(&mut self, value: &Frac) -> Expr {
        Tidier::new(&mut self.field).argument(value)
    }

    fn call(&mut self, function: Function, argument: Frac) -> Result<Frac> {
        self.field.call(function, &[argument.reduced()])
    }
}

/// A polynomial in t at a constant.
fn at(polynomial: &Frac, point: &Frac) -> Frac {
    polynomial.substitute(T, point).expect("a polynomial has no pole").reduced()
}
