//! Definite integrals of algebraic functions, to finite or infinite limits.
//!
//! The path is cut at every zero of a radicand or a denominator, and wherever a condition of the
//! antiderivative would fail. On each piece the antiderivative is continuous, so its limits serve.

use super::sturm::has_root_between;
use super::{Interval, complaints, ends};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Sign};
use crate::integrate::radicals::{self, SETTINGS};
use crate::integrate::{Found, LinearRoot};
use crate::normalise::{Field, Settings};
use crate::series::{self, Approach};
use crate::tidy::{self, Tidier};

const MOST_PIECES: usize = 16;

/// Gives a verified antiderivative for use between two limits.
pub type Antiderivative<'a> = &'a dyn Fn(&Expr, &str, [&Expr; 2]) -> Result<Found>;

/// Whether this module is the one for an integral.
pub fn applies(integrand: &Expr, Interval { variable, ends }: Interval<'_>) -> bool {
    radicals::is_algebraic(integrand, variable)
        && (radicals::has_root(integrand, variable)
            || ends.iter().any(|end| end.infinite_side().is_some()))
}

/// The exact value. What it rests on is logged, as conditions on the constants alone.
pub fn integral(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Antiderivative<'_>,
) -> Result<Expr> {
    let Interval { variable, ends: [from, to] } = interval;
    if let Some(end) = interval.ends.iter().find(|end| end.depends_on(variable)) {
        return Err(Error::input(format!("the limit {} holds the variable", end.quoted())));
    }
    let finite: Vec<&Expr> =
        interval.ends.into_iter().filter(|end| end.infinite_side().is_none()).collect();
    let mut field = Field::new(facts, None, &finite, SETTINGS)?;
    if from == to || (finite.len() == 2 && field.read(from)?.equals(&field.read(to)?)) {
        return Ok(Expr::integer(0));
    }
    // A limit that is a symbol of its own is not meant to be a root.
    let mut places = inner_points(interval);
    places.extend(
        finite
            .iter()
            .filter(|end| end.as_symbol().is_some_and(|name| !integrand.depends_on(name)))
            .copied()
            .cloned(),
    );
    radicals::prefer_real(facts, integrand, variable, &places);
    if !finite.iter().all(|end| field.read(end).is_ok_and(|value| field.is_real(&value))) {
        return Err(Error::unsupported("the limits must be real"));
    }
    let direction = match (from.infinite_side(), to.infinite_side()) {
        (None, None) => interval.direction(facts),
        (low, high) if low.unwrap_or(0) < high.unwrap_or(0) => Sign::Positive,
        _ => Sign::Negative,
    };
    let mut ends = [from.clone(), to.clone()];
    if direction == Sign::Negative {
        ends.reverse();
    }
    let (mut pending, mut terms) = (vec![ends], Vec::new());
    while let Some(ends) = pending.pop() {
        if pending.len() + terms.len() > MOST_PIECES {
            return Err(complaints::too_many_breaks());
        }
        match piece(
            facts,
            integrand,
            Interval { variable, ends: ends.each_ref() },
            notes,
            antiderivative,
        )? {
            Outcome::Value(value) => terms.push(direction.times(value)),
            Outcome::Cut(place) => {
                pending.extend([[place.clone(), ends[1].clone()], [ends[0].clone(), place]])
            }
        }
    }
    let total = Expr::sum(terms);
    let terms = field.read_all(&total.distributed(&|factor| factor.calls(|_| true)))?;
    let tidied = tidy::smallest(&mut field, &terms);
    let value = if total.size() < tidied.size() { total } else { tidied };
    notes.step(|| ("The difference between the ends".to_owned(), Some(value.clone())));
    Ok(value)
}

/// Points near each end and in the middle.
fn inner_points(Interval { ends: [from, to], .. }: Interval<'_>) -> Vec<Expr> {
    let step = |origin: &Expr, stride: Expr, shares: [Expr; 3]| {
        shares.map(|share| origin.clone() + stride.clone() * share).to_vec()
    };
    let far = [Expr::ratio(1, 1000), Expr::integer(1), Expr::integer(1000)];
    match (from.infinite_side(), to.infinite_side()) {
        (None, None) => step(
            from,
            to.clone() - from.clone(),
            [1, 500, 999].map(|share| Expr::ratio(share, 1000)),
        ),
        (None, Some(side)) => step(from, Expr::integer(side), far),
        (Some(side), None) => step(to, Expr::integer(side), far),
        _ => [-1000, 0, 1000].map(Expr::integer).to_vec(),
    }
}

