//! How an operation is carried out, and the facts that it starts from.

use crate::answer::{Answer, Notes};
use crate::budget::Budget;
use crate::condition::{Comparison, Condition};
use crate::error::{Error, Result};
use crate::expr::{Expr, Mark};
use crate::facts::Facts;
use crate::integrate::Form;
use crate::limits;

/// How an operation is carried out. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The standard integrals that an antiderivative is written in.
    pub form: Form,
    /// Whether to record the derivation in [`Answer::steps`].
    pub steps: bool,
    /// The time allowed, and the means to cancel. Unlimited by default.
    pub budget: Budget,
    /// Relations in the constants and the variable that may be relied on. Those that are used come
    /// back in [`Answer::conditions`].
    pub assume: Vec<Condition>,
    /// Values of symbols that choose a regime. They are not put in: the answer is the formula that
    /// holds around this point.
    pub near: Vec<(String, Expr)>,
}

impl Options {
    pub(super) fn run<T>(&self, inputs: &[&Expr], work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.budget.run(|| {
            inputs.iter().try_for_each(|input| input.validate())?;
            work()
        })
    }

    /// The same for exact work, where a huge exponent is refused before anything is expanded.
    pub(super) fn run_exact<T>(
        &self,
        inputs: &[&Expr],
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let is_innermost = |part: &Expr| !part.children().any(|child| child.has(Mark::HugePower));
        let huge =
            || inputs.iter().find_map(|input| input.find_marked(Mark::HugePower, &is_innermost));
        self.run(inputs, || match huge() {
            Some(power) => Err(Error::limit(format!(
                "the exponent of {} passes the limit of {}",
                power.quoted(),
                limits::EXPONENT
            ))),
            None => work(),
        })
    }
}

/// One public call: its facts, and its inputs with the assumed values put in.
pub struct Call<const N: usize> {
    pub facts: Facts,
    pub inputs: [Expr; N],
    pub notes: Notes,
}

impl<const N: usize> Call<N> {
    /// `variable` is the symbol that is no constant, if there is one.
    pub fn new(inputs: [&Expr; N], variable: Option<&str>, options: &Options) -> Result<Self> {
        let mut assumed: Vec<Condition> =
            options.assume.iter().flat_map(Condition::parts).collect();
        assumed
            .iter()
            .flat_map(Condition::values)
            .chain(options.near.iter().map(|(_, value)| value))
            .try_for_each(Expr::validate)?;
        let (mut inputs, mut equations) = (inputs.map(Expr::clone), Vec::new());
        // A special value changes the method, so an equation for a symbol is put in at once.
        while let Some((at, name, value)) = assumed
            .iter()
            .enumerate()
            .find_map(|(at, part)| solved(part, variable).map(|(name, value)| (at, name, value)))
        {
            let (equation, values) = (assumed.remove(at), [(name.as_str(), value)]);
            equations
                .extend(inputs.iter().any(|input| input.depends_on(&name)).then_some(equation));
            inputs = inputs.map(|input| input.substitute(&values));
            assumed = assumed.iter().map(|part| part.substitute(&values)).collect();
        }
        let facts = Facts::new(&inputs.each_ref(), variable, &assumed, &options.near)?;
        equations.iter().for_each(|equation| facts.state_condition(equation));
        Ok(Self {
            facts,
            inputs,
            notes: Notes { steps: options.steps.then(Vec::new), ..Notes::default() },
        })
    }

    /// `variable` names what may be divided by without a condition.
    pub fn answer(self, expression: Expr, variable: &str) -> Result<Answer> {
        let conditions = self.facts.conditions(&expression, variable)?;
        Ok(Answer {
            expression,
            conditions,
            proof: self.notes.proof,
            steps: self.notes.steps.unwrap_or_default(),
        })
    }
}

/// The symbol and its value, for an equation between a constant symbol and other constants.
fn solved(part: &Condition, variable: Option<&str>) -> Option<(String, Expr)> {
    let link = part.links().pop().filter(|link| {
        link.comparison == Comparison::Equal && variable.is_none_or(|name| !part.depends_on(name))
    })?;
    [link.clone(), link.mirrored()].into_iter().find_map(|link| {
        let name = link.left.as_symbol().filter(|name| !link.right.depends_on(name))?;
        Some((name.to_owned(), link.right.clone()))
    })
}
