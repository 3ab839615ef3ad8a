//! The log as a reader wants it: each fact once, none that another implies, and in chains.

use super::atoms::{Atoms, Kind};
use super::region::{Added, Region};
use super::sign::{Grounds, Sign};
use crate::algebra::Frac;
use crate::condition::{Comparison, Condition, Link};
use crate::expr::{Expr, Function, Letter, Mark, Node};
use crate::order::Ordered;

/// That a polynomial has this sign, with no minus signs: `b^2 > 4*a*c`, or `a > -1/2`.
pub fn comparison(atoms: &Atoms, prime: &Frac, sign: Sign) -> Link {
    let (value, relation) = (sign.times(prime.clone()), Comparison::Greater);
    let terms = atoms.terms(&value.numerator().scaled(value.scale().numerator()));
    let is_number = |var: usize| matches!(atoms.list[var].kind, Kind::Number);
    let unknowns = value.support().filter(|var| !is_number(var));
    let holds_unknown = |term: &Expr| !term.is_numeric() || unknowns.is_empty();
    let (moving, numbers): (Vec<Expr>, Vec<Expr>) = terms.iter().cloned().partition(holds_unknown);
    if let [only] = &moving[..] {
        let slope = Some(&only.factors()[0])
            .filter(|first| first.as_number().is_some())
            .cloned()
            .unwrap_or_else(|| Expr::integer(1));
        let bound = Expr::sum(numbers.into_iter().map(|number| -number / slope.clone()));
        let relation = if slope.has_minus_sign() { relation.mirrored() } else { relation };
        return Link::new(only.clone() / slope, relation, bound);
    }
    let (minus, plus): (Vec<Expr>, Vec<Expr>) = terms.into_iter().partition(Expr::has_minus_sign);
    Link::new(Expr::sum(plus), relation, Expr::sum(minus.into_iter().map(|term| -term)))
}

/// What an answer divides by, apart from what holds `variable`.
pub fn divisors(tree: &Expr, variable: &str) -> Vec<Expr> {
    let mut found = Vec::new();
    collect_divisors(tree, &[variable], &mut found);
    found
}

/// Whether each factor is plainly real, or is a quarter period.
fn is_real_product(tree: &Expr) -> bool {
    let is_period = |base: &Expr| matches!(base.as_call(), Some((Function::EllipticK, _)));
    tree.factors().iter().all(|factor| factor.is_plainly_real() || is_period(factor.as_power().0))
}

fn collect_divisors(tree: &Expr, bound: &[&str], found: &mut Vec<Expr>) {
    let is_quotient = |function: Function| {
        function
            .jacobi()
            .or(function.as_degenerate().map(|(jacobi, _)| jacobi))
            .is_some_and(|jacobi| jacobi.below != Letter::N)
    };
    if !tree.has(Mark::Reciprocal) && !tree.calls(is_quotient) {
        return;
    }
    let mut note = |divisor: Expr| {
        let is_never_zero =
            matches!(divisor.as_call(), Some((Function::Exp | Function::EllipticK, _)));
        if !is_never_zero
            && !bound.iter().any(|name| divisor.depends_on(name))
            && !found.contains(&divisor)
        {
            found.push(divisor);
        }
    };
    match tree.node() {
        Node::Call(_, arguments) if tree.bound_symbol().is_some() => {
            let inner: Vec<&str> = bound.iter().copied().chain(tree.bound_symbol()).collect();
            return collect_divisors(&arguments[2], &inner, found);
        }
        Node::Power(base, _) if tree.is_reciprocal() => {
            let factors = base
                .factors()
                .iter()
                .filter(|factor| !factor.is_reciprocal() && factor.as_number().is_none());
            factors.for_each(|factor| note(factor.as_power().0.clone()));
        }
        _ => {
            if let Some((jacobi, argument, k)) = tree.as_quotient().filter(|(jacobi, _, k)| {
                jacobi.below == Letter::S || (jacobi.below != Letter::N && !k.is_integer(1))
            }) {
                let below = crate::expr::Jacobi::new(jacobi.below, Letter::N).call(argument, &k);
                // The hyperbolic sine of a real value vanishes only with it.
                if k.is_integer(1) && is_real_product(argument) {
                    let factors = argument
                        .factors()
                        .iter()
                        .filter(|factor| !factor.is_numeric() && !factor.is_reciprocal());
                    factors.for_each(|factor| note(factor.as_power().0.clone()));
                } else if below.as_number().is_none() {
                    note(below);
                }
            }
        }
    }
    tree.children().for_each(|child| collect_divisors(child, bound, found));
}

