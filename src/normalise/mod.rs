//! Tree to normal form.
//!
//! A [`Field`] gives every symbol, root and function value of a problem a variable, called an
//! atom. The twelve functions of one argument share three: z, and its copolar p and q, which are
//! square roots of polynomials in z. An expression is then a [`Frac`] in the atoms, and its
//! normal form is R₁(z) + R₂(z)·p + R₃(z)·q + R₄(z)·p·q.

mod arguments;
mod disguised;
mod inverses;
mod kernels;
mod letters;
mod plan;
mod powers;
mod primes;
mod questions;
mod read;
mod related;
mod switches;

use std::borrow::Cow;
use std::rc::Rc;

pub use disguised::with_constants_shown;
pub use letters::{Letters, Radicands, Triple};

use crate::algebra::{Divisor, Factor, Frac, Inversion, Rational, Ring, RingOwner, Var, VarSet};
use crate::budget::abort;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Jacobi};
use crate::facts::{Facts, Log, Regime};
use crate::limits;

/// What an atom stands for.
#[derive(Clone, Debug)]
pub enum Meaning {
    /// A symbol, π, the imaginary unit, or a host's constant.
    Leaf(Expr),
    /// The variable of a root sum.
    Bound,
    /// A member of a triple.
    Jacobi(usize, Jacobi),
    Call(Function, Vec<Frac>),
    /// The principal value of a base to an exponent that is 1/n or symbolic.
    Power(Frac, Frac),
    /// The sum of the terms over the roots `var` of the polynomial.
    RootSum {
        polynomial: Frac,
        var: Var,
        terms: Vec<Frac>,
    },
}

pub struct Atom {
    pub meaning: Meaning,
    /// The symbols that it depends on.
    pub symbols: VarSet,
}

/// A modulus k, shared by all functions with its m = k².
#[derive(Clone, Debug)]
pub struct Modulus {
    pub k: Frac,
    pub m: Frac,
    /// With what it rests on.
    regime: Option<(Regime, Log)>,
}

/// How trees are read.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The z of each triple, apart from those at constant arguments beside a variable.
    pub base: Jacobi,
    /// Whether arguments are related by the addition theorem, or each has its own triple.
    pub expand_arguments: bool,
    /// Whether 0 < u < K is assumed, so that all twelve are positive.
    pub first_quarter: bool,
    /// Whether a constant imaginary shift is taken out of a varying argument.
    pub real_arguments: bool,
    /// Whether |g| and √(g²) are written as sign(g)·g.
    pub expand_signs: bool,
    /// Whether a root is taken prime by prime, each with its sign decided and logged.
    pub split_roots: bool,
    /// Whether roots are denested, and written through each other, even where that is longer.
    pub relate_roots: bool,
}

impl Settings {
    pub const EXPANDING: Self = Self {
        base: Jacobi::SN,
        expand_arguments: true,
        first_quarter: false,
        real_arguments: false,
        expand_signs: false,
        split_roots: false,
        relate_roots: false,
    };
    /// Each argument keeps its own triple: sn(a + b) is not expanded.
    pub const AS_WRITTEN: Self = Self { expand_arguments: false, ..Self::EXPANDING };
}

impl Default for Settings {
    fn default() -> Self {
        Self::EXPANDING
    }
}

