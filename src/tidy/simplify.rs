//! Simplification: the smallest of an expression's normal forms.

use super::{Tidier, smaller};
use crate::algebra::{Frac, Power};
use crate::budget::{Allowance, abort};
use crate::error::{Error, Result, unless_unsupported};
use crate::expr::{Expr, Family, Function, Jacobi};
use crate::facts::{Facts, Regime};
use crate::normalise::{Field, Meaning, Settings};
use crate::numeric::{Complex, DOUBLE, Evaluator};

/// The smallest tree for a sum: term by term and, unless that would swell, over one denominator.
pub fn smallest(field: &mut Field, terms: &[Frac]) -> Expr {
    const MOST_DENOMINATORS: usize = 4;
    let mut below = Vec::new();
    for Power { factor, .. } in
        terms.iter().flat_map(Frac::factors).filter(|power| power.exponent < 0)
    {
        let has_function = !field
            .atoms_where(&factor.degrees().support(), |atom| {
                matches!(atom.meaning, Meaning::Jacobi(..))
            })
            .is_empty();
        below.extend(Some(factor).filter(|factor| {
            has_function && below.len() <= MOST_DENOMINATORS && !below.contains(factor)
        }));
    }
    let is_short = length(terms) < MOST_TERMS_TO_COMBINE;
    let may_combine = below.len() <= 1 || (is_short && below.len() <= MOST_DENOMINATORS);
    best_spelling(field, terms, if may_combine { Spellings::Any } else { Spellings::TermByTerm })
}

#[derive(PartialEq)]
enum Spellings {
    TermByTerm,
    /// Over one denominator too.
    Any,
}

fn best_spelling(field: &mut Field, terms: &[Frac], allowed: Spellings) -> Expr {
    const MOST_ROOTS_TO_CLEAR: usize = 4;
    let mut tidier = Tidier { variable: None, ..Tidier::new(field) };
    let mut best = tidier.sum(terms);
    // Both steps only multiply out, so nothing is left half done where they are broken off.
    let unless_swollen = |work: usize, step: &dyn Fn() -> Frac| {
        let most = MOST_SWELLING * length(terms) + MOST_TERMS_TO_COMBINE;
        Allowance::of(work).run(step).filter(|value| length(std::slice::from_ref(value)) <= most)
    };
    if allowed == Spellings::Any
        && let Some(total) = unless_swollen(MOST_WORK_TO_RESPELL, &|| Frac::sum(terms).reduced())
    {
        let roots = total
            .denominator()
            .support()
            .iter()
            .filter(|&var| tidier.field.ring().root(var).is_some())
            .count();
        let normal = (roots <= MOST_ROOTS_TO_CLEAR)
            .then(|| unless_swollen(MOST_WORK_TO_CLEAR_ROOTS, &|| total.normal()));
        let normal = normal.flatten().unwrap_or_else(|| total.clone());
        best = smaller(
            smaller(tidier.sum(std::slice::from_ref(&normal)), tidier.signed_product(&normal)),
            best,
        );
        if !normal.same_shape(&total) {
            best = smaller(best, tidier.signed_product(&total));
        }
    }
    if length(terms) < MOST_TERMS_TO_SAMPLE
        && differs_at_a_sample(
            field.facts(),
            &best,
            &Expr::sum(terms.iter().map(|term| field.tree(term))),
        )
    {
        // A sample means nothing where a divisor is zero in disguise, which is refused as such.
        let refusal = field.facts().conditions(&best, "\0").err();
        abort(refusal.unwrap_or_else(|| Error::bug("tidying changed the value of the result")));
    }
    best
}

/// For each spelling that is sought beside one that is already in hand.
const MOST_WORK_TO_RESPELL: usize = 30_000_000;
const MOST_WORK_TO_CLEAR_ROOTS: usize = 5_000_000;
/// A form that is this many times longer is not worth spelling out.
const MOST_SWELLING: usize = 4;
const MOST_TERMS_TO_COMBINE: usize = 150;
const MOST_TERMS_TO_SAMPLE: usize = 2_000;

fn length(terms: &[Frac]) -> usize {
    terms
        .iter()
        .flat_map(Frac::factors)
        .map(|power| power.factor.poly().len() * power.exponent.unsigned_abs() as usize)
        .sum()
}

/// Only antiderivatives are verified exactly, so other results get this check on their spelling.
fn differs_at_a_sample(facts: &Facts, tidied: &Expr, raw: &Expr) -> bool {
    let [tidied, raw] = &[tidied, raw].map(|tree| facts.at_point(tree, None));
    let values = |bits: usize| {
        let mut evaluator = Evaluator::new(bits).snapping();
        evaluator.value(tidied).ok().zip(evaluator.value(raw).ok())
    };
    let differ = |a: &Complex, b: &Complex| (a - b).log2() > a.log2().max(0.0) - 24.0;
    let differing = |bits: usize| values(bits).filter(|(a, b)| differ(a, b));
    // At a singular point each value is only rounding, and changes with the precision.
    differing(DOUBLE).and_then(|_| differing(512).zip(values(1024))).is_some_and(
        |((tidied, raw), (finer_tidied, finer_raw))| {
            !differ(&tidied, &finer_tidied) && !differ(&raw, &finer_raw)
        },
    )
}

