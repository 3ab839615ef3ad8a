//! A new variable t in which an integrand has only square roots.
//!
//! Where t turns back, as cos x does, a companion such as sin x changes sign. It is kept as a
//! symbol whose square is a polynomial in t, so that the answer keeps its sign too.

use super::{T, Work};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::Result;
use crate::expr::{Expr, Jacobi, Letter};
use crate::facts::Facts;
use crate::integrate::{Found, LinearRoot, Task};
use crate::normalise::{Field, Settings};
use crate::verify::{Differentiator, Hint};

/// A symbol, and the function of the old variable that it stands for.
#[derive(Clone)]
pub struct Named {
    pub symbol: Expr,
    pub value: Expr,
}

/// An angle that is linear in the old variable, or an amplitude, with its tangent in t.
#[derive(Clone)]
pub struct Angle {
    pub value: Expr,
    pub tangent: Expr,
}

#[derive(Clone)]
pub struct Coordinate {
    pub t: Named,
    /// Each with its square, in t.
    pub companions: Vec<(Named, Expr)>,
    /// The derivative of the old variable in t.
    pub stretch: Expr,
    pub angles: Vec<Angle>,
    /// A function of the old variable at whose zeros t is infinite.
    pub gap: Option<Expr>,
    /// Whether t and its companions are rational in functions that the other methods integrate.
    pub is_periodic: bool,
    /// How the answer reads in the old variable.
    pub settings: Settings,
}

impl Named {
    pub fn name(&self) -> &str {
        self.symbol.as_symbol().unwrap_or_default()
    }
}

/// Symbols for t and its companions that the integrand does not use.
pub fn fresh_symbols(integrand: &Expr, variable: &str) -> [Expr; 3] {
    let taken = [integrand, &Expr::symbol(variable)];
    [["t", "t1"], ["s", "s1"], ["d", "d1"]].map(|names| Expr::fresh_symbol(&taken, &names))
}

impl Coordinate {
    fn names(&self) -> impl Iterator<Item = &Named> {
        [&self.t].into_iter().chain(self.companions.iter().map(|(companion, _)| companion))
    }

    /// A tree in t and its companions, in the old variable.
    pub fn lowered(&self, tree: &Expr) -> Expr {
        tree.substitute(
            &self.names().map(|named| (named.name(), named.value.clone())).collect::<Vec<_>>(),
        )
    }

    /// Runs work in a field of t and its companions, about which the facts can be asked.
    fn within<R>(
        &self,
        facts: &Facts,
        tree: &Expr,
        work: impl FnOnce(Field) -> Result<R>,
    ) -> Result<R> {
        let definitions: Vec<(&str, &Expr)> =
            self.names().map(|named| (named.name(), &named.value)).collect();
        facts.with_definitions(&definitions, || work(self.field(facts, tree)?))
    }

    /// A field of t and its companions, ready to read a tree.
    pub fn field(&self, facts: &Facts, tree: &Expr) -> Result<Field> {
        let mut field = Field::new(facts, Some(self.t.name()), &[tree], self.settings)?;
        for (companion, square) in &self.companions {
            let square = field.read(square)?;
            field.adjoin_symbol(&companion.symbol, square);
        }
        Ok(field)
    }

    /// For a higher root of a linear function of t: the coordinate that it is, and the tree in that.
    pub fn through_root(&self, facts: &Facts, lifted: &Expr) -> Result<Option<(Self, Expr)>> {
        let name = self.t.name();
        if !super::has_higher_root(lifted, name) {
            return Ok(None);
        }
        let Some(root) = LinearRoot::of(facts, &(lifted.clone() * self.stretch.clone()), name)?
        else {
            return Ok(None);
        };
        if !facts.suppose(&Condition::positive(self.lowered(root.inner.as_power().0))) {
            return Ok(None);
        }
        let moved = |tree: &Expr| tree.substitute(&[(name, root.old.clone())]);
        let stretch = moved(&self.stretch) * root.stretch.clone();
        let coordinate = Self {
            t: Named { symbol: root.symbol.clone(), value: self.lowered(&root.inner) },
            companions: self
                .companions
                .iter()
                .map(|(companion, square)| (companion.clone(), moved(square)))
                .collect(),
            stretch: stretch.clone(),
            angles: Vec::new(),
            is_periodic: false,
            ..self.clone()
        };
        Ok(Some((coordinate, root.outer / stretch)))
    }

