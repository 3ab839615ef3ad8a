//! Sums: which terms are integrated together, and how their antiderivatives are joined.

use super::real_powers::{is_real_power, multiplied_out};
use super::{Found, Task, arguments_of, by_any_method, radicals};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::budget::{Allowance, spend};
use crate::error::{Error, ErrorKind, Result, unless_unsupported};
use crate::expr::{Expr, Jacobi, Letter};
use crate::facts::{Facts, Sign};
use crate::normalise::{Field, Settings};

/// Terms that cannot be done apart seldom can be together, and then soon.
const MOST_WORK_TOGETHER: usize = 20_000_000;

/// Terms with the same arguments and moduli.
struct Group {
    arguments: Vec<Expr>,
    terms: Vec<Expr>,
    /// Such a term has a short answer of its own, and a long one as part of a radical.
    is_real_power: bool,
}

/// Terms with different arguments or moduli are integrated apart, since that is smaller.
pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    let terms = integrand.distributed(&|factor| factor.depends_on(task.variable));
    if terms.len() == 1 {
        return single_term(integrand, task, notes);
    }
    let groups = grouped(terms, task.variable);
    match group_by_group(&groups, task, notes) {
        Err(obstacle) if groups.len() > 1 && !groups.iter().any(|group| group.is_real_power) => {
            together(task.facts, obstacle, || by_any_method(integrand, task, notes))
        }
        apart => apart,
    }
}

/// Tries a sum whole where its terms were unsupported apart, and keeps their obstacle if that fails.
pub fn together<T>(facts: &Facts, obstacle: Error, whole: impl FnOnce() -> Result<T>) -> Result<T> {
    if obstacle.kind() != ErrorKind::Unsupported {
        return Err(obstacle);
    }
    let outcome = facts.bounded(Allowance::of(MOST_WORK_TOGETHER), whole);
    outcome.map_or(Ok(None), unless_unsupported)?.ok_or(obstacle)
}

/// A varying argument of one of the twelve, or of their circular and hyperbolic cases.
#[derive(PartialEq)]
struct Place {
    argument: Expr,
    modulus: Expr,
}

struct Part {
    places: Vec<Place>,
    terms: Vec<Expr>,
}

/// The sum of the terms at each set of arguments, if there are several and a root. Roots of
/// different functions share no reading, and in one field each would multiply the others' degree.
pub fn independent_parts(integrand: &Expr, variable: &str) -> Option<Vec<Expr>> {
    if !radicals::has_root(integrand, variable) {
        return None;
    }
    let (varying, constants): (Vec<Expr>, Vec<Expr>) = integrand
        .distributed(&|factor| factor.depends_on(variable))
        .into_iter()
        .partition(|term| term.depends_on(variable));
    let mut parts: Vec<Part> = Vec::new();
    for term in varying {
        spend(20 * parts.len());
        let places = places_of(&term, variable);
        let is_at_them = |part: &&mut Part| {
            part.places.len() == places.len()
                && places.iter().all(|place| part.places.contains(place))
        };
        match parts.iter_mut().find(is_at_them) {
            Some(part) => part.terms.push(term),
            None => parts.push(Part { places, terms: vec![term] }),
        }
    }
    let [first, _, ..] = &mut parts[..] else { return None };
    first.terms.extend(constants);
    Some(parts.into_iter().map(|part| Expr::sum(part.terms)).collect())
}

/// Whether the twelve, and their circular and hyperbolic cases, vary at several arguments or moduli.
pub fn mixes_arguments(integrand: &Expr, variable: &str) -> bool {
    places_of(integrand, variable).len() > 1
}

fn places_of(tree: &Expr, variable: &str) -> Vec<Place> {
    let mut places = Vec::new();
    tree.visit_calls(&mut |part, _, _| {
        let call = part.as_quotient().filter(|_| part.depends_on(variable));
        let place =
            call.map(|(_, argument, modulus)| Place { argument: argument.clone(), modulus });
        spend(places.len());
        places.extend(place.filter(|place| !places.contains(place)));
    });
    places
}

fn single_term(term: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    if let Some(sum) = multiplied_out(term, task.variable) {
        let (found, log) = task.facts.attempt(|| integrate(&sum, task, notes));
        if let Some(found) = unless_unsupported(found)? {
            task.facts.keep(log);
            return Ok(found);
        }
    }
    by_any_method(term, task, notes)
}

