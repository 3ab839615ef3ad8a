//! k = 0 and k = 1: circular and hyperbolic integrands.
//!
//! Both are integrals over an angle φ, with φ = u at k = 0 and sin φ = tanh u at k = 1. Since
//! dφ = dn du for φ = am(u) with any modulus, they are done at a symbolic modulus, which the
//! answer does not depend on, and translated back.

use super::{Form, Found, Task, has_varying, routes, substitution};
use crate::answer::Notes;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Family, Function, Jacobi, Letter};
use crate::normalise::{Field, Settings};
use crate::tidy::{Tidier, recollected};
use crate::verify::Differentiator;

/// An antiderivative of a function of one circular or hyperbolic argument; none for other kinds.
pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if !may_be_degenerate(integrand, task.variable) {
        return Ok(None);
    }
    let Some(lifting) = Lifting::of(integrand, task)? else { return Ok(None) };
    // The new variable is taken to be real, which only a rational integrand cannot tell.
    let is_real = task.facts.is_real(&lifting.argument);
    if !is_real
        && (has_varying(integrand, task.variable, |function| {
            function.has_branch_cut() || function.family() == Family::Parts
        }) || super::radicals::has_root(integrand, task.variable))
    {
        return Ok(None);
    }
    let inner = Task {
        variable: lifting.variable.as_symbol().unwrap_or_default(),
        form: Form::Legendre,
        ..task
    };
    // The answer does not depend on the modulus, so its signs are settled at any one.
    let kappa = lifting.modulus.as_symbol().unwrap_or_default();
    let lifted = unless_unsupported(task.facts.with_definition(kappa, &Expr::ratio(1, 2), || {
        routes::integrate(&lifting.integrand, inner, &Notes::default())
    }))?;
    let Some(found) = lifted.flatten() else { return Ok(None) };
    let Some(lowered) = lifting.lowered(&found.expression) else { return Ok(None) };
    let mut expression = recollected(task.facts, &lowered, task.variable, Settings::default())?;
    if lifting.k == 1
        && is_real
        && expression.calls(Function::has_branch_cut)
        && let Some(other) = lifting.by_half_argument(task)?
    {
        expression = if other.size() < expression.size() { other } else { expression };
    }
    let mut notes = notes.fresh();
    if !is_real {
        expression = super::cuts::analytic(&expression, integrand, task.variable);
        super::cuts::guard(task, &expression);
    }
    notes.step(|| {
        let (k, kind) = (lifting.k, ["circular", "hyperbolic"][lifting.k]);
        (
            format!("At k = {k} the functions are {kind}: integrate over the amplitude"),
            Some(expression.clone()),
        )
    });
    Ok(Some(Found { expression, notes, settings: Settings::default(), hints: Vec::new() }))
}

/// A test on the tree alone, which spares most integrands a field.
fn may_be_degenerate(integrand: &Expr, variable: &str) -> bool {
    let may_be_zero_or_one =
        |k: &Expr| k.as_symbol().is_none() && k.as_number().is_none_or(|k| k.is_integer());
    has_varying(integrand, variable, |function| function.as_degenerate().is_some())
        || integrand
            .find_marked(crate::expr::Mark::CompoundModulus, &|part| {
                part.argument_and_modulus().is_some_and(|(_, k)| may_be_zero_or_one(k))
            })
            .is_some()
}

/// The integral rewritten in a new variable and a symbolic modulus.
struct Lifting {
    /// The true modulus, 0 or 1.
    k: usize,
    /// The argument of the user's functions.
    argument: Expr,
    variable: Expr,
    modulus: Expr,
    /// The integrand over the argument, in the user's functions and in the new ones.
    written: Expr,
    integrand: Expr,
}

