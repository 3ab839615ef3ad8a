//! Definite integrals of algebraic functions, to finite or infinite limits.
//!
//! The path is cut at every zero of a radicand or a denominator, and wherever a condition of the
//! antiderivative would fail. On each piece the antiderivative is continuous, so its limits serve.

use super::algebraic_path::{Path, Zero, on_path};
use super::turning::Turning;
use super::{Anchored, Interval, complaints, ends, moments};

use crate::answer::Notes;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Function, Node};
use crate::facts::{Facts, Sign};
use crate::integrate::LinearRoot;
use crate::integrate::radicals::{self, SETTINGS};
use crate::normalise::{Field, Settings};
use crate::series::{self, Approach};
use crate::tidy::{self, Tidier};

const MOST_PIECES: usize = 64;

/// Whether this module is the one for an integral.
pub fn applies(integrand: &Expr, Interval { variable, ends }: Interval<'_>) -> bool {
    let is_infinite = ends.iter().any(|end| end.infinite_side().is_some());
    match radicals::is_algebraic(integrand, variable) {
        true => is_infinite || radicals::has_root(integrand, variable),
        false => {
            (is_infinite || integrand.call_in_modulus(variable).is_some())
                && singular_values(integrand, variable).is_some()
        }
    }
}

/// For a polynomial in logarithms and in integrals of a varying modulus, with algebraic
/// coefficients: the values at whose zeros those functions are singular.
fn singular_values(tree: &Expr, variable: &str) -> Option<Vec<Expr>> {
    if radicals::is_algebraic(tree, variable) {
        return Some(Vec::new());
    }
    let is_algebraic = |part: &Expr| radicals::is_algebraic(part, variable);
    let room = |value: Expr| Expr::integer(1) - value.powi(2);
    match (tree.node(), tree.as_call()) {
        (Node::Sum(parts) | Node::Product(parts), _) => Some(
            parts
                .iter()
                .map(|part| singular_values(part, variable))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        (Node::Power(base, exponent), _) if exponent.as_integer()? > 0 => {
            singular_values(base, variable)
        }
        (_, Some((Function::Log, [x]))) if is_algebraic(x) => Some(vec![x.clone()]),
        (_, Some((Function::EllipticK | Function::EllipticE, [k]))) if is_algebraic(&k.powi(2)) => {
            Some(vec![k.powi(2), room(k.clone())])
        }
        (_, Some((Function::LegendreF | Function::LegendreE, [amplitude, k])))
            if is_algebraic(&k.powi(2)) && !amplitude.depends_on(variable) =>
        {
            let sine = Expr::call(Function::Sin, [amplitude.clone()]);
            Some(vec![room(k.clone()), room(k.clone() * sine)])
        }
        _ => None,
    }
}

/// The exact value. What it rests on is logged, as conditions on the constants alone.
pub fn integral(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Anchored<'_>,
) -> Result<Expr> {
    let Interval { variable, ends: [from, to] } = interval;
    interval.require_constant_ends()?;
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
    let ascending = Interval { variable, ends: ends.each_ref() };
    let (terms, log) = facts.attempt(|| pieces(facts, integrand, ascending, notes, antiderivative));
    let is_free = |name: &&str| *name != variable && !facts.is_given(&Expr::symbol(name));
    let is_chosen = facts.has_taken_from_point(&log)
        && Expr::symbols_of(&[integrand, from, to]).iter().any(is_free);
    facts.keep(log);
    let terms = match terms {
        // A pole inside the path may be there only in the regime that was chosen.
        Err(error) if error.kind() == ErrorKind::Diverges && is_chosen => {
            (0..2).try_for_each(|end| {
                Piece { facts, interval: ascending }.require_convergence(integrand, end)
            })?;
            return Err(complaints::for_some_values(&error));
        }
        // So may a very long path.
        Err(error) if error.kind() == ErrorKind::Limit && is_chosen => {
            return Err(error.with_help(complaints::NAME_THE_CONSTANTS));
        }
        other => other?,
    };
    let total = Expr::sum(terms.into_iter().map(|term| direction.times(term)));
    let terms = field.read_all(&total.distributed(&|factor| factor.has_call()))?;
    let tidied = tidy::smallest(&mut field, &terms);
    let value = if total.size() < tidied.size() { total } else { tidied };
    notes.step(|| ("The difference between the ends".to_owned(), Some(value.clone())));
    Ok(value)
}

/// The value on each piece of an ascending path.
fn pieces(
    facts: &Facts,
    integrand: &Expr,
    Interval { variable, ends }: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Anchored<'_>,
) -> Result<Vec<Expr>> {
    let (mut pending, mut terms) = (vec![ends.map(Expr::clone)], Vec::new());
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
            Outcome::Value(value) => terms.push(value),
            Outcome::Cut(place) => {
                pending.extend([[place.clone(), ends[1].clone()], [ends[0].clone(), place]])
            }
        }
    }
    Ok(terms)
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

/// Finds a place inside a piece where a tree vanishes.
type Search<'a> = &'a mut dyn FnMut(&Expr, Zero) -> Result<Option<Expr>>;