    /// The integral of `lifted` over the old variable. None if its roots are not square roots of
    /// polynomials in t.
    pub fn integrate(&self, lifted: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
        let integrand = lifted.clone() * self.stretch.clone();
        let image = |limit: &Expr| self.t.value.substitute(&[(task.variable, limit.clone())]);
        let limits = task.limits.map(|limits| {
            limits.map(
                |limit| if limit.infinite_side().is_some() { limit.clone() } else { image(limit) },
            )
        });
        let inner = Task {
            variable: self.t.name(),
            limits: limits.as_ref().map(<[Expr; 2]>::each_ref),
            depth: task.depth + 1,
            ..task
        };
        let outcome = self.within(task.facts, &integrand, |field| {
            let mut work = Work::new(field, inner, notes.fresh());
            work.angles = self.angles.clone();
            let mut parts = work.parts(&integrand)?;
            let others = work.field.varying().without(T);
            if parts.iter().any(|part| part.within(&others).pow(2).reduced().involves(&others)) {
                return Ok(None);
            }
            work.notes.step(|| {
                (
                    format!("Substitute {} = {}", self.t.symbol, self.t.value),
                    Some(integrand.clone()),
                )
            });
            // A part with no root is integrated in the old variable, where it need not fold.
            let is_rootless = |part: &mut Frac| {
                part.within(&others).support().iter().all(|var| work.field.is_signed_symbol(var))
                    && part.involves(&others)
                    && self.is_periodic
            };
            let rootless: Vec<_> = parts.extract_if(.., is_rootless).collect();
            let stretch = work.field.read(&self.stretch)?;
            let rootless = Expr::sum(
                rootless
                    .iter()
                    .map(|part| work.text(&(part * stretch.lazy_reciprocal())))
                    .collect::<Vec<_>>(),
            );
            Ok(Some((work.finish(&parts)?, rootless)))
        })?;
        let Some((mut found, rootless)) = outcome else { return Ok(None) };
        if let Some(gap) = self.gap.as_ref().filter(|gap| task.facts.strict_sign(gap).is_none()) {
            task.facts.state_condition(&Condition::NonZero(gap.clone()));
        }
        found.expression = with_quotients(&self.lowered(&found.expression));
        let mut field =
            Field::new(task.facts, Some(task.variable), &[&self.t.value], self.settings)?;
        let speed = Frac::sum(&Differentiator::new(&mut field).terms_of(&self.t.value)?);
        for hint in &mut found.hints {
            let amplitude = with_quotients(&self.lowered(&hint.amplitude));
            *hint = Hint { amplitude, slope: self.lowered(&hint.slope) * field.tree(&speed) };
        }
        if !rootless.is_integer(0) {
            let rest = crate::integrate::antiderivative(
                &self.lowered(&rootless),
                Task { depth: task.depth + 1, limits: None, ..task },
                notes,
            )?;
            found.expression = found.expression + rest.expression;
            found.notes.absorb(rest.notes);
        }
        Ok(Some(Found { settings: self.settings, ..found }))
    }
}

/// Writes sin/cos as tan, and the like.
fn with_quotients(tree: &Expr) -> Expr {
    tree.rewrite(&|part| {
        let (base, exponent) = part.as_power();
        if let Some((jacobi, argument, k)) = base.as_quotient().filter(|(jacobi, ..)| {
            jacobi.above == Letter::N && part.is_reciprocal() && !part.is_root()
        }) {
            return Some(jacobi.reciprocal().call(argument, &k).pow(-exponent));
        }
        let factors = part.factors();
        let quotient = |above: &Expr, below: &Expr| {
            let ((top, power), (bottom, opposite)) = (above.as_power(), below.as_power());
            let ((upper, argument, k), (lower, other, _)) =
                (top.as_quotient()?, bottom.as_quotient()?);
            let is_pair = power.as_integer()? == -opposite.as_integer()?
                && !above.is_reciprocal()
                && argument == other
                && upper.below == lower.below;
            is_pair.then(|| Jacobi::new(upper.above, lower.above).call(argument, &k).pow(power))
        };
        let pairs = (0..factors.len())
            .flat_map(|above| (above + 1..factors.len()).map(move |below| (above, below)));
        pairs.into_iter().find_map(|(above, below)| {
            let joined = quotient(&factors[above], &factors[below])?;
            Some(Expr::product(
                (0..factors.len())
                    .filter(|&at| at != below)
                    .map(|at| if at == above { joined.clone() } else { factors[at].clone() }),
            ))
        })
    })
}