/// Drops comparisons that later or simpler ones imply.
pub fn without_implied(links: Vec<Link>) -> Vec<Link> {
    let links = pruned(without_shortcuts(links), |_| 0);
    if links.len() < 3 {
        return links;
    }
    pruned(links, |link| link.left.size() + link.right.size())
}

/// Drops a < c where there is a longer way, such as a < b and b < c.
fn without_shortcuts(links: Vec<Link>) -> Vec<Link> {
    let steps: Vec<Link> = links
        .iter()
        .map(|link| link.clone().ascending())
        .filter(|link| link.comparison == Comparison::Less)
        .collect();
    let is_shortcut = |link: &Link| {
        let (link, mut visited) = (link.clone().ascending(), 0);
        let mut reached = vec![&link.left];
        while let Some(&from) = reached.get(visited) {
            let onward = steps
                .iter()
                .filter(|step| step.left == *from && **step != link)
                .map(|step| &step.right);
            reached.extend(onward.filter(|to| !reached.contains(to)).collect::<Vec<_>>());
            visited += 1;
        }
        reached.contains(&&link.right) && link.left != link.right
    };
    links.iter().filter(|link| !is_shortcut(link)).cloned().collect()
}

/// Takes the comparisons by rank, the latest first, and keeps those that say something new.
fn pruned(links: Vec<Link>, rank: impl Fn(&Link) -> usize) -> Vec<Link> {
    let mut region = Region::default();
    // A side such as K(k) is real only once the comparisons for k are in.
    let mut ranked: Vec<(usize, Link)> = links.into_iter().enumerate().rev().collect();
    ranked.order_by_key(|(_, link)| rank(link));
    let (real, others): (Vec<_>, Vec<_>) =
        ranked.into_iter().partition(|(_, link)| region.reality(&link.gap()).is_some());
    let mut is_needed = |at: usize, link: &Link| {
        region.reality(&link.gap()).is_none() || region.add(link, Grounds::of(at)) != Added::Implied
    };
    let mut kept: Vec<(usize, Link)> =
        real.into_iter().chain(others).filter(|(at, link)| is_needed(*at, link)).collect();
    kept.order_by_key(|(at, _)| *at);
    kept.into_iter().map(|(_, link)| link).collect()
}

/// Joins comparisons that share a side: `0 < k` and `k < 1` are `0 < k < 1`.
pub fn chained(links: Vec<Link>) -> Vec<Condition> {
    let is_order =
        |link: &Link| !matches!(link.comparison, Comparison::Equal | Comparison::Unequal);
    let (orders, others): (Vec<Link>, Vec<Link>) = links.into_iter().partition(is_order);
    let mut pending: Vec<Link> = orders.into_iter().map(Link::ascending).collect();
    let mut chains = Vec::new();
    while !pending.is_empty() {
        let mut chain = vec![pending.remove(0)];
        // Unrelated symbols that merely share a number are not worth joining.
        let follows =
            |first: &Link, second: &Link| first.right == second.left && !first.right.is_numeric();
        while let Some(at) = pending.iter().position(|link| follows(&chain[chain.len() - 1], link))
        {
            chain.push(pending.remove(at));
        }
        while let Some(at) = pending.iter().position(|link| follows(link, &chain[0])) {
            chain.insert(0, pending.remove(at));
        }
        chains.push(match &chain[..] {
            [only]
                if !only.right.is_numeric()
                    && (only.left.is_numeric() || only.left.size() > only.right.size()) =>
            {
                only.clone().mirrored().into()
            }
            [low, high] if [low, high].iter().all(|link| link.comparison == Comparison::Less) => {
                Condition::Between(low.left.clone(), low.right.clone(), high.right.clone())
            }
            _ => Condition::Chain(
                chain[0].left.clone(),
                chain.iter().map(|link| (link.comparison, link.right.clone())).collect(),
            ),
        });
    }
    chains.extend(others.into_iter().map(Condition::from));
    chains
}