pub struct Field {
    ring: RingOwner,
    settings: Settings,
    atoms: Vec<Atom>,
    triples: Vec<Rc<Triple>>,
    moduli: Vec<Modulus>,
    /// The variable of integration, and every atom that depends on it.
    variable: Option<Var>,
    varying: VarSet,
    /// Roots that may depend on each other, so that dividing needs a check.
    suspects: VarSet,
    /// The values of a rule's parameters or of a root sum's variable, while it is read.
    bindings: Vec<(Cow<'static, str>, Frac)>,
    read_calls: Vec<(Expr, Expr, Rc<Letters>)>,
    /// Arguments and moduli as the user wrote them.
    written: Vec<(Frac, Expr)>,
    /// The user's denominators, each with whether it was written as the negative of the factor.
    denominators: Vec<(Factor, bool)>,
    /// The variables of root sums.
    bound: VarSet,
    /// Whether logarithms of numbers are written over primes, since the input has several.
    splits_logarithms: bool,
    /// Whether inverses are written as LegendreF, since the input has that too.
    has_first_kind: bool,
    /// Each real root of a polynomial, with what vanishes at it given the earlier ones.
    real_roots: Vec<(Var, Frac)>,
    facts: Facts,
}

impl Field {
    /// A field ready to read these expressions, in which `variable` is the one that varies.
    pub fn new(
        facts: &Facts,
        variable: Option<&str>,
        expressions: &[&Expr],
        settings: Settings,
    ) -> Result<Self> {
        let mut field = Self {
            ring: RingOwner::default(),
            settings,
            atoms: Vec::with_capacity(12),
            triples: Vec::new(),
            moduli: Vec::new(),
            variable: None,
            varying: VarSet::EMPTY,
            suspects: VarSet::EMPTY,
            bindings: Vec::new(),
            read_calls: Vec::new(),
            written: Vec::new(),
            denominators: Vec::new(),
            bound: VarSet::EMPTY,
            splits_logarithms: false,
            has_first_kind: false,
            real_roots: Vec::new(),
            facts: facts.clone(),
        };
        if let Some(name) = variable {
            field.variable = field.leaf(&Expr::symbol(name)).as_var();
            field.varying = VarSet::of(0);
        }
        field.plan(expressions)?;
        Ok(field)
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    pub fn atom(&self, var: Var) -> &Atom {
        &self.atoms[var]
    }

    pub fn triple(&self, index: usize) -> Rc<Triple> {
        self.triples[index].clone()
    }

    pub fn modulus(&self, index: usize) -> &Modulus {
        &self.moduli[index]
    }

    pub fn variable(&self) -> Option<Var> {
        self.variable
    }

    pub fn variable_name(&self) -> Option<&str> {
        let Meaning::Leaf(leaf) = &self.atoms[self.variable?].meaning else { return None };
        leaf.as_symbol()
    }

    /// The atoms that depend on the variable.
    pub fn varying(&self) -> &VarSet {
        &self.varying
    }

    /// Whether the value depends on the variable, through any atom.
    pub fn varies(&self, value: &Frac) -> bool {
        value.involves(&self.varying)
    }

    /// The atoms among `vars` that pass a test.
    pub fn atoms_where(&self, vars: &VarSet, test: impl Fn(&Atom) -> bool) -> VarSet {
        vars.filter(|var| test(&self.atoms[var]))
    }

    /// The symbols that a value depends on.
    pub fn symbols(&self, value: &Frac) -> VarSet {
        value.support().iter().fold(VarSet::EMPTY, |all, var| all.union(&self.atoms[var].symbols))
    }

    /// The triples that a value's own atoms belong to.
    pub fn triples_in(&self, value: &Frac) -> Vec<usize> {
        let has_member = |triple: &Triple| value.involves(&triple.atoms);
        (0..self.triples.len()).filter(|&index| has_member(&self.triples[index])).collect()
    }

    /// The triples whose argument or modulus depends on the variable.
    pub fn varying_triples(&self) -> Vec<Rc<Triple>> {
        self.triples.iter().filter(|triple| self.varying.contains(triple.z)).cloned().collect()
    }

    /// The atoms of a value that depend on the variable.
    pub fn varying_atoms(&self, value: &Frac) -> VarSet {
        value.support().intersection(&self.varying)
    }

    /// The spelling chosen for a function's argument, by the user or by [`Self::spell_as`].
    pub fn written(&self, value: &Frac) -> Option<Expr> {
        crate::budget::spend(self.written.len());
        let with_scale = |scale: &Rational| {
            self.written.iter().find(|(known, _)| known.scale() == scale && known.same_shape(value))
        };
        let as_written = with_scale(value.scale()).map(|(_, tree)| tree.clone());
        as_written.or_else(|| {
            with_scale(&-value.scale().clone())
                .filter(|(_, tree)| tree.terms().len() == 1)
                .map(|(_, tree)| -tree.clone())
        })
    }

    /// Such an argument keeps its sign: sn(a − u) stays as it is.
    fn is_written_sum(&self, value: &Frac) -> bool {
        self.written(value).is_some_and(|tree| tree.terms().len() > 1)
    }

    /// Has `value`, as a function's argument, written as this equal tree.
    pub fn spell_as(&mut self, value: &Frac, tree: Expr) {
        if value.as_rational().is_none() && self.written(value).is_none() {
            self.written.push((value.clone(), tree));
        }
    }

    /// Whether the user wrote the negative of this factor as a denominator, if they wrote it at all.
    pub fn written_negated(&self, factor: &Factor) -> Option<bool> {
        self.denominators.iter().find(|(known, _)| known == factor).map(|(_, negated)| *negated)
    }

    fn add_atom(&mut self, meaning: Meaning) -> Var {
        let var = self.atoms.len();
        if var >= limits::ATOMS {
            abort(Error::limit(format!(
                "the problem has more than the limit of {} symbols, roots and function values",
                limits::ATOMS
            )));
        }
        let of_all = |values: &mut dyn Iterator<Item = &Frac>| {
            values.fold(VarSet::EMPTY, |all, value| all.union(&self.symbols(value)))
        };
        let symbols = match &meaning {
            Meaning::Leaf(leaf)
                if leaf.as_symbol().is_some() || matches!(leaf.node(), crate::Node::Opaque(..)) =>
            {
                VarSet::of(var)
            }
            Meaning::Bound => VarSet::of(var),
            Meaning::Leaf(leaf) => {
                leaf.symbols().into_iter().filter_map(|name| self.symbol_atom(name)).collect()
            }
            Meaning::Jacobi(triple, _) => self.triples[*triple].symbols.clone(),
            Meaning::Call(_, arguments) => of_all(&mut arguments.iter()),
            Meaning::Power(base, exponent) => of_all(&mut [base, exponent].into_iter()),
            Meaning::RootSum { polynomial, var, terms } => {
                of_all(&mut terms.iter().chain([polynomial])).without(*var)
            }
        };
        if symbols.meets(&self.varying) {
            self.varying = self.varying.with(var);
        }
        self.atoms.push(Atom { meaning, symbols });
        var
    }

    /// The atom whose meaning passes the test, added if there is none.
    fn find_or_add(
        &mut self,
        test: impl Fn(&Meaning) -> bool,
        meaning: impl FnOnce() -> Meaning,
    ) -> Frac {
        crate::budget::spend(self.atoms.len());
        let var = self
            .atoms
            .iter()
            .position(|atom| test(&atom.meaning))
            .unwrap_or_else(|| self.add_atom(meaning()));
        self.ring.var(var)
    }

    /// The atom for a symbol or a constant, added if it is new.
    pub fn leaf(&mut self, leaf: &Expr) -> Frac {
        self.find_or_add(
            |meaning| matches!(meaning, Meaning::Leaf(known) if known == leaf),
            || Meaning::Leaf(leaf.clone()),
        )
    }

    fn symbol_atom(&self, name: &str) -> Option<Var> {
        self.atoms.iter().position(
            |atom| matches!(&atom.meaning, Meaning::Leaf(leaf) if leaf.as_symbol() == Some(name)),
        )
    }

    /// A new atom for a root sum to bind.
    pub fn bound_variable(&mut self) -> Var {
        let var = self.add_atom(Meaning::Bound);
        self.bound = self.bound.with(var);
        var
    }

    /// A name for the variable of a root sum that no symbol has.
    pub fn bound_name(&self, var: Var) -> Expr {
        let leaves = self.atoms.iter().filter_map(|atom| {
            if let Meaning::Leaf(leaf) = &atom.meaning { Some(leaf) } else { None }
        });
        // Only a root sum inside another needs a second name.
        let encloses = |atom: &Atom| {
            matches!(atom.meaning, Meaning::RootSum { .. }) && atom.symbols.contains(var)
        };
        let numbered = format!("r{var}");
        let names: &[&str] =
            if self.atoms.iter().any(encloses) { &[&numbered] } else { &["z", "r", "w"] };
        Expr::fresh_symbol(&leaves.collect::<Vec<_>>(), names)
    }

    /// The sum of the terms over the roots. Those that are rational in the root add up to a
    /// trace, which needs no root; the others share one atom.
    pub fn root_sum(
        &mut self,
        polynomial: &Frac,
        var: Var,
        mut terms: Vec<Frac>,
    ) -> Result<Vec<Frac>> {
        let through_root = |other: Var| other != var && self.atoms[other].symbols.contains(var);
        let is_rational = |term: &Frac| !term.support().iter().any(through_root);
        if !self.real_roots.is_empty() {
            // A function's multiplier may vanish only by the polynomial of a real root.
            let total = Frac::sum(&terms);
            let classes = total
                .collect(&total.support().filter(through_root))
                .into_iter()
                .filter(|(_, multiplier)| !self.is_zero(multiplier));
            terms = classes.map(|(key, multiplier)| self.ring.monomial(key) * multiplier).collect();
        }
        let (mut rational, mut others): (Vec<_>, Vec<_>) =
            terms.into_iter().filter(|term| !term.is_zero()).partition(is_rational);
        if others.iter().all(|term| {
            term.support()
                .iter()
                .all(|other| !through_root(other) || self.ring.root(other).is_some())
        }) {
            // The square roots may cancel between terms.
            let together =
                Frac::sum(&others).rationalised(&|other, _| through_root(other)).reduced();
            if is_rational(&together) {
                rational.push(together);
                others.clear();
            }
        }
        let divisor = Divisor::new(&self.ring, polynomial, var, Inversion::Lazy);
        let traces: Option<Vec<Frac>> = rational.iter().map(|term| divisor.trace(term)).collect();
        let mut sums = traces.ok_or_else(|| {
            Error::pole("division by zero: a root sum's term has a pole at a root")
        })?;
        let is_infinite = |other: Var| match &self.atoms[other].meaning {
            Meaning::Call(Function::Log | Function::Rc, arguments) => {
                arguments.last().is_some_and(|last| {
                    last.support().contains(var)
                        && !self.varies(last)
                        && (last.degree(var) == 1 || self.symbols(last).without(var).is_empty())
                        && divisor.resultant(last).is_zero()
                })
            }
            _ => false,
        };
        if others.iter().any(|term| term.support().iter().any(is_infinite)) {
            return Err(Error::pole("a root sum's term is infinite at a root"));
        }
        if !others.is_empty() {
            let atom = self.add_atom(Meaning::RootSum {
                polynomial: polynomial.clone(),
                var,
                terms: others,
            });
            sums.push(self.ring.var(atom));
        }
        Ok(sums)
    }
}

/// Equality for values that are usually different, without subtracting them.
fn same(a: &Frac, b: &Frac) -> bool {
    if a.same_shape(b) {
        return a.scale() == b.scale();
    }
    !(a.has_one_form() && b.has_one_form()) && a.support() == b.support() && a.equals(b)
}

/// `a / b`, if that is a rational number.
pub fn rational_ratio(a: &Frac, b: &Frac) -> Option<Rational> {
    if b.is_zero() {
        return None;
    }
    let ratio = a * b.lazy_reciprocal();
    ratio.as_rational().cloned().or_else(|| ratio.normal().as_rational().cloned())
}
