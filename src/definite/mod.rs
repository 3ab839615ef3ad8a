//! Definite integrals: convergence first, then the antiderivative at the ends and at its jumps.

mod algebraic_path;
mod avoidance;
mod bisection;
mod breaks;
mod complaints;
mod convergence;
mod critical;
mod ends;
mod fourier;
mod infinite;
mod jumps;
mod logarithms;
mod moments;
mod path;
mod quarters;
mod radicals;
mod residues;
mod sheets;
mod steps;
mod sturm;
mod sums;
mod symmetric;
mod turning;
mod waves;
mod zeros;

pub use jumps::{Continuity, continuity};
pub use steps::continued;

use crate::algebra::Frac;
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Sign, Trial};
use crate::integrate::radicals::periodic;
use crate::integrate::sums::{independent_parts, together};
use crate::integrate::{Form, Found};
use crate::normalise::{Field, Settings, with_constants_shown};
use crate::tidy;

#[derive(Clone, Copy)]
pub struct Interval<'a> {
    pub variable: &'a str,
    pub ends: [&'a Expr; 2],
}

/// Gives a verified antiderivative of an integrand in a variable.
pub type Antiderivative<'a> = &'a dyn Fn(&Expr, &str) -> Result<Found>;

/// The same, told the limits where a substitution should start at one.
pub type Anchored<'a> = &'a dyn Fn(&Expr, &str, Option<[&Expr; 2]>) -> Result<Found>;

/// Gives the value of a simpler definite integral.
type Simpler<'a> = &'a dyn Fn(&Expr, Interval<'_>, &mut Notes) -> Result<Expr>;

impl Interval<'_> {
    fn require_constant_ends(&self) -> Result<()> {
        match self.ends.iter().find(|end| end.depends_on(self.variable)) {
            Some(end) => {
                Err(Error::input(format!("the limit {} holds the variable", end.quoted())))
            }
            None => Ok(()),
        }
    }

    fn width(&self) -> Expr {
        self.ends[1].clone() - self.ends[0].clone()
    }

    /// Positive if the variable increases along the path. It is logged unless it is proved.
    fn direction(&self, facts: &Facts) -> Sign {
        let width = self.width();
        facts.sign(&width).or_else(|| facts.decide(&width)).unwrap_or(Sign::Positive)
    }
}

/// What every definite integral of one call is found with.
#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub facts: &'a Facts,
    pub form: Form,
    pub antiderivative: Anchored<'a>,
}

/// The exact value. What it rests on is logged, as conditions on the constants alone.
pub fn by_any_method(
    solver: Solver<'_>,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
) -> Result<Expr> {
    let in_one_piece = |integrand: &Expr, interval: Interval<'_>, notes: &mut Notes| {
        whole(solver, integrand, interval, notes)
    };
    let Some(parts) = independent_parts(integrand, interval.variable) else {
        return in_one_piece(integrand, interval, notes);
    };
    sums::integral(solver.facts, &parts, interval, notes, &in_one_piece).or_else(|obstacle| {
        together(solver.facts, obstacle, || in_one_piece(integrand, interval, notes))
    })
}

fn whole(
    solver: Solver<'_>,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
) -> Result<Expr> {
    let Solver { facts, form, antiderivative } = solver;
    if let Some(step) = crate::integrate::steps_in(integrand, interval.variable).first() {
        return Err(Error::unsupported(format!(
            "the integrand jumps wherever {} is a whole number",
            step.quoted()
        ))
        .with_help("split the interval there, and put in the value of the floor"));
    }
    let at = |end: &Expr| integrand.substitute(&[(interval.variable, end.clone())]);
    if integrand.calls(Function::takes_amplitude)
        && !interval
            .ends
            .iter()
            .all(|end| end.infinite_side().is_some() || facts.suppose_real_amplitudes(&at(end)))
    {
        return Err(Error::unsupported("an amplitude is on its branch cut at a limit"));
    }
    let is_algebraic = radicals::applies(integrand, interval);
    let again = |integrand: &Expr, interval: Interval<'_>, notes: &mut Notes| {
        by_any_method(solver, integrand, interval, notes)
    };
    if !is_algebraic && interval.ends.iter().any(|end| end.infinite_side().is_some()) {
        return infinite::integral(facts, integrand, interval, notes, &again);
    }
    if let Some(value) = fourier::integral(facts, integrand, interval, notes, &again)? {
        return Ok(value);
    }
    let unanchored = |integrand: &Expr, variable: &str| antiderivative(integrand, variable, None);
    if is_algebraic || periodic::is_periodic_radical(integrand, interval.variable) {
        // The search for a radicand's zeros needs that they are isolated.
        let shown = with_constants_shown(facts, integrand, interval.variable);
        if shown != *integrand {
            return again(&shown, interval, notes);
        }
        let mut steps = notes.fresh();
        let work = || radicals::integral(facts, integrand, interval, &mut steps, antiderivative);
        let is_final = |value: &Result<Expr>, _: &_| {
            is_algebraic
                || !value.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unsupported)
        };
        if let Trial::Kept(value) = facts.trial(work, is_final) {
            notes.absorb(steps);
            return if form == Form::Carlson {
                symmetric::in_carlson_form(facts, &value?)
            } else {
                value
            };
        }
        let by_ends = || integral(facts, integrand, interval, notes, &unanchored);
        return facts.within_work_limit("the value at the ends", 0, by_ends);
    }
    integral(facts, integrand, interval, notes, &unanchored)
}