impl Lifting {
    /// None unless all functions share one linear argument, at k = 0 or at k = 1.
    fn of(integrand: &Expr, task: Task<'_>) -> Result<Option<Self>> {
        let variable = task.variable;
        let mut field = Field::new(task.facts, Some(variable), &[integrand], Settings::default())?;
        let value = field.read(integrand)?;
        let [triple] = &field.varying_triples()[..] else { return Ok(None) };
        let slope = Differentiator::new(&mut field).of(&triple.argument)?;
        let Some(k) = field
            .modulus(triple.modulus)
            .degenerate()
            .filter(|_| !field.varies(&slope) && !slope.is_zero())
        else {
            return Ok(None);
        };
        let offset = &triple.argument - &slope * field.ring().var(field.variable().unwrap_or(0));
        let mut tidier = Tidier::new(&mut field);
        let taken = [integrand, &Expr::symbol(variable)];
        let mut lifting = Self {
            k,
            written: tidier.sum(&[&value / &slope]),
            integrand: Expr::integer(0),
            argument: tidier.argument(&triple.argument),
            variable: Expr::fresh_symbol(&taken, &["v"]),
            modulus: Expr::fresh_symbol(&taken, &["kappa"]),
        };
        // It is left only off the strip where it is elementary, which the new variable would forget.
        if has_varying(&lifting.written, variable, |function| function == Function::Am) {
            return Ok(None);
        }
        let old_variable = (lifting.lifted_argument() - tidier.argument(&offset))
            * tidier.argument(&slope.reciprocal());
        let lifted = lifting.written.replace(&|part| match lifting.function_of_argument(part) {
            Some(jacobi) => Some(lifting.call(jacobi.function())),
            None => (part.as_symbol() == Some(variable)).then(|| old_variable.clone()),
        });
        lifting.integrand = lifted * lifting.call([Function::Dn, Function::Dc][k]);
        Ok(Some(lifting))
    }

    /// Inside a floor, a function keeps the argument that it was written with, which may be another.
    fn function_of_argument(&self, part: &Expr) -> Option<Jacobi> {
        let (jacobi, argument, k) = part.as_quotient()?;
        (*argument == self.argument && k.is_integer(self.k as i64)).then_some(jacobi)
    }

    fn call(&self, function: Function) -> Expr {
        Expr::call(function, [self.variable.clone(), self.modulus.clone()])
    }

    /// The user's argument in the new variable.
    fn lifted_argument(&self) -> Expr {
        match self.k {
            0 => self.call(Function::Am),
            _ => Expr::call(Function::Atanh, [self.call(Function::Sn)]),
        }
    }

    /// At k = 1, t = tanh(v/2) stays between −1 and 1, so this substitution never jumps.
    fn by_half_argument(&self, task: Task<'_>) -> Result<Option<Expr>> {
        let (t, one) = (&self.variable, Expr::integer(1));
        let letter = |letter| match letter {
            Letter::S => Expr::integer(2) * t.clone(),
            Letter::C | Letter::D => one.clone() - t.powi(2),
            Letter::N => one.clone() + t.powi(2),
        };
        let in_t = self.written.replace(&|part| {
            let jacobi = self.function_of_argument(part)?;
            Some(letter(jacobi.above) / letter(jacobi.below))
        });
        if in_t.depends_on(task.variable) {
            return Ok(None);
        }
        let half = Expr::call(
            Function::Tanh,
            [Expr::sum(self.argument.terms().iter().map(|term| term.clone() / Expr::integer(2)))],
        );
        let found = substitution::through(
            &(in_t * Expr::integer(2) / letter(Letter::C)),
            t,
            &half,
            task,
            &Notes::default(),
        )?;
        found
            .map(|found| {
                recollected(task.facts, &found.expression, task.variable, Settings::default())
            })
            .transpose()
    }

    /// An antiderivative in the user's functions; none if it needs the new variable or modulus.
    fn lowered(&self, antiderivative: &Expr) -> Option<Expr> {
        let at_argument = |function| Expr::call(function, [self.argument.clone()]);
        let lifted_argument = self.lifted_argument();
        let lowered = antiderivative.replace(&|part| match part.as_call() {
            _ if *part == lifted_argument => Some(self.argument.clone()),
            Some((_, arguments)) if arguments[0] != self.variable => None,
            Some((Function::Am, _)) => {
                Some(Expr::call(Function::Atan, [at_argument(Function::Sinh)]))
            }
            Some((function, _)) => Some(at_argument(function.jacobi()?.degenerate(self.k)?)),
            None => None,
        });
        let is_left = |part: &Expr| *part == self.variable || *part == self.modulus;
        lowered.find(&is_left).is_none().then_some(lowered)
    }
}
