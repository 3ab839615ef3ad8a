//! Where an antiderivative that is not built from the real end table may jump.

use super::Task;
use crate::condition::Condition;

use crate::expr::{Expr, Function, Jacobi, Letter, Node};

/// Off the real line am and Pi have cuts too, which run outwards from their singular points.
fn is_branched(function: Function) -> bool {
    function.has_branch_cut()
        || matches!(function, Function::Am | Function::Pi)
        || function.takes_amplitude()
}

/// Whether a function with a branch cut has a varying argument.
pub fn may_jump(expression: &Expr, variable: &str) -> bool {
    super::has_varying(expression, variable, is_branched)
}

/// An antiderivative from the real end table, for a complex argument: without the absolute values
/// and real parts that the table put in, which have no derivative there.
pub fn analytic(antiderivative: &Expr, integrand: &Expr, variable: &str) -> Expr {
    antiderivative.rewrite(&|part| match part.as_call()? {
        (Function::Abs | Function::Re, [inner])
            if inner.depends_on(variable)
                && integrand.find(&|written| written == part).is_none() =>
        {
            Some(inner.clone())
        }
        _ => None,
    })
}

/// The condition for a function whose cuts have no simple description.
pub fn no_cut_crossed(function: Function) -> Condition {
    Condition::Other(format!("the interval crosses no branch cut of {}", function.name()))
}

/// Logs that each function of a complex varying argument stays off its cut.
pub fn guard(task: Task<'_>, expression: &Expr) {
    let Some((function, arguments)) =
        expression.as_call().filter(|(function, _)| is_branched(*function))
    else {
        return expression.children().for_each(|child| guard(task, child));
    };
    let Some(moving) = arguments.iter().find(|argument| argument.depends_on(task.variable)) else {
        return;
    };
    task.facts.state_condition(
        &Condition::off_cut(function.properties().cut, moving)
            .unwrap_or_else(|| no_cut_crossed(function)),
    );
    if !function.binds_symbol() {
        guard(task, moving);
    }
}

/// The varying values whose zeros may make a tree infinite.
pub fn poles(tree: &Expr, variable: &str) -> Vec<Expr> {
    let mut found = Vec::new();
    tree.visit(&mut |part| {
        let below = match part.node() {
            Node::Power(base, _) if part.is_reciprocal() => Some(base.clone()),
            _ => part.as_quotient().map(|(jacobi, argument, k)| match jacobi.below {
                Letter::N => Expr::integer(1),
                letter => Jacobi::new(letter, Letter::N).call(argument, &k),
            }),
        };
        found.extend(below.filter(|below| below.depends_on(variable) && !found.contains(below)));
    });
    found
}