/// By the antiderivative at the ends, less its jumps.
fn integral(
    facts: &Facts,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Antiderivative<'_>,
) -> Result<Expr> {
    crate::budget::require_stack();
    interval.require_constant_ends()?;
    if let Some(call) = integrand.call_in_modulus(interval.variable) {
        return Err(Error::unsupported(format!(
            "the modulus of {} depends on the variable, and between limits only algebraic multiples of K, E, F and E(φ) are done",
            call.quoted()
        )));
    }
    let mut field = Field::new(
        facts,
        None,
        &[interval.ends[0], interval.ends[1], integrand],
        Settings::AS_WRITTEN,
    )?;
    let ends = [field.read(interval.ends[0])?, field.read(interval.ends[1])?];
    if ends[0].equals(&ends[1]) {
        return field.read(integrand).map(|_| Expr::integer(0));
    }
    if !ends.iter().all(|end| field.is_real(end)) {
        return Err(Error::unsupported("the limits must be real"));
    }
    let (mut terms, rest) = logarithms::split_off(&mut field, integrand, interval, notes)?;
    convergence::check(facts, &rest, interval)?;
    notes.step(|| ("The integral converges".to_owned(), None));
    terms.extend(by_antiderivative(&mut field, &rest, interval, notes, antiderivative)?);
    let terms: Vec<Frac> =
        terms.iter().map(|term| term.factor_where(|_, exponent| exponent < 0)).collect();
    let value = tidy::smallest(&mut field, &terms);
    notes.step(|| ("The difference between the ends".to_owned(), Some(value.clone())));
    Ok(value)
}

fn by_antiderivative(
    field: &mut Field,
    integrand: &Expr,
    interval: Interval<'_>,
    notes: &mut Notes,
    antiderivative: Antiderivative<'_>,
) -> Result<Vec<Frac>> {
    let facts = &field.facts().clone();
    let (found, log) = facts.attempt(|| antiderivative(integrand, interval.variable));
    let (found, mut conditions) = (found?, facts.keep_constant(log, interval.variable));
    let is_quarter = |condition: &mut Condition| {
        found.settings.first_quarter && matches!(condition, Condition::Between(..))
    };
    for condition in conditions.extract_if(.., is_quarter).collect::<Vec<_>>() {
        if !quarters::is_met(facts, &condition, interval)? {
            let value = quarters::reflected(facts, integrand, interval, notes, antiderivative)?;
            return field.read_all(&value.distributed(&|factor| factor.terms().len() > 1));
        }
    }
    notes.absorb(found.notes);
    // Steps are added to an antiderivative only to make it continuous.
    let may_jump = |part: &Expr| {
        part.depends_on(interval.variable)
            && part
                .as_call()
                .is_some_and(|(function, _)| function.has_branch_cut() && function != Function::Abs)
    };
    let is_continuous = found.expression.calls(|function| function == Function::Floor)
        && integrand.find(&may_jump).is_none();
    if conditions.is_empty() && (is_continuous || integrand.is_plainly_real()) {
        return ends::difference(field, &found.expression, interval, &[], notes);
    }
    let breaks = breaks::find(facts, integrand, &conditions, interval)?;
    if breaks.points.is_empty() || breaks.anchors.is_empty() {
        return ends::difference(field, &found.expression, interval, &breaks.points, notes);
    }
    // Only in the reciprocal modulus does it show that the functions are singular at those points.
    let (search, values) = zeros::Search::new(facts, interval, &[&found.expression, integrand])?;
    let transformed = search.field.tree(&values[0]);
    let mut anchored = Field::new(facts, None, &[&transformed], Settings::AS_WRITTEN)?;
    anchored.read_all(&breaks.anchors)?;
    let terms = ends::difference(&mut anchored, &transformed, interval, &breaks.points, notes)?;
    terms.iter().map(|term| field.read(&anchored.tree(term))).collect()
}
