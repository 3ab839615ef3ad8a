//! The public operations. Each checks its input, runs under the budget, and lets no panic out.

mod numbers;
mod options;

pub use numbers::{Estimate, evaluate, evaluate_f64, quadrature};
use options::Call;
pub use options::Options;

use crate::algebra::Frac;
use crate::answer::{Answer, Notes};
use crate::check::Verdict;
use crate::condition::Condition;
use crate::definite::{self, Interval, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Expr, Function};
use crate::facts::{Facts, Trial};
use crate::integrate::{self, Form, Found, Task, sums};
use crate::normalise::{Field, Settings};
use crate::{audit, limits, numeric, tidy, verify};

/// An antiderivative for the whole line, with steps where a periodic radical's would jump.
fn continuous(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Found> {
    let (found, log) = task.facts.attempt(|| integrate::antiderivative(integrand, task, notes));
    let (mut found, has_gaps) = (found?, log.has_stated());
    task.facts.keep(log);
    let has_corners = has_gaps && found.settings.split_roots && found.settings.expand_signs;
    if integrate::leaps::leave_out(integrand, &found.expression, task)? || has_corners {
        found.expression =
            definite::continued(task.facts, integrand, &found.expression, task.variable)?;
    }
    integrate::leaps::stay_off_cuts(integrand, task)?;
    for step in integrate::steps_in(integrand, task.variable) {
        if !task.facts.is_real(step) {
            return Err(Error::unsupported(format!("the floor of {} is not real", step.quoted())));
        }
        if step.calls(|function| matches!(function, Function::Floor | Function::Sign)) {
            return Err(Error::unsupported(format!(
                "the floor of {} may be at a step on whole intervals",
                step.quoted()
            )));
        }
        task.facts.state_condition(&Condition::NonZero(Expr::call(
            Function::Sin,
            [Expr::pi() * step.clone()],
        )));
    }
    Ok(found)
}

type Finder<'a> = &'a dyn Fn(&Expr) -> Result<Found>;

/// What `find` gives, proved.
fn proved(integrand: &Expr, task: Task<'_>, find: Finder<'_>) -> Result<Found> {
    let Some(parts) = sums::independent_parts(integrand, task.variable) else {
        return proved_in_one_field(integrand, task, find);
    };
    let apart = || parts.iter().map(|part| proved_in_one_field(part, task, find)).collect();
    match task.facts.trial(apart, |found: &Result<Vec<Found>>, _| found.is_ok()) {
        Trial::Kept(found) | Trial::Undone(found) => found.map(Found::sum).or_else(|obstacle| {
            sums::together(task.facts, obstacle, || proved_in_one_field(integrand, task, find))
        }),
    }
}

/// Terms may each need a reading of their own that no proof of their sum can share, and then they
/// are found and proved one by one.
fn proved_in_one_field(integrand: &Expr, task: Task<'_>, find: Finder<'_>) -> Result<Found> {
    let one = |part: &Expr| verified(find(part)?, part, task);
    let terms = || integrand.distributed(&|factor| factor.depends_on(task.variable));
    let term_by_term = || terms().iter().map(one).collect::<Result<_>>().map(Found::sum);
    let (whole, log) = task.facts.attempt(|| {
        let found = find(integrand)?;
        // One term's first quarter says nothing of the signs in another.
        let is_mixed = found.settings.first_quarter
            && sums::mixes_arguments(integrand, task.variable)
            && terms().len() > 1;
        (!is_mixed).then(|| verified(found, integrand, task)).transpose()
    });
    match whole.transpose() {
        None => term_by_term(),
        Some(Err(bug)) if bug.kind() == ErrorKind::Bug && terms().len() > 1 => {
            term_by_term().map_err(|_| bug)
        }
        Some(whole) => {
            task.facts.keep(log);
            whole
        }
    }
}

fn verified(mut found: Found, integrand: &Expr, task: Task<'_>) -> Result<Found> {
    verify::prove(
        task.facts,
        &found.expression,
        integrand,
        task.variable,
        found.settings,
        &found.hints,
    )?;
    found.notes.step(|| {
        (
            "Differentiated, and reduced exactly to the integrand".to_owned(),
            Some(found.expression.clone()),
        )
    });
    Ok(found)
}

/// An antiderivative that has been differentiated and proved equal to the integrand.
///
/// ```
/// let answer = jacint::integrate(&"dn(u,k)^3".parse()?, "u", &Default::default())?;
/// assert_eq!(answer.expression.to_string(), "((2-k^2)*am(u,k)+k^2*sn(u,k)*cn(u,k))/2");
/// # Ok::<(), jacint::Error>(())
/// ```
pub fn integrate(integrand: &Expr, variable: &str, options: &Options) -> Result<Answer> {
    options.run_exact(&[integrand], || {
        let mut call = Call::new([integrand], Some(variable), options)?;
        let (facts, [integrand]) = (&call.facts, &call.inputs);
        let task = Task { facts, variable, form: options.form, depth: 0, limits: None };
        let found = proved(integrand, task, &|part| continuous(part, task, &call.notes))?;

        audit::derivative(facts, integrand, [&found.expression, integrand], variable, 1)?;
        call.notes = found.notes;
        call.answer(found.expression, variable)
    })
}

/// The exact integral along the real line between two limits. A pole on the way gives
/// [`ErrorKind::Diverges`]. A limit may be [`Expr::infinity`] or its negative.
/// [`Options::form`] applies only to an algebraic integrand.
pub fn integrate_between(
    integrand: &Expr,
    variable: &str,
    from: &Expr,
    to: &Expr,
    options: &Options,
) -> Result<Answer> {
    let finite = [from, to].into_iter().filter(|end| end.infinite_side().is_none());
    options.run_exact(&finite.chain([integrand]).collect::<Vec<_>>(), || {
        // The limits say where the variable lies.
        let mut options = options.clone();
        options.assume = options
            .assume
            .iter()
            .flat_map(Condition::parts)
            .filter(|part| !part.depends_on(variable))
            .collect();
        options.near.retain(|(name, _)| name != variable);
        let mut call = Call::new([integrand, from, to], Some(variable), &options)?;
        let (facts, [integrand, from, to], fresh) = (&call.facts, &call.inputs, call.notes.fresh());
        facts.drop_conventions(variable);
        let antiderivative = |integrand: &Expr, variable: &str, limits: Option<[&Expr; 2]>| {
            let task = Task { facts, variable, form: Form::Legendre, depth: 0, limits };
            proved(integrand, task, &|part| {
                let found = integrate::antiderivative(part, task, &fresh)?;
                integrate::leaps::stay_off_cuts(part, task).map(|()| found)
            })
        };
        let solver = Solver { facts, form: options.form, antiderivative: &antiderivative };
        let interval = Interval { variable, ends: [from, to] };
        let value = definite::by_any_method(solver, integrand, interval, &mut call.notes);
        let is_numeric =
            Expr::symbols_of(&[integrand, from, to]).iter().all(|&name| name == variable);
        let value = value.map_err(|error| match error.kind() {
            ErrorKind::Unsupported if is_numeric => {
                Error::unsupported(format!("no closed form was found: {}", error.message()))
                    .with_help("--numeric gives the value by quadrature")
            }
            _ => error,
        })?;
        let (facts, [integrand, from, to]) = (facts.clone(), call.inputs.clone());
        let answer = call.answer(value, variable)?;
        audit_definite(&facts, &integrand, Interval { variable, ends: [&from, &to] }, &answer)?;
        Ok(answer)
    })
}

/// Refuses a value whose conditions the path may not meet, and audits any other.
fn audit_definite(
    facts: &Facts,
    integrand: &Expr,
    Interval { variable, ends }: Interval<'_>,
    answer: &Answer,
) -> Result<()> {
    let unmet = |condition: &Condition| {
        Error::unsupported(format!(
            "the value needs that {condition}, which is not shown for this path"
        ))
    };
    if let Some(condition) =
        answer.conditions.iter().find(|condition| condition.depends_on(variable))
    {
        return Err(unmet(condition));
    }
    answer.conditions.iter().for_each(|condition| facts.state_condition(condition));
    let (integrand, [from, to]) = numeric::with_finite_limits(integrand, variable, ends);
    // The audit's point cannot be chosen to meet a condition in words.
    let worded =
        answer.conditions.iter().find(|condition| matches!(condition, Condition::Other(_)));
    match worded
        .filter(|_| audit::seems_off(facts, &integrand, variable, [&from, &to], &answer.expression))
    {
        Some(condition) => Err(unmet(condition)),
        None => audit::integral(facts, &integrand, variable, [&from, &to], &answer.expression),
    }
}

fn require_order(order: u32) -> Result<()> {
    if order > limits::ORDER {
        Err(Error::limit(format!("the order passes the limit of {}", limits::ORDER)))
    } else {
        Ok(())
    }
}

/// The derivative of this order. The variable may be an argument, a modulus or any constant.
/// [`differentiate_with_conditions`] also says what it assumes.
pub fn differentiate(
    expression: &Expr,
    variable: &str,
    order: u32,
    options: &Options,
) -> Result<Expr> {
    Ok(differentiate_with_conditions(expression, variable, order, options)?.expression)
}

/// What [`differentiate`] gives, and what it assumes.
pub fn differentiate_with_conditions(
    expression: &Expr,
    variable: &str,
    order: u32,
    options: &Options,
) -> Result<Answer> {
    options.run_exact(&[expression], || {
        require_order(order)?;
        let call = Call::new([expression], Some(variable), options)?;
        let (facts, [expression]) = (&call.facts, &call.inputs);
        let mut field = Field::new(facts, Some(variable), &[expression], Settings::AS_WRITTEN)?;
        let terms = field.read_all(expression.terms())?;
        let mut terms: Vec<Frac> =
            terms.iter().map(|term| term.factor_where(|_, exponent| exponent < 0)).collect();
        let mut differentiator = verify::Differentiator::new(&mut field);
        for _ in 0..order {
            terms = terms.iter().map(|term| differentiator.of(term)).collect::<Result<_>>()?;
        }
        let derivative = tidy::smallest(&mut field, &terms);
        audit::derivative(facts, expression, [expression, &derivative], variable, order)?;
        call.answer(derivative, variable)
    })
}

/// The smallest equal expression among its normal forms. [`simplify_with_conditions`] also says
/// what it assumes.
pub fn simplify(expression: &Expr, options: &Options) -> Result<Expr> {
    Ok(simplify_with_conditions(expression, options)?.expression)
}

/// What [`simplify`] gives, and what it assumes.
pub fn simplify_with_conditions(expression: &Expr, options: &Options) -> Result<Answer> {
    options.run_exact(&[expression], || {
        let call = Call::new([expression], None, options)?;
        let (facts, [expression]) = (&call.facts, &call.inputs);
        let simplest = tidy::simplify(facts, expression)?;
        audit::derivative(facts, expression, [expression, &simplest], "\0", 0)?;
        call.answer(simplest, "\0")
    })
}

/// The terms of degree below `order` of the Taylor or Laurent series about `point`. At a branch
/// point it holds on one side, which [`series_with_conditions`] names.
pub fn series(
    expression: &Expr,
    variable: &str,
    point: &Expr,
    order: u32,
    options: &Options,
) -> Result<Expr> {
    Ok(series_with_conditions(expression, variable, point, order, options)?.expression)
}

/// What [`series`] gives, and what it assumes.
pub fn series_with_conditions(
    expression: &Expr,
    variable: &str,
    point: &Expr,
    order: u32,
    options: &Options,
) -> Result<Answer> {
    options.run_exact(&[expression, point], || {
        require_order(order)?;
        let call = Call::new([expression, point], Some(variable), options)?;
        let [expression, point] = &call.inputs;
        call.facts.drop_conventions(variable);
        let series = crate::series::series(&call.facts, expression, variable, point, order as i32)?;
        call.answer(series, variable)
    })
}

/// Judges a claimed antiderivative.
pub fn check(integrand: &Expr, claim: &Expr, variable: &str, options: &Options) -> Result<Verdict> {
    options.run_exact(&[integrand, claim], || {
        let Call { facts, inputs: [integrand, claim], .. } =
            Call::new([integrand, claim], Some(variable), options)?;
        crate::check::check(&facts, &integrand, &claim, variable)
    })
}