fn grouped(terms: Vec<Expr>, variable: &str) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for term in terms {
        spend(20 * groups.len());
        let (arguments, is_real_power) =
            (arguments_of(&term, variable), is_real_power(&term, variable));
        let joins = |group: &&mut Group| {
            !is_real_power && !group.is_real_power && group.arguments == arguments
        };
        match groups.iter_mut().find(joins) {
            Some(group) => group.terms.push(term),
            None => groups.push(Group { arguments, terms: vec![term], is_real_power }),
        }
    }
    let is_constant = |group: &Group| group.terms.iter().all(|term| !term.depends_on(variable));
    if groups.len() == 2
        && let Some(at) = groups.iter().position(is_constant)
        && !groups[1 - at].is_real_power
    {
        let constants = groups.remove(at).terms;
        groups[0].terms.extend(constants);
    }
    groups
}

fn group_by_group(groups: &[Group], task: Task<'_>, notes: &Notes) -> Result<Found> {
    let mut found = joined(groups.iter().map(|group| of_group(&group.terms, task, notes)), task)?;
    // Each term's functions are positive at its own argument, which expanding would hide.
    if found.settings.first_quarter && groups.len() > 1 {
        if groups.iter().any(|group| group.arguments.len() > 2) {
            return Err(Error::unsupported(
                "one term holds on a quarter period only, and another mixes arguments",
            )
            .with_help("integrate the terms one at a time"));
        }
        if leaves_first_quarter(&found.expression, task)? {
            return Err(Error::unsupported(
                "one term holds on the first quarter period only, and another outside it",
            )
            .with_help("integrate the terms one at a time"));
        }
        found.settings.expand_arguments = false;
    }
    Ok(found)
}

/// Whether the signs that have been taken make sn or cn negative.
fn leaves_first_quarter(antiderivative: &Expr, task: Task<'_>) -> Result<bool> {
    let places = places_of(antiderivative, task.variable);
    let sines: Vec<Expr> =
        places.iter().map(|place| Jacobi::SN.call(&place.argument, &place.modulus)).collect();
    let trees: Vec<&Expr> = sines.iter().collect();
    let mut field = Field::new(task.facts, Some(task.variable), &trees, Settings::AS_WRITTEN)?;
    field.read_all(&sines)?;
    let is_negative =
        |value: Frac| task.facts.unlogged(|| field.sign(&value)) == Some(Sign::Negative);
    Ok(field.varying_triples().iter().any(|triple| {
        let sine_and_cosine = [Letter::S, Letter::C].map(|letter| Jacobi::new(letter, Letter::N));
        sine_and_cosine.into_iter().any(|jacobi| is_negative(triple.value(jacobi)))
    }))
}

fn of_group(terms: &[Expr], task: Task<'_>, notes: &Notes) -> Result<Found> {
    match by_any_method(&Expr::sum(terms.iter().cloned()), task, notes) {
        Err(obstacle) if obstacle.kind() == ErrorKind::Unsupported && terms.len() > 1 => {
            let apart = joined(terms.iter().map(|term| by_any_method(term, task, notes)), task);
            unless_unsupported(apart)?.ok_or(obstacle)
        }
        whole => whole,
    }
}

/// The sum of antiderivatives, with like terms collected where they are read alike.
pub fn joined(parts: impl Iterator<Item = Result<Found>>, task: Task<'_>) -> Result<Found> {
    let parts = parts.collect::<Result<Vec<_>>>()?;
    // Read on the first quarter, a term that did not ask for that would lose its signs.
    let is_alike = |part: &Found| part.settings.first_quarter == parts[0].settings.first_quarter;
    let may_collect = parts.len() > 1 && parts.iter().all(is_alike);
    let mut total = Found::sum(parts);
    if may_collect && !total.settings.split_roots {
        let settings = Settings { expand_signs: false, ..total.settings };
        total.expression =
            crate::tidy::recollected(task.facts, &total.expression, task.variable, settings)?;
    }
    Ok(total)
}

impl Found {
    /// The sum of one or more antiderivatives, each as it is written.
    pub fn sum(parts: Vec<Self>) -> Self {
        parts.into_iter().reduce(Self::plus).expect("a sum has a term")
    }

    fn plus(mut self, other: Self) -> Self {
        let [ours, theirs] = [self.settings, other.settings];
        self.notes.absorb(other.notes);
        self.hints.extend(other.hints);
        let settings = Settings {
            first_quarter: ours.first_quarter || theirs.first_quarter,
            real_arguments: ours.real_arguments || theirs.real_arguments,
            expand_signs: ours.expand_signs || theirs.expand_signs,
            split_roots: ours.split_roots || theirs.split_roots,
            ..Settings::default()
        };
        spend(self.expression.terms().len());
        Self { expression: self.expression + other.expression, settings, ..self }
    }
}