/// For ascending ends.
fn piece(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Anchored<'_>,
) -> Result<Outcome> {
    let variable = interval.variable;
    if singular_values(integrand, variable).is_none() {
        let turning = Turning::of(facts, integrand, variable)?
            .ok_or_else(|| complaints::undecided_zero(integrand))?;
        let poles = crate::integrate::poles_of(integrand, variable);
        let mut search = |tree: &Expr, kind: Zero| match kind {
            // A divisor may cancel, so its zero is only a place to look at.
            Zero::Pole => poles
                .iter()
                .find_map(|pole| turning.first_zero(pole, interval, Zero::Condition).transpose())
                .transpose(),
            _ => turning.first_zero(tree, interval, kind),
        };
        return Piece { facts, interval }.value(integrand, &mut search, notes, antiderivative);
    }
    let mut path = Path::new(Field::new(facts, Some(variable), &[integrand], SETTINGS)?, interval);
    let mut search = |tree: &Expr, kind: Zero| {
        let value = if radicals::has_root(tree, variable) {
            on_path(facts, interval, || path.field.read(tree))?.0
        } else {
            path.field.read(tree)?
        };
        path.first_zero(&if kind == Zero::Pole { value.denominator() } else { value }, kind)
    };
    Piece { facts, interval }.value(integrand, &mut search, notes, antiderivative)
}

/// A piece of the path, for the limits at its ends.
pub struct Piece<'a> {
    pub facts: &'a Facts,
    pub interval: Interval<'a>,
}

impl Piece<'_> {
    fn value(
        &self,
        integrand: &Expr,
        search: Search<'_>,
        notes: &mut Notes,
        antiderivative: Anchored<'_>,
    ) -> Result<Outcome> {
        let (facts, Interval { variable, ends }) = (self.facts, self.interval);
        let singular = singular_values(integrand, variable).unwrap_or_default();
        let branches = radicals::radicands(integrand, variable)
            .into_iter()
            .chain(&singular)
            .map(|radicand| (radicand, Zero::Branch));
        for (tree, kind) in branches.chain([(integrand, Zero::Pole)]) {
            if let Some(place) = search(tree, kind)? {
                return Ok(Outcome::Cut(place));
            }
        }
        (0..2).try_for_each(|end| self.require_convergence(integrand, end))?;
        if singular.is_empty()
            && radicals::has_higher_root(integrand, variable)
            && let Some(root) = LinearRoot::of(facts, integrand, variable)?.filter(|root| {
                !radicals::has_higher_root(&root.outer, root.symbol.as_symbol().unwrap_or_default())
            })
        {
            return self.through(&root, notes, antiderivative).map(Outcome::Value);
        }
        let moments::Split { rest: integrand, known } = &moments::split(self, integrand, notes)?;
        let (found, conditions) =
            on_path(facts, self.interval, || antiderivative(integrand, variable, Some(ends)))?;
        for condition in conditions {
            let links = condition.links();
            if links.is_empty() {
                return Err(Error::unsupported(format!(
                    "the antiderivative needs that {condition}"
                )));
            }
            for link in links {
                if let Some(place) = search(&link.gap(), Zero::Condition)? {
                    return Ok(Outcome::Cut(place));
                }
            }
        }
        notes.absorb(found.notes);
        let [low, high] = [0, 1].map(|end| self.at_end(&found.expression, end));
        Ok(Outcome::Value(high? - low? + known.clone()))
    }

    /// A tree in a variable that tends to the returned point from the returned side, as the path's
    /// own tends to an end.
    fn approached(&self, tree: &Expr, end: usize) -> Result<(Expr, Expr, Sign)> {
        let (variable, inwards) = (self.interval.variable, [Sign::Positive, Sign::Negative][end]);
        Ok(
            match Some(self.interval.ends[end].clone())
                .filter(|point| point.infinite_side().is_none())
            {
                Some(point) => (tree.clone(), point, inwards),
                None => {
                    let far = (-inwards).times(Expr::symbol(variable).reciprocal());
                    (tree.substitute(&[(variable, far)]), Expr::integer(0), Sign::Positive)
                }
            },
        )
    }

    fn constants(&self, tree: &Expr) -> Result<Field> {
        Field::new(self.facts, None, &[tree], Settings { expand_arguments: false, ..SETTINGS })
    }

    fn require_convergence(&self, integrand: &Expr, end: usize) -> Result<()> {
        let (variable, place) = (self.interval.variable, self.interval.ends[end]);
        let (mut tree, point, side) = self.approached(integrand, end)?;
        if place.infinite_side().is_some() {
            tree = tree * Expr::symbol(variable).powi(-2);
        }
        let mut field = self.constants(&tree)?;
        let point = field.read(&point)?;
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
    pub fn limit(&self, tree: &Expr, end: usize) -> Result<Expr> {
        let (variable, place) = (self.interval.variable, self.interval.ends[end]);
        let (moved, point, side) = self.approached(tree, end)?;
        // The series of acot jumps at 0, and that of atan knows both sides of infinity.
        let moved = moved.replace(&|part| match part.as_call()? {
            (Function::Acot, [w]) => Some(Expr::call(Function::Atan, [w.reciprocal()])),
            _ => None,
        });
        let mut field = self.constants(&moved)?;
        let point = field.read(&point)?;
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
    pub fn at_end(&self, antiderivative: &Expr, end: usize) -> Result<Expr> {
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
        &self,
        root: &LinearRoot,
        notes: &mut Notes,
        antiderivative: Anchored<'_>,
    ) -> Result<Expr> {
        let image = |end: usize| match self.interval.ends[end].infinite_side() {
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
        integral(self.facts, &root.outer, interval, notes, antiderivative)
    }
}