/// An equal expression. It is no larger, unless a special value or a transformation was put in.
pub fn simplify(facts: &Facts, expression: &Expr) -> Result<Expr> {
    let (simplest, log) = facts.attempt(|| simplest(facts, expression));
    // An expression that stays as it is rests on nothing.
    if simplest.as_ref() != Ok(expression) {
        facts.keep(log);
    }
    simplest
}

fn simplest(facts: &Facts, expression: &Expr) -> Result<Expr> {
    let (mut bases, mut moduli) = (vec![Jacobi::SN], Vec::new());
    expression.visit(&mut |part| {
        bases.extend(
            part.as_call()
                .and_then(|(function, _)| function.jacobi())
                .filter(|jacobi| !bases.contains(jacobi)),
        );
        let symbols = part
            .argument_and_modulus()
            .filter(|(_, k)| k.as_symbol().is_none())
            .map(|(_, k)| k.symbols())
            .unwrap_or_default();
        moduli
            .extend(symbols.into_iter().filter(|name| !moduli.contains(name)).collect::<Vec<_>>());
    });
    let mut best = in_field(facts, expression, None, Settings::AS_WRITTEN)?;
    let expanded =
        bases.iter().take(4).map(|&base| (None, Settings { base, ..Settings::default() }));
    for (modulus, settings) in
        expanded.chain(moduli.iter().take(2).map(|&name| (Some(name), Settings::default())))
    {
        if best.as_number().is_some() {
            break;
        }
        let respelled = || unless_unsupported(in_field(facts, expression, modulus, settings));
        // Where one reading swells, so do the others.
        let Some(candidate) = facts.bounded(Allowance::of(MOST_WORK_TO_RESPELL), respelled) else {
            break;
        };
        if let Some(candidate) = candidate? {
            // One modulus in place of a Landen or Gauss image is worth some length.
            let is_transformed = modulus.is_some()
                && candidate.size() < 2 * best.size()
                && !has_compound_modulus(&candidate);
            best = if is_transformed { candidate } else { smaller(best, candidate) };
        }
    }
    for rewritten in through_complements(facts, &best.clone()) {
        best = smaller(best, in_field(facts, &rewritten, None, Settings::AS_WRITTEN)?);
    }
    let has_period = expression
        .find(&|part| {
            part.argument_and_modulus().is_some_and(|(u, _)| u.calls(|f| f == Function::EllipticK))
        })
        .is_some();
    Ok(if has_period || has_compound_modulus(expression) {
        best
    } else {
        smaller(best, expression.clone())
    })
}

/// The expression with one function written through those of the complementary modulus, in each
/// way that could make terms cancel.
fn through_complements(facts: &Facts, expression: &Expr) -> Vec<Expr> {
    const MOST_WAYS: usize = 6;
    let mut calls: Vec<&Expr> = Vec::new();
    expression.visit(&mut |part| {
        let is_complete =
            part.as_call().is_some_and(|(function, _)| function.family() == Family::Complete);
        calls.extend(Some(part).filter(|part| is_complete && !calls.contains(part)));
    });
    let rewritten = |call: &&Expr| {
        let (function, arguments) = call.as_call()?;
        let rule = crate::rules::of("complementary", function, 0)?;
        let has_other_modulus =
            calls.iter().any(|other| other.children().last() != arguments.last());
        let image = rule.apply(arguments);
        (has_other_modulus && facts.regime(&arguments[0].powi(2)) == Regime::Small)
            .then(|| expression.replace(&|part| (part == *call).then(|| image.clone())))
    };
    calls.iter().filter_map(rewritten).take(MOST_WAYS).collect()
}

fn has_compound_modulus(expression: &Expr) -> bool {
    expression
        .find(&|part| {
            part.argument_and_modulus()
                .is_some_and(|(_, k)| k.as_symbol().is_none() && !k.symbols().is_empty())
        })
        .is_some()
}

/// With `modulus`, other moduli are transformed to that symbol where they can be.
fn in_field(
    facts: &Facts,
    expression: &Expr,
    modulus: Option<&str>,
    settings: Settings,
) -> Result<Expr> {
    let anchor =
        modulus.map(|name| Expr::call(Function::Sn, [Expr::integer(0), Expr::symbol(name)]));
    let mut field =
        Field::new(facts, None, &anchor.iter().chain([expression]).collect::<Vec<_>>(), settings)?;
    anchor.map(|anchor| field.read(&anchor)).transpose()?;
    let terms = field.read_all(expression.terms())?;
    Ok(best_spelling(&mut field, &terms, Spellings::Any))
}

/// A sum of antiderivatives with like terms collected, if that is smaller.
pub fn recollected(facts: &Facts, sum: &Expr, variable: &str, settings: Settings) -> Result<Expr> {
    if sum.calls(|function| function == Function::RootSum) {
        return Ok(sum.clone());
    }
    let mut field = Field::new(
        facts,
        Some(variable),
        &[sum],
        Settings { expand_arguments: false, ..settings },
    )?;
    let terms = field.read_all(&sum.distributed(&|factor| factor.depends_on(variable)))?;
    let terms: Vec<Frac> =
        terms.iter().map(|term| term.factor_where(|_, exponent| exponent < 0)).collect();
    Ok(smaller(Tidier::new(&mut field).antiderivative(&terms), sum.clone()))
}