enum Outcome {
    Value(Expr),
    /// The piece must be cut here first.
    Cut(Expr),
}

/// For ascending ends.
fn piece(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Antiderivative<'_>,
) -> Result<Outcome> {
    let variable = interval.variable;
    let mut path = Path {
        field: Field::new(facts, Some(variable), &[integrand], SETTINGS)?,
        interval,
        cleared: Vec::new(),
    };
    for radicand in radicals::radicands(integrand, variable) {
        let value = path.field.read(radicand)?;
        if let Some(place) = path.first_zero(&value, Zero::Branch)? {
            return Ok(Outcome::Cut(place));
        }
    }
    let (value, _) = on_path(facts, interval, || path.field.read(integrand))?;
    if let Some(place) = path.first_zero(&value.denominator(), Zero::Pole)? {
        return Ok(Outcome::Cut(place));
    }
    (0..2).try_for_each(|end| path.require_convergence(integrand, end))?;
    if radicals::has_higher_root(integrand, variable)
        && let Some(root) = LinearRoot::of(facts, integrand, variable)?
    {
        return path.through(&root, notes, antiderivative).map(Outcome::Value);
    }
    let (found, conditions) =
        on_path(facts, interval, || antiderivative(integrand, variable, interval.ends))?;
    for condition in conditions {
        let links = condition.links();
        if links.is_empty() {
            return Err(Error::unsupported(format!("the antiderivative needs that {condition}")));
        }
        for link in links {
            let (gap, _) = on_path(facts, interval, || path.field.read(&link.gap()))?;
            if let Some(place) = path.first_zero(&gap, Zero::Condition)? {
                return Ok(Outcome::Cut(place));
            }
        }
    }
    notes.absorb(found.notes);
    let [low, high] = [0, 1].map(|end| path.at_end(&found.expression, end));
    Ok(Outcome::Value(high? - low?))
}

/// Runs work with the variable between the ends, and returns what else that took it to meet.
fn on_path<T>(
    facts: &Facts,
    Interval { variable, ends: [from, to] }: Interval<'_>,
    work: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<Condition>)> {
    let x = Expr::symbol(variable);
    let bounds = [(from, &x), (&x, to)]
        .into_iter()
        .filter(|(low, high)| low.infinite_side().or(high.infinite_side()).is_none());
    let bounds = Condition::All(
        bounds.map(|(low, high)| Condition::less(low.clone(), high.clone())).collect(),
    );
    let (result, conditions) = facts
        .within(variable, &bounds, work)
        .ok_or_else(|| complaints::undecided_at(variable, from))?;
    Ok((result?, conditions))
}

#[derive(Clone, Copy, PartialEq)]
enum Zero {
    Branch,
    Pole,
    /// Of something whose sign the antiderivative rests on.
    Condition,
}

struct Path<'a> {
    field: Field,
    interval: Interval<'a>,
    /// Primes that have no zero inside.
    cleared: Vec<Frac>,
}

/// An end may touch a root, so a sign that is proved need not be strict.
fn side(field: &Field, value: &Frac) -> Option<Sign> {
    field.sign(value).or_else(|| field.decide(value))
}

impl Path<'_> {
    /// A zero or a pole of the value strictly inside the path.
    fn first_zero(&mut self, value: &Frac, kind: Zero) -> Result<Option<Expr>> {
        let roots = self.field.varying().without(0);
        let has_roots = value.involves(&roots);
        let norm = |value: Frac| value.rationalised(&|var, _| roots.contains(var)).denominator();
        let (_, primes) = self.field.primes(&(norm(value.lazy_reciprocal()) * norm(value.clone())));
        for (prime, _) in primes.into_iter().filter(|(prime, _)| prime.degree(0) > 0) {
            let prime = match self.field.complex_parts(&prime) {
                Some([real, imaginary]) if !imaginary.is_zero() => {
                    (real.pow(2) + imaginary.pow(2)).reduced()
                }
                _ => prime,
            };
            let is_clear = self.cleared.iter().any(|known| known.same_shape(&prime))
                || self.has_one_sign(&prime)?
                || !self.has_root(&prime)?;
            if !is_clear {
                let text = Tidier::new(&mut self.field).argument(&prime);
                return match self.explicit_root(&prime)? {
                    Some(root) => Ok(Some(Tidier::new(&mut self.field).argument(&root))),
                    None if kind == Zero::Pole && !has_roots => Err(complaints::pole_where(&text)),
                    None if kind == Zero::Branch => Err(Error::unsupported(format!(
                        "the radicand {} changes sign on the path",
                        text.quoted()
                    ))),
                    None => Err(complaints::undecided_zero(&text)),
                };
            }
            self.cleared.push(prime);
        }
        Ok(None)
    }

    /// The value of an end, if it is finite.
    fn finite(&mut self, end: usize) -> Result<Option<Frac>> {
        let tree = self.interval.ends[end];
        tree.infinite_side().is_none().then(|| self.field.read(tree)).transpose()
    }

    fn has_one_sign(&self, prime: &Frac) -> Result<bool> {
        let is_signed = || Ok(self.field.strict_sign(prime).is_some());
        Ok(is_signed()?
            || (prime.degree(0) > 1 && on_path(self.field.facts(), self.interval, is_signed)?.0))
    }

    fn has_root(&mut self, prime: &Frac) -> Result<bool> {
        if let [c, b, a] = &prime.coefficients(0)[..]
            && let Some(side) = self.field.decide(&(b * b - Frac::from(4) * a * c).reduced())
        {
            return Ok(side == Sign::Positive && self.explicit_root(prime)?.is_some());
        }
        let (ring, ends) = (self.field.ring().clone(), [self.finite(0)?, self.finite(1)?]);
        let x = ring.var(0);
        // A half-line is the image of (0, 1) under x → origin ± x/(1 − x).
        let beyond = |origin: &Frac, direction: Sign| {
            let image = origin + direction.times(&x * (Frac::one() - &x).lazy_reciprocal());
            let moved =
                prime.substitute(0, &image)? * (Frac::one() - &x).pow(prime.degree(0) as i32);
            has_root_between(&self.field, &moved.reduced(), 0, &[Frac::zero(), Frac::one()], side)
        };
        let found = match ends {
            [Some(from), Some(to)] => has_root_between(&self.field, prime, 0, &[from, to], side),
            [Some(from), None] => beyond(&from, Sign::Positive),
            [None, Some(to)] => beyond(&to, Sign::Negative),
            _ if prime.degree(0) % 2 == 1 => Some(true),
            _ => beyond(&Frac::zero(), Sign::Positive)
                .zip(beyond(&Frac::zero(), Sign::Negative))
                .map(|(above, below)| above || below),
        };
        found.ok_or_else(|| complaints::undecided_zero(&self.field.tree(prime)))
    }

    /// A root inside the path, of a prime that has one; none if it has no short form.
    fn explicit_root(&mut self, prime: &Frac) -> Result<Option<Frac>> {
        let roots = match &prime.coefficients(0)[..] {
            [offset, slope] => vec![-offset / slope],
            [c, b, a] => {
                let root = self.field.sqrt(&(b * b - Frac::from(4) * a * c).reduced())?;
                [&root - b, -root - b].map(|top| (top / (a + a)).reduced()).to_vec()
            }
            _ => Vec::new(),
        };
        let ends = [(self.finite(0)?, Sign::Positive), (self.finite(1)?, Sign::Negative)];
        let is_inside = |root: &Frac| {
            ends.iter().all(|(end, wanted)| {
                end.as_ref().is_none_or(|end| {
                    let gap = (root - end).reduced();
                    self.field.sign(&gap) != Some(-*wanted)
                        && self.field.decide(&gap) == Some(*wanted)
                })
            })
        };
        Ok(roots.into_iter().find(is_inside))
    }

    /// A tree in a variable that tends to the returned point from the returned side, as the path's
    /// own tends to an end.
    fn approached(&mut self, tree: &Expr, end: usize) -> Result<(Expr, Frac, Sign)> {
        let (variable, inwards) = (self.interval.variable, [Sign::Positive, Sign::Negative][end]);
        Ok(match self.finite(end)? {
            Some(point) => (tree.clone(), point, inwards),
            None => {
                let far = (-inwards).times(Expr::symbol(variable).reciprocal());
                (tree.substitute(&[(variable, far)]), Frac::zero(), Sign::Positive)
            }
        })
    }

    fn constants(&self, tree: &Expr) -> Result<Field> {
        Field::new(
            self.field.facts(),
            None,
            &[tree],
            Settings { expand_arguments: false, ..SETTINGS },
        )
    }

    fn require_convergence(&mut self, integrand: &Expr, end: usize) -> Result<()> {
        let (variable, place) = (self.interval.variable, self.interval.ends[end]);
        let (mut tree, point, side) = self.approached(integrand, end)?;
        if place.infinite_side().is_some() {
            tree = tree * Expr::symbol(variable).powi(-2);
        }
        let mut field = self.constants(&tree)?;
        let point = field.read(&self.field.tree(&point))?;
        if field.value_at(&tree, variable, &point)?.is_some() {
            return Ok(());
        }
        match series::expand(&mut field, &tree, Approach { variable, point: &point, side }, 0)?
            .is_integrable(&field)
        {
            Some(true) => Ok(()),
            Some(false) if place.infinite_side().is_some() => Err(Error::diverges(format!(
                "the integrand does not fall fast enough towards {place}"
            ))),
            Some(false) => Err(complaints::pole_at(variable, place)),
            None => Err(complaints::undecided_at(variable, place)),
        }
    }

    /// The limit of a tree with no elliptic integral of the variable in it.
    fn limit(&mut self, tree: &Expr, end: usize) -> Result<Expr> {
        let (variable, place) = (self.interval.variable, self.interval.ends[end]);
        let (moved, point, side) = self.approached(tree, end)?;
        // The series of acot jumps at 0, and that of atan knows both sides of infinity.
        let moved = moved.replace(&|part| match part.as_call()? {
            (Function::Acot, [w]) => Some(Expr::call(Function::Atan, [w.reciprocal()])),
            _ => None,
        });
        let mut field = self.constants(&moved)?;
        let point = field.read(&self.field.tree(&point))?;
        let terms = moved.distributed(&|factor| factor.depends_on(variable));
        let limit = ends::limit(&mut field, &terms, variable, &point, &|| side)?
            .ok_or_else(|| complaints::undecided_at(variable, place))?;
        let tidied = Tidier::new(&mut field).sum(&limit);
        let is_regular =
            place.as_symbol().is_some() && field.value_at(&moved, variable, &point)?.is_some();
        let plain = is_regular.then(|| tree.substitute(&[(variable, place.clone())]));
        Ok(plain.filter(|plain| plain.size() <= tidied.size()).unwrap_or(tidied))
    }

    /// The limit of an antiderivative. F, E and Π are continuous, so their amplitudes go first.
    fn at_end(&mut self, antiderivative: &Expr, end: usize) -> Result<Expr> {
        let (variable, mut amplitudes) = (self.interval.variable, Vec::new());
        antiderivative.visit(&mut |part| {
            let amplitude = part
                .as_call()
                .filter(|(function, _)| function.takes_amplitude())
                .map(|(_, arguments)| &arguments[0]);
            amplitudes.extend(amplitude.filter(|amplitude| {
                amplitude.depends_on(variable) && !amplitudes.contains(amplitude)
            }));
        });
        let limits = amplitudes
            .iter()
            .map(|amplitude| self.limit(amplitude, end))
            .collect::<Result<Vec<_>>>()?;
        let settled = antiderivative.replace(&|part| {
            let (function, arguments) =
                part.as_call().filter(|(function, _)| function.takes_amplitude())?;
            let at = amplitudes.iter().position(|amplitude| **amplitude == arguments[0])?;
            let call = |amplitude: Expr| {
                Expr::call(function, [amplitude].into_iter().chain(arguments[1..].iter().cloned()))
            };
            // Whole half-turns come out, so that the two ends of the line cancel.
            let is_turned = limits[at].terms().len() > 1
                && limits[at].terms().contains(&(Expr::pi() * Expr::ratio(-1, 2)));
            let turned = limits[at].terms().iter().map(|term| {
                if term.factors().contains(&Expr::pi()) { -term.clone() } else { term.clone() }
            });
            Some(if is_turned {
                call(Expr::sum(turned)) - call(Expr::pi())
            } else {
                call(limits[at].clone())
            })
        });
        self.limit(&settled, end)
    }

    /// With the root as the variable, only square roots are left.
    fn through(
        &mut self,
        root: &LinearRoot,
        notes: &mut Notes,
        antiderivative: Antiderivative<'_>,
    ) -> Result<Expr> {
        let mut image = |end: usize| match self.interval.ends[end].infinite_side() {
            Some(_) => Ok(Expr::infinity()),
            None => self.limit(&root.inner, end),
        };
        let ends = [image(0)?, image(1)?];
        notes.step(|| {
            (format!("Substitute {} = {}", root.symbol, root.inner), Some(root.outer.clone()))
        });
        let interval = Interval {
            variable: root.symbol.as_symbol().unwrap_or_default(),
            ends: ends.each_ref(),
        };
        integral(self.field.facts(), &root.outer, interval, notes, antiderivative)
    }
}
